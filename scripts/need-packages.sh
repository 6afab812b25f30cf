#!/bin/sh
# need-packages.sh PACKAGE...: installs those of these Debian packages that are missing, and says so.
set -eu

if ! command -v dpkg-query >/dev/null; then
    echo "This system has no dpkg. If a step fails, install its counterparts of: $*"
    exit 0
fi

missing=
for package; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0

if [ "$(id -u)" -eq 0 ]; then
    as_root=
elif command -v sudo >/dev/null; then
    as_root=sudo
else
    echo "Packages are missing. As root, run: apt-get install$missing" >&2
    exit 1
fi
echo "Installing missing system packages:$missing"
# One broken source fails the update, but need not stop the install.
$as_root apt-get update -qq || echo "apt-get update failed: trying the package lists as they are"
# shellcheck disable=SC2086 # The list is meant to be split.
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends $missing
