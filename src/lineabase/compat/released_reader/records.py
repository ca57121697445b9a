"""Reads any extract but readings: taken whole, or refused whole with every problem that was found."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from duckdb import DuckDBPyConnection

from lineabase.compat.released_reader._extracts import EXTRACTS, Column, Extract
from lineabase.compat.released_reader._extracts.model import Rule
from lineabase.compat.released_reader._extracts.vocabulary import fold
from lineabase.compat.released_reader.arrays import PADDING, contains, map_distinct, matches, trim
from lineabase.compat.released_reader.hours import HOUR_SETTING, first_hour
from lineabase.compat.released_reader.labels import said
from lineabase.compat.released_reader.layouts import asic_version
from lineabase.compat.released_reader.record_checks import LOSS_FACTOR_IS_NEAR_1, refuse_kilowatts, slips_among
from lineabase.compat.released_reader.record_times import as_starts, highest_versions, over_their_months
from lineabase.compat.released_reader.rows import Cells, Lines, split
from lineabase.compat.released_reader.table import Dialect, Table
from lineabase.compat.released_reader.values import parse_column
from lineabase.intake.reader.outcome import MAX_PROBLEMS, FileRefused, Problem, counted, either, question, quoted
from lineabase.workspace.sql import exact_path, identifier, literal


def read_records(
    table: Table, dialect: Dialect, load_id: int, target: Path, scratch: Path, con: DuckDBPyConnection
) -> int:
    """Writes the extract's Parquet to `target`, and returns its number of rows."""
    source = table.header.layout.source
    typed = scratch / f"typed-{load_id}.parquet"
    _write_typed(table, dialect, typed)
    rows = f"read_parquet({exact_path(typed)}, hive_partitioning = false)"
    if "hour" in table.header.positions:
        rows = _with_market_hours(table, rows, con)
    rules = source.rules
    if table.options.edition > 1:
        if "_version" in table.header.positions:
            rows = highest_versions(table, rows, con)
        if "interval_start" in table.header.positions:
            rows = as_starts(table, rows, con)
        if source.kind == "scarcity_prices" and not table.header.layout.select:
            rows = over_their_months(table, rows, con)
        refuse_kilowatts(table, rows, con)
        rules += (LOSS_FACTOR_IS_NEAR_1,) if "loss_factor" in table.header.positions else ()
    problems = list(_broken_rules(rules, rows, con))
    if _has_repeats(source, rows, con):
        problems += _disagreements(source, rows, con)
        rows = _without_repeats(source, rows)
    if problems:
        raise FileRefused(problems)
    for caution in _broken_rules(table.header.layout.cautions, rows, con):
        table.warnings.append(f"line {caution.line}: {caution.cause}; {caution.remedy}")
    query = _stored_rows(table, rows, load_id, con)
    return int(con.execute(f"COPY ({query}) TO {literal(target)} (FORMAT parquet)").fetchall()[0][0])


def _write_typed(table: Table, dialect: Dialect, path: Path) -> None:
    problems: list[Problem] = []
    no_lines = Lines(np.zeros(0, dtype=np.int64), pa.array([], pa.string()))
    writer: pq.ParquetWriter | None = None
    try:
        for lines in table.read():
            batch = _typed_batch(table, dialect, lines, problems)
            if len(problems) >= MAX_PROBLEMS:
                break
            writer = writer or pq.ParquetWriter(path, batch.schema, compression="none", use_dictionary=False)
            writer.write_table(batch)
    finally:
        if writer:
            writer.close()
    if problems:
        raise FileRefused(problems)
    if writer is None:
        pq.write_table(_typed_batch(table, dialect, no_lines, problems), path)


def _typed_batch(table: Table, dialect: Dialect, lines: Lines, problems: list[Problem]) -> pa.Table:
    header = table.header
    source = header.layout.source
    cells = split(lines.texts, header.separator)
    extra = cells.filled_past(header.width)
    misshapen = (cells.counts < header.width) | (extra > 0)
    for row in np.flatnonzero(misshapen)[:MAX_PROBLEMS]:
        found = header.width + extra[row] if extra[row] else cells.counts[row]
        cause = f"the row has {counted(int(found), 'cell')} and the header has {header.width}"
        remedy = "Give each column one cell, quote any that holds the separator, and remove footnotes"
        problems.append(Problem(int(lines.numbers[row]), None, cause, remedy))
    totals = matches(cells.column(0), r"(?i)^\s*(gran |grand |sub)?total(es| general)?:?\s*$") & ~misshapen
    for row in np.flatnonzero(totals)[:MAX_PROBLEMS]:
        problems.append(Problem(int(lines.numbers[row]), None, "this is a row of totals", "Remove it"))
    misshapen |= totals
    if table.options.edition > 1:
        slips = [slip for slip in slips_among(table, lines, cells) if slip.line not in lines.numbers[misshapen]]
        problems += slips
        misshapen |= np.isin(lines.numbers, [slip.line or 0 for slip in slips])
    typed = {"_line": pa.array(lines.numbers)}
    for column in source.columns:
        value_type = replace(column.type, minimum=0) if column.name == "hour" else column.type
        for name in column.names:
            texts = _texts(table, name, cells, dialect)
            exponents = table.meaning.exponents(cells, header.positions.get(name, -1))
            parsed = parse_column(texts, value_type, table.dialect_of(name, dialect), exponents)
            typed[name] = _with_default(parsed.values, column)
            for fault in parsed.faults:
                cause = fault.cause.replace("from 0", "from 1") if name == "hour" else fault.cause
                for row in np.flatnonzero(fault.where & ~misshapen)[:MAX_PROBLEMS]:
                    cell = quoted(texts[row].as_py().strip(PADDING), source.confidential)
                    problems.append(Problem(int(lines.numbers[row]), name, f"{cell} {cause}", fault.remedy))
            if name in header.positions and not column.may_be_empty:
                remedy = "Fill it in (0 if it is zero)" if column.type.family == "decimal" else "Fill it in"
                for row in np.flatnonzero(parsed.empty & ~misshapen)[:MAX_PROBLEMS]:
                    cause = "the cell is empty"
                    problems.append(Problem(int(lines.numbers[row]), name, cause, f"{remedy}, or remove the row"))
    if "_version" in header.positions:
        versions = trim(cells.column(header.positions["_version"]))
        typed["_version"] = map_distinct(versions, lambda text: asic_version(f".{text}"), pa.int32())
    return pa.table(typed)


def _texts(table: Table, name: str, cells: Cells, dialect: Dialect) -> pa.Array:
    texts, header = table.cell(name, cells), table.header
    if table.options.edition == 1 or name not in header.positions:
        return texts
    if name == "interval_start":
        table.has_24 |= bool(matches(texts, r"[ T]24:00").any())
    elif name == "hour" and header.layout.source.key == ("date", "hour") and contains(texts, ":").any():
        header.has_clock_labels = True
        return pc.replace_substring_regex(trim(texts), r"^(\d\d?):00(?::00)?$", r"\1")
    elif name == "date" and fold(header.labels[header.positions[name]]) in ("mes", "month"):
        return map_distinct(texts, lambda text: str(dialect.dates.month(text) or text), pa.string())
    return texts


def _with_default(values: pa.Array, column: Column) -> pa.Array:
    return values if column.default is None else pc.fill_null(values, pa.scalar(column.default).cast(values.type))


def _with_market_hours(table: Table, rows: str, con: DuckDBPyConnection) -> str:
    """Counts `hour` 1-24. Only a file of whole days can prove that it counts 0-23, or leave it in doubt."""
    first_lines = dict(con.execute(f"SELECT hour, min(_line) FROM {rows} GROUP BY hour").fetchall())
    first = 1 if table.options.first_hour is None else table.options.first_hour
    whole_days = table.header.layout.source.key == ("date", "hour") and set(first_lines) >= set(range(1, 24))
    # An hour 0 that follows the 23rd closes the day.
    closes = (
        whole_days and 24 not in first_lines and first_lines[1] + 22 == first_lines[23] == first_lines.get(0, 0) - 1
    )
    if closes and table.options.edition > 1 and table.options.first_hour is None:
        return f"(SELECT * REPLACE (CASE hour WHEN 0 THEN 24 ELSE hour END AS hour) FROM {rows})"
    if (whole_days or table.header.has_clock_labels) and not {0, 24} <= set(first_lines):
        first = first_hour(first_lines, table.options)
    if table.options.edition > 1 and table.options.first_hour is None and (whole_days or table.header.has_clock_labels):
        _refuse_other_edge(table, first)
    outside = 0 if first else 24
    if outside in first_lines:
        cause = f"hour {outside} is outside {first}-{first + 23}"
        answers = () if {0, 24} <= set(first_lines) else either("first_hour", 1 - first)
        raise question(cause, f"Correct it, or {HOUR_SETTING}", *answers, line=first_lines[outside], column="hour")
    if not first:
        table.notes.append("hours 0-23")
    return rows if first else f"(SELECT * REPLACE (hour + 1 AS hour) FROM {rows})"


def _refuse_other_edge(table: Table, first: int) -> None:
    """Hour 0 is a start and 24:00 an end, whatever the file calls them."""
    header = table.header
    label = header.labels[header.positions["hour"]]
    edge = said(label).one("edge") or table.meaning.edge
    if edge == ("start" if first else "end"):
        cause = f"the hours are called {edge}s, and yet run from {first} to {first + 23}"
        remedy = f"If hour {first} is not the first of its date, number them 1 to 24; else {HOUR_SETTING}"
        raise question(cause, remedy, *either("first_hour", first), line=header.line, column=label)


def _broken_rules(rules: tuple[Rule, ...], rows: str, con: DuckDBPyConnection) -> Iterator[Problem]:
    for rule in rules:
        judged = f"SELECT _line, {rule.broken_when} AS is_broken FROM {rows}"
        query = f"SELECT _line FROM ({judged}) WHERE is_broken ORDER BY _line LIMIT {MAX_PROBLEMS}"
        for (line,) in con.execute(query).fetchall():
            yield Problem(line, rule.column, rule.cause, rule.remedy)


def _row_key(source: Extract) -> str:
    return ", ".join((*source.key_sql, *([source.row_per] if source.row_per else [])))


def _has_repeats(source: Extract, rows: str, con: DuckDBPyConnection) -> bool:
    query = f"SELECT 1 FROM {rows} GROUP BY {', '.join(source.key_sql)} HAVING count(*) > 1 LIMIT 1"
    return bool(con.execute(query).fetchall())


def _disagreements(source: Extract, rows: str, con: DuckDBPyConnection) -> list[Problem]:
    every = [name for column in source.columns for name in column.names if name not in source.shared]
    key = " and ".join((*source.key, *([source.row_per] if source.row_per else [])))
    key = "key" if source.key_expressions else key
    dated = f". If it changed on a date, send the change as {source.changed_by}" if source.changed_by else ""
    checks = [(_row_key(source), every, key, f"Keep one of the two rows{'' if source.row_per else dated}")]
    if source.shared:
        remedy = f"Give it the same value on all of them{dated}"
        checks.append((", ".join(source.key_sql), list(source.shared), " and ".join(source.key), remedy))
    problems = []
    for partition, names, told, remedy in checks:
        differing = " ".join(
            f"WHEN later.{identifier(name)} IS DISTINCT FROM earlier.{identifier(name)} THEN {literal(name)}"
            for name in names
        )
        query = f"""
            SELECT later._line, earlier._line, CASE {differing} END AS differing
            FROM (SELECT _line, min(_line) OVER (PARTITION BY {partition}) AS first_line FROM {rows}) AS pairs
            JOIN {rows} AS later ON later._line = pairs._line
            JOIN {rows} AS earlier ON earlier._line = pairs.first_line
            WHERE pairs._line > pairs.first_line AND differing IS NOT NULL
            ORDER BY 1 LIMIT {MAX_PROBLEMS}"""
        for line, earlier, name in con.execute(query).fetchall():
            problems.append(Problem(line, name, f"line {earlier} has the same {told} and another value here", remedy))
    return problems


def _without_repeats(source: Extract, rows: str) -> str:
    rows = f"(SELECT * FROM {rows} WHERE _line IN (SELECT min(_line) FROM {rows} GROUP BY {_row_key(source)}))"
    # A name is often typed on the first of a key's rows alone.
    labels = [identifier(column.name) for column in source.columns if source.row_per and column.type.family == "text"]
    filled = ", ".join(
        f"arg_min({name}, _line) OVER (PARTITION BY {', '.join(source.key_sql)}) AS {name}" for name in labels
    )
    return f"(SELECT * REPLACE ({filled}) FROM {rows})" if labels else rows


def _stored_rows(table: Table, rows: str, load_id: int, con: DuckDBPyConnection) -> str:
    layout = table.header.layout
    extract = EXTRACTS[layout.kind]
    given = {name for column in layout.source.columns for name in column.names} | {"_line"}
    if layout.select:
        day = f"DATE {literal(table.day)}"
        rows = f"(WITH source AS (FROM {rows}) {layout.select.replace('{day}', day)})"
        given = set(con.sql(f"FROM {rows}").columns)
        if problems := list(_broken_rules(layout.result_rules, rows, con)):
            raise FileRefused(problems)
    constants = {column.name: literal(column.default) for column in extract.columns if column.default is not None}
    constants |= {"_load_id": str(load_id), "_stated": literal(f",{','.join(_stated(table, extract))},")}
    selected = ", ".join(
        f"{identifier(name) if name in given else constants.get(name, 'NULL')}::{sql_type} AS {identifier(name)}"
        for name, sql_type in extract.raw_columns().items()
    )
    order = ", ".join(("_line", *extract.key_sql))
    return f"SELECT {selected} FROM {rows} ORDER BY {order}"


def _stated(table: Table, extract: Extract) -> tuple[str, ...]:
    # In the first edition, a file of scarcity prices spoke for both.
    pieces = () if table.options.edition == 1 and extract.kind == "scarcity_prices" else extract.pieces
    return table.header.layout.stated or tuple(
        column.name
        for column in extract.columns
        if column.name not in extract.key and (column.name not in pieces or column.names[0] in table.header.positions)
    )
