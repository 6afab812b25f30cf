//! What a strategy gives the planner: an answer, a refusal, or a smaller problem and the way on.
//!
//! The functions here pose such a problem. Each takes a dense matrix, lent or owned, and a
//! continuation. That gets the canonical answer in the row-style, upper convention, and has the
//! same three outcomes, so a strategy can pose any number of problems one after another. To end, a
//! strategy must pose only problems that are smaller in some way, or that it declines itself.

use crate::massager::complement::Complement;
use crate::matrix::answers::{CokernelMap, Reduced, SmithTransforms, Transform};
use crate::matrix::dense::DenseView;
use crate::matrix::echelon::Echelon;
use crate::matrix::grid::Grid;
use crate::runtime::error::Result;
use rug::Integer;
use std::any::Any;
use std::rc::Rc;

pub enum Outcome<'a, T> {
    Done(T),
    /// The matrix does not suit the strategy, or its limit of work has run out.
    Declined,
    Reduced(Box<Reduction<'a, T>>),
}

/// What a strategy returns.
pub type Attempt<'a, T> = Result<Outcome<'a, T>>;

pub struct Reduction<'a, T> {
    pub problem: Problem<'a>,
    pub matrix: Operand<'a>,
    /// Takes the answer, in the type that the function which posed the problem names.
    pub join: Box<dyn FnOnce(Answer) -> Attempt<'a, T> + 'a>,
}

pub type Answer = Box<dyn Any>;

pub enum Problem<'a> {
    Hermite,
    DirectHermite,
    Transform,
    DirectTransform,
    Pivots,
    Rank,
    Determinant,
    InvariantFactors,
    Cokernel,
    SmithTransforms { inverses: bool },
    Lll { with_transform: bool },
    Kernel,
    Saturation,
    Solve { right_side: Operand<'a> },
    HermiteModulo { modulus: Integer },
}

/// A matrix that is lent, or owned and perhaps shared with the continuation.
pub enum Operand<'a> {
    Lent(DenseView<'a>),
    Shared(Rc<Grid<Integer>>),
    /// The core of a sparse elimination.
    Core(Box<Complement>),
}

impl Operand<'_> {
    pub fn view(&self) -> DenseView<'_> {
        match self {
            Self::Lent(view) => *view,
            Self::Shared(grid) => grid.view(),
            Self::Core(core) => core.view(),
        }
    }
}

impl<'a> From<DenseView<'a>> for Operand<'a> {
    fn from(view: DenseView<'a>) -> Self {
        Self::Lent(view)
    }
}

impl From<Rc<Grid<Integer>>> for Operand<'_> {
    fn from(grid: Rc<Grid<Integer>>) -> Self {
        Self::Shared(grid)
    }
}

impl From<Grid<Integer>> for Operand<'_> {
    fn from(grid: Grid<Integer>) -> Self {
        Self::Shared(Rc::new(grid))
    }
}

impl From<Complement> for Operand<'_> {
    fn from(core: Complement) -> Self {
        Self::Core(Box::new(core))
    }
}

impl<T> From<Option<T>> for Outcome<'_, T> {
    #[inline]
    fn from(answer: Option<T>) -> Self {
        answer.map_or(Self::Declined, Self::Done)
    }
}

impl<'a, T: 'a> Outcome<'a, T> {
    /// Goes on with the answer, when there is one.
    #[inline(always)]
    pub fn then<U>(self, next: impl FnOnce(T) -> Attempt<'a, U> + 'a) -> Attempt<'a, U> {
        match self {
            Self::Done(answer) => next(answer),
            Self::Declined => Ok(Outcome::Declined),
            Self::Reduced(reduction) => Ok(Outcome::Reduced(reduction.then(next))),
        }
    }
}

impl<'a, T: 'a> Reduction<'a, T> {
    #[inline(never)]
    fn then<U>(self, next: impl Join<'a, T, U>) -> Box<Reduction<'a, U>> {
        let Self { problem, matrix, join } = self;
        let join = Box::new(move |answer| join(answer)?.then(next));
        Box::new(Reduction { problem, matrix, join })
    }
}

fn pose<'a, A: 'static, T>(
    problem: Problem<'a>,
    matrix: Operand<'a>,
    join: impl Join<'a, A, T>,
) -> Attempt<'a, T> {
    let join =
        Box::new(|answer: Answer| join(*answer.downcast().expect("the problem's type of answer")));
    Ok(Outcome::Reduced(Box::new(Reduction { problem, matrix, join })))
}

/// A continuation, which takes an answer `A`.
pub trait Join<'a, A, T>: FnOnce(A) -> Attempt<'a, T> + 'a {}
impl<'a, A, T, F: FnOnce(A) -> Attempt<'a, T> + 'a> Join<'a, A, T> for F {}

/// The continuation of a strategy whose answer is that of its problem.
pub fn done<'a, T>(answer: T) -> Attempt<'a, T> {
    Ok(Outcome::Done(answer))
}

/// The Hermite form, with any number of zero rows.
pub fn hermite<'a, T>(
    a: impl Into<Operand<'a>>,
    join: impl Join<'a, Echelon, T>,
) -> Attempt<'a, T> {
    pose(Problem::Hermite, a.into(), join)
}

/// The Hermite form, if it can be had without the general path, and for less.
pub fn direct_hermite<'a, T>(
    a: impl Into<Operand<'a>>,
    join: impl Join<'a, Option<Echelon>, T>,
) -> Attempt<'a, T> {
    pose(Problem::DirectHermite, a.into(), join)
}

pub fn transform<'a, T>(
    a: impl Into<Operand<'a>>,
    join: impl Join<'a, Transform, T>,
) -> Attempt<'a, T> {
    pose(Problem::Transform, a.into(), join)
}

/// The Hermite transform, if it can be had without the general path, and for less.
pub fn direct_transform<'a, T>(
    a: impl Into<Operand<'a>>,
    join: impl Join<'a, Option<Transform>, T>,
) -> Attempt<'a, T> {
    pose(Problem::DirectTransform, a.into(), join)
}

/// The pivot columns of the Hermite form.
pub fn pivots<'a, T>(
    a: impl Into<Operand<'a>>,
    join: impl Join<'a, Vec<usize>, T>,
) -> Attempt<'a, T> {
    pose(Problem::Pivots, a.into(), join)
}

pub fn rank<'a, T>(a: impl Into<Operand<'a>>, join: impl Join<'a, usize, T>) -> Attempt<'a, T> {
    pose(Problem::Rank, a.into(), join)
}

pub fn determinant<'a, T>(
    a: impl Into<Operand<'a>>,
    join: impl Join<'a, Integer, T>,
) -> Attempt<'a, T> {
    pose(Problem::Determinant, a.into(), join)
}

/// The nonzero invariant factors, smallest first.
pub fn invariant_factors<'a, T>(
    a: impl Into<Operand<'a>>,
    join: impl Join<'a, Vec<Integer>, T>,
) -> Attempt<'a, T> {
    pose(Problem::InvariantFactors, a.into(), join)
}

/// A map onto the cokernel, which is not unique.
pub fn cokernel<'a, T>(
    a: impl Into<Operand<'a>>,
    join: impl Join<'a, CokernelMap, T>,
) -> Attempt<'a, T> {
    pose(Problem::Cokernel, a.into(), join)
}

/// Smith transforms, which are not unique.
pub fn smith_transforms<'a, T>(
    a: impl Into<Operand<'a>>,
    inverses: bool,
    join: impl Join<'a, SmithTransforms, T>,
) -> Attempt<'a, T> {
    pose(Problem::SmithTransforms { inverses }, a.into(), join)
}

/// An LLL-reduced basis, which is not unique.
pub fn lll<'a, T>(
    a: impl Into<Operand<'a>>,
    with_transform: bool,
    join: impl Join<'a, Reduced, T>,
) -> Attempt<'a, T> {
    pose(Problem::Lll { with_transform }, a.into(), join)
}

/// The Hermite basis of the left kernel.
pub fn kernel<'a, T>(
    a: impl Into<Operand<'a>>,
    join: impl Join<'a, Grid<Integer>, T>,
) -> Attempt<'a, T> {
    pose(Problem::Kernel, a.into(), join)
}

/// The Hermite basis of the integer vectors in the rational row space.
pub fn saturation<'a, T>(
    a: impl Into<Operand<'a>>,
    join: impl Join<'a, Grid<Integer>, T>,
) -> Attempt<'a, T> {
    pose(Problem::Saturation, a.into(), join)
}

/// X with X·A = B, reduced by the Hermite basis of the left kernel, if there is one.
pub fn solve<'a, T>(
    a: impl Into<Operand<'a>>,
    b: impl Into<Operand<'a>>,
    join: impl Join<'a, Option<Grid<Integer>>, T>,
) -> Attempt<'a, T> {
    pose(Problem::Solve { right_side: b.into() }, a.into(), join)
}

/// The square Hermite form of A stacked on `modulus`·I.
pub fn hermite_modulo<'a, T>(
    a: impl Into<Operand<'a>>,
    modulus: Integer,
    join: impl Join<'a, Grid<Integer>, T>,
) -> Attempt<'a, T> {
    pose(Problem::HermiteModulo { modulus }, a.into(), join)
}
