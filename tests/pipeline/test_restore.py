"""Runs after damage and after a restore publish what the archive says."""

import shutil

import pytest
from damage import found, overwrite
from small_market import ACTIVATED_ON, reports
from support import lineabase, query, settle, write_extract

pytestmark = pytest.mark.slow

DAY = f"select kwh from fct_readings where frontier_id = 'F01' and date = '{ACTIVATED_ON}'"


def test_damaged_marts_are_published_again_and_a_restore_forgets_the_correction_that_came_since(up_to_date, tmp_path):
    workspace = up_to_date
    backup = shutil.copytree(workspace.archive, tmp_path / "backup")
    overwrite(workspace.marts_path)
    assert "`lineabase run` publishes it again" in lineabase("query", "-w", workspace.root, DAY).err
    write_extract(workspace, "readings_first.csv", reports(ACTIVATED_ON, ACTIVATED_ON, ["F01"], 85))
    assert "published/marts.duckdb is damaged" in settle(workspace).out
    assert (query(workspace, DAY), found(workspace)) == ([(2040,)], [])
    assert query(workspace, "select figure from fct_restatements") == [("not_compared",)]

    shutil.rmtree(workspace.archive)
    shutil.copytree(backup, workspace.archive)
    assert found(workspace) == [("archive_restored", "archive/ledger.jsonl")]
    # It takes the run number and the load id that the first correction had.
    write_extract(workspace, "readings_second.csv", reports(ACTIVATED_ON, ACTIVATED_ON, ["F01"], 80))
    said = settle(workspace).out
    assert "as when an older backup was put back" in said
    assert (query(workspace, DAY), found(workspace)) == ([(1920,)], [])
    assert query(workspace, "select ddvv_kwh from fct_ddv_contract_days") == [(480,)]
    restated = "select change_kwh, cause, files_added from fct_restatements where figure = 'energy_kwh'"
    assert query(workspace, restated) == [(-120, "files", "readings_second.csv")]
