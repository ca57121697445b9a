"""A month's tables, and each as a download."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain
from pathlib import Path

from lineabase.reports import output, spreadsheets
from lineabase.reports.site.figures import TIERS, MonthFigures, Record
from lineabase.reports.site.vocabulary import COLUMNS, DDV_INDICATORS, RD_INDICATORS

WORKBOOK = "informe.xlsx"
PRICES = ("price_without_cop_kwh", "price_with_cop_kwh")


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    keys: Sequence[str]
    rows: list[Record]
    month: date | None = None

    @property
    def file_name(self) -> str:
        return _of_month(f"{self.name}.csv", self.month)

    def sheet(self) -> spreadsheets.Sheet:
        cells = [[COLUMNS[key].exact(row[key]) for key in self.keys] for row in self.rows]
        return spreadsheets.Sheet(self.name, [COLUMNS[key].name for key in self.keys], cells)


def _of_month(name: str, month: date | None) -> str:
    """Several months' downloads end up in one folder."""
    return name.replace(".", f"_{month:%Y-%m}.") if month else name


def tables_of(figures: MonthFigures) -> dict[str, Table]:
    tables = [
        Table(
            "indicadores",
            "Indicadores de los últimos meses",
            ["month", *chain.from_iterable(RD_INDICATORS.values()), *DDV_INDICATORS, "measured_share"],
            figures.history,
        ),
        Table(
            "precios_diarios",
            "Precio de bolsa por día",
            ["date", *PRICES, "price_drop_cop_kwh"],
            figures.daily_prices,
        ),
        Table(
            "precios_horarios",
            "Precio de bolsa de cada hora del mes",
            ["date", "hour", *PRICES, "price_origin"],
            figures.hourly_prices,
        ),
        Table(
            "perfil_horario",
            "Precio de bolsa promedio por hora del día",
            ["hour", *PRICES, "price_drop_cop_kwh"],
            figures.price_profile,
        ),
        Table(
            "lbc_no_comprometida",
            "LBC no comprometida en contratos",
            ["date", "agent_id", "name", "ddv_frontiers", "uncontracted_kwh"],
            figures.uncontracted,
        ),
        Table(
            "pruebas",
            "Resultados de las pruebas de disponibilidad",
            ["date", "ddv_frontier_id", "agent_id", "contract_id", "kind", "result", "other_result"],
            figures.tests,
        ),
        Table("niveles_lbc", "Líneas base por nivel", ["day_type", *TIERS], figures.tiers),
        Table("origen_medida", "Origen de la medida", ["source", "reason", "frontier_days"], figures.sources),
        Table(
            "calidad_diaria",
            "Fronteras sin medida real por día",
            ["date", "frontiers", "estimated", "missing"],
            figures.daily_quality,
        ),
    ]
    return {table.name: replace(table, month=figures.period.month) for table in tables if table.rows}


def write_downloads(folder: Path, tables: Sequence[Table], notes: Sequence[str], dated: date) -> None:
    sheets = [table.sheet() for table in tables]
    for table, sheet in zip(tables, sheets, strict=True):
        text = io.StringIO()
        output.write_csv(sheet.header, ([spreadsheets.inert(cell) for cell in row] for row in sheet.rows), text)
        # Without the byte-order mark, Excel garbles the accents.
        (folder / table.file_name).write_bytes(text.getvalue().encode("utf-8-sig"))
    notes_sheet = spreadsheets.Sheet("notas", ["nota"], [[note] for note in notes])
    workbook = _of_month(WORKBOOK, next((table.month for table in tables), None))
    spreadsheets.write_workbook(folder / workbook, [notes_sheet, *sheets], dated)
