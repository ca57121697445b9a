"""Writes the pages and their downloads, and knows the address of each."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import ChoiceLoader, PackageLoader
from markupsafe import Markup

from lineabase._portal.reader import Reader, Row
from lineabase._portal.tables import Table, column, month_name
from lineabase._portal.words import shown
from lineabase.reports import pages
from lineabase.reports.pages._file_names import file_names
from lineabase.reports.pages._plot import Series, plot
from lineabase.reports.site import formats
from lineabase.reports.site.periods import add_months

# The folder of the pages that each column's ids have.
FOLDERS = {"ddv_frontier_id": "predios", "contract_id": "contratos", "customer_id": "clientes"}


@dataclass(frozen=True)
class Chart:
    title: str
    unit: str
    labels: Sequence[str]
    series: Sequence[Series]

    @property
    def drawn(self) -> list[Series]:
        return [each for each in self.series if any(value is not None for value in each.values)]

    @property
    def svg(self) -> Markup:
        ranges = (
            f"{each.name}, de {shown(min(known))} a {shown(max(known))}"
            for each in self.drawn
            if (known := [value for value in each.values if value is not None])
        )
        return plot(self.labels, self.drawn, f"{self.title}, en {self.unit}: {'; '.join(ranges)}.")


def monthly_chart(title: str, rows: Sequence[Row], amount: str) -> Chart:
    """Of the last twelve months, from a row for each month that has any amount."""
    amounts = {row["month"]: row[amount] for row in rows}
    months = [add_months(max(amounts), -back) for back in range(11, -1, -1)] if amounts else []
    months = [month for month in months if month >= min(amounts)]
    series = Series("Valor", [amounts.get(month, Decimal(0)) for month in months], "blue")
    return Chart(title, "COP", [month_name(month, "MMM").rstrip(".") for month in months], [series])


@dataclass(frozen=True)
class Document:
    """A file beside the page, which a cell links."""

    name: str
    label: str

    def __str__(self) -> str:
        return self.label


class Site:
    def __init__(self, folder: Path, reader: Reader, ids: dict[str, Collection[str]], is_simulated: bool) -> None:
        self.folder, self.is_simulated = folder, is_simulated
        self.names = {key: file_names(ids[key]) for key in FOLDERS}
        self.pages = 0
        self.templates = pages.environment("lineabase._portal")
        assert self.templates.loader
        self.templates.loader = ChoiceLoader([self.templates.loader, PackageLoader("lineabase.reports.site")])
        self.templates.auto_reload = False
        self.templates.filters.update(shown=shown, long_date=formats.long_date, month_name=month_name, whole=_whole)
        self.templates.globals.update(
            agent=reader.agent,
            publication=reader.publication,
            month=reader.month,
            all_rows=reader.all_rows,
            is_simulated=is_simulated,
            column=column,
        )
        (folder / "estilo.css").write_bytes(self.templates.get_template("portal.css").render().encode())

    def write(self, name: str, template: str, tables: Sequence[Table], **facts: Any) -> None:
        """One of the pages of the menu."""
        self._write(self.folder / f"{name}.html", "", "", template, tables, facts | {"section": name})

    def write_about(self, key: str, id: str, template: str, tables: Sequence[Table], **facts: Any) -> None:
        """The page of a premises, a contract or a customer."""
        path, prefix = self._folder(key, id) / "index.html", f"{self.names[key][id]}_"
        self._write(path, "../../", prefix, template, tables, facts | {"section": FOLDERS[key], "id": id})

    def attach(self, key: str, id: str, ending: str, label: str, page: str) -> Document:
        name = f"{self.names[key][id]}_{ending}"
        (self._folder(key, id) / name).write_bytes(page.encode())
        self.pages += 1
        return Document(name, label)

    def _folder(self, key: str, id: str) -> Path:
        folder = self.folder / FOLDERS[key] / self.names[key][id]
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def _write(
        self, path: Path, root: str, prefix: str, template: str, tables: Sequence[Table], facts: dict[str, Any]
    ) -> None:
        def link(key: str, value: Any) -> str | None:
            if isinstance(value, Document):
                return quote(value.name)
            name = self.names[key].get(value) if key in FOLDERS else None
            return name and f"{root}{FOLDERS[key]}/{quote(name)}/index.html"

        downloads = {table.key: f"{prefix}{table.about['file']}.csv" for table in tables if table.rows}
        for table in tables:
            if table.rows:
                path.with_name(downloads[table.key]).write_bytes(table.download())
        page = self.templates.get_template(template).render(
            facts, root=root, link=link, tables={table.key: table for table in tables}, downloads=downloads
        )
        path.write_bytes(page.encode())
        self.pages += 1


def _whole(value: object) -> str:
    """A headline is rounded. The table under it has the exact figure."""
    return formats.number(value) if isinstance(value, Decimal) else shown(value)
