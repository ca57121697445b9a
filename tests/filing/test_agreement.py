"""Seeded filings on the demo: what `precheck` says of them is what a later run settles."""

import random
import shutil
from datetime import datetime, time, timedelta
from decimal import Decimal

import pytest
from filing_support import as_json, read, total, write
from support import hourly, query, settle

from lineabase.workspace import Workspace

pytestmark = pytest.mark.slow

SEED, LATER = 23, 12
DAY = timedelta(days=1)
WH = Decimal("0.001")


def seeded_filings(draw, through, premises):
    """On and around each limit. `premises` has each one's agent and its LBC on a working day."""
    agents = sorted({agent for agent, _ in premises.values()})
    contracts, programmes, offers = [], [], []

    def some():
        agent = draw.choice(agents)
        own = [name for name, (its_agent, _) in premises.items() if its_agent == agent or draw.random() < 0.02]
        return agent, draw.sample(own, min(len(own), draw.choice([1, 1, 2])))

    for number in range(60):
        (agent, names), on = some(), through + draw.choice([1, 1, 1, 2]) * DAY
        start = on + draw.choice([2, 3, 3, 4, 6, 33, 40]) * DAY
        term = {"registered_on": on, "start_date": start, "end_date": start + draw.choice([0, 0, 1, 4, 29, 30]) * DAY}
        parties = {"contract_id": f"S{number}", "generator_id": "G", "plant_id": "P", "agent_id": agent}
        amounts = [draw.choice([1, 1, 1, premises[name][1], premises[name][1] + WH]) for name in names]
        for name, kwh in zip(names, amounts, strict=True):
            rest = {"kwh_sabado": 0, "kwh_domingo": draw.choice([0, 1]), "kwh_festivo": 0}
            contracts.append({**parties, **term, "ddv_frontier_id": name, "kwh_day": kwh, **rest})
        for day in (start + offset * DAY for offset in range(-1, 3)):
            mwh = Decimal(sum(amounts) + draw.choice([0, WH])) / 1000
            programmes.append({"contract_id": f"S{number}", "date": day, **hourly({12: mwh}, "mwh")})
    for number in range(40):
        (agent, names), day = some(), through + draw.randint(2, LATER - 1) * DAY
        at = datetime.combine(day - DAY, draw.choice([time(7), time(7, 59), time(7, 59), time(8)]))
        about = {"offer_id": f"S{number}", "agent_id": agent, "date": day, "submitted_at": at, "price_cop_mwh": 1}
        amounts = hourly({19: draw.choice([1, 1, 1, "0.999"])}, "mwh")
        offers.append({**about, "ddv_frontier_ids": " ".join(names), **amounts})
    stage = {"stage": 2, "start_date": through + DAY, "end_date": through + (LATER - 2) * DAY}
    return {"contracts": contracts, "activations": programmes, "rd_daily_offers": offers, "rd_periods": [stage]}


@pytest.fixture(scope="module")
def outcome(demo, tmp_path_factory):
    root, draw, through = tmp_path_factory.mktemp("agreement"), random.Random(SEED), demo.published_through()
    found = query(
        demo,
        "select distinct on (ddv_frontier_id) ddv_frontier_id, agent_id, registered_lbc_kwh, can_be_measured "
        "from rpt_outlook_days where day_type = 'laboral' order by ddv_frontier_id, date",
    )
    premises = {name: (agent, lbc) for name, agent, lbc, _ in found}
    given = write(root / "given", **seeded_filings(draw, through, premises))

    # After every other term, so that each draft has its premises to itself.
    exporting = {name for (name,) in query(demo, "select ddv_frontier_id from dim_ddv_frontiers where exports_surplus")}
    drafts = []
    for number, agent in enumerate(sorted({agent for agent, _ in premises.values()})[:2]):
        own = [
            name for name, its_agent, _, is_free in found if its_agent == agent and is_free and name not in exporting
        ]
        quantities = [
            name + "=" + "/".join(str(draw.randint(0, int(premises[name][1] * 1200) + 1) * WH) for _ in range(4))
            for name in own
        ]
        terms = ("--start", through + 90 * DAY, "--generator", "G", "--plant", "P", *["--hours", "7-18"] * number)
        folder = given / f"draft{number}"
        drafts.append(
            (folder, as_json("draft", "-w", demo.root, "--to", folder, *terms, "--quantities", *quantities)[1])
        )

    code, checked = as_json("precheck", given, "-w", demo.root)
    assert code == 1
    later = Workspace.open(shutil.copytree(demo.root, root / "later"))
    shutil.copytree(given, later.inbox, dirs_exist_ok=True)
    settle(later, "--through", through + LATER * DAY, "--accept-estimates", "--accept-restatements")
    return checked, drafts, later


def first_reasons(checked, kind):
    """Of each filing whose verdict is firm. A programme is known by its contract and its day."""

    def key(row):
        return f"{row['id']} {row['date']}" if kind == "programme" else row["id"]

    reasons = {key(row): row["reason"] for row in reversed(checked["reasons"]) if row["kind"] == kind}
    firm = (each for each in checked["filings"] if each["kind"] == kind and not each["is_provisional"])
    return {key(each): reasons.get(key(each)) for each in firm}


def test_each_contract_is_later_admitted_or_rejected_as_precheck_said(outcome):
    checked, _, later = outcome
    said, settled = (
        first_reasons(checked, "contract"),
        dict(query(later, "select contract_id, reason from fct_contracts")),
    )
    assert said == {name: settled[name] for name in said}
    assert set(said.values()) >= {None, "wrong_agent", "term_too_long", "registered_late", "above_baseline", "overlap"}


def test_each_programme_is_later_void_or_not_as_precheck_said(outcome):
    checked, _, later = outcome
    settled = dict(query(later, "select contract_id || ' ' || date, reason from fct_ddv_contract_days"))
    said = {name: reason for name, reason in first_reasons(checked, "programme").items() if name in settled}
    assert said == {name: settled[name] for name in said}
    assert set(said.values()) == {None, "contract_rejected", "outside_term", "above_contract"}


def test_each_offer_is_later_rejected_or_not_as_precheck_said(outcome):
    checked, _, later = outcome
    said, settled = first_reasons(checked, "offer"), dict(query(later, "select offer_id, reason from fct_rd_offers"))
    assert said == {name: settled[name] for name in said}
    assert set(said.values()) >= {None, "outside_programme", "late", "below_minimum"}


def test_what_draft_writes_passes_with_no_warning_about_its_curves(outcome):
    checked, drafts, later = outcome
    for folder, drafted in drafts:
        name = drafted["contract_id"]
        assert first_reasons(checked, "contract")[name] is None
        assert [each for each in checked["warnings"] if each["id"] == name and "curve" in each["code"]] == []
        assert query(later, f"from fct_contract_warnings where contract_id = '{name}' and warning like '%curve%'") == []
        filed = (
            f"select ddv_frontier_id, day_type, quantity_kwh from fct_contract_frontiers where contract_id = '{name}'"
        )
        written = [row for row in read(folder / "contract_curves.csv") if row["curve"] == "disconnection"]
        assert {(row["ddv_frontier_id"], row["day_type"], total(row)) for row in written} == set(query(later, filed))
    codes = {each["code"] for _, drafted in drafts for each in drafted["warnings"]}
    assert {"lowered", "recalculation"} <= codes


def test_the_lbc_that_a_filing_was_said_to_start_is_the_one_calculated(outcome):
    checked, _, later = outcome
    firm = first_reasons(checked, "contract")
    said = {
        (each["ddv_frontier_id"], each["calculated_on"], each["day_type"], each["lbc_after_kwh"])
        for each in checked["warnings"]
        if each["code"] == "recalculation" and each["id"].startswith("DDV") and each["id"] in firm
    }
    settled = (
        "select ddv_frontier_id, calculated_on::text, day_type, lbc_kwh from fct_baselines where cause = 'contract'"
    )
    assert said
    assert said <= set(query(later, settled))


def test_no_verdict_names_another_agents_filing(outcome):
    checked, _, later = outcome
    agents = dict(query(later, "select contract_id, agent_id from fct_contracts"))
    named = [row for row in checked["reasons"] if row["kind"] == "contract" and row["other_id"]]
    assert named
    assert [row for row in named if agents[row["other_id"]] != row["agent_id"]] == []
