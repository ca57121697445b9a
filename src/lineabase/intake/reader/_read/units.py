"""Units of energy, power and price. They differ by powers of ten, so a conversion only moves the decimal point."""

import re
from collections.abc import Iterable

from lineabase.intake.extracts import Column

_POWERS = {"W": -3, "k": 0, "M": 3, "G": 6}


def is_price(unit: str) -> bool:
    return "/" in unit


def is_power(unit: str) -> bool:
    return unit.endswith("W")


def exponent(given: str, wanted: str) -> int:
    """The power of ten that turns a figure in `given` into one in `wanted`."""
    steps = _POWERS[given.rpartition("/")[2][0]] - _POWERS[wanted.rpartition("/")[2][0]]
    return -steps if is_price(wanted) else steps


def unit_of(column: Column) -> str | None:
    """The unit in which the extract keeps that column."""
    if price := re.search(r"cop_([km])wh$", column.name):
        return "COP/kWh" if price[1] == "k" else "COP/MWh"
    quantity = re.match(r"kWh|MWh|MW", column.type.label)
    return quantity[0] if quantity else None


def in_label(units: Iterable[str], wanted: str | None) -> set[str]:
    """In a price's label, as in "Precio MWh", a unit of energy is the one that is priced."""
    return {f"COP/{unit}" if wanted and is_price(wanted) and not is_price(unit) else unit for unit in units}


def fits(given: str, column: Column, wanted: str) -> bool:
    """Whether that column could be given in that unit. Over an hour, mean power and energy are the same figure."""
    if is_price(given) or is_price(wanted):
        return is_price(given) == is_price(wanted) and not is_power(given)
    return not is_power(given) or column.hourly or column.type.label.endswith("an hour")
