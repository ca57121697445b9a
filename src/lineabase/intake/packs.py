"""Years of small report files, copied into a few larger ones, since every query opens each file that it may need."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from pathlib import Path

from lineabase.intake import raw, verdicts
from lineabase.workspace import Workspace, database, durable
from lineabase.workspace.digests import code_version, digest
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.sql import literal

# A pack takes the reports among so many load ids, once a later report has come.
LOAD_IDS = 50
# Larger files cost little to open beside their rows, and are not worth a second copy.
MOST_ROWS = 500_000


class Reports:
    """The files of the active report loads, or of those among `load_ids`, with a pack in place of its members."""

    def __init__(self, workspace: Workspace, ledger: Ledger, load_ids: set[int] | None = None) -> None:
        self._workspace, self._folder = workspace, workspace.raw / "packs"
        # These name a pack. After a restore, the same id may stand for other rows.
        loads = [
            (load.load_id, load.rows, ledger.rows.get(load.load_id) or file)
            for file in ledger.active_files
            for load in file.loads
            if load.kind == "readings" and (not load_ids or load.load_id in load_ids)
        ]
        self._groups = [list(group) for _, group in groupby(loads, key=lambda load: load[0] // LOAD_IDS)]

    def rows(self) -> list[Path]:
        return self._files("rows.parquet", raw.rows_path)

    def faults(self) -> list[Path]:
        return self._files(verdicts.faults_name(self._workspace), verdicts.faults_in_force)

    def pack(self) -> None:
        """After the format gate, under the lock. A pack that lost a member to a withdrawal is made again."""
        kinds = {"rows.parquet": raw.rows_path, verdicts.faults_name(self._workspace): verdicts.faults_path}
        wanted = {
            pack: (load_ids, path_of) for name, path_of in kinds.items() for pack, load_ids in self._packs(name) if pack
        }
        for path in set(self._folder.glob("*")) - wanted.keys():
            path.unlink()
        if missing := [pack for pack in wanted if not pack.exists()]:
            self._folder.mkdir(exist_ok=True)
            with database.connect(self._workspace) as con:
                for pack in missing:
                    load_ids, path_of = wanted[pack]
                    members = raw.parquet((path_of(self._workspace, load_id) for load_id in load_ids), by_name=True)
                    con.execute(f"copy (from {members}) to {literal(self._folder / 'partial')} (format parquet)")
                    durable.move(self._folder / "partial", pack)

    def _files(self, name: str, path_of: Callable[[Workspace, int], Path]) -> list[Path]:
        return [
            path
            for pack, load_ids in self._packs(name)
            for path in ([pack] if pack and pack.exists() else (path_of(self._workspace, each) for each in load_ids))
        ]

    def _packs(self, name: str) -> Iterator[tuple[Path | None, Sequence[int]]]:
        for group in self._groups:
            is_packed = group is not self._groups[-1] and len(group) > 1 and sum(load[1] for load in group) <= MOST_ROWS
            pack = self._folder / f"{digest(group, code_version())}.{name}" if is_packed else None
            yield pack, [load_id for load_id, *_ in group]
