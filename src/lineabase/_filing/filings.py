"""A contract, backing, programme or offer, as the rows of its extract."""

import io
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from lineabase.intake.extracts import EXTRACTS
from lineabase.reports.output import write_csv

Row = dict[str, Any]
Tables = Mapping[str, list[Row]]

# Each extract of filings, with their kind in fct_rejection_reasons and the columns that tell one from another.
KINDS = {
    "contracts": ("contract", ("contract_id",)),
    "contract_backings": ("backing", ("contract_id", "date", "ddv_frontier_id")),
    "activations": ("programme", ("contract_id", "date")),
    "rd_weekly_offers": ("offer", ("offer_id",)),
    "rd_daily_offers": ("offer", ("offer_id",)),
}
CURVES = "contract_curves"
FILED = ("contracts", CURVES, "activations", "rd_weekly_offers", "rd_daily_offers", "contract_backings")
STAGES = {"rd_weekly_offers": 1, "rd_daily_offers": 2}
QUANTITIES = {"laboral": "kwh_day", "sabado": "kwh_sabado", "domingo": "kwh_domingo", "festivo": "kwh_festivo"}


@dataclass
class Filing:
    extract: str
    id: str
    # A contract has a row for each premises, and none if only its curves were given. Any other filing has one.
    rows: list[Row]
    curves: list[Row] = field(default_factory=list)

    @property
    def kind(self) -> str:
        return KINDS[self.extract][0]

    @property
    def stage(self) -> int | None:
        return STAGES.get(self.extract)

    @property
    def date(self) -> date | None:
        """A contract's filing day, and any other filing's first day."""
        row = self.rows[0] if self.rows else {}
        return row.get("registered_on") or row.get("week_start") or row.get("date")

    @property
    def key(self) -> tuple[object, ...]:
        """A later filing with the same one replaces it."""
        return self.extract, self.id, *(self.rows[0][column] for column in KINDS[self.extract][1][1:])

    @property
    def load_id(self) -> int:
        return int((self.rows or self.curves)[0]["_load_id"])

    def is_subject_of(self, reason: Row) -> bool:
        if (reason["kind"], reason["id"], reason["stage"]) != (self.kind, self.id, self.stage):
            return False
        if self.kind == "backing" and reason["ddv_frontier_id"] != self.rows[0]["ddv_frontier_id"]:
            return False
        return self.kind in ("contract", "offer") or bool(reason["date"] == self.date)


def filings_in(tables: Tables) -> list[Filing]:
    """As in a run, a later file replaces an earlier one's filing."""
    filings: dict[tuple[object, ...], Filing] = {}
    for extract, (_, key) in KINDS.items():
        for row in sorted(tables.get(extract, []), key=lambda row: (row["_load_id"], row["_line"])):
            filing = Filing(extract, row[key[0]], [row])
            if extract == "contracts" and (same := filings.get(filing.key)) and same.load_id == filing.load_id:
                same.rows.append(row)
            else:
                filings[filing.key] = filing
    for curve in tables.get(CURVES, []):
        contract = curve["contract_id"]
        filings.setdefault(("contracts", contract), Filing("contracts", contract, [])).curves.append(curve)
    return list(filings.values())


def tables_of(filings: Iterable[Filing]) -> dict[str, list[Row]]:
    tables = defaultdict[str, list[Row]](list)
    for filing in filings:
        tables[filing.extract] += filing.rows
        tables[CURVES] += filing.curves
    return {extract: rows for extract, rows in tables.items() if rows}


def quantity_of(row: Row, day_type: str) -> Decimal:
    stated = row.get(QUANTITIES[day_type])
    return Decimal(row["kwh_day"] if stated is None else stated)


def as_filed(extract: str, row: Row) -> Row:
    return {name: row.get(name) for column in EXTRACTS[extract].columns for name in column.names}


def as_csv(extract: str, rows: list[Row]) -> str:
    filed, text = [as_filed(extract, row) for row in rows], io.StringIO()
    write_csv(list(filed[0]), (list(row.values()) for row in filed), text)
    return text.getvalue()
