"""Reads meter reports, a day a line, into the facts that the format gate judges. No line refuses the file."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain, islice
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from lineabase.compat.released_reader._extracts import EXTRACTS
from lineabase.compat.released_reader.arrays import (
    Integers,
    Mask,
    contains,
    integers,
    is_empty,
    mask,
    matches,
    replace_where,
    trim,
)
from lineabase.compat.released_reader.headers import Header
from lineabase.compat.released_reader.meaning import Meaning
from lineabase.compat.released_reader.numbers import Numbers, multiplied, number_pattern, parse_numbers, parse_scaled
from lineabase.compat.released_reader.rows import Cells, Lines, split
from lineabase.compat.released_reader.slips import changed_ids
from lineabase.compat.released_reader.table import Dialect, Table
from lineabase.compat.released_reader.values import choose, clean_text
from lineabase.intake.reader.outcome import FileRefused
from lineabase.workspace.file_options import SEPARATORS

MICRO_SCALE = 6
_ARROW_TYPES = {"BIGINT": pa.int64(), "INTEGER": pa.int32(), "VARCHAR": pa.string(), "BOOLEAN": pa.bool_()}
_ARROW_TYPES |= {"DATE": pa.date32(), "TIMESTAMP": pa.timestamp("us")}
SCHEMA = pa.schema([(name, _ARROW_TYPES[sql]) for name, sql in EXTRACTS["readings"].raw_columns().items()])
_ROW_GROUP = 100_000
_WORKERS = 2
_MAX_STRAYS = 200

Columns = dict[str, pa.Array]


def read_reports(table: Table, dialect: Dialect, load_id: int, target: Path) -> int:
    def convert(lines: Lines) -> pa.Table:
        cells = split(lines.texts, table.header.separator)
        keys, resplit = line_keys(table, dialect, lines, cells)
        meaning = table.meaning if table.options.edition > 1 else None
        facts = value_facts(table.header, value_positions(table.header), dialect.decimal_mark, cells, resplit, meaning)
        is_whole = mask(facts["micro_01"].is_valid()) & (facts["non_numeric_values"].to_numpy() == 0)
        if (is_whole & mask(keys["frontier_id"].is_valid()) & mask(keys["date"].is_valid())).any():
            table.has_whole_report = True
        if facts["negative_hours"].to_numpy().any():
            table.has_negatives = True
        return report_lines(load_id, lines.numbers, keys | facts)

    return write_tables(in_parallel(convert, table.read()), target, SCHEMA)


def report_lines(load_id: int, numbers: Integers, columns: Columns) -> pa.Table:
    every = {"_load_id": np.full(len(numbers), load_id), "_line": numbers, **columns}
    filled = [every[field.name] if field.name in every else pa.nulls(len(numbers), field.type) for field in SCHEMA]
    return pa.table(filled, names=SCHEMA.names).cast(SCHEMA)


def in_parallel(convert: Callable[[Lines], pa.Table], batches: Iterable[Lines]) -> Iterator[pa.Table]:
    """Converts in order, a few batches ahead at most. Arrow and NumPy release the interpreter's lock."""
    later = iter(batches)
    if len(first := list(islice(later, 2))) < 2:
        # Starting a thread costs a small file more than reading it.
        yield from map(convert, first)
        return
    with ThreadPoolExecutor(_WORKERS) as pool:
        waiting: deque[Future[pa.Table]] = deque()
        for lines in chain(first, later):
            waiting.append(pool.submit(convert, lines))
            if len(waiting) > _WORKERS:
                yield waiting.popleft().result()
        yield from (future.result() for future in waiting)


def write_tables(tables: Iterable[pa.Table], target: Path, schema: pa.Schema) -> int:
    # Packed differences are smaller than compressed integers, and quicker to write and to read.
    packed = [name for name in schema.names if "micro" in name or name == "_line"]
    others = [name for name in schema.names if name not in packed]
    rows, group = 0, []
    with pq.ParquetWriter(
        target,
        schema,
        use_dictionary=others,
        compression=dict.fromkeys(others, "snappy"),
        column_encoding=dict.fromkeys(packed, "DELTA_BINARY_PACKED"),
        write_statistics=[*others, "_line"],
    ) as writer:
        for table in tables:
            rows += len(table)
            group.append(table)
            if sum(map(len, group)) >= _ROW_GROUP:
                writer.write_table(pa.concat_tables(group))
                group.clear()
        if group:
            writer.write_table(pa.concat_tables(group))
    return rows


def line_keys(table: Table, dialect: Dialect, lines: Lines, cells: Cells) -> tuple[Columns, Mask]:
    """Whose report each line is, and which lines say so only when split by another separator."""
    keys = _keys(table, dialect, cells)
    resplit = np.zeros(len(lines), dtype=np.bool_)
    own = table.header.separator
    for other in SEPARATORS:
        unread = mask(keys["line_problem"].is_valid())
        if other == own or not unread.any():
            continue
        for mixed in (False, True):
            retried = unread & ~resplit & contains(lines.texts, other)
            if not retried.any():
                break
            texts = lines.texts.filter(retried)
            again = _keys(table, dialect, split(pc.replace_substring(texts, own, other) if mixed else texts, other))
            solved = mask(again["line_problem"].is_null())
            retried[retried] = solved
            keys = {name: replace_where(keys[name], retried, again[name].filter(solved)) for name in keys}
            resplit |= retried
    if table.options.edition > 1:
        _note_slips(table, lines, cells, keys)
    return keys, resplit


def _note_slips(table: Table, lines: Lines, cells: Cells, keys: Columns) -> None:
    if problems := list(changed_ids(keys["frontier_id"], lines.numbers, "frontier_id")):
        raise FileRefused(problems)
    dated = mask(keys["date"].is_valid())
    table.last_data_lines += lines.numbers[dated][-1:].tolist()
    if not dated.all():
        strays = np.flatnonzero(~dated & ~table.is_data(cells) & matches(lines.texts, r"\pL\pL"))[:_MAX_STRAYS]
        table.strays += zip(lines.numbers[strays].tolist(), lines.texts.take(strays).to_pylist(), strict=True)


def _keys(table: Table, dialect: Dialect, cells: Cells) -> Columns:
    header = table.header
    last_value = max(value_positions(header))
    # Columns to the right of the values are counted from the right when a line has too many or too few.
    shift = np.zeros(len(cells.counts), dtype=np.int64)
    if last_value < header.width - 1:
        shift = np.minimum(cells.counts - header.width, 0) + cells.filled_past(header.width)

    def column(position: int) -> pa.Array:
        if position < 0:
            return pa.repeat("", len(cells.counts))
        return trim(cells.column(position + shift if position > last_value else position))

    def cell(name: str) -> pa.Array:
        return table.cell(name, cells, column)

    keys = {"frontier_id": clean_text(cell("frontier_id"))}
    if stamps := [name for name in ("interval_start", "interval_end") if name in header.positions]:
        for name in stamps:
            texts = cell(name)
            if "date" in header.positions or "date" in header.constants:
                dated = pc.binary_join_element_wise(dialect.dates.dates(cell("date")).cast(pa.string()), texts, " ")
                texts = pc.if_else(pc.match_substring_regex(texts, r"^\d\d?:"), dated.fill_null(""), texts)
            keys[name] = table.dialect_of(name, dialect).dates.timestamps(texts)
            if any(map(dialect.dates.has_offset, texts[:1].to_pylist())):
                table.has_offsets = True
            if name == "interval_start" and matches(texts, r"[ T]24:00").any():
                table.has_24 = True
        keys["date"] = keys[stamps[0]].cast(pa.date32())
    elif table.day:
        keys["date"] = pa.repeat(table.day, len(cells.counts))
    else:
        keys["date"] = dialect.dates.dates(cell("date"))
    meters = cell("meter")
    if table.meaning.meter == "backup" or table.meaning.backup_cells:
        meters = pc.if_else(pa.array(is_empty(meters) & table.meaning.backup(cells)), "backup", meters)
    return keys | meter_and_stamp(keys["date"], meters, cell("reported_at"), table.dialect_of("reported_at", dialect))


def meter_and_stamp(dates: pa.Array, meters: pa.Array, stamps: pa.Array, dialect: Dialect) -> Columns:
    meter = pc.if_else(pa.array(is_empty(meters)), "main", choose(meters, ("main", "backup")))
    reported_at = dialect.dates.timestamps(stamps)
    unreadable = pa.array(mask(reported_at.is_null()) & ~is_empty(stamps))
    problem = pc.case_when(
        pc.make_struct(dates.is_null(), meter.is_null(), unreadable),
        "unreadable_date",
        "unknown_meter",
        "unreadable_reported_at",
    )
    return {"meter": meter, "reported_at": reported_at, "line_problem": problem}


def value_positions(header: Header) -> list[int]:
    return [position for _, position in header.figures()]


def figures_of(cells: Cells, texts: pa.Array, position: int, count: int, mark: str, meaning: Meaning | None) -> Numbers:
    """In millionths of a kWh or a kW. `texts` has `count` cells of each line, all in the unit of `position`."""
    exponents = meaning.exponents(cells, position) if meaning else 0
    numbers = parse_scaled(
        texts, mark, MICRO_SCALE, exponents if isinstance(exponents, int) else exponents.repeat(count)
    )
    if not meaning or meaning.multiplier is None:
        return numbers
    if isinstance(meaning.multiplier, str):
        factors = parse_numbers(pa.repeat(meaning.multiplier, len(texts)), ".", MICRO_SCALE)
    else:
        factors = parse_numbers(cells.block([meaning.multiplier] * count), mark, MICRO_SCALE)
    return multiplied(numbers, factors, MICRO_SCALE)


def read_values(
    header: Header, positions: list[int], mark: str, cells: Cells, resplit: Mask, meaning: Meaning | None = None
) -> tuple[Numbers, Columns]:
    """Each line's values as a matrix, and the faults in their form."""
    texts = cells.block(positions)
    flat = figures_of(cells, texts, positions[0], len(positions), mark, meaning)
    shape = (len(cells.counts), len(positions))
    numbers = Numbers(flat.values.reshape(shape), flat.valid.reshape(shape), flat.empty.reshape(shape))
    garbage = ~numbers.valid & ~numbers.empty
    extra, missing = cells.filled_past(header.width), numbers.empty.sum(axis=1)
    missing = np.maximum(missing, header.width - cells.counts)
    off = np.where(extra == missing, -missing, extra - missing)
    foreign = resplit.astype(np.int64)
    if garbage.any():
        lines = np.nonzero(garbage)[0]
        joined = _joins_values(trim(texts.filter(garbage.ravel())), header.separator, off[lines] != 0)
        foreign += np.bincount(lines[joined], minlength=shape[0])
    # Where the cells may be out of step, no value can be tied to its hour.
    numbers.valid[(off != 0) | (foreign > 0)] = False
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


def value_facts(
    header: Header, positions: list[int], mark: str, cells: Cells, resplit: Mask, meaning: Meaning | None = None
) -> Columns:
    """With no `meaning`, the facts are the first edition's."""
    numbers, facts = read_values(header, positions, mark, cells, resplit, meaning)
    energy, known = numbers.values, numbers.valid
    if is_register := header.layout.shape == "register":
        if meaning:
            facts["opening_micro"] = pa.array(energy[:, 0], mask=~known[:, 0])
            facts["closing_micro"] = pa.array(energy[:, -1], mask=~known[:, -1])
        energy, known = np.diff(energy, axis=1), known[:, 1:] & known[:, :-1]
    elif (per_hour := energy.shape[1] // 24) > 1:
        negative = (energy < 0).reshape(-1, 24, per_hour).any(axis=2)
        energy = energy.reshape(-1, 24, per_hour).sum(axis=2)
        if meaning:
            energy = np.where(meaning.power(cells, positions[0])[:, None], (energy + per_hour // 2) // per_hour, energy)
        known = known.reshape(-1, 24, per_hour).sum(axis=2) == per_hour
        facts["negative_hours"] = pa.array(negative.sum(axis=1))
    facts.setdefault("negative_hours", pa.array(((energy < 0) & known).sum(axis=1)))
    # It is what makes the frontier's multiplier apply.
    facts["is_register"] = pa.repeat(is_register and not (meaning and meaning.multiplier is not None), len(energy))
    if meaning and (meaning.is_estimated or meaning.estimated_cells):
        facts["is_estimated"] = pa.array(meaning.estimated(cells))
    if meaning and meaning.is_at_stn:
        facts["is_at_stn"] = pa.repeat(True, len(energy))
    facts["conflicting_values"] = pa.repeat(0, len(energy))
    by_hour, unknown = np.ascontiguousarray(energy.T), np.ascontiguousarray(~known.T)
    return facts | {f"micro_{hour + 1:02}": pa.array(by_hour[hour], mask=unknown[hour]) for hour in range(24)}
