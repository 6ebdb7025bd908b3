# Each target sets up .venv for itself, from nothing but Python 3.11 or later.
PYTHON ?= python3
PROFILE ?= quick
BIN := .venv/bin

.PHONY: spec test lint mutation clean

spec: .venv/has-docs  ## print the audit and Table I, and build the site
	$(BIN)/mifflin audit
	$(BIN)/mifflin table
	$(BIN)/sphinx-build -W -q docs docs/_build/html
	@echo "The specification: file://$(CURDIR)/docs/_build/html/index.html"

test: .venv/has-docs .venv/has-test .venv/has-dask  ## PROFILE=deep tries many more examples
	$(BIN)/pytest --numprocesses=2 --dist=loadfile --hypothesis-profile=$(PROFILE)

lint: .venv/has-docs .venv/has-test .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict

mutation: .venv/has-test .venv/has-mutation  ## how many broken steps the properties catch
	$(BIN)/python -m tests.mutation

clean:
	rm -rf .venv docs/_build

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else \
		"mifflin needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	@touch $@
