"""Every operation, against python-flint, SymPy or its definition."""

import itertools
import math
import pickle
import random
import re
from fractions import Fraction

import pytest
import sympy
from flint import fmpz_mat, nmod_mat
from sympy.matrices.normalforms import hermite_normal_form, smith_normal_form

import hnf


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


@pytest.mark.parametrize("seed", range(30))
def test_the_convention_of_sympy(seed):
    a = sympy.Matrix([[int(x) for x in row] for row in draw(seed).tolist()])
    assert hnf.hermite_form(a, convention="sympy", result="same") == hermite_normal_form(a)
    assert hnf.smith_form(a, convention="sympy", result="same") == abs(smith_normal_form(a))


def test_the_conventions_of_sage_and_gap():
    """The values are those in the two systems' manuals."""
    a = [[0, 1, 2], [3, 4, 5], [6, 7, 8]]
    assert hnf.hermite_form(a, convention="sage") == [[3, 0, -3], [0, 1, 2], [0, 0, 0]]
    assert hnf.invariant_factors(a, convention="sage") == [1, 3, 0]
    a = [[1, 15, 28], [4, 5, 6], [7, 8, 9]]
    assert hnf.hermite_form_with_transform(a, convention="gap") == (
        [[1, 0, 1], [0, 1, 1], [0, 0, 3]],
        [[-2, 62, -35], [1, -30, 17], [-3, 97, -55]],
    )
    assert hnf.smith_form(a, convention="gap") == [[1, 0, 0], [0, 1, 0], [0, 0, 3]]


@pytest.mark.parametrize("seed", range(30))
def test_cokernels(seed):
    a = draw(seed)
    torsion, free_rank = [s for s in diagonal(a.hnf().snf()) if s > 1], a.ncols() - a.rank()
    group, images = hnf.cokernel_with_map(a)
    assert hnf.cokernel(a) == group == hnf.Cokernel(torsion, free_rank)
    moduli = torsion + [0] * free_rank
    if moduli:
        for row in (a * fmpz_mat(images)).tolist():
            assert all(x % s == 0 if s else x == 0 for x, s in zip(row, moduli, strict=True))
        relations = [[s * (i == j) for j in range(len(moduli))] for i, s in enumerate(moduli)]
        assert fmpz_mat(nonzero(fmpz_mat(images + relations).hnf())).is_one()


def test_a_group_prints_as_a_product():
    assert str(hnf.cokernel([[3, 0, 0]])) == "Z^2 x Z/3"
    assert len(str(hnf.cokernel([[10**5000]]))) == len("Z/") + 5001


def is_reduced(rows, delta=0.99):
    """By Gram-Schmidt in fractions."""

    def dot(x, y):
        return sum(p * q for p, q in zip(x, y, strict=True))

    done = []
    for row in rows:
        mu = [dot(row, b) / dot(b, b) for b in done]
        rest = [Fraction(x) - dot(mu, [b[j] for b in done]) for j, x in enumerate(row)]
        if any(abs(x) > 0.51 for x in mu):
            return False
        if done and dot(rest, rest) / dot(done[-1], done[-1]) + mu[-1] ** 2 < delta:
            return False
        done.append(rest)
    return True


@pytest.mark.parametrize("seed", range(30))
def test_reduction(seed):
    a = draw(seed)
    b, u = hnf.lll_with_transform(a)
    assert fmpz_mat(u) * a == fmpz_mat(b) and abs(fmpz_mat(u).det()) == 1
    assert is_reduced(b[: a.rank()])
    b = hnf.lll(a, delta=0.75)
    assert fmpz_mat(b).hnf() == a.hnf() and is_reduced(b[: a.rank()], 0.75)


def test_short_vectors():
    rng = random.Random(2)
    a = [[rng.getrandbits(40)] for _ in range(10)]
    canonical, short = hnf.left_kernel(a), hnf.left_kernel(a, short=True)
    assert is_reduced(short) and not is_reduced(canonical)
    assert fmpz_mat(short).hnf().tolist() == canonical


def test_a_vector_as_the_right_side():
    a = [[1, 2, 0], [0, 3, 2**70]]
    assert hnf.solve_left(a, [2, 1, -(2**70)]) == [2, -1]
    assert hnf.solve_right(fmpz_mat(a).transpose(), (2, 1, -(2**70))) == [2, -1]
    assert hnf.solve_left([], []) == []


def test_the_route_is_told():
    rng, lines = random.Random(3), []
    a = [[rng.randint(-99, 99) for _ in range(40)] for _ in range(40)]
    assert hnf.hermite_form(a, explain=lines.append) == hnf.hermite_form(a)
    assert any(re.search("40 ?[x×] ?40", line) for line in lines)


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
        (hnf.rank, ([[1]],), {"convention": "maple"}, hnf.InvalidArgumentError, "'flint', 'pari'"),
        (hnf.rank, ([[1]],), {"threads": -1}, hnf.InvalidArgumentError, "threads is -1"),
        (hnf.rank, ([[1]],), {"seed": 2**64}, hnf.InvalidArgumentError, "seed"),
        (hnf.rank, ([[1]],), {"short": "yes"}, hnf.InvalidArgumentError, "False, True"),
        (hnf.rank, ([[1]],), {"explain": True}, TypeError, "a function, such as print"),
        (hnf.lll, ([[1]],), {"delta": 2}, hnf.InvalidArgumentError, "2"),
        (hnf.lll, ([[1]],), {"result": "array"}, hnf.InvalidArgumentError, "'numpy'"),
        (hnf.solve_right, ([[1]], [1, 2]), {}, hnf.ShapeError, "row"),
        (hnf.solve_right, ([[1]], [0.5]), {}, TypeError, "entry 0 of b is the float 0.5"),
        (hnf.rank, ([[1]],), {"thread": None}, TypeError, "'thread' is no option"),
        (hnf.rank, ([[1]],), {"thread": 2}, TypeError, "'thread' is no option"),
    ],
)
def test_failures(operation, arguments, options, error, words):
    with pytest.raises(error, match=re.escape(words)):
        operation(*arguments, **options)


@pytest.mark.parametrize("seed", range(15))
def test_remainders_and_intersections(seed):
    a, v = draw(seed), draw(seed)
    v = fmpz_mat([[x + j for j, x in enumerate(row)] for row in v.tolist()])
    assert not nonzero(hnf.remainder(a, 3 * a, result="same"))
    remainders = hnf.remainder(a, v, result="same")
    assert nonzero(fmpz_mat((v - remainders).tolist() + a.tolist()).hnf()) == nonzero(a.hnf())
    assert hnf.remainder(a, (v + a).tolist()[0]) == remainders.tolist()[0]
    assert hnf.intersection(4 * a, 6 * a) == nonzero((12 * a).hnf())


@pytest.mark.parametrize("seed", range(15))
def test_ranks_factors_and_solutions_modulo_a_number(seed):
    a = draw(seed)
    assert hnf.rank_modulo(a, 3) == nmod_mat(a, 3).rank()
    assert hnf.invariant_factors_modulo(a, 12) == [
        math.gcd(int(x), 12) % 12 for x in diagonal(a.snf())
    ]
    b = [sum(column) + 12 for column in a.transpose().tolist()]
    x = hnf.solve_left_modulo(a, b, 12)
    assert all(y % 12 == 0 for y in (fmpz_mat([x]) * a - fmpz_mat([b])).entries())
    assert hnf.solve_right_modulo(a.transpose(), b, [12] * len(b)) == x


def test_no_solution_says_why():
    for solve, b, moduli, why in [
        (hnf.solve_left, [[2, 0], [1, 0]], [], (1, True)),
        (hnf.solve_right, [[2, 2, 2], [0, 0, 1]], [], (2, False)),
        (hnf.solve_left_rational, [1, 1], [], (0, False)),
        (hnf.solve_left_modulo, [[2, 0], [1, 0]], [4], (1, None)),
    ]:
        with pytest.raises(hnf.NoSolutionError) as caught:
            solve([[2, 0], [0, 0]], b, *moduli)
        error = pickle.loads(pickle.dumps(caught.value))
        assert (error.right_side, error.has_rational_solution) == why
        assert str(error).startswith("the system has no")


def test_homology_of_a_klein_bottle():
    maps = [[[0], [0]], [[2, 0]]]
    assert hnf.homology(maps) == [([], 1), ([2], 1), ([], 0)]
    assert [len(group.torsion) for group in hnf.homology(maps, 2)] == [1, 2, 1]
    group, cycles = hnf.homology_with_cycles(maps)[1]
    assert group == ([2], 1) and cycles[0][1] == 0 and abs(fmpz_mat(cycles).det()) == 1
    with pytest.raises(hnf.NotAComplexError, match="row 1 of map 2"):
        hnf.homology([[[1], [0]], [[2, 0]]])


def test_gram_matrices_close_vectors_and_profiles():
    basis = fmpz_mat([[1, 0], [5, 2]])
    gram = basis * basis.transpose()
    r, u = hnf.lll_gram(gram, result="same")
    assert r == u * gram * u.transpose() == fmpz_mat([[1, 0], [0, 4]])
    for wrong in [[1, 2], [3, 4]], [[1, 2], [2, 1]]:
        with pytest.raises(hnf.NotAGramMatrixError):
            hnf.lll_gram(wrong)
    assert hnf.close_vectors([[5, 0], [5, 4]], [11, 3]) == [10, 4]
    assert hnf.gram_schmidt_profile([[4, 0], [3, 1], [7, 1]]) == pytest.approx([2, 0, -math.inf])


@pytest.mark.parametrize("columns", [{"side": "columns"}, {"convention": "pari"}])
def test_columns_are_refused_where_the_answer_would_be_for_rows(columns):
    a = [[2, 4], [3, 6]]
    calls = {
        (): "lll lll_with_transform lll_gram gram_schmidt_profile left_kernel saturation rref "
        "cokernel cokernel_with_map smith_massager homology",
        (4,): "howell_form left_kernel_modulo",
        ((2, 4),): "solve_left solve_left_rational close_vectors minimal_denominator",
    }
    for more, names in calls.items():
        for name in names.split():
            with pytest.raises(hnf.InvalidArgumentError, match="transpose"):
                getattr(hnf, name)(a, *more, **columns)
    assert hnf.right_kernel(a, **columns) == [[2], [-1]] and hnf.rank(a, **columns) == 1
