"""An inbox for the readers that take several files at once, and what a load made of it."""

import shutil
import zipfile

import duckdb
from small_market import NEXT_DAY, reports, seed_market
from support import new_workspace, write_extract

from lineabase.intake import raw
from lineabase.workspace.ledger import Ledger


def awkward_inbox(root):
    """A zip of three tables, a refused file and a repeated one all upset the numbering of the files after them."""
    workspace = new_workspace(root)
    seed_market(workspace)
    with zipfile.ZipFile(workspace.inbox / "readings_0.zip", "w") as bundle:
        for kwh in (1, 2, 3):
            member = write_extract(workspace, f"readings_{kwh}_kwh.csv", reports(NEXT_DAY, NEXT_DAY, kwh=kwh))
            bundle.write(member, member.name)
            member.unlink()
    write_extract(workspace, "event_days.csv", [{"ddv_frontier_id": "D1", "date": "yesterday"}])
    shutil.copy(workspace.inbox / "readings_1.csv", workspace.inbox / "readings_1_again.csv")
    return workspace


def loaded(workspace):
    """Each load's file, member and rows, in the order in which they replace one another."""
    loads = sorted(
        (load.load_id, file.name, load.member) for file in Ledger(workspace.archive).files for load in file.loads
    )
    query = "select * replace (_load_id = {} as _load_id) from {} order by _line"
    return [
        (name, member, duckdb.sql(query.format(load_id, raw.parquet([raw.rows_path(workspace, load_id)]))).fetchall())
        for load_id, name, member in loads
    ]
