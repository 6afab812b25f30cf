"""Time against n on log scales, for libhnf and the peers."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from tables import heading, row, time_of
from timing import Bench, Run

PANELS = {
    "dense": ("Random 8-bit entries", (10, 30, 100, 200, 300, 500, 1000, 2000)),
    "jaeger": ("$i^j$ mod n: many invariant factors", (11, 31, 53, 101, 211, 401, 1009, 2003)),
}


def curves(bench: Bench, family: str, orders: tuple[int, ...]) -> dict[str, dict[int, float]]:
    """Each program's times. A peer's end where it first passes its limit."""
    times: dict[str, dict[int, float]] = {name: {} for name in ("libhnf", *bench.peers)}
    for index, n in enumerate(orders):
        case = f"{family}-{n}"
        runs: dict[str, Run] = {"libhnf": bench.ours("hnf", case)}
        for name in bench.peers:
            if len(times[name]) == index:
                runs[name] = bench.peer(name, "hnf", case, patient=True)
        row(case, *(time_of(runs[name]) if name in runs else "" for name in times))
        for name, run in runs.items():
            if run.seconds:
                times[name][n] = run.seconds
    return times


def draw(panels: dict[str, dict[str, dict[int, float]]], path: Path) -> None:
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "hnf"})
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    axes = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axis, (title, times) in zip(axes, panels.items(), strict=True):
        for name, points in times.items():
            width = 2.5 if name == "libhnf" else 1.2
            axis.loglog(list(points), list(points.values()), "o-", ms=3, lw=width, label=name)
        axis.set(title=title, xlabel="n")
        axis.xaxis.set_major_formatter("{x:g}")
        axis.grid(alpha=0.3)
    axes[0].set_ylabel("seconds, on one thread")
    axes[0].legend(frameon=False)
    figure.savefig(path, metadata={"Date": None})


def plot(bench: Bench, path: Path) -> None:
    heading("Time against n", "case", "libhnf", *bench.peers)
    draw({title: curves(bench, name, orders) for name, (title, orders) in PANELS.items()}, path)
    print(f"\nThe plot is in {path}.")
