"""What a deployment decides, through environment variables, and what the DAGs share."""

import os
import re
from pathlib import Path

from airflow.sdk import Asset, CronTriggerTimetable

from lineabase.workspace import Workspace
from lineabase.workspace.clock import BOGOTA
from lineabase.workspace.errors import UsageError

MARTS = Asset(name="lineabase_marts", uri="lineabase://published/marts.duckdb")
SITE = Asset(name="lineabase_site", uri="lineabase://site/index.html")


def workspace_path() -> Path:
    path = Path(os.environ.get("LINEABASE_WORKSPACE", ""))
    # A task's current folder is wherever its worker started, so a relative path could name any workspace.
    if not path.is_absolute():
        raise UsageError("Set LINEABASE_WORKSPACE, in Airflow's environment, to the workspace's absolute path.")
    return path


def open_workspace() -> Workspace:
    return Workspace.open(workspace_path())


def schedule(variable: str, default: str) -> CronTriggerTimetable | None:
    """A cron line in Bogotá time, or `none` for a DAG that runs only when triggered."""
    cron = os.environ.get(variable) or default
    return None if cron.lower() == "none" else CronTriggerTimetable(cron, timezone=BOGOTA.key)


def pulls() -> bool:
    text = os.environ.get("LINEABASE_PULL") or "false"
    if text.lower() not in ("true", "false"):
        raise UsageError(f"LINEABASE_PULL is {text!r}; it must be true or false.")
    return text.lower() == "true"


def retries() -> int:
    text = os.environ.get("LINEABASE_RETRIES") or "4"
    if not re.fullmatch("[0-9]", text):
        raise UsageError(f"LINEABASE_RETRIES is {text!r}; it must be a whole number from 0 to 9.")
    return int(text)


def lag_days() -> int:
    text = os.environ.get("LINEABASE_LAG_DAYS") or "1"
    if not re.fullmatch("[1-9][0-9]{0,2}", text):
        raise UsageError(f"LINEABASE_LAG_DAYS is {text!r}; it must be a whole number of days from 1 to 999.")
    return int(text)
