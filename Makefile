# Each target sets up what it needs in .venv. Only Python 3.11 or later and make are required.
PYTHON ?= python3
EXTRAS ?= dev
LEAVE_OUT ?= exhaustive
BIN := .venv/bin
COMPILE := $(BIN)/ddbench compile && $(BIN)/ddbench compile --weighted --most-vertices 256
CHECKED := DDBENCH_CHECKED=1 NUMBA_CPU_NAME=generic
KERNEL_TESTS := tests/api/test_counting.py \
  $(addprefix tests/solvers/,paper/plain parallel/test_trees.py tuned test_boundaries.py \
  $(addprefix models/,test_compiling.py test_search.py) \
  $(addprefix engines/,clique diagram heuristics network presolve sat sparse thin test_partition.py) \
  $(addprefix kernels/,test_bitsets.py test_heap.py test_words.py))

# The tests start Python hundreds of times.
unexport PYTHONDONTWRITEBYTECODE

# xgboost and xgboost-cpu would overwrite each other, so add one only if both are absent.
XGBOOST = $(shell $(BIN)/python -m pip show -q xgboost xgboost-cpu 2>/dev/null || echo xgboost)

.PHONY: demo kernels test test-slow test-kernels lint

demo: .venv/installed
	$(BIN)/ddbench generate
	$(BIN)/ddbench run --solvers ilp,dd,hybrid
	$(BIN)/ddbench report

# Tests of a back end that is not installed are skipped. Add its extra: make test EXTRAS=dev,cbc
test: .venv/installed-$(EXTRAS)
	$(BIN)/pytest -n auto --dist loadfile

test-slow: .venv/installed-$(EXTRAS)
	$(BIN)/pytest -n auto --dist loadfile -m slow

kernels: .venv/installed-$(EXTRAS)
	$(COMPILE)

# The kernels of every size, as compiled for this processor, and then in checked mode for a generic
# one. The first time, most of this is compilation. The large weighted diagrams would add a third
# to that, so they are left to: make test-kernels LEAVE_OUT=nothing
test-kernels: kernels
	$(BIN)/pytest -n auto -m "large and not $(LEAVE_OUT)"
	export $(CHECKED); $(COMPILE)
	$(CHECKED) $(BIN)/pytest -n auto --dist loadfile -m "not $(LEAVE_OUT)" $(KERNEL_TESTS)

lint: .venv/installed-$(EXTRAS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(CURDIR)/$(BIN):$$PATH" bash .ci/typecheck

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".$(XGBOOST:%=[%])"
	touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable ".[$*$(XGBOOST:%=,%)]"
	touch $@ .venv/installed
