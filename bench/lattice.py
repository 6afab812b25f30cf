"""Reduced bases and short kernels, against the budgets of lattices.tsv and beside the peers.

For a kernel the peers only reduce libhnf's Hermite basis, which is their fastest way. A case may be
the name of a set of the table. With none, all sets but `large` run.
"""

import math
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

import command
import families
import lattice_families
import workspace
from contest import Case, Peers, Timer, libhnf_timer
from tables import Record, duration, heading, number, row
from timing import Bench

TABLE = workspace.read_table(workspace.HERE / "lattices.tsv")
CASES = {cells[2]: cells[1:] for cells in TABLE}
DEFAULT_SETS = ["usual", "long"]
# With no limit given, a peer gets this many seconds.
PEER_SECONDS = 3.0


def members(name: str) -> list[str]:
    """The cases of a set, or the one case."""
    return [cells[2] for cells in TABLE if cells[0] == name] or [name]


def located(matrix: str) -> str:
    """The matrix as the timers take it: a file, if it is of a family that only this section has."""
    if matrix.split("-")[0] not in lattice_families.FAMILIES or Path(matrix).is_file():
        return matrix
    path = workspace.scratch() / f"{matrix}.txt"
    if not path.exists():
        sys.set_int_max_str_digits(0)
        path.write_text(families.text(lattice_families.generate(matrix)))
    return str(path)


def split(case: str) -> tuple[str, str]:
    """The operation, `lll` or `kernel`, and the matrix."""
    operation, _, matrix = case.rpartition(":")
    return operation or CASES.get(matrix, ["lll"])[0], matrix


def ours(bench: Bench, timer: Timer, operation: str, matrix: str) -> float:
    name = "lll" if operation == "lll" else "short-kernel"
    timing = timer.time(Case(name, located(matrix)), span=0.3)
    if timing.end != "done":
        bench.faults.append(f"libhnf {timing.end} on {operation} {matrix}")
    return timing.seconds


def written(bench: Bench, name: str, *words: str | Path) -> Path:
    path = workspace.scratch() / name
    subprocess.run([command.hnf(bench.library), *words, "-q", "-o", path], check=True)
    return path


def mean_bits(path: Path) -> float:
    sys.set_int_max_str_digits(0)
    lines = path.read_text().splitlines()[1:]
    squares = (sum(int(word) ** 2 for word in line.split()) for line in lines)
    return statistics.fmean(math.log2(square) / 2 for square in squares if square)


def peer_times(bench: Bench, timers: list[Timer], basis: Path) -> list[str]:
    """PARI, FLINT and fplll. fplll's time is that of its whole command."""
    limit = bench.peer_limit or PEER_SECONDS
    timings = [timer.time(Case("lll", str(basis)), limit) for timer in timers]
    times = [timing.seconds if timing.end == "done" else None for timing in timings]
    source = written(bench, "fplll.txt", "convert", basis, "--to", "fplll")
    outcome = command.measure("timeout", str(limit), "fplll", source, span=0.1)
    times.append(outcome.seconds if outcome else None)
    return [duration(time) or f"> {duration(limit)}" for time in times]


def section(bench: Bench, cases: list[str]) -> None:
    if bench.peers and not shutil.which("fplll"):
        sys.exit("fplll is missing: install fplll-tools, or pass --no-peers")
    timer, names = libhnf_timer("libhnf", bench.library), ["PARI", "FLINT", "fplll"]
    timers = Peers(timer, 1, reuse=False).timers if bench.peers else []
    columns = ["case", "time", "g", "budget g", "mean bits", "peer's bits"]
    heading("Reduction", *columns, *names * bool(timers))
    for operation, matrix in (
        split(case) for name in cases or DEFAULT_SETS for case in members(name)
    ):
        seconds, source = ours(bench, timer, operation, matrix), Case("lll", located(matrix)).path
        budget, bits = CASES.get(matrix, ["", ""])[-2:]
        length = mean_bits(written(bench, "short.txt", operation, source, "--short"))
        cells = [duration(seconds), number(seconds / bench.g), budget, f"{length:.2f}", bits]
        if timers and operation == "kernel":
            source = written(bench, f"kernel-{Path(matrix).name}.txt", "kernel", source)
        row(f"{operation}:{matrix}", *cells, *(peer_times(bench, timers, source) if timers else []))


def headline(bench: Bench) -> list[Record]:
    timer, about = libhnf_timer("libhnf", bench.library), {"lll": "basis", "kernel": "short kernel"}
    return [
        Record(matrix, about[operation], ours(bench, timer, operation, matrix), peer, float(peer_g))
        for operation, matrix, peer, peer_g, *_ in (
            cells[1:] for cells in TABLE if cells[0] in DEFAULT_SETS
        )
    ]
