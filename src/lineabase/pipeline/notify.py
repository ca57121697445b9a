"""The `notify` step."""

from lineabase.errors import LineabaseError
from lineabase.notices import send_notices
from lineabase.pipeline.plan import Plan
from lineabase.workspace import Workspace


def notify(workspace: Workspace, plan: Plan) -> str:
    """The marts are out by now, so a fault here must not report the run as failed."""
    if not workspace.marts_path.exists():
        return "no notices: nothing is published"
    try:
        return send_notices(workspace)
    except (LineabaseError, OSError) as error:
        return f"notices wait for the next run: {error}"
