"""A workspace: its folders, its settings and its one writer."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from lineabase.workspace import durable
from lineabase.workspace.errors import UsageError, WorkspaceBusyError
from lineabase.workspace.settings import FILE_NAME, TEMPLATE, Settings, parse_settings

SIMULATED_MARKER = "SIMULATED.txt"
SHADOW_MARKER = ".shadow"


@dataclass(frozen=True)
class Workspace:
    root: Path
    settings: Settings

    @classmethod
    def open(cls, path: Path) -> "Workspace":
        root = Path(path).expanduser().resolve()
        try:
            text = (root / FILE_NAME).read_text(encoding="utf-8-sig")
        except (FileNotFoundError, NotADirectoryError):
            remedy = (
                "restore it from its archive with `lineabase rebuild`"
                if (root / "archive").is_dir()
                else "name one with --workspace, or make one with `lineabase init DIR`"
            )
            raise UsageError(f"{root} is not a workspace: it has no {FILE_NAME}; {remedy}") from None
        except UnicodeDecodeError:
            raise UsageError(f"{root / FILE_NAME} is not UTF-8; save it again in that encoding") from None
        return cls(root, parse_settings(text))

    @classmethod
    def create(cls, path: Path, settings_text: str = TEMPLATE) -> "Workspace":
        """Adds whatever a workspace lacks, and keeps its settings and data."""
        from lineabase.intake.extracts import write_templates

        root = Path(path).expanduser()
        if root.exists() and not root.is_dir():
            raise UsageError(f"{root} is a file; name a folder")
        if not (root / FILE_NAME).exists():
            durable.write_text(root / FILE_NAME, settings_text)
        workspace = cls.open(root)
        workspace.inbox.mkdir(exist_ok=True)
        (workspace.root / "templates").mkdir(exist_ok=True)
        write_templates(workspace.root / "templates")
        return workspace

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def archive(self) -> Path:
        return self.root / "archive"

    @property
    def rejected(self) -> Path:
        return self.root / "rejected"

    @property
    def published(self) -> Path:
        return self.root / "published"

    @property
    def marts_path(self) -> Path:
        return self.published / "marts.duckdb"

    @property
    def site(self) -> Path:
        return self.root / "site"

    @property
    def outbox(self) -> Path:
        return self.root / "outbox"

    @property
    def logs(self) -> Path:
        return self.root / "logs"

    @property
    def gates(self) -> Path:
        return self.root / "gates"

    @property
    def store(self) -> Path:
        """Private working data. All of it can be made again from the archive."""
        if (self.root / SHADOW_MARKER).exists():
            # A dry run has the workspace's settings, which may name the real store by an absolute path.
            return self.root / "store"
        return self.root / Path(self.settings.engine.storage).expanduser()

    @property
    def raw(self) -> Path:
        return self.store / "raw"

    @property
    def bulk(self) -> Path:
        return self.store / "bulk"

    @property
    def build(self) -> Path:
        return self.store / "build"

    @property
    def publication_path(self) -> Path:
        return self.published / "publication.json"

    @property
    def is_simulated(self) -> bool:
        return (self.root / SIMULATED_MARKER).exists()

    def published_through(self) -> date | None:
        from lineabase.workspace.plan import Publication

        publication = Publication.current(self)
        return date.fromisoformat(publication.through) if publication else None

    @contextmanager
    def lock(self) -> Iterator[None]:
        """Admits one writer. The system frees the lock when its holder dies, so there is never one to clear."""
        from filelock import FileLock, Timeout

        from lineabase.workspace import _storage

        lock = FileLock(self.root / ".lock", is_singleton=True)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            raise WorkspaceBusyError(
                f"another run is writing to {self.root}; nothing was changed. Try again when it ends."
            ) from None
        try:
            _storage.claim(self)
            yield
        finally:
            lock.release()
