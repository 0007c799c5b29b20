ifeq ($(OS),Windows_NT)
PYTHON ?= python
BIN := .venv/Scripts
else
PYTHON ?= python3
BIN := .venv/bin
endif
QUICK := lacc $(addprefix tests/,algebra graphs/adapters graphs/inputs graphs/test_components.py \
	graphs/test_graph.py files/formats/test_edgelist.py test_api.py test_promises.py \
	test_dispatch.py::test_hard_graphs)
BACKENDS := $(addprefix tests/,algebra graphs/adapters graphs/ids pointer graphs/test_components.py \
	test_api.py test_csgraph.py test_dispatch.py)

.PHONY: demo quick test lint docs benchmark release-check
.DELETE_ON_ERROR:

demo: .venv/.lacc
	$(BIN)/lacc demo

quick: .venv/.test lint
	$(BIN)/pytest -n 2 -q -k "not torch and not jax and not cuda and not strict" $(QUICK)

# GraphBLAS's idle threads would otherwise spin on the core of the other worker.
test: export OMP_WAIT_POLICY := passive
test: .venv/.test
	$(BIN)/pytest -q -n 2 --dist loadfile

lint: .venv/.lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

docs: .venv/.docs
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning docs site

benchmark: .venv/.bench
	$(BIN)/python -m benchmarks

release-check: export CI := true
release-check: export ARROW_DEBUG_MEMORY_POOL := abort
release-check: export PYTHONDONTWRITEBYTECODE :=
release-check: .venv/.test .venv/.lint
	.ci/platforms
	.ci/frozen
	.ci/lowest -q
	.ci/newest -q
	LACC_TEST_WITHOUT="torch cupy cupyx" PYTHONDEVMODE=1 $(BIN)/python -X dev -m pytest -q -n 2 \
		--dist loadfile -m "not gpu" $(BACKENDS)

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

.venv/.lacc: pyproject.toml | .venv/pyvenv.cfg
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.%: pyproject.toml | .venv/pyvenv.cfg
	$(BIN)/pip install --quiet --editable ".[$*]"
	touch $@
