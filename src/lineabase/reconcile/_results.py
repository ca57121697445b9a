"""What a reconciliation finds. Energy and money are ours less the ASIC's, so positive is in the agent's favour."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal

from lineabase.workspace.errors import UsageError
from lineabase.workspace.settings import Baseline

FIGURES = ("lbc", "test", "ddvv", "contract_total", "rd")
NO_KWH, NO_COP = Decimal("0.000"), Decimal("0.00")
# A procedure fits well if it reproduces this share of the official LBCs.
GOOD_FIT = Decimal("0.9")


@dataclass
class Difference:
    """An official figure that does not agree with ours."""

    figure: str
    cause: str
    agent_id: str | None
    date: date
    # The contract or the offer.
    reference: str | None = None
    ddv_frontier_id: str | None = None
    # An LBC's day type, or a test's kind.
    kind: str | None = None
    official_kwh: Decimal | None = None
    our_kwh: Decimal | None = None
    official_result: str | None = None
    our_result: str | None = None
    # The paid energy and the pay that it changes. Pesos are None where a price is missing.
    disputed_kwh: Decimal = NO_KWH
    disputed_cop: Decimal | None = NO_COP
    version: str | None = None
    file: str | None = None
    line_number: int | None = None
    # Its whole row in the mart.
    row: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)
    # The kWh and pesos of an LBC or a test, by the agent who is paid. A premises or a contract can change hands.
    by_payee: dict[str, tuple[Decimal, Decimal | None]] = field(default_factory=dict, repr=False, compare=False)

    @property
    def lean(self) -> int:
        """1 if ours is the better figure for the agent, -1 if the ASIC's is, and else 0."""
        if self.figure == "test":
            return 0 if self.cause == "not_ours" else 1 if self.our_result == "passed" else -1
        gap = self.row["difference_kwh"] if self.figure == "lbc" else self.disputed_cop or self.disputed_kwh
        return int(gap > 0) - int(gap < 0)


@dataclass(frozen=True)
class Dispute:
    """What some differences add up to on each side. Pesos with an unknown part are unknown."""

    figures: int
    for_kwh: Decimal
    against_kwh: Decimal
    for_cop: Decimal | None
    against_cop: Decimal | None

    @classmethod
    def of(cls, differences: Sequence[Difference]) -> "Dispute":
        def kwh(side: int) -> Decimal:
            return sum((abs(item.disputed_kwh) for item in differences if side * item.disputed_kwh > 0), NO_KWH)

        def cop(side: int) -> Decimal | None:
            if any(item.disputed_cop is None and side * item.disputed_kwh >= 0 for item in differences):
                return None
            return sum(
                (abs(pesos) for item in differences if (pesos := item.disputed_cop) and side * pesos > 0), NO_COP
            )

        return cls(len(differences), kwh(1), kwh(-1), cop(1), cop(-1))


@dataclass(frozen=True)
class Fit:
    """The `[baseline]` table that reproduces most official LBCs."""

    settings: Baseline
    # By the dbt models, on every official LBC.
    agreed: int
    of: int
    # The same count under the settings of the last run, and whether those are the table.
    agreed_now: int
    is_in_use: bool
    # For each setting that the data cannot decide, the values that do as well.
    undecided: dict[str, list[object]]
    # How many of the LBCs the search tried.
    searched: int

    @property
    def fits_well(self) -> bool:
        return self.agreed >= GOOD_FIT * self.of


@dataclass(frozen=True, repr=False)
class Reconciliation:
    through: date
    month: date | None
    agent_id: str | None
    is_simulated: bool
    # For each of FIGURES, how many were compared.
    compared: dict[str, int]
    # Largest first.
    differences: list[Difference]
    # None with no official LBC.
    procedure: Fit | None
    # What the figures leave out: each a key of wording.toml's [note], with its values.
    notes: dict[str, dict[str, Any]]
    claims: list[Path] = field(default_factory=list)

    @property
    def total(self) -> Dispute:
        return Dispute.of(self.differences)

    @property
    def priced(self) -> Dispute:
        """The total of only those differences that have a price."""
        return Dispute.of([item for item in self.differences if item.disputed_cop is not None])

    @property
    def is_priced(self) -> bool:
        return all(item.disputed_cop is not None for item in self.differences)

    def agreed(self, figure: str) -> int:
        return self.compared[figure] - sum(item.figure == figure for item in self.differences)

    def causes(self) -> dict[tuple[str, str], Dispute]:
        """By figure and cause, largest first."""
        return {key: Dispute.of(items) for key, items in by_cause(self.differences).items()}

    def render(self, format: Literal["table", "csv", "json"] = "table", lang: Literal["en", "es"] = "en") -> str:
        """What the command prints."""
        from lineabase.reconcile._formats import FORMATS

        if format not in FORMATS or lang not in ("en", "es"):
            raise UsageError(f"cannot render {format!r} in {lang!r}; use table, csv or json, in en or es")
        return FORMATS[format](self, lang)

    def __repr__(self) -> str:
        return self.render()


def of_agent(items: Sequence[Difference], agent_id: str) -> list[Difference]:
    """Its own figures and any other that changes its pay, each with only that agent's pay."""
    found = []
    for item in items:
        if share := item.by_payee.get(agent_id):
            kwh, cop = share
            found.append(
                replace(item, agent_id=agent_id, disputed_kwh=kwh, disputed_cop=cop, by_payee={agent_id: share})
            )
        elif item.agent_id == agent_id:
            found.append(
                replace(item, disputed_kwh=NO_KWH, disputed_cop=NO_COP, by_payee={}) if item.by_payee else item
            )
    return found


def by_cause(differences: Sequence[Difference]) -> dict[tuple[str, str], list[Difference]]:
    groups: dict[tuple[str, str], list[Difference]] = {}
    for item in differences:
        groups.setdefault((item.figure, item.cause), []).append(item)
    is_priced = all(item.disputed_cop is not None for item in differences)
    return dict(sorted(groups.items(), key=lambda group: _size(group[1], is_priced), reverse=True))


def largest_first(differences: Sequence[Difference]) -> list[Difference]:
    is_priced = all(item.disputed_cop is not None for item in differences)
    return sorted(differences, key=lambda item: _size([item], is_priced), reverse=True)


def _size(differences: Sequence[Difference], is_priced: bool) -> tuple[Decimal | int, ...]:
    """In pesos, unless a price is missing; then in kWh."""
    pesos = sum(abs(item.disputed_cop or NO_COP) for item in differences) if is_priced else 0
    gaps = sum(abs((item.our_kwh or NO_KWH) - (item.official_kwh or NO_KWH)) for item in differences)
    return pesos, sum(abs(item.disputed_kwh) for item in differences), len(differences), gaps
