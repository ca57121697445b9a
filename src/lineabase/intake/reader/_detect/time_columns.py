"""Decides which columns of a table of readings give each line's date and time."""

from dataclasses import replace

import pyarrow.compute as pc

from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader._detect.draft import Draft
from lineabase.intake.reader._detect.fields import Field, are_hhmm, moment_of
from lineabase.intake.reader._open.arrays import trim
from lineabase.intake.reader._open.rows import split
from lineabase.intake.reader._read.dates import STAMP_RANGE, period_of
from lineabase.intake.reader._read.table import SLOT_COUNTS, STAMPS
from lineabase.intake.reader.outcome import FileRefused, NoTableFound, Problem

DAILY_REMEDY = "Ask the sender for the energy of each hour, or of each shorter interval; no setting can split a total"
_DATE_LABELS = ("date", "fecha", "fechaoperacion")
_MAX_DISTINCT = 2000


def place_date(draft: Draft, fields: list[Field], edge: str | None = None) -> None:
    """One column, or three for the year, month and day."""
    if draft.layout.date and not draft.given.date:
        return
    taken = set(draft.table.positions.values())
    times = [field for field in fields if field.role == "time" and field.position not in taken]
    dates = [field for field in times if field.form == "date"]
    parts = [[field.position for field in fields if field.role == role][:1] for role in ("year", "month")]
    parts.append([field.position for field in times if field.form == "number" and _is_day(field)][:1])
    if "date" in draft.named or (not dates and all(parts[1:])):
        draft.place("date", *(draft.named.get("date") or [at for part in parts for at in part]))
    elif dates := dates or [field for field in times if _is_day(field)]:
        draft.place("date", _one_date(draft, dates, edge).position)
    elif not draft.layout.date:
        likely = [field for field in fields if not field.role and field.sample and field.form == "date"]
        remedy = "Name the column that holds it" if likely else "Add a column of dates"
        raise draft.ask("the header lacks it", remedy, *_naming(draft, "date", likely[:3]), column="date")


def _one_date(draft: Draft, dates: list[Field], edge: str | None) -> Field:
    for wanted in (
        lambda field: _edge(draft, field) == edge,
        lambda field: fold(field.label) in (*_DATE_LABELS, "fechaconsumo", "usagedate"),
        lambda field: field.said.one("edge") == "start",
    ):
        dates = [field for field in dates if wanted(field)] or dates
    if len(dates) > 1:
        cause = f"columns {dates[0].position + 1} and {dates[1].position + 1} both name it"
        raise draft.ask(cause, "Say which, or remove one", *_naming(draft, "date", dates), column="date")
    return dates[0]


def _naming(draft: Draft, ours: str, fields: list[Field]) -> list[dict[str, object]]:
    return [{"columns": {ours: draft.spoken_name(field.position)}} for field in fields]


def place_times(draft: Draft, fields: list[Field]) -> None:
    """For a table with an interval a line. A time that may be a start or an end is placed as `interval_start`."""
    if not (chosen := _times(draft, fields)):
        if any(series.minutes % 1440 for series in draft.series):  # The header has the times.
            place_date(draft, fields)
            return
        raise _no_time(draft, fields)
    by_edge: dict[str | None, Field] = {}
    for field in chosen:
        is_range = field.form == "range" or any(map(STAMP_RANGE.match, field.sample[:1]))
        by_edge.setdefault("start" if is_range else _edge(draft, field), field)
    if len(by_edge) > 1:
        by_edge.pop(None, None)
    draft.edge = "start" if "start" in by_edge else next(iter(by_edge))
    lead = by_edge[draft.edge]
    if lead.form == "number" and not are_hhmm(_distinct(draft, lead)):
        _place_numbered(draft, lead, [field for field in fields if field.role == "minute" and len(by_edge) == 1])
    else:
        for edge, field in by_edge.items():
            draft.place(f"interval_{edge or 'start'}", field.position)
    is_dated = any(
        field.role == "time" and fold(field.label) in _DATE_LABELS and field not in chosen for field in fields
    )
    if lead.form not in ("date", ""):
        place_date(draft, fields, draft.edge)
    elif any(field.form != "date" for field in by_edge.values()):
        draft.place("date", lead.position)
    elif is_dated:
        place_date(draft, fields)


def _times(draft: Draft, fields: list[Field]) -> list[Field]:
    """The columns that tell the time of day."""
    named = {at for name in (*STAMPS, "hour", "time") for at in draft.named.get(name, ())}
    dated = draft.named.get("date", [])
    times = [field for field in fields if field.role == "time" and field.position not in dated]
    times = [field for field in times if field.position in named or not (named or _is_day(field))]
    by_form = {form: [field for field in times if field.form == form] for form in ("date", "number")}
    clocks = [field for field in times if field.form in ("clock", "range", "fraction")]
    varying = [field for field in by_form["date"] if field.has_times]
    has_day = len(varying) < len(by_form["date"]) or not varying or dated
    return (
        [field for field in (*varying, *clocks) if _edge(draft, field)]
        or ((clocks or by_form["number"]) if has_day else [])
        or varying
        or [field for field in times if field.position in named or _edge(draft, field)]
        or [field for field in by_form["date"] if _may_be_stamps(draft, field)]
        or [field for field in fields if field.position in dated and field.has_times]
    )


def _may_be_stamps(draft: Draft, field: Field) -> bool:
    """In a file sorted by time, the sample may show one time alone."""
    if not field.sample or fold(field.label) not in (*_DATE_LABELS, "dia", "day", "datum", "usagedate"):
        return True
    return replace(field, sample=_distinct(draft, field)).has_times


def _place_numbered(draft: Draft, hours: Field, minutes: list[Field]) -> None:
    if not minutes:
        draft.place("hour", hours.position)
        return
    draft.place(f"interval_{draft.edge or 'start'}", hours.position)
    draft.place("minute", minutes[0].position)
    # Minutes beside hours 1 to 24 count from the start of the market's hour.
    found = set(map(period_of, _distinct(draft, hours, enough=25)))
    has_parts = len(set(map(period_of, _distinct(draft, minutes[0])))) > 1
    draft.decide(first_hour=int(has_parts and 24 in found and 0 not in found))


def _edge(draft: Draft, field: Field) -> str | None:
    named = (edge for edge in ("start", "end") if field.position in draft.named.get(f"interval_{edge}", ()))
    return next(named, None) or draft.given.edge or field.said.one("edge")


def _is_day(field: Field) -> bool:
    """A weekday, a day's number, or a date."""
    return fold(field.label) in ("dia", "day") and not field.has_times


def _no_time(draft: Draft, fields: list[Field]) -> FileRefused:
    figures = {series.position for series in draft.series}
    spare = [field for field in fields if not field.role and field.sample and field.position not in figures]
    stamps = [field for field in spare if field.form == "date" and (field.has_times or ":" in field.sample[0])]
    clocks = [field for field in spare if field.form in ("clock", "range") and len(set(field.sample)) > 1]
    likely = clocks or sorted(stamps, key=lambda field: not field.has_times)
    answers = _naming(draft, "time", likely[:2])
    if len(stamps) > 1 and not clocks:
        first, second = (moment_of(field.sample[0]) for field in stamps[:2])
        if first and second and 0 < (second - first).total_seconds() <= 3600:
            answers = [
                {"columns": {name: draft.spoken_name(f.position) for name, f in zip(STAMPS, stamps, strict=False)}}
            ]
    for field in (field for field in spare if field.form == "number"):
        numbers = set(map(period_of, texts := _distinct(draft, field)))
        if are_hhmm(texts) or (numbers >= set(range(1, 24)) and numbers <= {None, *range(SLOT_COUNTS[-1] + 1)}):
            answers += _naming(draft, "hour", [field])
    cause = (
        "no column is known to give the time of day"
        if answers
        else "no column gives the time of day, so its figures are totals"
    )
    problem = Problem(
        draft.line, None, cause, "Name the column of times" if answers else DAILY_REMEDY, answers=tuple(answers)
    )
    return NoTableFound([problem])


def _distinct(draft: Draft, field: Field, enough: int = 24) -> list[str]:
    """In a file sorted by time, the first thousands of lines may all say 0."""
    found = set(field.sample)
    for lines in draft.table.read():
        if len(found) >= enough:
            break
        cells = trim(split(lines.texts, draft.table.separator).column(field.position))
        found.update(pc.unique(cells)[:_MAX_DISTINCT].to_pylist())
    return sorted(found)
