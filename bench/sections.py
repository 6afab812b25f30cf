"""The tables of the benchmark. Each function measures and prints one, for the given cases."""

import math
import statistics
from collections.abc import Callable
from functools import partial
from pathlib import Path

import workspace
from tables import duration, heading, number, ratio, row, time_of
from timing import Bench, Run, measure_g

Case = tuple[str, str]
"""An operation of the driver, and a matrix."""

RECORD = workspace.read_table(workspace.HERE / "budgets.tsv")
BEST_PEERS = {(operation, matrix): peer for operation, matrix, peer, _, _ in RECORD}
BUDGETS = {
    (operation, matrix): (float(peer_g), float(budget_g))
    for operation, matrix, _, peer_g, budget_g in RECORD
}

TURNS = 5
GROWTH = [
    ("n", {n: f"dense-{n}" for n in (500, 1000, 2000)}),
    ("n", {n: f"jaeger-{n}" for n in (503, 1009, 2003)}),
    ("n", {n: f"smooth-{n}" for n in (500, 1000, 2000)}),
    ("n", {n: f"blocks-{n}" for n in (484, 1024, 2025)}),
    ("bits", {bits: f"dense-50-{bits}" for bits in (1024, 4096, 16384)}),
]

# A call that runs longer than this is watched for this long, and then cancelled.
WATCH_SECONDS = 3.0


def parse(text: str) -> list[Case]:
    """Reads "dense-30,smith:jaeger-101"; the operation is hnf unless one is named."""
    parts = (word.rpartition(":") for word in text.replace(",", " ").split())
    return [(operation or "hnf", matrix) for operation, _, matrix in parts]


def available(cases: list[Case]) -> list[Case]:
    missing = {matrix for _, matrix in cases if workspace.input_file(matrix) is None}
    if missing:
        workspace.say(f"Skipped, as {workspace.CORPUS} lacks them: {', '.join(sorted(missing))}")
    return [case for case in cases if case[1] not in missing]


def label(case: Case) -> str:
    return case[1] if case[0] == "hnf" else ":".join(case)


def phases(run: Run) -> str:
    spent = run.named("phase_")
    shown = (name for name in spent if spent[name] >= 0.01 * sum(spent.values()))
    return ", ".join(f"{name} {duration(spent[name])}" for name in shown)


def lead(ours: Run, peers: list[Run]) -> str:
    """The fastest peer's time over ours; a lower bound if that peer was stopped."""
    times = [(run.seconds or run.stopped_at or math.inf, run.seconds is None) for run in peers]
    best, stopped = min(times)
    if best == math.inf or ours.seconds is None:
        return ""
    return "> " * stopped + number(best / ours.seconds)


def best_in_turns(*measures: Callable[[str], Run], count: int = TURNS) -> list[Run]:
    """The best run of each. A ratio of single runs is mostly noise, so they take turns.

    A measure gets the setting of the turn's seed.
    """
    turns = [[measure(f"seed={seed}") for measure in measures] for seed in range(count)]
    return [min(runs, key=lambda run: run.seconds or math.inf) for runs in zip(*turns, strict=True)]


def beside_g(measure: Callable[[], Run]) -> tuple[Run, float]:
    """A run, and the better g from just before and after it: a shared host changes its pace."""
    before, run, after = measure_g(4), measure(), measure_g(4)
    return run, min(before, after)


def budgets(bench: Bench, cases: list[Case]) -> None:
    by_phase = "phases=1" in bench.settings
    columns = ["case", "libhnf", "in g", "budget", "recorded lead"]
    columns += [*bench.peers, "lead"] if bench.peers else []
    heading("Times", *columns, "agrees with", *["phases"] * by_phase)
    leads, missed = [], []
    for case in cases:
        ours, g = beside_g(partial(bench.ours, *case))
        in_g = ratio(ours.seconds, g)
        cells = [label(case), time_of(ours), number(in_g), "", ""]
        if in_g and case in BUDGETS:
            peer_g, budget = BUDGETS[case]
            leads.append(peer_g / in_g)
            missed += [label(case)] * (in_g > budget)
            cells[3:] = [number(budget) + " **missed**" * (in_g > budget), number(leads[-1])]
        if bench.peers:
            comparable = case[0] in ("hnf", "transform", "smith")
            peers = [bench.peer(name, *case) for name in bench.peers if comparable]
            cells += [*map(time_of, peers), lead(ours, peers)] if peers else [""] * len(columns[5:])
        row(*cells, bench.witnesses(*case), *[phases(ours)] * by_phase)
    if leads:
        print(f"\n{len(leads) - len(missed)} of {len(leads)} budgets hold.", end=" ")
        print(f"Missed: {', '.join(missed)}. " * bool(missed), end="")
        mean = number(statistics.geometric_mean(leads))
        print(f"The geometric mean of the recorded leads is {mean}.")


def growth(bench: Bench) -> None:
    heading("Growth", "cases", "times", "growth from first to last", "peak memory, MB")
    for variable, series in GROWTH:
        runs = best_in_turns(*(partial(bench.ours, "hnf", matrix) for matrix in series.values()))
        row(*growth_cells(variable, series, runs))


def growth_cells(variable: str, series: dict[int, str], runs: list[Run]) -> list[str]:
    factor = ratio(runs[-1].seconds, runs[0].seconds)
    law = f"{variable}^{math.log(factor, max(series) / min(series)):.2f}" if factor else ""
    times, memory = ", ".join(map(time_of, runs)), ", ".join(map(megabytes, runs))
    return [", ".join(series.values()), times, law, memory]


def megabytes(run: Run) -> str:
    return number(ratio(run.values.get("peak_bytes"), 1e6))


def scale(bench: Bench, cases: list[Case]) -> None:
    heading("Scale", "case", "time", "in g", "peak memory with the caller's arrays, MB")
    for case in cases:
        run = bench.ours(*case)
        row(label(case), time_of(run), number(ratio(run.seconds, bench.g)), megabytes(run))


def threads(bench: Bench, cases: list[Case]) -> None:
    heading("Threads", "case", "one thread", "two threads", "speed-up")
    for case in cases:
        one, two = on_one_and_two_threads(bench, case)
        row(label(case), time_of(one), time_of(two), number(ratio(one.seconds, two.seconds)))


def on_one_and_two_threads(bench: Bench, case: Case) -> list[Run]:
    return best_in_turns(*(partial(bench.ours, *case, f"threads={k}") for k in (1, 2)))


def lower_simd_levels() -> list[str]:
    """The values of HNF_SIMD below the level that this processor gets by default."""
    info = Path("/proc/cpuinfo")
    flags = info.read_text().split() if info.exists() else []
    return ["avx2"] * ("avx512f" in flags) + ["portable"] * ("avx2" in flags)


def simd(bench: Bench, cases: list[Case]) -> None:
    levels = lower_simd_levels()
    heading("Instruction sets", "case", "default", *(f"{x} (share of the speed)" for x in levels))
    for case in cases:
        best, *runs = best_in_turns(*(partial(bench.ours, *case, simd=x) for x in ["", *levels]))
        cells = (f"{time_of(run)} ({number(ratio(best.seconds, run.seconds))})" for run in runs)
        row(label(case), time_of(best), *cells)


def cancellation(bench: Bench, cases: list[Case]) -> None:
    columns = ("watched for", "longest wait for a report", "in phase", "from request to return")
    heading("Cancellation", "case", *columns)
    for case in cases:
        whole = cancelled = bench.ours(*case, f"cancel={WATCH_SECONDS}")
        if whole.seconds and "latency" not in whole.values:
            cancelled = bench.ours(*case, f"cancel={whole.seconds / 2}")
        phase, wait = next(iter(whole.named("wait_").items()), ("", None))
        latency = duration(cancelled.values.get("latency")) or "ended first"
        row(label(case), time_of(whole), duration(wait), phase, latency)


def easy(bench: Bench, cases: list[Case]) -> None:
    heading("Easy input", "case", "time", "a copy of the matrix", "copies")
    for case in cases:
        run, copy = bench.ours(*case), bench.ours("copy", case[1])
        row(label(case), time_of(run), time_of(copy), number(ratio(run.seconds, copy.seconds)))


# Each section that takes cases, with its own.
SECTIONS = {
    "budgets": (budgets, [*BUDGETS, *parse("jaeger-101 hadamard-256")]),
    "structured": (
        budgets,
        parse(
            "vandermonde-80 triangular-200-64 spike-300-20000 stacked-256-32 prime-128-128"
            " coppersmith-30-1024 smith:vandermonde-80 smith:coppersmith-30-1024"
            " transform:triangular-200-64 transform:prime-128-128"
        ),
    ),
    "scale": (scale, parse("jaeger-1009 dense-1000 dense-2000 dense-5000")),
    "threads": (
        threads,
        parse("dense-4 dense-30 dense-100 jaeger-101 dense-300 dense-1000 jaeger-1009 wide-300"),
    ),
    "simd": (simd, parse("dense-300 dense-1000 dense-100-1024 jaeger-401 smooth-500 qary-512")),
    "cancellation": (
        cancellation,
        parse(
            "dense-1000 jaeger-1009 smooth-1000 relations-1000 deficient-1000 transform:qary-1024"
            " smith:jaeger-1009 smith-transforms:qary-1024 determinant:dense-1000"
            " kernel:surplus-1000 saturation:deficient-1000 solve:dense-1000 howell:dense-1000"
        ),
    ),
    "easy": (easy, parse("double-500 smith:double-500 extended-500 double-2000 extended-2000")),
}
