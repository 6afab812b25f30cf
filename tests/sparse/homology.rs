//! Homology against the ranks and invariant factors of each map, and cycles by what defines them.

use super::random::Random;
use super::{Entries, general, matchings, sparse, times};
use hnf::{Cokernel, Error, Integer, Matrix, MatrixView, Options};
use std::ops::ControlFlow;

static ZERO: Integer = Integer::new();

fn views(maps: &[Matrix]) -> Vec<MatrixView<'_>> {
    maps.iter().map(Matrix::view).collect()
}

/// The maps with a zero one at each end, so that degree k lies between items k and k + 1.
fn padded(maps: &[Matrix]) -> Vec<Matrix> {
    let bottom = sparse(maps[0].cols(), 0, Entries::new());
    let top = sparse(0, maps[maps.len() - 1].rows(), Entries::new());
    [&[bottom], maps, &[top]].concat()
}

fn stacked(top: &Matrix, bottom: &Matrix) -> Matrix {
    let below = bottom.view().nonzeros().map(|(i, j, x)| (top.rows() + i, j, x));
    let entries = top.view().nonzeros().chain(below).map(|(i, j, x)| ((i, j), x.clone()));
    sparse(top.rows() + bottom.rows(), top.cols(), entries.collect())
}

/// The rank and the invariant factors above 1, over Z or modulo a prime.
fn rank_and_torsion(a: &Matrix, prime: Option<&Integer>, o: &Options) -> (usize, Vec<Integer>) {
    let factors = hnf::invariant_factors(a.view(), o).unwrap();
    let rank = factors.iter().filter(|s| !s.is_divisible(prime.unwrap_or(&ZERO))).count();
    (rank, factors.into_iter().filter(|s| *s > 1 && prime.is_none()).collect())
}

/// The group by the textbook's formula, from each map alone.
fn expected(above: &Matrix, below: &Matrix, prime: Option<&Integer>, o: &Options) -> Cokernel {
    let (rank, torsion) = rank_and_torsion(above, prime, o);
    let betti = below.rows() - rank - rank_and_torsion(below, prime, o).0;
    match prime {
        Some(p) => Cokernel { torsion: vec![p.clone(); betti], free_rank: 0 },
        None => Cokernel { torsion, free_rank: betti },
    }
}

/// The cycles are closed, their orders kill them, and they generate. A finitely generated group has
/// no proper quotient that is isomorphic to it, so they then have exactly those orders.
fn check_cycles(
    [above, below]: [&Matrix; 2],
    prime: Option<&Integer>,
    (group, cycles): &(Cokernel, Matrix),
    o: &Options,
) {
    assert_eq!(cycles.rows(), group.torsion.len() + group.free_rank);
    let modulus = prime.unwrap_or(&ZERO);
    assert!(times(cycles, below).view().nonzeros().all(|(.., x)| x.is_divisible(modulus)));
    assert_eq!(expected(&stacked(above, cycles), below, prime, o).to_string(), "0");
    if prime.is_none() {
        let orders = group.torsion.iter().enumerate().map(|(i, t)| ((i, i), t.clone())).collect();
        let multiples = times(&sparse(group.torsion.len(), cycles.rows(), orders), cycles);
        assert_eq!(expected(&stacked(above, &multiples), below, None, o), *group);
    }
}

/// Checks every way to ask, and gives the groups as text.
fn check_complex(maps: &[Matrix], prime: Option<u64>, oracle: &Options) -> Vec<String> {
    let (o, prime) = (&Options::default(), prime.map(Integer::from));
    let groups = hnf::homology_of_complex(&views(maps), prime.as_ref(), o).unwrap();
    let all = hnf::homology_of_complex_with_cycles(&views(maps), prime.as_ref(), o).unwrap();
    assert_eq!([groups.len(), all.len()], [maps.len() + 1; 2]);
    for (k, pair) in padded(maps).windows(2).enumerate() {
        let (below, above) = (&pair[0], &pair[1]);
        assert_eq!(groups[k], expected(above, below, prime.as_ref(), oracle), "degree {k}");
        assert_eq!(groups[k], all[k].0);
        assert_eq!(all[k].1.is_sparse(), maps[0].is_sparse());
        check_cycles([above, below], prime.as_ref(), &all[k], oracle);
        if prime.is_none() {
            assert_eq!(hnf::homology(above.view(), below.view(), o).unwrap(), groups[k]);
            let alone = hnf::homology_with_cycles(above.view(), below.view(), o).unwrap();
            assert_eq!(alone.0, groups[k]);
            check_cycles([above, below], None, &alone, oracle);
        }
    }
    groups.iter().map(Cokernel::to_string).collect()
}

/// Three maps that each take some cells to multiples of others, in bases that `mixes` elementary
/// operations for each cell have changed.
fn planted(most_cells: usize, mixes: usize, random: &mut Random) -> Vec<Matrix> {
    let cells = [(); 4].map(|()| random.below(most_cells + 1));
    let mut maps = [1, 2, 3].map(|k| Matrix::zeros(cells[k], cells[k - 1]).unwrap());
    let mut rank = 0;
    for (k, map) in maps.iter_mut().enumerate() {
        let first_col = rank;
        rank = random.below(cells[k + 1].min(cells[k] - rank) + 1);
        for i in 0..rank {
            let factors = [1, 1, 1, 1, 2, 3, 4, 6, 1i128 << 70];
            map[(i, first_col + i)] = factors[random.below(9)].into();
        }
    }
    for k in (0..4).filter(|&k| cells[k] > 1) {
        for _ in 0..mixes * cells[k] {
            let i = random.below(cells[k]);
            let j = (i + 1 + random.below(cells[k] - 1)) % cells[k];
            let factor = [-2, -1, 1, 1][random.below(4)];
            if let Some(below) = k.checked_sub(1).map(|k| &mut maps[k]) {
                for col in 0..below.cols() {
                    let term = Integer::from(&below[(j, col)] * factor);
                    below[(i, col)] += term;
                }
            }
            if let Some(above) = maps.get_mut(k) {
                for row in 0..above.rows() {
                    let term = Integer::from(&above[(row, i)] * factor);
                    above[(row, j)] -= term;
                }
            }
        }
    }
    maps.into()
}

fn matching_complex(n: u32) -> Vec<Matrix> {
    (2..=n as usize / 2).map(|size| matchings(n, size)).collect()
}

#[test]
fn planted_complexes_have_their_groups_and_cycles() {
    let mut random = Random(1);
    for round in 0..60 {
        let (most_cells, mixes) = if round % 10 == 9 { (50, 1) } else { (7, round % 4) };
        let mut maps = planted(most_cells, mixes, &mut random);
        if round % 3 > 0 {
            maps = maps.iter().map(|map| map.view().to_sparse().unwrap()).collect();
        }
        check_complex(&maps, None, &general());
        check_complex(&maps, Some([2, 3, u64::MAX - 58][round / 3 % 3]), &general());
    }
}

#[test]
fn matching_complexes_have_the_known_groups() {
    let groups = |n, prime| check_complex(&matching_complex(n), prime, &Options::default());
    assert_eq!(groups(7, None), ["Z", "Z/3", "Z^20"]);
    assert_eq!(groups(7, Some(3)), ["Z/3", "Z/3", "(Z/3)^21"]);
    assert_eq!(groups(9, None), ["Z", "0", "Z^42 x (Z/3)^8", "Z^70"]);
}

#[test]
fn with_no_map_below_the_cycles_invert_the_map_of_the_cokernel() {
    let (mut random, o) = (Random(1), &Options::default());
    let dense = (0..10).flat_map(|_| planted(12, 2, &mut random));
    // The map of this one comes from a massager, which is found by random choices.
    let mut random = Random(2);
    let entries = (0..40 * 40).map(|_| Integer::from(random.below(1000))).collect();
    let large = Matrix::from_entries(40, 40, entries).unwrap();
    // Those without units need column operations, which make generators that are not columns.
    let mostly_zeros = (0..30).map(|_| random.any(50));
    for above in dense.chain(mostly_zeros).chain(matching_complex(7)).chain([large]) {
        let below = Matrix::zeros(above.cols(), 0).unwrap();
        let (group, cycles) = hnf::homology_with_cycles(above.view(), below.view(), o).unwrap();
        let (same, map) = hnf::cokernel_with_map(above.view(), o).unwrap();
        assert_eq!(group, same);
        let images = times(&cycles, &map);
        for (i, j) in (0..images.rows()).flat_map(|i| (0..map.cols()).map(move |j| (i, j))) {
            let order = group.torsion.get(j).unwrap_or(&ZERO);
            assert!(images[(i, j)].is_congruent(&Integer::from(i == j), order));
        }
    }
}

#[test]
fn many_summands_take_little_memory_at_both_ends() {
    const N: usize = 3000;
    let zero = [sparse(N, N, Entries::new())];
    let mut o = Options::default();
    o.memory_limit = Some(16 << 20);
    for prime in [None, Some(&Integer::from(2))] {
        for (_, cycles) in hnf::homology_of_complex_with_cycles(&views(&zero), prime, &o).unwrap() {
            assert_eq!(cycles.view().nonzeros().count(), N);
        }
    }
}

#[test]
fn cycles_depend_on_the_input_alone() {
    let maps = matching_complex(7);
    let cycles =
        |o: &Options| hnf::homology_of_complex_with_cycles(&views(&maps), None, o).unwrap();
    let mut other = general();
    (other.seed, other.threads, other.memory_limit) = (Some(5), 2, Some(8 << 20));
    assert!(cycles(&other) == cycles(&Options::default()));
}

#[test]
fn maps_that_form_no_complex_are_refused_with_the_place() {
    let o = &Options::default();
    let refusal = |maps: &[Matrix], prime: Option<i32>| {
        hnf::homology_of_complex(&views(maps), prime.map(Integer::from).as_ref(), o).unwrap_err()
    };
    let mut maps = matching_complex(8);
    maps[2][(5, 0)] += 2;
    assert!(matches!(refusal(&maps, None), Error::NotAComplex { map: 2, row: 5 }));
    assert!(matches!(refusal(&maps, Some(3)), Error::NotAComplex { map: 2, row: 5 }));
    assert!(hnf::homology_of_complex(&views(&maps), Some(&2.into()), o).is_ok());
    for modulus in [-3, 0, 1, 4, 561] {
        assert!(matches!(refusal(&maps, Some(modulus)), Error::InvalidArgument(_)));
    }
    maps.swap(1, 2);
    assert!(matches!(refusal(&maps, None), Error::Shape(text) if text.starts_with("map 2 ")));
    assert!(matches!(refusal(&[], None), Error::Shape(_)));
}

#[test]
fn homology_obeys_the_callback_and_the_limit() {
    let maps = matching_complex(7);
    let attempt = |o: &Options| hnf::homology_of_complex_with_cycles(&views(&maps), None, o);
    let mut o = Options::default();
    o.memory_limit = Some(10_000);
    assert!(matches!(attempt(&o), Err(Error::MemoryLimit { .. })));
    o.memory_limit = None;
    o.set_progress(|_, _| ControlFlow::Break(()));
    assert!(matches!(attempt(&o), Err(Error::Cancelled)));
}
