"""Who reads what, on the demo after a premises and its meters pass from A to B, and a contract is assigned."""

import re
import shutil
import subprocess
from types import SimpleNamespace

import duckdb
import pytest
import yaml
from support import REPOSITORY, lineabase, query, settle, write_extract

from benchmarks.postgres_server import PROGRAMS
from lineabase.publishing import postgres
from lineabase.publishing.postgres.policies import CLOSED, POLICIES
from lineabase.workspace import marts
from lineabase.workspace.sql import literal

psycopg = pytest.importorskip("psycopg", reason="needs the extra [postgres]")
pytestmark = pytest.mark.services

PUBLIC = "dim_days dim_parameters dim_publication dim_versions rpt_test_results rpt_data_quality fct_rd_hours \
    rpt_rd_daily_prices rpt_rd_indicators"
# What an agent is due, said again from the story alone. `own_*` have a row for each day on which a thing was its own.
FRONTIER = "exists (from own_frontiers as o where o.frontier_id = m.frontier_id and o.day {})"
PREMISES = "exists (from own_premises as o where o.ddv_frontier_id = m.ddv_frontier_id and o.day {})"
CONTRACT = "exists (from own_contracts as o where o.contract_id = m.contract_id and o.day {})"
OFFER = "exists (from fct_rd_offers as o where o.agent_id = $me and (o.offer_id, o.date) = (m.offer_id, m.date))"
ON_DATE, IN_MONTH, EVER = "= m.date", "between m.month and last_day(m.month)", "is not null"
DUE = {
    PUBLIC: "true",
    "rpt_uncontracted_capacity": """agent_id = $me
        or date = (select through from dim_publication) and (frontiers_with_lbc = 0 or frontiers_with_lbc >= 3)""",
    "dim_agents": "agent_id = $me or agent_id in (select unnest([agent_id, generator_id]) from own_contracts)",
    "dim_frontiers dim_frontier_periods dim_ddv_frontiers dim_ddv_frontier_periods fct_rd_offers fct_rd_cost_shares \
        fct_savings fct_statement_lines fct_adjustments rpt_agent_statements fct_restatements \
        fct_contract_differences fct_rd_differences": "agent_id = $me",
    "fct_plant_days fct_firm_energy_hours fct_deductions fct_deduction_days rpt_generator_statements": (
        "generator_id = $me"
    ),
    "dim_contract_periods fct_ddv_contract_days fct_contract_lines rpt_agenda": "$me in (agent_id, generator_id)",
    "fct_contract_payments dim_customers dim_customer_periods fct_customer_days fct_customer_lines": "agent_id = $me",
    "dim_contract_terms": CONTRACT.format(EVER),
    "fct_readings fct_readings_hourly fct_reports fct_confirmations fct_out_of_range_hours fct_format_faults \
        fct_meter_notices": FRONTIER.format(ON_DATE),
    "dim_capabilities": FRONTIER.format("= (select through from dim_publication)"),
    "fct_monthly_curves fct_typical_curves fct_curve_overrides": FRONTIER.format(IN_MONTH),
    "fct_premises_days rpt_premises_hours fct_event_days fct_baseline_days fct_baseline_hours \
        fct_declared_baselines fct_lbc_differences": PREMISES.format(ON_DATE),
    "rpt_premises_days": f"""{PREMISES.format(ON_DATE)}
        and (ddv_frontier_id, date) not in (select (ddv_frontier_id, date) from fct_savings where agent_id != $me)""",
    "fct_tests fct_test_differences": f"""{PREMISES.format(ON_DATE)}
        and (contract_id is null or {CONTRACT.format(EVER)})""",
    "fct_ddvv_differences": f"agent_id = $me and {PREMISES.format(ON_DATE)}",
    "fct_baseline_samples": f"""{PREMISES.format(ON_DATE)} and {PREMISES.format("= m.calculated_on")}
        and (first_donor_date is null or {PREMISES.format("= m.first_donor_date")})""",
    "fct_baselines fct_registered_baselines fct_baseline_curves fct_baseline_curve_shares": PREMISES.format(
        "between calculated_on and coalesce(valid_until, o.day)"
    ),
    "fct_sanctions": PREMISES.format("between m.start_date and coalesce(m.end_date, o.day)"),
    "fct_sanction_tests": PREMISES.format("= m.test_date"),
    "fct_failed_test_counters": PREMISES.format(IN_MONTH),
    "dim_member_periods": PREMISES.format("between m.valid_from and m.valid_to"),
    "dim_premises_members fct_counted_failures": PREMISES.format("= (select through from dim_publication)"),
    "fct_contracts fct_contract_warnings": CONTRACT.format(EVER),
    "fct_contract_backings": "agent_id = $me or " + CONTRACT.format(f"{ON_DATE} and o.generator_id = $me"),
    "fct_contract_frontiers": """exists (from own_contracts as o join own_premises as p using (day)
        where o.contract_id = m.contract_id and p.ddv_frontier_id = m.ddv_frontier_id)""",
    "fct_ddv_frontier_days": f"{CONTRACT.format(ON_DATE)} and {PREMISES.format(ON_DATE)}",
    "fct_rd_frontier_days": f"{OFFER} and {PREMISES.format(ON_DATE)}",
    "fct_rd_offer_hours": OFFER,
    "rpt_outlook_days": f"""agent_id = $me and coalesce(contract_agent_id, $me) = $me
        and {PREMISES.format("= (select through from dim_publication)")}""",
    "fct_rejection_reasons rpt_outlook_rejections": f"""$me in (agent_id, generator_id) and (
            ddv_frontier_id is null
            or reason in ('frontier_not_registered', 'meter_in_use', 'exports_surplus', 'wrong_agent')
            or agent_id = $me and {PREMISES.format("= m.filed_on")}
        )""",
    "rpt_plant_cover": "generator_id = $me",
    "rpt_ceilings rpt_ceiling_hours": f"payee_id = $me and {PREMISES.format(ON_DATE)}",
}
DUE = {mart: condition for names, condition in DUE.items() for mart in names.split()}


@pytest.fixture(scope="module")
def story(demo, copy_for_server, database):
    """The handover falls in mid-month, on the eve of an activation under a contract that stays A's."""
    ((premises, a, generator, day),) = query(
        demo,
        """select ddv_frontier_id, agent_id, generator_id, date - 1 from fct_ddv_frontier_days
        join fct_ddv_contract_days using (contract_id, date)
        where day(date) between 5 and 25 and date < '2024-10-01'
            and ddv_frontier_id in (select ddv_frontier_id from fct_rd_frontier_days)
        order by date desc, ddv_frontier_id limit 1""",
    )
    ((b,),) = query(demo, f"select min(agent_id) from fct_rd_offers where stage = 2 and agent_id != '{a}'")
    ((contract, assigned_on),) = query(
        demo, f"select contract_id, date from fct_ddv_contract_days where agent_id = '{a}' order by date, 1 limit 1"
    )
    members = query(demo, f"select frontier_id from dim_premises_members where ddv_frontier_id = '{premises}'")
    workspace, change = copy_for_server(demo), {"date": day, "agent_id": b}
    write_extract(workspace, "frontier_changes_b.csv", [{"frontier_id": id, **change} for (id,) in members])
    write_extract(workspace, "ddv_frontier_changes_b.csv", [{"ddv_frontier_id": premises, **change}])
    write_extract(workspace, "contract_assignments_b.csv", [{"contract_id": contract, **change, "date": assigned_on}])
    assert "behind" not in settle(workspace).out
    agents = {"a": a, "b": b, "generator": generator}
    for role, agent in agents.items():
        done = lineabase("grant", agent, "--role", database.new_role(role), "-w", workspace.root)
        assert done.code == 0 and agent in done.out, done.err
    return SimpleNamespace(workspace=workspace, agents=agents, premises=premises, frontier=members[0][0], day=day)


def own_days(con, story, me):
    """From the extracts as filed, and not from the marts of periods on which the policies rest."""
    archive = literal(story.workspace.archive)
    con.execute("""create temp table days as
        select date as day from dim_days where date between '2023-01-01' and '2025-12-31'""")
    for table, key, filed, changes, cells, first, last in (
        ("own_frontiers", "frontier_id", "frontiers", "frontier_changes", ["agent_id"], "start_date", "end_date"),
        ("own_premises", "ddv_frontier_id", "ddv_frontiers", "ddv_frontier_changes", ["agent_id"], "null", "null"),
        (
            *("own_contracts", "contract_id", "contracts", "contract_assignments", ["agent_id", "generator_id"]),
            *("registered_on", "greatest(end_date, registered_on)"),
        ),
    ):
        filed, changes = (f"read_csv({archive} || '/*/{name}*.csv', union_by_name = true)" for name in (filed, changes))
        latest = ", ".join(
            f"coalesce(arg_max(c.{cell}, c.date) filter (c.{cell} is not null), any_value(f.{cell})) as {cell}"
            for cell in cells
        )
        filed = f"(from {filed} union all by name select null::date as end_date)"
        con.execute(f"""
            create temp table {table} as from (
                select f.{key}, day, {latest} from {filed} as f
                join days on day between coalesce({first}, day) and coalesce({last}, day)
                left join (from {changes} union all by name select null::varchar as generator_id) as c
                    on c.{key} = f.{key} and c.date <= day
                group by f.{key}, day
            ) where {literal(me)} in ({", ".join(cells)})
        """)


def test_the_whole_demo_arrives(story, database):
    assert database.differences(story.workspace) == {}


def test_the_analysts_ten_questions_have_the_same_answers_on_both_databases(story, database):
    questions = re.findall(r"```sql\n(.*?)```", (REPOSITORY / "docs" / "analysts.md").read_text("utf-8"), re.DOTALL)
    assert len(questions) == 10
    for sql in questions:
        assert [] != database.query(sql) == query(story.workspace, sql), sql
        database.query(sql, "a")


def test_every_mart_is_opened_or_closed_on_purpose(story):
    published = {name for (name,) in query(story.workspace, "show tables")}
    assert published - CLOSED.keys() == DUE.keys() & published == published & POLICIES.keys()


@pytest.mark.parametrize("role", ["a", "b", "generator"])
def test_of_every_mart_and_view_an_agent_reads_exactly_its_own_rows(story, database, role):
    from benchmarks.postgres_agreement import compare_rows, published_columns

    me, found = story.agents[role], {}
    with marts.connect(story.workspace) as con, database.connect(role) as server:
        catalog = published_columns(con)
        own_days(con, story, me)
        for mart in DUE.keys() & catalog.keys():
            due = DUE[mart]
            columns = {name: kind for name, kind in catalog[mart].items() if name not in POLICIES[mart].withheld}
            # The rest of an hour's row is compared once, for the owner.
            columns = dict(list(columns.items())[:4]) if "hour" in columns else columns
            ours = f"(from {mart} as m where {due.replace('$me', literal(me))})"
            found[mart] = compare_rows(con, ours, server, mart, columns)
    assert {mart: counts for mart, counts in found.items() if counts["different"]} == {}
    seen = {mart for mart, counts in found.items() if counts["rows"]} - set(PUBLIC.split())
    if role == "generator":
        assert {"fct_contracts", "fct_ddv_contract_days", "rpt_generator_statements"} < seen
        assert not [mart for mart in seen if {"frontier_id", "measured_kwh", "consumption_kwh"} & catalog[mart].keys()]
    else:
        assert len(seen) >= 30


def test_the_dashboard_reads_only_what_an_agent_may(story, database):
    datasets = list((REPOSITORY / "deploy" / "superset" / "lineabase" / "datasets").rglob("*.yaml"))
    assert datasets
    for dataset in (yaml.safe_load(path.read_bytes()) for path in datasets):
        source = f"from {dataset['table_name']}"
        assert database.query(f"select {', '.join(c['column_name'] for c in dataset['columns'])} {source} limit 1", "a")
        assert database.query(
            f"select {', '.join([*(m['expression'] for m in dataset['metrics']), '1'])} {source}", "a"
        )


def test_a_frontiers_days_are_split_at_the_handover(story, database):
    for mart, key, id in (
        ("fct_readings_hourly", "frontier_id", story.frontier),
        ("rpt_premises_hours", "ddv_frontier_id", story.premises),
    ):
        sql = f"select max(date) + 1, min(date) from {mart} where {key} = '{id}'"
        assert database.query(sql, "a")[0][0] == story.day == database.query(sql, "b")[0][1]


def test_closed_marts_and_withheld_columns_stay_shut_even_after_a_grant_on_everything(story, database):
    with duckdb.connect(str(story.workspace.marts_path)) as con:
        con.execute("create table own_mart as select agent_id from dim_agents")
    assert "rows written" in postgres.catch_up(story.workspace)
    shut = [f"select {name} from {mart}" for mart in DUE for name in POLICIES[mart].withheld]
    shut += [f"select * from {mart}" for mart in ("own_mart", "_readers", "dim_files", "fct_tests_due")]
    shut += [f"select * from {mart}" for mart in ("fct_rejected_lines", "fct_rd_days", "fct_review_flags")]
    with database.connect("a") as agent:
        for sql in [*shut, "delete from fct_readings"]:
            with pytest.raises(psycopg.errors.InsufficientPrivilege):
                agent.execute(sql)
        database.query(f"grant select on all tables in schema lineabase to {database.role('a')}")
        assert [sql for sql in shut if agent.execute(sql).fetchall()] == []
    assert lineabase("grant", story.agents["a"], "--role", database.role("a"), "-w", story.workspace.root).code == 0
    assert database.query("select count(*) > 0 from fct_rd_hours", "a") == [(True,)]
    with duckdb.connect(str(story.workspace.marts_path)) as con:
        con.execute("drop table own_mart")


def test_a_condition_of_the_readers_own_is_never_tried_on_a_rivals_row(story, database):
    sql = f"""select count(*) from fct_readings_hourly
        where date = '{story.day}' and 1 / (frontier_id != '{story.frontier}')::int = 1"""
    assert database.query(sql, "a")[0][0] > 0
    with pytest.raises(psycopg.errors.DivisionByZero):
        database.query(sql, "b")


def test_grants_add_up_reach_members_and_are_revoked_one_by_one(story, database):
    group, a, b = database.new_role("group"), story.agents["a"], story.agents["b"]
    database.new_role("member", f"in role {group}")

    def after(*arguments):
        assert lineabase(*arguments, "--role", group, "-w", story.workspace.root).code == 0
        return {agent for (agent,) in database.query("select distinct agent_id from rpt_premises_days", "member")}

    assert [after("grant", a), after("grant", b), after("grant", b)] == [{a}, {a, b}, {a, b}]
    assert f"{' '.join(sorted([a, b]))}" in lineabase("grant", "-w", story.workspace.root).out
    assert after("revoke", a) == {b}
    with pytest.raises(psycopg.errors.UndefinedTable):
        after("revoke", b)
    database.query("grant usage on schema lineabase to public; grant select on rpt_premises_days to public")
    assert database.query("select from rpt_premises_days", "member") == []
    database.query("revoke usage on schema lineabase from public; revoke select on rpt_premises_days from public")
    assert after("grant", "--all") > {a, b}
    assert database.query("select count(*) > 0 from dim_files", "member") == [(True,)]
    assert database.query("select count(*) from fct_readings_hourly", "admin") == query(
        story.workspace, "select count(*) from fct_readings_hourly"
    )


def test_a_grant_that_could_not_hold_is_refused_and_changes_nothing(story, database):
    a, staff = story.agents["a"], database.new_role("staff")
    assert lineabase("grant", "--all", "--role", staff, "-w", story.workspace.root).code == 0
    before, caller = database.query("select * from _readers order by 1"), database.new_role("caller")
    database.query(f"grant execute on function pg_read_file(text) to {caller}", "admin")
    for arguments, message in [
        (("grant", a.lower(), "--role", database.role("b")), f"did you mean {a}?"),
        (("grant", a, "--role", "no'body"), "has no role"),
        (("grant", a, "--role", "admin"), "superuser"),
        (("grant", a, "--role", database.role("writer")), "owns the marts"),
        (("grant", a, "--role", database.new_role("bypass", "bypassrls")), "bypasses"),
        (("grant", a, "--role", database.new_role("maker", "createrole")), "has CREATEROLE"),
        (("grant", a, "--role", database.new_role("replica", "replication")), "has REPLICATION"),
        (
            ("grant", a, "--role", database.new_role("heir", f"noinherit in role {database.role('maker')}")),
            "CREATEROLE",
        ),
        *(
            (("grant", a, "--role", database.new_role(name, f"in role pg_{name}")), f"member of pg_{name}")
            for name in ("read_server_files", "write_server_files", "execute_server_program", "read_all_data")
        ),
        (("grant", a, "--role", caller), "may call pg_read_file"),
        (("grant", a, "--role", database.new_role("inside", f"in role {staff}")), f"member of {staff}"),
        (("grant", a, "--role", staff), "not both"),
        (("grant", "--all", "--role", database.role("b")), "not both"),
        (("grant", a), "give both"),
        (("revoke", a, "--role", database.role("b")), "no such grant"),
    ]:
        done = lineabase(*arguments, "-w", story.workspace.root)
        assert done.code == 2 and message in done.err, arguments
    assert database.query("select * from _readers order by 1") == before


def test_a_role_that_gains_such_a_power_loses_its_grant_at_the_next_run(story, database):
    role, root = database.new_role("promoted"), story.workspace.root
    assert lineabase("grant", story.agents["a"], "--role", role, "-w", root).code == 0
    database.query(f"alter role {role} createrole", "admin")
    assert f"{role} has CREATEROLE, so its grant" in postgres.catch_up(story.workspace)
    assert role not in lineabase("grant", "-w", root).out
    assert "revoked" not in postgres.catch_up(story.workspace)


def test_the_reserve_price_is_nowhere_on_the_server(story, database):
    dump = subprocess.run([shutil.which("pg_dump", path=PROGRAMS), database.url()], capture_output=True, check=True)
    (extract,) = story.workspace.archive.rglob("rd_reserve_prices*.csv")
    prices = {line.split(b",")[-1] for line in extract.read_bytes().splitlines()[1:]}
    ((offered,),) = query(story.workspace, "select max(price_cop_mwh)::decimal(18, 2)::text from fct_rd_offers")
    assert offered.encode() in dump.stdout
    assert prices and not [price for price in prices if price in dump.stdout]
