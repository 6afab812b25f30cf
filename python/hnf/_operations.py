"""The operations: each is one function of hnf.h, which has the full contracts."""

from ctypes import c_int, c_size_t
from typing import SupportsIndex, Unpack

from ._call import Options, call
from ._matrix import Handle, Matrix, MatrixLike, Modulus, VectorLike, load, load_vector, to_lists


def _matrices(name: str, count: int, options: Options, *inputs: Handle) -> list[Matrix]:
    outputs = [Handle() for _ in range(count)]
    call(name, inputs, options, *outputs)
    return [to_lists(output) for output in outputs]


def _matrix(name: str, options: Options, *inputs: Handle) -> Matrix:
    return _matrices(name, 1, options, *inputs)[0]


def _answer(name: str, options: Options, *inputs: Handle) -> bool:
    answer = c_int()
    call(name, inputs, options, answer)
    return bool(answer)


def hermite_form(a: MatrixLike, **options: Unpack[Options]) -> Matrix:
    """The Hermite form. By default H = U*A is upper echelon, in A's shape, with zero rows last."""
    return _matrix("hnf_compute", options, load(a, "a"))


def hermite_form_with_transform(a: MatrixLike, **options: Unpack[Options]) -> tuple[Matrix, Matrix]:
    """(H, U), with U unimodular and U*A = H (A*U = H for columns), counting H's zero rows."""
    h, u = _matrices("hnf_compute_with_transform", 2, options, load(a, "a"))
    return h, u


def hermite_form_modulo(
    a: MatrixLike, modulus: SupportsIndex, **options: Unpack[Options]
) -> Matrix:
    """The Hermite form of A stacked on modulus*I, without its zero rows."""
    return _matrix("hnf_compute_modulo", options, load(a, "a"), Modulus.of(modulus))


def hermite_diagonal(a: MatrixLike, **options: Unpack[Options]) -> list[int]:
    """The pivots of the Hermite form, from top left to bottom right."""
    return _matrix("hnf_hermite_diagonal", options, load(a, "a"))[0]


def rank(a: MatrixLike, **options: Unpack[Options]) -> int:
    """The rank."""
    count = c_size_t()
    call("hnf_rank", [load(a, "a")], options, count)
    return count.value


def pivots(a: MatrixLike, **options: Unpack[Options]) -> list[int]:
    """The indices of the columns (rows, for a column convention) that hold the pivots."""
    matrix = load(a, "a")
    count, indices = c_size_t(), (c_size_t * min(matrix.shape))()
    call("hnf_pivots", [matrix], options, count, indices)
    return indices[: count.value]


def determinant(a: MatrixLike, **options: Unpack[Options]) -> int:
    """The determinant of a square matrix."""
    return _matrix("hnf_determinant", options, load(a, "a"))[0][0]


def is_hermite_form(h: MatrixLike, **options: Unpack[Options]) -> bool:
    """Whether H is in Hermite form, in the convention."""
    return _answer("hnf_is_hermite_form", options, load(h, "h"))


def is_hermite_form_of(h: MatrixLike, a: MatrixLike, **options: Unpack[Options]) -> bool:
    """Whether H is what hermite_form gives for A."""
    if isinstance(h, list) and not h:  # hermite_form gives [] for no rows of any width.
        return hermite_form(a, **options) == h
    return _answer("hnf_is_hermite_form_of", options, load(h, "h"), load(a, "a"))


def smith_form(a: MatrixLike, **options: Unpack[Options]) -> Matrix:
    """The Smith form, in A's shape."""
    return _matrix("hnf_smith", options, load(a, "a"))


def smith_form_with_transforms(
    a: MatrixLike, **options: Unpack[Options]
) -> tuple[Matrix, Matrix, Matrix]:
    """(S, U, V), with U and V unimodular and S = U*A*V."""
    s, u, v = _matrices("hnf_smith_with_transforms", 3, options, load(a, "a"))
    return s, u, v


def smith_form_with_inverses(
    a: MatrixLike, **options: Unpack[Options]
) -> tuple[Matrix, Matrix, Matrix, Matrix, Matrix]:
    """(S, U, V, the inverse of U, the inverse of V), with S = U*A*V."""
    s, u, v, u_inverse, v_inverse = _matrices("hnf_smith_with_inverses", 5, options, load(a, "a"))
    return s, u, v, u_inverse, v_inverse


def invariant_factors(a: MatrixLike, **options: Unpack[Options]) -> list[int]:
    """The diagonal of the Smith form, ones and zeros included."""
    return _matrix("hnf_invariant_factors", options, load(a, "a"))[0]


def smith_massager(a: MatrixLike, **options: Unpack[Options]) -> tuple[Matrix, list[int]]:
    """(M, s) for a nonsingular A: column j of A*M is 0 modulo the invariant factor s[j]."""
    m, s = _matrices("hnf_smith_massager", 2, options, load(a, "a"))
    return m, s[0]


def left_kernel(a: MatrixLike, **options: Unpack[Options]) -> Matrix:
    """The Hermite basis of {x : x*A = 0}, one vector a row."""
    return _matrix("hnf_left_kernel", options, load(a, "a"))


def right_kernel(a: MatrixLike, **options: Unpack[Options]) -> Matrix:
    """A basis of {x : A*x = 0}, one vector a column."""
    return _matrix("hnf_right_kernel", options, load(a, "a"))


def saturation(a: MatrixLike, **options: Unpack[Options]) -> Matrix:
    """The Hermite basis of the integer vectors in the rational row space of A."""
    return _matrix("hnf_saturation", options, load(a, "a"))


def solve_left(a: MatrixLike, b: MatrixLike, **options: Unpack[Options]) -> Matrix:
    """An integer X with X*A = B. Raises NoSolutionError if there is none."""
    return _matrix("hnf_solve_left", options, load(a, "a"), load(b, "b"))


def solve_right(a: MatrixLike, b: MatrixLike, **options: Unpack[Options]) -> Matrix:
    """An integer X with A*X = B. Raises NoSolutionError if there is none."""
    return _matrix("hnf_solve_right", options, load(a, "a"), load(b, "b"))


def howell_form(a: MatrixLike, modulus: SupportsIndex, **options: Unpack[Options]) -> Matrix:
    """The nonzero rows of the Howell form of A modulo any modulus of at least 1."""
    return _matrix("hnf_howell_form", options, load(a, "a"), Modulus.of(modulus))


def left_kernel_modulo(a: MatrixLike, modulus: SupportsIndex, **options: Unpack[Options]) -> Matrix:
    """The Howell form of {x : x*A = 0 modulo the modulus}, one generator a row."""
    return _matrix("hnf_left_kernel_modulo", options, load(a, "a"), Modulus.of(modulus))


def right_kernel_modulo(
    a: MatrixLike, modulus: SupportsIndex, **options: Unpack[Options]
) -> Matrix:
    """Generators of {x : A*x = 0 modulo the modulus}, one a column."""
    return _matrix("hnf_right_kernel_modulo", options, load(a, "a"), Modulus.of(modulus))


def minimal_denominator(a: MatrixLike, moduli: VectorLike, **options: Unpack[Options]) -> Matrix:
    """The Hermite basis of {v : column j of v*A is 0 modulo moduli[j]}."""
    return _matrix("hnf_minimal_denominator", options, load(a, "a"), load_vector(moduli, "moduli"))
