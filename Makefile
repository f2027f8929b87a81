PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test thorough quick smoke lint bench

run: .venv/.app
	$(BIN)/python -m rhawkes_ui.launcher $(FLAGS)

test: .venv/.dev
	$(BIN)/python -m pytest -n 2 -m "not slow"

thorough: .venv/.dev
	$(BIN)/python -m pytest -n 2

quick: .venv/.dev
	$(BIN)/python -m pytest -n 2 -m "not slow" tests/core

smoke: .venv/.dev
	$(BIN)/python -m pytest tests/other_browsers

lint: .venv/.dev node_modules/.package-lock.json
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run -s lint

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ONLY)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("rhawkes needs Python 3.11 or later. Name one, as in: make run PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

node_modules/.package-lock.json: package-lock.json
	npm ci --no-audit --no-fund

.venv/.app: requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install -r requirements.txt
	touch $@

.venv/.dev: pyproject.toml .venv/.app
	$(BIN)/python -m pip install -e ".[dev]"
	touch $@

.venv/.bench: .venv/.dev
	$(BIN)/python -m pip install -e ".[bench]"
	touch $@
