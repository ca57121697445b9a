"""The schema's own records, and the proof that it is this workspace's.

A workspace is known by its ledger, which only grows, and which a move or a `rebuild` keeps.
"""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lineabase.publishing.postgres.server import Server
from lineabase.workspace import Workspace
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.sql import identifier, literal

OWNER, MARTS, READERS = "_owner", "_marts", "_readers"
RECORDS = {
    OWNER: (
        "location text primary key, ledger_events integer not null, ledger_digest text not null",
        "The workspace that publishes here. Delete the row to let another take the schema over.",
    ),
    MARTS: (
        "name text primary key, definition text, agent_privilege text, shape text, digests jsonb",
        "What lineabase last wrote of each relation, from which it works out what changed.",
    ),
    READERS: (
        "role regrole primary key, agent_ids text[]",
        "The agents whose rows each role reads; null for every row. `lineabase grant` and `revoke` keep it.",
    ),
}


@contextmanager
def as_owner(server: Server, workspace: Workspace) -> Iterator[None]:
    """A transaction in which this workspace alone writes to the schema. Readers are not held up."""
    with server.transaction():
        _create_records(server)
        owner, ledger = server.name(OWNER), Ledger(workspace.archive)
        server.run(f"lock table {owner} in exclusive mode")
        for location, events, digest in server.rows(f"select location, ledger_events, ledger_digest from {owner}"):
            if _digest(ledger, events) != digest or _is_still_there(workspace, Path(location), events, digest):
                raise LineabaseError(
                    f"schema {server.schema} belongs to the workspace at {location}, and this is another one, a copy "
                    "or an older backup. Set a different postgres.schema, or let this workspace take the schema over "
                    f"with: delete from {owner}"
                )
        server.run(f"delete from {owner}")
        server.con.execute(
            f"insert into {owner} values (%s, %s, %s)",
            [str(workspace.root), len(ledger.events), _digest(ledger, len(ledger.events))],
        )
        yield


def _create_records(server: Server) -> None:
    if server.rows("select to_regclass(%s)", server.name(OWNER))[0][0]:
        return
    # `if not exists` would need the right to create schemas even where an administrator has made this one.
    if not server.rows("select from pg_namespace where nspname = %s", server.schema):
        server.run(f"create schema {identifier(server.schema)}")
    for table, (columns, comment) in RECORDS.items():
        name = server.name(table)
        server.run(
            f"create table {name} ({columns})",
            f"comment on table {name} is {literal(comment)}",
            # With no policy, a grant on all the schema's tables does not open these.
            f"alter table {name} enable row level security",
        )


def _digest(ledger: Ledger, events: int) -> str:
    return hashlib.sha256(json.dumps(ledger.events[:events]).encode()).hexdigest()


def _is_still_there(workspace: Workspace, location: Path, events: int, digest: str) -> bool:
    """A copy has the same ledger as a workspace that was moved, but leaves its original behind."""
    archive = location / "archive"
    try:
        return not archive.samefile(workspace.archive) and _digest(Ledger(archive), events) == digest
    except OSError:
        return False
