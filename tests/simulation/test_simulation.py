import csv
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta

import duckdb
import pandas as pd
import pytest

from benchmarks.peer.__main__ import settle
from lineabase.errors import UsageError
from lineabase.simulation import DEMO, MarketSpec, simulate
from lineabase.simulation.days import FESTIVO, day_type, span
from lineabase.sql import literal

LAST_MONTHS = replace(DEMO, last_months=3, daily_files=2)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("demo") / "inbox")


@pytest.fixture(scope="module")
def inbox(demo):
    return demo.files[0].parent


@pytest.fixture(scope="module")
def last_months(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("short") / "inbox", LAST_MONTHS).files[0].parent


@pytest.fixture(scope="module")
def ask(demo, inbox, tmp_path_factory):
    """Queries the demo as the benchmark's peer settles it, which takes a fraction of the pipeline's time."""
    folder, connection = tmp_path_factory.mktemp("settled"), duckdb.connect()
    # The peer knows no merit order, so every day offered is given to it as an event day.
    offered = [f"{offer['offer_id']},{offer['date']}" for offer in rows(inbox, "rd_daily_offers")]
    for offer in rows(inbox, "rd_weekly_offers"):
        monday, quantities = date.fromisoformat(offer["week_start"]), list(offer.values())[-7:]
        offered += [f"{offer['offer_id']},{monday + timedelta(day)}" for day in range(7) if quantities[day] != "0"]
    (folder / "accepted_offers.csv").write_text("\n".join(["offer_id,date", *offered]))
    settle(inbox, pd.Timestamp(demo.through), folder)
    for table in folder.glob("*.parquet"):
        connection.execute(f"create view {table.stem} as from {literal(table)}")
    return lambda sql, *parameters: connection.execute(sql, parameters).fetchall()


def rows(inbox, kind):
    with (inbox / f"{kind}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_a_spec_gives_the_same_bytes_and_replaces_no_file(last_months, tmp_path):
    simulate(tmp_path / "inbox", LAST_MONTHS)
    assert contents(tmp_path / "inbox") == contents(last_months)
    with pytest.raises(UsageError, match="already holds"):
        simulate(tmp_path / "inbox", replace(LAST_MONTHS, seed=1))
    assert contents(tmp_path / "inbox") == contents(last_months)
    assert [path.name for path in tmp_path.iterdir()] == ["inbox"]


def test_the_last_months_have_the_loads_of_the_whole_market(inbox, last_months):
    def advances(folder):
        reports = (row for row in rows(folder, "readings_2024-09") if row["reading_01"])
        return [
            (row["frontier_id"], row["date"], round(float(row["reading_01"]) - float(row["reading_00"]), 3))
            for row in reports
        ]

    assert len(advances(inbox)) > 1000
    assert advances(last_months) == advances(inbox)


def test_the_last_days_can_have_files_of_their_own(last_months):
    last_day = {
        file.stem: max(row["date"] for row in rows(last_months, file.stem)) for file in last_months.glob("readings_2*")
    }
    assert last_day == {
        "readings_2024-08": "2024-08-31",
        "readings_2024-09": "2024-09-30",
        "readings_2024-10": "2024-10-29",
        "readings_2024-10-30": "2024-10-30",
        "readings_2024-10-31": "2024-10-31",
    }


@pytest.mark.parametrize("change", [{"frontiers": 39}, {"months": 12}, {"fault_rate": 0.2}, {"last_months": 2}])
def test_an_impossible_market_is_refused_by_name(change):
    with pytest.raises(UsageError, match=next(iter(change))):
        MarketSpec(**change)


def test_about_two_reports_in_a_hundred_fail_and_in_every_way(ask):
    reasons = dict(ask("select reason, count(*) from fct_readings group by all"))
    assert 0.01 < 1 - reasons.pop(None) / ask("select count(*) from fct_readings")[0][0] < 0.025
    assert set(reasons) == {
        *("wrong_separator", "value_count", "non_numeric", "negative_energy", "late", "meter_fault"),
        *("conflicting_duplicate", "not_reported", "confirmed_inconsistency"),
    }
    sources = {source for (source,) in ask("select distinct source from fct_readings")}
    assert sources == {"meter", "backup_meter", "typical_curve", "partly_estimated"}


def test_a_factory_rests_on_colombian_holidays(demo, inbox, ask):
    factory = next(row["frontier_id"] for row in rows(inbox, "frontiers") if row["name"].startswith("Metalmecánica"))
    wh = dict(ask("select date::date, wh from fct_readings where frontier_id = ?", factory))
    holidays = [day for day in span(demo.first_day, demo.through) if day_type(day) == FESTIVO]
    assert date(2024, 8, 7) in holidays
    assert max(wh[day] for day in holidays) < 0.6 * wh[date(2024, 9, 4)]


def test_baselines_fall_in_every_tier(ask):
    tiers = dict(ask("select tier, count(*) from fct_baselines where day_type = 'laboral' group by all"))
    assert set(tiers) == {"full", "derated", "zero"}
    assert tiers["full"] > tiers["derated"] > tiers["zero"]


def test_most_contracts_are_admitted_and_met(demo, ask):
    reasons = dict(ask("select reason, count(*) from fct_contracts group by all"))
    assert reasons.pop(None) > 150
    faults = ("exports_surplus", "wrong_agent", "term_too_long", "registered_late", "above_baseline", "overlap")
    assert reasons == dict.fromkeys(faults, 1)
    statuses = dict(ask("select status, count(*) from fct_ddv_contract_days group by all"))
    assert statuses["met"] > 5 * statuses["short"] > 0
    shown = "select status from fct_ddv_contract_days where contract_id = ? and date = ?"
    assert ask(shown, demo.verified_contract_id, demo.verified_on) == [("met",)]


def test_five_agents_offer_in_every_month_and_none_at_a_reserve_price(inbox):
    offers = rows(inbox, "rd_weekly_offers") + rows(inbox, "rd_daily_offers")
    sellers = {((offer.get("date") or offer["week_start"])[:7], offer["agent_id"]) for offer in offers}
    agents = Counter(month for month, _ in sellers)
    assert sorted(agents) == [f"2024-{month:02}" for month in range(5, 11)]
    assert min(agents.values()) >= 5
    reserve_prices = {float(row["price_cop_mwh"]) for row in rows(inbox, "rd_reserve_prices")}
    assert len(reserve_prices) == 7
    assert not reserve_prices & {float(offer["price_cop_mwh"]) for offer in offers}


def test_everyone_is_plainly_simulated(inbox):
    for row in rows(inbox, "frontiers") + rows(inbox, "agents"):
        assert "simulad" in row["name"]
        assert row["contact_email"].endswith("@example.org")
