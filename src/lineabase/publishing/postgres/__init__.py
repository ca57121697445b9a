"""The published marts, copied to a PostgreSQL schema in which each agent reads only its own rows.

This module needs no driver and no network, so that a workspace with no server pays nothing for it.
"""

import json
import os
from pathlib import Path

from lineabase.workspace import Workspace, durable
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.plan import Plan, Publication

URL_VARIABLE = "LINEABASE_POSTGRES_URL"


def is_wanted(workspace: Workspace) -> bool:
    """A workspace that has had a server still wants it, so that one run without the variable is not silent."""
    return bool(os.environ.get(URL_VARIABLE)) or _record_path(workspace).exists()


def step(workspace: Workspace, plan: Plan) -> str:
    return catch_up(workspace, verify=plan.full_refresh)


def catch_up(workspace: Workspace, verify: bool = False) -> str:
    """Brings the server level with the DuckDB publication, and says what that took. The caller holds the lock.

    A failure is recorded and described, never raised: the DuckDB publication is kept. With `verify`, every row on the
    server is compared, not only those that changed here.
    """
    publication = Publication.current(workspace)
    if publication is None:
        return "nothing is published yet"
    try:
        _record(workspace, publication, "the last copy has not finished")
        check_installed()
        from lineabase.publishing.postgres.transaction import copy_publication

        outcome = copy_publication(workspace, publication, verify)
    except LineabaseError as error:
        _record(workspace, publication, str(error))
        return f"{lag(workspace)}\nThe marts were published in DuckDB, and the next run tries again."
    _record(workspace, publication, None)
    return outcome


def lag(workspace: Workspace) -> str | None:
    """Why the server does not hold the current publication, as far as the last run knows; None if it does."""
    publication, path = Publication.current(workspace), _record_path(workspace)
    if publication is None or not is_wanted(workspace):
        return None
    record = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    is_current = record.get("build_id") == publication.build_id
    problem = record["problem"] if is_current else "no run has copied this publication to it"
    return problem and f"PostgreSQL is behind: {problem}"


def check_installed() -> None:
    try:
        import psycopg  # noqa: F401
    except ImportError:
        raise LineabaseError(
            'the PostgreSQL driver is missing; in the checkout, run `pip install ".[postgres]"`'
        ) from None


def _record_path(workspace: Workspace) -> Path:
    return workspace.logs / "postgres.json"


def _record(workspace: Workspace, publication: Publication, problem: str | None) -> None:
    durable.write_text(_record_path(workspace), json.dumps({"build_id": publication.build_id, "problem": problem}))
