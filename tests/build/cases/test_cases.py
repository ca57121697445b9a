"""The reference cases, whose rows come from a separate implementation in exact arithmetic."""

import os
import shlex
import shutil
import subprocess
import sys

import pytest
from support import SHARED, lineabase, needs_shared, new_workspace, settle

pytestmark = [needs_shared, pytest.mark.slow]

RUN_UP_TO_STEP = """
import sys, datetime, pathlib
from lineabase.pipeline import RunRequest
from lineabase.pipeline import run_step
step, root, through = sys.argv[1:]
run_step(step, RunRequest(pathlib.Path(root), "one run", datetime.date.fromisoformat(through)))
"""


def check_case(case, *options):
    environment = {**os.environ, "LINEABASE": shlex.join([sys.executable, "-m", "lineabase"])}
    command = [sys.executable, SHARED / "check-case", SHARED / "cases" / case, *options]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert f"{case}: 0 wrong" in done.stdout


@pytest.mark.parametrize("case", ["basic", "edges", "campus", "colombia", "changes"])
def test_no_row_is_wrong(case):
    check_case(case)


@pytest.mark.services
def test_no_row_is_wrong_on_spark(tmp_path):
    pytest.importorskip("pyspark", reason="the [spark] extra is not installed")
    workspace = new_workspace(tmp_path / "año [2026]", '[engine]\ntarget = "spark"\nstorage = "../shared disk"')
    shutil.copytree(SHARED / "cases/edges/inbox", workspace.inbox, dirs_exist_ok=True, copy_function=shutil.copyfile)
    workspace.inbox.chmod(0o755)
    through = (SHARED / "cases/edges/through.txt").read_text().strip()
    # Two processes, as under Airflow: the second must find all that the first built.
    for last_step in ("settle", "notify"):
        command = [sys.executable, "-c", RUN_UP_TO_STEP, last_step, workspace.root, through]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
    assert "on spark" in lineabase("status", "-w", workspace.root).out
    assert list((tmp_path / "shared disk/build/tables/fct_baselines").glob("part-*.parquet"))
    check_case("edges", "--workspace", workspace.root)


def test_spark_says_what_to_install(tmp_path, monkeypatch):
    workspace = new_workspace(tmp_path)
    monkeypatch.setitem(sys.modules, "pyspark", None)
    assert 'pip install ".[spark]"' in settle(workspace, "--target", "spark", expect=2).err
    monkeypatch.undo()

    pytest.importorskip("pyspark", reason="the [spark] extra is not installed")
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    assert "needs Java 17 or 21" in settle(workspace, "--target", "spark", expect=2).err
