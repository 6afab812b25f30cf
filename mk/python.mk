# make test-python   build, install and test the Python package, and run the guide's examples
# make wheel         build a manylinux2014 wheel that holds its GMP, and test it

.PHONY: test-python wheel

test-python: prefix venv
	python/test.sh

wheel: toolchain
	python/packaging/wheel.sh
