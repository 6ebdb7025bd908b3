# Each target sets up .venv for itself, from nothing but Python 3.11 or later.
PYTHON ?= python3
PROFILE ?= quick
THESIS := $(MIFFLIN_THESIS)
BIN := .venv/bin
OLD := build/oldest
INSTALL := -m pip install --quiet --disable-pip-version-check

.PHONY: spec test lint oldest mutation clean

spec: export MIFFLIN_THESIS = $(THESIS)
spec: .venv/has-docs  ## print the audit and Table I, and build the site; THESIS=FILE quotes that copy
	$(BIN)/mifflin audit
	$(BIN)/mifflin table
	$(BIN)/sphinx-build -W -q docs docs/_build/html
	@echo "The specification: file://$(CURDIR)/docs/_build/html/index.html"

test: .venv/has-docs .venv/has-test .venv/has-dask  ## PROFILE=deep tries many more examples
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses=2 --dist=loadfile --no-loadscope-reorder \
		--hypothesis-profile=$(PROFILE)

lint: .venv/has-docs .venv/has-test .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict

# From the sdist, as a user gets it. Releases this old have wheels only up to Python 3.12.
oldest:  ## run the four commands on the oldest dependencies that we allow
	rm -rf $(OLD) && $(PYTHON) -m venv $(OLD)
	$(OLD)/bin/python $(INSTALL) hatchling
	$(OLD)/bin/hatchling build --target sdist --directory $(OLD)
	$(PYTHON) -c 'import tomllib; needs = tomllib.load(open("pyproject.toml", "rb"))["project"]; \
		print("\n".join(needs["dependencies"]).replace(">=", "=="))' > $(OLD)/pins.txt
	$(OLD)/bin/python $(INSTALL) -r $(OLD)/pins.txt $(OLD)/*.tar.gz
	$(OLD)/bin/mifflin audit
	$(OLD)/bin/mifflin table
	$(OLD)/bin/mifflin check docs/examples/plain.py
	$(OLD)/bin/mifflin minimize "100(y - x²)² + (1 - x)²" --x0 -1.2 1 --plot $(OLD)/run.svg

mutation: .venv/has-test .venv/has-mutation  ## how many broken steps the properties catch
	$(BIN)/python -m tests.mutation
	$(BIN)/python -m tests.mutation.ports

clean:
	rm -rf .venv build docs/_build

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else \
		"mifflin needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python $(INSTALL) --editable ".[$*]"
	@touch $@
