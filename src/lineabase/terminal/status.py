"""The state of a workspace, for whoever is on call."""

import json

import duckdb

from lineabase.intake.archiving import NOTE_SUFFIX
from lineabase.intake.inbox import files_under
from lineabase.reports import output
from lineabase.terminal.summary import labelled, summary
from lineabase.workspace import Workspace, marts
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Publication

LISTED_ROWS = 20
LISTS = {
    "Tests due": (
        "fct_tests_due",
        """select ddv_frontier_id, contract_id, reason, deadline, is_overdue as overdue, scheduled_on, proposed_date,
            proposed_start_hour as start_hour, hours from fct_tests_due order by deadline, ddv_frontier_id, reason""",
    ),
    "Under sanction": (
        "dim_ddv_frontiers",
        "select ddv_frontier_id, agent_id, sanction from dim_ddv_frontiers where sanction is not null order by 1",
    ),
    "One failure from a ban": (
        "dim_ddv_frontiers",
        "select ddv_frontier_id, agent_id from dim_ddv_frontiers where failures_to_ban = 1 order by 1",
    ),
    "Banned from next month": (
        "dim_ddv_frontiers",
        "select ddv_frontier_id, agent_id from dim_ddv_frontiers where failures_to_ban = 0 order by 1",
    ),
}


def status(workspace: Workspace) -> str:
    publication = Publication.current(workspace)
    if publication is None:
        return "\n\n".join([labelled(_operations(workspace, None)), *_refused_files(workspace)])
    with marts.connect(workspace) as con:
        head = labelled(_operations(workspace, publication) | summary(workspace, con))
        lists = [_listed(con, title, mart, query) for title, (mart, query) in LISTS.items()]
    return "\n\n".join([head, *_refused_files(workspace), *lists])


def _operations(workspace: Workspace, publication: Publication | None) -> dict[str, str]:
    log = workspace.logs / "last_run.json"
    last_run = json.loads(log.read_text(encoding="utf-8")) if log.exists() else None
    active = {load.load_id for load in Ledger(workspace.archive).active_loads}
    unpublished = len(active ^ set(publication.load_ids if publication else []))
    waiting = len(files_under(workspace.inbox))
    return {
        "Last run": f"{last_run['at']}, {last_run['outcome'].splitlines()[0]}" if last_run else "none",
        "Published": f"{publication.published_at}, on {publication.target}" if publication else "nothing yet",
        "Not yet published": f"{unpublished} file(s) loaded or withdrawn since" if unpublished else "",
        "Inbox": f"{waiting} file(s) waiting" if waiting else "empty",
    }


def _refused_files(workspace: Workspace) -> list[str]:
    lines = []
    for note in sorted(workspace.rejected.rglob(f"*{NOTE_SUFFIX}")):
        file = note.with_name(note.name.removesuffix(NOTE_SUFFIX))
        if file.exists():
            first_problem = "".join(note.read_text(encoding="utf-8").splitlines()[3:4])
            lines.append(output.printable(f"  {file.relative_to(workspace.root)}: {first_problem}"))
    return ["\n".join([f"Refused files: {len(lines) or 'none'}", *lines])]


def _listed(con: duckdb.DuckDBPyConnection, title: str, mart: str, query: str) -> str:
    result = con.execute(query)
    names, rows = [column[0] for column in result.description], result.fetchall()
    if not rows:
        return f"{title}: none"
    more = f"\n  and {len(rows) - LISTED_ROWS:,} more, in {mart}" if len(rows) > LISTED_ROWS else ""
    return f"{title}: {len(rows):,}\n{output.table(names, rows[:LISTED_ROWS], indent='  ')}{more}"
