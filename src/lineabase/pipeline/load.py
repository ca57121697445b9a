"""The `load` step: empties the inbox, then decides what the run has to build."""

import shutil
from contextlib import closing

import duckdb

from lineabase.intake.file_reading import FileReader
from lineabase.intake.loading import load_files
from lineabase.intake.parallel_reading import ParallelReader
from lineabase.pipeline._recovery import check_record
from lineabase.pipeline.planning import decide
from lineabase.workspace import Workspace, clock, database, durable, shadow
from lineabase.workspace.errors import UsageError
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.own_suites import own_suites
from lineabase.workspace.parameters import dated_values
from lineabase.workspace.plan import Plan


def load(workspace: Workspace, plan: Plan) -> str:
    _check_request(workspace, plan)
    ledger = Ledger(workspace.archive)
    damage = check_record(workspace, plan, ledger)
    durable.fresh_folder(workspace.store / "spill")
    # What a dry run left when it was killed.
    shutil.rmtree(workspace.store / shadow.NAME, ignore_errors=True)
    with database.connect(workspace) as con:
        with closing(_reader(workspace, plan, con)) as reader:
            message = load_files(workspace, plan, ledger, con, reader)
        if plan.refused:
            _show_refusals(workspace, plan, ledger)
        return "\n".join([message, *damage, *decide(workspace, plan, ledger, con)])


def _show_refusals(workspace: Workspace, plan: Plan, ledger: Ledger) -> None:
    from lineabase.gates._pages import note_refusals

    events = [event for event in ledger.of("refused") if event["run_id"] == plan.run_id]
    files = [{"name": event["name"], "why": event["summary"].removeprefix(f"{event['name']}: ")} for event in events]
    note_refusals(workspace.gates, plan.build_id, files)


def _reader(workspace: Workspace, plan: Plan, con: duckdb.DuckDBPyConnection) -> FileReader:
    if plan.target == "spark":
        from lineabase.calculation.spark_reading import ExecutorReader

        return ExecutorReader(workspace, con)
    return ParallelReader(workspace, con)


def _check_request(workspace: Workspace, plan: Plan) -> None:
    """A wrong call fails before any file moves."""
    dated_values(workspace.settings.parameters)
    own_suites(workspace)
    today = clock.today().isoformat()
    if plan.requested_through and not "1995-01-01" <= plan.requested_through <= today:
        raise UsageError(f"cannot settle through {plan.requested_through}; give a day from 1995-01-01 to {today}")
    if plan.target == "spark":
        from lineabase.calculation import spark

        spark.check_installed()
