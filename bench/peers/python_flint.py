"""FLINT's default routines, through python-flint: python_flint.py OPERATION INPUT OUTPUT."""

import sys
import time
import timeit
from collections.abc import Callable
from pathlib import Path

import flint

BATCH, REPEAT = 0.002, 0.3


def main(operation: str, source: str, target: str) -> None:
    sys.set_int_max_str_digits(0)
    rows, cols, *entries = map(int, Path(source).read_text().split())
    a = flint.fmpz_mat(rows, cols, entries)
    calls: dict[str, Callable[[], flint.fmpz_mat]] = {
        "hnf": a.hnf,
        "smith": a.snf,
        "transform": lambda: a.hnf(True)[0],
    }
    call = calls[operation]
    print("ready", flush=True)

    start = time.perf_counter()
    result = call()
    best = time.perf_counter() - start
    while time.perf_counter() < start + REPEAT:
        count = 1 + int(BATCH / best)
        best = min(best, timeit.timeit(call, number=count) / count)
    print("seconds", best, flush=True)

    with open(target, "w") as file:
        print(rows, cols, file=file)
        for row in result.tolist():
            print(*row, file=file)


if __name__ == "__main__":
    main(*sys.argv[1:])
