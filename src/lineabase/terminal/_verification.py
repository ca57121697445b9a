"""What `verify` found, for a person."""

from collections.abc import Sequence
from itertools import groupby

from lineabase.workspace import Workspace
from lineabase.workspace._findings import Finding, phrase
from lineabase.workspace.closed import closed_versions
from lineabase.workspace.last_run import LastRun
from lineabase.workspace.ledger import Ledger


def described(workspace: Workspace, findings: Sequence[Finding], lang: str) -> str:
    if not findings:
        return _whole(workspace, lang)
    rows = (finding.described(lang) for finding in findings)
    blocks = [
        "\n".join([*(f"{row['path']} {row['problem']}." for row in alike), f"  {remedy}"])
        for remedy, alike in groupby(rows, key=lambda row: row["remedy"])
    ]
    return "\n\n".join([*blocks, phrase("count", lang, count=len(findings))])


def _whole(workspace: Workspace, lang: str) -> str:
    """Says what was checked, and what could not be."""
    ledger, run = Ledger(workspace.archive), LastRun.of(workspace)
    files = sum(file.archive_path not in ledger.lost for file in ledger.files)
    counts = phrase("whole", lang, files=files, versions=len(closed_versions(workspace)), lines=len(ledger.events))
    published = ledger.of("published")
    if run and run.is_running:
        rest = "running"
    elif any(load.load_id not in ledger.rows for load in ledger.active_loads):
        rest = "not_migrated"
    elif not (published and workspace.marts_path.exists()):
        rest = "no_publication"
    else:
        rest = "publication_whole" if "previous" in published[-1] else "not_migrated"
    return f"{counts}\n{phrase(rest, lang)}"
