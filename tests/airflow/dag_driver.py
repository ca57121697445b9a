"""Runs DAGs for test_dags.py in a process of its own, since importing Airflow takes over logging and settings.

Reads a JSON call from each line of stdin, and answers with a line on the descriptor given as its argument.
"""

import json
import os
import sys
from datetime import datetime, timedelta
from unittest.mock import patch

from airflow.configuration import conf
from airflow.dag_processing.dagbag import DagBag
from airflow.models import dagrun
from airflow.models.asset import AssetEvent
from airflow.models.xcom import XComModel
from airflow.serialization.encoders import coerce_to_core_timetable
from airflow.timetables.base import TimeRestriction
from airflow.utils import db
from airflow.utils.session import create_session
from airflow.utils.types import DagRunType
from sqlalchemy import select

BAG = DagBag(conf.get("core", "dags_folder"))
IMPORTED_BY_PARSING = sorted({name.partition(".")[0] for name in sys.modules})


def parsing():
    return {"dags": sorted(BAG.dags), "errors": BAG.import_errors, "imported": IMPORTED_BY_PARSING}


def first_tick(dag_id, after):
    """When the DAG's own timetable next runs it."""
    timetable = coerce_to_core_timetable(BAG.dags[dag_id].timetable)
    restriction = TimeRestriction(earliest=datetime.fromisoformat(after), latest=None, catchup=True)
    info = timetable.next_dagrun_info(last_automated_data_interval=None, restriction=restriction)
    return info.logical_date.isoformat()


def run(dag_id, run_type="manual", logical_date=None, params=None, patience_seconds=0, variables=()):
    # Parsed again, as for a real task: a run leaves its parameters in the DAG object.
    with patch.dict(os.environ, variables):
        dag = DagBag(conf.get("core", "dags_folder")).dags[dag_id]
    logical_date = logical_date and datetime.fromisoformat(logical_date)
    for task in dag.tasks:
        task.retry_delay, task.retry_exponential_backoff = timedelta(0), 0
        if task.task_id == "wait_for_month":
            task.poke_interval, task.timeout = 1, patience_seconds
    create = dagrun.get_or_create_dagrun

    # `DAG.test` makes manual runs only; test_services.py has the scheduler make the other kinds.
    def create_as_type(**arguments):
        created = create(**arguments)
        created.run_type = DagRunType(run_type)
        arguments["session"].commit()
        return created

    with patch.object(dagrun, "get_or_create_dagrun", create_as_type), patch.dict(os.environ, variables):
        run_after = logical_date if run_type != "manual" else None
        finished = dag.test(logical_date=logical_date, run_after=run_after, run_conf=params)
    with create_session() as session:
        instances = finished.get_task_instances(session=session)
        events = session.scalars(select(AssetEvent).filter_by(source_dag_id=dag_id, source_run_id=finished.run_id))
        results = session.scalars(select(XComModel).filter_by(dag_run_id=finished.id, key="return_value"))
        return {
            "state": finished.state,
            "tasks": {instance.task_id: instance.state for instance in instances},
            "tries": {instance.task_id: instance.try_number for instance in instances},
            "assets": {event.asset.name: event.extra for event in events},
            "results": {result.task_id: result.value for result in results},
        }


if __name__ == "__main__":
    db.upgradedb()
    with os.fdopen(int(sys.argv[1]), "w", buffering=1) as answers:
        for line in sys.stdin:
            name, arguments = json.loads(line)
            answer = {"parsing": parsing, "first_tick": first_tick, "run": run}[name](**arguments)
            print(json.dumps(answer), file=answers)
