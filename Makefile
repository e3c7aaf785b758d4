PYTHON ?= python3
TRADES ?= 1000000
BIN := .venv/bin
READY := .venv/ready

.PHONY: demo test lint fuzz bench setup

demo: $(READY)
	$(BIN)/kase-portal start --demo $(ARGS)

# One process more than two cores, as some tests wait for servers.
test: $(READY)
	$(BIN)/python -m pytest -n 3 --dist loadfile --no-loadscope-reorder -rs $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/kase-portal makemigrations --check --dry-run

fuzz: $(READY)
	$(BIN)/python tools/fuzz_api.py $(ARGS)

bench: $(READY)
	@TRADES=$(TRADES) $(BIN)/python -m benchmarks $(ARGS)

setup: $(READY)

$(READY): requirements.txt requirements-dev.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements-dev.txt
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --editable .
	touch $@
