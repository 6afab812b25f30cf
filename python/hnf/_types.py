"""The types of arguments and results."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, Literal, NamedTuple, Protocol, SupportsIndex, TypeAlias, TypedDict


class _HasToList(Protocol):
    def tolist(self) -> Any: ...


class _HasShape(Protocol):
    @property
    def shape(self) -> Any: ...


class _HasNrows(Protocol):
    @property
    def nrows(self) -> Any: ...


Matrix: TypeAlias = list[list[int]]
VectorLike: TypeAlias = Sequence[SupportsIndex] | _HasToList
MatrixLike: TypeAlias = Sequence[VectorLike] | _HasToList | _HasShape | _HasNrows
RationalMatrixLike: TypeAlias = MatrixLike | Sequence[Sequence[SupportsIndex | Fraction]]
Result: TypeAlias = Literal["list", "numpy", "sparse", "same"] | None


class Options(TypedDict, total=False):
    """The keyword arguments of every operation. None stands for the default.

    The keyword `result` is not among them, since it changes the type that is returned.
    """

    convention: Literal["flint", "pari", "ntl", "sage", "gap", "sympy"] | None
    side: Literal["rows", "columns"] | None
    triangle: Literal["upper", "lower"] | None
    keep_zeros: bool | None
    largest_first: bool | None
    short: bool | None
    delta: float | None
    algorithm: Literal["automatic", "standard", "fast_multiplication", "elimination"] | None
    threads: int | None
    seed: int | None
    memory_limit: int | None
    progress: Callable[[str, float], object] | None
    explain: Callable[[str], object] | None


class Cokernel(NamedTuple):
    """The group Z^free_rank x Z/t1 x Z/t2 x ..., where each t is above 1 and divides the next."""

    torsion: list[int]
    free_rank: int

    def __str__(self) -> str:
        from ._native import describe_group

        return describe_group(self.torsion, self.free_rank)
