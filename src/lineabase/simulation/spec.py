"""What market to simulate, and its seeded sources of chance."""

import random
import zlib
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from lineabase.simulation.days import month_starts
from lineabase.workspace.errors import UsageError

MIN_FRONTIERS = 40
MIN_MONTHS = 13
HOURLY_VARIATION = 0.022
# Enough for a baseline's 60 measured days, faults allowed for.
DAYS_BEFORE_REGISTRATION = 70


@dataclass(frozen=True)
class MarketSpec:
    """The same spec always gives the same bytes."""

    frontiers: int = 40
    # Calendar months of history; the last is that of `through`.
    months: int = 14
    through: date = date(2024, 10, 31)
    seed: int = 2024
    # The share of daily reports that are missing or unusable.
    fault_rate: float = 0.02
    # DDV premises per commercial frontier. The stories need a few premises, and a few frontiers without one.
    contracted_share: float = 0.1
    # This many of the last days get a readings file each, apart from their month's.
    daily_files: int = 0
    # Write only the last months of this same market: identical loads, and the contracts that so short a history allows.
    last_months: int | None = None
    # How far an hour strays from its day's level, as a standard deviation.
    hourly_variation: float = HOURLY_VARIATION
    # Whether a simulated ASIC states its own figures for part of the last two months.
    official_figures: bool = False
    # Whether one agent has filings for the days after `through`, and the extracts of an aggregator's business.
    aggregator: bool = False

    def __post_init__(self) -> None:
        limits = {
            f"frontiers must be at least {MIN_FRONTIERS}": self.frontiers >= MIN_FRONTIERS,
            f"months must be at least {MIN_MONTHS}": self.months >= MIN_MONTHS,
            "seed must not be negative": self.seed >= 0,
            "fault_rate must be from 0 to 0.05": 0 <= self.fault_rate <= 0.05,
            "contracted_share must be from 0 to 1": 0 <= self.contracted_share <= 1,
            "daily_files must not be negative": self.daily_files >= 0,
            "hourly_variation must be from 0 to 0.2": 0 <= self.hourly_variation <= 0.2,
            "last_months must be from 3 to months": self.last_months is None or 3 <= self.last_months <= self.months,
        }
        if broken := [limit for limit, holds in limits.items() if not holds]:
            raise UsageError(f"cannot simulate this market: {'; '.join(broken)}.")

    @property
    def month_starts(self) -> list[date]:
        return month_starts(self.through, self.months)

    @property
    def first_day(self) -> date:
        return self.month_starts[0]

    @property
    def first_written_day(self) -> date:
        return self.month_starts[-(self.last_months or self.months)]

    @property
    def first_filing_day(self) -> date:
        """Nothing that needs a baseline is written if it was filed before this day."""
        return self.first_written_day + timedelta(DAYS_BEFORE_REGISTRATION)

    def generator(self, subject: str, index: int = 0) -> np.random.Generator:
        """A stream of its own for each subject, so that a change to one part leaves the others as they were."""
        return np.random.default_rng([self.seed, zlib.crc32(subject.encode()), index])

    def dice(self, subject: str, index: int = 0) -> random.Random:
        """As `generator`, for choices made one at a time."""
        return random.Random(f"{self.seed}/{subject}/{index}")


DEMO = MarketSpec(official_figures=True, aggregator=True)
