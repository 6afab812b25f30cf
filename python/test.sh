#!/bin/sh
# Installs the package into the virtual environment of $PYTHON, and checks it there.
set -eu
cd "$(dirname "$0")/.."
: "${PYTHON:?must name the interpreter of a virtual environment}"
pip() { "$PYTHON" -m pip --quiet --disable-pip-version-check --require-virtualenv "$@"; }

echo "Installing hnf, and whichever of its tests' Python packages are missing"
pip install mypy numpy pytest python-flint sympy
# With the command, this is the build that $CARGO_TARGET_DIR already holds after `make`.
pip install --force-reinstall --config-settings cmake.define.HNF_BUILD_COMMAND=ON .

"$PYTHON" -m mypy --strict python/hnf examples/python
"$PYTHON" -m pytest --quiet --doctest-glob='*.md' python/tests docs/python.md "$@"
