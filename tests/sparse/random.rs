//! Seeded matrices of every shape and rank, with entries that overflow at each stage.

use crate::*;

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(0x9e37_79b9_7f4a_7c15);
        (((self.0 ^ self.0 >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as usize * bound) >> 32
    }

    /// Units, small numbers, no units at all, or numbers at the edges of doubles and words.
    fn entry(&mut self, kind: usize) -> Integer {
        let size = match (kind, self.below(8)) {
            (0, _) | (1 | 3.., 2..) => Integer::from(1),
            (1, _) => Integer::from(1 + self.below(9)),
            (2, _) => Integer::from([2, 3, 4, 6, 10][self.below(5)]),
            _ => {
                (Integer::from(1) << [13, 25, 26, 31, 49, 52, 62, 63, 130][kind - 3])
                    - self.below(2)
            }
        };
        if self.below(2) == 0 { -size } else { size }
    }

    pub fn matrix(&mut self, rows: usize, cols: usize, weight: usize, kind: usize) -> Matrix {
        let entry = |k: usize| ((k / weight, self.below(cols)), self.entry(kind));
        sparse(rows, cols, (0..rows * weight).map(entry).collect())
    }

    pub fn any(&mut self, size: usize) -> Matrix {
        let (m, n, kind) =
            (size / 3 + self.below(size), size / 3 + self.below(size), self.below(6));
        let (kind, weight) = (if kind < 3 { kind } else { 3 + self.below(9) }, 1 + self.below(5));
        match self.below(5) {
            0 => self.matrix(n, n, weight + 2, kind),
            1 => times(&self.matrix(2 * m, n / 2, 2, 0), &self.matrix(n / 2, n, weight, kind)),
            2 => transpose(&self.matrix(n, m, weight, kind)),
            3 => self.matrix(4 * n, n / 2, weight + 1, kind),
            _ => self.matrix(m, n, weight, kind),
        }
    }

    /// A boundary map with a few rows changed, so that its core is dense, tall and of low rank.
    pub fn homology(&mut self) -> Matrix {
        let a = matchings(8 + self.below(2) as u32, 3);
        let kind = 3 + self.below(9).min(self.below(9));
        let (factor, every) = (self.entry(kind) * 2u32, 50 + self.below(300));
        let scaled = |(i, j, x): (usize, usize, &Integer)| {
            ((i, j), if j % every == 0 { &factor * x.clone() } else { x.clone() })
        };
        sparse(a.rows(), a.cols(), a.view().nonzeros().map(scaled).collect())
    }
}

pub fn rounds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("HNF_SOAK").map_or(1, |factor| factor.parse().unwrap())
}

/// An operation gives the same for the sparse matrix, its dense copy, and on the general path.
macro_rules! agree {
    ($a:expr, |$view:ident, $options:ident| $call:expr) => {{
        let call = |$view: hnf::MatrixView<'_>, $options: &Options| {
            $call.map_err(|error: hnf::Error| error.to_string())
        };
        let dense = $a.view().to_dense().unwrap();
        let expected = call(dense.view(), &general());
        assert!(call($a.view(), &Options::default()) == expected, stringify!($call));
        assert!(call(dense.view(), &Options::default()) == expected, stringify!($call));
    }};
}

#[test]
fn forms_and_invariants_agree_with_the_dense_route() {
    for seed in rounds(150) {
        println!("seed {seed}");
        let a = Random(seed).any(if seed % 5 == 0 { 150 } else { 50 });
        agree!(a, |a, o| hnf::smith_form(a, o));
        agree!(a, |a, o| hnf::rank(a, o));
        agree!(a, |a, o| hnf::determinant(a, o));
        agree!(a, |a, o| hnf::hermite_form(a, o));
        agree!(a, |a, o| hnf::hermite_diagonal(a, o));
        agree!(a, |a, o| hnf::pivots(a, o));
        assert_eq!(
            check_map(&a, &Options::default()),
            hnf::cokernel(a.view(), &general()).unwrap()
        );
        assert!(hnf::hermite_form(a.view(), &Options::default()).unwrap().is_sparse());
    }
}

#[test]
fn kernels_solutions_and_transforms_agree_with_the_dense_route() {
    for seed in rounds(100) {
        println!("seed {seed}");
        let random = &mut Random(seed + 1000);
        let a = random.any(if seed % 10 == 0 { 120 } else { 45 });
        let (b, other) =
            (times(&random.matrix(3, a.rows(), 4, 1), &a), random.matrix(2, a.cols(), 2, 0));
        agree!(a, |a, o| hnf::left_kernel(a, o));
        agree!(a, |a, o| hnf::right_kernel(a, o));
        agree!(a, |a, o| hnf::saturation(a, o));
        agree!(a, |a, o| hnf::solve_left(a, b.view(), o));
        agree!(a, |a, o| hnf::solve_left(a, other.view(), o));
        agree!(a, |a, o| hnf::hermite_form_with_transform(a, o));
        assert!(
            check_smith_transforms(&a, &Options::default())
                == hnf::smith_form(a.view(), &general()).unwrap()
        );
    }
}

/// Euclid's algorithm along a band makes entries far longer than the minors, unless it is stopped.
#[test]
fn smith_transforms_of_a_band_have_the_size_of_its_minors() {
    for seed in rounds(4) {
        let (random, rows, width) = (&mut Random(seed), 58, 1 + seed as usize % 4);
        let places = (0..rows)
            .flat_map(|i: usize| (i.saturating_sub(width)..=i + width).map(move |j| (i, j)));
        let entries = places.filter(|&(_, j)| j < rows + 2);
        let a = sparse(
            rows,
            rows + 2,
            entries.map(|at| (at, Integer::from(random.below(8192)) - 4096)).collect(),
        );
        let found =
            hnf::smith_form_with_transforms(a.view(), hnf::Inverses::Without, &Options::default());
        let (found, minors) = (found.unwrap(), 13 * rows as u32);
        let entries = found.u.view().nonzeros().chain(found.v.view().nonzeros());
        let longest = entries.map(|(_, _, x)| x.significant_bits()).max().unwrap();
        assert!(longest <= minors + minors / 4, "seed {seed}: {longest} bits");
    }
}

#[test]
fn dense_cores_of_low_rank_agree_with_the_dense_route() {
    for seed in rounds(6) {
        println!("seed {seed}");
        let a = Random(seed).homology();
        let a = if seed % 2 == 0 { a } else { transpose(&a) };
        let expected = hnf::cokernel(a.view(), &general()).unwrap();
        assert_eq!(hnf::cokernel(a.view(), &Options::default()).unwrap(), expected);
        assert_eq!(check_map(&a, &Options::default()), expected);
    }
}

/// The Laplacian of a random directed graph, with some heavy arcs, has a core of a third of its order
/// whose entries swell. It is singular; without a column it is tall, and without a row too it is not.
/// With no arc of weight 1, the pivots come from Euclid's algorithm.
#[test]
fn cores_that_fill_in_agree_with_the_dense_route() {
    for seed in rounds(5) {
        println!("seed {seed}");
        let (random, n, mut entries) = (&mut Random(seed), 270, Entries::new());
        for (i, k) in (0..n).flat_map(|i| (0..4).map(move |k| (i, k))) {
            let j = if k == 0 { (i + 1) % n } else { random.below(n) };
            let weight = match (seed % 5, k) {
                (3.., _) => 2 + random.below(30),
                (_, 3) => 1 + random.below(300),
                _ => 1,
            };
            *entries.entry((i, j)).or_default() -= weight;
            *entries.entry((i, i)).or_default() += weight;
        }
        let (rows, cols) = [(n - 1, n - 1), (n, n), (n, n - 1)][seed as usize % 5 % 3];
        entries.retain(|&(i, j), _| i < rows && j < cols);
        let (a, o) = (sparse(rows, cols, entries), &Options::default());
        let expected = hnf::cokernel(a.view(), &general()).unwrap();
        assert_eq!(hnf::cokernel(a.view(), o).unwrap(), expected);
        assert_eq!(check_map(&a, o), expected);
        if rows < n {
            let order: Integer = expected.torsion.iter().product();
            assert_eq!(hnf::determinant(a.view(), o).unwrap(), order);
            let x = random.matrix(5, rows, 9, 1);
            assert!(hnf::solve_left(a.view(), times(&x, &a).view(), o).unwrap() == x);
        }
    }
}

#[test]
fn a_sweep_whose_core_fills_in_and_swells_leaves_the_matrix_to_the_dense_route() {
    let a = Random(1).matrix(180, 270, 12, 1);
    let expected = hnf::hermite_diagonal(a.view(), &general()).unwrap();
    let (mut options, (sender, steps)) = (Options::default(), std::sync::mpsc::channel());
    options.set_explain(move |step| sender.send((step.strategy, step.verdict)).unwrap());
    assert_eq!(hnf::hermite_diagonal(a.view(), &options).unwrap(), expected);
    assert!(steps.try_iter().any(|step| step == ("sweep", hnf::Verdict::Declined)));
}
