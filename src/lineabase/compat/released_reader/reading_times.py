"""Which columns of a table of readings give each line's date and time."""

from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from lineabase.compat.released_reader._extracts.vocabulary import fold
from lineabase.compat.released_reader.arrays import map_distinct, trim
from lineabase.compat.released_reader.dates import DateReader, month_number
from lineabase.compat.released_reader.headers import Header
from lineabase.compat.released_reader.layouts import INTERVALS
from lineabase.compat.released_reader.reading_columns import Field, are_hhmm, clock_text, period_of
from lineabase.compat.released_reader.rows import Source, split
from lineabase.intake.reader.outcome import NoTableFound, Problem, question
from lineabase.workspace.file_options import ReadOptions

_DAY_LABELS = ("date", "fecha", "fechaoperacion", "dia", "day")
_MAX_DISTINCT = 2000


def place_date(header: Header, fields: list[Field], options: ReadOptions, edge: str | None = None) -> None:
    """One column, or three for the year, month and day."""
    if "date" in header.constants:
        return
    times = [field for field in fields if field.role == "time" and field.position not in header.positions.values()]
    dates = [field for field in times if field.position == header.named.get("date")]
    dates = dates or [field for field in times if field.form == "date"]
    parts = [[field for field in fields if field.role == role] for role in ("year", "month")]
    parts.append([field for field in times if field.form == "number" and _is_day(field)])
    if not dates and all(parts[1:]):
        _compose_date(header, [part[0].position for part in parts if part])
        return
    dates = dates or [field for field in times if _is_day(field)]
    for wanted in (lambda f: _edge(header, f) == edge, _is_operating_day, _is_start):
        dates = [field for field in dates if wanted(field)] or dates
    if len(dates) > 1:
        cause = f"columns {dates[0].position + 1} and {dates[1].position + 1} both name it"
        answers = ({"columns": {"date": field.label}} for field in dates if dates[0].label != dates[1].label)
        raise question(cause, "Say which, or remove one", *answers, line=header.line, column="date")
    if not dates:
        likely = [field for field in fields if not field.role and field.sample and field.form == "date"]
        remedy = "Name the column that holds it" if likely else "Add a column of dates"
        answers = ({"columns": {"date": field.label}} for field in likely[:3])
        raise question("the header lacks it", remedy, *answers, line=header.line, column="date")
    header.positions["date"] = dates[0].position


def place_times(source: Source, header: Header, fields: list[Field], options: ReadOptions) -> None:
    """For a table with an interval a line. A time that may be a start or an end is placed as `interval_start`."""
    header.layout = INTERVALS
    named = {header.named[name] for name in ("interval_start", "interval_end", "hour") if name in header.named}
    times = [field for field in fields if field.role == "time" and field.position != header.named.get("date")]
    times = [field for field in times if field.position in named or not (named or _is_day(field))]
    stamps = [field for field in times if field.form == "date"]
    clocks = [field for field in times if field.form in ("clock", "range", "fraction")]
    numbers = [field for field in times if field.form == "number"]
    varying = [field for field in stamps if field.has_times]
    has_day = len(varying) < len(stamps) or not varying or "date" in header.named
    chosen = (
        [field for field in (*varying, *clocks) if _edge(header, field)]
        or ((clocks or numbers) if has_day else [])
        or varying
        or [field for field in times if field.position in named or _edge(header, field)]
        or [field for field in stamps if fold(field.label) not in _DAY_LABELS or _has_times(source, header, field)]
        or [field for field in fields if field.position == header.named.get("date") and field.has_times]
    )
    if not chosen:
        if any(series.minute % 1440 for series in header.series):
            return  # The header has the times.
        raise _no_time(header, fields)
    by_edge: dict[str | None, Field] = {}
    for field in chosen:
        by_edge.setdefault("start" if field.form == "range" else _edge(header, field), field)
    if len(by_edge) > 1:
        by_edge.pop(None, None)
    header.edge = "start" if "start" in by_edge else next(iter(by_edge))
    minutes = next((field for field in fields if field.role == "minute"), None)
    for edge, field in by_edge.items():
        form = "hhmm" if field.form == "number" and are_hhmm(_distinct(source, header, field)) else field.form
        if form == "number" and not (minutes and len(by_edge) == 1):
            header.positions["hour"] = by_edge[header.edge].position
        else:
            name = f"interval_{edge or 'start'}"
            header.positions[name] = field.position
            _compose_time(header, name, form, minutes, _first_hour(source, header, field, minutes))
    if by_edge[header.edge].form not in ("date", ""):
        place_date(header, fields, options, header.edge)
    elif any(field.form != "date" for field in by_edge.values()):
        header.positions["date"] = by_edge[header.edge].position
    elif any(field.role == "time" and fold(field.label) in _DAY_LABELS[:3] and field not in chosen for field in fields):
        place_date(header, fields, options)


def _edge(header: Header, field: Field) -> str | None:
    for edge in ("start", "end"):
        if header.named.get(f"interval_{edge}") == field.position:
            return edge
    return field.said.one("edge")


def _is_operating_day(field: Field) -> bool:
    return fold(field.label) in (*_DAY_LABELS[:3], "fechaconsumo")


def _is_start(field: Field) -> bool:
    return field.said.one("edge") == "start"


def _is_day(field: Field) -> bool:
    """A weekday, a day's number, or a date."""
    return fold(field.label) in ("dia", "day") and not field.has_times


def _no_time(header: Header, fields: list[Field]) -> Exception:
    spare = [field for field in fields if not field.role and field.sample]
    figures = {series.position for series in header.series}
    likely = [field for field in spare if field.form in ("clock", "range") or field.has_times]
    likely = likely or [field for field in spare if field.form == "date" and ":" in field.sample[0]]
    answers = [{"columns": {name: field.label}} for field in likely[:1] for name in _edges(field)]
    periods = (field for field in spare if field.form == "number" and field.position not in figures)
    answers += [{"columns": {"hour": field.label}} for field in periods if len(set(field.sample)) >= 23][:1]
    remedy = "Name the column of times" if answers else "Give a figure for each hour, or for each shorter interval"
    cause = "no column is known to give the time of day"
    return NoTableFound([Problem(header.line, None, cause, remedy, answers=tuple(answers))])


def _edges(field: Field) -> tuple[str, ...]:
    """The likelier first."""
    first = field.sample[0].replace("T", " ").rpartition(" ")[2]
    return ("interval_start", "interval_end")[:: 1 if first.startswith(("00:00", "0:00", "05:00")) else -1]


def _distinct(source: Source, header: Header, field: Field, enough: int = 24) -> list[str]:
    """In a file sorted by time, the first thousands of lines may all say 0."""
    found = set(field.sample)
    for lines in source.read():
        if len(found) >= enough:
            break
        cells = trim(split(lines.texts, header.separator).column(field.position))
        found.update(pc.unique(cells)[:_MAX_DISTINCT].to_pylist())
    return sorted(found)


def _has_times(source: Source, header: Header, field: Field) -> bool:
    return not field.sample or replace(field, sample=_distinct(source, header, field)).has_times


def _first_hour(source: Source, header: Header, hours: Field, minutes: Field | None) -> int:
    """Minutes beside hours 1 to 24 count from the start of the market's hour."""
    if not minutes or hours.form != "number" or len(set(map(period_of, _distinct(source, header, minutes)))) < 2:
        return 0
    found = set(map(period_of, _distinct(source, header, hours, enough=25)))
    return int(24 in found and 0 not in found)


def _compose_time(header: Header, name: str, form: str, minutes: Field | None, first_hour: int) -> None:
    position = header.positions[name]
    if form == "number" and minutes:

        def time(text: str) -> str:
            hour, minute = map(period_of, text.split(":", 1))
            return text if hour is None or minute is None else f"{hour - first_hour + minute // 60}:{minute % 60:02}"

        header.parts.append(minutes.position)
        header.composed[name] = lambda column: map_distinct(
            pc.binary_join_element_wise(column(position), column(minutes.position), ":"), time, pa.string()
        )
    elif form not in ("date", ""):
        header.composed[name] = lambda column: map_distinct(
            column(position), lambda t: clock_text(t, form), pa.string()
        )


def _compose_date(header: Header, positions: list[int]) -> None:
    """From the year, month and day; the month's column may hold the year too, as `2026-07`."""

    def day(text: str) -> str:
        *year, month, number = text.split("\n")
        if not year and (first := DateReader().month(month)):
            return f"{first:%Y-%m}-{number}"
        year = [f"20{digits}" if len(digits) == 2 else digits for digits in year]
        return "-".join((*year, str(month_number(month) or month), number))

    header.positions["date"] = positions[-1]
    header.parts += positions
    header.composed["date"] = lambda column: map_distinct(
        pc.binary_join_element_wise(*map(column, positions), "\n"), day, pa.string()
    )
