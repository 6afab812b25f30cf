# make demo     build and run examples/demo.c
# make test     everything that CI runs; each of its parts below is also a target
# make bench    time the library beside its peers; ARGS goes to bench/run.py
# make header   write include/hnf.h anew from src/ffi
#
# The files in mk/ add further targets. Each target installs the system and Python packages that
# it lacks, and says so.

.PHONY: demo test bench header clean lint test-rust test-unit test-release test-c test-guests \
	test-install toolchain venv prefix
.NOTPARALLEL:
MAKEFLAGS += --no-print-directory

# Every step shares one cargo build, and tests one installed copy of it.
export CARGO_TARGET_DIR ?= $(CURDIR)/target
export CARGO_INCREMENTAL ?= 0
export HNF_BUILD_DIR := $(CURDIR)/build/cmake
export HNF_PREFIX := $(CURDIR)/build/prefix
export PYTHON := $(CURDIR)/.venv/bin/python

JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
NEED := @scripts/need-packages.sh
PEERS := g++ libflint-dev libpari-dev pari-gp libntl-dev
CLIPPY := cargo clippy --locked --all-targets
RELEASE_TEST := cargo test --locked --release
PRINT_HEADER := cargo run --quiet --locked --manifest-path scripts/header/Cargo.toml -- \
	$(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)

# $(call ctest,SOURCE,BUILD): builds a CMake project against the installed package, and tests it.
define ctest
cmake -S $(1) -B $(2) -DCMAKE_PREFIX_PATH="$(HNF_PREFIX)" --log-level=WARNING
cmake --build $(2) --parallel $(JOBS) -- --quiet
cd $(2) && ctest --parallel $(JOBS) --output-on-failure --no-tests=error
endef

demo: toolchain
	cargo build --release --locked
	@mkdir -p build
	$(CC) -std=c99 -O2 -Wall -Wextra -Werror -Iinclude examples/demo.c -o build/demo \
		-L"$(CARGO_TARGET_DIR)/release" -Wl,-rpath,"$(CARGO_TARGET_DIR)/release" -lhnf -lgmp
	build/demo $(ARGS)

# The checks of the dev profile run beside those of the release, since cargo locks the two apart and
# many steps of each use one core. Only the second lane installs packages.
test: toolchain venv
	@mkdir -p build
	@echo "lint and test-unit run in the background, and report at the end"
	@$(MAKE) lint test-unit >build/dev-checks.log 2>&1 & \
	trap "kill $$!" INT TERM; \
	$(MAKE) test-release test-c test-guests test-python test-install; release=$$?; \
	wait $$!; dev=$$?; \
	cat build/dev-checks.log; \
	[ $$release = 0 ] && [ $$dev = 0 ]

bench: toolchain
	$(NEED) $(PEERS) fplll-tools
	@scripts/need-python.sh .venv bench/requirements.txt
	@"$(PYTHON)" bench/run.py $(ARGS)

header: toolchain
	@mkdir -p build
	$(PRINT_HEADER) >build/hnf.h
	mv build/hnf.h include/hnf.h

clean:
	rm -rf target build .venv fuzz/target

# Clippy links nothing, so it is told of a libFuzzer that does not exist, and builds none.
lint: toolchain venv
	cargo fmt --check --all
	cargo fmt --check --manifest-path fuzz/Cargo.toml
	cargo fmt --check --manifest-path scripts/header/Cargo.toml
	$(PRINT_HEADER) | diff include/hnf.h - || { echo "include/hnf.h is stale: run make header"; exit 1; }
	$(CLIPPY) --workspace -- -D warnings
	CUSTOM_LIBFUZZER_PATH=none/libunused.a $(CLIPPY) --manifest-path fuzz/Cargo.toml -- -D warnings
	"$(PYTHON)" -m ruff check .
	"$(PYTHON)" -m ruff format --check .
	MYPYPATH=python "$(PYTHON)" -m mypy --strict bench

test-rust: test-unit test-release

# The unit tests have overflow checks and debug assertions. The others run on the library that ships.
test-unit: toolchain
	cargo test --locked --lib

test-release: toolchain
	$(NEED) $(PEERS)
	$(RELEASE_TEST) --bins --test '*'
	$(RELEASE_TEST) --doc
	HNF_SIMD=portable $(RELEASE_TEST) --test operations

test-c: prefix
	$(NEED) g++ valgrind
	$(call ctest,c_tests,build/c_tests)

test-guests: prefix venv
	$(NEED) $(PEERS) valgrind pkg-config
	$(call ctest,c_tests/guests,build/guests)

test-install: prefix
	$(NEED) pkg-config git
	scripts/check-install-routes.sh

toolchain:
	@command -v cargo >/dev/null || { \
		echo "cargo was not found. Install Rust from https://rustup.rs and run make again." >&2; \
		exit 1; }
	$(NEED) gcc libc6-dev libgmp-dev

venv:
	@scripts/need-python.sh .venv scripts/requirements.txt
	@scripts/need-python.sh .venv bench/requirements.txt
	@scripts/need-python.sh .venv python/tests/requirements.txt

# The prefix is moved after it is installed, so the tests also show that it is relocatable.
prefix: toolchain
	$(NEED) cmake libflint-dev
	cmake -S . -B "$(HNF_BUILD_DIR)" -DHNF_CARGO_TARGET_DIR="$(CARGO_TARGET_DIR)" \
		-DHNF_FLINT=ON -DHNF_FLINT_LIBRARY="$$(realpath "$$($(CC) -print-file-name=libflint.so)")" \
		--log-level=WARNING
	cmake --build "$(HNF_BUILD_DIR)"
	rm -rf build/staging build/prefix
	cmake --install "$(HNF_BUILD_DIR)" --prefix build/staging >/dev/null
	mv build/staging build/prefix

include mk/*.mk
