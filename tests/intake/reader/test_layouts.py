"""Readings as senders lay them out: read with no setting, read once the advice is pasted, or refused."""

from datetime import datetime, timedelta

import pytest
from reader.samples import KWH, REGISTER, sheet, text, workbook, xls, zipped
from reader.senders import DAY, DAYS, FIRST, TRUTH, H, long, measured, register, times, wide

from lineabase.intake.reader import FileRefused

FD = ["Frontera", "Fecha"]
DAYS_TABLE = [[*FD, *H], *wide("F1", DAY)]
UTC = timedelta(hours=5)
EPOCH = datetime(1970, 1, 1)


def by_day(header, *before, **more):
    return [header, *wide(*before, **more)]


def rows_of(label, **cells):
    """The frontier's days once for each cell of that column, times its factor."""
    return [[*FD, label, *H], *(row for cell, factor in cells.items() for row in wide("F1", DAY, cell, times=factor))]


def titled(title, factor=1, header=H):
    return [[title], [*FD, *header], *wide("F1", DAY, times=factor)]


def ending(*header, cells=lambda kwh: [kwh], minutes=60):
    return [["frontera", "fin", *header], *long(lambda _, end, kwh: ["F1", end, *cells(kwh)], minutes)]


def timed(header, cells, minutes=60):
    return [["Frontera", *header, "kWh"], *long(lambda start, end, kwh: ["F1", *cells(start, end), kwh], minutes)]


def clocks(minutes, first=0, form="{:02}:{:02}"):
    return [form.format(*divmod(at, 60)) for at in range(first, 1440 + first, minutes)]


def sent(rows):
    return rows if isinstance(rows, bytes) else text(rows)


READ = {
    "unit in a title": titled("Hourly energy in MWh", "0.001"),
    "unit spelled out": titled("Energía en vatios-hora", 1000),
    "unit beside its label": [["Unidad:", "Wh"], *titled("Informe", 1000)],
    "unit in the labels": by_day([*FD, *(f"{h} (MWh)" for h in H)], "F1", DAY, times="0.001"),
    "unit as the stem": by_day([*FD, *(name[1:] for name in KWH)], "F1", DAY, times=1000),
    "a row of units": [[*FD, *H], ["", "", *["MWh"] * 24], *wide("F1", DAY, times="0.001")],
    "a row of units, long": [["Frontera", "Fin", "Valor"], ["", "", "Wh"], *ending(cells=lambda k: [k * 1000])[1:]],
    "unit under an unknown label": rows_of("X", MWh="0.001"),
    "units that differ by row": [[*FD, "Unit", *H], wide("F1", DAY, "Wh", times=1000)[0], *wide("F1", DAY, "kWh")[1:]],
    "a quantity is no unit": titled("Planta de 5 MW, exportado el 2025-03-20 10:00 UTC"),
    "a unit after an id": titled("Consumo Frt90006 MWh", "0.001"),
    "facts of the site": [
        *(["Reactivos del Norte S.A."], ["Factor de potencia:", "0.95"], ["Demanda máxima (kW):", 120]),
        *(["Información exportada el 20/03/2025"], ["Report for period ending 16 March"]),
        *timed(["Time"], lambda start, _: [start], 15),
    ],
    "a zip with a letter": zipped(
        {"a.csv": text(DAYS_TABLE), "carta.txt": "Adjunto, las lecturas.", "b.htm": "<html>"}
    ),
    "a name is no unit": by_day([*FD, "Cliente", *H], "F1", DAY, "MW Reactivos"),
    "power in a label": ending("Demanda (kW)", cells=lambda kwh: [kwh * 2], minutes=30),
    "power in MW": ending("Active power [MW]", cells=lambda kwh: [kwh * 4 / 1000], minutes=15),
    "power in a title": [["Curva de carga (kW)"], *by_day([*FD, *clocks(15)], "F1", DAY, per_hour=4, times=4)],
    "energy before power": ending("kW", "kWh", "kVArh", "FP", cells=lambda kwh: [kwh * 4, kwh, 3, 0.9], minutes=15),
    "channels by column": ending("Activa exportada", "Reactiva", "Activa importada", cells=lambda kwh: [1, 2, kwh]),
    "delivered and received": ending("kWh Rec", "kWh Del", cells=lambda kwh: [1, kwh]),
    "signed channels": ending("A-", "A+", "R+", cells=lambda kwh: [1, kwh, 2]),
    "channels by row": rows_of("Channel", **{"Reactive import": 2, "Active export": 3, "Active import": 1}),
    "channels by code": rows_of("Magnitud", R=2, A=1),
    "channels by unit": rows_of("UOM", KVARH=2, KWH=1),
    "channels under an unknown label": rows_of("Tipo", **{"Energía reactiva": 2, "Energía activa": 1}),
    "channels under a word for energy": rows_of("Energía", Reactiva=2, Activa=1),
    "a sheet for a frontier's channel": workbook(
        **{"F1 Activa": by_day(["Fecha", *H], DAY), "F1 Reactiva": by_day(["Fecha", *H], DAY, times=2)}
    ),
    "direction by row": rows_of("Sentido", Exportación=2, Importación=1),
    "two runs of hours": by_day([*FD, *(f"kWh {h}" for h in H), *(f"kVArh {h}" for h in H)], "F1", DAY, after=[7] * 24),
    "groups above the hours": [
        ["", "", "Activa", *[""] * 23, "Reactiva"],
        *by_day([*FD, *H, *H], "F1", DAY, after=[7] * 24),
    ],
    "a total beside the hours": by_day([*FD, *H, "Total kWh"], "F1", DAY, after=[9999]),
    "sheets of two directions": workbook(Export=by_day([*FD, *H], "F1", DAY, times=2), Import=DAYS_TABLE),
    "sheets told by their titles": workbook(A=titled("Energía activa"), B=titled("Energía reactiva (kVArh)", 2)),
    "a lone sheet named Export": workbook(Export=DAYS_TABLE, Hoja2=[]),
    "a sheet of totals": workbook(Resumen=[[*FD, "Total kWh"], ["F1", DAYS[0], 5]], Datos=DAYS_TABLE),
    "a zip of two channels": zipped(
        {"activa.csv": text(DAYS_TABLE), "reactiva.csv": text(titled("", 2)), "a.png": b"\x89PNG"}
    ),
    "frontier in a title": [["Frontera:", "F1"], *by_day(["Fecha", *H], DAY)],
    "frontier in a sheet's name": workbook(F1=by_day(["Date", *H], DAY)),
    "a column a date": [
        ["Frontera", "Hora", *DAYS],
        *(["F1", h + 1, *(v[h] for v in TRUTH.values())] for h in range(24)),
    ],
    "a column a stamp": [["Frontera", *long(lambda start, *_: start)], ["F1", *long(lambda _, __, kwh: kwh)]],
    "48 columns": by_day([*FD, *range(1, 49)], "F1", DAY, per_hour=2),
    "96 clocks to 24:00": by_day([*FD, *clocks(15, 15)], "F1", DAY, per_hour=4),
    "288 columns from 0": by_day([*FD, *(f"Int{n:03}" for n in range(288))], "F1", DAY, per_hour=12),
    "clocks to 00:00": by_day([*FD, *clocks(60, 60)[:-1], "00:00"], "F1", DAY),
    "clocks with no colon": by_day([*FD, *clocks(60, 60, "{:02}{:02}")], "F1", DAY),
    "clocks of twelve hours": by_day([*FD, *(f"{h % 12 or 12} {'AP'[h // 12]}M" for h in range(24))], "F1", DAY),
    "ranges": by_day([*FD, *(f"{h:02}:00-{h + 1:02}:00" for h in range(24))], "F1", DAY),
    "ranges of hours": by_day([*FD, *(f"{h}-{h + 1}" for h in range(24))], "F1", DAY),
    "hours ending": by_day(["Frontier", "Date", *(f"HE{h:02}" for h in range(1, 25))], "F1", DAY),
    "a named month": by_day(["Frontera", "Year", "Month", "Day", *H], "F1", 2025, "Mar", lambda day: day.day),
    "a weekday first": by_day(["Día", *FD, *H], "viernes", "F1", DAY),
    "a meter's serial": by_day([*FD, "meter", *H], "F1", DAY, "SN-0042"),
    "10 minutes": ending("kWh", minutes=10),
    "5 minutes": timed(["Inicio"], lambda start, _: [start], 5),
    "bare ends": timed(["Timestamp"], lambda _, end: [end], 15),
    "stamps under Fecha": timed(["Fecha"], lambda start, _: [f"{start:%d/%m/%Y %H:%M}"], 30),
    "ends a second early": timed(["Time"], lambda _, end: [end - timedelta(seconds=1)], 15),
    "epoch seconds": timed(["ts"], lambda start, _: [int((start + UTC - EPOCH).total_seconds())]),
    "compact stamps": timed(["FechaHora"], lambda start, _: [f"{start:%Y%m%d%H%M}"]),
    "date and time apart": timed(["Fecha", "Hora"], lambda _, end: [end.date(), f"{end:%I:%M %p}"], 30),
    "00:00 of the same date": timed(["Fecha", "Hora"], lambda start, end: [start.date(), f"{end:%H:%M}"], 15),
    "00:00 of the same date, in one cell": timed(["Fin"], lambda start, end: [f"{start:%Y-%m-%d} {end:%H:%M}"]),
    "hour 0 after 23": timed(["Fecha", "Hora"], lambda start, end: [start.date(), end.hour]),
    "HHMM": timed(["Fecha", "Hora"], lambda start, _: [start.date(), start.hour * 100 + start.minute], 15),
    "ranges by line": timed(["Fecha", "Intervalo"], lambda s, e: [s.date(), f"{s:%H:%M} - {e:%H:%M}"], 30),
    "four cells of time": timed(
        ["Fecha inicio", "Hora inicio", "Fecha fin", "Hora fin"],
        lambda s, e: [s.date(), s.time(), e.date(), e.time()],
        15,
    ),
    "96 periods from 0": timed(["Date", "Interval"], lambda s, _: [s.date(), s.hour * 4 + s.minute // 15], 15),
    "named hours": timed(["Fecha", "Hora"], lambda start, _: [start.date(), f"H{start.hour + 1}"]),
    "fractions of a day": sheet(timed(["Fecha", "Hora"], lambda s, _: [s.date(), s.hour / 24 + s.minute / 1440], 30)),
    "zone in a title": [["Times are in GMT"], *timed(["Start"], lambda start, _: [start + UTC])],
    "zone in a column": timed(["Start", "Time zone"], lambda start, _: [start + UTC, "UTC"]),
    "zone in a name": timed(["timestamp_utc"], lambda _, end: [end + UTC]),
    "zone of the time's cell": timed(["Fecha", "Hora (UTC)"], lambda s, _: [(s + UTC).date(), (s + UTC).time()]),
    "our own zone": timed(["Inicio (UTC-5)"], lambda start, _: [start]),
    "ends by the title": [["Hour ending"], *timed(["Time"], lambda _, end: [end])],
    "a register by its label": [
        ["Frontera", "Fecha Hora", "Lectura"],
        *register(lambda at, total: ["F1", at, total], 15),
    ],
    "a register by its code": [
        ["Frontera", "Time", "1.8.0", "2.8.0"],
        *register(lambda at, total: ["F1", at, total, 0]),
    ],
    "a register read late": [
        ["Frontera", "Fecha", "Energía acumulada"],
        *register(lambda at, total: ["F1", at + timedelta(seconds=40), total]),
    ],
    "consumption beside the register": ending("Lectura", "Consumo", cells=lambda kwh: [70_000, kwh]),
    "a multiplier of 1": by_day([*FD, "Constante", *H], "F1", DAY, "1.0"),
    "xls": xls(Hoja1=timed(["Fecha", "Inicio"], lambda start, _: [start.date(), start.time()], 30)),
    "xls of 1904": xls(from_1904=True, Hoja1=timed(["Fin"], lambda _, end: [end])),
    "xls, merged": xls(merged=(1, 3, 0, 0), Hoja1=DAYS_TABLE),
    "xlsx of 1904": sheet(timed(["Fecha", "Hora"], lambda start, _: [start.date(), start.time()]), from_1904=True),
    "serials of 1904": sheet(by_day([*FD, *H], "F1", lambda day: day.toordinal() - 695_056), from_1904=True),
    "merged, away from the corner": sheet([[], *([None, None, *row] for row in DAYS_TABLE)], merged="C3:C5"),
    "a guarded id": by_day([*FD, *H], "'F1", DAY),
    "an invisible mark": by_day([*FD, *H], "F\u20601\u200f", DAY),
    "a footer": [*DAYS_TABLE, ["Valores en kWh. Generado el 20/03/2025"]],
}

ASKED = {
    "two units": (titled("Consumo (MWh)", "0.001", KWH), 'unit = "MWh"'),
    "a figure in another unit": (titled("Planta 2 MWh", "0.001"), 'unit = "MWh"'),
    "a total first, and no header": ([[*row[:2], sum(row[2:]), *row[2:]] for row in wide("F1", DAY)], '"energy"'),
    "a start at 24:00": (timed(["Fecha", "Inicio"], lambda s, _: [s.date(), f"{s.hour + 1}:00"]), "interval_end"),
    "a title against the times": ([["Hour ending"], *timed(["Time"], lambda start, _: [start])], "interval_start"),
    "MV-90": (
        [
            [" RECORDER ID", " DATE", " HOUR", " IN", " UN", "KWH", "KVARH"],
            *long(lambda s, _, kwh: ["F1", f"{s:%m%d%y}", f"{s.hour + 1:02}00", 60, "  KWH", kwh, 3]),
        ],
        'date_format = "%m%d%y"',
    ),
    "unit in a footer": ([*titled("", "0.001"), ["Nota: valores en MWh"]], 'unit = "MWh"'),
    "demand of no unit": (ending("Demanda", cells=lambda kwh: [kwh * 4], minutes=15), 'values = "power"'),
    "numbered channels": (rows_of("Canal", **{"1": 1, "2": 2}), 'where = { Canal = "1" }'),
    "energy and power by row": (rows_of("Unidad", kW=2, kWh=1), 'where = { Unidad = "kWh" }'),
    "an unknown column": (rows_of("Circuito", Norte=1, Sur=2), 'where = { Circuito = "Norte" }'),
    "an unknown measure": (rows_of("Medida", kWh=1, V=3), 'where = { Medida = "kWh" }'),
    "delivered or received": (rows_of("Canal", **{"Activa recibida": 2, "Activa entregada": 1}), "entregada"),
    "a sheet of generation": (workbook(Generación=titled("", 2), Consumo=DAYS_TABLE), 'sheet = "Consumo"'),
    "two serials": (rows_of("Medidor", **{"701": 1, "702": 2}), 'where = { Medidor = "701" }'),
    "two energies": (ending("Activa entregada", "Activa recibida", cells=lambda k: [k, 1]), "Activa entregada"),
    "unknown labels": ([["nic", "cuando", "dato1"], *ending()[1:]], 'frontier_id = "nic" }'),
    "unknown marks": (by_day([*FD, "Calidad", *H], "F1", DAY, "Z9"), 'measured = { Calidad = ["Z9"] }'),
    "a multiplier by row": (by_day([*FD, "Kte", *H], "F1", DAY, 4, times="0.25"), 'columns = { multiplier = "Kte" }'),
    "a multiplier in a title": (titled("Factor de multiplicación: 40", "0.025"), "multiplier = 40"),
    "thousands": (titled("Miles de kWh", "0.001"), "multiplier = 1000"),
    "sheets that disagree": (workbook(Hoja1=DAYS_TABLE, Hoja2=titled("", 2)), 'sheet = "Hoja1"'),
    "a register": (
        [["frontera", "fin", "kwh"], *register(lambda at, total: ["F1", at, total], 30)],
        'values = "register"',
    ),
    "UTC unsaid": (timed(["Inicio"], lambda start, _: [start + UTC]), 'time_zone = "UTC"'),
    "00:00 out of order": (
        [["Frontera", "Fecha", "Fin", "kWh"], *sorted(long(lambda s, e, kwh: ["F1", s.date(), e.time(), kwh]))],
        'midnight = "closes"',
    ),
    "dates with no marks": (by_day([*FD, *H], "F1", lambda day: f"{day:%d%m%Y}"), 'date_format = "%d%m%Y"'),
    "a total and no header": ([[*row, sum(row[2:])] for row in wide("F1", DAY)], 'values = "energy"'),
}

REFUSED = {
    "reactive by its title": (titled("Reactive energy"), "not active energy"),
    "reactive under our labels": (titled("Energía reactiva", header=KWH), "not active energy"),
    "reactive by its label": (ending("kVArh"), "not the active energy"),
    "export by its rows": (rows_of("Canal", kWhR=1), "every row is of 'kWhR'"),
    "export by its title": (titled("Energía activa exportada"), "export"),
    "export by its last word": (titled("Frontera F1: exportación"), "export"),
    "a second block": ([*titled("Activa"), *titled("Reactiva", 2)], "the table mixes"),
    "a second unit": ([*titled("kWh"), *titled("MWh", "0.001")], "the table mixes"),
    "a second frontier": (
        [row for f in ("F1", "F2") for row in ([f"Frontera: {f}"], *by_day(["Fecha", *H], DAY))],
        "mixes",
    ),
    "a second header": ([*DAYS_TABLE, [*FD, *H[::-1]], *wide("F2", DAY)], "line 5: this is a second header"),
    "20 minutes": (ending("kwh", minutes=20), "20 minutes apart"),
    "a figure a day": ([[*FD, "kWh"], *(["F1", day, 100] for day in DAYS)], "time of day"),
    "merged energy": (sheet(ending("kwh", minutes=15), merged="C2:C5"), "merged"),
    "changed ids": (by_day([*FD, *H], "1.23457E+11", DAY), "scientific"),
    "no numbers": ([[*FD, *H], ["F1", DAYS[0], *["n/d"] * 24]], "no line gives"),
    "no frontier": (by_day([*FD, *H], "", DAY), "no line gives"),
    "cut": (text(DAYS_TABLE).encode()[:-3] + b"\0" * 3, "incomplete"),
    "cut, in UTF-16": (text(DAYS_TABLE).encode("utf-16") + b"\0" * 512, "incomplete"),
}


@pytest.mark.parametrize("layout", READ)
def test_an_ordinary_layout_is_read_with_no_setting(read, layout):
    assert measured(read.parts("lecturas_marzo.csv", sent(READ[layout]))) == TRUTH


@pytest.mark.parametrize("layout", ASKED)
def test_a_doubt_is_asked_and_its_advice_works(read, layout):
    rows, advice = ASKED[layout]
    parts, pasted = read.advised("readings [1].csv", sent(rows))
    assert advice in "\n".join(pasted)
    assert measured(parts) == TRUTH


@pytest.mark.parametrize("layout", REFUSED)
def test_what_no_setting_can_mend_is_refused_with_no_advice(read, layout):
    rows, words = REFUSED[layout]
    with pytest.raises(FileRefused, match=words):
        read.advised("readings.csv", sent(rows))


@pytest.mark.parametrize(
    "content",
    [
        workbook(Main=DAYS_TABLE, Check=titled("", 2)),
        workbook(A=DAYS_TABLE, B=titled("Medidor de respaldo", 2)),
        zipped({"a.csv": text(DAYS_TABLE), "respaldo/a.csv": text(titled("", 2))}),
        text(rows_of("Tipo de medidor", P=1, R=2)),
        text(rows_of("Equipo", Principal=1, Respaldo=2)),
        text(rows_of("is_backup", false=1, true=2)),
        text(ending("kWh principal", "kWh respaldo", cells=lambda kwh: [kwh, kwh * 2])),
    ],
    ids=["sheet", "title", "folder", "letters", "words", "flag", "columns"],
)
def test_the_backup_meter_is_told_from_the_main_one(read, content):
    parts = read.parts("readings", content)
    assert measured(parts) == TRUTH | times(2, meter="backup")
    lines = [(part.part.load_id, row["date"], row["_line"]) for part in parts for row in part.rows]
    assert len(set(lines)) == len(lines)


@pytest.mark.parametrize(
    ("label", "good", "bad"),
    [
        ("Status", "Actual", "Estimated"),
        ("Calidad del dato", "R", "E"),
        ("Tipo de lectura", "Válida", "No válida"),
        ("Estimado", "no", "sí"),
        ("Horas estimadas", "0", "3"),
        ("Valid", "1", "0"),
        ("Observaciones", "", "dato estimado por falla"),
        ("Marca", "", "Sin dato"),
        ("Lectura", "Real", "Estimada"),
    ],
)
def test_one_marked_interval_leaves_its_day_unmeasured(read, label, good, bad):
    lines = long(lambda start, end, kwh: ["F1", end, kwh, bad if start == FIRST + timedelta(hours=30) else good])
    parts = read.parts("readings.csv", text([["Frontera", "Fin", "kWh", label], *lines]))
    assert parts[0].column("is_estimated") == [None, True, None]


def test_quarters_beside_the_hour_are_not_taken_for_repeats(read):
    lines = timed(["Fecha", "Hora", "Intervalo"], lambda s, _: [s.date(), s.hour + 1, s.minute // 15 + 1], 15)
    assert read.refusal("readings.csv", text(lines)).problems[0].column == "Intervalo"


def test_a_part_of_a_day_loads_in_a_senders_layout(read):
    for lines in (2, 9):
        assert read("readings.csv", text(timed(["Start time"], lambda at, _: [at])[:lines])).column("is_part") == [True]
    totals = [["Frontera", "Fecha Hora", "Lectura"], *register(lambda at, total: ["F1", at, total])[:13]]
    assert read("readings.csv", text(totals)).column("micro_01") == [120_000_000]


def test_a_mark_for_each_hour(read):
    rows = by_day([*FD, *H, *(f"Q{hour}" for hour in range(1, 25))], "F1", DAY, after=["R"] * 24)
    rows[3][-2] = "E"
    assert read("readings.csv", text(rows)).column("is_estimated") == [False, False, True]


def test_a_gap_in_one_frontiers_column_spoils_no_other(read):
    header = ["Timestamp", "F1 (kWh)", "F1 (kVArh)", "F2_Wh", "F3", "Total"]
    lines = long(lambda start, _, kwh: [start, kwh, 5, kwh * 2000, "" if start.hour == 3 else 1, 9])
    assert measured(read.parts("readings.csv", text([header, *lines]))) == TRUTH | times(2, "F2")


def test_days_of_utc_are_cut_again_at_bogotas_midnight(read):
    hourly = [0] * 5 + [kwh for day in TRUTH.values() for kwh in day] + [0] * 19
    rows = [["F1", DAYS[0] + timedelta(n), *hourly[24 * n : 24 * n + 24]] for n in range(4)]
    assert measured(read.parts("readings.csv", text([["Frontera", "Fecha (UTC)", *H], *rows]))) == TRUTH


def test_a_register_in_24_columns_is_asked_and_a_flat_or_stepped_load_is_not(read):
    totals = register(lambda _, total: total)[1:]
    rows = [[*FD, *H], *(["F1", day, *totals[24 * n : 24 * n + 24]] for n, day in enumerate(DAYS))]
    parts, pasted = read.advised("readings.csv", text(rows))
    assert (pasted[1], measured(parts)) == ('values = "register"', dict(list(TRUTH.items())[1:]))
    steps = [[*FD, *H], *(["F1", day, *[50 + 10 * n] * 12, *[55 + 10 * n] * 12] for n, day in enumerate(DAYS))]
    assert len(measured(read.parts("readings.csv", text(steps)))) == 3


def test_a_files_multiplier_takes_the_place_of_the_frontiers(read):
    content = text([[*REGISTER, "Constante"], ["F1", DAYS[0], "", "", *range(25), 40]])
    ((part,), _) = read.advised("readings.csv", content)
    assert (part.column("micro_01"), part.column("is_register")) == ([40_000_000], [False])
    left = read("readings.csv", content, multiplier=1)
    assert (left.column("micro_01"), left.column("is_register")) == ([1_000_000], [True])


def test_a_senders_layout_is_described_once(read):
    lines = [
        [f"{at + UTC:%m%d%y %H%M}", channel, total * 1000 * factor, 3]
        for at, total in register(lambda *cells: cells)
        for channel, factor in (("c1", 1), ("c2", 2))
    ]
    table = [["Cuándo", "Ch", "Reg A", "Reg B"], *lines]
    parts = read.parts(
        "readings_acme.xlsx",
        workbook(Otra=DAYS_TABLE, Activa=table),
        frontier_id="F1",
        columns={"interval_end": "Cuándo", "kwh": "Reg A"},
        where={"Ch": "c1"},
        sheet="Activa",
        values="register",
        unit="Wh",
        time_zone="UTC",
        date_format="%m%d%y %H%M",
    )
    assert measured(parts) == TRUTH


def test_a_plants_export_is_read_when_a_setting_asks_for_it(read):
    content = text(rows_of("Canal", kWhD=2, kWhR=1))
    assert measured(read.parts("readings.csv", content, channel="export")) == TRUTH
    assert measured(read.parts("readings_reactiva.csv", text(DAYS_TABLE), channel="import")) == TRUTH


@pytest.mark.parametrize(
    "setting", [{"columns": {"kwh": "X"}}, {"where": {"X": "1"}}, {"where": {"Frontera": "F9"}}, {"sheet": "X"}]
)
def test_a_setting_that_fits_nothing_in_the_file_refuses_it(read, setting):
    assert "Correct that setting" in str(read.refusal("readings.xlsx", workbook(S=DAYS_TABLE), **setting))


@pytest.mark.parametrize("lines", [[], [["F1", DAYS[0], 1, 2]], [["F1", DAYS[0], *[-1] * 24]]])
def test_a_header_alone_or_short_or_negative_reports_still_load(read, lines):
    assert read("readings.csv", text([["frontier_id", "date", *KWH], *lines])).part.rows == len(lines)
