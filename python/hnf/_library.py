"""Loads the libhnf that lies beside this file, and declares the parts of hnf.h that are used.

ctypes releases the GIL for each call. No mpz_t is read here, so the process may hold other GMPs.
"""

import ctypes
from ctypes import c_char_p, c_double, c_int, c_size_t, c_ssize_t, c_uint64, c_void_p
from pathlib import Path

from ._errors import BY_STATUS, Error

try:
    lib = ctypes.CDLL(str(Path(__file__).with_name("libhnf.so")))
except OSError as error:
    raise ImportError(
        f"{error}. hnf must be installed with pip, and needs GMP (Debian: apt install libgmp10)"
    ) from error

ProgressFunction = ctypes.CFUNCTYPE(c_int, c_void_p, c_int, c_double)


def _check(status: int) -> None:
    if status != 0:
        raise BY_STATUS.get(status, Error)(lib.hnf_last_error().decode())


def _declare(name: str, result: object, *arguments: type) -> None:
    function = getattr(lib, name)
    function.restype, function.argtypes = result, arguments


# Each of these takes only pointers, this many.
OPERATIONS = {
    "hnf_compute": 3,
    "hnf_compute_with_transform": 4,
    "hnf_compute_modulo": 4,
    "hnf_hermite_diagonal": 3,
    "hnf_rank": 3,
    "hnf_pivots": 4,
    "hnf_determinant": 3,
    "hnf_is_hermite_form": 3,
    "hnf_is_hermite_form_of": 4,
    "hnf_smith": 3,
    "hnf_smith_with_transforms": 5,
    "hnf_smith_with_inverses": 7,
    "hnf_invariant_factors": 3,
    "hnf_smith_massager": 4,
    "hnf_left_kernel": 3,
    "hnf_right_kernel": 3,
    "hnf_saturation": 3,
    "hnf_solve_left": 4,
    "hnf_solve_right": 4,
    "hnf_howell_form": 4,
    "hnf_left_kernel_modulo": 4,
    "hnf_right_kernel_modulo": 4,
    "hnf_minimal_denominator": 4,
}
for _name, _count in OPERATIONS.items():
    _declare(_name, _check, *[c_void_p] * _count)

_declare("hnf_version", c_char_p)
_declare("hnf_last_error", c_char_p)
_declare("hnf_phase_name", c_char_p, c_int)

_shape, _strides = (c_size_t, c_size_t), (c_ssize_t, c_ssize_t)
_declare("hnf_matrix_from_int64", _check, c_void_p, *_shape, *_strides, c_void_p)
_declare("hnf_matrix_from_bytes", _check, c_void_p, c_size_t, c_void_p, *_shape, c_void_p)
_declare("hnf_matrix_free", None, c_void_p)
_declare("hnf_matrix_rows", c_size_t, c_void_p)
_declare("hnf_matrix_cols", c_size_t, c_void_p)
_declare("hnf_matrix_entry", c_void_p, c_void_p, *_shape)
_declare("hnf_matrix_copy_int64_clamped", _check, c_void_p, c_void_p, *_strides)
_declare("hnf_matrix_byte_offsets", _check, c_void_p, c_void_p)
_declare("hnf_matrix_copy_bytes", _check, c_void_p, c_void_p, c_size_t)

_declare("hnf_options_new", _check, c_void_p)
_declare("hnf_options_free", None, c_void_p)
_declare("hnf_options_set_threads", _check, c_void_p, c_size_t)
_declare("hnf_options_set_progress", _check, c_void_p, ProgressFunction, c_void_p)
for _name in ("seed", "memory_limit"):
    _declare(f"hnf_options_set_{_name}", _check, c_void_p, c_uint64)
for _name in ("algorithm", "convention", "side", "triangle", "keep_zeros", "largest_first"):
    _declare(f"hnf_options_set_{_name}", _check, c_void_p, c_int)
