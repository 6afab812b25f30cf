//! Every row of every table under the audit of `runtime::memory::audit`, on dense, sparse and long
//! input.

use super::cases::{Case, Shape, as_it_is, square, tall};
use crate::matrix::grid::Grid;
use crate::matrix::samples::Samples;
use crate::matrix::stored::Stored;
use crate::matrix::testing::{planted, seeded, times, two_to};
use crate::plan::table::{Row, SPARSE, Table};
use crate::plan::*;
use crate::runtime::memory::audit::{Finding, audit};
use rug::Integer;
use std::collections::BTreeMap;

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
        ("unit rows", samples.with_unit_rows(16, 300)),
        ("lower basis", samples.lower_basis(24, &two_to(100), &[1.into()])),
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
    let mut findings = Findings::default();
    let mut check_rows = |name: &str, case: Case, is_forced: bool| {
        let input = case.input(table, samples.0).unwrap();
        let runs = |row: &&Row<T>| is_forced || (row.kind == SPARSE && (row.applies)(&input));
        for row in table.rows.iter().filter(|row| row.name != "empty").filter(runs) {
            let place = format!("{}, row `{}`, input `{name}`", table.operation, row.name);
            findings.audit(&place, &|cx| {
                row.attempt(table.operation, &case.input(table, cx)?).map(drop)
            });
        }
    };
    for (round, (name, a)) in dense_inputs(samples).into_iter().enumerate() {
        let case = Case::new(shape(a), round, samples);
        check_rows(name, case.stored_sparse_if(round % 4 == 1, samples.0), true);
    }
    for (round, (name, a)) in sparse_inputs(samples).into_iter().enumerate() {
        let case = Case::new(shape(a), round, samples);
        check_rows(name, case.stored_sparse_if(true, samples.0), false);
    }
    for (round, (name, a)) in extreme_inputs(samples).into_iter().enumerate() {
        let case = Case::new(shape(a), round, samples);
        let place = format!("{}, as planned, input `{name}`", table.operation);
        findings.audit(&place, &|cx| table.run(&case.input(table, cx)?).map(drop));
    }
    findings.report();
}

/// The first finding for each pair of innermost functions.
#[derive(Default)]
struct Findings(BTreeMap<String, String>);

impl Findings {
    fn audit(&mut self, place: &str, task: &dyn Fn(&Context<'_>) -> Result<()>) {
        for Finding { fault, stack } in audit(task) {
            let text = format!("{place}: {fault}\n    {}\n", stack.join("\n    "));
            self.0.entry(stack[..stack.len().min(2)].join(" ")).or_insert(text);
        }
    }

    fn report(self) {
        let text: String = self.0.into_values().collect();
        assert!(text.is_empty(), "memory escapes the limit:\n{text}");
    }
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

#[test]
fn operations_that_combine_tables() {
    type Operation = fn(Planner<'_>, MatrixView<'_>) -> Result<()>;
    let operations: [(&str, Operation); 8] = [
        ("rref", |planner, a| planner.rref(a).map(drop)),
        ("remainder", |planner, a| planner.remainder(a, a).map(drop)),
        ("intersection", |planner, a| planner.intersection(a, a.flipped()).map(drop)),
        ("profile", |planner, a| planner.profile(planner.lll(a, false)?.basis.view()).map(drop)),
        ("close vectors", |planner, a| planner.close_vectors(a, a.flipped()).map(drop)),
        ("short transforms", |planner, a| planner.short_smith_transforms(a, true).map(drop)),
        ("homology", |planner, a| planner.homology(&[a], None, 0..2, true).map(drop)),
        ("Gram matrix", |planner, a| {
            let gram = planner.product(a, a.transposed())?.into_grid(planner.cx)?;
            planner.lll_gram(gram.view().into()).map(drop)
        }),
    ];
    let options = seeded(3);
    let (samples, mut findings) = (&Samples(&Context::new(&options)), Findings::default());
    let inputs = dense_inputs(samples).into_iter();
    for (input, a) in inputs.filter(|(name, _)| ["low rank", "wide", "long"].contains(name)) {
        for (name, operation) in operations {
            let task = |cx: &Context<'_>| operation(Planner::new(cx), a.view().into());
            findings.audit(&format!("{name}, input `{input}`"), &task);
        }
    }
    let (_, graph) = sparse_inputs(samples).swap_remove(0);
    let graph = Stored::from(graph).into_sparse(samples.0).unwrap();
    for (name, operation) in [operations[0], operations[1], operations[6]] {
        let task = |cx: &Context<'_>| operation(Planner::new(cx), graph.view().into());
        findings.audit(&format!("{name}, input `graph`"), &task);
    }
    findings.report();
}
