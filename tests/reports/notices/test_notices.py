"""The notices' record and delivery, over small marts written here. tests/airflow covers the way from the inbox."""

import csv
import io
import random
import re
import zipfile
from collections import Counter
from dataclasses import dataclass, field, fields, replace
from datetime import date, timedelta
from email import message_from_bytes, policy
from pathlib import Path

import duckdb
import pytest
from support import altered_marts, query

from lineabase.reports import notice_letter, notices
from lineabase.reports.notice_delivery import Undelivered, undelivered
from lineabase.reports.notices import send_notices
from lineabase.reports.notify import notify
from lineabase.workspace import Workspace, marts
from lineabase.workspace.plan import Publication

DAY = date(2024, 5, 20)


@dataclass(frozen=True)
class Report:
    frontier_id: str
    date: date = DAY
    load_id: int = 1
    contact_email: str | None = "ana@example.org"
    reason: str | None = None
    hours: dict = field(default_factory=lambda: {3: "120.500"})


def publish(workspace, reports, through=DAY, **publication):
    workspace.marts_path.parent.mkdir(exist_ok=True)
    workspace.marts_path.unlink(missing_ok=True)
    with duckdb.connect(workspace.marts_path) as marts:
        marts.execute("""
            create table fct_meter_notices (
                frontier_id varchar, date date, agent_id varchar, contact_email varchar, kind varchar,
                reason varchar, hours varchar, file varchar, line_number bigint, load_id bigint
            );
            create table fct_out_of_range_hours (
                frontier_id varchar, date date, hour integer, reported_kwh decimal(18, 3),
                low_kwh decimal(18, 3), high_kwh decimal(18, 3), is_confirmed boolean
            );
            create view fct_reports as select date, load_id from fct_meter_notices where kind = 'out_of_range';
            create view fct_format_faults as select date, load_id from fct_meter_notices where kind = 'format';
            create view dim_files as select distinct load_id from fct_meter_notices;
            begin
        """)
        for line, report in enumerate(reports, start=2):
            hours = {} if report.reason else report.hours
            who = [report.frontier_id, report.date, "AG1", report.contact_email]
            what = ["format" if report.reason else "out_of_range", report.reason, " ".join(map(str, hours)) or None]
            where = [f"readings_{report.load_id}.csv", line, report.load_id]
            marts.execute("insert into fct_meter_notices values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", who + what + where)
            for hour, kwh in hours.items():
                marts.execute(
                    "insert into fct_out_of_range_hours values (?, ?, ?, ?, 80, 100.25, false)", [*who[:2], hour, kwh]
                )
        marts.execute("commit")
    blank = dict.fromkeys(field.name for field in fields(Publication))
    Publication(**{**blank, "through": through.isoformat(), **publication}).save(workspace)


def told(mailbox):
    """(recipient, day, frontiers) of each mail since the last look."""
    return sorted(
        (*recipients, message["Subject"][-10:], re.findall(r"^Frontera (\S+)", message.get_content(), re.MULTILINE))
        for recipients, message in mailbox.take()
    )


@pytest.fixture
def workspace(configure, start_smtp):
    start_smtp()
    return configure()


def test_each_recipient_gets_one_mail_a_day_about_their_own_frontiers(workspace, mailbox):
    shared = Report("F3", contact_email="Ana@example.org; luis@example.org")
    publish(workspace, [Report("F1"), Report("F2", reason="value_count"), shared, Report("F1", DAY - timedelta(1))])
    assert send_notices(workspace) == f"4 new notices; 3 mails delivered to 127.0.0.1:{mailbox.port}"
    assert told(mailbox) == [
        ("ana@example.org", "19/05/2024", ["F1"]),
        ("ana@example.org", "20/05/2024", ["F2", "F1", "F3"]),
        ("luis@example.org", "20/05/2024", ["F3"]),
    ]


def test_a_mail_gives_the_source_line_the_cause_and_each_hour_against_its_range(workspace, mailbox):
    publish(workspace, [Report("F1", hours={3: "120.5", 17: "0"}), Report("F2", reason="non_numeric")])
    send_notices(workspace)
    [(_, message)] = mailbox.take()
    assert [line for line in message.get_content().splitlines() if line.startswith(("Frontera", "  "))] == [
        "Frontera F2 (agente AG1; archivo readings_1.csv, línea 3)",
        "  Causa: hay un valor que no es un número (non_numeric)",
        "Frontera F1 (agente AG1; archivo readings_1.csv, línea 2): 100,250 kWh fuera del rango",
        "  Hora 3: 120,500 kWh; rango de 80,000 a 100,250",
        "  Hora 17: 0,000 kWh; rango de 80,000 a 100,250",
    ]


def test_reruns_rebuilds_and_repeated_reports_send_nothing_again(workspace, mailbox):
    reports = [Report("F1"), Report("F2", reason="late")]
    publish(workspace, reports)
    send_notices(workspace)
    assert len(mailbox.take()) == 1
    assert send_notices(workspace) == "no new notices"
    publish(workspace, [replace(report, load_id=2) for report in reports])
    assert send_notices(workspace) == "no new notices"
    (workspace.root / "archive/notices/progress.json").unlink()
    assert send_notices(workspace) == "no new notices"
    assert mailbox.take() == []


def test_a_correction_is_told_only_its_new_hours_and_values(workspace, mailbox):
    publish(workspace, [Report("F1", hours={3: "120", 4: "130"})])
    send_notices(workspace)
    mailbox.take()
    publish(workspace, [Report("F1", load_id=2, hours={3: "120", 4: "131", 5: "140"})])
    send_notices(workspace)
    [(_, message)] = mailbox.take()
    assert re.findall(r"Hora (\d+): (\d+)", message.get_content()) == [("4", "131"), ("5", "140")]


def test_notice_days_limits_the_first_backlog_and_no_later_file(workspace, mailbox):
    history = [Report("IN", DAY - timedelta(6)), Report("OUT", DAY - timedelta(7))]
    publish(workspace, history)
    send_notices(workspace)
    assert told(mailbox) == [("ana@example.org", "14/05/2024", ["IN"])]
    publish(workspace, [*history, Report("LATE", date(2023, 11, 2), load_id=2)])
    send_notices(workspace)
    assert told(mailbox) == [("ana@example.org", "02/11/2023", ["LATE"])]


def test_reports_loaded_ahead_are_told_when_their_day_is_settled(workspace, mailbox):
    publish(workspace, [Report("F1", load_id=2)])
    send_notices(workspace)
    mailbox.take()
    publish(workspace, [Report("F1", load_id=2), Report("F1", DAY + timedelta(1))], through=DAY + timedelta(30))
    send_notices(workspace)
    assert told(mailbox) == [("ana@example.org", "21/05/2024", ["F1"])]


def test_a_moved_range_is_told_only_while_the_day_can_be_confirmed(configure, workspace, mailbox):
    workspace = configure(notice_days=30)
    publish(workspace, [Report("F1")])
    send_notices(workspace)
    mailbox.take()
    publish(workspace, [Report("F1"), Report("OPEN", DAY - timedelta(6)), Report("PAST", DAY - timedelta(7))])
    send_notices(workspace)
    assert told(mailbox) == [("ana@example.org", "14/05/2024", ["OPEN"])]


@pytest.mark.parametrize(
    ("valid_from", "days", "open_days"),
    [("2024-01-01", 10, 10), ("2024-01-01", 2, 2), ("2024-05-15", 30, 7)],
)
def test_the_days_to_confirm_are_the_parameters_on_each_operating_day(
    configure, workspace, mailbox, valid_from, days, open_days
):
    override = f'[[parameters]]\nname = "confirmation_days"\nvalid_from = {valid_from}\nvalue = {days}'
    workspace = configure(override, notice_days=60)
    publish(workspace, [Report("F1")])
    send_notices(workspace)
    mailbox.take()
    publish(
        workspace,
        [Report("OPEN", DAY - timedelta(open_days - 1)), Report("PAST", DAY - timedelta(open_days))],
        build_id="2",
    )
    send_notices(workspace)
    [(_, message)] = mailbox.take()
    assert "Frontera OPEN" in message.get_content() and "confirmaciones hasta el 21/05/2024" in message.get_content()


def test_mail_waits_for_a_server_that_is_down(configure, start_smtp, mailbox):
    workspace = configure()
    publish(workspace, [Report("F1")])
    assert "1 mail pending until the next run: could not send through 127.0.0.1" in send_notices(workspace)
    start_smtp()
    assert send_notices(workspace) == f"no new notices; 1 mail delivered to 127.0.0.1:{mailbox.port}"
    assert told(mailbox) == [("ana@example.org", "20/05/2024", ["F1"])]


def test_a_mail_refused_for_now_holds_up_no_other_and_is_tried_again(workspace, mailbox):
    mailbox.replies = {"ana@example.org": "452 mailbox full"}
    publish(workspace, [Report("F1"), Report("F2", contact_email="luis@example.org")])
    assert "1 mail pending until the next run" in send_notices(workspace)
    assert told(mailbox) == [("luis@example.org", "20/05/2024", ["F2"])]
    mailbox.replies = {}
    send_notices(workspace)
    assert told(mailbox) == [("ana@example.org", "20/05/2024", ["F1"])]


def test_a_mail_refused_for_good_is_set_aside_until_a_person_sends_it_again(workspace, mailbox):
    mailbox.replies = {"ana@example.org": "550 no such mailbox"}
    publish(workspace, [Report("F1"), Report("F2", contact_email="luis@example.org")])
    summary = send_notices(workspace)
    assert "1 mail set aside in outbox/refused/" in summary and "ana@example.org (550 no such mailbox)" in summary
    assert told(mailbox) == [("luis@example.org", "20/05/2024", ["F2"])]
    assert send_notices(workspace) == "no new notices"
    [path] = undelivered(workspace).refused
    assert "550 no such mailbox" in Path(f"{path}.txt").read_text()

    corrected = path.read_text().replace("To: ana@example.org", "To: Ana <ana.ruiz@example.org>")
    (workspace.outbox / "retry" / path.name).write_text(corrected)
    path.unlink()
    send_notices(workspace)
    assert told(mailbox) == [("ana.ruiz@example.org", "20/05/2024", ["F1"])]
    assert undelivered(workspace) == Undelivered([], [], [])


@pytest.mark.parametrize("at", ["RCPT", "DATA"])
@pytest.mark.parametrize(
    "reply",
    [
        "550 5.4.5 daily sending quota exceeded",
        "554 5.2.0 submission quota exceeded",
        "554 5.2.252 not allowed to send as this sender",
        "553 5.1.8 sender's domain not found",
        "550 5.1.0 sender address rejected",
        "553 5.7.1 sender address not owned by user",
        "550-5.7.26 unauthenticated mail\r\n550 5.7.26 is not accepted",
    ],
)
def test_a_refused_sender_or_a_spent_quota_keeps_all_the_rest_pending(workspace, mailbox, reply, at):
    contacts = [f"a{number}@example.org" for number in range(4)]
    if at == "RCPT":
        mailbox.replies = dict.fromkeys(contacts[1:], reply)
    else:
        mailbox.quota, mailbox.over_quota = 1, reply
    publish(workspace, [Report(contact[:2], contact_email=contact) for contact in contacts])
    assert "3 mails pending until the next run" in send_notices(workspace)
    assert undelivered(workspace).refused == []
    mailbox.replies, mailbox.quota = {}, None
    send_notices(workspace)
    assert [recipient for recipient, *_ in told(mailbox)] == contacts


@pytest.mark.parametrize("reply", ["550 5.1.1 no such user", "550 5.1.10 not found", "552 5.2.2 full", "552 5.3.4 big"])
def test_a_reply_about_the_recipient_or_the_mail_sets_it_aside_at_once(workspace, mailbox, reply):
    mailbox.replies = {"ana@example.org": reply}
    publish(workspace, [Report("F1")])
    assert "1 mail set aside" in send_notices(workspace)


def test_a_full_mailbox_after_data_may_be_the_senders_own(workspace, mailbox):
    mailbox.quota, mailbox.over_quota = 0, "554 5.2.2 mailbox full"
    publish(workspace, [Report("F1"), Report("F2", contact_email="luis@example.org")])
    assert "2 mails pending" in send_notices(workspace)


def test_an_unclear_refusal_is_set_aside_once_the_server_takes_a_later_mail(workspace, mailbox):
    mailbox.replies = {"ana@example.org": "550 5.7.1 refused by policy"}
    publish(workspace, [Report("F1")])
    assert "1 mail pending" in send_notices(workspace)
    publish(workspace, [Report("F1"), Report("F2", load_id=2, contact_email="luis@example.org")])
    assert "1 mail set aside" in send_notices(workspace)
    assert (undelivered(workspace).pending, told(mailbox)) == ([], [("luis@example.org", "20/05/2024", ["F2"])])


def test_a_mail_is_not_sent_again_to_those_who_took_it(workspace, mailbox):
    publish(workspace, [Report("Fñ", contact_email=None)])
    send_notices(workspace)
    [path] = undelivered(workspace).unaddressed
    path.rename(retry := workspace.outbox / "retry" / path.name)
    retry.write_bytes(b"To: ana@example.org, eva@example.org, luis@example.org\n" + retry.read_bytes())
    mailbox.replies = {"eva@example.org": "550 5.1.1 no such user", "luis@example.org": "452 4.2.2 mailbox full"}
    for _ in range(2):
        assert "1 mail pending" in send_notices(workspace)
    del mailbox.replies["luis@example.org"]
    assert "1 mail set aside" in send_notices(workspace)
    assert len({message_from_bytes(one.original_content)["Message-ID"] for one in mailbox.envelopes}) == 1
    assert told(mailbox) == [(to, "20/05/2024", ["Fñ"]) for to in ("ana@example.org", "luis@example.org")]
    [refused] = undelivered(workspace).refused
    assert message_from_bytes(refused.read_bytes())["To"] == "eva@example.org"


@pytest.mark.parametrize(("notices", "recipients"), [("addressed", ["ana@example.org"]), ("none", [])])
def test_mail_that_is_not_wanted_is_neither_written_nor_owed(configure, workspace, mailbox, notices, recipients):
    reports = [Report("F1", contact_email=None)]
    publish(workspace, reports)
    send_notices(workspace)
    [piled] = undelivered(workspace).unaddressed
    workspace = configure(notices=notices, notice_days=None)
    publish(workspace, [*reports, Report("F2", load_id=2, contact_email=None), Report("F3", load_id=2)])
    send_notices(workspace)
    assert [recipient for recipient, *_ in told(mailbox)] == recipients
    assert (undelivered(workspace), list(workspace.outbox.rglob("*.eml"))) == (Undelivered([], [], []), [piled])
    send_notices(configure(notice_days=None))
    assert (mailbox.take(), list(workspace.outbox.rglob("*.eml"))) == ([], [piled])


def test_a_damaged_note_of_progress_is_named_and_its_remedy_works(workspace, mailbox):
    publish(workspace, [Report("F1")])
    send_notices(workspace)
    (progress := workspace.archive / "notices" / "progress.json").write_text("{")
    publish(workspace, [Report("F1"), Report("F2", load_id=2)])
    assert f"{progress} is damaged; delete it" in notify(workspace, None)
    progress.unlink()
    send_notices(workspace)
    assert [frontiers for *_, frontiers in told(mailbox)] == [["F1"], ["F2"]]


def test_the_rest_go_on_a_new_connection_when_the_server_hangs_up(workspace, mailbox):
    mailbox.errors_to_hang_up = 2
    mailbox.replies = {f"a{number}@example.org": "550 no" for number in range(7)} | {"b@example.org": None}
    contacts = [*mailbox.replies, "c@example.org"]
    publish(workspace, [Report(contact[:2], contact_email=contact) for contact in contacts])
    summary = send_notices(workspace)
    assert "7 mails set aside" in summary and "1 mail pending" in summary and "hung up" in summary
    assert [recipient for recipient, *_ in told(mailbox)] == ["c@example.org"]


@pytest.mark.parametrize("reply", [None, "530 authentication required"])
def test_a_server_that_takes_no_mail_is_left_alone_and_nothing_is_set_aside(workspace, mailbox, reply):
    mailbox.replies = {f"a{number}@example.org": reply for number in range(3)}
    publish(workspace, [Report(contact[:2], contact_email=contact) for contact in [*mailbox.replies, "z@example.org"]])
    assert "4 mails pending" in send_notices(workspace)


def test_a_mail_too_large_for_the_server_holds_up_no_other(configure, start_smtp, mailbox):
    start_smtp(data_size_limit=2000)
    workspace = configure()
    publish(workspace, [*(Report(f"F{number}") for number in range(20)), Report("Z", contact_email="z@example.org")])
    assert "1 mail set aside" in send_notices(workspace)
    assert told(mailbox) == [("z@example.org", "20/05/2024", ["Z"])]


def test_a_first_load_sends_nothing_by_default_even_if_the_register_came_before_it(configure, workspace, mailbox):
    workspace = configure(notice_days=None)
    publish(workspace, [], first_day="2999-01-01")
    send_notices(workspace)
    history = [Report("F1", DAY - timedelta(1), load_id=2), Report("F1", load_id=2)]
    publish(workspace, history)
    assert "mail.notice_days" in send_notices(workspace)
    publish(workspace, [*history, Report("F2", DAY + timedelta(1), load_id=3)], DAY + timedelta(1))
    send_notices(workspace)
    assert told(mailbox) == [("ana@example.org", "21/05/2024", ["F2"])]


@pytest.mark.parametrize(("count", "shown"), [(12, 12), (13, 5)])
def test_a_letter_is_ranked_by_energy_at_stake_and_cut_past_twelve_lines(workspace, mailbox, count, shown):
    publish(workspace, [Report(f"F{number:02}", hours={3: 79 - number}) for number in range(count)])
    send_notices(workspace)
    [(_, message)] = mailbox.take()
    text = message.get_body().get_content()
    assert re.findall(r"^Frontera F(\d+).*: (\d+),000 kWh fuera", text, re.MULTILINE) == [
        (f"{number - 1:02}", str(number)) for number in range(count, count - shown, -1)
    ]
    assert ("Reportes restantes: 8, con 36,000 kWh" in text) == message.is_multipart() == (shown < count)


@pytest.mark.parametrize("zipped_from", [0, 10**6])
def test_a_cut_letter_shows_the_worst_hours_and_attaches_all(workspace, mailbox, monkeypatch, zipped_from):
    monkeypatch.setattr(notice_letter, "ZIPPED_FROM_BYTES", zipped_from)
    publish(workspace, [Report('=F"1', hours={hour: 101 + hour for hour in range(1, 14)})])
    send_notices(workspace)
    [(_, message)] = mailbox.take()
    text = message.get_body().get_content()
    assert re.findall(r"Hora (\d+)", text) == ["11", "12", "13"] and "Otras horas: 1, 2, 3, 4," in text
    [content] = (part.get_payload(decode=True) for part in message.iter_attachments())
    if not zipped_from:
        content = zipfile.ZipFile(io.BytesIO(content)).read("inconsistencias_2024-05-20.csv")
    rows = list(csv.DictReader(content.decode("utf-8-sig").splitlines()))
    assert [(row["frontera"], row["hora"], row["kwh_en_juego"]) for row in rows] == [
        ("'=F\"1", str(hour), f"{hour}.750") for hour in range(1, 14)
    ]


def test_the_demos_unusable_reports_lead_with_the_energy_estimated(demo, tmp_path):
    assert {path.name.split("_")[0] for path in demo.outbox.rglob("*.eml")} == {"agenda"}
    altered_marts(demo, tmp_path)
    (tmp_path / "lineabase.toml").write_text("format_version = 1\n[mail]\nnotice_days = 7")
    workspace = Workspace.open(tmp_path)
    send_notices(workspace)
    text = "".join(path.read_text() for path in workspace.outbox.glob("*.eml"))
    estimated = query(
        workspace,
        """select frontier_id, replace(kwh::varchar, '.', ',') from fct_readings
        semi join fct_format_faults using (frontier_id, date)
        where date > date '2024-10-24' and source = 'typical_curve'""",
    )
    assert estimated and set(re.findall(r"Frontera (\S+) .*: (\S+) kWh estimados", text)) == set(estimated)


def test_the_search_sees_one_months_curves_inside_the_views_too(demo):
    with marts.connect(demo) as con:
        months = "select count(distinct date_trunc('month', date)) from fct_meter_notices where kind = 'out_of_range'"
        assert con.execute(months).fetchone()[0] > 1
        notices._narrow_curves(con, date(2024, 9, 1))
        assert con.execute(months).fetchone()[0] == 1


def test_with_no_server_mail_is_written_once_to_the_outbox(configure):
    workspace = configure(host=None)
    publish(workspace, [Report("F1")])
    assert send_notices(workspace) == "1 new notice; 1 mail delivered to outbox/"
    [path] = workspace.outbox.iterdir()
    assert message_from_bytes(path.read_bytes())["To"] == "ana@example.org"
    path.unlink()
    send_notices(workspace)
    assert list(workspace.outbox.iterdir()) == []


def test_frontiers_with_no_usable_address_are_reported_and_their_text_stays_text(workspace, mailbox):
    injected = Report("F2\r\nBcc: eva@example.org", contact_email="ana@example.org\r\nBcc: eva@example.org")
    publish(workspace, [Report("F1", contact_email=None), injected])
    assert "1 mail for frontiers with no valid contact_email left in outbox/unaddressed/" in send_notices(workspace)
    assert mailbox.take() == []
    [path] = (workspace.outbox / "unaddressed").iterdir()
    message = message_from_bytes(path.read_bytes(), policy=policy.default)
    assert (message["To"], message["Bcc"]) == (None, None)
    assert re.findall(r"Frontera (.*) \(", message.get_content()) == ["F1", "F2  Bcc: eva@example.org"]


class Crash(BaseException):
    pass


@pytest.mark.parametrize("crash_at", range(1, 8))
def test_a_crash_before_any_rename_or_removal_loses_no_notice(crash_at, workspace, mailbox, monkeypatch):
    publish(workspace, [Report("F1"), Report("F2", DAY - timedelta(1))])
    calls = []

    def crashing(original):
        def call(*args, **kwargs):
            calls.append(original)
            if len(calls) == crash_at:
                raise Crash
            return original(*args, **kwargs)

        return call

    with monkeypatch.context() as patch, pytest.raises(Crash):
        for name in ("replace", "unlink"):
            patch.setattr(Path, name, crashing(getattr(Path, name)))
        send_notices(workspace)
    send_notices(workspace)
    mails = [message for _, message in mailbox.take()]
    assert len({message["Message-ID"] for message in mails}) == len({message["Subject"] for message in mails}) == 2
    assert len(mails) == (3 if calls[-1] is Path.unlink else 2)


@pytest.mark.parametrize("seed", range(2))
def test_whatever_the_order_of_files_every_notice_is_told_exactly_once(seed, workspace, mailbox):
    chance = random.Random(seed)
    publish(workspace, [])
    send_notices(workspace)
    current, expected, seen = {}, set(), Counter()
    for load_id in range(1, 9):
        for frontier_id in ("F1", "F2", "F3"):
            day, hours = DAY - timedelta(chance.choice([0, 3, 40])), chance.sample(range(1, 4), 2)
            current[frontier_id, day] = Report(frontier_id, day, load_id, hours=dict.fromkeys(hours, "120"))
            expected |= {(frontier_id, f"{day:%d/%m/%Y}", str(hour)) for hour in hours}
        publish(workspace, current.values())
        send_notices(workspace)
        for _, message in mailbox.take():
            for entry in message.get_content().split("Frontera ")[1:]:
                seen.update((entry[:2], message["Subject"][-10:], hour) for hour in re.findall(r"Hora (\d+)", entry))
    assert seen == Counter(expected)


@pytest.mark.parametrize(
    ("built_on", "first_rebuilt_day", "is_found"),
    [("first", DAY, True), ("first", DAY + timedelta(1), False), ("one never searched", DAY + timedelta(1), True)],
)
def test_an_old_day_is_searched_again_only_if_it_may_have_been_rebuilt(
    workspace, built_on, first_rebuilt_day, is_found
):
    publish(workspace, [Report("F1")], build_id="first")
    send_notices(workspace)
    moved_range = [Report("F1"), Report("F2")]
    publish(
        workspace, moved_range, DAY + timedelta(1), previous_build_id=built_on, first_rebuilt_day=str(first_rebuilt_day)
    )
    assert send_notices(workspace).startswith("1 new notice") is is_found
