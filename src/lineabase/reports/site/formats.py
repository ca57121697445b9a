"""Numbers and dates as Colombians write them."""

from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from babel import Locale
from babel.dates import format_date
from babel.numbers import format_decimal

from lineabase.reports.site.disclosure import Mark

LOCALE = Locale.parse("es_CO")
UNKNOWN = "sin dato"
# Downloads say "reservado". Beside a quantity, a reader takes that for energy which is booked.
_CONFIDENTIAL = "confidencial"
NO_BREAK = "\N{NO-BREAK SPACE}"


def number(value: Decimal | float, decimals: int = 0) -> str:
    """Rounded half away from zero, as the marts are; Babel alone would round half to even."""
    rounded = Decimal(str(value)).quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP)
    pattern = "#,##0." + "0" * decimals if decimals else "#,##0"
    return format_decimal(rounded or 0, pattern, locale=LOCALE).replace("-", "\N{MINUS SIGN}")


def plain(value: Decimal | float) -> str:
    """With the decimals that it needs, and no more."""
    return number(value, len(f"{value:.6f}".rstrip("0").partition(".")[2]))


def long_date(day: date) -> str:
    return format_date(day, "long", locale=LOCALE)


def short_date(day: date) -> str:
    return format_date(day, "dd/MM/y", locale=LOCALE)


def month_name(month: date, pattern: str = "MMMM 'de' y") -> str:
    return format_date(month, pattern, locale=LOCALE)


@dataclass(frozen=True)
class Unit:
    """How a page shows a quantity. A download has the mart's exact value, in the unit that `suffix` names."""

    label: str
    suffix: str
    divisor: Decimal = Decimal(1)
    decimals: int = 0

    def show(self, value: Decimal | int | Mark | None) -> str:
        if value is None:
            return UNKNOWN
        if isinstance(value, Mark):
            return value.value
        shown = number(value / self.divisor, self.decimals)
        if value > 0 and not shown.strip("0,"):
            return f"<{NO_BREAK}{number(Decimal(1).scaleb(-self.decimals), self.decimals)}"
        return shown


COUNT = Unit("", "")
MWH = Unit("MWh", "_kwh", Decimal(1000), 1)
KWH_DAY = Unit("kWh/día", "_kwh")
MILLIONS = Unit("millones COP", "_cop", Decimal(1_000_000), 1)
COP_KWH = Unit("COP/kWh", "_cop_kwh", decimals=2)
COP_MWH = Unit("COP/MWh", "_cop_mwh")
# The pages give all energy in kWh, and all prices for a kWh.
_KWH = Unit("kWh", "_kwh")
_OFFER_PRICE = Unit("COP/kWh", "_cop_mwh", Decimal(1000), 2)
SHARE = Unit("%", "_fraccion", Decimal("0.01"), 1)


def change(now: object, before: object, unit: Unit) -> str:
    """The move from one month to the next, or nothing where none can be stated."""
    if not (isinstance(now, Decimal | int) and isinstance(before, Decimal | int)):
        return ""
    if now == before:
        return "sin cambio"
    moved = abs(Decimal(now) - before)
    sign = "+" if now > before else "\N{MINUS SIGN}"
    if unit is SHARE:
        return f"{sign}{number(moved * 100, 1)}{NO_BREAK}p.{NO_BREAK}p."
    if before <= 0:
        return ""
    return f"{sign}{number(moved * 100 / before, 1)}{NO_BREAK}%"
