"""The plan of the build that is in the store, for the tools that work on it after its run."""

import json
import uuid
from pathlib import Path

from lineabase.calculation.carried import CARRIED
from lineabase.workspace import Workspace, durable
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.plan import Plan, Publication

_NOTED = ("target", "first_day", "through", "folders", "splits_months", "load_ids")


def note_build(workspace: Workspace, plan: Plan) -> None:
    """The run's own plan is replaced by the next run's, even by one that has nothing to build."""
    durable.write_text(_path(workspace), json.dumps({name: getattr(plan, name) for name in _NOTED}))


def last_build_plan(workspace: Workspace) -> Plan | None:
    """With the days and files of the last build, even of one that failed. Unlike `Plan.start`, it changes nothing."""
    publication = Publication.current(workspace)
    if _path(workspace).exists():
        try:
            noted = json.loads(_path(workspace).read_bytes())
        except ValueError:
            raise LineabaseError(f"{_path(workspace)} is damaged; `lineabase run` replaces or removes it") from None
    elif publication:
        noted = {name: getattr(publication, name) for name in _NOTED}
    else:
        return None
    plan = Plan(
        run_id="last build",
        build_id=uuid.uuid4().hex[:12],
        requested_through=None,
        full_refresh=False,
        accept_estimates=False,
        keep_later_days=False,
        read_inbox=False,
        settings_text=workspace.settings.text,
        location=str(workspace.root),
        **noted,
    )
    # A model that adds to a table kept from the last run must still give all its rows.
    if publication and all(table.path(workspace, publication.build_id).exists() for table in CARRIED):
        plan.previous_build_id, plan.last_published_load = publication.build_id, max(publication.load_ids, default=0)
    return plan


def _path(workspace: Workspace) -> Path:
    return workspace.build / "plan.json"
