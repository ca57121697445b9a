"""Checks the archive, the closed versions, the publication and the working data against their digests."""

import json
import os
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

import duckdb

from lineabase.workspace import Workspace, _published, _storage, clock
from lineabase.workspace._digest_cache import DigestCache
from lineabase.workspace._findings import DamageError, Finding
from lineabase.workspace._kept import HEAD
from lineabase.workspace.last_run import LastRun
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Publication
from lineabase.workspace.settings import FILE_NAME, TEMPLATE, parse_settings

LEDGER = "archive/ledger.jsonl"
# Two machines that share a workspace never agree to the second.
CLOCK_SLACK = timedelta(minutes=1)


def opened(folder: Path) -> Workspace:
    """A workspace, or a backup that has only its archive."""
    root = folder.expanduser().resolve()
    is_backup = (root / "archive").is_dir() and not (root / FILE_NAME).exists()
    return Workspace(root, parse_settings(TEMPLATE)) if is_backup else Workspace.open(root)


def verify(workspace: Workspace, thorough: bool = True) -> list[Finding]:
    """Changes nothing and takes no lock. Unless `thorough`, it reads only the files whose size or time has changed."""
    before = LastRun.of(workspace)
    try:
        ledger = Ledger(workspace.archive)
    except DamageError as error:
        return list(error.findings)
    digests = DigestCache(workspace, thorough)
    found = [*of_record(workspace, ledger, digests), *of_clock(ledger)]
    if _is_backup(workspace):
        # Its settings may name the storage of the workspace that it was taken from, which is no part of it.
        found = found or ([] if ledger.path.exists() else [Finding("ledger_behind", LEDGER, is_missing=True)])
    elif shared := _storage.of_another(workspace):
        found.append(shared)
    elif thorough:
        found += _of_working_data(workspace, ledger, digests)
    if (before and before.is_running) or LastRun.of(workspace) != before:
        return [finding for finding in found if not finding.is_normal_during_a_run]
    return found


def of_record(workspace: Workspace, ledger: Ledger, digests: DigestCache) -> list[Finding]:
    in_ledger = list(of_ledger(workspace, ledger))
    return [
        *in_ledger,
        *_of_files(workspace, ledger, digests),
        *_of_versions(workspace, ledger, digests),
        # The ledger's lost lines account for these.
        *([] if any(each.stops_a_run for each in in_ledger) else _of_unlisted(workspace, ledger, digests.thorough)),
        *of_publication(workspace, ledger, digests),
        *_of_state(workspace),
    ]


def of_clock(ledger: Ledger) -> list[Finding]:
    if ledger.events and clock.now() + CLOCK_SLACK < datetime.fromisoformat(last := ledger.events[-1]["at"]):
        return [Finding("clock", LEDGER, {"last": last, "now": clock.now()})]
    return []


def is_archive_alone(workspace: Workspace) -> bool:
    """As a backup is."""
    return _is_backup(workspace) or not (workspace.published.exists() or workspace.raw.exists())


def _is_backup(workspace: Workspace) -> bool:
    """An archive with none of the folders that `init` or a run makes beside it."""
    in_use = (workspace.inbox, workspace.logs, workspace.published)
    return workspace.archive.is_dir() and not any(folder.exists() for folder in in_use)


def run_folders(workspace: Workspace) -> dict[int, Path]:
    found = (path for path in workspace.archive.glob("[0-9]*") if path.name.isdecimal() and path.is_dir())
    return dict(sorted((int(path.name), path) for path in found))


def first_open_run(ledger: Ledger) -> int:
    """From this run's folder on, a file may have been archived by a run that died before it was listed."""
    last = next((each["event"] for each in reversed(ledger.events) if each["event"] in ("loaded", "published")), None)
    return ledger.last_run_number + (last == "published")


def is_published_from(workspace: Workspace, ledger: Ledger) -> bool:
    if published := _published.Published.of(workspace):
        return ledger.continues(published.ledger)
    publication = Publication.current(workspace)
    return not publication or set(publication.load_ids) <= {load.load_id for f in ledger.files for load in f.loads}


def of_publication(workspace: Workspace, ledger: Ledger, digests: DigestCache) -> Iterator[Finding]:
    lines, published = ledger.of("published"), _published.Published.of(workspace)
    if is_archive_alone(workspace) or not (lines or published):
        return
    # An earlier release kept no digests.
    has_digests = not lines or "previous" in lines[-1]
    if published and (has_digests or not ledger.continues(published.ledger)):
        differing = list(published.differing_files(workspace, digests))
        if not differing and published.is_superseded(ledger):
            yield _finding("older_publication", workspace, workspace.marts_path)
    elif has_digests:
        differing = [workspace.published / _published.NAME if workspace.marts_path.exists() else workspace.marts_path]
    elif not workspace.marts_path.exists() or (digests.thorough and not _can_be_read(workspace)):
        differing = [workspace.marts_path]
    else:
        differing = [] if Publication.current(workspace) else [workspace.publication_path]
    yield from (_finding("publication", workspace, path) for path in differing)


def _can_be_read(workspace: Workspace) -> bool:
    with duckdb.connect(config={"memory_limit": workspace.settings.engine.memory_limit, "temp_directory": ""}) as con:
        con.execute("set enable_progress_bar = false")
        return _published.can_be_read(workspace, con)


def of_ledger(workspace: Workspace, ledger: Ledger) -> Iterator[Finding]:
    if lost_lines := ledger.lost_lines():
        yield lost_lines
        return
    lacks_head = not ledger.noted_head and any("previous" in event for event in ledger.events)
    if not is_published_from(workspace, ledger):
        # A whole backup has its head. Without one, nothing tells a restore from an accident.
        code = "ledger_behind" if lacks_head or not ledger.events else "archive_restored"
        yield Finding(code, LEDGER, is_missing=not ledger.path.exists())
    elif lacks_head:
        yield _finding("head", workspace, workspace.archive / HEAD)


def _of_files(workspace: Workspace, ledger: Ledger, digests: DigestCache) -> Iterator[Finding]:
    """The senders' files, what was read from them, the restatements and the notices."""

    def differs(path: str, sha256: str) -> bool:
        return path not in ledger.lost and not digests.has(workspace.archive / path, sha256)

    for file in ledger.files:
        if differs(file.archive_path, file.sha256):
            code = "file" if all(load.load_id in ledger.rows for load in file.loads) else "file_without_rows"
            code = "withdrawn" if file.archive_path in ledger.withdrawn else code
            yield _finding(code, workspace, workspace.archive / file.archive_path, sha256=file.sha256)
    sources = {load.load_id: file.archive_path for file in ledger.files for load in file.loads}
    for kept in ledger.kept.values():
        if kept.holds != "version" and differs(kept.path, kept.sha256):
            source = sources.get(kept.load_id or 0)
            code = "withdrawn" if source in ledger.withdrawn else kept.holds
            yield _finding(code, workspace, workspace.archive / kept.path, file=f"archive/{source}")


def _of_versions(workspace: Workspace, ledger: Ledger, digests: DigestCache) -> Iterator[Finding]:
    """Those that an earlier release closed may not be in the ledger yet."""
    listed = {
        workspace.archive / kept.path: kept.sha256
        for kept in ledger.kept.values()
        if kept.holds == "version" and kept.path not in ledger.lost
    }
    present = (folder / "manifest.json" for folder in workspace.archive.glob("versions/*/*") if folder.is_dir())
    for manifest in sorted({*listed, *present}):
        label = f"{manifest.parent.parent.name}/{manifest.parent.name}"
        files = (_read_json(manifest) or {}).get("files")
        if not isinstance(files, dict) or (manifest in listed and not digests.has(manifest, listed[manifest])):
            differing = [manifest if manifest.parent.exists() else manifest.parent]
        else:
            paths = {manifest.with_name(name): sha256 for name, sha256 in files.items()}
            differing = [path for path, sha256 in paths.items() if not digests.has(path, sha256)]
        yield from (_finding("version", workspace, path, version=label) for path in differing)


def _of_unlisted(workspace: Workspace, ledger: Ledger, thorough: bool) -> Iterator[Finding]:
    listed, first_open = {file.archive_path for file in ledger.files}, first_open_run(ledger)
    for number, folder in run_folders(workspace).items():
        for path in sorted(folder.rglob("*")) if thorough or number >= first_open else ():
            name = path.relative_to(workspace.archive).as_posix()
            if name not in listed and "/." not in name and path.is_file():
                yield _finding("unlisted" if number >= first_open else "stray", workspace, path)


def _of_state(workspace: Workspace) -> Iterator[Finding]:
    paths = [workspace.logs / "last_run.json", workspace.logs / "postgres.json", workspace.build / "plan.json"]
    paths += [*workspace.store.glob("dropped/*/basis.json"), *workspace.published.glob("backtest/*/catalog.json")]
    for path in (*paths, notices := workspace.archive / "notices" / "progress.json"):
        try:
            json.loads(path.read_bytes())
        except (FileNotFoundError, PermissionError):
            continue
        except ValueError:
            yield _finding("notices" if path == notices else "state", workspace, path)


def _of_working_data(workspace: Workspace, ledger: Ledger, digests: DigestCache) -> Iterator[Finding]:
    """What is missing here is no damage: a run makes it again."""
    published = _published.Published.of(workspace)
    expected = {path: digests.noted(path) for path in workspace.raw.rglob("*.parquet")}
    expected |= {workspace.raw / f"{load_id}.parquet": kept.sha256 for load_id, kept in ledger.rows.items()}
    differing = [path for path, sha256 in expected.items() if sha256 and not digests.has(path, sha256)]
    differing += published.differing_working_files(workspace, digests) if published else []
    return (_finding("working_data", workspace, path) for path in sorted(differing) if path.exists())


def _read_json(path: Path) -> dict[str, object] | None:
    try:
        found = json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return None
    return found if isinstance(found, dict) else None


def _finding(code: str, workspace: Workspace, path: Path, **facts: object) -> Finding:
    return Finding(code, _shown(workspace, path), facts, is_missing=not os.path.lexists(path))


def _shown(workspace: Workspace, path: Path) -> str:
    return (path.relative_to(workspace.root) if path.is_relative_to(workspace.root) else path).as_posix()
