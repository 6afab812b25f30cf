//! A matrix times a few vectors in 16-bit integers, which go four times as many to an instruction
//! as doubles do.
//!
//! A number that does not fit is cut into two limbs, so this pays when only one side needs that.
//! The matrix is held in panels of two registers of rows: a plane for each limb, and in it one pair
//! of columns after another. Sums move from 32 bits to doubles before they can overflow.

mod pass;
pub(super) mod registers;
#[cfg(target_arch = "x86_64")]
mod x86;

use super::aligned::Aligned;
use super::lanes::ROUNDER;
use super::narrow::low_word;
#[cfg(target_arch = "aarch64")]
use super::neon::Registers;
use super::{Block, BlockMut, DoubleModulus, vectorized};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{Buffer, Zeroable};
use pass::Pass;
use registers::Pairs;
#[cfg(target_arch = "x86_64")]
use x86::Registers;

/// The weight of the upper limb.
const BASE: f64 = 4096.0;
/// The largest size that is held in one limb.
const ONE_LIMB: f64 = 32767.0;
/// The largest size that is held in two limbs.
const TWO_LIMBS: f64 = ONE_LIMB * BASE;
/// Entries up to this size leave room for 32 pairs of products with limbs between conversions.
const SHORT_ENTRIES: f64 = 16384.0;
/// The numbers of columns for which pairs are used. With fewer, cutting the vectors costs more than it
/// saves. With more, a sum of products of limbs could pass 2⁵².
const COLUMNS: std::ops::Range<usize> = 48..1 << 22;

/// How the numbers on one side of the product are cut.
#[derive(Clone, Copy)]
struct Cut {
    limbs: usize,
    /// No limb is larger than this, which is from 1 to [`ONE_LIMB`].
    largest: usize,
}

impl Cut {
    fn new(largest: f64) -> Self {
        assert!(largest <= TWO_LIMBS);
        if largest <= ONE_LIMB {
            Self { limbs: 1, largest: largest.max(1.0) as usize }
        } else {
            Self { limbs: 2, largest: (largest / BASE).ceil().max(BASE / 2.0) as usize }
        }
    }

    /// Writes one limb of each number.
    #[inline(always)]
    fn write<T>(self, limb: usize, from: &[f64], to: &mut [T], narrow: impl Fn(i32) -> T) {
        let upper = |x: f64| (x * (1.0 / BASE) + ROUNDER) - ROUNDER;
        let pairs = to.iter_mut().zip(from);
        match (self.limbs, limb) {
            (1, _) => pairs.for_each(|(to, &x)| *to = narrow(low_word(x))),
            (_, 0) => pairs.for_each(|(to, &x)| *to = narrow(low_word(x - BASE * upper(x)))),
            _ => pairs.for_each(|(to, &x)| *to = narrow(low_word(upper(x)))),
        }
    }
}

pub struct Paired {
    /// The instruction set that the panels are laid out for.
    registers: Registers,
    pairs: usize,
    cut: Cut,
    cells: Cells,
}

enum Cells {
    I8(Aligned<[i8; 2]>),
    I16(Aligned<[i16; 2]>),
}

/// Vectors cut into limbs, each limb a row of pairs.
pub struct Limbs {
    cut: Cut,
    cells: Buffer<[i16; 2]>,
}

trait Cell: Zeroable + Send + Sync {
    fn truncate(x: i32) -> Self;
    unsafe fn load<P: Pairs>(from: *const [Self; 2]) -> P;
}

macro_rules! cell {
    ($type:ty, $load:ident) => {
        impl Cell for $type {
            #[inline(always)]
            fn truncate(x: i32) -> Self {
                x as Self
            }
            #[inline(always)]
            unsafe fn load<P: Pairs>(from: *const [Self; 2]) -> P {
                // SAFETY: the caller's.
                unsafe { P::$load(from) }
            }
        }
    };
}
cell!(i8, load_i8);
cell!(i16, load_i16);

fn pack<T: Cell>(
    m: Block<'_>,
    cut: Cut,
    height: usize,
    cx: &Context<'_>,
) -> Result<Aligned<[T; 2]>> {
    let pairs = m.cols.div_ceil(2);
    let mut cells = Aligned::zeros(m.rows.next_multiple_of(height) * pairs * cut.limbs, cx)?;
    let planes = cells.chunks_mut(height * pairs.max(1)).enumerate();
    cx.try_for_each(m.rows * m.cols * cut.limbs / 2, planes, |(index, plane), cx| {
        let (top, limb) = (index / cut.limbs * height, index % cut.limbs);
        let mut row = cx.zeroed::<[T; 2]>(pairs)?;
        for r in 0..height.min(m.rows - top) {
            vectorized(
                #[inline(always)]
                || cut.write(limb, m.row(top + r), row.as_flattened_mut(), T::truncate),
            );
            plane.chunks_exact_mut(height).zip(&row).for_each(|(column, &pair)| column[r] = pair);
        }
        Ok(())
    })?;
    Ok(cells)
}

impl Paired {
    /// Packs a matrix of integers from −`reach` − 1/2 to `reach` − 1/2, if that suits it and vectors
    /// of `vector_bits` bits, and the processor has the instructions.
    pub fn new(
        m: Block<'_>,
        reach: f64,
        vector_bits: usize,
        cx: &Context<'_>,
    ) -> Result<Option<Self>> {
        let limit = if vector_bits < 16 { TWO_LIMBS } else { SHORT_ENTRIES };
        let suits = reach < limit && COLUMNS.contains(&m.cols);
        let Some(registers) = Registers::current().filter(|_| suits) else { return Ok(None) };
        let (height, cut) = (2 * registers.count(), Cut::new(reach.ceil()));
        let cells = if reach < 128.0 {
            Cells::I8(pack(m, cut, height, cx)?)
        } else {
            Cells::I16(pack(m, cut, height, cx)?)
        };
        Ok(Some(Self { registers, pairs: m.cols.div_ceil(2), cut, cells }))
    }

    /// Cuts vectors of integers of at most [`TWO_LIMBS`] in size.
    pub fn limbs(&self, x: Block<'_>, cx: &Context<'_>) -> Result<Limbs> {
        vectorized(
            #[inline(always)]
            || {
                let mut largest = 0;
                for i in 0..x.rows {
                    largest = x.row(i).iter().fold(largest, |most, x| x.abs().to_bits().max(most));
                }
                let cut = Cut::new(f64::from_bits(largest));
                let mut cells = cx.zeroed::<[i16; 2]>(x.rows * cut.limbs * self.pairs)?;
                for (index, row) in cells.chunks_mut(self.pairs.max(1)).enumerate() {
                    let (from, to) = (x.row(index / cut.limbs), row.as_flattened_mut());
                    cut.write(index % cut.limbs, from, to, i16::truncate);
                }
                Ok(Limbs { cut, cells })
            },
        )
    }

    /// Sets `y` from the rows from `first` on, which is a multiple of 32.
    ///
    /// A modulus must be at least 128, so that it can reduce any sum. Without one, the matrix must
    /// have one limb: then each term is exact, and so is a result of at most 2⁵³.
    pub fn pass(&self, first: usize, y: BlockMut<'_>, x: &Limbs, modulus: Option<DoubleModulus>) {
        assert!(modulus.map_or(self.cut.limbs == 1, |modulus| modulus.get() >= 128));
        let (start, m) = (first * self.pairs * self.cut.limbs, self);
        match &self.cells {
            Cells::I8(cells) => {
                self.registers.run(Pass { m, cells: &cells[start..], y, x, modulus })
            }
            Cells::I16(cells) => {
                self.registers.run(Pass { m, cells: &cells[start..], y, x, modulus })
            }
        }
    }
}
