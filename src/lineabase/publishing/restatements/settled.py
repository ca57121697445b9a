"""The figures as they were last published, and what they were made from.

A run that takes days out of the marts keeps their figures in `store/dropped/`. Those days were settled all the same,
so when they come back they are compared like any others.
"""

import json
import shutil
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import duckdb

from lineabase.intake import raw
from lineabase.publishing.restatements.figures import WATCHED, Watched
from lineabase.workspace import Workspace, durable
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.sql import literal

BASIS = "basis.json"


@dataclass(frozen=True)
class Basis:
    first_day: str | None
    through: str
    code_version: str
    load_ids: list[int]
    settings: str
    expectations: dict[str, str]
    # Published, and no longer in the ledger, as after a restore.
    lost_files: list[str] = field(default_factory=list)

    @classmethod
    def in_ledger(cls, ledger: Ledger) -> "Basis | None":
        """Of the last publication, for when its marts are gone."""
        found, loads = None, dict[str, list[int]]()
        files = iter(ledger.files)
        for event in ledger.events:
            if event["event"] == "loaded":
                file = next(files)
                loads[file.archive_path] = [load.load_id for load in file.loads]
            elif event["event"] == "withdrawn":
                loads.pop(event["archive_path"], None)
            elif event["event"] == "published":
                load_ids = [load_id for of_file in loads.values() for load_id in of_file]
                found = cls(None, event["through"], event["code_version"], load_ids, *_rules(event))
        return found


@dataclass(frozen=True)
class Dropped:
    folder: Path
    basis: Basis


@dataclass(frozen=True)
class Settled:
    """Its marts are attached as `settled`."""

    basis: Basis
    marts: set[str]
    dropped: Dropped | None

    @classmethod
    def attach(cls, workspace: Workspace, ledger: Ledger, con: duckdb.DuckDBPyConnection) -> "Settled | None":
        """None if there are no marts that can be read. The marts speak for themselves: after a crash, the record of
        the publication may be older than they are."""
        if not workspace.marts_path.exists():
            return None
        try:
            _attach(workspace, con)
            ((first_day, through, code_version),) = con.execute(
                "select first_day::varchar, through::varchar, code_version from settled.dim_publication"
            ).fetchall()
            con.execute("select count(*) from settled.fct_readings")
        except (duckdb.IOException, duckdb.InvalidInputException, duckdb.CatalogException):
            return None
        published = con.execute(
            "select load_id, sha256, file from settled.dim_files where not is_withdrawn order by load_id"
        ).fetchall()
        # After a restore, a load id may stand for another file.
        listed = {(load.load_id, file.sha256) for file in ledger.files for load in file.loads}
        load_ids = [load_id for load_id, sha256, _ in published if (load_id, sha256) in listed]
        lost = [name for load_id, sha256, name in published if (load_id, sha256) not in listed]
        rules = _rules((ledger.of("published") or [{}])[-1])
        marts = con.execute("show tables from settled").fetchall()
        dropped = _last_dropped(workspace)
        return cls(
            Basis(first_day, through, code_version, load_ids, *rules, lost),
            {mart for (mart,) in marts},
            dropped if dropped and dropped.basis.through > through else None,
        )

    @property
    def furthest(self) -> Basis:
        """The publication that reached the latest day."""
        return self.dropped.basis if self.dropped else self.basis

    def rows(self, watched: Watched) -> str:
        published = watched.rows(f"settled.{watched.mart}") if watched.mart in self.marts else watched.no_rows()
        if not (self.dropped and (kept := self.dropped.folder / f"{watched.mart}.parquet").exists()):
            return published
        return f"{published} union all by name from {raw.parquet([kept])} where date > {literal(self.basis.through)}"

    def keep_days_after(self, through: str, workspace: Workspace, con: duckdb.DuckDBPyConnection) -> None:
        draft, earlier = durable.fresh_folder(workspace.store / "dropped" / ".partial"), _folders(workspace)
        for watched in WATCHED:
            file = draft / f"{watched.mart}.parquet"
            con.execute(f"copy (from ({self.rows(watched)}) where date > {literal(through)}) to {literal(file)}")
            durable.sync(file)
        durable.write_text(draft / BASIS, json.dumps(asdict(self.furthest)))
        durable.move(draft, draft.with_name(str(int(earlier[-1].name) + 1 if earlier else 1)))
        for folder in earlier:
            shutil.rmtree(folder)


def forget_dropped(workspace: Workspace, through: str) -> None:
    """Once all of those days are published again."""
    if (dropped := _last_dropped(workspace)) and dropped.basis.through <= through:
        shutil.rmtree(dropped.folder.parent)


def _rules(published: dict[str, Any]) -> tuple[str, dict[str, str]]:
    return published.get("settings", ""), published.get("expectations", {})


def _attach(workspace: Workspace, con: duckdb.DuckDBPyConnection) -> None:
    con.execute(f"set variable lineabase_published = {literal(workspace.published)}")
    try:
        con.execute(f"attach {literal(workspace.marts_path)} as settled (read_only)")
    except (duckdb.IOException, duckdb.BinderException):
        # A tool that has the file open for writing must not block a run.
        copy = shutil.copyfile(workspace.marts_path, workspace.build / "settled.duckdb")
        con.execute(f"attach {literal(copy)} as settled (read_only)")


def _folders(workspace: Workspace) -> list[Path]:
    found = (path.parent for path in workspace.store.glob(f"dropped/[0-9]*/{BASIS}"))
    return sorted(found, key=lambda folder: int(folder.name))


def _last_dropped(workspace: Workspace) -> Dropped | None:
    if not (folders := _folders(workspace)):
        return None
    return Dropped(folders[-1], Basis(**json.loads((folders[-1] / BASIS).read_text(encoding="utf-8"))))
