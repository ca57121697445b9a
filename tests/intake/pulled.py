"""What the tests of `pull` share: the rows that it left in the inbox, and those in force once they are loaded."""

import csv
from datetime import date

import duckdb

from lineabase.intake import inbox, raw
from lineabase.intake.archiving import Intake
from lineabase.workspace import database
from lineabase.workspace.ledger import Ledger

DAY, NEXT = date(2024, 10, 1), date(2024, 10, 2)


def load(workspace):
    """Empties the inbox as a run does, and gives how many files were loaded."""
    ledger = Ledger(workspace.archive)
    with database.connect(workspace) as con:
        intake = Intake(workspace, ledger, con, "test", ledger.last_run_number + 1)
        intake.take_all(inbox.files_under(workspace.inbox))
    assert (intake.remarks, ledger.of("refused")) == ([], [])
    return len(intake.loaded)


def loaded(workspace, kind, columns, key="date"):
    """The latest row of each key."""
    rows = raw.parquet(raw.paths_of(workspace, Ledger(workspace.archive).active_loads, kind))
    latest = f"select distinct on ({key}) {columns} from {rows} order by {key}, _load_id desc"
    with duckdb.connect() as con:
        return con.execute(latest).fetchall()


def waiting(workspace):
    """The rows of the inbox's files."""
    texts = (arrival.path.read_text().splitlines()[1:] for arrival in inbox.files_under(workspace.inbox))
    return [row for text in texts for row in csv.DictReader(text)]
