"""What in a workspace needs a person. Each item has a code for scripts, and says how to clear it."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from lineabase.publishing import postgres
from lineabase.workspace import Workspace, _verification, clock
from lineabase.workspace.last_run import FINISHED, LastRun

Facts = dict[str, Any]
# The code, the problem and the remedy.
Item = tuple[str, str, str]

TO_CLEAR = ". To clear it: "
NAMED_IDS = 5
# The agent is told of one unusable report by its notice. Several days in a row mean that the feed is broken.
FEWEST_UNUSABLE_DAYS = 2
RUN = "`lineabase run`"
DAMAGE = "damage"
VERIFY = "call `lineabase verify`, which names each file and its remedy"


def worded(items: list[Item]) -> list[dict[str, str]]:
    return [{"code": code, "text": f"{problem.rstrip('.')}{TO_CLEAR}{remedy}"} for code, problem, remedy in items]


def of_record(workspace: Workspace) -> Iterator[Item]:
    findings = _verification.verify(workspace, thorough=False)
    for told in (finding.described() for finding in findings[:NAMED_IDS]):
        remedy = told["remedy"].rstrip(".")
        yield DAMAGE, f"{told['path']} {told['problem']}", remedy[0].lower() + remedy[1:]
    if more := findings[NAMED_IDS:]:
        yield DAMAGE, f"{len(more):,} more file(s) are damaged or missing", VERIFY


def of_runs(workspace: Workspace, run: LastRun | None, facts: Facts) -> Iterator[Item]:
    if run and run.is_running:
        return
    stale_hours = workspace.settings.status.stale_hours
    if run and run.outcome != FINISHED:
        yield "last_run", f"the last run {run.outcome.splitlines()[0]}", f"fix the cause, and call {RUN}"
    elif run and stale_hours and clock.now() - run.at > timedelta(hours=stale_hours):
        yield (
            "no_run",
            f"no run since {run.at}, over status.stale_hours = {stale_hours}",
            f"call {RUN}; if runs are not daily, raise that setting, or make it 0",
        )
    if not facts["published_at"]:
        yield "nothing_published", "nothing is published", f"put extracts in inbox/ and call {RUN}"
    elif count := facts["unpublished_files"]:
        yield "unpublished_files", f"{count:,} file(s) loaded or withdrawn are not in the marts yet", f"call {RUN}"
    if lag := postgres.lag(workspace):
        yield (
            "postgres_behind",
            lag,
            f"fix the server or $LINEABASE_POSTGRES_URL, and call {RUN}; "
            "to do without a server, unset that variable and delete logs/postgres.json",
        )
    if pending := facts["mail"]["pending"]:
        yield (
            "mail_pending",
            f"{len(pending):,} mail(s) could not be sent, such as {pending[0]}",
            f"call {RUN}, which tries again and says why; to cancel a mail, delete its file",
        )


def of_data(workspace: Workspace, facts: Facts) -> Iterator[Item]:
    settings = workspace.settings.status
    silent = [row for row in facts["not_reported"] if 0 < settings.silent_days <= row["days"]]
    fewest = max(settings.silent_days, FEWEST_UNUSABLE_DAYS)
    unusable = [row for row in facts["unusable_reports"] if settings.silent_days and fewest <= row["days"]]
    pending = [row for row in facts["pending_offers"] if not row["usual_wait"]]
    overdue = [row for row in facts["tests_due"] if row["overdue"]]
    retired = "or give a retired frontier its end_date, and run; status.silent_days sets how long to wait"
    send_again = "move it to outbox/retry/ and run, or delete it"
    for code, rows, key, problem, remedy in (
        (
            "refused_files", facts["refused_files"], "file", "refused file(s) are in rejected/",
            "correct each file as its note says and load it, then delete it from rejected/",
        ),
        (
            "not_reported", silent, "frontier_id", f"frontier(s) did not report on {facts['through']}",
            f"load their reports, {retired}",
        ),
        (
            "unusable_reports", unusable, "frontier_id",
            f"frontier(s) have sent no usable report for {fewest} days or more",
            f"load usable reports (`lineabase check FILE` says what is wrong), {retired}",
        ),
        (
            "waiting_filings", facts["waiting_filings"], "file",
            "filing(s) wait for an id or a test that is not loaded",
            "load what they name, or `lineabase withdraw` a file with a mistyped id, and run",
        ),
        (
            "pending_offers", pending, "offer_id", "offer(s) are pending for lack of an extract",
            "load the extract that each waits for, and run",
        ),
        (
            "demand_with_generators", facts["demand_with_generators"], None,
            "day(s) of retailers' demand include generators, which are then charged a share of the stage 1 cost",
            "call `lineabase pull` with retailer_demand in pull.series, or `lineabase withdraw` those files, and run",
        ),
        (
            "tests_overdue", overdue, "ddv_frontier_id", "test(s) are overdue",
            "load each test's row of `tests` and its day's readings, and run",
        ),
        (
            "mail_refused", facts["mail"]["refused"], None, "mail(s) that the server refused are in outbox/refused/",
            f"correct each one's To: line, {send_again}",
        ),
        (
            "mail_unaddressed", facts["mail"]["unaddressed"], None,
            "mail(s) with no address are in outbox/unaddressed/",
            f"give each a To: line, {send_again}, and load a contact_email for later days. If you mail nobody, set "
            'notices = "none" under [mail] in lineabase.toml; "addressed" mails only those with an address',
        ),
    ):  # fmt: skip
        if not rows or code in settings.ignore:
            continue
        if code in ("waiting_filings", "pending_offers", "tests_overdue"):
            remedy += f'; if that depends on someone else, add "{code}" to status.ignore'
        yield code, f"{len(rows):,} {problem}{_named(rows, key)}", remedy


def _named(rows: list[Facts], key: str | None) -> str:
    ids = list(dict.fromkeys(row[key] for row in rows)) if key else []
    more = f" and {len(ids) - NAMED_IDS:,} more" if len(ids) > NAMED_IDS else ""
    return f": {', '.join(ids[:NAMED_IDS])}{more}" if ids else ""
