"""What a type checker must infer and refuse. mypy reads this file, and nothing runs it."""

from fractions import Fraction
from pathlib import Path
from typing import Any, assert_type

import numpy

import hnf

a = [[1, 2], [3, 4]]
options: hnf.Options = {"convention": "sage", "short": True, "explain": print}

assert_type(hnf.hermite_form(a, **options), list[list[int]])
assert_type(hnf.hermite_form(numpy.eye(2, dtype=int), result="same"), Any)
assert_type(hnf.lll_with_transform(a, delta=0.75), tuple[hnf.Matrix, hnf.Matrix])
assert_type(hnf.cokernel(a).torsion, list[int])
assert_type(hnf.solve_left(a, [1, 2]), list[int])
assert_type(hnf.solve_left(a, a), hnf.Matrix)
assert_type(hnf.inverse([[Fraction(1, 2)]]), tuple[hnf.Matrix, int])
assert_type(hnf.homology([a]), list[hnf.Cokernel])
assert_type(hnf.read(Path("a.csv"), header=False), hnf.Matrix)

# With --strict, a comment that hides no error is itself one.
hnf.rank([[0.5]])  # type: ignore[list-item]
hnf.rank(a, convention="maple")  # type: ignore[arg-type]
hnf.hermite_form(a, thread=2)  # type: ignore[call-overload]
