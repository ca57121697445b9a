"""Doubts about a table once it has been read: stray lines, no report at all, and what was left out."""

from collections.abc import Iterator, Mapping
from datetime import date
from itertools import islice

from duckdb import DuckDBPyConnection

from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader._detect import registers
from lineabase.intake.reader._detect.draft import Draft
from lineabase.intake.reader._detect.fields import is_number, role_of
from lineabase.intake.reader._detect.header import header_score
from lineabase.intake.reader._detect.labels import Said, said
from lineabase.intake.reader._open.arrays import trim
from lineabase.intake.reader._open.rows import cells_of, split
from lineabase.intake.reader._read.dates import DateReader
from lineabase.intake.reader._read.formats import is_price
from lineabase.intake.reader._read.table import BOGOTA, DATES, Table
from lineabase.intake.reader.outcome import FileRefused, counted, either, question, quoted, refusal
from lineabase.workspace.file_options import zone_named

_ORDERS = ("%d %m %y", "%m %d %y", "%y %m %d", "%d %m %Y", "%m %d %Y")
_DATE_FORMATS = (
    *(form.replace(" ", gap) for gap in ("", "-", ".", " ") for form in _ORDERS),
    "%y/%m/%d", "%Y %m %d", "%Y_%m_%d", "%Y%j", "%Y%m%d%H", "%d%m%y%H%M", "%m%d%y%H%M", "%y%m%d%H%M", "%d%m%Y%H%M",
)  # fmt: skip


def judge(draft: Draft, stored: str, count: int, con: DuckDBPyConnection) -> None:
    """`stored` is SQL for its `count` rows."""
    table, seen, values = draft.table, draft.seen, draft.layout.values
    if table.is_readings:
        for line, text in sorted(seen.strays):
            _refuse_stray(draft, line, cells_of(text, table.separator))
        if not count and seen.last_data_lines:
            raise refusal("its register is never read on the hour", "Give its reading at each hour, to within a minute")
        if not seen.has_whole_report:
            refuse_no_reports(stored, con, table)
        if table.is_a_day_a_line and not values:
            registers.refuse_rising_days(stored, con)
        if values == "register" and (seen.has_negatives or not table.is_a_day_a_line):
            seen.warnings += registers.rollovers(stored, con)
    _tell_rows_left_out(draft, count)
    _tell_columns_left_out(draft)


def _refuse_stray(draft: Draft, line: int, cells: list[str]) -> None:
    """A line with no date that is another header, or that contradicts how the figures were read."""
    own, filled = [fold(cell) for cell in draft.table.header if cell], [cell for cell in cells if cell]
    if [*map(fold, filled)] == own:
        return
    if draft.line and (header_score(cells) >= 4 or len(set(map(fold, filled)) & set(own)) >= max(len(own) // 2, 2)):
        cause = f"this is a second header, unlike that of line {draft.line}"
        raise refusal(cause, "Split the file there, or give both parts the same columns in the same order", line)
    if not (numbers := {cells[at] for _, at in draft.table.figures() if at < len(cells) and is_number(cells[at])}):
        _refuse_statement(draft, line, " ".join(filled))
    elif role_of(filled[0]) == "multiplier" and numbers != {"1"} and not draft.given.multiplier:
        remedy = "Multiply the figures and remove the row or, if they already are multiplied, set multiplier = 1"
        raise refusal("this row gives each column a multiplier", remedy, line)


def _refuse_statement(draft: Draft, line: int, title: str) -> None:
    spoken, is_footer = said(title, prose=True), line > max(draft.seen.last_data_lines, default=0)
    for name, values in _contradictions(draft, spoken):
        if not is_footer:
            break
        if not getattr(draft.given, name):
            raise question(
                f"the footer {quoted(title)} contradicts how the figures were read",
                "Say which is right",
                *either(name, *values),
                line=line,
            )
    else:
        if title in draft.titles or not _is_of_another_series(draft, spoken, is_footer):
            return
    cause = f"{quoted(title)} shows that the table mixes different kinds of data"
    raise refusal(cause, "Give each part a file or a sheet of its own, with its title above its header", line)


def _contradictions(draft: Draft, spoken: Said) -> Iterator[tuple[str, list[object]]]:
    """Each setting on which it differs from the layout, with the values that would settle that."""
    used = set(draft.units.values()) or {draft.layout.unit or "kWh"}
    if (units := {unit for unit in spoken.all("unit") if not is_price(unit)}) and not units & used:
        yield "unit", [*sorted(units), *used]
    name = spoken.one("zone") or BOGOTA[0]
    if name not in BOGOTA and zone_named(name) not in (None, draft.table.dates("date").zone):
        yield "time_zone", [name, BOGOTA[1]]
    if (factor := spoken.one("multiplier") or "1") != "1":
        yield "multiplier", [factor.replace(",", "."), 1]


def _is_of_another_series(draft: Draft, spoken: Said, is_footer: bool) -> bool:
    layout = draft.layout
    is_other = spoken.one("channel") == "other" or (spoken.one("direction") == "export" and layout.channel != "export")
    if is_footer:
        return is_other and not (layout.leave_out or layout.channel or _unused(draft))
    return (
        is_other
        or spoken.one("meter") not in (None, layout.meter or "main")
        or (spoken.one("quality") == "estimated" and layout.quality != "estimated")
        or (bool(layout.frontier_id) and spoken.one("frontier") not in (None, layout.frontier_id))
    )


def refuse_no_reports(reports: str, con: DuckDBPyConnection, table: Table | None = None) -> None:
    """Where there are lines, and none gives a frontier, a date and numbers for a day or a part of one."""
    sound = "frontier_id IS NOT NULL AND date IS NOT NULL AND foreign_separators = 0 AND non_numeric_values = 0"
    # Short reports load where there is no doubt about which column is which.
    is_short = "values_off < 0" if not table or table.layout.day_columns else "len(intervals) > 0"
    loads = f"{sound} AND (values_off = 0 OR {is_short}) OR is_estimated AND date IS NOT NULL"
    found = con.execute(f"""
        SELECT coalesce({loads}, false) AS loads, _line, frontier_id, date, values_off,
            foreign_separators, non_numeric_values
        FROM {reports} ORDER BY NOT loads, date IS NULL, frontier_id IS NULL, _line LIMIT 1""")
    names = [column[0] for column in found.description]
    for row in found.fetchall():
        if not row[0]:
            raise _no_reports(dict(zip(names, row, strict=True)), table)


def _no_reports(first: Mapping[str, object], table: Table | None) -> FileRefused:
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
    positions = table.positions
    name = next((name for name in DATES if name in positions), None)
    for lines in islice(table.read(), 1) if name else ():
        cells = trim(split(lines.texts, table.separator).column(positions[str(name)]))
        yield from filter(None, cells.unique()[:200].to_pylist())


def _reads(form: str, texts: list[str]) -> bool:
    # strptime would take 071426 for a date with a time, at a digit for each part.
    days = [DateReader(format=form).day(text) if len(text) >= len(form) - 1 else None for text in texts]
    return (
        bool(days)
        and sum(bool(day and date(2000, 1, 1) <= day < date(2060, 1, 1)) for day in days) * 10 > len(days) * 9
    )


def _tell_rows_left_out(draft: Draft, count: int) -> None:
    table, layout, seen = draft.table, draft.layout, draft.seen
    if not seen.left_out:
        return
    why = f"by {' and '.join(map(quoted, (*(layout.where or ()), *(layout.leave_out or ()))))}"
    if only := table.format.only:
        why = f"the {only[0]} must be one of {', '.join(only[1])}"
    if not count and not table.is_readings:
        raise refusal(f"none of its lines is of a series that is read ({why})", "Check that this is the right file")
    is_news = table.is_readings and not layout.where
    (seen.warnings if is_news else seen.notes).append(f"{counted(seen.left_out, 'line')} left out ({why})")


def _unused(draft: Draft) -> list[str]:
    layout = draft.layout
    obeyed = {
        each.position for each in draft.descriptors if each.role or any(each.said(cell).facets for cell in each.counts)
    }
    obeyed |= set(
        map(draft.table.position, (*(layout.where or ()), *(layout.measured or ()), *(layout.add_rows or ())))
    )
    return [draft.labels[at] for at, role in draft.roles.items() if at not in obeyed and role != "ignored"]


def _tell_columns_left_out(draft: Draft) -> None:
    form, unused = draft.table.format, _unused(draft)
    if unused and not (form.decimal_point or form.only):
        names = ", ".join(map(quoted, unused[:12])) + (", ..." if len(unused) > 12 else "")
        draft.seen.warnings.append(f"ignored columns: {len(unused) if form.source.confidential else names}")
