"""Files DDV contracts, activations and tests, and books what the premises then did."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

from lineabase.simulation.days import DAY_TYPES, clock_time, month_end, working_days
from lineabase.simulation.files import ExtractFolder, decimal_text
from lineabase.simulation.generators import Plant, backed_plants
from lineabase.simulation.loads import Diary, Reduction
from lineabase.simulation.population import STEADY, Premises
from lineabase.simulation.sectors import SHED_HOURS
from lineabase.simulation.spec import MarketSpec

TEST_HOURS = 4
# Deliveries, as a share of the commitment.
IN_FULL, IN_PART, NOT_AT_ALL = 1.2, 0.8, 0.0
TestOutcome = Literal["passed", "below_target", "declared_failed", "not_declared", "cancelled"]


@dataclass(frozen=True)
class Contract:
    id: str
    sites: tuple[Premises, ...]
    plant: Plant
    agent_id: str
    registered_on: date
    start: date
    end: date

    @property
    def working_days(self) -> tuple[date, ...]:
        return working_days(self.start, self.end)

    @property
    def verification(self) -> str:
        return "hourly" if self.sites[0].index % 3 == 2 else "daily"


class ContractDesk:
    """Loads are booked whether or not a filing is written, so a market's last months equal those of the whole."""

    def __init__(self, folder: ExtractFolder, spec: MarketSpec, diary: Diary) -> None:
        self.folder, self.spec, self.diary = folder, spec, diary
        self.plants = backed_plants(spec)
        self.activations: list[tuple[date, Contract]] = []
        self.filed: list[Contract] = []
        self._drafted = 0
        self._curves: dict[int, list[list[object]]] = {}

    def draft(self, month: date, *sites: Premises) -> Contract:
        """A contract in good order for that month, or for its last 30 days."""
        self._drafted += 1
        end = month_end(month)
        start = max(month, end - timedelta(29))
        registered_on = start - timedelta(4 + sites[0].index % 7)
        plant = self.plants[sites[0].index % len(self.plants)]
        return Contract(
            f"DDV-{month:%y%m}-{self._drafted:04}", sites, plant, sites[0].agent_id, registered_on, start, end
        )

    def _add(self, contract: Contract, kind: str, *row: object) -> None:
        if self.spec.first_filing_day <= contract.registered_on <= self.spec.through:
            self.folder.add(kind, *row)

    def file(self, contract: Contract) -> Contract:
        self.filed.append(contract)
        for kind, row in self.rows(contract):
            self._add(contract, kind, *row)
        return contract

    def rows(self, contract: Contract) -> Iterator[tuple[str, list[object]]]:
        """The contract's rows and those of its curves, each with its kind."""
        first = contract.sites[0]
        parties = (contract.plant.generator_id, contract.plant.id, contract.agent_id)
        term = (contract.registered_on, contract.start, contract.end, contract.verification)
        price = f"{38 + first.index % 9 * 2.5 + contract.start.month * 0.35:.2f}"
        for site in contract.sites:
            quantities = [kw * SHED_HOURS for kw in _committed_kw(site)]
            yield "contracts", [contract.id, *parties, *term, site.id, *quantities, price]
            if site.index not in self._curves:
                self._curves[site.index] = _curve_rows(site)
            for row in self._curves[site.index]:
                yield "contract_curves", [contract.id, site.id, *row]

    def assign(self, contract: Contract, day: date, plant: Plant) -> None:
        self._add(contract, "contract_assignments", contract.id, day, plant.generator_id, plant.id, contract.agent_id)

    def activate(self, contract: Contract, day: date, delivery: float = IN_FULL) -> None:
        if day > self.spec.through:
            return
        self.activations.append((day, contract))
        for site in contract.sites:
            self.diary.book(day, Reduction(site, site.sector.shed_from, SHED_HOURS, delivery))
        self._add(contract, "activations", contract.id, day, *_programme_mwh(contract))

    def test(
        self, contract: Contract, day: date, outcome: TestOutcome = "passed", requested_on: date | None = None
    ) -> None:
        """A test of each of the contract's premises; a second one if it was requested."""
        if day > self.spec.through:
            return
        for site in contract.sites:
            start_hour = _test_start_hour(site)
            declared: tuple[str, str] = ("", "")
            if outcome not in ("cancelled", "not_declared"):
                result = "failed" if outcome == "declared_failed" else "passed"
                declared = (result, clock_time(day, (start_hour + TEST_HOURS) * 60 + 15))
            if outcome != "cancelled":
                delivery = IN_FULL if outcome in ("passed", "not_declared") else 0.45
                self.diary.book(day, Reduction(site, start_hour, TEST_HOURS, delivery))
            attempt, cancelled = 2 if requested_on else 1, "true" if outcome == "cancelled" else "false"
            self._add(contract, "tests", site.id, attempt, requested_on or "", day, start_hour, *declared, cancelled)


def _committed_kw(site: Premises) -> tuple[int, int, int, int]:
    """By day type. Only a steady process that runs all week commits its Saturdays."""
    runs_all_week = site.sector.idle >= 0.7 and site.variation == STEADY
    return site.shed_kw, site.shed_kw // 2 if runs_all_week else 0, 0, 0


def _test_start_hour(site: Premises) -> int:
    return site.sector.shed_from + 1


def _disconnection(site: Premises, kw: int) -> list[int]:
    return [kw if 0 <= hour - site.sector.shed_from < SHED_HOURS else 0 for hour in range(1, 25)]


def _programme_mwh(contract: Contract, percent: int = 100) -> list[object]:
    """That percentage of a working day's quantity, by hour."""
    curves = [_disconnection(site, site.shed_kw * percent // 100) for site in contract.sites]
    return [decimal_text(kwh) if kwh else 0 for kwh in map(sum, zip(*curves, strict=True))]


def _curve_rows(site: Premises) -> list[list[object]]:
    rows: list[list[object]] = []
    for day_type, (name, kw) in enumerate(zip(DAY_TYPES, _committed_kw(site), strict=True)):
        rows.append([name, "consumption", "", *site.usual_kwh(day_type)])
        rows.append([name, "disconnection", _test_start_hour(site) if kw else "", *_disconnection(site, kw)])
    return rows
