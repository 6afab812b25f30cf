//! A nonsingular Hermite form that stores only its nontrivial columns.

use crate::matrix::gmp::{self, bits};
use crate::matrix::grid::Grid;
use crate::matrix::packed::{Packed, Packer};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Buffer, limb_bytes};
use crate::simd::truncate;
use crate::zmod::{Entries, Vector};
use rug::Integer;

#[derive(Debug, PartialEq)]
pub struct Hermite {
    pub size: usize,
    /// From left to right. Column j has the j entries above the diagonal, with hⱼ > 1 as modulus.
    pub columns: Buffer<Vector>,
}

impl Hermite {
    /// The form written out, as a result.
    pub fn pack(&self, cx: &Context<'_>) -> Result<Packed> {
        let (n, mut limbs, mut bytes) = (self.size, self.size, 0);
        for column in &self.columns {
            let (count, length) = (column.len() + 1, bits(column.modulus()) as u64);
            limbs += count;
            bytes += if length > 64 { count as u64 * limb_bytes(length) } else { 0 };
        }
        let (mut packer, mut right) = (Packer::with_room(n, n, limbs, cx)?, &self.columns[..]);
        packer.claim_more(bytes, cx)?;
        for i in 0..n {
            let own = right.split_off(..usize::from(right.first().is_some_and(|w| w.len() == i)));
            let pivot = own.and_then(<[_]>::first).map_or(&[1][..], |w| gmp::limbs(w.modulus()));
            packer.push_zeros(i);
            packer.push_for_caller(pivot, false);
            let mut next = i + 1;
            for column in right {
                packer.push_zeros(column.len() - next);
                match column.entries() {
                    Entries::Small(entries) => {
                        packer.push_words([truncate(entries[i])].into_iter())
                    }
                    Entries::Limbs(limbs) => packer.push_for_caller(limbs.row(i), false),
                }
                next = column.len() + 1;
            }
            packer.push_zeros(n - next);
            cx.poll()?;
        }
        Ok(packer.finish())
    }

    pub fn into_grid(self, cx: &Context<'_>) -> Result<Grid<Integer>> {
        let mut packed = self.pack(cx)?;
        drop(self);
        packed.take_grid(cx)
    }
}
