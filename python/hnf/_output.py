"""Builds results in the types of other libraries. No entry is ever rounded or wrapped."""

from collections.abc import Callable, Iterable
from functools import partial
from importlib import import_module
from itertools import chain, pairwise
from typing import Any, Literal, NamedTuple, TypeAlias

from ._errors import InvalidArgumentError, RangeError
from ._input import (
    DOMAIN_MATRIX,
    FPYLLL_MATRIX,
    NUMPY_ARRAY,
    PANDAS_FRAME,
    POLARS_FRAME,
    SAGE_MATRIX,
    SAGE_VECTOR,
    Cleared,
    is_a,
    is_scipy_sparse,
)
from ._types import Cokernel, Matrix

# The types that cannot hold a fraction.
WHOLE_TYPES = [
    ("scipy.sparse", "sparray"),
    ("scipy.sparse", "spmatrix"),
    ("polars", "Series"),
    POLARS_FRAME,
    FPYLLL_MATRIX,
]

Shape: TypeAlias = tuple[int, int]
# The starts of the rows and the columns, as words, and the values, as words if all of them fit.
Compressed: TypeAlias = tuple[bytearray, bytearray, bytearray | list[int]]


class Builder(NamedTuple):
    """`build` gets the shape and the entries. Words that do not all fit come as lists."""

    layout: Literal["lists", "words", "compressed"]
    build: Callable[[Shape, Any], object]


def builder(result: str, model: Any) -> Builder:
    """Runs before the work, so that a missing library or an unknown type costs no time."""
    if result == "numpy":
        import_module("numpy")
        return Builder("words", _array)
    if result == "sparse":
        return Builder("compressed", partial(_sparse, import_module("scipy.sparse").csr_array))

    if isinstance(model, Cleared):
        model = model.model
    kind = type(model)
    if is_a(model, *NUMPY_ARRAY):
        layout: Literal["lists", "words"] = "lists" if model.dtype == "O" else "words"
        return Builder(layout, lambda shape, data: _array(shape, data).view(kind))
    if is_a(model, *PANDAS_FRAME):
        return Builder("words", lambda shape, data: kind(_array(shape, data)))
    if is_scipy_sparse(model):
        return Builder("compressed", partial(_sparse, kind))
    if is_a(model, *DOMAIN_MATRIX):
        return Builder("compressed", partial(_domain_matrix, model))
    if is_a(model, *POLARS_FRAME):
        return Builder("lists", _polars_frame)
    if is_a(model, *SAGE_MATRIX):
        return Builder("compressed", lambda shape, data: model.new_matrix(*shape, _by_place(data)))
    if is_a(model, *FPYLLL_MATRIX):
        return Builder("lists", lambda shape, rows: kind.from_matrix(rows, *shape))
    if is_a(model, "sympy", "MatrixBase") or kind.__module__.partition(".")[0] == "flint":
        return Builder("lists", lambda shape, rows: kind(*shape, list(chain(*rows))))
    if isinstance(model, tuple):
        return Builder("lists", lambda _, rows: tuple(map(tuple, rows)))
    if isinstance(model, list):
        return Builder("lists", lambda _, rows: rows)
    raise InvalidArgumentError(
        f"result is 'same', but hnf cannot build a {kind.__name__}: pass result='list'"
    )


def vector(result: str, model: Any, entries: list[int]) -> object:
    """The solution for the right side `model`."""
    if isinstance(model, Cleared):
        model = model.model
    if result == "same" and is_a(model, *SAGE_VECTOR):
        return (model.base_ring() ** len(entries))(entries)
    if result == "same" and is_a(model, "polars", "Series"):
        return _polars_frame((len(entries), 1), [[x] for x in entries]).to_series()
    if result == "same" and not hasattr(model, "dtype"):
        return tuple(entries) if isinstance(model, tuple) else entries
    fits = all(-(2**63) <= x < 2**63 for x in entries)
    words = fits and not (result == "same" and model.dtype == "O")
    array = import_module("numpy").array(entries, "int64" if words else object)
    return type(model)(array) if result == "same" and is_a(model, "pandas", "Series") else array


def stack(result: str | None, model: Any, kind: str, shapes: Any, words: Any, long: Any) -> Any:
    """One part of the answers for a stack, from their shapes and entries, the long ones apart."""
    numpy = import_module("numpy")
    shapes = numpy.frombuffer(shapes, numpy.int64).reshape(-1, 2)
    if kind != "matrix":
        shapes = shapes[:, :0] if kind in ("number", "truth") else shapes.prod(1, keepdims=True)
    values = numpy.frombuffer(words, numpy.float64 if kind == "floats" else numpy.int64)
    if kind == "truth":
        values = values.astype(bool)
    elif long or (result == "same" and getattr(model, "dtype", None) == "O" and kind != "floats"):
        values = values.astype(object)
        for place, x in long.items():
            values[place] = x
    if (shapes == shapes[:1]).all():
        parts = values.reshape(len(shapes), *shapes.max(0, initial=0))
    else:
        pieces = numpy.split(values, shapes.prod(1).cumsum()[:-1])
        parts = [piece.reshape(shape) for piece, shape in zip(pieces, shapes, strict=True)]
    if result and kind != "group":
        return parts
    lists = [x.tolist() for x in parts] if isinstance(parts, list) else parts.tolist()
    return [Cokernel(x[1:], x[0]) for x in lists] if kind == "group" else lists


def _array(shape: Shape, data: bytearray | Matrix) -> Any:
    numpy = import_module("numpy")
    if isinstance(data, list):
        return numpy.array(data, object).reshape(shape)
    return numpy.frombuffer(data, numpy.int64).reshape(shape)


def _sparse(kind: Callable[[Any], object], shape: Shape, data: Compressed) -> object:
    starts, columns, values = data
    if isinstance(values, list):
        raise _too_long(values, "scipy.sparse")
    numpy = import_module("numpy")
    arrays = tuple(numpy.frombuffer(x, numpy.int64) for x in (values, columns, starts))
    return kind(import_module("scipy.sparse").csr_array(arrays, shape))


def _polars_frame(shape: Shape, rows: Matrix) -> Any:
    if not all(-(2**63) <= x < 2**63 for x in chain(*rows)):
        raise _too_long(chain(*rows), "a column of polars")
    polars = import_module("polars")
    schema = {f"column_{j}": polars.Int64 for j in range(shape[1])}
    return polars.DataFrame(rows, schema, orient="row")


def _too_long(values: Iterable[int], holder: str) -> RangeError:
    return RangeError(
        f"the result has an entry of {max(x.bit_length() for x in values)} bits and a sign, "
        f"but {holder} holds 64 in all: pass result='list' or result='numpy'"
    )


def _by_place(data: Compressed) -> dict[tuple[int, int], int]:
    starts, columns, values = (x if isinstance(x, list) else memoryview(x).cast("q") for x in data)
    runs = enumerate(pairwise(starts))
    return {(i, columns[k]): values[k] for i, (start, end) in runs for k in range(start, end)}


def _domain_matrix(model: Any, shape: Shape, data: Compressed) -> object:
    rows: dict[int, dict[int, object]] = {}
    for (i, j), x in _by_place(data).items():
        rows.setdefault(i, {})[j] = model.domain(x)
    matrix = type(model)(rows, shape, model.domain)
    return matrix.to_dense() if model.rep.fmt == "dense" else matrix
