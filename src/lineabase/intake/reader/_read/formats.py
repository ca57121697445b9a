"""A format says which columns a table has, and in which units they are kept. A layout names one in `format`."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from lineabase.intake.extracts import EXTRACTS, Column, Extract
from lineabase.intake.extracts.model import TIMESTAMP, Rule
from lineabase.intake.extracts.vocabulary import COLUMN_ALIASES, fold


@dataclass(frozen=True)
class Format:
    """`source` defines the file's own columns, under the kind of the extract that it feeds."""

    source: Extract
    title: str = ""
    # SQL from the table `source` to the extract's columns; `{day}` is the day in the file's name.
    select: str | None = None
    stated: tuple[str, ...] | None = None
    # Checked on the rows that `select` gives; and on the file's own rows, as warnings.
    result_rules: tuple[Rule, ...] = ()
    cautions: tuple[Rule, ...] = ()
    # Only lines with one of these values in this column are read.
    only: tuple[str, tuple[str, ...]] | None = None
    # The file has no date column: its name and folder give the day.
    dated_by_name: bool = False
    # The publisher always writes a decimal point.
    decimal_point: bool = False
    # Of the column `value`, where the extract's columns do not tell.
    unit: str | None = None
    # Any further column would make it another series.
    is_closed: bool = False

    @property
    def kind(self) -> str:
        return self.source.kind


OWN = {kind: Format(extract) for kind, extract in EXTRACTS.items()}
STAMPED_MARKET_HOURS = Format(
    replace(
        EXTRACTS["market_hours"],
        key=("interval_start",),
        columns=(
            Column("interval_start", TIMESTAMP, "", aliases=("datetime", "fecha hora")),
            *(column for column in EXTRACTS["market_hours"].columns if column.may_be_absent),
        ),
        rules=(
            Rule(
                "interval_start <> date_trunc('hour', interval_start)",
                "interval_start",
                "the time is not on the hour",
                "Give the start of each hour",
            ),
        ),
    ),
    "an hour a line",
    select="SELECT *, interval_start::DATE AS date, hour(interval_start) + 1 AS hour FROM source",
)


def own_formats(kind: str) -> tuple[Format, ...]:
    return (OWN[kind], STAMPED_MARKET_HOURS) if kind == "market_hours" else (OWN[kind],)


@lru_cache(maxsize=1024)
def spellings(column: Column, as_written: bool = False) -> set[str]:
    names = (column.name, *column.aliases, *COLUMN_ALIASES.get(column.name, ()))
    return set(names if as_written else map(fold, names))


_POWERS = {"W": -3, "k": 0, "M": 3, "G": 6}


def is_price(unit: str) -> bool:
    return "/" in unit


def is_power(unit: str) -> bool:
    return unit.endswith("W")


def exponent(given: str, wanted: str) -> int:
    """The power of ten that turns a figure in `given` into one in `wanted`."""
    steps = _POWERS[given.rpartition("/")[2][0]] - _POWERS[wanted.rpartition("/")[2][0]]
    return -steps if is_price(wanted) else steps


def unit_of(column: Column, form: Format | None = None) -> str | None:
    """The unit in which that column is kept."""
    if column.name == "value" and form and form.unit:
        return form.unit
    if price := re.search(r"cop_([km])wh$", column.name):
        return "COP/kWh" if price[1] == "k" else "COP/MWh"
    quantity = re.match(r"kWh|MWh|MW", column.type.label)
    return quantity[0] if quantity else None
