"""The site in Chromium, opened from the disk as a reader would."""

import shutil
from decimal import ROUND_HALF_UP, Decimal

import pytest
from support import query

from lineabase.workspace import marts

playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="no `chromium` on PATH; on Debian, install the package chromium")

OCTOBER = "date between '2024-10-01' and '2024-10-31'"


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1200, "height": 900}, offline=True)
    troubles = []
    page.on("request", lambda request: request.url.startswith("file:") or troubles.append(request.url))
    page.on("console", lambda message: troubles.append(message.text))
    yield page
    page.close()
    assert troubles == []


def colombian(value, decimals):
    if value is None:
        return "sin dato"
    rounded = Decimal(value).quantize(Decimal(10) ** -decimals, ROUND_HALF_UP)
    return f"{rounded:,}".translate(str.maketrans(",.", ".,"))


def as_shown(name, value):
    scales = {"_cop_kwh": (1, 2), "_cop_mwh": (1000, 2), "_kwh": (1, 0), "_cop": (10**6, 1), "_rate": ("0.01", 1)}
    divisor, decimals = next((scale for suffix, scale in scales.items() if name.endswith(suffix)), (1, 0))
    return colombian(None if value is None else value / Decimal(divisor), decimals)


def cells(page, selector):
    return page.locator(selector).evaluate_all("rows => rows.map(r => [...r.cells].map(c => c.textContent.trim()))")


def test_a_reader_goes_from_the_index_to_figures_that_match_the_marts(page, site, demo):
    with marts.connect(demo) as con:
        october, september = marts.rows(con, "from rpt_rd_indicators order by month desc limit 2")
    page.goto((site / "index.html").as_uri())
    assert page.locator(".months tbody a").all_inner_texts() == ["Octubre de 2024", "Junio de 2024", "Marzo de 2024"]
    page.get_by_role("link", name="Leer el informe").click()
    assert page.inner_text("h1") == "Octubre de 2024"

    ((ddvv,),) = query(demo, f"select sum(ddvv_kwh) from fct_ddv_contract_days where {OCTOBER}")
    assert page.inner_text("[data-figure=ddvv_kwh] .value span") == as_shown("ddvv_kwh", ddvv)
    name = "gross_savings_cop"
    assert page.inner_text(f"[data-figure={name}] .value span") == as_shown(name, october[name])
    moved = colombian(abs(october[name] / september[name] - 1) * 100, 1)
    assert f"{moved}\xa0% frente a septiembre" in page.inner_text(f"[data-figure={name}]")

    names = page.locator("#rd [data-indicator]").evaluate_all("rows => rows.map(row => row.dataset.indicator)")
    shown = {name: row[1:3] for name, row in zip(names, cells(page, "#rd [data-indicator]"), strict=True)}
    assert set(october) - set(shown) == {"month", "market_hours"}
    savings = {"Ahorro bruto": "gross_savings_cop", "Costo": "activation_cost_cop", "Ahorro neto": "net_savings_cop"}
    for (label, figure), (words, key) in zip(cells(page, "[data-saving]"), savings.items(), strict=True):
        assert words in label and figure == as_shown(key, october[key])
    assert shown == {name: [as_shown(name, october[name]), as_shown(name, september[name])] for name in names}


def test_the_lists_and_a_charts_data_match_the_marts(page, site, demo):
    page.goto((site / "2024-10" / "index.html").as_uri())
    capacity = query(
        demo,
        "select agent_id, frontiers_with_lbc, uncontracted_kwh from rpt_uncontracted_capacity "
        "where date = '2024-10-31' order by 1",
    )
    assert [(row[0], row[3].split()[0]) for row in cells(page, "#disponible tbody tr")] == [
        (agent, "confidencial" if frontiers in (1, 2) else colombian(kwh, 0)) for agent, frontiers, kwh in capacity
    ]
    words = {"passed": "Exitosa", "failed": "Fallida", "cancelled": "Cancelada"}
    tests = query(demo, f"select date, ddv_frontier_id, result from rpt_test_results where {OCTOBER}")
    assert sorted(row[:3] for row in cells(page, "#pruebas tbody tr")) == sorted(
        [f"{day:%d/%m/%Y}", frontier, words[result]] for day, frontier, result in tests
    )

    drop = "price_without_cop_kwh - price_with_cop_kwh"
    drops = query(demo, f"select {drop} from rpt_rd_daily_prices where {OCTOBER} order by date")
    chart = "[data-series=price_drop_cop_kwh]:has([data-table=precios_diarios])"
    assert [row[1] for row in cells(page, f"{chart} tbody tr")] == [as_shown("_cop_kwh", cop) for (cop,) in drops]
    heights = page.locator(f"{chart} path[style*='fill: #14568c']").evaluate_all("b => b.map(b => b.getBBox().height)")
    drawn = [float(cop) for (cop,) in drops if cop]
    assert [h / max(heights) for h in heights] == pytest.approx([cop / max(drawn) for cop in drawn], abs=0.001)


def test_every_indicator_of_article_25_has_a_chart_with_a_text_alternative(page, site):
    page.goto((site / "2024-10" / "index.html").as_uri())
    series = " ".join(page.locator("figure").evaluate_all("all => all.map(figure => figure.dataset.series)")).split()
    names = page.locator("#rd [data-indicator]").evaluate_all("rows => rows.map(row => row.dataset.indicator)")
    assert set(names) - set(series) == {"offers_pending"}
    described = page.get_by_role("img", name="máximo").count()
    assert described == page.locator("figure").count() == page.locator("figure details table").count()


@pytest.mark.parametrize("name", ["index.html", "metodologia.html", "2024-06/index.html", "2024-10/index.html"])
def test_a_phone_needs_no_sideways_scroll_and_can_read_the_charts(page, site, name):
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto((site / name).as_uri())
    page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    sizes = page.locator("svg text").evaluate_all(
        "all => all.map(text => parseFloat(getComputedStyle(text).fontSize) * text.ownerSVGElement.getScreenCTM().a)"
    )
    assert min(sizes, default=10) >= 10


@pytest.mark.parametrize("style", [":root {}", ":root { --sans: 'DejaVu Sans' }"], ids=["own font", "wide fallback"])
def test_print_keeps_the_figures_and_drops_the_controls(page, site, style):
    page.set_viewport_size({"width": 690, "height": 900})
    page.goto((site / "2024-10" / "index.html").as_uri())
    page.emulate_media(media="print")
    page.add_style_tag(content=style)
    assert page.locator("nav:visible, summary:visible, .download:visible").count() == 0
    assert page.locator("svg:visible").count() == page.locator("figure").count()
    assert page.is_visible(".simulated") and page.is_visible("[data-indicator=net_savings_cop]")
    assert page.evaluate("document.documentElement.scrollWidth") <= 690
