"""The reference files, as users bring them. What only a run can show is in tests/intake/test_senders_files.py."""

from datetime import date
from decimal import Decimal

import pytest
from reader.senders import measured
from support import SHARED, needs_shared

from lineabase.intake.reader import FileRefused
from lineabase.workspace.errors import UsageError
from lineabase.workspace.settings import parse_settings

pytestmark = needs_shared
FILES = SHARED / "files"
ONE, THREE = {14: 3600}, {14: 3600, 15: 4560, 16: 5520}
LATER = {15: 4560, 16: 5520}

# For each file of readings: the kWh of each measured day of the month, added over its frontiers and meters.
READ = {
    **dict.fromkeys(
        [
            *("sheets-active-reactive", "files-active-reactive/readings_activa.csv", "unit-in-title-mwh"),
            *("midnight-same-date", "meter-serial", "channel-rows", "merged-frontier-cells", "end-2359"),
            *("ids-excel-guard", "clock-hour-headers", "zone-in-header-utc"),
        ],
        THREE,
    ),
    **dict.fromkeys(
        [
            *("unit-column-kw", "quality-estimated", "hour-minute-columns", "asic-library-export-rows"),
            *("xlsx-time-cells", "day-number-column", "epoch-ms", "five-minutes", "period-1-48", "wide-96"),
            *("stamp-header-fecha-hora", "energia-activa-header", "enerbitdso-raw", "weekday-and-date", "zip-with-pdf"),
        ],
        ONE,
    ),
    "sheets-main-backup": {day: kwh * 2.01 for day, kwh in THREE.items()},
    "sheet-per-frontier": {day: kwh * 2 for day, kwh in THREE.items()},
    "transposed": {14: 10_800},
    "aenc-joined-as-aenc": {14: 3600, 15: 4560},
    "cumulative-intervals-named": LATER,
    "register-rollover": {},
}
ASKED = {
    "cumulative-intervals": LATER,
    "cumulative-minute-59": LATER,
    "month-first-early-days": dict.fromkeys(range(1, 11), 1200),
    "headerless-24-and-total": {14: 3600, 15: 3600},
    "mv90-renamed": ONE,
    "aenc-resaved-comma": {14: 3603},
    "advice-reading-01/readings_a.csv": {},
    "advice-reading-01/readings_b_advice_followed.csv": ONE,
}
REFUSED = {
    "files-active-reactive/readings_reactiva.csv": "not active energy",
    "frontiers-constante": "loss factor is far from 1",
    "asic-tgrl-as-trsd": "tgrl is not read",
    "ids-scientific": "a spreadsheet has changed the id",
    "html-as-xls": "web page",
    "formula-placeholder-zero": "never calculated",
    "second-header-reordered": r"line (3|26): this is a second header",
    "asic-december-in-january": "folder says month 01 and the name says month 12",
    "thousands-extra-cell": "11 cells and the header has 10",
    "cut-zero-filled": "incomplete",
    "stray-quotes": "line 2: a quote opens",
}
# Whether it is asked, the number of rows, and cells of the first row of each part.
RECORDS = {
    "pydataxm-sheet-per-metric": (False, 144, {"spot_price_cop_kwh": "301.12345"}, {"demand_kwh": "9000001.123"}),
    "availability-in-kw": (False, 1, {"mw_01": "19.9", "mw_24": "19.9"}),
    "activation-in-kwh": (False, 1, {"mwh_01": "0.02"}),
    "market-hour-ending": (False, 24, {"hour": "1", "spot_price_cop_kwh": "301"}),
    "simem-scarcity-pivot": (False, 61, {"price_cop_kwh": "690.5", "activation_price_cop_kwh": "890.5"}),
    "simem-scarcity": (False, 31, {"price_cop_kwh": "700.5", "activation_price_cop_kwh": "900.5"}),
    "simem-spot-price": (False, 24, {"hour": "1", "spot_price_cop_kwh": "301.25"}),
    "sinergox-spot-workbook": (False, 24, {"hour": "1", "spot_price_cop_kwh": "301.5"}),
    "sinergox-offer-workbook": (False, 2, {"plant_id": "PLANTA UNO", "price_cop_kwh": "205.5"}),
    "pydataxm-demacome-agent": (False, 6, {"agent_id": "AAAC", "kwh": "120302.963"}),
    "pydataxm-comma-3-decimals": (True, 72, {"spot_price_cop_kwh": "301.123"}),
    "pydataxm-kind-name": (True, 72, {"spot_price_cop_kwh": "301.12345"}),
    "peso-dot-thousands": (True, 1, {"price_cop_mwh": "950000"}),
    "peso-no-break-space": (False, 1, {"price_cop_kwh": "850.5"}),
    "id-direction-mark": (False, 1, {"frontier_id": "F1"}),
    "two-digit-year": (False, 1, {"start_date": "1998-03-15"}),
}


def files_of(case):
    """Each file's name in an inbox, and its bytes."""
    folder = FILES / case.partition("/")[0]
    paths = [FILES / case] if "/" in case else [path for path in sorted(folder.rglob("*")) if path.is_file()]
    assert paths
    return [(path.relative_to(folder).as_posix(), path.read_bytes()) for path in paths]


@pytest.mark.parametrize("case", READ | ASKED)
def test_readings(read, case):
    for name, content in files_of(case):
        parts, pasted = read.advised(name, content)
        totals = {}
        for (_, day, _), hours in measured(parts).items():
            assert date(2026, 7, 14) <= day <= date(2026, 8, 10)
            totals[day.day] = totals.get(day.day, 0) + sum(hours)
        assert (bool(pasted), totals) == (case in ASKED, pytest.approx((READ | ASKED)[case]))


@pytest.mark.parametrize("case", REFUSED)
def test_refusals(read, case):
    for name, content in files_of(case):
        with pytest.raises(FileRefused, match=REFUSED[case]):
            read.advised(name, content)


@pytest.mark.parametrize("case", RECORDS)
def test_other_extracts(read, case):
    is_asked, rows, *firsts = RECORDS[case]
    for name, content in files_of(case):
        parts, pasted = read.advised(name, content)
        assert (bool(pasted), sum(part.part.rows for part in parts)) == (is_asked, rows)
        for part, cells in zip(parts, firsts, strict=True):
            values = {column: part.rows[0][column] for column in cells}
            assert {k: f"{v.normalize():f}" if isinstance(v, Decimal) else str(v) for k, v in values.items()} == cells


def test_what_the_totals_do_not_show(read):
    def first(case):
        return read.parts(*files_of(case)[0])

    assert {part.column("meter")[0] for part in first("sheets-main-backup")} == {"main", "backup"}
    assert first("ids-excel-guard")[0].column("frontier_id") == ["Frt90038"] * 3
    assert first("sinergox-offer-workbook")[0].column("price_cop_kwh")[1] is None
    assert "carta.pdf" in first("zip-with-pdf")[0].part.warnings[0]
    assert "rollover" in first("register-rollover")[0].part.warnings[0]
    assert first("register-starts-at-zero")[0].column("opening_micro") == [48_000_000_000, 0]
    name, content = files_of("frontiers-constante")[0]
    assert read(name, content.replace(b"0.045", b"1.045")).column("multiplier") == [400]
    with pytest.raises(UsageError, match="in quotes; remove them"):
        parse_settings((FILES / "toml-version-as-text/lineabase.toml").read_text())


def test_simems_own_table_gives_its_highest_version(read):
    part = read("datos.csv", (SHARED / "data/xm-replies/simem_EC6945_all_versions.csv").read_bytes())
    first = min(part.rows, key=lambda row: (row["date"], row["hour"]))
    assert (first["date"], first["hour"], first["spot_price_cop_kwh"]) == (date(2024, 3, 14), 1, Decimal("570.7758"))


def test_no_folder_is_left_out():
    covered = {case.partition("/")[0] for case in (*READ, *ASKED, *REFUSED, *RECORDS)}
    others = {"register-starts-at-zero", "toml-version-as-text"}
    assert covered | others == {path.name for path in FILES.iterdir() if path.is_dir()}
