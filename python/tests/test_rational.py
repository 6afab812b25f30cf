"""Rational answers and rational input, against python-flint."""

import math
import random
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy
from flint import fmpq, fmpq_mat, fmpz_mat
from scipy import sparse
from sympy import QQ
from sympy.polys.matrices import DomainMatrix

import hnf

A = [[Fraction(1, 2), Fraction(1, 3)], [Fraction(2), Fraction(-1, 5)]]
INVERSE = [[Fraction(6, 23), Fraction(10, 23)], [Fraction(60, 23), Fraction(-15, 23)]]


def draw(rng, rows, cols):
    most = rng.choice([1, 9, 2**70])
    return fmpq_mat(
        rows, cols, [fmpq(rng.randint(-9, 9), rng.randint(1, most)) for _ in range(rows * cols)]
    )


def value(x, d):
    assert d > 0 and math.gcd(d, *(entry for row in x for entry in row)) == 1
    return fmpq_mat(x) / d


@pytest.mark.parametrize("seed", range(30))
def test_any_shape_and_rank(seed):
    rng = random.Random(seed)
    m, n, r, k = (rng.randint(1, 4) for _ in range(4))
    left, right = draw(rng, m, r), draw(rng, r, n)
    a = left * right
    assert hnf.multiply(left, right, result="same") == a
    assert value(*hnf.rref(a)) == hnf.rref(a, result="same") == a.rref()[0]
    b = a * draw(rng, n, k)
    assert a * value(*hnf.solve_right_rational(a, b)) == b
    b = draw(rng, k, m) * a
    assert hnf.solve_left_rational(a, b, result="same") * a == b
    square = a * a.transpose()
    if square.det():
        assert value(*hnf.inverse(square)) == square.inv()
    else:
        with pytest.raises(hnf.SingularError):
            hnf.inverse(square)


@pytest.mark.parametrize(
    "kind",
    [
        list,
        lambda rows: tuple(map(tuple, rows)),
        np.array,
        pd.DataFrame,
        sympy.Matrix,
        lambda rows: DomainMatrix.from_Matrix(sympy.Matrix(rows)),
        lambda rows: fmpq_mat([[fmpq(*x.as_integer_ratio()) for x in row] for row in rows]),
    ],
)
def test_the_same_type_comes_back(kind):
    found, wanted = hnf.inverse(kind(A), result="same"), kind(INVERSE)
    assert type(found) is type(wanted) and np.all(found == wanted)
    assert hnf.inverse(kind(A)) == ([[6, 10], [60, -15]], 23)


def test_integer_types_give_their_rational_twins():
    half = Fraction(1, 2)
    assert hnf.inverse([[2]], result="same") == [[half]]
    assert hnf.inverse(fmpz_mat([[2]]), result="same") == fmpq_mat([[1]]) / 2
    assert hnf.inverse(DomainMatrix.from_list([[2]], sympy.ZZ), result="same").domain == QQ
    assert hnf.inverse(np.array([[[2]], [[-1]]]), result="same").tolist() == [[[half]], [[-1]]]
    assert hnf.inverse(sparse.csr_array([[2]]), result="sparse")[1] == 2
    with pytest.raises(hnf.InvalidArgumentError, match="cannot hold fractions"):
        hnf.inverse(sparse.csr_array([[2]]), result="same")


def test_vectors():
    assert hnf.solve_right_rational(A, [1, 0]) == ([6, 60], 23)
    assert hnf.solve_left_rational(A, [1, 0], result="same") == INVERSE[0]
    assert hnf.solve_right_rational(np.eye(2, dtype=int), A[0]) == ([3, 2], 6)
    assert hnf.multiply(A, [6, 60]) == [23, 0] and hnf.multiply([[1, 2]], [3, 4]) == [11]


def test_refusals():
    for call in [
        lambda: hnf.inverse(A[:1]),
        lambda: hnf.rref([A[0], [1]]),
        lambda: hnf.solve_right_rational(A, [1, 2, 3]),
        lambda: hnf.solve_left_rational(A, [[1]]),
        lambda: hnf.multiply(A, [[1]]),
    ]:
        with pytest.raises(hnf.ShapeError):
            call()
    with pytest.raises(TypeError, match=r"entry \(0, 1\) of a is the float"):
        hnf.rref([[Fraction(1, 2), 0.5]])
