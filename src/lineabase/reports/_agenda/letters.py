"""Mails each agent an item when it appears, and again in the last run before it is due.

What a run tells enters `archive/notices/<through>_agenda/<n>/` in one rename, with its mails, and is delivered from
there like any other notice.
"""

import textwrap
from datetime import date, datetime, time, timedelta
from itertools import groupby
from pathlib import Path

import duckdb

from lineabase.reports import mail
from lineabase.reports._agenda import KEY, SOONEST_FIRST, is_published
from lineabase.reports._agenda.wording import Row, as_block, say
from lineabase.reports.notice_delivery import _AGENDA, _file_label, counted, record_folder
from lineabase.workspace import Workspace, clock, durable, marts
from lineabase.workspace.sql import exact_path, literal
from lineabase.workspace.text import printable

LANGUAGE, WIDTH = "es", 78
# A run further behind the clock than this is replaying history, and stands at the DAG's hour of its own next day.
LIVE_DAYS, REPLAY_TIME = 14, time(9)
TOLD = ("party_id", *KEY, "due_at", "is_reminder")
# Each party's items, and whether the next run would come too late for them. A deduction's deadline moves with each
# day settled, so its first notice is its last.
ADDRESSED = """
    create or replace temp table addressed as
    with parties as (
        select agent_id as party_id, * from rpt_agenda
        union
        select generator_id, * from rpt_agenda where generator_id is not null
    )
    select parties.*, contact_email, action != 'end_deduction' and due_at between $now and $next_run as is_reminder
    from parties left join dim_agents on party_id = dim_agents.agent_id
"""


def record_letters(workspace: Workspace) -> list[str]:
    """Says what it recorded. An agent with no address has nothing recorded, so its items go once it has one."""
    if not workspace.marts_path.exists():
        return []
    with marts.connect(workspace) as con:
        if not is_published(con):
            return []
        ((through,),) = con.execute("select through from dim_publication").fetchall()
        record, now = record_folder(workspace), _moment_of_run(through)
        con.execute(ADDRESSED, {"now": now, "next_run": now + timedelta(hours=workspace.settings.mail.reminder_hours)})
        _find_untold(con, sorted(record.glob(f"[0-9]*_{_AGENDA}/[0-9]*/notices.parquet")))
        rows = marts.rows(con, f"from untold order by party_id, {SOONEST_FIRST}")
        letters = {party: list(items) for party, items in groupby(rows, lambda row: str(row["party_id"]))}
        reached = {party: items for party, items in letters.items() if mail.addresses(items[0]["contact_email"])}
        if reached:
            folder, draft = record / f"{through}_{_AGENDA}", durable.fresh_folder(record / ".draft")
            number = max((int(path.name) for path in folder.glob("[0-9]*")), default=0) + 1
            told = f"select {', '.join(TOLD)} from untold where party_id in ({', '.join(map(literal, reached))})"
            con.execute(f"copy ({told}) to {literal(draft / 'notices.parquet')} (format parquet)")
            durable.sync(draft / "notices.parquet")
            for party, items in reached.items():
                name = f"{_AGENDA}_{through}_{number}_{_file_label(party)}.eml"
                durable.write_bytes(draft / name, _letter(workspace, party, items, through, now))
            durable.move(draft, folder / str(number))
    outcomes = [f"{counted(sum(map(len, reached.values())), 'agenda item')} to tell"] if reached else []
    if unreached := len(letters) - len(reached):
        outcomes.append(f"no agenda mailed to {counted(unreached, 'agent')} with no valid contact_email in agents")
    return outcomes


def _moment_of_run(through: date) -> datetime:
    now = clock.now()
    is_live = (now.date() - through).days <= LIVE_DAYS
    return now if is_live else datetime.combine(through + timedelta(1), REPLAY_TIME)


def _find_untold(con: duckdb.DuckDBPyConnection, earlier: list[Path]) -> None:
    """An item that first appears close to its deadline is mailed once. A deadline that moves gets its own reminder."""
    files = f"read_parquet([{', '.join(map(exact_path, earlier))}], hive_partitioning = false)"
    same = " and ".join(f"told.{column} = addressed.{column}" for column in ("party_id", *KEY))
    unless_told = f"""anti join {files} as told
        on {same} and (not addressed.is_reminder or told.is_reminder and told.due_at = addressed.due_at)"""
    con.execute(f"create or replace temp table untold as from addressed {unless_told if earlier else ''}")


def _letter(workspace: Workspace, party: str, items: list[dict[str, object]], through: date, now: datetime) -> bytes:
    def section(row: Row) -> str:
        return "reminder" if row["is_reminder"] else "overdue" if row["due_at"] < now else "new"

    parts = [printable(say("mail.opening", LANGUAGE, agent_id=party, through=through))]
    parts += [say("word.simulated", LANGUAGE)] if workspace.is_simulated else []
    for name in ("reminder", "overdue", "new"):
        if blocks := [as_block(row, LANGUAGE, WIDTH) for row in items if section(row) == name]:
            parts += [say(f"mail.{name}", LANGUAGE), *blocks]
    # The deadline in the subject is the first that can still be met.
    first = next((row for row in items if section(row) != "overdue"), items[0])
    subject = printable(say("mail.subject", LANGUAGE, agent_id=party, count=len(items), due=first["due_at"]))
    body = "\n\n".join([*parts, textwrap.fill(say("mail.closing", LANGUAGE), WIDTH)]) + "\n"
    return mail.compose(workspace.settings.mail.sender, mail.addresses(str(first["contact_email"])), subject, body)
