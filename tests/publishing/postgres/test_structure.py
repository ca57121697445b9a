"""Types, keys, changes of structure and refusals. Each test alters the published file, as another release might."""

import random
import shutil
import threading
from datetime import date, datetime
from decimal import Decimal

import duckdb
import pytest
import yaml
from support import REPOSITORY, query

from lineabase.publishing import postgres
from lineabase.workspace import Workspace
from lineabase.workspace.errors import UsageError
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.settings import parse_settings
from lineabase.workspace.sql import literal

pytestmark = pytest.mark.services


@pytest.fixture(scope="module")
def workspace(settled_original, copy_for_server, database):
    workspace = copy_for_server(settled_original, wait_seconds=2)
    assert "rows written" in postgres.catch_up(workspace)
    database.query(f"grant usage on schema lineabase to {database.new_role('analyst')}")
    return workspace


@pytest.fixture
def publish(workspace):
    def alter_and_copy(sql, behind=False):
        with duckdb.connect(str(workspace.marts_path)) as con:
            con.execute(sql).fetchall()
        message = postgres.catch_up(workspace)
        assert (postgres.lag(workspace) is not None) == behind, message
        return message

    return alter_and_copy


def own_mart(name, rows, grain="id"):
    return f"create or replace table {name} as {rows}; comment on table {name} is 'Ours. Grain: {grain}.'"


def keys(database):
    found = database.query("""
        select conrelid::regclass::text, pg_get_constraintdef(oid) from pg_constraint
        where connamespace = 'lineabase'::regnamespace and contype in ('p', 'u')
    """)
    return {table: text.replace('"', "") for table, text in found}


def test_each_table_has_the_key_that_dbt_tests_and_only_the_hourly_marts_are_views(workspace, database):
    views = {name for (name,) in database.query("select viewname from pg_views where schemaname = 'lineabase'")}
    assert {name for name in views if not name.startswith("_")} == {
        *("fct_readings_hourly", "fct_typical_curves", "fct_out_of_range_hours"),
        *("fct_meter_notices", "rpt_premises_hours"),
    }
    tables, expected = {name for (name,) in query(workspace, "show tables")} - views, {}
    for path in (REPOSITORY / "dbt_project" / "models" / "marts").rglob("*.yml"):
        for model in yaml.load(path.read_bytes(), yaml.CSafeLoader).get("models", []):
            for grain in (test["grain"]["arguments"] for test in model.get("data_tests", []) if "grain" in test):
                if model["name"] in tables - {"dim_publication"}:
                    kind = "UNIQUE NULLS NOT DISTINCT" if grain.get("nullable") else "PRIMARY KEY"
                    expected[model["name"]] = f"{kind} ({', '.join(grain['columns'])})"
    assert len(expected) > 50
    assert {name: keys.get(name) for keys in [keys(database)] for name in expected} == expected


def test_types_are_exact_and_comments_and_the_stars_indexes_are_there(workspace, database):
    ours = query(
        workspace,
        "select table_name, column_name, comment, if(data_type like 'DECIMAL%', data_type[8:], '') "
        "from duckdb_columns() where not internal",
    )
    theirs = database.query(r"""
        select relname, attname, col_description(attrelid, attnum),
            case when atttypid = 'numeric'::regtype then substr(format_type(atttypid, atttypmod), 8) else '' end
        from pg_attribute join pg_class on attrelid = pg_class.oid
        where relnamespace = 'lineabase'::regnamespace and relkind in ('r', 'v') and attnum > 0 and relname !~ '^_'
    """)
    assert sorted(ours) == sorted(theirs)
    assert "Grain: frontier_id and date" in database.query("select obj_description('fct_readings'::regclass)")[0][0]
    indexes = database.query("select substring(indexdef from '[(].*') from pg_indexes where tablename = 'fct_savings'")
    assert {"(date)", "(ddv_frontier_id)", "(agent_id)"} < {columns for (columns,) in indexes}


def test_text_stays_text_and_a_workspaces_own_types_arrive(publish, database):
    texts = ["", None, "\\.", "a\n\\.\nb", 'Bogotá, "D.C."\r\n', "\\N", "NULL", "007", "100%s'; drop table x; --", "=1"]
    cells = ", ".join("null" if text is None else literal(text) for text in texts)
    publish(f"""
        create table "Odd ""name"" %s" as select unnest([{cells}, 'a' || chr(0)]) as "order";
        comment on table "Odd ""name"" %s" is 'O''Brien\\ 100%s. Grain: no column.';
        create table own_types as select 2::hugeint << 100 as big, 0.1::double as ratio, [1, 2] as list,
            {{'a': 'b'}} as map, 'x'::enum('x') as code, timestamp '2024-02-29 08:30:15' as moment,
            null::date as date
    """)
    assert {text for (text,) in database.query('select * from "Odd ""name"" %s"')} == {*texts, "a\ufffd"}
    moment = datetime(2024, 2, 29, 8, 30, 15)
    assert database.query("select * from own_types") == [(2 << 100, 0.1, [1, 2], {"a": "b"}, "x", moment, None)]


def test_one_cent_below_zero_is_a_change(publish, database):
    publish(own_mart("cents", "select 'a' as id, 0::decimal(20, 2) as amount_cop"))
    assert "1 rows written, 1 removed" in publish("update cents set amount_cop = -0.01")
    assert database.query("select amount_cop from cents") == [(Decimal("-0.01"),)]


def test_random_edits_reach_tables_with_a_key_a_nullable_key_and_none(publish, database, workspace):
    draw, days = random.Random(15), ["null", *(f"date '{date(2024, 1, day)}'" for day in range(1, 5))]
    for _ in range(5):
        statements = []
        for name, dates, copies in (("keyed", days[1:], 1), ("nullable", days, 1), ("keyless", days, 2)):
            chosen = [(id, day) for day in draw.sample(dates, 3) for id in draw.sample(range(4), 3)] * copies
            rows = ", ".join(f"({id}, {day}, {draw.choice(['null', 0, 0, 0, 1])})" for id, day in chosen)
            statements.append(own_mart(name, f"from (values {rows}) as listed (id, date, value)", "id and date"))
        publish(";".join(statements))
        for name in ("keyed", "nullable", "keyless"):
            sql = f"select * from {name} order by 1, 2, 3"
            assert database.query(sql) == query(workspace, sql)
    assert "keyless" not in keys(database)


def test_an_analysts_view_and_grant_survive_new_columns_and_the_loss_of_a_column_or_a_mart(publish, database):
    publish(own_mart("grown", "select 1 as id, 10 as old, 20 as unused"))
    database.query(f"""
        create view public.theirs as select id, old, (select count(*) from fct_readings_hourly) > 0 from grown;
        grant select on grown, public.theirs to {database.role("analyst")}
    """)
    publish(own_mart("grown", "select 1 as id, 'x' as added, 10 as old, 20 as unused"))
    assert database.query("select added, old from grown", "analyst") == [("x", 10)]
    assert database.query("select * from theirs", "analyst") == [(1, 10, True)]

    assert "no longer has old" in publish(own_mart("grown", "select 1 as id, 'x' as added"))
    assert database.query("select * from grown", "analyst") == [(1, None, "x")]
    assert "no longer a mart" in publish("drop table grown")
    assert database.query("select * from theirs", "analyst") == []
    database.query("drop view theirs")
    publish("select 1")
    assert database.query("select to_regclass('grown')") == [(None,)]


def test_a_schema_of_an_earlier_release_gains_what_it_lacks(publish, database, workspace):
    database.query("""
        alter table fct_reports drop column meter;
        drop table fct_tests;
        drop view fct_readings_hourly;
        create view fct_readings_hourly as select frontier_id, kwh from fct_readings;
        update _marts set definition = 'earlier' where name = 'fct_readings_hourly';
        create view public.over_hours as select sum(kwh) from fct_readings_hourly;
        alter table fct_readings disable row level security
    """)
    publish("select 1")
    for sql in ("select meter, count(*) from fct_reports group by 1", "select count(*) from fct_tests"):
        assert database.query(sql) == query(workspace, sql)
    assert database.query("select * from over_hours") == query(workspace, "select sum(kwh) from fct_readings")
    assert database.query("select max(hour) from fct_readings_hourly") == [(24,)]
    assert database.query("select relrowsecurity from pg_class where relname = 'fct_readings'") == [(True,)]


def test_a_new_type_or_key_keeps_the_grants_and_names_a_view_in_its_way(publish, database):
    publish(own_mart("retyped", "select 1 as id, 2 as other"))
    database.query(f"grant select on retyped to {database.role('analyst')}")
    database.query("create view public.in_the_way as select id from retyped")
    assert "in_the_way" in publish(own_mart("retyped", "select 'a' as id, 2 as other", "other"), behind=True)
    assert database.query("select * from retyped") == [(1, 2)]
    database.query("drop view in_the_way")
    publish("select 1")
    assert database.query("select * from retyped", "analyst") == [("a", 2)]
    assert keys(database)["retyped"] == "PRIMARY KEY (other)"


def test_a_reader_that_never_ends_delays_only_a_change_of_structure_and_no_other_reader(publish, database):
    publish(own_mart("held", "select 1 as id"))
    with database.connect(autocommit=False) as reader, database.connect() as other:
        reader.execute("select from held")
        publish("update held set id = 2")
        messages = []
        run = threading.Thread(target=lambda: messages.append(publish("alter table held add more int", behind=True)))
        run.start()
        while run.is_alive():
            assert other.execute("select held.* from held, pg_sleep(0.05)").fetchall() == [(2,)]
        assert f"{database.role('writer')} (process {reader.info.backend_pid})" in messages[0]
    publish("update held set more = 3")
    assert database.query("select * from held") == [(2, 3)]


def test_a_table_of_someone_elses_is_never_taken(publish, database):
    database.query("create table precious as select 1 as id")
    assert "did not make" in publish(own_mart("precious", "select 2 as id"), behind=True)
    publish("drop table precious")
    assert database.query("select * from precious") == [(1,)]


def test_a_schema_refuses_a_copy_and_a_stranger_until_it_is_handed_over(publish, workspace, database, tmp_path):
    copy = Workspace.open(shutil.copytree(workspace.root, tmp_path / "copy"))
    refusal = f"belongs to the workspace at {workspace.root}"
    assert refusal in postgres.catch_up(copy)
    database.query("delete from _owner")
    Ledger(copy.archive).record("repeated")
    assert "0 rows written" in postgres.catch_up(copy)
    shutil.rmtree(copy.root)
    assert f"belongs to the workspace at {copy.root}" in publish("select 1", behind=True)
    database.query("delete from _owner")
    publish("select 1")


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://writer:hunter2@{host}/{name}",
        "postgresql://writer@{host}/{name}?password=hunter2",
        "postgresql://writer:x@hunter2@{host}/{name}",
        "postgresql://writer:hunter2/x@{host}/{name}",
        "postgresql://writer:hunter2%zz@{host}/{name}",
        "postgresql+psycopg2://writer:hunter2@{host}/{name}",
        "writer:hunter2@{host}/{name}",
    ],
)
def test_no_failure_shows_the_password(workspace, database, monkeypatch, url):
    monkeypatch.setenv(postgres.URL_VARIABLE, url.format(host=f"127.0.0.1:{database.server.port}", name=database.name))
    said = postgres.catch_up(workspace) + (workspace.logs / "postgres.json").read_text()
    assert "hunter2" not in said
    assert "password authentication failed" in said or "cannot be read" in said


@pytest.mark.parametrize("line", ['schema = ""', 'schema = "Marts; drop"', 'schema = "pg_marts"', "wait_seconds = 0"])
def test_a_wrong_setting_is_refused(line):
    with pytest.raises(UsageError, match=f"postgres.{line.split()[0]}"):
        parse_settings(f"format_version = 1\n[postgres]\n{line}")
