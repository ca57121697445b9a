"""One reader for every extract: a file as it comes, to typed Parquet.

    _open     a path                       ->  tables of text cells, with line numbers
    _detect   a table and the settings     ->  a layout, or a question
    _read     a table and a layout         ->  typed rows

`parts` passes each table through the three. `_trials` tries the answers to a question, and `advice` prints those that
work. Arrow and DuckDB are imported by the first read, so importing this package is cheap.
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
    from lineabase.intake.reader import parts

    if options.edition == 1:  # A program written against a release may still ask for it.
        from lineabase.compat import released_reader

        return released_reader.read_file(path, name, out_dir, first_load_id, options, con)
    try:
        return parts.read_parts(path, name, out_dir, first_load_id, options, con)
    except FileRefused as refusal:
        from lineabase.intake.reader._trials import with_tried_answers

        refusal.problems = with_tried_answers(refusal.problems, path, name, out_dir, options, con)
        raise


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
    from lineabase.intake.reader import parts

    return parts.find_lines(path, name, member, options, line_numbers, scratch)
