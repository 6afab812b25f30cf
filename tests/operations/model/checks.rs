//! Each operation of the library beside the judge's answer.

use super::families::modulus;
use super::judge::{certify_smith, howell, orient, present};
use super::oracle;
use super::random::Random;
use super::table::{Table, pivot, same};
use super::trial::Trial;
use hnf::{Algorithm, Error, Integer, Inverses, Matrix, Side, Triangle};

pub type Check = fn(&Trial, &mut Random);

pub fn hermite(trial: &Trial, random: &mut Random) {
    let h = trial.judge.hermite(&orient(&trial.a, trial.convention));
    hermite_is(trial, &h, random);
}

/// The form, its pivots, the rank and the predicates, given the form in the row-style picture.
pub fn hermite_is(trial: &Trial, oriented: &Table, random: &mut Random) {
    let c = trial.convention;
    let h = present(oriented, c);
    // A pivot is the first nonzero entry of a generator in the upper row style and in its
    // transpose, and the last one in the other two.
    let generators = if c.side == Side::Rows { h.clone() } else { h.transposed() };
    let first = (c.side == Side::Rows) == (c.triangle == Triangle::Upper);
    let (pivots, diagonal): (Vec<_>, Vec<_>) = (generators.rows.iter())
        .filter_map(|row| {
            let j = if first { pivot(row) } else { row.iter().rposition(|x| *x != 0) }?;
            Some((j, row[j].clone()))
        })
        .unzip();

    let spoiled = spoil(&orient(&h, c), random);
    let zeros_fit = c.keep_zeros || spoiled.without_zero_rows() == spoiled;
    let still_a_form = oracle::is_hermite(&spoiled) && zeros_fit;
    let (right, wrong) = (h.to_matrix(), orient(&spoiled, c).to_matrix());
    assert!(hnf::is_hermite_form(right.view(), c), "the form is not recognised: {c:?}");
    assert_eq!(hnf::is_hermite_form(wrong.view(), c), still_a_form, "{c:?} on {wrong:?}");

    trial.run(|a, o| {
        same("H", hnf::hermite_form(a, o).unwrap(), &h);
        // The others each repeat the work, so they take turns.
        match random.between(0, 4) {
            0 => assert_eq!(hnf::hermite_diagonal(a, o).unwrap(), diagonal, "the diagonal"),
            1 => assert_eq!(hnf::pivots(a, o).unwrap(), pivots, "the pivots"),
            2 => assert_eq!(hnf::rank(a, o).unwrap(), pivots.len(), "the rank"),
            3 => assert!(hnf::is_hermite_form_of(right.view(), a, o).unwrap(), "H is refused"),
            _ => assert!(!hnf::is_hermite_form_of(wrong.view(), a, o).unwrap(), "took {wrong:?}"),
        }
    });
}

/// A different matrix close to `h`, which is often still in Hermite form.
fn spoil(h: &Table, random: &mut Random) -> Table {
    let mut spoiled = h.clone();
    if h.height() * h.width > 0 {
        let (i, j) = (random.between(0, h.height() - 1), random.between(0, h.width - 1));
        let lead = pivot(&h.rows[i]).unwrap_or(j);
        match random.between(0, 6) {
            0 => spoiled.rows[i][j] += random.sign(),
            1 => spoiled.rows[i][h.width - 1] += random.sign(),
            2 => spoiled.rows[i][lead] *= random.pick(&[2, -1]),
            3 => spoiled.rows[random.between(0, i)][lead] = h.rows[i][lead].clone(),
            4 => spoiled.rows[i].fill(Integer::new()),
            5 => spoiled.rows.swap(i, 0),
            _ => {}
        }
    }
    if spoiled == *h { h.above(&Table::zeros(1, h.width)) } else { spoiled }
}

pub fn transform(trial: &Trial, _: &mut Random) {
    let c = trial.convention;
    let (h, u) = trial.judge.transform(&orient(&trial.a, c));
    let (h, u) = (present(&h, c), orient(&u, c));
    trial.run(|a, o| {
        let got = hnf::hermite_form_with_transform(a, o).unwrap();
        same("H", got.0, &h);
        same("U", got.1, &u);
    });
}

pub fn smith(trial: &Trial, _: &mut Random) {
    smith_is(trial, &trial.judge.invariant_factors(&trial.a));
}

/// The Smith form and the invariant factors, given the latter, smallest first.
pub fn smith_is(trial: &Trial, factors: &[Integer]) {
    let (s, mut factors) = (smith_form(trial, factors), factors.to_vec());
    if trial.convention.largest_first {
        factors.reverse();
    }
    trial.run(|a, o| {
        assert_eq!(hnf::invariant_factors(a, o).unwrap(), factors, "the invariant factors");
        same("S", hnf::smith_form(a, o).unwrap(), &s);
    });
}

fn smith_form(trial: &Trial, factors: &[Integer]) -> Table {
    let s = Table::diagonal(trial.a.height(), trial.a.width, factors);
    if trial.convention.largest_first { s.flipped() } else { s }
}

pub fn smith_transforms(trial: &Trial, random: &mut Random) {
    let s = smith_form(trial, &trial.judge.invariant_factors(&trial.a));
    let mut first = None;
    trial.run(|a, o| {
        let inverses = random.pick(&[Inverses::Without, Inverses::With]);
        let smith = hnf::smith_form_with_transforms(a, inverses, o).unwrap();
        assert_eq!(smith.u_inverse.is_some(), inverses == Inverses::With);
        assert_eq!(smith.v_inverse.is_some(), inverses == Inverses::With);
        if o.algorithm == Algorithm::Automatic {
            let [u, v] = first.get_or_insert([&smith.u, &smith.v].map(|x| Table::from(x.clone())));
            same("U, with another seed and other threads,", smith.u.clone(), u);
            same("V, with another seed and other threads,", smith.v.clone(), v);
        }
        same("S", certify_smith(&trial.a, smith), &s);
    });
}

/// The determinant and the Smith massager, which are for square matrices alone.
pub fn square(trial: &Trial, _: &mut Random) {
    if trial.a.height() != trial.a.width {
        return trial.run(|a, o| {
            assert!(matches!(hnf::determinant(a, o), Err(Error::Shape(_))));
            assert!(matches!(hnf::smith_massager(a, o), Err(Error::Shape(_))));
        });
    }
    let determinant = &trial.judge.determinant(&trial.a);
    trial.run(|a, o| {
        assert_eq!(hnf::determinant(a, o).unwrap(), *determinant, "the determinant");
        match hnf::smith_massager(a, o) {
            Err(Error::Singular) => assert_eq!(*determinant, 0, "refused as singular"),
            other => {
                let (m, s) = other.unwrap();
                assert_eq!(s.iter().product::<Integer>(), *determinant.as_abs(), "det S");
                certify_massager(&trial.a, &m.into(), &s);
            }
        }
    });
}

/// With det S = |det A|, this proves that v ↦ v·M is an isomorphism from Zⁿ/A onto Zⁿ/S.
pub fn certify_massager(a: &Table, m: &Table, s: &[Integer]) {
    let n = a.width;
    assert_eq!((m.height(), m.width, s.len()), (n, n, n), "the shape of the massager");
    assert_eq!(oracle::divisibility_chain(s.to_vec()), s, "S is no divisibility chain");
    for (row, product) in m.rows.iter().zip(&a.times(m).rows) {
        assert!(row.iter().zip(s).all(|(x, s)| *x >= 0 && x < s), "M is not reduced");
        assert!(product.iter().zip(s).all(|(x, s)| x.is_divisible(s)), "A·M is not 0 cmod S");
    }
    // The map is onto if it is so modulo the product of the primes that divide each sⱼ.
    let ones = s.iter().filter(|&s| *s == 1).count();
    let supports: Vec<_> = s[ones..].iter().map(with_fewer_powers).collect();
    let k = supports.len();
    let images = Table::from_fn(n, k, |i, j| m.rows[i][ones + j].clone() % &supports[j]);
    let span = oracle::hermite(&Table::diagonal(k, k, &supports).above(&images));
    same("the span of M modulo S", span.without_zero_rows(), &Table::identity(k));
}

/// A divisor of `n` with the same prime divisors, which keeps the oracle quick.
fn with_fewer_powers(n: &Integer) -> Integer {
    [2, 3, 5, 7].into_iter().fold(n.clone(), |n, p| {
        let (rest, count) = n.remove_factor(&Integer::from(p));
        if count == 0 { rest } else { rest * p }
    })
}

pub fn kernels(trial: &Trial, _: &mut Random) {
    let left = trial.judge.left_kernel(&trial.a);
    let right = trial.judge.left_kernel(&trial.a.transposed()).transposed();
    trial.run(|a, o| {
        same("the left kernel", hnf::left_kernel(a, o).unwrap(), &left);
        same("the right kernel", hnf::right_kernel(a, o).unwrap(), &right);
    });
}

pub fn saturation(trial: &Trial, _: &mut Random) {
    let basis = trial.judge.saturation(&trial.a);
    trial.run(|a, o| same("the saturation", hnf::saturation(a, o).unwrap(), &basis));
}

/// Right-hand sides in the lattice, next to it, and in its rational span.
pub fn solve(trial: &Trial, random: &mut Random) {
    let (count, bits) = (random.pick(&[1, 1, 2, 3, 0, 9]), random.pick(&[2, 8, 70]));
    let x = Table::from_fn(count, trial.a.height(), |_, _| random.signed(bits));
    let mut b = x.times(&trial.a);
    if let Some(row) = b.rows.last_mut().filter(|row| !row.is_empty()) {
        let content = row.iter().fold(Integer::new(), |g, x| g.gcd(x)).max(1.into());
        match random.between(0, 3) {
            0 => row[random.between(0, b.width - 1)] += 1,
            1 => row.iter_mut().for_each(|x| *x /= &content),
            _ => {}
        }
    }
    let want = trial.judge.solve_left(&trial.a, &b);
    let b = b.to_matrix();
    let compare = |got: hnf::Result<Matrix>, want: Option<Table>| match want {
        Some(x) => same("X", got.unwrap(), &x),
        None => assert!(matches!(got, Err(Error::NoSolution)), "solved for {b:?}"),
    };
    trial.run(|a, o| {
        compare(hnf::solve_left(a, b.view(), o), want.clone());
        let right = hnf::solve_right(a.transposed(), b.view().transposed(), o);
        compare(right, want.as_ref().map(Table::transposed));
    });
}

/// The Hermite and Howell forms modulo a number.
pub fn modular_forms(trial: &Trial, random: &mut Random) {
    let (c, judge) = (trial.convention, trial.judge);
    let mut n = modulus(random);
    if random.one_in(3) {
        // What callers pass: a multiple of the determinant of the lattice.
        let h = judge.hermite(&orient(&trial.a, c));
        n = h.rows.iter().filter_map(|row| Some(&row[pivot(row)?])).product();
        n *= random.pick(&[1, 1, 6]);
    }
    let form = |a: &Table| judge.hermite_modulo(a, &vec![n.clone(); a.width]);
    let (h, howell) = (orient(&form(&orient(&trial.a, c)), c), howell(&form(&trial.a), &n));
    trial.run(|a, o| {
        same(&format!("H modulo {n}"), hnf::hermite_form_modulo(a, &n, o).unwrap(), &h);
        same(&format!("the Howell form modulo {n}"), hnf::howell_form(a, &n, o).unwrap(), &howell);
    });
}

/// The kernels modulo a number, and the minimal denominator.
pub fn modular_kernels(trial: &Trial, random: &mut Random) {
    let (n, k) = (modulus(random), trial.a.width);
    let kernel = howell(&trial.judge.minimal_denominator(&trial.a, &vec![n.clone(); k]), &n);
    let choices = [modulus(random), modulus(random), modulus(random), Integer::from(1)];
    let moduli: Vec<_> = (0..k).map(|_| random.pick(&choices)).collect();
    let denominator = trial.judge.minimal_denominator(&trial.a, &moduli);
    trial.run(|a, o| {
        let what = format!("the kernel modulo {n}");
        if random.one_in(2) {
            same(&what, hnf::left_kernel_modulo(a, &n, o).unwrap(), &kernel);
        } else {
            let right = hnf::right_kernel_modulo(a.transposed(), &n, o).unwrap();
            same(&what, right, &kernel.transposed());
        }
        let what = format!("the denominator for {moduli:?}");
        same(&what, hnf::minimal_denominator(a, &moduli, o).unwrap(), &denominator);
    });
}
