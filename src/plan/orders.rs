//! The order in which a sparse elimination takes its pivots, on the way to a canonical result.
//!
//! Each operation hands over its rows as a [`Job`], and all share one table of orders. An order
//! that does not suit passes the rows on to the next. One that declines leaves the matrix to the
//! dense code.

use super::tuning::TUNING;
use crate::matrix::answers::Transform;
use crate::matrix::echelon::Echelon;
use crate::matrix::sparse::Sparse;
use crate::matrix::stored::Stored;
use crate::matrix::view::MatrixView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::route::Verdict;
use crate::sparse::system::{Eliminated, Job, Limits, Size, System, Tried};
use crate::sparse::{self, MostCore, Ring};
use crate::strategy::{Attempt, Outcome, done};
use rug::Integer;

struct Order {
    name: &'static str,
    applies: fn(Size, Limits) -> bool,
    run: for<'a> fn(System, Limits, &'a Context<'a>) -> Attempt<'a, Tried>,
}

#[rustfmt::skip]
const ORDERS: [Order; 3] = [
    Order { name: "quick sweep", applies: may_go_freely, run: System::quick_sweep },
    Order { name: "free elimination", applies: may_go_freely, run: System::free_elimination },
    Order { name: "sweep", applies: |_, _| true, run: System::sweep },
];

/// Whether the null space may be small, or the size of the core is to decide for the dense code. If
/// neither is so, only a sweep can serve, and there is no point in a quick one.
fn may_go_freely(size: Size, most: Limits) -> bool {
    size.cols <= size.rows + most.nullity || most.core.longer.is_some()
}

/// Over Z, the Hermite form of a null space swells, so only the solutions that were asked for are
/// worth more vectors. Modulo N any are.
fn limits(size: Size, core: MostCore) -> Limits {
    let vectors = TUNING.null_cells_per_entry * size.entries.div_ceil(size.cols.max(1));
    let more = if size.is_modular { vectors } else { vectors.min(size.solutions) };
    Limits {
        core,
        nullity: TUNING.small_nullity + more,
        torsion: vectors,
        other_pivots: TUNING.few_other_pivots,
    }
}

/// Eliminates by the first order that suits, and finishes the job.
pub fn run<'a, T: 'a>(job: Result<Job<'a, T>>, core: MostCore, cx: &'a Context) -> Attempt<'a, T> {
    let Job { system, finish } = job?;
    eliminate(&ORDERS, system, core, cx)?.then(finish)
}

fn eliminate<'a>(
    orders: &'static [Order],
    system: System,
    core: MostCore,
    cx: &'a Context,
) -> Attempt<'a, Eliminated> {
    let (order, rest) = orders.split_first().expect("the last order suits any rows");
    let (size, most) = (system.size(), limits(system.size(), core));
    if !(order.applies)(size, most) {
        return eliminate(rest, system, core, cx);
    }
    let verdict = |outcome: &Outcome<Tried>| match outcome {
        Outcome::Done(Tried::Suited(_)) => Verdict::Done,
        Outcome::Done(Tried::Unsuited(_)) | Outcome::Declined => Verdict::Declined,
        Outcome::Reduced(_) => Verdict::Reduced,
    };
    let work = || (order.run)(system, most, cx);
    cx.step(["order of pivots", order.name], (size.rows, size.cols), work, verdict)?.then(
        move |tried| match tried {
            Tried::Suited(eliminated) => done(*eliminated),
            Tried::Unsuited(system) => eliminate(rest, system, core, cx),
        },
    )
}

pub fn hermite<'a>(a: MatrixView, core: MostCore, cx: &'a Context) -> Attempt<'a, Echelon<Stored>> {
    run(sparse::hermite(a, cx), core, cx)
}

pub fn hermite_diagonal<'a>(
    a: MatrixView,
    core: MostCore,
    cx: &'a Context,
) -> Attempt<'a, Vec<Integer>> {
    run(sparse::hermite_diagonal(a, cx), core, cx)
}

pub fn pivots<'a>(a: MatrixView, cx: &'a Context) -> Attempt<'a, Vec<usize>> {
    run(sparse::pivots(a, cx), MostCore::ANY, cx)
}

pub fn transform<'a>(a: MatrixView, cx: &'a Context) -> Attempt<'a, Transform<Stored>> {
    run(sparse::transform(a, cx), MostCore::ANY, cx)
}

pub fn saturation<'a>(a: MatrixView, core: MostCore, cx: &'a Context) -> Attempt<'a, Stored> {
    run(sparse::saturation(a, cx), core, cx)
}

pub fn kernel<'a>(a: MatrixView, core: MostCore, cx: &'a Context) -> Attempt<'a, Sparse> {
    run(sparse::kernel(a, Ring::INTEGERS, &[], false, cx), core, cx)
}

pub fn solve<'a>(
    a: MatrixView,
    b: MatrixView,
    core: MostCore,
    cx: &'a Context,
) -> Attempt<'a, Option<Sparse>> {
    run(sparse::solve(a, b, Ring::INTEGERS, &[], cx), core, cx)
}
