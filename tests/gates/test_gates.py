import json
import shutil

import pandas
import pytest
from small_market import FRONTIERS, LAST_DAY, NEXT_DAY, reports, snapshot
from support import lineabase, new_workspace, query, settle, write_extract

from lineabase.calculation import dbt, engines
from lineabase.calculation.sources import write_parquet
from lineabase.gates import validator
from lineabase.intake import raw, verdicts
from lineabase.pipeline import RunRequest, run_step
from lineabase.workspace import database
from lineabase.workspace.bundled_files import bundled
from lineabase.workspace.errors import GateStoppedError, LineabaseError
from lineabase.workspace.plan import Plan

FAULTY_LINES = {
    "wrong_separator": ";".join(["1"] * 25),
    "value_count": ",".join(["1"] * 24),
    "non_numeric": ",".join(["1"] * 24 + ["x"]),
    "negative_energy": ",".join(["1"] * 24 + ["0"]),
    None: ",".join(["1"] * 25),
}


@pytest.fixture
def edit_suite(tmp_path, monkeypatch):
    """Points the gates at a copy of the suites, and returns a way to change the format suite."""
    suites = shutil.copytree(bundled("expectations"), tmp_path / "expectations")
    for module in (validator, verdicts):
        monkeypatch.setattr(module, "bundled", lambda _: suites)

    def edit(change):
        suite = json.loads((suites / "format.json").read_text())
        change(suite["expectations"])
        (suites / "format.json").write_text(json.dumps(suite))

    return edit


def gate_faulty_lines(root):
    workspace = new_workspace(root)
    header = "frontier_id,date," + ",".join(f"reading_{hour:02d}" for hour in range(25))
    lines = [f"{reason},2024-01-01,{values}" for reason, values in FAULTY_LINES.items()]
    (workspace.inbox / "readings.csv").write_text("\n".join([header, *lines]))
    run_step("format_gate", RunRequest(workspace.root))
    with database.connect(workspace) as con:
        return dict(
            con.sql(f"select frontier_id, reason from {raw.parquet([verdicts.faults_path(workspace, 1)])}").fetchall()
        )


def test_each_format_fault_takes_its_expectations_reason(tmp_path):
    assert gate_faulty_lines(tmp_path) == {reason: reason for reason in FAULTY_LINES if reason}


def without(reason):
    return lambda expectations: expectations.remove(next(e for e in expectations if e["meta"]["reason"] == reason))


@pytest.mark.parametrize("reason", [reason for reason in FAULTY_LINES if reason])
def test_without_its_expectation_a_fault_is_not_found(tmp_path, edit_suite, reason):
    edit_suite(without(reason))
    assert gate_faulty_lines(tmp_path / "workspace").get(reason) != reason


def test_a_changed_suite_judges_stored_reports_again_and_replaces_their_verdicts(tmp_path, edit_suite):
    gate_faulty_lines(tmp_path / "workspace")
    edit_suite(without("negative_energy"))
    run_step("format_gate", RunRequest(tmp_path / "workspace"))
    (faults,) = (tmp_path / "workspace/store/raw").glob("*faults*")
    assert sorted(pandas.read_parquet(faults).reason) == ["non_numeric", "value_count", "wrong_separator"]


def test_the_lines_of_many_files_are_validated_together_and_every_bad_one_is_found(tmp_path, monkeypatch):
    workspace = new_workspace(tmp_path)
    for day in range(1, 13):
        rows = reports(f"2024-01-{day:02}", f"2024-01-{day:02}", [f"F{n}" for n in range(50)], kwh=-(day % 2))
        write_extract(workspace, f"readings_{day:02}.csv", rows)
    monkeypatch.setattr("lineabase.gates.format.BATCH_LINES", 500)
    assert run_step("format_gate", RunRequest(workspace.root)).message == "600 reports checked, 300 badly formed"
    assert len(list(workspace.gates.glob("results/format/**/*.json"))) == 2
    found = [len(pandas.read_parquet(verdicts.faults_path(workspace, load_id))) for load_id in range(1, 13)]
    assert found == [50, 0] * 6


@pytest.mark.parametrize("is_register", [True, False, None])
def test_a_value_too_many_or_too_few_is_found_in_every_layout(tmp_path, is_register):
    faults = {"values_off": [-1, 0, 1], "foreign_separators": 0, "non_numeric_values": 0, "negative_hours": 0}
    facts = pandas.DataFrame({"is_register": is_register, **faults})
    (breach,) = validator.Gate(new_workspace(tmp_path)).check("format", facts, "test")
    assert (breach.meta["reason"], breach.rows) == ("value_count", [0, 2])


def test_a_broken_gate_is_not_reported_as_bad_data(tmp_path, edit_suite):
    edit_suite(lambda expectations: expectations[0]["kwargs"].update(column="no_such_fact"))
    with pytest.raises(LineabaseError, match="gate itself failed") as failure:
        gate_faulty_lines(tmp_path / "workspace")
    assert not isinstance(failure.value, GateStoppedError)
    assert not list((tmp_path / "workspace/store/raw").glob("*faults*"))


@pytest.mark.parametrize(
    ("frontiers", "estimated", "stops"), [(20, 10, False), (20, 11, True), (19, 19, False), (0, 0, False)]
)
def test_the_last_day_stops_a_run_when_over_half_of_twenty_are_estimated(tmp_path, frontiers, estimated, stops):
    facts = pandas.DataFrame({"frontiers": [frontiers], "estimated_share": [estimated / max(frontiers, 1)]})
    assert bool(validator.Gate(new_workspace(tmp_path)).check("last_day", facts, "test")) is stops


@pytest.mark.slow
def test_nothing_is_published_until_the_last_day_the_readings_and_the_data_tests_all_pass(settled):
    before = snapshot(settled)
    write_extract(settled, "readings_3.csv", reports(NEXT_DAY, NEXT_DAY, FRONTIERS[:9]))

    assert "11 of 20 frontiers estimated" in settle(settled, expect=1).err
    assert snapshot(settled) == before
    status = lineabase("status", "-w", settled.root).out
    assert "failed at fallback_gate" in status
    assert "1 file(s) loaded or withdrawn since" in status

    request = RunRequest(settled.root, accept_estimates=True)
    run_step("readings", request)
    check_each_way_of_spoiling_the_readings(settled, request)
    assert str(settled.published_through()) == LAST_DAY

    run_step("settle", request)
    with database.connect(settled, engines.build_database(settled)) as con:
        con.execute("insert into fct_ddv_contract_days from fct_ddv_contract_days")
    with pytest.raises(GateStoppedError, match="fct_ddv_contract_days"):
        run_step("publish", request)
    assert snapshot(settled) == before

    with database.connect(settled, engines.build_database(settled)) as con:
        con.execute("delete from fct_ddv_contract_days where rowid > (select min(rowid) from fct_ddv_contract_days)")
    run_step("publish", request)
    sources = f"select source, count(*), min(kwh) from fct_readings where date > '{LAST_DAY}' group by 1 order by 1"
    assert query(settled, sources) == [("meter", 9, 2400), ("typical_curve", 11, 2400)]


def check_each_way_of_spoiling_the_readings(workspace, request):
    """Leaves the readings as they were."""
    plan = Plan.saved(workspace)
    (april,) = (workspace.bulk / plan.folders["fct_readings"]["2024-04-01"]).glob("*.parquet")
    kept = shutil.copy(april, workspace.root / "honest.parquet")
    honest, new = raw.parquet([kept]), f"date = '{NEXT_DAY}' and frontier_id"
    raised = "cast(kwh_07 + case when {} then 0.001 else 0 end as decimal(18, 3)) as kwh_07"
    spoilings = {
        "not those between its dates": f"from {honest} where not ({new} = 'F20')",
        "a day twice": f"from {honest} union all from {honest} where {new} = 'F20'",
        "differ from their report": "select * replace (" + raised.format(f"{new} = 'F01'") + f") from {honest}",
        "differs from its curve": "select * replace (" + raised.format(f"{new} = 'F20'") + f") from {honest}",
    }
    for failure, spoiled in spoilings.items():
        with database.connect(workspace) as con:
            write_parquet(con, spoiled, april)
        assert dbt.invoke(workspace, plan, ["run", "--select", "int_fallback_facts"]).success
        with pytest.raises(GateStoppedError, match=failure):
            run_step("fallback_gate", request)
    shutil.copy(kept, april)
    assert dbt.invoke(workspace, plan, ["run", "--select", "int_fallback_facts"]).success
