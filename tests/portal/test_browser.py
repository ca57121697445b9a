"""The portal in Chromium, on a phone and by keyboard, opened from the disk with no network."""

import shutil

import pytest
from portals import download

playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="no `chromium` on PATH; on Debian, install the package chromium")


@pytest.fixture(scope="module")
def page():
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=CHROMIUM).new_page(
            viewport={"width": 390, "height": 844}, offline=True
        )
        troubles = []
        page.on("request", lambda request: request.url.startswith("file:") or troubles.append(request.url))
        page.on("console", lambda message: troubles.append(message.text))
        yield page
    assert troubles == []


def tab_to(page, selector):
    for _ in range(80):
        page.keyboard.press("Tab")
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            assert page.evaluate("getComputedStyle(document.activeElement).outlineStyle") == "solid"
            return
    pytest.fail(f"the keyboard does not reach {selector}")


def follow(page, selector):
    tab_to(page, selector)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def test_a_phone_shows_the_four_answers_at_once_and_no_page_scrolls_sideways(page, portal):
    page.goto((portal / "index.html").as_uri())
    bottoms = page.locator("[data-figure]").evaluate_all("all => all.map(each => each.getBoundingClientRect().bottom)")
    assert len(bottoms) == 4 and max(bottoms) < 844
    own_pages = ("predios/Ddv0005", "contratos/DDV-2410-0132", "clientes/CLI-01")
    for path in [*portal.glob("*.html"), *(portal / name / "index.html" for name in own_pages)]:
        page.goto(path.as_uri())
        page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, path
        sizes = page.locator("svg text").evaluate_all(
            "all => all.map(it => parseFloat(getComputedStyle(it).fontSize) * it.ownerSVGElement.getScreenCTM().a)"
        )
        assert min(sizes, default=10) >= 10


def test_the_keyboard_alone_reaches_a_premises_its_sample_and_its_download(page, portal):
    page.goto((portal / "index.html").as_uri())
    tab_to(page, ".skip")
    page.keyboard.press("Enter")
    assert page.evaluate("document.activeElement.tagName") == "MAIN"
    page.goto((portal / "index.html").as_uri())
    follow(page, "nav a[href='predios.html']")
    follow(page, "a[href*='Ddv0005']")
    assert page.inner_text("[aria-current]") == "Predios"

    rows = download(portal / "predios" / "Ddv0005" / "Ddv0005_muestra.csv")
    tab_to(page, "[data-table=sample] summary")
    assert page.locator("[data-table=sample] tbody tr:visible").count() == 0
    page.keyboard.press("Enter")
    assert page.locator("[data-table=sample] tbody tr:visible").count() == len(rows) >= 60
    tab_to(page, "[data-table=days] .download")
    with page.expect_download() as started:
        page.keyboard.press("Enter")
    assert started.value.suggested_filename == "Ddv0005_dias.csv"


def test_the_chart_draws_each_days_load_to_scale(page, portal):
    page.goto((portal / "predios" / "Ddv0005" / "index.html").as_uri())
    days = download(portal / "predios" / "Ddv0005" / "Ddv0005_dias.csv")[:60][::-1]
    loads = [float(day["consumo_kwh"]) for day in days if day["consumo_kwh"] and not day["evento"]]
    heights = (
        page.get_by_role("img", name="Consumo diario")
        .locator("[data-series=Consumo]")
        .evaluate(
            """path => path.getAttribute('d').split(/(?=M)/).map(bar => {
            path.setAttribute('d', bar); return path.getBBox().height })"""
        )
    )
    assert [height / max(heights) for height in heights] == pytest.approx(
        [kwh / max(loads) for kwh in loads], abs=0.002
    )
