"""What is taken as a matrix, and what is refused."""

import re
from fractions import Fraction

import flint
import gmpy2
import numpy as np
import pandas as pd
import polars as pl
import pytest
import sympy
from scipy import sparse
from sympy import GF, QQ, ZZ
from sympy.polys.matrices import DM, DomainMatrix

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
        pl.DataFrame(A, orient="row"),
        sympy.Matrix(A),
        sympy.ImmutableSparseMatrix(A),
        flint.fmpz_mat(A),
        flint.fmpq_mat(A),
        [[gmpy2.mpz(x) for x in row] for row in A],
        np.frombuffer(b"\0" + np.array(A, "i8").tobytes(), "i8", offset=1).reshape(3, 3),
        *(pd.DataFrame(A, dtype=dtype) for dtype in ["i1", "i8", "u8", "Int64", object]),
        *(DM(A, domain) for domain in [ZZ, QQ]),
        *(DM(A, domain).to_sparse() for domain in [ZZ, QQ]),
        *(
            sparse.coo_array(A).asformat(f)
            for f in ["coo", "csr", "csc", "bsr", "dia", "dok", "lil"]
        ),
        *(sparse.csr_matrix(np.array(A, dtype)) for dtype in ["i1", "u8"]),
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
    words = np.array([[2**64 - 1, 2**63]], np.uint64)
    assert round_trip(words) == [[2**64 - 1, 2**63]]
    assert hnf.hermite_form(sparse.csr_array(words)) == [[2**64 - 1, 2**63]]
    assert round_trip(np.array([[-(2**63), 2**63 - 1]])) == [[-(2**63), 2**63 - 1]]


def test_a_frame_of_mixed_types_is_not_rounded():
    frame = pd.DataFrame({"x": np.array([2**62 + 1], "i8"), "y": np.array([2**64 - 1], "u8")})
    assert hnf.hermite_form(frame) == [[2**62 + 1, 2**64 - 1]]


def test_sparse_rows_with_repeats_and_zeros_in_any_order():
    a = sparse.csr_array(([5, 0, 1, -3, 7, -7], [2, 1, 0, 2, 1, 1], [0, 4, 6]), (2, 3))
    assert hnf.hermite_form(a) == [[1, 0, 2], [0, 0, 0]]
    assert a.indices.tolist() == [2, 1, 0, 2, 1, 1]


def test_a_sparse_matrix_is_never_made_dense():
    n = 300_000
    path = sparse.diags_array([1, -1], offsets=[0, 1], shape=(n - 1, n), dtype=int)
    assert hnf.cokernel(path, memory_limit=2**29) == ([], 1)
    assert hnf.smith_form(path, result="sparse").nnz == n - 1
    with pytest.raises(hnf.MemoryLimitError, match="result=.sparse."):
        hnf.smith_form(path)


def test_a_shape_that_no_memory_holds():
    with pytest.raises(MemoryError):
        hnf.rank([[0] * 10**6] * 10**6)


def test_a_list_that_changes_while_it_is_read():
    class Thief:
        def __index__(self):
            row.clear()
            return 1

    row = [Thief(), 2, 3]
    with pytest.raises(RuntimeError, match="a changed size"):
        hnf.rank([row])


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
        lambda m, n: pd.DataFrame(np.zeros((m, n), int)),
        lambda m, n: sparse.csr_array((m, n), dtype=int),
        lambda m, n: DomainMatrix.zeros((m, n), ZZ),
        lambda m, n: DomainMatrix.zeros((m, n), ZZ).to_dense(),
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
        (np.zeros((1, 1, 1, 1), int), "a.reshape(-1, *a.shape[-2:])"),
        (np.zeros((1, 1, 1)), "a holds float64"),
        (np.array([[[1], [0.5]]], object), "entry (0, 1) of a.reshape(len(a), -1)"),
        (pl.DataFrame({"x": [1, 2], "y": [3, None]}), "entry (1, 1)"),
        (pl.DataFrame({"x": [1], "y": [2.0]}), "entry (0, 1) of a is the float 2.0"),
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
        ("a.csv", "hnf.read takes a file"),
        ([1, 2], "one row is [[x, y, ...]]"),
        (np.eye(2), ".astype('int64')"),
        ([[Fraction(1, 2)]], "common denominator"),
        (sparse.eye_array(2), "a holds float64, but must hold integers"),
        (pd.DataFrame({"x": [1, 2], "y": [3, None]}, dtype="Int64"), "entry (1, 1)"),
        (pd.DataFrame({"x": [1], "y": [2.0]}), "entry (0, 1) of a is the float 2.0"),
        (pd.DataFrame({"name": ["p"], "y": [2]}), "entry (0, 0) of a is the str 'p'"),
        (DM([[1]], GF(5)), ".convert_to(ZZ)"),
        (DM([[0, QQ(1, 2)]], QQ), "entry (0, 1)"),
        (DM([[0, QQ(1, 2)]], QQ).to_sparse(), "entry (0, 1)"),
    ],
)
def test_refusals_name_the_place(matrix, words):
    with pytest.raises(TypeError, match=re.escape(words)):
        hnf.hermite_form(matrix)


def test_a_ragged_row():
    with pytest.raises(hnf.ShapeError, match="row 2 of b has 1 entries, but row 0 has 2"):
        hnf.solve_left([[1, 0]], [[1, 2], [3, 4], [5]])


def test_polars_frames_keep_their_rows():
    frame = pl.DataFrame({"x": [2, 0], "y": [4, 0], "z": [1, 3]})
    assert hnf.hermite_form(frame, result="same").rows() == [(2, 4, 1), (0, 0, 3)]
    assert hnf.solve_left(frame, pl.Series([2, 4, 4]), result="same").to_list() == [1, 1]
    with pytest.raises(hnf.RangeError, match="polars"):
        hnf.hermite_form(pl.DataFrame({"x": [2**40, 1], "y": [1, 2**40]}), result="same")


def test_fpylll_matrices():
    fpylll = pytest.importorskip("fpylll")
    a = fpylll.IntegerMatrix.from_matrix([[-1, 2**70, 3], [0, 0, 0]])
    h = hnf.hermite_form(a, result="same")
    assert type(h) is type(a) and list(map(list, h)) == [[1, -(2**70), -3], [0, 0, 0]]
    assert hnf.left_kernel(h, result="same").ncols == 2


@pytest.mark.parametrize("is_sparse", [False, True])
def test_sage_matrices(is_sparse):
    sage = pytest.importorskip("sage.all__sagemath_modules")
    a = sage.matrix(sage.ZZ, [*A, [4, 6, 2]], sparse=is_sparse)
    assert hnf.hermite_form(a) == hnf.hermite_form(a.rows()) == [*H, [0, 0, 0]]
    assert hnf.smith_form(a, result="same").diagonal() == [1, 2, 100]
    x = hnf.solve_left(a, a[1], result="same")
    assert x * a == a[1]
    assert hnf.inverse(a[:3] / 7, result="same") * a[:3] == 7
    with pytest.raises(TypeError, match="change_ring"):
        hnf.rank(a.change_ring(sage.Integers(6)))
