//! Kernels, solutions, transforms and saturations against plain elimination of [A | I].

use super::*;

/// [H | U] by elimination, and the rank.
fn by_elimination(a: &Grid<Integer>, cx: &Context<'_>) -> (Grid<Integer>, usize) {
    let (m, n) = (a.rows(), a.cols());
    let entry = |i, j| if j < n { a[(i, j)].clone() } else { Integer::from(i + n == j) };
    let form = plain(cx.grid(m, n + m, entry).unwrap().view(), cx).unwrap();
    (form.rows, form.pivots.partition_point(|&j| j < n))
}

fn kernel_by_elimination(a: &Grid<Integer>, cx: &Context<'_>) -> Grid<Integer> {
    let ((mut rows, rank), m, n) = (by_elimination(a, cx), a.rows(), a.cols());
    rows.move_part(rank..m, n..n + m, cx).unwrap()
}

/// `before` runs before each operation.
fn check(a: &Grid<Integer>, before: impl Fn(), cx: &Context<'_>) {
    let ((mut want, rank), m, n) = (by_elimination(a, cx), a.rows(), a.cols());
    before();
    let got = transform(a.view(), cx).unwrap().into_dense(cx).unwrap();
    assert_eq!((got.rank, got.form), (rank, want.move_part(0..m, 0..n, cx).unwrap()));
    assert_eq!(got.unimodular, want.move_part(0..m, n..n + m, cx).unwrap());
    before();
    assert_eq!(left_kernel(a.view(), cx).unwrap(), kernel_by_elimination(a, cx));
    let transposed = |a: &Grid<Integer>| a.view().transposed().copy(cx).unwrap();
    let complement = transposed(&kernel_by_elimination(&transposed(a), cx));
    before();
    assert_eq!(
        saturation(a.view(), cx).unwrap().into_grid(cx).unwrap(),
        kernel_by_elimination(&complement, cx)
    );
    for (count, miss) in [(1, 0), (4, 0), (1, 1), (2, 1)] {
        let mut b = times(&random(count, m, [3, 200][cx.random_below(2) as usize], cx), a);
        b[(count - 1, cx.random_below(n as u64) as usize)] += miss;
        let entry = |i, j| if i < count { -b[(i, j)].clone() } else { a[(i - count, j)].clone() };
        let mut kernel = kernel_by_elimination(&cx.grid(count + m, n, entry).unwrap(), cx);
        let solvable = kernel.rows() >= count && (0..count).all(|i| kernel[(i, i)] == 1);
        let want = solvable.then(|| kernel.move_part(0..count, count..count + m, cx).unwrap());
        before();
        assert_eq!(solve(a.view(), b.view(), cx).unwrap(), want);
    }
}

/// Rows and columns are scaled, zero or repeated, so that the groups and the profiles are irregular.
fn sample(cx: &Context<'_>) -> Grid<Integer> {
    let below = |bound: usize| cx.random_below(bound as u64) as usize;
    let (m, n, bits) = (1 + below(16), 1 + below(20), [2, 8, 24, 60, 130][below(5)]);
    let rank = 1 + below(m.min(n));
    let mut a = if below(2) == 0 {
        random(m, n, bits, cx)
    } else {
        times(&random(m, rank, 3, cx), &random(rank, n, bits, cx))
    };
    for _ in 0..2 * below(5) {
        let (i, source) = (below(a.rows()), below(a.rows()));
        let factor = [0.into(), 1.into(), 6.into(), two_to(70) + 1u32][below(4)].clone();
        let row: Vec<Integer> =
            a.row([i, source][below(2)]).iter().map(|x| x.clone() * &factor).collect();
        a.row_mut(i).clone_from_slice(&row);
        a = a.transpose(cx).unwrap();
    }
    a
}

#[test]
fn any_shape_and_rank_with_any_number_of_outer_products() {
    for seed in 0..400 {
        let options = seeded(seed);
        let cx = &Context::new(&options);
        LONG_TERMS.set([None, Some(0), Some(1), Some(3), Some(usize::MAX)][seed as usize % 5]);
        check(&sample(cx), || (), cx);
    }
    LONG_TERMS.set(None);
}

/// A multiple of the first prime hides a row, a column, or part of the rank.
#[test]
fn an_unlucky_prime_changes_no_relation() {
    for seed in 0..150 {
        let options = seeded(seed);
        let cx = &Context::new(&options);
        let mut a = sample(cx);
        let (i, j) = (a.rows() - 1 - seed as usize % 2 % a.rows(), seed as usize / 6 % a.cols());
        match seed / 2 % 3 {
            0 => a.row_mut(i).iter_mut().for_each(|x| *x *= PRIMES[0]),
            1 => (0..a.rows()).for_each(|i| a[(i, j)] *= PRIMES[0]),
            _ => a[(i, j)] += PRIMES[0],
        }
        LONG_TERMS.set(Some(seed as usize % 5 / 3));
        check(&a, || rig(cx, &PRIMES[..1]), cx);
    }
    LONG_TERMS.set(None);
    let options = seeded(1);
    check(&grid(&[[0; 12]; 5]), || (), &Context::new(&options));
}
