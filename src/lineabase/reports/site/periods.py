"""Months, and how much of each is settled."""

from dataclasses import dataclass
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from lineabase.workspace.errors import LineabaseError


def add_months(month: date, count: int) -> date:
    return month + relativedelta(months=count, day=1)


def last_day(month: date) -> date:
    return month + relativedelta(day=31)


@dataclass(frozen=True)
class Period:
    """The settled days of a month."""

    first: date
    last: date

    @property
    def month(self) -> date:
        return self.first.replace(day=1)

    @property
    def is_finished(self) -> bool:
        return self.last == last_day(self.month)

    @property
    def is_whole(self) -> bool:
        return self.first == self.month and self.is_finished


@dataclass(frozen=True)
class Publication:
    first_day: date
    through: date
    code_version: str
    has_overrides: bool

    def period(self, month: date) -> Period:
        period = Period(max(month.replace(day=1), self.first_day), min(last_day(month), self.through))
        if period.first > period.last:
            raise LineabaseError(
                f"no day of {month:%Y-%m} is settled: the marts go from {self.first_day} to {self.through}. "
                "Name one of those months, or load its readings and call `lineabase run`."
            )
        return period

    def latest_month(self) -> date:
        """The latest month settled to its last day, or else the one under way."""
        finished = add_months(self.through + timedelta(days=1), -1)
        return max(finished, self.first_day.replace(day=1))
