"""Measures the figures of docs/performance.md, and writes them and the pictures into place.

Each part prints Markdown, which replaces what stands between <!-- NAME --> and <!-- end -->.
"""

import contextlib
import importlib
import io
import math
import os
import re
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import families
import moduli
import plot
import sections
import sweep
import workspace
from contest import Peers, Result, libhnf_timer
from tables import Record, columns, duration, number, ratio, row
from timing import Bench, Run

DENSE = {
    "dense-100": "random, 8 bits",
    "dense-1000": "random, 8 bits",
    "dense-100-1024": "random, 1024 bits",
    "jaeger-1009": "i^j mod n: many invariant factors",
    "qary-1024": "a mixed basis of a q-ary lattice",
    "wide-300": "random, 300 × 600",
    "relations-1000": "index calculus, 1100 × 1000",
    "transform:dense-300": "with U, random",
    "smith:edim_luebeck_242": "Smith form, Lübeck's 242 × 242 example",
}
CURVES = {
    "dense": ("Random 8-bit entries", (4, 10, 30, 100, 200, 300, 500, 1000, 2000)),
    "jaeger": ("$i^j$ mod n: many invariant factors", (5, 11, 31, 53, 101, 211, 401, 1009)),
}
OPERATIONS = {
    "hnf:dense-10": "Hermite form",
    "hnf:dense-200": "Hermite form",
    "smith:dense-300": "Smith form",
    "rank:dense-300": "rank",
    "determinant:dense-300": "determinant",
    "solve:dense-300": "solution of x·A = b",
    "kernel:tall-50": "kernel over Z, 100 × 50",
    "saturation:deficient-60": "saturation, rank 45",
    "smith-transforms:dense-60": "Smith form with U and V",
    "solve-rational:dense-300": "rational solution",
    "inverse:dense-100": "inverse",
    "rref:wide-100": "reduced echelon form, 100 × 200",
    "product:dense-300": "product",
    "howell:dense-300": "Howell form modulo 720720",
    "kernel-modulo:tall-100": "kernel modulo 720720, 200 × 100",
}
GROWTH = [
    ("n", {n: f"dense-{n}" for n in (500, 2000, 4000)}),
    ("n", {n: f"jaeger-{n}" for n in (503, 2003)}),
    ("bits", {bits: f"dense-50-{bits}" for bits in (1024, 4096, 16384)}),
]
THREADS = "dense-300 dense-2000 jaeger-1009 wide-300"
MODULI = {
    "hnf:qary-256": "Hermite form of a q-ary basis, 256 × 256",
    "howell:wide-128, prime": "Howell form, 128 × 256",
    "kernel-modulo:tall-128, prime": "kernel, 256 × 128",
}
SCOPE = sweep.Scope(sweep.OPERATIONS, [*families.FAMILIES], [3, 8, 20, 50, 100], [8, 64], 0.003)

# The time that FLINT and PARI get for a point of a curve.
PEER_SECONDS = 2.0


@dataclass
class Report:
    bench: Bench
    folder: Path
    library: Path | None

    def best(self, operation: str, matrix: str, *settings: str, count: int = 2) -> Run:
        measure = partial(self.bench.ours, operation, matrix, *settings)
        return sections.best_in_turns(measure, count=count)[0]

    def peers(self, patience: float) -> Peers:
        return Peers(libhnf_timer("libhnf", self.library), patience, reuse=False)

    def note_faults(self, results: list[Result]) -> None:
        self.bench.faults += [f"{x.case}: {x.fault}" for x in results if x.fault]


def machine(report: Report) -> None:
    levels = ["none", "AVX2", "AVX-512"][len(sections.lower_simd_levels())]
    print(f"The machine: {workspace.processor()}, {os.cpu_count()} cores, x86 vectors: {levels}.")
    print(f"Its g is {duration(report.bench.g)}. The peers that ran on it:", end=" ")
    print(" and ".join(report.bench.peers) + ".")


def dense(report: Report) -> None:
    cases = sections.available(list(sections.BUDGETS))
    runs = {case: sections.beside_g(partial(report.best, *case)) for case in cases}
    times = {case: run.seconds or math.inf for case, (run, _) in runs.items()}
    in_g = {case: times[case] / g for case, (_, g) in runs.items()}
    columns("case", "matrix", "libhnf", "fastest peer", "its time", "lead")
    for label, about in DENSE.items():
        if (case := sections.parse(label)[0]) in times:
            seconds = sections.BUDGETS[case][0] * runs[case][1]
            cells = [f"{duration(seconds)} †", number(seconds / times[case])]
            row(label, about, duration(times[case]), sections.BEST_PEERS[case], *cells)
    leads = {case: sections.BUDGETS[case][0] / in_g[case] for case in cases}
    mean, least = statistics.geometric_mean(leads.values()), min(leads, key=lambda x: leads[x])
    print(f"\nOver the {len(leads)} cases on record, the geometric mean of the leads is", end=" ")
    print(f"**{number(mean)}**.\nThe least is {number(leads[least])}, on {sections.label(least)}.")
    missed = [
        f"{sections.label(case)} ({number(in_g[case])} g for {budget} g)"
        for case in cases
        if in_g[case] > (budget := sections.BUDGETS[case][1])
    ]
    workspace.say(f"{len(missed)} of {len(cases)} budgets are missed. {', '.join(missed)}")


def curves(report: Report) -> None:
    bench, panels = report.bench, {}
    for family, (title, orders) in CURVES.items():
        times: plot.Curves = {name: {} for name in ("libhnf", *bench.peers)}
        for index, n in enumerate(orders):
            runs = {"libhnf": bench.ours("hnf", f"{family}-{n}", "seed=0")}
            for name in (name for name in bench.peers if len(times[name]) == index):
                runs[name] = bench.peer(name, "hnf", f"{family}-{n}")
            for name, run in runs.items():
                times[name] |= {n: run.seconds} if run.seconds else {}
        panels[title] = times
    plot.curves(panels, report.folder / "times.svg")
    print("![The time of a Hermite form against n, for libhnf, FLINT and PARI](times.svg)")
    print(f"\nA peer's curve ends where it would pass {duration(bench.peer_limit)}.")


def operations(report: Report) -> None:
    peers = report.peers(patience=3000)
    columns("operation", "matrix", "libhnf", "faster peer", "its time", "lead")
    for label, about in OPERATIONS.items():
        result = peers.contest(sweep.case_of(*sections.parse(label)[0]))
        report.note_faults([result])
        if result.rival.end == "done":
            cells = [result.rival_name, duration(result.rival.seconds), number(result.lead)]
            row(about, result.case.matrix, duration(result.ours.seconds), *cells)
        else:
            workspace.say(f"{label} is left out, as no peer finished it")


def losses(report: Report) -> None:
    results = list(sweep.sweep(report.peers(patience=1.5).contest, SCOPE))
    report.note_faults(results)
    columns("operation", "cases", "lost", "by over 2 times", "worst case", "libhnf", "faster peer")
    for operation in SCOPE.operations:
        group = [x for x in results if x.case.operation == operation and x.lead]
        lost = [x for x in group if sweep.lead_of(x) < sweep.LOST]
        cells = [len(group), len(lost), sum(sweep.lead_of(x) < 0.5 for x in lost)]
        details = ["", "", ""]
        if worst := min(lost, key=sweep.lead_of, default=None):
            theirs = f"{duration(worst.rival.seconds)} ({worst.rival_name})"
            details = [worst.case.matrix, duration(worst.ours.seconds), theirs]
        row(operation, *map(str, cells), *details)


def headline(module: str, picture: str, report: Report) -> None:
    records: list[Record] = importlib.import_module(module).headline(report.bench)
    theirs = [x.peer_g and x.peer_g * report.bench.g for x in records]
    points = [(x.case, x.seconds, x.peer, y) for x, y in zip(records, theirs, strict=True)]
    plot.pairs(points, report.folder / picture)
    print(f"![The times of the table below, on a logarithmic scale]({picture})\n")
    table = [
        {
            "case": x.case,
            "matrix": x.about,
            "libhnf": duration(x.seconds),
            "peak MB": number(ratio(x.peak_bytes, 1e6)),
            "peer": x.peer,
            "its time": f"{duration(y)} †" if y else "",
            "lead": number(ratio(y, x.seconds)),
            "note": x.note,
        }
        for x, y in zip(records, theirs, strict=True)
    ]
    names = [name for name in table[0] if any(cells[name] for cells in table)]
    columns(*names)
    for cells in table:
        row(*(cells[name] for name in names))


def growth(report: Report) -> None:
    columns("cases", "times", "growth", "peak MB")
    for variable, series in GROWTH:
        runs = [report.best("hnf", matrix, count=1) for matrix in series.values()]
        row(*sections.growth_cells(variable, series, runs))


def threads(report: Report) -> None:
    """By Amdahl's law, with a serial share s, k threads take s + (1 - s)/k of the time."""
    columns("case", "speed-up on two threads", "serial share", "predicted for 16")
    for case in sections.parse(THREADS):
        one, two = sections.on_one_and_two_threads(report.bench, case)
        if share := ratio(two.seconds, one.seconds):
            serial = min(max(2 * share - 1, 0), 1)
            predicted = 1 / (serial + (1 - serial) / 16)
            row(sections.label(case), number(1 / share), f"{serial:.0%}", f"{predicted:.1f}")


def by_modulus(report: Report) -> None:
    timer, lengths = libhnf_timer("libhnf", report.library), [12, 24, 32, 64, 128, 256]
    times = moduli.measure(timer, list(MODULI), lengths)
    columns("bits of q", *MODULI.values())
    for bits in lengths:
        row(str(bits), *(duration(column[bits]) for column in times))


PARTS: dict[str, Callable[[Report], None]] = {
    "machine": machine,
    "dense": dense,
    "threads": threads,
    "sparse": partial(headline, "sparse", "sparse.svg"),
    "reduction": partial(headline, "lattice", "reduction.svg"),
    "curves": curves,
    "operations": operations,
    "growth": growth,
    "losses": losses,
    "moduli": by_modulus,
}


def write(bench: Bench, page: Path, parts: str | None, library: Path | None) -> None:
    """Saves the page after each part that had no fault, so a run can be cut short."""
    names = sweep.words(parts) if parts else list(PARTS)
    if unknown := set(names) - set(PARTS):
        sys.exit(f"there is no part {unknown.pop()}; there are {', '.join(PARTS)}")
    bench.peer_limit = bench.peer_limit or PEER_SECONDS
    for name in names:
        start, faults = time.monotonic(), len(bench.faults)
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            PARTS[name](Report(bench, page.parent, library))
        print(f"\n### {name}, in {time.monotonic() - start:.0f} s\n\n{printed.getvalue()}", end="")
        text = page.read_text()
        block = re.search(rf"<!-- {name} -->\n(.*?)<!-- end -->", text, re.DOTALL)
        if block is None or len(bench.faults) > faults:
            bench.faults.append(f"{name} was not written: it has a fault, or no place in {page}")
        else:
            page.write_text(
                f"{text[: block.start(1)]}\n{printed.getvalue()}\n{text[block.end(1) :]}"
            )
        sys.stdout.flush()
