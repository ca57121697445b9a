"""The terms of a contract, as given to `draft`."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal, InvalidOperation

from lineabase._filing.filings import QUANTITIES
from lineabase.intake.extracts.model import DAY_KWH, PRICE, ValueType
from lineabase.workspace.errors import UsageError

Number = Decimal | int | float | str
# For each DDV frontier, its kWh a day: one figure, or one for each day type in the order of QUANTITIES.
Quantities = Mapping[str, Number | Sequence[Number]]
# The calendar's years, less room for a term.
YEARS = range(1996, 2060)
MOST_DAYS = 366


@dataclass(frozen=True)
class Terms:
    start: date
    generator: str
    plant: str
    days: int | None = None
    # The first and the last hour in which the premises can disconnect, from 1 to 24.
    hours: tuple[int, int] | None = None
    contract: str | None = None
    price: Decimal | None = None
    verification: str = "daily"
    on: date | None = None

    def __post_init__(self) -> None:
        for name, text in (("generator", self.generator), ("plant", self.plant), ("contract", self.contract)):
            if text is not None and not (isinstance(text, str) and text and text == text.strip()):
                raise UsageError(f"the {name} is {text!r}; give its id as text, with no space around it")
        for day in filter(None, (self.start, self.on)):
            if day.year not in YEARS:
                raise UsageError(f"{day} is outside the calendar; give a day from {YEARS[0]} to {YEARS[-1]}")
        if self.days is not None and not 1 <= self.days <= MOST_DAYS:
            raise UsageError(f"a contract cannot last {self.days} days; count its first and its last day")
        if self.hours and not 1 <= self.hours[0] <= self.hours[1] <= 24:
            raise UsageError(
                f"the hours are {self.hours[0]}-{self.hours[1]}; give the first and the last, from 1 to 24. "
                "Hour 1 is 00:00 to 01:00, so 9-17 is 08:00 to 17:00"
            )
        if self.verification not in ("daily", "hourly"):
            raise UsageError(f"the verification is {self.verification!r}; it is daily or hourly")
        if self.price is not None:
            number(self.price, PRICE, "the price")


def number(given: Number, of_type: ValueType, what: str) -> Decimal:
    with suppress(InvalidOperation):
        value = Decimal(str(given))
        if 0 <= value <= of_type.maximum and value == round(value, of_type.scale):
            return abs(round(value, of_type.scale))
    raise UsageError(
        f"{what} is {str(given)!r}; give a number from 0 to {of_type.maximum}, with a point before at most "
        f"{of_type.scale} decimals and no mark for thousands"
    )


def by_day_type(quantities: Quantities) -> dict[str, dict[str, Decimal]]:
    if not quantities:
        raise UsageError("a contract needs a quantity for at least one DDV frontier")
    found = {}
    for name, given in quantities.items():
        if not isinstance(name, str):
            raise UsageError(f"an id is text, so that 007 stays 007; put {name!r} in quotes")
        figures = list(given) if isinstance(given, Sequence) and not isinstance(given, str) else str(given).split("/")
        if len(figures) not in (1, len(QUANTITIES)):
            raise UsageError(f"{name} has {len(figures)} quantities; give one, or four: {'/'.join(QUANTITIES)}")
        kwh = [number(figure, DAY_KWH, f"a quantity of {name}") for figure in figures]
        found[name] = dict(zip(QUANTITIES, kwh * (len(QUANTITIES) // len(kwh)), strict=True))
    return found
