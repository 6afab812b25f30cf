"""The operations that also take fractions, and give them back with `result="same"`.

The library works in integers. Scaling an equation changes no solution and no echelon form, so each
is multiplied by its own least common denominator.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from importlib import import_module
from itertools import zip_longest
from math import lcm
from typing import Any, SupportsIndex, TypeAlias, Unpack, overload

from . import _input, _native, _output
from ._errors import InvalidArgumentError, NoSolutionError, ShapeError, SingularError
from ._input import Cleared, NotWholeError, is_a
from ._types import Matrix, MatrixLike, Options, RationalMatrixLike, Result, VectorLike

Rows: TypeAlias = list[list[Fraction]]
RightSide: TypeAlias = RationalMatrixLike | VectorLike | Sequence[Fraction]


@overload
def multiply(
    a: MatrixLike, b: Sequence[Sequence[SupportsIndex]], **options: Unpack[Options]
) -> Matrix: ...
@overload
def multiply(
    a: RationalMatrixLike, b: RightSide, *, result: Result = None, **options: Unpack[Options]
) -> Any: ...
def multiply(a: Any, b: Any, **options: Any) -> Any:
    """A*B, or a vector if B is one. If a factor has a fraction in it, the entries are fractions."""
    try:
        return _native.multiply(a, b, **options)
    except NotWholeError:
        pass
    _check_holds_fractions(options.get("result"), a)
    (left, s), (right, t) = _over_one_denominator(a, "a"), _over_one_denominator(b, "b")
    return _divided(_native.multiply(left, right, **options), s * t)


@overload
def inverse(a: RationalMatrixLike, **options: Unpack[Options]) -> tuple[Matrix, int]: ...
@overload
def inverse(a: RationalMatrixLike, *, result: Result, **options: Unpack[Options]) -> Any: ...
def inverse(a: Any, **options: Any) -> Any:
    """(X, d), with A*X = d*I and the least d. With result="same", the one matrix X/d."""

    def of_fractions() -> Any:
        (m, n), _ = _input.fractions(a, "a")
        if m != n:
            raise ShapeError(f"the inverse needs a square matrix, but a is {m} x {n}")
        identity = [[int(i == j) for j in range(n)] for i in range(n)]
        try:
            return _solve_fractions(_native.solve_right_rational, a, identity, options)
        except NoSolutionError:
            raise SingularError("the matrix is singular, and has no inverse") from None

    return _answer(lambda: _native.inverse(a, **options), of_fractions, a, options)


@overload
def rref(a: RationalMatrixLike, **options: Unpack[Options]) -> tuple[Matrix, int]: ...
@overload
def rref(a: RationalMatrixLike, *, result: Result, **options: Unpack[Options]) -> Any: ...
def rref(a: Any, **options: Any) -> Any:
    """(R, d), with R/d the reduced row echelon form. With result="same", the one matrix R/d."""

    def of_fractions() -> Any:
        shape, rows = _input.fractions(a, "a")
        return _native.rref(Cleared(shape, _scaled(rows, map(_denominator, rows)), a), **options)

    return _answer(lambda: _native.rref(a, **options), of_fractions, a, options)


@overload
def solve_left_rational(
    a: RationalMatrixLike, b: RightSide, **options: Unpack[Options]
) -> tuple[Any, int]: ...
@overload
def solve_left_rational(
    a: RationalMatrixLike, b: RightSide, *, result: Result, **options: Unpack[Options]
) -> Any: ...
def solve_left_rational(a: Any, b: Any, **options: Any) -> Any:
    """(X, d), with X*A = d*B and the least d; X is a vector if B is. With result="same", X/d."""
    return _solve(_native.solve_left_rational, a, b, options)


@overload
def solve_right_rational(
    a: RationalMatrixLike, b: RightSide, **options: Unpack[Options]
) -> tuple[Any, int]: ...
@overload
def solve_right_rational(
    a: RationalMatrixLike, b: RightSide, *, result: Result, **options: Unpack[Options]
) -> Any: ...
def solve_right_rational(a: Any, b: Any, **options: Any) -> Any:
    """(X, d), with A*X = d*B and the least d; X is a vector if B is. With result="same", X/d."""
    return _solve(_native.solve_right_rational, a, b, options)


def _answer(
    of_integers: Callable[[], Any], of_fractions: Callable[[], Any], model: Any, options: Any
) -> Any:
    """The copy of the arguments stops at the first fraction, so trying integers first is cheap."""
    is_same = options.get("result") == "same"
    if is_same:
        _check_holds_fractions("same", model)
    try:
        found = of_integers()
    except NotWholeError:
        found = None
    x, d = found or of_fractions()
    return _divided(x, d) if is_same else (x, d)


def _solve(solve: Callable[..., Any], a: Any, b: Any, options: Any) -> Any:
    return _answer(
        lambda: solve(a, b, **options),
        lambda: _solve_fractions(solve, a, b, options),
        b if _input.is_vector(b) else a,
        options,
    )


def _solve_fractions(solve: Callable[..., Any], a: Any, b: Any, options: Any) -> Any:
    """The equations are the rows of A and B on the right, and their columns on the left."""
    (shape, rows), (b_shape, b_rows) = _input.fractions(a, "a"), _input.fractions(b, "b")
    is_right, is_vector = solve is _native.solve_right_rational, _input.is_vector(b)
    turns = not is_right, not is_right or is_vector
    lines = [_transposed(x) if turn else x for x, turn in zip((rows, b_rows), turns, strict=True)]
    # Where the numbers of equations differ, the library refuses the shapes.
    scales = [lcm(*map(_denominator, pair)) for pair in zip_longest(*lines, fillvalue=[])]
    left, right = (_scaled(x, scales) for x in lines)
    left = (_transposed(left) or rows) if turns[0] else left
    right = (_transposed(right) or b_rows) if turns[1] else right
    return solve(Cleared(shape, left, a), Cleared(b_shape, right, b), **options)


def _over_one_denominator(matrix: Any, name: str) -> tuple[Cleared, int]:
    shape, rows = _input.fractions(matrix, name)
    scale = lcm(*map(_denominator, rows))
    return Cleared(shape, _scaled(rows, [scale] * len(rows)), matrix), scale


def _denominator(line: list[Fraction]) -> int:
    return lcm(*(x.denominator for x in line))


def _scaled(lines: Rows, scales: Iterable[int]) -> list[Any]:
    return [
        [x.numerator * (scale // x.denominator) for x in line]
        for line, scale in zip(lines, scales, strict=False)
    ]


def _transposed(rows: list[Any]) -> list[Any]:
    return list(map(list, zip(*rows, strict=True)))


def _check_holds_fractions(result: str | None, model: Any) -> None:
    is_whole = any(is_a(model, *kind) for kind in _output.WHOLE_TYPES)
    if result == "sparse" or (result == "same" and is_whole):
        raise InvalidArgumentError(
            f"result is {result!r}, but that type cannot hold fractions: pass result='list'"
        )


def _divided(x: Any, d: Any) -> Any:
    """X/d in the type of X, or in its rational twin. A stack has a denominator for each matrix."""
    if isinstance(x, int):
        return Fraction(x, d)
    if isinstance(x, list | tuple):
        return type(x)(_divided(item, d) for item in x)
    if is_a(x, *_input.NUMPY_ARRAY):
        numpy = import_module("numpy")
        return numpy.frompyfunc(Fraction, 2, 1)(x.astype(object).T, numpy.array(d, object)).T
    if is_a(x, *_input.PANDAS_FRAME) or is_a(x, "pandas", "Series"):
        return type(x)(_divided(x.to_numpy(), d))
    if is_a(x, *_input.DOMAIN_MATRIX):
        x = x.to_field()
        return x * x.domain(1, d)
    return (import_module("flint").fmpq_mat(x) if is_a(x, "flint", "fmpz_mat") else x) / d
