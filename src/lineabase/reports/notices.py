"""Tells each representative, once, of a day's out-of-range hours and unusable reports (curve procedure, 5.1).

A day's new notices and their mails enter `archive/notices/<day>/<n>/` in one rename. A mail stays there until it is
delivered, so a crash loses nothing. At worst it repeats the one mail in flight, under the same Message-ID.
"""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from datetime import date, timedelta
from itertools import groupby, islice
from pathlib import Path

import duckdb

from lineabase.reports import mail, notice_letter
from lineabase.workspace import Workspace, clock, durable, marts
from lineabase.workspace.plan import Publication
from lineabase.workspace.sql import exact_path, literal

# An old report can gain a notice with no new file: a correction elsewhere moves its range, its frontier is loaded
# late, or its replacement is withdrawn. That is looked for only in the days that an agent may still confirm.
RECHECKED_DAYS = 7
DAYS_AT_ONCE = 8
UNADDRESSED = "unaddressed"


@dataclass(frozen=True)
class Progress:
    """How far the marts have been searched. It only saves work: the record decides what is new."""

    first_day: str  # Earlier days were history when the workspace began, and get notices only from later files.
    through: str
    load_id: int
    marts_stamp: str
    build_id: str | None


def send_notices(workspace: Workspace) -> str:
    """Records the published marts' new notices, delivers every pending mail, and sums both up in a line."""
    record = workspace.archive / "notices"
    try:
        recorded = _record_new_notices(workspace, record)
        outcomes = _deliver_pending(workspace, record)
    except mail.MailError as error:
        return f"notices pending until the next run: {error}"
    return "; ".join([_count(recorded, "new notice") if recorded else "no new notices", *outcomes])


def _record_new_notices(workspace: Workspace, record: Path) -> int:
    through = workspace.published_through()
    if through is None:
        return 0
    progress_path = record / "progress.json"
    earlier = Progress(**json.loads(progress_path.read_bytes())) if progress_path.exists() else None
    status = workspace.marts_path.stat()
    stamp = f"{through}:{status.st_size}:{status.st_mtime_ns}"
    if earlier and earlier.marts_stamp == stamp:
        return 0

    publication = Publication.current(workspace)
    with marts.connect(workspace) as connection:
        load_id = _number(connection, "select coalesce(max(load_id), 0) from dim_files")
        if earlier:
            first_day = date.fromisoformat(earlier.first_day)
            since = max(first_day, date.fromisoformat(earlier.through) - timedelta(RECHECKED_DAYS - 1))
            if publication and publication.previous_build_id and publication.previous_build_id == earlier.build_id:
                since = max(since, date.fromisoformat(publication.first_rebuilt_day))
            searches = dict.fromkeys(_days_reported(connection, f"load_id > {earlier.load_id}"), earlier.load_id)
        else:
            first_day = since = through - timedelta(workspace.settings.mail.notice_days - 1)
            searches = {}
        searches |= dict.fromkeys(_days_reported(connection, f"date >= date '{since}'"), 0)
        recorded = 0
        for days in _days_together(searches):
            dates = ", ".join(f"date '{day}'" for day in days)
            connection.execute(f"""
                create or replace temp table candidates as from fct_meter_notices
                where date between date '{days[0]}' and date '{days[-1]}' and date in ({dates})
                    and load_id > {min(searches[day] for day in days)}
            """)
            recorded += sum(_record_day(connection, workspace, record, day, searches[day]) for day in days)
    progress = Progress(
        first_day.isoformat(), through.isoformat(), load_id, stamp, publication.build_id if publication else None
    )
    durable.write_text(progress_path, json.dumps(asdict(progress), indent=2))
    return recorded


def _days_together(days: Iterable[date]) -> Iterator[list[date]]:
    """Finding one day reads its whole month's file, so a few of a month's days are fetched at once."""
    for _, of_month in groupby(sorted(days), key=lambda day: day.replace(day=1)):
        while few := list(islice(of_month, DAYS_AT_ONCE)):
            yield few


def _days_reported(connection: duckdb.DuckDBPyConnection, condition: str) -> list[date]:
    """From the tables under the notices' view, whose statistics let `condition` skip every other month."""
    queries = (f"select distinct date from {mart} where {condition}" for mart in ("fct_reports", "fct_format_faults"))
    return [day for (day,) in connection.execute(" union ".join(queries)).fetchall()]


def _record_day(
    connection: duckdb.DuckDBPyConnection, workspace: Workspace, record: Path, day: date, after_load_id: int
) -> int:
    earlier = sorted((record / day.isoformat()).glob("[0-9]*/notices.parquet"))
    count = _find_new(connection, day, after_load_id, earlier)
    if not count:
        return 0
    draft = durable.fresh_folder(record / ".draft")
    connection.execute(f"copy new_notices to {literal(draft / 'notices.parquet')} (format parquet, compression zstd)")
    durable.sync(draft / "notices.parquet")
    number = max((int(path.parent.name) for path in earlier), default=0) + 1
    for recipient, agent_id, format_entries, out_of_range_entries in _entries_by_recipient(connection):
        body = notice_letter.body(day, format_entries, out_of_range_entries, is_addition=bool(earlier))
        recipients = [recipient] if recipient else []
        content = mail.compose(workspace.settings.mail.sender, recipients, notice_letter.subject(day), body)
        name = f"{'notice' if recipient else UNADDRESSED}_{day}_{number}_{_file_label(recipient or agent_id)}.eml"
        durable.write_bytes(draft / name, content)
    durable.move(draft, record / day.isoformat() / str(number))
    return count


def _find_new(connection: duckdb.DuckDBPyConnection, day: date, after_load_id: int, earlier: list[Path]) -> int:
    """Fills `new_notices`, a row for each unusable report's cause and each hour, and counts its reports.

    A notice is the same while its frontier, day and cause, or its frontier, day, hour and reported value, are:
    sending a report again, or moving its range, tells the agent nothing new.
    """
    told = f"read_parquet([{', '.join(map(exact_path, earlier))}], hive_partitioning = false)"

    def unless_told(*columns: str) -> str:
        same = " and ".join(f"told.{column} is not distinct from notice.{column}" for column in columns)
        return f"anti join {told} as told on {same}" if earlier else ""

    connection.execute(f"""
        create or replace temp table reports as
        select notice.*
        from (select * from candidates where date = date '{day}' and load_id > {after_load_id}) as notice
        {unless_told("frontier_id", "load_id", "reason", "hours")}
    """)
    if not _number(connection, "select count(*) from reports"):
        return 0
    connection.execute(f"""
        create or replace temp table new_notices as
        select notice.* from (
            select reports.*, hour, reported_kwh, low_kwh, high_kwh, is_confirmed
            from reports
            join (select * from fct_out_of_range_hours where date = date '{day}') using (frontier_id)
            where kind = 'out_of_range'
            union all by name
            select * from reports where kind = 'format'
        ) as notice
        {unless_told("frontier_id", "reason", "hour", "reported_kwh")}
    """)
    return _number(connection, "select count(distinct (frontier_id, kind, load_id, line_number)) from new_notices")


def _entries_by_recipient(connection: duckdb.DuckDBPyConnection) -> list[tuple[str, str, str | None, str | None]]:
    """Recipient, agent, format entries and out-of-range entries. Either the recipient or the agent is empty."""
    contacts = connection.execute("select distinct contact_email from new_notices").fetchall()
    directory = [{"contact": contact, "recipient": one} for (contact,) in contacts for one in mail.addresses(contact)]
    return connection.execute(
        f"""
        with directory as (
            select unnest(from_json(?, '[{{"contact": "varchar", "recipient": "varchar"}}]'), recursive := true)
        ),
        entries as (
            select
                contact_email, agent_id, kind,
                {notice_letter.HEADING_SQL} || chr(10)
                    || string_agg({notice_letter.DETAIL_SQL}, chr(10) order by hour, reason) as entry
            from new_notices
            group by contact_email, agent_id, kind, frontier_id, file, line_number
        )
        select
            coalesce(recipient, ''),
            case when recipient is null then agent_id else '' end,
            string_agg(entry, chr(10) order by entry) filter (kind = 'format'),
            string_agg(entry, chr(10) order by entry) filter (kind = 'out_of_range')
        from entries
        left join directory on contact_email = contact
        group by 1, 2
        """,
        [json.dumps(directory)],
    ).fetchall()


def _deliver_pending(workspace: Workspace, record: Path) -> list[str]:
    unaddressed = sorted(record.glob(f"[0-9]*/*/{UNADDRESSED}_*.eml"))
    for path in unaddressed:
        durable.write_bytes(workspace.outbox / UNADDRESSED / path.name, path.read_bytes())
        _mark_delivered(path, f"{workspace.outbox.name}/{UNADDRESSED}/")

    pending = sorted(record.glob("[0-9]*/*/notice_*.eml"))
    delivered = 0
    failure: mail.MailError | None = None
    with mail.Courier(workspace) as courier:
        for path in pending:
            try:
                courier.deliver(path.name, path.read_bytes())
            except mail.MailRefusedError as error:
                failure = failure or error
                continue
            except mail.MailError as error:
                failure = error
                break
            _mark_delivered(path, courier.destination)
            delivered += 1

    outcomes = []
    if delivered:
        outcomes.append(f"{_count(delivered, 'mail')} delivered to {courier.destination}")
    if unaddressed:
        outcomes.append(
            f"{_count(len(unaddressed), 'mail')} for frontiers with no valid contact_email"
            f" left in {workspace.outbox.name}/{UNADDRESSED}/"
        )
    if failure:
        outcomes.append(f"{_count(len(pending) - delivered, 'mail')} pending until the next run: {failure}")
    return outcomes


def _mark_delivered(path: Path, destination: str) -> None:
    with path.with_name("delivered.log").open("a", encoding="utf-8") as log:
        log.write(f"{clock.now()}\t{path.name}\t{destination}\n")
    path.unlink()


def _file_label(text: str) -> str:
    """Users' text as a safe part of a file name; the digest keeps apart those that would look alike."""
    return f"{re.sub('[^A-Za-z0-9@.-]', '-', text)[:60]}_{hashlib.sha256(text.encode()).hexdigest()[:8]}"


def _number(connection: duckdb.DuckDBPyConnection, query: str) -> int:
    return int(connection.execute(query).fetchall()[0][0])


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
