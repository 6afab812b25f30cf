"""Large sparse matrices, against their answers and budgets.

sparse.tsv has invariant factors, and sparse_modular.tsv has ranks and left kernels modulo a number.
"""

import hashlib
import itertools
import os
from pathlib import Path

import command
import sparse_families
import workspace
from tables import Record, duration, heading, number, ratio, row
from timing import Bench

CASES = {cells[0]: cells[1:] for cells in workspace.read_table(workspace.HERE / "sparse.tsv")}
MODULAR = workspace.read_table(workspace.HERE / "sparse_modular.tsv")


def input_file(case: str) -> Path:
    folder = workspace.CACHE / "inputs" / workspace.source_digest("sparse_families.py")
    path = Path(case) if Path(case).is_file() else folder / f"{case}.sms"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        part = path.with_suffix(f".{os.getpid()}")
        part.write_text(sparse_families.text(sparse_families.generate(case)))
        part.rename(path)
    return path


def measure(bench: Bench, case: str, threads: str = "1") -> tuple[command.Outcome, str] | None:
    """The outcome and the factors, which are checked where they are on record."""
    program = command.hnf(bench.library)
    outcome = command.measure(program, "invariants", input_file(case), "--threads", threads)
    if outcome is None:
        bench.faults.append(f"libhnf failed on {case}")
        return None
    runs = itertools.groupby(word for word in outcome.output.read_text().split() if word != "0")
    factors = " ".join(f"{factor}^{len(list(run))}" for factor, run in runs)
    known = CASES.get(case.split("+")[0], [factors])[0]
    if known not in (factors, f"sha256:{hashlib.sha256(factors.encode()).hexdigest()}"):
        bench.faults.append(f"the factors of {case} differ from the record")
    return outcome, factors


def measure_modulo(bench: Bench, cells: list[str], threads: str) -> command.Outcome | None:
    """The outcome of a row of MODULAR. The answer for a kernel is its number of rows."""
    operation, case, modulus, answer, *_ = cells
    options = ["--modulo", modulus, "--threads", threads]
    options += ["--to", "sms"] if operation == "kernel" else []
    outcome = command.measure(command.hnf(bench.library), operation, input_file(case), *options)
    if outcome is None:
        bench.faults.append(f"libhnf failed on the {operation} of {case} modulo {modulus}")
        return None
    with outcome.output.open() as file:
        if file.readline().split()[0] != answer:
            bench.faults.append(
                f"the {operation} of {case} modulo {modulus} differs from the record"
            )
    return outcome


def modular_section(bench: Bench, cases: list[str], threads: str) -> None:
    chosen = [cells for cells in MODULAR if not cases or cells[1] in cases]
    if chosen:
        heading("Sparse, modulo N", "case", "N", "time", "g", "budget g", "peak MB", "budget MB")
    for cells in chosen:
        if outcome := measure_modulo(bench, cells, threads):
            operation, case, modulus, *_, budget_g, budget_mb = cells
            time = [duration(outcome.seconds), number(outcome.seconds / bench.g), budget_g]
            row(f"{operation}:{case}", modulus, *time, number(outcome.peak_bytes / 1e6), budget_mb)


def section(bench: Bench, cases: list[str]) -> None:
    heading("Sparse", "case", "time", "g", "budget g", "peak MB", "budget MB", "factors")
    threads = dict(setting.split("=") for setting in bench.settings)["threads"]
    for case in cases or CASES:
        if found := measure(bench, case, threads):
            outcome, factors = found
            budget_g, budget_mb = CASES.get(case.split("+")[0], ["", ""])[-2:]
            time = [duration(outcome.seconds), number(outcome.seconds / bench.g), budget_g]
            row(case, *time, number(outcome.peak_bytes / 1e6), budget_mb, factors[:40])
    modular_section(bench, cases, threads)


def headline(bench: Bench) -> list[Record]:
    records = []
    for case, (_, _, linbox, spasm, *_) in CASES.items():
        if found := measure(bench, case):
            outcome, peer_g = found[0], float(spasm) if spasm else None
            with input_file(case).open() as file:
                about = " × ".join(file.readline().split()[:2])
            slower = ratio(float(linbox) * bench.g if linbox.isdigit() else None, outcome.seconds)
            note = f"LinBox takes {number(slower)} times as long †" if slower else ""
            peer = "SpaSM" if spasm else ""
            records.append(
                Record(case, about, outcome.seconds, peer, peer_g, outcome.peak_bytes, note)
            )
    return records
