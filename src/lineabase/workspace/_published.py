"""`published/digests.json`: what the publication's files hold, and the ledger's lines that they were made from."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import duckdb

from lineabase.workspace import Workspace, durable
from lineabase.workspace._digest_cache import DigestCache
from lineabase.workspace._kept import Head
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Publication
from lineabase.workspace.sql import identifier, literal

NAME = "digests.json"


@dataclass(frozen=True)
class Published:
    ledger: Head
    # The fields of publication.json, but for its location.
    publication: dict[str, object]
    # The digest of each file, by its path under published/, and under the store for what the next build adds to.
    files: dict[str, str]
    working_files: dict[str, str]

    @classmethod
    def of(cls, workspace: Workspace) -> "Published | None":
        """None if it is missing or damaged."""
        try:
            saved = json.loads((workspace.published / NAME).read_bytes())
            head = Head(int(saved["ledger"]["lines"]), saved["ledger"]["sha256"])
            return cls(head, *(dict(saved[part]) for part in ("publication", "files", "working_files")))
        except (FileNotFoundError, NotADirectoryError, ValueError, KeyError, TypeError):
            return None

    def save(self, workspace: Workspace) -> None:
        durable.write_text(workspace.published / NAME, json.dumps(asdict(self), indent=1))

    def is_superseded(self, ledger: Ledger) -> bool:
        """As when an older `published/` was put back."""
        later = ledger.events[self.ledger.lines :] if ledger.continues(self.ledger) else []
        return any(entry["event"] == "published" for entry in later)

    def differing_files(self, workspace: Workspace, digests: DigestCache) -> Iterator[Path]:
        yield from _differing(workspace.published, self.files, digests)
        publication = Publication.current(workspace)
        if workspace.marts_path.exists() and not (publication and self._describes(publication)):
            yield workspace.publication_path

    def differing_working_files(self, workspace: Workspace, digests: DigestCache) -> Iterator[Path]:
        return _differing(workspace.store, self.working_files, digests)

    def _describes(self, publication: Publication) -> bool:
        """A field that a later release adds is not compared."""
        return all(getattr(publication, name, None) == value for name, value in self.publication.items())


def record(workspace: Workspace, publication: Publication, ledger: Ledger, carried: Iterable[Path]) -> None:
    folders = [folder for periods in publication.folders.values() for folder in periods.values()]
    files = [workspace.marts_path, *(workspace.published / "current").glob("*/*.parquet")]
    files += [file for folder in folders for file in (workspace.published / "data" / folder).glob("*.parquet")]
    working_files = [*carried, *(file for folder in folders for file in (workspace.bulk / folder).glob("*.parquet"))]
    fields = {name: value for name, value in asdict(publication).items() if name != "location"}
    digests = DigestCache(workspace)
    Published(
        ledger.head,
        fields,
        _digests(workspace.published, files, digests),
        _digests(workspace.store, working_files, digests),
    ).save(workspace)
    digests.save()


def note_marts(workspace: Workspace) -> None:
    """After tables were added to the published database."""
    if published := Published.of(workspace):
        marts = {workspace.marts_path.name: durable.sha256(workspace.marts_path)}
        replace(published, files=published.files | marts).save(workspace)


def is_whole(workspace: Workspace, ledger: Ledger, with_working_files: bool = False) -> bool:
    """Whether the publication is as it was written, and is the last one of this very ledger."""
    published, digests = Published.of(workspace), DigestCache(workspace)
    if not (published and ledger.continues(published.ledger)) or published.is_superseded(ledger):
        return False
    if any(published.differing_files(workspace, digests)):
        return False
    return not (with_working_files and any(published.differing_working_files(workspace, digests)))


def can_be_read(workspace: Workspace, con: duckdb.DuckDBPyConnection) -> bool:
    """Reads every table and the readings, since DuckDB notices a damaged block only when it comes to it."""
    try:
        con.execute(f"set variable lineabase_published = {literal(workspace.published)}")
        con.execute(f"attach {literal(workspace.marts_path)} as tried (read_only)")
        tables = con.execute("select table_name from duckdb_tables() where database_name = 'tried'").fetchall()
        for name in {"dim_publication", "fct_readings", *(name for (name,) in tables)}:
            con.execute(f"select max(hash(columns(*))) from tried.{identifier(name)}").fetchall()
    except duckdb.Error as error:
        if isinstance(error, duckdb.OutOfMemoryException):
            raise
        return is_in_use(error)
    return True


def is_in_use(error: duckdb.Error) -> bool:
    """Whether the file could not be opened only because a tool has it open for writing."""
    return any(sign in str(error).lower() for sign in ("lock on file", "already open", "file handle", "configuration"))


def _digests(folder: Path, paths: Iterable[Path], digests: DigestCache) -> dict[str, str]:
    return {path.relative_to(folder).as_posix(): sha256 for path in sorted(paths) if (sha256 := digests.of(path))}


def _differing(folder: Path, expected: dict[str, str], digests: DigestCache) -> Iterator[Path]:
    return (folder / name for name, sha256 in expected.items() if not digests.has(folder / name, sha256))
