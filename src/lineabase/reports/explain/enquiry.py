"""One question to the marts. Values go in as literals: they prune the Parquet files, and binding imports pandas."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from functools import cached_property
from typing import Any

import duckdb

from lineabase.reports.explain._citation import Citation
from lineabase.reports.explain.model import Row, Step
from lineabase.reports.explain.wording import Wording
from lineabase.workspace import marts, register
from lineabase.workspace.closed import Version
from lineabase.workspace.sql import literal

DDV = "CREG 101 019"
RD = "CREG 101 043"
CURVES = "Curvas típicas ASIC"
HOURS = range(1, 25)


def one_of(values: Iterable[object]) -> str:
    return "(" + (", ".join(map(literal, values)) or "null") + ")"


def hours_of(row: Row, family: str = "kwh") -> list[Any]:
    return [row.get(f"{family}_{hour:02d}") for hour in HOURS]


class Enquiry:
    """`is_for_customer` leaves out all that belongs to anyone but the subject.

    `closed` is the version that `con` reads, if it is one. `shows_prices` is false where the page of a premises must
    not say what its reduction is worth: that is its agent's business, unless the agent asks."""

    def __init__(
        self,
        con: duckdb.DuckDBPyConnection,
        day: date,
        language: str = "en",
        is_for_customer: bool = False,
        closed: Version | None = None,
        with_prices: bool = False,
        is_simulated: bool = False,
    ) -> None:
        self.con, self.day, self.is_for_customer = con, day, is_for_customer
        self.closed, self.is_simulated = closed, is_simulated
        self.shows_prices = with_prices or not is_for_customer
        self.has_other_months = closed is None or closed.has_context
        self.on = f"date {literal(day)}"
        self.wording = Wording(language)
        self._files: dict[int, Citation] = {}

    def rows(self, sql: str) -> list[Row]:
        return marts.rows(self.con, sql)

    def row(self, sql: str) -> Row:
        """The first row, or an empty one."""
        return next(iter(self.rows(sql)), {})

    def rows_by(self, key: str, sql: str) -> defaultdict[str, list[Row]]:
        grouped = defaultdict(list)
        for row in self.rows(sql):
            grouped[row[key]].append(row)
        return grouped

    def periods(self, mart: str) -> str:
        return register.periods(self.con, mart)

    @cached_property
    def publication(self) -> Row:
        return self.row("from dim_publication")

    @cached_property
    def calendar(self) -> Row:
        return self.row(f"from dim_days where date = {self.on}")

    @cached_property
    def marts(self) -> set[str]:
        return {row["name"] for row in self.rows("show tables")}

    @cached_property
    def _parameters(self) -> list[Row]:
        return self.rows("from dim_parameters order by valid_from")

    def step(self, name: str, basis: str, facts: Row | None = None, parameters_on: date | None = None) -> Step:
        in_force: dict[str, Row] = {}
        for parameter in self._parameters:
            # A name's earliest row also covers the days before it.
            if parameter["name"] not in in_force or parameter["valid_from"] <= (parameters_on or self.day):
                in_force[parameter["name"]] = parameter
        return Step(name, basis, dict(facts or {}), self.wording, in_force)

    def with_file(self, row: Row) -> Row:
        """The row, with the archived file that it came from in place of `load_id`."""
        load_id = row.get("load_id")
        if load_id is None:
            return row
        citation = self.cited(load_id)
        file = citation.file | {"file": citation}
        told = ["file", "archive_path", "sha256"] + ["is_at_stn"] * bool(file.get("is_at_stn"))
        return {name: value for name, value in row.items() if name != "load_id"} | {name: file[name] for name in told}

    def with_official_file(self, row: Row) -> Row:
        """Marts that an earlier release published have only the name of the ASIC's file."""
        load_id = row.get("official_load_id")
        return row if load_id is None else row | {"official_file": self.cited(load_id)}

    def cited(self, load_id: int) -> Citation:
        if load_id not in self._files:
            alike = self.rows(f"from dim_files where file = (select file from dim_files where load_id = {load_id:d})")
            file = next(file for file in alike if file["load_id"] == load_id)
            self._files[load_id] = Citation.of(file, has_namesake=len(alike) > 1)
        return self._files[load_id]
