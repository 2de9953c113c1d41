PYTHON ?= python3
HOST ?= 127.0.0.1
PORT ?= 8000
BIN := .venv/bin
# The tests start many processes, and each would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install run test test-all check docs demo

install: .venv/.has-service

run: install
	@$(BIN)/arena serve --host $(HOST) --port $(PORT)

test: .venv/.has-test
	$(BIN)/pytest -n 3

test-all: test .venv/.has-dev
	$(BIN)/pytest -n 3 --postgres
	$(BIN)/pytest -m extended -n 2 --dist loadfile --timeout 1200

check: .venv/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m tools.settings_page --check
	folder=$$(mktemp -d) && trap 'rm -r "$$folder"' EXIT && \
		ARENA_INSTANCE_PATH=$$folder ARENA_DATABASE_URL= ARENA_ADMIN_PASSWORD=unused-password $(BIN)/flask --app wsgi db check

docs: install
	$(BIN)/python -m tools.settings_page

demo: .venv/.has-demo
	@$(BIN)/python examples/demo.py --port $(PORT)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.has-service: setup.cfg constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	@touch $@

.venv/.has-%: setup.cfg constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[$*]'
	@touch $@ .venv/.has-service
