"""An archive stored in each released format, which must never be regenerated, still gives its figures."""

import json
import shutil
from pathlib import Path

import pytest
from small_market import NEXT_DAY, reports
from support import lineabase, query, settle, write_extract

from lineabase.workspace import Workspace

pytestmark = pytest.mark.slow


def test_an_archive_of_format_1_rebuilds_with_its_settings_read_options_and_withdrawals(tmp_path):
    shutil.copytree(Path(__file__).with_name("format_1") / "archive", tmp_path / "archive")
    done = lineabase("rebuild", "-w", tmp_path)
    assert done.code == 0, done.err
    readings = "select frontier_id, day_type, kwh from fct_readings join dim_days using (date) order by date"
    assert query(Workspace.open(tmp_path), readings) == [
        ("007", "festivo", 24),
        ("007", "laboral", 24_000),
        ("007", "festivo", 24),
    ]


def test_an_archive_with_rows_rebuilds_from_them_and_reads_no_file(tmp_path, monkeypatch):
    """It has a day of energy, a day in two parts, a day of register readings, and a line of an unknown frontier."""
    shutil.copytree(Path(__file__).with_name("format_1_rows") / "archive", tmp_path / "archive")
    monkeypatch.setattr("lineabase.intake.file_reading.ReadJob.run", None)
    done = lineabase("rebuild", "-w", tmp_path)
    assert done.code == 0, done.err
    workspace = Workspace.open(tmp_path)
    assert query(workspace, "select kwh from fct_readings order by date") == [(24,), (84,), (120,)]
    assert query(workspace, "select line_number, reason from fct_rejected_lines") == [(3, "unknown_frontier")]


def test_a_store_as_the_first_release_left_it_opens_and_is_built_on_in_full(settled):
    publication = json.loads(settled.publication_path.read_text())
    del publication["splits_months"]
    settled.publication_path.write_text(json.dumps(publication))
    for carried_since in list(settled.store.glob("inputs/*.*.parquet")):
        carried_since.unlink()
    for verdicts in list(settled.raw.glob("*.faults-*")):
        verdicts.rename(verdicts.with_name(verdicts.name.split("-")[0] + "-earlier_suite.parquet"))
    assert lineabase("status", "-w", settled.root).code == 0
    assert lineabase("dbt", "-w", settled.root, "test", "--select", "grain_fct_reports").code == 0

    write_extract(settled, "readings_3.csv", reports(NEXT_DAY, NEXT_DAY))
    assert "in full" in settle(settled).out
    assert query(settled, "select count(*) from fct_readings where source = 'meter'") == [(20 * 94,)]
