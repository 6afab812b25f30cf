"""Moves matrices into and out of libhnf: as 64-bit words where they fit, and otherwise as bytes."""

import ctypes
import operator
import reprlib
import sys
from array import array
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any, Protocol, SupportsIndex, TypeAlias

from ._errors import ShapeError
from ._library import lib


class _HasToList(Protocol):
    def tolist(self) -> Any: ...


Matrix: TypeAlias = list[list[int]]
VectorLike: TypeAlias = Sequence[SupportsIndex] | _HasToList
MatrixLike: TypeAlias = Sequence[VectorLike] | _HasToList


class Handle(ctypes.c_void_p):
    """An hnf_matrix, freed with its last reference: an interrupted call cannot free it early."""

    size = 0  # The bytes that its entries came in.
    _free = lib.hnf_matrix_free

    def __del__(self) -> None:
        self._free(self)

    @property
    def shape(self) -> tuple[int, int]:
        return lib.hnf_matrix_rows(self), lib.hnf_matrix_cols(self)


class Modulus(Handle):
    """A 1 x 1 matrix whose entry serves as an mpz_t argument."""

    @classmethod
    def of(cls, value: object) -> "Modulus":
        modulus = cls()
        _fill_from_integers(modulus, [_integer(value, "modulus")], 1, 1)
        return modulus


def load(matrix: object, name: str) -> Handle:
    """Copies a MatrixLike. Messages call it `name`."""
    handle = Handle()
    numpy = sys.modules.get("numpy")
    # Not a subclass, whose buffer may not be the whole story: a masked array's is not.
    if numpy and type(matrix) is numpy.ndarray:
        source: Any = matrix
        if source.ndim == 2 and numpy.can_cast(source.dtype, numpy.int64):
            words = numpy.require(source, numpy.int64, ["C_CONTIGUOUS", "ALIGNED"])
            _fill_from_words(handle, words.ctypes.data, *words.shape)
            return handle

    rows = [_items(row, f"row {i} of {name}") for i, row in enumerate(_items(matrix, name))]
    cols = len(rows[0]) if rows else _declared_cols(matrix)
    entries: list[Any] = []
    for i, row in enumerate(rows):
        if len(row) != cols:
            raise ShapeError(f"row {i} of {name} has {len(row)} entries, but row 0 has {cols}")
        entries += row
    try:
        words = array("q", entries)
    except (OverflowError, TypeError):
        integers = [
            x if type(x) is int else _integer(x, f"entry {divmod(k, cols)} of {name}")
            for k, x in enumerate(entries)
        ]
        _fill_from_integers(handle, integers, len(rows), cols)
    else:
        _fill_from_words(handle, words.buffer_info()[0], len(rows), cols)
    return handle


def load_vector(vector: object, name: str) -> Handle:
    """Copies a VectorLike, as a matrix with one row."""
    integers = [_integer(x, f"entry {j} of {name}") for j, x in enumerate(_items(vector, name))]
    handle = Handle()
    _fill_from_integers(handle, integers, 1, len(integers))
    return handle


def to_lists(handle: Handle) -> Matrix:
    rows, cols = handle.shape
    words = array("q", [0]) * (rows * cols)
    lib.hnf_matrix_copy_int64_clamped(handle, words.buffer_info()[0], cols, 1)
    matrix = [words[i * cols : (i + 1) * cols].tolist() for i in range(rows)]

    if clamped := list(_clamped_places(words)):
        offsets = (ctypes.c_size_t * (rows * cols + 1))()
        lib.hnf_matrix_byte_offsets(handle, offsets)
        data = (ctypes.c_char * offsets[-1])()
        lib.hnf_matrix_copy_bytes(handle, data, len(data))
        view = memoryview(data)
        for k in clamped:
            entry = view[offsets[k] : offsets[k + 1]]
            matrix[k // cols][k % cols] = int.from_bytes(entry, "little", signed=True)
    return matrix


def _clamped_places(words: "array[int]") -> Iterator[int]:
    """Searches the bytes, which is far quicker than making an int of each word."""
    data = words.tobytes()
    for limit in (-(2**63), 2**63 - 1):
        pattern, at = array("q", [limit]).tobytes(), -1
        while (at := data.find(pattern, at + 1)) >= 0:
            if at % 8 == 0:
                yield at // 8


def _items(value: object, name: str) -> Sequence[Any]:
    items = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(items, Sequence) or isinstance(items, str | bytes | bytearray):
        raise TypeError(f"{name} is {_described(value)}, but must be a list or an array")
    return items


def _declared_cols(matrix: Any) -> int:
    """The width of a matrix with no rows, which tolist() loses."""
    if hasattr(matrix, "ncols"):
        return int(matrix.ncols())
    return int(getattr(matrix, "shape", [0])[-1])


def _integer(value: Any, name: str) -> int:
    """Takes whole rationals too, but no float: that may have been rounded."""
    try:
        return operator.index(value.numerator if getattr(value, "denominator", 0) == 1 else value)
    except TypeError:
        raise TypeError(f"{name} is {_described(value)}, but must be an integer") from None


def _described(value: object) -> str:
    return f"the {type(value).__name__} {reprlib.repr(value)}"


def _fill_from_words(handle: Handle, address: int, rows: int, cols: int) -> None:
    lib.hnf_matrix_from_int64(address, rows, cols, cols, 1, ctypes.byref(handle))
    handle.size = 8 * rows * cols


def _fill_from_integers(handle: Handle, entries: list[int], rows: int, cols: int) -> None:
    # One bit more than the magnitude has, for the sign.
    parts = [x.to_bytes(x.bit_length() // 8 + 1, "little", signed=True) for x in entries]
    offsets = (ctypes.c_size_t * (len(parts) + 1))()
    offsets[1:] = list(accumulate(map(len, parts)))
    data = b"".join(parts)
    lib.hnf_matrix_from_bytes(data, len(data), offsets, rows, cols, ctypes.byref(handle))
    handle.size = len(data)
