PYTHON ?= python3
QUARTO ?= 1.9
BIN := .venv/bin

.PHONY: example test pytest sweep pins quarto actionlint standalone windows conda oldest newest benchmark reference lint format lock clean

example: .venv/installed
	$(BIN)/trialplan run config/trial.yaml

# Compiling first spares every job of every run from it where PYTHONDONTWRITEBYTECODE is set.
test: .venv/installed
	$(BIN)/python -m compileall -q src
	$(MAKE) --no-print-directory --jobs=2 lint pytest

pytest: .venv/installed
	$(BIN)/pytest --numprocesses=auto --dist=loadgroup -q

# The long forms of some tests, for which `make test` has no time.
sweep: .venv/installed
	$(BIN)/pytest --numprocesses=auto --dist=loadgroup -q --sweep

# Every pinned spec, where `make test` takes a sample.
pins: .venv/installed
	$(BIN)/python tests/release/pins.py

# The tests that render with Quarto itself.
quarto: .venv/installed .quarto-envs/$(QUARTO)
	micromamba run --prefix "$(CURDIR)/.quarto-envs/$(QUARTO)" $(BIN)/pytest --numprocesses=auto -q tests/report --quarto

.quarto-envs/%:
	micromamba create --quiet --yes --prefix "$(CURDIR)/$@" --override-channels --channel conda-forge quarto=$*

actionlint: .venv/installed .tools/actionlint
	micromamba run --prefix "$(CURDIR)/.tools/actionlint" actionlint
	micromamba run --prefix "$(CURDIR)/.tools/actionlint" $(BIN)/pytest -q tests/audit/test_pipelines.py -k actionlint

.tools/actionlint:
	micromamba create --quiet --yes --prefix "$(CURDIR)/$@" --override-channels --channel conda-forge actionlint shellcheck

# Real installations, from the package registries. docs/installing.md says what each needs.
standalone windows conda: .venv/installed
	$(BIN)/pytest -q tests/installations/test_$@.py

# With the lowest versions that pyproject.toml allows, and with the newest Python and packages.
oldest newest: .venv/installed
	$(BIN)/pytest -q tests/installations/test_versions.py -k $@

benchmark: export OPENBLAS_NUM_THREADS = 1
benchmark: .venv/installed
	$(BIN)/python -m compileall -q src
	$(BIN)/python benchmarks/against_rpact.py
	$(BIN)/python benchmarks/speed.py

# The JSON Schema and docs/reference.md, from the spec's models.
reference: .venv/installed
	$(BIN)/python -m trialplan.schema

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/snakefmt --check --line-length 120 Snakefile workflow
	$(BIN)/mypy
	$(BIN)/lint-imports

format: .venv/installed
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	$(BIN)/snakefmt --line-length 120 Snakefile workflow

# Record the installed versions, after `.venv/bin/pip install --upgrade` of whatever should move.
lock:
	$(BIN)/python -c "from trialplan.audit.environment import *; print(pinned(dependencies('dev')), end='')" > requirements.lock
	$(BIN)/python -c "from trialplan.audit.environment import *; from trialplan.audit.requirements import *; \
	  pins = for_any_system(dependencies(), known=[]); assert not unhashed(pins), unhashed(pins); \
	  open('requirements.txt', 'w').write(as_text(pins))"

clean:
	rm -rf results .snakemake

# pip would compile on one core, and the libraries' own tests too. As with pip, a file that does not compile is no fault.
.venv/installed: pyproject.toml requirements.lock
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --constraint requirements.lock --editable ".[dev]"
	$(BIN)/python -m compileall -qq -j0 -x '/(tests|typeshed)/' .venv/lib || true
	touch $@
