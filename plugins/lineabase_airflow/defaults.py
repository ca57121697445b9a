"""What every task of the DAGs has in common."""

from datetime import timedelta
from typing import Any

from lineabase_airflow.environment import retries
from lineabase_airflow.notifier import OperatorsNotifier, forget_alert
from lineabase_airflow.operators import RETRY_POLICY


def task_defaults(timeout: timedelta) -> dict[str, Any]:
    return {
        "owner": "lineabase",
        "retries": retries(),
        "retry_delay": timedelta(minutes=1),
        "retry_exponential_backoff": 2,
        "retry_policy": RETRY_POLICY,
        "execution_timeout": timeout,
        "on_execute_callback": forget_alert,
        "on_failure_callback": OperatorsNotifier(),
    }
