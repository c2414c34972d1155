PYTHON ?= python3
BIN := .venv/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check $(INSTALL_FLAGS)
PYTEST = OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist worksteal

.PHONY: run test test-slow test-all check bench browser kernels

run: .venv/.run
	$(BIN)/metroopt $(ARGS)

test: .venv/.dev browser kernels
	$(PYTEST) -m "not slow" $(ARGS)

test-slow: .venv/.dev browser kernels
	$(PYTEST) -m slow $(ARGS)

test-all: test test-slow

check: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.dev browser
	$(BIN)/python -m benchmarks $(ARGS)

kernels: .venv/.kernels

.venv/.kernels: .venv/.dev $(shell find metroopt -name '*.py')
	$(BIN)/python -m tests.kernels
	touch $@

browser: .venv/.dev
	sh .ci/get-browser $(BIN)/python

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "metroopt needs Python 3.11 or later: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml requirements.txt | $(BIN)/python
	$(INSTALL) --editable .
	touch $@

.venv/.dev: .venv/.run requirements-dev.txt
	$(INSTALL) --requirement requirements-dev.txt
	touch $@
