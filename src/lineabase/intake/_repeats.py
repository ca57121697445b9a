"""Whether a file that has the bytes of a loaded one is a repeat of it. No archived file is read to tell."""

from dataclasses import dataclass, replace
from pathlib import Path

import duckdb

from lineabase.intake import raw
from lineabase.intake.file_reading import Reading
from lineabase.intake.reader import ReadOptions
from lineabase.workspace import Workspace, clock
from lineabase.workspace.ledger import ArchivedFile, Ledger
from lineabase.workspace.sql import identifier, literal

# A part's kind, its ASIC version and its rows.
_Table = tuple[str, int | None, Path]


@dataclass(frozen=True)
class Repeat:
    of: ArchivedFile
    # False if today's reader makes other rows of it. Sending it again restates nothing all the same.
    has_same_rows: bool
    # Whether it had reports that were dated in the future when it was loaded, and whose day has come since.
    has_come_due: bool


def repeat_of(workspace: Workspace, ledger: Ledger, reading: Reading, con: duckdb.DuckDBPyConnection) -> Repeat | None:
    """The latest loaded file with these bytes and this meaning: a name can carry the kind, the day or the version."""
    for file in reversed(ledger.active_with(reading.sha256)):
        stored = [(load.kind, load.asic_version, raw.rows_path(workspace, load.load_id)) for load in file.loads]
        has_same_rows = _are_same(stored, _tables(reading), con)
        if has_same_rows or _means_the_same(file, reading, con):
            return Repeat(file, has_same_rows, _has_come_due(file, stored, con))
    return None


def _means_the_same(file: ArchivedFile, reading: Reading, con: duckdb.DuckDBPyConnection) -> bool:
    """Whether the new copy would be read alike under the loaded file's name and settings."""
    options = ReadOptions.from_mapping({name: value for name, value in file.options.items() if name != "edition"})
    job = reading.job
    if (file.name, options) == (job.name, job.options):
        return True
    again = replace(job, name=file.name, options=options, scratch=job.scratch / "as loaded").run(con)
    return bool(reading.parts) and _are_same(_tables(again), _tables(reading), con)


def _tables(reading: Reading) -> list[_Table]:
    return [(part.kind, part.asic_version, reading.rows_path(part)) for part in reading.parts]


def _are_same(earlier: list[_Table], later: list[_Table], con: duckdb.DuckDBPyConnection) -> bool:
    return [table[:2] for table in earlier] == [table[:2] for table in later] and all(
        _have_same_rows(old, new, con) for (*_, old), (*_, new) in zip(earlier, later, strict=True)
    )


def _have_same_rows(earlier: Path, later: Path, con: duckdb.DuckDBPyConnection) -> bool:
    """In the columns that both have, since the earlier may have been stored before others were added."""
    old, new = (con.sql(f"from {raw.parquet([path])}") for path in (earlier, later))
    names = ", ".join(identifier(name) for name in old.columns if name in new.columns and name != "_load_id")
    first, second = (f"select {names} from {raw.parquet([path])}" for path in (earlier, later))
    return len(old) == len(new) and not con.execute(f"from ({first} except all {second}) limit 1").fetchall()


def _has_come_due(file: ArchivedFile, stored: list[_Table], con: duckdb.DuckDBPyConnection) -> bool:
    due = f"line_problem is null and date > {literal(file.loaded_at[:10])} and date <= {literal(clock.today())}"
    reports = (raw.parquet([path]) for kind, _, path in stored if kind == "readings")
    return any(con.execute(f"select 1 from {rows} where {due} limit 1").fetchall() for rows in reports)
