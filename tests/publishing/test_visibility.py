"""Only a rival's readings, prices and quantities change. What an agent can read then changes only as declared here.

A new mart comes under these tests by itself. Give it rows of both agents in `rival_market`, state who reads it in
`publishing/_visibility/marts.py`, and declare below whatever the rules derive in it from another agent's data.
"""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from datetime import date
from fnmatch import fnmatch

import duckdb
import pyarrow as pa
import pytest
from rival_market import rivals_figures
from support import REPOSITORY, altered_marts

from lineabase.publishing._visibility.duck import readable
from lineabase.publishing._visibility.marts import VISIBILITY
from lineabase.publishing._visibility.rules import Open
from lineabase.reports.site.build import build_months
from lineabase.workspace import marts

READERS = ("ME", "THIRD", "OURS")


@dataclass(frozen=True)
class Declared:
    """These columns may change in these rows. With the columns `*`, the rows may also come and go."""

    marts: str
    columns: str
    rows: str
    reason: str

    def covers(self, column):
        return any(fnmatch(column, pattern) for pattern in self.columns.split())


WON_METERS = "frontier_id in ('won', 'other_half', 'taken')"
WON_PREMISES = "ddv_frontier_id in ('won', 'pair', 'taken', 'listed')"
# The first has RIVAL's days in its LBC, the second's premises passed to RIVAL, and RIVAL sold the third to OURS.
CONTRACTS = "contract_id in ('C_won', 'C_lost', 'C_r1')"
# fmt: off
PUBLIC_FIGURES = [
    Declared("dim_publication", "published_at", "true", "It is the time of the run."),
    Declared("fct_rd_hours rpt_rd_daily_prices rpt_rd_indicators", "*price_with_cop_kwh", "true", "RD art. 25a."),
    Declared("rpt_rd_indicators", "gross_savings_cop offered_kwh dispatched_kwh", "month < '2024-08-01'",
             "RD art. 25b to 25d, for a finished month."),
    Declared("rpt_uncontracted_capacity", "uncontracted_kwh", "date = '2024-08-20'", "DDV art. 6.3b."),
    Declared("rpt_test_results", "result", "true", "DDV art. 16.9."),
    Declared("rpt_data_quality", "days_out_of_range", "true", "It counts days over the whole market."),
]
OWN_RESULTS = [
    Declared("fct_monthly_curves fct_typical_curves", "kwh kwh_?? low_kwh* high_kwh*", WON_METERS,
             "A curve and its range are statistics of the meter's history, whoever had the meter."),
    Declared("fct_readings fct_readings_hourly", "kwh kwh_??", f"{WON_METERS} and source = 'typical_curve'",
             "A day with no usable report takes that curve."),
    Declared("fct_readings fct_readings_hourly", "hours_out_of_range", WON_METERS,
             "The agent's own reports are judged against that range."),
    Declared("fct_out_of_range_hours fct_meter_notices", "*", WON_METERS, "So are the notices about them."),
    Declared("fct_baselines fct_registered_baselines fct_baseline_days fct_baseline_hours fct_contract_frontiers "
             "fct_ddv_frontier_days rpt_premises_days rpt_premises_hours fct_lbc_differences fct_ddvv_differences "
             "rpt_outlook_days",
             "*lbc_kwh estimate_kwh rrmse tier gap_kwh reduction_kwh difference_kwh", WON_PREMISES,
             "Anexo 1 computes an LBC from the premises' history, whoever had its meters."),
    Declared("fct_baseline_curves fct_baseline_curve_shares", "*kwh_?? registered_lbc_kwh", WON_PREMISES,
             "Anexo 1, 2 spreads it by the shape of that history."),
    Declared("rpt_agenda", "lbc_*_kwh at_stake_kwh", f"{WON_PREMISES} and lbc_now_kwh is not null",
             "An item about a test or a baseline gives that LBC."),
    Declared("rpt_ceilings rpt_ceiling_hours", "lbc_kwh ceiling_kwh", WON_PREMISES,
             "A ceiling is that LBC less the agent's own target."),
    Declared("fct_baseline_samples", "treatment used_kwh *_donor_date", WON_PREMISES,
             "Which of the agent's own days is the lowest or the highest depends on the whole sample."),
    Declared("fct_ddv_2010_baselines fct_ddv_2010_indices fct_ddv_2010_days fct_rd_2015_days fct_rd_2015_hours",
             "*_days intercept_kwh slope_kwh trend_kwh weekday_index mean_ratio error lbc_kwh discounted_kwh "
             "formula_kwh status", WON_PREMISES, "The earlier programmes' baselines rest on that history too."),
    Declared("fct_tests fct_test_differences fct_ddv_frontier_days fct_ddvv_differences rpt_premises_days",
             "verified_kwh ddvv_* disputed_* saved_kwh", "ddv_frontier_id = 'won'",
             "A reduction is measured from that LBC."),
    Declared("fct_ddv_contract_days fct_contract_differences", "ddvv_* difference_* disputed_* cause", CONTRACTS,
             "Art. 6.3f tells both parties a contract's DDVV, whoever now has its premises."),
    Declared("fct_savings", "saved_kwh value_cop", "reference in ('C_won', 'C_lost')", "It is the pay for that DDVV."),
    Declared("fct_contract_payments fct_contract_lines", "kwh amount_cop", f"concept = 'verified' and {CONTRACTS}",
             "So are a contract's payments for it."),
    Declared("fct_customer_days fct_customer_lines", "kwh gross_cop customer_cop",
             "concept = 'verified' and ddv_frontier_id in ('won', 'lost')", "A customer has a share of that pay."),
    Declared("fct_plant_days fct_firm_energy_hours", "ddvv_* day_obligation_kwh ohef_kwh", "date = '2024-07-15'",
             "That DDVV counts towards the plant's obligation."),
    Declared("fct_rd_cost_shares", "cost_cop", "true", "A retailer pays its share of all the day's RD."),
    Declared("fct_statement_lines", "kwh amount_cop", "concept in ('ddv_verified', 'rd_cost_share')",
             "A statement adds up that pay and those shares."),
    Declared("rpt_agent_statements rpt_generator_statements", "ddvv_* ddv_cop rd_cost_share_cop net_cop", "true",
             "So do its totals."),
    Declared("rpt_uncontracted_capacity", "uncontracted_kwh", "agent_id = 'ME'", "It adds up the agent's own LBCs."),
    Declared("fct_restatements", "*",
             """case subject
                when 'frontier' then figure = 'energy_kwh' and (subject_id, date) in (
                    select (frontier_id, date) from fct_readings where source = 'typical_curve'
                ) and subject_id in ('won', 'other_half', 'taken') and date >= '2024-04-15'
                when 'ddv_frontier' then figure = 'payment_cop' and detail in ('ddv C_won', 'ddv C_lost')
                    or subject_id in ('won', 'pair', 'taken', 'listed')
                    and regexp_matches(figure, '(lbc|test_verified|frontier_ddvv)_kwh')
                when 'contract' then figure like 'ddvv%' and subject_id in ('C_won', 'C_lost', 'C_r1')
                when 'customer' then regexp_matches(detail, 'C_(won|lost) verified')
                else figure in ('cost_share_cop', 'ohef_kwh')
             end""",
             "It records each change to the results above."),
]
# fmt: on
# The site's downloads, from which its pages are drawn, and the columns of each that may change.
PUBLIC_ON_THE_SITE = {
    # RD art. 25, and totals of three agents or more.
    "indicadores": "precio_* ahorro_* costo_* energia_* cumplimiento_* pagos_* desviacion_* ddv_*_kwh",
    **dict.fromkeys(
        ["precios_diarios", "precios_horarios", "perfil_horario"], "*_con_rd_cop_kwh reduccion_del_precio_*"
    ),
    "lbc_no_comprometida": "lbc_no_comprometida_kwh",
    "pruebas": "resultado",
    # Counts over the whole market.
    "niveles_lbc": "plena reducida cero",
}


def declared_in(mart):
    return [entry for entry in PUBLIC_FIGURES + OWN_RESULTS if mart in entry.marts.split()]


def read(workspace, agent, open_sample_days=False):
    """Each mart as the agent reads it, or with None as the owner does. `holds` has the declarations that apply."""
    found = {}
    with marts.connect(workspace) as con:
        for mart, relation in readable(con, [agent or ""], open_sample_days).items():
            holds = ", ".join(entry.rows for entry in declared_in(mart))
            rows = con.sql(f"select *, [{holds}]::boolean[] as holds from {relation if agent else mart}")
            found[mart] = rows.to_arrow_table()
    return found


@pytest.fixture(scope="module")
def seen(rival_versions):
    return {agent: [read(version, agent) for version in rival_versions] for agent in (*READERS, None)}


def undeclared(before, after, only=None, ignored=()):
    """For each mart that differs once the declared cells are left out, the columns in which it does."""
    found = {}
    with duckdb.connect() as con:
        for mart in only or after:
            if before[mart].equals(after[mart]):
                continue
            entries = {f"holds[{n}]": entry for n, entry in enumerate(declared_in(mart), 1) if entry not in ignored}
            names, cells = after[mart].column_names[:-1], []
            for name in names:
                is_declared = " or ".join(["false", *(held for held, entry in entries.items() if entry.covers(name))])
                cells.append(f'case when {is_declared} then null else "{name}" end as "{name}"')
            kept = ["true", *(f"{held} is not true" for held, entry in entries.items() if entry.columns == "*")]
            old, new = (
                con.from_arrow(version[mart]).filter(" and ".join(kept)).select(", ".join(cells))
                for version in (before, after)
            )
            gone, come = old.except_(new).to_arrow_table(), new.except_(old).to_arrow_table()
            if gone or come:
                found[mart] = [name for name in names if not gone[name].sort().equals(come[name].sort())]
    return found


def test_every_mart_states_who_reads_it():
    models = {path.stem for path in (REPOSITORY / "dbt_project" / "models" / "marts").rglob("*.sql")}
    assert models - VISIBILITY.keys() == set(), "state it in publishing/_visibility/marts.py; see docs/visibility.md"


def test_the_docs_list_each_withheld_column_and_each_closed_mart():
    page = (REPOSITORY / "docs" / "visibility.md").read_text("utf-8")
    lines = [set(re.findall(r"`(\w+)`", line)) for line in page.splitlines() if line.startswith("|")]
    for mart, stated in VISIBILITY.items():
        if not isinstance(stated, Open) or stated.withheld:
            assert any({mart, *getattr(stated, "withheld", ())} <= line for line in lines), mart


@pytest.mark.slow
@pytest.mark.parametrize("agent", READERS)
def test_a_rivals_data_changes_nothing_that_an_agent_reads_but_the_two_lists(seen, agent):
    assert undeclared(*seen[agent]) == {}


@pytest.mark.slow
def test_the_market_would_show_a_leak_in_any_mart(rival_versions, seen):
    """Each open mart has rows that an agent reads, and each with energy or money differs between the versions."""
    before, after = seen[None]
    assert after.keys() == {mart for mart, stated in VISIBILITY.items() if isinstance(stated, Open)}
    # No month is closed.
    assert {mart for mart in after if not any(seen[agent][1][mart] for agent in READERS)} == {
        "dim_versions",
        "fct_adjustments",
    }
    priced = {mart for mart, rows in after.items() if rows and re.search("kwh|_cop", " ".join(rows.column_names))}
    # Its prices are the market's.
    assert priced - undeclared(before, after, ignored=PUBLIC_FIGURES + OWN_RESULTS).keys() == {"fct_critical_hours"}
    # Read with no rule, they fail the test above.
    assert {"fct_readings", "fct_baseline_samples", "fct_rd_offers", "fct_rd_hours"} < undeclared(before, after).keys()


@pytest.mark.slow
def test_no_own_result_is_declared_without_need(seen):
    for entry in OWN_RESULTS:
        assert any(undeclared(*seen[agent], entry.marts.split(), [entry]) for agent in READERS), entry.reason


@pytest.mark.slow
def test_no_reading_sample_day_price_or_quantity_of_the_rivals_is_on_either_list(rival_versions, seen):
    for entry in PUBLIC_FIGURES + OWN_RESULTS:
        assert not {"fct_reports", "fct_premises_days", "fct_earlier_history"} & set(entry.marts.split())
        given = "measured_kwh consumption_kwh price_cop_kwh price_cop_mwh quantity_kwh kwh_day contracted_kwh"
        assert entry.columns == "*" or not any(map(entry.covers, given.split()))

    hours = ", ".join(f"kwh_{hour:02d}" for hour in range(1, 25))
    figures, loads = rivals_figures(rival_versions)
    for agent in READERS:
        for mart, rows in seen[agent][1].items():
            for name in (field.name for field in rows.schema if pa.types.is_decimal(field.type)):
                assert not figures & set(rows[name].unique().to_pylist()), (mart, name)
            if "kwh_01" in rows.column_names:
                assert not loads & set(zip(*(rows[name].to_pylist() for name in hours.split(", ")), strict=True)), mart


@pytest.mark.slow
def test_before_its_registration_a_premises_day_needs_all_its_meters_to_be_the_agents(seen):
    first = {}
    for row in seen["ME"][1]["fct_premises_days"].select(["ddv_frontier_id", "date"]).to_pylist():
        first[row["ddv_frontier_id"]] = min(first.get(row["ddv_frontier_id"], "12-31"), f"{row['date']:%m-%d}")
    assert first == {
        **dict.fromkeys(["mine", "spare", "lost"], "02-01"),
        **{"won": "05-01", "pair": "04-15", "listed": "06-01", "taken": "07-10"},
    }
    assert set(seen["ME"][1]["fct_baselines"]["ddv_frontier_id"].to_pylist()) == first.keys()


@pytest.mark.slow
def test_the_setting_opens_the_whole_sample_of_each_baseline_that_the_agent_reads_and_nothing_else(
    rival_versions, seen
):
    closed, opened = seen["ME"][1], read(rival_versions[1], "ME", open_sample_days=True)
    assert undeclared(closed, opened, ignored=PUBLIC_FIGURES + OWN_RESULTS).keys() == {"fct_baseline_samples"}

    def days_of_each(rows):
        return Counter((row["ddv_frontier_id"], row["calculated_on"]) for row in rows.to_pylist())

    whole = days_of_each(seen[None][1]["fct_baseline_samples"])
    assert days_of_each(opened["fct_baseline_samples"]) == {
        key: whole[key] for key in days_of_each(opened["fct_baselines"])
    }


@pytest.mark.slow
def test_a_rivals_data_changes_only_public_figures_on_the_site(rival_versions, tmp_path):
    def cells(version):
        workspace = altered_marts(version, tmp_path / version.root.name)
        build_months(workspace, [date(2024, 7, 1), date(2024, 8, 1)])
        return {
            (path.parent.name, path.stem.rpartition("_")[0], name, row.get("mes"), line, value)
            for path in workspace.site.rglob("*.csv")
            for line, row in enumerate(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
            for name, value in row.items()
        }

    before, after = map(cells, rival_versions)
    changed = {(table, name, month) for _, table, name, month, *_ in before ^ after}
    assert ("indicadores", "energia_ofertada_kwh", "2024-07-01") in changed
    for table, name, month in changed:
        assert any(fnmatch(name, pattern) for pattern in PUBLIC_ON_THE_SITE.get(table, "").split()), (table, name)
        # In the month under way, RIVAL's is the only offer.
        assert month != "2024-08-01" or name.startswith("precio_de_bolsa"), name
