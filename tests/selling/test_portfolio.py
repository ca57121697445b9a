"""`lineabase portfolio` on one market of steady loads, where each premises has one thing to show."""

import csv
import json
import shutil
from decimal import Decimal

import pytest
from support import days, hourly, lineabase, new_workspace, query, settle, write_extract

import lineabase as package
from lineabase.lab.history import read_history
from lineabase.workspace import marts

pytestmark = pytest.mark.slow

FIRST, REGISTERED, RECENT, THROUGH, START = "2024-01-01", "2024-03-05", "2024-06-20", "2024-07-31", "2024-08-04"
TERM = ("--start", START, "--days", 28)
ACTIVATED, SHUTDOWNS = "2024-07-10", ["2024-02-06", "2024-02-07", "2024-02-08"]
SPIKES = [str(day) for day in days("2024-01-09", "2024-03-01") if day.weekday() == 1]
OURS = "plain stated pair proven grown stale official spiky spiky_twice twice sanctioned taken exporter silent"


def kwh_of(meter, day):
    """Each hour has 100 kWh, but for these."""
    if (meter, day) == ("proven", ACTIVATED):
        return 90
    if meter in ("grown", "stale") and day >= ("2024-04-01" if meter == "grown" else RECENT):
        return 110
    if meter.startswith("spiky") and day in SPIKES:
        return 130
    return 0 if meter in ("prospect", "later") and day in SHUTDOWNS else 100


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    workspace = new_workspace(tmp_path_factory.mktemp("portfolio") / "market", '[mail]\nnotices = "none"')
    members = {name: [name] for name in (*OURS.split(), "rival")} | {"pair": ["one", "other"], "next": ["later"]}
    meters = [meter for each in members.values() for meter in each] + ["prospect"]
    registered = {"stale": RECENT, "plain": "2024-08-01", "next": "2024-12-01"}
    filed = {"generator_id": "G", "plant_id": "P", "agent_id": "A", "kwh_day": 240}
    extracts = {
        "frontiers": [{"frontier_id": meter, "agent_id": "A", "start_date": FIRST} for meter in meters],
        "readings": [
            {"frontier_id": meter, "date": day, **hourly(kwh_of(meter, day))}
            for meter in meters
            for day in map(str, days(FIRST, "2024-07-24" if meter == "silent" else THROUGH))
        ],
        "ddv_frontiers": [
            {"ddv_frontier_id": name, "frontier_id": meter, "agent_id": "B" if name == "rival" else "A"}
            | {"registered_on": registered.get(name, REGISTERED), "exports_surplus": name == "exporter"}
            for name, each in members.items()
            for meter in each
        ],
        "capabilities": [
            {"frontier_id": "stated", "shed_kw": 30, "first_hour": 8, "last_hour": 17},
            {"frontier_id": "one", "shed_share": 0.5},
        ],
        "official_baselines": [
            {"ddv_frontier_id": "official", "date": "2024-04-01", "day_type": "laboral", "lbc_kwh": 2300}
        ],
        "past_tests": [
            *(
                {"ddv_frontier_id": name, "date": f"2023-11-0{day}", "result": result}
                for name in ("twice", "spiky_twice")
                for day, result in enumerate(("failed", "failed", "passed"), 1)
            ),
            {"ddv_frontier_id": "sanctioned", "date": "2023-11-01", "result": "failed"},
        ],
        "contracts": [
            {"contract_id": "OLD", "ddv_frontier_id": "proven", **filed, "registered_on": "2024-07-01"}
            | {"start_date": "2024-07-05", "end_date": "2024-08-03"},
            {"contract_id": "AHEAD", "ddv_frontier_id": "taken", **filed, "registered_on": "2024-08-20"}
            | {"start_date": "2024-08-31", "end_date": "2024-09-10"},
        ],
        "activations": [{"contract_id": "OLD", "date": ACTIVATED, **hourly(0.01, "mwh")}],
        "event_days": [{"ddv_frontier_id": name, "date": day} for name in ("prospect", "next") for day in SHUTDOWNS],
    }
    for kind, rows in extracts.items():
        write_extract(workspace, f"{kind}.csv", rows)
    settle(workspace)
    return workspace


def portfolio(workspace, *options, code=0):
    done = lineabase("portfolio", "-w", workspace.root, "--format", "json", *options)
    assert done.code == code, done.err
    found = json.loads(done.out, parse_float=Decimal)
    return found | {"frontiers": {row["ddv_frontier_id"]: row for row in found["frontiers"]}, "err": done.err}


@pytest.fixture(scope="module")
def sold(market, tmp_path_factory):
    to = tmp_path_factory.mktemp("filing")
    return portfolio(market, *TERM, "--agent", "A", "--generator", "G", "--plant", "P", "--to", to) | {"to": to}


def column(found, name, premises):
    return [found["frontiers"][each][name] for each in premises.split()]


def test_what_a_site_sheds_comes_from_capabilities_else_past_events_else_the_share(sold):
    premises = "stated pair proven plain"
    assert column(sold, "shed_source", premises) == ["capabilities", "capabilities", "past_events", "shed_share"]
    assert column(sold, "shed_kwh", premises) == [300, 1200, 240, 480]
    assert any("but not other," in note for note in sold["notes"])


def test_it_uses_the_lbc_that_the_filing_will_have(sold):
    """That of `grown` is 2,400 until the filing recalculates it; that of `stale` is too new for that."""
    assert column(sold, "lbc_kwh", "grown stale official") == [2640, 2400, 2300]
    assert column(sold, "single_offer_kwh", "stale official") == [2400 - Decimal("0.8") * 2640, 380]


def test_it_lists_only_what_would_be_admitted_and_paid(sold):
    assert {row["ddv_frontier_id"]: row["reason"] for row in sold["left_out"]} == {
        "exporter": "exports_surplus",
        "sanctioned": "failed_test",
        "silent": "not_reporting",
        "spiky_twice": "near_ban",
        "taken": "overlap",
    }
    assert sold["kwh_day"] == sum(row["kwh_day"] for row in sold["frontiers"].values()) > 0
    assert all(row["kwh_day"] <= min(row["lbc_kwh"], row["shed_kwh"]) for row in sold["frontiers"].values())
    assert sold["met_probability"] >= 0.9


def test_a_site_with_two_failures_has_the_stricter_cap(sold):
    assert column(sold, "test_failure_cap", "spiky twice") == [Decimal("0.1"), Decimal("0.03")]
    assert Decimal("0.03") < sold["frontiers"]["spiky"]["test_failure_probability"] <= Decimal("0.1")


def test_the_filing_passes_and_promises_nothing_outside_a_sites_hours(sold, market):
    files = [sold["to"] / "contracts.csv", sold["to"] / "contract_curves.csv"]
    assert lineabase("precheck", "-w", market.root, *files).code == 0
    contracts, curves = (list(csv.DictReader(file.read_text().splitlines())) for file in files)
    for name in ("kwh_day", "kwh_sabado", "kwh_domingo", "kwh_festivo"):
        filed = {row["ddv_frontier_id"]: Decimal(row[name]) for row in contracts}
        assert filed == {premises: row[name] for premises, row in sold["frontiers"].items()}
    key = ("stated", "laboral", "disconnection")
    (curve,) = (row for row in curves if (row["ddv_frontier_id"], row["day_type"], row["curve"]) == key)
    assert [hour for hour in range(1, 25) if Decimal(curve[f"kwh_{hour:02}"])] == list(range(8, 18))
    assert 8 <= int(curve["test_start_hour"]) <= 14
    assert "<svg" in (sold["to"] / "portfolio.html").read_text(encoding="utf-8")


def test_a_target_commits_no_more_than_it_needs(market):
    found = package.open(market.root).portfolio(START, agent="A", target_kwh=1000, lang="es")
    assert [(row["ddv_frontier_id"], row["kwh_day"]) for row in found.frontiers] == [("pair", 1000)]
    assert found.target_reached and found.left_out["spiky"] == "not_needed"
    assert "Venda 1.000,000 kWh" in str(found) and found.render("csv").splitlines()[1].startswith("pair,A,4800.000,")


def test_a_target_out_of_reach_is_said_and_files_nothing(market, sold, tmp_path):
    filing = ("--generator", "G", "--plant", "P", "--to", tmp_path)
    found = portfolio(market, *TERM, "--agent", "A", "--target-kwh", 99_000, *filing, code=1)
    assert (found["target_reached"], found["kwh_day"]) == (False, sold["kwh_day"])
    assert "cannot be reached with 90% confidence" in found["summary"] and not list(tmp_path.iterdir())


def test_a_setting_moves_the_cap_and_hours_limit_what_is_shed(market, tmp_path):
    root = shutil.copytree(market.root, tmp_path / "market")
    with (root / "lineabase.toml").open("a") as settings:
        settings.write("[portfolio]\nmax_test_failure = 0.05\n")
    found = package.open(root).portfolio(START, agent="A", hours=(17, 20), verification="hourly")
    quantities = {row["ddv_frontier_id"]: row["kwh_day"] for row in found.frontiers}
    assert [quantities[name] for name in ("spiky", "plain", "stated")] == [0, 80, 30]


def test_a_past_start_sees_no_later_day_and_several_agents_are_no_contract(market):
    found = portfolio(market, "--start", "2024-03-20")
    assert (found["filed_on"], found["agent_id"]) == ("2024-03-17", None)
    assert column(found, "single_offer_kwh", "grown rival silent") == [480] * 3
    assert any("several agents (A, B)" in note for note in found["notes"])


@pytest.mark.parametrize(
    ("options", "said"),
    [(("--days", 31), "1 to 30 days"), (("--target-kwh", 0), "above 0"), (("--to", "out"), "--generator")],
)
def test_a_wrong_call_says_what_is_wrong(market, options, said):
    done = lineabase("portfolio", "-w", market.root, "--start", START, *options)
    assert (done.code, said in done.err) == (2, True)


def test_the_backtest_honours_the_event_days_of_a_frontier_that_is_not_yet_a_premises(market):
    with marts.connect(market) as con:
        history = read_history(con)
    for meter in ("prospect", "later"):
        events = history.is_event[history.frontier_ids.index(meter)]
        assert [str(day) for day, is_event in zip(history.dates, events, strict=True) if is_event] == SHUTDOWNS
    assert query(market, "from fct_unmatched_rows") == []
