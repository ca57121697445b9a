"""What the simulator scripts must really happen once the demo is settled."""

from datetime import date, timedelta

import duckdb
import pandas as pd
import pytest

from benchmarks.agreement import MARTS, compare, export_givens
from benchmarks.peer.__main__ import settle


@pytest.fixture(scope="module")
def marts(demo):
    with duckdb.connect(demo.root / "published" / "marts.duckdb", read_only=True) as connection:
        yield connection


@pytest.fixture(scope="module")
def ask(marts):
    return lambda sql, *parameters: marts.execute(sql, parameters).fetchall()


def test_about_two_reports_in_a_hundred_fail_and_in_every_way(ask):
    [(failed_share,)] = ask("select avg((source != 'meter')::int) from fct_readings")
    assert 0.015 < failed_share < 0.025
    assert {reason for (reason,) in ask("select reason from fct_readings where reason is not null")} == {
        *("wrong_separator", "value_count", "non_numeric", "negative_energy", "late", "meter_fault"),
        *("conflicting_duplicate", "not_reported", "confirmed_inconsistency"),
    }
    sources = {source for (source,) in ask("select distinct source from fct_readings")}
    assert sources == {"meter", "backup_meter", "typical_curve", "partly_estimated"}
    assert ask("select reason from fct_rejected_lines") == [("unknown_frontier",)] * 2


def test_a_factory_rests_on_colombian_holidays(ask):
    kwh = dict(
        ask("""select day_type, avg(kwh) from fct_readings join dim_days using (date)
            where frontier_id in (select frontier_id from dim_frontiers where name like 'Metalmec%') group by all""")
    )
    assert kwh["festivo"] < kwh["sabado"] < 0.7 * kwh["laboral"]


def test_baselines_fall_in_every_tier(ask):
    tiers = dict(ask("select tier, count(*) from fct_baselines where day_type = 'laboral' group by all"))
    assert tiers["full"] > tiers["derated"] > tiers["zero"]


def test_most_contracts_are_admitted_and_met(market, ask):
    reasons = dict(ask("select reason, count(*) from fct_contracts group by all"))
    assert reasons.pop(None) > 150
    faults = ("exports_surplus", "wrong_agent", "term_too_long", "registered_late", "above_baseline", "overlap")
    assert reasons == dict.fromkeys(faults, 1)
    statuses = dict(ask("select status, count(*) from fct_ddv_contract_days group by all"))
    assert statuses["met"] > 5 * statuses["short"]
    shown = "select status from fct_ddv_contract_days where contract_id = ? and date = ?"
    assert ask(shown, market.verified_contract_id, market.verified_on) == [("met",)]


def test_one_premises_is_banned(market, ask):
    banned = "select ddv_frontier_id, min(date), max(date) from fct_baseline_days where sanction = ? group by all"
    assert ask(banned, "three_failures") == [(market.banned_ddv_frontier_id, market.banned_from, market.through)]


def test_one_premises_is_zeroed_and_recovers(market, ask):
    zeros = "select date from fct_baseline_days where ddv_frontier_id = ? and sanction = 'failed_test'"
    days = {day for (day,) in ask(zeros, market.recovering_ddv_frontier_id)}
    assert market.zeroed_on in days
    assert max(days) == market.recovered_on - timedelta(1)


def test_one_premises_is_a_failure_from_a_ban(market, ask):
    counter = "select failed_tests, is_banned from fct_failed_test_counters where ddv_frontier_id = ? and month = ?"
    assert ask(counter, market.near_ban_ddv_frontier_id, date(2024, 10, 1)) == [(2, False)]


def test_a_retailer_and_a_multiplier_change_and_a_meter_is_retired(market, ask):
    agents = "select agent_id from dim_ddv_frontier_periods where ddv_frontier_id = ? and is_registered order by all"
    assert ask(agents, market.banned_ddv_frontier_id) == [("SIM01C",), ("SIM06C",)]
    (before, usual), (after, since) = ask(
        """select multiplier, avg(kwh) from fct_readings join dim_frontier_periods using (frontier_id)
        where frontier_id = ? and date between valid_from and valid_to group by all order by all""",
        market.verified_frontier_id,
    )
    assert after == 2 * before and 0.9 < since / usual < 1.1
    assert ask("select distinct calculated_on from fct_baselines where cause = 'members'") == [(date(2024, 9, 21),)]


def test_a_test_is_still_due(market, ask):
    due = "select reason, is_overdue from fct_tests_due where ddv_frontier_id = ?"
    assert ask(due, market.test_due_ddv_frontier_id) == [("never_tested", False)]


def test_a_deduction_ends_when_the_plant_runs_again(market, ask):
    deduction = "select start_date, ended_by from fct_deductions where ddv_frontier_id = ?"
    assert ask(deduction, market.deducted_ddv_frontier_id) == [(market.deducted_from, "generation")]


@pytest.mark.parametrize("stage", [1, 2])
def test_most_offers_are_accepted_and_mostly_delivered(ask, stage):
    [(accepted_share, delivered_share)] = ask(
        """select avg((status = 'accepted')::int), sum(verified_kwh) / sum(accepted_kwh)
        from fct_rd_offers where stage = ?""",
        stage,
    )
    assert 0.75 < accepted_share < 0.95
    assert 0.7 < delivered_share < 0.95


def test_rd_is_paid_and_moves_the_price_in_some_hours(market, ask):
    paid = "select payment_cop > 0 from fct_rd_offers where offer_id = ? and date = ?"
    assert ask(paid, market.accepted_offer_id, market.accepted_offer_on) == [(True,)]
    moved = "select avg((price_with_cop_kwh < price_without_cop_kwh)::int) from fct_rd_hours where accepted_kwh > 0"
    assert 0.1 < ask(moved)[0][0] < 0.5


@pytest.mark.slow
def test_the_peer_and_the_product_agree_on_the_demo(market, inbox, marts, tmp_path):
    export_givens(marts, tmp_path)
    settle(inbox, pd.Timestamp(market.through), tmp_path)
    # The peer knows nothing of the ASIC's figures.
    unruled = "ddv_frontier_id not in (select ddv_frontier_id from fct_lbc_differences)"
    scopes = {
        "fct_baselines": unruled,
        "fct_ddv_frontier_days": unruled,
        "fct_ddv_contract_days": "contract_id not in (select contract_id from fct_contract_differences)",
    }
    for mart in MARTS:
        found = compare(marts, tmp_path, mart, scopes.get(mart, "true"))
        assert found["rows"] > 100
        assert found["examples"] == [], mart
