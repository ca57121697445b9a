"""The server gives an agent just what `tests/publishing/test_visibility.py` proves harmless on DuckDB."""

import pytest
from support import lineabase

from lineabase.publishing import postgres
from lineabase.publishing._visibility.duck import readable
from lineabase.workspace import Workspace, marts

pytest.importorskip("psycopg", reason="needs the extra [postgres]")
pytestmark = pytest.mark.services

ROLES = {"me": ["ME"], "rival": ["RIVAL"], "generator": ["OURS"], "group": ["ME", "THIRD"]}


@pytest.fixture(scope="module")
def workspace(rival_versions, copy_for_server, database):
    workspace = copy_for_server(rival_versions[1])
    assert "rows written" in postgres.catch_up(workspace)
    for role, agents in ROLES.items():
        database.new_role(role)
        for agent in agents:
            assert lineabase("grant", agent, "--role", database.role(role), "-w", workspace.root).code == 0
    return workspace


def differences(workspace, database, role, only=None):
    from benchmarks.postgres_agreement import compare_rows

    found = {}
    with marts.connect(workspace) as con, database.connect(role) as server:
        relations = readable(con, ROLES[role], workspace.settings.privacy.open_sample_days)
        privileges = dict(
            server.execute(
                """select relname, array_agg(attname::text) from pg_class join pg_attribute on attrelid = pg_class.oid
                where relnamespace = 'lineabase'::regnamespace and relkind in ('r', 'v') and relname !~ '^_'
                    and attnum > 0 and has_column_privilege(attrelid, attnum, 'select')
                group by relname"""
            )
        )
        assert privileges.keys() == relations.keys()
        for mart in only or relations:
            columns = {name: kind for name, kind, *_ in con.execute(f"describe from {relations[mart]}").fetchall()}
            assert set(privileges[mart]) == columns.keys(), mart
            found[mart] = compare_rows(con, relations[mart], server, mart, columns)["different"]
    return {mart: count for mart, count in found.items() if count}


@pytest.mark.parametrize("role", ROLES)
def test_a_role_reads_the_rows_and_columns_that_duckdb_gives_its_agents(workspace, database, role):
    assert differences(workspace, database, role) == {}


def test_the_next_run_opens_the_sample_days_and_closes_them_again(workspace, database):
    path = workspace.root / "lineabase.toml"
    settings = path.read_text()
    days = "select count(*) from fct_baseline_samples where ddv_frontier_id = 'won' and date < '2024-05-01'"
    for is_open in (True, False):
        path.write_text(f"{settings}\n[privacy]\nopen_sample_days = {str(is_open).lower()}\n")
        changed = Workspace.open(workspace.root)
        assert "0 rows written" in postgres.catch_up(changed)
        assert database.query(days, "me")[0][0] >= 56 if is_open else database.query(days, "me") == [(0,)]
        assert differences(changed, database, "me", ["fct_baseline_samples", "fct_premises_days"]) == {}


def test_explain_analyze_counts_a_rivals_rows_but_tries_no_condition_on_their_energy(workspace, database):
    def removed(condition):
        sql = f"explain (analyze, format json) select from fct_readings where frontier_id = 'r1' and {condition}"
        with database.connect("me") as agent:
            agent.execute("set enable_seqscan = off; set enable_bitmapscan = off")
            return agent.execute(sql).fetchone()[0][0]["Plan"]["Rows Removed by Filter"]

    assert removed("kwh > 0") == removed("kwh < 0") > 0
