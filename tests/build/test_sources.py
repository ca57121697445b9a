"""The raw sources, on files that an earlier release stored."""

import duckdb
from small_market import seed_market
from support import new_workspace

from lineabase.build.engines import build_database, engine_for
from lineabase.build.sources import source_files
from lineabase.intake import raw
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
