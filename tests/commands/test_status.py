import json
from datetime import date, timedelta

import duckdb
import pytest
from small_market import LAST_DAY, NEXT_DAY
from support import altered_marts, hourly, lineabase, write_extract

from lineabase.pipeline import RunRequest, run_step
from lineabase.workspace import Workspace, _verification, clock, last_run

SILENT = f"""
    create table readings as from fct_readings; drop view fct_readings; alter table readings rename to fct_readings;
    update fct_readings set reason = 'not_reported'
    where frontier_id = 'F07' and date != '2024-03-30' or frontier_id = 'F08' and date = '{LAST_DAY}'
        or frontier_id = 'F09' and date < '{LAST_DAY}'
"""


@pytest.fixture
def trusted_marts(monkeypatch):
    """These tests edit the marts, which `status` would rightly report as damage."""
    monkeypatch.setattr(_verification, "of_publication", lambda *_: [])


def facts(workspace):
    done = lineabase("status", "-w", workspace.root, "--format", "json", "--check")
    found = json.loads(done.out)
    assert done.code == (1 if found["needs_attention"] else 0)
    return found


def needs(workspace):
    return [reason["code"] for reason in facts(workspace)["needs_attention"]]


def altered(source, root, sql, settings=""):
    workspace = altered_marts(source, root, sql)
    workspace.archive.symlink_to(source.archive)
    (root / "lineabase.toml").write_text(workspace.settings.text + settings, encoding="utf-8")
    return Workspace.open(root)


@pytest.mark.parametrize(("silent_days", "must_act"), [(0, False), (3, True), (4, False)])
@pytest.mark.usefixtures("trusted_marts")
def test_who_did_not_report_and_since_when(settled_original, tmp_path, silent_days, must_act):
    workspace = altered(settled_original, tmp_path, SILENT, f"[status]\nsilent_days = {silent_days}")
    assert facts(workspace)["not_reported"] == [
        {"frontier_id": "F07", "agent_id": "AG", "since": "2024-03-31", "days": 3},
        {"frontier_id": "F08", "agent_id": "AG", "since": LAST_DAY, "days": 1},
    ]
    assert needs(workspace) == ["not_reported"] * must_act


@pytest.mark.parametrize(("silent_days", "named"), [(0, None), (1, "F01, F02"), (3, "F01"), (4, None)])
@pytest.mark.usefixtures("trusted_marts")
def test_a_feed_of_unusable_reports_needs_attention_from_its_second_day(settled_original, tmp_path, silent_days, named):
    last_days = {
        "F01": ["non_numeric", "not_reported", "value_count"],
        "F02": [None, "value_count", "value_count"],
        "F03": ["value_count", None, "value_count"],
        "F04": ["value_count", "value_count", None],
        "F05": ["late", "meter_fault", "late"],
    }
    updates = "".join(
        f"update fct_readings set reason = '{reason}' "
        f"where frontier_id = '{frontier}' and date = date '{LAST_DAY}' - {back};"
        for frontier, reasons in last_days.items()
        for back, reason in enumerate(reversed(reasons))
        if reason
    )
    sql = SILENT.partition("update")[0] + updates
    found = facts(altered(settled_original, tmp_path, sql, f"[status]\nsilent_days = {silent_days}"))
    assert [(row["frontier_id"], row["days"], row["reason"]) for row in found["unusable_reports"]] == [
        ("F01", 3, "value_count"),
        ("F02", 2, "value_count"),
        ("F03", 1, "value_count"),
    ]
    assert [f"or more: {named}. " in item["text"] for item in found["needs_attention"]] == [True] * bool(named)


@pytest.mark.usefixtures("trusted_marts")
def test_an_offer_that_waits_for_xms_offer_prices_needs_nobody_during_the_usual_wait(settled, monkeypatch):
    with duckdb.connect(settled.marts_path) as con:
        con.execute(f"""
            insert into fct_rd_offers by name
            select 'O2' as offer_id, 'AG' as agent_id, 2 as stage, date '{LAST_DAY}' as date, 'pending' as status,
                0 as verified_kwh, 0 as payment_cop
        """)

    def is_usual(days_later):
        with monkeypatch.context() as patch:
            patch.setattr(clock, "today", lambda: date.fromisoformat(LAST_DAY) + timedelta(days_later))
            is_said = "the usual wait" in lineabase("status", "-w", settled.root).out
            assert ("pending_offers" in needs(settled)) is not is_said
        return is_said

    assert [is_usual(45), is_usual(46)] == [True, False]
    for offer, is_still_usual in ((hourly(5, "mw"), True), ({"price_cop_kwh": 500}, False)):
        write_extract(settled, "generator_offers.csv", [{"plant_id": "P1", "date": LAST_DAY, **offer}])
        run_step("load", RunRequest(settled.root))
        assert is_usual(10) is is_still_usual


@pytest.mark.usefixtures("trusted_marts")
def test_what_waits_says_for_what(settled_original, tmp_path):
    workspace = altered(
        settled_original,
        tmp_path,
        """
        insert into fct_unmatched_rows by name
        select 'activations.csv' as file, unnest([4, 5]) as line_number, 'activations' as kind,
            'contract_id' as column_name, 'C9' as id, 7 as load_id;
        insert into fct_unmatched_rows by name
        select 'official_tests.csv' as file, 2 as line_number, 'official_tests' as kind, 'test' as column_name,
            'D1 2024-03-18 second' as id, 8 as load_id;
        insert into fct_rd_offers by name
        select 'O1' as offer_id, 'AG' as agent_id, 1 as stage, date '2024-03-18' as date, 'pending' as status,
            0 as verified_kwh, 0 as payment_cop;
        insert into fct_tests_due by name select 'D1' as ddv_frontier_id, true as is_overdue
        """,
    )
    assert needs(workspace) == ["waiting_filings", "pending_offers", "tests_overdue"]
    done = lineabase("status", "-w", workspace.root)
    lines = [" ".join(line.split()) for line in done.out.splitlines()]
    assert done.code == 0
    assert "activations.csv activations 4 2 contract_id C9 to be loaded" in lines
    assert any("official_tests 2 1 a passed or failed test D1 2024-03-18 second;" in line for line in lines)
    assert "O1 AG 1 2024-03-18 1 rd_reserve_prices" in lines
    codes = json.dumps(needs(workspace))
    (tmp_path / "lineabase.toml").write_text(f"{workspace.settings.text}\n[status]\nignore = {codes}")
    assert needs(workspace) == [] and facts(workspace)["pending_offers"]


def test_a_run_that_is_under_way_is_no_fault_but_one_that_died_or_never_came_is(settled, monkeypatch):
    write_extract(settled, "event_days.csv", [{"ddv_frontier_id": "D1", "date": day} for day in (LAST_DAY, NEXT_DAY)])
    now = clock.now()
    run_step("load", RunRequest(settled.root))
    assert needs(settled) == []
    assert facts(settled)["dated_later"] == [
        {"file": "event_days.csv", "kind": "event_days", "first_line": 3, "lines": 1, "waits_for": NEXT_DAY}
    ]

    monkeypatch.setattr(clock, "now", lambda: now + timedelta(hours=2))
    assert needs(settled) == ["last_run", "unpublished_files"]
    with last_run.running(settled):
        assert needs(settled) == []

    last_run.record(settled, "id", last_run.FINISHED, {})
    for hours, is_stale in ((36, False), (37, True)):
        monkeypatch.setattr(clock, "now", lambda hours=hours: now + timedelta(hours=2 + hours))
        assert ("no_run" in needs(settled)) is is_stale


@pytest.mark.parametrize("path", ["published/marts.duckdb", "published/publication.json", "archive/ledger.jsonl"])
def test_damage_is_named_with_its_remedy_where_the_rest_cannot_be_read(settled, path):
    (settled.root / path).write_text("damaged\n")
    done = lineabase("status", "-w", settled.root, "--check")
    first, problem, remedy = done.out.splitlines()[:3]
    assert (done.code, first.startswith("Needs attention: "), problem.split()[0]) == (1, True, path)
    assert remedy.startswith("    To clear it: ") and "`lineabase " in remedy


def test_many_damaged_files_are_counted(settled):
    files = list((settled.archive / "000001").iterdir())
    for path in files:
        path.unlink()
    *named, rest = (item["text"] for item in facts(settled)["needs_attention"])
    assert len(named) == 5 and rest.startswith(f"{len(files) - 5} more file(s)")
