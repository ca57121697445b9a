"""Servers as administrators run them: locked down, pooled, replicated, and with timeouts."""

import threading
import time

import duckdb
import pytest

from benchmarks import postgres_server
from lineabase.publishing import postgres

psycopg = pytest.importorskip("psycopg", reason="needs the extra [postgres]")
pytestmark = pytest.mark.services


@pytest.fixture(scope="module")
def workspace(settled_original, copy_for_server):
    workspace = copy_for_server(settled_original)
    assert "rows written" in postgres.catch_up(workspace)
    return workspace


def publish(workspace, sql):
    with duckdb.connect(str(workspace.marts_path)) as con:
        con.execute(sql).fetchall()
    return postgres.catch_up(workspace)


def publish_slowly(workspace, database, seconds):
    """A change whose transaction has to wait that long for a lock."""

    def release():
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline and not obstacle.execute("select from pg_locks where not granted").fetchall():
            time.sleep(0.05)
        time.sleep(seconds)
        obstacle.rollback()

    with database.connect("admin", autocommit=False) as obstacle:
        obstacle.execute("lock table dim_agents in share mode")
        waiter = threading.Thread(target=release)
        waiter.start()
        said = publish(workspace, "update dim_agents set name = concat(name, '.')")
        waiter.join()
    return said


@pytest.fixture
def default(database):
    """Gives the writer's new connections a setting, for one test."""
    yield lambda setting: database.query(f"alter role {database.role('writer')} set {setting}", "admin")
    database.query(f"alter role {database.role('writer')} reset all", "admin")


def test_a_role_with_no_temporary_tables_is_told_the_grant_before_any_row_needs_one(workspace, database):
    remedy = f'grant temporary on database "{database.name}" to "{database.role("writer")}"'
    database.query(f"revoke temporary on database {database.name} from public, {database.role('writer')}", "admin")
    said = postgres.catch_up(workspace)
    database.query(remedy, "admin")
    assert "PostgreSQL is behind" in said and remedy in said
    assert "2 rows written" in publish(workspace, "update dim_agents set name = 'changed'")


@pytest.mark.skipif(not postgres_server.POOLER, reason="needs PgBouncer (Debian: pgbouncer)")
def test_behind_a_pooler_each_transaction_has_its_settings_and_leaves_none(workspace, database, default, monkeypatch):
    default("statement_timeout = '1s'")
    default("default_transaction_isolation = 'serializable'")
    # The pooler itself sets application_name for each client.
    settings = (
        "select pg_backend_pid(), json_object_agg(name, setting) from pg_settings where name != 'application_name'"
    )
    with postgres_server.local_pooler(database.server, database.role("writer")) as pooler:
        url = pooler.url(database.role("writer"), database.name)

        def of_each_connection():
            with psycopg.connect(url) as one, psycopg.connect(url) as two, psycopg.connect(url) as three:
                return dict(con.execute(settings).fetchone() for con in (one, two, three))

        before = of_each_connection()
        monkeypatch.setenv(postgres.URL_VARIABLE, url)
        assert "2 rows written" in publish_slowly(workspace, database, 1.5)
        assert of_each_connection() == before


def test_a_transaction_timeout_does_not_end_a_publication(workspace, database, default):
    if not database.query("select from pg_settings where name = 'transaction_timeout'"):
        pytest.skip("needs PostgreSQL 17 or later on the PATH")
    default("transaction_timeout = '1s'")
    assert "2 rows written" in publish_slowly(workspace, database, 1.5)


def test_replicated_tables_take_deletes_whatever_their_key(workspace, database):
    def change(value, nullable="null"):
        said = publish(
            workspace,
            f"""create or replace table keyless as select {value} as value;
            create or replace table rekeyed as select {nullable}::int as id, {value} as value;
            comment on table rekeyed is 'Grain: id.'""",
        )
        assert database.query("select value from keyless union all select value from rekeyed") == [(value,)] * 2, said

    change(1)
    # As an earlier release left them.
    database.query("alter table keyless replica identity default; alter table rekeyed replica identity default")
    database.query("create publication everything for all tables", "admin")
    change(2)
    publish(workspace, "drop table keyless; drop table rekeyed")
    change(3, nullable="1")
    change(4)
    change(5)
    assert "rows written" in postgres.catch_up(workspace, verify=True)
    assert database.differences(workspace) == {}
