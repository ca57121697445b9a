"""Decides what each column of a table of readings is. Here are its frontier and meter, and a table with no header."""

import difflib
import re

import numpy as np
import pyarrow as pa

from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader._detect.draft import Draft
from lineabase.intake.reader._detect.fields import (
    ID_LABEL,
    Field,
    is_number,
    moment_of,
    preferring,
    role_of,
    with_role,
)
from lineabase.intake.reader._detect.figure_columns import place_figures
from lineabase.intake.reader._detect.header import head_of
from lineabase.intake.reader._detect.labels import said
from lineabase.intake.reader._detect.time_columns import place_date, place_times
from lineabase.intake.reader._open.arrays import trim
from lineabase.intake.reader._open.rows import cells_of, split
from lineabase.intake.reader._read.table import Series
from lineabase.intake.reader.advice import PLACEHOLDER_ID
from lineabase.intake.reader.outcome import either, question, quoted, refusal

_SAMPLE_LINES = 60
_METER_LETTERS = {"p": "main", "m": "main", "r": "backup", "b": "backup", "": ""}
# The names that `columns` takes for readings, and the role that each gives.
_OURS = {
    **{name: name for name in ("frontier_id", "meter", "reported_at", "multiplier", "quality", "unit", "minute")},
    "serial": "serial",
    **dict.fromkeys(("date", "time", "hour", "interval_start", "interval_end"), "time"),
    "kwh": "value",
    "reading": "value",
}


def place_columns(draft: Draft) -> None:
    if not draft.line:
        _place_with_no_header(draft)
        return
    fields = _fields(draft)
    _place_frontier_and_meter(draft, fields)
    if place_figures(draft, fields):
        place_date(draft, fields)
    else:
        place_times(draft, fields)
    _require_frontier(draft, fields)
    table = draft.table
    placed = {at for places in table.places.values() for at in places} | {each.position for each in draft.series}
    for field in (field for field in fields if field.position not in placed):
        # Words under "Energía" or "Lectura" describe the row.
        draft.roles[field.position] = "" if field.role == "value" and not field.is_numeric else field.role
    units = [at for at, role in draft.roles.items() if role == "unit"]
    draft.roles |= {at: "ignored" for at in units if len(units) > 1 and at - 1 in draft.roles}
    _refuse_misspelling(draft)
    _refuse_data_above(draft, placed)


def _refuse_data_above(draft: Draft, placed: set[int]) -> None:
    table = draft.table
    for number, text in (line for line in head_of(draft.source) if line[0] < draft.line):
        cells = cells_of(text, table.separator)
        is_row = len(cells) >= table.width > 2 and all(is_number(cells[each.position]) for each in draft.series)
        if is_row and any(moment_of(cells[at]) for at in placed):
            raise refusal(f"a row of data is above the header of line {draft.line}", "Put the header first", number)


def _place_with_no_header(draft: Draft) -> None:
    """A frontier, a date and 25 readings, unless one of the 25 is the sum of the others."""
    head, values = head_of(draft.source), draft.given.values
    rows = [cells_of(text, draft.table.separator) for _, text in head]
    if values is None and draft.given.day_in_progress and max(map(len, rows)) < 27:
        cause = "the file has no header, and no line has the 25 values that would show a register"
        remedy = "Say whether each line has a register's readings from midnight on, or each hour's energy"
        raise question(cause, remedy, *either("values", "register", "energy"), line=head[0][0])
    total = _place_of_total(rows)
    if values is None and total:
        cause = f"the file has no header, and the {total} of the 25 values is the sum of the others"
        remedy = "Say whether they are 24 hours of energy with their total, or the readings of a register"
        raise question(
            cause, remedy, *either("values", "energy", "register"), line=next(n for n, text in head if len(text) > 50)
        )
    is_energy = values in ("energy", "power")
    first = 3 if is_energy and total == "first" else 2
    width = 26 if is_energy and not total else 27
    draft.decide(columns={"frontier_id": "#1", "date": "#2"}, width=width, values=values or "register", edge="start")
    draft.is_a_day = True
    draft.put_series({Series(first + hour, minutes=60 * hour): "" for hour in range(24 if is_energy else 25)})


def _place_of_total(rows: list[list[str]]) -> str | None:
    """Sums are only compared here, within what rounding can add, so floats will do."""
    days = [cells[2:27] for cells in rows if len(cells) >= 27 and all(map(is_number, cells[2:27]))]
    for place, step in (("last", 1), ("first", -1)):
        votes = ([_adds_up(day[::step], mark) for mark in ".,"] for day in days)
        telling = [any(vote) for vote in votes if vote != [None, None]]
        if sum(telling) * 2 > len(telling):
            return place
    return None


def _adds_up(cells: list[str], mark: str) -> bool | None:
    try:
        *hours, last = (float(re.sub(rf"[^\deE+{mark}-]", "", cell).replace(",", ".")) for cell in cells)
    except ValueError:
        return False
    # A register that stands at 0 all day, or moves only in its last hour, proves nothing.
    return None if sum(hour > 0 for hour in hours) < 2 else abs(sum(hours) - last) <= 0.005 * last


def _fields(draft: Draft) -> list[Field]:
    table, lines = draft.table, draft.source.first_lines
    rows = np.flatnonzero(lines.numbers > (draft.layout.units_line or draft.line))
    # The first lines show a day's times, and the rest show other frontiers.
    spread = rows[:: max(len(rows) // _SAMPLE_LINES, 1)]
    sample = split(lines.texts.take(np.union1d(rows[:_SAMPLE_LINES], spread)), table.separator)
    texts = trim(sample.block(range(table.width))).to_pylist()
    fields = {
        at: Field(at, label, [*filter(None, texts[at :: table.width])], role_of(label), draft.given.date_format)
        for at, label in enumerate(draft.labels[: table.width])
        if label or any(at in positions for positions in draft.named.values())
    }
    for at, field in fields.items():
        field.in_use = frozenset(row for row, text in enumerate(texts[at :: table.width]) if text.strip("0.,"))
    _pair_with_units(fields)
    for at in draft.ignored & fields.keys():
        fields[at].role = "ignored"
    for ours, positions in draft.named.items():
        _obey(draft, fields, ours, positions)
    return list(fields.values())


def _pair_with_units(fields: dict[int, Field]) -> None:
    """Of several columns of units, each applies to the column before it."""
    units = with_role(fields.values(), "unit")
    for unit in units if len(units) > 1 else ():
        if unit.position - 1 in fields and len(set(unit.sample)) == 1:
            fields[unit.position - 1].label += f" ({unit.sample[0]})"


def _obey(draft: Draft, fields: dict[int, Field], ours: str, positions: list[int]) -> None:
    """Gives the columns that the user names their role, and takes it from any other."""
    is_hour = re.fullmatch(r"(kwh|reading)_\d\d", ours)
    if not (is_hour or ours in _OURS) or not fields.keys() >= set(positions):
        raise refusal(f"`columns` names {ours!r}, which this table cannot have", f"Use {', '.join(_OURS)}")
    role = "" if is_hour else _OURS[ours]
    named = {at for each in draft.named.values() for at in each}
    for at, field in fields.items():
        if at in positions:
            field.role, field.label = role, ours if is_hour else field.label
        elif field.role == role and role not in ("time", "value") and at not in named:
            field.role = ""


def meter_of(text: str) -> str | None:
    return said(text).one("meter") or _METER_LETTERS.get(text.casefold())


def _place_frontier_and_meter(draft: Draft, fields: list[Field]) -> None:
    if "meter" not in draft.named:
        _tell_serials_from_meters(fields)
    for name in ("frontier_id", "meter", "reported_at", "serial"):
        found = _columns_of(name, fields)
        if len(found) > 1 and name != "serial":
            cause = f"columns {found[0].position + 1} and {found[1].position + 1} both name it"
            answers = ({"columns": {name: draft.spoken_name(field.position)}} for field in found)
            raise draft.ask(cause, "Say which, or remove one", *answers, column=name)
        for field in fields:
            field.role = name if field in found[:1] else "" if field.role == name else field.role
        draft.place(name, *(field.position for field in found[:1]))


def _tell_serials_from_meters(fields: list[Field]) -> None:
    """A label such as "Medidor" may be over main and backup, or over the meter's number."""
    rows = max(len(field.sample) for field in fields)
    for field in with_role(fields, "meter"):
        if field.sample and all(meter_of(text) is None for text in field.sample):
            is_serial = all(re.search(r"\d", text) for text in field.sample) and len(field.sample) * 2 > rows
            field.role = "serial" if is_serial else "meter" if field.label == "meter" else ""


def _columns_of(name: str, fields: list[Field]) -> list[Field]:
    found = with_role(fields, name)
    if name == "frontier_id" and len(found) != 1:
        coded = [f for f in found or fields if f.sample and all(re.fullmatch(r"(?i)frt\d+", t) for t in f.sample)]
        found = [field for field in coded[:1] if field.role != "ignored"] or found
    return preferring(found, lambda field: fold(field.label) == fold(name))


def _require_frontier(draft: Draft, fields: list[Field]) -> None:
    if "frontier_id" in draft.table.positions or next(iter(draft.series)).frontier_id:
        draft.decide(frontier_id=None)
        return
    if frontier := draft.given.frontier_id or draft.origin.frontier(draft.titles):
        draft.decide(frontier_id=frontier)
        return
    likely, unlikely = _columns_of_ids(draft, fields)
    in_titles = (
        re.search(r"\b(?=[\w-]*\d{4})[A-Za-z0-9][\w-]{4,}$", each) for each in draft.titles if ID_LABEL.search(each)
    )
    ids = [found[0] for found in in_titles if found and (found[0].isdigit() or not moment_of(found[0]))]
    answers = (*likely[:3], *either("frontier_id", *(ids[:2] or [PLACEHOLDER_ID])), *unlikely[:2])
    remedy = "Name the column that holds it or, if the file is of one frontier, write that frontier's id"
    raise draft.ask("nothing says which frontier this is", remedy, *answers, column="frontier_id")


def _columns_of_ids(draft: Draft, fields: list[Field]) -> tuple[list[dict[str, object]], list[dict[str, object]]]:
    """The likely answers and the others. An id is the same on every line, or it tells apart the lines of one time."""
    table = draft.table
    cells = split(next(table.read(), draft.source.first_lines).texts, table.separator)
    times = [at for name, places in table.places.items() if _OURS.get(name) in ("time", "minute") for at in places]

    def distinct(*positions: int) -> int:
        columns = pa.table({str(at): trim(cells.column(at)) for at in positions})
        return len(columns.group_by(columns.column_names, use_threads=False).aggregate([])) if positions else 1

    figures, moments = {each.position for each in draft.series}, distinct(*times)
    likely: list[dict[str, object]] = []
    unlikely: list[dict[str, object]] = []
    for field in sorted(fields, key=lambda field: (field.role == "serial", not ID_LABEL.search(field.label))):
        if field.role not in ("", "serial") or field.position in figures or not field.sample:
            continue
        tells_apart = distinct(*times, field.position) > moments * 1.2
        answer: dict[str, object] = {"columns": {"frontier_id": draft.spoken_name(field.position)}}
        is_id = field.holds_codes or (ID_LABEL.search(field.label) and not field.is_numeric)
        if any(said(text).all("direction") for text in field.sample):
            continue  # It names channels.
        if is_id and (tells_apart or len(set(field.sample)) == 1):
            likely.append(answer)
        elif tells_apart and not field.is_numeric and not any(said(text).facets for text in field.sample):
            (unlikely if distinct(field.position) == 2 else likely).append(answer)
    return likely, unlikely


def _refuse_misspelling(draft: Draft) -> None:
    unknown = {fold(draft.labels[at]): at for at, role in draft.roles.items() if not role}
    for name in {"meter", "reported_at"} - draft.table.positions.keys():
        for at in map(unknown.__getitem__, difflib.get_close_matches(fold(name), unknown, cutoff=0.85)):
            if not role_of(label := draft.labels[at]):
                cause = f"the header has {quoted(label)}, which looks like a misspelling of it"
                answers = ({"columns": {name: label}}, draft.ignoring(at))
                raise draft.ask(cause, "Say whether it is that column", *answers, column=name)
