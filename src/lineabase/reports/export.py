"""Published marts as CSV files, Parquet files or workbooks."""

import difflib
import uuid
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain
from pathlib import Path

import duckdb

from lineabase.reports import row_filters, spreadsheets
from lineabase.reports.spreadsheets import Sheet
from lineabase.workspace import Workspace, clock, durable, marts
from lineabase.workspace.errors import LineabaseError, UsageError
from lineabase.workspace.sql import identifier, literal

SUFFIXES = (".csv", ".parquet", ".xlsx")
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


Catalog = dict[str, dict[str, MartColumn]]


def export_mart(workspace: Workspace, selection: Selection, target: Path) -> int:
    """Writes the selected rows and returns their number. `target` is replaced whole or left as it was."""
    target = target.expanduser().resolve()
    if target.suffix.lower() not in SUFFIXES:
        raise UsageError(f"cannot tell the format of {target.name}; end its name with {', '.join(SUFFIXES)}")
    if target.is_dir():
        raise UsageError(f"{target} is a folder; name a file")
    _check_outside(workspace, target)
    with marts.connect(workspace) as con:
        catalog = _catalog(con)
        if selection.mart not in catalog:
            near = difflib.get_close_matches(selection.mart.lower(), catalog, n=1)
            hint = f"did you mean {near[0]}? " if near else ""
            raise UsageError(f'there is no mart {selection.mart!r}; {hint}`lineabase query "show tables"` lists them')
        return _export(workspace, con, catalog, {target: selection})[selection.mart]


def export_all(workspace: Workspace, selection: Selection, folder: Path, suffix: str = ".csv") -> dict[str, int | None]:
    """Writes each mart of one publication to `folder`, and returns its rows; None for one that was left out.

    A mart with no date is written whole. One with no id is left out if ids are asked for, since it may be anyone's.
    """
    folder = folder.expanduser().resolve()
    if folder.is_file() or (folder.suffix.lower() in SUFFIXES and not folder.is_dir()):
        raise UsageError(f"every mart gets a file of its own; name a folder instead of {folder.name}, and a --format")
    _check_outside(workspace, folder)
    with marts.connect(workspace) as con:
        catalog = _catalog(con)
        selections = {
            folder / f"{mart}{suffix}": replace(selection, mart=mart)
            if row_filters.span(columns)
            else Selection(mart, ids=selection.ids)
            for mart, columns in catalog.items()
            if not selection.ids or row_filters.id_columns(_types(columns))
        }
        counts = _export(workspace, con, catalog, selections)
    for mart in catalog.keys() - counts.keys():
        # An earlier export's file would pass for part of this one.
        (folder / f"{mart}{suffix}").unlink(missing_ok=True)
    return {mart: counts.get(mart) for mart in catalog}


def _export(
    workspace: Workspace, con: duckdb.DuckDBPyConnection, catalog: Catalog, selections: dict[Path, Selection]
) -> dict[str, int]:
    """No file is put in place until all are written."""
    partials = {target: target.with_name(f".{uuid.uuid4().hex}.partial") for target in selections}
    sources = {target: _source(selection, catalog) for target, selection in selections.items()}
    counts = {}
    # A time with a zone is written, and filtered by its day, as Bogotá has it, whatever the machine's own zone.
    con.execute(f"set session timezone = {literal(clock.BOGOTA.key)}")
    try:
        for target, selection in selections.items():
            counts[selection.mart] = con.execute(f"select count(*) {sources[target]}").fetchall()[0][0]
            if target.suffix.lower() == ".xlsx":
                _check_fits_excel(selection, counts[selection.mart])
        for target, selection in selections.items():
            columns, partial = catalog[selection.mart], partials[target]
            source = sources[target] + (" order by all" if counts[selection.mart] <= SORTED_ROWS else "")
            target.parent.mkdir(parents=True, exist_ok=True)
            if target.suffix.lower() == ".xlsx":
                _write_workbook(workspace, con, selection, columns, source, partial)
            elif target.suffix.lower() == ".csv":
                cells = ", ".join(_csv_cell(name, column) for name, column in columns.items())
                con.execute(f"copy (select {cells} {source}) to {literal(partial)} (format csv, header)").fetchall()
            else:
                con.execute(f"copy ({source}) to {literal(partial)} (format parquet, compression zstd)").fetchall()
        for target, partial in partials.items():
            durable.move(partial, target)
    except duckdb.Error as error:
        raise LineabaseError(f"cannot export {selection.mart} to {target}: {error}") from None
    finally:
        for partial in partials.values():
            partial.unlink(missing_ok=True)
    return counts


def _source(selection: Selection, catalog: Catalog) -> str:
    mart, columns, conditions = selection.mart, _types(catalog[selection.mart]), []
    if selection.first or selection.last:
        conditions += row_filters.by_date(mart, columns, selection.first, selection.last)
    if selection.ids:
        conditions.append(row_filters.by_id(mart, columns, selection.ids, catalog.keys()))
    return f"from {identifier(mart)} as {row_filters.ROW} where {' and '.join(conditions) or 'true'}"


def _types(columns: dict[str, MartColumn]) -> dict[str, str]:
    return {name: column.type for name, column in columns.items()}


def _check_outside(workspace: Workspace, target: Path) -> None:
    for folder in (workspace.inbox, workspace.archive, workspace.published, workspace.store, workspace.site):
        if target.is_relative_to(folder.resolve()):
            raise UsageError(f"{folder} is a folder that lineabase manages; export to another folder")


def _check_fits_excel(selection: Selection, count: int) -> None:
    if count >= spreadsheets.EXCEL_ROWS:
        raise UsageError(
            f"{count:,} rows of {selection.mart} do not fit an Excel sheet, which holds "
            f"{spreadsheets.EXCEL_ROWS - 1:,}; narrow them with --from, --until or --id, or write .csv or .parquet"
        )


def _catalog(con: duckdb.DuckDBPyConnection) -> Catalog:
    catalog: Catalog = {}
    for mart, name, kind, comment in con.execute(
        "select table_name, column_name, data_type, comment from duckdb_columns() where not internal "
        "order by table_name, column_index"
    ).fetchall():
        catalog.setdefault(mart, {})[name] = MartColumn(kind, comment)
    return catalog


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
