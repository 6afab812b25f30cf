"""The system's FLINT, a second copy of it, and that of python-flint's wheel, in one process.

Run with the drop-in preloaded, and the paths of the module tail_call.c and of the system's FLINT.
"""

import ctypes
import random
import shutil
import sys
import tempfile

module = ctypes.CDLL(sys.argv[1])


def check_tail_calls():
    for order in (3, 40):
        module.prepare(order)
        module.last_statement()
        assert module.is_right()


def check_python_flint(rows, cols, bits):
    import flint

    a = flint.fmpz_mat(rows, cols, [random.getrandbits(bits) - 3 for _ in range(rows * cols)])
    h, u = a.hnf(transform=True)
    assert h.is_hnf() and u * a == h and abs(u.det()) == 1 and a.hnf() == h
    s = a.snf()
    kernel, nullity = a.nullspace()
    assert s.is_snf() and s.rank() == a.rank() == cols - nullity and not a * kernel
    b, u = a.lll(transform=True)
    assert u * a == b and b.hnf() == h
    if rows == cols:
        q = flint.fmpq_mat(a) / 6
        assert s.det() == abs(a.det()) and q * q.inv() * q == q and q * q.solve(q * q) == q * q


random.seed(1)
check_tail_calls()
for shape in [(3, 5, 8), (5, 5, 100), (40, 40, 8), (30, 50, 70), (90, 3, 70)]:
    check_python_flint(*shape)
    check_tail_calls()
with tempfile.TemporaryDirectory() as folder:
    second = ctypes.CDLL(shutil.copy(sys.argv[2], folder))
    check_tail_calls()
    second.flint_cleanup()
    module.flint_cleanup()
print("every FLINT agrees", file=sys.stderr)
