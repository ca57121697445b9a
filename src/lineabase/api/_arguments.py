"""Checks of what a caller of the API passes."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time
from typing import Literal

from lineabase.workspace.errors import UsageError

Language = Literal["en", "es"]


def _day(given: date | str) -> date:
    with suppress(TypeError, ValueError):
        if not isinstance(given, date):
            return date.fromisoformat(given)
        if not isinstance(given, datetime):
            return given
        # A date from a DataFrame is a midnight. Any other moment could be either of two days in Bogotá.
        if given.timetz() == time.min:
            return given.date()
    raise UsageError(f"{given!r} is not a day; give a date, or write it as YYYY-MM-DD")


def _month(given: date | str) -> date:
    with suppress(UsageError):
        if (
            first := _day(f"{given}-01" if isinstance(given, str) and len(given) == len("YYYY-MM") else given)
        ).day == 1:
            return first
    raise UsageError(f"{given!r} is not a month; give its first day, or write it as YYYY-MM")


def _check_choice(name: str, given: str, choices: Sequence[str]) -> None:
    if given not in choices:
        raise UsageError(f"{name} is {given!r}; use one of {', '.join(map(repr, choices))}")
