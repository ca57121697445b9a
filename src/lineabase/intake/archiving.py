"""Takes one file from the inbox to the archive or to rejected/.

The ledger's line is the moment at which a file counts. A crash before it leaves the file in the inbox or, unlisted,
in the archive, where the next run finds it.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, islice
from pathlib import Path

import duckdb

from lineabase.intake import raw
from lineabase.intake.file_reading import FileReader, Reading, ReadJob
from lineabase.intake.inbox import Arrival, files_under
from lineabase.intake.reader import Problem
from lineabase.workspace import Workspace, clock, durable
from lineabase.workspace.file_options import options_for
from lineabase.workspace.ledger import ArchivedFile, Ledger, Load

NOTE_SUFFIX = ".refused.txt"
TEST_KINDS = ("tests", "past_tests")


@dataclass
class Intake:
    workspace: Workspace
    ledger: Ledger
    con: duckdb.DuckDBPyConnection
    run_id: str
    run_number: int
    loaded: list[ArchivedFile] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    reader: FileReader | None = None

    def unlisted(self) -> list[Arrival]:
        """Files that a run moved to the archive just before it died."""
        listed = {file.archive_path for file in self.ledger.files}
        folders = [self.workspace.archive / f"{number:06d}" for number in (self.run_number - 1, self.run_number)]
        return [
            arrival
            for folder in folders
            for arrival in files_under(folder)
            if f"{folder.name}/{arrival.name}" not in listed
        ]

    def take_all(self, arrivals: list[Arrival]) -> None:
        waiting_for_frontiers = [
            arrival for arrival, reading in self._read(arrivals) if not self._take(arrival, reading, is_last_try=False)
        ]
        for arrival, reading in self._read(waiting_for_frontiers):
            self._take(arrival, reading, is_last_try=True)

    def _read(self, arrivals: list[Arrival]) -> Iterator[tuple[Arrival, Reading]]:
        """Files that are read together are numbered beforehand, so their load ids rise but may skip. If one has
        more parts than it was given ids, those after it are read again."""
        reader, waiting, ids_each = self.reader or FileReader(self.con), deque(arrivals), 1
        while waiting:
            durable.fresh_folder(self.workspace.store / "reading")
            jobs = [
                ReadJob(
                    arrival.path,
                    arrival.name,
                    options_for(self.workspace.settings.files, arrival.name),
                    self.ledger.next_load_id + number * ids_each,
                    raw.scratch_path(self.workspace, number),
                )
                for number, arrival in enumerate(islice(waiting, reader.files_at_once))
            ]
            readings = list(reader.read(jobs))
            ids_each = max(ids_each, *(len(reading.parts) for reading in readings))
            for reading in readings:
                if reading.job.first_load_id < self.ledger.next_load_id:
                    break
                yield waiting.popleft(), reading

    def _take(self, arrival: Arrival, reading: Reading, is_last_try: bool) -> bool:
        """False if the file names unknown frontiers, which the same inbox may yet bring."""
        unknown_frontiers, parts = self._unknown_frontiers(reading), reading.parts
        if unknown_frontiers and not is_last_try:
            return False
        if arrival.has_changed():
            self.remarks.append(still_arriving(arrival))
            return True
        if problems := reading.problems or unknown_frontiers:
            self._refuse(arrival, problems)
            return True
        if twin := self._twin(reading):
            self.ledger.record("repeated", name=arrival.name, archive_path=twin.archive_path)
            arrival.path.unlink()
            self.remarks.append(f"{arrival.name}: already loaded as archive/{twin.archive_path}; nothing changes")
            return True
        loads = tuple(Load(part.load_id, part.kind, part.member, part.rows, part.asic_version) for part in parts)
        options = reading.job.options.to_mapping()
        file = ArchivedFile(arrival.name, self.run_number, reading.sha256, clock.now().isoformat(" "), options, loads)
        for part in parts:
            for leftover in self.workspace.raw.glob(f"{part.load_id}.*"):
                leftover.unlink()
            durable.move(reading.rows_path(part), raw.rows_path(self.workspace, part.load_id))
        durable.move(arrival.path, self.workspace.archive / file.archive_path)
        self.ledger.record_file(file)
        self.loaded.append(file)
        self.remarks += [f"{arrival.name}: {warning}" for part in parts for warning in part.warnings]
        return True

    def _twin(self, reading: Reading) -> ArchivedFile | None:
        """The loaded file with these bytes and this meaning: a name can carry the kind, the day or the version."""
        meaning = [(part.kind, part.asic_version) for part in reading.parts]
        for file in self.ledger.active_files:
            if file.sha256 == reading.sha256 and [(load.kind, load.asic_version) for load in file.loads] == meaning:
                earlier = [raw.rows_path(self.workspace, load.load_id) for load in file.loads]
                later = map(reading.rows_path, reading.parts)
                if list(map(self._digest, earlier)) == list(map(self._digest, later)):
                    return file
        return None

    def _digest(self, path: Path) -> object:
        rows = f"select * exclude (_load_id) from {raw.parquet([path])}"
        return self.con.execute(f"select bit_xor(hash(line)) from ({rows}) as line").fetchall()

    def _unknown_frontiers(self, reading: Reading) -> list[Problem]:
        """A test counts towards sanctions, so it is never left waiting for a frontier that may be a typing error."""
        registers = raw.paths_of(self.workspace, self.ledger.active_loads, "ddv_frontiers")
        registers += [reading.rows_path(part) for part in reading.parts if part.kind == "ddv_frontiers"]
        known = f"select ddv_frontier_id from {raw.parquet(registers)}" if registers else "select '' where false"
        return [
            Problem(
                line, "ddv_frontier_id", f"no DDV frontier is {unknown!r}", "mend the id, or load ddv_frontiers first"
            )
            for part in reading.parts
            if part.kind in TEST_KINDS
            for line, unknown in self.con.execute(
                f"select _line, ddv_frontier_id from {raw.parquet([reading.rows_path(part)])} "
                f"where ddv_frontier_id not in ({known}) order by _line limit 50"
            ).fetchall()
        ]

    def _refuse(self, arrival: Arrival, problems: list[Problem]) -> None:
        # An earlier refusal of the same name keeps its place; this one goes in a numbered folder.
        folders = (self.workspace.rejected / (str(number) if number > 1 else "") for number in count(1))
        target = next(folder / arrival.name for folder in folders if not (folder / arrival.name).exists())
        note = target.with_name(target.name + NOTE_SUFFIX)
        lines = [
            f"{arrival.name} was refused on {clock.now()}. None of its rows was loaded.",
            "Mend it and put it in the inbox again; `lineabase check FILE` tries it first.",
            "",
            *map(str, problems),
        ]
        durable.write_text(note, "\n".join(lines) + "\n")
        durable.move(arrival.path, target)
        more = f" (and {len(problems) - 1} more)" if len(problems) > 1 else ""
        summary = f"{arrival.name}: {problems[0]}{more} See {note.relative_to(self.workspace.root).as_posix()}"
        self.ledger.record("refused", run_id=self.run_id, name=arrival.name, summary=summary)


def still_arriving(arrival: Arrival) -> str:
    return f"{arrival.name}: still being written; left in the inbox for the next run"
