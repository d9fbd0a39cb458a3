# Run `make help` for the targets.
PYTHON ?= python3
PORT ?= 8000

# An active conda environment made from environment.yml serves in place of .venv.
PYTHON_NAMED := $(filter-out file,$(origin PYTHON))
IN_CONDA := $(if $(CONDA_PREFIX),$(wildcard $(CONDA_PREFIX)/lib/python3*/site-packages/__editable__*linear_superarray*))
VENV := $(if $(and $(IN_CONDA),$(if $(PYTHON_NAMED),,yes)),$(CONDA_PREFIX),.venv)
PY := $(VENV)/bin/python
NPM := $(VENV)/bin/npm --no-audit --no-fund --no-update-notifier --loglevel=error
MODULES := $(VENV)/npm/node_modules
OUT := book/_build
WORK := $(OUT)/work
UNIT := $(wildcard tests/test_*.py) tests/files tests/plotting tests/search

# The file's name reaches Python through the environment, so neither make nor a shell expands it.
override PARAMS := $(value PARAMS)
export PARAMS
MAKEOVERRIDES :=

.PHONY: book figures html notebooks test unit quick lint check-notebooks refresh bench lab serve lock clean help

# Two installs must not share the environment, and the slow steps run in parallel themselves.
.NOTPARALLEL:

book: $(VENV)/.book ## build the book in book/_build/html; with PARAMS=my.yml, in runs/my/html
	@out=$$($(PY) -m book.tools.prepare) && $(MAKE) --no-print-directory html OUT="$$out"

figures: $(VENV)/.figures ## only the paper's figures, as files and one page; it takes PARAMS too
	@$(PY) -m book.tools.figures

test: lint paper ## lint, types, unit tests, browser test and nbval
	$(PY) -m pytest -n 2 --dist loadfile --no-loadscope-reorder
	@$(MAKE) --no-print-directory check-notebooks

unit: $(VENV)/.unit ## the quick tests of the Python code, with no Node or book; TESTS=tests/search picks some
	$(PY) -m pytest -m "not slow" $(or $(TESTS),$(UNIT))

quick: $(VENV)/.test $(VENV)/npm/.done ## only the quick tests, which need no book or browser
	$(PY) -m pytest -n 2 --dist loadfile -m "not slow"

lint: $(VENV)/.test $(VENV)/npm/.done ## ruff, mypy, the import rules and ESLint
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy
	$(VENV)/bin/lint-imports --no-logo
	NODE_PATH=$(MODULES) $(VENV)/bin/node book/tools/eslint.cjs \
		lsa/widgets/page/*.js book/_static/*.js book/tools/*.js

check-notebooks: $(VENV)/.test ## rerun the notebooks and compare with their committed outputs
	$(PY) -m pytest --nbval --nbval-current-env -n 2 --dist loadscope notebooks

refresh: $(VENV)/.book ## rerun the notebooks and rewrite their committed outputs
	@PARAMS= $(PY) -m book.tools.prepare > /dev/null
	@$(MAKE) --no-print-directory notebooks
	$(PY) -m book.tools.refresh $(WORK)

bench: $(VENV)/.bench ## measure, and rewrite the figures in the book (about an hour); PARTS=search does one part
	$(PY) -m tests.benchmark book/benchmark-results.md $(PARTS)

lab: $(VENV)/.lab ## open the notebooks in JupyterLab
	$(PY) -m jupyterlab --FileContentsManager.preferred_dir=notebooks notebooks/index.ipynb --ServerApp.root_dir=.

serve: book ## build the book and serve it on this computer, at PORT (8000)
	$(PY) -m http.server --bind 127.0.0.1 --directory "$$($(PY) -m book.tools.prepare)/html" $(PORT)

lock: $(VENV)/.book ## update the lock files from pyproject.toml and package.json (needs uv)
	uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-annotate \
		--no-header pyproject.toml -o requirements.lock
	$(NPM) install --prefix book/tools --package-lock-only --ignore-scripts
	$(VENV)/bin/node book/tools/tidy-lock.cjs book/tools/package-lock.json

clean: ## remove the paper's build, the stored searches, the compiled kernel and the caches; keep .venv and runs/
	rm -rf book/_build build dist .mypy_cache .pytest_cache .ruff_cache .import_linter_cache
	rm -rf lsa/search/__pycache__

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-16s %s\n", $$1, $$2 }' Makefile

.PHONY: paper
paper: $(VENV)/.book
	@$(MAKE) --no-print-directory book PARAMS=

# The environment: each target installs only the extra that it needs, at the locked versions.

SUPPORTED := import sys; (3, 11) <= sys.version_info < (3, 15) or sys.exit("The build needs Python 3.11 to 3.14. Name one, as in: make PYTHON=python3.12")
WHICH := import os, sys; print(os.path.realpath(sys.base_prefix), sys.version)
# Three things make .venv anew: a PYTHON that is not the one in it, a Python that has gone, and a
# .venv that was copied or moved from another checkout, whose package it would still import.
OTHER_PYTHON := $(and $(PYTHON_NAMED),$(wildcard $(PY)),$(shell \
	test "$$($(PYTHON) -c '$(WHICH)' 2>&1)" = "$$($(PY) -c '$(WHICH)' 2>&1)" || echo yes))
BROKEN := $(and $(filter .venv,$(VENV)),$(wildcard .venv/pyvenv.cfg),$(shell \
	made=$$(grep -os '/.*/\.venv/bin/' .venv/bin/lsa | head -n 1); test -L .venv || \
	{ test -x $(PY) && test "$${made:-.venv/bin}" -ef .venv/bin; } || echo yes))
ANEW := $(or $(OTHER_PYTHON),$(BROKEN))

.PHONY: anew
$(VENV)/.figures: pyproject.toml requirements.lock $(if $(ANEW),anew)
	@$(if $(ANEW),$(PYTHON),$(or $(wildcard $(PY)),$(PYTHON))) -c '$(SUPPORTED)'
	$(if $(ANEW),$(PYTHON) -m venv --clear $(VENV),test -x $(VENV)/bin/pip || $(PYTHON) -m venv $(VENV))
	$(PY) -m pip install --quiet -c requirements.lock -e '.[figures]'
	@touch $@

$(VENV)/.test $(VENV)/.lab $(VENV)/.bench: $(VENV)/.book
$(VENV)/.unit $(VENV)/.book $(VENV)/.test $(VENV)/.lab $(VENV)/.bench: $(VENV)/.%: $(VENV)/.figures
	$(PY) -m pip install --quiet -c requirements.lock -e '.[$*]'
	@touch $@

# npm checks each package against the lock's checksum, and runs none of their scripts.
$(VENV)/npm/.done: book/tools/package.json book/tools/package-lock.json | $(VENV)/.book
	mkdir -p $(@D) && cp $^ $(@D)
	$(NPM) ci --prefix $(@D) --ignore-scripts --include=dev
	@touch $@

$(VENV)/vendor/.done: book/tools/vendor.py $(VENV)/npm/.done $(VENV)/.book
	$(PY) -m book.tools.vendor $(MODULES) $(@D)
	@touch $@

# One build, in $(OUT). Every step renames its result into place last, so that a file which exists
# is a finished one. inputs.json changes with the parameters and with the list of source files.

PACKAGE := $(shell find lsa -type f ! -path '*/__pycache__/*')
TOOLS := $(wildcard book/tools/*.*)
PAGES := $(wildcard book/*.md book/*.yml book/*.bib book/_static/* book/examples/*)

notebooks: $(WORK)/.executed
	@:

html: $(OUT)/html/index.html
	@echo "The book is at $<"

# The step itself works out which notebooks must run: an edit to Markdown runs none.
$(WORK)/.executed: $(wildcard notebooks/*.ipynb) $(WORK)/inputs.json $(PACKAGE) $(TOOLS) $(VENV)/.book
	@$(PY) -m book.tools.execute $(WORK)

$(OUT)/html/index.html: $(WORK)/.executed $(PAGES) $(VENV)/vendor/.done
	@$(PY) -m book.tools.publish $(OUT) $(VENV)/vendor
