"""The calendar that simulated people work by."""

from datetime import date, datetime, time, timedelta
from functools import cache

import holidays

DAY_TYPES = ("laboral", "sabado", "domingo", "festivo")
CURVE_DAY_TYPES = ("lunes", "martes", "miercoles", "jueves", "viernes", "sabado", "domingo", "festivo")
LABORAL, SABADO, DOMINGO, FESTIVO = range(4)
DAY_TYPE_OF_CURVE = (LABORAL,) * 5 + (SABADO, DOMINGO, FESTIVO)


@cache
def _holidays(year: int) -> frozenset[date]:
    return frozenset(holidays.country_holidays("CO", years=year))


@cache
def day_type(day: date) -> int:
    """An index into DAY_TYPES."""
    if day.weekday() == 6:
        return DOMINGO
    if day in _holidays(day.year):
        return FESTIVO
    return SABADO if day.weekday() == 5 else LABORAL


def span(first: date, last: date) -> list[date]:
    return [first + timedelta(offset) for offset in range((last - first).days + 1)]


@cache
def working_days(first: date, last: date) -> tuple[date, ...]:
    return tuple(day for day in span(first, last) if day_type(day) == LABORAL)


def month_starts(last: date, count: int) -> list[date]:
    latest = last.year * 12 + last.month - 1
    return [date(number // 12, number % 12 + 1, 1) for number in range(latest - count + 1, latest + 1)]


def month_end(day: date) -> date:
    return (day.replace(day=28) + timedelta(4)).replace(day=1) - timedelta(1)


def clock_time(day: date, minutes: int) -> str:
    """The time so many minutes after the day's start, as a clean extract writes it."""
    return (datetime.combine(day, time()) + timedelta(minutes=minutes)).isoformat(" ", "minutes")
