"""Loads the inbox, gates it, settles, tests, publishes the marts and mails the day's notices.

A scheduled or backfill run settles through the day before its date in Bogotá. A manual run settles through
`through`, or else the latest day with a report. A run that refused a file publishes the rest, and then fails in
`refused_files`.
"""

from datetime import timedelta

from airflow.sdk import DAG, Param, chain

from lineabase.pipeline import STEP_NAMES
from lineabase_airflow.defaults import task_defaults
from lineabase_airflow.environment import schedule
from lineabase_airflow.operators import AnnounceMartsOperator, RefusedFilesOperator, StepOperator
from lineabase_airflow.sensors import TurnSensor

with DAG(
    "daily_settlement",
    description="From the inbox to published marts",
    doc_md=__doc__,
    tags={"lineabase"},
    # After 08:00, when generators' reports of the day before are due.
    schedule=schedule("LINEABASE_DAILY_SCHEDULE", "0 9 * * *"),
    # Any run settles every day up to its own, so missed runs need no catching up.
    catchup=False,
    max_active_runs=1,
    params={
        "through": Param(
            None,
            type=["null", "string"],
            format="date",
            description="The last operating day to settle. Empty: the latest day with a report.",
        ),
        "accept_estimates": Param(
            False, type="boolean", description="Publish even if most of the last day's frontiers are estimated."
        ),
        "full_refresh": Param(False, type="boolean", description="Compute everything again from the archive."),
        "drop_later_days": Param(
            False, type="boolean", description="Take days after `through` out of the marts, if any are published."
        ),
    },
    default_args=task_defaults(timeout=timedelta(hours=4)),
) as dag:
    turn = TurnSensor(task_id="wait_for_turn", poke_interval=timedelta(seconds=15), timeout=timedelta(days=2))
    steps = {name: StepOperator(task_id=name) for name in STEP_NAMES}
    chain(turn, *steps.values())
    steps["publish"] >> [AnnounceMartsOperator(task_id="announce_marts"), RefusedFilesOperator(task_id="refused_files")]
