"""Signals, threads, worker processes and memory."""

import contextlib
import ctypes
import gc
import multiprocessing
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import flint
import gmpy2
import numpy as np
import pytest

import hnf

# Plain elimination on such a matrix would take days, so a test that ends has stopped it.
ENDLESS = "hnf.hermite_form(numpy.random.default_rng(0).integers(2**62, size=(700, 700)), {})"


def dense(n, bits, seed=0):
    return np.random.default_rng(seed).integers(-(2**bits), 2**bits, (n, n))


def run_endless(before, keywords=""):
    """What a process prints of the exception, and of a call after it."""
    script = f"""
import os, signal, threading, time, numpy, hnf
# A shell starts its background jobs with SIGINT ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
{before}
try:
    {ENDLESS.format(f"algorithm='elimination', {keywords}")}
except BaseException as error:
    print(repr(error), hnf.hermite_form([[-2]]))
"""
    return subprocess.check_output([sys.executable, "-c", script], text=True, timeout=120).strip()


@pytest.mark.parametrize("keywords", ["", "threads=2, progress=lambda *_: None"])
def test_ctrl_c_stops_the_work(keywords):
    press = """
def press(start=time.process_time()):
    while time.process_time() < start + 0.2:
        time.sleep(0.01)
    os.kill(os.getpid(), signal.SIGINT)
threading.Thread(target=press).start()
"""
    assert run_endless(press, keywords) == "KeyboardInterrupt() [[2]]"


@pytest.mark.parametrize(
    "call",
    [
        # Each would take many seconds, or never end.
        "hnf.from_text('1e9999\\n' * 10**6, exact=True)",
        "hnf.write(scipy.sparse.csr_array((10**4, 10**8), dtype=int), os.devnull)",
        "hnf.write(scipy.sparse.csr_array((10**4, 10**8), dtype=int), open(os.devnull, 'w'))",
        "hnf.write([[3**10**5] * 10**4], 'out')",
        "hnf.hermite_form(numpy.stack([big] * 3), algorithm='elimination', threads=2)",
    ],
)
def test_ctrl_c_stops_reading_writing_and_stacks(call, tmp_path):
    script = f"""
import os, resource, signal, numpy, scipy.sparse, hnf
big = numpy.random.default_rng(0).integers(2**62, size=(700, 700))
signal.signal(signal.SIGVTALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_VIRTUAL, 0.3)
try:
    {call}
except KeyboardInterrupt:
    # A reader that went on to the end would hold 4 GB.
    print("stopped", os.listdir(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss < 2**21)
"""
    output = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, timeout=120)
    assert output == b"stopped [] True\n"


def test_a_cancelled_call_explains_the_step_that_was_running():
    steps = []

    def progress(phase, _):
        if phase == "lifting":
            raise TimeoutError

    with pytest.raises(TimeoutError):
        hnf.hermite_form(dense(60, 20), progress=progress, explain=steps.append)
    assert any("failed" in step for step in steps)


def test_progress_runs_on_the_calling_thread_and_can_cancel():
    progress = """
def progress(phase, fraction):
    assert phase.isalpha() and 0 <= fraction <= 1
    print(threading.current_thread().name)
    raise TimeoutError
"""
    assert run_endless(progress, "progress=progress") == "MainThread\nTimeoutError() [[2]]"


def test_the_interpreter_can_exit_during_a_call():
    script = f"""
import threading, time, numpy, hnf
started = threading.Event()
work = lambda: {ENDLESS.format("algorithm='elimination', progress=lambda *_: started.set()")}
threading.Thread(target=work, daemon=True).start()
started.wait()
class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(0.2)
time.last = Slow()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, b"")


def test_an_exception_from_explain_is_raised():
    with pytest.raises(ZeroDivisionError):
        hnf.hermite_form([[2]], explain=lambda _: 1 / 0)


def test_a_callback_may_call_the_library_and_change_the_argument():
    a = dense(40, 30)
    expected, inner = hnf.hermite_form(a), []

    def progress(*_):
        inner.append(hnf.rank(a))
        a[:] = 0

    assert hnf.hermite_form(a, progress=progress) == expected and inner[0] == 40


def test_the_gil_is_released():
    # With no forced switch, this thread runs before the other ends only if that gives up the GIL.
    ran, saw_it = [], []

    def work():
        saw_it.append(any(hnf.rank([[1, 2], [3, 4]]) and ran for _ in range(100_000)))

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other = threading.Thread(target=work)
        other.start()
        ran.append(True)
        other.join()
    finally:
        sys.setswitchinterval(interval)
    assert saw_it == [True]


def test_calls_from_many_threads():
    matrices = [dense(n, 4, n) for n in range(8, 24)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(hnf.hermite_form, matrices)) == list(map(hnf.hermite_form, matrices))


@pytest.mark.parametrize("method", ["fork", "forkserver", "spawn"])
def test_worker_processes_after_a_threaded_call(method):
    matrices, work = [dense(24, 4, seed) for seed in range(4)], partial(hnf.hermite_form, threads=2)
    expected = list(map(work, matrices))
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map_async(work, matrices).get(120) == expected
        with pytest.raises(hnf.SingularError):
            pool.apply_async(hnf.smith_massager, ([[0]],)).get(120)


class MallocInfo(ctypes.Structure):
    _fields_ = [("counts", ctypes.c_size_t * 10)]


def test_every_matrix_is_freed_at_once():
    mallinfo = getattr(ctypes.CDLL(None), "mallinfo2", None)
    if mallinfo is None:
        pytest.skip("needs glibc's mallinfo2")
    mallinfo.restype = MallocInfo
    a = (dense(12, 62).astype(object) * 2**70).tolist()

    def held_after(calls):
        for _ in range(calls):
            hnf.hermite_form_with_transform(a, result="numpy", progress=lambda *_: None)
            for bad in [[1]], [*a, [0.5] * 12]:
                with contextlib.suppress(hnf.ShapeError, TypeError):
                    hnf.solve_left(a, bad)
        # The interpreter's cache of attribute lookups keeps their names alive, up to a bound.
        sys._clear_type_cache()
        counts = mallinfo().counts
        # The bytes in mapped and in other blocks.
        return counts[4] + counts[7], sys.getallocatedblocks(), sys.getrefcount(a[0][0])

    gc.disable()
    try:
        before, after = held_after(20), held_after(100)
    finally:
        gc.enable()
    # One matrix a call would be 500 kB, and one object a call 100 blocks.
    assert after[0] - before[0] < 100_000 and after[1] - before[1] < 50 and after[2] == before[2]


def test_other_users_of_gmp_are_left_alone():
    a = [[gmpy2.mpz(3) ** 200, flint.fmpz(2) ** 300], [1, 0]]
    assert hnf.determinant(a) == -(2**300) == -(gmpy2.mpz(2) ** 300)
    assert hnf.hermite_form(a) == flint.fmpz_mat([[3**200, 2**300], [1, 0]]).hnf().tolist()
