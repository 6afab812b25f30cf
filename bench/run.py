#!/usr/bin/env python3
"""Times libhnf through its C ABI beside FLINT and PARI, and prints Markdown tables."""

import argparse
import importlib
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import sections
import workspace
from tables import duration
from timing import Bench, measure_g

# The sections that are modules of their own, each with a function `section`.
MODULES = ["sparse", "lattice"]
NAMES = [*sections.SECTIONS, *MODULES, "growth"]
PAGE = workspace.ROOT / "docs" / "performance.md"
ALGORITHMS = ["automatic", "standard", "fast-multiplication", "elimination"]


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("sections", nargs="*", help=f"{', '.join(NAMES)} (by default all); or report")
    add("--cases", help="such as dense-300,smith:jaeger-211,FILE, in place of a section's own")
    add("--no-peers", action="store_true", help="leave out FLINT and PARI")
    add("--peer", action="append", default=[], metavar="NAME=COMMAND", help="add a peer")
    add("--limit", type=float, metavar="SECONDS", help="the time that a peer gets for each case")
    add("--library", type=Path, help="a libhnf.so to time, in place of a new build")
    add("--cpu-time", action="store_true", help="time libhnf by processor time, for a busy machine")
    add("--phases", action="store_true", help="show libhnf's time by phase")
    add("--seed", type=int, help="libhnf's seed; by default each call draws its own")
    add("--algorithm", choices=ALGORITHMS, default=ALGORITHMS[0], help="libhnf's algorithm")
    add("--threads", type=int, default=1, help="libhnf's threads")
    add("--parts", help="of the report, such as dense,threads; by default all")
    add("--page", type=Path, default=PAGE, help="the page that the report rewrites")
    args = parser.parse_intermixed_args()
    if unknown := set(args.sections) - {*NAMES, "report"}:
        parser.error(f"there is no section {unknown.pop()}; there are {', '.join(NAMES)}")
    if not all("=" in peer for peer in args.peer):
        parser.error("--peer takes NAME=COMMAND")
    return args


def standard_peers() -> dict[str, list[str]]:
    import flint

    if not shutil.which("gp"):
        sys.exit("PARI's gp is missing: install pari-gp, or pass --no-peers")
    pari = subprocess.check_output(["gp", "--version-short"], text=True).strip()
    folder = workspace.HERE / "peers"
    return {
        f"FLINT {flint.__FLINT_VERSION__}": [sys.executable, str(folder / "python_flint.py")],
        f"PARI {pari}": [str(folder / "pari.sh")],
    }


def main() -> None:
    args = arguments()
    peers = {} if args.no_peers else standard_peers()
    for name, _, command in (peer.partition("=") for peer in args.peer):
        peers[name] = shlex.split(command)
    settings = [f"algorithm={ALGORITHMS.index(args.algorithm)}", f"phases={args.phases:d}"]
    settings += [f"threads={args.threads}"]
    settings += [] if args.seed is None else [f"seed={args.seed}"]
    settings += ["clock=cpu"] * args.cpu_time
    driver = workspace.link_to_libhnf(["driver.c"], args.library)
    bench = Bench(driver, settings, peers, args.limit, measure_g(), args.library)
    print(f"{workspace.processor()}, {os.cpu_count()} cores; g = {duration(bench.g)}.")

    for name in args.sections or (["budgets"] if args.cases else NAMES):
        if name == "growth":
            sections.growth(bench)
        elif name in MODULES:
            words = (args.cases or "").replace(",", " ").split()
            importlib.import_module(name).section(bench, words)
        elif name == "report":
            import report  # Late, as matplotlib is slow to load.

            report.write(bench, args.page, args.parts, args.library)
        else:
            section, cases = sections.SECTIONS[name]
            section(bench, sections.available(sections.parse(args.cases) if args.cases else cases))
    if bench.faults:
        sys.exit("\n".join(["", *bench.faults]))


if __name__ == "__main__":
    main()
