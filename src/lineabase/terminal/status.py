"""The state of a workspace, for whoever is on call."""

from typing import Any

import duckdb

from lineabase.publishing import restatements
from lineabase.reports import output
from lineabase.reports._agenda import rejections
from lineabase.reports._attention import DAMAGE, TO_CLEAR
from lineabase.reports.status import status_facts
from lineabase.terminal.summary import labelled, labelled_pairs, summary
from lineabase.workspace import Workspace, marts
from lineabase.workspace.errors import LineabaseError

LISTED_ROWS = 20
_LEFT_OUT = "The rest is left out until the workspace can be read."
# Each title, with the mart that has the whole list and the list's name among the facts.
LISTS = {
    "Did not report on the last day": ("fct_readings", "not_reported"),
    "No usable report": ("fct_readings", "unusable_reports"),
    "Filings that wait": ("fct_unmatched_rows", "waiting_filings"),
    "Files with reports that wait": ("fct_rejected_lines", "waiting_reports"),
    "Files with rows dated after the last day": ("--format json", "dated_later"),
    rejections.TITLE: (rejections.MART, "rejected_ahead"),
    "Offers pending": ("fct_rd_offers", "pending_offers"),
    "Tests due": ("fct_tests_due", "tests_due"),
    "Under sanction": ("dim_ddv_frontiers", "under_sanction"),
    "One failure from a ban": ("dim_ddv_frontiers", "one_failure_from_a_ban"),
    "Banned from next month": ("dim_ddv_frontiers", "banned_from_next_month"),
}


def status(workspace: Workspace) -> str:
    return described(workspace, status_facts(workspace))


def described(workspace: Workspace, facts: dict[str, Any]) -> str:
    texts = (output.printable(reason["text"]) for reason in facts["needs_attention"])
    reasons = ["  " + text.replace(TO_CLEAR, f".\n   {TO_CLEAR[1:]}") for text in texts]
    attention = "\n".join([f"Needs attention: {len(reasons) or 'nothing'}", *reasons])
    if not facts.get("is_readable", True):
        return f"{attention}\n\n{_LEFT_OUT}"
    try:
        return "\n\n".join([attention, *_details(workspace, facts)])
    except (LineabaseError, duckdb.Error):
        if not any(reason["code"] == DAMAGE for reason in facts["needs_attention"]):
            raise
        return f"{attention}\n\n{_LEFT_OUT}"


def _details(workspace: Workspace, facts: dict[str, Any]) -> list[str]:
    head, lists = labelled(_operations(facts)), []
    if facts["published_at"]:
        with marts.connect(workspace) as con:
            head += "\n" + labelled(summary(workspace, con))
        if restated := restatements.latest(workspace):
            head += "\n" + labelled_pairs(restated.lines())
        lists = [_listed(title, mart, facts[name]) for title, (mart, name) in LISTS.items()]
    # Those with nothing to list go together, at the end.
    sections = [_refused_files(facts["refused_files"]), *lists]
    empty = "\n".join(section for section in sections if "\n" not in section)
    return list(filter(None, [head, *(section for section in sections if "\n" in section), empty]))


def _operations(facts: dict[str, Any]) -> dict[str, str]:
    last_run, unpublished, waiting = facts["last_run"], facts["unpublished_files"], facts["inbox_files"]
    outcome = last_run and ("still running" if last_run["is_running"] else last_run["outcome"].splitlines()[0])
    return {
        "Last run": f"{last_run['at']}, {outcome}" if last_run else "none",
        "Published": f"{facts['published_at']}, on {facts['target']}" if facts["published_at"] else "nothing yet",
        "Not yet published": f"{unpublished} file(s) loaded or withdrawn since" if unpublished else "",
        "Inbox": f"{waiting} file(s) waiting" if waiting else "empty",
    }


def _refused_files(files: list[dict[str, str]]) -> str:
    lines = [output.printable(f"  {file['file']}: {file['problem']}") for file in files]
    return "\n".join([f"Refused files: {len(lines) or 'none'}", *lines])


def _listed(title: str, mart: str, rows: list[dict[str, Any]] | None) -> str:
    if rows is None:
        return f"{title}: not known until the next run"
    if not rows:
        return f"{title}: none"
    more = f"\n  and {len(rows) - LISTED_ROWS:,} more, in {mart}" if len(rows) > LISTED_ROWS else ""
    # `waits_for` and the note say these in words.
    names = [name for name in rows[0] if name not in ("usual_wait", "proposed_date_is")]
    note = f"\n  proposed_date is {said}." if (said := rows[0].get("proposed_date_is")) else ""
    shown = output.table(names, [[row[name] for name in names] for row in rows[:LISTED_ROWS]], indent="  ")
    return f"{title}: {len(rows):,}\n{shown}{more}{note}"
