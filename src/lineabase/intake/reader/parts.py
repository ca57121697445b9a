"""Takes a file apart, and sends each part to the reader of its layout."""

import tempfile
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

import numpy as np
from duckdb import DuckDBPyConnection

from lineabase.intake.extracts import EXTRACTS
from lineabase.intake.reader import xml_reports
from lineabase.intake.reader.containers import Unpacked, Unpacker
from lineabase.intake.reader.headers import find_header
from lineabase.intake.reader.intervals import read_intervals
from lineabase.intake.reader.layouts import Layout, asic_version, day_in_name, kind_of
from lineabase.intake.reader.outcome import (
    MAX_PROBLEMS,
    FileRefused,
    NoTableFound,
    Problem,
    ReadPart,
    counted,
    quoted,
    refusal,
    setting,
)
from lineabase.intake.reader.records import read_records
from lineabase.intake.reader.reports import read_reports
from lineabase.intake.reader.rows import CELL_BREAK, Source
from lineabase.intake.reader.table import Table, decide_dialect
from lineabase.intake.reader.text import text_source
from lineabase.intake.reader.xm import layouts_in_name
from lineabase.workspace.file_options import ReadOptions

WITHHELD = "(confidential)"


@dataclass
class _Reading:
    """The reading of one file."""

    name: str
    scratch: Path
    first_load_id: int
    options: ReadOptions
    con: DuckDBPyConnection
    parts: list[ReadPart] = field(default_factory=list)

    @property
    def load_id(self) -> int:
        return self.first_load_id + len(self.parts)

    @property
    def target(self) -> Path:
        return self.scratch / f"{self.load_id}.parquet"

    def add(self, file: Unpacked) -> None:
        if file.format == "xml":
            self._add_xml(file)
            return
        read_before, skipped, no_table = len(self.parts), [], None
        for source in _sources(file, self.options):
            try:
                with _within(source.member):
                    self._add_table(file, source)
            except NoTableFound as error:
                if source.member is None:
                    raise
                no_table = no_table or error
                if source.description == "hidden sheet" or any(True for _ in source.read()):
                    skipped.append(f"the sheet {source.member!r} was not read: it is hidden or has no known header")
        if len(self.parts) == read_before:
            raise no_table or refusal("the workbook has no sheet", "Export it again")
        self.parts[read_before].warnings.extend(skipped)

    def _add_xml(self, file: Unpacked) -> None:
        rows = xml_reports.read_xml_reports(file.path, self.options, self.load_id, self.target)
        description = ", ".join((*file.packing, xml_reports.DIALECT.description))
        self.parts.append(ReadPart(self.load_id, "readings", file.member, rows, description, [], None))

    def _add_table(self, file: Unpacked, source: Source) -> None:
        header = find_header(source, _layouts(self.name, file.member, source.member), self.options)
        layout, path = header.layout, _full_name(self.name, file.member)
        warnings = []
        if source.garbled:
            line, cause = source.garbled
            if layout.kind != "readings":
                raise refusal(cause, f"Save the file as UTF-8, or {setting('encoding')}", line)
            warnings.append(f"{cause}, first on line {line}")
        table = Table(source, header, self.options, day_in_name(path) if layout.dated_by_name else None)
        dialect = decide_dialect(table)
        if layout.shape == "records":
            rows = read_records(table, dialect, self.load_id, self.target, self.scratch, self.con)
        elif layout.shape == "intervals":
            rows = read_intervals(table, dialect, self.load_id, self.target, self.scratch, self.con)
        else:
            rows = read_reports(table, dialect, self.load_id, self.target)
        if layout.only and table.left_out:
            wanted = ", ".join(layout.only[1])
            note = f"{counted(table.left_out, 'line')} left out (the {layout.only[0]} must be one of {wanted})"
            (warnings if layout.kind == "readings" else table.notes).append(note)
        if header.ignored and not (layout.decimal_point or layout.only):
            names = ", ".join(map(quoted, header.ignored))
            warnings.append(f"ignored columns: {len(header.ignored) if layout.source.confidential else names}")
        member = _member_name(file, source)
        warnings += table.warnings
        facts = [*file.packing, dialect.description, *table.notes]
        self.parts.append(
            ReadPart(self.load_id, layout.kind, member, rows, ", ".join(facts), warnings, asic_version(path))
        )


def read_parts(
    path: Path, name: str, out_dir: Path, first_load_id: int, options: ReadOptions, con: DuckDBPyConnection
) -> list[ReadPart]:
    out_dir.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out_dir, prefix=".reading-") as folder:
        reading = _Reading(name, Path(folder).absolute(), first_load_id, options, con)
        problems: list[Problem] = []
        with closing(Unpacker(reading.scratch, options).open(path)) as files:
            for file in files:
                try:
                    with _within(file.member):
                        reading.add(file)
                except FileRefused as error:
                    problems += error.problems
                    if len(problems) >= MAX_PROBLEMS:
                        break
        if problems:
            raise FileRefused(problems)
        for part in reading.parts:
            (reading.scratch / f"{part.load_id}.parquet").replace(out_dir / f"{part.load_id}.parquet")
    return reading.parts


def find_lines(
    path: Path, name: str, member: str | None, options: ReadOptions, line_numbers: Collection[int], scratch: Path
) -> dict[int, str]:
    if not line_numbers:
        return {}
    scratch.mkdir(parents=True, exist_ok=True)
    with (
        tempfile.TemporaryDirectory(dir=scratch, prefix=".reading-") as folder,
        closing(Unpacker(Path(folder), options).open(path)) as files,
    ):
        for file in files:
            if file.member and not f"{member}/".startswith(f"{file.member}/"):
                continue
            if file.format == "xml":
                wanted = set(line_numbers)
                items = (item for batch in xml_reports.read_items(file.path, options) for item in batch)
                return {item.line: item.text() for item in items if item.line in wanted}
            for source in _sources(file, options):
                if _member_name(file, source) == member:
                    if any(EXTRACTS[each.kind].confidential for each in _layouts(name, file.member, source.member)):
                        return dict.fromkeys(line_numbers, WITHHELD)
                    return _texts(source, line_numbers)
    return {}


def _texts(source: Source, line_numbers: Collection[int]) -> dict[int, str]:
    wanted = np.unique(np.fromiter(line_numbers, dtype=np.int64))
    found: dict[int, str] = {}
    for lines in source.read():
        chosen = lines.where(np.isin(lines.numbers, wanted))
        found.update(zip(chosen.numbers.tolist(), chosen.texts.to_pylist(), strict=True))
        if lines.numbers[-1] >= wanted[-1]:
            break
    return {line: text.replace(CELL_BREAK, ",") for line, text in found.items()} if source.separator else found


def _sources(file: Unpacked, options: ReadOptions) -> Iterator[Source]:
    if file.format == "text":
        yield text_source(file.path, options)
        return
    from lineabase.intake.reader import grids

    if file.format == "parquet":
        yield grids.parquet_source(file.path, options)
    else:
        yield from grids.sheet_sources(file.path, options)


def _layouts(name: str, member: str | None, sheet: str | None) -> tuple[Layout, ...]:
    """The innermost name that says anything decides: the sheet's, the member's, then the file's."""
    if sheet and kind_of(sheet.replace("/", " ")):
        return layouts_in_name(sheet.replace("/", " "))
    return (layouts_in_name(member) if member else ()) or layouts_in_name(name)


def _full_name(name: str, member: str | None) -> str:
    return str(PurePosixPath(name) / member) if member else name


def _member_name(file: Unpacked, source: Source) -> str | None:
    return "/".join(name for name in (file.member, source.member) if name) or None


@contextmanager
def _within(member: str | None) -> Iterator[None]:
    """Says in which member or sheet a problem is."""
    try:
        yield
    except FileRefused as error:
        if member:
            error.problems = [
                replace(problem, member=f"{member}/{problem.member}" if problem.member else member)
                for problem in error.problems
            ]
        raise
