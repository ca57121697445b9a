"""The `load` step: empties the inbox, then decides what the run has to build."""

import duckdb

from lineabase.intake import inbox, raw
from lineabase.intake.archiving import Intake, still_arriving
from lineabase.intake.file_reading import FileReader
from lineabase.pipeline.planning import decide
from lineabase.workspace import Workspace, clock, database, durable
from lineabase.workspace.errors import UsageError
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.parameters import dated_values
from lineabase.workspace.plan import Plan


def load(workspace: Workspace, plan: Plan) -> str:
    _check_request(workspace, plan)
    ledger = Ledger(workspace.archive)
    durable.fresh_folder(workspace.store / "spill")
    workspace.inbox.mkdir(exist_ok=True)
    with database.connect(workspace) as con:
        reader = _reader(workspace, plan, con)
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
        decide(workspace, plan, ledger, con)

    rows = sum(load.rows for file in intake.loaded for load in file.loads)
    counts = [f"{len(intake.loaded)} file(s), {rows:,} rows" if intake.loaded else "no new file"]
    counts += [f"{restored} read again from the archive"] if restored else []
    counts += [f"{len(plan.refused)} refused"] if plan.refused else []
    return "\n".join(["; ".join(counts), *reader.remarks, *intake.remarks])


def _reader(workspace: Workspace, plan: Plan, con: duckdb.DuckDBPyConnection) -> FileReader:
    if plan.target == "spark":
        from lineabase.build.spark_reading import ExecutorReader

        return ExecutorReader(workspace, con)
    return FileReader(con)


def _check_request(workspace: Workspace, plan: Plan) -> None:
    """A wrong call fails before any file moves."""
    dated_values(workspace.settings.parameters)
    today = clock.today().isoformat()
    if plan.requested_through and not "1995-01-01" <= plan.requested_through <= today:
        raise UsageError(f"cannot settle through {plan.requested_through}; give a day from 1995-01-01 to {today}")
    if plan.target == "spark":
        from lineabase.build import spark

        spark.check_installed()
