"""dbt's sources: each is a list of Parquet files, which either engine can read."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, replace
from datetime import date
from pathlib import Path

import duckdb

from lineabase.calculation.carried import CARRIED
from lineabase.calculation.declared import declared_columns, declared_tables
from lineabase.intake import raw
from lineabase.intake.extracts import EXTRACTS
from lineabase.intake.packs import Reports
from lineabase.intake.verdicts import FAULT_COLUMNS
from lineabase.workspace import Workspace, database
from lineabase.workspace.closed import closed_versions
from lineabase.workspace.digests import code_version, digest
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.own_models import own_model_names, own_models_digest
from lineabase.workspace.own_suites import own_suite_texts
from lineabase.workspace.plan import Plan
from lineabase.workspace.settings import Baseline, Rules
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
STATEMENT_COLUMNS = declared_columns(declared_tables("raw")["closed_statements"])


def select_rows(columns: Mapping[str, str], rows: Sequence[Sequence[object]]) -> str:
    """A query that gives these rows with these types, even when there are none."""
    # As one text, since DuckDB plans each cell of a `values` list, and the loads of some years are thousands.
    texts = json.dumps([[None if cell is None else _printable(cell) for cell in row] for row in rows])
    casts = (f'cast(cells[{at}] as {kind}) as "{name}"' for at, (name, kind) in enumerate(columns.items(), 1))
    return f"""select {", ".join(casts)} from unnest(from_json({literal(texts)}, '[["varchar"]]')) as given (cells)"""


def _printable(cell: object) -> str:
    """A file's name may hold bytes that are not UTF-8, and a line may hold a NUL."""
    return str(cell).encode(errors="replace").decode().replace("\0", "\ufffd")


def source_files(workspace: Workspace, plan: Plan, folder: Path | None = None) -> dict[str, list[Path]]:
    """Every source by name. Its first file gives its columns, and a later file that lacks one reads as null there.

    Those that are not loaded files are written once, to `folder` or else to the build's.
    """
    ledger = Ledger(workspace.archive)
    settings, planned = workspace.settings, set(plan.load_ids)
    # A later run may have loaded files that it has not judged yet.
    loads = [load for load in ledger.active_loads if load.load_id in planned or not planned]
    reports = Reports(workspace, ledger, planned)
    texts = {path.name: path for path in workspace.raw.glob("*.texts.parquet")}
    previous_build = [plan.previous_build_id] if plan.previous_build_id else []
    closed = closed_versions(workspace)

    stored: dict[str, tuple[list[Path], Mapping[str, str]]] = {
        **{
            kind: (
                reports.rows() if kind == "readings" else raw.paths_of(workspace, loads, kind),
                extract.raw_columns(),
            )
            for kind, extract in EXTRACTS.items()
        },
        "format_faults": (reports.faults(), FAULT_COLUMNS),
        "changed_reports": (
            [raw.rows_path(workspace, load_id) for load_id in plan.changed_load_ids],
            EXTRACTS["readings"].raw_columns(),
        ),
        **{
            table.source: ([table.path(workspace, build) for build in previous_build], table.columns_on(plan.target))
            for table in CARRIED
        },
        "line_texts": (
            [path for load in loads if (path := texts.get(f"{load.load_id}.texts.parquet"))],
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
        "publication": lambda: _publication(workspace, plan),
    }
    folder = folder or workspace.build / "sources"
    folder.mkdir(parents=True, exist_ok=True)
    files = {name: paths or [folder / f"{name}.parquet"] for name, (paths, _) in stored.items()}
    files |= {name: [folder / f"{name}.parquet"] for name in queries}
    # An earlier release stored fewer columns, so an empty file with today's goes first.
    # Spark would also take that file's types, which are only approximate for a table kept from the last run.
    carried = [table.source for table in CARRIED if plan.target == "duckdb"]
    files |= {name: [folder / f"{name}.parquet", *stored[name][0]] for name in (*EXTRACTS, "changed_reports", *carried)}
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


def _publication(workspace: Workspace, plan: Plan) -> str:
    settings, suites = workspace.settings, own_suite_texts(workspace)
    # The seed of the draw is a choice that the rules leave open.
    changes_rules = replace(settings.rules, test_seed=Rules().test_seed) != Rules()
    chosen = asdict(settings.baseline).items()
    procedure = [f"{name} = {json.dumps(value)}" for name, value in chosen if value != getattr(Baseline(), name)]
    models_digest = own_models_digest(workspace)
    facts: dict[str, tuple[str, object]] = {
        "first_day": ("date", plan.first_day if plan.first_day <= plan.through else None),
        "through": ("date", plan.through),
        "code_version": ("varchar", code_version()),
        "has_overrides": ("boolean", bool(settings.parameters or settings.holidays or changes_rules or procedure)),
        "own_models": ("varchar", ", ".join(own_model_names(workspace)) or None),
        "own_expectations": ("varchar", ", ".join(Path(file).stem for file in suites) or None),
        "own_digest": ("varchar", digest(models_digest, suites) if models_digest or suites else None),
        "baseline_procedure": ("varchar", ", ".join(procedure) or None),
    }
    return select_rows({name: kind for name, (kind, _) in facts.items()}, [[value for _, value in facts.values()]])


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
