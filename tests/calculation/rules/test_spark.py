"""Spark gives the very rows that DuckDB does, on the market that holds a case for each rule."""

import shutil
import subprocess
import sys

import pytest
from contracts import breaches
from rules.scenario import THROUGH, in_full, scenario
from small_market import snapshot
from support import lineabase, new_workspace, query

from lineabase.workspace import Workspace

pytestmark = pytest.mark.services

RUN_UP_TO_STEP = """
import sys, datetime, pathlib
from lineabase.pipeline import RunRequest, run_step
step, root, through = sys.argv[1:]
run_step(step, RunRequest(pathlib.Path(root), "one run", datetime.date.fromisoformat(through), accept_estimates=True))
"""


def test_every_mart_has_the_same_columns_types_and_rows(settled, run_folder, tmp_path):
    pytest.importorskip("pyspark", reason="the [spark] extra is not installed")
    if not settled(scenario):
        pytest.skip("it settles the cases that are selected; select all of tests/calculation/rules")
    on_duckdb = Workspace.open(run_folder / f"rules-{scenario.name}")
    settings = f'{scenario.settings}\n[engine]\ntarget = "spark"\nstorage = "../shared disk"'
    on_spark = new_workspace(tmp_path / "año [2026]", settings)
    # tests/calculation/test_spark_reading.py has Spark read files.
    shutil.copytree(on_duckdb.archive, on_spark.archive, dirs_exist_ok=True)

    # Two processes, as under Airflow: the second must find all that the first built.
    for last_step in ("settle", "notify"):
        command = [sys.executable, "-c", RUN_UP_TO_STEP, last_step, on_spark.root, in_full(THROUGH)]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    assert "on spark" in lineabase("status", "-w", on_spark.root).out
    assert list((tmp_path / "shared disk").glob("**/tables/fct_baselines/part-*.parquet"))
    assert breaches(on_spark) == []
    assert query(on_spark, "from fct_baselines limit 1")
    # The hourly views only unfold marts that are compared, into millions of rows.
    unfolded = {"fct_readings_hourly", "fct_typical_curves", "rpt_premises_hours"}
    expected, found = snapshot(on_duckdb, unfolded), snapshot(on_spark, unfolded)
    assert found.keys() == expected.keys()
    differences = {mart: [*(found[mart] - rows), *(rows - found[mart])][:4] for mart, rows in expected.items()}
    assert {mart: rows for mart, rows in differences.items() if rows} == {}
