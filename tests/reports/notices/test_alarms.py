"""One workspace raises many items of "Needs attention" at once, and each is cleared as its message says."""

import json
import re
from collections import Counter
from datetime import timedelta

import pytest
from small_market import FIRST_DAY, FRONTIERS, LAST_DAY, reports, seed_market
from support import lineabase, settle, write_extract

from lineabase.pipeline import RunRequest, run_step
from lineabase.publishing import postgres
from lineabase.workspace import clock

QUICK = "[inbox]\nquiet_seconds = 0"
WEEK = {"week_start": "2024-04-01", "price_cop_mwh": 10**6}
CONTACTS = {"F10": "gone@example.org", "F14": "full@example.org", "F15": "old@example.org"}
BLANK = [
    *reports("2024-03-30", LAST_DAY, ["F10"], ""),
    *reports("2024-03-30", "2024-03-30", ["F13", "F14", "F15"], ""),
    *reports("2024-04-01", "2024-04-01", ["F15"], ""),
]
SILENT = reports(LAST_DAY, LAST_DAY, ["F11", "F12"])


def needs(workspace):
    done = lineabase("status", "-w", workspace.root, "--format", "json", "--check")
    items = {item["code"]: item["text"] for item in json.loads(done.out)["needs_attention"]}
    assert done.code == bool(items) and all("To clear it: " in text for text in items.values())
    return items


def troubled_market(workspace):
    seed_market(workspace)
    lost = {(row["frontier_id"], row["date"]) for row in BLANK + SILENT}
    whole = [row for row in reports(FIRST_DAY, LAST_DAY) if (row["frontier_id"], row["date"]) not in lost]
    own = {"agent_id": "AG", "registered_on": "2024-03-10"}
    terms = {"start_date": "2024-03-20", "end_date": "2024-04-15", "kwh_day": 600, "price_cop_kwh": 100}
    offer = {"offer_id": "O1", "agent_id": "AG", "submitted_at": "2024-03-25 08:00", "ddv_frontier_ids": "D3"}
    quantities = {f"mwh_{name}": 1 for name in ("mon", "tue", "wed", "thu", "fri", "sat", "sun")}
    extracts = {
        "readings_1": whole + BLANK,
        "frontiers": [
            {"frontier_id": one, "agent_id": "AG", "start_date": FIRST_DAY, "contact_email": CONTACTS.get(one)}
            for one in FRONTIERS
        ],
        "frontier_changes": [{"frontier_id": "F15", "date": "2024-04-01", "agent_id": "NEW"}],
        "agents": [{"agent_id": "NEW", "name": "Nueva", "contact_email": "new@example.org"}],
        "ddv_frontiers_2": [{"ddv_frontier_id": f"D{one}", "frontier_id": f"F0{one}", **own} for one in (2, 3)],
        "contracts_2": [
            {"contract_id": "C2", "generator_id": "GEN", "plant_id": "P1", "ddv_frontier_id": "D2", **own, **terms}
        ],
        "rd_periods": [{"stage": 1, "start_date": "2024-04-01", "end_date": "2024-04-30"}],
        "rd_weekly_offers": [offer | WEEK | quantities],
        "event_days": [{"ddv_frontier_id": "D9", "date": "2024-02-01"}],
        "event_days_mistyped": [{"ddv_frontier_id": "DD1", "date": "2024-02-01"}],
        "meter_faults": [{"frontier_id": "F20", "start_date": "someday", "end_date": "2024-02-02"}],
    }
    for name, rows in extracts.items():
        write_extract(workspace, f"{name}.csv", rows)


@pytest.mark.slow
def test_each_item_is_cleared_as_its_message_says(configure, start_smtp, mailbox, monkeypatch):
    start_smtp()
    workspace = configure(QUICK)
    assert list(needs(workspace)) == ["nothing_published"]
    troubled_market(workspace)
    mailbox.replies = {"gone@example.org": "550 5.1.1 no such user", "full@example.org": "452 4.2.2 mailbox full"}
    settle(workspace, "--accept-estimates", expect=3)

    items = needs(workspace)
    assert set(items) == {
        *("refused_files", "not_reported", "unusable_reports", "waiting_filings", "pending_offers", "tests_overdue"),
        *("mail_pending", "mail_refused", "mail_unaddressed"),
    }
    assert "or more: F10. " in items["unusable_reports"] and ": F11, F12. " in items["not_reported"]
    # An address that was given under one agent gets only that agent's days.
    assert sorted((*to, message["Subject"][-10:]) for to, message in mailbox.take()) == [
        ("new@example.org", "01/04/2024"),
        ("old@example.org", "30/03/2024"),
    ]

    assert set(items) - set(needs(configure(QUICK, notices="addressed"))) == {"mail_unaddressed"}
    assert set(items) - set(needs(configure(QUICK, notices="none"))) == {code for code in items if "mail" in code}
    workspace = configure(QUICK)

    for path in list(workspace.rejected.iterdir()):
        path.unlink()
    retired = {"frontier_id": "F12", "agent_id": "AG", "start_date": FIRST_DAY, "end_date": "2024-04-01"}
    premises = {"ddv_frontier_id": "D9", "frontier_id": "F09", "agent_id": "AG", "registered_on": "2024-03-10"}
    declared = {"declared_result": "passed", "declared_at": f"{LAST_DAY} 15:00"}
    remedies = {
        "meter_faults": [{"frontier_id": "F20", "start_date": "2024-02-01", "end_date": "2024-02-02"}],
        "readings_3": [*reports(LAST_DAY, LAST_DAY, ["F10", "F11"]), *reports(LAST_DAY, LAST_DAY, ["F02"], 50)],
        "frontiers_2": [retired],
        "agents_2": [{"agent_id": "AG", "name": "Agente", "contact_email": "ag@example.org"}],
        "ddv_frontiers_3": [premises],
        "rd_reserve_prices": [WEEK],
        "tests": [{"ddv_frontier_id": "D2", "attempt": 1, "date": LAST_DAY, "start_hour": 9, **declared}],
    }
    for name, rows in remedies.items():
        write_extract(workspace, f"{name}.csv", rows)
    assert lineabase("withdraw", "event_days_mistyped.csv", "-w", workspace.root).code == 0
    mailbox.replies = {}
    given_up, *mended = sorted(workspace.outbox.glob("refused/*.eml"))
    given_up.unlink()
    for path in (*mended, *workspace.outbox.glob("unaddressed/*.eml")):
        path.write_bytes(b"To: ana@example.org\n" + re.sub(rb"(?m)^To: .*\n", b"", path.read_bytes()))
        path.rename(workspace.outbox / "retry" / path.name)

    # A run that dies after loading them, hours ago.
    run_step("load", RunRequest(workspace.root))
    now = clock.now()
    monkeypatch.setattr(clock, "now", lambda: now + timedelta(hours=2))
    assert {"last_run", "unpublished_files"} < set(needs(workspace))
    # The address is malformed, so nothing is called.
    monkeypatch.setenv(postgres.URL_VARIABLE, "postgresql://[")
    lineabase("run", "-w", workspace.root)
    # AG gets a notice, and the agenda that waited for its address.
    assert Counter(to.partition("@")[0] for [to], _ in mailbox.take()) == {"ana": 4, "full": 1, "ag": 2}

    assert list(needs(workspace)) == ["postgres_behind"]
    monkeypatch.delenv(postgres.URL_VARIABLE)
    (workspace.logs / "postgres.json").unlink()
    assert needs(workspace) == {}

    monkeypatch.setattr(clock, "now", lambda: now + timedelta(days=3))
    assert list(needs(workspace)) == ["no_run"]
    assert needs(configure(f"{QUICK}\n[status]\nstale_hours = 0")) == {}
    settle(configure(QUICK))
    assert needs(workspace) == {}
