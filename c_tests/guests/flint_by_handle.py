"""Looks FLINT's names up in the handle of libhnf_flint_linked.so, whose path is the argument."""

import ctypes
import sys

flint = ctypes.CDLL(sys.argv[1])
flint.fmpz_mat_entry.restype = ctypes.POINTER(ctypes.c_long)

# The first is left to FLINT, and the second is served.
for order in (3, 60):
    a, det = ctypes.create_string_buffer(64), ctypes.c_long()
    flint.fmpz_mat_init(a, ctypes.c_long(order), ctypes.c_long(order))
    for i in range(order):
        for j in range(order):
            flint.fmpz_mat_entry(a, ctypes.c_long(i), ctypes.c_long(j))[0] = 1 + (i == j)
    flint.fmpz_mat_det(ctypes.byref(det), a)
    assert det.value == order + 1
    flint.fmpz_mat_clear(a)
print("found by its handle", file=sys.stderr)
