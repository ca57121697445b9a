"""The stored rows of readings, whichever release stored them."""

from collections.abc import Iterable
from pathlib import Path

from lineabase.intake import raw
from lineabase.intake.extracts import EXTRACTS


def stored_reports(paths: Iterable[Path]) -> str:
    """A relation with all of today's columns. One that an earlier release did not store is null."""
    columns = ", ".join(f"null::{kind} as {name}" for name, kind in EXTRACTS["readings"].raw_columns().items())
    return f"(from {raw.parquet(paths, by_name=True)} union all by name (select {columns} where false))"
