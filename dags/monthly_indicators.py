"""Waits until a month is settled, then builds its public report (Resolución CREG 101 043 de 2024, art. 25).

A scheduled or backfill run reports the month before its date in Bogotá. A manual run reports `month`, or else the
latest month that is settled to its last day.
"""

from datetime import timedelta

from airflow.sdk import DAG, Param

from lineabase_airflow.defaults import task_defaults
from lineabase_airflow.environment import schedule
from lineabase_airflow.notifier import alert_killed_tasks
from lineabase_airflow.operators import BuildSiteOperator
from lineabase_airflow.sensors import MonthSettledSensor

with DAG(
    "monthly_indicators",
    description="The month's public report",
    doc_md=__doc__,
    tags={"lineabase"},
    # By the 8th, agents can no longer confirm an inconsistency in the month's last day.
    schedule=schedule("LINEABASE_MONTHLY_SCHEDULE", "0 12 8 * *"),
    catchup=False,
    params={
        "month": Param(
            None,
            type=["null", "string"],
            pattern=r"^[12]\d{3}-(0[1-9]|1[0-2])$",
            description="The month to report, as YYYY-MM. Empty: the latest whole month that is settled.",
        )
    },
    default_args=task_defaults(timeout=timedelta(hours=1)),
    on_failure_callback=alert_killed_tasks,
) as dag:
    settled = MonthSettledSensor(
        task_id="wait_for_month", poke_interval=timedelta(minutes=30), timeout=timedelta(days=7)
    )
    BuildSiteOperator(task_id="build_site", month=settled.output, max_active_tis_per_dag=1)
