"""What a line of readings says: whose it is, of when, and its figures in millionths of a kWh or a kW."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lineabase.intake.reader._open.arrays import (
    Integers,
    Mask,
    contains,
    integers,
    is_empty,
    map_distinct,
    mask,
    matches,
    replace_where,
    trim,
)
from lineabase.intake.reader._open.rows import Cells, Lines, number_pattern, split
from lineabase.intake.reader._open.text import changed_ids
from lineabase.intake.reader._read.dates import DateReader, clock_text, joined_time
from lineabase.intake.reader._read.formats import exponent, is_power
from lineabase.intake.reader._read.table import STAMPS, Series, Table
from lineabase.intake.reader._read.values import Numbers, choose, clean_text, multiplied, parse_numbers, parse_scaled
from lineabase.intake.reader.outcome import FileRefused
from lineabase.workspace.file_options import SEPARATORS

_MAX_STRAYS = 200

Columns = dict[str, pa.Array]


def line_keys(table: Table, lines: Lines, cells: Cells) -> tuple[Columns, Mask]:
    """Whose report each line is, and which lines say so only when split by another separator."""
    keys = _keys(table, cells)
    resplit = np.zeros(len(lines), dtype=np.bool_)
    own = table.separator
    for other in SEPARATORS:
        unread = mask(keys["line_problem"].is_valid())
        if other == own or not unread.any():
            continue
        for mixed in (False, True):
            retried = unread & ~resplit & contains(lines.texts, other)
            if not retried.any():
                break
            texts = lines.texts.filter(retried)
            again = _keys(table, split(pc.replace_substring(texts, own, other) if mixed else texts, other))
            solved = mask(again["line_problem"].is_null())
            retried[retried] = solved
            keys = {name: replace_where(keys[name], retried, again[name].filter(solved)) for name in keys}
            resplit |= retried
    _note_slips(table, lines, cells, keys)
    return keys, resplit


def _note_slips(table: Table, lines: Lines, cells: Cells, keys: Columns) -> None:
    if problems := list(changed_ids(keys["frontier_id"], lines.numbers, "frontier_id")):
        raise FileRefused(problems)
    dated = mask(keys["date"].is_valid())
    table.seen.last_data_lines += lines.numbers[dated][-1:].tolist()
    if not dated.all():
        strays = np.flatnonzero(~dated & ~table.is_data(cells) & matches(lines.texts, r"\pL\pL"))[:_MAX_STRAYS]
        table.seen.strays += zip(lines.numbers[strays].tolist(), lines.texts.take(strays).to_pylist(), strict=True)


def _keys(table: Table, cells: Cells) -> Columns:
    last_value = max(series.position for series in table.series)
    # Columns to the right of the values are counted from the right when a line has too many or too few.
    shift = np.zeros(len(cells.counts), dtype=np.int64)
    if last_value < table.width - 1:
        shift = np.minimum(cells.counts - table.width, 0) + cells.filled_past(table.width)

    def column(position: int) -> pa.Array:
        return trim(cells.column(position + shift if position > last_value else position))

    cell = partial(table.cell, cells=cells, column=column)
    stamps = {name: _stamps(table, name, cell) for name in STAMPS if name in table.positions}
    dates = next(iter(stamps.values())).cast(pa.date32()) if stamps else table.dates("date").dates(cell("date"))
    told = meter_and_stamp(dates, _meters(table, cell("meter"), cells), cell("reported_at"), table.dates("reported_at"))
    return {"frontier_id": clean_text(cell("frontier_id")), "date": dates, **stamps, **told}


def _stamps(table: Table, name: str, cell: Callable[[str], pa.Array]) -> pa.Array:
    """Where there is a date too, a cell may hold a time alone."""
    texts, reader = cell(name), table.dates(name)
    if "minute" in table.positions:
        time = partial(joined_time, first_hour=table.layout.first_hour or 0)
        texts = map_distinct(pc.binary_join_element_wise(texts, cell("minute"), ":"), time, pa.string())
    if "date" in table.positions or table.layout.date:
        texts = map_distinct(texts, clock_text, pa.string())
        dated = pc.binary_join_element_wise(reader.dates(cell("date")).cast(pa.string()), texts, " ")
        texts = pc.if_else(pc.match_substring_regex(texts, r"^\d\d?:"), dated.fill_null(""), texts)
    if len(texts) and table.seen.offset is None:
        table.seen.offset = reader.offset(texts[0].as_py())
    if name == "interval_start" and matches(texts, r"[ T]24:00").any():
        table.seen.has_24 = True
    return reader.timestamps(texts)


def _meters(table: Table, texts: pa.Array, cells: Cells) -> pa.Array:
    layout = table.layout
    if words := (layout.cells or {}).get("meter"):
        texts = map_distinct(texts, lambda text: words.get(text, text), pa.string())
    if layout.meter == "backup" or layout.backup:
        is_backup = table.has(cells, layout.backup) | (layout.meter == "backup")
        texts = pc.if_else(pa.array(is_empty(texts) & is_backup), "backup", texts)
    return texts


def meter_and_stamp(dates: pa.Array, meters: pa.Array, stamps: pa.Array, reader: DateReader) -> Columns:
    meter = pc.if_else(pa.array(is_empty(meters)), "main", choose(meters, ("main", "backup")))
    reported_at = reader.timestamps(stamps)
    unreadable = pa.array(mask(reported_at.is_null()) & ~is_empty(stamps))
    problem = pc.case_when(
        pc.make_struct(dates.is_null(), meter.is_null(), unreadable),
        "unreadable_date",
        "unknown_meter",
        "unreadable_reported_at",
    )
    return {"meter": meter, "reported_at": reported_at, "line_problem": problem}


MICRO_SCALE = 6


def exponents(table: Table, cells: Cells, given: str | None, wanted: str) -> int | Integers:
    """The powers of ten that bring figures in the unit `given`, or in that of each row, to the one `wanted`."""
    if given is None:
        return 0
    if not (by_cell := (table.layout.cells or {}).get("unit")):
        return exponent(given, wanted)
    units = trim(table.cell("unit", cells))
    return integers(map_distinct(units, lambda cell: exponent(by_cell.get(cell, given), wanted), pa.int64()))


def is_mean_power(table: Table, cells: Cells, series: Series) -> Mask:
    layout = table.layout
    if not layout.values and (by_cell := (layout.cells or {}).get("unit")):
        name = table.labels.name(table.positions["unit"])
        return table.has(cells, {name: [cell for cell, unit in by_cell.items() if is_power(unit)]})
    return np.full(len(cells.counts), layout.values == "power" if layout.values else is_power(series.unit or ""))


def is_estimated(table: Table, cells: Cells, series: Series) -> Mask:
    layout = table.layout
    found = np.full(len(cells.counts), layout.quality == "estimated")
    for marks, are_measured in ((layout.estimated, False), (layout.measured, True)):
        for name, listed in (marks or {}).items():
            position = table.position(name)
            if position == series.marks or all(each.marks != position for each in table.series):
                found |= table.has(cells, {name: [*listed, ""] if are_measured else listed}) != are_measured
    return np.asarray(found)


def has_multiplier(table: Table) -> bool:
    """One of the file's own, which takes the place of the frontier's."""
    return "multiplier" in table.positions or table.layout.multiplier not in (None, "1")


def _figures(table: Table, cells: Cells, texts: pa.Array, every: list[Series]) -> Numbers:
    steps = exponents(table, cells, every[0].unit, "kWh")
    steps = steps if isinstance(steps, int) else steps.repeat(len(every))
    numbers = parse_scaled(texts, table.decimal_mark, MICRO_SCALE, steps)
    if not has_multiplier(table):
        return numbers
    if "multiplier" in table.positions:
        factors = parse_numbers(
            cells.block([table.positions["multiplier"]] * len(every)), table.decimal_mark, MICRO_SCALE
        )
    else:
        factors = parse_numbers(pa.repeat(table.layout.multiplier, len(texts)), ".", MICRO_SCALE)
    return multiplied(numbers, factors, MICRO_SCALE)


def read_values(table: Table, every: list[Series], cells: Cells, resplit: Mask) -> tuple[Numbers, Columns]:
    """Each line's values as a matrix, and the faults in their form. All are in the unit of the first series."""
    texts = cells.block(series.position for series in every)
    flat = _figures(table, cells, texts, every)
    shape = (len(cells.counts), len(every))
    numbers = Numbers(flat.values.reshape(shape), flat.valid.reshape(shape), flat.empty.reshape(shape))
    garbage = ~numbers.valid & ~numbers.empty
    extra, missing = cells.filled_past(table.width), numbers.empty.sum(axis=1)
    missing = np.maximum(missing, table.width - cells.counts)
    off = np.where(extra == missing, -missing, extra - missing)
    foreign = resplit.astype(np.int64)
    if garbage.any():
        lines = np.nonzero(garbage)[0]
        joined = _joins_values(trim(texts.filter(garbage.ravel())), table.separator, off[lines] != 0)
        foreign += np.bincount(lines[joined], minlength=shape[0])
    # Where the cells may be out of step, no value can be tied to its hour.
    is_out_of_step = off != 0
    if table.layout.day_in_progress:
        # An empty cell holds its hour's place, and so does a line that just stops, if no other column is to follow.
        is_out_of_step &= (extra > 0) | ((cells.counts < table.width) & (every[-1].position + 1 < table.width))
    numbers.valid[is_out_of_step | (foreign > 0)] = False
    facts = {"foreign_separators": foreign, "values_off": off, "non_numeric_values": garbage.sum(axis=1)}
    return numbers, {name: pa.array(counts) for name, counts in facts.items()}


def _joins_values(texts: pa.Array, own: str, miscounted: Mask) -> Mask:
    """Which cells hold several values, split by something other than the file's separator."""
    others = re.escape("".join(separator for separator in ";\t|" if separator != own))
    joined = matches(texts, rf'\d"? *[{others}]|[{others}] *"?[-+.,]?\d')
    # A comma or a space may just be a number in another dialect, unless the line is short of values too.
    loose = matches(texts, r'^[-+\d., "]*\d"?(?:, *| +)"?[-+]?\d[-+\d., "]*$')
    one_number = matches(texts, number_pattern(".")) | matches(texts, number_pattern(","))
    one_number &= integers(pc.utf8_length(texts)) < 20  # 100,200,300 and so on is a whole day.
    return joined | (loose & ~one_number & miscounted)
