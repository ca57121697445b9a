"""Seeded changes, filings and parameters on the demo: what is dated later alters no earlier figure, and however they
arrive, the marts are those of a full refresh."""

import csv
import random
import shutil
from collections import defaultdict
from datetime import date, timedelta

import pytest
from small_market import snapshot
from support import REPOSITORY, hourly, query, settle, write_extract

from lineabase.workspace import Workspace

pytestmark = pytest.mark.slow

SEED, DAY, THROUGH = 11, date(2024, 7, 17), date(2024, 10, 31)
BY_DAY = """
    fct_readings fct_premises_days fct_event_days fct_baseline_days fct_baseline_hours fct_ddv_frontier_days
    fct_ddv_contract_days fct_tests rpt_test_results fct_rd_offers fct_rd_frontier_days fct_rd_hours fct_rd_days
    fct_rd_cost_shares fct_savings fct_plant_days fct_firm_energy_hours fct_deduction_days rpt_uncontracted_capacity
    fct_out_of_range_hours fct_contract_lines
"""
FIGURES = {f"from {mart}": "date" for mart in BY_DAY.split()} | {
    "select * exclude (valid_until) from fct_baselines": "calculated_on",
    "from fct_baseline_samples": "calculated_on",
    "select contract_id, registered_on, status, reason, warnings from fct_contracts": "registered_on",
    "select * exclude (banned_until) from fct_failed_test_counters": "month",
    "from fct_monthly_curves": "last_day(month)",
    "from fct_statement_lines": "last_day(month)",
    "from rpt_rd_indicators": "last_day(month)",
}


def figures(workspace, comparison):
    """Each query's rows up to DAY, or after it. A premises registered later is left out."""
    kept = "not contains(row::text, 'TWIN')"
    return {
        sql: query(
            workspace, f"select row::text from ({sql} where {day} {comparison} '{DAY}') row where {kept} order by 1"
        )
        for sql, day in FIGURES.items()
    }


class Clerk:
    """Files one of everything that has a date, several times over, on random days from `first`."""

    def __init__(self, workspace, chance, first):
        self.workspace, self.chance, self.first, self.files = workspace, chance, first, defaultdict(list)
        self.frontiers = [row for (row,) in query(workspace, "select frontier_id from dim_frontiers order by 1")]
        self.premises = query(
            workspace,
            """select ddv_frontier_id, min(agent_id), min(registered_on), list(frontier_id order by frontier_id)
            from dim_ddv_frontiers join dim_premises_members using (ddv_frontier_id)
            where ddv_frontier_id not like 'TWIN%' group by 1 order by 1""",
        )

    def day(self):
        return self.first + timedelta(self.chance.choice((0, self.chance.randrange((THROUGH - self.first).days))))

    def add(self, kind, /, **row):
        self.files[kind].append(row)

    def file_all(self, name):
        cells = [("agent_id", "NEW"), ("multiplier", 3), ("loss_factor", 1.2), ("kind", "small_plant")]
        for frontier, (cell, value) in zip(self.chance.sample(self.frontiers, 8), cells * 2, strict=True):
            self.add("frontier_changes", frontier_id=frontier, date=self.day(), **{cell: value})
            self.add("meter_faults", frontier_id=frontier, start_date=self.day())
        cells = [("agent_id", "NEW"), ("exports_surplus", True), ("deregistered", True)]
        for (site, *_), (cell, value) in zip(self.chance.sample(self.premises, 6), cells * 2, strict=True):
            self.add("ddv_frontier_changes", ddv_frontier_id=site, date=self.day(), **{cell: value})
        for number, (site, agent, _, members) in enumerate(self.chance.sample(self.premises, 6)):
            self.business(f"{name}{number}", site, agent, members[0])
        self.members()
        self.add("rd_periods", stage=2, start_date="2024-07-01", end_date=THROUGH - timedelta(20))
        for kind, rows in self.files.items():
            write_extract(self.workspace, f"{kind}_{name}.csv", rows)

    def business(self, name, site, agent, frontier):
        day, premises = self.day(), {"ddv_frontier_id": site}
        terms = {"registered_on": day, "start_date": day + timedelta(3), "end_date": day + timedelta(9), "kwh_day": 240}
        self.add("contracts", contract_id=name, generator_id="G", plant_id="U", agent_id=agent, **premises, **terms)
        self.add("activations", contract_id=name, date=day + timedelta(4), **hourly(0.01, "mwh"))
        self.add("past_tests", **premises, date=self.day(), result="failed")
        self.add("tests", **premises, attempt=1, date=self.day(), start_hour=9, declared_result="", declared_at="")
        self.add("baseline_requests", **premises, date=self.day())
        self.add("event_days", **premises, date=self.day())
        twin = {"ddv_frontier_id": f"TWIN{name}", "frontier_id": frontier, "agent_id": agent}
        self.add("ddv_frontiers", **twin, registered_on=self.day())
        sql = f"select contract_id from fct_contracts where '{day}' between start_date and end_date order by 1"
        (contract,) = self.chance.choice(query(self.workspace, sql))
        self.add("contract_backings", contract_id=contract, date=day, **premises, kwh_day=100)
        self.add("contract_assignments", contract_id=contract, date=day, agent_id="NEW")

    def members(self):
        """The first premises, which has three meters, loses one and gains another's."""
        site, agent, registered_on, members = self.premises[0]
        same = {"ddv_frontier_id": site, "agent_id": agent, "registered_on": registered_on}
        left_on = self.day() - timedelta(1)
        for frontier in self.frontiers[:3]:
            self.add("ddv_frontiers", **same, frontier_id=frontier, member_to=left_on if frontier == members[1] else "")
        self.add("ddv_frontiers", **same, frontier_id=self.premises[-1][3][0], member_from=self.day())


@pytest.fixture(scope="module")
def changed(demo, tmp_path_factory):
    """The demo after later changes, with its figures from before them."""
    workspace = Workspace.open(shutil.copytree(demo.root, tmp_path_factory.mktemp("past") / "demo", symlinks=True))
    past, rest = figures(workspace, "<="), figures(workspace, ">")
    Clerk(workspace, random.Random(SEED), DAY + timedelta(1)).file_all("later")
    assert "only what changed" in settle(workspace, "--through", THROUGH, "--accept-estimates").out
    return workspace, past, rest


def test_changes_and_filings_dated_later_alter_no_earlier_figure(changed):
    workspace, past, rest = changed
    assert figures(workspace, "<=") == past
    assert all(past.values())
    assert sum(found != rest[sql] for sql, found in figures(workspace, ">").items()) > 20


def test_nor_do_parameters_dated_later(changed, tmp_path):
    workspace = Workspace.open(shutil.copytree(changed[0].root, tmp_path / "demo", symlinks=True))
    chance, rest = random.Random(SEED), figures(workspace, ">")
    with (REPOSITORY / "dbt_project/seeds/parameters.csv").open(encoding="utf-8") as seed:
        legal = {row["name"]: row for row in csv.DictReader(seed) if not row["name"].startswith("apagar")}
    with (workspace.root / "lineabase.toml").open("a", encoding="utf-8") as settings:
        for name, row in legal.items():
            value = round(float(row["value"]) * chance.choice((0.93, 1.4)), int(row["decimals"]) or None)
            settings.write(f'\n[[parameters]]\nname = "{name}"\nvalid_from = {DAY + timedelta(1)}\nvalue = {value}\n')
    settle(workspace, "--through", THROUGH, "--accept-estimates")
    assert figures(workspace, "<=") == changed[1]
    assert figures(workspace, ">") != rest


def test_incremental_runs_after_later_and_backdated_changes_equal_a_full_refresh(changed, tmp_path):
    workspace = Workspace.open(shutil.copytree(changed[0].root, tmp_path / "demo", symlinks=True))
    Clerk(workspace, random.Random(SEED + 1), date(2024, 5, 2)).file_all("backdated")
    assert "only what changed" in settle(workspace, "--through", THROUGH, "--accept-estimates").out
    incremental = snapshot(workspace)
    assert figures(workspace, "<=") != changed[1]
    settle(workspace, "--through", THROUGH, "--accept-estimates", "--full-refresh")
    assert snapshot(workspace) == incremental
