//! Checks that share nothing with the library's reduction. All but one are in exact arithmetic.

use hnf::{Integer, Matrix, Options};

pub type Rows = Vec<Vec<Integer>>;

pub fn rows_of(a: &Matrix) -> Rows {
    (0..a.rows()).map(|i| (0..a.cols()).map(|j| a[(i, j)].clone()).collect()).collect()
}

pub fn matrix(rows: &Rows) -> Matrix {
    Matrix::from_rows(rows).unwrap()
}

pub fn transpose(a: &Matrix) -> Matrix {
    a.view().transposed().to_matrix()
}

pub fn dot(x: &[Integer], y: &[Integer]) -> Integer {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

pub fn times(a: &Matrix, b: &Matrix) -> Matrix {
    assert_eq!(a.cols(), b.rows());
    let entry =
        |at: usize| (0..a.cols()).map(|k| &a[(at / b.cols(), k)] * &b[(k, at % b.cols())]).sum();
    Matrix::from_entries(a.rows(), b.cols(), (0..a.rows() * b.cols()).map(entry).collect()).unwrap()
}

/// Gram–Schmidt in rationals with known denominators: μᵢⱼ = λᵢⱼ/dⱼ₊₁ and ‖bⱼ*‖² = dⱼ₊₁/dⱼ.
pub struct Orthogonalised {
    basis: Rows,
    lambda: Rows,
    d: Vec<Integer>,
}

impl Orthogonalised {
    pub fn new(basis: &[Vec<Integer>]) -> Self {
        let gram = Self::of_gram(basis.len(), |i, j| dot(&basis[i], &basis[j]));
        Self { basis: basis.to_vec(), ..gram }
    }

    /// Of `count` vectors of which only the inner products are known.
    pub fn of_gram(count: usize, gram: impl Fn(usize, usize) -> Integer) -> Self {
        let mut this = Self { basis: Vec::new(), lambda: Vec::new(), d: vec![Integer::from(1)] };
        for i in 0..count {
            let lambda = this.coefficients(|j| gram(i, j));
            let d = this.eliminate(gram(i, i), &lambda, &lambda);
            assert!(d > 0, "row {i} depends on those before it");
            this.lambda.push(lambda);
            this.d.push(d);
        }
        this
    }

    /// log₂ ‖bᵢ*‖.
    pub fn profile(&self) -> Vec<f64> {
        let height = |d: &[Integer]| {
            let [(below, low), (above, high)] = [d[0].to_f64_exp(), d[1].to_f64_exp()];
            ((above / below).log2() + (f64::from(high) - f64::from(low))) / 2.0
        };
        self.d.windows(2).map(height).collect()
    }

    fn eliminate(&self, product: Integer, x: &[Integer], y: &[Integer]) -> Integer {
        let steps = x.iter().zip(y).zip(self.d.windows(2));
        steps.fold(product, |value, ((x, y), d)| (value * &d[1] - x * y).div_exact(&d[0]))
    }

    fn coefficients(&self, products: impl Fn(usize) -> Integer) -> Vec<Integer> {
        let mut lambda = Vec::new();
        for (j, known) in self.lambda.iter().enumerate() {
            lambda.push(self.eliminate(products(j), &lambda, known));
        }
        lambda
    }

    fn is_small(&self, lambda: &[Integer]) -> bool {
        lambda.iter().zip(&self.d[1..]).all(|(x, d)| x.clone().abs() * 100 <= d.clone() * 51)
    }

    pub fn size_reduces(&self, row: &[Integer]) -> bool {
        self.is_small(&self.coefficients(|j| dot(row, &self.basis[j])))
    }

    /// With η = 51/100, and δ this fraction.
    pub fn is_reduced(&self, (above, below): (u64, u64)) -> bool {
        let is_in_order = |k: usize| {
            let square = self.lambda[k][k - 1].clone().square();
            (square + &self.d[k + 1] * &self.d[k - 1]) * below >= self.d[k].clone().square() * above
        };
        self.lambda.iter().all(|row| self.is_small(row)) && (1..self.lambda.len()).all(is_in_order)
    }
}

pub const DEFAULT_DELTA: (u64, u64) = (99, 100);

pub fn assert_unimodular(u: &Matrix) {
    assert_eq!(hnf::determinant(u.view(), &Options::default()).unwrap().abs(), 1);
}

pub fn assert_same_lattice(a: &Matrix, b: &Matrix) {
    let form = |a: &Matrix| hnf::hermite_form(a.view(), &Options::default()).unwrap();
    assert!(form(a) == form(b), "the lattices differ");
}

/// Checks that `b` is a reduced basis and then zero rows, and gives its rank.
pub fn assert_reduced(b: &Matrix, delta: (u64, u64)) -> usize {
    let rows = rows_of(b);
    let rank = rows.iter().rposition(|row| row.iter().any(|x| *x != 0)).map_or(0, |last| last + 1);
    assert!(Orthogonalised::new(&rows[..rank]).is_reduced(delta), "the basis is not reduced");
    rank
}

/// Checks the default conditions on well conditioned rows, by modified Gram–Schmidt.
pub fn assert_reduced_in_doubles(b: &Matrix) {
    let dot = |x: &[f64], y: &[f64]| x.iter().zip(y).map(|(x, y)| x * y).sum::<f64>();
    let mut earlier: Vec<(Vec<f64>, f64)> = Vec::new();
    for row in rows_of(b) {
        let (mut row, mut mu): (Vec<_>, f64) = (row.iter().map(Integer::to_f64).collect(), 0.0);
        for (star, square) in &earlier {
            mu = dot(&row, star) / square;
            assert!(mu.abs() <= 0.51, "a row is not size-reduced");
            row.iter_mut().zip(star).for_each(|(x, y)| *x -= mu * y);
        }
        let (square, before) = (dot(&row, &row), earlier.last().map_or(0.0, |last| last.1));
        assert!(square >= (0.99 - mu * mu) * before, "two rows are out of order");
        earlier.push((row, square));
    }
}

#[test]
fn the_check_tells_the_two_sides_of_each_edge() {
    let is_reduced = |rows: &[[i64; 3]]| {
        Orthogonalised::new(&rows_of(&Matrix::from_rows(rows).unwrap())).is_reduced(DEFAULT_DELTA)
    };
    assert!(is_reduced(&[[10_000, 0, 0], [-5100, 10_000, 0]]));
    assert!(!is_reduced(&[[10_000, 0, 0], [-5101, 10_000, 0]]));
    assert!(is_reduced(&[[10, 0, 0], [1, 7, 7]]));
    assert!(!is_reduced(&[[10, 0, 0], [0, 7, 7]]));
}
