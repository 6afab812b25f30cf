"""Rational solutions, inverses, echelon forms and products, against their budgets and the peers."""

import sys
from pathlib import Path

import workspace
from contest import LEAST_LIMIT, Case, Timer, Timing, compile_flint, compile_pari, libhnf_timer
from tables import duration, heading, number, row
from timing import measure_g

# Peak memory may be this many times the input and the answer, and these bytes besides.
MEMORY_FACTOR, MEMORY_SPARE = 3, 50e6
# A time is the best of what fits in this many seconds.
SPAN = 0.1


def time_of(timing: Timing) -> str:
    bound = "> " * (timing.end == "stopped")
    return bound + duration(timing.seconds) if timing.seconds else timing.end


def allowed_bytes(case: Case, answer: Timing) -> float:
    """An integer counts 16 bytes and its limbs. No answer here has more entries than its input."""
    words = case.path.read_text().split()[2:]
    limbs = sum((int(word).bit_length() + 63) // 64 for word in words) + answer.limbs
    entries = len(words) * (1 if case.operation == "solve-rational" else 2)
    return MEMORY_FACTOR * (16 * entries + 8 * limbs) + MEMORY_SPARE


def table(library: Path | None, patience: float) -> None:
    """A peer is stopped at `patience` times the best time on record. With 0, none runs."""
    g, ours, faults = measure_g(), libhnf_timer("libhnf", library), []
    peers = [Timer("FLINT", compile_flint), Timer("PARI", compile_pari)] if patience else []
    names = [peer.name for peer in peers] + ["lead"] * bool(peers)
    heading(
        f"Rational answers, with g = {duration(g)}", "case", "libhnf", "budget", "peak MB", *names
    )
    for operation, matrix, _, peer_g, _, budget_g in workspace.read_table(
        workspace.HERE / "rational.tsv"
    ):
        case, budget = Case(operation, matrix), float(budget_g) * g
        timing = ours.time(case, span=SPAN)
        if timing.end != "done":
            sys.exit(f"libhnf {timing.end} on {case}")
        peak = ours.stop()
        cells = [time_of(timing), duration(budget) + " **missed**" * (timing.seconds > budget)]
        cells += [number(peak / 1e6) + " **missed**" * (peak > allowed_bytes(case, timing))]
        limit = max(patience * float(peer_g) * g, LEAST_LIMIT)
        rivals = [peer.time(case, limit, SPAN / 10) for peer in peers]
        if best := min((x for x in rivals if x.seconds), key=lambda x: x.seconds, default=None):
            lead = "> " * (best.end == "stopped") + number(best.seconds / timing.seconds)
            cells += [*map(time_of, rivals), lead]
        for peer, rival in zip(peers, rivals, strict=True):
            if rival.end == "failed" or rival.shared not in (0, timing.shared):
                faults.append(f"{case}: {peer.name} failed, or has another answer")
        row(str(case), *cells)
    if faults:
        sys.exit("\n".join(["", *faults]))
