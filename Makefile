PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
NOTEBOOKS := $(foreach name,landing fleet gates runway openshop overview,notebooks/$(name).ipynb)

.PHONY: setup reproduce test lint lab publish benchmark

setup: $(READY)
	$(BIN)/paperlib compile

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "paperlib needs Python 3.11 or later")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --requirement requirements.txt
	$(BIN)/python -m pip install --no-deps --no-build-isolation --editable .
	touch $@

reproduce: setup
	$(BIN)/paperlib reproduce

# nbval starts without stored runs, so that it tests the solvers and not their cache.
test: setup
	$(BIN)/pytest
	rm -rf notebooks/results/.runs
	$(BIN)/pytest --nbval-lax --nbval-current-env $(NOTEBOOKS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lab: setup
	$(BIN)/jupyter lab notebooks

publish: setup
	$(BIN)/paperlib reproduce --profile full --out results/full
	$(BIN)/python -m paperlib.experiments.publish results/full

benchmark: setup
	$(BIN)/python -m benchmarks
