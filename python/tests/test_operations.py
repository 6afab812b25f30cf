"""Every operation, against python-flint, SymPy or its definition."""

import itertools
import math
import random
import re
from importlib import metadata
from pathlib import Path

import pytest
import sympy
from flint import fmpz_mat
from sympy.matrices.normalforms import hermite_normal_form

import hnf

ROOT = Path(__file__).parents[2]


def draw(seed, square=False):
    """Any shape and rank, with entries on both sides of a word."""
    rng = random.Random(seed)
    m, n, r = (rng.randint(1, 6) for _ in range(3))
    if square:
        n = r = m

    def block(rows, cols, bits):
        return fmpz_mat(rows, cols, [rng.randint(-(2**bits), 2**bits) for _ in range(rows * cols)])

    return block(m, r, rng.choice([1, 4, 31, 61, 130])) * block(r, n, 2)


def nonzero(matrix):
    return [row for row in matrix.tolist() if any(row)]


def diagonal(matrix):
    return [matrix[i, i] for i in range(min(matrix.nrows(), matrix.ncols()))]


@pytest.mark.parametrize("seed", range(60))
def test_hermite_forms(seed):
    a = draw(seed)
    form = a.hnf()
    assert hnf.hermite_form(a) == form.tolist()
    h, u = map(fmpz_mat, hnf.hermite_form_with_transform(a))
    assert h == form == u * a and abs(u.det()) == 1

    pivots = [next(j for j, x in enumerate(row) if x) for row in nonzero(form)]
    assert hnf.rank(a) == a.rank()
    assert hnf.pivots(a) == pivots
    assert hnf.hermite_diagonal(a) == [form[i, j] for i, j in enumerate(pivots)]
    assert hnf.is_hermite_form(form) is True and hnf.is_hermite_form(a) is (a == form)
    assert hnf.is_hermite_form_of(form, a) and hnf.is_hermite_form_of(a, form) == (a == form)

    d, n = 6**seed, a.ncols()
    stacked = a.tolist() + [[d * (i == j) for j in range(n)] for i in range(n)]
    assert hnf.hermite_form_modulo(a, d) == nonzero(fmpz_mat(stacked).hnf())


@pytest.mark.parametrize("seed", range(40))
def test_smith_forms(seed):
    a = draw(seed)
    form = a.hnf().snf()
    assert hnf.smith_form(a) == form.tolist()
    assert hnf.invariant_factors(a) == diagonal(form)
    s, u, v = map(fmpz_mat, hnf.smith_form_with_transforms(a))
    assert s == form == u * a * v and abs(u.det() * v.det()) == 1
    s, u, v, u_inverse, v_inverse = map(fmpz_mat, hnf.smith_form_with_inverses(a))
    assert s == form == u * a * v and (u * u_inverse).is_one() and (v * v_inverse).is_one()


@pytest.mark.parametrize("seed", range(30))
def test_square_matrices(seed):
    a = draw(seed, square=True)
    assert hnf.determinant(a) == a.det()
    if a.det() == 0:
        with pytest.raises(hnf.SingularError):
            hnf.smith_massager(a)
    else:
        m, s = hnf.smith_massager(a)
        assert s == diagonal(a.snf())
        assert hnf.minimal_denominator(m, s) == a.hnf().tolist()


@pytest.mark.parametrize("seed", range(40))
def test_lattices(seed):
    a = draw(seed)
    at, rank = a.transpose(), a.rank()
    kernel = a.hnf(transform=True)[1].tolist()[rank:]
    kernel = kernel and fmpz_mat(kernel).hnf().tolist()
    assert hnf.left_kernel(a) == kernel
    assert hnf.right_kernel(at) == [[row[i] for row in kernel] for i in range(a.nrows())]

    saturated = hnf.saturation(a)
    assert len(saturated) == rank == fmpz_mat(saturated + a.tolist()).rank()
    assert math.prod(diagonal(fmpz_mat(saturated).snf())) == 1

    b = fmpz_mat(2, a.nrows(), list(range(2 * a.nrows()))) * a
    assert fmpz_mat(hnf.solve_left(a, b)) * a == b
    assert at * fmpz_mat(hnf.solve_right(at, b.transpose())) == b.transpose()


def test_modular_operations():
    assert hnf.howell_form([[8, 4, 4, 1]], 16) == [[8, 4, 4, 1], [0, 8, 8, 2], [0, 0, 0, 4]]
    assert hnf.left_kernel_modulo([[2, 4]], 2**100) == [[2**99]]
    assert hnf.right_kernel_modulo([[1, 2]], 8) == [[2, 0], [3, 4]]


def test_conventions():
    for seed in range(30):
        a = sympy.Matrix([[int(x) for x in row] for row in draw(seed, square=True).tolist()])
        if a.det() != 0:
            assert hnf.hermite_form(a, convention="pari") == hermite_normal_form(a).tolist()
    a = [[1, 2], [2, 4]]
    assert hnf.hermite_form([[2, 1], [0, 3]], convention="ntl") == [[6, 0], [2, 1]]
    assert hnf.hermite_form(a, keep_zeros=False) == [[1, 2]]
    assert hnf.hermite_form(a, triangle="lower") == [[0, 0], [1, 2]]
    assert hnf.hermite_form(a, side="columns", triangle="lower") == [[1, 0], [2, 0]]
    assert hnf.hermite_form(a, keep_zeros=True, convention="pari") == [[0, 1], [0, 2]]
    assert hnf.invariant_factors(a, largest_first=True, seed=None) == [0, 1]
    assert hnf.is_hermite_form_of([], [[0, 0]], keep_zeros=False)
    assert not hnf.is_hermite_form_of([], [[0, 0]])


def test_the_algorithm_threads_and_seed_change_nothing():
    rng = random.Random(1)
    a = fmpz_mat(20, 20, [rng.randint(-9, 9) for _ in range(400)])
    algorithms = ["automatic", "standard", "fast_multiplication", "elimination"]
    for algorithm, threads, seed in itertools.product(algorithms, [0, 2], [0, 2**64 - 1]):
        form = hnf.hermite_form(a, algorithm=algorithm, threads=threads, seed=seed)
        assert form == a.hnf().tolist()


@pytest.mark.parametrize(
    ("operation", "arguments", "options", "error", "words"),
    [
        (hnf.solve_left, ([[1, 1]], [[1, 2]]), {}, hnf.NoSolutionError, "solution"),
        (hnf.solve_left, ([[1, 1]], [[1]]), {}, hnf.ShapeError, "column"),
        (hnf.determinant, ([[1, 1]],), {}, hnf.ShapeError, "square"),
        (hnf.howell_form, ([[1]], -7), {}, hnf.InvalidArgumentError, "-7"),
        (hnf.howell_form, ([[1]], 7.0), {}, TypeError, "modulus is the float 7.0"),
        (hnf.minimal_denominator, ([[1]], [0.5]), {}, TypeError, "entry 0 of moduli"),
        (hnf.hermite_form, ([[1] * 30] * 30,), {"memory_limit": 1}, MemoryError, "limit"),
        (hnf.rank, ([[1]],), {"convention": "gap"}, hnf.InvalidArgumentError, "'flint', 'pari'"),
        (hnf.rank, ([[1]],), {"threads": -1}, hnf.InvalidArgumentError, "threads is -1"),
        (hnf.rank, ([[1]],), {"seed": 2**64}, hnf.InvalidArgumentError, "seed"),
        (hnf.rank, ([[1]],), {"thread": 2}, TypeError, "'thread' is no option"),
    ],
)
def test_failures(operation, arguments, options, error, words):
    with pytest.raises(error, match=re.escape(words)):
        operation(*arguments, **options)


def test_every_operation_of_the_header_is_offered():
    header = (ROOT / "include/hnf.h").read_text()
    operations = re.findall(r"(hnf_\w+)\((const struct hnf_matrix[^)]*hnf_options[^)]*)\)", header)
    declared = {name: parameters.count(",") + 1 for name, parameters in operations}
    assert declared == hnf._library.OPERATIONS
    source = Path(hnf._operations.__file__).read_text()
    assert set(re.findall(r'"(hnf_\w+)"', source)) == set(declared)
    assert set(re.findall(r"^def ([a-z]\w+)", source, re.MULTILINE)) <= set(hnf.__all__)


def test_the_library_is_the_wheels():
    assert hnf.__version__ == metadata.version("hnf")
    assert {"hnf/libhnf.so", "hnf/py.typed"} <= set(map(str, metadata.files("hnf")))
