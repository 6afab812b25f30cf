//! Vector kernels on doubles that hold integers exactly, for the instruction set found at run time.
//!
//! Each kernel is written once over [`lanes::Lanes`]; a file for each instruction set supplies the
//! few operations and the tile shape.

mod aligned;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod block;
mod complex_tiles;
mod dot;
mod fourier;
mod householder;
mod lanes;
mod modulus;
mod multiplier;
mod narrow;
#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod paired;
mod portable;
mod product;
#[cfg(test)]
pub mod tests;

pub use aligned::Aligned;
pub use block::{Block, BlockMut};
pub use complex_tiles::{Quad, complex_tile};
pub use dot::dot;
pub use fourier::{FOURIER_LIMBS, fourier_crossover, fourier_product};
pub use householder::{SLAB, fold_rows};
pub use modulus::{DoubleModulus, EXACT, binary_exponent, round, truncate};
pub use multiplier::{GRAM_BITS, Multiplier, short_gram};
pub use product::{Update, product};

use lanes::Kernel;
use std::sync::OnceLock;

/// An instruction set. A value is proof that the processor has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "aarch64")]
    Neon,
}

impl Level {
    /// The levels that the processor has, lowest first, with their names in `HNF_SIMD`.
    fn supported() -> impl Iterator<Item = (&'static str, Self)> {
        #[cfg(target_arch = "x86_64")]
        let above = [
            avx2::present().then_some(("avx2", Self::Avx2)),
            avx512::present().then_some(("avx512", Self::Avx512)),
        ];
        #[cfg(target_arch = "aarch64")]
        let above = [Some(("neon", Self::Neon))];
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        let above = [None];
        std::iter::once(("portable", Self::Portable)).chain(above.into_iter().flatten())
    }

    /// The level of that name if the processor has it, and else the best that it has.
    fn choose(name: Option<&str>) -> Self {
        let named = Self::supported().find(|(known, _)| Some(*known) == name);
        named.or_else(|| Self::supported().last()).map_or(Self::Portable, |(_, level)| level)
    }

    #[inline]
    fn current() -> Self {
        #[cfg(test)]
        if let Some(level) = tests::FORCED.get() {
            return level;
        }
        static LEVEL: OnceLock<Level> = OnceLock::new();
        *LEVEL.get_or_init(|| Self::choose(std::env::var("HNF_SIMD").ok().as_deref()))
    }

    #[inline]
    fn run<K: Kernel>(self, kernel: K) -> K::Output {
        // SAFETY: a level is only made by `supported`.
        unsafe {
            match self {
                Self::Portable => portable::run(kernel),
                #[cfg(target_arch = "x86_64")]
                Self::Avx2 => avx2::run(kernel),
                #[cfg(target_arch = "x86_64")]
                Self::Avx512 => avx512::run(kernel),
                #[cfg(target_arch = "aarch64")]
                Self::Neon => neon::run(kernel),
            }
        }
    }
}

/// Runs plain loops compiled for the best instruction set. Mark the closure, and what it calls,
/// `#[inline(always)]`: code that is not inlined stays at the baseline.
#[inline]
pub fn vectorized<R>(body: impl FnOnce() -> R) -> R {
    struct Plain<F>(F);
    impl<R, F: FnOnce() -> R> Kernel for Plain<F> {
        type Output = R;
        #[inline(always)]
        unsafe fn run<L: lanes::Lanes, const ROWS: usize>(self) -> R {
            self.0()
        }
    }
    Level::current().run(Plain(body))
}
