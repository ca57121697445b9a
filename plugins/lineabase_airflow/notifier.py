"""Tells the workspace's operators, once, of a task that has failed for good.

Airflow calls no task callback when a last try is killed. So each alert leaves a mark, and when the run ends, a failed
task with no mark gets its alert from the DAG's own callback.
"""

import hashlib
import logging
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from airflow.sdk import BaseNotifier, Context, conf

from lineabase.reports.mail import alert_operators
from lineabase.workspace import durable
from lineabase.workspace.errors import GateStoppedError, UsageError
from lineabase_airflow.environment import open_workspace
from lineabase_airflow.operators import RefusedFilesOperator

log = logging.getLogger(__name__)

NO_MESSAGE = (
    "The task ended with no message: it was killed, most often for lack of memory; or its worker was lost; "
    "or someone marked it as failed."
)


class OperatorsNotifier(BaseNotifier):
    def notify(self, context: Context) -> None:
        task, error = context["task"], context.get("exception")
        if not error:
            _alert_killed(context, task.task_id)
        elif isinstance(error, GateStoppedError):
            _alert(context, task.task_id, f"{task.task_id} stopped the run", str(error))
        elif isinstance(task, RefusedFilesOperator):
            _alert(context, task.task_id, "a file was refused", str(error))
        else:
            _alert(context, task.task_id, f"{task.task_id} failed", str(error))


def alert_killed_tasks(context: Context) -> None:
    """For a run that succeeds too, since a task that nothing depends on may have been killed."""
    run_id = context["run_id"]
    states = context["ti"].get_task_states(context["dag"].dag_id, run_ids=[run_id])
    for task_id, state in states.get(run_id, {}).items():
        if state == "failed":
            _alert_killed(context, task_id)


def forget_alert(context: Context) -> None:
    """A task that was cleared and starts again may need a new alert."""
    with suppress(OSError, UsageError):
        _mark(context, context["task"].task_id).unlink()


def _alert_killed(context: Context, task_id: str) -> None:
    if not _mark(context, task_id).exists():
        _alert(context, task_id, f"{task_id} was killed", NO_MESSAGE)


def _alert(context: Context, task_id: str, headline: str, cause: str) -> None:
    dag_id, run_id, workspace = context["dag"].dag_id, context["run_id"], open_workspace()
    base_url = conf.get("api", "base_url", fallback=None) or "http://localhost:8080"
    lines = [
        cause,
        "",
        f"Workspace: {workspace.root}",
        f"Run: {run_id}",
        f"Log: {base_url.rstrip('/')}/dags/{dag_id}/runs/{quote(run_id, safe='')}/tasks/{task_id}",
        "What to do: docs/runbook.md in the lineabase repository",
    ]
    outcome = alert_operators(workspace, f"[lineabase] {dag_id}: {headline}", "\n".join(lines))
    log.info("%s", outcome)
    durable.write_text(_mark(context, task_id), f"{run_id}: {headline}; {outcome}\n")


def _mark(context: Context, task_id: str) -> Path:
    run = hashlib.sha256(context["run_id"].encode()).hexdigest()[:16]
    return open_workspace().logs / "alerts" / f"{context['dag'].dag_id}.{task_id}.{run}"
