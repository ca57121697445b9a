"""Finds the header of a table of readings in any sender's layout, and where its frontier, meter and figures are."""

import difflib
import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice, zip_longest

import numpy as np
import pyarrow as pa

from lineabase.compat.released_reader._extracts.vocabulary import fold
from lineabase.compat.released_reader.arrays import map_distinct, trim
from lineabase.compat.released_reader.headers import (
    Header,
    Series,
    cells_of,
    find_header,
    head_of,
    label_position,
    titles_of,
)
from lineabase.compat.released_reader.labels import said
from lineabase.compat.released_reader.layouts import HOURLY, own_layouts
from lineabase.compat.released_reader.reading_columns import MIN_SLOTS, Field, is_number, moment_of, role_of, slot_of
from lineabase.compat.released_reader.reading_figures import place_figures
from lineabase.compat.released_reader.reading_times import place_date, place_times
from lineabase.compat.released_reader.rows import Source, split
from lineabase.compat.released_reader.surroundings import Origin
from lineabase.intake.reader.outcome import either, question, quoted, refusal
from lineabase.workspace.file_options import SEPARATORS, ReadOptions

_SAMPLE_LINES = 60
_METER_LETTERS = {"p": "main", "m": "main", "r": "backup", "b": "backup", "": ""}
# The names that `columns` takes for readings, and the role that each gives.
_OURS = {
    **{name: name for name in ("frontier_id", "meter", "reported_at", "multiplier", "quality", "unit", "minute")},
    **dict.fromkeys(("date", "hour", "interval_start", "interval_end"), "time"),
    "kwh": "value",
    "reading": "value",
}


def find_readings_header(source: Source, origin: Origin, options: ReadOptions) -> Header:
    head = head_of(source)
    fixed = source.separator or options.separator
    found = _header_line(head, [fixed] if fixed else list(SEPARATORS), options)
    if found is None:
        return _without_header(source, head, options)
    index, separator = found
    header = _labelled(head, index, separator)
    fields = _fields(source, header, options)
    _place_frontier_and_meter(header, fields)
    wide = place_figures(header, fields, origin, options, lambda: find_header(source, own_layouts("readings"), options))
    if wide:
        place_date(header, fields, options)
    else:
        place_times(source, header, fields, options)
    _require_frontier(header, fields, origin, options)
    placed = {*header.positions.values(), *header.parts, *(series.position for series in header.series)}
    for field in (field for field in fields if field.position not in placed):
        # Words under "Energía" or "Lectura" describe the row.
        header.roles[field.position] = "" if field.role == "value" and not field.is_numeric else field.role
    header.ignored = [header.labels[position] for position in header.roles]
    _refuse_misspelling(header)
    for number, text in head[:index]:
        cells = cells_of(text, separator)
        if len(cells) >= header.width > 2 and all(is_number(cells[series.position]) for series in header.series):
            raise refusal(f"a row of data is above the header of line {header.line}", "Put the header first", number)
    return header


def header_score(cells: Sequence[str]) -> int:
    """How much these cells look like the labels of readings; 4 or more where they give both a time and figures."""
    roles = {role_of(cell) for cell in cells if cell and not is_number(cell)}
    slots = sum(slot_of(cell) is not None or is_number(cell) for cell in cells if cell)
    timed = "time" in roles or {"year", "month"} <= roles
    return timed + ("frontier_id" in roles) + (slots >= MIN_SLOTS or "value" in roles) * (3 if timed else 1)


def _header_line(head: list[tuple[int, str]], separators: list[str], options: ReadOptions) -> tuple[int, str] | None:
    """The first line that is plainly a header; failing that, the line of words above the first line of data."""
    theirs = {fold(label) for label in _labels(options).values()}
    above: tuple[int, str] | None = None
    fallback = None
    for index, (_, text) in enumerate(head):
        splits = {each: cells_of(text, each) for each in separators if each in text}
        if not splits:
            continue
        separator = max(splits, key=lambda each: (header_score(splits[each]), len(splits[each])))
        cells = [cell for cell in splits[separator] if cell]
        dates = sum(bool(len(cell) > 5 and cell[0].isdigit() and moment_of(cell)) for cell in cells)
        score = header_score(cells)
        if (theirs and theirs <= set(map(fold, cells))) or (score >= 4 and not dates):
            return index, separator
        is_data = len(cells) > 1 and any(map(is_number, cells))
        if above and is_data and not fallback:
            labels = cells_of(head[above[0]][1], above[1])
            if above[1] == separator and abs(len(labels) - len(splits[separator])) <= 1:
                fallback = above
        # A column a date is a header too.
        if len(cells) > 1 and (
            score and dates * 2 >= len(cells) - 1 and not is_data if dates else score or not is_data
        ):
            is_unit_row = (
                above and above[0] == index - 1 and all(said(cell).is_plain for cell in cells) and not score > 1
            )
            above = above if is_unit_row else (index, separator)
        else:
            above = None
    return fallback


def _without_header(source: Source, head: list[tuple[int, str]], options: ReadOptions) -> Header:
    header = find_header(source, own_layouts("readings"), options)
    if header.line:
        raise refusal("the header cannot be told from the data", "Name the columns as in the template", header.line)
    rows = [cells_of(text, header.separator) for _, text in head]
    first = next(index for index, cells in enumerate(rows) if len(cells) > MIN_SLOTS)
    header.titles = titles_of(head[:first], header.separator)
    count, first_position, total = 25, 2, _place_of_total(rows)
    if options.values in ("energy", "power"):
        header.layout, count, first_position = HOURLY, 24, 3 if total == "first" else 2
        header.width = header.padded_width = 27 if total else 26
        header.positions = {"frontier_id": 0, "date": 1}
    elif options.values is None and total:
        cause = f"the file has no header, and the {total} of the 25 values is the sum of the others"
        remedy = "Say whether they are 24 hours of energy with their total, or the readings of a register"
        raise question(cause, remedy, *either("values", "energy", "register"), line=head[first][0])
    header.series = [Series(first_position + hour, minute=60 * hour) for hour in range(count)]
    header.edge = "start"
    return header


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


def _labelled(head: list[tuple[int, str]], index: int, separator: str) -> Header:
    """The header, with a row of groups above it and a row of units below it taken into its labels."""
    index, labels = _in_two_rows(head, index, separator) or (index, cells_of(head[index][1], separator))
    (number, text), above = head[index], head[:index]
    width = max(position + 1 for position, label in enumerate(labels) if label)
    header = Header(HOURLY, number, separator, text, width, len(labels), labels=labels)
    groups = cells_of(above[-1][1], separator) if above else []
    repeated = {label for label, count in Counter(labels).items() if label and count > 1}
    named = [
        position
        for position, cell in enumerate(groups[:width])
        if cell and cell != labels[position]
        if said(cell).is_plain or said(cell).all("frontier") or labels[position] in repeated
    ]
    over_figures = [at for at in named if role_of(labels[at]) in ("value", "") and not groups[at - 1].endswith(":")]
    if len(over_figures) > 1:
        above, group = above[:-1], ""
        for position in range(over_figures[0], width):
            group = (groups[position] if position < len(groups) else "") or group
            if labels[position] and role_of(labels[position]) in ("value", "") and group != labels[position]:
                labels[position] = f"{group} {labels[position]}"
    take_units_row(header, head)
    header.titles = titles_of(above, separator)
    return header


def _in_two_rows(head: list[tuple[int, str]], index: int, separator: str) -> tuple[int, list[str]] | None:
    """The lower row and its labels, where it numbers the hours and the row above it names the other columns."""
    for lower in range(max(index, 1), min(index + 2, len(head))):
        pairs = list(zip_longest(*(cells_of(text, separator) for _, text in head[lower - 1 : lower + 1]), fillvalue=""))
        hours = [(over, cell) for over, cell in pairs if cell not in ("", over)]
        is_dated = any(role_of(over) == "time" for over, cell in pairs if over and cell in ("", over))
        is_grouped = len({over for over, _ in hours}) < MIN_SLOTS <= len(hours)
        if is_dated and is_grouped and all(slot_of(cell) or role_of(cell) == "value" for _, cell in hours):
            return lower, [cell or over for over, cell in pairs]
    return None


def take_units_row(header: Header, head: list[tuple[int, str]]) -> None:
    """Adds to the labels a row under them that has units or channels, and no number or date."""
    text = next((text for number, text in head if number > header.line), "")
    cells = cells_of(text, header.separator)
    if any(is_number(cell) for cell in cells) or any(moment_of(cell) for cell in cells if cell):
        return
    if any(said(cell).is_plain for cell in cells):
        header.units_text = text
        group = ""
        for position, cell in enumerate(cells[: len(header.labels)]):
            # A label spans the empty cells after it, as a frontier does its channels.
            group = header.labels[position] or (group if cell else "")
            if cell and cell != group and (role_of(cell) != "unit" or not group):
                header.labels[position] = f"{group} {cell}".strip()
                header.width = max(header.width, position + 1)


def _fields(source: Source, header: Header, options: ReadOptions) -> list[Field]:
    samples: list[list[str]] = [[] for _ in header.labels]
    for lines in islice(source.read(), 1):
        rows = np.flatnonzero(lines.numbers > header.line)[bool(header.units_text) :]
        # The first lines show a day's times, and the rest show other frontiers.
        spread = rows[:: max(len(rows) // _SAMPLE_LINES, 1)]
        cells = split(lines.texts.take(np.union1d(rows[:_SAMPLE_LINES], spread)), header.separator)
        texts = trim(cells.block(range(header.width))).to_pylist()
        samples = [[text for text in texts[position :: header.width] if text] for position in range(header.width)]
    fields = [
        Field(position, label, samples[position], role_of(label), options.date_format)
        for position, label in enumerate(header.labels[: header.width])
        if label
    ]
    ignored = {fold(label) for label in options.ignore or ()}
    for field in fields:
        field.role = "ignored" if fold(field.label) in ignored else field.role
    for ours, theirs in _labels(options).items():
        role = _OURS.get(ours) or ("" if re.fullmatch(r"(kwh|reading)_\d\d", ours) else None)
        if role is None:
            raise refusal(f"`columns` names {ours!r}, which readings do not have", f"Use {', '.join(_OURS)}")
        position = label_position(header, theirs, "columns")
        for field in fields:
            if field.position == position:
                field.role, field.label = role, ours if role == "" else field.label
                header.named[ours] = position
            elif (
                field.role == role and role not in ("time", "value", "") and field.position not in header.named.values()
            ):
                field.role = ""
    return fields


def meter_of(text: str) -> str | None:
    return said(text).one("meter") or _METER_LETTERS.get(text.casefold())


def _place_frontier_and_meter(header: Header, fields: list[Field]) -> None:
    for field in (field for field in fields if field.role == "meter" and "meter" not in header.named):
        if field.sample and all(meter_of(text) is None for text in field.sample):
            is_serial = all(re.search(r"\d", text) for text in field.sample) and len(field.sample) * 2 > _rows(fields)
            field.role = "" if is_serial or field.label != "meter" else "meter"
    for name in ("frontier_id", "meter", "reported_at"):
        found = [field for field in fields if field.role == name]
        if name == "frontier_id" and len(found) != 1:
            coded = [f for f in found or fields if f.sample and all(re.fullmatch(r"(?i)frt\d+", t) for t in f.sample)]
            found = [field for field in coded[:1] if field.role != "ignored"] or found
        found = [field for field in found if fold(field.label) == fold(name)] or found
        if len(found) > 1:
            cause = f"columns {found[0].position + 1} and {found[1].position + 1} both name it"
            answers = ({"columns": {name: field.label}} for field in found if found[0].label != found[1].label)
            raise question(cause, "Say which, or remove one", *answers, line=header.line, column=name)
        for field in fields:
            field.role = name if field in found else "" if field.role == name else field.role
        if found:
            header.positions[name] = found[0].position
    if (position := header.positions.get("meter")) is not None and header.labels[position] != "meter":
        header.composed["meter"] = lambda column: map_distinct(
            column(position), lambda text: text if (meter := meter_of(text)) is None else meter, pa.string()
        )


def _rows(fields: list[Field]) -> int:
    return max(len(field.sample) for field in fields)


def _require_frontier(header: Header, fields: list[Field], origin: Origin, options: ReadOptions) -> None:
    if "frontier_id" in header.positions or header.series[0].frontier:
        return
    if frontier := options.frontier_id or origin.frontier(header.titles):
        header.constants["frontier_id"] = frontier
        return
    figures = {series.position for series in header.series}
    spare = [field for field in fields if not field.role and field.sample and field.position not in figures]
    # An id repeats from line to line, and has digits more often than a name does.
    spare.sort(key=lambda field: (not re.fullmatch(r"\S*\d\S*", field.sample[0]), field.is_numeric))
    likely = [
        field for field in spare if len(set(field.sample)) < len(field.sample) or len(figures) > 1 or _rows(fields) == 1
    ]
    columns = ({"frontier_id": field.label} for field in likely[:3])
    answers = either("columns", *columns) + either("frontier_id", "Frt00000")
    remedy = "Name the column that holds it or, if the file is of one frontier, write that frontier's id"
    raise question("nothing says which frontier this is", remedy, *answers, line=header.line, column="frontier_id")


def _refuse_misspelling(header: Header) -> None:
    unknown = {fold(label): label for at, role in header.roles.items() if not role for label in [header.labels[at]]}
    for name in {"meter", "reported_at"} - header.positions.keys():
        for label in map(unknown.__getitem__, difflib.get_close_matches(fold(name), unknown, cutoff=0.85)):
            if not role_of(label):
                cause = f"the header has {quoted(label)}, which looks like a misspelling of it"
                answers = ({"columns": {name: label}}, {"ignore": [label]})
                raise question(cause, "Say whether it is that column", *answers, line=header.line, column=name)


def _labels(options: ReadOptions) -> dict[str, str]:
    """A released setting gave one label for each column."""
    return {ours: str(theirs) for ours, theirs in (options.columns or {}).items()}
