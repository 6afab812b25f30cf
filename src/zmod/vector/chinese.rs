//! The Chinese remainder theorem for vectors.

use super::{Entries, Vector, as_double, update};
use crate::integer::multiplication_time;
use crate::matrix::gmp::bits;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::{DoubleModulus, vectorized};
use rug::Integer;

impl Vector {
    /// The vector that is congruent to each of these, whose moduli are coprime. There is one at least.
    pub fn chinese(mut shares: Vec<Self>, cx: &Context<'_>) -> Result<Self> {
        cx.sort_by(&mut shares, |a, b| b.modulus.cmp(&a.modulus))?;
        let first_small = shares.partition_point(|share| as_double(&share.modulus).is_none());
        // Joining the two shortest each time keeps the work balanced.
        while shares.len() > 1 {
            let joined = if shares.len() > first_small + 1 {
                garner(cx.list(shares.drain(first_small..))?, cx)?
            } else {
                let [short, long] = [0; 2].map(|_| shares.pop().expect("two shares"));
                join(long, short, cx)?
            };
            shares.insert(shares.partition_point(|share| share.modulus > joined.modulus), joined);
        }
        Ok(shares.pop().expect("one share"))
    }
}

/// Garner's method: the digits of each entry in the mixed radix of the moduli, and then its value.
///
/// Modulo q, a residue less a digit is below 2²⁶, and times a residue it is below 2²⁶·q.
fn garner(shares: Vec<Vector>, cx: &Context<'_>) -> Result<Vector> {
    let (modulus, length): (Integer, _) =
        (shares.iter().map(Vector::modulus).product(), shares[0].len());
    let mut digits = cx.buffer::<(DoubleModulus, Buffer<f64>)>(shares.len())?;
    for share in shares {
        let (Some(q), Entries::Small(mut row)) = (as_double(&share.modulus), share.entries) else {
            unreachable!("shares in doubles")
        };
        for (radix, lower) in &digits {
            let inverse = q.invert(q.reduce(radix.float())).expect("coprime moduli");
            let pairs = row.iter_mut().zip(lower);
            vectorized(
                #[inline(always)]
                || pairs.for_each(|(x, y)| *x = q.positive((*x - y) * inverse)),
            );
        }
        digits.push_reserved((q, row));
        cx.poll()?;
    }
    if as_double(&modulus).is_some() {
        let (_, mut values) = digits.pop().expect("a share");
        for (radix, lower) in digits.iter().rev() {
            values.iter_mut().zip(lower).for_each(|(x, y)| *x = *x * radix.float() + y);
        }
        return Ok(Vector { modulus, entries: Entries::Small(values) });
    }
    let mut vector = Vector::zeros(length, &modulus, cx)?;
    let Entries::Limbs(limbs) = &mut vector.entries else { unreachable!("a long modulus") };
    update(limbs, (digits.len() * (2 + limbs.cols()), 0), cx, |i, limbs, _| {
        let mut used = 0;
        for (radix, row) in digits.iter().rev() {
            let mut carry = u64::from(row[i] as u32);
            for limb in &mut limbs[..used] {
                let sum = u128::from(*limb) * u128::from(radix.get()) + u128::from(carry);
                (*limb, carry) = (sum as u64, (sum >> 64) as u64);
            }
            if carry != 0 {
                (limbs[used], used) = (carry, used + 1);
            }
        }
    })?;
    Ok(vector)
}

/// Joins two shares, of which the first has the larger modulus.
fn join(long: Vector, mut short: Vector, cx: &Context<'_>) -> Result<Vector> {
    let (step, small) = (&long.modulus, short.modulus.clone());
    short.add_multiple(&(-1).into(), &long.reduced(long.len(), &small, cx)?, cx)?;
    short.scale(&step.invert_ref(&small).expect("coprime moduli").into(), cx)?;
    let entry = |i, x: &mut Integer, digit: &mut Integer| {
        long.load(i, x);
        short.load(i, digit);
        *x += step * &*digit;
    };
    let each = multiplication_time(bits(step), bits(&small));
    Vector::from_fn(long.len(), &(small * step), (each, entry), cx)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::{seeded, two_to};

    /// The largest moduli for doubles, with the largest and the least digits.
    #[test]
    fn shares_of_any_size_join_to_their_source() {
        let small = [DoubleModulus::MAX, DoubleModulus::MAX - 1, DoubleModulus::MAX - 3, 3, 5, 11]
            .map(Integer::from);
        let moduli = [&small[..], &[two_to(61) - 1u32, two_to(521) - 1u32]].concat();
        let options = seeded(1);
        let cx = &Context::new(&options);
        for subset in 1..1 << moduli.len() {
            let chosen = moduli.iter().enumerate().filter(|(i, _)| subset >> i & 1 == 1);
            let modulus: Integer = chosen.clone().map(|(_, q)| q).product();
            let mut entries: Vec<_> = (0..40).map(|_| cx.random_integer(&modulus)).collect();
            entries.extend([
                0.into(),
                (-1).into(),
                DoubleModulus::MAX.into(),
                (DoubleModulus::MAX - 1).into(),
            ]);
            let whole = Vector::from_integers(&entries, &modulus, cx).unwrap();
            let shares = chosen.map(|(_, q)| whole.reduced(whole.len(), q, cx).unwrap()).collect();
            assert_eq!(Vector::chinese(shares, cx).unwrap(), whole);
        }
    }
}
