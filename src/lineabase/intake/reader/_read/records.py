"""Reads any extract but readings: taken whole, or refused whole with every problem that was found."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from duckdb import DuckDBPyConnection

from lineabase.intake.extracts import EXTRACTS, Column, Extract
from lineabase.intake.extracts.model import Rule
from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader._open.arrays import PADDING, Mask, contains, is_empty, map_distinct, mask, matches, trim
from lineabase.intake.reader._open.rows import CELL_BREAK, NO_LINES, Cells, Lines, cells_of, split
from lineabase.intake.reader._open.text import changed_ids
from lineabase.intake.reader._read.formats import spellings, unit_of
from lineabase.intake.reader._read.lines import exponents
from lineabase.intake.reader._read.table import Table
from lineabase.intake.reader._read.values import Fault, parse_column
from lineabase.intake.reader._read.writing import relation
from lineabase.intake.reader._read.xm import asic_version
from lineabase.intake.reader.outcome import MAX_PROBLEMS, FileRefused, Problem, counted, quoted
from lineabase.workspace.sql import identifier, literal

_FOOTER = (
    r"(?i)^(?:\*|[-=_]{3}|\(?\d+ +(?:rows?|filas?|registros?|records?)|(?:gran |grand |sub)?total(?:es)?(?: +\S|:)"
    r"|(?:fuente|source|notas?|notes?|fecha|date) *:|(?:generad|elaborad|impres|exportad)[oa]\b"
    r"|(?:generated|printed|exported)\b|(?:p[aá]gina|page) +\d|(?:fin|end) +(?:del?|of) )"
)
LOSS_FACTOR_IS_NEAR_1 = Rule(
    "loss_factor NOT BETWEEN 0.5 AND 2",
    "loss_factor",
    "the loss factor is far from 1",
    "Give the factor, not the share that is lost: losses of 4.5% are 1.045",
)


def slips_among(table: Table, lines: Lines, cells: Cells) -> list[Problem]:
    """A line with the wrong shape has no other problem."""
    wrong = list(_misshapen(table, lines, cells))
    known = {problem.line for problem in wrong}
    return wrong + [slip for slip in _slips(table, lines, cells) if slip.line not in known]


def _misshapen(table: Table, lines: Lines, cells: Cells) -> Iterator[Problem]:
    extra, fits = cells.filled_past(table.width), cells.fit(table.width)
    for row in np.flatnonzero(~fits)[:MAX_PROBLEMS]:
        found = table.width + extra[row] if extra[row] else cells.counts[row]
        cause = f"the row has {counted(int(found), 'cell')} and the header has {table.width}"
        remedy = "Give each column one cell, quote any that holds the separator, and remove footnotes"
        yield Problem(int(lines.numbers[row]), None, cause, remedy)
    totals = matches(cells.column(0), r"(?i)^\s*(gran |grand |sub)?total(es| general)?:?\s*$") & fits
    for row in np.flatnonzero(totals)[:MAX_PROBLEMS]:
        yield Problem(int(lines.numbers[row]), None, "this is a row of totals", "Remove it")


def _slips(table: Table, lines: Lines, cells: Cells) -> Iterator[Problem]:
    yield from _second_headers(table, lines, cells)
    yield from _footers(table, lines, cells)
    yield from _split_numbers(table, lines, cells)
    yield from _swallowed_rows(table, lines)
    for name, column in table.columns():
        if column.type.family in ("id", "ids"):
            yield from changed_ids(trim(cells.column(table.positions[name])), lines.numbers, name)


def _second_headers(table: Table, lines: Lines, cells: Cells) -> Iterator[Problem]:
    labels = {fold(label) for label in table.header if re.search(r"[^\W\d]", label)}
    labels |= {name for column in table.format.source.columns for name in spellings(column)}
    first = cells.column(min(table.positions.values()))
    wordy = np.flatnonzero(~matches(first, r"\d"))
    suspects = [text for text in pc.unique(first.take(wordy)).to_pylist() if fold(text) in labels]
    for row in (row for text in suspects for row in np.flatnonzero(mask(pc.equal(first, text)))[:MAX_PROBLEMS]):
        filled = [fold(cell) for cell in cells_of(lines.texts[row].as_py(), table.separator) if cell]
        if sum(cell in labels for cell in filled) * 2 > len(filled):
            cause = f"this is a second header, unlike that of line {table.header_line}"
            yield Problem(int(lines.numbers[row]), None, cause, "Split the file there, or remove the line")


def _footers(table: Table, lines: Lines, cells: Cells) -> Iterator[Problem]:
    """Where every column but the first may be empty, nothing else would stop one."""
    if sum(not column.may_be_empty for _, column in table.columns()) > 1:
        return
    first = trim(cells.column(min(table.positions.values())))
    is_footer = matches(first, _FOOTER)
    is_sentence = matches(first, r"\S+ +\S+ +\S")
    alone = is_empty(
        pc.replace_substring_regex(lines.texts, f"^[^{re.escape(table.separator)}]*|[\\s,;|{CELL_BREAK}]", "")
    )
    is_footer |= alone & matches(first, r"^\pL[\pL ]*: ")
    if len(lines) > 1 and is_sentence[-1] and alone[-1] and not contains(first, " ")[:-1].any():
        is_footer[-1] = True
    for row in np.flatnonzero(is_footer & ~matches(first, r"(?i)^(gran |grand |sub)?total(es| general)?:?$"))[
        :MAX_PROBLEMS
    ]:
        yield Problem(int(lines.numbers[row]), None, "this line is a footer, not a row of data", "Remove it")


def _split_numbers(table: Table, lines: Lines, cells: Cells) -> Iterator[Problem]:
    """12,500 with no quotes is two cells, and an empty last cell then looks like padding."""
    longer = (cells.counts > len(table.header)) & (cells.filled_past(table.width) == 0)
    last_is_needed = any(table.positions[name] == table.width - 1 and not c.may_be_empty for name, c in table.columns())
    if table.separator != "," or last_is_needed or not longer.any():
        return
    could_be = np.zeros(len(lines), dtype=np.bool_)
    for _, position in table.figures():
        could_be |= matches(cells.column(position), r"^[\s$]*\d+$") & matches(cells.column(position + 1), r"^\d[\d.]*$")
    # Lines that all end in a comma are a habit, if one of them cannot hold a split number.
    if longer.all() and len(set(cells.counts.tolist())) == 1 and not could_be.all():
        return
    for row in np.flatnonzero(longer & could_be)[:MAX_PROBLEMS]:
        cause = f"the row has {cells.counts[row]} cells and the header has {len(table.header)}"
        remedy = "Write numbers with no thousands mark or in quotes, and end no line with a spare comma"
        yield Problem(int(lines.numbers[row]), None, cause, remedy)


def _swallowed_rows(table: Table, lines: Lines) -> Iterator[Problem]:
    """Two stray quotes make one cell of all that is between them."""
    if table.separator == CELL_BREAK:
        return
    for row in np.flatnonzero(contains(lines.texts, "\n"))[:MAX_PROBLEMS]:
        line, parts = int(lines.numbers[row]), lines.texts[row].as_py().split("\n")
        if all(part.count(table.separator) >= table.width - 1 for part in parts):
            cause = "a quote opens a cell here and closes on a later line, which looks like a row of its own"
            if table.width > 2:
                yield Problem(line, None, cause, "Remove the stray quotes, or the line break inside the cell")
            else:
                table.seen.warnings.append(f"line {line}: {cause}")


_IN_DAY = Rule("hour NOT BETWEEN 1 AND 24", "hour", "the hour is outside the day", "Correct it, or `first_hour`")


def type_records(table: Table, path: Path) -> str:
    """Writes the file's own columns to `path`, and returns them as SQL."""
    problems: list[Problem] = []
    schema = _typed_batch(table, NO_LINES, problems).schema
    with pq.ParquetWriter(path, schema, compression="none", use_dictionary=False) as writer:
        for lines in table.read():
            writer.write_table(_typed_batch(table, lines, problems))
            if len(problems) >= MAX_PROBLEMS:
                break
    if problems:
        raise FileRefused(problems)
    return relation(path)


def store_records(table: Table, typed: str, load_id: int, target: Path, con: DuckDBPyConnection) -> int:
    """Writes the extract's Parquet to `target`, and returns its number of rows."""
    source, rows = table.format.source, _on_the_calendar(table, typed)
    if "version" in table.positions:
        rows = _highest_versions(table, rows, con)
    checked = (rule for rule in (LOSS_FACTOR_IS_NEAR_1, _IN_DAY) if rule.column in table.positions)
    problems = list(_broken_rules((*source.rules, *checked), rows, con))
    if _has_repeats(source, rows, con):
        problems += _disagreements(source, rows, con)
        rows = _without_repeats(source, rows)
    if problems:
        raise FileRefused(problems)
    for caution in _broken_rules(table.format.cautions, rows, con):
        table.seen.warnings.append(f"line {caution.line}: {caution.cause}; {caution.remedy}")
    query = _stored_rows(table, rows, load_id, con)
    return int(con.execute(f"COPY ({query}) TO {literal(target)} (FORMAT parquet)").fetchall()[0][0])


def _typed_batch(table: Table, lines: Lines, problems: list[Problem]) -> pa.Table:
    cells, source = split(lines.texts, table.separator), table.format.source
    problems += (slips := slips_among(table, lines, cells))
    sound: Mask = cells.fit(table.width) & ~np.isin(lines.numbers, [slip.line or 0 for slip in slips])
    typed = {"_line": pa.array(lines.numbers)}
    for name, column in ((name, each) for each in source.columns for name in each.names):
        texts = _texts(table, name, cells)
        typed[name], faults = _typed_column(table, name, column, texts, cells)
        for fault in faults:
            for row in np.flatnonzero(fault.where & sound)[:MAX_PROBLEMS]:
                cell = texts[row].as_py().strip(PADDING)
                cause = f"{quoted(cell, source.confidential) if cell else 'the cell'} {fault.cause}"
                problems.append(Problem(int(lines.numbers[row]), name, cause, fault.remedy))
    if "version" in table.positions:
        versions = trim(table.cell("version", cells))
        typed["_version"] = map_distinct(versions, lambda text: asic_version(f".{text}"), pa.int32())
    return pa.table(typed)


def _typed_column(
    table: Table, name: str, column: Column, texts: pa.Array, cells: Cells
) -> tuple[pa.Array, list[Fault]]:
    units = table.layout.units or {}
    steps = exponents(table, cells, units.get(name) or units.get(column.name), unit_of(column, table.format) or "")
    value_type = replace(column.type, minimum=0) if name == "hour" else column.type
    parsed = parse_column(texts, value_type, table.decimal_mark, table.dates(name), steps)
    faults = [replace(fault, cause=fault.cause.replace("from 0 to 24", "from 1 to 24")) for fault in parsed.faults]
    if name in table.positions and not column.may_be_empty:
        remedy = "Fill it in (0 if it is zero)" if column.type.family == "decimal" else "Fill it in"
        faults.append(Fault(parsed.empty, "is empty", f"{remedy}, or remove the row"))
    if column.default is None:
        return parsed.values, faults
    return pc.fill_null(parsed.values, pa.scalar(column.default).cast(parsed.values.type)), faults


def _texts(table: Table, name: str, cells: Cells) -> pa.Array:
    texts = table.cell(name, cells)
    if name == "interval_start":
        table.seen.has_24 |= bool(matches(texts, r"[ T]24:00").any())
    elif name == "hour" and table.format.source.key == ("date", "hour") and contains(texts, ":").any():
        table.seen.has_clock_hours = True
        return pc.replace_substring_regex(trim(texts), r"^(\d\d?):00(?::00)?$", r"\1")
    elif name == "date" and table.layout.monthly:
        return map_distinct(texts, lambda text: str(table.dates(name).month(text) or text), pa.string())
    return texts


def _on_the_calendar(table: Table, rows: str) -> str:
    """With hours from 1 to 24, each stamp at its hour's start, and a month's price on each of its days."""
    layout, changes = table.layout, []
    closes = layout.midnight == "closes"
    if "hour" in table.positions and (closes or layout.first_hour == 0):
        changes.append("CASE hour WHEN 0 THEN 24 ELSE hour END AS hour" if closes else "hour + 1 AS hour")
    if "interval_start" in table.positions and layout.edge == "end":
        days = "(interval_start::TIME = '00:00')::INT" if closes else "0"
        changes.append(f"interval_start + to_days({days}) - INTERVAL 1 HOUR AS interval_start")
    if layout.monthly and table.format.kind == "scarcity_prices":
        changes.append("date + unnest(range(day(last_day(date)) - day(date) + 1))::INT AS date")
    return f"(SELECT * REPLACE ({', '.join(changes)}) FROM {rows})" if changes else rows


def _highest_versions(table: Table, rows: str, con: DuckDBPyConnection) -> str:
    """XM publishes an hour again in each settlement version."""
    key = ", ".join(table.format.source.key_sql)
    rows = f"(FROM {rows} QUALIFY _version IS NOT DISTINCT FROM max(_version) OVER (PARTITION BY {key}))"
    ranks = con.execute(f"SELECT DISTINCT _version FROM {rows}").fetchall()
    table.seen.version = ranks[0][0] if len(ranks) == 1 else None
    table.seen.notes += ["each in its highest version"] if any(rank for (rank,) in ranks) else []
    return rows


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
    form = table.format
    extract = EXTRACTS[form.kind]
    given = {name for column in form.source.columns for name in column.names} | {"_line"}
    if form.select:
        day = f"DATE {literal(table.layout.date)}"
        rows = f"(WITH source AS (FROM {rows}) {form.select.replace('{day}', day)})"
        given = set(con.sql(f"FROM {rows}").columns)
        if problems := list(_broken_rules(form.result_rules, rows, con)):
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
    return table.format.stated or tuple(
        column.name
        for column in extract.columns
        if column.name not in extract.key and (column.name not in extract.pieces or column.names[0] in table.positions)
    )
