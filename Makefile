PYTHON ?= python3
# The test markers to run. pyproject.toml describes them.
TESTS ?= not services and not slow
WORKERS ?= auto
BIN := .venv/bin

.PHONY: demo test test-all lint docs bench airflow constraints lowest

demo: .venv/.core  ## Simulate a market in ./demo, settle it and build its site.
	$(BIN)/lineabase demo demo

test: .venv/.airflow .venv/.dev
	$(BIN)/pytest --numprocesses $(WORKERS) --maxprocesses 4 --dist loadscope --no-loadscope-reorder -m "$(TESTS)"

test-all: .venv/.all  ## Also the slow tests, Spark, Airflow's services on PostgreSQL, and the installed package.
	$(MAKE) test TESTS=

lint: .venv/.all
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/sqlfluff lint dbt_project --processes 2

docs: .venv/.dev  ## Build the manual as a site in .site/. A broken link fails it.
	$(BIN)/mkdocs build --strict

bench: .venv/.dev  ## See docs/performance.md for the time and disk that it takes.
	$(BIN)/python -m benchmarks.run --dir .bench
	$(BIN)/python -m benchmarks.backtest --dir .bench

airflow: .venv/.airflow  ## Airflow on this machine's loopback, over ./demo.
	test -f demo/published/marts.duckdb || $(BIN)/lineabase demo demo
	$(BIN)/python scripts/local_airflow.py demo

constraints: .venv/.core  ## Pin again, after a change to the dependencies.
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip compile --quiet --all-extras --universal --python-version 3.11 --no-header --no-annotate \
		--output-file constraints.txt pyproject.toml

lowest: .venv/.core  ## Settle the demo on the lowest versions that pyproject.toml admits.
	$(BIN)/pip install --quiet uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv/lowest
	$(BIN)/uv pip install --quiet --python .venv/lowest --resolution lowest-direct --requirement pyproject.toml .
	.venv/lowest/bin/lineabase demo .venv/lowest/demo

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "lineabase needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.core: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/.airflow .venv/.dev .venv/.spark: .venv/.core
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[$(@:.venv/.%=%)]"
	touch $@

.venv/.all: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[airflow,dev,spark]"
	touch .venv/.core
	touch .venv/.airflow .venv/.dev .venv/.spark $@
