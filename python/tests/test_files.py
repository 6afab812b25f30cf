"""Files, text and the command."""

import gzip
import io
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.io
from scipy import sparse

import hnf

A = [[4, 0, -(3**50)], [0, 0, 10]]
COMMAND = Path(sys.executable).with_name("hnf")


@pytest.mark.parametrize("format", hnf._native.FORMATS)
def test_every_format_is_read_back(format, tmp_path):
    hnf.write(A, tmp_path / "a", format)
    assert (tmp_path / "a").read_text() == hnf.to_text(A, format)
    assert hnf.read(tmp_path / "a") == hnf.from_text(hnf.to_text(A, format), format=format) == A


def test_the_extension_names_the_format(tmp_path):
    a = sparse.csr_array([[0, 3], [-1, 0]])
    for name in "a.mtx", "a.CSV", "a.json", "a.txt":
        hnf.write(a, str(tmp_path / name))
    assert (scipy.io.mmread(tmp_path / "a.mtx", spmatrix=False) != a).nnz == 0
    assert np.loadtxt(tmp_path / "a.CSV", int, delimiter=",").tolist() == [[0, 3], [-1, 0]]
    assert json.loads((tmp_path / "a.json").read_text()) == [[0, 3], [-1, 0]]
    assert (tmp_path / "a.txt").read_text() == "2 2  \n0 3\n-1 0\n"


def test_open_files(tmp_path):
    for stream in io.StringIO(), io.BytesIO():
        hnf.write(A, stream, "pari")
        stream.seek(0)
        assert hnf.read(stream) == A
    with gzip.open(tmp_path / "a.gz", "wb") as stream:
        hnf.write(A, stream)
    assert hnf.read(tmp_path / "a.gz") == A


def test_a_sparse_file_stays_sparse(tmp_path):
    a = sparse.eye_array(200_000, k=3, dtype=int, format="csr")
    scipy.io.mmwrite(tmp_path / "a.mtx", a)
    assert (hnf.read(tmp_path / "a.mtx", result="sparse") != a).nnz == 0


def test_what_is_skipped_is_a_warning():
    text = pd.DataFrame(A, columns=["x", "y", "z"]).to_csv(index=False)
    with pytest.warns(hnf.ReadWarning, match="line 1") as warnings:
        assert hnf.from_text(text) == A
    assert warnings[0].filename == __file__ and "--" not in str(warnings[0].message)


def as_saved(rows):
    """The texts that NumPy, pandas and polars make of a matrix with three rows or more."""
    array = np.array(rows)
    for separator in " ,\t":
        for style in "%d", "%3d", "%.18e":
            np.savetxt(stream := io.StringIO(), array, style, separator)
            yield stream.getvalue()
        for columns in None, ["x", "y", "z"], ["alpha", "beta", "gamma"]:
            frame = pd.DataFrame(array, columns=columns and columns[: array.shape[1]])
            for keywords in {}, {"header": False}, {"index_label": False}, {"index_label": "key"}:
                yield frame.to_csv(sep=separator, **keywords)
            # Between spaces, `0 1` is a row.
            if separator != " " or columns or array.shape[1] > 2:
                yield frame.to_csv(sep=separator, index=False)
            yield str(frame.set_axis(range(50, 50 - len(rows), -1)))
        frame = pl.DataFrame(rows, orient="row")
        yield frame.write_csv(separator=separator)
        yield frame.with_row_index().write_csv(separator=separator)


@pytest.mark.filterwarnings("ignore::hnf.ReadWarning")
@pytest.mark.parametrize("rows", [[[4, 6, 2], [0, 0, 10], [0, -5, 3]], [[2, 2], [4, 6], [2, 8]]])
def test_a_saved_table_is_read_rightly_or_with_the_keywords_that_its_refusal_names(rows):
    for text in as_saved(rows):
        try:
            readings = [hnf.from_text(text)]
        except hnf.ParseError as error:
            offers = " or ".join(re.findall(r"pass ([^;]*)", str(error))).split(" or ")
            readings = [hnf.from_text(text, **eval(f"dict({offer})")) for offer in offers]
        assert rows in readings, text


def test_refusals(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("1,2\n3,4.5\n")
    with pytest.raises(hnf.ParseError, match=re.escape(f"{path}: line 2, column 3")):
        hnf.read(path)
    with pytest.raises(hnf.ParseError, match="exact=True"):
        hnf.from_text("1.23457E+20,1\n2,3\n")
    assert hnf.from_text("1.23457E+20,1\n2,3\n", exact=True)[0][0] == 123457 * 10**15
    with pytest.raises(hnf.MemoryLimitError):
        hnf.from_text("1 " * 10**5, memory_limit=1000)
    with pytest.raises(hnf.InvalidArgumentError, match="choose from plain"):
        hnf.write(A, path, "excel")
    with pytest.raises(hnf.InvalidArgumentError, match=r"gzip\.open"):
        hnf.write(A, tmp_path / "a.gz")
    with pytest.raises(TypeError, match="'heading' is no option"):
        hnf.read(path, heading=True)
    with pytest.raises(TypeError, match="entry"):
        hnf.write([[0.5]], path)
    with pytest.raises(FileNotFoundError, match="nowhere"):
        hnf.write(A, tmp_path / "nowhere/a")
    assert os.listdir(tmp_path) == ["a.csv"] and path.read_text() == "1,2\n3,4.5\n"


def test_an_exception_from_the_file_is_raised_as_it_is():
    class Interrupted(io.BytesIO):
        def read(self, size):
            if size:
                raise KeyboardInterrupt
            return b""

    with pytest.raises(KeyboardInterrupt):
        hnf.read(Interrupted())


@pytest.mark.parametrize("command", [[COMMAND], [sys.executable, "-m", "hnf"]])
def test_the_command(command):
    def run(*arguments, text=""):
        done = subprocess.run([*command, *arguments], input=text, capture_output=True, text=True)
        return done.returncode, done.stdout

    assert run("--to", "pari", text="4 6\n2 5\n") == (0, "[2, 1; 0, 4]\n")
    assert run("--version") == (0, f"hnf {hnf.__version__}\n")
    assert run("--no-such-flag") == (2, "")
    assert run(text="1 x") == (1, "")


def test_ctrl_c_ends_the_command():
    def as_in_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen([COMMAND], stdin=subprocess.PIPE, preexec_fn=as_in_a_terminal) as command:
        # No pipe holds this much, so the command is reading by the time that it is written.
        command.stdin.write(b" " * 2**21)
        command.stdin.flush()
        command.send_signal(signal.SIGINT)
        assert command.wait(60) == -signal.SIGINT
