"""Tasks that wait. Between looks they give their worker back."""

from typing import Any

from airflow.sdk import BaseSensorOperator, Context, PokeReturnValue
from airflow.sdk.exceptions import AirflowSensorTimeout

from lineabase.pipeline import STEP_NAMES
from lineabase_airflow.environment import MARTS, open_workspace
from lineabase_airflow.periods import last_day, month_to_report

FINISHED = ("success", "failed", "upstream_failed", "skipped", "removed")


class TurnSensor(BaseSensorOperator):
    """Waits until no other run is between its first step and its last.

    `max_active_runs` does not bind a backfill, and the workspace's lock lasts for one step, so without this the
    steps of two runs could alternate. Only one instance looks at a time, so two cannot both find the way clear.
    """

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(mode="reschedule", max_active_tis_per_dag=1, **kwargs)

    def poke(self, context: Context) -> bool:
        instance, last_step = context["ti"], STEP_NAMES[-1]
        for run_id, states in instance.get_task_states(self.dag_id, task_ids=[self.task_id, last_step]).items():
            under_way = states.get(self.task_id) == "success" and states.get(last_step) not in FINISHED
            if under_way and instance.get_dagrun_state(self.dag_id, run_id) == "running":
                self.log.info("Waiting for run %s to finish.", run_id)
                return False
        return True


class MonthSettledSensor(BaseSensorOperator):
    """Waits until the published marts reach the month's last day, and hands the month on as YYYY-MM."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(mode="reschedule", inlets=[MARTS], **kwargs)
        self._last_seen = "nothing is published yet"

    def execute(self, context: Context) -> Any:
        try:
            return super().execute(context)
        except AirflowSensorTimeout:
            raise AirflowSensorTimeout(f"Gave up waiting: {self._last_seen}.") from None

    def poke(self, context: Context) -> PokeReturnValue:
        if through := open_workspace().published_through():
            month = month_to_report(context, through)
            if through >= last_day(month):
                return PokeReturnValue(is_done=True, xcom_value=f"{month:%Y-%m}")
            self._last_seen = f"the marts go through {through}, and the report needs {last_day(month)}"
        self.log.info("Waiting: %s.", self._last_seen)
        return PokeReturnValue(is_done=False)
