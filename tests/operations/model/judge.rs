//! The right answer to every operation, from the definitions and one source of Hermite forms.

use super::oracle;
use super::table::{Table, pivot, same};
use hnf::{Convention, Integer, Inverses, Options, Side, SmithDecomposition, Triangle};

#[derive(Clone, Copy, Debug)]
pub enum Judge {
    /// The oracle computes each form.
    Oracle,
    /// For sizes that the oracle is too slow for: the library proposes a form with its transforms,
    /// and they are checked against the definition.
    Certified,
}

impl Judge {
    pub fn hermite(self, a: &Table) -> Table {
        match self {
            Self::Oracle => oracle::hermite(a),
            Self::Certified => self.transform(a).0,
        }
    }

    /// H and U, where [H | U] is the Hermite form of [A | I].
    pub fn transform(self, a: &Table) -> (Table, Table) {
        let (m, n) = (a.height(), a.width);
        if let Self::Oracle = self {
            let both = oracle::hermite(&a.beside(&Table::identity(m)));
            return (both.block(0..m, 0..n), both.block(0..m, n..n + m));
        }
        let (h, u) = hnf::hermite_form_with_transform(a.to_matrix().view(), &seeded()).unwrap();
        let (h, u) = (Table::from(h), Table::from(u));
        same("U·A", u.times(a), &h);
        assert!(oracle::is_unimodular(&u), "U is not unimodular");
        assert!(oracle::is_hermite(&h.beside(&u)), "[H | U] is not in Hermite form");
        (h, u)
    }

    pub fn invariant_factors(self, a: &Table) -> Vec<Integer> {
        if let Self::Oracle = self {
            return oracle::invariant_factors(a);
        }
        let input = a.to_matrix();
        let smith = hnf::smith_form_with_transforms(input.view(), Inverses::Without, &seeded());
        let s = certify_smith(a, smith.unwrap());
        let factors = oracle::divisibility_chain(s.main_diagonal());
        same("S", s, &Table::diagonal(a.height(), a.width, &factors));
        factors
    }

    pub fn determinant(self, a: &Table) -> Integer {
        let magnitude: Integer = self.hermite(a).main_diagonal().iter().product();
        oracle::determinant_sign(a, &magnitude).expect("det H is not ±det A") * magnitude
    }

    pub fn left_kernel(self, a: &Table) -> Table {
        let (h, u) = self.transform(a);
        u.block(h.without_zero_rows().height()..a.height(), 0..a.height())
    }

    pub fn saturation(self, a: &Table) -> Table {
        self.left_kernel(&self.left_kernel(&a.transposed()).transposed())
    }

    /// The X with X·A = B whose rows are reduced by the left kernel.
    pub fn solve_left(self, a: &Table, b: &Table) -> Option<Table> {
        let (h, u) = self.transform(a);
        let (m, n, basis) = (a.height(), a.width, h.beside(&u));
        // Each row [v | x] keeps v = x·A − b.
        let mut work = b.map(|x| -x.clone()).beside(&Table::zeros(b.height(), m));
        work.rows.iter_mut().for_each(|row| oracle::reduce(row, &basis.rows));
        let solved = work.rows.iter().all(|row| pivot(&row[..n]).is_none());
        solved.then(|| work.block(0..b.height(), n..n + m))
    }

    /// The Hermite basis of the rows of A and of diag(`moduli`).
    pub fn hermite_modulo(self, a: &Table, moduli: &[Integer]) -> Table {
        self.hermite(&Table::diagonal(a.width, a.width, moduli).above(a)).without_zero_rows()
    }

    pub fn minimal_denominator(self, m: &Table, moduli: &[Integer]) -> Table {
        let (n, k) = (m.height(), m.width);
        if let Self::Certified = self {
            return self.left_kernel(&m.above(&Table::diagonal(k, k, moduli))).block(0..n, 0..n);
        }
        let generators = Table::diagonal(k, k + n, moduli).above(&m.beside(&Table::identity(n)));
        oracle::hermite(&generators).block(k..k + n, k..k + n)
    }
}

fn seeded() -> Options {
    let mut options = Options::default();
    options.seed = Some(0);
    options
}

/// The Howell form modulo `n`, from the Hermite basis of a lattice that contains n·I.
pub fn howell(basis: &Table, n: &Integer) -> Table {
    basis.map(|x| x.clone() % n).without_zero_rows()
}

/// Checks that S = U·A·V with U and V unimodular, and the inverses if given. Returns S.
pub fn certify_smith(a: &Table, smith: SmithDecomposition) -> Table {
    let [s, u, v] = [smith.s, smith.u, smith.v].map(Table::from);
    same("U·A·V", u.times(a).times(&v), &s);
    for (name, x, inverse) in [("U", u, smith.u_inverse), ("V", v, smith.v_inverse)] {
        assert!(oracle::is_unimodular(&x), "{name} is not unimodular");
        if let Some(inverse) = inverse {
            let what = format!("{name} times its inverse");
            same(&what, x.times(&inverse.into()), &Table::identity(x.width));
        }
    }
    s
}

/// Moves a matrix between a convention and the row-style, upper picture; it is its own inverse.
pub fn orient(a: &Table, convention: Convention) -> Table {
    match (convention.side, convention.triangle) {
        (Side::Rows, Triangle::Upper) => a.clone(),
        (Side::Rows, Triangle::Lower) => a.flipped(),
        (Side::Columns, Triangle::Upper) => a.transposed().flipped(),
        (Side::Columns, Triangle::Lower) => a.transposed(),
    }
}

/// A row-style Hermite form as `convention` presents it.
pub fn present(h: &Table, convention: Convention) -> Table {
    orient(&if convention.keep_zeros { h.clone() } else { h.without_zero_rows() }, convention)
}
