import json
import re
import shutil
from datetime import UTC, date, datetime
from decimal import Decimal

import duckdb
import pandas
import pytest
import support
from small_market import ACTIVATED_ON, LAST_DAY, NEXT_DAY, reports
from support import REPOSITORY, new_workspace, write_extract

import lineabase
from lineabase.pipeline import STEP_NAMES


@pytest.fixture
def warehouse(settled_original):
    return lineabase.open(str(settled_original.root))


@pytest.mark.slow
def test_a_run_is_seen_at_once_though_the_notebook_holds_an_older_connection(settled, capsys):
    warehouse, steps = lineabase.open(settled.root), []
    write_extract(
        settled, "readings_3.csv", reports(NEXT_DAY, NEXT_DAY) + reports(ACTIVATED_ON, ACTIVATED_ON, ["F01"], 80)
    )
    write_extract(settled, "contracts_2.csv", [{"contract_id": "C2"}])
    verified = "select sum(ddvv_kwh) from fct_ddv_contract_days"
    with duckdb.connect(str(settled.marts_path), read_only=True) as older:
        result = warehouse.run(on_step=lambda name, _: steps.append(name))
        assert older.execute(verified).fetchall() == [(240,)]
        assert warehouse.query(verified).iat[0, 0] == 480
        assert warehouse.query("select max(date) from fct_readings").iat[0, 0] == pandas.Timestamp(NEXT_DAY)
        assert warehouse.close("2024-03", "tx2").manifest["version"] == "TX2"

    assert warehouse.query(verified, closed="2024-03/TX2").iat[0, 0] == 480
    assert (str(result.through), result.published, len(result.refused), steps) == (NEXT_DAY, True, 1, list(STEP_NAMES))
    assert capsys.readouterr().out == ""
    status = warehouse.status()
    assert str(status["through"]) == NEXT_DAY
    assert [file["file"].rpartition("/")[2] for file in status["refused_files"]] == ["contracts_2.csv"]


def test_a_query_keeps_decimals_exact_and_unknowns_unknown(warehouse):
    sql = "from (values (12345678901234567.89, 1, true), (0.01, null, null)) as given (cop, hours, met)"
    frame = warehouse.query(sql)
    assert frame.cop.sum() == Decimal("12345678901234567.90")
    assert (frame.hours.tolist(), frame.met.tolist()) == ([1, pandas.NA], [True, pandas.NA])
    assert warehouse.query(sql, exact=False).cop.dtype == float


def test_a_querys_parameters_stay_values(warehouse):
    sql = "select kwh from fct_readings where frontier_id = $id and date = $day"
    assert warehouse.query(sql, {"id": "F01", "day": ACTIVATED_ON}).kwh.tolist() == [2160]
    assert warehouse.query(sql, {"id": "F01' or '1", "day": ACTIVATED_ON}).empty


@pytest.mark.parametrize("day", [ACTIVATED_ON, date(2024, 3, 20), pandas.Timestamp(ACTIVATED_ON)])
def test_an_explanation_is_the_commands(warehouse, day):
    shown = support.lineabase("explain", "-w", warehouse.root, "C1", "--date", ACTIVATED_ON).out
    assert f"{warehouse.explain('C1', day)}\n" == shown
    assert "240.000 kWh" in shown
    assert json.loads(warehouse.explain("C1", day, format="json").text)["date"] == ACTIVATED_ON


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda w: w.run("3/4/2024"), "not a day"),
        (lambda w: w.run(datetime(2024, 4, 3, tzinfo=UTC)), "not a day"),
        (lambda w: w.run(datetime(2024, 4, 3, 1)), "not a day"),
        (lambda w: w.run(pandas.NaT), "not a day"),
        (lambda w: w.run(target="postgres"), "use one of 'duckdb', 'spark'"),
        (lambda w: w.close("2024-03-15", "TX2"), "not a month"),
        (lambda w: w.close("2024-13", "TX2"), "not a month"),
        (lambda w: w.explain(7, LAST_DAY), "put 7 in quotes"),
        (lambda w: w.explain("C1", LAST_DAY, lang="fr"), "use one of 'en', 'es'"),
        (lambda w: w.query(" "), "the query is empty"),
        (lambda w: lineabase.open(w.root / "inbox"), "is not a workspace"),
    ],
)
def test_a_wrong_call_says_what_to_do(warehouse, call, message):
    with pytest.raises(lineabase.UsageError, match=message):
        call(warehouse)


def test_reconcile_and_verify_give_what_their_commands_do(demo):
    warehouse = lineabase.open(demo.root)
    shown = support.lineabase("reconcile", "-w", demo.root, "--month", "2024-10", "--agent", "SIM03C").out
    found = warehouse.reconcile("2024-10", "SIM03C")
    assert found.total.for_cop > 0
    assert found.render("table", "en").strip() == shown.strip()
    assert warehouse.verify() == []


def test_a_query_cannot_write(warehouse):
    with warehouse.connect(), pytest.raises(lineabase.LineabaseError, match="read-only"):
        warehouse.query("delete from fct_contracts")


def test_a_new_workspace_has_a_status_and_nothing_to_query(tmp_path, monkeypatch):
    monkeypatch.setenv("LINEABASE_WORKSPACE", str(new_workspace(tmp_path).root))
    assert lineabase.open().status()["through"] is None
    with pytest.raises(lineabase.LineabaseError, match="nothing is published"):
        lineabase.open().query("from dim_days")


@pytest.mark.slow
def test_the_pages_example_runs(demo, tmp_path, monkeypatch, capsys):
    shutil.copytree(demo.root, tmp_path / "demo")
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", (REPOSITORY / "docs/python.md").read_text(), re.DOTALL)[1], {})
    assert "Met: " in capsys.readouterr().out
    assert (tmp_path / "demo/archive/versions/2024-09/TX2/manifest.json").exists()
