"""The `notify` step."""

import duckdb

from lineabase.reports.notices import send_notices
from lineabase.workspace import Workspace
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.plan import Plan


def notify(workspace: Workspace, plan: Plan) -> str:
    """The marts are out by now, so a fault here must not report the run as failed."""
    if not workspace.marts_path.exists():
        return "no notices: nothing is published"
    try:
        return send_notices(workspace)
    except (LineabaseError, OSError, duckdb.Error) as error:
        return f"notices wait for the next run: {error}"
