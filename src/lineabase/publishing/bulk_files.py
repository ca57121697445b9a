"""The marts stored as monthly Parquet under `published/`, and the views that read them.

`data/` has every period that an open connection may still want. `current/` has only those of the last publication.
"""

import os
import shutil
import time
from pathlib import Path

from lineabase.workspace import Workspace, durable
from lineabase.workspace.plan import Folders
from lineabase.workspace.sql import literal

LOST = (
    "This marts.duckdb was copied or moved, and is attached, so it cannot find its own Parquet. "
    "Open it directly, or first run: set variable lineabase_published = 'the folder that it is in'"
)


def link(workspace: Workspace, folders: Folders) -> None:
    """New months appear under published/data; no open connection knows of them yet."""
    for folder in _all_of(folders):
        target = workspace.published / "data" / folder
        if target.exists():
            continue
        partial = durable.fresh_folder(target.with_name(f".{target.name}"))
        for file in (workspace.bulk / folder).glob("*.parquet"):
            _link_or_copy(file, partial / file.name)
            durable.sync(partial / file.name)
        durable.move(partial, target)


def show_current(workspace: Workspace, folders: Folders) -> None:
    """A file is named for its build, so a tool that reads across the change fails instead of mixing two."""
    current = workspace.published / "current"
    draft, earlier = (current.with_name(f".current.{state}") for state in ("partial", "earlier"))
    durable.fresh_folder(draft)
    for mart, periods in folders.items():
        (draft / mart).mkdir()
        for folder in periods.values():
            for file in (workspace.published / "data" / folder).glob("*.parquet"):
                _link_or_copy(file, draft / mart / f"{file.parent.name}_{file.name}")
    shutil.rmtree(earlier, ignore_errors=True)
    if current.exists():
        current.rename(earlier)
    durable.move(draft, current)
    shutil.rmtree(earlier, ignore_errors=True)


def remove_superseded(workspace: Workspace, folders: Folders, last: Folders) -> None:
    """A connection opened before this run still reads the old months, so they stay for a while."""
    data, current = workspace.published / "data", _all_of(folders)
    just_superseded = _all_of(last) - current
    expiry = time.time() - workspace.settings.engine.keep_superseded_hours * 3600
    for folder in data.glob("*/*"):
        name = folder.relative_to(data).as_posix()
        if name in just_superseded:
            os.utime(folder)
        elif name not in current and folder.stat().st_mtime < expiry:
            shutil.rmtree(folder)
    for name in just_superseded:
        shutil.rmtree(workspace.bulk / name, ignore_errors=True)


def view_query(workspace: Workspace, months: dict[str, str]) -> str:
    """DuckDB resolves a relative path from the process's folder, not the database's. But it puts its default
    temporary folder beside the database, which tells a view where its own folder is now, even after a copy.

    An attached database has no such sign while its view is being bound. It reads the folder that it was published to,
    and checks as it runs that it is itself there.
    """
    from pyarrow.parquet import read_metadata

    original = literal(f"{workspace.published}{os.sep}")
    located = r"""coalesce(
        getvariable('lineabase_published') || '/',
        nullif(regexp_extract(current_setting('temp_directory'), '^(.*[/\\])marts\.duckdb\.tmp$', 1), ''),
        case when current_setting('temp_directory') = 'marts.duckdb.tmp' then './' end
    )"""
    pattern = rf"regexp_replace(coalesce({located}, {original}), '([\[*?])', '[\1]', 'g')"
    names = ", ".join(literal(f"data/{month}/*.parquet") for _, month in sorted(months.items()))
    # DuckDB would guess the number of rows from the first file, which for the curves is empty.
    files = (file for month in months.values() for file in (workspace.published / "data" / month).glob("*.parquet"))
    options = f"hive_partitioning = false, explicit_cardinality = {sum(read_metadata(f).num_rows for f in files)}"
    rows = f"select * from read_parquet([{pattern} || name for name in [{names}]], {options})"
    check = rf""" where (
        select case when count(*) > 0 then true else error({literal(LOST)}) end
        from duckdb_databases() where ends_with({original}, regexp_replace(path, '[^/\\]*$', ''))
    )"""
    return f"select * from query({literal(rows)} || case when {located} is null then {literal(check)} else '' end)"


def _link_or_copy(file: Path, target: Path) -> None:
    try:
        os.link(file, target)
    except OSError:
        shutil.copyfile(file, target)


def _all_of(folders: Folders) -> set[str]:
    return {folder for months in folders.values() for folder in months.values()}
