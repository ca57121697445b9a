"""Doubts about a table of readings as a whole: a column that splits its intervals, stray lines, or no report at all."""

import re
from collections.abc import Callable, Iterator
from datetime import date
from itertools import islice
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from duckdb import DuckDBPyConnection

from lineabase.compat.released_reader._extracts.vocabulary import fold
from lineabase.compat.released_reader.arrays import trim
from lineabase.compat.released_reader.dates import DateReader
from lineabase.compat.released_reader.headers import cells_of
from lineabase.compat.released_reader.labels import is_unlikely, said
from lineabase.compat.released_reader.reading_columns import is_number, role_of
from lineabase.compat.released_reader.reading_headers import header_score
from lineabase.compat.released_reader.rows import split
from lineabase.compat.released_reader.table import Table
from lineabase.compat.released_reader.units import is_price
from lineabase.intake.reader.outcome import FileRefused, either, question, quoted, refusal
from lineabase.workspace.file_options import zone_named
from lineabase.workspace.sql import exact_path

_ROW_NUMBERS = re.compile(
    r"|id|n|no|nro|num|numero|index|indice|item|row|fila|linea|line|consecutivo|registro|unnamed\d*|indexlevel0"
)
_PARTS_OF_AN_HOUR = re.compile("cuarto|quarter|interval|period|fraccion|bloque|block|slot|min")
_ORDERS = ("%d %m %y", "%m %d %y", "%y %m %d", "%d %m %Y", "%m %d %Y")
_DATE_FORMATS = (
    *(form.replace(" ", gap) for gap in ("", "-", ".", " ") for form in _ORDERS),
    "%y/%m/%d", "%Y %m %d", "%Y_%m_%d", "%Y%j", "%Y%m%d%H", "%d%m%y%H%M", "%m%d%y%H%M", "%y%m%d%H%M", "%d%m%Y%H%M",
)  # fmt: skip


def refuse_split_intervals(table: Table, scratch: Path, con: DuckDBPyConnection) -> None:
    """Two lines of one frontier and time that differ in a column that was not understood may be two channels."""
    header, meaning = table.header, table.meaning
    suspects = [
        position
        for position, role in header.roles.items()
        if role in ("", "channel", "direction", "unit", "time", "minute")
        and position not in meaning.backup_cells.keys() | meaning.estimated_cells.keys() | meaning.wanted.keys()
        and not _ROW_NUMBERS.fullmatch(fold(header.labels[position]))
        and "total" not in fold(header.labels[position])
    ]
    if not suspects or not header.series:
        return
    keys = sorted({*header.positions.values(), *header.parts, *meaning.backup_cells, *meaning.estimated_cells})
    path = scratch / "suspects.parquet"
    schema = pa.schema([("_line", pa.int64()), *((f"c{position}", pa.string()) for position in (*keys, *suspects))])
    with pq.ParquetWriter(path, schema) as writer:
        for lines in table.read():
            cells = split(lines.texts, header.separator)
            sound = (cells.counts >= header.width) & (cells.filled_past(header.width) == 0) & table.is_data(cells)
            columns = [pa.array(lines.numbers), *(trim(cells.column(position)) for position in (*keys, *suspects))]
            writer.write_table(pa.table(columns, schema=schema).filter(sound))
    rows = f"read_parquet({exact_path(path)}, hive_partitioning = false)"
    frontier = f"c{header.positions['frontier_id']}" if "frontier_id" in header.positions else "'one'"
    differ = ", ".join(f"min(c{position}) < max(c{position}) AS d{position}" for position in suspects)
    key = ", ".join(f"c{position}" for position in keys)
    groups = f"SELECT max(_line) AS _line, {differ} FROM {rows} WHERE {frontier} <> '' GROUP BY {key}"
    firsts = ", ".join(f"min(_line) FILTER (d{position})" for position in suspects)
    found = dict(zip(suspects, con.execute(f"SELECT {firsts} FROM ({groups})").fetchall()[0], strict=True))
    if not (split_by := [position for position in suspects if found[position]]):
        return
    # Of several such columns, the one with the fewest different cells is the likeliest to name a channel.
    counts = con.execute(f"SELECT {', '.join(f'count(DISTINCT c{at})' for at in split_by)} FROM {rows}").fetchall()[0]
    position = min(zip(counts, split_by, strict=True))[1]
    query = f"SELECT DISTINCT arg_min(c{position}, _line) FROM {rows} GROUP BY {frontier} ORDER BY 1 LIMIT 50"
    cells_to_take = [cell for (cell,) in con.execute(query).fetchall()]
    query = f"SELECT DISTINCT c{position} FROM {rows} ORDER BY 1 LIMIT 5"
    present = [cell for (cell,) in con.execute(query).fetchall()]
    if any(map(is_unlikely, cells_to_take)):
        cells_to_take = [min(present, key=is_unlikely)]
    label = header.labels[position]
    if "hour" in header.positions and _PARTS_OF_AN_HOUR.search(fold(label)) and all(map(is_number, present)):
        # Taking the rows of one part would settle a fraction of each hour.
        remedy = "Give each line's time of day, or name this column Minuto and write its minutes in it"
        raise refusal("this column splits each hour into parts", remedy, found[position], label)
    raise question(
        f"one frontier and time has lines that differ in this column ({', '.join(map(quoted, present))})",
        "Say which rows to take, or that the column does not matter",
        {"where": {label: cells_to_take[0] if len(cells_to_take) == 1 else cells_to_take}},
        {"ignore": [*(table.options.ignore or ()), *(header.labels[each] for each in split_by)]},
        line=found[position],
        column=label,
    )


def refuse_stray_statements(table: Table) -> None:
    """A line with no date that is another header, or says of the figures what was not obeyed."""
    header, meaning, options = table.header, table.meaning, table.options
    own = [fold(cell) for cell in cells_of(header.text, header.separator) if cell]
    figures = [series.position for series in header.series]
    for line, text in sorted(table.strays):
        cells = cells_of(text, header.separator)
        filled = [cell for cell in cells if cell]
        if [fold(cell) for cell in filled] == own:
            continue
        if header.line and (
            header_score(cells) >= 4 or len(set(map(fold, filled)) & set(own)) >= max(len(own) // 2, 2)
        ):
            cause = f"this is a second header, unlike that of line {header.line}"
            raise refusal(cause, "Split the file there, or give both parts the same columns in the same order", line)
        if numbers := [cells[at] for at in figures if at < len(cells) and is_number(cells[at])]:
            if role_of(filled[0]) == "multiplier" and set(numbers) != {"1"} and not options.multiplier:
                remedy = (
                    "Multiply the figures and remove the row or, if they already are multiplied, set multiplier = 1"
                )
                raise refusal("this row gives each column a multiplier", remedy, line)
            continue
        title, is_footer = " ".join(filled), line > max(table.last_data_lines, default=0)
        spoken = said(title, prose=True)
        given = {given for given, _ in meaning.units.values()} or {"kWh"}
        units = {unit for unit in spoken.all("unit") if not is_price(unit)}
        zone = zone_named(spoken.one("zone") or "") if spoken.one("zone") != "-05:00" else None
        answers = []
        if units and not units & given and not (is_footer and options.unit):
            answers = [*either("unit", *sorted(units), *given)]
        elif zone and zone not in meaning.zones.values() and not (is_footer and options.time_zone):
            answers = [*either("time_zone", spoken.one("zone"), "America/Bogota")]
        elif (factor := spoken.one("multiplier")) not in (None, "1") and not (is_footer and options.multiplier):
            answers = [*either("multiplier", (factor or "").replace(",", "."), 1)]
        elif (
            title in header.titles
            or not (
                spoken.one("channel") == "other"
                or (spoken.one("direction") == "export" and options.channel != "export")
                or (not is_footer and spoken.one("meter") not in (None, meaning.meter))
                or (not is_footer and spoken.one("quality") == "estimated" and not meaning.is_estimated)
                or (
                    not is_footer
                    and "frontier_id" in header.constants
                    and spoken.one("frontier") not in (None, header.constants["frontier_id"])
                )
            )
            or (is_footer and (meaning.unwanted or options.channel or header.ignored))
        ):
            continue
        if is_footer and answers:
            raise question(
                f"the footer {quoted(title)} tells of the figures", "Say which is right", *answers, line=line
            )
        cause = f"{quoted(title)} says that not all of the table is of one kind"
        raise refusal(cause, "Give each part a file or a sheet of its own, with its title above its header", line)


def first_of_no_reports(
    reports: str, is_own_layout: Callable[[], bool], con: DuckDBPyConnection
) -> dict[str, object] | None:
    """The facts of the first line, if there are lines and none gives a frontier, a date and a day's numbers."""
    sound = "frontier_id IS NOT NULL AND date IS NOT NULL AND foreign_separators = 0 AND non_numeric_values = 0"

    def has(condition: str) -> bool:
        return bool(con.execute(f"SELECT 1 FROM {reports} WHERE {condition} LIMIT 1").fetchall())

    if has(f"{sound} AND values_off = 0 OR is_estimated AND date IS NOT NULL") or not has("true"):
        return None
    if has(f"{sound} AND values_off < 0") and is_own_layout():
        return None
    first = con.execute(f"FROM {reports} ORDER BY date IS NULL, frontier_id IS NULL, _line LIMIT 1")
    return dict(zip((column[0] for column in first.description), first.fetchall()[0], strict=True))


def no_reports(first: dict[str, object], table: Table | None = None) -> FileRefused:
    line, off = int(str(first["_line"])), int(str(first["values_off"]))
    cause = "no line gives a frontier, a date and a day's numbers"
    if first["date"] is None:
        texts = list(dict.fromkeys(_date_texts(table))) if table else []
        shown = quoted(texts[0]) if texts else "its date"
        answers = either("date_format", *(form for form in _DATE_FORMATS if _reads(form, texts)))
        remedy = "Say how its dates are written" if answers else "Write dates as YYYY-MM-DD, and times as HH:MM"
        return question(f"{cause}: {shown} is not read as a date with its time", remedy, *answers, line=line)
    if first["frontier_id"] is None:
        fault, remedy = "the frontier's cell is empty", "Fill it in"
    elif first["foreign_separators"]:
        fault, remedy = "the values are not split as the header is", "Use one separator throughout"
    elif first["non_numeric_values"]:
        fault, remedy = "a value is not a number", "Write each number alone, with one decimal mark throughout"
    else:
        fault = "this day has too many values" if off > 0 else "this day has too few values, or a line too many cells"
        remedy = "Give every interval of the day once, and quote numbers that hold the separator"
    return refusal(f"{cause}: {fault}", remedy, line)


def _date_texts(table: Table) -> Iterator[str]:
    positions = table.header.positions
    name = next((name for name in ("date", "interval_start", "interval_end") if name in positions), None)
    for lines in islice(table.read(), 1) if name else ():
        cells = trim(split(lines.texts, table.header.separator).column(positions[str(name)]))
        yield from filter(None, cells.unique()[:200].to_pylist())


def _reads(form: str, texts: list[str]) -> bool:
    # strptime would take 071426 for a date with a time, at a digit for each part.
    days = [DateReader(format=form).day(text) if len(text) >= len(form) - 1 else None for text in texts]
    return (
        bool(days)
        and sum(bool(day and date(2000, 1, 1) <= day < date(2060, 1, 1)) for day in days) * 10 > len(days) * 9
    )
