"""Takes a file apart, and decides which of its members and sheets are read."""

import tempfile
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from duckdb import DuckDBPyConnection

from lineabase.compat.released_reader import xml_reports
from lineabase.compat.released_reader._extracts import EXTRACTS
from lineabase.compat.released_reader.doubts import first_of_no_reports, no_reports
from lineabase.compat.released_reader.headers import head_of
from lineabase.compat.released_reader.rows import CELL_BREAK, Source
from lineabase.compat.released_reader.surroundings import Origin, Statement, aside
from lineabase.compat.released_reader.tables import first_edition_layouts, read_table
from lineabase.compat.released_reader.text import text_source
from lineabase.intake.reader._open.containers import NotData, Unpacked, Unpacker
from lineabase.intake.reader.outcome import (
    MAX_PROBLEMS,
    FileRefused,
    NoTableFound,
    OtherChannel,
    Problem,
    ReadPart,
    refusal,
)
from lineabase.workspace.file_options import ReadOptions
from lineabase.workspace.sql import exact_path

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
        elif file.format in ("workbook", "xls"):
            self._add_sheets(file)
        else:
            self._add_table(file, next(_sources(file, self.options)), has_other_sheets=False)

    def _add_xml(self, file: Unpacked) -> None:
        rows = xml_reports.read_xml_reports(file.path, self.options, self.load_id, self.target)
        reports = f"read_parquet({exact_path(self.target)}, hive_partitioning = false)"
        if self.options.edition > 1 and (first := first_of_no_reports(reports, lambda: True, self.con)):
            raise no_reports(first)
        description = ", ".join((*file.packing, xml_reports.DIALECT.description))
        self.parts.append(ReadPart(self.load_id, "readings", file.member, rows, description, [], None))

    def _add_table(
        self, file: Unpacked, source: Source, has_other_sheets: bool, notes: tuple[Statement, ...] = ()
    ) -> None:
        origin = Origin(self.name, file.member, source.member, has_other_sheets, notes)
        part = read_table(source, origin, self.options, self.load_id, self.target, self.con)
        dialect = ", ".join((*file.packing, part.dialect))
        self.parts.append(replace(part, member=_member_name(file, source), dialect=dialect))

    def _add_sheets(self, file: Unpacked, notes: tuple[Statement, ...] = ()) -> None:
        read_before = len(self.parts)
        skipped: list[str] = []
        sheets: dict[int, str] = {}
        no_tables: list[NoTableFound] = []
        problems: list[Problem] = []
        asides: list[Statement] = []
        for source, has_others in self._chosen_sheets(file, skipped):
            try:
                with _within(source.member):
                    self._add_table(file, source, has_others, notes)
                sheets[self.parts[-1].load_id] = str(source.member)
            except NoTableFound as error:
                no_tables.append(error)
                why = error.problems[0].cause if isinstance(error, OtherChannel) else "it has no known header"
                skipped.append(f"the sheet {source.member!r} was not read: {why}")
                if self.options.edition > 1 and not isinstance(error, OtherChannel):
                    asides += _asides(source)
            except FileRefused as error:
                problems += error.problems
        if not notes and self._could_change(self.parts[read_before:], asides):
            # A sheet of notes may come after the tables that it describes.
            del self.parts[read_before:]
            return self._add_sheets(file, tuple(asides))
        if problems:
            leave_out = ({"sheet": list(sheets.values())},) if sheets else ()
            raise FileRefused(replace(each, answers=each.answers and (*each.answers, *leave_out)) for each in problems)
        if not sheets:
            no_tables.sort(key=lambda error: not (error.problems[0].answers or isinstance(error, OtherChannel)))
            empty = NoTableFound([Problem(None, None, "the file is empty", "Export it again, with its header")])
            raise no_tables[0] if no_tables else empty
        self.parts[read_before].warnings.extend(skipped)

    @staticmethod
    def _could_change(parts: list[ReadPart], asides: list[Statement]) -> bool:
        told = {value for each in asides for values in each.said.facets.values() for value in values}
        return any(told - {"-05:00", "kWh" if part.kind == "readings" else ""} for part in parts)

    def _chosen_sheets(self, file: Unpacked, skipped: list[str]) -> Iterator[tuple[Source, bool]]:
        """Those that hold anything and that the setting `sheet` allows, each with whether it has company."""
        wanted, names, waiting = {name.strip().casefold() for name in self.options.sheet or ()}, [], None
        has_company = False
        for source in _sources(file, self.options):
            names.append(str(source.member))
            if wanted and names[-1].strip().casefold() not in wanted:
                has_company = True
            elif source.description == "hidden sheet":
                skipped.append(f"the sheet {source.member!r} was not read: it is hidden")
            elif any(True for _ in source.read()):
                if waiting:
                    has_company = True
                    yield waiting, True
                waiting = source
        if waiting:
            yield waiting, has_company
        elif wanted:
            cause = f"`sheet` names none that is shown and filled; the workbook has {', '.join(map(repr, names))}"
            raise refusal(cause, "Correct that setting")


def read_parts(
    path: Path, name: str, out_dir: Path, first_load_id: int, options: ReadOptions, con: DuckDBPyConnection
) -> list[ReadPart]:
    out_dir.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out_dir, prefix=".reading-") as folder:
        reading = _Reading(name, Path(folder).absolute(), first_load_id, options, con)
        problems: list[Problem] = []
        unpacker = Unpacker(reading.scratch, options)
        left_out = unpacker.not_data
        with closing(unpacker.open(path)) as files:
            for file in files:
                try:
                    with _within(file.member):
                        reading.add(file)
                except (NotData, OtherChannel) as error:
                    left_out += error.problems
                except FileRefused as error:
                    if _is_letter(file, error):
                        left_out.append(Problem(None, None, "it holds no table", "Send the data", file.member))
                    else:
                        problems += error.problems
                    if len(problems) >= MAX_PROBLEMS:
                        break
        if problems or not reading.parts:
            raise FileRefused(problems or left_out)
        reading.parts[0].warnings.extend(f"{each.member} was not read: {each.cause}" for each in left_out)
        for part in reading.parts:
            (reading.scratch / f"{part.load_id}.parquet").replace(out_dir / f"{part.load_id}.parquet")
    return reading.parts


def _asides(source: Source) -> list[Statement]:
    try:
        lines = [text.replace(CELL_BREAK, " ").strip() for _, text in head_of(source)]
    except NoTableFound:
        return []
    return [found for line in lines if (found := aside(f"the sheet {source.member!r}", line)).said.facets]


def _is_letter(file: Unpacked, error: FileRefused) -> bool:
    """A zip's member that is text with no header, and too few digits to be figures."""
    if not file.member or file.format != "text" or not isinstance(error, NoTableFound) or ".csv" in file.member.lower():
        return False
    with file.path.open("rb") as text:
        start = text.read(4096).replace(b"\0", b"")
    return sum(byte in b"0123456789" for byte in start) * 10 < len(start)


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
            for source in _sources(file, options, verbatim=True):
                if _member_name(file, source) == member:
                    layouts = first_edition_layouts(Origin(name, file.member, source.member))
                    if any(EXTRACTS[each.kind].confidential for each in layouts):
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


def _sources(file: Unpacked, options: ReadOptions, verbatim: bool = False) -> Iterator[Source]:
    if file.format == "text":
        yield text_source(file.path, options, verbatim=verbatim)
        return
    from lineabase.compat.released_reader import grids

    if file.format == "parquet":
        yield grids.parquet_source(file.path, options)
    elif file.format == "xls":
        from lineabase.compat.released_reader.legacy_workbooks import xls_sources

        yield from xls_sources(file.path, options)
    else:
        yield from grids.sheet_sources(file.path, options)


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
