"""`lineabase prospect` on a folder of meter exports, read once for most of the tests."""

import json
import re
from decimal import Decimal

import pytest
from support import days, lineabase

import lineabase as package

LAST_DAY = "2024-06-30"
SHUTDOWNS = ["2024-06-11", "2024-06-12", "2024-06-13", "2024-06-18", "2024-06-19"]
HOSTILE = "<b>..&con"


def export(path, kwh_of, first="2024-01-01", last=LAST_DAY):
    lines = (f"{day} {hour:02}:00,{kwh_of(day)}\n" for day in days(first, last) for hour in range(24))
    path.write_text("interval_start,kwh\n" + "".join(lines))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports")
    export(folder / "steady.csv", lambda _: 100)
    export(folder / "ended.csv", lambda _: 10, last="2024-05-15")
    export(folder / "new.csv", lambda _: 900, first="2024-05-22")
    export(folder / "stated.csv", lambda _: 1000)
    # The sample has nine Saturdays. Less the highest and lowest, three have 70 and four 130.
    export(folder / "saturdays.csv", lambda day: 200 if day.weekday() != 5 else (70, 130)[day.toordinal() // 7 % 2])
    for name in ("declared", HOSTILE):
        export(folder / f"{name}.csv", lambda day: 5 if str(day) in SHUTDOWNS else 50)
    (folder / "event_days.csv").write_text("ddv_frontier_id,date\n" + "".join(f"declared,{d}\n" for d in SHUTDOWNS))
    (folder / "capabilities.csv").write_text("frontier_id,shed_kw,first_hour,last_hour\nstated,30,8,17\nabsent,1,,\n")
    (folder / "broken.xlsx").write_bytes(b"PK\x03\x04 not a workbook")
    (folder / "empty.csv").touch()
    return folder


@pytest.fixture(scope="module")
def ranked(folder, tmp_path_factory):
    pages = tmp_path_factory.mktemp("pages")
    done = lineabase("prospect", folder, "--price", "50.5", "--format", "json", "--to", pages)
    return done, {row["frontier_id"]: row for row in json.loads(done.out, parse_float=Decimal)}, pages


def test_it_ranks_by_what_can_be_sold_and_goes_on_past_files_that_cannot_be_read(ranked):
    done, rows, _ = ranked
    assert list(rows) == ["saturdays", "steady", "stated", "declared", HOSTILE, "ended", "new"]
    assert done.code == 3 and "broken.xlsx was refused" in done.err and "empty.csv was refused" in done.err
    assert "names absent, with no readings" in done.err


def test_a_month_pays_each_day_for_its_own_types_quantity(ranked):
    steady = ranked[1]["steady"]
    assert [steady[name] for name in ("lbc_kwh", "tier", "kwh_day", "limit")] == [2400, "full", 480, "none"]
    assert (steady["kwh_month"], steady["cop_month"]) == (30 * 480, 30 * 480 * Decimal("50.5"))
    # Seven holidays are too few for 90%, and the next 30 days have two.
    ended = ranked[1]["ended"]
    assert (ended["calculated_on"], ended["kwh_festivo"], ended["kwh_month"]) == ("2024-05-16", None, 28 * 48)


def test_it_says_what_holds_each_back(ranked):
    rows = ranked[1]
    assert re.fullmatch(r"Saturdays vary by (28|31)%, so their LBC is 0\.", rows["saturdays"]["holds_back"])
    assert (rows["saturdays"]["lbc_sabado_kwh"], rows["saturdays"]["kwh_sabado"]) == (0, 0)
    assert rows["new"]["holds_back"] == "An LBC needs 60 recent measured days, and there are 40."
    assert rows["new"]["kwh_day"] is None


def test_capabilities_and_declared_shutdowns_are_honoured(ranked):
    rows = ranked[1]
    assert (rows["stated"]["kwh_day"], rows["stated"]["shed_source"]) == (300, "capabilities")
    assert (rows["declared"]["kwh_day"], rows[HOSTILE]["kwh_day"]) == (240, 0)


def test_each_owner_gets_a_page_in_spanish_about_that_site_alone(ranked):
    _, rows, folder = ranked
    pages = {path.name: path.read_text(encoding="utf-8") for path in folder.iterdir()}
    assert len(pages) == len(rows)
    page = pages["steady.html"]
    assert all(text in page for text in ('lang="es"', "727.200", "50,50 COP/kWh", "Supuestos", "el 20% de su consumo"))
    assert not any(other in page for other in ("saturdays", "stated", "declared", str(folder.parent)))
    assert "hasta 30 kW entre las 7:00 y las 17:00" in pages["stated.html"]
    assert not any("<b>" in each or "nan" in re.findall(r"\w+", each) for each in pages.values())


def test_the_table_and_the_api_give_the_same(folder):
    done = lineabase("prospect", folder / "steady.csv", "--shed-share", "0.1", "--lang", "es")
    assert done.code == 0 and re.search(r"steady +2\.400,0 +plena +240,0 +7\.200 ", done.out)
    with pytest.warns(UserWarning, match="empty.csv was refused"):
        frame = package.prospect([folder / "steady.csv", folder / "empty.csv"], 2, shed_share=0.1)
    assert frame[["frontier_id", "kwh_day", "cop_month"]].values.tolist() == [["steady", 240, 14_400]]


@pytest.mark.parametrize("options", [("--price", "1,5"), ("--confidence", "90"), ("--shed-share", "0")])
def test_a_wrong_call_is_told_what_to_write(folder, options):
    done = lineabase("prospect", folder, *options)
    assert (done.code, options[1] in done.err) == (2, True)


def test_with_nothing_readable_it_fails(folder):
    done = lineabase("prospect", folder / "empty.csv")
    assert (done.code, done.out, "nothing to rank" in done.err) == (1, "", True)
