"""The backtest's marts as the terminal and the report read them."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import duckdb

from lineabase.lab.history import DAY_TYPES
from lineabase.workspace.marts import rows

Row = dict[str, Any]
SECTIONS = {
    ("hour", False): "Hourly, without same-day data",
    ("hour", True): "Hourly, with same-day data",
    ("day", False): "Daily, without same-day data",
    ("day", True): "Daily, with same-day data",
}
METHOD_COLUMNS = {
    "median_rrmse": "RRMSE",
    "median_mape": "MAPE",
    "median_mpe": "MPE",
    "share_under_5": "<5%",
    "share_under_10": "<10%",
    "share_under_20": "<20%",
    "median_phantom_share": "phantom",
}


@dataclass(frozen=True)
class Results:
    through: date
    methods: list[Row]
    offers: list[Row]
    exclusions: list[Row]

    @classmethod
    def read(cls, con: duckdb.DuckDBPyConnection) -> "Results":
        offers = rows(con, f"from rpt_backtest_offers order by list_position({list(DAY_TYPES)}, day_type)")
        return cls(
            through=offers[0]["through"],
            methods=rows(con, "from rpt_backtest_methods order by median_rrmse, method"),
            offers=offers,
            exclusions=rows(con, "from fct_backtest_exclusions order by method nulls first, frontier_id"),
        )

    def section(self, grain: str, uses_same_day: bool) -> list[Row]:
        return [row for row in self.methods if (row["grain"], row["uses_same_day"]) == (grain, uses_same_day)]

    def hourly(self, method: str, uses_same_day: bool = False) -> Row:
        return next(row for row in self.section("hour", uses_same_day) if row["method"] == method)


def percent(fraction: float | None, decimals: int = 1) -> str:
    return "n/a" if fraction is None else f"{round(100 * fraction, decimals) + 0.0:,.{decimals}f}%"


def method_cells(row: Row) -> list[str]:
    return [percent(row[column], 0 if column.startswith("share") else 1) for column in METHOD_COLUMNS]
