# `make run` and `make test` need only Python 3.11 or later.
PYTHON ?= python3
CORES ?= all
ARGS ?=
PEERS ?= all
BIN := .venv/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check install --quiet

.PHONY: run test lint check reference peers

run: .venv/run.stamp
	$(BIN)/python -m snakemake --cores $(CORES) $(ARGS)

test: .venv/dev.stamp
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n auto --dist worksteal $(ARGS)

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/python -m snakemake --lint

# `check` fails if the real-data results have drifted from results/reference/. `reference` replaces them.
check reference: .venv/run.stamp
	$(BIN)/python -m snakemake --cores $(CORES) --config require_data=true
	$(BIN)/python -m lfqlab.workflow.reference $(if $(filter check,$@),check,refresh)

# Runs the published programs, which takes about an hour and needs R (see docs/extending.md), and stores their scores.
peers: .venv/peers.stamp
	$(BIN)/python -m snakemake benchmark --cores $(CORES) $(ARGS) --config run_peers=$(PEERS)
	$(BIN)/python -m lfqlab.workflow.reference peers

.venv/peers.stamp: .venv/run.stamp requirements-peers.txt
	$(PIP) -r requirements-peers.txt
	@touch $@

.venv/run.stamp: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "lfqlab needs Python 3.11: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(PIP) -r requirements.txt
	$(PIP) --no-deps -e .
	$(BIN)/python -m compileall -q src
	@touch $@

.venv/dev.stamp: .venv/run.stamp requirements-dev.txt
	$(PIP) -r requirements-dev.txt
	@touch $@
