"""An archive stored in each released format, which must never be regenerated, still gives its figures."""

import shutil
from pathlib import Path

from support import lineabase, query

from lineabase.workspace import Workspace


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
