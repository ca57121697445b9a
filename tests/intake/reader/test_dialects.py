"""Every way of writing a table gives the rows of the clean file."""

import csv
import gzip
import io
import re
import unicodedata
from datetime import date, datetime
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from reader.samples import CONTRACTS, KWH, READINGS, REGISTER, flaws, hours, register_line, text, workbook, zipped
from support import lineabase

from lineabase.intake.reader._open import text as text_module

MONTHS = {3: "marzo", 8: "agosto", 9: "septiembre"}
SPANISH = {
    "contract_id": "Contrato",
    "generator_id": "Código Generador",
    "registered_on": "Fecha de registro",
    "start_date": "FECHA INICIO",
    "verification": "Verificación",
    "kwh_day": "kWh/día",
    "kwh_sabado": "kWh Sábado",
    "frontier_id": "Código de la frontera",
    "date": "Fecha",
    "meter": "Medidor",
    "hourly": "Horaria",
    "backup": "RESPALDO",
} | {f"reading_{hour:02}": f"Lectura {hour}" for hour in range(25)}


def each(rows, pattern, change):
    return [[change(cell) if re.fullmatch(pattern, cell) else cell for cell in row] for row in rows]


def numbers(rows, change):
    return each(rows, r"[1-9]\d*(\.\d+)?|0\.\d+", lambda cell: change(Decimal(cell)))


def dates(rows, change):
    return each(rows, r"\d{4}-\d\d-\d\d", lambda cell: change(date.fromisoformat(cell)))


def swap(cell):
    return cell.translate(str.maketrans(".,", ",."))


def typed(rows):
    rows = each(rows, r"\d{4}-\d\d-\d\d.*", datetime.fromisoformat)
    return [
        [float(c) if isinstance(c, str) and re.fullmatch(r"(?!00)[\d.]+", c) else c or None for c in r] for r in rows
    ]


def parquet(rows):
    out = io.BytesIO()
    pq.write_table(pa.table(dict(zip(rows[0], map(list, zip(*rows[1:], strict=True)), strict=True))), out)
    return out.getvalue()


DIALECTS = {
    "bom": lambda rows: text(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: text(rows, "\t", "\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda rows: text(rows).encode("utf-16-be"),
    "cp1252": lambda rows: text(rows, ";").encode("cp1252"),
    "decomposed accents": lambda rows: unicodedata.normalize("NFD", text(rows)),
    "pipes and CR": lambda rows: text(rows, "|", "\r"),
    "mixed line ends": lambda rows: text(rows[:2], end="\r\n") + text(rows[2:]).rstrip(),
    "all quoted": lambda rows: text(rows, quoting=csv.QUOTE_ALL),
    "spaces": lambda rows: text([[f" {cell}\u00a0" for cell in row] for row in rows]),
    "decimal comma": lambda rows: text(numbers(rows, lambda n: swap(str(n))), ";"),
    "quoted decimal comma": lambda rows: text(numbers(rows, lambda n: swap(str(n)))),
    "thousands points": lambda rows: text(numbers(rows, lambda n: swap(f"{n:,}")), ";"),
    "thousands commas": lambda rows: text(numbers(rows, lambda n: f"{n:,}")),
    "thousands spaces": lambda rows: text(numbers(rows, lambda n: swap(f"{n:,}").replace(".", "\u00a0")), ";"),
    "exponents": lambda rows: text(numbers(rows, lambda n: f"{n:E}")),
    "day first": lambda rows: text(dates(rows, lambda d: f"{d:%d/%m/%Y}")),
    "short year": lambda rows: text(dates(rows, lambda d: f"{d.day}/{d:%m/%y}")),
    "month first": lambda rows: text(dates(rows, lambda d: f"{d.month}/{d.day}/{d.year}")),
    "month names": lambda rows: text(dates(rows, lambda d: f"{d.day} de {MONTHS[d.month]} de {d.year}")),
    "short month names": lambda rows: text(dates(rows, lambda d: f"{d:%d}-{MONTHS[d.month][:3].upper()}.-{d:%y}")),
    "serials": lambda rows: text(dates(rows, lambda d: str((d - date(1899, 12, 30)).days))),
    "offsets": lambda rows: text(rows).replace("2025-03-15 06:30:00", "2025-03-15T11:30:00Z").replace("07,G", "07 ,G"),
    "spanish": lambda rows: text([[SPANISH.get(cell, cell) for cell in row] for row in rows]),
    "reversed": lambda rows: text([row[::-1] for row in rows]),
    "titles": lambda rows: "sep=;\nInforme, marzo\nFecha;2025-01-01\n\n" + text(rows, ";"),
    "padding": lambda rows: text([[*row, "", " "] for row in (*rows[:2], [], *rows[2:], [""] * 9)]) + "\x1a",
    "index column": lambda rows: text([[str(i or ""), *row] for i, row in enumerate(rows)]),
    "joined files": lambda rows: text(rows[:2]).encode("utf-8-sig") + text([rows[0], *rows[2:]]).encode("utf-8-sig"),
    "gzip": lambda rows: gzip.compress(text(rows).encode()),
    "zip": lambda rows: zipped({"export.csv": text(rows), "__MACOSX/._export.csv": "x", "LEEME.txt": "hola"}),
    "workbook": lambda rows: workbook(Hoja1=[["Título"], [], *typed(rows)]),
    "workbook of text": lambda rows: workbook(Hoja1=numbers(rows, lambda n: swap(f"{n:,}"))),
    "parquet": lambda rows: parquet(typed(rows)),
    "parquet of text": parquet,
}


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize(
    ("name", "rows"), [("contracts", CONTRACTS), ("readings", READINGS)], ids=["contracts", "readings"]
)
def test_same_rows_as_the_clean_file(read, name, rows, dialect):
    assert read(name, DIALECTS[dialect](rows)).content == read(name, text(rows)).content


def test_the_clean_files_themselves(read):
    first, second, third = read("contracts.csv", text(CONTRACTS)).rows
    assert (first["contract_id"], first["plant_id"], first["registered_on"]) == ("007", "Peñón", date(2025, 3, 4))
    assert (first["kwh_sabado"], second["kwh_sabado"], third["kwh_domingo"]) == (None, Decimal("0.125"), None)
    assert (third["kwh_day"], third["verification"]) == (Decimal("1234567.891"), "daily")
    assert (third["_line"], third["_load_id"]) == (4, 7)
    main, backup = read("readings.csv", text(READINGS)).rows
    assert (main["meter"], main["reported_at"], backup["meter"]) == ("main", datetime(2025, 3, 15, 6, 30), "backup")
    assert hours(main) == hours(backup) == [2_500_000] * 24


@pytest.mark.parametrize("size", [1, 2, 7, 64])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_chunk_borders_change_nothing(read, monkeypatch, size, encoding):
    content = 'ddv_frontier_id,date,note\r\nÑ,2025-01-01,"a\r\n""b"",c"\r\n\r\nB,2025-01-02,é\r'.encode(encoding)
    monkeypatch.setattr(text_module, "CHUNK", size)
    monkeypatch.setattr(text_module, "_KEPT_SIZE", 0)
    rows = read("event_days.csv", content).rows
    assert [(r["_line"], r["ddv_frontier_id"], r["note"]) for r in rows] == [(2, "Ñ", 'a\n"b",c'), (5, "B", "é")]


def test_ambiguous_numbers_are_refused_until_a_setting_settles_them(read):
    content = "agent_id;date;kwh\nA;2025-01-01;1.234\nB;2025-01-01;987\n"
    (problem,) = read.refusal("retailer_demand.csv", content).problems
    assert (problem.line, problem.column) == (2, "kwh")
    assert "decimal_mark" in problem.remedy
    assert read("retailer_demand.csv", content, decimal_mark=",").column("kwh") == [1234, 987]
    assert read("retailer_demand.csv", content, decimal_mark=".").column("kwh") == [Decimal("1.234"), 987]
    assert read("retailer_demand.csv", content + "C;2025-01-01;0,5\n").column("kwh")[0] == 1234
    assert read("retailer_demand.csv", content.replace(";", ",")).column("kwh")[0] == Decimal("1.234")


def test_one_odd_cell_does_not_multiply_a_file_by_a_thousand(read):
    lines = [[f"F{n}", "2025-01-01", *["1.234"] * 24] for n in range(3)]
    lines[2][5] = "1,5"
    rows = [["frontier_id", "date", *KWH], *lines]
    assert "decimal_mark" in str(read.refusal("readings.csv", text(rows, ";")))
    good, _, odd = read("readings.csv", text(rows)).rows
    assert (hours(good)[0], flaws(odd)) == (1_234_000, {"non_numeric_values": 1})


def test_a_cell_in_the_other_dialect_is_a_fault(read):
    content = "agent_id;date;kwh\nA;2025-01-01;1,5\nB;2025-01-01;2,5\nC;2025-01-01;3.5\n"
    assert [(p.line, p.column) for p in read.refusal("retailer_demand.csv", content).problems] == [(4, "kwh")]


def test_proof_on_a_line_that_the_sample_misses_still_counts(read):
    lines = [f"A{n};2025-01-01;{'2,5' if n == 1 else 3}" for n in range(3000)]
    assert read("retailer_demand.csv", "\n".join(["agent_id;date;kwh", *lines])).column("kwh")[1] == Decimal("2.5")


def test_date_order(read):
    def requests(*days):
        return "ddv_frontier_id,date\n" + "".join(f"D{n},{day}\n" for n, day in enumerate(days))

    name = "baseline_requests.csv"
    assert read(name, requests("03/04/2025")).column("date") == [date(2025, 4, 3)]
    assert read(name, requests("03/04/2025"), date_order="month_first").column("date") == [date(2025, 3, 4)]
    proved = read(name, requests("03/04/2025", "03/14/2025"))
    assert (proved.column("date")[0], "month-first" in proved.part.warnings[0]) == (date(2025, 3, 4), True)
    assert read.refusal(name, requests("14/03/2025", "03/14/2025")).problems[0].line == 3
    assert "date_order" in str(read.refusal(name, requests(*["03/04/2025"] * 30, "03/14/2025")))


@pytest.mark.parametrize(("day", "advised"), [("01", "day_first"), ("02", "month_first")])
def test_the_first_days_of_two_months_are_advised_as_such_and_not_as_days_of_january(tmp_path, day, advised):
    path = tmp_path / "baseline_requests.csv"
    path.write_text(f"ddv_frontier_id,date\nD,{day}/09/2024\nD,{day}/10/2024\n", encoding="utf-8")
    done = lineabase("check", path)
    assert (done.code, f'\ndate_order = "{advised}"' in done.out) == (1, True)


def test_a_lone_number_among_dates_is_not_a_serial(read):
    rows = [REGISTER, register_line(), register_line(), register_line(day="45730")]
    assert read("readings.csv", text(rows)).column("line_problem") == [None, None, "unreadable_date"]


def test_hours_from_zero_need_proof_or_a_setting(read):
    def market(span):
        return "date,hour,demand_kwh\n" + "".join(f"2025-01-01,{hour},{hour}\n" for hour in span)

    assert read("market_hours.csv", market(range(24))).column("hour") == list(range(1, 25))
    assert read("market_hours.csv", market(range(1, 25))).column("hour") == list(range(1, 25))
    assert read("market_hours.csv", market([18, 19])).column("hour") == [18, 19]
    for span in (range(1, 24), range(25), [0, 1]):
        assert "first_hour" in str(read.refusal("market_hours.csv", market(span)))
    assert read("market_hours.csv", market(range(1, 24)), first_hour=0).column("hour") == list(range(2, 25))


def test_spanish_values_and_hour_columns_from_zero(read):
    header = ["Frontera", "Mes", "Tipo de día", "Fecha solicitud", "Aprobado importador", "Aprobado exportador"]
    rows = [[*header, *range(24)], ["F", "mayo de 2025", "Miércoles", "2/5/2025", "Sí", "NO", *range(100, 124)]]
    (row,) = read("curve_overrides.csv", text(rows, ";").encode("cp1252")).rows
    assert (row["month"], row["curve_day_type"]) == (date(2025, 5, 1), "miercoles")
    assert (row["importer_approved"], row["exporter_approved"], row["kwh_01"], row["kwh_24"]) == (True, False, 100, 123)


def test_another_code_page_is_refused_until_named(read):
    content = "agent_id,name\nA,Электро\n".encode("cp1251")
    (problem,) = read.refusal("agents.csv", content).problems
    assert (problem.line, "encoding" in problem.remedy) == (2, True)
    assert read("agents.csv", content, encoding="cp1251").column("name") == ["Электро"]
