"""Decides which columns of a table of readings give each line's date and time, and the time zone of any table."""

from dataclasses import replace
from functools import partial
from itertools import filterfalse

import pyarrow.compute as pc

from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader._detect.draft import Draft, nearest
from lineabase.intake.reader._detect.fields import (
    Field,
    are_hhmm,
    moment_of,
    placed_at,
    preferring,
    with_form,
    with_role,
)
from lineabase.intake.reader._detect.labels import said
from lineabase.intake.reader._open.arrays import trim
from lineabase.intake.reader._open.rows import split
from lineabase.intake.reader._read.dates import STAMP_RANGE, period_of
from lineabase.intake.reader._read.table import BOGOTA, SLOT_COUNTS, STAMPS
from lineabase.intake.reader.outcome import FileRefused, NoTableFound, Problem, either, quoted
from lineabase.workspace.file_options import zone_named

DAILY_REMEDY = "Ask the sender for the energy of each hour, or of each shorter interval; no setting can split a total"
_DATE_LABELS = ("date", "fecha", "fechaoperacion")
_MAX_DISTINCT = 2000


def place_date(draft: Draft, fields: list[Field], edge: str | None = None) -> None:
    """One column, or three for the year, month and day."""
    if draft.layout.date and not draft.given.date:
        return
    times = [field for field in with_role(fields, "time") if field.position not in draft.table.positions.values()]
    dates, days = with_form(times, "date"), [*filter(_is_day, times)]
    year, month, day = with_role(fields, "year")[:1], with_role(fields, "month")[:1], with_form(days, "number")[:1]
    if "date" in draft.named:
        draft.place("date", *draft.named["date"])
    elif month and day and not dates:
        draft.place("date", *(field.position for field in (*year, *month, *day)))
    elif dates or days:
        draft.place("date", _one_date(draft, dates or days, edge).position)
    elif not draft.layout.date:
        likely = with_form(_spare(draft, fields), "date")
        remedy = "Name the column that holds it" if likely else "Add a column of dates"
        raise draft.ask("the header lacks it", remedy, *_naming(draft, "date", likely[:3]), column="date")


def _spare(draft: Draft, fields: list[Field]) -> list[Field]:
    figures = {series.position for series in draft.series}
    return [field for field in with_role(fields, "") if field.sample and field.position not in figures]


def _one_date(draft: Draft, dates: list[Field], edge: str | None) -> Field:
    dates = preferring(
        dates,
        lambda field: _edge(draft, field) == edge,
        lambda field: fold(field.label) in (*_DATE_LABELS, "fechaconsumo", "usagedate"),
        lambda field: field.said.one("edge") == "start",
    )
    if len(dates) > 1:
        cause = f"columns {dates[0].position + 1} and {dates[1].position + 1} both name it"
        raise draft.ask(cause, "Say which, or remove one", *_naming(draft, "date", dates), column="date")
    return dates[0]


def _naming(draft: Draft, ours: str, fields: list[Field]) -> list[dict[str, object]]:
    return [{"columns": {ours: draft.spoken_name(field.position)}} for field in fields]


def place_times(draft: Draft, fields: list[Field]) -> None:
    """For a table with an interval a line. A time that may be a start or an end is placed as `interval_start`."""
    if not (chosen := _times(draft, fields)):
        if not any(series.minutes % 1440 for series in draft.series):
            raise _no_time(draft, _spare(draft, fields))
        place_date(draft, fields)  # The header has the times.
        return
    by_edge = _by_edge(draft, chosen)
    draft.edge = "start" if "start" in by_edge else next(iter(by_edge))
    lead = by_edge[draft.edge]
    if lead.form == "number" and not are_hhmm(_distinct(draft, lead)):
        _place_numbered(draft, lead, with_role(fields, "minute") if len(by_edge) == 1 else [])
    else:
        for edge, field in by_edge.items():
            draft.place(f"interval_{edge or 'start'}", field.position)
    if lead.form not in ("date", ""):
        place_date(draft, fields, draft.edge)
    elif len(with_form(by_edge.values(), "date")) < len(by_edge):
        draft.place("date", lead.position)
    elif any(fold(field.label) in _DATE_LABELS and field not in chosen for field in with_role(fields, "time")):
        place_date(draft, fields)


def _by_edge(draft: Draft, times: list[Field]) -> dict[str | None, Field]:
    by_edge: dict[str | None, Field] = {}
    for field in times:
        is_range = field.form == "range" or any(map(STAMP_RANGE.match, field.sample[:1]))
        by_edge.setdefault("start" if is_range else _edge(draft, field), field)
    if len(by_edge) > 1:
        by_edge.pop(None, None)
    return by_edge


def _times(draft: Draft, fields: list[Field]) -> list[Field]:
    """The columns that tell the time of day: the first of these groups that has any."""
    dated, has_edge = placed_at(fields, draft.named.get("date", ())), partial(_edge, draft)
    named = placed_at(fields, [at for name in (*STAMPS, "hour", "time") for at in draft.named.get(name, ())])
    times = [field for field in named or filterfalse(_is_day, with_role(fields, "time")) if field not in dated]
    dates, clocks = with_form(times, "date"), with_form(times, "clock", "range", "fraction")
    varying = [field for field in dates if field.has_times]
    has_day = len(varying) < len(dates) or not varying or dated
    groups = (
        filter(has_edge, (*varying, *clocks)),
        (clocks or with_form(times, "number")) if has_day else (),
        varying,
        times if named else filter(has_edge, times),
        filter(partial(_may_be_stamps, draft), dates),
        (field for field in dated if field.has_times),
    )
    return next(filter(None, map(list, groups)), [])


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


def _no_time(draft: Draft, spare: list[Field]) -> FileRefused:
    periods = [field for field in with_form(spare, "number") if _are_periods(_distinct(draft, field))]
    if answers := (*_likely_times(draft, spare), *_naming(draft, "hour", periods)):
        cause, remedy = "no column was recognised as the time of day", "Name the column of times"
    else:
        cause, remedy = "no column gives the time of day, so its figures are totals", DAILY_REMEDY
    return NoTableFound([Problem(draft.line, None, cause, remedy, answers=answers)])


def _likely_times(draft: Draft, spare: list[Field]) -> list[dict[str, object]]:
    if clocks := [field for field in with_form(spare, "clock", "range") if len(set(field.sample)) > 1]:
        return _naming(draft, "time", clocks[:2])
    stamps = [field for field in with_form(spare, "date") if field.has_times or ":" in field.sample[0]]
    firsts = [moment for field in stamps[:2] if (moment := moment_of(field.sample[0]))]
    if len(firsts) == 2 and 0 < (firsts[1] - firsts[0]).total_seconds() <= 3600:
        return [{"columns": {name: draft.spoken_name(f.position) for name, f in zip(STAMPS, stamps, strict=False)}}]
    return _naming(draft, "time", sorted(stamps, key=lambda field: not field.has_times)[:2])


def _are_periods(texts: list[str]) -> bool:
    return are_hhmm(texts) or set(range(1, 24)) <= set(map(period_of, texts)) <= {None, *range(SLOT_COUNTS[-1] + 1)}


def _distinct(draft: Draft, field: Field, enough: int = 24) -> list[str]:
    """In a file sorted by time, the first thousands of lines may all say 0."""
    found = set(field.sample)
    for lines in draft.table.read():
        if len(found) >= enough:
            break
        cells = trim(split(lines.texts, draft.table.separator).column(field.position))
        found.update(pc.unique(cells)[:_MAX_DISTINCT].to_pylist())
    return sorted(found)


# A date and its time may be in two columns, and either may name the zone.
_TIMES = ("interval_start", "interval_end", "hour", "date")


def decide_zones(draft: Draft) -> None:
    table = draft.table
    stamps = [name for name, column in table.columns() if column.type.family == "timestamp"]
    of_lines = [*map(draft.label_of, _TIMES), *list(draft.series.values())[:1]]
    zones = {name: _zone(draft, of_lines if name in _TIMES else [draft.label_of(name)]) for name in stamps}
    usual = _zone(draft, of_lines) if table.is_readings else BOGOTA[1]
    others = {name: zone for name, zone in zones.items() if zone != usual} | (draft.given.time_zones or {})
    draft.decide(time_zone=None if usual in BOGOTA else usual, time_zones=others or None)
    draft.seen.notes += [f"times in {zone_named(zone)}" for zone in {usual, *others.values()} - set(BOGOTA)]


def _zone(draft: Draft, labels: list[str]) -> str:
    """By the setting, the labels, a column of zones or what is said around the table, in that order."""
    column = next((each for each in draft.descriptors if each.role == "zone" or each.values("zone")), None)
    around = nearest(draft.statements, "zone")
    sources = [
        {draft.given.time_zone} if draft.given.time_zone else set(),
        *(set(said(label).all("zone")) for label in labels),
        {*column.values("zone"), *column.not_understood("zone")} if column else set(),
        set(around.said.all("zone")) if around else set(),
    ]
    zone, *others = sorted(next(filter(None, sources), {BOGOTA[1]}))
    if others or not zone_named(zone):
        cause = f"the file gives its time zone as {' and '.join(map(quoted, [zone, *others][:4]))}"
        raise draft.ask(cause, "Say which zone its times are in", *either("time_zone", BOGOTA[1], "UTC"))
    return BOGOTA[1] if zone in BOGOTA else zone
