"""Small invented tables, and ways to write them."""

import csv
import io
import zipfile
from datetime import date, datetime, time

import openpyxl
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

KWH = [f"kwh_{hour:02}" for hour in range(1, 25)]
REGISTER = ["frontier_id", "date", "meter", "reported_at", *(f"reading_{hour:02}" for hour in range(25))]

CONTRACTS = [
    [
        "contract_id",
        "generator_id",
        "plant_id",
        "agent_id",
        "registered_on",
        "start_date",
        "end_date",
        "verification",
        "ddv_frontier_id",
        "kwh_day",
        "kwh_sabado",
        "price_cop_kwh",
    ],
    ["007", "GEN", "Peñón", "COM", "2025-03-04", "2025-03-10", "2025-03-31", "hourly", "D1", "12345.5", "", "80.25"],
    ["007", "GEN", "Peñón", "COM", "2025-03-04", "2025-03-10", "2025-03-31", "hourly", "D2", "1234", "0.125", "80.25"],
    ["008", "GEN", "Río", "COM", "2025-08-01", "2025-08-05", "2025-09-02", "", "D1", "1234567.891", "7", ""],
]


def register_line(frontier="F1", day="2025-03-14", meter="", stamp="", first=1000):
    """A day that uses 2.5 in every hour."""
    return [frontier, day, meter, stamp, *(f"{first + 2.5 * hour:.1f}" for hour in range(25))]


READINGS = [
    REGISTER,
    register_line("Peñón", stamp="2025-03-15 06:30:00"),
    register_line("007", "2025-03-02", "backup", first=1234567),
]


def text(rows, separator=",", end="\n", **style):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator=end, **style).writerows(rows)
    return out.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name.endswith("hidden") else "visible"
        for row in rows:
            sheet.append(row)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def sheet(rows, merged=None, from_1904=False):
    book = openpyxl.Workbook()
    if from_1904:
        book.epoch = CALENDAR_MAC_1904
    for row in rows:
        book.active.append(row)
    for cells in (merged or "").split():
        book.active.merge_cells(cells)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def xls(merged=None, from_1904=False, **sheets):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    formats = {datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd", time: "hh:mm"}
    styles = {kind: xlwt.easyxf(num_format_str=form) for kind, form in formats.items()}
    for name, rows in sheets.items():
        page = book.add_sheet(name, cell_overwrite_ok=True)
        for at, row in enumerate(rows):
            for position, cell in enumerate(row):
                if cell is not None:
                    page.write(at, position, cell, styles.get(type(cell), xlwt.Style.default_style))
        if merged:
            page.merge(*merged)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def hours(row):
    return [row[f"micro_{hour:02}"] for hour in range(1, 25)]


def flaws(row):
    names = ("line_problem", "foreign_separators", "values_off", "non_numeric_values", "negative_hours")
    return {name: row[name] for name in (*names, "conflicting_values") if row[name]}
