"""Which day a run settles, and which month it reports.

Airflow's data interval cannot say: a cron run's has no width, and a manual run may have no logical date.
"""

from datetime import date, timedelta

from airflow.sdk import Context

from lineabase.workspace.clock import BOGOTA
from lineabase_airflow.environment import lag_days


def run_day(context: Context) -> date | None:
    """The day, in Bogotá, for which the run stands; None for a manual run that chose none."""
    run = context["dag_run"]
    if run.logical_date is None:
        return None
    day = run.logical_date.astimezone(BOGOTA).date()
    # The trigger form fills in the present moment, and that is no choice of a day.
    if run.run_type not in ("scheduled", "backfill") and day == run.run_after.astimezone(BOGOTA).date():
        return None
    return day


def day_to_settle(context: Context) -> date | None:
    """None leaves it to the pipeline: the latest day with a report."""
    if asked := context["params"].get("through"):
        return date.fromisoformat(asked)
    day = run_day(context)
    return day - timedelta(lag_days()) if day else None


def month_to_report(context: Context, settled_through: date) -> date:
    if asked := context["params"].get("month"):
        return date.fromisoformat(f"{asked}-01")
    day = run_day(context) or settled_through + timedelta(1)
    return (day.replace(day=1) - timedelta(1)).replace(day=1)


def last_day(month: date) -> date:
    return (month + timedelta(31)).replace(day=1) - timedelta(1)
