"""Under Spark the executors read the inbox, and the archive ends up as it would on one machine."""

import os
import subprocess
import sys

import duckdb
import pytest
from inboxes import awkward_inbox, loaded
from small_market import NEXT_DAY, reports
from support import new_workspace, write_extract

from lineabase.calculation.line_texts import fetch_line_texts
from lineabase.calculation.sources import write_parquet
from lineabase.calculation.spark_reading import read_on_executor, reader_digest
from lineabase.intake import raw
from lineabase.intake.file_reading import ReadJob
from lineabase.intake.inbox import Arrival
from lineabase.intake.reader import ReadOptions
from lineabase.pipeline import RunRequest, run_step
from lineabase.workspace.plan import Plan

LOAD = """
import sys, pathlib
from lineabase.pipeline import RunRequest
from lineabase.pipeline import run_step
print(run_step("load", RunRequest(pathlib.Path(sys.argv[1]), target="spark")).message)
"""
# The executors are other processes, so this stops the driver alone.
DRIVER_CANNOT_READ = "from lineabase.pipeline import file_reading; file_reading.read_file = None"
RESTORE = "import shutil; shutil.rmtree(pathlib.Path(sys.argv[1], 'store/raw'))"


def load_on_spark(workspace, script, **environment):
    pytest.importorskip("pyspark", reason="the [spark] extra is not installed")
    command = [sys.executable, "-c", script, workspace.root]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def on_one_machine(tmp_path):
    workspace = awkward_inbox(tmp_path / "one machine")
    run_step("load", RunRequest(workspace.root))
    assert [name for name, *_ in loaded(workspace)][-5:] == [
        *["readings_0.zip"] * 3,
        "readings_1.csv",
        "readings_2.csv",
    ]
    return loaded(workspace)


@pytest.mark.services
def test_executors_read_the_inbox_and_restore_the_store(tmp_path, on_one_machine):
    workspace = awkward_inbox(tmp_path / "spark")
    said = load_on_spark(workspace, "\n".join([DRIVER_CANNOT_READ, LOAD, RESTORE, LOAD]))
    assert "driver" not in said
    assert "7 restored from the archive" in said
    assert loaded(workspace) == on_one_machine
    assert "line 2, column date" in (workspace.rejected / "event_days.csv.refused.txt").read_text()
    assert not list(workspace.inbox.iterdir())


@pytest.mark.services
def test_with_no_python_on_the_executors_the_driver_reads_and_says_so(tmp_path, on_one_machine):
    workspace = awkward_inbox(tmp_path / "spark")
    said = load_on_spark(workspace, LOAD, PYSPARK_PYTHON=str(tmp_path / "no-python"))
    assert "read on the driver, not on Spark: the executors' Python failed; install lineabase there" in said
    assert loaded(workspace) == on_one_machine


def test_an_executor_declines_a_file_that_differs_or_code_that_does(tmp_path):
    path = write_extract(new_workspace(tmp_path), "readings.csv", reports(NEXT_DAY, NEXT_DAY))
    job, seen = ReadJob(path, path.name, ReadOptions(), 1, tmp_path / "scratch"), Arrival.of(path, path.parent)
    assert read_on_executor(job, seen, {}, reader_digest()).parts[0].rows == 20
    assert "another version of lineabase" in read_on_executor(job, seen, {}, "other code")
    path.unlink()
    assert "mount the workspace" in read_on_executor(job, seen, {}, reader_digest())


def test_a_later_run_fetches_the_text_of_lines_newly_rejected_in_sparks_tables(tmp_path):
    workspace = new_workspace(tmp_path)
    write_extract(workspace, "readings.csv", reports(NEXT_DAY, NEXT_DAY))
    run_step("load", RunRequest(workspace.root))
    plan, table = Plan.start(workspace, RunRequest(workspace.root, target="spark")), workspace.build / "tables"
    (table / "int_rejected_lines").mkdir(parents=True)
    for lines in ([2], [2, 4]):
        rejected = f"select 1 as load_id, unnest({lines}) as line_number"
        write_parquet(duckdb.connect(), rejected, table / "int_rejected_lines" / "part-0.parquet")
        fetch_line_texts(workspace, plan)
    texts = duckdb.sql(f"select line_number, text[:3] from {raw.parquet([raw.texts_path(workspace, 1)])} order by 1")
    assert texts.fetchall() == [(2, "F01"), (4, "F03")]
