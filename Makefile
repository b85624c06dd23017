# Each target sets up .venv first. ARGS goes to the program: make run ARGS="--config exchange.toml"
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
FOLDERS := engine protocols config server kit

.PHONY: run test lint bench dist clean

run: $(VENV)/.installed
	@exec $(BIN)/mockpit serve $(ARGS)

test: $(VENV)/.installed-dev
	$(BIN)/pytest $(ARGS)

# mypy cannot follow the mapping of folders to packages, so it is shown them under mockpit/.
lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@rm -rf build/types && mkdir -p build/types/mockpit
	@for folder in $(FOLDERS); do ln -s ../../../$$folder build/types/mockpit/$$folder; done
	cd build/types && "$(abspath $(BIN))/mypy" --config-file ../../pyproject.toml \
		--cache-dir ../../.mypy_cache --strict -p mockpit

bench: $(VENV)/.installed-dev
	$(BIN)/python -m benchmarks $(ARGS)

dist: $(VENV)/.installed-dev
	rm -rf dist
	$(BIN)/python -m build --quiet

clean:
	rm -rf .venv build dist *.egg-info .hypothesis .mypy_cache .pytest_cache .ruff_cache

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "mockpit needs Python 3.11 or later: make PYTHON=python3.11 ..." >&2; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ $(VENV)/.installed
