"""Signals, threads, worker processes and memory."""

import gc
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import hnf

HNF_ERROR_CANCELLED = 8


def dense(n, bits, seed=0):
    return np.random.default_rng(seed).integers(-(2**bits), 2**bits, (n, n))


@pytest.fixture
def cancellations(monkeypatch):
    """The calls that libhnf gave up: these tell a stop from an exception after the work."""
    seen = []

    def record(message):
        seen.append(message)
        return hnf.Error(message)

    monkeypatch.setitem(hnf._errors.BY_STATUS, HNF_ERROR_CANCELLED, record)
    return seen


def test_ctrl_c_stops_the_work(cancellations):
    def press():
        for _ in range(10_000):
            if any(t.name == "hnf" and t.is_alive() for t in threading.enumerate()):
                time.sleep(0.01)
                os.kill(os.getpid(), signal.SIGINT)
                return
            time.sleep(0.001)

    a, user = dense(800, 62), threading.Thread(target=press)
    # A shell starts its background jobs with SIGINT ignored.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    user.start()
    with pytest.raises(KeyboardInterrupt):
        hnf.hermite_form(a)
    user.join()
    signal.signal(signal.SIGINT, handler)
    assert len(cancellations) == 1 and threading.active_count() == 1
    assert hnf.hermite_form([[-2]]) == [[2]]


def test_progress_runs_on_the_calling_thread_and_can_cancel(cancellations):
    seen = []

    def progress(phase, fraction):
        seen.append((phase, fraction, threading.current_thread()))
        raise TimeoutError

    with pytest.raises(TimeoutError):
        hnf.hermite_form(dense(800, 62), progress=progress)
    [(phase, fraction, thread)] = seen
    assert phase.isalpha() and 0 <= fraction <= 1 and thread is threading.main_thread()
    assert len(cancellations) == 1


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


def test_every_matrix_is_freed_at_once(monkeypatch):
    freed, free = [], hnf._matrix.Handle._free
    gc.collect()
    monkeypatch.setattr(hnf._matrix.Handle, "_free", lambda _, m: (freed.append(m.value), free(m)))
    gc.disable()
    try:
        hnf.hermite_form_with_transform(dense(20, 2))
        assert len(set(freed)) == 3
        freed.clear()
        with pytest.raises(hnf.ShapeError):
            hnf.solve_left(dense(20, 2), [[1]])
        assert len(set(freed) - {None}) == 2
    finally:
        gc.enable()


def test_the_example():
    example = Path(__file__).parents[2] / "examples/python/group.py"
    output = subprocess.check_output([sys.executable, example], text=True)
    assert output == "[[4, 1, 9], [0, 5, 3], [0, 0, 10]]\nZ/2 x Z/100\n"
