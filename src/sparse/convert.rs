//! From the caller's matrix to rows, and from rows to dense problems and to results.

use super::ring::Ring;
use super::rows::{Entry, Row, Rows, scramble};
use crate::integer::Int;
use crate::matrix::grid::Grid;
use crate::matrix::sparse::Sparse;
use crate::matrix::support;
use crate::matrix::view::{MatrixView, Storage};
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::memory::Buffer;
use rug::Integer;

/// Indices take 32 bits, of which one is a flag, and the elimination adds some of its own.
const MOST_ENTRIES: usize = 1 << 29;
/// About the nanoseconds that moving one entry in or out takes.
const MOVE_WORK: usize = 30;

/// Whether at most one entry in `share` is nonzero. Of a dense matrix it looks at a sample.
pub fn is_mostly_zeros(a: MatrixView, share: usize) -> bool {
    const SAMPLES: usize = 128;
    if a.is_sparse() {
        return a.nonzeros().count().saturating_mul(share) <= a.rows().saturating_mul(a.cols());
    }
    let place = |bits: u64, size: usize| ((u128::from(bits) * size as u128) >> 64) as usize;
    let entry = |bits: u64| a.entry(place(bits, a.rows()), place(bits << 32, a.cols()));
    let mut nonzero = (0..SAMPLES as u64).map(|k| entry(scramble(k))).filter(|x| x.cmp0().is_ne());
    nonzero.nth(SAMPLES / share).is_none()
}

/// A matrix without its zero rows and columns.
pub struct Compact {
    /// Their ids are their places.
    pub rows: Rows,
    /// Where the rows, and the columns, are in the whole matrix. Both increase.
    pub row_places: Buffer<usize>,
    pub col_places: Buffer<usize>,
}

impl Compact {
    /// Moves the rows into a dense matrix.
    pub fn take_dense(&mut self, cx: &Context) -> Result<Grid<Integer>> {
        dense(std::mem::take(&mut self.rows), &cx.collect(0..self.col_places.len() as u32)?, cx)
    }
}

/// The nonzero entries of a matrix, in any order, each with its row and its column.
pub struct Triplets {
    entries: Buffer<([usize; 2], Int)>,
    pub shape: [usize; 2],
}

impl Triplets {
    pub fn new(a: MatrixView, cx: &Context) -> Result<Self> {
        Self { entries: Buffer::default(), shape: [0, a.cols()] }.above(a, cx)
    }

    /// These rows on top of those of `a`.
    pub fn above(mut self, a: MatrixView, cx: &Context) -> Result<Self> {
        let too_large = || Error::TooLarge { rows: a.rows(), cols: a.cols() };
        let top = self.shape[0];
        self.shape[0] = top.checked_add(a.rows()).ok_or_else(too_large)?;
        let mut add = |(i, j, x): (usize, usize, &Integer)| {
            self.entries.push(([top + i, j], Int::new(x, cx)?), cx)?;
            cx.spend(MOVE_WORK)
        };
        match a.0 {
            Storage::Sparse(a) => a.nonzeros().try_for_each(add)?,
            Storage::Dense(a) => {
                for i in 0..a.rows() {
                    support::nonzeros(a, i, 0).try_for_each(|(j, x)| add((i, j, x)))?;
                    cx.spend(1 + a.cols())?;
                }
            }
        }
        if self.entries.len() > MOST_ENTRIES { Err(too_large()) } else { Ok(self) }
    }

    /// [A | I].
    pub fn beside_identity(mut self, cx: &Context) -> Result<Self> {
        let [rows, cols] = self.shape;
        let fits = |_: &usize| rows <= MOST_ENTRIES - self.entries.len();
        self.shape[1] =
            cols.checked_add(rows).filter(fits).ok_or(Error::TooLarge { rows, cols })?;
        self.entries.extend((0..rows).map(|i| ([i, cols + i], Int::ONE)), cx)?;
        Ok(self)
    }

    /// The entries in this ring. If there are `moduli`, one for each column or one for all, they
    /// must divide N, and each column is multiplied by N over its own, so that it counts modulo
    /// that.
    pub fn over(mut self, ring: &Ring, moduli: &[Integer], cx: &Context) -> Result<Self> {
        let Some(modulus) = ring.modulus() else { return Ok(self) };
        let cofactors = moduli.iter().map(|own| modulus.quotient(&Int::new(own, cx)?, cx));
        let cofactors = cx.try_collect(cofactors)?;
        for ([_, j], value) in &mut self.entries {
            let cofactor = cofactors.get(*j).or(cofactors.first());
            if let Some(cofactor) = cofactor.filter(|cofactor| !cofactor.is_one()) {
                *value = value.times(cofactor, cx)?;
            }
            ring.reduce(value, cx)?;
            cx.spend(MOVE_WORK)?;
        }
        self.entries.retain(|(_, value)| !value.is_zero());
        Ok(self)
    }

    pub fn transposed(mut self) -> Self {
        self.entries.iter_mut().for_each(|(place, _)| place.reverse());
        self.shape.reverse();
        self
    }

    pub fn negated(mut self) -> Self {
        self.entries.iter_mut().for_each(|(_, value)| value.negate());
        self
    }

    pub fn compact(self, cx: &Context) -> Result<Compact> {
        self.oriented(|_, _| false, cx)
    }

    /// The matrix or its transpose, whichever has more nonzero rows than columns.
    pub fn tall(self, cx: &Context) -> Result<Compact> {
        self.oriented(|rows, cols| rows < cols, cx)
    }

    fn oriented(mut self, turns: fn(usize, usize) -> bool, cx: &Context) -> Result<Compact> {
        let (mut row_places, mut col_places) = (self.renumber(0, cx)?, self.renumber(1, cx)?);
        if turns(row_places.len(), col_places.len()) {
            (self, row_places, col_places) = (self.transposed(), col_places, row_places);
        }
        let mut lengths = cx.zeroed::<u32>(row_places.len())?;
        self.entries.iter().for_each(|([i, _], _)| lengths[*i] += 1);
        let entry = |([i, j], value): ([usize; 2], Int)| (i, Entry { col: j as u32, value });
        let rows = Rows::gather(&lengths, self.entries.into_iter().map(entry), cx)?;
        Ok(Compact { rows, row_places, col_places })
    }

    /// Gives the distinct indices of the rows (side 0) or of the columns (side 1) in order, and
    /// replaces each index by its place among them.
    fn renumber(&mut self, side: usize, cx: &Context) -> Result<Buffer<usize>> {
        let (bound, count) = (self.shape[side], self.entries.len());
        if bound / 8 > count {
            let mut sorted = cx.collect(self.indices(side).map(|index| *index))?;
            sorted.sort_unstable();
            let distinct = cx.collect(sorted.chunk_by(usize::eq).map(|run| run[0]))?;
            for index in self.indices(side) {
                *index = distinct.partition_point(|other| other < index);
                cx.spend(MOVE_WORK)?;
            }
            return Ok(distinct);
        }
        let mut table = cx.zeroed::<u32>(bound)?;
        self.indices(side).for_each(|index| table[*index] = 1);
        let distinct = cx.collect((0..bound).filter(|&index| table[index] == 1))?;
        if distinct.len() < bound {
            (0..).zip(&distinct).for_each(|(place, &index)| table[index] = place);
            self.indices(side).for_each(|index| *index = table[*index] as usize);
        }
        cx.poll()?;
        Ok(distinct)
    }

    fn indices(&mut self, side: usize) -> impl Iterator<Item = &mut usize> {
        self.entries.iter_mut().map(move |(place, _)| &mut place[side])
    }
}

/// The indices below `bound` that are not among these increasing ones.
pub fn complement(places: &[usize], bound: usize) -> impl Iterator<Item = usize> {
    let mut places = places.iter().peekable();
    (0..bound).filter(move |index| places.next_if_eq(&index).is_none())
}

/// The rows written out on `cols`, which increase and hold all their entries.
pub fn dense(rows: Rows, cols: &[u32], cx: &Context) -> Result<Grid<Integer>> {
    let mut grid = cx.empty_grid(rows.len(), cols.len())?;
    for row in rows {
        grid.claim_more(row.values().map(Int::gmp_bytes).sum(), cx)?;
        let mut entries = row.entries.iter().peekable();
        let cell = |&j: &u32| {
            let entry = entries.next_if(|entry| entry.col == j);
            entry.map_or_else(Integer::new, |entry| entry.value.to_integer())
        };
        grid.push_row(cols.iter().map(cell));
        cx.spend(MOVE_WORK * cols.len())?;
    }
    Ok(grid)
}

/// A row of a dense matrix whose columns stand for `cols`.
pub fn row_of<'a>(
    id: u32,
    cells: impl IntoIterator<Item = &'a Integer>,
    cols: &[u32],
    cx: &Context,
) -> Result<Row> {
    cx.spend(cols.len())?;
    Row::new(id, cols.iter().zip(cells).map(|(&j, x)| Ok((j, Int::new(x, cx)?))), cx)
}

/// Adds the sizes of these values to a list of GMP integers.
pub fn push_sizes<'a>(
    values: impl IntoIterator<Item = &'a Int>,
    list: &mut Buffer<Integer>,
    cx: &Context,
) -> Result<()> {
    values.into_iter().try_for_each(|value| {
        list.claim_more(value.gmp_bytes(), cx)?;
        list.push(value.to_integer().abs(), cx)?;
        cx.spend(MOVE_WORK)
    })
}

/// Adds a row to a result. `place`, which must increase, gives the column for each of its own.
pub fn write(
    entries: &[Entry],
    place: impl Fn(u32) -> usize,
    result: &mut Sparse,
    cx: &Context,
) -> Result<()> {
    for Entry { col, value } in entries {
        // The result claims the limbs only once they exist, which is too late for a long entry.
        let _limbs = value.word().is_none().then(|| cx.claim(value.gmp_bytes())).transpose()?;
        result.push(place(*col), value.to_integer(), cx)?;
    }
    result.end_row(cx)?;
    cx.spend(MOVE_WORK * (1 + entries.len()))
}

/// Adds a row with one entry to a result.
pub fn write_single(col: usize, value: &Int, result: &mut Sparse, cx: &Context) -> Result<()> {
    write(&[Entry { col: 0, value: value.copy(cx)? }], |_| col, result, cx)
}
