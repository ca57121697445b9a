"""Demand: days that XM serves in part, and retailers' demand without the generators."""

import csv
import gzip
from datetime import date, timedelta
from decimal import Decimal

import pytest
from pulled import DAY, NEXT, load, loaded, waiting
from small_market import LAST_DAY, reports, seed_market
from support import SHARED, days, lineabase, needs_shared, query, settle, write_extract

from lineabase.intake.pull import pull

SEPTEMBER = days("2024-09-01", "2024-09-30")


def pulled_by_an_earlier_release(workspace, xm, month, kwh_by_agent):
    path = workspace.inbox / "retailer_demand" / f"20241101-090000_xm_retailer_demand_{month[0]:%Y-%m}.csv"
    path.parent.mkdir(exist_ok=True)
    rows = "".join(f"{day},{agent},{kwh}\n" for day in month for agent, kwh in kwh_by_agent.items())
    path.write_text(f"Pulled from XM at 2024-11-01T09:00:00-05:00: {xm.url}/hourly DemaCome\ndate,agent_id,kwh\n{rows}")


@pytest.mark.parametrize(
    ("series", "metric"),
    [("demand", "DemaReal"), ("spot_purchases", "CompBolsNaciEner"), ("retailer_demand", None)],
)
@pytest.mark.parametrize(("kwh", "is_held"), [("600", False), ("599.999", True)])
def test_a_day_under_six_tenths_of_the_median_before_it_is_held(market, xm, series, metric, kwh, is_held):
    # The median is 1,000 over exactly the last 28 days: 900 over 29, and 1,100 over 27.
    earlier = dict(zip(SEPTEMBER, ["900"] * 16 + ["1100"] * 14, strict=True))
    for day, value in (earlier | {DAY: kwh}).items():
        xm.give(metric, day, value) if metric else xm.give_demand(day, value, "EPMC")
    workspace = market(series)
    done = lineabase("pull", "-w", workspace.root, "--from", DAY, "--to", DAY)
    assert done.code == 0
    assert ("held 2024-10-01: under 0.6 of the median of the 28 days before" in done.out) is is_held
    assert {row["date"] for row in waiting(workspace)} == (set() if is_held else {str(DAY)})


def test_a_held_day_is_taken_when_it_is_whole_or_accepted_and_replaces_no_whole_one(market, xm):
    workspace = market("demand", settings="since = 2024-09-01\nrevision_days = 0")
    for day in (*SEPTEMBER, DAY, NEXT):
        xm.give("DemaReal", day, "1000" if day < DAY else "200")
    assert set(pull(workspace, last=NEXT).series[0].held) == {DAY, NEXT}
    assert [first for _, first, _ in xm.calls] == ["2024-10-01", "2024-09-01", "2024-08-04"]
    xm.give("DemaReal", DAY, "990")
    assert pull(workspace, last=NEXT).series[0].new == {DAY}
    assert lineabase("pull", "-w", workspace.root, "--from", NEXT, "--to", NEXT, "--accept-low-days").code == 0
    load(workspace)
    xm.give("DemaReal", DAY, "100")
    [demand] = pull(workspace, DAY, NEXT).series
    assert (set(demand.held), demand.missing, demand.files) == ({DAY}, {}, [])
    assert loaded(workspace, "market_hours", "demand_kwh")[-2:] == [(990,), (200,)]


@needs_shared
@pytest.mark.parametrize(("series", "metric"), [("demand", "DemaReal"), ("spot_purchases", "CompBolsNaciEner")])
def test_no_real_day_of_a_year_is_held(market, xm, series, metric):
    with gzip.open(SHARED / "data" / "xm-api" / f"{metric}.csv.gz", "rt") as file:
        for row in csv.DictReader(file):
            xm.give(metric, row["Date"], [row[f"Values_Hour{hour:02}"] for hour in range(1, 25)])
    [outcome] = pull(market(series), date(2016, 1, 1), date(2016, 12, 31)).series
    assert (len(outcome.new), outcome.held) == (366, {})


def test_both_markets_are_added_up_and_a_day_waits_for_both(market, xm):
    for day in (DAY, NEXT):
        xm.give("DemaComeReg", day, "10", "BOTH")
        xm.give("DemaComeReg", day, "3", "REGULATED")
    xm.give("DemaComeNoReg", DAY, "5", "BOTH")
    xm.give("DemaComeNoReg", DAY, "2", "FREE")
    workspace = market("retailer_demand")
    assert pull(workspace, DAY, NEXT).series[0].missing == {NEXT: "XM has not published its DemaComeNoReg"}
    assert {row["agent_id"]: Decimal(row["kwh"]) for row in waiting(workspace)} == {
        "BOTH": 360,
        "REGULATED": 72,
        "FREE": 48,
    }


@pytest.mark.parametrize("is_loaded", [False, True])
def test_days_pulled_with_generators_are_asked_for_until_replaced_and_own_rows_stand(market, xm, is_loaded):
    workspace, day = market("retailer_demand", settings="since = 2024-11-10\nrevision_days = 0"), date(2023, 5, 2)
    write_extract(workspace, "retailer_demand.csv", [{"agent_id": "OWN", "date": day, "kwh": 7}])
    load(workspace)
    pulled_by_an_earlier_release(workspace, xm, [day], {"SAME": 48, "MOVED": 1, "GENERATOR": 5})
    if is_loaded:
        load(workspace)
    assert f"still to replace {day}" in str(pull(workspace))
    for agent in ("SAME", "MOVED", "OWN"):
        xm.give_demand(day, "1", agent)
    assert f"replaced {day}" in str(pull(workspace))
    load(workspace)
    in_force = loaded(workspace, "retailer_demand", "agent_id, kwh", "agent_id")
    assert in_force == [("GENERATOR", 0), ("MOVED", 48), ("OWN", 7), ("SAME", 48)]
    xm.calls.clear()
    assert "replace" not in str(pull(workspace)) and all(first > "2024" for _, first, _ in xm.calls)


def test_a_day_with_no_generator_and_no_other_change_is_replaced_only_once(market, xm):
    workspace = market("retailer_demand", settings="since = 2024-11-10\nrevision_days = 0")
    pulled_by_an_earlier_release(workspace, xm, [DAY], {"SAME": 48})
    load(workspace)
    xm.give_demand(DAY, "1", "SAME")
    assert pull(workspace).series[0].replaced == {DAY}
    load(workspace)
    assert "replace" not in str(pull(workspace))


def test_a_day_is_not_compared_with_days_that_have_generators(market, xm):
    workspace = market("retailer_demand")
    for day in (*SEPTEMBER, DAY):
        xm.give_demand(day, "1", "A")
    pulled_by_an_earlier_release(workspace, xm, SEPTEMBER, {"A": 48, "GENERATOR": 480})
    assert pull(workspace, DAY, DAY).series[0].new == {DAY}


@pytest.mark.slow
def test_replacing_a_day_restates_its_cost_shares_and_leaves_no_generator(market, xm):
    """F02 saves 1,200 kWh at 1,000 COP/kWh."""
    workspace, day = market("retailer_demand"), date.fromisoformat(LAST_DAY)
    seed_market(workspace)
    monday = day - timedelta(1)
    quantities = {f"mwh_{name}": 1.2 * (name == "tue") for name in ("mon", "tue", "wed", "thu", "fri", "sat", "sun")}
    offer = {"offer_id": "O1", "agent_id": "AG", "submitted_at": "2024-03-25 08:00", "ddv_frontier_ids": "D2"}
    week = {"week_start": monday, "price_cop_mwh": 10**6}
    premises = {"ddv_frontier_id": "D2", "frontier_id": "F02", "agent_id": "AG", "registered_on": "2024-03-10"}
    write_extract(workspace, "ddv_frontiers_2.csv", [premises])
    write_extract(workspace, "readings_3.csv", reports(LAST_DAY, LAST_DAY, ["F02"], 50))
    write_extract(workspace, "rd_periods.csv", [{"stage": 1, "start_date": monday, "end_date": "2024-04-30"}])
    write_extract(workspace, "rd_weekly_offers.csv", [offer | week | quantities])
    write_extract(workspace, "rd_reserve_prices.csv", [week])
    pulled_by_an_earlier_release(workspace, xm, [day], {"A": 48, "B": 96, "G": 48})
    settle(workspace)
    shares = "select agent_id, cost_cop from fct_rd_cost_shares order by 1"
    assert query(workspace, shares) == [("A", 300_000), ("B", 600_000), ("G", 300_000)]
    assert "1 day(s) of retailers' demand" in lineabase("status", "-w", workspace.root).out

    xm.give_demand(day, "1", "A")
    xm.give_demand(day, "2", "B")
    pull(workspace, last=day)
    assert "xm_retailer_demand_2024-04.csv" in settle(workspace).out.partition("Restated")[2]
    assert query(workspace, shares) == [("A", 400_000), ("B", 800_000)]
    assert query(workspace, "from dim_agents where agent_id = 'G'") == []
    assert "retailers' demand" not in lineabase("status", "-w", workspace.root).out
