"""Contracts, offers and market data under their senders' labels and units, and the slips that refuse them."""

from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest
from reader.samples import KWH, sheet, text, workbook, zipped

from lineabase.intake.reader import FileRefused

DAY = date(2025, 3, 14)
HOURS = [datetime(2025, 3, 14) + timedelta(hours=hour) for hour in range(25)]
H = [f"Hora {hour}" for hour in range(1, 25)]
API = ["Id", "Values_code", *(f"Values_Hour{hour:02}" for hour in range(1, 25)), "Date"]
PRICES = list(range(301, 325))
WIDE = [["Fecha", *range(24), "Versión"], [DAY, *PRICES, "TXF"]]
TERMS = ["Contrato", "Generador", "Planta", "Agente", "Fecha registro", "Inicio", "Fin", "Frontera DDV"]
TERM = ["C", "G", "P", "A", DAY, DAY, DAY, "D"]
FRONTIER = [["Frontera", "Agente", "Inicio"], ["F", "A", DAY]]
SIMEM = ["CodigoVariable", "FechaHora", "CodigoDuracion", "UnidadMedida", "Version", "Valor"]
SPOT = {"hour": 1, "date": DAY, "spot_price_cop_kwh": 301}


def contract(**cells):
    return [[*TERMS, *cells], [*TERM, *cells.values()]]


def frontier(label, cell):
    return [[*FRONTIER[0], label], [*FRONTIER[1], cell]]


def stamped(label, stamps, price="Precio bolsa", prices=PRICES):
    return [[label, price], *zip(stamps, prices, strict=False)]


def sent(rows):
    return rows if isinstance(rows, bytes | str) else text(rows)


# A file's name, its rows, and cells of its first row.
READ = [
    ("activaciones", [["Contrato", "Fecha", *KWH], ["C", DAY, *[20] * 24]], {"mwh_01": Decimal("0.02")}),
    ("activations", [["Contrato", "Fecha", "Unidad", *H], ["C", DAY, "kW", *[20] * 24]], {"mwh_24": Decimal("0.02")}),
    (
        "activations",
        [["Contrato", "Fecha", *(f"{h:02}:00" for h in range(1, 25))], ["C", DAY, *PRICES]],
        {"mwh_01": 301},
    ),
    ("activations", [["Contrato", "Fecha", *H], ["", "", *["kWh"] * 24], ["C", DAY, *[2000] * 24]], {"mwh_01": 2}),
    ("registered_curves_MWh", [["Frontera", "Tipo día", *H], ["F", "lunes", *[2] * 24]], {"kwh_01": 2000}),
    (
        "contratos",
        contract(**{"Cantidad diaria (MWh)": 5, "Precio ($/MWh)": 850_000}),
        {"kwh_day": 5000, "price_cop_kwh": 850},
    ),
    ("contracts", [["Cantidades en MWh"], *contract(**{"Cantidad diaria": 5})], {"kwh_day": 5000}),
    ("contracts", contract(kwh_day=5, price_cop_kwh="COP 850.5"), {"price_cop_kwh": Decimal("850.5")}),
    ("contracts", text([[*row, ""] for row in contract(kwh_day=12, price_cop_kwh=500)]), {"kwh_day": 12}),
    ("fronteras", frontier("Kte", 400), {"multiplier": 400}),
    ("frontiers", frontier("loss_factor", "0.5"), {"loss_factor": Decimal("0.5")}),
    ("frontiers", frontier("Fin", "31/12/68"), {"end_date": date(2068, 12, 31)}),
    (
        "frontiers",
        [FRONTIER[0], ['="007"', "3E12", "1-ene-69"]],
        {"frontier_id": "007", "start_date": date(1969, 1, 1)},
    ),
    ("frontiers", sheet([*frontier("Constante", 4), ["G", None, DAY]], merged="B2:B3 D2:D3"), {"multiplier": 4}),
    ("retailer_demand", [["Agente", "Fecha", "Demanda (GWh)"], ["A", DAY, "1.5"]], {"kwh": 1_500_000}),
    ("market_hours", stamped("interval_end", HOURS[1:3]), SPOT),
    ("market_hours", stamped("Fecha Hora", HOURS[1:]), SPOT),
    ("market_hours", stamped("Fecha Hora", [f"{DAY} {hour:%H:%M}" for hour in HOURS[1:]]), SPOT),
    ("market_hours", stamped("Timestamp (UTC)", [hour + timedelta(hours=5) for hour in HOURS]), SPOT),
    ("market_hours", stamped("datetime", HOURS, "Spot price COP/MWh", [301_000]), SPOT),
    ("market_hours", [["Fecha", "Hora", "Precio bolsa"], *([DAY, f"{h}:00", 300 + h] for h in range(1, 25))], SPOT),
    ("market_hours", [["date", "hour", "Precio bolsa"], *([DAY, h % 24, 300 + h] for h in range(1, 25))], SPOT),
    ("Precio_Bolsa_Nacional_($kwh)_2025.xlsx", workbook(Hoja1=[*WIDE, [DAY, *[1] * 24, "TX2"]]), SPOT),
    ("descarga.xlsx", workbook(Hoja1=[["Precio de Bolsa Nacional ($/MWh)"], WIDE[0], [DAY, *[301_000] * 24]]), SPOT),
    ("descarga.xlsx", workbook(Hoja1=[["Demanda Real del SIN (MWh)"], *WIDE]), {"demand_kwh": 301_000}),
    (
        "Disponibilidad_Declarada_2025.xlsx",
        workbook(Hoja1=[["Fecha", "Recurso", "Código Agente", *range(24)], [DAY, "P", "G", *[19_900] * 24]]),
        {"mw_01": Decimal("19.9")},
    ),
    (
        "generator_offers.xlsx",
        workbook(Hoja1=[["Precio de oferta ($/kWh)"], ["Fecha", "Recurso", *range(24)], [DAY, "P", *[205] * 24]]),
        {"price_cop_kwh": 205, "mw_01": None},
    ),
    (
        "ofertas.xlsx",
        workbook(Hoja1=[["Fecha", "Recurso", "Precio de Oferta de Despacho $/kWh"], [DAY, "P", 205]]),
        {"price_cop_kwh": 205},
    ),
    ("EC6945", [SIMEM, *(["PB_Nal", HOURS[0], "PT1H", "COP/kWh", *v] for v in [("TXF", 1), ("TX3", 301)])], SPOT),
    ("simem", [SIMEM, ["PB_Nal", HOURS[0], "PT1H", "COP/MWh", "TX1", 301_000]], SPOT),
    (
        "simem",
        [["CodigoVariable", "Fecha", "CodigoDuracion", "Valor"], ["PrecioEscasez", "2025-03-01", "P1M", 700]],
        {"_stated": ",price_cop_kwh,"},
    ),
    ("PrecEscaAct", [["Id", "Value", "Date"], ["Sistema", 900, DAY]], {"_stated": ",activation_price_cop_kwh,"}),
    (
        "scarcity_prices",
        [["Mes", "Precio escasez"], ["feb 2025", 700]],
        {"date": date(2025, 2, 1), "price_cop_kwh": 700},
    ),
    ("trsd0314.csv", [["FECHA_HORA", "CODIGO", "CONTENIDO", "PRECIO"], [HOURS[0], "PBNA", "Precio", 301]], SPOT),
    ("2025-03/trsd0301.tx2", [["FECHA", "CODIGO", "CONTENIDO", *H], [DAY, "PBNA", "Precio", *PRICES]], SPOT),
    (
        "adem0314.csv",
        [["FECHA_HORA", "AGENTE", "DMRE_VALOR", "PRRE_VALOR"], *([h, "A", 9, 1] for h in HOURS[:24])],
        {"kwh": 240},
    ),
    (
        "aenc0314.csv",
        [["FECHA_HORA", "CODIGO SIC", "IMPO - EXPO", "VALOR"], *([hour, "F", "I", 2] for hour in HOURS[:24])],
        {"micro_24": 2_000_000, "is_at_stn": True},
    ),
    (
        "20250314-060000_xm_availability_2025-03.csv",
        [
            ["Pulled from XM at 2025-03-15 06:00: DispoDeclarada"],
            ["plant_id", "date", *(f"mw_{n[4:]}" for n in KWH)],
            ["P", DAY, *[5] * 24],
        ],
        {"mw_01": 5},
    ),
]
ASKED = [
    ("contracts", [["Contratos en MWh"], *contract(kwh_day=5)], {"kwh_day": 5000}),
    ("contracts", contract(kwh_day=5, Precio=850), {"price_cop_kwh": 850}),
    ("contracts", contract(kwh_day=5, price_cop_kwh="COP 1.200"), {"price_cop_kwh": 1200}),
    ("retailer_demand", "agent_id;date;kwh\nA;2025-03-14;1,234\n", {"kwh": Decimal("1.234")}),
    ("retailer_demand", [["Empresa", "Fecha", "Total"], ["A", DAY, 7]], {"agent_id": "A", "kwh": 7}),
    (
        "retailer_demand",
        [["Agente", "Fecha", "kWh"], *(["A", f"03/0{n}/2025", 7] for n in (1, 2))],
        {"date": date(2025, 3, 1)},
    ),
    ("frontiers", frontier("Relación de transformación", 400), {"multiplier": 400}),
    ("frontiers", frontier("multiplyer", 400), {"multiplier": 400}),
    ("market_hours", WIDE, SPOT),
    ("market_hours", stamped("interval_start", [*HOURS[1:24], f"{DAY} 24:00"]), SPOT),
    ("contracts", workbook(S=contract(kwh_day=5, price_cop_kwh="$ 1.200")), {"price_cop_kwh": 1200}),
    ("market_hours", stamped("Time", HOURS[:2]), SPOT),
    ("market_hours", [["date", "hour", "spot_price_cop_kwh"], [DAY, 0, 301]], SPOT),
    ("PrecBolsNaci_DemaReal", [API, ["Sistema", "Sistema", *[9_000_001] * 24, DAY]], {"demand_kwh": 9_000_001}),
    ("generator_offers", [["Fecha", "Recurso", *range(24)], [DAY, "P", *[19_900] * 24]], {"mw_01": Decimal("19.9")}),
    ("agents", "agent_id,name\nA,Éxito\n".encode("cp850"), {"name": "Éxito"}),
]
REFUSED = [
    ("frontiers", frontier("loss_factor", "0.499"), "far from 1"),
    ("frontiers", frontier("Factor de pérdidas", "4.5"), "far from 1"),
    ("frontiers", [FRONTIER[0], ["1.2E+11", "A", DAY]], "scientific"),
    ("contracts", contract(kwh_day=5, **{"Precio USD/MWh": 80}), "another currency"),
    ("contracts", contract(kwh_day="5.5", price_cop_kwh="$1.200"), "pesos"),
    ("contracts", text(contract(kwh_day=5, price_cop_kwh=850)).encode() + b"\0" * 90, "incomplete"),
    ("contracts", text(contract(price_cop_kwh=850, kwh_day=5, kwh_sabado="")).replace("850", "850,5"), "12 cells"),
    ("agents", "agent_id,name\nA,Uno\nGenerado el 14/03/2025,\n", "line 3: this line is a footer"),
    ("agents", workbook(S=[["agent_id", "name"], ["A", "Uno"], ["Uso interno de la empresa"]]), "footer"),
    ("rd_rejections", "offer_id\nO1\n(1 rows)\n", "footer"),
    ("agents", "agent_id,name\nA,Uno\nAgente,Nombre\nB,Dos\n", "second header"),
    ("registered_curves_reactiva", [["Frontera", "Tipo día", *H], ["F", "lunes", *[2] * 24]], "not active energy"),
    ("market_hours", stamped("Fecha", [datetime(2025, 3, 1), datetime(2025, 3, 2)]), "one figure a day"),
    ("Demanda_Real.xlsx", workbook(S=[["Fecha", "Agente", *range(24)], [DAY, "A", *PRICES]]), "part of the market"),
    ("market_hours.xlsx", workbook(S=[["Precio Bolsa Internacional ($/kWh)"], *WIDE]), "not read"),
    ("simem", [SIMEM, ["PB_Int", HOURS[0], "PT1H", "COP/kWh", "TX1", 301]], "none of its lines"),
    ("2025-03/dspcttos0314.tx2", [["CODIGO", "CONTENIDO", *H], ["PBNA", "x", *PRICES]], "dspcttos is not read"),
    ("2025/04/trsd0314.tx2", [["CODIGO", "CONTENIDO", *H], ["PBNA", "x", *PRICES]], "folder says month 04"),
    ("2025/enero/trsd1231.tx2", [["CODIGO", "CONTENIDO", *H], ["PBNA", "x", *PRICES]], "folder says month 01"),
    ("contracts.zip", zipped({"carta.pdf": b"%PDF-1.7"}), "carta.pdf: the file is a PDF"),
]


def numbered(cases):
    return {"argvalues": cases, "ids": [f"{case[0]}-{number}" for number, case in enumerate(cases)]}


def first_row(parts, names):
    row = min(parts[0].rows, key=lambda row: (row.get("date") or DAY, row.get("hour") or 0))
    return {name: row[name] for name in names}


@pytest.mark.parametrize(("name", "rows", "cells"), **numbered(READ))
def test_read_with_no_setting(read, name, rows, cells):
    name = f"generator_offers/{name}" if "_xm_" in name else name
    assert first_row(read.parts(name, sent(rows)), cells) == cells


@pytest.mark.parametrize(("name", "rows", "cells"), **numbered(ASKED))
def test_asked_and_the_advice_works(read, name, rows, cells):
    parts, pasted = read.advised(name, sent(rows))
    assert (bool(pasted), first_row(parts, cells)) == (True, cells)


@pytest.mark.parametrize(("name", "rows", "words"), **numbered(REFUSED))
def test_refused_with_no_advice(read, name, rows, words):
    with pytest.raises(FileRefused, match=words):
        read.advised(name, sent(rows))


def test_a_scarcity_price_of_the_first_holds_for_its_month_only_where_it_is_monthly(read):
    def days(header, *dates):
        return read("scarcity_prices.csv", text([header, *([day, 700] for day in dates)])).part.rows

    firsts = ("2024-02-01", "2024-03-01")
    assert days(["Fecha", "Precio escasez"], *firsts) == 29 + 31
    assert days(["Fecha", "PrecioEscasez"], firsts[0]) == 29
    assert days(["Fecha", "Precio escasez"], firsts[0]) == 1
    assert days(["date", "price_cop_kwh"], *firsts) == 2


def test_settings_describe_any_extract(read):
    rows = [["Desde", "Tipo", "Hasta cuándo"], ["031425", "falla", "031525"], ["031625", "visita", ""]]
    settings = {"columns": {"end_date": "Hasta cuándo"}, "where": {"Tipo": "Falla"}, "date_format": "%m%d%y"}
    (row,) = read("meter_faults.csv", text(rows), frontier_id="F", **settings).rows
    assert (row["frontier_id"], row["start_date"], row["end_date"]) == ("F", DAY, DAY + timedelta(1))
