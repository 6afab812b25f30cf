//! Greatest common divisors of many integers: their content, and their divisibility chain.

use super::claim_limbs;
use crate::matrix::gmp::bits;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Buffer, scratch_bytes};
use rug::Integer;
use std::borrow::Borrow;

/// The gcd of `gcd` ≥ 0 and the values, which are read only until it is 1.
pub fn content(
    mut gcd: Integer,
    values: impl IntoIterator<Item = impl Borrow<Integer>>,
    cx: &Context<'_>,
) -> Result<Integer> {
    let mut scratch = cx.claim(0)?;
    for value in values {
        let value = value.borrow();
        let needed = scratch_bytes(bits(value).max(bits(&gcd)) as u64);
        if needed > scratch.bytes() {
            scratch.resize(needed, cx)?;
        }
        if !value.is_divisible(&gcd) {
            gcd.gcd_mut(value);
        }
        if gcd == 1 {
            break;
        }
        cx.poll()?;
    }
    Ok(gcd)
}

/// The invariant factors, smallest first, of the diagonal matrix with these positive entries.
///
/// diag(a, b) is equivalent to diag(gcd, lcm). A new entry passes down the chain, from the largest
/// factor, leaving the lcm and going on as the gcd. It then divides the equal factors that follow,
/// so a run of them costs one step, and a chain has at most log₂ of its largest factor runs.
pub fn divisibility_chain(entries: Vec<Integer>, cx: &Context<'_>) -> Result<Vec<Integer>> {
    divisibility_chain_with(entries, &mut |_, _| Ok(()), cx)
}

/// Is told that the entries at two places, the lower first, become their lcm and their gcd.
type Merge<'a> = &'a mut dyn FnMut([usize; 2], [&Integer; 2]) -> Result<()>;

/// As [`divisibility_chain`], with each step told to `merge`. Places count the entries above 1, and
/// the steps leave the largest factor in the first.
pub fn divisibility_chain_with(
    mut entries: Vec<Integer>,
    merge: Merge<'_>,
    cx: &Context<'_>,
) -> Result<Vec<Integer>> {
    // The factors have the product of the entries, and so no more bits than they.
    let total: usize = entries.iter().map(bits).sum();
    let _limbs = claim_limbs(entries.len(), total.div_ceil(entries.len().max(1)), cx)?;
    let _scratch = cx.claim(scratch_bytes(total as u64))?;
    // Each factor and how often it occurs, largest first.
    let (mut runs, mut next) = (Runs::default(), Runs::default());
    for (k, entry) in entries.iter_mut().filter(|entry| **entry != 1).enumerate() {
        let (mut entry, mut passed) = (std::mem::replace(entry, 1.into()), 0);
        for (factor, mut repeats) in runs.iter_mut().map(std::mem::take) {
            let place = passed;
            passed += repeats;
            if !factor.is_divisible(&entry) {
                merge([place, k], [&factor, &entry])?;
                let gcd = Integer::from(factor.gcd_ref(&entry));
                append(&mut next, entry.div_exact(&gcd) * &factor, 1, cx)?;
                (entry, repeats) = (gcd, repeats - 1);
                cx.poll()?;
            }
            append(&mut next, factor, repeats, cx)?;
        }
        append(&mut next, entry, 1, cx)?;
        std::mem::swap(&mut runs, &mut next);
        next.clear();
    }
    let factors = runs.iter().flat_map(|(factor, repeats)| std::iter::repeat_n(factor, *repeats));
    entries.iter_mut().rev().zip(factors).for_each(|(entry, factor)| entry.clone_from(factor));
    Ok(entries)
}

type Runs = Buffer<(Integer, usize)>;

fn append(runs: &mut Runs, factor: Integer, repeats: usize, cx: &Context<'_>) -> Result<()> {
    match runs.last_mut() {
        _ if repeats == 0 => {}
        Some(last) if last.0 == factor => last.1 += repeats,
        _ => runs.push((factor, repeats), cx)?,
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::grid::Grid;
    use crate::matrix::oracle;
    use crate::matrix::testing::seeded;

    #[test]
    fn the_chain_is_the_smith_form_and_starts_with_the_content() {
        let options = seeded(1);
        let cx = &Context::new(&options);
        for n in (1..9).cycle().take(200) {
            let entry = || Integer::from((1 + cx.random_below(12)) * (1 + cx.random_below(4)));
            let entries: Vec<_> = (0..n).map(|_| entry()).collect();
            let diagonal = Grid::from_fn(n, n, |i, j| entries[i].clone() * u8::from(i == j));
            let expected = oracle::invariant_factors(diagonal.view());
            assert_eq!(content(Integer::new(), &entries, cx).unwrap(), expected[0]);
            assert_eq!(divisibility_chain(entries, cx).unwrap(), expected);
        }
    }
}
