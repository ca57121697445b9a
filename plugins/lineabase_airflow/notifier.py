"""Tells the workspace's operators of a task that has failed for good."""

from urllib.parse import quote

from airflow.sdk import BaseNotifier, Context, conf

from lineabase.reports.mail import alert_operators
from lineabase.workspace.errors import GateStoppedError
from lineabase_airflow.environment import open_workspace
from lineabase_airflow.operators import RefusedFilesOperator


class OperatorsNotifier(BaseNotifier):
    def notify(self, context: Context) -> None:
        task, run_id, error = context["task"], context["run_id"], context.get("exception")
        if isinstance(error, GateStoppedError):
            headline = f"{task.task_id} stopped the run"
        elif isinstance(task, RefusedFilesOperator) and error:
            headline = "a file was refused"
        else:
            headline = f"{task.task_id} failed"
        base_url = conf.get("api", "base_url", fallback=None) or "http://localhost:8080"
        workspace = open_workspace()
        lines = [
            str(error or "The task ended with no message: it was killed, or its worker was lost."),
            "",
            f"Workspace: {workspace.root}",
            f"Run: {run_id}",
            f"Log: {base_url.rstrip('/')}/dags/{task.dag_id}/runs/{quote(run_id, safe='')}/tasks/{task.task_id}",
            "What to do: docs/runbook.md in the lineabase repository",
        ]
        self.log.info("%s", alert_operators(workspace, f"[lineabase] {task.dag_id}: {headline}", "\n".join(lines)))
