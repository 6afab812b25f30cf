//! Sparse matrices: their storage, and every operation against the dense route.

mod homology;
mod large;
mod modular;
mod random;
mod storage;

use hnf::{Algorithm, Integer, Matrix, Options};
use std::collections::BTreeMap;

/// The options that take no fast path.
fn general() -> Options {
    let mut options = Options::default();
    options.algorithm = Algorithm::Standard;
    options
}

/// The names of the strategies that have not declined in the calls of `work`.
fn steps_that_served(work: impl FnOnce(&Options)) -> Vec<&'static str> {
    let (mut options, (sender, steps)) = (Options::default(), std::sync::mpsc::channel());
    options.set_explain(move |step| sender.send(step.clone()).unwrap());
    work(&options);
    let served = steps.try_iter().filter(|step| step.verdict != hnf::Verdict::Declined);
    served.map(|step| step.strategy).collect()
}

type Entries = BTreeMap<(usize, usize), Integer>;

fn sparse(rows: usize, cols: usize, entries: Entries) -> Matrix {
    Matrix::from_triplets(rows, cols, entries.into_iter().map(|((i, j), x)| (i, j, x)).collect())
        .unwrap()
}

fn triplets(rows: usize, cols: usize, entries: &[(usize, usize, i32)]) -> hnf::Result<Matrix> {
    Matrix::from_triplets(rows, cols, entries.iter().map(|&(i, j, x)| (i, j, x.into())).collect())
}

fn times(a: &Matrix, b: &Matrix) -> Matrix {
    let mut sums = Entries::new();
    for (i, k, x) in a.view().nonzeros() {
        b.view().row_nonzeros(k).for_each(|(j, y)| *sums.entry((i, j)).or_default() += x * y);
    }
    sparse(a.rows(), b.cols(), sums)
}

fn transpose(a: &Matrix) -> Matrix {
    a.view().transposed().to_matrix()
}

/// The boundary map of the complex of matchings on `n` vertices, from those with `size` edges.
fn matchings(n: u32, size: usize) -> Matrix {
    matchings_of((0..n).flat_map(|a| (0..a).map(move |b| 1 << a | 1 << b)).collect(), size)
}

/// The same for a graph with these edges, which increase. Each has the bits of its two vertices.
fn matchings_of(edges: Vec<u32>, size: usize) -> Matrix {
    let (mut sides, mut faces) = (Vec::new(), vec![Vec::<u32>::new()]);
    for _ in 0..size {
        let longer = |face: &Vec<u32>| {
            let fits = |edge: &&u32| face.iter().all(|other| other < *edge && other & **edge == 0);
            edges.iter().filter(fits).map(|&edge| [&face[..], &[edge]].concat()).collect::<Vec<_>>()
        };
        sides = std::mem::take(&mut faces);
        faces = sides.iter().flat_map(longer).collect();
    }
    let mut entries = Entries::new();
    for (i, face) in faces.iter().enumerate() {
        for k in 0..size {
            let side = sides.binary_search(&[&face[..k], &face[k + 1..]].concat()).unwrap();
            entries.insert((i, side), (1 - 2 * (k as i32 % 2)).into());
        }
    }
    sparse(faces.len(), sides.len(), entries)
}

/// The map has the group's shape, and kills the rows.
fn check_map(a: &Matrix, options: &Options) -> hnf::Cokernel {
    let (group, map) = hnf::cokernel_with_map(a.view(), options).unwrap();
    assert_eq!(map.cols(), group.torsion.len() + group.free_rank);
    let is_zero =
        |(_, j, x): (_, usize, &Integer)| group.torsion.get(j).is_some_and(|t| x.is_divisible(t));
    assert!(times(a, &map).view().nonzeros().all(is_zero));
    let mut stack: Entries = map.view().nonzeros().map(|(i, j, x)| ((i, j), x.clone())).collect();
    stack.extend(group.torsion.iter().enumerate().map(|(j, t)| ((map.rows() + j, j), t.clone())));
    let stack = sparse(map.rows() + group.torsion.len(), map.cols(), stack);
    assert_eq!(
        hnf::cokernel(stack.view(), options).unwrap().to_string(),
        "0",
        "the map is not onto"
    );
    group
}

fn check_smith_transforms(a: &Matrix, options: &Options) -> Matrix {
    let found = hnf::smith_form_with_transforms(a.view(), hnf::Inverses::With, options).unwrap();
    assert!(times(&times(&found.u, a), &found.v) == found.s);
    for (m, inverse) in [(found.u, found.u_inverse), (found.v, found.v_inverse)] {
        let identity =
            sparse(m.rows(), m.rows(), (0..m.rows()).map(|i| ((i, i), 1.into())).collect());
        assert!(times(&m, &inverse.unwrap()) == identity);
    }
    found.s
}
