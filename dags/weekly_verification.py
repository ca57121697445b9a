"""Checks every archived file, closed version and published file against its digest, as `lineabase verify` does.

A daily run reads only the files whose size or time has changed, so silent disk corruption is found here. It
changes nothing and takes no lock, so it may run beside a settlement.
"""

from datetime import timedelta

from airflow.sdk import DAG

from lineabase_airflow.defaults import task_defaults
from lineabase_airflow.environment import schedule
from lineabase_airflow.notifier import alert_killed_tasks
from lineabase_airflow.operators import VerifyOperator

with DAG(
    "weekly_verification",
    description="The record against its digests",
    doc_md=__doc__,
    tags={"lineabase"},
    # Early on Sunday, when the disk has nothing else to do.
    schedule=schedule("LINEABASE_WEEKLY_SCHEDULE", "0 3 * * 0"),
    catchup=False,
    max_active_runs=1,
    default_args=task_defaults(timeout=timedelta(hours=4)),
    on_failure_callback=alert_killed_tasks,
) as dag:
    VerifyOperator(task_id="verify")
