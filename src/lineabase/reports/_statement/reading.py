"""A month of the marts, read through the relations that a reader is allowed."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property

import duckdb

from lineabase.reports._statement.model import Edition, Party, Row, Span, overlaps
from lineabase.reports.explain.enquiry import one_of
from lineabase.workspace import marts
from lineabase.workspace.sql import literal


class Month:
    def __init__(self, con: duckdb.DuckDBPyConnection, relations: Mapping[str, str], edition: Edition) -> None:
        self.con, self.relations, self.edition = con, relations, edition
        self.first, self.last = edition.month, edition.last_day
        self.days = f"date between date {literal(self.first)} and date {literal(self.last)}"

    def rows(self, mart: str, condition: str = "true") -> list[Row]:
        return marts.rows(self.con, f"from {self.relations[mart]} where {condition} order by all")

    def rows_by(self, key: str, mart: str, condition: str = "true") -> defaultdict[str, list[Row]]:
        grouped = defaultdict(list)
        for row in self.rows(mart, condition):
            grouped[row[key]].append(row)
        return grouped

    def within(self, spans: Iterable[Span]) -> list[Span]:
        return common(spans, [(self.first, self.last)])

    def agent(self, agent_id: str) -> Party:
        return Party(agent_id, self._names.get(agent_id))

    @cached_property
    def _names(self) -> dict[str, str | None]:
        return {row["agent_id"]: row["name"] for row in self.rows("dim_agents")}


class Sanctions:
    """Those of some premises, each with the tests behind it, and nothing of a load or of another premises."""

    def __init__(self, month: Month, premises: Iterable[str]) -> None:
        theirs = f"ddv_frontier_id in {one_of(premises)}"
        self._sanctions = month.rows_by("ddv_frontier_id", "fct_sanctions", theirs)
        self._causes = month.rows_by("ddv_frontier_id", "fct_sanction_tests", theirs)

    def on(self, key: str, spans: list[Span]) -> list[Row]:
        return [
            {name: row[name] for name in ("ddv_frontier_id", "sanction", "start_date", "end_date")}
            | {"is_inherited": bool(row["inherited_from"]), "causes": self._behind(row)}
            for row in sorted(self._sanctions[key], key=lambda row: row["start_date"])
            if overlaps(spans, row["start_date"], row["end_date"])
        ]

    def _behind(self, sanction: Row) -> list[Row]:
        return [
            {name: cause[name] for name in ("test_date", "kind", "ground")}
            for cause in self._causes[sanction["ddv_frontier_id"]]
            if (cause["sanction"], cause["start_date"]) == (sanction["sanction"], sanction["start_date"])
            and not sanction["inherited_from"]
        ]


def spans_of(periods: Iterable[Row]) -> list[Span]:
    return [(period["valid_from"], period["valid_to"]) for period in periods]


def common(these: Iterable[Span], those: list[Span]) -> list[Span]:
    both = ((max(start, other), min(end, other_end)) for start, end in these for other, other_end in those)
    return [(start, end) for start, end in both if start <= end]
