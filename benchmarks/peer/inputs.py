"""The peer's extracts and calendar. A day is its number, counted from the first day with a report."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import holidays
import numpy as np
import pandas as pd

HOURS = [f"{hour:02}" for hour in range(1, 25)]
DAY_TYPES = ["laboral", "sabado", "domingo", "festivo"]
CURVE_DAY_TYPES = ["lunes", "martes", "miercoles", "jueves", "viernes", "sabado", "domingo", "festivo"]
DATE_ENDINGS = ("date", "_on", "_at", "rd_from", "month", "week_start")
# Baselines look a year back, and contracts run on past the last day.
CALENDAR_MARGIN = 400


def read_extract(folder: Path, kind: str, columns: list[str]) -> pd.DataFrame:
    """Those columns of an extract; absent ones are null, and an absent file has no rows."""
    path = folder / f"{kind}.csv"
    ids = {column: "str" for column in columns if "_id" in column}
    frame = pd.read_csv(path, dtype=ids) if path.exists() else pd.DataFrame()
    frame = frame.reindex(columns=columns).astype(ids)
    return frame.assign(**{name: pd.to_datetime(frame[name]) for name in columns if name.endswith(DATE_ENDINGS)})


def hourly(prefix: str) -> list[str]:
    return [f"{prefix}_{hour}" for hour in HOURS]


def whole(values: pd.DataFrame | pd.Series, scale: int = 1000) -> np.ndarray:
    """Decimal values as whole thousandths, or as whole units of another scale."""
    return np.rint(values.to_numpy(float) * scale).astype(np.int64)


def divide(numerator: np.ndarray, denominator: np.ndarray | int) -> np.ndarray:
    """Whole numbers that are not negative, divided and rounded half up."""
    return (2 * numerator + denominator) // (2 * denominator)


@dataclass(frozen=True)
class Calendar:
    first: pd.Timestamp
    through: pd.Timestamp

    @cached_property
    def days(self) -> pd.DatetimeIndex:
        return pd.date_range(self.first, self.through)

    @cached_property
    def months(self) -> pd.DatetimeIndex:
        return pd.date_range(self.first.replace(day=1), self.through, freq="MS")

    @cached_property
    def month_of_day(self) -> np.ndarray:
        return self.months.searchsorted(self.days, side="right") - 1

    def number(self, dates: pd.Series | pd.DatetimeIndex) -> np.ndarray:
        return (dates.to_numpy("datetime64[D]") - np.datetime64(self.first, "D")).astype(np.int64)

    def date(self, numbers: np.ndarray) -> np.ndarray:
        return np.datetime64(self.first, "D") + numbers

    @cached_property
    def _curve_types(self) -> np.ndarray:
        margin = pd.Timedelta(days=CALENDAR_MARGIN)
        days = pd.date_range(self.first - margin, self.through + margin)
        colombian = holidays.country_holidays("CO", years=set(days.year))
        return np.where(days.isin(pd.to_datetime(list(colombian))) & (days.day_of_week != 6), 7, days.day_of_week)

    def curve_type(self, numbers: np.ndarray) -> np.ndarray:
        return self._curve_types[numbers + CALENDAR_MARGIN]

    def day_type(self, numbers: np.ndarray) -> np.ndarray:
        return np.maximum(self.curve_type(numbers) - 4, 0)
