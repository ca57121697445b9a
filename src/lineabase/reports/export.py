"""A published mart as a CSV file, a Parquet file or a workbook."""

import difflib
import uuid
from dataclasses import dataclass
from datetime import date
from itertools import chain
from pathlib import Path

import duckdb

from lineabase.reports import spreadsheets
from lineabase.reports.spreadsheets import Sheet
from lineabase.workspace import Workspace, durable, marts
from lineabase.workspace.errors import LineabaseError, UsageError
from lineabase.workspace.sql import identifier, literal

SUFFIXES = (".csv", ".parquet", ".xlsx")
# The first of these that a mart has is its date.
DATE_COLUMNS = ("date", "month", "start_date", "calculated_on", "arose_on", "registered_on", "loaded_on", "valid_from")
# Past this, sorting by every column would cost more than the export.
SORTED_ROWS = 2_000_000


@dataclass(frozen=True)
class Selection:
    mart: str
    first: date | None = None
    last: date | None = None
    ids: tuple[str, ...] = ()


@dataclass(frozen=True)
class MartColumn:
    type: str
    description: str | None


def export_mart(workspace: Workspace, selection: Selection, target: Path) -> int:
    """Writes the selected rows and returns their number. `target` is replaced whole or left as it was."""
    target = target.expanduser().resolve()
    _check_target(workspace, target)
    with marts.connect(workspace) as con:
        columns = _columns(con, selection.mart)
        conditions = [*_date_conditions(selection, columns), *_id_conditions(selection, columns)]
        source = f"from {identifier(selection.mart)} where {' and '.join(conditions) or 'true'}"
        partial = target.with_name(f".{uuid.uuid4().hex}.partial")
        try:
            count: int = con.execute(f"select count(*) {source}").fetchall()[0][0]
            source += " order by all" if count <= SORTED_ROWS else ""
            target.parent.mkdir(parents=True, exist_ok=True)
            if target.suffix.lower() == ".xlsx":
                _check_fits_excel(selection, count)
                _write_workbook(workspace, con, selection, columns, source, partial)
            elif target.suffix.lower() == ".csv":
                cells = ", ".join(_csv_cell(name, column) for name, column in columns.items())
                con.execute(f"copy (select {cells} {source}) to {literal(partial)} (format csv, header)").fetchall()
            else:
                con.execute(f"copy ({source}) to {literal(partial)} (format parquet, compression zstd)").fetchall()
            durable.move(partial, target)
        except duckdb.Error as error:
            raise LineabaseError(f"cannot export {selection.mart} to {target}: {error}") from None
        finally:
            partial.unlink(missing_ok=True)
    return count


def _check_target(workspace: Workspace, target: Path) -> None:
    if target.suffix.lower() not in SUFFIXES:
        raise UsageError(f"cannot tell the format of {target.name}; end its name with {', '.join(SUFFIXES)}")
    if target.is_dir():
        raise UsageError(f"{target} is a folder; name a file")
    for folder in (workspace.inbox, workspace.archive, workspace.published, workspace.store, workspace.site):
        if target.is_relative_to(folder.resolve()):
            raise UsageError(f"{folder} is loaded, kept or published by lineabase; export to another folder")


def _check_fits_excel(selection: Selection, count: int) -> None:
    if count >= spreadsheets.EXCEL_ROWS:
        raise UsageError(
            f"{count:,} rows of {selection.mart} do not fit an Excel sheet, which holds "
            f"{spreadsheets.EXCEL_ROWS - 1:,}; narrow them with --from, --until or --id, or write .csv or .parquet"
        )


def _columns(con: duckdb.DuckDBPyConnection, mart: str) -> dict[str, MartColumn]:
    listed = con.execute(
        "select table_name, column_name, data_type, comment from duckdb_columns() where not internal "
        "order by column_index"
    ).fetchall()
    columns = {name: MartColumn(kind, comment) for table, name, kind, comment in listed if table == mart}
    if not columns:
        near = difflib.get_close_matches(mart.lower(), {table for table, *_ in listed}, n=1)
        hint = f"did you mean {near[0]}? " if near else ""
        raise UsageError(f'there is no mart {mart!r}; {hint}`lineabase query "show tables"` lists them')
    return columns


def _date_conditions(selection: Selection, columns: dict[str, MartColumn]) -> list[str]:
    """A row that stands for a month or a term is kept if any of its days is asked for."""
    first, last = selection.first, selection.last
    if not (first or last):
        return []
    if first and last and first > last:
        raise UsageError(f"--from {first} is after --until {last}")
    start = next((name for name in DATE_COLUMNS if name in columns), None)
    if start is None:
        raise UsageError(f"{selection.mart} has no date to filter by; leave out --from and --until")
    end = start
    if start == "month" and first:
        first = first.replace(day=1)
    elif closing := {"start_date": "end_date", "calculated_on": "valid_until"}.get(start):
        end = f"coalesce({closing}, date '9999-12-31')" if closing in columns else start
    return [f"{column} date '{day}'" for column, day in [(f"{end} >=", first), (f"{start} <=", last)] if day]


def _id_conditions(selection: Selection, columns: dict[str, MartColumn]) -> list[str]:
    if not selection.ids:
        return []
    ids = ", ".join(map(literal, selection.ids))
    texts = [name for name, column in columns.items() if column.type == "VARCHAR"]
    matches = [f"{identifier(name)} in ({ids})" for name in texts if name.endswith("_id")]
    matches += [f"list_has_any(string_split({identifier(n)}, ' '), [{ids}])" for n in texts if n.endswith("_ids")]
    if not matches:
        raise UsageError(f"{selection.mart} has no id to filter by; leave out --id")
    return [f"({' or '.join(matches)})"]


def _csv_cell(name: str, column: MartColumn) -> str:
    quoted = identifier(name)
    if column.type != "VARCHAR":
        return quoted
    is_formula = f"regexp_matches({quoted}, {literal(spreadsheets.FORMULA_START)})"
    return f"case when {is_formula} then '''' || {quoted} else {quoted} end as {quoted}"


def _write_workbook(
    workspace: Workspace,
    con: duckdb.DuckDBPyConnection,
    selection: Selection,
    columns: dict[str, MartColumn],
    source: str,
    path: Path,
) -> None:
    (publication,) = marts.rows(con, "from dim_publication")
    about = {
        "mart": selection.mart,
        "from": selection.first,
        "until": selection.last,
        "ids": " ".join(selection.ids) or None,
        "settled through": publication["through"],
        "lineabase version": publication["code_version"],
        "rules overridden": publication["has_overrides"],
        "simulated data": workspace.is_simulated,
    }
    result = con.execute(source)
    sheets = [
        Sheet(selection.mart, list(columns), chain.from_iterable(iter(lambda: result.fetchmany(10_000), []))),
        Sheet("columns", ["column", "type", "description"], [(n, c.type, c.description) for n, c in columns.items()]),
        Sheet("about", ["item", "value"], about.items()),
    ]
    spreadsheets.write_workbook(path, sheets, publication["through"])
