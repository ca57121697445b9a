"""Passes each table of a file through the three stages, and decides which of its members and sheets are read."""

import tempfile
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from duckdb import DuckDBPyConnection

from lineabase.intake.disagreements import disagreements
from lineabase.intake.extracts import EXTRACTS
from lineabase.intake.inbox import _load_order
from lineabase.intake.reader._detect import detect, detect_in_figures, doubts, kinds
from lineabase.intake.reader._detect.draft import Origin, Statement, aside
from lineabase.intake.reader._detect.header import head_of
from lineabase.intake.reader._detect.labels import is_unlikely
from lineabase.intake.reader._open import Document, documents
from lineabase.intake.reader._open.containers import NotData, Unpacked, Unpacker
from lineabase.intake.reader._open.rows import CELL_BREAK, Source
from lineabase.intake.reader._open.xml import read_items
from lineabase.intake.reader._read import reports, store_rows, type_rows
from lineabase.intake.reader._read.table import Table
from lineabase.intake.reader._read.writing import relation
from lineabase.intake.reader._read.xm import asic_version
from lineabase.intake.reader.outcome import (
    MAX_PROBLEMS,
    FileRefused,
    NoTableFound,
    OtherChannel,
    Problem,
    ReadPart,
    either,
    question,
    refusal,
)
from lineabase.workspace.file_options import SEPARATORS, ReadOptions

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

    def add(self, document: Document) -> None:
        if document.file.format == "xml":
            self._add_xml(document.file)
        elif document.is_workbook:
            self._add_sheets(document)
        else:
            self._add_table(document, next(document.sources()))

    def _add_xml(self, file: Unpacked) -> None:
        items = read_items(file.path, self.options)
        count = reports.read_xml_reports(items, self.load_id, self.target, self.options.day_in_progress)
        doubts.refuse_no_reports(relation(self.target), self.con)
        description = ", ".join((*file.packing, reports.XML_DESCRIPTION))
        self.parts.append(ReadPart(self.load_id, "readings", file.member, count, description, [], None))

    def _add_table(
        self, document: Document, source: Source, has_other_sheets: bool = False, notes: tuple[Statement, ...] = ()
    ) -> None:
        origin = Origin(self.name, document.file.member, source.member, has_other_sheets, notes)
        draft = detect(source, origin, self.options)
        typed = type_rows(draft.table, self.scratch)
        detect_in_figures(draft, typed, self.con)
        count = store_rows(table := draft.table, typed, self.load_id, self.target, self.con)
        doubts.judge(draft, relation(self.target), count, self.con)
        told = ", ".join((*document.file.packing, *_described(table), *table.seen.notes))
        version, member = asic_version(origin.path) or table.seen.version, document.name_of(source)
        layout = table.layout.as_table()
        self.parts.append(
            ReadPart(self.load_id, table.format.kind, member, count, told, table.seen.warnings, version, layout)
        )

    def _add_sheets(self, document: Document, notes: tuple[Statement, ...] = ()) -> None:
        read_before = len(self.parts)
        skipped: list[str] = []
        sheets: dict[int, str] = {}
        no_tables: list[NoTableFound] = []
        problems: list[Problem] = []
        asides: list[Statement] = []
        for source, has_others in self._chosen_sheets(document, skipped):
            try:
                with _within(source.member):
                    self._add_table(document, source, has_others, notes)
                sheets[self.parts[-1].load_id] = str(source.member)
            except NoTableFound as error:
                no_tables.append(error)
                why = error.problems[0].cause if isinstance(error, OtherChannel) else "it has no known header"
                skipped.append(f"the sheet {source.member!r} was not read: {why}")
                if not isinstance(error, OtherChannel):
                    asides += _asides(source)
            except FileRefused as error:
                problems += error.problems
        if not notes and self._could_change(self.parts[read_before:], asides):
            # A sheet of notes may come after the tables that it describes.
            del self.parts[read_before:]
            return self._add_sheets(document, tuple(asides))
        if problems:
            leave_out = ({"sheet": list(sheets.values())},) if sheets else ()
            raise FileRefused(replace(each, answers=each.answers and (*each.answers, *leave_out)) for each in problems)
        if not sheets:
            no_tables.sort(key=lambda error: not (error.problems[0].answers or isinstance(error, OtherChannel)))
            empty = NoTableFound([Problem(None, None, "the file is empty", "Export it again, with its header")])
            raise no_tables[0] if no_tables else empty
        self.parts[read_before].warnings.extend(skipped)
        self._ask_about_disagreements(self.parts[read_before:], sheets)

    def _ask_about_disagreements(self, parts: list[ReadPart], sheets: dict[int, str]) -> None:
        by_kind = {part.kind: [each for each in parts if each.kind == part.kind] for part in parts}
        for found in (
            found
            for kind, alike in by_kind.items()
            if len({part.asic_version for part in alike}) == 1
            for found in disagreements(
                kind, [self.scratch / f"{p.load_id}.parquet" for p in alike], self.con, same_stamp=True
            )
        ):
            earlier, later = sheets[found.earlier_load_id], sheets[found.later_load_id]
            cause = f"the sheets {earlier!r} and {later!r} give different figures for {found.example}"
            remedy = "Say which to read; name a sheet Respaldo if it is of the backup meter"
            by_likelihood = sorted((later, earlier), key=is_unlikely, reverse=True)
            kept = ([name for name in sheets.values() if name != dropped] for dropped in by_likelihood)
            raise question(cause, remedy, *either("sheet", *(names if names[1:] else names[0] for names in kept)))

    @staticmethod
    def _could_change(parts: list[ReadPart], asides: list[Statement]) -> bool:
        told = {value for each in asides for values in each.said.facets.values() for value in values}
        return any(told - {"-05:00", "kWh" if part.kind == "readings" else ""} for part in parts)

    def _chosen_sheets(self, document: Document, skipped: list[str]) -> Iterator[tuple[Source, bool]]:
        """Those that hold anything and that the setting `sheet` allows, each with whether it has company."""
        wanted, names, waiting = {name.strip().casefold() for name in self.options.sheet or ()}, [], None
        has_company = False
        for source in document.sources():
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
            cause = f"`sheet` does not name a visible sheet with data; the workbook has {', '.join(map(repr, names))}"
            raise refusal(cause, "Correct that setting")


def _described(table: Table) -> Iterator[str]:
    layout = table.layout
    yield table.source.description
    if table.separator in SEPARATORS:
        yield f"split by {SEPARATORS[table.separator]}s"
    yield f"header on line {table.header_line}" if table.header_line else "no header"
    yield "decimal comma" if table.decimal_mark == "," else "decimal point"
    if layout.date_order:
        yield f"{layout.date_order.replace('_', '-')} dates"
    if table.format.title:
        yield table.format.title + (f", for {layout.date}" if table.format.dated_by_name else "")
    elif count := len(layout.day_columns or ()) * table.is_readings:
        yield {24: "24 hourly values", 25: "25 cumulative readings"}.get(count, f"{count} values") + " a line"
    elif table.is_readings:
        yield "intervals"


def read_parts(
    path: Path,
    name: str,
    out_dir: Path,
    first_load_id: int,
    options: ReadOptions,
    con: DuckDBPyConnection,
    sample: Collection[str] | None = None,
) -> list[ReadPart]:
    """With `sample`, it reads only the first lines of each table, and of a zip only the members that those name."""
    out_dir.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out_dir, prefix=".reading-") as folder:
        reading = _Reading(name, Path(folder).absolute(), first_load_id, options, con)
        problems: list[Problem] = []
        unpacker = Unpacker(reading.scratch, options, _load_order)
        left_out = unpacker.not_data
        with closing(documents(unpacker, path, options)) as opened:
            for document in opened:
                file = document.file
                if sample and not any(_is_within(member, file) for member in sample):
                    continue
                try:
                    with _within(file.member):
                        reading.add(document if sample is None else document.sampled())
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
        closing(documents(Unpacker(Path(folder), options), path, options, verbatim=True)) as opened,
    ):
        for document in opened:
            if not _is_within(member, file := document.file):
                continue
            if file.format == "xml":
                wanted = set(line_numbers)
                items = (item for batch in read_items(file.path, options) for item in batch)
                return {item.line: item.text() for item in items if item.line in wanted}
            for source in (source for source in document.sources() if document.name_of(source) == member):
                names = filter(None, (name, file.member, source.member))
                is_secret = any(EXTRACTS[kind].confidential for kind in map(kinds.kind_by_name, names) if kind)
                return dict.fromkeys(line_numbers, WITHHELD) if is_secret else _texts(source, line_numbers)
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


def _is_within(member: str | None, file: Unpacked) -> bool:
    return not file.member or f"{member}/".startswith(f"{file.member}/")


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
