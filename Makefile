PYTHON ?= python3
BIN := .venv/bin

.PHONY: install demo test lint bench schema screenshots pins

install: .venv/installed

.venv/installed: pyproject.toml requirements.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

demo: install
	$(BIN)/exdate demo $(if $(PORT),--port $(PORT))

test: install
	$(BIN)/pytest --numprocesses 2 --dist loadfile

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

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
