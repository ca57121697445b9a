"""The DAGs, run by Airflow over the real pipeline. One workspace lives through the runs of `story` in order."""

import json
import os
import subprocess
import sys
from datetime import UTC, date, datetime
from pathlib import Path
from types import SimpleNamespace

import pytest
from damage import decay

from lineabase.pipeline import STEP_NAMES

pytestmark = pytest.mark.slow

DAILY, MONTHLY, WEEKLY = "daily_settlement", "monthly_indicators", "weekly_verification"


@pytest.fixture(scope="module")
def market(tmp_path_factory, new_market):
    return new_market(tmp_path_factory.mktemp("dags") / "liquidación diaria", date(2024, 3, 1))


@pytest.fixture(scope="module")
def airflow(market, checkout, clean_environment):
    home = market.root.with_name("home")
    log_path = market.root.with_name("airflow.log")
    environment = clean_environment | {
        "AIRFLOW_HOME": str(home),
        "AIRFLOW__CORE__DAGS_FOLDER": str(checkout / "dags"),
        "AIRFLOW__CORE__PLUGINS_FOLDER": str(checkout / "plugins"),
        "AIRFLOW__CORE__LOAD_EXAMPLES": "false",
        "AIRFLOW__CORE__HOSTNAME_CALLABLE": "socket.gethostname",
        "LINEABASE_WORKSPACE": str(market.root),
        "TZ": "UTC",
    }
    reading_end, writing_end = os.pipe()
    command = [sys.executable, Path(__file__).with_name("dag_driver.py"), str(writing_end)]
    with log_path.open("w") as log, os.fdopen(reading_end) as answers:
        driver = subprocess.Popen(
            command, env=environment, stdin=subprocess.PIPE, stdout=log, stderr=log, pass_fds=[writing_end], text=True
        )
        os.close(writing_end)

        def call(name, **arguments):
            print(json.dumps([name, arguments]), file=driver.stdin, flush=True)
            answer = answers.readline()
            assert answer, log_path.read_text()[-5000:]
            return json.loads(answer)

        yield call
        driver.kill()
        driver.communicate()


@pytest.fixture(scope="module")
def story(market, airflow, xm, free_port):
    def run(dag_id=DAILY, **arguments):
        return SimpleNamespace(
            **airflow("run", dag_id=dag_id, **arguments),
            last_day=market.query("select max(date) from fct_readings")[0][0],
            alerts=market.take_mail("alert"),
            notices=market.take_mail("notice"),
        )

    runs = SimpleNamespace()
    with (market.root / "lineabase.toml").open("a") as settings:
        settings.write('[portal]\nagents = ["AG1"]\n')
    odd_values = {("F01", date(2024, 5, 1)): 250, ("F02", date(2024, 5, 1)): "abc", ("F03", date(2024, 5, 6)): 7}
    market.report(date(2024, 3, 1), date(2024, 5, 6), odd_values)
    market.drop("event_days.csv", ["ddv_frontier_id,date", "D1,2024-04-02", "D1,someday"])
    tick = airflow("first_tick", dag_id=DAILY, after="2024-05-02T00:00-05:00")
    runs.scheduled = run(run_type="scheduled", logical_date=tick)
    # Already 5 May in UTC.
    runs.backfill = run(run_type="backfill", logical_date="2024-05-04T21:00-05:00")
    runs.backfill_of_the_past = run(run_type="backfill", logical_date="2024-04-10T09:00-05:00")
    with market.workspace.lock():
        runs.locked_out = run()
    runs.no_feed = run(params={"through": "2024-05-07"})
    xm.status = 503
    runs.manual = run(logical_date=datetime.now(UTC).isoformat(), variables={"LINEABASE_PULL": "true"})
    runs.server_down = run(variables={"LINEABASE_POSTGRES_URL": f"postgresql://u:hunter2@127.0.0.1:{free_port()}/d"})
    runs.unsettled_month = run(MONTHLY, params={"month": "2024-05"}, patience_seconds=2)
    tick = airflow("first_tick", dag_id=MONTHLY, after="2024-05-01T00:00-05:00")
    runs.monthly = run(MONTHLY, run_type="scheduled", logical_date=tick)
    runs.whole = run(WEEKLY)
    decay(min(market.workspace.archive.glob("000001/*.csv")))
    runs.decayed = run(WEEKLY)
    runs.damaged = run(params={"full_refresh": True})
    return runs


def test_parsing_imports_none_of_the_heavy_tools(airflow):
    parsed = airflow("parsing")
    assert (parsed["dags"], parsed["errors"]) == ([DAILY, MONTHLY, WEEKLY], {})
    assert "lineabase" in parsed["imported"]
    assert not {"dbt", "great_expectations", "duckdb", "matplotlib"} & set(parsed["imported"])


def test_schedules_are_in_bogota_time(airflow):
    assert airflow("first_tick", dag_id=DAILY, after="2024-05-02T00:00-05:00") == "2024-05-02T14:00:00+00:00"
    assert airflow("first_tick", dag_id=MONTHLY, after="2024-05-02T00:00-05:00") == "2024-05-08T17:00:00+00:00"
    assert airflow("first_tick", dag_id=WEEKLY, after="2024-05-02T00:00-05:00") == "2024-05-05T08:00:00+00:00"


def test_a_scheduled_run_settles_the_day_before_and_updates_the_asset(story):
    assert story.scheduled.last_day == date(2024, 5, 1)
    assert story.scheduled.assets == {"lineabase_marts": {"through": "2024-05-01"}}


def test_each_run_that_publishes_rebuilds_the_listed_agents_portal(story, market):
    index = market.root / "portals" / "AG1" / "index.html"
    assert story.scheduled.results["build_portals"] == [str(index)]
    assert story.no_feed.tasks["build_portals"] == "upstream_failed"
    assert "Al 6 de mayo de 2024" in index.read_text(encoding="utf-8")


def test_a_refused_file_fails_the_run_and_alerts_once_but_the_rest_is_published(story):
    run = story.scheduled
    assert run.state == "failed"
    assert {task: state for task, state in run.tasks.items() if state != "success"} == {"refused_files": "failed"}
    [(recipient, subject, text)] = run.alerts
    assert (recipient, subject) == ("guardia@example.org", "[lineabase] daily_settlement: a file was refused")
    assert "event_days.csv" in text and "The rest was published" in text


def test_a_backfill_settles_the_day_before_its_own_in_bogota(story):
    assert (story.backfill.state, story.backfill.last_day, story.backfill.alerts) == ("success", date(2024, 5, 3), [])


def test_a_backfill_of_the_past_takes_no_day_out_and_announces_nothing(story):
    run = story.backfill_of_the_past
    assert (run.state, run.last_day) == ("success", date(2024, 5, 3))
    assert (run.tasks["announce_marts"], run.assets) == ("skipped", {})


def test_a_stopped_gate_is_not_retried_publishes_nothing_and_alerts_once(story):
    run = story.no_feed
    assert (run.state, run.tasks["fallback_gate"], run.tries["fallback_gate"]) == ("failed", "failed", 1)
    assert (run.tasks["publish"], run.last_day, run.assets) == ("upstream_failed", date(2024, 5, 3), {})
    [(_, subject, text)] = run.alerts
    assert subject == "[lineabase] daily_settlement: fallback_gate stopped the run"
    assert "2024-05-07" in text


def test_a_locked_workspace_is_retried_and_alerts_only_after_the_last_try(story):
    run = story.locked_out
    assert (run.state, run.tries["load"]) == ("failed", 5)
    [(_, subject, text)] = run.alerts
    assert subject == "[lineabase] daily_settlement: load failed"
    assert "another run is writing" in text


def test_a_manual_run_settles_through_the_latest_report(story):
    assert (story.manual.state, story.manual.last_day) == ("success", date(2024, 5, 6))
    assert all(story.manual.results[step]["message"] for step in STEP_NAMES)


def test_pull_is_optional_and_its_failure_alerts_but_stops_nothing(story):
    assert "pull" not in story.scheduled.tasks
    run = story.manual
    assert (run.tasks["pull"], run.tries["pull"], run.tasks["publish"]) == ("failed", 1, "success")
    [(_, subject, text)] = run.alerts
    assert subject == "[lineabase] daily_settlement: pull failed"
    assert "missing 2024-03-01 to" in text and "SINERGOX answered 503" in text


def test_a_server_that_is_down_fails_the_run_and_alerts_once_but_stops_no_step(story):
    run = story.server_down
    assert (run.state, run.tasks["postgres_behind"], run.tasks["notify"]) == ("failed", "failed", "success")
    [(_, subject, text)] = run.alerts
    assert subject == "[lineabase] daily_settlement: postgres_behind failed"
    assert "PostgreSQL is behind: connection failed" in text and "hunter2" not in text


def test_each_notice_goes_out_in_the_run_that_settles_its_day(story):
    [(recipient, subject, text)] = story.scheduled.notices
    assert (recipient, subject) == ("ana@example.org", "Inconsistencias en las lecturas del 01/05/2024")
    assert "Hora 1: 250,000 kWh; rango de 100,000 a 100,000" in text
    assert "Frontera F02" in text and "(non_numeric)" in text
    assert story.backfill.notices == story.backfill_of_the_past.notices == story.no_feed.notices == []
    assert [subject[-10:] for _, subject, _ in story.manual.notices] == ["06/05/2024"]


def test_the_report_waits_for_its_month_and_alerts_when_it_gives_up(story):
    run = story.unsettled_month
    assert run.tasks == {"wait_for_month": "failed", "build_site": "upstream_failed"}
    [(_, subject, text)] = run.alerts
    assert subject == "[lineabase] monthly_indicators: wait_for_month failed"
    assert "the marts go through 2024-05-06, and the report needs 2024-05-31" in text


def test_a_scheduled_report_is_of_the_month_before(story, market):
    assert (story.monthly.state, story.monthly.assets) == ("success", {"lineabase_site": {"month": "2024-04"}})
    assert "abril" in (market.workspace.site / "index.html").read_text(encoding="utf-8").lower()


def test_the_weekly_dag_finds_silent_decay_and_alerts_once_with_the_remedy(story):
    assert (story.whole.state, story.whole.alerts) == ("success", [])
    assert (story.decayed.state, story.decayed.tries) == ("failed", {"verify": 1})
    [(_, subject, text)] = story.decayed.alerts
    assert subject == "[lineabase] weekly_verification: verify failed"
    assert "archive/000001/" in text and "Restore it from a backup" in text


def test_a_damaged_record_stops_the_settlement_and_is_not_retried(story):
    run = story.damaged
    assert (run.tasks["load"], run.tries["load"], run.tasks["publish"]) == ("failed", 1, "upstream_failed")
    [(_, _, text)] = run.alerts
    assert "is not the file that was loaded" in text
