"""Loads the inbox, validates it, settles, tests, publishes the marts and mails the day's notices.

A scheduled or backfill run settles through the day before its date in Bogotá. A manual run settles through
`through`, or else the latest day with a report. A run that refused a file publishes the rest, and then fails in
`refused_files`; one that could not bring PostgreSQL up to date fails in `postgres_behind`. With LINEABASE_PULL set,
`pull` first fetches XM's market data; its failure stops nothing. `build_portals` rebuilds the private sites of the
agents in the setting `portal.agents`.
"""

from datetime import timedelta

from airflow.sdk import DAG, Param, TriggerRule, chain

from lineabase.pipeline import STEP_NAMES
from lineabase_airflow.defaults import task_defaults
from lineabase_airflow.environment import pulls, retries, schedule
from lineabase_airflow.notifier import alert_killed_tasks
from lineabase_airflow.operators import (
    AnnounceMartsOperator,
    BuildPortalsOperator,
    PostgresBehindOperator,
    PullOperator,
    RefusedFilesOperator,
    StepOperator,
)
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
        "accept_restatements": Param(
            False, type="boolean", description="Publish even if that restates more than the settings allow."
        ),
        "full_refresh": Param(False, type="boolean", description="Compute everything again from the archive."),
        "drop_later_days": Param(
            False, type="boolean", description="Take days after `through` out of the marts, if any are published."
        ),
    },
    default_args=task_defaults(timeout=timedelta(hours=4)),
    on_failure_callback=alert_killed_tasks,
    on_success_callback=alert_killed_tasks,
) as dag:
    turn = TurnSensor(task_id="wait_for_turn", poke_interval=timedelta(seconds=15), timeout=timedelta(days=2))
    steps = {name: StepOperator(task_id=name) for name in STEP_NAMES}
    chain(turn, *steps.values())
    if pulls():
        pull = PullOperator(task_id="pull", retries=min(retries(), 1), execution_timeout=timedelta(minutes=30))
        chain(turn, pull, steps["load"])
        # `load` needs the `turn` task to succeed, but `pull` only has to end.
        steps["load"].trigger_rule = TriggerRule.ALL_DONE_MIN_ONE_SUCCESS
    steps["publish"] >> [AnnounceMartsOperator(task_id="announce_marts"), RefusedFilesOperator(task_id="refused_files")]
    steps["publish"] >> BuildPortalsOperator(task_id="build_portals")
    steps["postgres"] >> PostgresBehindOperator(task_id="postgres_behind")
