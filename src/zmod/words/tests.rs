use super::product::Cut;
use super::*;
use crate::matrix::testing::{seeded, two_to};
use crate::simd::tests::on_every_level;
use rug::ops::RemRounding;

/// Moduli at both ends of each length, which shift most and least, and some shorter than the ring.
fn moduli<const N: usize>(cx: &Context<'_>) -> Vec<Integer> {
    let lengths = [2, 26, 32, 33, 63, 64, 65, 127, 128, 129, 192, 193, 255, 256];
    let around = |bits: usize| {
        let random = cx.random_integer(&two_to(bits - 1)) + two_to(bits - 1);
        [two_to(bits), two_to(bits) - 1u32, two_to(bits - 1) + 1u32, random]
    };
    lengths.into_iter().filter(|&bits| bits <= 64 * N).flat_map(around).collect()
}

/// Long runs of ones and zeros reach the rare corrections of a quotient.
fn awkward(q: &Integer, cx: &Context<'_>) -> Integer {
    let power = || two_to(cx.random_below(gmp::bits(q) as u64) as usize);
    match cx.random_below(4) {
        0 => cx.random_integer(q),
        1 => q.clone() - 1u32 - cx.random_below(2),
        2 => q.clone() - power(),
        _ => power() - power(),
    }
    .rem_euc(q)
}

fn check_elements<const N: usize>(cx: &Context<'_>) {
    for q in moduli::<N>(cx) {
        let ring = WordModulus::<N>::new(&q);
        assert_eq!(ring.modulus(), q);
        for limbs in [4 * BLOCK, 4 * BLOCK + 1, 6 * BLOCK] {
            for x in [1u32 - two_to(64 * limbs), cx.random_integer(&two_to(64 * limbs))] {
                assert_eq!(ring.element(&x).integer(), x.rem_euc(&q));
            }
        }
        for _ in 0..300 {
            let [x, y] = [0; 2].map(|_| awkward(&q, cx));
            let (a, b) = (ring.element(&x), ring.element(&y));
            assert_eq!(ring.multiply(&a, &b).integer(), x.clone() * &y % &q);
            assert_eq!(ring.add(&a, &b).integer(), (x.clone() + &y) % &q);
            let long = (x.clone() << 192) - y.clone() * &q * &q - 1u32;
            assert_eq!(ring.element(&long).integer(), Integer::rem_euc(long, &q));
            if x != 0 {
                let [gcd, factor] = ring.bezout(&a);
                assert_eq!(gcd.integer(), x.gcd(&q));
                assert!(ring.multiply(&factor, &a) == gcd && ring.divisor_of(&a) == gcd);
                assert!(
                    gcd.word() == Some(1) || ring.cofactor(&gcd).integer() * gcd.integer() == q
                );
            }
        }
    }
}

#[test]
fn elements_agree_with_gmp() {
    let options = seeded(1);
    let cx = &Context::new(&options);
    check_elements::<1>(cx);
    check_elements::<2>(cx);
    check_elements::<3>(cx);
    check_elements::<4>(cx);
}

/// Every digit of 2ᵇ − 1 is as large as it can be, so each slab is summed at its bound.
fn check_largest_sums<const N: usize>(cx: &Context<'_>) {
    for bits in (64 * N - 63..=64 * N).filter(|bits| N == 1 || bits % 5 == 1 || bits % 64 == 0) {
        for q in [two_to(bits), two_to(bits) - 1u32].into_iter().filter(|q| *q > 2) {
            let (ring, largest) = (WordModulus::<N>::new(&q), q.clone() - 1u32);
            let filled = |rows, cols| cx.grid(rows, cols, |_, _| ring.element(&largest)).unwrap();
            for inner in [8, 30, 300].map(|inner| Cut::new(bits, inner).depth.clamp(8, inner)) {
                let (a, b, mut c) = (filled(8, inner), filled(inner, 8), filled(8, 8));
                ring.product(c.window_mut(0..8, 0..8), Update::Add, [a.whole(), b.whole()], cx)
                    .unwrap();
                assert!(
                    c.cells().iter().all(|x| x.integer() == Integer::from(inner - 1) % &q),
                    "{q}"
                );
            }
            let small = cx.grid(300, 2, |_, _| f64::from((1 << 25) - 1)).unwrap();
            let mut c = ring.zeros(1, 2, cx).unwrap();
            ring.add_small_product(c.window_mut(0..1, 0..2), &filled(1, 300), (small, 25), cx)
                .unwrap();
            assert_eq!(c[(0, 1)].integer(), largest * 300 * ((1 << 25) - 1) % &q);
        }
    }
}

on_every_level!(products_are_exact_at_the_largest_digits, |cx| {
    check_largest_sums::<1>(cx);
    check_largest_sums::<2>(cx);
    check_largest_sums::<3>(cx);
    check_largest_sums::<4>(cx);
});

on_every_level!(half_words_are_exact_at_the_largest_sums, |cx| {
    let ends = [(1 << 16) + 1, 1 << 26, (1 << 32) - 5, 1 << 32, (1u64 << 32) + 1];
    for (q, round) in ends.into_iter().flat_map(|q| (0..8).map(move |round| (q, round))) {
        let (q, (rows, inner)) =
            (Integer::from(q), [(1, 15), (1, 47), (9, 32), (9, 70)][round / 2]);
        let (ring, cols) = (WordModulus::<1>::new(&q), 70);
        let entry = || if round % 2 == 0 { q.clone() - 1u32 } else { awkward(&q, cx) };
        let filled = |rows, cols| cx.grid(rows, cols, |_, _| ring.element(&entry())).unwrap();
        for (update, sign) in [(Update::Add, 1), (Update::Subtract, -1)] {
            let (a, b, old) = (filled(rows, inner), filled(inner, cols), filled(rows, cols));
            let mut c = old.copy(cx).unwrap();
            ring.product(c.window_mut(0..rows, 0..cols), update, [a.whole(), b.whole()], cx)
                .unwrap();
            for (i, j) in (0..rows).flat_map(|i| (0..cols).map(move |j| (i, j))) {
                let sum: Integer =
                    (0..inner).map(|k| a[(i, k)].integer() * b[(k, j)].integer()).sum();
                let expected: Integer = old[(i, j)].integer() + sum * sign;
                assert_eq!(c[(i, j)].integer(), expected.rem_euc(&q));
            }
        }
    }
});
