//! [`Int`] against GMP, at the edges of a word, of a limb, and of each change of method.

use super::*;
use crate::matrix::testing::{seeded, two_to};
use crate::runtime::error::Error;
use crate::runtime::options::Options;

fn edges() -> Vec<Integer> {
    let powers = [0, 1, 32, 62, 63, 64, 127, 128, 64 * 16, 64 * 20].map(two_to);
    let near = powers.iter().flat_map(|x| [-1, 0, 1].map(|k| Integer::from(x + k)));
    near.flat_map(|x| [-x.clone(), x]).collect()
}

fn for_pairs(check: impl Fn([&Integer; 2], [&Int; 2], &Context<'_>)) {
    let options = seeded(1);
    let cx = &Context::new(&options);
    let mut values = edges();
    values.extend([70, 190, 1100, 1400].map(|bits| cx.random_integer(&two_to(bits))));
    for (x, y) in values.iter().flat_map(|x| values.iter().map(move |y| (x, y))) {
        check([x, y], [&Int::new(x, cx).unwrap(), &Int::new(y, cx).unwrap()], cx);
    }
}

/// Equality of `Int`s also shows that a short value has become a word again.
fn assert_is(found: &Int, expected: Integer, cx: &Context<'_>) {
    assert_eq!(*found, Int::new(&expected, cx).unwrap());
    assert_eq!(found.to_integer(), expected);
}

#[test]
fn products_are_added_and_subtracted() {
    let sums = edges();
    for_pairs(|[x, y], [a, b], cx| {
        let product = Integer::from(x * y);
        for z in sums.iter().step_by(5).chain([&product]) {
            let mut sum = Int::new(z, cx).unwrap();
            sum.subtract_product(a, b, cx).unwrap();
            assert_is(&sum, Integer::from(z - &product), cx);
            sum.add_product(a, b, cx).unwrap();
            assert_is(&sum, z.clone(), cx);
        }
    });
}

#[test]
fn comparisons_and_quotients_agree_with_gmp() {
    for_pairs(|[x, y], [a, b], cx| {
        assert_eq!((a.cmp_abs(b), a == b), (x.cmp_abs(y), x == y));
        assert_eq!((a.bits(), a.low_word()), (gmp::bits(x), x.to_i64_wrapping()));
        assert_is(&a.gcd(b, cx).unwrap(), x.gcd_ref(y).into(), cx);
        if *y != 0 {
            let (quotient, rest) = x.clone().div_rem_euc(y.clone());
            assert_is(&a.quotient(b, cx).unwrap(), quotient, cx);
            assert_is(&a.copy(cx).unwrap().modulo(b, cx).unwrap(), rest, cx);
            assert_eq!(b.divides(a, cx).unwrap(), x.is_divisible(y));
            let nearest = a.nearest_quotient(b, cx).unwrap().to_integer();
            let twice_the_rest = (x.clone() - &nearest * y) * 2u32;
            assert!(twice_the_rest.cmp_abs(y).is_le());
            assert!(twice_the_rest.cmp_abs(y).is_lt() || twice_the_rest.cmp0() == x.cmp0());
        }
    });
}

#[test]
fn cofactors_take_a_pair_to_its_gcd() {
    for_pairs(|[x, y], [a, b], cx| {
        if *x > 0 && *y > 0 {
            let mut step = Cofactors::default();
            step.find(a, b, cx).unwrap();
            assert!(step.s.cmp_abs(&step.u).is_le() && step.t.cmp_abs(&step.v).is_le());
            let [mut first, mut second] = [a, b].map(|x| x.copy(cx).unwrap());
            step.mix(&mut first, &mut second, cx).unwrap();
            assert_is(&first, x.gcd_ref(y).into(), cx);
            assert!(second.is_zero() && first == step.gcd);
        }
    });
}

#[test]
fn limbs_are_claimed_and_given_back() {
    let options = Options { memory_limit: Some(4096), ..Options::default() };
    let cx = &Context::new(&options);
    let x = Int::new(&two_to(64 * 150), cx).unwrap();
    assert!(matches!(x.times(&x, cx), Err(Error::MemoryLimit { .. })));
    assert!(cx.memory_left() < 4096 - 8 * 150);
    drop(x);
    assert_eq!(cx.memory_left(), 4096);
}
