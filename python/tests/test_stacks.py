"""A stack gives what its matrices give one by one."""

import numpy as np
import pytest

import hnf

STACK = np.random.default_rng(0).integers(-2, 3, (70, 3, 3))


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(
    "name",
    [
        "hermite_form",
        "rank",
        "determinant",
        "is_hermite_form",
        "invariant_factors",
        "pivots",
        "cokernel",
        "left_kernel",
        "right_kernel",
        "gram_schmidt_profile",
    ],
)
def test_an_answer_of_one_part(name, threads):
    operation = getattr(hnf, name)
    assert repr(operation(STACK, threads=threads)) == repr(list(map(operation, STACK)))
    assert operation(STACK[:0]) == []


@pytest.mark.parametrize(
    "operation", [hnf.smith_form_with_inverses, hnf.cokernel_with_map, hnf.rref]
)
def test_an_answer_of_several_parts(operation):
    assert list(zip(*operation(STACK, threads=2), strict=True)) == list(map(operation, STACK))


def test_arrays_come_back():
    forms, transforms = hnf.hermite_form_with_transform(STACK, result="same")
    assert forms.dtype == np.int64 and np.array_equal(transforms @ STACK, forms)
    assert hnf.rank(STACK, result="numpy").tolist() == np.linalg.matrix_rank(STACK).tolist()
    kernels = hnf.left_kernel(STACK, result="numpy")
    assert {kernel.shape for kernel in kernels} == {(0, 3), (1, 3)}
    assert hnf.hermite_form(np.zeros((2, 0, 3), int), result="numpy").shape == (2, 0, 3)


def test_long_entries():
    stack = np.array([[[1, 0], [0, 2]], [[2**40, 1], [1, 2**40]]] * 20)
    for given in stack, stack.astype(object), stack.astype("u8"):
        found = hnf.determinant(given, result="numpy", threads=2)
        assert found.tolist() == [2, 2**80 - 1] * 20


def test_a_second_argument_is_shared_or_is_a_stack_too():
    assert hnf.multiply(STACK, STACK[::-1]) == (STACK @ STACK[::-1]).tolist()
    assert hnf.multiply(STACK[0], STACK) == (STACK[0] @ STACK).tolist()
    assert hnf.multiply(STACK, [1, 2, 3]) == (STACK @ [1, 2, 3]).tolist()
    assert hnf.rank_modulo(STACK, 2) == [hnf.rank_modulo(a, 2) for a in STACK]
    with pytest.raises(hnf.ShapeError, match="70 and 2"):
        hnf.multiply(STACK, STACK[:2])


@pytest.mark.parametrize("threads", [1, 4])
def test_the_first_matrix_that_fails_is_named(threads):
    first = hnf.determinant(STACK).index(0)
    with pytest.raises(hnf.SingularError, match=f"matrix {first} of the stack"):
        hnf.inverse(STACK, threads=threads)


def test_what_a_stack_cannot_be():
    with pytest.raises(hnf.InvalidArgumentError, match="result='numpy'"):
        hnf.hermite_form(STACK, result="sparse")
    with pytest.raises(hnf.ShapeError, match="no stack"):
        hnf.to_text(STACK)


def test_the_route_of_each_matrix_is_told():
    together, apart = [], []
    hnf.rank(STACK, threads=2, explain=together.append)
    for a in STACK:
        hnf.rank(a, explain=apart.append)
    assert len(together) == len(apart) >= len(STACK)
