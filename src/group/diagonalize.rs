//! The Smith form of a matrix X modulo any Q, with its column transform and with no factoring.
//!
//! Unit pivots are eliminated; what is left is divided by its content; and when neither is
//! possible some entry splits Q into coprime factors, which go on apart. Each piece ends with a
//! basis v₁, v₂, … modulo its factor of Q and divisors d₁ | d₂ | … of that factor, such that the
//! X·vᵢ/dᵢ are integral and independent modulo every prime of Q/dᵢ.

use crate::matrix::gmp::bits;
use crate::matrix::grid::{Cell, Grid};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use crate::simd::Update;
use crate::zmod::{Goal, Ring, Vector, as_double, coprime_part, eliminate, with_ring};
use rug::Integer;

pub struct Piece {
    pub modulus: Integer,
    /// The columns whose unit vectors are the vᵢ with dᵢ = 1.
    pub units: Buffer<usize>,
    /// The other (dᵢ, vᵢ).
    pub others: Buffer<(Integer, Vector)>,
}

impl Piece {
    /// Adds this piece to `pieces`, split at the primes of the first order Q/dᵢ that is much shorter
    /// than Q. Then few generators have a long modulus, and the many others a short one.
    pub fn balance(self, pieces: &mut Buffer<Self>, cx: &Context<'_>) -> Result<()> {
        let orders = self
            .others
            .iter()
            .map(|(divisor, _)| Integer::from(self.modulus.div_exact_ref(divisor)));
        let short =
            orders.filter(|order| *order != 1).find(|order| 4 * bits(order) < bits(&self.modulus));
        let outside = short
            .filter(|_| as_double(&self.modulus).is_none())
            .map(|order| coprime_part(&self.modulus, &order));
        let Some(outside) = outside.filter(|outside| 2 * bits(outside) > bits(&self.modulus))
        else {
            return pieces.push(self, cx);
        };
        let sides = [self.modulus.div_exact_ref(&outside).into(), outside];
        sides.into_iter().try_for_each(|side| self.narrowed(side, cx)?.balance(pieces, cx))
    }

    /// The piece modulo a coprime factor of Q.
    fn narrowed(&self, modulus: Integer, cx: &Context<'_>) -> Result<Self> {
        let narrowed = |(d, v): &(Integer, Vector)| {
            Ok((d.gcd_ref(&modulus).into(), v.reduced(v.len(), &modulus, cx)?))
        };
        let others = cx.try_collect(self.others.iter().map(narrowed))?;
        Ok(Self { modulus, units: self.units.copy(cx)?, others })
    }
}

pub fn diagonalize<R: Ring>(
    ring: &R,
    x: Grid<R::Element>,
    cx: &Context<'_>,
) -> Result<Buffer<Piece>> {
    let done =
        Piece { modulus: ring.modulus(), units: Buffer::default(), others: Buffer::default() };
    let state =
        State { done, divisor: 1.into(), origins: cx.collect(0..x.cols())?, basis: None, rest: x };
    let (mut pieces, mut waiting) = (Buffer::default(), Buffer::default());
    state.advance::<R>(&mut pieces, &mut waiting, cx)?;
    while let Some(state) = waiting.pop() {
        let modulus = state.done.modulus.clone();
        with_ring!(&modulus, |ring| state.resume(ring, &mut pieces, &mut waiting, cx))?;
    }
    Ok(pieces)
}

/// A piece in the making. Its matrices are grids of ring elements while it is worked on, and
/// [`Flat`] while it waits, since its modulus decides on the type of the ring.
struct State<Matrix> {
    done: Piece,
    divisor: Integer,
    /// For each column that is left: where it began, and its v as a row (none while that is I).
    origins: Buffer<usize>,
    basis: Option<Matrix>,
    /// X·v/divisor on the rows that are left, modulo modulus/divisor and up to a unit.
    rest: Matrix,
}

/// The cells of a grid, with its rows and columns.
type Flat = (Vector, usize, usize);

impl State<Flat> {
    fn resume<R: Ring>(
        self,
        ring: R,
        pieces: &mut Buffer<Piece>,
        waiting: &mut Buffer<Self>,
        cx: &Context<'_>,
    ) -> Result<()> {
        let Self { done, divisor, origins, basis, rest } = self;
        let read = |(cells, rows, cols): Flat| {
            let mut grid = ring.zeros(rows, cols, cx)?;
            ring.read_vector(grid.cells_mut(), &cells);
            Ok(grid)
        };
        let (basis, rest): (_, Result<_>) = (basis.map(read).transpose()?, read(rest));
        State { done, divisor, origins, basis, rest: rest? }.advance::<R>(pieces, waiting, cx)
    }
}

impl<E: Cell + Clone + PartialEq> State<Grid<E>> {
    /// Goes on until the piece is finished, or its modulus splits.
    fn advance<R: Ring<Element = E>>(
        mut self,
        pieces: &mut Buffer<Piece>,
        waiting: &mut Buffer<State<Flat>>,
        cx: &Context<'_>,
    ) -> Result<()> {
        let whole = R::new(&self.done.modulus);
        while self.divisor != self.done.modulus {
            let mut working = Integer::from(self.done.modulus.div_exact_ref(&self.divisor));
            let mut ring = R::new(&working);
            if working != self.done.modulus {
                ring.reduce(self.rest.cells_mut());
            }
            let Some(content) = self.content(&ring, cx)? else { break };
            if content != R::one() {
                ring.divide(self.rest.cells_mut(), &content);
                self.divisor *= ring.integer(&content);
                working.div_exact_mut(&ring.integer(&content));
                ring = R::new(&working);
                ring.reduce(self.rest.cells_mut());
            }
            if self.eliminate(&ring, &whole, cx)? {
                continue;
            }
            let nonzero = self.rest.cells().iter().filter(|x| !R::is_zero(x));
            let side =
                nonzero.map(|x| coprime_part(&working, &ring.integer(x))).find(|side| *side != 1);
            let one = coprime_part(&self.done.modulus, &side.expect("the content is 1"));
            let other = Integer::from(self.done.modulus.div_exact_ref(&one));
            for side in if one < other { [other, one] } else { [one, other] } {
                waiting.push(self.narrowed(&whole, side, cx)?, cx)?;
            }
            return Ok(());
        }
        self.divisor.clone_from(&self.done.modulus);
        self.record(0..self.origins.len(), &whole, cx)?;
        pieces.push(self.done, cx)
    }

    /// The gcd of the modulus and the entries that are left, or `None` if they are all zero.
    fn content<R: Ring<Element = E>>(&self, ring: &R, cx: &Context<'_>) -> Result<Option<E>> {
        let mut content = None;
        for run in self.rest.cells().chunks(64) {
            let is_settled =
                content.as_ref().is_some_and(|c| *c != R::one() && R::divides_all(c, run));
            for x in run.iter().take_while(|_| !is_settled).filter(|x| !R::is_zero(x)) {
                match &content {
                    None => content = Some(ring.divisor_of(x)),
                    Some(divisor) if *divisor == R::one() => return Ok(content),
                    Some(divisor) if !R::divides(divisor, x) => content = Some(R::gcd(x, divisor)),
                    Some(_) => {}
                }
            }
            cx.poll()?;
        }
        Ok(content)
    }

    /// Notes these columns as done, with the present divisor.
    fn record<R: Ring<Element = E>>(
        &mut self,
        columns: impl Iterator<Item = usize>,
        whole: &R,
        cx: &Context<'_>,
    ) -> Result<()> {
        let Piece { modulus, units, others } = &mut self.done;
        for j in columns {
            if self.divisor == 1 {
                units.push(self.origins[j], cx)?;
                continue;
            }
            let vector = match &self.basis {
                Some(basis) => whole.to_vector(basis.row(j), modulus, cx)?,
                None => Vector::unit(self.origins.len(), j, modulus, cx)?,
            };
            others.push((self.divisor.clone(), vector), cx)?;
            cx.poll()?;
        }
        Ok(())
    }

    /// Takes out unit pivots, and tells whether there were any.
    fn eliminate<R: Ring<Element = E>>(
        &mut self,
        ring: &R,
        whole: &R,
        cx: &Context<'_>,
    ) -> Result<bool> {
        let mut done = eliminate(ring, std::mem::take(&mut self.rest), Goal::Echelon, cx)?;
        let (rank, (pivots, free)) = (done.rank, done.cols.split_at(done.rank));
        if rank == 0 {
            self.rest = done.cells;
            return Ok(false);
        }
        self.record(pivots.iter().copied(), whole, cx)?;
        self.rest = done.cells.move_part(rank..done.rows.len(), rank..done.cols.len(), cx)?;
        let mut factors = done.cells.move_part(0..rank, rank..done.cols.len(), cx)?;
        drop(done.cells);
        factors.cells_mut().iter_mut().for_each(|x| ring.negate(x));
        let mut factors = factors.transpose(cx)?;
        let basis = match self.basis.take() {
            None => {
                let mut basis = whole.zeros(free.len(), done.cols.len(), cx)?;
                for (i, &own) in free.iter().enumerate() {
                    let (row, factors) = (basis.row_mut(i), factors.row_mut(i));
                    row[own] = R::one();
                    pivots.iter().zip(factors).for_each(|(&j, x)| row[j] = std::mem::take(x));
                }
                basis
            }
            Some(mut old) => {
                let (mut basis, used) = (old.move_rows(free, cx)?, old.move_rows(pivots, cx)?);
                let all = basis.window_mut(0..free.len(), 0..old.cols());
                whole.product(all, Update::Add, [factors.whole(), used.whole()], cx)?;
                basis
            }
        };
        self.origins = cx.collect(free.iter().map(|&j| self.origins[j]))?;
        self.basis = Some(basis);
        Ok(true)
    }

    /// The state modulo a coprime factor of the modulus.
    fn narrowed<R: Ring<Element = E>>(
        &self,
        whole: &R,
        side: Integer,
        cx: &Context<'_>,
    ) -> Result<State<Flat>> {
        let flat = |grid: &Grid<E>| -> Result<Flat> {
            Ok((whole.to_vector(grid.cells(), &side, cx)?, grid.rows(), grid.cols()))
        };
        Ok(State {
            divisor: self.divisor.gcd_ref(&side).into(),
            origins: self.origins.copy(cx)?,
            basis: self.basis.as_ref().map(flat).transpose()?,
            rest: flat(&self.rest)?,
            done: self.done.narrowed(side, cx)?,
        })
    }
}
