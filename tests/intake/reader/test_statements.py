"""What a file says about its numbers in other words and places, and what only looks like such a statement."""

from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest
from reader.samples import text, workbook, zipped
from reader.senders import DAY, DAYS, TRUTH, H, long, measured, register, times, wide
from reader.test_layouts import DAYS_TABLE, FD, UTC, by_day, ending, rows_of, sent, timed, titled

from lineabase.intake.reader import FileRefused

TWO = TRUTH | times(2, "F2")
TOTALS = register(lambda at, total: ["F1", at, total])
NO_SECOND_DAY = {key: hourly for key, hourly in TRUTH.items() if key[1] != DAYS[1]}


def quarters(label, factor):
    return ending(label, cells=lambda kwh: [Decimal(kwh) * Decimal(factor)], minutes=15)


def newest_first(rows):
    return [rows[0], *rows[:0:-1]]


def one_frontier(*titles, factor=1):
    return [*titles, *by_day(["Fecha", *H], DAY, times=factor)]


def marked(label, good, bad):
    return by_day([*FD, label, *H], "F1", DAY, lambda day: bad if day == DAYS[1] else good)


def two_channels(start, _, kwh):
    return [start, kwh, 7, kwh * 2, 7]


READ = {
    **{label: (quarters(label, 1), TRUTH) for label in ("Consumo (kW/h)", "Consumo kW h", "kWhrs")},
    **{label: (quarters(label, 4), TRUTH) for label in ("kWh/h", "Pot. Activa")},
    **{label: (quarters(label, 1), TRUTH) for label in ("kWh received from grid", "Energía tomada de la red")},
    "energyWh": (quarters("energyWh", 1000), TRUTH),
    "a prefix apart": (quarters("Energía (K Wh)", 1), TRUTH),
    "a prefix spelled apart": (titled("Mega watt hours", "0.001"), TRUTH),
    **{title: (titled(title), TRUTH) for title in ("# Exported: 2025-03-20", "Calculado: 2025-03-20", "Exportado")},
    "power_w": (quarters("power_w", 4000), TRUTH),
    "watts in a title": (titled("Potencia en W", 1000), TRUTH),
    "a register's name": (ending("Valor", "Register name", cells=lambda kwh: [kwh * 1000, "Wh"]), TRUTH),
    "a sheet of notes first": (workbook(Info=[["Unidad", "Wh"]], Datos=titled("", 1000)), TRUTH),
    "a sheet of notes last": (workbook(Datos=titled("", "0.001"), Notas=[["Valores en MWh"]]), TRUTH),
    "a summary in MWh": (workbook(Resumen=[["Frontera", "Total MWh"], ["F1", 18]], Datos=DAYS_TABLE), TRUTH),
    "a zip of signed channels": (zipped({"A+.csv": text(DAYS_TABLE), "A-.csv": text(titled("", 2))}), TRUTH),
    "a zip of coded channels": (zipped({"EA.csv": text(DAYS_TABLE), "ER.csv": text(titled("", 2))}), TRUTH),
    "a zip's ordinary name": (zipped({"baseline.csv": text(DAYS_TABLE)}), TRUTH),
    **{title: (titled(title), TRUTH) for title in ("Data export", "Tensión: 13200", "Gas Natural S.A.")},
    **{title: (titled(title), times(1, meter="backup")) for title in ("Back-up meter", "Medidor de chequeo", "Check")},
    "a minus sign in a zone": ([["UTC\u22125"], *timed(["Inicio"], lambda start, _: [start])], TRUTH),
    "an offset's label": ([["UTC offset: -5"], *timed(["Inicio"], lambda start, _: [start])], TRUTH),
    "a bare offset": ([["Zona horaria: -04:00"], *timed(["Inicio"], lambda _, end: [end])], TRUTH),
    "StartUTC": (timed(["StartUTC"], lambda start, _: [start + UTC]), TRUTH),
    "newest first": (newest_first(timed(["Fecha", "Hora"], lambda s, e: [s.date(), e.time()], 30)), TRUTH),
    "newest start first": (newest_first(timed(["Fecha", "Hora"], lambda s, _: [s.date(), s.time()], 30)), TRUTH),
    "minutes of hours 1 to 24": (
        timed(["Fecha", "Hora", "Minuto"], lambda s, _: [s.date(), s.hour + 1, s.minute], 15),
        TRUTH,
    ),
    "a weekday in the date": (by_day([*FD, *H], "F1", lambda day: f"{day:%a %d/%m/%Y}"), TRUTH),
    "points in the time": (timed(["Inicio"], lambda start, _: [f"{start:%d-%b-%y %I.%M.%S %p}"]), TRUTH),
    "a month and a day": (by_day(["Frontera", "Mes", "Día", *H], "F1", "marzo 2025", lambda day: day.day), TRUTH),
    "the day of consumption": (by_day(["Frontera", "Fecha lectura", "Fecha consumo", *H], "F1", DAYS[2], DAY), TRUTH),
    "a header in two rows": (
        [[*FD, "Energía (MWh)"], ["", "", *range(1, 25)], *wide("F1", DAY, times="0.001")],
        TRUTH,
    ),
    "frontiers above channels": (
        [["", "F1", "", "F2", ""], ["Inicio", *["kWh", "kVArh"] * 2], *long(two_channels)],
        TWO,
    ),
    "channels below frontiers": (
        [["Inicio", "F1", "", "F2", ""], ["", *["kWh", "kVArh"] * 2], *long(two_channels)],
        TWO,
    ),
    "a frontier with no colon": (
        workbook(A=one_frontier(["Frontera", "F1"]), **{"Frontera F2": one_frontier(factor=2)}),
        TWO,
    ),
    "a mark for each frontier": (
        [["Inicio", "F1", "Estado F1", "F2"], *long(lambda s, _, kwh: [s, kwh, "E" if s.day == 15 else "R", kwh * 2])],
        NO_SECOND_DAY | times(2, "F2"),
    ),
    "a longer label of quality": (marked("Estado del registro", "R", "E"), NO_SECOND_DAY),
    "a method": (marked("Método", "Directa", "Interpolación"), NO_SECOND_DAY),
}
ASKED = {
    "a total's unit": (by_day([*FD, *H, "Total MWh"], "F1", DAY, times="0.001", after=[6]), 'unit = "MWh"', TRUTH),
    "a ratio": (by_day([*FD, "CT Ratio", *H], "F1", DAY, 4, times="0.25"), "CT Ratio", TRUTH),
    "a constant's letter": (by_day([*FD, "K", *H], "F1", DAY, 4, times="0.25"), 'multiplier = "K"', TRUTH),
    "a ratio in a title": (titled("Relación de transformación: 4", "0.25"), "multiplier = 4", TRUTH),
    "a table of facts": (
        [["Cliente", "Unidad", "Constante"], ["Acme", "kWh", 4], *titled("", "0.25")],
        "multiplier = 4",
        TRUTH,
    ),
    "an unknown zone": ([["Time zone: SA Pacific"], *ending("kWh")], "America/Bogota", TRUTH),
    "letters under any label": (marked("Tipo", "R", "E"), 'measured = { Tipo = ["R"] }', NO_SECOND_DAY),
    "a register with failed readings": (
        [["frontera", "fin", "kwh"], *([*row[:2], row[2] * (at not in (28, 33, 40))] for at, row in enumerate(TOTALS))],
        "register",
        NO_SECOND_DAY,
    ),
}
REFUSED = {
    **{title: (titled(title), "the title says") for title in ("Tensión (V)", "Canal: A-", "OBIS 2.8.0", "Pérdidas")},
    **{title: (titled(title), "the title says") for title in ("Energía entregada a la red", "Línea base de consumo")},
    **{label: (quarters(label, 1), "settled|not active") for label in ("kWh delivered to grid", "Línea base (kWh)")},
    "a measurement's name": (rows_of("Measurement name", **{"Reactive energy": 1}), "every row is of"),
    "quarters of an hour": (
        timed(["Fecha", "Hora", "Cuarto"], lambda s, _: [s.date(), s.hour + 1, s.minute // 15 + 1], 15),
        "splits each hour",
    ),
    "a row of multipliers": (
        [["Inicio", "F1", "F2"], ["Constante", 4, 2], *long(lambda start, _, kwh: [start, kwh, kwh])],
        "multiplier",
    ),
    "changed ids as labels": ([["Inicio", "7.22E+13"], *long(lambda start, _, kwh: [start, kwh])], "scientific"),
    "a register never read on the hour": (
        [["Frontera", "Fecha hora", "Lectura"], *([f, at + timedelta(minutes=3), total] for f, at, total in TOTALS)],
        "never read on the hour",
    ),
    "a hole": (text(DAYS_TABLE).replace("156,", "1" + "\0" * 512, 1).encode(), "line 2: the file is incomplete"),
}


@pytest.mark.parametrize("case", READ)
def test_readings_are_read_as_their_file_says(read, case):
    rows, truth = READ[case]
    assert measured(read.parts("lecturas.csv", sent(rows))) == truth


@pytest.mark.parametrize("case", ASKED)
def test_readings_in_doubt_are_asked_and_the_advice_works(read, case):
    rows, advice, truth = ASKED[case]
    parts, pasted = read.advised("lecturas.csv", sent(rows))
    assert advice in "\n".join(pasted)
    assert measured(parts) == truth


@pytest.mark.parametrize("case", REFUSED)
def test_readings_that_no_setting_mends_are_refused(read, case):
    rows, words = REFUSED[case]
    with pytest.raises(FileRefused, match=words):
        read.advised("lecturas.csv", sent(rows))


def test_a_name_that_has_another_channels_code_refuses_the_file(read):
    for name in ("lecturas_ER_julio.csv", "lecturas voltaje.csv"):
        assert "not active energy" in str(read.refusal(name, text(DAYS_TABLE)))
    for name in ("lecturas_1er_dia.csv", "lecturas_ERP.csv", "lecturas_activa_ER.csv"):
        assert measured(read.parts(name, text(DAYS_TABLE))) == TRUTH


def test_one_day_of_a_register_is_asked_and_a_steady_ramp_is_not(read):
    day = [[*FD, *H], ["F1", DAYS[0], *(total for *_, total in TOTALS[1:25])]]
    assert read.refusal("lecturas.csv", text(day)).problems[0].answers[0] == {"values": "register"}
    assert read("lecturas.csv", text([day[0], ["F1", DAYS[0], *range(1001, 1025)]])).column("micro_01") == [1001e6]


def test_sheets_of_unknown_channels_are_no_frontiers_where_the_name_gives_one(read):
    parts, _ = read.advised("lecturas_Frt001.xlsx", workbook(EA=one_frontier(), ER=one_frontier(factor=2)))
    assert measured(parts) == times(1, "Frt001")


HOURS = [datetime(2025, 3, 14) + timedelta(hours=hour) for hour in range(24)]
ACTIVATION = [["Contrato", "Fecha", *H], ["C", DAYS[0], *[20] * 24]]
AENC = [["CODIGO SIC", "IMPO - EXPO", *H], ["F1", "I", *[5] * 24]]
SPOT = {"date": DAYS[0], "hour": 1, "spot_price_cop_kwh": 301}


def frontier(**cells):
    return [["Frontera", "Agente", "Inicio", *cells], ["F", "A", DAYS[0], *cells.values()]]


def contract(**cells):
    terms = ["Contrato", "Generador", "Planta", "Agente", "Fecha registro", "Inicio", "Fin", "Frontera DDV", "kwh_day"]
    return [[*terms, *cells], ["C", "G", "P", "A", *DAYS, "D", 5000, *cells.values()]]


def prices(label, cells):
    return [["Fecha", label, "Precio bolsa"], *([*cells(at), 301 + at.hour] for at in HOURS)]


@pytest.mark.parametrize(
    ("name", "rows", "cells"),
    [
        ("activations", workbook(Notas=[["Valores en kWh"]], Datos=ACTIVATION), {"mwh_01": Decimal("0.02")}),
        ("fronteras", frontier(RTC=400), {"multiplier": 400}),
        ("fronteras", frontier(**{"Fecha de retiro": DAYS[2], "Finca": "x"}), {"end_date": DAYS[2]}),
        ("contratos", contract(Modalidad="horaria"), {"verification": "hourly"}),
        ("contratos", contract(**{"Tarifa ($/MWh)": "850.000"}), {"price_cop_kwh": 850}),
        ("contratos", contract(**{"Cantidad sábado": 20}), {"kwh_sabado": 20}),
        (
            "rd_reserve_prices",
            [["week_start", "price_cop_mwh"], [date(2025, 3, 10), "950.000"]],
            {"price_cop_mwh": 950_000},
        ),
        ("market_hours", prices("Hora fin", lambda at: [at.date(), f"{at.hour + 1}:00"]), SPOT),
        ("market_hours", prices("Hora inicio", lambda at: [at.date(), f"{at.hour}:00"]), SPOT),
        ("agents", [["name", "agent_id"], ["Sede: Norte", "A\u2009\ufe0f"]], {"agent_id": "A"}),
    ],
)
def test_another_extract_gives_its_true_figures_once_any_advice_is_followed(read, name, rows, cells):
    ((part,), _) = read.advised(name, sent(rows))
    assert {column: part.rows[0][column] for column in cells} == cells


@pytest.mark.parametrize(
    ("name", "rows", "words"),
    [
        ("activations", [["Miles de kWh"], *ACTIVATION], "scaled"),
        ("activations", [["Horas en UTC"], *ACTIVATION], "another time zone"),
        ("market_hours", prices("Hora (UTC)", lambda at: [(at + UTC).date(), (at + UTC).hour]), "another time zone"),
        ("market_hours", prices("Hora fin", lambda at: [at.date(), f"{at.hour}:00"]), "called ends"),
        ("contratos", contract(price_cop_kwh="0.2", Moneda="USD"), "another currency"),
        ("contratos", [["Precios en dólares"], *contract(price_cop_kwh="0.2")], "another currency"),
        ("fronteras", frontier(**{"Factor de pérdidas (%)": "1.5"}), "percentage"),
        ("agentes", [["agent_id", "name"], ["A", "Uno"], ["Elaboró: Ana", ""]], "footer"),
        (
            "Precio_Bolsa_Nacional",
            [["Precio Bolsa Internacional ($/kWh)"], ["Fecha", *range(24)], [DAYS[0], *[301] * 24]],
            "not read",
        ),
        *((f"{folder}/aenc1231.tx2", AENC, "year is in doubt") for folder in ("01-2025", "2025-1", "2025/1")),
    ],
)
def test_what_another_extract_cannot_obey_refuses_it(read, name, rows, words):
    assert words in str(read.refusal(name, text(rows)))
