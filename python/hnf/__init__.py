"""Proven Hermite and Smith normal forms of integer matrices.

>>> import hnf
>>> hnf.hermite_form([[4, 6, 2], [0, 0, 10], [0, 5, 3]])
[[4, 1, 9], [0, 5, 3], [0, 0, 10]]

A matrix is a list of rows, a NumPy array, or a SymPy or python-flint matrix. A result is a list of
rows of ints. Every operation takes the keyword arguments of `Options`.
"""

from ._call import Options
from ._errors import (
    Error,
    InvalidArgumentError,
    MemoryLimitError,
    NoSolutionError,
    ShapeError,
    SingularError,
)
from ._library import lib as _lib
from ._matrix import Matrix, MatrixLike
from ._operations import (
    determinant,
    hermite_diagonal,
    hermite_form,
    hermite_form_modulo,
    hermite_form_with_transform,
    howell_form,
    invariant_factors,
    is_hermite_form,
    is_hermite_form_of,
    left_kernel,
    left_kernel_modulo,
    minimal_denominator,
    pivots,
    rank,
    right_kernel,
    right_kernel_modulo,
    saturation,
    smith_form,
    smith_form_with_inverses,
    smith_form_with_transforms,
    smith_massager,
    solve_left,
    solve_right,
)

__version__: str = _lib.hnf_version().decode()

__all__ = [
    "Error",
    "InvalidArgumentError",
    "Matrix",
    "MatrixLike",
    "MemoryLimitError",
    "NoSolutionError",
    "Options",
    "ShapeError",
    "SingularError",
    "determinant",
    "hermite_diagonal",
    "hermite_form",
    "hermite_form_modulo",
    "hermite_form_with_transform",
    "howell_form",
    "invariant_factors",
    "is_hermite_form",
    "is_hermite_form_of",
    "left_kernel",
    "left_kernel_modulo",
    "minimal_denominator",
    "pivots",
    "rank",
    "right_kernel",
    "right_kernel_modulo",
    "saturation",
    "smith_form",
    "smith_form_with_inverses",
    "smith_form_with_transforms",
    "smith_massager",
    "solve_left",
    "solve_right",
]
