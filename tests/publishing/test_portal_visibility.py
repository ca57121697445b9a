"""The test of `test_visibility.py`, on the portals: only RIVAL's readings, prices and quantities change."""

import re

import pytest
from portals import download, figures_in, files_of, text_of
from rival_market import rivals_figures
from support import altered_marts

from lineabase._portal import build_portal

pytestmark = pytest.mark.slow

READERS = ("ME", "THIRD", "OURS")
# The files that show one of the own results which `test_visibility.py` declares.
BALANCES = r"(index|liquidacion)\.html|(saldos|saldo_del_mes|conceptos)\.csv"
OWN_RESULTS = {
    "THIRD": BALANCES,
    "OURS": rf"{BALANCES}|cobertura\.csv|contratos\.(html|csv)|contratos/C_(won|lost|r1)/.*",
    "ME": rf"""{BALANCES}|(predios|contratos|clientes|diferencias\w*|comparacion|pendientes)\.(html|csv)
        |contratos/C_(won|lost)/.*|clientes/.*
        |predios/(won|pair|taken|listed)/(?!.*_(medidores|fallas|sanciones)\.csv).*
        |predios/lost/(index\.html|lost_pagos_\w+\.csv)""",
}


@pytest.fixture(scope="module")
def portals(rival_versions, tmp_path_factory):
    """Each reader's folder, before and after the rival's corrections, and then ME's with all rows."""
    copies = [altered_marts(version, tmp_path_factory.mktemp("portals")) for version in rival_versions]
    found = {agent: [build_portal(copy, agent).index.parent for copy in copies] for agent in READERS}
    owners = altered_marts(rival_versions[1], tmp_path_factory.mktemp("owner"))
    return found | {"owner": build_portal(owners, "ME", all_rows=True).index.parent}


@pytest.mark.parametrize("agent", READERS)
def test_a_rivals_data_changes_only_the_pages_of_own_results(portals, agent):
    before, after = map(files_of, portals[agent])
    changed = {name for name, _ in before.items() ^ after.items()}
    assert changed and sorted(name for name in changed if not re.fullmatch(OWN_RESULTS[agent], name, re.VERBOSE)) == []


def test_no_reading_price_or_quantity_of_the_rivals_is_in_a_portal_but_the_owners(portals, rival_versions):
    figures, _ = rivals_figures(rival_versions)
    for agent in READERS:
        assert not figures & figures_in(portals[agent][1]), agent
    assert len(figures & figures_in(portals["owner"])) > 100
    assert (
        "confidencial"
        not in text_of(portals["owner"] / "predios" / "won" / "index.html").partition("Liquidado hasta")[0]
    )


def test_what_is_withheld_is_said_to_be(portals):
    def page(agent, name):
        return text_of(portals[agent][1] / name / "index.html")

    def rows(agent, name):
        return download(portals[agent][1] / name)

    # ME won the meter on 1 May, and lost `lost` on 10 July.
    assert "Días usados que son confidenciales" in page("ME", "predios/won")
    assert set(rows("ME", "predios/won/won_muestra.csv")[-1].values()) == {"confidencial"}
    lost = page("ME", "predios/lost")
    assert "del 10/07/2024 al 20/08/2024" in lost and "El conteo de fallas es confidencial" in lost
    assert not re.search("No ha tenido|Ningun[ao]|No tiene", lost)
    days = {row["fecha"]: row["consumo_kwh"] for row in rows("ME", "predios/lost/lost_dias.csv")}
    assert days["2024-07-10"] == "confidencial" and float(days["2024-07-09"]) > 0

    # `taken` is ME's now, and its contract stayed with RIVAL.
    tests = [row for row in rows("ME", "predios/taken/taken_pruebas.csv") if row["fecha"] == "2024-07-17"]
    assert [(row["resultado"], row["objetivo_kwh"]) for row in tests] == [("No exitosa", "confidencial")]
    assert "Lo que se pagó a otro agente por este predio es confidencial" in page("ME", "predios/taken")

    # Its reason would give the LBC of RIVAL's meter.
    assert any("A_early debe corregirse" in row["por_que"] for row in rows("ME", "riesgos.csv"))

    bought = page("OURS", "contratos/C_mine")
    assert "La LBC y el consumo de los predios de otro agente son confidenciales" in bought
    assert "La parte de cada predio es confidencial" in bought


def test_a_missing_report_of_another_retailers_meter_is_taken_from_the_premises_days(portals):
    def missing(folder):
        rows = download(folder / "medidores_sin_reporte.csv")
        return {row["medidor"]: (row["ultimo_dia_sin_medida"], row["causa"]) for row in rows}

    assert missing(portals["ME"][1])["listed"] == ("2024-08-19", "confidencial")
    assert missing(portals["ME"][1])["beside"] == ("confidencial", "confidencial")
    assert missing(portals["owner"])["listed"] == ("2024-08-19", "Sin reporte")
