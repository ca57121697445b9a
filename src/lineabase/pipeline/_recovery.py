"""What a run does about damage: it stops if the archive is damaged, and rebuilds anything else."""

import shutil
from pathlib import Path

from lineabase.intake import raw
from lineabase.workspace import Workspace, _verification, durable
from lineabase.workspace._digest_cache import DigestCache
from lineabase.workspace._findings import DamageError, Finding, listed
from lineabase.workspace._kept import Kept
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Plan

# With these lost, the archive still gives every figure that it can.
_CAN_BE_GIVEN_UP = ("file", "withdrawn", "texts", "version", "restatements", "sent")
_MADE_AGAIN = ("head", "state", "publication", "older_publication")


def check_record(workspace: Workspace, plan: Plan, ledger: Ledger) -> list[str]:
    """Before any file moves. Returns a remark for each problem that does not stop the run."""
    if plan.read_inbox and (behind := _verification.of_clock(ledger)):
        raise DamageError(behind)
    digests = DigestCache(workspace, thorough=plan.full_refresh)
    findings = _verification.of_record(workspace, ledger, digests)
    digests.save()
    if stopping := [finding for finding in findings if finding.stops_a_run]:
        raise DamageError(stopping)
    for finding in findings:
        if finding.code == "head":
            ledger.note_head()
        elif finding.code == "state":
            _clear_state(workspace, workspace.root / finding.path)
    told = listed([finding for finding in findings if finding.code in ("archive_restored", "withdrawn", "sent")])
    if remade := [finding for finding in findings if finding.code in _MADE_AGAIN]:
        more = f", and {len(remade) - 1:,} more files" if remade[1:] else ""
        told.append("{path} {problem}{more}; this run makes it again".format(**remade[0].described(), more=more))
    return told


def accept_loss(workspace: Workspace) -> list[Finding]:
    """Records in the ledger what is gone for good, so that runs go on without it. The caller holds the lock."""
    ledger = Ledger(workspace.archive)
    findings = _verification.of_record(workspace, ledger, DigestCache(workspace, thorough=True))
    for finding in findings:
        if finding.code == "rows":
            _return_rows(workspace, ledger.kept[finding.path.removeprefix("archive/")])
    lost = [each for each in findings if each.code in _CAN_BE_GIVEN_UP or each.code.startswith("ledger_")]
    if not lost:
        return []
    paths = set()
    for finding in lost:
        path = finding.path.removeprefix("archive/")
        if finding.code == "version":
            paths.add(f"versions/{finding.facts['version']}/manifest.json")
            _set_aside(workspace, f"versions/{finding.facts['version']}", ledger)
        elif finding.code in _CAN_BE_GIVEN_UP:
            paths.add(path)
        if finding.code in ("restatements", "sent"):
            _set_aside(workspace, path, ledger)
    ledger.record("lost", paths=sorted(paths), problems=["{path} {problem}".format(**f.described()) for f in lost])
    return lost


def _return_rows(workspace: Workspace, rows: Kept) -> None:
    """From the store, if its copy is whole."""
    if rows.load_id and (copy := raw.rows_path(workspace, rows.load_id)).exists():
        partial = shutil.copyfile(copy, copy.with_suffix(".partial"))
        if durable.sha256(partial) == rows.sha256:
            durable.move(partial, workspace.archive / rows.path)
        partial.unlink(missing_ok=True)


def _set_aside(workspace: Workspace, path: str, ledger: Ledger) -> None:
    """Builds read whatever these folders hold. What is left may still be evidence, so it is not deleted."""
    if (workspace.archive / path).exists():
        durable.move(workspace.archive / path, workspace.archive / "damaged" / str(len(ledger.events) + 1) / path)


def _clear_state(workspace: Workspace, path: Path) -> None:
    if path.name == "postgres.json":
        # That it exists says that the workspace has a server.
        durable.write_text(path, "{}")
    elif path.parent in (workspace.logs, workspace.build):
        path.unlink()
    else:
        shutil.rmtree(path.parent)
