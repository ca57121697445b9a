import shutil
import uuid
from dataclasses import dataclass

import pytest

from benchmarks import postgres_server
from lineabase.publishing.postgres import URL_VARIABLE
from lineabase.workspace import Workspace


@dataclass
class Database:
    """An empty database of `writer`, who is no superuser, and roles that no other test has."""

    server: postgres_server.LocalServer
    name: str

    def url(self, role="writer"):
        return self.server.url(role if role == "admin" else self.role(role), self.name)

    def role(self, name):
        return f"{self.name}_{name}"

    def connect(self, role="writer", autocommit=True):
        import psycopg

        return psycopg.connect(self.url(role), autocommit=autocommit, options="-c search_path=lineabase,public")

    def query(self, sql, role="writer"):
        with self.connect(role) as con:
            result = con.execute(sql)
            return result.fetchall() if result.description is not None else None

    def new_role(self, name, options=""):
        self.query(f"create role {self.role(name)} login password '{self.server.password}' {options}", "admin")
        return self.role(name)

    def differences(self, workspace):
        from benchmarks.postgres_agreement import compare

        found = compare(workspace, self.url())
        assert found["dim_publication"]["rows"] == 1
        return {mart: counts["different"] for mart, counts in found.items() if counts["different"]}


@pytest.fixture(scope="package")
def server():
    pytest.importorskip("psycopg", reason="needs the extra [postgres]")
    if not postgres_server.is_installed():
        pytest.skip("needs PostgreSQL's server (Debian: postgresql)")
    with postgres_server.local_server("fsync=off", "autovacuum=off", "jit=off", "wal_level=logical") as started:
        yield started


@pytest.fixture(scope="module")
def database(server):
    import psycopg

    made = Database(server, f"d{uuid.uuid4().hex[:8]}")
    with psycopg.connect(server.url(), autocommit=True) as con:
        con.execute(f"create role {made.role('writer')} login password '{server.password}'")
        con.execute(f"create database {made.name} owner {made.role('writer')}")
    return made


@pytest.fixture(scope="module")
def copy_for_server(database, tmp_path_factory):
    """Copies a workspace, and from then on gives the module's runs the server: the shared ones never see it."""

    def copy(original, wait_seconds=60):
        root = shutil.copytree(original.root, tmp_path_factory.mktemp("postgres") / "market")
        with (root / "lineabase.toml").open("a") as settings:
            settings.write(f"\n[postgres]\nwait_seconds = {wait_seconds}\n")
        patch.setenv(URL_VARIABLE, database.url())
        return Workspace.open(root)

    with pytest.MonkeyPatch.context() as patch:
        yield copy
