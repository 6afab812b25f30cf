//! The operations, by plain elimination.
#![allow(clippy::all, missing_docs)]

use crate::base::grid::Grid;
use crate::*;
use rug::ops::DivRounding;
type G = Grid<Integer>;

fn plain(mut a: G, o: &Options) -> Result<(G, Vec<usize>)> {
    let mut pivots = vec![];
    for j in 0..a.cols() {
        if let Some(p) = &o.progress {
            if p(Phase::Structure, j as f64 / a.cols() as f64).is_break() {
                return Err(Error::Cancelled);
            }
        }
        let r = pivots.len();
        while let Some(p) =
            (r..a.rows()).filter(|&i| a[(i, j)] != 0).min_by(|&x, &y| a[(x, j)].cmp_abs(&a[(y, j)]))
        {
            a.swap_rows(r, p);
            if a[(r, j)] < 0 {
                for x in a.row_mut(r) {
                    *x *= -1;
                }
            }
            for i in (0..a.rows()).filter(|&i| i != r) {
                let (x, y) = a.row_pair(i, r);
                let q = x[j].clone().div_floor(&y[j]);
                if q != 0 {
                    for (x, y) in x.iter_mut().zip(y) {
                        *x -= &q * &*y;
                    }
                }
            }
            if (r + 1..a.rows()).all(|i| a[(i, j)] == 0) {
                pivots.push(j);
                break;
            }
        }
    }
    Ok((a, pivots))
}
fn eye(n: usize) -> G {
    G::from_fn(n, n, |i, j| Integer::from(i == j))
}
fn mul(a: MatrixView, b: MatrixView) -> G {
    G::from_fn(a.rows(), b.cols(), |i, j| {
        (0..a.cols()).map(|k| Integer::from(a.entry(i, k) * b.entry(k, j))).sum()
    })
}
fn transform(a: MatrixView, o: &Options) -> Result<(G, G, usize)> {
    let (m, n) = (a.rows(), a.cols());
    base::memory::check(base::memory::matrix_bytes(m, m + n)?, o.memory_limit)?;
    let (w, p) =
        plain(
            G::from_fn(m, n + m, |i, j| {
                if j < n { a.entry(i, j).clone() } else { Integer::from(j - n == i) }
            }),
            o,
        )?;
    Ok((
        w.view().col_range(0..n).to_grid(),
        w.view().col_range(n..n + m).to_grid(),
        p.iter().filter(|&&j| j < n).count(),
    ))
}
fn flips(c: Convention) -> bool {
    (c.side == Side::Rows) == (c.triangle == Triangle::Lower)
}
fn orient(a: MatrixView, c: Convention) -> MatrixView {
    let a = if c.side == Side::Columns { a.transposed() } else { a };
    if flips(c) { a.flipped() } else { a }
}
fn modulus(n: &Integer) -> Result<()> {
    if *n < 1 {
        Err(Error::InvalidArgument(format!("the modulus is {n}, but must be at least 1")))
    } else {
        Ok(())
    }
}
fn square(a: MatrixView) -> Result<()> {
    if a.rows() != a.cols() {
        Err(Error::Shape("the matrix must be square".into()))
    } else {
        Ok(())
    }
}
fn stack(a: MatrixView, d: &[Integer]) -> G {
    G::from_fn(a.rows() + a.cols(), a.cols(), |i, j| {
        if i < a.rows() {
            a.entry(i, j).clone()
        } else if i - a.rows() == j {
            d[j].clone()
        } else {
            Integer::new()
        }
    })
}

/// The Hermite form of `a`, in the options' convention.
pub fn hermite_form(a: MatrixView<'_>, o: &Options) -> Result<Matrix> {
    base::memory::check(base::memory::matrix_bytes(a.rows(), a.cols())?, o.memory_limit)?;
    let (mut h, p) = plain(orient(a, o.convention).to_grid(), o)?;
    if !o.convention.keep_zeros {
        h.resize_rows(p.len());
    }
    Ok(orient(h.view(), o.convention).to_matrix())
}
/// (H, U) with U unimodular, square, and U·A = H (A·U = H for columns), counting H with its zero rows.
/// U is canonical: [H | U] is the Hermite form of [A | I] in the oriented (row, upper) picture.
pub fn hermite_form_with_transform(a: MatrixView<'_>, o: &Options) -> Result<(Matrix, Matrix)> {
    let (mut h, u, r) = transform(orient(a, o.convention), o)?;
    if !o.convention.keep_zeros {
        h.resize_rows(r);
    }
    Ok((orient(h.view(), o.convention).to_matrix(), orient(u.view(), o.convention).to_matrix()))
}
/// The Hermite form of A stacked on d·I, d ≥ 1, in the convention: always square, with no zero rows.
pub fn hermite_form_modulo(a: MatrixView<'_>, d: &Integer, o: &Options) -> Result<Matrix> {
    modulus(d)?;
    let a = orient(a, o.convention);
    let (mut h, _) = plain(stack(a, &vec![d.clone(); a.cols()]), o)?;
    h.resize_rows(a.cols());
    Ok(orient(h.view(), o.convention).to_matrix())
}
/// The rank(A) pivots of the Hermite form in the convention, from top left to bottom right.
pub fn hermite_diagonal(a: MatrixView<'_>, o: &Options) -> Result<Vec<Integer>> {
    let (h, p) = plain(orient(a, o.convention).to_grid(), o)?;
    let mut d: Vec<_> = p.iter().enumerate().map(|(i, &j)| h[(i, j)].clone()).collect();
    if flips(o.convention) {
        d.reverse();
    }
    Ok(d)
}
/// The increasing indices of the columns (rows, for a column convention) that hold the pivots.
pub fn pivots(a: MatrixView<'_>, o: &Options) -> Result<Vec<usize>> {
    let a = orient(a, o.convention);
    let p = plain(a.to_grid(), o)?.1;
    Ok(if flips(o.convention) { p.iter().rev().map(|j| a.cols() - 1 - j).collect() } else { p })
}
pub fn rank(a: MatrixView<'_>, o: &Options) -> Result<usize> {
    Ok(pivots(a, o)?.len())
}
/// With its sign; 1 for 0 × 0; `Error::Shape` unless square.
pub fn determinant(a: MatrixView<'_>, _o: &Options) -> Result<Integer> {
    square(a)?;
    let (mut a, n, mut d, mut s) = (a.to_grid(), a.rows(), Integer::from(1), 1);
    for k in 0..n {
        let Some(p) = (k..n).find(|&i| a[(i, k)] != 0) else { return Ok(Integer::new()) };
        if p != k {
            a.swap_rows(p, k);
            s = -s;
        }
        for i in k + 1..n {
            for j in k + 1..n {
                a[(i, j)] = (a[(i, j)].clone() * &a[(k, k)] - &a[(i, k)] * &a[(k, j)]) / &d;
            }
        }
        d = a[(k, k)].clone();
    }
    Ok(d * s)
}
/// Whether `h` is in Hermite form in the convention (with no zero rows, if that drops them).
pub fn is_hermite_form(h: MatrixView<'_>, convention: Convention) -> bool {
    let o = Options { convention, ..Options::default() };
    is_hermite_form_of(h, h, &o).unwrap_or(false)
}
/// Whether `h` is what `hermite_form(a, o)` returns. Another shape is just `false`.
pub fn is_hermite_form_of(h: MatrixView<'_>, a: MatrixView<'_>, o: &Options) -> Result<bool> {
    Ok(hermite_form(a, o)? == h.to_matrix())
}

/// S = U·A·V.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SmithDecomposition {
    pub s: Matrix,
    pub u: Matrix,
    pub v: Matrix,
    pub u_inverse: Option<Matrix>,
    pub v_inverse: Option<Matrix>,
}
/// Whether `smith_form_with_transforms` also gives the inverses of U and V.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inverses {
    Without,
    With,
}
pub fn smith_form_with_transforms(
    a: MatrixView<'_>,
    inverses: Inverses,
    o: &Options,
) -> Result<SmithDecomposition> {
    let (mut s, mut u, mut v) = (a.to_grid(), eye(a.rows()), eye(a.cols()));
    loop {
        let (h, x, _) = transform(s.view(), o)?;
        let (t, y, r) = transform(h.view().transposed(), o)?;
        (s, u, v) = (t.transposed(), mul(x.view(), u.view()), mul(v.view(), y.view().transposed()));
        if (0..s.rows()).any(|i| (0..s.cols()).any(|j| i != j && s[(i, j)] != 0)) {
            continue;
        }
        let Some(i) = (1..r).find(|&i| !s[(i, i)].is_divisible(&s[(i - 1, i - 1)])) else { break };
        let mut e = eye(a.cols());
        e[(i, i - 1)] += 1;
        (s, v) = (mul(s.view(), e.view()), mul(v.view(), e.view()));
    }
    if o.convention.largest_first {
        (s, u, v) = (
            s.view().flipped().to_grid(),
            u.view().upside_down().to_grid(),
            v.view().transposed().upside_down().transposed().to_grid(),
        );
    }
    let inverse = |x: &G| {
        (inverses == Inverses::With)
            .then(|| transform(x.view(), o).map(|t| Matrix(t.1)))
            .transpose()
    };
    Ok(SmithDecomposition {
        u_inverse: inverse(&u)?,
        v_inverse: inverse(&v)?,
        s: Matrix(s),
        u: Matrix(u),
        v: Matrix(v),
    })
}
/// S, in A's shape. `largest_first` reverses its rows and its columns; the rest of the convention is ignored.
pub fn smith_form(a: MatrixView<'_>, o: &Options) -> Result<Matrix> {
    Ok(smith_form_with_transforms(a, Inverses::Without, o)?.s)
}
/// The min(m, n) diagonal entries of S, ones and zeros included; reversed by `largest_first`.
pub fn invariant_factors(a: MatrixView<'_>, o: &Options) -> Result<Vec<Integer>> {
    let s = smith_form(a, &Options { convention: Convention::FLINT, ..o.clone() })?;
    let mut d: Vec<_> = (0..a.rows().min(a.cols())).map(|i| s[(i, i)].clone()).collect();
    if o.convention.largest_first {
        d.reverse();
    }
    Ok(d)
}

// The functions below ignore the convention.

/// (M, s): a reduced n × n Smith massager and the n invariant factors, smallest first. M depends on
/// the seed. `Error::Shape` unless square, `Error::Singular` unless nonsingular.
pub fn smith_massager(a: MatrixView<'_>, o: &Options) -> Result<(Matrix, Vec<Integer>)> {
    if determinant(a, o)? == 0 {
        return Err(Error::Singular);
    }
    let d = smith_form_with_transforms(
        a,
        Inverses::Without,
        &Options { convention: Convention::FLINT, ..o.clone() },
    )?;
    let s: Vec<_> = (0..a.rows()).map(|i| d.s[(i, i)].clone()).collect();
    Ok((
        Matrix(G::from_fn(a.rows(), a.rows(), |i, j| {
            d.v[(i, j)].clone().div_rem_euc(s[j].clone()).1
        })),
        s,
    ))
}
/// The Hermite basis of {x : x·A = 0}, one vector a row: (m − rank) × m.
pub fn left_kernel(a: MatrixView<'_>, o: &Options) -> Result<Matrix> {
    let (_, u, r) = transform(a, o)?;
    Ok(u.view().row_range(r..a.rows()).to_matrix())
}
/// A basis of {x : A·x = 0}, one vector a column: the transpose of the left kernel of Aᵀ.
pub fn right_kernel(a: MatrixView<'_>, o: &Options) -> Result<Matrix> {
    Ok(Matrix(left_kernel(a.transposed(), o)?.0.transposed()))
}
/// The Hermite basis of the integer vectors in the rational row space: rank × n.
pub fn saturation(a: MatrixView<'_>, o: &Options) -> Result<Matrix> {
    left_kernel(right_kernel(a, o)?.view(), o)
}
/// X with X·A = B, reduced by the Hermite basis of the left kernel, or `Error::NoSolution`.
pub fn solve_left(a: MatrixView<'_>, b: MatrixView<'_>, o: &Options) -> Result<Matrix> {
    if a.cols() != b.cols() {
        return Err(Error::Shape(format!("A has {} columns, but B has {}", a.cols(), b.cols())));
    }
    let t = b.rows();
    let k = left_kernel(
        G::from_fn(t + a.rows(), a.cols(), |i, j| {
            if i < t { -b.entry(i, j).clone() } else { a.entry(i - t, j).clone() }
        })
        .view(),
        o,
    )?;
    if k.rows() < t || (0..t).any(|i| k[(i, i)] != 1) {
        return Err(Error::NoSolution);
    }
    Ok(k.view().row_range(0..t).col_range(t..k.cols()).to_matrix())
}
/// X with A·X = B, or `Error::NoSolution`.
pub fn solve_right(a: MatrixView<'_>, b: MatrixView<'_>, o: &Options) -> Result<Matrix> {
    Ok(Matrix(solve_left(a.transposed(), b.transposed(), o)?.0.transposed()))
}
fn strip(h: Matrix, n: &Integer) -> Matrix {
    let keep: Vec<_> = (0..h.rows()).filter(|&i| h[(i, i)] != *n).collect();
    Matrix(G::from_fn(keep.len(), h.cols(), |i, j| h[(keep[i], j)].clone()))
}
/// The nonzero rows of the Howell form of the rows of A modulo n ≥ 1.
pub fn howell_form(a: MatrixView<'_>, n: &Integer, o: &Options) -> Result<Matrix> {
    Ok(strip(
        hermite_form_modulo(a, n, &Options { convention: Convention::FLINT, ..o.clone() })?,
        n,
    ))
}
/// The Howell form of {x : x·A ≡ 0 mod n}, one generator a row.
pub fn left_kernel_modulo(a: MatrixView<'_>, n: &Integer, o: &Options) -> Result<Matrix> {
    modulus(n)?;
    Ok(strip(minimal_denominator(a, &vec![n.clone(); a.cols()], o)?, n))
}
/// Generators of {x : A·x ≡ 0 mod n}, one a column: the transpose of the above for Aᵀ.
pub fn right_kernel_modulo(a: MatrixView<'_>, n: &Integer, o: &Options) -> Result<Matrix> {
    Ok(Matrix(left_kernel_modulo(a.transposed(), n, o)?.0.transposed()))
}
/// The Hermite basis (square, rows(M) wide) of {v : column j of v·M ≡ 0 mod moduli[j]}, moduli ≥ 1.
pub fn minimal_denominator(m: MatrixView<'_>, moduli: &[Integer], o: &Options) -> Result<Matrix> {
    if moduli.len() != m.cols() {
        return Err(Error::Shape(format!("{} moduli for {} columns", moduli.len(), m.cols())));
    }
    moduli.iter().try_for_each(modulus)?;
    Ok(left_kernel(stack(m, moduli).view(), o)?.view().col_range(0..m.rows()).to_matrix())
}
