"""What can be pulled, and how a day of XM's figures becomes rows of an extract."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from lineabase.intake.extracts import EXTRACTS
from lineabase.intake.extracts.model import HOURS
from lineabase.intake.pull.services import SYSTEM, Figures
from lineabase.intake.pull.web import excerpt

# A day's rows, by hour or id ("" where the day has one row), each with the columns that are known.
Rows = dict[str, dict[str, Decimal]]
Numbers = list[Decimal | None]

# XM gives the demand of the last days in part, and does not mark it.
PARTIAL_DAYS = 4
# XM publishes offer prices about a month after their day.
_OFFERS_WAIT_DAYS = 45
_NUMBER = re.compile(r"-?\d{1,15}(\.\d{1,30})?([eE][-+]?\d{1,2})?", re.ASCII)
_CODE = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,31}")


class UnusableDayError(Exception):
    """The day stays as it was. A day that lacked one plant or retailer would give the others wrong prices or shares."""


class PartialDayError(UnusableDayError):
    """No fault: the rest may come later."""


@dataclass(frozen=True)
class Series:
    name: str
    kind: str
    columns: tuple[str, ...]
    metrics: tuple[str, ...]
    # An entity's code and numbers, as values for the columns of one or more rows.
    shape: Callable[[str, Numbers], dict[str, Numbers]]
    entity: str = SYSTEM
    period: str = "hourly"
    partial_days: int = 0
    # For days this recent, nothing from XM is its usual delay.
    wait_days: int = 0
    # What an earlier release pulled in place of `metrics`. Its days are pulled again, and replaced whole.
    former_metric: str | None = None

    @property
    def row_key(self) -> str | None:
        """The column that tells a day's rows apart."""
        return next((name for name in EXTRACTS[self.kind].key if name != "date"), None)

    @property
    def header(self) -> list[str]:
        return ["date", *filter(None, [self.row_key]), *self.columns]

    def rows(self, day: date, replies: Sequence[Figures]) -> Rows:
        """From a reply for each metric. Each metric gives a column of its own; with one column, they are added up."""
        rows: Rows = {}
        is_sum = len(self.metrics) > len(self.columns)
        has_figures = set()
        for position, reply in enumerate(replies):
            seen: dict[str, Numbers] = {}
            for code, figures in reply.get(day, []):
                if not _CODE.fullmatch(code):
                    raise UnusableDayError(f"XM gave {excerpt(code)} as an id")
                if None in figures and any(figures):
                    raise PartialDayError
                numbers = list(map(_number, figures))
                if seen.setdefault(code, numbers) != numbers:
                    raise UnusableDayError(f"XM gave {code} twice, with other values")
                if all(number is None for number in numbers):
                    continue
                has_figures.add(position)
                for key, values in self.shape(code, numbers).items():
                    for column, value in zip(self.columns[0 if is_sum else position :], values, strict=False):
                        if value is not None:
                            row = rows.setdefault(key, {})
                            row[column] = row.get(column, 0) + value
        if is_sum and (lacking := [name for at, name in enumerate(self.metrics) if at not in has_figures]) and rows:
            raise PartialDayError(f"XM has not published its {lacking[0]}")
        return {
            key: {
                column: self._stored(column, value, SYSTEM if self.entity == SYSTEM else key)
                for column, value in row.items()
            }
            for key, row in rows.items()
        }

    def _stored(self, name: str, value: Decimal, code: str) -> Decimal:
        """Rounded as the reader would, so that it can be compared with what is loaded."""
        kind = next(column.type for column in EXTRACTS[self.kind].columns if column.name in (name, name[:-3]))
        if not kind.minimum <= value <= kind.maximum:
            raise UnusableDayError(f"XM gave {value:f} as {name} of {code}, outside {kind.minimum} to {kind.maximum:,}")
        return abs(value).quantize(Decimal(1).scaleb(-kind.scale), ROUND_HALF_UP)


def _number(figure: Any) -> Decimal | None:
    if figure is None or not (text := str(figure).strip()):
        return None
    if not _NUMBER.fullmatch(text):
        raise UnusableDayError(f"XM gave {excerpt(text)} as a number")
    return Decimal(text)


def _each_hour(code: str, numbers: Numbers) -> dict[str, Numbers]:
    return {str(hour): [number] for hour, number in zip(HOURS, numbers, strict=True)}


def _national_energy(code: str, numbers: Numbers) -> dict[str, Numbers]:
    """An agent's blank hour is an hour with no flow, but the country has no such hour."""
    if not all(numbers):
        raise PartialDayError
    return _each_hour(code, numbers)


def _daily_price(code: str, numbers: Numbers) -> dict[str, Numbers]:
    return {"": numbers}


def _day_total(code: str, numbers: Numbers) -> dict[str, Numbers]:
    return {code: [sum(filter(None, numbers), Decimal(0))]}


def _offer(code: str, numbers: Numbers) -> dict[str, Numbers]:
    """A plant offers one price a day, which XM repeats for each hour. As in its downloads, the highest counts."""
    return {code: [max(number for number in numbers if number is not None)]}


def _megawatts(code: str, numbers: Numbers) -> dict[str, Numbers]:
    return {code: [(kwh or Decimal(0)) / 1000 for kwh in numbers]}


# fmt: off
SPOT_PRICE = Series("spot_price", "market_hours", ("spot_price_cop_kwh",), ("PrecBolsNaci",), _each_hour)
# DemaCome has generators too, and they bear no share of the cost (RD art. 9).
_RETAILER_DEMAND = Series("retailer_demand", "retailer_demand", ("kwh",), ("DemaComeReg", "DemaComeNoReg"), _day_total,
                          "Agente", partial_days=PARTIAL_DAYS, former_metric="DemaCome")
SERIES = (
    SPOT_PRICE,
    Series("scarcity_prices", "scarcity_prices", ("activation_price_cop_kwh", "price_cop_kwh"),
           ("PrecEscaAct", "PrecEsca"), _daily_price, period="daily"),
    Series("demand", "market_hours", ("demand_kwh",), ("DemaReal",), _national_energy, partial_days=PARTIAL_DAYS),
    Series("spot_purchases", "market_hours", ("spot_purchases_kwh",), ("CompBolsNaciEner",), _national_energy,
           partial_days=PARTIAL_DAYS),
    _RETAILER_DEMAND,
    Series("offers", "generator_offers", ("price_cop_kwh",), ("PrecOferDesp",), _offer, "Recurso",
           wait_days=_OFFERS_WAIT_DAYS),
    Series("availability", "generator_offers", tuple(f"mw_{hour:02}" for hour in HOURS), ("DispoDeclarada",),
           _megawatts, "Recurso"),
)
# fmt: on
