"""Reads reports of a day a line, or an XML item, into the facts that the format gate judges. No line refuses a file."""

from collections.abc import Iterable
from datetime import time
from pathlib import Path

import numpy as np
import pyarrow as pa

from lineabase.intake.extracts import EXTRACTS
from lineabase.intake.extracts.definitions import _INTERVAL, _INTERVALS_TYPE
from lineabase.intake.reader._open.arrays import Integers, Mask, mask
from lineabase.intake.reader._open.rows import CELL_BREAK, Cells, Lines, Source, split
from lineabase.intake.reader._open.xml import Item
from lineabase.intake.reader._read.dates import DateReader
from lineabase.intake.reader._read.lines import (
    Columns,
    has_multiplier,
    is_estimated,
    is_mean_power,
    line_keys,
    meter_and_stamp,
    read_values,
)
from lineabase.intake.reader._read.table import Table
from lineabase.intake.reader._read.values import clean_text
from lineabase.intake.reader._read.writing import in_parallel, write_tables
from lineabase.workspace.file_options import Layout

_ARROW_TYPES = {"BIGINT": pa.int64(), "INTEGER": pa.int32(), "VARCHAR": pa.string(), "BOOLEAN": pa.bool_()}
_ARROW_TYPES |= {"DATE": pa.date32(), "TIMESTAMP": pa.timestamp("us")}
_ARROW_TYPES[_INTERVALS_TYPE] = pa.list_(pa.struct([(name, _ARROW_TYPES[sql]) for name, sql in _INTERVAL]))
SCHEMA = pa.schema([(name, _ARROW_TYPES[sql]) for name, sql in EXTRACTS["readings"].raw_columns().items()])


def read_reports(table: Table, load_id: int, target: Path) -> int:
    def convert(lines: Lines) -> pa.Table:
        cells = split(lines.texts, table.separator)
        keys, resplit = line_keys(table, lines, cells)
        facts = day_facts(table, cells, resplit)
        is_whole = mask(facts["micro_01"].is_valid()) & (facts["non_numeric_values"].to_numpy() == 0)
        if table.layout.day_in_progress:
            is_whole = np.any([mask(facts[name].is_valid()) for name in facts if name.startswith("micro_")], axis=0)
        if (is_whole & mask(keys["frontier_id"].is_valid()) & mask(keys["date"].is_valid())).any():
            table.seen.has_whole_report = True
        if facts["negative_hours"].to_numpy().any():
            table.seen.has_negatives = True
        return report_lines(load_id, lines.numbers, keys | facts)

    return write_tables(in_parallel(convert, table.read()), target, SCHEMA)


def report_lines(load_id: int, numbers: Integers, columns: Columns) -> pa.Table:
    every = {"_load_id": np.full(len(numbers), load_id), "_line": numbers, **columns}
    filled = [every[field.name] if field.name in every else pa.nulls(len(numbers), field.type) for field in SCHEMA]
    return pa.table(filled, names=SCHEMA.names).cast(SCHEMA)


def day_facts(table: Table, cells: Cells, resplit: Mask) -> Columns:
    layout, first = table.layout, table.series[0]
    numbers, facts = read_values(table, table.series, cells, resplit)
    energy, known = numbers.values, numbers.valid
    if is_register := layout.values == "register":
        facts["opening_micro"] = pa.array(energy[:, 0], mask=~known[:, 0])
        facts["closing_micro"] = pa.array(energy[:, -1], mask=~known[:, -1])
        energy, known = np.diff(energy, axis=1), known[:, 1:] & known[:, :-1]
    elif (per_hour := energy.shape[1] // 24) > 1:
        negative = (energy < 0).reshape(-1, 24, per_hour).any(axis=2)
        energy = energy.reshape(-1, 24, per_hour).sum(axis=2)
        energy = np.where(is_mean_power(table, cells, first)[:, None], (energy + per_hour // 2) // per_hour, energy)
        known = known.reshape(-1, 24, per_hour).sum(axis=2) == per_hour
        facts["negative_hours"] = pa.array(negative.sum(axis=1))
        facts["interval_minutes"] = pa.repeat(60 // per_hour, len(energy))
    facts.setdefault("negative_hours", pa.array(((energy < 0) & known).sum(axis=1)))
    # It is what makes the frontier's multiplier apply.
    facts["is_register"] = pa.repeat(is_register and not has_multiplier(table), len(energy))
    if layout.quality == "estimated" or layout.estimated or layout.measured:
        facts["is_estimated"] = pa.array(is_estimated(table, cells, first))
    if layout.at_stn:
        facts["is_at_stn"] = pa.repeat(True, len(energy))
    facts["conflicting_values"] = pa.repeat(0, len(energy))
    by_hour, unknown = np.ascontiguousarray(energy.T), np.ascontiguousarray(~known.T)
    return facts | {f"micro_{hour + 1:02}": pa.array(by_hour[hour], mask=unknown[hour]) for hour in range(24)}


XML_DESCRIPTION = "XML for XM's reading service, energy by interval in kWh"
_DATES = DateReader()
_METERS = {"false": "main", "0": "main", "": "main", "true": "backup", "1": "backup"}


def read_xml_reports(batches: Iterable[list[Item]], load_id: int, target: Path, in_progress: bool = False) -> int:
    return write_tables((_reports(items, load_id, in_progress) for items in batches if items), target, SCHEMA)


def _reports(items: list[Item], load_id: int, in_progress: bool) -> pa.Table:
    by_count: dict[int, list[Item]] = {}
    for item in items:
        by_count.setdefault({"15": 96, "30": 48}.get(item.fields.get("ReadingInterval", ""), 24), []).append(item)
    tables = (_alike(alike, count, load_id, in_progress) for count, alike in by_count.items())
    return pa.concat_tables(tables).sort_by("_line")


def _alike(items: list[Item], count: int, load_id: int, in_progress: bool) -> pa.Table:
    """Reports whose day should have `count` values."""

    def texts(name: str) -> list[str]:
        return [item.fields.get(name, "") for item in items]

    dates = _DATES.dates(pa.array(texts("StartDate")))
    meters = pa.array([_METERS.get(flag.lower(), "unknown") for flag in texts("IsBackup")])
    keys = {"frontier_id": clean_text(pa.array(texts("BorderCode"))), "date": dates}
    keys |= meter_and_stamp(dates, meters, pa.repeat("", len(items)), _DATES)
    values = [item.values if _covers_a_day(item) else [] for item in items]
    columns = [f"#{n + 1}" for n in range(count)]
    layout = Layout(format="readings", header_line=0, width=count, day_columns=columns, day_in_progress=in_progress)
    table = Table(Source("XML", lambda: iter(()), separator=CELL_BREAK), layout)
    cells = Cells(pa.array(values, pa.list_(pa.string())))
    facts = day_facts(table, cells, np.zeros(len(items), dtype=np.bool_))
    return report_lines(load_id, np.array([item.line for item in items], dtype=np.int64), keys | facts)


def _covers_a_day(item: Item) -> bool:
    """If not, none of its values can be tied to an hour."""
    start = _DATES.timestamp(item.fields.get("StartDate", ""))
    declared = item.fields.get("ReadingCount", str(len(item.values)))
    return (
        (start is None or start.time() == time())
        and item.fields.get("ReadingInterval", "60") in ("15", "30", "60")
        and (declared == str(len(item.values)) or len(item.values) not in (24, 48, 96))
    )
