"""`lineabase backtest` on settled workspaces."""

import hashlib
import shutil
import subprocess
import sys

import duckdb
import pytest
from support import SHARED, days, hourly, lineabase, needs_shared, new_workspace, query, settle, write_extract

from lineabase.lab.backtest import report_path
from lineabase.workspace import Workspace, _published, marts

pytestmark = pytest.mark.slow

HOSTILE = "<script>alert('x')</script>"
HOURLY = "from rpt_backtest_methods where grain = 'hour' and not uses_same_day"


def backtest(workspace, *options):
    done = lineabase("backtest", "-w", workspace.root, *options)
    assert done.code == 0, done.err
    return done


def settlement(workspace):
    tables = query(workspace, "select table_name from duckdb_tables() where table_name not like '%backtest%'")
    digest = "select md5(string_agg(t::text, '' order by t::text)) from {} as t"
    return {name: query(workspace, digest.format(name)) for (name,) in tables}


@pytest.fixture(scope="module")
def scored(demo, tmp_path_factory):
    workspace = Workspace.open(shutil.copytree(demo.root, tmp_path_factory.mktemp("lab") / "it's [a] copy"))
    (workspace.root / "backtest_methods.csv").write_text(
        f"method,last_days,keep,keep_days,within_days,minimum_days,description\n"
        f"my_ercot,10,middle,8,120,5,{HOSTILE}\nstarved,10,all,10,10,10,\n"
    )
    return workspace, backtest(workspace, "--confidence", "0.8").out


def test_the_settlement_is_untouched_and_the_marts_stay_readable_by_older_drivers(scored, demo):
    assert settlement(scored[0]) == settlement(demo)
    version = "select tags['storage_version'] from duckdb_databases() where database_name = 'marts'"
    assert query(scored[0], version) == query(demo, version)


def test_every_frontier_is_scored_or_listed(scored):
    workspace, out = scored
    listed = dict(query(workspace, "select frontier_id, reason from fct_backtest_exclusions where method is null"))
    with_scores = {row[0] for row in query(workspace, "select frontier_id from rpt_backtest_frontiers")}
    assert sorted([*listed, *with_scores]) == [row[0] for row in query(workspace, "from dim_frontiers order by 1")]
    assert "generation" in listed.values()
    assert all(f"{frontier}  {reason}" in out for frontier, reason in listed.items())


def test_a_users_row_is_a_method_like_any_other(scored):
    workspace, out = scored
    figures = f"select frontiers, days, median_rrmse, phantom_kwh {HOURLY} and method = "
    assert query(workspace, figures + "'my_ercot'") == query(workspace, figures + "'ercot'") != []
    assert query(workspace, figures + "'starved'") == []
    assert "Not scored by starved" in out
    assert len(query(workspace, f"select distinct frontiers, days {HOURLY}")) == 1


def test_the_report_has_its_charts_and_keeps_text_as_text(scored):
    page = report_path(scored[0]).read_text(encoding="utf-8")
    assert page.count("<svg") == 8
    assert "<script" not in page
    assert "&lt;script&gt;" in page
    for frontier, method in query(
        scored[0],
        "select frontier_id, best_method from rpt_backtest_frontiers where grain = 'hour' and not uses_same_day",
    ):
        assert f"{frontier}</th><td><code>{method}</code>" in page


def test_every_column_is_documented(scored):
    columns = query(
        scored[0], "select table_name, column_name, comment from duckdb_columns() where table_name like '%backtest%'"
    )
    assert len({table for table, _, _ in columns}) == 6
    assert [column for column in columns if not column[2]] == []


@pytest.mark.parametrize(
    "options", [("--confidence", "90"), ("--confidence", "nan"), ("--shed-share", "0"), ("--methods", "absent.csv")]
)
def test_a_wrong_call_changes_nothing(scored, options):
    before = hashlib.sha256(scored[0].marts_path.read_bytes()).digest()
    done = lineabase("backtest", "-w", scored[0].root, *options)
    assert (done.code, options[1] in done.err) == (2, True)
    assert hashlib.sha256(scored[0].marts_path.read_bytes()).digest() == before


def test_it_needs_a_publication(tmp_path):
    done = lineabase("backtest", "-w", new_workspace(tmp_path).root)
    assert (done.code, "nothing is published" in done.err) == (1, True)


def test_three_weeks_of_history_give_reasons_and_no_scores(scored, tmp_path):
    workspace = Workspace.open(shutil.copytree(scored[0].root, tmp_path / "young"))
    with duckdb.connect(workspace.marts_path) as con:
        con.execute("update dim_publication set through = first_day + 20")
    _published.note_marts(workspace)
    assert "No frontier has enough history" in backtest(workspace).out
    assert query(workspace, "from rpt_backtest_methods") == []
    assert query(workspace, "select distinct offer_kwh, reason from fct_backtest_offers") == [(None, "no_baseline")]
    assert "short_history" in report_path(workspace).read_text(encoding="utf-8")


def test_a_running_settlement_keeps_it_out(scored):
    with scored[0].lock():
        call = [sys.executable, "-m", "lineabase", "backtest", "-w", scored[0].root]
        done = subprocess.run(call, capture_output=True, text=True)
    assert (done.returncode, "another run is writing" in done.stderr) == (1, True)


def test_results_survive_a_run_and_the_next_backtest_takes_temperatures_and_the_procedure(scored, tmp_path):
    workspace = Workspace.open(shutil.copytree(scored[0].root, tmp_path / "later"))
    ((first, through),) = query(workspace, "select first_day, through from dim_publication")
    before = query(workspace, "from rpt_backtest_methods order by all")
    weather = [
        {"frontier_id": "*", "date": day, **hourly([day.day % 9 - 2 + hour / 4 for hour in range(24)], "celsius")}
        for day in days(str(first), str(through))
    ]
    write_extract(workspace, "temperatures.csv", weather)
    settle(workspace)
    assert query(workspace, "from rpt_backtest_methods order by all") == before
    assert query(workspace, "select distinct through from rpt_backtest_methods") == [(through,)]

    regulation = f"select median_rrmse, description {HOURLY} and method = 'creg_2022_estimate'"
    ((usual_rrmse, _),) = query(workspace, regulation)
    with (workspace.root / "lineabase.toml").open("a") as settings:
        settings.write("\n[baseline]\nlag_days = 7\n")
    backtest(workspace)
    ((rrmse, description),) = query(workspace, regulation)
    assert rrmse != usual_rrmse and description.endswith("with [baseline] lag_days = 7")
    assert query(workspace, f"select through {HOURLY} and method = 'temperature'") == [(through,)]
    assert len(list((workspace.published / "backtest").iterdir())) == 1


@needs_shared
def test_recommended_meets_its_aim_on_real_colombian_loads(tmp_path):
    case, workspace = SHARED / "cases" / "colombia", new_workspace(tmp_path)
    for file in (case / "inbox").iterdir():
        shutil.copyfile(file, workspace.inbox / file.name)
    settle(workspace, "--through", (case / "through.txt").read_text().strip())
    backtest(workspace)
    with marts.connect(workspace) as con:
        methods = {row["method"]: row for row in marts.rows(con, f"{HOURLY} order by median_rrmse")}
    assert next(iter(methods)) == "recommended"
    assert methods["recommended"]["median_rrmse"] <= 0.7 * methods["creg_2022_estimate"]["median_rrmse"]
    assert abs(methods["recommended"]["median_mpe"]) <= 0.01
