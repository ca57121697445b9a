"""Takes one file from the inbox to the archive or to rejected/.

A file is copied into the archive, and the copy is read. The ledger's line is the moment at which it counts, and only
then does it leave the inbox. A crash before that may leave the copy unlisted, where the next run finds it.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, islice

import duckdb

from lineabase.intake import _keeping, _taken, raw
from lineabase.intake._repeats import Repeat, repeat_of
from lineabase.intake.disagreements import disagreements
from lineabase.intake.file_reading import FileReader, Reading, ReadJob
from lineabase.intake.inbox import Arrival, files_under
from lineabase.intake.reader import Problem
from lineabase.intake.reader.advice import settings_block
from lineabase.intake.reader.outcome import counted
from lineabase.workspace import Workspace, _verification, clock, durable, progress
from lineabase.workspace._digest_cache import DigestCache
from lineabase.workspace.file_options import ReadOptions, options_for
from lineabase.workspace.ledger import ArchivedFile, Ledger, Load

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
        """Files that a run archived just before it died, or whose lines the ledger has lost. Oldest first."""
        listed, first = {file.archive_path for file in self.ledger.files}, _verification.first_open_run(self.ledger)
        return [
            arrival
            for number, folder in _verification.run_folders(self.workspace).items()
            if number >= first
            for arrival in files_under(folder)
            if f"{folder.name}/{arrival.name}" not in listed
        ]

    def take_all(self, arrivals: list[Arrival]) -> None:
        if not arrivals:
            return
        digests = DigestCache(self.workspace)
        try:
            waiting_for_frontiers = [
                arrival
                for arrival, reading in self._read(arrivals)
                if not self._take(arrival, reading, digests, is_last_try=False)
            ]
            for arrival, reading in self._read(waiting_for_frontiers):
                self._take(arrival, reading, digests, is_last_try=True)
        finally:
            _keeping.drop_incoming(self.workspace)
        digests.save()
        self.remarks += self._disagreements()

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
                    f"{earlier} and {later} disagree on {counted(each.count, 'day' if kind == 'readings' else 'row')} "
                    f"(first {each.example}); the second file takes precedence where it is usable. If it is wrong, "
                    "withdraw it"
                )
            if len(found) > _SHOWN_DISAGREEMENTS:
                yield f"and {len(found) - _SHOWN_DISAGREEMENTS} more pairs of {kind} disagree"

    def _read(self, arrivals: list[Arrival]) -> Iterator[tuple[Arrival, Reading]]:
        """Files that are read together are numbered beforehand, so their load ids rise but may skip. If one has
        more parts than it was given ids, those after it are read again."""
        reader, waiting, ids_each = self.reader or FileReader(self.con), deque(arrivals), 1
        while waiting:
            durable.fresh_folder(self.workspace.store / "reading")
            _keeping.drop_incoming(self.workspace)
            jobs = [
                self._job(arrival, number, self.ledger.next_load_id + number * ids_each)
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

    def _job(self, arrival: Arrival, number: int, first_load_id: int) -> ReadJob:
        options = options_for(self.workspace.settings.files, arrival.name)
        # The reader refuses such a file by its size, so it need not fill the archive's disk first.
        is_too_large = arrival.stamp[0] > options.max_file_mb << 20
        path = arrival.path if is_too_large else _keeping.copy_in(self.workspace, arrival.path, number)
        return ReadJob(path, arrival.name, options, first_load_id, raw.scratch_path(self.workspace, number))

    def _take(self, arrival: Arrival, reading: Reading, digests: DigestCache, is_last_try: bool) -> bool:
        """False if the file names unknown frontiers, which the same inbox may yet bring."""
        unknown_frontiers = self._unknown_frontiers(reading)
        if unknown_frontiers and not is_last_try:
            return False
        if arrival.has_changed():
            self.remarks.append(still_arriving(arrival))
            return True
        repeat = repeat_of(self.workspace, self.ledger, reading, self.con)
        if repeat and not repeat.has_come_due:
            self._note_repeat(arrival, repeat)
        elif problems := reading.problems or unknown_frontiers:
            self._refuse(arrival, problems, reading.job.options)
            return True
        else:
            file = self._archive(reading, digests)
            if repeat:
                self.remarks.append(
                    f"{arrival.name}: loaded again, because archive/{repeat.of.archive_path} arrived before the dates "
                    "that it reports"
                )
            if arrival.path == self.workspace.archive / file.archive_path:
                return True
        _taken.take_out(self.workspace, arrival, reading.sha256)
        return True

    def _note_repeat(self, arrival: Arrival, repeat: Repeat) -> None:
        self.ledger.record("repeated", name=arrival.name, archive_path=repeat.of.archive_path)
        anew = "" if repeat.has_same_rows else ". To have it read again, withdraw it first"
        self.remarks.append(
            f"{arrival.name}: already loaded as archive/{repeat.of.archive_path}; nothing changes{anew}"
        )

    def _archive(self, reading: Reading, digests: DigestCache) -> ArchivedFile:
        job, parts, now = reading.job, reading.parts, clock.now().isoformat(" ")
        loads = tuple(Load(part.load_id, part.kind, part.member, part.rows, part.asic_version) for part in parts)
        file = ArchivedFile(job.name, self.run_number, reading.sha256, now, job.options.to_mapping(), loads)
        rows = [
            _keeping.keep_read(self.workspace, reading.rows_path(part), file.run_number, part.load_id) for part in parts
        ]
        _keeping.keep_file(self.workspace, job.path, file.archive_path, file.sha256)
        digests.note(self.workspace.archive / file.archive_path, file.sha256)
        for part, kept in zip(parts, rows, strict=True):
            durable.move(reading.rows_path(part), stored := raw.rows_path(self.workspace, part.load_id))
            digests.note(stored, kept.sha256)
            digests.note(self.workspace.archive / kept.path, kept.sha256)
        self.ledger.record_file(file, rows)
        self.loaded.append(file)
        self.remarks += [f"{job.name}: {warning}" for part in parts for warning in part.warnings]
        return file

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
                "correct the id, or load ddv_frontiers first",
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
            "Correct it and put it in the inbox again. You can test it first with `lineabase check FILE`.",
            "",
            *map(str, problems),
        ]
        if block := settings_block(problems, arrival.name, options):
            lines += ["", *block]
            self.remarks += [f"{arrival.name} was refused, but a setting can make it readable. {block[0]}", *block[2:]]
        durable.write_text(note, "\n".join(lines) + "\n")
        durable.move(arrival.path, target)
        more = f" (and {len(problems) - 1} more)" if len(problems) > 1 else ""
        summary = f"{arrival.name}: {problems[0]}{more} See {note.relative_to(self.workspace.root).as_posix()}"
        self.ledger.record("refused", run_id=self.run_id, name=arrival.name, summary=summary)


def still_arriving(arrival: Arrival) -> str:
    return f"{arrival.name}: still being written; left in the inbox for the next run"
