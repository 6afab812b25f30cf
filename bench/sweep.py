#!/usr/bin/env python3
"""Looks for cases that libhnf loses, by processor time, and prints Markdown tables.

families  every operation on every family, size and length, against FLINT and PARI
cliffs    larger cases of shapes on which a general method wastes its time
moduli    the cost of modular work by the length of the modulus
rational  rational answers and products, against the budgets of rational.tsv
budgets   the cases of budgets.tsv, for --against
"""

import argparse
import collections
import inspect
import itertools
import math
import statistics
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import families
import moduli
import rational
import sections
import workspace
from contest import Case, Pair, Peers, Result, Timing, libhnf_timer
from tables import duration, heading, number, row

Contest = Callable[[Case], Result]

TABLES = ["families", "cliffs", "moduli", "rational", "budgets"]
MODULAR = ["modulo", "howell", "kernel-modulo"]
OPERATIONS = ["hnf", "transform", "smith", "smith-transforms", "rank", "determinant", "kernel"]
OPERATIONS += ["saturation", "solve", *MODULAR, "lll"]
SIZES = [3, 5, 8, 12, 20, 32, 50, 100, 180, 300]
BITS = [8, 32, 64, 256]
# A lead under this is a lost case, and one between this and 1 is within the noise.
LOST = 0.9

CLIFFS = [
    f"{operation}:{matrix}"
    for operations, matrices in [
        ("transform kernel smith-transforms", "equation-700-200 system-1200-16"),
        ("transform kernel smith-transforms", "flat-900 lowrank-400"),
        ("solve", "equation-1000 equation-1000-64 system-2000"),
        ("kernel rank", "dense-100 dense-300 dense-5-256 dense-40-256 dense-160-256"),
        ("determinant", "dense-5 dense-10 dense-20 dense-30 dense-10-64 dense-30-64"),
        ("hnf transform", "qary-20 wide-8 tall-8 triangular-200-64 hilbert-60"),
        ("hnf", "qary-256 qary-256-32"),
        ("smith smith-transforms", "gcd-400"),
    ]
    for matrix in matrices.split()
    for operation in operations.split()
]


@dataclass
class Scope:
    """The cases of a sweep. `ceiling` is the time of ours at which a series of sizes ends."""

    operations: list[str]
    families: list[str]
    sizes: list[int]
    bits: list[int]
    ceiling: float


def words(text: str) -> list[str]:
    return text.replace(",", " ").split()


def numbers(text: str) -> list[int]:
    """Reads "3,7,20", or "3-20" for the usual sizes in that range."""
    if "-" in text:
        low, high = map(int, text.split("-"))
        return [n for n in SIZES if low <= n <= high]
    return sorted(map(int, words(text)))


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("table", nargs="?", choices=TABLES, default=TABLES[0])
    add("--cases", type=words, help="such as rank:dense-7-64,smith:FILE, in place of the table")
    add("--operations", type=words, default=OPERATIONS, help=", ".join(OPERATIONS))
    add("--families", type=words, default=[*families.FAMILIES], help=", ".join(families.FAMILIES))
    add("--sizes", type=numbers, default=SIZES, help=f"a list, or a range of {SIZES} such as 3-20")
    add("--bits", type=numbers, help=f"the lengths of the entries; by default {BITS}")
    add("--library", type=Path, help="a libhnf.so to time, in place of a new build")
    add("--against", type=Path, help="another libhnf.so, timed in turns, in place of the peers")
    add("--reuse", action="store_true", help=f"take the peers' times from {workspace.CACHE}")
    add("--patience", type=float, default=2, help="a peer is stopped at this many times our time")
    add("--ceiling", type=float, default=0.015, help="seconds of ours at which a series ends")
    add("--worst", type=int, default=30, help="how many series to list, each by its worst case")
    add("--all", action="store_true", help="list every case")
    add("--save", type=Path, help="write every result to this file, tab-separated")
    args = parser.parse_args()
    known = {*OPERATIONS, *families.FAMILIES}
    if unknown := {*args.operations, *args.families} - known:
        parser.error(f"there is no operation or family {unknown.pop()}; --help lists them")
    return args


def case_of(operation: str, matrix: str) -> Case:
    """The modulus is composite, and as long as the entries if they pass 20 bits."""
    parts = matrix.split("-")
    bits = int(parts[2]) if len(parts) == 3 and parts[2].isdigit() else 0
    if operation in MODULAR and bits > 20:
        return Case(operation, matrix, 2**bits - 1)
    return Case(operation, matrix)


def nearest_size(family: str, n: int) -> int:
    if family in ("hadamard", "laplacian", "ntru"):
        return 1 << round(math.log2(n))
    if family == "jaeger":
        return next(p for p in itertools.count(n) if all(p % d for d in range(2, p)))
    return max(2, math.isqrt(n)) ** 2 if family == "blocks" else n


def applies(case: Case) -> bool:
    if case.operation != "determinant":
        return True
    with case.path.open() as file:
        return len(set(file.readline().split())) == 1


def climb(contest: Contest, scope: Scope, family: str, suffix: str) -> Iterator[Result]:
    """Goes up the sizes. An operation ends at the ceiling; if it is close, at ten times that."""
    operations = list(scope.operations)
    for n in sorted({nearest_size(family, n) for n in scope.sizes}):
        for case in [case_of(operation, f"{family}-{n}{suffix}") for operation in operations]:
            result = contest(case) if applies(case) else Result(case, Timing("none"))
            is_close = result.lead is not None and 0.5 < result.lead < 1.4
            ceiling = scope.ceiling * (10 if is_close else 1)
            if result.ours.end != "done" or result.ours.seconds > ceiling:
                operations.remove(case.operation)
            if result.ours.end != "none":
                yield result


def sweep(contest: Contest, scope: Scope) -> Iterator[Result]:
    for family in scope.families:
        has_length = "bits" in inspect.signature(families.FAMILIES[family]).parameters
        for suffix in [f"-{bits}" for bits in scope.bits] if has_length else [""]:
            yield from climb(contest, scope, family, suffix)
        if sys.stderr.isatty():
            workspace.say(f"{family} is done")


def print_results(title: str, results: list[Result], notes: list[str] | None = None) -> None:
    columns = ["case", "libhnf", "rival", "its time", "copy of a far larger answer", "lead"]
    heading(title, *columns, *["lost sizes"] * bool(notes))
    for k, result in enumerate(results):
        bound = "> " * (result.rival.end == "stopped")
        rival = bound + duration(result.rival.seconds or None)
        cells = [duration(result.ours.seconds), result.rival_name, rival]
        cells += [duration(result.copy or None), bound + number(result.lead)]
        row(str(result.case), *cells, *(notes or [])[k : k + 1])


def lead_of(result: Result) -> float:
    return result.lead or math.inf


def size_of(result: Result) -> str:
    return result.case.matrix.split("-")[1]


def print_worst(results: list[Result], count: int) -> None:
    by_operation, series = collections.defaultdict(list), collections.defaultdict(list)
    for result in results:
        family, _, *bits = result.case.matrix.split("-")
        by_operation[result.case.operation].append(result)
        series[result.case.operation, family, *bits].append(result)
    heading("By operation", "operation", "cases", f"under {LOST}", "under 0.5", "worst", "lead")
    for operation, group in by_operation.items():
        under = (str(sum(lead_of(x) < bound for x in group)) for bound in (LOST, 0.5))
        worst = min(group, key=lead_of)
        row(operation, str(len(group)), *under, worst.case.matrix, number(worst.lead))
    groups = sorted(series.values(), key=lambda group: min(map(lead_of, group)))[:count]
    lost = [" ".join(size_of(x) for x in group if lead_of(x) < LOST) for group in groups]
    print_results("The worst leads", [min(group, key=lead_of) for group in groups], lost)


def save(results: list[Result], path: Path) -> None:
    lines = ["operation\tcase\tseconds\trival\trival_end\trival_seconds\tcopy_seconds\tlead"]
    for x in results:
        cells = [x.case.operation, x.case.matrix, x.ours.seconds, x.rival_name, x.rival.end]
        lines.append("\t".join(map(str, [*cells, x.rival.seconds, x.copy, number(x.lead)])))
    path.write_text("\n".join([*lines, ""]))


def conclude(results: list[Result], paired: bool) -> None:
    leads = [result.lead for result in results if result.lead]
    lost, close = (sum(lead < bound for lead in leads) for bound in (LOST, 1))
    print(f"\nOf {len(leads)} leads, {lost} are under {LOST} and {close - lost} more under 1.")
    if paired and leads:
        print(f"Their geometric mean is {number(statistics.geometric_mean(leads))}.")
    if faults := [f"{result.case}: {result.fault}" for result in results if result.fault]:
        sys.exit("\n".join(["", *faults]))


def main() -> None:
    args = arguments()
    if args.table == "rational":
        rational.table(args.library, args.patience)
        return
    ours = libhnf_timer("libhnf", args.library)
    if args.table == "moduli":
        moduli.table(ours, args.operations, args.bits or moduli.BITS)
        return
    listed = args.cases or {"cliffs": CLIFFS, "budgets": map(":".join, sections.BUDGETS)}.get(
        args.table
    )
    if args.against:
        other = libhnf_timer("other build", args.against)
        contest = Pair(ours, other, turns=3 if listed else 1).contest
    else:
        contest = Peers(ours, args.patience, args.reuse).contest
    if listed:
        cases = sections.available(sections.parse(" ".join(listed)))
        wanted = (case for case in cases if args.cases or case[0] in args.operations)
        results = [contest(case_of(*case)) for case in wanted]
    else:
        scope = Scope(args.operations, args.families, args.sizes, args.bits or BITS, args.ceiling)
        results = list(sweep(contest, scope))
    if listed or args.all:
        print_results("Leads", results)
    else:
        print_worst(results, args.worst)
    if args.save:
        save(results, args.save)
    conclude(results, paired=bool(args.against))


if __name__ == "__main__":
    main()
