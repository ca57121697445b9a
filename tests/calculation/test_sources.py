"""The raw sources, on files that an earlier release stored."""

from dataclasses import replace

import duckdb
import pytest
from small_market import reports, seed_market
from support import lineabase, new_workspace, query, settle, write_extract

from lineabase.calculation.engines import build_database, engine_for
from lineabase.calculation.sources import source_files
from lineabase.intake import packs, raw
from lineabase.pipeline import RunRequest, run_step
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Plan


def test_a_column_that_stored_files_lack_reads_as_null(tmp_path):
    workspace = new_workspace(tmp_path / "market")
    seed_market(workspace)
    run_step("format_gate", RunRequest(workspace.root))
    loads, plan = Ledger(workspace.archive).active_loads, Plan.saved(workspace)
    for kind, column in (("readings", "meter"), ("contracts", "plant_id")):
        path = raw.paths_of(workspace, loads, kind)[0]
        duckdb.sql(f"select * exclude ({column}) from '{path}'").write_parquet(str(tmp_path / "older.parquet"))
        (tmp_path / "older.parquet").replace(path)

    with engine_for(workspace, plan).session(source_files(workspace, plan)):
        pass

    with duckdb.connect(str(build_database(workspace))) as con:
        assert con.sql("select meter, count(*) from raw_readings group by 1 order by 1").fetchall() == [
            ("main", 1),
            (None, 1860),
        ]
        assert con.sql("select plant_id, typeof(plant_id) from raw_contracts").fetchall() == [(None, "VARCHAR")]
        assert con.sql("select count(*) from raw_frontiers").fetchall() == [(20,)]


@pytest.mark.slow
def test_many_daily_files_are_read_through_packs_and_a_withdrawn_one_leaves_its_pack(tmp_path, monkeypatch):
    monkeypatch.setattr(packs, "LOAD_IDS", 5)
    workspace = new_workspace(tmp_path / "market [1]")
    write_extract(workspace, "frontiers.csv", [{"frontier_id": "F", "agent_id": "AG", "start_date": "2024-01-01"}])
    for day in range(1, 12):
        lines = reports(f"2024-01-{day:02}", f"2024-01-{day:02}", ["F"], kwh=-1 if day == 2 else day)
        write_extract(workspace, f"readings_{day:02}.csv", lines)
    settle(workspace)
    each_day = "select day(date), kwh, reason from fct_readings order by 1"
    expected = [(day, None, "negative_energy") if day == 2 else (day, 24 * day, None) for day in range(1, 12)]
    assert query(workspace, each_day) == expected
    files = source_files(workspace, Plan.saved(workspace))
    assert [path.parent.name for path in files["format_faults"]] == ["packs", "packs", "raw", "raw", "raw"]
    assert [path.parent.name for path in files["readings"][1:]] == ["packs", "packs", "raw", "raw", "raw"]

    ledger = Ledger(workspace.archive)
    ledger.rows = {load_id: replace(rows, sha256="of other rows") for load_id, rows in ledger.rows.items()}
    assert {path.parent.name for path in packs.Reports(workspace, ledger).rows()} == {"raw"}

    assert lineabase("withdraw", "-w", workspace.root, "readings_05.csv").code == 0
    settle(workspace)
    expected[4] = (5, None, "not_reported")
    assert query(workspace, each_day) == expected
    assert len(list((workspace.raw / "packs").iterdir())) == 4
