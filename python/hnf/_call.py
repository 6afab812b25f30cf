"""Runs one operation with its options, so that Ctrl-C can stop it.

Python runs signal handlers between any two bytecodes of the main thread, even before the first
`try` of a callback, and ctypes drops an exception that escapes a callback. So all but tiny work
runs on a thread of its own, where no handler runs, and the caller waits in ordinary Python code.
Whatever is raised there cancels the work.
"""

import ctypes
import operator
import threading
from collections.abc import Callable, Sequence
from queue import Empty, SimpleQueue
from typing import Any, Literal, TypedDict

from ._errors import InvalidArgumentError
from ._library import ProgressFunction, lib
from ._matrix import Handle, Modulus


class Options(TypedDict, total=False):
    """The keyword arguments of every operation. None stands for the default."""

    convention: Literal["flint", "pari", "ntl"] | None
    side: Literal["rows", "columns"] | None
    triangle: Literal["upper", "lower"] | None
    keep_zeros: bool | None
    largest_first: bool | None
    algorithm: Literal["automatic", "standard", "fast_multiplication", "elimination"] | None
    threads: int | None
    seed: int | None
    memory_limit: int | None
    progress: Callable[[str, float], object] | None


# The values of each option, in the order of hnf.h, or its C type. The convention comes first,
# because the next four options override parts of it.
_VALUES: dict[str, Any] = {
    "convention": ("flint", "pari", "ntl"),
    "side": ("rows", "columns"),
    "triangle": ("upper", "lower"),
    "keep_zeros": (False, True),
    "largest_first": (False, True),
    "algorithm": ("automatic", "standard", "fast_multiplication", "elimination"),
    "threads": ctypes.c_size_t,
    "seed": ctypes.c_uint64,
    "memory_limit": ctypes.c_uint64,
}

# Input within both limits is done before anyone could interrupt it, and a thread would cost more.
_TINY_SIDE, _TINY_BYTES = 16, 2048

# A signal that the system gives to another thread does not wake the caller, so it looks this often.
_POLL_SECONDS = 0.05


class _OptionsHandle(ctypes.c_void_p):
    _free = lib.hnf_options_free

    def __del__(self) -> None:
        self._free(self)


def call(name: str, inputs: Sequence[Handle], options: Options, *outputs: Any) -> None:
    """Calls the C function `name`. Each output is a ctypes object for it to write to."""
    handle = _translate(options)

    # Refers to every argument, and so keeps them alive while it runs.
    def work() -> None:
        arguments = [lib.hnf_matrix_entry(x, 0, 0) if type(x) is Modulus else x for x in inputs]
        getattr(lib, name)(*arguments, handle, *map(ctypes.byref, outputs))

    progress = options.get("progress")
    if progress is None and all(
        x.size <= _TINY_BYTES and max(x.shape) <= _TINY_SIDE for x in inputs
    ):
        work()
    else:
        _run_on_thread(work, handle, progress)


def _translate(options: Options) -> _OptionsHandle:
    if unknown := options.keys() - _VALUES.keys() - {"progress"}:
        raise TypeError(f"{min(unknown)!r} is no option; there are {', '.join(_VALUES)}, progress")
    handle = _OptionsHandle()
    lib.hnf_options_new(ctypes.byref(handle))
    for name, values in _VALUES.items():
        if (value := options.get(name)) is not None:
            getattr(lib, f"hnf_options_set_{name}")(handle, _encode(name, value, values))
    return handle


def _encode(name: str, value: Any, values: Any) -> int:
    if isinstance(values, tuple):
        if value in values:
            return values.index(value)
        wanted = "one of " + ", ".join(map(repr, values))
    else:
        bits = 8 * ctypes.sizeof(values)
        if hasattr(value, "__index__") and 0 <= operator.index(value) < 2**bits:
            return operator.index(value)
        wanted = f"an integer from 0 to 2**{bits} - 1"
    raise InvalidArgumentError(f"{name} is {value!r}, but must be {wanted}")


def _run_on_thread(
    work: Callable[[], None],
    options: _OptionsHandle,
    progress: Callable[[str, float], object] | None,
) -> None:
    # Reports of progress, then the work's exception or None.
    events: SimpleQueue[tuple[int, float] | BaseException | None] = SimpleQueue()
    cancelled = False

    def report(_data: int | None, phase: int, fraction: float) -> bool:
        if progress is not None:
            events.put((phase, fraction))
        return cancelled

    def run() -> None:
        try:
            callback = ProgressFunction(report)
            lib.hnf_options_set_progress(options, callback, None)
            work()
        except BaseException as error:
            events.put(error)
        else:
            events.put(None)

    thread = threading.Thread(target=run, name="hnf")
    try:
        thread.start()
        while True:
            try:
                event = events.get(timeout=_POLL_SECONDS)
            except Empty:
                continue
            if event is None:
                return
            if isinstance(event, BaseException):
                raise event
            if progress is not None:
                progress(lib.hnf_phase_name(event[0]).decode(), event[1])
    finally:
        cancelled = True
        if thread.is_alive():
            thread.join()
        # An exception that is left here forms a cycle with these frames, which keep the matrices.
        event = None
        while not events.empty():
            events.get()
