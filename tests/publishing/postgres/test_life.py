"""A workspace's life, in order. After each event every mart on the server equals DuckDB's."""

import shutil
import subprocess
import sys
import time
from decimal import Decimal

import pytest
from small_market import ACTIVATED_ON, LAST_DAY, NEXT_DAY, reports
from support import lineabase, settle, write_extract

from benchmarks.postgres_server import free_port
from lineabase.publishing import postgres

pytestmark = pytest.mark.services
SUMMARY = """
    select through::text, (select max(date)::text from fct_readings), (select sum(ddvv_kwh) from fct_ddv_contract_days)
    from dim_publication
"""


@pytest.fixture(scope="module")
def workspace(settled_original, copy_for_server):
    workspace = copy_for_server(settled_original)
    assert "rows written" in postgres.catch_up(workspace)
    return workspace


def row_versions(database):
    return set(database.query("select frontier_id, date::text, xmin::text from fct_readings"))


def is_behind(workspace):
    done = lineabase("status", "--check", "-w", workspace.root)
    return done.code == 1 and "PostgreSQL is behind" in done.out + done.err


def test_the_first_load(workspace, database):
    assert database.differences(workspace) == {}
    assert not is_behind(workspace)
    assert "0 rows written, 0 removed" in postgres.catch_up(workspace)


def test_a_day_writes_only_itself_while_an_open_reader_keeps_the_last_publication(workspace, database):
    before = row_versions(database)
    write_extract(workspace, "readings_3.csv", reports(NEXT_DAY, NEXT_DAY))
    with database.connect() as reader:
        reader.execute("begin isolation level repeatable read")
        assert reader.execute(SUMMARY).fetchall() == [(LAST_DAY, LAST_DAY, 240)]
        settle(workspace)
        assert reader.execute(SUMMARY).fetchall() == [(LAST_DAY, LAST_DAY, 240)]
    after = row_versions(database)
    assert before < after and {day for _, day, _ in after - before} == {NEXT_DAY}
    assert database.differences(workspace) == {}


def test_a_correction_waits_for_a_server_that_is_down_and_then_writes_only_itself(workspace, database, monkeypatch):
    before = row_versions(database)
    write_extract(workspace, "readings_fix.csv", reports(ACTIVATED_ON, ACTIVATED_ON, ["F01"], 95))
    with monkeypatch.context() as patch:
        patch.setenv(postgres.URL_VARIABLE, database.url().replace(f":{database.server.port}/", f":{free_port()}/"))
        assert "PostgreSQL is behind" in settle(workspace).out
    assert is_behind(workspace)
    assert database.query(SUMMARY)[0][2] == 240

    assert "Nothing new" in settle(workspace).out
    assert not is_behind(workspace)
    assert database.query(SUMMARY)[0][2] == 120
    assert [row[:2] for row in row_versions(database) - before] == [("F01", ACTIVATED_ON)]
    assert database.differences(workspace) == {}


def test_a_withdrawal_whose_copy_is_killed_half_way_shows_nothing_until_the_next_run(workspace, database, monkeypatch):
    for name in ("readings_fix.csv", "readings_3.csv"):
        assert lineabase("withdraw", name, "-w", workspace.root).code == 0
    with monkeypatch.context() as patch:
        patch.delenv(postgres.URL_VARIABLE)
        assert f"PostgreSQL is behind: ${postgres.URL_VARIABLE} is not set" in settle(workspace).out

    with database.connect(autocommit=False) as obstacle:
        # The marts go in order of name, so the readings have been written by the time that the run gets here.
        obstacle.execute("lock table rpt_premises_days in share mode")
        run = subprocess.Popen([sys.executable, "-m", "lineabase", "run", "-w", workspace.root])
        while not obstacle.execute("select from pg_locks where not granted").fetchall():
            assert run.poll() is None
            time.sleep(0.1)
        assert database.query(SUMMARY) == [(NEXT_DAY, NEXT_DAY, 120)]
        run.kill()
        run.wait()
    assert is_behind(workspace)
    assert database.query(SUMMARY) == [(NEXT_DAY, NEXT_DAY, 120)]

    settle(workspace)
    assert database.query(SUMMARY) == [(LAST_DAY, LAST_DAY, 240)]
    assert database.differences(workspace) == {}


def test_a_rebuild_elsewhere_from_the_archive_keeps_the_schema_and_mends_rows_changed_by_hand(
    workspace, database, tmp_path
):
    database.query("""
        update fct_readings set kwh = 1 where frontier_id = 'F02' and date = '2024-02-02';
        insert into fct_readings (frontier_id, date) values ('F99', '2020-01-01');
        delete from dim_frontiers where frontier_id = 'F03'
    """)
    shutil.move(workspace.archive, tmp_path / "archive")
    done = lineabase("rebuild", "-w", tmp_path)
    assert done.code == 0 and "behind" not in done.out, done.out + done.err
    assert database.query("select distinct kwh from fct_readings where date <= '2024-02-02'") == [(Decimal(2400),)]
    assert database.differences(workspace.open(tmp_path)) == {}
    written = (path.read_bytes() for root in (workspace.root, tmp_path) for path in root.rglob("*") if path.is_file())
    assert not any(database.server.password.encode() in content for content in written)
