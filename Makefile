PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv-lowest
PYTEST := $(BIN)/python -m pytest -q -n 2 --dist loadfile --no-loadscope-reorder
# Bytecode is written on first import, which is far quicker than having pip compile everything.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-slow test-lowest lint bench docs
.PRECIOUS: .venv/installed-%

# Running it again resumes, or finds nothing left to do.
demo: .venv/installed
	$(BIN)/radier sweep studies/design-chart/design-chart.toml -o demo/design-chart.zarr
	$(BIN)/python studies/design-chart/design_chart.py demo
	$(BIN)/radier optimise studies/least-cost/least-cost.toml -o demo/layout
	@echo "See demo/design-chart.png and demo/layout/layout.png"

test: .venv/installed
	$(PYTEST) -m "not slow"

test-slow: .venv/installed
	$(PYTEST) -m slow

# A short trial on the lowest declared version of each dependency, in an environment of its own.
test-lowest: $(LOWEST)/installed
	NUMBA_CACHE_DIR="$(CURDIR)/$(LOWEST)/numba" $(LOWEST)/bin/python -m pytest -q tests/test_trial.py

lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Fills in the manual's generated tables.
docs: .venv/installed
	$(BIN)/python -m tools.manual

bench: .venv/installed-bench
	$(BIN)/python benchmarks/run.py

.venv/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Radier needs Python 3.11 or later: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile --editable ".[test]"
	touch $@

.venv/installed-%: .venv/installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@

$(LOWEST)/installed: pyproject.toml tools/lowest_pins.py
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python tools/lowest_pins.py > $(LOWEST)/pins.txt
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check --no-compile \
		--requirement $(LOWEST)/pins.txt --editable . hypothesis pytest
	touch $@
