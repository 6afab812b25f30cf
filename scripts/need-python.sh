#!/bin/sh
# need-python.sh VENV REQUIREMENTS: makes the virtual environment hold these packages, and says so.
set -eu
venv=$1
requirements=$2
installed=$venv/installed-$(printf %s "$requirements" | tr / -)
here=$(dirname "$0")

cmp -s "$requirements" "$installed" && exit 0

if [ ! -x "$venv/bin/pip" ]; then
    python3 -c 'import ensurepip' 2>/dev/null || "$here/need-packages.sh" python3 python3-venv
    python3 -m venv "$venv"
fi
echo "Installing the Python packages of $requirements into $venv"
"$venv/bin/python" -m pip install --quiet --disable-pip-version-check --no-compile -r "$requirements"
cp "$requirements" "$installed"
