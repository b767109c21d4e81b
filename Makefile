# Every target sets up what it needs in .venv, from Python 3.11 or later alone.
PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv/lowest
PYTEST := -m pytest -n auto --maxprocesses 4 --dist worksteal

.PHONY: run test test-lowest lint bench docs

run: .venv/.run
	$(BIN)/python -m fairclust app $(ARGS)

test: .venv/.dev
	OMP_NUM_THREADS=1 $(BIN)/python $(PYTEST) $(ARGS)

# With the lowest version of each dependency that requirements.txt allows. These have wheels for Python 3.11 and 3.12.
test-lowest: $(LOWEST)/.dev
	OMP_NUM_THREADS=1 $(LOWEST)/bin/python $(PYTEST) --ignore tests/browser $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	NO_COLOR=1 DENO_NO_UPDATE_CHECK=1 $(BIN)/deno lint --rules-include=no-undef,eqeqeq fairclust/ui
	$(BIN)/lint-imports --no-cache

# A warning, such as one about a broken link, fails the build.
docs: .venv/.docs
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning docs build/docs

bench: .venv/.dev
	$(BIN)/python -m benchmarks $(ARGS)

.venv/.run: requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fairclust needs Python 3.11 or later: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -r requirements.txt
	touch $@

.venv/.dev: .venv/.run pyproject.toml
	$(BIN)/python -m pip install "pip>=25.1"
	$(BIN)/python -m pip install --group dev
	touch $@

.venv/.docs: .venv/.run pyproject.toml
	$(BIN)/python -m pip install "pip>=25.1"
	$(BIN)/python -m pip install --group docs
	touch $@

$(LOWEST)/.dev: requirements.txt pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	sed 's/>=/==/' requirements.txt > $(LOWEST)/requirements.txt
	$(LOWEST)/bin/python -m pip install "pip>=25.1"
	$(LOWEST)/bin/python -m pip install --only-binary :all: -r $(LOWEST)/requirements.txt --group dev
	touch $@
