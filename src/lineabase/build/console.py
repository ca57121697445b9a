"""dbt for a person at a terminal, on the build behind the published marts."""

from collections.abc import Sequence

from lineabase.build import dbt
from lineabase.build.carried import CARRIED
from lineabase.build.engines import build_database
from lineabase.build.transform import not_loaded
from lineabase.workspace import Workspace
from lineabase.workspace.errors import LineabaseError, UsageError
from lineabase.workspace.plan import Plan, Publication, RunRequest

WRITING_COMMANDS = ("build", "seed", "snapshot", "clean", "deps", "init")


def published_plan(workspace: Workspace) -> Plan:
    """A plan with which dbt can read the last build. Whatever it writes is left out of any publication."""
    publication = Publication.current(workspace)
    if publication is None or not (build_database(workspace).exists() or (workspace.build / "tables").exists()):
        raise LineabaseError(f"{workspace.root} has no build to work on; call `lineabase run --full-refresh` first")
    plan = Plan.start(workspace, RunRequest(workspace.root, target=publication.target))
    plan.first_day, plan.through, plan.folders = publication.first_day, publication.through, publication.folders
    plan.splits_months = publication.splits_months
    # A model that adds to what was carried must still give all its rows.
    if all(table.path(workspace, publication.build_id).exists() for table in CARRIED):
        plan.previous_build_id, plan.last_published_load = publication.build_id, max(publication.load_ids, default=0)
    return plan


def run_dbt(workspace: Workspace, arguments: Sequence[str]) -> bool:
    if not arguments or arguments[0] in WRITING_COMMANDS:
        raise UsageError("give one of dbt's commands run, test, show, compile, list or docs")
    if arguments[0] in ("run", "test"):
        arguments = [*arguments, "--exclude", *not_loaded(workspace)]
    with workspace.lock():
        return bool(dbt.invoke(workspace, published_plan(workspace), arguments, to_console=True).success)
