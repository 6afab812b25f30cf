"""Runs libhnf's driver and the peers, each in its own process, and compares their results."""

import contextlib
import os
import re
import select
import signal
import subprocess
import tempfile
import time
import timeit
from dataclasses import dataclass, field
from pathlib import Path

import workspace

ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}

# With no limit given, a peer gets this many times our time, but seconds within this range.
PEER_FACTOR, PEER_SECONDS = 30, (1.5, 8.0)


@dataclass
class Run:
    """The numbers that a program printed: none if it failed, or was stopped at a limit."""

    values: dict[str, float] = field(default_factory=dict)
    stopped_at: float | None = None

    @property
    def seconds(self) -> float | None:
        return self.values.get("seconds")

    def named(self, prefix: str) -> dict[str, float]:
        pairs = self.values.items()
        return {key.removeprefix(prefix): x for key, x in pairs if key.startswith(prefix)}


def measure_g(count: int = 10) -> float:
    """The best time of one 1000 x 1000 product of doubles by NumPy, on one thread."""
    os.environ.update(ONE_THREAD)
    import numpy  # Only now, as OpenBLAS reads the variables when it loads.

    a, b = numpy.random.default_rng(0).random((2, 1000, 1000))
    return min(timeit.repeat(lambda: a @ b, timer=time.process_time, number=1, repeat=count))


def execute(command: list[str], limit: float | None, environment: dict[str, str]) -> Run:
    """Runs a program of the protocol. The limit counts from its first line to its second."""
    with subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        bufsize=0,
        env=os.environ | ONE_THREAD | environment,
        start_new_session=True,
    ) as process:
        assert process.stdout is not None
        try:
            process.stdout.readline()
            if not select.select([process.stdout], [], [], limit)[0]:
                return Run(stopped_at=limit)
            lines = process.stdout.read().decode().splitlines()
            if process.wait() != 0:
                return Run()
            return Run({name: float(value) for name, value in map(str.split, lines)})
        finally:
            # The group is the program and its children, which Ctrl-C does not reach.
            if process.poll() is None:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)


@dataclass
class Bench:
    """One benchmark run. It measures nothing twice, and keeps a list of what went wrong."""

    driver: Path
    settings: list[str]
    peers: dict[str, list[str]]
    peer_limit: float | None
    g: float
    library: Path | None
    faults: list[str] = field(default_factory=list)
    _runs: dict[tuple[str, ...], Run] = field(default_factory=dict)
    _digests: dict[tuple[str, str], dict[str, str]] = field(default_factory=dict)

    def ours(self, operation: str, case: str, *settings: str, simd: str = "") -> Run:
        key = (" ".join(("libhnf", *settings, simd)).strip(), operation, case)
        if key not in self._runs:
            environment = {"HNF_SIMD": simd} if simd else {}
            run = self._run(key, [str(self.driver)], [*self.settings, *settings], None, environment)
            if run.seconds is None:
                self.faults.append(f"{key[0]} failed on {operation} {case}")
        return self._runs[key]

    def peer(self, name: str, operation: str, case: str) -> Run:
        key, (low, high) = (name, operation, case), PEER_SECONDS
        if key not in self._runs:
            limit = self.peer_limit
            limit = limit or min(max(PEER_FACTOR * (self.ours(*key[1:]).seconds or 0), low), high)
            self._run(key, self.peers[name], [], limit, {})
        return self._runs[key]

    def witnesses(self, operation: str, case: str) -> str:
        """Those whose result is libhnf's, or a warning if any two results differ."""
        digests = self._digests.get((operation, case), {})
        if len(set(digests.values())) > 1:
            return "**DIFFERENT**"
        names = [name for name in digests if not name.startswith("libhnf")]
        return ", ".join(names) if "libhnf" in digests else ""

    def _run(
        self,
        key: tuple[str, str, str],
        program: list[str],
        settings: list[str],
        limit: float | None,
        environment: dict[str, str],
    ) -> Run:
        name, operation, case = key
        source = workspace.input_file(case)
        with tempfile.TemporaryDirectory(dir=workspace.scratch()) as folder:
            output = Path(folder, "result.txt")
            # A long answer takes longer to write than to find, so one seed's is enough.
            name = re.sub(r" seed=\d+", "", name)
            target = "-" if name in self._digests.get((operation, case), {}) else str(output)
            command = [*program, operation, str(source), target, *settings]
            run = self._runs[key] = execute(command, limit, environment)
            if run.seconds is not None and output.exists():
                self._compare(name, operation, case, workspace.digest(output))
        return run

    def _compare(self, name: str, operation: str, case: str, digest: str) -> None:
        known = self._digests.setdefault((operation, case), {})
        if operation in ("hnf", "transform") and case in workspace.expected_digests():
            known["corpus"] = workspace.expected_digests()[case]
        if others := [other for other in known if known[other] != digest]:
            self.faults.append(f"{name} differs from {', '.join(others)} on {operation} {case}")
        known[name] = digest
