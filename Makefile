# make test                    run the tests and the examples in the docstrings
# make replicate               run a sample of every experiment; the report goes to outputs/sample/
# make replicate SCALE=full    run everything; results and report go to reports/
# make docs                    build the manual as a site, in site/
# make lint                    check style, types and the order of imports
#
# Each first sets up .venv from requirements.txt. PYTHON=... chooses the interpreter for that, and ARGS=...
# is passed on to pytest or to `skewd replicate`.

SCALE ?= sample
BIN := .venv/bin
INSTALLED := .venv/.installed
IS_SUPPORTED := -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 13))' 2>/dev/null
PYTHON ?= $(shell for python in python3 python3.13 python3.12 python3.11; do \
	$$python $(IS_SUPPORTED) && echo $$python && exit; done; echo python3)

ifeq ($(filter $(SCALE),sample full),)
$(error SCALE must be sample or full, not "$(SCALE)")
endif

.PHONY: help install peers test replicate docs lint

help:
	@sed -n '1,8s/^# \{0,1\}//p' Makefile

install: $(INSTALLED)

# The tests run on all cores, so each keeps to one thread.
test: $(INSTALLED)
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses auto --dist worksteal $(ARGS)

# FLOP, the two LiNGAMs and PCMCI+, by the recipes of docs/install.md. Without them the full run goes on, and says so.
peers: $(INSTALLED)
	$(BIN)/python -m pip install --quiet --constraint requirements.txt --editable '.[flop,lingam,tigramite]'
	$(BIN)/python -m pip install --quiet --no-deps lingam==1.13.0 pygam==0.12.0

replicate: $(INSTALLED)
	$(if $(filter full,$(SCALE)),$(MAKE) --no-print-directory peers || true)
	$(BIN)/skewd replicate scale=$(SCALE) $(if $(filter full,$(SCALE)),destination=reports) $(ARGS)

# This also runs the notebook. A broken link or anchor, or an error in the notebook, fails the build.
docs: $(INSTALLED)
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

lint: $(INSTALLED)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

$(INSTALLED): requirements.txt pyproject.toml
	@test -x $(BIN)/python || { \
		$(PYTHON) $(IS_SUPPORTED) || { \
			echo "SkewD needs Python 3.11, 3.12 or 3.13, which $(PYTHON) is not." \
				"Name one: make $(MAKECMDGOALS) PYTHON=/path/to/python3.13" >&2; exit 1; }; \
		$(PYTHON) -m venv .venv; }
	@$(BIN)/python $(IS_SUPPORTED) || { \
		echo "SkewD needs Python 3.11, 3.12 or 3.13, but .venv has another. Remove .venv and try again." >&2; exit 1; }
	@$(BIN)/python -c 'import pip' 2>/dev/null || $(BIN)/python -m ensurepip
	@echo "Installing the pinned packages into .venv"
	@$(BIN)/python -m pip install --quiet --no-compile --no-deps --requirement requirements.txt
	@$(BIN)/python -m pip install --quiet --no-deps --editable .
	@# On all cores, and for packages that were there already too. A few ship files that are not meant to compile.
	@$(BIN)/python -m compileall -qq -j 0 -x /tests/ .venv/lib >/dev/null 2>&1 || true
	@touch $@
