"""`plan` on the demo: what it prints and writes must be what the marts hold."""

import csv
import json
import re
import shutil
from decimal import Decimal

import pytest
from support import altered_marts, lineabase, query

from lineabase.reports._ceilings.words import Words, _catalogue
from lineabase.reports.explain.wording import FIELD

TESTED_ON, ACTIVATED_ON = "2024-11-05", "2024-11-06"


def plan(workspace, day, *options):
    done = lineabase("plan", "-w", workspace.root, "--date", day, *options)
    assert done.code == 0, done.err
    return done


def planned(workspace, day, *options):
    return json.loads(plan(workspace, day, "--format", "json", *options).out, parse_float=Decimal)


def test_each_format_gives_the_marts_ceilings(demo):
    hours = f"from rpt_ceiling_hours where date = '{ACTIVATED_ON}'"
    expected = query(demo, f"select ddv_frontier_id, hour, ceiling_kwh {hours} order by all")
    assert len(expected) == 48
    events = planned(demo, ACTIVATED_ON)
    assert [
        (e["ddv_frontier_id"], hour["hour"], hour["ceiling_kwh"]) for e in events for hour in e["hours"]
    ] == expected
    rows = csv.DictReader(plan(demo, ACTIVATED_ON, "--format", "csv").out.splitlines())
    assert [(row["ddv_frontier_id"], int(row["hour"]), Decimal(row["ceiling_kwh"])) for row in rows] == expected
    told = plan(demo, ACTIVATED_ON, "--lang", "es").out
    assert all(Words("es").figure("kwh", kwh) in told for _, _, kwh in expected)


def test_an_id_keeps_the_events_of_a_premises_a_meter_a_contract_or_an_agent(demo):
    first, _ = events = planned(demo, ACTIVATED_ON)
    premises = first["ddv_frontier_id"]
    ((meter,),) = query(demo, f"select min(frontier_id) from dim_premises_members where ddv_frontier_id = '{premises}'")
    assert planned(demo, ACTIVATED_ON, premises) == planned(demo, ACTIVATED_ON, meter) == [first]
    assert planned(demo, ACTIVATED_ON, first["reference"]) == planned(demo, ACTIVATED_ON, first["agent_id"]) == events
    assert planned(demo, TESTED_ON, premises) == []
    assert lineabase("plan", "-w", demo.root, "--date", TESTED_ON, "x' or '1'='1").code == 2


def test_a_day_with_a_void_programme_says_so(demo):
    told = plan(demo, "2024-11-13").out
    assert "is void (above_contract)" in told and "activations.csv" in told


def test_an_offer_that_lost_a_settled_day_on_price_asks_for_no_reduction(demo, tmp_path):
    offer, day = query(demo, "select offer_id, date from fct_rd_offers where reason = 'above_reserve' order by all")[0]
    pending = "event = 'rd', basis = 'offered', declare_by = null"
    sql = f"""update rpt_ceilings set {pending}, reference = '{offer}', date = '{day}' where date = '{TESTED_ON}';
        update rpt_ceiling_hours set event = 'rd', date = '{day}' where date = '{TESTED_ON}';
        update rpt_ceilings set {pending}, reference = '{offer}' where date = '{ACTIVATED_ON}'"""
    workspace = altered_marts(demo, tmp_path / "workspace", sql)
    told = plan(workspace, day, offer, "--to", tmp_path).out
    assert "Do not reduce for this offer" in told and "consume at most" not in told
    assert "No reduzca su consumo" in (tmp_path / f"plan_{day}_Ddv0005.html").read_text("utf-8")
    assert "Do not reduce" not in plan(workspace, ACTIVATED_ON).out


def test_marts_of_an_earlier_release_ask_for_a_run(demo, tmp_path):
    earlier = altered_marts(demo, tmp_path, "drop table rpt_ceilings")
    for command in (["plan"], ["live", "Ddv0005", earlier.root / "lineabase.toml"]):
        done = lineabase(*command, "-w", earlier.root, "--date", TESTED_ON)
        assert done.code == 1 and "call `lineabase run` again" in done.err


def test_both_languages_quote_the_same_values():
    for section, entries in _catalogue().items():
        for name, (english, spanish) in entries.items():
            assert set(FIELD.findall(english)) == set(FIELD.findall(spanish)), f"{section}.{name}"


@pytest.fixture(scope="module")
def pages(demo, tmp_path_factory):
    """The first premises has all that can lengthen a page, and the second an id that is no file name."""
    folder = tmp_path_factory.mktemp("plan")
    hard = f"where date = '{ACTIVATED_ON}' and ddv_frontier_id = 'Ddv0017'"
    renamed = "set ddv_frontier_id = '=../x' where ddv_frontier_id = 'Ddv0018'"
    workspace = altered_marts(
        demo,
        folder / "workspace",
        f"""update rpt_ceilings set ceiling_kwh = null, is_provisional = true, basis = 'sanction' {hard};
        update rpt_ceiling_hours set ceiling_kwh = null {hard};
        update rpt_ceilings {renamed}; update rpt_ceiling_hours {renamed};
        update dim_ddv_frontiers set name = '<b>' || repeat('Planta ', 12) where ddv_frontier_id = 'Ddv0017'""",
    )
    (folder / "pages").mkdir()
    (folder / "pages" / f"plan_{ACTIVATED_ON}_cancelled.html").touch()
    assert (
        "cancelled.html is of an event that is no longer" in plan(workspace, ACTIVATED_ON, "--to", folder / "pages").out
    )
    (folder / "pages" / f"plan_{ACTIVATED_ON}_cancelled.html").unlink()
    plan(workspace, TESTED_ON, "--to", folder / "pages")
    return folder / "pages"


def test_a_page_draws_its_premises_alone_and_says_what_is_in_doubt(demo, pages):
    (event,) = planned(demo, TESTED_ON)
    page = (pages / f"plan_{TESTED_ON}_Ddv0005.html").read_text("utf-8")
    assert re.findall('data-series="(.*?)"', page) == ["Consumo habitual", "LBC", "Consumo máximo"]
    assert all(Words("es").figure("kwh", hour["ceiling_kwh"]) in page for hour in event["hours"])
    assert "miércoles 6 de noviembre de 2024 a las 05:00" in page
    assert not re.search(r"provisional|no se puede cumplir|COP|<script|https?:", page)
    hard = (pages / f"plan_{ACTIVATED_ON}_Ddv0017.html").read_text("utf-8")
    assert "El objetivo no se puede cumplir" in hard and "La LBC es provisional" in hard and "&lt;b&gt;Planta" in hard
    rows = list(csv.DictReader((pages / f"plan_{ACTIVATED_ON}_%3D..%2Fx.csv").read_text("utf-8").splitlines()))
    assert rows[0]["frontera_ddv"] == "'=../x"
    assert sum(Decimal(row["consumo_maximo_kwh"]) for row in rows) == Decimal(rows[0]["consumo_maximo_del_evento_kwh"])


def test_a_page_fits_a_phone_and_one_sheet(pages):
    playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("no `chromium` on PATH")
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=chromium).new_page(viewport={"width": 360, "height": 800})
        for path in pages.glob("*.html"):
            page.goto(path.as_uri())
            assert page.evaluate("document.documentElement.scrollWidth") == 360, path.name
            assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="Letter"))) == 1, path.name
