"""A table, on its page and as a download. `tables.toml` lists each one's columns, and no other reaches a file."""

import csv
import html
import io
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from functools import cache, cached_property
from typing import Any

from markupsafe import Markup

from lineabase._portal.reader import Row
from lineabase._portal.words import catalogue, shown
from lineabase.reports import spreadsheets
from lineabase.reports.explain.wording import Wording
from lineabase.reports.site import formats, vocabulary


class Mark(StrEnum):
    WITHHELD = "confidencial"


WITHHELD = Mark.WITHHELD
# In a column of figures None is unknown, and this is a figure that does not apply.
BLANK = ""
# A name ends in its unit.
UNITS = {"_cop_kwh": "COP/kWh", "_cop_mwh": "COP/MWh", "_usd_mwh": "USD/MWh", "cop_usd": "COP/USD"}
UNITS |= {"kwh": "kWh", "_cop": "COP"}
FRACTIONS = ("share", "rrmse")
SITE_CODES = {"day_type": vocabulary.DAY_TYPES, "source": vocabulary.SOURCES, "fault": vocabulary.REASONS}
month_name = cache(formats.month_name)
# The address of the page of a column's id, if it has one.
Linker = Callable[[str, Any], str | None]


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    unit: str
    codes: Mapping[str, str]
    style: str

    @cached_property
    def header(self) -> str:
        text = f"{self.label} {'fraccion' if self.key in FRACTIONS else self.unit}"
        return "_".join(
            re.findall(r"\w+", unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode())
        ).lower()

    def exact(self, value: Any) -> Any:
        if isinstance(value, Mark):
            return value.value
        if isinstance(value, bool):
            return "sí" if value else "no"
        if self.codes and value:
            return "; ".join(self.codes.get(code, code) for code in str(value).split())
        return value

    def text(self, value: Any) -> str:
        if value is None:
            return formats.UNKNOWN if self.style == "number" else ""
        if isinstance(value, Decimal) and self.key in FRACTIONS:
            return Wording("es").percent(value)
        if isinstance(value, Decimal) and "/" in self.unit:
            return shown(round(value, 2) if value == round(value, 2) else value.normalize())
        return month_name(value) if self.key == "month" else shown(self.exact(value))


@cache
def column(key: str) -> Column:
    words = catalogue()
    unit = next((unit for suffix, unit in UNITS.items() if key.endswith(suffix)), "")
    style = "number" if unit or key in (*FRACTIONS, *words["style"]["counts"]) else ""
    codes = SITE_CODES.get(key) or words["code"].get("result" if key.endswith("_result") else key, {})
    return Column(key, words["column"][key], unit, codes, "prose" if key in words["style"]["prose"] else style)


@dataclass(frozen=True)
class Table:
    key: str
    rows: Sequence[Row]
    # The rules keep further rows from the agent, or may.
    has_withheld: bool = False

    @cached_property
    def about(self) -> dict[str, Any]:
        return {"open": 12, "most": None, "empty": "", "withheld": "", "cards": False, **catalogue("tables")[self.key]}

    @cached_property
    def columns(self) -> list[Column]:
        """One marked `?` is left out where no row fills it."""
        keys = self.about["columns"].split()
        return [
            column(key.rstrip("?"))
            for key in keys
            if not key.endswith("?") or any(row[key[:-1]] not in (None, BLANK) for row in self.rows)
        ]

    def body(self, rows: Sequence[Row], link: Linker) -> Markup:
        """Made here because a template takes several times as long over a portal's hundreds of thousands of cells."""
        columns, lines = self.columns, []
        labels = [
            f' data-label="{html.escape(", ".join(filter(None, (each.label, each.unit))))}"'
            if self.about["cards"]
            else ""
            for each in columns
        ]
        for row in rows:
            cells = "".join(_cell(each, label, row, link) for each, label in zip(columns, labels, strict=True))
            lines.append(f'<tr class="alert">{cells}</tr>' if row.get("is_alert") else f"<tr>{cells}</tr>")
        return Markup("\n".join(lines))

    def download(self) -> bytes:
        columns, text = [column(key.rstrip("?")) for key in self.about["columns"].split()], io.StringIO()
        writer = csv.writer(text)
        writer.writerow(each.header for each in columns)
        writer.writerows([_field(each, row[each.key]) for each in columns] for row in self.rows)
        if self.has_withheld:
            writer.writerow(WITHHELD.value for _ in columns)
        # Without the byte-order mark, Excel garbles the accents.
        return text.getvalue().encode("utf-8-sig")


def _cell(of: Column, label: str, row: Row, link: Linker) -> str:
    value = row[of.key]
    content = html.escape(of.text(value))
    if isinstance(value, Decimal):
        if of.unit in ("kWh", "COP"):
            content = content.replace(",", '<span class="decimals">,') + "</span>" if "," in content else content
    elif value is not WITHHELD and (address := link(of.key, value)):
        content = f'<a href="{html.escape(address)}">{content}</a>'
        if of.key == "ddv_frontier_id" and row.get("premises_name"):
            content += f"<small>{html.escape(row['premises_name'])}</small>"
    style = f"{of.style} absent".strip() if value is None or value is WITHHELD else of.style
    return f'<td class="{style}"{label}>{content}</td>' if style else f"<td{label}>{content}</td>"


def _field(of: Column, value: Any) -> object:
    if value is None or isinstance(value, date):
        return value
    return f"{value:f}" if isinstance(value, Decimal) else spreadsheets.inert(of.exact(value))


def priced(payment: Row) -> Row:
    """A price is in pesos or in dollars, and only the second needs an exchange rate."""
    unused = ("price_cop_kwh",) if payment["price_usd_mwh"] is not None else ("price_usd_mwh", "cop_usd")
    row = payment | dict.fromkeys(unused, BLANK)
    # A known amount with no price adds up parts at several prices, or is a part of an offer's payment.
    return row | {"price_cop_kwh": BLANK} if row["price_cop_kwh"] is None and row["amount_cop"] is not None else row


def open_ended(period: Row) -> Row:
    """The marts close an open period with a far date."""
    start, end = period["valid_from"], period["valid_to"]
    return period | {"valid_from": start if start.year > 1995 else None, "valid_to": end if end.year < 2999 else None}
