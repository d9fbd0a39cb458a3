# Run `make help` for the targets.
PYTHON ?= python3
PORT ?= 8000
VENV := .venv
PY := $(VENV)/bin/python
OUT := book/_build
WORK := $(OUT)/work

# The file's name reaches Python through the environment, so neither make nor a shell expands it.
override PARAMS := $(value PARAMS)
export PARAMS
MAKEOVERRIDES :=

.PHONY: book html notebooks test lint check-notebooks refresh bench lab serve lock clean help

book: $(VENV)/.book ## build the book in book/_build/html; with PARAMS=my.yml, in runs/my/html
	@out=$$($(PY) -m book.tools.prepare) && $(MAKE) --no-print-directory -j2 html OUT="$$out"

test: lint paper ## lint, types, unit tests, browser test and nbval
	$(PY) -m pytest
	@$(MAKE) --no-print-directory check-notebooks

lint: $(VENV)/.test ## ruff and mypy
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy

check-notebooks: $(VENV)/.test ## rerun the notebooks and compare with their committed outputs
	$(PY) -m pytest --nbval --nbval-current-env notebooks

refresh: $(VENV)/.book ## rerun the notebooks and rewrite their committed outputs
	@PARAMS= $(PY) -m book.tools.prepare > /dev/null
	@$(MAKE) --no-print-directory -j2 notebooks
	$(PY) -m book.tools.refresh $(WORK)

bench: $(VENV)/.bench ## measure the search, and rewrite the figures in the book (20 minutes)
	$(PY) -m tests.benchmark book/benchmark-results.md

lab: $(VENV)/.lab ## open the notebooks in JupyterLab
	$(PY) -m jupyterlab notebooks

serve: book ## build the book and serve it on this computer, at PORT (8000)
	$(PY) -m http.server --bind 127.0.0.1 --directory "$$($(PY) -m book.tools.prepare)/html" $(PORT)

lock: ## update requirements.lock from pyproject.toml (needs uv)
	uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-annotate \
		--no-header pyproject.toml -o requirements.lock

clean: ## remove the paper's build and the caches; keep .venv and runs/
	rm -rf book/_build build dist .mypy_cache .pytest_cache .ruff_cache

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-16s %s\n", $$1, $$2 }' Makefile

.PHONY: paper
paper: $(VENV)/.book
	@$(MAKE) --no-print-directory book PARAMS=

# The environment: each target installs only the extra that it needs, at the locked versions.

$(VENV)/.book: pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("lsa needs Python 3.11 or later. Name one, as in: make PYTHON=python3.12")'
	test -x $(VENV)/bin/pip || $(PYTHON) -m venv $(VENV)
	$(PY) -m pip install --quiet -c requirements.lock -e '.[book]'
	@touch $@

$(VENV)/.test $(VENV)/.lab $(VENV)/.bench: $(VENV)/.%: $(VENV)/.book
	$(PY) -m pip install --quiet -c requirements.lock -e '.[$*]'
	@touch $@

$(VENV)/vendor/.done: book/tools/vendor.py $(VENV)/.book
	$(PY) -m book.tools.vendor $(@D)
	@touch $@

# One build, in $(OUT). Every step renames its result into place last, so that a file which exists
# is a finished one. inputs.json changes with the parameters and with the list of source files.

NOTEBOOKS := $(patsubst notebooks/%,$(WORK)/%,$(wildcard notebooks/*.ipynb))
PACKAGE := $(shell find lsa -type f ! -path '*/__pycache__/*')
PAGES := $(wildcard book/*.md book/*.yml book/_static/* book/examples/* book/tools/*.*)

notebooks: $(NOTEBOOKS)
	@:

html: $(OUT)/html/index.html
	@echo "The book is at $<"

$(WORK)/%.ipynb: notebooks/%.ipynb $(WORK)/inputs.json $(PACKAGE) book/tools/execute.py $(VENV)/.book
	@$(PY) -m book.tools.execute $< $@

# These notebooks take their arrays from the searches that an earlier one ran.
$(patsubst %,$(WORK)/%.ipynb,index reproduction findings): $(WORK)/algorithm.ipynb
$(patsubst %,$(WORK)/%.ipynb,index tolerances export listening): $(WORK)/exact-filter.ipynb

$(OUT)/html/index.html: $(NOTEBOOKS) $(PAGES) $(VENV)/vendor/.done
	@$(PY) -m book.tools.publish $(OUT) $(VENV)/vendor
