"""On a seeded market, the outlook changes nothing that is settled, and what it calls firm is later settled so.

One workspace is run four times: on THROUGH with no filing that would wait, with all of them, on the outlook's last day,
and there again in full. The readings up to that day are loaded from the start.
"""

import shutil
from types import SimpleNamespace

import duckdb
import pytest
from seeded_filings import HORIZON, THROUGH, filings
from small_market import snapshot
from support import REPOSITORY, new_workspace, settle, write_extract

pytestmark = pytest.mark.slow

STORIES = 60
MARTS = REPOSITORY / "dbt_project" / "models" / "marts"
AHEAD = {path.stem for folder in ("outlook", "agenda", "ceilings") for path in (MARTS / folder).glob("*.sql")}
# The second lists rows that wait for what is not loaded.
NOT_SETTLED = {*AHEAD, "fct_unmatched_rows"}
HOURLY_VIEWS = {"fct_readings_hourly", "fct_typical_curves", "rpt_premises_hours"}

# A story's ids share their first 10 characters. Its sanctions are foreseen up to its first test after THROUGH, and up
# to the end of a term in which a requested second test was still awaited.
FORESEEN = f"""
    create table foreseen as
    select left(ddv_frontier_id, 10) as story, min(date) as last_day from (
        select ddv_frontier_id, date from later.fct_tests
        where date > '{THROUGH}' and result in ('passed', 'failed') and kind != 'deemed'
        union all
        select ddv_frontier_id, date - 1 from later.fct_tests
        where kind = 'deemed' and date > '{THROUGH}' and ddv_frontier_id in (select ddv_frontier_id from requests)
        union all
        select ddv_frontier_id, start_date - 1 from later.fct_sanction_tests
        where ground like '%second_not_held' and start_date > '{THROUGH}'::date + 1
    ) group by 1
"""
REASON = "kind, id, date, reason, ddv_frontier_id, day_type, figure_value, limit_value"


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("outlook")
    workspace = new_workspace(folder / "market", '[mail]\nnotices = "none"')
    settled, ahead = filings(workspace, STORIES)
    found = SimpleNamespace(con=duckdb.connect())

    def run(name, extracts, through, *options):
        for kind, rows in extracts.items():
            write_extract(workspace, f"{kind}_{name}.csv", rows)
        output = settle(workspace, "--through", through, *options).out
        setattr(found, name, SimpleNamespace(output=output, marts=snapshot(workspace, HOURLY_VIEWS)))
        copy = shutil.copyfile(workspace.root / "published" / "marts.duckdb", folder / f"{name}.duckdb")
        found.con.execute(f"attach '{copy}' as {name} (read_only)")

    run("bare", settled, THROUGH)
    run("outlook", ahead, THROUGH)
    run("later", {}, HORIZON)
    run("refreshed", {}, HORIZON, "--full-refresh")
    requested = {row["ddv_frontier_id"] for row in settled["tests"] + ahead["tests"] if row["requested_on"]}
    found.con.execute("create table requests as select unnest(?) as ddv_frontier_id", [sorted(requested)])
    found.con.execute(FORESEEN)
    found.rows = lambda sql: found.con.execute(sql).fetchall()
    yield found
    found.con.close()


def differing(one, other):
    return {mart for mart in one.marts if one.marts[mart] != other.marts[mart]}


def test_filings_ahead_change_no_settled_mart_and_restate_nothing(runs):
    changed = differing(runs.bare, runs.outlook)
    assert changed - NOT_SETTLED == set()
    assert changed >= {"rpt_outlook_days", "rpt_outlook_rejections", "rpt_plant_cover"}
    assert runs.rows("from outlook.fct_restatements") == []


def test_no_settled_mart_has_a_day_after_through(runs):
    columns = runs.rows("""
        select table_name, column_name from duckdb_columns() semi join duckdb_tables() using (table_oid, database_name)
        where database_name = 'outlook' and table_name != 'dim_days'
            and column_name in ('date', 'month', 'calculated_on', 'registered_on', 'arose_on', 'test_date')
    """)
    late = {
        (mart, column)
        for mart, column in columns
        if mart not in AHEAD and runs.rows(f"from outlook.{mart} where {column} > '{THROUGH}' limit 1")
    }
    # A test is due from the first day of a contract that is filed and has yet to start.
    assert late == {("fct_tests_due", "arose_on")}


def test_incremental_runs_equal_a_full_refresh(runs):
    assert "only what changed" in runs.outlook.output and "only what changed" in runs.later.output
    assert differing(runs.later, runs.refreshed) == set()


def test_a_firm_day_is_later_settled_with_the_same_lbc_agent_and_contract(runs):
    days = runs.rows("""
        select
            ahead.is_provisional,
            (ahead.calculated_on, ahead.registered_lbc_kwh, ahead.agent_id, ahead.contract_id)
            is not distinct from (days.calculated_on, days.registered_lbc_kwh, premises.agent_id, terms.contract_id),
            count(*)
        from outlook.rpt_outlook_days as ahead
        left join later.fct_baseline_days as days using (ddv_frontier_id, date)
        join later.dim_ddv_frontier_periods as premises
            on ahead.ddv_frontier_id = premises.ddv_frontier_id and ahead.date between valid_from and valid_to
        left join (
            select distinct contract_id, ddv_frontier_id, start_date, end_date
            from later.fct_contract_frontiers join later.fct_contracts using (contract_id) where status = 'admitted'
            union all
            select contract_id, ddv_frontier_id, greatest(date, start_date), end_date
            from later.fct_contract_backings as backings join later.fct_contracts using (contract_id)
            where backings.status = 'admitted'
        ) as terms on ahead.ddv_frontier_id = terms.ddv_frontier_id and ahead.date between start_date and end_date
        group by all
    """)
    counts = {(is_provisional, is_same): count for is_provisional, is_same, count in days}
    assert (False, False) not in counts
    assert counts[False, True] > 1000 and counts[True, False] > 1000
    assert [(sum(counts.values()),)] == runs.rows(
        f"select count(*) from later.fct_baseline_days where date > '{THROUGH}'"
    )


def test_a_sanction_is_foreseen_unless_a_later_test_changes_it(runs):
    found = runs.rows(f"""
        select distinct ahead.sanction, days.sanction, today.sanction is distinct from ahead.sanction
        from outlook.rpt_outlook_days as ahead
        join later.fct_baseline_days as days using (ddv_frontier_id, date)
        left join outlook.dim_ddv_frontiers as today using (ddv_frontier_id)
        left join foreseen on left(ahead.ddv_frontier_id, 10) = story
        where ahead.date <= coalesce(last_day, '{HORIZON}') and not ahead.is_provisional
    """)
    assert [row for row in found if row[0] != row[1]] == []
    assert {sanction for sanction, _, is_new in found if is_new} >= {"failed_test", "three_failures"}


def test_a_firm_reason_is_later_given_and_no_other_but_those_on_prices_and_provisional_baselines(runs):
    foreseen = f"select {REASON} from outlook.rpt_outlook_rejections where date <= '{HORIZON}' and not is_provisional"
    assert runs.rows(f"{foreseen} except all select {REASON} from later.fct_rejection_reasons") == []
    assert len({reason for _, _, _, reason, *_ in runs.rows(foreseen)}) >= 14
    unforeseen = runs.rows(f"""
        select {REASON} from later.fct_rejection_reasons where coalesce(filed_on, date) <= '{HORIZON}'
        except all select {REASON} from outlook.fct_rejection_reasons
    """)
    assert {reason for _, _, _, reason, *_ in unforeseen} <= {
        *("above_reserve", "above_baseline", "overlap", "contract_rejected")
    }
    assert runs.rows("from outlook.rpt_outlook_rejections where reason = 'above_reserve'") == []
    assert any(reason == "above_reserve" for _, _, _, reason, *_ in unforeseen)


def test_the_first_reason_is_the_verdict(runs):
    verdicts = """
        select 'contract', contract_id, registered_on, null, reason from later.fct_contracts
        union all select 'backing', contract_id, date, ddv_frontier_id, reason from later.fct_contract_backings
        union all select 'programme', contract_id, date, null, reason from later.fct_ddv_contract_days
        union all select 'offer', offer_id, date, null, reason from later.fct_rd_offers
    """
    firsts = f"""
        select kind, id, date, case kind when 'backing' then ddv_frontier_id end, arg_min(reason, reason_order)
        from later.fct_rejection_reasons where greatest(date, filed_on) <= '{HORIZON}' group by all
    """
    assert set(runs.rows(firsts)) == {row for row in runs.rows(verdicts) if row[-1]} != set()


def test_firm_cover_is_later_settled_and_settled_cover_stands(runs):
    figures = "plant_id, date, obligation_kwh, contracted_kwh, available_kwh, tested_kwh"
    firm = f"""
        select {figures} from outlook.rpt_plant_cover left join foreseen on left(plant_id, 10) = story
        where is_settled or not is_provisional and date < coalesce(last_day, '{HORIZON}')
    """
    assert runs.rows(f"{firm} except all select {figures} from later.rpt_plant_cover") == []
    assert len(runs.rows(f"{firm} and tested_kwh > 0")) > 100


def cover_against_tests_due(runs, run, day):
    """Of contracts with one frontier and days left, which are those that `fct_tests_due` lists."""
    return runs.rows(f"""
        with last_tests as (
            select ddv_frontier_id, bool_and(result = 'passed' and other_result is distinct from 'failed') as is_passed
            from (
                from {run}.fct_tests where result in ('passed', 'failed')
                qualify date = max(date) over (partition by ddv_frontier_id)
            ) group by 1
        )
        select distinct
            tested_kwh > 0,
            coalesce(is_passed, false) and contract_id not in (select contract_id from {run}.fct_tests_due)
        from {run}.fct_contracts
        join {run}.fct_contract_frontiers using (contract_id)
        join {run}.rpt_plant_cover using (plant_id)
        left join last_tests using (ddv_frontier_id)
        where date = '{day}' and date between start_date and end_date - 1 and status = 'admitted' and available_kwh > 0
            and frontier_count = 1 and contract_id not in (select contract_id from {run}.fct_contract_backings)
    """)


def test_tested_cover_is_that_of_a_last_test_passed_with_none_in_the_tests_due(runs):
    found = cover_against_tests_due(runs, "outlook", THROUGH) + cover_against_tests_due(runs, "later", HORIZON)
    assert set(found) == {(False, False), (True, True)}
