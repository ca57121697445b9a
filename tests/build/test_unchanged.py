"""A run leaves out the nodes whose inputs did not change, and publishes what a full refresh would."""

import random
import re
from dataclasses import replace

import duckdb
import pytest
from small_market import ACTIVATED_ON, FIRST_DAY, LAST_DAY, NEXT_DAY, reports, snapshot
from support import hourly, query, settle, write_extract

from lineabase.build import dbt, unchanged
from lineabase.build.engines import build_database
from lineabase.build.last_build import last_build_plan

STATEMENTS = "from fct_statement_lines order by all"
CONTRACT = {
    "contract_id": "C1",
    "generator_id": "GEN",
    "plant_id": "P1",
    "ddv_frontier_id": "D1",
    "agent_id": "AG",
    "registered_on": "2024-03-10",
    "start_date": "2024-03-15",
    "end_date": "2024-03-31",
    "kwh_day": 600,
}


def skipped(done):
    """In `readings`, `settle` and `audit`."""
    return [int(count) for count in re.findall(r"\((\d+) (?:unchanged|earlier, on the same rows)\)", done.out)]


@pytest.mark.slow
def test_seeded_changes_one_at_a_time_equal_a_full_refresh_which_skips_nothing(settled):
    chance = random.Random(16)
    changes = [
        ("contracts_2.csv", [{**CONTRACT, "price_cop_kwh": chance.randrange(101, 900)}]),
        ("readings_3.csv", reports(NEXT_DAY, NEXT_DAY)),
        ("readings_4.csv", reports(ACTIVATED_ON, ACTIVATED_ON, ["F01"], chance.randrange(76, 90))),
        ("activations_2.csv", [{"contract_id": "C1", "date": "2024-03-21", **hourly(0.02, "mwh")}]),
        ("frontiers_2.csv", [{"frontier_id": "F07", "agent_id": "OTHER", "start_date": FIRST_DAY}]),
    ]
    chance.shuffle(changes)
    # What the first of these finds is carried through every later run, until the last takes one flag back.
    turned_over = "F06,2024-03-01," + ",".join(str((999_950 + 100 * hour) % 10**6) for hour in range(25))
    (settled.inbox / "readings_register.csv").write_text(turned_over)
    changes.insert(0, ("readings_5.csv", reports("2024-02-20", "2024-02-20", ["F03", "F04"], 100_000)))
    changes.append(
        ("readings_6.csv", reports("2024-02-20", "2024-02-20", ["F04"]) + reports(LAST_DAY, LAST_DAY, ["F05"], 0.1))
    )
    for name, rows in changes:
        before = snapshot(settled)
        write_extract(settled, name, rows)
        assert len(skipped(settle(settled))) == 3, name
        assert snapshot(settled) != before, name

    flagged = "select subject_id, date::varchar from fct_review_flags where flag = 'day_out_of_scale' order by 1"
    assert query(settled, flagged) == [("F03", "2024-02-20"), ("F05", LAST_DAY)]
    assert query(settled, "select frontier_id from fct_format_faults where is_rollover") == [("F06",)]
    piecemeal = snapshot(settled)
    assert skipped(settle(settled, "--full-refresh")) == []
    assert snapshot(settled) == piecemeal


@pytest.mark.slow
def test_a_build_that_was_written_to_after_its_audit_is_not_reused(settled):
    statements = query(settled, STATEMENTS)
    with duckdb.connect(build_database(settled)) as con:
        con.execute("update stg_contracts set price_cop_kwh = 1")
    write_extract(settled, "readings_3.csv", reports(LAST_DAY, LAST_DAY, ["F02"], 50))

    assert skipped(settle(settled)) == []
    assert query(settled, STATEMENTS) == statements != []


def test_a_cent_below_zero_is_a_change():
    with duckdb.connect() as con:
        con.execute("attach ':memory:' as earlier")
        con.execute("create table owed as select 0.00::decimal(20, 2) as cop; create table earlier.owed as from owed")
        assert unchanged._has_same_rows(con, "owed")
        con.execute("update owed set cop = -0.01")
        assert not unchanged._has_same_rows(con, "owed")


def test_a_table_too_large_to_compare_counts_as_changed():
    with duckdb.connect() as con:
        con.execute(f"attach ':memory:' as earlier; create table many as from range({unchanged.MOST_ROWS_COMPARED})")
        con.execute("create table earlier.many as from many")
        assert unchanged._has_same_rows(con, "many")
        con.execute("insert into many values (1); insert into earlier.many values (1)")
        assert not unchanged._has_same_rows(con, "many")


@pytest.mark.slow
def test_a_node_that_is_found_to_read_no_moving_fact_compiles_the_same_when_they_all_move(settled):
    def compiled(plan):
        results = dbt.invoke(settled, plan, ["compile", "--select", "package:lineabase"]).result.results
        facts_read = unchanged.fact_finder(manifest := dbt.manifest(settled, plan))
        nodes = [result.node for result in results if result.node.resource_type in ("model", "test")]
        # An ephemeral parent's text is in its child's, and is judged as a node of its own.
        alone = [node for node in nodes if not node.extra_ctes and node.unique_id in manifest.nodes]
        return {node.unique_id: (node.compiled_code, bool(facts_read(node))) for node in alone}

    plan = last_build_plan(settled)
    first = compiled(plan)
    later = compiled(replace(plan, build_id="later", through=NEXT_DAY, first_new_day=NEXT_DAY, last_published_load=99))

    moved = {name for name in first if first[name] != later[name]}
    assert len(moved) > 30
    assert [name for name in moved if not first[name][1]] == []
