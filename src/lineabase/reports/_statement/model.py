"""A statement's figures, in no language."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal

from dateutil.relativedelta import relativedelta

Row = dict[str, Any]
Span = tuple[date, date]

CONCEPTS = ("availability", "verified", "shortfall", "rd")
# Days that agree on these make one line.
_LINE = ("ddv_frontier_id", "reference", "concept", "price_cop_kwh", "price_usd_mwh", "share")


def known_sum(values: Iterable[Decimal | None]) -> Decimal | None:
    """Unknown if any part is."""
    values = list(values)
    return None if None in values else sum(filter(None, values), Decimal("0.00"))


def overlaps(spans: Iterable[Span], first: date, last: date | None) -> bool:
    return any(start <= (last or end) and first <= end for start, end in spans)


@dataclass(frozen=True)
class Edition:
    """The month, and the marts that it was read from."""

    month: date
    publication: Row
    # A closed version's label, and when it was closed.
    closed: str | None
    closed_at: date | None
    is_simulated: bool

    @property
    def month_end(self) -> date:
        return self.month + relativedelta(day=31)

    @property
    def last_day(self) -> date:
        through: date = self.publication["through"]
        return min(self.month_end, through)


@dataclass(frozen=True)
class Party:
    id: str
    name: str | None = None
    tax_id: str | None = None

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name else self.id


@dataclass
class Statement:
    """It holds only what its recipient may see, so any format may show all of it."""

    kind: Literal["customer", "contract"]
    id: str
    edition: Edition
    agent: Party
    # The customer or the generator.
    recipient: Party
    # A row for each day and concept. `amount_cop` is owed to the customer or, under a contract, to the agent.
    days: list[Row] = field(default_factory=list)
    # A customer's activations, offers and tests, each with its hours; or a contract's programmes.
    events: list[Row] = field(default_factory=list)
    # Each has its `causes`, which are tests.
    sanctions: list[Row] = field(default_factory=list)
    # What the generator loses of the reliability charge. It is not owed between the parties.
    deductions: list[Row] = field(default_factory=list)
    # Of a customer: its premises' names by id. Of a contract: its row of `fct_contracts`, with the parties' own days.
    premises: dict[str, str | None] = field(default_factory=dict)
    contract: Row = field(default_factory=dict)
    # Days that are paid although the premises is another agent's, whose load is therefore withheld.
    withheld_days: int = 0

    @property
    def total_cop(self) -> Decimal | None:
        return known_sum(day["amount_cop"] for day in self.days)

    @property
    def known_cop(self) -> Decimal:
        return known_sum(filter(None, (day["amount_cop"] for day in self.days))) or Decimal("0.00")

    @property
    def deduction_cop(self) -> Decimal | None:
        return known_sum(day["deduction_cop"] for day in self.deductions)

    @property
    def provisional(self) -> list[str]:
        """Why its figures are expected to change; empty if they are not."""
        rows = [*self.days, *self.deductions]
        reasons = {reason for row in rows for reason in (row["provisional_reason"] or "").split()}
        if self.deduction_cop is None:
            reasons.add("missing_price")
        return ["month_under_way"] * (self.edition.last_day < self.edition.month_end) + sorted(reasons)

    @cached_property
    def lines(self) -> list[Row]:
        """The days added up, by premises, contract or offer, concept, price and share."""
        alike = defaultdict(list)
        for day in sorted(self.days, key=_line_order):
            alike[tuple(day.get(name) for name in _LINE)].append(day)
        return [_added_up(days) for days in alike.values()]

    def summary(self) -> Row:
        """What `--format json` prints."""
        return {
            "month": f"{self.edition.month:%Y-%m}",
            f"{self.kind}_id": self.id,
            "agent_id": self.agent.id,
            **({"generator_id": self.recipient.id} if self.kind == "contract" else {}),
            "total_cop": self.total_cop,
            **({"deduction_cop": self.deduction_cop} if self.kind == "contract" else {}),
            "is_provisional": bool(self.provisional),
            "provisional_reasons": self.provisional,
            "closed": self.edition.closed,
            "through": self.edition.publication["through"],
            "is_simulated": self.edition.is_simulated,
            "lines": self.lines,
        }


def _line_order(day: Row) -> tuple[Any, ...]:
    is_rd = day["concept"] == "rd"
    return day.get("ddv_frontier_id"), is_rd, day.get("reference"), CONCEPTS.index(day["concept"]), day["date"]


def _added_up(days: list[Row]) -> Row:
    rates = [day["cop_usd"] for day in days if day["cop_usd"] is not None]
    return {
        **{name: days[0][name] for name in _LINE if name in days[0]},
        "days": len({day["date"] for day in days}),
        "lowest_cop_usd": min(rates, default=None),
        "highest_cop_usd": max(rates, default=None),
        **{
            name: known_sum(day[name] for day in days) for name in ("kwh", "gross_cop", "amount_cop") if name in days[0]
        },
    }
