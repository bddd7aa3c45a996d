PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --disable-pip-version-check
PYTEST := $(BIN)/pytest --numprocesses 2 --dist loadgroup --no-loadscope-reorder

.PHONY: install demo test test-slow lint bench schema screenshots pins

install: .venv/installed

$(BIN)/python:
	@echo "Creating an environment in .venv"
	@$(PYTHON) -m venv .venv

.venv/product-installed: pyproject.toml requirements.txt | $(BIN)/python
	@echo "Installing exdate and its libraries. The first time, this takes a minute or two."
	@$(PIP) --constraint requirements.txt --editable .
	@touch $@

.venv/installed: pyproject.toml requirements.txt | $(BIN)/python
	@echo "Installing exdate, its libraries and the development tools. The first time, this takes some minutes."
	@$(PIP) --requirement requirements.txt --editable .
	@touch $@ .venv/product-installed

demo: .venv/product-installed
	$(BIN)/exdate demo $(if $(PORT),--port $(PORT))

test: install
	$(PYTEST)

test-slow: install
	$(PYTEST) -m slow

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/deptry .

bench: install
	$(BIN)/python -m benchmarks

schema: install
	$(BIN)/exdate spectacular --validate --fail-on-warn --file docs/openapi.yaml

screenshots: install
	$(BIN)/python -m tests.browser.screenshots docs/screenshots

# Needs uv. Its lock file names package hosts, so only the exported pins are kept.
pins:
	uv export --quiet --no-emit-project --no-header --no-hashes --no-annotate --output-file requirements.txt
	rm uv.lock
