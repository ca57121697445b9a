"""The stored rows of some meters around a day: those that the workspace has loaded, and those of the given files."""

import re
import tempfile
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import duckdb

from lineabase.intake import raw
from lineabase.intake._stored_reports import stored_reports
from lineabase.intake.given_files import SHOWN_PROBLEMS, GivenFile, Loader, Refusal, files_in, options_with
from lineabase.intake.reader.advice import settings_block
from lineabase.intake.reader.preview import inbox_name
from lineabase.reports.explain.enquiry import one_of
from lineabase.reports.explain.model import Row
from lineabase.reports.output import printable
from lineabase.workspace import Workspace, database, marts
from lineabase.workspace._findings import DamageError, Finding
from lineabase.workspace.errors import LineabaseError, UsageError
from lineabase.workspace.ledger import ArchivedFile, Ledger
from lineabase.workspace.settings import Engine
from lineabase.workspace.sql import literal

_AENC = re.compile(r"(^|/)aenc[0-9]{4}[^/]*$")


@dataclass(frozen=True)
class Sent:
    """Each row also has its file's `asic_version` and `run_number`. One that `is_new` comes as if in the next run."""

    rows: list[Row]
    # The reader's warnings, and the given files that name no frontier.
    remarks: list[str]
    unnamed: list[str]


def read_sent(
    workspace: Workspace, day: date, frontiers: Collection[str], paths: Sequence[Path], settings: Mapping[str, Any]
) -> Sent:
    ledger, engine = Ledger(workspace.archive), workspace.settings.engine
    files = [_given(workspace, path, settings) for path in files_in(paths)]
    wanted = _Wanted(day, frontiers, workspace.settings.rules.aenc_is_at_stn)
    with tempfile.TemporaryDirectory(prefix="lineabase-live-") as folder:
        apart = Engine(memory_limit=engine.memory_limit, threads=engine.threads)
        scratch = Workspace(Path(folder), replace(workspace.settings, engine=apart))
        with database.connect(scratch) as con:
            loader = Loader(scratch, con)
            loader.load(files, next(iter(frontiers)) if len(frontiers) == 1 else None, ["readings"])
            if loader.refusals:
                raise LineabaseError("\n".join(line for refusal in loader.refusals for line in _told(refusal)))
            given = wanted.rows(con, loader.ledger.files, loader.paths("readings"))
            if files and not any(row["date"] == day or row["interval_basis"] == "register" for row in given):
                raise UsageError(_nothing_of(loader, day, frontiers))
            loaded = wanted.rows(con, *_loaded(workspace, ledger, day))
            remarks = [*loader.remarks, *loader.disagreements(), *_unreadable(loader, frontiers)]
    later = {"run_number": ledger.last_run_number + 1, "is_new": True}
    # As in a run, the same content a second time changes nothing. A report cut short was stored with no hours.
    new = [
        row | later | {"_load_id": row["_load_id"] + ledger.next_load_id}
        for row in given
        if not ledger.active_with(row["sha256"]) or (row["values_off"] and not row["is_part"])
    ]
    named = {file.label for file in files if file.options.frontier_id}
    unnamed = [file.name for file in loader.ledger.files if "frontier_id" in file.options and file.name not in named]
    return Sent([*(row | {"is_new": False} for row in loaded), *new], remarks, unnamed)


@dataclass(frozen=True)
class _Wanted:
    day: date
    frontiers: Collection[str]
    aenc_is_at_stn: bool

    def rows(self, con: duckdb.DuckDBPyConnection, files: Iterable[ArchivedFile], paths: Sequence[Path]) -> list[Row]:
        """With the days on each side, since a register's midnight belongs to two."""
        if not paths:
            return []
        loads = {load.load_id: (file, load) for file in files for load in file.loads}
        on = f"date {literal(self.day)}"
        rows = marts.rows(
            con,
            f"""from {stored_reports(paths)}
            where frontier_id in {one_of(self.frontiers)} and date between {on} - 1 and {on} + 1
                and line_problem is null""",
        )
        for row in rows:
            file, load = loads[row["_load_id"]]
            is_aenc = row["is_at_stn"] or _AENC.search(f"{file.name}/{load.member or ''}".rstrip("/").lower())
            row["is_at_stn"] = bool(is_aenc and self.aenc_is_at_stn)
            row |= {"asic_version": load.asic_version, "run_number": file.run_number, "sha256": file.sha256}
        return rows


def _given(workspace: Workspace, path: Path, settings: Mapping[str, Any]) -> GivenFile:
    """It is of readings whatever its name, and takes the `[files]` tables that it would take in the inbox."""
    name = inbox_name(path, None)
    if "inbox" not in path.absolute().parts:
        name = f"readings/{path.name}"
    options = options_with(workspace.settings.files, name, settings)
    return GivenFile(path, str(path), inbox_name(path, "readings"), replace(options, day_in_progress=True))


def _loaded(workspace: Workspace, ledger: Ledger, day: date) -> tuple[list[ArchivedFile], list[Path]]:
    """A line that was loaded before its day is rejected, so older files are not opened."""
    files = [file for file in ledger.active_files if file.loaded_at >= str(day - timedelta(days=1))]
    paths = []
    for file in files:
        for kept in (ledger.rows[load.load_id].path for load in file.loads if load.kind == "readings"):
            if not (path := workspace.archive / kept).is_file():
                raise DamageError([Finding("rows", f"archive/{kept}", {"file": f"archive/{file.archive_path}"}, True)])
            paths.append(path)
    return files, paths


def _told(refusal: Refusal) -> Iterator[str]:
    file, problems = refusal.file, refusal.problems
    lines = [f"{file.label} was refused, so nothing was judged:", *(f"  {each}" for each in problems[:SHOWN_PROBLEMS])]
    return map(printable, [*lines, *settings_block(problems, file.path.name, file.options)])


def _unreadable(loader: Loader, frontiers: Collection[str]) -> Iterator[str]:
    names = {load.load_id: file.name for file in loader.ledger.files for load in file.loads}
    if paths := loader.paths("readings"):
        for load_id, line, problem in loader.con.execute(f"""
            select _load_id, min(_line), arg_min(line_problem, _line) from {raw.parquet(paths)}
            where line_problem is not null and coalesce(frontier_id in {one_of(frontiers)}, true)
            group by all order by all
        """).fetchall():
            yield f"{names[load_id]}: line {line} was left out ({problem}); `lineabase check` lists any others"


def _nothing_of(loader: Loader, day: date, frontiers: Collection[str]) -> str:
    message = f"the files have no reading of {', '.join(sorted(frontiers))} on {day}"
    if paths := loader.paths("readings"):
        ((ids, first, last),) = loader.con.execute(f"""
            select list_sort(list(distinct frontier_id)), min(date), max(date) from {raw.parquet(paths)}
            where line_problem is null
        """).fetchall()
        if ids:
            message += f": they have {', '.join(ids[:5])}{', ...' * bool(ids[5:])}, from {first} to {last}"
    return printable(f"{message}. Check the file, --date and the id")
