# Each target makes .venv if it is missing, and installs what it needs at the tested versions.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint install

demo: .venv/.has-demo
	$(BIN)/python scripts/demo.py

test: .venv/.has-dev
	$(BIN)/python -m pytest $(PYTEST_ARGS)

lint: .venv/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

install: .venv/.has-dev

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Python 3.11 or newer is needed; name one, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

# One stamp an extra, so that the demo does not wait for torch.
.venv/.has-%: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/python -m pip install --quiet $(PIP_ARGS) --constraint constraints.txt --editable ".[$*]"
	@touch $@
