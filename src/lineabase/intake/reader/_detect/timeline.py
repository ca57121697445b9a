"""Puts intervals on the clock: what a period's number or a bare time stands for, and whether they are a register's."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from duckdb import DuckDBPyConnection

from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader._detect.reading_columns import SLOT_COUNTS
from lineabase.intake.reader._detect.sense import register_question, trends
from lineabase.intake.reader._detect.table import Table
from lineabase.intake.reader._read.dates import DateReader
from lineabase.intake.reader._read.hours import first_hour
from lineabase.intake.reader.outcome import FileRefused, either, question, refusal
from lineabase.workspace.file_options import INTERVAL_MINUTES

_SERIES = "frontier_id, meter"


@dataclass(frozen=True)
class Timeline:
    """`rows` is SQL with the columns `stamps`; a register's one stamp, `moment`, is when it was read."""

    rows: str
    stamps: tuple[str, ...]


def on_timeline(table: Table, rows: str, columns: list[str], con: DuckDBPyConnection) -> Timeline:
    stamps = tuple(name for name in ("interval_start", "interval_end") if name in columns)
    if "hour" in columns:
        return _periods(table, rows, con)
    # A meter's clock drifts, and some write an end as 23:59.
    near = {name: f"time_bucket(INTERVAL 5 MINUTE, {name} + INTERVAL 1 MINUTE)" for name in stamps}
    snapped = (
        f"CASE WHEN {name} <= {at} + INTERVAL 1 MINUTE THEN {at} ELSE {name} END AS {name}" for name, at in near.items()
    )
    rows = f"(SELECT * REPLACE ({', '.join(snapped)}) FROM {rows})"
    if len(stamps) == 2:
        # An end that is a time alone wraps at midnight.
        moment = "interval_end + to_days((interval_end <= interval_start)::INT)"
        rows, edge = f"(SELECT *, {moment} AS moment FROM {rows})", None
    else:
        rows = f"(SELECT * RENAME ({stamps[0]} AS moment) FROM {rows})"
        edge = table.header.edge or table.meaning.edge
        if edge != "start" and len({series.minute % 1440 for series in table.header.series}) == 1:
            rows = _with_midnights(table, rows, is_end=edge == "end", con=con)
    if _is_register(table, rows, con):
        return Timeline(rows, ("moment",))
    if len(stamps) == 1:
        edge = _edge(table, rows, edge, con)
        stamps = (f"interval_{edge}",)
        table.notes.append(f"each known by its {edge}")
    _refuse_utc_look(table, rows, "start" if edge == "start" else "end", con)
    return Timeline(f"(SELECT * RENAME (moment AS {stamps[0]}) FROM {rows})" if edge else rows, stamps)


def _periods(table: Table, rows: str, con: DuckDBPyConnection) -> Timeline:
    counts = dict(con.execute(f"SELECT hour, count(*) FROM {rows} GROUP BY hour").fetchall())
    if counts.pop(None, 0) > sum(counts.values()):
        cause = "the column holds neither the numbers of periods nor times"
        raise refusal(cause, "Give whole hours, or times such as 18:30", table.header.line, "hour")
    usual = [hour for hour, count in counts.items() if count * 2 > max(counts.values())]
    count = next((count for count in SLOT_COUNTS if count >= max(usual, default=0)), SLOT_COUNTS[-1])
    if table.options.interval_minutes and (
        count > 24 or "period" in fold(table.header.labels[table.header.positions["hour"]])
    ):
        count = 1440 // table.options.interval_minutes
    length = f"to_minutes({1440 // count})"
    rows = f"(SELECT *, day_start + hour * {length} AS moment FROM {rows})"
    if 0 in usual and count not in usual and table.options.first_hour is None and table.header.edge != "start":
        closed = _with_midnights(table, rows, is_end=False, con=con)
        if closed != rows:
            rows = f"(SELECT * REPLACE (CASE hour WHEN 0 THEN {count} ELSE hour END AS hour) FROM {closed})"
            usual = [hour or count for hour in usual]
    if _is_register(table, rows, con):
        return Timeline(rows, ("moment",))
    edge = table.header.edge or table.meaning.edge
    if table.options.first_hour is None and edge and (count if edge == "start" else 0) not in usual:
        first = int(edge == "end")
    else:
        first = first_hour([24 if hour == count else min(hour, 1) for hour in usual], table.options) if counts else 1
    table.notes.append(f"{'hours' if count == 24 else 'periods'} {first}-{first + count - 1}")
    # A period that the day does not have is put between two steps of the clock, where it spoils that day.
    start = f"CASE WHEN hour - {first} BETWEEN 0 AND {count - 1} THEN moment - {first} * {length} END"
    start = f"coalesce({start}, day_start + INTERVAL 150 SECOND)"
    stamped = f"SELECT * EXCLUDE (hour), {start} AS interval_start, {start} + {length} AS interval_end FROM {rows}"
    return Timeline(f"({stamped})", ("interval_start", "interval_end"))


def _with_midnights(table: Table, rows: str, *, is_end: bool, con: DuckDBPyConnection) -> str:
    """00:00 closes its own date where the file puts it after that date's 23:00."""
    wall = f"(moment + to_minutes({_minutes_ahead(table)}))"
    at_midnight = f"{wall} = date_trunc('day', {wall})"
    closes = table.options.midnight == "closes"
    if table.options.midnight is None:
        # Some files have the newest line first.
        query = f"""
            SELECT count_if(head > tail) * 2 > count_if(head <> tail) FROM (
                SELECT arg_min(moment, _line) AS head, arg_max(moment, _line) AS tail
                FROM {rows} WHERE NOT {at_midnight} GROUP BY {_SERIES}, {wall}::DATE
            )"""
        place = "-_line" if con.execute(query).fetchall()[0][0] else "_line"
        query = f"""
            SELECT count_if(ends_in_midnight) * 2 > count_if(has_midnight) AND NOT bool_or(begins_with_midnight),
                bool_and(has_midnight AND times > 23), bool_or(begins_with_midnight)
            FROM (
                SELECT count(DISTINCT moment) AS times, bool_or({at_midnight}) AS has_midnight,
                    arg_min({at_midnight}, {place}) AS begins_with_midnight,
                    arg_max({at_midnight}, {place}) AND arg_min(hour({wall}), {place}) <= 1
                        AND arg_max(hour({wall}), {place}) FILTER (NOT {at_midnight}) = 23 AS ends_in_midnight
                FROM {rows} GROUP BY {_SERIES}, {wall}::DATE
            )"""
        closes, all_whole, in_order = con.execute(query).fetchall()[0]
        # Ends that run from 00:00 to 23:00 on every date lack an hour and have one to spare, unless 00:00 closes.
        # A whole stamp at the head of its date leaves no such doubt.
        if not closes and is_end and all_whole and (not in_order or "date" in table.header.positions):
            cause = "the times are ends, and yet each date runs from 00:00 to its 23rd hour"
            remedy = "Say whether 00:00 closes the date that it is written with, or opens it"
            raise question(cause, remedy, *either("midnight", "closes", "opens"), line=table.header.line)
    if not closes:
        return rows
    table.notes.append("00:00 closes its date")
    return f"(SELECT * REPLACE (moment + to_days(({at_midnight})::INT) AS moment) FROM {rows})"


def _minutes_ahead(table: Table) -> int:
    """Of the file's clock, against Bogotá's."""
    noon = datetime(2020, 1, 1, 12)
    here = DateReader(zone=table.meaning.zones.get("date")).timestamp(noon.isoformat())
    return round((noon - (here or noon)) / timedelta(minutes=1))


def _is_register(table: Table, rows: str, con: DuckDBPyConnection) -> bool:
    meaning = table.meaning
    if meaning.values:
        return meaning.values == "register"
    found = trends(rows, con)
    if found.only_gap and found.only_gap not in INTERVAL_MINUTES:
        cause = f"its lines are {found.only_gap} minutes apart"
        raise refusal(cause, "Send intervals of 5, 10, 15, 30 or 60 minutes", table.header.line)
    if meaning.may_be_register and found.rising and found.rises_within_days:
        meaning.values = "register"
        return True
    if found.rising or (meaning.may_be_register and found.rises_within_days):
        raise register_question(found)
    return False


def edge_of_days(rows: str, series: str, con: DuckDBPyConnection) -> str | None:
    """`start` if the times run from a midnight to just before one, `end` if from just after one to a midnight."""
    query = f"""
        SELECT DISTINCT CASE
            WHEN first = date_trunc('day', first) AND hour(last) = 23 THEN 'start'
            WHEN last = date_trunc('day', last) AND first::TIME > '00:00' AND first::TIME <= '01:00' THEN 'end'
        END FROM (SELECT min(moment) AS first, max(moment) AS last FROM {rows} GROUP BY {series})"""
    edges = {edge for (edge,) in con.execute(query).fetchall()} - {None}
    return str(edges.pop()) if len(edges) == 1 else None


def _edge(table: Table, rows: str, stated: str | None, con: DuckDBPyConnection) -> str:
    header = table.header
    if stated == "start" and table.has_24 and "interval_start" not in header.named:
        label = header.labels[header.positions["interval_start"]]
        raise edge_question("the times are called starts, and yet one is 24:00", label, header.line, likelier="end")
    if header.edge:
        return header.edge
    shown = edge_of_days(rows, _SERIES, con)
    if shown and stated and shown != stated and "interval_start" in header.positions:
        label = header.labels[header.positions["interval_start"]]
        raise edge_question(f"the title calls the times {stated}s, and they run as {shown}s", label, header.line, shown)
    if edge := stated or shown:
        return edge
    if not con.execute(f"SELECT 1 FROM {rows} LIMIT 1").fetchall():
        return "start"
    if "interval_start" not in header.positions:
        cause = "the columns give one time more than a day has intervals"
        raise question(cause, "Remove one, unless they are a register's", {"values": "register"}, line=header.line)
    label = header.labels[header.positions["interval_start"]]
    raise edge_question("nothing says whether each time is an interval's start or its end", label, header.line)


def edge_question(cause: str, label: str, line: int, likelier: str = "start") -> FileRefused:
    answers = ({"columns": {f"interval_{edge}": label}} for edge in dict.fromkeys((likelier, "start", "end")))
    return question(cause, "Say which they are", *answers, line=line, column=label)


def _refuse_utc_look(table: Table, rows: str, edge: str, con: DuckDBPyConnection) -> None:
    """Bogotá's day runs from 05:00 to 05:00 in UTC."""
    if table.options.time_zone or table.meaning.zones or table.has_offsets:
        return
    earlier = f"(SELECT {_SERIES}, moment - INTERVAL 5 HOUR AS moment FROM {rows})"
    if edge_of_days(earlier, _SERIES, con) == edge and not edge_of_days(rows, _SERIES, con):
        cause = "its days run from 05:00 to 05:00, as Bogotá's do in UTC"
        answers = either("time_zone", "UTC", "America/Bogota")
        raise question(cause, "Say which zone its times are in", *answers, line=table.header.line)
