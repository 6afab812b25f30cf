#!/bin/sh
# Installs the library in each way that the docs offer, outside the checkout, and has every
# installation compute a Hermite form. Run it by `make test-install`.
#
# The archive holds the build in $HNF_BUILD_DIR. The other routes compile the last commit. What is
# checked is the route, so they share one cargo directory and do not optimise.
set -eu

repository=$(cd "$(dirname "$0")/.." && pwd)
url="file://$repository"
commit=$(git -C "$repository" rev-parse HEAD)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 1' INT TERM
cd "$work"

unset LD_LIBRARY_PATH CMAKE_PREFIX_PATH
git -C "$repository" diff --quiet HEAD || echo "note: changes that are not committed are not checked"

printf '3 3\n4 6 2\n0 0 10\n0 5 3\n' >matrix.txt
printf '3 3\n4 1 9\n0 5 3\n0 0 10\n' >expected.txt

fail() {
    cat log.txt
    echo "FAILED: $*"
    exit 1
}

# Shows a step's output only if it fails.
quietly() {
    "$@" >log.txt 2>&1 || fail "$@"
}

# computes ROUTE COMMAND...: the command prints the Hermite form of matrix.txt.
computes() {
    route=$1
    shift
    "$@" <matrix.txt >printed.txt
    diff expected.txt printed.txt >log.txt || fail "$route"
    echo "ok: $route"
}

# consumer NAME OPTION...: builds examples/cmake in the folder NAME.
consumer() {
    name=$1
    shift
    quietly cmake -S example -B "$name" "$@"
    quietly cmake --build "$name"
}

# refuses CAUSE COMMAND...: the command fails, and names the cause.
refuses() {
    cause=$1
    shift
    if "$@" -S "$repository" -B refused >log.txt 2>&1 || ! grep -qF "$cause" log.txt; then
        fail "no refusal that names $cause"
    fi
    rm -rf refused
    echo "ok: a refusal that names $cause"
}

# loads GMP FILE: the file gets its GMP from a path that starts so.
loads() {
    quietly ldd "$2"
    grep -q "libgmp.* => $1" log.txt || fail "$2 does not load a GMP from $1"
}

# cached NAME: a variable of the build in $HNF_BUILD_DIR.
cached() {
    sed -n "s/^$1:[A-Z]*=//p" "$HNF_BUILD_DIR/CMakeCache.txt"
}

# Hides every program, or every header, from CMake's searches once it has found the compiler.
for missing in PROGRAM:rustup.rs INCLUDE:libgmp-dev; do
    echo "set(CMAKE_FIND_ROOT_PATH \"$work/nothing\")
          set(CMAKE_FIND_ROOT_PATH_MODE_${missing%:*} ONLY)" >hide.cmake
    refuses "${missing#*:}" cmake -DCMAKE_PROJECT_INCLUDE="$work/hide.cmake"
done
refuses cross-compiled cmake -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=s390x
refuses CARGO_BUILD_TARGET env CARGO_BUILD_TARGET=s390x-unknown-linux-gnu cmake

quietly cpack --config "$HNF_BUILD_DIR/CPackConfig.cmake" -B "$work/archive"
mkdir unpacked
tar -xzf archive/hnf-*.tar.gz -C unpacked --strip-components=1
if { grep -rIh "" unpacked && readelf -d unpacked/bin/* unpacked/lib*/*.so; } |
    grep -F "$repository/" >log.txt; then
    fail "the archive leans on the tree that it was built in"
fi
computes "the command from a CPack archive" unpacked/bin/hnf

cp -R "$repository/examples/cmake" example
consumer found -DCMAKE_PREFIX_PATH="$work/unpacked"
computes "find_package on a CPack archive" found/hermite

pc_path=$(dirname "$(find "$work/unpacked" -name hnf.pc)")
flags=$(PKG_CONFIG_PATH=$pc_path pkg-config --cflags --libs hnf)
# shellcheck disable=SC2086
quietly cc -Wall -Wextra -Werror example/hermite.c $flags -o plain
computes "pkg-config and a compiler line" env LD_LIBRARY_PATH="$pc_path/.." ./plain
rm -rf unpacked

# A GMP in another prefix, whose header claims version 6.9.
mkdir -p gmp/include gmp/lib
sed 's/\(define __GNU_MP_VERSION_MINOR\).*/\1 9/' "$(cached GMP_INCLUDE_DIR)/gmp.h" >gmp/include/gmp.h
cp -L "$(cached GMP_LIBRARY)"* gmp/lib

export CARGO_TARGET_DIR="$work/cargo" CARGO_PROFILE_RELEASE_OPT_LEVEL=0
CARGO_BUILD_TARGET=$(rustc -vV | sed -n 's/^host: //p')
export CARGO_BUILD_TARGET

# As in conda: cargo has a target, the compiler needs its arguments, and the flags name the prefix.
(
    export CC="env cc" CFLAGS="-isystem $work/gmp/include"
    export LDFLAGS="-L$work/gmp/lib -Wl,-rpath,$work/gmp/lib"
    consumer fetched -DHNF_URL="$url" -DHNF_TAG="$commit" -DGMP_ROOT="$work/gmp"
)
loads "$work/gmp" fetched/hermite
loads "$work/gmp" fetched/_deps/hnf-build/built/libhnf.so
quietly grep "GMP_VERSION_MINOR.* 9" cargo/*/release/build/gmp-mpfr-sys-*/out/gmp_h.rs
computes "FetchContent from a git URL, with a GMP in another prefix" fetched/hermite

quietly cargo install --locked --git "$url" --rev "$commit" --root installed hnf
loads / installed/bin/hnf
computes "cargo install from a git URL" installed/bin/hnf

# A crate with a current rug must be left to build the GMP that rug brings. That takes minutes, so its
# code is then only checked, against the header above.
quietly cargo new --vcs none user
cd user
quietly cargo add hnf --git "$url" --rev "$commit"
quietly cargo add rug@1.30 --no-default-features --features integer
# The other dependencies keep the versions that are built already.
cp "$repository/Cargo.lock" .
quietly cargo update rug gmp-mpfr-sys
quietly cargo tree --format '{p} {f}' --invert gmp-mpfr-sys
! grep -q use-system-libs log.txt || fail "a dependent crate is made to use the system's GMP"
quietly cargo add hnf --git "$url" --rev "$commit" --no-default-features
quietly cargo add gmp-mpfr-sys@1.7 --no-default-features --features use-system-libs
echo 'fn main() { let _: rug::Integer = hnf::Integer::new(); }' >src/main.rs
quietly env CPATH="$work/gmp/include" cargo check --release
echo "ok: a crate with a current rug"
