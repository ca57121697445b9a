import csv
from collections import Counter
from dataclasses import replace

import pytest

from lineabase.simulation import DEMO, MarketSpec, simulate
from lineabase.workspace.errors import UsageError

LAST_MONTHS = replace(DEMO, last_months=3, daily_files=2)


@pytest.fixture(scope="module")
def last_months(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("short") / "inbox", LAST_MONTHS).files[0].parent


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
