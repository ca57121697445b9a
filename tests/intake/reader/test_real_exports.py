"""Invented files in the shapes of real exports. Advice leads to the right figures at once, or says that nothing can."""

import tomllib
from datetime import timedelta
from pathlib import Path

import pytest
from reader.samples import text
from reader.senders import DAY, DAYS, TRUTH, H, long, measured, register, wide
from support import SHARED, needs_shared

import lineabase.intake.reader
from lineabase.cli import main
from lineabase.intake.reader import FileRefused

HOUR = timedelta(hours=1)


def comma(number):
    return f"{number:.2f}".replace(".", ",")


def is_day(at):
    return 7 <= at.hour < 22


def lines(header, line, minutes=60, above=(), separator=","):
    """`line` gives one row for an interval, or a tuple of rows."""
    rows = (each if isinstance(each, tuple) else (each,) for each in long(line, minutes))
    return text([*above, header.split(separator), *(row for some in rows for row in some)], separator)


def bands(at, kwh):
    return [kwh, 0] if is_day(at) else [0, kwh]


QUARTERS = [f"{at // 60:02}:{at % 60:02}-{(at + 15) // 60 % 24:02}:{(at + 15) % 60:02}" for at in range(0, 1440, 15)]
EXPORTS = {
    "a Belgian portal, with bands and directions as rows": lines(
        "Van (datum);Van (tijdstip);Tot (datum);Tot (tijdstip);EAN-code;Meter;Register;Volume;Eenheid;Validatiestatus",
        lambda s, e, kwh: tuple(
            [
                *f"{s:%d-%m-%Y %X} {e:%d-%m-%Y %X}".split(),
                '="5414000011"',
                "1SAG11",
                name,
                comma(k),
                "kWh",
                "Uitgelezen",
            ]
            for flow, k in (("Afname", kwh), ("Injectie", 2))
            for name in [f"{flow} {'Dag' if is_day(s) else 'Nacht'}"]
        ),
        15,
        separator=";",
    ),
    "a Spanish distributor": lines(
        "CUPS;Fecha;Hora;AE_kWh;AS_KWh;AE_AUTOCONS_kWh;REAL/ESTIMADO",
        lambda s, _, kwh: ["ES0031AB", f"{s:%d/%m/%Y}", s.hour + 1, comma(kwh), comma(s.hour), comma(1), "R"],
        separator=";",
    ),
    "an Irish operator, in kW": lines(
        "MPRN,Meter Serial Number,Read Value,Read Type,Read Date and End Time",
        lambda _, e, kwh: tuple(
            ["10300000001", "31774820", k, f"Active {flow} Interval (kW)", f"{e:%d-%m-%Y %H:%M}"]
            for flow, k in (("Import", kwh * 2), ("Export", 1))
        ),
        30,
    ),
    "a logger's registers by band": text(
        [
            ["time", "Import T1 kWh", "Import T2 kWh", "Export T1 kWh", "Export T2 kWh", "L1 max W", "L2 max W"],
            *register(lambda at, total: [at, total - 700, 700, 3, 4, 900 + at.hour, 800], 15),
        ]
    ),
    "a logger's phases": lines(
        "Date/time UTC," + ",".join(f"Active energy Wh ({p}),Returned energy Wh ({p})" for p in "ABC"),
        lambda s, _, kwh: [s + 5 * HOUR, kwh * 500, 1, kwh * 250, 2, kwh * 250, 3],
    ),
    "numbered tariffs beside gas": lines(
        "Hour Start,Electricity 1 (Low Tariff),Electricity 2 (Normal Tariff),Electricity 1 Returned (Low Tariff),Gas",
        lambda s, _, kwh: [f"{s:%FT%T}-05:00", *bands(s, kwh), 1, s.hour / 10],
    ),
    "a supplier, with costs": lines(
        "Consumption (kWh), Estimated Cost Inc. Tax (p), Start, End",
        lambda s, e, kwh: [kwh, kwh * 24.5, f" {s:%FT%T}-05:00", f" {e:%FT%T}-05:00"],
        30,
    ),
    "an account above the header": lines(
        "TYPE,DATE,START TIME,END TIME,USAGE,UNITS,COST,NOTES",
        lambda s, e, kwh: ["Electric usage", s.date(), f"{s:%H:%M}", f"{s:%H}:59", kwh, "kWh", f"${kwh / 4}", ""],
        above=[["Name", "A N OTHER"], ["Address", "1 Main St"], ["Account Number", "8812345"], ["Service", "1"], []],
    ),
    "gas and electricity as rows": lines(
        "TYPE,DATE,START TIME,USAGE,UNITS",
        lambda s, _, kwh: tuple(
            [kind, s.date(), f"{s:%H:%M}", k, unit]
            for kind, k, unit in (("Natural gas usage", 1, "therms"), ("Electric usage", kwh, "kWh"))
        ),
    ),
    "gas beside the energy": lines(
        "When,Gas Usage (Therms),Electric Usage (kWh),Temperature",
        lambda s, _, kwh: [f"{s:%m/%d/%Y %I:%M %p}", s.hour, kwh, 20],
    ),
    "a French load curve, in W": lines(
        "Horodate;Valeur",
        lambda _, e, kwh: [f"{e:%FT%T}-05:00", kwh * 2000],
        30,
        [["Identifiant PRM", "Date de debut", "Date de fin", "Unite"], ["1234567890", "14/03/2025", "17/03/2025", "W"]],
        ";",
    ),
    "a Texan portal": lines(
        "ESIID,USAGE_DATE,REVISION_DATE,USAGE_START_TIME,USAGE_END_TIME,USAGE_KWH,ESTIMATED_ACTUAL,CONSUMPTION_SURPLUSGENERATION",
        lambda s, e, kwh: tuple(
            ["'10443720001", f"{s:%m/%d/%Y}", "03/20/2025 07:00:00", f"{s:%H:%M}", f" {e:%H:%M}", k, "A", flow]
            for k, flow in ((kwh, "Consumption"), (1, "Surplus Generation"))
        ),
        15,
    ),
    "an Austrian operator": lines(
        "Datum;Zeit von;Zeit bis;AT00100 - Verbrauch [kWh]",
        lambda s, e, kwh: [f"{s:%d.%m.%Y}", s.time(), e.time(), comma(kwh)],
        15,
        separator=";",
    ),
    "a Norwegian hub": lines(
        "Fra;Til;KWH 60 Forbruk;Kvalitet",
        lambda s, e, kwh: [f"{s:%d.%m.%Y %H:%M}", f"{e:%d.%m.%Y %H:%M}", comma(kwh), "Avlest"],
        separator=";",
    ),
    "labels in no known language": lines(
        "Azonosító;Időpont;Ár (EUR);Fogyasztás", lambda _, e, kwh: [900123, e, 0.5, kwh], 15, separator=";"
    ),
    "a solar site": lines(
        "Date/Time,Energy Produced (Wh),Energy Consumed (Wh),Exported to Grid (Wh),Imported from Grid (Wh)",
        lambda s, _, kwh: [f"{s} -0500", 9000, kwh * 1000 + 8000, 1000, kwh * 1000],
        15,
    ),
    "the site's use beside the grid's, in Spanish": lines(
        "Frontera,Inicio,Consumo total (kWh),Importada de la red (kWh)", lambda s, _, kwh: ["F1", s, kwh + 9, kwh]
    ),
    "an import with no unit beside the site's use": lines(
        "Frontera,Inicio,Consumed (kWh),Import", lambda s, _, kwh: ["F1", s, kwh + 9, kwh]
    ),
    "energy returned, in Spanish": lines(
        "Inicio,Energía activa kWh (A),Energía devuelta kWh (A)", lambda s, _, kwh: [s, kwh, 3]
    ),
    "bands that take turns, in Spanish": lines(
        "Inicio,Consumo punta (kWh),Consumo valle (kWh)", lambda s, _, kwh: [s, *(k or "" for k in bands(s, kwh))]
    ),
    "bands as rows": lines(
        "Frontera,Inicio,Tarifa,kWh",
        lambda s, _, kwh: tuple(["F1", s, *each] for each in zip("AB", bands(s, kwh), strict=True)),
    ),
    "two columns with one name": lines("Frontera,Inicio,kWh,kWh", lambda s, _, kwh: ["F1", s, 0, kwh]),
    "a range in one cell": lines(
        "Periodo,Consumo kWh", lambda s, e, kwh: [f"{s:%d.%m.%Y %H:%M} - {e:%d.%m.%Y %H:%M}", kwh], 15
    ),
    "codes of registers, with a column that explains them": lines(
        "NMI,RegisterCode,RateTypeDescription,StartDate,ProfileReadValue",
        lambda s, _, kwh: (["6102000001", "B1", "Solar", s, 1], ["6102000001", "E1", "Generalusage", s, kwh]),
    ),
    "OBIS codes, each with its status": lines(
        "Datum;Uhrzeit;1-1:1.29.0 [kWh];Status;1-1:2.29.0 [kWh];Status",
        lambda s, e, kwh: [f"{s:%d.%m.%Y}", f"{e:%H:%M}", comma(kwh), "W", 0, "W"],
        15,
        separator=";",
    ),
    "a logger's circuits": lines(
        "Time Bucket,Home-Mains_A (kWhs),Home-Mains_B (kWhs),Home-Fridge (kWhs)", lambda s, _, kwh: [s, kwh - 5, 5, 1]
    ),
    "a home battery's flows": lines(
        "Date time,Home (kW),Solar (kW),Powerwall (kW),Grid (kW)", lambda s, _, kwh: [s, kwh + 3, 3, 0, kwh]
    ),
    "prices before an unknown label": lines("Inicio,Coste,Precio,Lect", lambda s, _, kwh: [s, kwh / 5, 0.2, kwh]),
    **{
        f"bands named {header}": lines(
            f"Inicio,{header}", lambda s, _, kwh: [s, *(kwh * (s.hour // 8 == band) for band in range(3))]
        )
        for header in ("kWh Base,kWh Intermedia,kWh Punta", "Pico,Resto,Valle", "Uno (kWh),Dos (kWh),Tres (kWh)")
    },
    "an idle column under an unknown word": lines(
        "Inicio,Tomado (kWh),Cedido (kWh)", lambda s, _, kwh: [s, kwh, 5 * (s.hour == 12)]
    ),
    "a meter for each direction": lines(
        "Medidor,Inicio,kWh", lambda s, _, kwh: (["Casa vertido", s, 1], ["Casa consumo", s, kwh])
    ),
    "two uses and solar as rows": lines(
        "RateTypeDescription,StartDate,kWh",
        lambda s, _, kwh: (["Solar", s, 1], ["Generalusage", s, kwh - 2], ["Controlledload", s, 2]),
    ),
    "a unit after each column": lines(
        "Frontera,Inicio,Valor,Unidad,Valor,Unidad", lambda s, _, kwh: ["F1", s, 7, "kVArh", kwh * 1000, "Wh"]
    ),
    "a column a quarter": text([["Giorno", *QUARTERS], *wide(lambda day: f"{day:%d/%m/%Y}", per_hour=4)], ";"),
    "a day's bands as rows": text(
        [["Frontera", "Fecha", "Franja", *H], *(row for b in "AB" for row in wide("F1", DAY, b, times="0.5"))]
    ),
}
HOPELESS = {
    "daily totals": (text([["Date", "Usage (kWh)"], *([day, 90] for day in DAYS)]), "each hour"),
    "daily totals with times": (
        text([["Start", "End", "kWh"], *([f"{day} 00:00", f"{day + timedelta(1)} 00:00", 90] for day in DAYS)]),
        "each hour",
    ),
    "daily readings": (text([["timestamp", "reading"], *([f"{d} 00:00", 900 + d.day] for d in DAYS)]), "each hour"),
    "gas": (lines("Start,Gas Usage (Therms)", lambda s, _, kwh: [s, kwh / 7]), "electric energy"),
    "gas in cubic metres": (lines("Start,Volume,Unit", lambda s, _, kwh: [s, kwh, "m³"]), "gas or water"),
    "NEM12": ("100,NEM12,202503140000,A,B\n200,123,E1,1,E1,N1,9,kWh,30,\n", "Ask the sender"),
}


def hours_by_day(parts):
    found = measured(parts)
    assert len({frontier for frontier, _, _ in found}) == 1
    return {("F1", day, meter): hourly for (_, day, meter), hourly in found.items()}


@pytest.mark.parametrize("export", EXPORTS)
def test_one_block_of_advice_gives_the_right_figures(read, export):
    parts, pasted = read.advised("readings.csv", EXPORTS[export])
    assert hours_by_day(parts) == TRUTH
    assert sum(line.startswith("[files") for line in pasted) <= 1


@pytest.mark.parametrize("export", HOPELESS)
def test_where_no_setting_helps_none_is_offered(read, export):
    content, words = HOPELESS[export]
    for settings in ({}, {"frontier_id": "F1", "values": "energy"}):
        refusal = read.refusal("readings.csv", content, **settings)
        assert words in str(refusal)
        assert not any(problem.answers for problem in refusal.problems)


def test_each_choice_comes_with_its_first_days_total(read):
    content = lines("Frontera,Inicio,Activa entregada,Activa recibida", lambda s, _, kwh: ["F1", s, kwh, 1])
    (asked,) = read.refusal("readings.csv", content).problems
    assert ["6,192 kWh" in asked.results[0], ": 24 kWh" in asked.results[1]] == [True, True]


def test_a_few_hours_of_a_register_are_asked_and_a_morning_ramp_is_not(read):
    header = ["Frontera", "Inicio", "kWh"]
    (asked,) = read.refusal("readings.csv", text([header, *register(lambda at, total: ["F1", at, total])[:7]])).problems
    assert (asked.answers[0], "6 hours of 2025-03-14 from 00:00" in asked.results[0]) == ({"values": "register"}, True)
    assert read("readings.csv", text([header, *long(lambda at, _, kwh: ["F1", at, kwh])[:7]])).column("is_part") == [
        True
    ]


def test_a_band_that_is_missing_leaves_its_day_unmeasured(read):
    content = lines(
        "Frontera,Inicio,L1,L2", lambda s, _, kwh: ["F1", s, kwh - 1, "" if s.day == 15 and s.hour == 3 else 1]
    )
    found = measured(read.parts("readings.csv", content, columns={"kwh": ["L1", "L2"]}))
    assert found == {key: hourly for key, hourly in TRUTH.items() if key[1] != DAYS[1]}


@needs_shared
@pytest.mark.parametrize(
    ("folder", "totals"),
    [
        ("estimated-column-ignored", []),
        ("meter-swap-jump", None),
        *(
            (folder, [3600])
            for folder in (
                *("consumed-beside-imported", "bands-as-frontiers", "returned-as-frontier", "advice-moves-header"),
                *("direction-asked-as-quality", "advice-filters-on-values", "metadata-row-as-header"),
            )
        ),
    ],
)
def test_files_that_the_release_got_wrong(read, folder, totals):
    parts, _ = read.advised("readings.csv", (SHARED / "more-files" / folder / "readings.csv").read_bytes())
    if totals is None:
        assert parts[0].column("serials") == [2, 1]
    else:
        assert [sum(hourly) for hourly in measured(parts).values()] == totals


def test_write_adds_a_table_that_works_and_keeps_the_users_own(read, capsys):
    path, settings = (
        read.write("readings.csv", EXPORTS["bands that take turns, in Spanish"]),
        read.folder / "lineabase.toml",
    )
    own = '# Ours.\n[files."readings.csv"]  # The portal.\ndecimal_mark = "."'
    settings.write_text(own)
    call = ["check", str(path), "-w", str(read.folder), "--write"]
    assert main([*call, "--frontier-id", "F1"]) == 0
    said, written = capsys.readouterr().out, settings.read_text()
    assert "first day: F1, 2025-03-14: 6,192 kWh" in said
    assert "The first was taken" in said
    assert written.startswith(own) and '# or: columns = { kwh = "Consumo punta (kWh)" }' in written
    assert tomllib.loads(written)["files"]["readings.csv*"]["frontier_id"] == "F1"
    assert (main(call), settings.read_text()) == (0, written)
    read.write("readings_daily.csv", HOPELESS["daily totals"][0])
    assert main(["check", str(path.with_name("readings_daily.csv")), *call[2:]]) == 1
    assert settings.read_text() == written


def test_a_whole_layout_that_lacks_a_column_is_refused(read):
    with pytest.raises(FileRefused, match="does not give"):
        read("readings.csv", "a,b\n1,2", format="readings", header_line=1)


def test_each_stage_knows_only_those_before_it():
    folder = Path(lineabase.intake.reader.__file__).parent
    for stage, others in (("_open", ("_detect", "_read")), ("_read", ("_detect",))):
        sources = [path.read_text(encoding="utf-8") for path in (folder / stage).glob("*.py")]
        assert sources and not any(f"reader.{other}" in source for source in sources for other in others)
