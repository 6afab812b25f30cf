"""What pip builds with: maturin, after a look for GMP, which the variable GMP_ROOT can place."""

import os
import shlex
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import maturin
from maturin import (
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]


def build_wheel(*arguments: Any, **keywords: Any) -> str:
    with _compiler():
        return maturin.build_wheel(*arguments, **keywords)


def build_editable(*arguments: Any, **keywords: Any) -> str:
    with _compiler():
        return maturin.build_editable(*arguments, **keywords)


@contextmanager
def _compiler() -> Iterator[None]:
    """Sets CC to a script that finds GMP: gmp-mpfr-sys runs CC as one word, with no flags."""
    command = shlex.split(os.environ.get("CC", "cc"))
    if root := os.environ.get("GMP_ROOT"):
        library = next(Path(root).resolve().glob("lib*/**/libgmp.*"), None)
        if library is None:
            raise SystemExit(f"GMP_ROOT is {root}, but no libgmp was found under {root}/lib")
        include, folder = Path(root, "include").resolve(), library.parent
        command += [f"-I{include}", f"-L{folder}", f"-Wl,-rpath,{folder}"]
        os.environ["HNF_GMP_LIB_DIR"] = str(folder)
    for variable in "CPPFLAGS", "CFLAGS", "LDFLAGS":
        command += shlex.split(os.environ.get(variable, ""))

    probe = [*command, "-E", "-"]
    try:
        subprocess.run(probe, input=b"#include <gmp.h>\n", stdout=subprocess.DEVNULL, check=True)
    except (OSError, subprocess.CalledProcessError):
        raise SystemExit(
            "Building hnf needs a C compiler and GMP's headers (Debian: apt install gcc "
            "libgmp-dev). For a GMP in another prefix, set GMP_ROOT."
        ) from None

    with tempfile.TemporaryDirectory() as scratch:
        if len(command) > 1:
            script = Path(scratch, "cc")
            script.write_text(f'#!/bin/sh\nexec {shlex.join(command)} "$@"\n')
            script.chmod(0o755)
            os.environ["CC"] = str(script)
        yield
