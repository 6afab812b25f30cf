//! Z/q for any q, on GMP integers.

use super::{Entries, Ring, Vector, Window};
use crate::integer::{
    self, CutRows, Reducer, combine, multiplication_time, multiply, multiply_off,
};
use crate::matrix::dense::DenseView;
use crate::matrix::gmp;
use crate::matrix::grid::Grid;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{self, Claim};
use crate::simd::Update;
use rug::ops::NegAssign;
use rug::{Assign, Integer};

/// A row is scaled through a table of the factor's shifts if it is this long, and the modulus has
/// this many bits. The dense cases of `make bench` lie on both sides.
const TABLE_ROW: usize = 150;
const TABLE_BITS: std::ops::Range<usize> = 1500..30_000;

#[derive(Clone, Debug)]
pub struct BigModulus(Reducer);

fn view(window: Window<&[Integer]>) -> DenseView<'_> {
    let rows = window.cells.len() / window.width;
    DenseView::new(window.cells, rows, window.width).expect("whole rows").col_range(window.cols)
}

impl BigModulus {
    /// row −= factor·other, over the integers.
    pub fn subtract_multiple(row: &mut [Integer], factor: &Integer, other: &[Integer]) {
        row.iter_mut().zip(other).for_each(|(x, y)| multiply_off(x, factor, y));
    }

    /// Claims what GMP needs for a product and its remainder on each thread.
    fn claim_scratch(&self, work: usize, cx: &Context<'_>) -> Result<Claim> {
        cx.claim(memory::scratch_bytes(self.bits() as u64) * cx.threads_for(work) as u64)
    }

    fn bits(&self) -> usize {
        gmp::bits(self.0.modulus())
    }
}

impl Ring for BigModulus {
    type Element = Integer;

    fn new(modulus: &Integer) -> Self {
        Self(Reducer::new(modulus.clone()))
    }

    fn modulus(&self) -> Integer {
        self.0.modulus().clone()
    }

    /// An element gathers products of two residues before it is reduced.
    fn limb_bytes(&self) -> u64 {
        memory::limb_bytes(2 * self.bits() as u64)
    }

    fn lift(x: &Integer) -> Integer {
        x.clone()
    }

    fn element(&self, x: &Integer) -> Integer {
        (x % self.0.modulus()).into()
    }

    fn integer(&self, x: &Integer) -> Integer {
        if *x < 0 { (x + self.0.modulus()).into() } else { gmp::copy(x) }
    }

    fn one() -> Integer {
        1.into()
    }

    fn is_zero(x: &Integer) -> bool {
        *x == 0
    }

    fn negate(&self, x: &mut Integer) {
        x.neg_assign();
    }

    fn add(&self, x: &Integer, y: &Integer) -> Integer {
        Integer::from(x + y) % self.0.modulus()
    }

    fn multiply(&self, x: &Integer, y: &Integer) -> Integer {
        multiply(x, y) % self.0.modulus()
    }

    fn bezout(&self, x: &Integer) -> [Integer; 2] {
        let (gcd, factor) = <(Integer, Integer)>::from(x.extended_gcd_ref(self.0.modulus()));
        let factor =
            if factor < 0 { factor + self.0.modulus().clone().div_exact(&gcd) } else { factor };
        [gcd, factor]
    }

    fn divisor_of(&self, x: &Integer) -> Integer {
        x.gcd_ref(self.0.modulus()).into()
    }

    fn cofactor(&self, divisor: &Integer) -> Integer {
        self.0.modulus().div_exact_ref(divisor).into()
    }

    fn gcd(x: &Integer, divisor: &Integer) -> Integer {
        x.gcd_ref(divisor).into()
    }

    fn divides(divisor: &Integer, x: &Integer) -> bool {
        x.is_divisible(divisor)
    }

    fn divide(&self, row: &mut [Integer], divisor: &Integer) {
        for x in row.iter_mut().filter(|x| *divisor != 1 && **x != 0) {
            if *x < 0 {
                *x += self.0.modulus();
            }
            *x /= divisor;
        }
    }

    fn read_small(&self, to: &mut [Integer], from: &[f64]) {
        for (x, &value) in to.iter_mut().zip(from).filter(|(x, value)| **x != 0 || **value != 0.0) {
            x.assign(value as i64);
        }
        self.reduce(to);
    }

    fn read_vector(&self, to: &mut [Integer], from: &Vector) {
        let (to, mut long) = (&mut to[..from.len()], Integer::new());
        match from.entries() {
            Entries::Small(entries) => self.read_small(to, entries),
            _ if from.modulus() <= self.0.modulus() => {
                to.iter_mut().enumerate().for_each(|(i, x)| from.load(i, x));
            }
            _ => to.iter_mut().enumerate().for_each(|(i, x)| {
                from.load(i, &mut long);
                x.assign(&long % self.0.modulus());
            }),
        }
    }

    fn to_vector(&self, row: &[Integer], modulus: &Integer, cx: &Context<'_>) -> Result<Vector> {
        Vector::from_integers(row, modulus, cx)
    }

    fn reduce(&self, row: &mut [Integer]) {
        for x in row.iter_mut().filter(|x| x.cmp_abs(self.0.modulus()).is_ge()) {
            self.0.center(x);
        }
    }

    fn scale(&self, row: &mut [Integer], factor: &Integer, cx: &Context<'_>) -> Result<()> {
        if *factor == 1 {
            return Ok(());
        }
        let bits = row.iter().map(gmp::bits).max().unwrap_or(0);
        let sizes = [bits, self.bits(), 3 * gmp::bits(factor).min(self.bits() / 3)];
        if row.len() >= TABLE_ROW && sizes.iter().all(|size| TABLE_BITS.contains(size)) {
            let cut = CutRows::new(DenseView::new(row, row.len(), 1)?, bits, cx)?;
            row.swap_with_slice(&mut cut.times(std::slice::from_ref(factor), &self.0, cx)?);
            return Ok(());
        }
        let each = 3 * multiplication_time(bits, gmp::bits(factor));
        let _scratch = self.claim_scratch(row.len() * each, cx)?;
        cx.for_each(row.len() * each, row.chunks_mut(20_000 / each + 1), |run| {
            let mut full = Integer::new();
            for x in run.iter_mut().filter(|x| **x != 0) {
                self.0.scale(x, factor, &mut full);
            }
        })
    }

    fn subtract_row(&self, row: &mut [Integer], factor: &Integer, other: &[Integer]) {
        Self::subtract_multiple(row, factor, other);
    }

    fn add_small_product(
        &self,
        c: Window<&mut [Integer]>,
        weights: &Grid<Integer>,
        (small, bits): (Grid<f64>, usize),
        cx: &Context<'_>,
    ) -> Result<()> {
        let table = cx.grid(weights.cols(), weights.rows(), |l, i| &weights[(i, l)])?;
        let sums = combine((small.block().transposed(), bits), &table, |_| (), cx)?;
        let work = sums.cells().len() * (60 + self.bits() / 32);
        cx.for_each(work, c.cells.chunks_mut(c.width).enumerate(), |(i, row)| {
            let row = &mut row[c.cols.clone()];
            row.iter_mut().enumerate().for_each(|(j, x)| *x += &sums[(j, i)]);
            self.reduce(row);
        })
    }

    fn product(
        &self,
        c: Window<&mut [Integer]>,
        update: Update,
        [a, b]: [Window<&[Integer]>; 2],
        cx: &Context<'_>,
    ) -> Result<()> {
        if c.cols.is_empty() || c.cells.is_empty() || b.cells.is_empty() {
            return Ok(());
        }
        let negate = |row: &mut [Integer]| row.iter_mut().for_each(NegAssign::neg_assign);
        for row in c.cells.chunks_mut(c.width).map(|row| &mut row[c.cols.clone()]) {
            cx.poll()?;
            match update {
                Update::Set => row.fill_with(Integer::new),
                Update::Add => {}
                Update::Subtract => negate(row),
            }
        }
        integer::add_product((c.cells, c.width, c.cols.start), view(a), view(b), cx)?;
        let each = 30 + 2 * multiplication_time(self.bits(), self.bits());
        let work = c.cells.len() / c.width * c.cols.len() * each;
        let _scratch = self.claim_scratch(work, cx)?;
        let rows = c.cells.chunks_mut(c.width).map(|row| &mut row[c.cols.clone()]);
        cx.for_each(work, rows.flat_map(|row| row.chunks_mut(100_000 / each + 1)), |run| {
            self.reduce(run);
            if update == Update::Subtract {
                negate(run);
            }
        })
    }
}
