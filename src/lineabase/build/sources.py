"""dbt's sources: each is a list of Parquet files, which either engine can read."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from pathlib import Path

import duckdb

from lineabase.build.carried import CARRIED
from lineabase.intake import raw
from lineabase.intake.extracts import EXTRACTS
from lineabase.intake.verdicts import FAULT_COLUMNS, faults_in_force
from lineabase.publishing import versions
from lineabase.workspace import Workspace, database
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Plan
from lineabase.workspace.sql import literal

CALENDAR_YEARS = range(1995, 2061)
TEXT_COLUMNS = {"load_id": "bigint", "line_number": "bigint", "text": "varchar"}
LOAD_COLUMNS = {
    "load_id": "bigint",
    "file": "varchar",
    "kind": "varchar",
    "archive_path": "varchar",
    "sha256": "varchar",
    "run_number": "integer",
    "loaded_at": "timestamp",
    "asic_version": "integer",
    "row_count": "bigint",
    "is_withdrawn": "boolean",
}
OVERRIDE_COLUMNS = {"name": "varchar", "valid_from": "date", "value": "decimal(18, 6)", "source": "varchar"}
VERSION_COLUMNS = {
    "month": "date",
    "version": "varchar",
    "sequence": "integer",
    "closed_at": "timestamp",
    "through": "date",
    "code_version": "varchar",
}
STATEMENT_COLUMNS = {
    "version": "varchar",
    "month": "date",
    "role": "varchar",
    "agent_id": "varchar",
    "concept": "varchar",
    "kwh": "decimal(18, 3)",
    "amount_cop": "decimal(20, 2)",
}


def select_rows(columns: Mapping[str, str], rows: Sequence[Sequence[object]]) -> str:
    """A query that gives these rows with these types, even when there are none."""
    casts = ", ".join(f'cast("{name}" as {kind}) as "{name}"' for name, kind in columns.items())
    cells = [
        ", ".join("null" if cell is None else literal(_printable(cell)) for cell in row)
        for row in rows or [[None] * len(columns)]
    ]
    names = ", ".join(f'"{name}"' for name in columns)
    return f"select {casts} from (values ({'), ('.join(cells)})) as given ({names}) where {bool(rows)}"


def _printable(cell: object) -> str:
    """A file's name may hold bytes that are not UTF-8, and a line may hold a NUL."""
    return str(cell).encode(errors="replace").decode().replace("\0", "\ufffd")


def source_files(workspace: Workspace, plan: Plan) -> dict[str, list[Path]]:
    """Every source by name. Its first file gives its columns, and a later file that lacks one reads as null there.

    Those that are not loaded files are written to the build's folder, once a run.
    """
    ledger = Ledger(workspace.archive)
    loads, settings = ledger.active_loads, workspace.settings
    reports = [load.load_id for load in loads if load.kind == "readings"]
    previous_build = [plan.previous_build_id] if plan.previous_build_id else []
    closed = versions.closed_versions(workspace)

    stored: dict[str, tuple[list[Path], Mapping[str, str]]] = {
        **{kind: (raw.paths_of(workspace, loads, kind), extract.raw_columns()) for kind, extract in EXTRACTS.items()},
        "format_faults": ([faults_in_force(workspace, load_id) for load_id in reports], FAULT_COLUMNS),
        "changed_reports": (
            [raw.rows_path(workspace, load_id) for load_id in plan.changed_load_ids],
            EXTRACTS["readings"].raw_columns(),
        ),
        **{
            table.source: ([table.path(workspace, build) for build in previous_build], table.columns_on(plan.target))
            for table in CARRIED
        },
        "line_texts": (
            [path for load_id in reports if (path := raw.texts_path(workspace, load_id)).exists()],
            TEXT_COLUMNS,
        ),
        "closed_statements": ([version.verified_statements() for version in closed], STATEMENT_COLUMNS),
    }
    queries: dict[str, Callable[[], str]] = {
        "calendar": lambda: _calendar(workspace),
        "loads": lambda: select_rows(LOAD_COLUMNS, _load_rows(ledger)),
        "parameter_overrides": lambda: select_rows(
            OVERRIDE_COLUMNS, [(item.name, item.valid_from, item.value, item.source) for item in settings.parameters]
        ),
        "closed_versions": lambda: select_rows(
            VERSION_COLUMNS, [[version.manifest[name] for name in VERSION_COLUMNS] for version in closed]
        ),
    }
    folder = workspace.build / "sources"
    folder.mkdir(parents=True, exist_ok=True)
    files = {name: paths or [folder / f"{name}.parquet"] for name, (paths, _) in stored.items()}
    files |= {name: [folder / f"{name}.parquet"] for name in queries}
    # An earlier release stored fewer columns, so an empty file with today's goes first.
    files |= {name: [folder / f"{name}.parquet", *stored[name][0]] for name in (*EXTRACTS, "changed_reports")}
    # A newer release may read a source that the last build did not have.
    if not (folder / "ready").exists() or not all(paths[0].exists() for paths in files.values()):
        with database.connect(workspace) as con:
            for name, (_, columns) in stored.items():
                if files[name][0].parent == folder:
                    write_parquet(con, select_rows(columns, []), files[name][0])
            for name, query in queries.items():
                write_parquet(con, query(), files[name][0])
        (folder / "ready").touch()
    return files


def write_parquet(con: duckdb.DuckDBPyConnection, query: str, path: Path) -> None:
    con.execute(f"copy ({query}) to {literal(path)} (format parquet)")


def _load_rows(ledger: Ledger) -> list[Sequence[object]]:
    return [
        (
            load.load_id,
            f"{file.name}/{load.member}" if load.member else file.name,
            load.kind,
            f"archive/{file.archive_path}",
            file.sha256,
            file.run_number,
            file.loaded_at,
            load.asic_version,
            load.rows,
            file.archive_path in ledger.withdrawn,
        )
        for file in ledger.files
        for load in file.loads
    ]


def _calendar(workspace: Workspace) -> str:
    from holidays import country_holidays

    names: dict[date, str] = dict(country_holidays("CO", years=CALENDAR_YEARS, language="es"))
    names |= {holiday.date: holiday.name for holiday in workspace.settings.holidays}
    return f"""
        select cast(day as date) as date, holiday_name
        from range(date '{CALENDAR_YEARS.start}-01-01', date '{CALENDAR_YEARS.stop}-01-01', interval 1 day)
            as days (day)
        left join ({select_rows({"date": "date", "holiday_name": "varchar"}, list(names.items()))}) on date = day
        order by 1
    """
