"""Takes one file from the inbox to the archive or to rejected/.

The ledger's line is the moment at which a file counts. A crash before it leaves the file in the inbox or, unlisted,
in the archive, where the next run finds it.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import count, islice
from pathlib import Path

import duckdb

from lineabase.intake import raw
from lineabase.intake.disagreements import disagreements
from lineabase.intake.file_reading import FileReader, Reading, ReadJob
from lineabase.intake.inbox import Arrival, files_under
from lineabase.intake.reader import Problem
from lineabase.intake.reader.advice import settings_block
from lineabase.intake.reader.outcome import counted
from lineabase.workspace import Workspace, clock, durable, progress
from lineabase.workspace.file_options import EDITION, ReadOptions, options_for
from lineabase.workspace.ledger import ArchivedFile, Ledger, Load
from lineabase.workspace.sql import identifier

NOTE_SUFFIX = ".refused.txt"
TEST_KINDS = ("tests", "past_tests")
_SHOWN_DISAGREEMENTS = 10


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
        if arrivals:
            self._drop_leftovers()
        waiting_for_frontiers = [
            arrival for arrival, reading in self._read(arrivals) if not self._take(arrival, reading, is_last_try=False)
        ]
        for arrival, reading in self._read(waiting_for_frontiers):
            self._take(arrival, reading, is_last_try=True)
        self.remarks += self._disagreements()

    def _drop_leftovers(self) -> None:
        """What the store holds under ids that the ledger has not given yet, as after a crash or a restore."""
        for path in self.workspace.raw.glob("[0-9]*.parquet"):
            if (load_id := path.name.partition(".")[0]).isdigit() and int(load_id) >= self.ledger.next_load_id:
                path.unlink()

    def _disagreements(self) -> Iterator[str]:
        """Between the files of this run. A later settlement version is expected to differ."""
        loads = {
            load.load_id: (file, load)
            for file in self.loaded
            if file.run_number == self.run_number
            for load in file.loads
        }
        for kind in dict.fromkeys(load.kind for _, load in loads.values()):
            paths = raw.paths_of(self.workspace, (load for _, load in loads.values()), kind)
            found = [
                each
                for each in disagreements(kind, paths, self.con)
                if len(
                    {loads[each.earlier_load_id][1].asic_version, loads[each.later_load_id][1].asic_version} - {None}
                )
                < 2
            ]
            for each in found[:_SHOWN_DISAGREEMENTS]:
                earlier, later = (
                    "/".join(filter(None, (file.name, load.member)))
                    for file, load in (loads[each.earlier_load_id], loads[each.later_load_id])
                )
                yield (
                    f"{earlier} and {later} disagree on {counted(each.count, 'day' if kind == 'readings' else 'row')}"
                    f" (first {each.example}); the second goes first where it is usable. If it is wrong, withdraw it"
                )
            if len(found) > _SHOWN_DISAGREEMENTS:
                yield f"and {len(found) - _SHOWN_DISAGREEMENTS} more pairs of {kind} disagree"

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
            progress.count(len(arrivals) - len(waiting), len(arrivals), "files")
            is_numbered_right = True
            for reading in reader.read(jobs):
                ids_each = max(ids_each, len(reading.parts))
                is_numbered_right &= reading.job.first_load_id >= self.ledger.next_load_id
                if is_numbered_right:
                    yield waiting.popleft(), reading
                    progress.count(len(arrivals) - len(waiting), len(arrivals), "files")

    def _take(self, arrival: Arrival, reading: Reading, is_last_try: bool) -> bool:
        """False if the file names unknown frontiers, which the same inbox may yet bring."""
        unknown_frontiers, parts = self._unknown_frontiers(reading), reading.parts
        if unknown_frontiers and not is_last_try:
            return False
        if arrival.has_changed():
            self.remarks.append(still_arriving(arrival))
            return True
        twin = self._twin(reading)
        if not twin and (problems := reading.problems or unknown_frontiers):
            self._refuse(arrival, problems, reading.job.options)
            return True
        if twin:
            self.ledger.record("repeated", name=arrival.name, archive_path=twin.archive_path)
            arrival.path.unlink()
            anew = "" if _edition(twin) == EDITION else ". To have it read anew, withdraw it first"
            self.remarks.append(f"{arrival.name}: already loaded as archive/{twin.archive_path}; nothing changes{anew}")
            return True
        loads = tuple(Load(part.load_id, part.kind, part.member, part.rows, part.asic_version) for part in parts)
        options = reading.job.options.to_mapping()
        file = ArchivedFile(arrival.name, self.run_number, reading.sha256, clock.now().isoformat(" "), options, loads)
        for part in parts:
            durable.move(reading.rows_path(part), raw.rows_path(self.workspace, part.load_id))
        durable.move(arrival.path, self.workspace.archive / file.archive_path)
        self.ledger.record_file(file)
        self.loaded.append(file)
        self.remarks += [f"{arrival.name}: {warning}" for part in parts for warning in part.warnings]
        return True

    def _twin(self, reading: Reading) -> ArchivedFile | None:
        """The loaded file with these bytes and this meaning: a name can carry the kind, the day or the version."""
        for file in self.ledger.active_with(reading.sha256):
            if _edition(file) < EDITION:
                # It is compared as its own edition reads it, so that sending it again restates nothing.
                options = replace(reading.job.options, edition=_edition(file))
                again = replace(reading.job, options=options, scratch=reading.job.scratch / "earlier").run(self.con)
                if self._is_loaded_as(again, file):
                    return file
            elif self._is_loaded_as(reading, file):
                return file
        return None

    def _is_loaded_as(self, reading: Reading, file: ArchivedFile) -> bool:
        meaning = [(part.kind, part.asic_version) for part in reading.parts]
        return meaning == [(load.kind, load.asic_version) for load in file.loads] and all(
            self._have_same_rows(raw.rows_path(self.workspace, load.load_id), reading.rows_path(part))
            for load, part in zip(file.loads, reading.parts, strict=True)
        )

    def _have_same_rows(self, earlier: Path, later: Path) -> bool:
        """In the columns of the earlier, which may have been stored before others were added."""
        names = [
            identifier(name) for name in self.con.sql(f"from {raw.parquet([earlier])}").columns if name != "_load_id"
        ]
        digests = (f"select bit_xor(hash({', '.join(names)})) from {raw.parquet([path])}" for path in (earlier, later))
        return len({self.con.execute(digest).fetchone() for digest in digests}) == 1

    def _unknown_frontiers(self, reading: Reading) -> list[Problem]:
        """A test counts towards sanctions, so it is never left waiting for a frontier that may be a typing error."""
        if not any(part.kind in TEST_KINDS for part in reading.parts):
            return []
        registers = raw.paths_of(self.workspace, self.ledger.active_loads, "ddv_frontiers")
        registers += [reading.rows_path(part) for part in reading.parts if part.kind == "ddv_frontiers"]
        known = f"select ddv_frontier_id from {raw.parquet(registers)}" if registers else "select '' where false"
        return [
            Problem(
                line,
                "ddv_frontier_id",
                f"no DDV frontier is {unknown!r}" + (f", which differs from {alike!r} only in case" if alike else ""),
                "mend the id, or load ddv_frontiers first",
            )
            for part in reading.parts
            if part.kind in TEST_KINDS
            for line, unknown, alike in self.con.execute(
                f"select _line, ddv_frontier_id, (select min(id) from ({known}) as known (id) "
                f"where lower(id) = lower(ddv_frontier_id)) from {raw.parquet([reading.rows_path(part)])} "
                f"where ddv_frontier_id not in ({known}) order by _line limit 50"
            ).fetchall()
        ]

    def _refuse(self, arrival: Arrival, problems: list[Problem], options: ReadOptions) -> None:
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
        if block := settings_block(problems, arrival.name, options):
            lines += ["", *block]
            self.remarks += [f"{arrival.name} was refused, and a setting can settle it. {block[0]}", *block[2:]]
        durable.write_text(note, "\n".join(lines) + "\n")
        durable.move(arrival.path, target)
        more = f" (and {len(problems) - 1} more)" if len(problems) > 1 else ""
        summary = f"{arrival.name}: {problems[0]}{more} See {note.relative_to(self.workspace.root).as_posix()}"
        self.ledger.record("refused", run_id=self.run_id, name=arrival.name, summary=summary)


def _edition(file: ArchivedFile) -> int:
    return ReadOptions.as_recorded(file.options).edition


def still_arriving(arrival: Arrival) -> str:
    return f"{arrival.name}: still being written; left in the inbox for the next run"
