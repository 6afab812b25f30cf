//! The choices that a caller can make.

use super::error::{Error, Result};
use super::route::Step;
use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

/// How an operation runs. Only `convention`, `short_vectors` and `lll_delta` change a result.
///
/// Start from `Options::default()` and assign to the fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// The method; the default picks one for each matrix.
    pub algorithm: Algorithm,
    /// The layout of Hermite and Smith forms and their transforms.
    pub convention: Convention,
    /// The most threads to use; 0 is one for each core. The default, 1, starts none.
    pub threads: usize,
    /// Makes the random choices, and so the running time, repeatable. By default each call draws
    /// its own.
    pub seed: Option<u64>,
    /// The most bytes that a call may allocate. The default is 7/8 of what the process can get.
    pub memory_limit: Option<u64>,
    /// Whether kernels, saturations, solutions and transforms are short rather than canonical.
    pub short_vectors: bool,
    /// The δ of the Lovász condition in a reduced basis. The default is 0.99.
    pub lll_delta: f64,
    pub(crate) progress: Option<Arc<Progress>>,
    pub(crate) explain: Option<Arc<Explain>>,
}

pub(crate) type Explain = dyn Fn(&Step) + Send + Sync;

pub(crate) type Progress = dyn Fn(Phase, f64) -> ControlFlow<()> + Send + Sync;

impl Options {
    pub(crate) const DEFAULT: Self = Self {
        algorithm: Algorithm::Automatic,
        convention: Convention::FLINT,
        threads: 1,
        seed: None,
        memory_limit: None,
        short_vectors: false,
        lll_delta: 0.99,
        progress: None,
        explain: None,
    };

    /// Has `callback` told the phase and the fraction of it that is done: on the calling thread,
    /// when the phase changes and about every 10 ms in between. `Break` cancels the call.
    ///
    /// Phases can recur, and a call that takes microseconds may report nothing.
    pub fn set_progress(
        &mut self,
        callback: impl Fn(Phase, f64) -> ControlFlow<()> + Send + Sync + 'static,
    ) {
        self.progress = Some(Arc::new(callback));
    }

    /// Removes the progress callback.
    pub fn clear_progress(&mut self) {
        self.progress = None;
    }

    /// Has `callback` told the route of each call: every strategy that ran or declined, in the
    /// order in which they began. It runs on the calling thread, when an outermost strategy ends.
    pub fn set_explain(&mut self, callback: impl Fn(&Step) + Send + Sync + 'static) {
        self.explain = Some(Arc::new(callback));
    }

    /// Removes the callback for the route.
    pub fn clear_explain(&mut self) {
        self.explain = None;
    }
}

/// Refuses a δ for which reduced bases need not exist, or cannot be found in polynomial time.
pub(crate) fn check_delta(delta: f64) -> Result<f64> {
    if 0.25 < delta && delta < 1.0 {
        return Ok(delta);
    }
    Err(Error::InvalidArgument(format!(
        "the LLL delta is {delta}, but must be above 0.25 and below 1"
    )))
}

impl Options {
    /// Whether short vectors are asked for, with a δ that is in its range.
    #[inline]
    pub(crate) fn wants_short(&self) -> Result<bool> {
        if self.short_vectors { check_delta(self.lll_delta).map(|_| true) } else { Ok(false) }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("algorithm", &self.algorithm)
            .field("convention", &self.convention)
            .field("threads", &self.threads)
            .field("seed", &self.seed)
            .field("memory_limit", &self.memory_limit)
            .field("short_vectors", &self.short_vectors)
            .field("lll_delta", &self.lll_delta)
            .finish_non_exhaustive()
    }
}

/// The method for Hermite forms. All give the same result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// Takes out structure first, and runs the massager algorithm in blocks on what is left.
    #[default]
    Automatic,
    /// The algorithm of Birmpilis, Labahn and Storjohann for quadratic integer multiplication.
    Standard,
    /// Its variant for fast integer multiplication.
    FastMultiplication,
    /// Plain elimination, which suits small matrices alone.
    Elimination,
}

/// Whether the rows or the columns of a matrix generate its lattice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// H = U·A.
    Rows,
    /// H = A·U.
    Columns,
}

/// Where the nonzero entries of a Hermite form stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Triangle {
    /// On and above the pivots. Zero rows come last, and zero columns first.
    Upper,
    /// On and below the pivots. Zero rows come first, and zero columns last.
    Lower,
}

/// The layout of normal forms. Start from a constant and assign to the fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Convention {
    /// Rows or columns.
    pub side: Side,
    /// Upper or lower.
    pub triangle: Triangle,
    /// Whether a Hermite form keeps its zero rows (or columns). A transform is square either way,
    /// and gives the form with them.
    pub keep_zeros: bool,
    /// Whether a Smith form has its rows and columns reversed: zeros, then the largest factor.
    pub largest_first: bool,
}

impl Convention {
    /// Rows, upper, zero rows kept: FLINT, Sage and GAP. The default.
    pub const FLINT: Self = Self {
        side: Side::Rows,
        triangle: Triangle::Upper,
        keep_zeros: true,
        largest_first: false,
    };
    /// Columns, upper, zero columns dropped, largest invariant factor first: PARI.
    pub const PARI: Self =
        Self { side: Side::Columns, keep_zeros: false, largest_first: true, ..Self::FLINT };
    /// Rows, lower, zero rows dropped: NTL.
    pub const NTL: Self = Self { triangle: Triangle::Lower, keep_zeros: false, ..Self::FLINT };
}

impl Default for Convention {
    fn default() -> Self {
        Self::FLINT
    }
}

/// What a call is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// Reading the input, and elimination over the integers.
    Structure,
    /// Ranks and inverses modulo primes.
    Modular,
    /// Solving linear systems by p-adic lifting.
    Lifting,
    /// Building the Smith massager.
    Massager,
    /// Proving the determinant.
    Certificate,
    /// From the massager to the Hermite form.
    Hermite,
    /// Columns without a pivot, transforms and the result.
    Output,
    /// Lattice reduction.
    Reduction,
}

impl Phase {
    /// The name, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Structure => "structure",
            Self::Modular => "modular",
            Self::Lifting => "lifting",
            Self::Massager => "massager",
            Self::Certificate => "certificate",
            Self::Hermite => "hermite",
            Self::Output => "output",
            Self::Reduction => "reduction",
        }
    }
}
