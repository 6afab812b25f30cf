//! Many long integer solutions from a few rational ones, by the outer product formula.
//!
//! A Hermite form has few long columns, so a product H·Y is a few outer products plus something
//! short. Those are rounded to a start X₀, at one multiplication an entry. Its residual is as short as
//! A, and a step or two of lifting give the rest. Lifting alone would take a matrix product for each
//! digit.
//!
//! The proof has two parts. Lifting proves the rest for the residual that it is given. That residual
//! is computed from the last bits of X₀ alone, which is exact only if it is as short as claimed. It
//! is, because [`rounded_product`] gives the true quotient plus an error E with |E| < 1 in each
//! entry: its terms are cut by less than 3/8 in all, and their sum is rounded. So E times a matrix with
//! n rows and entries below 2ᵇ is below 2^(b + ⌈log₂ n⌉).

use super::long_terms::long_terms;
use super::solutions::solutions;
use crate::integer::{
    Computed, IntegerMatrix, add_product, claim_limbs, claim_scratch, gather, longest_in_columns,
    minus_short_product, rounded_product, sum_bits,
};
use crate::lifting::{Inverse, Sides, System, add_integral_solution, solve_integral};
use crate::massager::profile::Square;
use crate::matrix::dense::DenseView;
use crate::matrix::gmp::bits;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Claimed;
use crate::runtime::options::Phase;
use rug::ops::NegAssign;
use rug::{Assign, Integer};

/// The transpose of Z = H·A⁻¹·`rhs`ᵀ, if it is integral, where A = `b`·H. A comes with a multiple of
/// the denominator of its inverse, and `long` are some columns J of H.
///
/// With Y = A⁻¹·`rhs`ᵀ, the start is H_J·Y_J + E for |E| < 1, and B times that is A_J·Y_J + B·E.
pub fn hermite_times_solution(
    h: &Grid<Integer>,
    long: &[usize],
    (a, exponent): (&Square<'_>, &Integer),
    b: &IntegerMatrix<'_>,
    rhs: &IntegerMatrix<'_>,
    cx: &Context<'_>,
) -> Result<Option<Grid<Integer>>> {
    let (size, inverse) = (a.size(), Inverse::of(b, cx)?);
    if long.is_empty() {
        return solve_integral(&*system(b, &inverse, rhs, cx)?, rhs, cx);
    }
    let units =
        IntegerMatrix::from_small(cx.grid(long.len(), size, |t, j| f64::from(j == long[t]))?, 1);
    let rows = solutions(&a.transpose(cx)?, &units, Some(exponent), cx)?;
    let y = rhs.times(rows.numerators.view().transposed(), cx)?;
    let whole =
        (y.cells().iter().map(bits).max().unwrap_or(0) + 1).saturating_sub(bits(&rows.denominator));
    let columns = gather(size, long.len(), |i, t| &h[(i, long[t])], cx)?;
    let mut z = rounded_product(columns.view(), y, &rows.denominator, cx)?;
    let bound = (a.a.bits() + whole + sum_bits(long.len())).max(b.bits() + sum_bits(size)) + 1;
    let residual = minus_short_product(rhs, &[(z.view(), &b.transpose(cx)?)], bound, cx)?;
    let residual = residual.matrix(cx)?;
    Ok(add_integral_solution(&mut z, &*system(b, &inverse, &residual, cx)?, &residual, cx)?
        .then_some(z))
}

/// X with X·A = S + C·T, if it is integral. `transposed` is Aᵀ, and `exponent` a multiple of the
/// denominator of its inverse.
///
/// A long column of S is a term too, with a unit vector as its row of T. For the long terms J the
/// start is C_J·T_J·A⁻¹ + E with |E| < 1, and that times A is C_J·T_J + E·A.
pub fn divide(
    mut s: Grid<Integer>,
    [c, t]: [DenseView<'_>; 2],
    (transposed, exponent): (&Square<'_>, Option<&Integer>),
    cx: &Context<'_>,
) -> Result<Option<Grid<Integer>>> {
    let (count, size, Square { a, inverse, .. }) = (s.rows(), s.cols(), transposed);
    if count == 0 || size == 0 {
        return Ok(Some(s));
    }
    cx.enter(Phase::Lifting)?;
    if size == 1 {
        return divide_column(s, [c, t], &a.to_integers(cx)?[(0, 0)], cx);
    }
    let lengths = cx
        .collect(longest_in_columns(s.view(), cx)?.into_iter().chain(longest_in_columns(c, cx)?))?;
    let long = long_terms(&lengths, a, count, cx)?;
    let (zero, one) = (Integer::new(), Integer::from(1));
    let coefficient = |i, l: usize| {
        long[l].checked_sub(size).map_or_else(|| &s[(i, long[l])], |term| c.entry(i, term))
    };
    let mut long_c = gather(count, long.len(), coefficient, cx)?;
    let vector = |l: usize, j| {
        long[l]
            .checked_sub(size)
            .map_or(if j == long[l] { &one } else { &zero }, |term| t.entry(term, j))
    };
    let long_t = gather(long.len(), size, vector, cx)?;
    for &j in long.iter().filter(|&&j| j < size) {
        (0..count).for_each(|i| s[(i, j)] = Integer::new());
    }
    let short = cx.collect((0..c.cols()).filter(|term| !long.contains(&(size + term))))?;
    if let Some(longest) = short.iter().map(|term| lengths[size + term]).max() {
        let short_c = gather(count, short.len(), |i, l| c.entry(i, short[l]), cx)?;
        let short_t = gather(short.len(), size, |l, j| t.entry(short[l], j), cx)?;
        add_product((s.cells_mut(), size, 0), short_c.view(), short_t.view(), cx)?;
        s.hold(claim_limbs(count * size, longest + t.entries().map(bits).max().unwrap_or(0), cx)?);
    }
    let (mut x, residual) = if long.is_empty() {
        (cx.zeros(count, size)?, Computed::Integers(s))
    } else {
        let long_t = IntegerMatrix::new(long_t.view(), cx)?;
        let y = solutions(transposed, &long_t, exponent, cx)?;
        let x = rounded_product(long_c.view(), y.numerators.transpose(cx)?, &y.denominator, cx)?;
        let x = x.transpose(cx)?;
        long_c.cells_mut().iter_mut().for_each(NegAssign::neg_assign);
        let terms = [(x.view(), &a.transpose(cx)?), (long_c.view(), &long_t)];
        let s = IntegerMatrix::new(s.view(), cx)?;
        let residual = minus_short_product(&s, &terms, a.bits() + sum_bits(size), cx)?;
        (x, residual)
    };
    let residual = residual.matrix(cx)?;
    Ok(add_integral_solution(&mut x, &*system(a, inverse, &residual, cx)?, &residual, cx)?
        .then_some(x))
}

/// [`divide`] for an A of order 1, which needs no lifting.
fn divide_column(
    mut s: Grid<Integer>,
    [c, t]: [DenseView<'_>; 2],
    a: &Integer,
    cx: &Context<'_>,
) -> Result<Option<Grid<Integer>>> {
    add_product((s.cells_mut(), 1, 0), c, t, cx)?;
    s.claim_more(s.view().limb_bytes(), cx)?;
    let (_scratch, mut rest) = (claim_scratch(2 * bits(a), 0, cx)?, Integer::new());
    for x in s.cells_mut() {
        rest.assign(a);
        x.div_rem_mut(&mut rest);
        if rest != 0 {
            return Ok(None);
        }
        cx.poll()?;
    }
    Ok(Some(s))
}

fn system(
    a: &IntegerMatrix<'_>,
    inverse: &Inverse,
    rhs: &IntegerMatrix<'_>,
    cx: &Context<'_>,
) -> Result<Claimed<System>> {
    System::new(a, inverse, Sides { bits: rhs.bits(), count: rhs.rows() }, cx)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::testing::{seeded, times, two_to};

    /// Each term is cut by as much as it can be, and in the same direction. The first one takes the
    /// quotient through a whole period, so that the rounding adds its most too.
    #[test]
    fn the_start_is_within_seven_eighths_of_the_quotient() {
        let options = seeded(1);
        let (cx, d) = (&Context::new(&options), two_to(700) - 1u32);
        let mut worst = Integer::new();
        for (terms, sign) in [(2, 1), (4, -1), (64, 1), (64, -1), (65, 1)] {
            let factor = |l: usize| two_to(if l == 0 { 1 } else { [9, 100, 600][l % 3] }) - 1u32;
            let c = cx.grid(1, terms, |_, l| factor(l)).unwrap();
            let fraction =
                |l, step| if l == 0 { d.clone() * step / 64u32 } else { d.clone() - 1u32 };
            let y = cx.grid(terms, 64, |l, step| fraction(l, step) * sign).unwrap();
            let (exact, transposed) = (times(&c, &y), y.transpose(cx).unwrap());
            let start = rounded_product(c.view(), transposed, &d, cx).unwrap();
            let errors =
                start.cells().iter().zip(exact.cells()).map(|(x, sum)| x.clone() * &d - sum);
            worst = errors.map(Integer::abs).fold(worst, Integer::max);
        }
        let eighths = worst * 8u32 / &d;
        assert!((4..7).contains(&eighths), "the start is {eighths} eighths off");
    }
}
