"""XM's and the ASIC's layouts: invented files for the edges, and the real ones where they are at hand."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from reader.samples import hours, text

from lineabase.intake.reader import ReadOptions, read_file
from lineabase.intake.reader._read.xm import asic_version
from lineabase.workspace.sql import exact_path

SHARED = Path(__file__).parents[4] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="XM's files are not distributed with the project")
HORAS = [f"HORA {hour:02}" for hour in range(1, 25)]
API = ["Id", "Values_code", *(f"Values_Hour{hour:02}" for hour in range(1, 25)), "Date"]
AENC = text([["CODIGO SIC", "IMPO - EXPO", *HORAS], ["F", "I", *["1.234"] * 24], ["F", "E", *[9] * 24]], ";")


def test_settlement_versions_are_ranked():
    names = ["a.tx1", "a.Tx2", "a.TXR", "a.txf.gz", "a.tx3", "a.tx10", "a.txt"]
    assert list(map(asic_version, names)) == [1, 2, 3, 4, 5, 12, None]


def test_aenc_reads_imports_on_the_day_of_its_name(read):
    result = read("asic/2024/02/AENC0229.txR", AENC)
    assert (result.part.asic_version, result.column("date")) == (3, [date(2024, 2, 29)])
    assert hours(result.rows[0]) == [1_234_000] * 24
    assert "1 line left out" in result.part.warnings[0]
    for name in ("aenc0229.txR", "2025-02/aenc0229.txR"):
        assert "folder" in str(read.refusal(name, AENC))


def test_demand_is_added_before_it_is_rounded_and_never_twice(read):
    rows = [["CODIGO", "AGENTE", *HORAS], *([code, "A", *["0.0004"] * 24] for code in ("DMRE", "PRNR", "DCOGD"))]
    assert read("2024-01/adem0105.tx2", text([*rows, rows[1]], ";")).column("kwh") == [Decimal("0.019")]
    assert "line 2" in str(read.refusal("2024-01/adem0105.tx2", text([*rows, ["DMRE", "A", *[1] * 24]], ";")))
    assert "less than 0" in str(read.refusal("2024-01/adem0105.tx2", text([*rows, ["PRRE", "A", *[-1] * 24]], ";")))


def test_api_metrics(read):
    content = text([API, ["Recurso", "P", "", *[150_500] * 22, 99, "2024-01-05"]])
    (row,) = read("DispoDeclarada_2024.csv", content).rows
    assert (row["_stated"], row["mw_01"], row["mw_02"], row["price_cop_kwh"]) == (",mw,", None, Decimal("150.5"), None)
    offers = read("generator_offers/PrecOferDesp.csv", content)
    assert (offers.column("price_cop_kwh"), "highest" in offers.part.warnings[0]) == ([150_500], True)
    assert "sistema" in str(read.refusal("DemaReal.csv", content))
    assert "PrecBolsNaci" in str(read.refusal("Gene.csv", content))


def test_commercial_demand_warns_of_generators_and_half_of_it_is_refused(read):
    content = text([API, ["Agente", "AAAC", *[5] * 24, "2024-01-05"]])
    assert "includes generators" in read("DemaCome.csv", content).part.warnings[0]
    for name in ("DemaComeReg.csv", "retailer_demand/DemaComeNoReg_2024.csv"):
        assert "lineabase pull" in str(read.refusal(name, content))


@pytest.fixture
def real(tmp_path, reader_connection):
    def load(name, load_id=1):
        (part,) = read_file(SHARED / "data" / name, name, tmp_path, load_id, ReadOptions(), reader_connection)
        return part.kind, f"read_parquet({exact_path(tmp_path / f'{load_id}.parquet')})"

    return load


DAY_KWH = "(" + " + ".join(f"micro_{hour:02}" for hour in range(1, 25)) + ") * 0.000001"


@needs_shared
@pytest.mark.parametrize(
    ("name", "kind", "select", "expected"),
    [
        ("asic/2023-10/aenc1001.Tx2", "readings", f"date, {DAY_KWH}", "2023-10-01 239.76"),
        ("reading-report.xml", "readings", f"date, {DAY_KWH}", "2016-05-16 1791.24"),
        ("asic/2023-10/tfroc1001.TxF", "frontiers", "start_date, loss_factor", "2023-10-01 1.04421611946676"),
        (
            "asic/2023-10/trsd1001.tx2",
            "market_hours",
            "arg_min(COLUMNS('^(demand|spot)'), hour)",
            "8646153.16 3015469.84 1064.937",
        ),
        ("asic/2023-10/adem1001.Tx2", "retailer_demand", "round(sum(kwh) * 0.000001, 2)", "202.39"),
        (
            "Demanda_Comercial_Por_Comercializador_2018SEME1.xlsx",
            "retailer_demand",
            "sum(kwh) FILTER (agent_id = 'EPMC' AND date = '2018-01-01')",
            "22735970.08",
        ),
        *(
            (f"xm-api/{metric}.csv.gz", "market_hours", f"count({column}) / 24, min(date)", "3652.0 2010-01-01")
            for metric, column in [
                ("DemaReal", "demand_kwh"),
                ("PrecBolsNaci", "spot_price_cop_kwh"),
                ("CompBolsNaciEner", "spot_purchases_kwh"),
            ]
        ),
        ("xm-api/PrecOferDesp_2015.csv.gz", "generator_offers", "count(price_cop_kwh), count(mw_01)", "18158 0"),
    ],
)
def test_real_files(real, reader_connection, name, kind, select, expected):
    found, rows = real(name)
    (figures,) = reader_connection.execute(f"SELECT {select} FROM {rows}").fetchall()
    assert found == kind
    assert " ".join(str(f.normalize() if isinstance(f, Decimal) else f) for f in figures) == expected


@needs_shared
def test_real_prices_give_the_critical_hours_of_2024(real, reader_connection):
    _, spot = real("prices/precio_bolsa_horario_2022_2026.csv.gz")
    _, scarcity = real("prices/precios_diarios_escasez_2021_2025.csv", 2)
    query = f"""
        SELECT count_if(spot_price_cop_kwh > activation_price_cop_kwh),
            count_if(spot_price_cop_kwh > activation_price_cop_kwh * 1.08)
        FROM {spot} AS spot JOIN {scarcity} AS scarcity USING (date)
        WHERE date BETWEEN '2024-09-01' AND '2024-10-31' GROUP BY month(date) ORDER BY month(date)"""
    assert reader_connection.execute(query).fetchall() == [(209, 24), (617, 579)]
