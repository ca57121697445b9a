"""A connection to the server whose waits all end, and whose errors never hold the password."""

import os
import re
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict

from lineabase.publishing.postgres import URL_VARIABLE
from lineabase.workspace import Workspace
from lineabase.workspace.errors import LineabaseError, UsageError
from lineabase.workspace.sql import identifier, literal

OLDEST_VERSION = 15
# The URL may set each of these otherwise. They end the wait on a server that has vanished.
CONNECTION_DEFAULTS = {
    "application_name": "lineabase",
    "connect_timeout": "10",
    "keepalives_idle": "30",
    "keepalives_interval": "10",
    "keepalives_count": "3",
}
# Each transaction sets these for itself: behind a pooler, the next one may get another connection.
SESSION = {
    "standard_conforming_strings": "on",
    "datestyle": "ISO",
    "transaction_isolation": "read committed",
    "search_path": "pg_catalog",
    # A writer that hangs must not keep its locks.
    "idle_in_transaction_session_timeout": "15min",
    "statement_timeout": "0",
    "jit": "off",
    "work_mem": "64MB",
}
# Under the server's usual deadlock_timeout, so that this side gives way before a reader's query is ended.
LOCK_ATTEMPT = "500ms"
SECONDS_BETWEEN_ATTEMPTS = 1


@dataclass(frozen=True)
class Server:
    con: psycopg.Connection[tuple[Any, ...]]
    schema: str
    wait_seconds: int
    open_sample_days: bool = False

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """One with lineabase's settings, whatever the server, the database or the role has."""
        settings = SESSION | {"lock_timeout": f"{self.wait_seconds}s"}
        if self.con.info.server_version >= 17_0000:
            settings["transaction_timeout"] = "0"
        with self.con.transaction():
            self.run(*(f"set local {name} = {literal(value)}" for name, value in settings.items()))
            yield

    def name(self, relation: str) -> str:
        return f"{identifier(self.schema)}.{identifier(relation)}"

    def run(self, *statements: str) -> None:
        if statements:
            self.con.execute(";\n".join(statements))

    def rows(self, query: str, *parameters: object) -> list[tuple[Any, ...]]:
        return self.con.execute(query, parameters or None).fetchall()

    def lock_out_readers(self, relations: Sequence[str]) -> None:
        """Takes the locks that a change of structure needs, until the transaction ends.

        New readers queue behind a lock that is waited for, so each attempt is short, and lets them through if it fails.
        """
        if not relations:
            return
        names, deadline = ", ".join(map(self.name, relations)), time.monotonic() + self.wait_seconds
        # No reader minds this one, and waiting for it makes autovacuum give way.
        self.run(f"lock table {names} in share update exclusive mode")
        while True:
            try:
                with self.con.transaction():
                    self.run(f"set local statement_timeout = {literal(LOCK_ATTEMPT)}")
                    self.run(f"lock table {names} in access exclusive mode")
                    self.run("set local statement_timeout = 0")
                return
            except (psycopg.errors.QueryCanceled, psycopg.errors.LockNotAvailable, psycopg.errors.DeadlockDetected):
                if time.monotonic() >= deadline:
                    raise LineabaseError(
                        f"the structure of a mart has to change, and for {self.wait_seconds} s it was held by "
                        f"{self._holders(relations)}; end that transaction, or raise postgres.wait_seconds"
                    ) from None
                time.sleep(SECONDS_BETWEEN_ATTEMPTS)

    def _holders(self, relations: Sequence[str]) -> str:
        holders = self.rows(
            "select distinct usename, pid from pg_locks join pg_stat_activity using (pid) "
            "where relation = any(%s::regclass[]) and granted and pid != pg_backend_pid() order by pid",
            list(map(self.name, relations)),
        )
        return ", ".join(f"{role} (process {pid})" for role, pid in holders) or "one reader after another"


@contextmanager
def connect(workspace: Workspace) -> Iterator[Server]:
    """The server of `$LINEABASE_POSTGRES_URL`, in autocommit. Its errors come out as `LineabaseError`."""
    options, settings = _options(), workspace.settings.postgres
    try:
        with psycopg.connect(**options, autocommit=True, prepare_threshold=None) as con:
            if con.info.server_version < OLDEST_VERSION * 10_000:
                found = con.info.server_version // 10_000
                raise LineabaseError(f"the server is PostgreSQL {found}; upgrade it to {OLDEST_VERSION} or later")
            yield Server(con, settings.schema, settings.wait_seconds, workspace.settings.privacy.open_sample_days)
    except psycopg.errors.LockNotAvailable:
        raise LineabaseError(
            f"another session kept a lock in schema {settings.schema} for {settings.wait_seconds} s; "
            "find it in pg_stat_activity, or raise postgres.wait_seconds"
        ) from None
    except psycopg.Error as error:
        message = " ".join(str(error).split())
        for password in filter(None, (options.get("password"), options.get("sslpassword"))):
            message = message.replace(password, "***")
        raise LineabaseError(message) from None


def _options() -> dict[str, Any]:
    url = os.environ.get(URL_VARIABLE, "").strip()
    if not url:
        raise UsageError(f"${URL_VARIABLE} is not set; set it, or delete logs/postgres.json to do without the server")
    # libpq quotes a URL that it cannot parse, and takes part of a password with a bare @ or / for the host.
    unreadable = UsageError(
        f"${URL_VARIABLE} cannot be read; write it as postgresql://USER:PASSWORD@HOST:PORT/DATABASE, "
        "with any @, /, ? or % in the password as %40, %2F, %3F or %25"
    )
    if "://" in url and not re.fullmatch(r"postgres(ql)?://([^@/?]*@)?[^@]*", url):
        raise unreadable
    try:
        return CONNECTION_DEFAULTS | conninfo_to_dict(url) | {"client_encoding": "utf8"}
    except (psycopg.Error, ValueError):
        raise unreadable from None
