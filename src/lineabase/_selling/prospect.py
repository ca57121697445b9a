"""Ranks meters by what each could sell alone, from their files and with no workspace."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from itertools import groupby
from typing import Any

import duckdb
import numpy as np

from lineabase._filing.terms import Number, number
from lineabase._selling import meters
from lineabase._selling.words import Sentence, Words, some
from lineabase.intake.extracts.model import PRICE
from lineabase.intake.given_files import GivenFile
from lineabase.lab._replay import RECENT_DAYS, fewest_days
from lineabase.lab._sites import Sites
from lineabase.lab.history import DAY_TYPES, FESTIVO, LABORAL, Array, known_mean
from lineabase.pipeline.baseline import _KINDS, _built_baselines
from lineabase.reports.baseline import Baselines, Frontier
from lineabase.workspace.settings import Settings

MONTH_DAYS = 30
# An offer within this of what the site sheds is held back by nothing worth a sentence.
SMALL_LOSS = Decimal("0.25")
COLUMNS = (
    *("rank", "frontier_id", "calculated_on", "lbc_kwh", "tier", "rrmse", "kwh_day", "kwh_month", "cop_month"),
    *("limit", "holds_back", "shed_source"),
    *(form.format(name) for name in DAY_TYPES[1:] for form in ("lbc_{}_kwh", "tier_{}", "kwh_{}")),
)
_READINGS = "(select ddv_frontier_id as frontier_id, * from fct_premises_days)"
_EVENTS = "(select ddv_frontier_id as frontier_id, date from stg_event_days)"
_CAPABILITIES = (
    "(select distinct on (frontier_id) * from raw_capabilities order by frontier_id, _load_id desc, _line desc)"
)


@dataclass(frozen=True)
class Offer:
    """Of one day type."""

    # Its row of fct_baselines.
    baseline: dict[str, Any]
    month_days: int
    # None where the history cannot say.
    kwh: Decimal | None
    shed_kwh: Decimal
    limit: Sentence

    @property
    def lost_kwh(self) -> Decimal:
        return self.month_days * (self.shed_kwh - (self.kwh or 0))


@dataclass(frozen=True)
class Prospect:
    frontier_id: str
    calculated_on: date
    offers: list[Offer]
    shedding: meters.Shedding
    event_days: int
    # The latest days, each with its type and its kWh, which is NaN unless the day is clean.
    dates: list[date]
    day_type: Array
    kwh: Array
    # The hours of a usual working day, and what is shed of each.
    usual_load: Array
    usual_shed: Array

    @property
    def kwh_month(self) -> Decimal:
        """A quantity is not offered unless it can be shown to be safe."""
        return sum((each.month_days * each.kwh for each in self.offers if each.kwh), meters.as_kwh(0))

    def cop_month(self, price: Decimal | None) -> Decimal | None:
        return None if price is None else (self.kwh_month * price).quantize(Decimal("0.01"), ROUND_HALF_UP)

    @property
    def limit(self) -> Sentence:
        """What leaves working days with nothing, else a weekend's LBC of 0, else what costs most in a month."""
        limited = [each for each in self.offers if each.limit.key != "limit.none"]
        zeroed = [each for each in self.offers[:FESTIVO] if each.limit.key == "limit.zero_tier"]
        if not self.offers[LABORAL].kwh or not limited:
            return self.offers[LABORAL].limit
        return max(zeroed or limited, key=lambda each: each.lost_kwh).limit


@dataclass(frozen=True)
class Prospects:
    baselines: Baselines
    price: Decimal | None
    confidence: float
    # The best first.
    ranked: list[Prospect] = field(default_factory=list)
    notes: list[Sentence] = field(default_factory=list)

    def rows(self, words: Words) -> list[tuple[Any, ...]]:
        """With the COLUMNS. A name with no day type is of working days."""
        rows = []
        for rank, each in enumerate(self.ranked, 1):
            working, *days_off = each.offers
            rows.append((
                rank, each.frontier_id, each.calculated_on,
                *(working.baseline[name] for name in ("lbc_kwh", "tier", "rrmse")),
                working.kwh, each.kwh_month, each.cop_month(self.price),
                each.limit.key.removeprefix("limit."), words.said(each.limit), each.shedding.source,
                *(cell for off in days_off for cell in (off.baseline["lbc_kwh"], off.baseline["tier"], off.kwh)),
            ))  # fmt: skip
        return rows


def prospects(
    files: Sequence[GivenFile],
    on: date | None,
    settings: Settings,
    given_price: Number | None,
    confidence: float,
    shed_share: float,
) -> Prospects:
    """Leaves out the files that are refused."""
    meters.check_fractions(confidence, shed_share)
    price = None if given_price is None else number(given_price, PRICE, "the price")
    with _built_baselines(files, on, settings, separately=True, kinds=(*_KINDS, "capabilities")) as (baselines, con):
        if not baselines.frontiers:
            return Prospects(baselines, price, confidence)
        stated, found = meters.read_capabilities(con, _CAPABILITIES), list[Prospect]()
        by_day = sorted(baselines.frontiers, key=lambda frontier: frontier.calculated_on)
        for _, group in groupby(by_day, lambda frontier: frontier.calculated_on):
            frontiers = list(group)
            shedding = [meters.shedding([each.frontier_id], stated, (), shed_share) for each in frontiers]
            found += _of_one_day(con, frontiers, shedding, baselines, confidence)
    unknown = sorted(stated.keys() - {each.frontier_id for each in found})
    notes = [Sentence("note.unknown_capabilities", {"ids": some(unknown)})] if unknown else []
    found.sort(key=lambda each: (-each.kwh_month, -each.offers[LABORAL].baseline["lbc_kwh"], each.frontier_id))
    return Prospects(baselines, price, confidence, found, notes)


def _of_one_day(
    con: duckdb.DuckDBPyConnection,
    frontiers: list[Frontier],
    shedding: list[meters.Shedding],
    baselines: Baselines,
    confidence: float,
) -> Iterator[Prospect]:
    on = frontiers[0].calculated_on
    loads = meters.read_loads(con, [each.frontier_id for each in frontiers], on, _READINGS, _EVENTS)
    daily_lbc = np.array([[row["lbc_kwh"] for row in each.baselines] for each in frontiers], float)
    sites = Sites(
        day_type=loads.day_type,
        load=loads.clean,
        site_of=np.arange(len(frontiers)),
        capabilities=[each.capabilities[0] for each in shedding],
        is_measured=loads.is_measured,
        is_lost=np.zeros_like(loads.is_event),
        lbc=np.repeat(daily_lbc[..., None] / 24, 24, axis=2),
    )
    month = np.bincount(meters.calendar(con, on, MONTH_DAYS), minlength=len(DAY_TYPES))
    offers, usual, days = [], [], []
    for day_type in range(len(DAY_TYPES)):
        load, shed = sites.shedding(sites.past.replays(len(loads.dates), day_type)[0])
        offers.append(sites.single_offers(day_type, confidence))
        usual.append([np.nan_to_num(known_mean(each, 1)) for each in (load, shed)])
        days.append((~np.isnan(load[..., 0])).sum(1))
    shown = slice(-RECENT_DAYS, None)
    for site, frontier in enumerate(frontiers):
        of_types = []
        for day_type, row in enumerate(frontier.baselines):
            offer, shed_kwh = offers[day_type][site], meters.as_kwh(usual[day_type][1][site].sum() * 1000)
            kwh = None if np.isnan(offer) or row["tier"] == "short_history" else meters.as_kwh(offer * 1000)
            facts = {"days": int(days[day_type][site]), "needed": fewest_days(confidence)}
            limit = _limit(frontier, row, kwh, shed_kwh, facts, baselines)
            of_types.append(Offer(row, int(month[day_type]), kwh, shed_kwh, limit))
        yield Prospect(
            frontier.frontier_id,
            on,
            of_types,
            shedding[site],
            int((loads.is_event & loads.is_measured)[site].sum()),
            loads.dates[shown],
            loads.day_type[shown],
            sites.past.kwh[site, shown],
            *(hours[site] for hours in usual[LABORAL]),
        )


def _limit(
    frontier: Frontier,
    row: dict[str, Any],
    kwh: Decimal | None,
    shed_kwh: Decimal,
    facts: dict[str, Any],
    baselines: Baselines,
) -> Sentence:
    """What holds one day type back."""
    parameters, rrmse, tier = baselines.parameters, row["rrmse"], row["tier"]
    if tier == "short_history":
        is_calendar = baselines.procedure.window == "calendar"
        needed = parameters["baseline_calendar_minimum_days" if is_calendar else "baseline_sample_days"]
        return Sentence("limit.short_history", {"days": len(frontier.days_of(None)), "needed": int(needed)})
    # 20.4% must not read as the 20% that it exceeds.
    if rrmse is not None and round(rrmse, 2) not in (parameters["rrmse_full_limit"], parameters["rrmse_zero_limit"]):
        rrmse = round(rrmse, 2)
    is_cut = (kwh or 0) < (1 - SMALL_LOSS) * shed_kwh
    causes = {
        "no_sample": tier == "no_sample",
        "no_consumption": tier == "zero" and rrmse is None,
        "zero_tier": tier == "zero",
        "few_days": kwh is None,
        "sheds_nothing": shed_kwh == 0,
        "derated": tier == "derated" and bool(kwh),
        "derated_to_nothing": tier == "derated",
        "like_weekends": row["day_type"] == DAY_TYPES[FESTIVO] and is_cut,
        "no_offer": kwh == 0,
        "uneven": is_cut,
        "none": True,
    }
    kept = round((kwh or 0) / (shed_kwh or Decimal(1)), 2)
    key = next(key for key, applies in causes.items() if applies)
    return Sentence(f"limit.{key}", facts | {"day_type": row["day_type"], "rrmse": rrmse, "kept": kept})
