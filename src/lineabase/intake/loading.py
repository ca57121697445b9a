"""Empties the inbox into the archive, and brings the raw store level with it."""

import duckdb

from lineabase.intake import inbox, raw
from lineabase.intake.archiving import Intake, still_arriving
from lineabase.intake.file_reading import FileReader
from lineabase.workspace import Workspace
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Plan


def load_files(
    workspace: Workspace, plan: Plan, ledger: Ledger, con: duckdb.DuckDBPyConnection, reader: FileReader
) -> str:
    """Returns a line of counts, then a line for each remark. The files refused are noted in the plan."""
    workspace.inbox.mkdir(exist_ok=True)
    restored = raw.restore_missing(workspace, ledger, con, reader)
    intake = Intake(workspace, ledger, con, plan.run_id, ledger.last_run_number + 1, reader=reader)
    if unlisted := intake.unlisted():
        intake.take_all(unlisted)
        intake.run_number = ledger.last_run_number + 1
    if plan.read_inbox:
        ready, waiting = inbox.scan(workspace.inbox, workspace.settings.inbox.quiet_seconds)
        intake.remarks += map(still_arriving, waiting)
        intake.take_all(ready)
    plan.refused = [event["summary"] for event in ledger.of("refused") if event["run_id"] == plan.run_id]

    rows = sum(load.rows for file in intake.loaded for load in file.loads)
    counts = [f"{len(intake.loaded)} file(s), {rows:,} rows" if intake.loaded else "no new file"]
    counts += [f"{restored} read again from the archive"] if restored else []
    counts += [f"{len(plan.refused)} refused"] if plan.refused else []
    return "\n".join(["; ".join(counts), *reader.remarks, *intake.remarks])
