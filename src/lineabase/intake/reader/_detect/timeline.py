"""Decides what the times of interval readings stand for: starts or ends, which periods, and which midnight."""

from datetime import timedelta

from duckdb import DuckDBPyConnection

from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader._detect import registers
from lineabase.intake.reader._detect.draft import Draft, stated
from lineabase.intake.reader._detect.time_columns import DAILY_REMEDY
from lineabase.intake.reader._read.intervals import has_both_stamps, on_the_clock, wall_time
from lineabase.intake.reader._read.table import SLOT_COUNTS
from lineabase.intake.reader.outcome import FileRefused, NoTableFound, Problem, either, question, refusal, setting
from lineabase.workspace.file_options import INTERVAL_MINUTES

HOUR_SETTING = setting("first_hour = 0 (hours 0-23) or 1 (hours 1-24)")
_SERIES = "frontier_id, meter"


def decide_timeline(draft: Draft, typed: str, con: DuckDBPyConnection) -> None:
    def rows() -> str:
        return on_the_clock(draft.table, typed)

    draft.decide(midnight=None)
    edge = draft.edge or stated(draft.statements, "edge")
    periods = _decide_periods(draft, typed, con) if "hour" in draft.table.positions else None
    if _may_close(draft, edge, periods):
        _decide_midnight(draft, rows(), is_end=edge == "end" and periods is None, con=con)
    found = registers.trends(rows(), con)
    _refuse_totals(draft, rows(), found, con)
    registers.decide_by_figures(draft, found)
    if draft.layout.values == "register":
        return
    _refuse_other_lengths(draft, found)
    if periods is not None:
        _decide_first_period(draft, edge, periods)
    else:
        edge = "end" if has_both_stamps(draft.table) else _decide_edge(draft, rows(), edge, con)
        _ask_whether_utc(draft, rows(), edge, con)
    if (draft.layout.interval_minutes or found.least_gap or 60) < 60:
        registers.ask_whether_power(draft)


def _decide_periods(draft: Draft, typed: str, con: DuckDBPyConnection) -> list[int]:
    """Decides their length, and returns the numbers that most days have."""
    counts = dict(con.execute(f"SELECT hour, count(*) FROM {typed} WHERE line_problem IS NULL GROUP BY 1").fetchall())
    if counts.pop(None, 0) > sum(counts.values()):
        cause = "the column holds neither the numbers of periods nor times"
        raise refusal(cause, "Give whole hours, or times such as 18:30", draft.line, "hour")
    usual = [hour for hour, count in counts.items() if count * 2 > max(counts.values())]
    count = next((count for count in SLOT_COUNTS if count >= max(usual, default=0)), SLOT_COUNTS[-1])
    is_given = draft.given.interval_minutes and (count > 24 or "period" in fold(draft.label_of("hour")))
    draft.decide(interval_minutes=draft.given.interval_minutes if is_given else 1440 // count)
    return usual


def _may_close(draft: Draft, edge: str | None, periods: list[int] | None) -> bool:
    """Whether 00:00, or period 0, could be the last of its date."""
    if periods is not None:
        has_last = 1440 // (draft.layout.interval_minutes or 60) in periods
        return 0 in periods and not has_last and draft.given.first_hour is None and draft.edge != "start"
    return (
        edge != "start"
        and not has_both_stamps(draft.table)
        and len({each.minutes % 1440 for each in draft.series}) == 1
    )


def _decide_midnight(draft: Draft, rows: str, *, is_end: bool, con: DuckDBPyConnection) -> None:
    """00:00 closes its own date where the file puts it after that date's 23:00."""
    wall = wall_time(draft.table)
    at_midnight = f"{wall} = date_trunc('day', {wall})"
    closes = draft.given.midnight == "closes"
    if draft.given.midnight is None:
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
        if not closes and is_end and all_whole and (not in_order or "date" in draft.table.positions):
            cause = "the times mark the end of each interval, but each date runs from 00:00 to its 23rd hour"
            remedy = "Say whether 00:00 closes the date that it is written with, or opens it"
            raise draft.ask(cause, remedy, *either("midnight", "closes", "opens"))
    if closes:
        draft.seen.notes.append("00:00 closes its date")
        draft.decide(midnight="closes")


def _refuse_totals(draft: Draft, rows: str, found: registers.Trends, con: DuckDBPyConnection) -> None:
    """A day's total would be taken for a part of the day. One hour of several days may well be a correction."""
    if has_both_stamps(draft.table):
        is_total = "min(moment - interval_start) >= INTERVAL 23 HOUR"
    elif found.steps and (found.least_gap or 0) >= 23 * 60:
        is_total = f"{found.steps} > 3 OR bool_and('00:00' IN (moment::TIME, {wall_time(draft.table)}::TIME))"
    else:
        return
    if con.execute(f"SELECT {is_total} FROM {rows}").fetchall()[0][0]:
        raise NoTableFound([Problem(draft.line, None, "it has one figure a day, or fewer", DAILY_REMEDY)])


def _refuse_other_lengths(draft: Draft, found: registers.Trends) -> None:
    gap = found.only_gap
    if gap and gap not in INTERVAL_MINUTES and (found.steps > 5 or gap % 5) and not has_both_stamps(draft.table):
        remedy = "Ask the sender for intervals of 5, 10, 15, 30 or 60 minutes"
        raise refusal(f"its lines are {gap} minute{'s' * (gap > 1)} apart", remedy, draft.line)


def _decide_first_period(draft: Draft, edge: str | None, usual: list[int]) -> None:
    count, first = 1440 // (draft.layout.interval_minutes or 60), draft.given.first_hour
    usual = [number or count for number in usual] if draft.layout.midnight else usual
    if first is None and edge and (count if edge == "start" else 0) not in usual:
        first = int(edge == "end")
    elif first is None:
        first = first_hour(has_zero=0 in usual, has_last=count in usual or not usual)
    draft.seen.notes.append(f"{'hours' if count == 24 else 'periods'} {first}-{first + count - 1}")
    draft.decide(first_hour=first)


def first_hour(*, has_zero: bool, has_last: bool) -> int:
    if has_zero != has_last:
        return int(has_last)
    answers = either("first_hour", 1, 0)
    raise question("the hours may count 0-23 or 1-24", f"To say which, {HOUR_SETTING}", *answers, column="hour")


def edge_of_days(rows: str, series: str, con: DuckDBPyConnection) -> str | None:
    """`start` if the times run from a midnight to just before one, `end` if from just after one to a midnight."""
    query = f"""
        SELECT DISTINCT CASE
            WHEN first = date_trunc('day', first) AND hour(last) = 23 THEN 'start'
            WHEN last = date_trunc('day', last) AND first::TIME > '00:00' AND first::TIME <= '01:00' THEN 'end'
        END FROM (SELECT min(moment) AS first, max(moment) AS last FROM {rows} GROUP BY {series})"""
    edges = {edge for (edge,) in con.execute(query).fetchall()} - {None}
    return str(edges.pop()) if len(edges) == 1 else None


def _decide_edge(draft: Draft, rows: str, said: str | None, con: DuckDBPyConnection) -> str:
    if said == "start" and draft.seen.has_24 and "interval_start" not in draft.named:
        raise edge_question(draft, "the times are labelled as interval starts, but one is 24:00", likelier="end")
    edge = draft.edge or _edge_by_times(draft, rows, said, con)
    draft.seen.notes.append(f"each known by its {edge}")
    if "interval_start" not in draft.table.positions:
        draft.decide(edge=edge)
    elif edge == "end":
        draft.place("interval_end", draft.table.positions["interval_start"])
        draft.place("interval_start")
    return edge


def _edge_by_times(draft: Draft, rows: str, said: str | None, con: DuckDBPyConnection) -> str:
    """The days may be whole in Bogotá, or on the sender's own clock."""
    own = wall_time(draft.table)
    if draft.seen.offset is not None:
        own = f"moment + to_minutes({draft.seen.offset // timedelta(minutes=1) + 300})"
    shown = edge_of_days(rows, _SERIES, con) or edge_of_days(
        f"(SELECT {_SERIES}, {own} AS moment FROM {rows})", _SERIES, con
    )
    has_column = "interval_start" in draft.table.positions
    if shown and said and shown != said and has_column:
        raise edge_question(
            draft,
            f"the title says that each time is an interval's {said}, but the first and last times suggest its {shown}",
            shown,
        )
    if edge := said or shown:
        return edge
    if not con.execute(f"SELECT 1 FROM {rows} LIMIT 1").fetchall():
        return "start"
    if not has_column:
        cause = "there is one more time column than a day has intervals"
        raise draft.ask(
            cause, "Remove one column, unless the values are a register's cumulative readings", {"values": "register"}
        )
    raise edge_question(draft, "nothing says whether each time is an interval's start or its end")


def edge_question(draft: Draft, cause: str, likelier: str = "start") -> FileRefused:
    name = draft.spoken_name(draft.table.positions["interval_start"])
    answers = ({"columns": {f"interval_{edge}": name}} for edge in dict.fromkeys((likelier, "start", "end")))
    return draft.ask(cause, "Say which they are", *answers, column=name)


def _ask_whether_utc(draft: Draft, rows: str, edge: str, con: DuckDBPyConnection) -> None:
    """Bogotá's day runs from 05:00 to 05:00 in UTC."""
    if draft.given.time_zone or draft.layout.time_zone or draft.seen.offset is not None:
        return
    earlier = f"(SELECT {_SERIES}, moment - INTERVAL 5 HOUR AS moment FROM {rows})"
    if edge_of_days(earlier, _SERIES, con) == edge and not edge_of_days(rows, _SERIES, con):
        cause = "its days run from 05:00 to 05:00, as Bogotá's do in UTC"
        answers = either("time_zone", "UTC", "America/Bogota")
        raise draft.ask(cause, "Say which zone its times are in", *answers)
