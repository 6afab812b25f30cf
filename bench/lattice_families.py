"""The bases that cryptanalysts reduce. In the section `lattice`, these names come first."""

import random

import families
from families import Matrix


def goldstein(rng: random.Random, n: int, bits: int) -> Matrix:
    """One constraint modulo a number of n·bits bits, as the SVP challenge has with 10."""
    q = rng.getrandbits(n * bits) | 1 << (n * bits - 1) | 1
    rest = [[rng.randrange(q), *unit] for unit in families.diagonal([1] * (n - 1))]
    return [[q] + [0] * (n - 1), *rest]


def hidden(rng: random.Random, n: int, bits: int) -> Matrix:
    """The hidden number problem, with 4 bits of each sample known."""
    q, k = families.modulus_of(bits), n - 2
    secret, t = rng.randrange(q), [rng.randrange(q) for _ in range(k)]
    known = [(x * secret + rng.getrandbits(bits - 4)) % q for x in t]
    top = [[*row, 0, 0] for row in families.diagonal([32 * q] * k)]
    return [*top, [32 * x for x in t] + [1, 0], [32 * x for x in known] + [0, q]]


def coppersmith(rng: random.Random, n: int, bits: int) -> Matrix:
    """Factoring from the high half of a factor: N^(m-i)·f^i and x^i·f^m, for f = x + a, m = n/2."""
    p, q = (rng.getrandbits(bits // 2) | 1 << (bits // 2 - 1) | 1 for _ in "pq")
    unknown, m = bits * (n - 2) // (4 * n), n // 2
    a, rows, f = p >> unknown << unknown, [], [1]
    for i in range(n):
        rows.append(
            [(c * (p * q) ** max(m - i, 0)) << (unknown * j) for j, c in enumerate(f)]
            + [0] * (n - 1 - i)
        )
        f = [a * x + y for x, y in zip([*f, 0], [0, *f], strict=True)] if i < m else [0, *f]
    return rows


def divisor(rng: random.Random, n: int, bits: int) -> Matrix:
    """An approximate common divisor of n numbers."""
    noise = bits // (2 * n)
    p = rng.getrandbits(4 * noise) | 1
    first, *rest = (
        p * rng.getrandbits(bits - 4 * noise) + rng.getrandbits(noise) for _ in range(n)
    )
    return [[2 << noise, *rest]] + [[0, *row] for row in families.diagonal([-first] * (n - 1))]


FAMILIES = {f.__name__: f for f in (goldstein, hidden, coppersmith, divisor)}


def generate(name: str) -> Matrix:
    family, n, bits = name.split("-")
    return FAMILIES[family](random.Random(1), int(n), int(bits))
