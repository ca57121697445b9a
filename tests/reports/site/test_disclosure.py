"""No agent's price and no user's consumption can be read or worked out from the site."""

import random
import re
from datetime import date
from decimal import Decimal
from itertools import product

import pytest
from support import altered_marts, query

from lineabase.reports.site import build_site
from lineabase.reports.site.disclosure import SUMS, Part, withheld_prices

VERIFIED, SHORT, IDLE = Part(2, "verified", True), Part(2, "short", True), Part(2, "idle")
MEANS = {"mean_price_cop_mwh", "weighted_price_cop_mwh"}


@pytest.mark.parametrize(
    ("verified", "short", "idle", "withheld"),
    [
        ("abc", "abc", "abc", set()),
        ("abc", "", "", set()),
        ("", "", "", set()),
        ("", "", "ab", MEANS),
        ("ab", "ab", "ab", MEANS | {"net_savings_cop", "stage_2_cost_cop", "deviation_cop"}),
        # Three offered and one was dispatched: gross less net is its cost.
        ("a", "", "bc", {"net_savings_cop", "stage_2_cost_cop"}),
        # The weighted mean times the energy offered, less the cost, is the value of the one offer left out.
        ("abc", "abc", "d", {"weighted_price_cop_mwh"}),
        # The cost less the payments is the value of one agent's shortfall.
        ("abc", "a", "abc", {"stage_2_cost_cop", "deviation_cop"}),
    ],
)
def test_sums_are_judged_together(verified, short, idle, withheld):
    assert withheld_prices({VERIFIED: set(verified), SHORT: set(short), IDLE: set(idle)}) == withheld


def test_no_sum_or_difference_of_what_is_shown_rests_on_one_or_two_agents():
    dice = random.Random(25)
    parts = [VERIFIED, SHORT, IDLE, *(Part(1, kind) for kind in ("verified", "short", "idle")), Part(2, "verified")]
    for _ in range(200):
        agents = {part: set(dice.sample("abcde", dice.choice([0, 0, 1, 2, 3, 4]))) for part in parts}
        withheld = withheld_prices(agents)
        shown = [includes for name, includes in SUMS.items() if name not in withheld]
        for signs in product([-1, 0, 1], repeat=len(shown)):
            left = [p for p in parts if sum(sign * includes(p) for sign, includes in zip(signs, shown, strict=True))]
            assert len({agent for part in left for agent in agents[part]}) not in (1, 2), agents


def numbers_in(folder):
    """Every number in the downloads, and in the page's text and charts."""
    found = set()
    for path in folder.rglob("*.csv"):
        found |= set(map(Decimal, re.findall(r"\d+\.\d+", path.read_text(encoding="utf-8"))))
    for path in folder.rglob("*.html"):
        page = path.read_text(encoding="utf-8")
        text = " ".join([re.sub(r"<[^>]*>", " ", page), *re.findall(r'aria-label="([^"]*)"', page)])
        found |= {Decimal(n.replace(".", "").replace(",", ".")) for n in re.findall(r"\d+(?:\.\d{3})+(?:,\d+)?", text)}
    return found


def test_the_demo_site_has_no_consumption_baseline_or_offer_price(site, demo):
    shown = numbers_in(site)
    assert query(demo, "select max(gross_savings_cop) from rpt_rd_indicators")[0][0] in shown
    private = query(
        demo,
        "select kwh from (select kwh from fct_readings union select kwh from fct_premises_days "
        "union select lbc_kwh from fct_baselines union select ddvv_kwh from fct_ddv_frontier_days) "
        # A rounder or smaller one can match a spot price by chance.
        "where kwh > 5000 and kwh != round(kwh, 2)",
    )
    assert len(private) > 1000 and not shown & {kwh for (kwh,) in private}
    prices = {price for (price,) in query(demo, "select price_cop_mwh from fct_rd_offers")}
    axis_ticks = {Decimal(tick) for tick in range(0, 2_000_000, 50_000)}
    # Contracted energy comes in round figures too, but it alone has three decimals.
    assert {number for number in shown if number.as_tuple().exponent != -3} & prices <= axis_ticks


def test_no_cost_saving_or_quantity_is_shown_by_day_or_hour(site, demo, download):
    dated = [download(path)[0] for path in site.rglob("*.csv") if "lbc_no_comprometida" not in path.name]
    figures = {name for row in dated if {"fecha", "hora"} & row.keys() for name in row if re.search("_cop|_kwh", name)}
    assert figures == {
        f"{name}_cop_kwh" for name in ("precio_de_bolsa_sin_rd", "precio_de_bolsa_con_rd", "reduccion_del_precio")
    }
    costs = query(
        demo,
        "select cost_cop from fct_rd_hours union select benefit_cop - cost_cop from fct_rd_hours "
        "union select net_savings_cop from rpt_rd_daily_prices union select payment_cop from fct_rd_days",
    )
    assert not numbers_in(site) & {cost for (cost,) in costs if cost and cost > 2_000_000}


@pytest.fixture(scope="module")
def few(demo, tmp_path_factory):
    """Two agents offer in September, two frontiers are activated in October, and agents have 1 to 3 frontiers."""
    workspace = altered_marts(
        demo,
        tmp_path_factory.mktemp("few"),
        """
        update fct_rd_offers set agent_id = if(agent_id < 'SIM04C', 'A', 'B') where month(date) = 9;
        update fct_rd_offers set agent_id = 'A' where month(date) = 8 and status = 'accepted';
        update rpt_rd_indicators set frontiers_dispatched = 2 where month = '2024-07-01';
        update rpt_rd_indicators set agents_dispatched = 2 where month = '2024-06-01';
        update fct_ddv_contract_days set agent_id = if(agent_id < 'SIM04C', 'A', 'B') where month(date) = 5;
        update fct_ddv_frontier_days set ddv_frontier_id = if(day(date) < 20, 'X', 'Y') where month(date) = 10;
        update rpt_uncontracted_capacity set frontiers_with_lbc = least(agent_id[5]::int, 3);
        """,
    )
    build_site(workspace, date(2024, 10, 1))
    return workspace.site / "2024-10"


def test_the_prices_of_two_agents_are_withheld_also_from_later_months_history(few, demo, download):
    july, august, september = download(few / "indicadores_2024-10.csv")[-4:-1]
    assert {name for name, value in september.items() if value == "reservado"} == {
        "precio_promedio_simple_cop_mwh",
        "precio_promedio_ponderado_cop_mwh",
        "costo_de_la_rd_despachada_cop",
        "ahorro_neto_cop",
        "pagos_de_la_etapa_2_cop",
        "desviacion_informativa_cop",
    }
    assert august["ahorro_neto_cop"] == august["pagos_de_la_etapa_2_cop"] == "reservado"
    assert july["energia_verificada_kwh"] == july["cumplimiento_fraccion"] == "reservado"
    (secrets,) = query(
        demo,
        "select mean_price_cop_mwh, round(mean_price_cop_mwh), round(weighted_price_cop_mwh), activation_cost_cop, "
        "net_savings_cop, round(stage_2_cost_cop / 1000000, 1)::decimal(18, 1) "
        "from rpt_rd_indicators where month = '2024-09-01'",
    )
    assert not numbers_in(few) & set(secrets)
    # A change from a withheld figure would give it away.
    row = re.search(r'<tr data-indicator="net_savings_cop">.*?</tr>', (few / "index.html").read_text("utf-8"), re.S)[0]
    assert "confidencial" in row and "%" not in row


def test_energy_needs_three_frontiers_and_three_agents(few, download):
    may, june = download(few / "indicadores_2024-10.csv")[:2]
    assert may["ddv_verificada_kwh"] == may["ddv_programada_kwh"] == june["energia_verificada_kwh"] == "reservado"
    assert Decimal(june["energia_despachada_kwh"]) > 0
    listed = [
        row["lbc_no_comprometida_kwh"] == "reservado" for row in download(few / "lbc_no_comprometida_2024-10.csv")
    ]
    assert listed == [True, True, False, False, False, False]
    assert (few / "index.html").read_text("utf-8").count("confidencial <small>tiene menos de 3 fronteras con LBC") == 2
    assert download(few / "indicadores_2024-10.csv")[-1]["ddv_verificada_kwh"] == "reservado"
