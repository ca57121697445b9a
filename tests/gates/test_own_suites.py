"""A workspace's own expectations/ join the gates."""

import json
import re
import shutil

import pandas
import pytest
from small_market import ACTIVATED_ON, NEXT_DAY, reports, snapshot
from support import REPOSITORY, lineabase, new_workspace, query, settle, write_extract

from lineabase.gates import own
from lineabase.intake import verdicts
from lineabase.pipeline import RunRequest, run_step
from lineabase.workspace import Workspace
from lineabase.workspace.errors import GateStoppedError, LineabaseError
from lineabase.workspace.plan import Plan

pytestmark = pytest.mark.slow


def between(column, high, **more):
    kwargs = {"column": column, "min_value": 0, "max_value": high}
    return {"type": "expect_column_values_to_be_between", "kwargs": kwargs, **more}


def suite(table, *expectations):
    return json.dumps({"meta": {"table": table}, "expectations": expectations})


def write_suite(workspace, name, text):
    (workspace.root / "expectations").mkdir(exist_ok=True)
    (workspace.root / "expectations" / name).write_text(text, encoding="utf-8")


def test_the_pages_suites_set_a_report_aside_warn_and_come_back_with_a_rebuild(settled, tmp_path):
    page = (REPOSITORY / "docs/daily-run.md").read_text(encoding="utf-8")
    for name, text in re.findall(r"`expectations/(\w+\.json)`[^`]*```json\n(.*?)```", page, re.DOTALL):
        write_suite(settled, name, text)
    for table, column in (("last_day", "estimated"), ("fallback", "days_missing")):
        expectation = {"type": "expect_column_values_to_be_null", "kwargs": {"column": column}, "severity": "info"}
        write_suite(settled, f"{table}.json", json.dumps({"expectations": [expectation]}))
    lines = reports(NEXT_DAY, NEXT_DAY)
    lines[1]["kwh_03"], lines[2]["kwh_03"] = "50000", "50000.001"
    write_extract(settled, "readings_3.csv", lines + reports(ACTIVATED_ON, ACTIVATED_ON, ["F01"], 95))

    warned = re.findall(r"warning: expectations/(\w+).json, expectation (\d)", settle(settled).out)
    assert warned == [("fallback", "1"), ("last_day", "1"), ("programmes", "2")]
    day = f"select source, reason from fct_readings where date = '{NEXT_DAY}' and frontier_id in ('F02', 'F03')"
    assert query(settled, f"{day} order by frontier_id") == [("meter", None), ("typical_curve", "own_too_high")]
    listed = "fallback, last_day, programmes, sizes"
    assert query(settled, "select own_expectations from dim_publication") == [(listed,)]
    assert "own_too_high" in lineabase("explain", "-w", settled.root, "F03", "--date", NEXT_DAY).out
    assert "expectations/sizes.json" in (settled.gates / "data_docs/index.html").read_text(encoding="utf-8")

    shutil.copytree(settled.archive, tmp_path / "restored" / "archive")
    assert lineabase("rebuild", "-w", tmp_path / "restored").code == 0
    assert query(Workspace.open(tmp_path / "restored"), f"{day} order by frontier_id")[1][1] == "own_too_high"


def test_a_new_suite_on_a_mart_is_work_and_stops_the_run_just_past_its_bound(settled, monkeypatch):
    before = snapshot(settled)
    write_suite(settled, "mine.json", suite("fct_ddv_contract_days", between("ddvv_kwh", 239.999)))
    error = settle(settled, expect=1).err
    assert "expectations/mine.json, expectation 1, is not met" in error
    assert f"contract_id C1, date {ACTIVATED_ON}" in error
    assert snapshot(settled) == before

    monkeypatch.setattr("lineabase.calculation.transform.audit", lambda *_: "tested")
    plan = Plan.saved(settled)

    def audit(*arguments):
        write_suite(settled, "mine.json", suite(*arguments))
        return own.audit(settled, plan)

    assert audit("fct_ddv_contract_days", between("ddvv_kwh", 240)) == "tested; 1 own suite(s) run"
    assert audit("fct_readings", between("kwh", 2400)) == "tested; 1 own suite(s) run"
    with pytest.raises(GateStoppedError, match="frontier_id F01, date 2024-01-01"):
        audit("fct_readings", between("kwh", 2399.999))
    for last_day, count in (("2024-03-19", "1 row"), (ACTIVATED_ON, "")):
        dated = between("date", last_day, severity="warning")
        dated["kwargs"]["min_value"] = "2024-03-01"
        assert "".join(re.findall("1 row", audit("fct_ddv_contract_days", dated))) == count
    on_the_day = {
        "type": "expect_column_values_to_be_in_set",
        "kwargs": {"column": "date", "value_set": [ACTIVATED_ON]},
    }
    assert audit("fct_ddv_contract_days", on_the_day) == "tested; 1 own suite(s) run"
    with pytest.raises(GateStoppedError, match=r"found 1\)"):
        audit("fct_contracts", {"type": "expect_table_row_count_to_equal", "kwargs": {"value": 2}})
    with pytest.raises(LineabaseError, match=r"mine\.json checks 'fct_contract', .* such as fct_contracts"):
        audit("fct_contract", between("kwh", 1))
    with pytest.raises(LineabaseError, match=r"mine\.json checks 'fct_readings_hourly', which is a view"):
        audit("fct_readings_hourly", between("kwh", 1))


def test_stored_reports_are_judged_again_as_a_suite_comes_changes_and_goes_and_our_reasons_come_first(tmp_path):
    workspace = new_workspace(tmp_path)
    lines = reports("2024-01-01", "2024-01-01", ["A", "B", "C"])
    lines[0] |= {"kwh_01": 900, "kwh_02": -1}
    lines[2] |= {"kwh_01": 500}
    write_extract(workspace, "readings.csv", lines)

    def reasons():
        run_step("format_gate", RunRequest(workspace.root))
        (path,) = verdicts.stored_faults(workspace, 1)
        return pandas.read_parquet(path).set_index("frontier_id").reason.to_dict()

    assert reasons() == {"A": "negative_energy"}
    write_suite(workspace, "high.json", suite("format", between("sent_max", 499, meta={"reason": "high"})))
    assert reasons() == {"A": "negative_energy", "C": "own_high"}
    for first_day, expected in (("2024-01-01", "own_high"), ("2024-01-02", None)):
        dated = between("sent_max", 499, meta={"reason": "high"})
        since = {"type": "comparison", "column": {"name": "date"}, "operator": ">=", "parameter": first_day}
        dated["kwargs"]["row_condition"] = since
        write_suite(workspace, "high.json", suite("format", dated))
        assert reasons().get("C") == expected
    write_suite(workspace, "high.json", suite("format", between("sent_total", 2799)))
    with pytest.raises(GateStoppedError, match=r"file readings\.csv, line 4, frontier_id C"):
        reasons()
    shutil.rmtree(workspace.root / "expectations")
    assert reasons() == {"A": "negative_energy"}


UNIQUE = {"type": "expect_column_values_to_be_unique", "kwargs": {"column": "date"}, "meta": {"reason": "twice"}}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("mine.json", '{\n"expectations": [,]}', "line 2, is not valid JSON"),
        ("mine.json", '{"expectations": []}', "checks nothing"),
        ("mine.json", "[1]", "checks nothing"),
        ("mine.yml", "expectations:", "would not be run"),
        ("mine.json", suite("format", {"kwargs": {}}), "expectation 1, has no type"),
        ("mine.json", suite("format", UNIQUE), "does not check each report separately"),
        ("mine.json", suite("format", between("sent_max", 1, meta={"reason": "Too high"})), "write a code"),
        ("mine.json", suite("fct_tests", between("kwh", 1, meta={"reason": "high"})), "sets a report aside"),
        ("mine.json", suite("format", {"type": "expect_miracles", "kwargs": {}}), "expect_miracles"),
        ("mine.json", suite("fct_tests", {"type": "expect_column_to_exist", "kwargs": {"colum": "a"}}), "colum"),
        ("mine.json", suite("format", between("kwh", 1, severity="warning")), "gate itself failed"),
    ],
)
def test_a_fault_in_a_suite_names_the_users_file_and_is_not_taken_for_bad_data(tmp_path, name, text, message):
    workspace = new_workspace(tmp_path)
    write_extract(workspace, "readings.csv", reports("2024-01-01", "2024-01-01"))
    write_suite(workspace, name, text)
    with pytest.raises(LineabaseError, match=message) as failure:
        run_step("format_gate", RunRequest(workspace.root))
    assert f"expectations/{name}" in str(failure.value)
    assert not isinstance(failure.value, GateStoppedError)
