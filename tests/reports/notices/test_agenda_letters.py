"""The agenda's mail, from the demo's marts to a server on loopback."""

import shutil
from datetime import datetime

import duckdb
import pytest

from lineabase.intake._keeping import unlisted_results
from lineabase.reports.notice_delivery import undelivered
from lineabase.reports.notices import send_notices
from lineabase.workspace import clock
from lineabase.workspace.ledger import Ledger

AGENT, GENERATOR = "medida.sim03c@example.org", "despacho.sim01g@example.org"
# It is due at 05:00 on 6 November.
ONLY_THE_TEST = "delete from rpt_agenda where action != 'declare_test'"


@pytest.fixture
def publish(demo, configure):
    """Changes a copy of the demo's marts, and opens it with these mail settings."""
    shutil.copytree(demo.published, configure().published, dirs_exist_ok=True)

    def changed(sql="", **settings):
        workspace = configure(notice_days=0, **settings)
        with duckdb.connect(workspace.marts_path) as con:
            con.execute(sql)
        return workspace

    return changed


@pytest.fixture
def run_at(monkeypatch, mailbox):
    """The text of each mail that a run sends at that moment, by recipient."""

    def run(workspace, moment):
        monkeypatch.setattr(clock, "now", lambda: datetime.fromisoformat(moment))
        send_notices(workspace)
        return {recipient: message.get_content() for (recipient,), message in mailbox.take()}

    return run


def test_an_item_is_mailed_when_it_appears_and_in_the_last_run_before_it_is_due(publish, start_smtp, run_at):
    start_smtp()
    workspace = publish(ONLY_THE_TEST)
    moments = ["01 09:00", "01 09:05", "04 09:00", "05 02:59", "05 03:00", "05 09:00", "06 09:00"]
    mails = {moment: sent[AGENT] for moment in moments if (sent := run_at(workspace, f"2024-11-{moment}"))}
    assert list(mails) == ["01 09:00", "05 03:00"]
    assert "NUEVOS" in mails["01 09:00"] and "ÚLTIMO AVISO" in mails["05 03:00"]
    assert all(text in mails["01 09:00"] for text in ("06/11/2024 05:00", "Ddv0005", "art. 16.5", "tests.csv"))
    assert [kept.holds for kept in unlisted_results(workspace, Ledger(workspace.archive))] == ["sent", "sent"]


def test_an_item_that_appears_late_is_mailed_once_and_again_only_if_its_deadline_moves(publish, start_smtp, run_at):
    start_smtp()
    workspace = publish(ONLY_THE_TEST)
    assert "ÚLTIMO AVISO" in run_at(workspace, "2024-11-05 09:00")[AGENT]
    assert run_at(workspace, "2024-11-05 10:00") == {}
    publish("update rpt_agenda set due_at = due_at - interval 2 hours")
    assert "06/11/2024 03:00" in run_at(workspace, "2024-11-05 11:00")[AGENT]


def test_a_replay_of_history_counts_from_the_last_day_settled(publish, start_smtp, run_at):
    start_smtp()
    mails = {}
    for day in range(1, 7):
        workspace = publish(f"{ONLY_THE_TEST}; update dim_publication set through = '2024-11-0{day}'")
        mails[day] = run_at(workspace, "2030-01-01 12:00")
    assert [day for day, sent in mails.items() if sent] == [1, 4]


def test_a_running_deduction_is_mailed_once_though_its_deadline_moves(publish, start_smtp, run_at):
    start_smtp()
    deduction = "update rpt_agenda set action = 'end_deduction', generator_id = 'SIM01G'"
    assert run_at(publish(f"{ONLY_THE_TEST}; {deduction}"), "2024-11-05 09:00").keys() == {AGENT, GENERATOR}
    assert run_at(publish("update rpt_agenda set due_at = due_at + interval 1 day"), "2024-11-06 09:00") == {}


def test_each_agent_is_told_only_of_its_own_and_a_new_agent_afresh(publish, start_smtp, run_at):
    start_smtp()
    mails = run_at(publish(), "2024-11-01 09:00")
    assert [recipient for recipient, text in mails.items() if "Ddv0006" in text] == [AGENT]
    assert mails[GENERATOR].count("Cargar: ") == 1 and "Corregir un programa" in mails[GENERATOR]
    workspace = publish("update rpt_agenda set agent_id = 'SIM01C' where action = 'declare_test'")
    ((recipient, text),) = run_at(workspace, "2024-11-01 09:00").items()
    assert recipient == "medida.sim01c@example.org" and text.count("Cargar: ") == 1


def test_an_item_waits_for_mail_to_be_on_for_an_address_and_for_the_server(publish, start_smtp, run_at):
    now = "2024-11-01 09:00"
    assert run_at(publish(ONLY_THE_TEST, notices="none"), now) == {}
    workspace = publish("update dim_agents set contact_email = 'nobody'")
    assert "no agenda mailed to 1 agent with no valid contact_email" in send_notices(workspace)
    publish(f"update dim_agents set contact_email = '{AGENT}'")
    assert run_at(workspace, now) == {} and len(undelivered(workspace).pending) == 1
    start_smtp()
    assert [list(run_at(workspace, now)) for _ in range(2)] == [[AGENT], []]
