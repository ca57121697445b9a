"""`lineabase agenda`, its calendar, and the filings that `status` names, on the demo."""

import csv
import json
import re
from datetime import UTC, date, datetime
from decimal import Decimal
from string import Formatter

import pytest
import yaml
from icalendar import Calendar
from support import REPOSITORY, altered_marts, lineabase, query

from lineabase import api
from lineabase.reports._agenda.wording import catalogue, worded
from lineabase.workspace import clock

TEST = "action = 'declare_test'"


def agenda(workspace, *options):
    return lineabase("agenda", "-w", workspace.root, *options)


def events(path):
    return {str(event["uid"]): event for event in Calendar.from_ical(path.read_bytes()).walk("vevent")}


def test_every_format_has_the_marts_items_soonest_first(demo):
    items = json.loads(agenda(demo, "--today", "2024-11-05", "--format", "json").out)
    assert [item["due_at"] for item in items] == [
        str(at) for (at,) in query(demo, "select due_at from rpt_agenda order by 1")
    ]
    (test,) = (item for item in items if item["action"] == "declare_test")
    assert (test["due_at"], test["state"], test["file"]) == ("2024-11-06 05:00:00", "soon", "tests.csv")
    assert test["article"].endswith("art. 16.5") and isinstance(test["at_stake_kwh"], float)
    rows = list(csv.DictReader(agenda(demo, "--today", "2024-11-05", "--format", "csv").out.splitlines()))
    assert [list(row) for row in rows] == [list(item) for item in items]
    assert [item["task"] for item in api.open(demo.root).agenda("2024-11-05")] == [row["task"] for row in rows]
    spanish = agenda(demo, "--today", "2024-11-05", "--lang", "es").out
    assert "mié 06/11/2024 05:00  Declarar el resultado de una prueba: Ddv0005 (SIM03C)" in spanish
    assert spanish.count("Cargar: ") == len(items)


def test_an_agent_gets_its_own_items_and_a_generator_its_programmes(demo):
    warehouse = api.open(demo.root)
    assert {item["agent_id"] for item in warehouse.agenda(agent="SIM03C")} == {"SIM03C"}
    assert [item["subject_kind"] for item in warehouse.agenda(agent="SIM01G")] == ["programme"]
    assert "Nothing is due." in agenda(demo, "--agent", "SIM02G").out
    wrong = agenda(demo, "--agent", "sim03c'")
    assert wrong.code == 2 and "SIM03C" in wrong.err


@pytest.mark.parametrize(
    ("now", "code"),
    [("11-04 04:59:59", 0), ("11-04 05:00:00", 1), ("11-06 05:00:59", 1), ("11-06 05:01:00", 0)],
)
def test_check_fails_in_the_48_hours_up_to_a_deadline(demo, tmp_path, monkeypatch, now, code):
    workspace = altered_marts(demo, tmp_path, f"delete from rpt_agenda where not {TEST}")
    monkeypatch.setattr(clock, "now", lambda: datetime.fromisoformat(f"2024-{now}"))
    assert (agenda(workspace, "--check").code, agenda(workspace).code) == (code, 0)


def test_marts_that_are_old_or_have_no_agenda_say_so(demo, tmp_path):
    assert agenda(demo, "--today", "2024-11-03").err == ""
    assert "4 days ago" in agenda(demo, "--today", "2024-11-04").err
    done = agenda(altered_marts(demo, tmp_path, "drop table rpt_agenda"))
    assert done.code == 1 and "call `lineabase run` again" in done.err


def test_an_event_keeps_its_id_when_its_deadline_or_language_changes(demo, tmp_path):
    assert agenda(demo, "--to", tmp_path / "before.ics").code == 0
    moved = f"""
        update rpt_agenda set due_at = due_at + interval 2 hours where {TEST};
        update dim_publication set published_at = published_at + interval 1 day
    """
    api.open(altered_marts(demo, tmp_path / "later", moved).root).agenda(to=tmp_path / "after.ics", lang="en")
    before, after = events(tmp_path / "before.ics"), events(tmp_path / "after.ics")
    assert before.keys() == after.keys() and [(len(before),)] == query(demo, "select count(*) from rpt_agenda")
    (uid,) = (uid for uid in before if before[uid].start != after[uid].start)
    assert before[uid].start == datetime(2024, 11, 6, 10, tzinfo=UTC)
    assert after[uid]["sequence"] > before[uid]["sequence"]
    assert "Declarar" in before[uid]["summary"] and "Declare" in after[uid]["summary"]
    assert agenda(demo, "--to", tmp_path / "agenda.csv").code == 2 and not (tmp_path / "agenda.csv").exists()


def test_an_id_stays_text_in_the_terminal_and_the_calendar(demo, tmp_path):
    hostile = f"update rpt_agenda set ddv_frontier_id = e'{{x}};\\r\\nEND:VEVENT' || chr(27) where {TEST}"
    done = agenda(altered_marts(demo, tmp_path, hostile), "--to", tmp_path / "a.ics")
    assert "{x};\\r\\nEND:VEVENT\\x1b" in done.out and "\x1b" not in done.out
    assert [(len(events(tmp_path / "a.ics")),)] == query(demo, "select count(*) from rpt_agenda")


def test_both_languages_say_the_same_things_of_every_action():
    for section in catalogue().values():
        for english, spanish in section.values():
            assert {part[1] for part in Formatter().parse(english)} - {None} == {
                part[1] for part in Formatter().parse(spanish)
            } - {None}
    described = yaml.safe_load((REPOSITORY / "dbt_project/models/marts/agenda/_agenda.yml").read_bytes())
    columns = {column["name"]: column["description"] for column in described["models"][0]["columns"]}
    actions = re.findall(r"`(\w+)`", columns["action"])
    row = dict.fromkeys(columns, "x") | {"due_at": datetime(2024, 11, 6), "arose_on": date(2024, 11, 5)}
    row |= {"reasons": "age", "subject_kind": "offer", "at_stake_kwh": Decimal("1234.500"), "lbc_now_kwh": None}
    assert len({worded(row | {"action": action}, "es").title for action in actions}) == 8
    assert "1.234,500 kWh" in worded(row | {"action": "declare_test"}, "es").loss
    assert "an unknown number of kWh" in worded(row | {"action": "baseline_changes"}, "en").task


def test_status_names_the_filings_that_will_fail_and_calls_the_proposed_day_our_draw(demo):
    facts = api.open(demo.root).status()
    assert [(row["kind"], row["id"], row["reasons"]) for row in facts["rejected_ahead"]] == [
        ("contract", "DDV-2411-0199", "term_too_long"),
        ("programme", "DDV-2410-0043", "above_contract"),
    ]
    text = lineabase("status", "-w", demo.root).out
    assert re.search(r"Filings ahead that will be rejected: 2\n.*\n.*\n  contract +DDV-2411-0199", text)
    assert "proposed_date is our own draw, not the CND's date." in text
    assert all("our own draw" in row["proposed_date_is"] for row in facts["tests_due"])
