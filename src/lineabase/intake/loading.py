"""Empties the inbox into the archive, and brings the raw store level with it."""

from itertools import groupby

import duckdb

from lineabase.intake import _taken, inbox, raw
from lineabase.intake.archiving import Intake, still_arriving
from lineabase.intake.file_reading import FileReader
from lineabase.workspace import Workspace, _verification
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Plan


def load_files(
    workspace: Workspace, plan: Plan, ledger: Ledger, con: duckdb.DuckDBPyConnection, reader: FileReader
) -> str:
    """Returns a line of counts, then a line for each remark. The files refused are noted in the plan."""
    workspace.inbox.mkdir(exist_ok=True)
    unmigrated = sum(any(load.load_id not in ledger.rows for load in file.loads) for file in ledger.active_files)
    restored = raw.restore_missing(workspace, ledger, con, reader, thorough=plan.full_refresh)
    intake = Intake(workspace, ledger, con, plan.run_id, 0, reader=reader)
    if unmigrated:
        intake.remarks.append(
            f"the archive now keeps the rows of {unmigrated:,} file(s) that an earlier release loaded"
        )
    # Reports that are loaded under a clock that is behind would be dated in the future for good.
    if not _verification.of_clock(ledger):
        _take_unlisted(workspace, intake)
    if plan.read_inbox:
        # Each has a run number of its own and goes first, since the inbox may hold a later file of the same name.
        for grown in _taken.grown(workspace):
            intake.remarks.append(f"{grown.name}: its sender went on writing after it was loaded, so it is read again")
            intake.run_number = _next_run_number(workspace, ledger)
            intake.take_all([grown])
        intake.run_number = _next_run_number(workspace, ledger)
        ready, waiting = inbox.scan(workspace.inbox, workspace.settings.inbox.quiet_seconds)
        intake.remarks += map(still_arriving, waiting)
        intake.take_all(ready)
    plan.refused = [event["summary"] for event in ledger.of("refused") if event["run_id"] == plan.run_id]

    rows = sum(load.rows for file in intake.loaded for load in file.loads)
    counts = [f"{len(intake.loaded)} file(s), {rows:,} rows" if intake.loaded else "no new file"]
    counts += [f"{restored} restored from the archive"] if restored else []
    counts += [f"{len(plan.refused)} refused"] if plan.refused else []
    return "\n".join(["; ".join(counts), *reader.remarks, *intake.remarks])


def _next_run_number(workspace: Workspace, ledger: Ledger) -> int:
    """Past every folder that is there, listed or not, so that no archived file can be in a new one's way."""
    return max([ledger.last_run_number, *_verification.run_folders(workspace)]) + 1


def _take_unlisted(workspace: Workspace, intake: Intake) -> None:
    """Each stays in its own run's folder, and so in its order."""
    by_run = groupby(intake.unlisted(), key=lambda arrival: arrival.path.relative_to(workspace.archive).parts[0])
    for folder, of_run in by_run:
        intake.run_number, arrivals = int(folder), list(of_run)
        intake.remarks += [f"archive/{folder}/{each.name} was not in the ledger, and is read now" for each in arrivals]
        intake.take_all(arrivals)
