//! Dixon's step modulo one prime, where a few entries or the right side are far longer than the rest.
//!
//! A base as long as the longest entry would take an inverse of A for each of its primes. Here the
//! short entries are cut into planes of digits, the long ones are listed, and the residual is held
//! in GMP integers.

use super::inverse::Inverse;
use crate::integer::{IntegerMatrix, digits, sum_bits};
use crate::matrix::gmp::bits;

use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{self, Buffer};
use crate::simd::{Block, DoubleModulus, Multiplier};
use crate::zmod::PRIME_BITS;
use rug::Integer;

/// A residue is below 2²⁵ in size, so a row of digits that sum to less than 2^this gives a product
/// below 2⁵³.
const ROW_BITS: usize = 28;
/// An entry with more digits than this is always listed.
const MOST_PLANES: usize = 64;

/// How a matrix is to be cut, and what that costs.
#[derive(Clone, Copy)]
pub struct Cut {
    size: usize,
    /// The bits of a digit. An entry of more digits than there are planes is listed.
    width: usize,
    planes: usize,
    /// The nanoseconds of a step for each vector, outside the planes.
    integer_time: usize,
    listed_bytes: u64,
    /// An estimate of the bits of the determinant, from the longest entries of the rows or columns.
    pub determinant_bits: usize,
}

impl Cut {
    /// The cut with the cheapest step, for this many vectors at a time.
    pub fn new(
        a: &IntegerMatrix<'_>,
        rhs_bits: usize,
        vectors: usize,
        cx: &Context<'_>,
    ) -> Result<Self> {
        let (size, lengths) = (a.rows(), a.bit_lengths(cx)?);
        let width = ROW_BITS.saturating_sub(sum_bits(size)).max(1);
        let (mut rows, mut cols) = (cx.zeroed::<usize>(size)?, cx.zeroed::<usize>(size)?);
        // The time and the bytes of listing the entries of each number of digits.
        let mut listing = [(0, 0); MOST_PLANES + 2];
        for (i, longest) in rows.iter_mut().enumerate() {
            for (&bits, col) in lengths.row(i).iter().zip(cols.iter_mut()) {
                (*longest, *col) = (bits.max(*longest), bits.max(*col));
                let (time, bytes) = &mut listing[bits.div_ceil(width).min(MOST_PLANES + 1)];
                *time += 10 + bits / 64;
                *bytes += 32 + memory::limb_bytes(bits as u64);
            }
        }
        let residual_time: usize = rows.iter().map(|&bits| 60 + bits.max(rhs_bits) / 24).sum();
        let determinant_bits =
            rows.iter().sum::<usize>().min(cols.iter().sum()) + size * sum_bits(size) / 2;
        let cut = |planes: usize| {
            let listed = || listing[planes + 1..].iter();
            let integer_time = residual_time + listed().map(|cost| cost.0).sum::<usize>();
            let listed_bytes = listed().map(|cost| cost.1).sum();
            Self { size, width, planes, integer_time, listed_bytes, determinant_bits }
        };
        Ok((0..=MOST_PLANES).map(cut).min_by_key(|cut| cut.step_time(vectors)).expect("some cuts"))
    }

    /// The nanoseconds that a step takes for this many vectors, roughly.
    pub fn step_time(&self, vectors: usize) -> usize {
        let pass = 100 + self.size * (self.size * (vectors + 1) / 50 + 3 * vectors);
        (self.planes + 1) * pass + vectors * self.integer_time
    }

    /// The memory of an [`Unbalanced`].
    pub fn bytes(&self) -> u64 {
        (4 * (self.planes + 1) * self.size * self.size.next_multiple_of(32)) as u64
            + self.listed_bytes
    }
}

pub struct Unbalanced {
    pub cut: Cut,
    prime: DoubleModulus,
    inverse: Multiplier,
    planes: Buffer<Multiplier>,
    /// For each row, its long entries with their columns.
    listed: Buffer<Buffer<(usize, Integer)>>,
}

impl Unbalanced {
    pub fn new(a: &IntegerMatrix<'_>, first: &Inverse, cut: Cut, cx: &Context<'_>) -> Result<Self> {
        let Cut { size, width, planes: count, .. } = cut;
        assert!(width + sum_bits(size) <= ROW_BITS);
        let mut planes = cx.zeroed_grid(count, size * size)?;
        let (mut listed, mut entry_digits) =
            (cx.collect((0..size).map(|_| Buffer::default()))?, cx.zeroed(count)?);
        for (i, long) in listed.iter_mut().enumerate() {
            for (j, x) in
                a.row_range(i..i + 1, cx)?.to_integers(cx)?.into_buffer().into_iter().enumerate()
            {
                if bits(&x) > count * width {
                    long.push((j, x), cx)?;
                    continue;
                }
                digits::split(&x, width, &mut entry_digits);
                for (k, &digit) in entry_digits.iter().enumerate() {
                    planes[(k, i * size + j)] = digit;
                }
            }
            cx.poll()?;
        }
        let plane = |k| Multiplier::new(Block::new(planes.row(k), size, size), PRIME_BITS, cx);
        Ok(Self {
            cut,
            prime: first.prime,
            inverse: Multiplier::new(first.cells.block(), PRIME_BITS, cx)?,
            planes: cx.try_collect((0..count).map(plane))?,
            listed,
        })
    }

    /// The first residual. An entry grows at most to the longest of its row of A, and a digit more.
    pub fn start(&self, rhs: &IntegerMatrix<'_>, cx: &Context<'_>) -> Result<Buffer<Integer>> {
        let longest = |row: &Buffer<(usize, Integer)>| {
            row.iter().map(|(_, x)| bits(x)).fold(self.cut.planes * self.cut.width, usize::max)
        };
        let bytes: u64 =
            self.listed.iter().map(|row| memory::limb_bytes(longest(row) as u64 + 128)).sum();
        let mut residual = rhs.to_integers(cx)?.into_buffer();
        residual.claim_more(bytes * rhs.rows() as u64, cx)?;
        Ok(residual)
    }

    /// Writes the next digit of each vector, and moves the residual on.
    pub fn step(
        &self,
        residual: &mut [Integer],
        digit: &mut [f64],
        cx: &Context<'_>,
    ) -> Result<()> {
        let (size, count) = (self.cut.size, residual.len());
        let vectors = count / size;
        let residues = cx.collect(residual.iter().map(|r| self.prime.residue(r)))?;
        self.inverse.apply_to_each(digit, &residues, Some(self.prime), cx)?;
        let digit = &*digit;
        let mut products = cx.zeroed_grid(self.planes.len(), count)?;
        for (k, plane) in self.planes.iter().enumerate() {
            plane.apply_to_each(products.row_mut(k), digit, None, cx)?;
        }
        const RUN: usize = 32;
        let runs = residual.chunks_mut(RUN).enumerate();
        cx.for_each(vectors * self.cut.integer_time, runs, |(index, run)| {
            let (mut sums, mut room) = ([0.0; MOST_PLANES], [0; MOST_PLANES]);
            let (sums, mut short) = (&mut sums[..products.rows()], Integer::new());
            for (r, place) in run.iter_mut().zip(index * RUN..) {
                sums.iter_mut().enumerate().for_each(|(k, sum)| *sum = products[(k, place)]);
                digits::join_in(sums, self.cut.width, &mut room, &mut short);
                *r -= &short;
                let (row, x) = (place % size, &digit[place - place % size..]);
                for (j, entry) in self.listed[row].iter() {
                    *r -= entry * x[*j] as i32;
                }
                r.div_exact_u_mut(self.prime.get());
            }
        })
    }
}
