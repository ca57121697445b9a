"""The reader as it was released, in both its editions. It is frozen: any change here can move an archived figure.

The migration uses it to read a backup that has no stored rows. Released import paths lead here too.
"""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

from lineabase.intake.reader.outcome import FileRefused, Problem, ReadPart
from lineabase.workspace.file_options import ReadOptions

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

__all__ = ["FileRefused", "Problem", "ReadOptions", "ReadPart", "line_texts", "read_file"]


def read_file(
    path: Path, name: str, out_dir: Path, first_load_id: int, options: ReadOptions, con: DuckDBPyConnection
) -> list[ReadPart]:
    """Writes each part of the file to `out_dir/<load_id>.parquet`, or raises `FileRefused` and leaves nothing.

    `name` is the file's path under inbox/, which gives its kind.
    """
    from lineabase.compat.released_reader import parts

    return parts.read_parts(path, name, out_dir, first_load_id, options, con)


def line_texts(
    path: Path,
    name: str,
    member: str | None,
    options: ReadOptions,
    line_numbers: Collection[int],
    scratch: Path,
    con: DuckDBPyConnection,
) -> dict[int, str]:
    """Those lines of a part as they were written; a sheet's cells are joined by commas."""
    from lineabase.compat.released_reader import parts

    return parts.find_lines(path, name, member, options, line_numbers, scratch)
