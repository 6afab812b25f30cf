"""What is installed, beside the checkout."""

import ast
import inspect
import os
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest

import hnf

ROOT = Path(__file__).parents[2]
in_a_checkout = pytest.mark.skipif(not (ROOT / "Cargo.toml").exists(), reason="needs the checkout")


@in_a_checkout
def test_every_operation_of_the_header_is_offered():
    header = (ROOT / "include/hnf.h").read_text()
    operations = re.findall(r"hnf_(\w+)\(const struct hnf_matrix[^)]*hnf_options[^)]*\)", header)
    names = {re.sub("^smith(?=$|_with)", "smith_form", x) for x in operations}
    names = {x.replace("compute", "hermite_form") for x in names if "write" not in x}
    names = {x.replace("_of_complex", "") for x in names}
    assert len(names) >= 23 and names <= set(hnf.__all__)


def test_the_stubs_match_the_extension():
    stubs = ast.parse(Path(hnf.__file__).with_name("_native.pyi").read_text()).body
    declared = {
        (stub.name, *(x.arg for x in stub.args.args), stub.args.kwarg and stub.args.kwarg.arg)
        for stub in stubs
        if isinstance(stub, ast.FunctionDef)
    }
    built = set()
    for name, function in inspect.getmembers(hnf._native, inspect.isbuiltin):
        about = inspect.getfullargspec(function)
        built.add((name, *about.args, about.varkw))
        assert about.varkw != "options" or (name in hnf.__all__ and function.__doc__)
    assert declared == built


def test_the_type_of_the_options_names_them_all():
    with pytest.raises(TypeError) as refusal:
        hnf.rank([], unknown=1)
    names = str(refusal.value).partition("there are ")[2].split(", ")
    assert set(names) == {"result", *hnf.Options.__annotations__}
    assert hnf.rank(a=[[1]], **dict.fromkeys(names)) == 1


def test_the_extension_is_the_wheels():
    assert hnf.__version__ == metadata.version("hnf")
    files = set(map(str, metadata.files("hnf")))
    assert {"hnf/_native.abi3.so", "hnf/_native.pyi", "hnf/py.typed"} <= files
    assert {"COPYING", "COPYING.LESSER"} <= {Path(file).name for file in files}


@in_a_checkout
def test_a_build_without_gmp_says_what_to_do(tmp_path):
    def refusal(**environment):
        return subprocess.run(
            [sys.executable, "-B", "-c", "import backend; backend.build_wheel('.')"],
            cwd=ROOT / "python/packaging",
            env=os.environ | environment,
            capture_output=True,
            text=True,
        ).stderr

    assert "libgmp-dev" in refusal(CC="cc -nostdinc")
    assert f"no libgmp was found under {tmp_path}" in refusal(GMP_ROOT=str(tmp_path))


@in_a_checkout
def test_a_compiler_with_arguments_becomes_one_word():
    script = """
import backend, os, subprocess
with backend._compiler():
    subprocess.run([os.environ["CC"], "-E", "-P", "-"], input=b"A B", check=True)
"""
    output = subprocess.check_output(
        [sys.executable, "-B", "-c", script],
        cwd=ROOT / "python/packaging",
        env=os.environ | {"CC": "cc -DA=1", "CFLAGS": "-DB=2"},
    )
    assert output.split() == [b"1", b"2"]


@in_a_checkout
def test_the_example():
    output = subprocess.check_output([sys.executable, ROOT / "examples/python/group.py"], text=True)
    assert output == "[[4, 1, 9], [0, 5, 3], [0, 0, 10]]\nZ/2 x Z/100\n"
