"""A contract's statement, between one generator and one agent. It has the contract's totals, and no premises' part."""

from collections import defaultdict
from functools import cached_property

from lineabase.reports._statement.model import Row, Span, Statement, overlaps
from lineabase.reports._statement.reading import Month, Sanctions, common, spans_of
from lineabase.reports.explain.enquiry import one_of
from lineabase.workspace.sql import literal

_PAY = "date concept kwh price_cop_kwh price_usd_mwh cop_usd rate_date amount_cop provisional_reason"
_PROGRAMME = "date status reason contracted_kwh programmed_kwh ddvv_kwh"
_DEDUCTION = "date ddv_frontier_id contracted_kwh reliability_price_cop_kwh deduction_cop provisional_reason"
# A contract's id, its agent's and its generator's.
Key = tuple[str, str, str]


class Contracts:
    def __init__(self, month: Month, only: str | None) -> None:
        self.month = month
        self._wanted = "true" if only is None else f"contract_id = {literal(only)}"
        self.known = {row["contract_id"]: row for row in month.rows("fct_contracts", self._wanted)}
        self._periods = month.rows_by("contract_id", "dim_contract_periods", self._wanted)
        self._deductions = self._in_month("fct_deduction_days")

    def _in_month(self, mart: str, condition: str = "true") -> defaultdict[str, list[Row]]:
        return self.month.rows_by("contract_id", mart, f"{self._wanted} and {self.month.days} and {condition}")

    def parties(self, contract_id: str) -> list[Key]:
        """In the order of their days. A deduction may outlast the term."""
        if self.known[contract_id]["status"] != "admitted":
            return []
        pairs = dict.fromkeys((contract_id, row["agent_id"], row["generator_id"]) for row in self._periods[contract_id])
        return [key for key in pairs if self._own_days(key) or self._deducted(key)]

    def _own_periods(self, key: Key) -> list[Row]:
        return [row for row in self._periods[key[0]] if _is_of(row, key)]

    def _own_days(self, key: Key) -> list[Span]:
        term = self.known[key[0]]["start_date"], self.known[key[0]]["end_date"]
        return self.month.within(common(spans_of(self._own_periods(key)), [term]))

    def _deducted(self, key: Key) -> list[Row]:
        """Each day goes with the generator's agent of that day, or else with its last."""
        periods = [row for row in self._periods[key[0]] if row["generator_id"] == key[2]]
        return [
            day
            for day in self._deductions[key[0]]
            if day["generator_id"] == key[2]
            and [row["agent_id"] for row in periods if row["valid_from"] <= day["date"]][-1:] == [key[1]]
        ]

    def statement(self, key: Key) -> Statement:
        (contract_id, agent_id, generator_id), month, own = key, self.month, self._own_days(key)
        statement = Statement("contract", contract_id, month.edition, month.agent(agent_id), month.agent(generator_id))
        periods = self._own_periods(key)
        plants = [row["plant_id"] for row in periods if overlaps(own, row["valid_from"], row["valid_to"])]
        statement.contract = {name: self.known[contract_id][name] for name in ("start_date", "end_date")} | {
            "plants": list(dict.fromkeys(plants or [periods[-1]["plant_id"]])),
            "own_days": own,
            "is_assigned": len(periods) < len(self._periods[contract_id]),
            "prices": sorted({row["price_cop_kwh"] for row in self._prices[contract_id] if _is_of(row, key)}),
        }
        statement.days = [_only(row, _PAY) for row in self._lines[contract_id] if _is_of(row, key)]
        statement.events = [_only(row, _PROGRAMME) for row in self._programmes[contract_id] if _is_of(row, key)]
        statement.deductions = [_only(day, _DEDUCTION) | self._cause(day) for day in self._deducted(key)]
        for premises, since in sorted(self._frontiers[contract_id].items()):
            statement.sanctions += self._sanctions.on(premises, common(own, [(since or month.first, month.last)]))
        return statement

    def _cause(self, day: Row) -> Row:
        started = [
            row
            for row in self._failures[day["contract_id"]]
            if row["ddv_frontier_id"] == day["ddv_frontier_id"] and row["start_date"] <= day["date"]
        ]
        return _only(max(started, key=lambda row: row["start_date"]), "start_date failed_on")

    @cached_property
    def _lines(self) -> defaultdict[str, list[Row]]:
        return self._in_month("fct_contract_lines")

    @cached_property
    def _programmes(self) -> defaultdict[str, list[Row]]:
        return self._in_month("fct_ddv_contract_days")

    @cached_property
    def _prices(self) -> defaultdict[str, list[Row]]:
        return self._in_month("fct_contract_payments", "concept = 'verified'")

    @cached_property
    def _failures(self) -> defaultdict[str, list[Row]]:
        return self.month.rows_by("contract_id", "fct_deductions", self._wanted)

    @cached_property
    def _frontiers(self) -> defaultdict[str, Row]:
        """Each contract's, with the day from which one backs it."""
        frontiers: defaultdict[str, Row] = defaultdict(dict)
        in_month = f"contract_id in {one_of(key for key in self.known if self.parties(key))}"
        for row in self.month.rows("fct_contract_frontiers", in_month):
            frontiers[row["contract_id"]][row["ddv_frontier_id"]] = None
        for row in self.month.rows("fct_contract_backings", f"{in_month} and status = 'admitted'"):
            frontiers[row["contract_id"]].setdefault(row["ddv_frontier_id"], row["date"])
        return frontiers

    @cached_property
    def _sanctions(self) -> Sanctions:
        return Sanctions(self.month, {key for frontiers in self._frontiers.values() for key in frontiers})


def _is_of(row: Row, key: Key) -> bool:
    return (row["agent_id"], row["generator_id"]) == key[1:]


def _only(row: Row, columns: str) -> Row:
    return {name: row[name] for name in columns.split()}
