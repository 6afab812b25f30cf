"""One case against its rivals, by processor time: the peers, or another build of libhnf.

Each library runs in a timer, a process that serves many cases (timers/timer.c).
"""

import functools
import importlib.util
import json
import signal
import subprocess
import sys
from collections.abc import Callable
from dataclasses import astuple, dataclass, field
from pathlib import Path

import workspace

# A time is the best of what fits in this many seconds.
SPAN = 0.001
# A call of libhnf that takes longer is a fault.
OUR_LIMIT = 60.0
# The least limit that the system's clock of ticks can keep.
LEAST_LIMIT = 0.008
# A lead under this is measured again, so that one slow moment does not lose a case.
DOUBT = 1.05
# An answer with this many times the peer's limbs is far larger, and may take as long as
# COPIES copies of it.
FAR_LARGER, COPIES = 4, 3


@dataclass(frozen=True)
class Case:
    operation: str
    matrix: str
    modulus: int = 720720

    def __str__(self) -> str:
        return f"{self.operation}:{self.matrix}"

    @functools.cached_property
    def path(self) -> Path:
        return workspace.input_file(self.matrix) or sys.exit(f"there is no matrix {self.matrix}")


@dataclass
class Timing:
    """`end` is "done", "stopped" (at `seconds`), "failed", or "none" for no such operation."""

    end: str
    seconds: float = 0
    limbs: int = 0
    shared: int = 0
    canonical: int = 0


class Timer:
    """Compiles its program on first use, and starts it again after a limit has ended it."""

    def __init__(self, name: str, compile_program: Callable[[], Path]) -> None:
        self.name = name
        self._program = functools.cache(compile_program)
        self._process: subprocess.Popen[str] | None = None

    def time(self, case: Case, limit: float = OUR_LIMIT, span: float = SPAN) -> Timing:
        pipe = subprocess.PIPE
        process = self._process or subprocess.Popen(
            [self._program()], stdin=pipe, stdout=pipe, text=True
        )
        assert process.stdin is not None and process.stdout is not None
        print(case.operation, case.modulus, limit, span, case.path, file=process.stdin, flush=True)
        self._process = process
        match process.stdout.readline().split():
            case ["none"]:
                return Timing("none")
            case [seconds, limbs, shared, canonical] if limbs.isdigit():
                return Timing("done", float(seconds), int(limbs), int(shared), int(canonical))
        self._process = None
        process.communicate()
        stopped = process.returncode == -signal.SIGPROF
        return Timing("stopped", limit) if stopped else Timing("failed")

    def stop(self) -> int:
        """Ends the program, and gives the most memory that it has held, in bytes."""
        process, self._process = self._process, None
        assert process is not None
        status = Path(f"/proc/{process.pid}/status").read_text()
        process.communicate()
        return 1024 * int(status.partition("VmHWM:")[2].split()[0])


def libhnf_timer(name: str, library: Path | None) -> Timer:
    program = workspace.link_to_libhnf(["timers/libhnf.c", "timers/timer.c"], library)
    return Timer(name, lambda: program)


def compile_flint() -> Path:
    package = importlib.util.find_spec("flint")
    if package is None or package.origin is None:
        sys.exit("python-flint is missing: install bench/requirements.txt")
    folder = Path(package.origin).parent.with_name("python_flint.libs")
    libraries = [*folder.glob("libflint*"), *folder.glob("libgmp*")]
    sources = ["timers/flint.c", "timers/timer.c"]
    return workspace.compile_program(sources, *libraries, f"-Wl,-rpath,{folder}")


def compile_pari() -> Path:
    """Statically, as gp is: thread-local variables slow the shared library."""
    libraries = ["-l:libpari.a", "-lgmp", "-lm", "-ldl", "-pthread"]
    return workspace.compile_program(["timers/pari.c", "timers/timer.c"], *libraries)


@dataclass
class Result:
    """`rival` is the fastest. `copy` is the time to copy our answer, if it is far larger."""

    case: Case
    ours: Timing
    rival_name: str = ""
    rival: Timing = field(default_factory=lambda: Timing("none"))
    copy: float = 0
    fault: str = ""

    @property
    def lead(self) -> float | None:
        if self.ours.end != "done" or not self.rival_name:
            return None
        return max(self.rival.seconds, COPIES * self.copy) / self.ours.seconds

    @property
    def in_doubt(self) -> bool:
        return self.lead is not None and self.lead < DOUBT


def first_result(timer: Timer, case: Case, span: float = SPAN) -> Result:
    ours = timer.time(case, span=span)
    return Result(case, ours, fault=f"libhnf {ours.end}" * (ours.end in ("stopped", "failed")))


def time_again(timer: Timer, case: Case, best: Timing, span: float) -> None:
    again = timer.time(case, span=span)
    if again.end == "done":
        best.seconds = min(best.seconds, again.seconds)


class Peers:
    """FLINT and PARI. Each gets `patience` times our time; every timing is added to a file."""

    def __init__(self, ours: Timer, patience: float, reuse: bool) -> None:
        self.ours, self.patience, self.reuse = ours, patience, reuse
        self.timers = [Timer("PARI", compile_pari), Timer("FLINT", compile_flint)]
        sources = ("requirements.txt", "input.c", "timers/flint.c", "timers/pari.c")
        version = "".join(workspace.source_digest(name)[:4] for name in sources)
        self.file = workspace.CACHE / f"peers-{version}.jsonl"
        self.file.parent.mkdir(parents=True, exist_ok=True)
        lines = self.file.read_text().splitlines() if reuse and self.file.exists() else []
        self.known = {key: Timing(*values) for key, values in map(json.loads, lines)}
        self.digest = functools.cache(workspace.digest)

    def time(self, timer: Timer, case: Case, limit: float) -> Timing:
        key = f"{timer.name} {case.operation} {case.modulus} {self.digest(case.path)[:16]}"
        known = self.known.get(key)
        # A bound on record will do if it still shows half of the margin that is asked for.
        enough = limit * (1 + 1 / self.patience) / 2
        if known and (known.end != "stopped" or known.seconds >= enough):
            return known
        timing = timer.time(case, max(limit, LEAST_LIMIT), 2 * SPAN)
        with self.file.open("a") as file:
            file.write(json.dumps([key, astuple(timing)]) + "\n")
        return timing

    def contest(self, case: Case) -> Result:
        result = first_result(self.ours, case)
        ours = result.ours
        if ours.end != "done":
            return result
        limit, timings = self.patience * ours.seconds, {}
        for timer in self.timers:
            timing = self.time(timer, case, limit)
            if timing.end == "done":
                limit = min(limit, self.patience * timing.seconds)
                if timing.shared not in (0, ours.shared):
                    result.fault = f"the answer differs from {timer.name}'s"
            if timing.end in ("done", "stopped"):
                timings[timer.name] = timing
        if timings:
            result.rival_name, result.rival = min(timings.items(), key=lambda x: x[1].seconds)
        if result.in_doubt and ours.limbs >= FAR_LARGER * max(result.rival.limbs, 1):
            result.copy = self.ours.time(Case("copy-answer", case.matrix)).seconds
        if result.in_doubt and (ours.seconds < SPAN or (result.lead or 0) > 0.5):
            time_again(self.ours, case, ours, 3 * SPAN)
        return result


@dataclass
class Pair:
    """Two builds of libhnf, in turns. They must give the same canonical answers."""

    ours: Timer
    other: Timer
    turns: int

    def contest(self, case: Case) -> Result:
        result = first_result(self.ours, case)
        if result.ours.end != "done":
            return result
        result.rival = self.other.time(case, max(10 * result.ours.seconds, 0.1))
        if result.rival.end in ("done", "stopped"):
            result.rival_name = self.other.name
        if result.rival.end != "done":
            return result
        if result.rival.canonical != result.ours.canonical:
            result.fault = "the answer differs from the other build's"
        for turn in range(1, self.turns + 2):
            if turn < self.turns or result.in_doubt:
                time_again(self.ours, case, result.ours, 2 * SPAN)
                time_again(self.other, case, result.rival, 2 * SPAN)
        return result
