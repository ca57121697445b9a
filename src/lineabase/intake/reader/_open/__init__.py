"""Opens a file into documents, each with its tables of text cells and line numbers. It knows nothing about energy."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path

from lineabase.intake.reader._open.containers import Unpacked, Unpacker
from lineabase.intake.reader._open.rows import Source
from lineabase.intake.reader._open.text import text_source
from lineabase.workspace.file_options import ReadOptions

_SAMPLED_BATCHES = 2


@dataclass(frozen=True)
class Document:
    """A plain file or a member of a zip. A workbook has a source for each sheet, and XML has none."""

    file: Unpacked
    sources: Callable[[], Iterator[Source]]

    @property
    def is_workbook(self) -> bool:
        return self.file.format in ("workbook", "xls")

    def name_of(self, source: Source) -> str | None:
        return "/".join(name for name in (self.file.member, source.member) if name) or None

    def sampled(self) -> "Document":
        """With only the first lines of each table."""
        return Document(self.file, lambda: map(_first_lines, self.sources()))


def _first_lines(source: Source) -> Source:
    return replace(source, read=list(islice(source.read(), _SAMPLED_BATCHES)).__iter__)


def documents(
    unpacker: Unpacker, path: Path, options: ReadOptions, verbatim: bool = False
) -> Generator[Document, None, None]:
    """Each can be read only until the next is asked for."""
    with closing(unpacker.open(path)) as files:
        for file in files:
            yield Document(file, partial(_sources, file, options, verbatim))


def _sources(file: Unpacked, options: ReadOptions, verbatim: bool) -> Iterator[Source]:
    # Each format's library is imported only for a file that needs it.
    match file.format:
        case "text":
            yield text_source(file.path, options, verbatim=verbatim)
        case "parquet":
            from lineabase.intake.reader._open.parquet import parquet_source

            yield parquet_source(file.path, options)
        case "xls":
            from lineabase.intake.reader._open.workbooks import xls_sources

            yield from xls_sources(file.path, options)
        case "workbook":
            from lineabase.intake.reader._open.workbooks import sheet_sources

            yield from sheet_sources(file.path, options)
