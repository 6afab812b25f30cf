"""What is taken as a matrix, and what is refused."""

import re
from fractions import Fraction

import flint
import numpy as np
import pytest
import sympy

import hnf

A = [[4, 6, 2], [0, 0, 10], [0, 5, 3]]
H = [[4, 1, 9], [0, 5, 3], [0, 0, 10]]


def round_trip(matrix):
    """I*X = B gives back B."""
    return hnf.solve_left(np.eye(len(matrix[0]), dtype=int), matrix)


@pytest.mark.parametrize(
    "matrix",
    [
        A,
        tuple(map(tuple, A)),
        list(np.array(A)),
        [[Fraction(x) for x in row] for row in A],
        *(np.array(A, dtype) for dtype in ["i1", "u2", ">i4", "i8", ">i8", "u8", object]),
        np.asfortranarray(A),
        np.repeat(A, 2, axis=1)[:, ::2],
        np.flip(np.flip(A).copy()),
        sympy.Matrix(A),
        sympy.ImmutableSparseMatrix(A),
        flint.fmpz_mat(A),
        flint.fmpq_mat(A),
    ],
)
def test_kinds_of_matrix(matrix):
    form = hnf.hermite_form(matrix)
    assert form == H
    assert {type(x) for row in form for x in row} == {int}


@pytest.mark.parametrize("bits", [7, 8, 31, 62, 63, 64, 127, 128])
def test_entries_at_the_edges_of_bytes_and_words(bits):
    row = [sign * (2**bits + d) for sign in (1, -1) for d in (-1, 0, 1)] + [0]
    assert round_trip([row, row[::-1]]) == [row, row[::-1]]
    for x in row:
        assert round_trip([[x]]) == [[x]] and hnf.determinant([[x]]) == x


def test_unsigned_words_do_not_wrap():
    assert round_trip(np.array([[2**64 - 1, 2**63]], np.uint64)) == [[2**64 - 1, 2**63]]


@pytest.mark.parametrize("kind", [list, sympy.Matrix, flint.fmpz_mat, lambda a: np.array(a, "O")])
def test_entries_too_long_for_decimal_text(kind):
    large = 7**20000
    with pytest.raises(ValueError, match="digits"):
        str(large)
    assert hnf.hermite_form(kind([[-1, large], [0, 0]])) == [[1, -large], [0, 0]]


@pytest.mark.parametrize(
    "zeros",
    [
        lambda m, n: np.zeros((m, n), int),
        lambda m, n: np.zeros((m, n), object),
        sympy.zeros,
        flint.fmpz_mat,
    ],
)
def test_empty_shapes(zeros):
    identity = [[1, 0], [0, 1]]
    assert hnf.hermite_form_with_transform(zeros(2, 0)) == ([[], []], identity)
    assert hnf.right_kernel(zeros(0, 2)) == identity
    assert hnf.determinant(zeros(0, 0)) == hnf.determinant([]) == 1
    assert hnf.pivots(zeros(0, 2)) == hnf.invariant_factors(zeros(0, 2)) == []


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        ([[1, 2, 3], [4, 5, 6.5]], "entry (1, 2) of a is the float 6.5"),
        ([[2**70, "3"]], "entry (0, 1) of a is the str '3'"),
        ([[1], [None]], "entry (1, 0)"),
        ([[1, Fraction(1, 2)]], "entry (0, 1)"),
        (np.array([[1.0]]), "entry (0, 0) of a is the float 1.0"),
        (np.array([[1, 2.5]], object), "entry (0, 1)"),
        (np.ma.array([[1, 2]], mask=[[0, 1]]), "entry (0, 1)"),
        (np.zeros((1, 1, 1), int), "entry (0, 0)"),
        (sympy.Matrix([[1, sympy.Rational(1, 2)]]), "entry (0, 1)"),
        (sympy.Matrix([[1], [sympy.Symbol("x")]]), "entry (1, 0)"),
        (sympy.Matrix([[1, 2.0]]), "entry (0, 1)"),
        (flint.fmpq_mat([[2, 1]]) / 2, "entry (0, 1)"),
        (flint.nmod_mat([[1]], 5), "entry (0, 0)"),
        ([1, 2], "row 0 of a is the int 1"),
        (np.arange(3), "row 0 of a"),
        ([[1], {2}], "row 1 of a is the set"),
        ([b"12"], "row 0 of a"),
        ("12", "a is the str"),
    ],
)
def test_refusals_name_the_place(matrix, words):
    with pytest.raises(TypeError, match=re.escape(words)):
        hnf.hermite_form(matrix)


def test_a_ragged_row():
    with pytest.raises(hnf.ShapeError, match="row 2 of b has 1 entries, but row 0 has 2"):
        hnf.solve_left([[1, 0]], [[1, 2], [3, 4], [5]])
