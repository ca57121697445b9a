"""What a run was asked, what it will build, and what the last publication was built from."""

import json
import uuid
from dataclasses import asdict, dataclass, field
from datetime import date
from pathlib import Path

from lineabase.workspace import Workspace, durable

# For each model stored as monthly Parquet and the first day of each period, its folder under the store's bulk/.
Folders = dict[str, dict[str, str]]


@dataclass(frozen=True)
class RunRequest:
    workspace: Path
    run_id: str = field(default_factory=lambda: uuid.uuid4().hex)
    through: date | None = None
    full_refresh: bool = False
    accept_estimates: bool = False
    # A backfill of an earlier day must not take later days out of the marts.
    keep_later_days: bool = False
    target: str | None = None
    read_inbox: bool = True
    accept_restatements: bool = False


@dataclass
class Publication:
    build_id: str
    published_at: str
    code_version: str
    target: str
    first_day: str
    through: str
    requested_through: str | None
    accepted_estimates: bool
    rules_digest: str
    inputs_digest: str
    load_ids: list[int]
    folders: Folders
    location: str
    # The publication that this one was built on, and the first day whose readings may differ from it.
    previous_build_id: str | None
    first_rebuilt_day: str
    splits_months: bool = False

    @classmethod
    def current(cls, workspace: Workspace) -> "Publication | None":
        """None also if its record is damaged, which `verify` reports and the next run repairs."""
        if not workspace.marts_path.exists():
            return None
        try:
            found = cls(**json.loads(workspace.publication_path.read_bytes()))
            date.fromisoformat(found.through)
        except (FileNotFoundError, ValueError, TypeError):
            return None
        return found

    def save(self, workspace: Workspace) -> None:
        durable.write_text(workspace.publication_path, json.dumps(asdict(self), indent=1))


@dataclass
class Plan:
    run_id: str
    build_id: str
    target: str
    requested_through: str | None
    full_refresh: bool
    accept_estimates: bool
    keep_later_days: bool
    read_inbox: bool
    settings_text: str
    location: str
    ledger_bytes: int = 0
    refused: list[str] = field(default_factory=list)
    has_work: bool = False
    first_day: str = ""
    through: str = ""
    first_new_day: str = "1995-01-01"
    rules_digest: str = ""
    inputs_digest: str = ""
    load_ids: list[int] = field(default_factory=list)
    changed_load_ids: list[int] = field(default_factory=list)
    previous_build_id: str | None = None
    folders: Folders = field(default_factory=dict)
    steps: dict[str, float] = field(default_factory=dict)
    last_published_load: int = 0
    splits_months: bool = False
    accept_restatements: bool = False
    ledger_digest: str = ""

    @classmethod
    def start(cls, workspace: Workspace, request: RunRequest) -> "Plan":
        _path(workspace).unlink(missing_ok=True)
        return cls(
            run_id=request.run_id,
            build_id=uuid.uuid4().hex[:12],
            target=request.target or workspace.settings.engine.target,
            requested_through=request.through.isoformat() if request.through else None,
            full_refresh=request.full_refresh,
            accept_estimates=request.accept_estimates,
            keep_later_days=request.keep_later_days,
            read_inbox=request.read_inbox,
            settings_text=workspace.settings.text,
            location=str(workspace.root),
            accept_restatements=request.accept_restatements,
        )

    @classmethod
    def resume(cls, workspace: Workspace, request: RunRequest) -> "Plan":
        """The saved plan if it is this run's and nothing changed under it, else a new one."""
        saved = cls.saved(workspace)
        if saved is None or saved.run_id != request.run_id:
            return cls.start(workspace, request)
        is_intact = (saved.settings_text, saved.location, saved.ledger_digest) == (
            workspace.settings.text,
            str(workspace.root),
            _ledger(workspace)[1],
        )
        if not is_intact and "publish" not in saved.steps:
            return cls.start(workspace, request)
        saved.accept_estimates |= request.accept_estimates
        saved.accept_restatements |= request.accept_restatements
        return saved

    @classmethod
    def saved(cls, workspace: Workspace) -> "Plan | None":
        path = _path(workspace)
        try:
            return cls(**json.loads(path.read_text(encoding="utf-8")))
        except (FileNotFoundError, TypeError, ValueError):
            # A plan that is damaged, or that another release left, is only a run to start again.
            return None

    def save(self, workspace: Workspace) -> None:
        self.ledger_bytes, self.ledger_digest = _ledger(workspace)
        durable.write_text(_path(workspace), json.dumps(asdict(self)))


def _path(workspace: Workspace) -> Path:
    return workspace.store / "plan.json"


def _ledger(workspace: Workspace) -> tuple[int, str]:
    ledger = workspace.archive / "ledger.jsonl"
    return (ledger.stat().st_size, durable.sha256(ledger)) if ledger.exists() else (0, "")
