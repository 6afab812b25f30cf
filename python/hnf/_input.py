"""Takes apart the matrices of other libraries, and words the refusals of what is no matrix.

No library is imported here: whoever holds one of its matrices has imported it.
"""

import operator
import reprlib
import sys
from array import array
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import Any, TypeAlias

from ._errors import ShapeError

# A shape, values and a pattern. With no pattern, the values are a list of rows, or all entries as
# an array of words. The pattern of compressed rows is the rows' starts and the values' columns.
# The shape of a stack has three numbers, and each of its matrices counts as one row.
Unpacked: TypeAlias = tuple[tuple[int, ...], Any, tuple[Any, Any] | None]

NUMPY_ARRAY = "numpy", "ndarray"
PANDAS_FRAME = "pandas", "DataFrame"
DOMAIN_MATRIX = "sympy.polys.matrices", "DomainMatrix"
POLARS_FRAME = "polars", "DataFrame"
SAGE_MATRIX = "sage.structure.element", "Matrix"
SAGE_VECTOR = "sage.structure.element", "Vector"
FPYLLL_MATRIX = "fpylll", "IntegerMatrix"


class NotWholeError(TypeError):
    """An entry is a fraction, which only the rational operations take."""


@dataclass
class Cleared:
    """The integer rows that stand for `model`, a matrix or vector with fractions in it."""

    shape: tuple[int, ...]
    rows: list[Any]
    model: Any


def is_a(value: object, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_scipy_sparse(value: object) -> bool:
    return is_a(value, "scipy.sparse", "sparray") or is_a(value, "scipy.sparse", "spmatrix")


def unpack(matrix: Any, name: str) -> Unpacked:
    """Takes any matrix. Messages call it `name`."""
    numpy = sys.modules.get("numpy")
    # Not a subclass, whose buffer may not be the whole story: a masked array's is not.
    if numpy and type(matrix) is numpy.ndarray and matrix.ndim in (2, 3) and _fits(matrix.dtype):
        return matrix.shape, _words(matrix), None
    if is_a(matrix, *NUMPY_ARRAY) and matrix.ndim >= 3:
        return _unpack_stack(matrix, name)
    if isinstance(matrix, Cleared):
        return matrix.shape, matrix.rows, None
    if is_scipy_sparse(matrix) and matrix.ndim == 2:
        return _unpack_scipy(matrix, name)
    if is_a(matrix, *PANDAS_FRAME):
        # The common type of int64 and uint64 is a float, so pandas must not choose one.
        if all(map(_fits, set(matrix.dtypes))):
            return matrix.shape, _words(matrix.to_numpy("int64")), None
        return matrix.shape, matrix.astype(object).to_numpy().tolist(), None
    if is_a(matrix, *POLARS_FRAME):
        return matrix.shape, matrix.rows(), None
    if is_a(matrix, *DOMAIN_MATRIX):
        return _unpack_domain_matrix(matrix, name)
    if is_a(matrix, *SAGE_MATRIX):
        return _unpack_sage(matrix, name)
    if is_a(matrix, *FPYLLL_MATRIX):
        rows = matrix.to_matrix([[0] * matrix.ncols for _ in range(matrix.nrows)])
        return (matrix.nrows, matrix.ncols), rows, None
    rows = items(matrix, name)
    return (len(rows), 0 if rows else _declared_cols(matrix)), rows, None


def _fits(dtype: object) -> bool:
    numpy = sys.modules["numpy"]
    return isinstance(dtype, numpy.dtype) and numpy.can_cast(dtype, numpy.int64)


def _words(values: Any) -> Any:
    words = values.astype("=i8", order="C", copy=False).reshape(-1)
    return words if words.flags.aligned else words.copy()


def _check_dtype(matrix: Any, name: str, kinds: str) -> None:
    if matrix.dtype.kind not in kinds:
        raise TypeError(
            f"{name} holds {matrix.dtype}, but must hold integers. "
            "If its entries are exact, convert it with .astype('int64')"
        )


def _unpack_stack(stack: Any, name: str) -> Unpacked:
    _check_dtype(stack, name, "biuO")
    if stack.ndim > 3:
        raise TypeError(
            f"{name} has {stack.ndim} dimensions, but a stack of matrices has 3. "
            f"Pass {name}.reshape(-1, *{name}.shape[-2:])"
        )
    count, rows, cols = stack.shape
    return stack.shape, stack.reshape(count, rows * cols).tolist(), None


def _unpack_scipy(matrix: Any, name: str) -> Unpacked:
    _check_dtype(matrix, name, "biu")
    rows = matrix.tocsr()
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    values = rows.data[: rows.nnz]
    pattern = _words(rows.indptr), _words(rows.indices[: rows.nnz])
    return rows.shape, _words(values) if _fits(values.dtype) else values.tolist(), pattern


def _unpack_domain_matrix(matrix: Any, name: str) -> Unpacked:
    if not (matrix.domain.is_ZZ or matrix.domain.is_QQ):
        raise TypeError(
            f"{name} is over {matrix.domain}, but must be over ZZ. "
            "If its entries stand for integers, convert it with .convert_to(ZZ)"
        )
    if matrix.rep.fmt == "dense":
        return matrix.shape, matrix.to_list(), None
    return _compressed(matrix.shape, matrix.to_dok(), name)


def _unpack_sage(matrix: Any, name: str) -> Unpacked:
    _check_sage_ring(matrix, name)
    if matrix.is_sparse():
        return _compressed(matrix.dimensions(), matrix.dict(), name)
    (rows, cols), entries = matrix.dimensions(), matrix.list()
    return (rows, cols), [entries[i * cols : (i + 1) * cols] for i in range(rows)], None


def _check_sage_ring(value: Any, name: str) -> None:
    if str(value.base_ring()) not in ("Integer Ring", "Rational Field"):
        raise TypeError(
            f"{name} is over {value.base_ring()}, but must be over ZZ. "
            "If its entries stand for integers, convert it with .change_ring(ZZ)"
        )


def _compressed(shape: tuple[int, int], entries: dict[tuple[int, int], Any], name: str) -> Unpacked:
    places, lengths = sorted(entries), [0] * shape[0]
    for i, _ in places:
        lengths[i] += 1
    starts = array("q", accumulate(lengths, initial=0))
    values = [whole_number(entries[place], f"entry {place} of {name}") for place in places]
    return shape, values, (starts, array("q", (j for _, j in places)))


def _declared_cols(matrix: Any) -> int:
    """The width of a matrix with no rows, which tolist() loses."""
    if hasattr(matrix, "ncols"):
        return int(matrix.ncols())
    return int(getattr(matrix, "shape", [0])[-1])


def items(value: Any, name: str) -> list[Any]:
    """The rows of a matrix, or the entries of a row or a vector."""
    if isinstance(value, Cleared):
        return list(value.rows[0])
    if is_scipy_sparse(value):
        value = value.toarray()
    if is_a(value, *SAGE_VECTOR):
        _check_sage_ring(value, name)
    if _is_foreign_vector(value):
        return list(value)
    found = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(found, Sequence) or isinstance(found, str | bytes | bytearray):
        if isinstance(value, str) or hasattr(value, "__fspath__"):
            advice = ". hnf.read takes a file, and hnf.from_text its text"
        elif hasattr(value, "__index__") and name.startswith("row 0"):
            advice = ". A matrix with one row is [[x, y, ...]]"
        elif hasattr(value, "__getitem__") and not isinstance(value, Mapping):
            advice = ". Pass a list of its rows; mind that iterating over it may give its columns"
        else:
            advice = ""
        raise TypeError(f"{name} is {_described(value)}, but must be a list or an array{advice}")
    return list(found)


def _is_foreign_vector(value: Any) -> bool:
    return is_a(value, *SAGE_VECTOR) or is_a(value, "polars", "Series")


def is_vector(value: Any) -> bool:
    if isinstance(value, Cleared):
        return is_vector(value.model)
    if _is_foreign_vector(value):
        return True
    if hasattr(value, "ndim"):
        # A 1-D array of objects may hold rows.
        if value.ndim != 1 or getattr(value, "dtype", None) != "O":
            return bool(value.ndim == 1)
        value = value.tolist()
    if not isinstance(value, Sequence) or not value:
        return False
    first = value[0].tolist() if hasattr(value[0], "tolist") else value[0]
    return not isinstance(first, Sequence) and not _is_foreign_vector(first)


def whole_number(value: Any, name: str) -> int:
    """Takes whole rationals too."""
    number = value if type(value) is int else _fraction(value, name)
    if number.denominator != 1:
        raise NotWholeError(
            f"{name} is {_described(value)}, but must be an integer. "
            "Multiply by a common denominator first"
        )
    return number.numerator


def _fraction(value: Any, name: str) -> Fraction:
    """Takes any integer or rational, but no float: that may have been rounded."""
    try:
        parts = getattr(value, "numerator", value), getattr(value, "denominator", 1)
        # In Sage they are methods.
        numerator, denominator = (operator.index(x() if callable(x) else x) for x in parts)
        return Fraction(numerator, denominator)
    except TypeError:
        advice = ""
        if isinstance(value, float) and value.is_integer():
            advice = ". Floats may be rounded; convert exact ones with int() or .astype('int64')"
        raise TypeError(f"{name} is {_described(value)}, but must be an integer{advice}") from None


def fractions(matrix: Any, name: str) -> tuple[tuple[int, ...], list[list[Fraction]]]:
    """The shape and the rows of a matrix of rationals. A vector is one row."""
    if is_vector(matrix):
        matrix = [matrix]
    elif is_a(matrix, *DOMAIN_MATRIX):
        matrix = matrix.to_dense()
    elif is_a(matrix, *SAGE_MATRIX):
        matrix = matrix.dense_matrix()
    elif is_scipy_sparse(matrix):
        matrix = matrix.toarray()
    shape, values, _ = unpack(matrix, name)
    if len(shape) > 2:
        raise TypeError(f"{name} is a stack, so all entries of the call must be integers")
    if not isinstance(values, list):
        values = values.reshape(shape).tolist()
    rows = [
        [
            _fraction(x, f"entry {i, j} of {name}")
            for j, x in enumerate(items(row, f"row {i} of {name}"))
        ]
        for i, row in enumerate(values)
    ]
    for i, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise ShapeError(
                f"row {i} of {name} has {len(row)} entries, but row 0 has {len(rows[0])}"
            )
    return (shape[0], len(rows[0]) if rows else shape[1]), rows


def _described(value: object) -> str:
    return f"the {type(value).__name__} {reprlib.repr(value)}"
