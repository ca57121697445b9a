import errno
import json
import re
from dataclasses import fields
from datetime import date
from decimal import Decimal
from typing import get_args, get_type_hints

import openpyxl
import pytest
from support import altered_marts, lineabase, new_workspace, query

from lineabase.reports.site import build, build_site, tables, vocabulary
from lineabase.workspace.settings import Baseline

MARCH = date(2024, 3, 1)
HOSTILE = "=1+1<script>alert(1)</script>"


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def text_of(path):
    return path.read_text(encoding="utf-8")


def test_the_demo_ends_with_the_months_of_both_stages(demo):
    index = text_of(demo.site / "index.html")
    assert "RD, etapa 1" in index and "RD, etapa 2" in index


def test_every_link_is_to_a_file_and_an_anchor_in_the_site(site):
    pages = list(site.rglob("*.html"))
    assert len(pages) == 5
    for page in pages:
        ids = re.findall(r' id="([^"]+)"', text_of(page))
        assert len(ids) == len(set(ids))
        for link in set(re.findall(r'(?:href|src)="([^"]+)"', text_of(page))) - {"data:,"}:
            name, _, anchor = link.partition("#")
            target = (page.parent / name).resolve() if name else page
            assert target.is_file() and target.is_relative_to(site), link
            assert not anchor or f'id="{anchor}"' in text_of(target), link


def test_every_page_says_that_it_is_simulated_and_unofficial(site):
    for page in site.rglob("*.html"):
        for phrase in ("Datos simulados.", "Hecho con lineabase", "No es una publicación oficial"):
            assert phrase in text_of(page)
        assert 'class="notice"' not in text_of(page)


def test_a_month_with_no_offers_says_so_and_still_reports_ddv(site):
    page = text_of(site / "2024-03" / "index.html")
    assert "En marzo de 2024 no se presentaron ofertas" in page
    assert 'data-indicator="ddvv_kwh"' in page and 'data-indicator="offered_kwh"' not in page


def test_downloads_hold_the_marts_exact_values(site, demo, download):
    month, days = site / "2024-10", "date between '2024-10-01' and '2024-10-31'"
    hours = [
        (date.fromisoformat(r["fecha"]), int(r["hora"]), Decimal(r["precio_de_bolsa_con_rd_cop_kwh"]))
        for r in download(month / "precios_horarios_2024-10.csv")
    ]
    assert hours == query(demo, f"select date, hour, price_with_cop_kwh from fct_rd_hours where {days} order by all")
    row = download(month / "indicadores_2024-10.csv")[-1]
    gross = query(demo, f"select sum(gross_savings_cop) from rpt_rd_daily_prices where {days}")
    assert gross == [(Decimal(row["ahorro_bruto_cop"]),)]
    contracted = query(
        demo,
        "select sum(quantity_kwh) from fct_contracts join fct_contract_frontiers using (contract_id) "
        f"join dim_days using (day_type) where status = 'admitted' and date between start_date and end_date and {days}",
    )
    assert contracted == [(Decimal(row["ddv_contratada_kwh"]),)]
    counted = sum(int(source["dias_frontera"]) for source in download(month / "origen_medida_2024-10.csv"))
    assert query(demo, "select sum(frontier_days) from rpt_data_quality where month = '2024-10-01'") == [(counted,)]
    ((premises,),) = query(demo, "select count(*) from dim_ddv_frontiers")
    assert [sum(map(int, [*tiers.values()][1:])) for tiers in download(month / "niveles_lbc_2024-10.csv")] == [
        premises
    ] * 4
    sheets = openpyxl.load_workbook(month / "informe_2024-10.xlsx").sheetnames
    assert set(sheets) == {"notas"} | {path.stem.removesuffix("_2024-10") for path in month.glob("*.csv")}


def test_the_same_marts_give_the_same_bytes(site, demo, tmp_path):
    workspace = altered_marts(demo, tmp_path)
    (tmp_path / "SIMULATED.txt").touch()
    assert lineabase("report", "-w", tmp_path).code == 0
    assert contents(workspace.site / "2024-10") == contents(site / "2024-10")


@pytest.mark.parametrize("month", ["2023-08", "2024-11"])
def test_a_month_with_no_settled_day_is_refused_before_anything_is_written(demo, tmp_path, month):
    workspace = altered_marts(demo, tmp_path)
    done = lineabase("report", "-w", tmp_path, "--month", "2024-10", month)
    assert done.code == 1 and f"no day of {month} is settled" in done.err
    assert not workspace.site.exists()


def test_nothing_published(tmp_path):
    done = lineabase("report", "-w", new_workspace(tmp_path).root)
    assert done.code == 1 and "lineabase run" in done.err


def test_the_first_month_has_no_programme_and_no_month_before_it(demo, tmp_path):
    workspace = altered_marts(demo, tmp_path, "update dim_publication set first_day = '2023-09-10'")
    build_site(workspace, date(2023, 9, 1))
    page = text_of(workspace.site / "2023-09" / "index.html")
    for phrase in ("días del 10 al 30", "no hubo contratos", "no hubo pruebas", "no había líneas base"):
        assert phrase in page
    assert "simulados" not in page


@pytest.fixture(scope="module")
def unusual(demo, tmp_path_factory):
    """October under way, with an override, a pending offer, many tests, and markup in users' text."""
    workspace = altered_marts(
        demo,
        tmp_path_factory.mktemp("unusual"),
        f"""
        update dim_publication set through = '2024-10-30', has_overrides = true,
            baseline_procedure = 'lag_days = 2, window = "calendar", zero_days = "kept"';
        update dim_parameters set value = 0.075, is_override = true, resolution = '{HOSTILE}'
            where name = 'rrmse_full_limit';
        update rpt_rd_indicators set offers_pending = 1 where month = '2024-10-01';
        update dim_agents set name = '{HOSTILE}';
        insert into rpt_test_results by name
            select date '2024-10-01' as date, '{HOSTILE}' as ddv_frontier_id, 'first' as kind, 'passed' as result
            from range(101);
        """,
    )
    done = lineabase("report", "-w", workspace.root, "--month", "2024-10")
    assert "marked as partial" in done.out
    return workspace.site


def test_a_month_under_way_is_marked_and_keeps_its_prices_and_energies_back(unusual, download):
    page = text_of(unusual / "2024-10" / "index.html")
    assert "Mes parcial." in page and "1 oferta pendiente" in page and "frente a septiembre" not in page
    assert "mes parcial · provisional" in text_of(unusual / "index.html")
    row = download(unusual / "2024-10" / "indicadores_2024-10.csv")[-1]
    sums = [name for name in row if name.endswith(("_cop", "_mwh", "_kwh")) and not name.startswith("precio_de_bolsa")]
    assert len(sums) == 14 and {row[name] for name in sums} == {"reservado"}


def test_an_override_is_stated_on_every_page(unusual):
    assert all("Reglas modificadas." in text_of(page) for page in unusual.rglob("*.html"))
    method = text_of(unusual / "metodologia.html")
    for phrase in ("Error de hasta 7,5", "del cálculo: 2.", "60 días calendario", "Menos de 30 días", "se conservan"):
        assert phrase in method


def test_the_method_page_has_words_for_every_procedure():
    for setting in fields(Baseline):
        _, *others = get_args(get_type_hints(Baseline)[setting.name])
        words = vocabulary._PROCEDURE[setting.name]
        assert "%d" in words if isinstance(setting.default, int) else list(words) == others


def test_users_text_stays_text(unusual, download):
    assert not any("<script" in text_of(page) for page in unusual.rglob("*.html"))
    assert "&lt;script&gt;" in text_of(unusual / "2024-10" / "index.html")
    assert download(unusual / "2024-10" / "lbc_no_comprometida_2024-10.csv")[0]["nombre"] == f"'{HOSTILE}"
    cell = openpyxl.load_workbook(unusual / "2024-10" / "informe_2024-10.xlsx")["lbc_no_comprometida"]["C2"]
    assert (cell.value, cell.data_type) == (HOSTILE, "s")


def test_a_long_list_of_tests_is_whole_on_the_page(unusual, download):
    shown = text_of(unusual / "2024-10" / "index.html").count('<td class="ddv_frontier_id">')
    assert shown == len(download(unusual / "2024-10" / "pruebas_2024-10.csv")) > 101


def test_each_download_is_named_for_its_month(site):
    downloads = [path for path in site.glob("*/*") if path.suffix in (".csv", ".xlsx")]
    assert len(downloads) > 20 and all(path.stem.endswith(f"_{path.parent.name}") for path in downloads)


def test_the_pages_have_one_unit_of_energy(site):
    assert not any("MWh" in text_of(page) for page in site.rglob("*.html"))


def test_the_index_keeps_the_unit_of_a_month_that_an_earlier_release_built(site, tmp_path):
    summary = json.loads(text_of(site / "2024-06" / "resumen.json"))
    summary["shown"] = {"dispatched_kwh": "1.234,5", "ddvv_kwh": "reservado", "gross_savings_cop": "7,0"}
    (tmp_path / "2024-06").mkdir()
    (tmp_path / "2024-06" / "resumen.json").write_text(json.dumps(summary), encoding="utf-8")
    assert build._summaries(tmp_path)[0]["shown"] == {
        "dispatched_kwh": "1.234,5 MWh",
        "ddvv_kwh": "confidencial",
        "gross_savings_cop": "7,0",
        "net_savings_cop": "en el informe",
    }


def test_a_failed_or_killed_build_leaves_the_earlier_edition(demo, tmp_path, monkeypatch):
    workspace = altered_marts(demo, tmp_path)
    assert build_site(workspace, MARCH) == workspace.site / "index.html"
    before = contents(workspace.site)

    def full_disk(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(tables.spreadsheets, "write_workbook", full_disk)
        assert lineabase("report", "-w", tmp_path, "--month", "2024-03").code == 1
    assert contents(workspace.site) == before

    # As a kill between the two renames leaves it.
    (workspace.site / "2024-03").rename(workspace.site / ".2024-03.old")
    (workspace.site / ".2024-03.new").mkdir()
    index = build_site(workspace, date(2024, 2, 1))
    assert sorted(path.name for path in workspace.site.iterdir() if path.is_dir()) == ["2024-02", "2024-03"]
    assert "Marzo de 2024" in text_of(index) and "Febrero de 2024" in text_of(index)
