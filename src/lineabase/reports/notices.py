"""Tells each representative, once, of a day's out-of-range hours and unusable reports (curve procedure, 5.1).

A day's new notices and their mails enter `archive/notices/<day>/<n>/` in one rename. A mail stays there until it is
delivered, so a crash loses nothing. At worst it repeats the one mail in flight, under the same Message-ID.
"""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import date, timedelta
from itertools import groupby, islice
from pathlib import Path

import duckdb

from lineabase.reports import mail, notice_letter
from lineabase.reports._agenda.letters import record_letters
from lineabase.reports.notice_delivery import UNADDRESSED, _file_label, counted, deliver_pending, record_folder
from lineabase.workspace import Workspace, durable, marts
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.parameters import dated_values
from lineabase.workspace.plan import Publication
from lineabase.workspace.sql import exact_path, identifier, literal

# Kept for programs that import it. The search reads the parameter confirmation_days.
RECHECKED_DAYS = dated_values([])["confirmation_days"][-1][1] // 10**6
DAYS_AT_ONCE = 8
PROGRESS = "progress.json"


@dataclass(frozen=True)
class Progress:
    """How far the marts have been searched. It only saves work: the record decides what is new."""

    first_day: str  # Earlier days were history when the workspace began, and get notices only from later files.
    through: str
    load_id: int
    marts_stamp: str
    build_id: str | None


def send_notices(workspace: Workspace) -> str:
    """Records the published marts' new notices and agenda items, delivers every pending mail, and sums up in a line."""
    record = record_folder(workspace)
    if workspace.settings.mail.notices == "none":
        # Should mail be turned on, it starts as on a first load, with no backlog.
        (record / PROGRESS).unlink(missing_ok=True)
        return 'none are mailed, since mail.notices is "none"'
    is_first = not (record / PROGRESS).exists()
    try:
        recorded = _record_new_notices(workspace, record)
        outcomes = [*record_letters(workspace), *deliver_pending(workspace)]
    except mail.MailError as error:
        return f"notices pending until the next run: {error}"
    if is_first and (record / PROGRESS).exists() and not workspace.settings.mail.notice_days:
        return "; ".join(["none for a first load, unless mail.notice_days is set; later files get notices", *outcomes])
    return "; ".join([counted(recorded, "new notice") if recorded else "no new notices", *outcomes])


def _record_new_notices(workspace: Workspace, record: Path) -> int:
    through = workspace.published_through()
    if through is None:
        return 0
    progress_path = record / PROGRESS
    try:
        earlier = Progress(**json.loads(progress_path.read_bytes())) if progress_path.exists() else None
    except (ValueError, TypeError):
        raise LineabaseError(
            f"{progress_path} is damaged; delete it, and set mail.notice_days to the days whose notices are still owed"
        ) from None
    status = workspace.marts_path.stat()
    stamp = f"{through}:{status.st_size}:{status.st_mtime_ns}"
    if earlier and earlier.marts_stamp == stamp:
        return 0

    publication = Publication.current(workspace)
    if not earlier and publication and publication.first_day and publication.first_day > publication.through:
        # Only the register is loaded: the first load of reports is still to come.
        return 0
    with marts.connect(workspace) as connection:
        load_id = _number(connection, "select coalesce(max(load_id), 0) from dim_files")
        if earlier:
            first_day = date.fromisoformat(earlier.first_day)
            # An old report can gain a notice with no new file: a correction elsewhere moves its range, its frontier
            # is loaded late, or its replacement is withdrawn. That matters only while an agent may still confirm it.
            since = max(first_day, _first_open_day(workspace, date.fromisoformat(earlier.through)))
            if publication and publication.previous_build_id and publication.previous_build_id == earlier.build_id:
                since = max(since, date.fromisoformat(publication.first_rebuilt_day))
            searches = dict.fromkeys(_days_reported(connection, f"load_id > {earlier.load_id}"), earlier.load_id)
        else:
            first_day = since = through - timedelta(workspace.settings.mail.notice_days - 1)
            searches = {}
        searches |= dict.fromkeys(_days_reported(connection, f"date >= date '{since}'"), 0)
        recorded = 0
        for days in _days_together(searches):
            _narrow_curves(connection, days[0].replace(day=1))
            dates = ", ".join(f"date '{day}'" for day in days)
            connection.execute(f"""
                create or replace temp table candidates as from fct_meter_notices
                where date between date '{days[0]}' and date '{days[-1]}' and date in ({dates})
                    and load_id > {min(searches[day] for day in days)}
                -- Marts that an earlier release published lack this column.
                union all by name select false as is_rollover where false
            """)
            recorded += sum(_record_day(connection, workspace, record, day, searches[day]) for day in days)
    progress = Progress(
        first_day.isoformat(), through.isoformat(), load_id, stamp, publication.build_id if publication else None
    )
    durable.write_text(progress_path, json.dumps(asdict(progress), indent=2))
    return recorded


def _confirmation_days(workspace: Workspace) -> list[tuple[date, int]]:
    dated = dated_values(workspace.settings.parameters)["confirmation_days"]
    return [(date.fromisoformat(since), millionths // 10**6) for since, millionths in dated]


def _confirm_by(day: date, dated: list[tuple[date, int]]) -> date:
    """As stg_confirmations has it. The earliest value also covers the days before it."""
    return day + timedelta(next((days for since, days in reversed(dated) if since <= day), dated[0][1]))


def _first_open_day(workspace: Workspace, through: date) -> date:
    """The first operating day that can still be confirmed after `through`."""
    dated = _confirmation_days(workspace)
    days = (through - timedelta(back) for back in range(max(days for _, days in dated)))
    return min((day for day in days if _confirm_by(day, dated) > through), default=through + timedelta(1))


def _days_together(days: Iterable[date]) -> Iterator[list[date]]:
    """Finding one day reads its whole month's file, so a few of a month's days are fetched at once."""
    for _, of_month in groupby(sorted(days), key=lambda day: day.replace(day=1)):
        while few := list(islice(of_month, DAYS_AT_ONCE)):
            yield few


def _narrow_curves(connection: duckdb.DuckDBPyConnection, month: date) -> None:
    """The views join a day to its month's curves, and may hold all of history's curves to do so. A temporary view
    goes before the mart of its name, inside them too."""
    [(catalog,)] = connection.execute("select current_database()").fetchall()
    with suppress(duckdb.CatalogException):
        connection.execute(f"""
            create or replace temp view fct_monthly_curves as
            from {identifier(catalog)}.main.fct_monthly_curves where month = date '{month}'
        """)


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
    confirm_by = _confirm_by(day, _confirmation_days(workspace))
    for recipient, agent_id, format_entries, hour_entries, table in _letters(connection, day):
        if not recipient and workspace.settings.mail.notices == "addressed":
            continue
        body = notice_letter.body(
            day, format_entries, hour_entries, is_addition=bool(earlier), is_cut=bool(table), confirm_by=confirm_by
        )
        attachment = notice_letter.attachment(day, table) if table else None
        recipients = [recipient] if recipient else []
        content = mail.compose(workspace.settings.mail.sender, recipients, notice_letter.subject(day), body, attachment)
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


def _letters(connection: duckdb.DuckDBPyConnection, day: date) -> Iterator[tuple[str, str, str, str, str | None]]:
    """Recipient, agent, format entries, out-of-range entries and the attachment's rows. Either the recipient or the
    agent is empty.

    An hour's stake is how far it lies outside its range. An unusable report's is the energy estimated in its place.
    """
    contacts = connection.execute("select distinct contact_email from new_notices").fetchall()
    directory = [{"contact": contact, "recipient": one} for (contact,) in contacts for one in mail.addresses(contact)]
    connection.execute("create or replace temp table estimates (frontier_id varchar, kwh decimal(18, 3))")
    with suppress(duckdb.CatalogException):
        connection.execute(f"""
            insert into estimates
            select frontier_id, case when source in ('meter', 'backup_meter', 'partly_estimated') then 0 else kwh end
            from fct_readings where date = date '{day}'
        """)
    connection.execute(
        """
        create or replace temp table notices as
        with directory as (
            select unnest(from_json(?, '[{"contact": "varchar", "recipient": "varchar"}]'), recursive := true)
        )
        select
            new_notices.*,
            coalesce(directory.recipient, '') as recipient,
            case when directory.recipient is null then agent_id else '' end as owner,
            case
                when kind = 'format' then estimates.kwh
                else greatest(reported_kwh - high_kwh, low_kwh - reported_kwh)
            end as stake_kwh
        from new_notices
        left join estimates using (frontier_id)
        left join directory on contact_email = contact
        """,
        [json.dumps(directory)],
    )
    return iter(connection.execute(notice_letter.LETTERS_SQL).fetchone, None)


def _number(connection: duckdb.DuckDBPyConnection, query: str) -> int:
    return int(connection.execute(query).fetchall()[0][0])
