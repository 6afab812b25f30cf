"""The cost of modular work by the length of the modulus, which should rise without a jump."""

import itertools
import math
import sys

from contest import Case, Timer
from families import modulus_of
from tables import duration, heading, number, row

BITS = [12, 16, 20, 24, 26, 32, 40, 48, 56, 64, 65, 80, 96, 128, 160, 192, 256]
# The most that a word may cost against the shortest modulus, and a length against the last.
WORD_AIM, JUMP_AIM = 8, 2.5
# The whole table is timed this often, so that a slow spell of the machine is not taken for a jump.
PASSES = 4


def cases(bits: int) -> dict[str, Case]:
    prime, power = modulus_of(bits), 2 ** (bits - 1)
    wide, tall = f"wide-128-{bits}", f"tall-128-{bits}"
    return {
        "hnf:qary-256": Case("hnf", f"qary-256-{bits}"),
        "smith:qary-256": Case("smith", f"qary-256-{bits}"),
        "howell:wide-128, prime": Case("howell", wide, prime),
        "power of 2": Case("howell", wide, power),
        "kernel-modulo:tall-128, prime": Case("kernel-modulo", tall, prime),
        "multiple of 30": Case("kernel-modulo", tall, 2**bits // 30 * 30),
    }


def seconds(timer: Timer, case: Case) -> float:
    timing = timer.time(case, span=0.03)
    if timing.end != "done":
        sys.exit(f"libhnf {timing.end} on {case} modulo {case.modulus}")
    return timing.seconds


def measure(timer: Timer, names: list[str], lengths: list[int]) -> list[dict[int, float]]:
    """For each of these cases, its time by the length."""
    columns: list[dict[int, float]] = [{} for _ in names]
    for _, bits in itertools.product(range(PASSES), lengths):
        for name, times in zip(names, columns, strict=True):
            times[bits] = min(times.get(bits, math.inf), seconds(timer, cases(bits)[name]))
    return columns


def table(timer: Timer, operations: list[str], lengths: list[int]) -> None:
    names = [name for name, case in cases(lengths[0]).items() if case.operation in operations]
    heading("By the length of the modulus", "bits", *names)
    columns = measure(timer, names, lengths)
    for bits in lengths:
        row(str(bits), *(duration(times[bits]) for times in columns))
    words, jumps = [], []
    for times in columns:
        word = max((time for bits, time in times.items() if bits <= 64), default=0)
        word /= times[lengths[0]]
        words.append(number(word) + " **missed**" * (word > WORD_AIM))
        steps = ((times[b] / times[a], b) for a, b in itertools.pairwise(lengths))
        jump, bits = max(steps, default=(1, lengths[0]))
        jumps.append(f"{number(jump)} at {bits}" + " **missed**" * (jump > JUMP_AIM))
    row(f"up to 64 over {lengths[0]}", *words)
    row("largest jump", *jumps)
