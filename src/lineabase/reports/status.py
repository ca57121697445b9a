"""The state of a workspace, as data."""

import json
from datetime import date
from typing import Any

from lineabase.intake.archiving import NOTE_SUFFIX
from lineabase.intake.inbox import files_under
from lineabase.workspace import Workspace, marts
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Publication

LISTS = {
    "tests_due": """
        select ddv_frontier_id, contract_id, reason, deadline, is_overdue as overdue, scheduled_on, proposed_date,
            proposed_start_hour as start_hour, hours from fct_tests_due order by deadline, ddv_frontier_id, reason""",
    "under_sanction": """
        select ddv_frontier_id, agent_id, sanction from dim_ddv_frontiers where sanction is not null order by 1""",
    "one_failure_from_a_ban": """
        select ddv_frontier_id, agent_id from dim_ddv_frontiers where failures_to_ban = 1 order by 1""",
    "banned_from_next_month": """
        select ddv_frontier_id, agent_id from dim_ddv_frontiers where failures_to_ban = 0 order by 1""",
}


def status_facts(workspace: Workspace) -> dict[str, Any]:
    publication, log = Publication.current(workspace), workspace.logs / "last_run.json"
    active = {load.load_id for load in Ledger(workspace.archive).active_loads}
    lists: dict[str, list[dict[str, Any]]] = {name: [] for name in LISTS}
    if publication:
        with marts.connect(workspace) as con:
            lists = {name: marts.rows(con, query) for name, query in LISTS.items()}
    return {
        "last_run": json.loads(log.read_text(encoding="utf-8")) if log.exists() else None,
        "published_at": publication.published_at if publication else None,
        "target": publication.target if publication else None,
        "through": date.fromisoformat(publication.through) if publication else None,
        "unpublished_files": len(active ^ set(publication.load_ids if publication else [])),
        "inbox_files": len(files_under(workspace.inbox)),
        "refused_files": _refused_files(workspace),
        **lists,
    }


def _refused_files(workspace: Workspace) -> list[dict[str, str]]:
    return [
        {
            "file": file.relative_to(workspace.root).as_posix(),
            "problem": "".join(note.read_text(encoding="utf-8").splitlines()[3:4]),
        }
        for note in sorted(workspace.rejected.rglob(f"*{NOTE_SUFFIX}"))
        if (file := note.with_name(note.name.removesuffix(NOTE_SUFFIX))).exists()
    ]
