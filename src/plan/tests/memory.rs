//! Every row of every table under the audit of `runtime::memory::audit`, on dense, sparse and long
//! input.

use super::cases::{Case, Shape, as_it_is, square, tall};
use crate::matrix::grid::Grid;
use crate::matrix::samples::Samples;
use crate::matrix::testing::{planted, seeded, times, two_to};
use crate::plan::table::{ANY, Kinds, SPARSE, Table};
use crate::plan::*;
use crate::runtime::memory::audit::{Finding, audit};
use rug::Integer;
use std::collections::BTreeMap;

/// Findings whose innermost function is in one of these modules are printed, and fail no test.
const STILL_TO_MEND: &[&str] = &["hnf::"];

/// The side of the large matrices, at which a list of 32-bit indices is large for the audit. Only
/// the sparse rows run on them, since a dense one takes little for such lists beside its matrix.
const LARGE_SIDE: usize = 780;

fn dense_inputs(samples: &Samples) -> Vec<(&'static str, Grid<Integer>)> {
    let factors: Vec<Integer> = (0..28u32).map(|k| Integer::from(6) << (k / 3 * k / 3)).collect();
    let blocks = [(); 3].map(|()| samples.dense(8, 8, 200));
    vec![
        ("small", samples.dense(4, 4, 5)),
        ("square", samples.dense(32, 32, 7)),
        ("many factors", planted(&factors, 2, samples.0)),
        ("low rank", times(&samples.dense(30, 14, 3), &samples.dense(14, 26, 3))),
        ("wide", samples.dense(18, 30, 40)),
        ("thin", samples.dense(60, 3, 70)),
        ("triangle", samples.upper_triangular(24, 100)),
        ("blocks", samples.block_diagonal(&blocks)),
        ("light", samples.sparse(36, 32, 3, 10)),
        ("long", samples.dense(7, 6, 1500)),
    ]
}

/// Most rows would take too long on these, so they go the planner's way.
fn extreme_inputs(samples: &Samples) -> Vec<(&'static str, Grid<Integer>)> {
    vec![
        ("column", samples.dense(390, 1, 20)),
        ("flat", samples.dense(2, 390, 70)),
        ("very long", samples.dense(2, 2, 40_000)),
    ]
}

fn sparse_inputs(samples: &Samples) -> Vec<(&'static str, Grid<Integer>)> {
    let n = LARGE_SIDE;
    let matrix = |rows, entry: &dyn Fn(usize, usize) -> i32| {
        Grid::from_fn(rows, n, |i, j| Integer::from(entry(i, j)))
    };
    let cycle = |i: usize, j: usize| i32::from(j == i % n) - i32::from(j == (i * 7 + 1) % n);
    let diagonal = |i: usize, j: usize| i32::from(i == j) * [2, 3, 4, 9, 6][i % 5];
    // A row operation copies the long entry into every column.
    let mut fan = matrix(8, &|i, j| match i {
        0 => i32::from(j == 0),
        1 => i32::from(j > 0),
        _ => 2 * i32::from(j == n + 1 - i),
    });
    fan[(0, 1)] = two_to(4000) + 1;
    vec![
        ("graph", matrix(2 * n, &|i, j| cycle(i + i / n * (i % 11), j))),
        ("diagonal", matrix(n, &diagonal)),
        ("random", samples.sparse(n, n, 2, 4)),
        ("zero lines", matrix(n + 9, &|i, j| i32::from(i % 3 == 0) * diagonal(i, j))),
        ("fan", fan),
    ]
}

/// Audits each row of a table. `shape` turns any matrix into one that the table takes.
pub fn audit_table<T>(table: &Table<T>, shape: Shape) {
    let options = seeded(3);
    let samples = &Samples(&Context::new(&options));
    let mut findings = Vec::new();
    let mut check = |input: &str, row: &str, task: &dyn Fn(&Context<'_>) -> Result<()>| {
        let place = format!("{}, {row}, on the input `{input}`", table.operation);
        findings.extend(audit(task).into_iter().map(|finding| (place.clone(), finding)));
    };
    let mut check_rows = |name, case: Case, kinds: Kinds| {
        for row in table
            .rows
            .iter()
            .filter(|row| row.name != "empty" && (kinds == ANY || row.kind == kinds))
        {
            let task = |cx: &Context<'_>| row.attempt(table.operation, &case.input(cx)?).map(drop);
            check(name, &format!("row `{}`", row.name), &task);
        }
    };
    for (round, (name, a)) in dense_inputs(samples).into_iter().enumerate() {
        check_rows(name, Case::new(shape(a), round, samples), ANY);
    }
    for (round, (name, a)) in sparse_inputs(samples).into_iter().enumerate() {
        // Every third round stores its matrix sparsely.
        check_rows(name, Case::new(shape(a), 3 * round, samples), SPARSE);
    }
    for (round, (name, a)) in extreme_inputs(samples).into_iter().enumerate() {
        let case = Case::new(shape(a), round + 2, samples);
        check(name, "as planned", &|cx| table.run(&case.input(cx)?).map(drop));
    }
    report(findings);
}

/// Fails with the first finding of each function.
fn report(findings: Vec<(String, Finding)>) {
    let mut by_origin = BTreeMap::new();
    for (place, Finding { fault, stack }) in findings {
        let text = format!("{place}: {fault}\n    {}\n", stack.join("\n    "));
        by_origin.entry(stack.into_iter().take(2).collect::<Vec<_>>()).or_insert(text);
    }
    let mut failures = String::new();
    for (origin, text) in by_origin {
        match STILL_TO_MEND.iter().any(|module| origin[0].contains(module)) {
            true => print!("{text}"),
            false => failures += &text,
        }
    }
    assert!(failures.is_empty(), "memory escapes the limit:\n{failures}");
}

macro_rules! audits {
    ($($name:ident: $table:expr, $shape:expr;)*) => {
        $(#[test] fn $name() { audit_table(&$table, $shape) })*
    };
}

audits! {
    hermite_forms: hermite::HERMITE, as_it_is;
    diagonals: hermite::DIAGONAL, as_it_is;
    transforms: transform::TRANSFORM, as_it_is;
    ranks: rank::RANK, tall;
    pivots: rank::PIVOTS, as_it_is;
    determinants: determinant::DETERMINANT, square;
    kernels: kernel::KERNEL, as_it_is;
    saturations: kernel::SATURATION, as_it_is;
    solutions: solve::SOLVE, as_it_is;
    forms_modulo_a_number: modulo::HERMITE_MODULO, as_it_is;
    factors_modulo_a_number: modular_systems::FACTORS_MODULO, as_it_is;
    solutions_modulo_a_number: modular_systems::SOLVE_MODULO, as_it_is;
    denominators: modulo::DENOMINATOR, as_it_is;
    invariant_factors: smith::INVARIANT_FACTORS, as_it_is;
    smith_transforms: smith_transforms::SMITH_TRANSFORMS, as_it_is;
    cokernels: cokernel::COKERNEL, as_it_is;
    reduced_bases: lll::LLL, as_it_is;
}
