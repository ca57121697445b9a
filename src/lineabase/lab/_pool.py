"""What many sites can promise together on one type of day, and each one's part of it. See docs/portfolio.md.

Quantities are whole Wh.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lineabase.lab._replay import Replay, fewest_days, known_days, lowest, rank_within, safe_quantity, whole_wh
from lineabase.lab._sites import Sites
from lineabase.lab.history import Array, known_mean, ratio

# A meter that has been silent for so long may stay so, which a few lost days in a year would not show.
SILENT_DAYS = 7
# A replay, and the Wh delivered on its days.
Trial = tuple[Replay, Array]


@dataclass(frozen=True)
class Promise:
    # By site; the curves also by hour.
    wh: Array
    curves: Array
    # The chance of failing the test that an activation is (DDV art. 16.10), and one that the CND schedules.
    activation_failure: Array
    scheduled_failure: Array
    # None if nothing is promised.
    met_probability: float | None


class Pool:
    def __init__(self, sites: Sites, day_type: int, failure_caps: Array, test_hours: int) -> None:
        self._sites, self._day_type, self._test_hours = sites, day_type, test_hours
        replays = sites.past.replays(len(sites.day_type), day_type)
        self._alone = [(replay, whole_wh(sites.delivered(replay, day_type))) for replay in replays]
        self._trials = [self._completed(*trial) for trial in self._alone]
        self._today, self._delivered = self._alone[0]
        self.days = known_days(self._delivered)
        self.usual_shed = np.nan_to_num(known_mean(sites.shedding(self._today)[1], 1)) * 1000
        self._lbc = np.rint(sites.lbc[:, day_type].sum(1) * 1000)
        self._ranks = np.array(
            [rank_within(Fraction(str(cap)), days) for cap, days in zip(failure_caps, self.days, strict=True)], int
        )
        self._limits = self._site_limits()

    def reasons(self, confidence: float) -> Array:
        """Why each site can promise nothing; empty where it can."""
        reasons = {
            "zero_baseline": self._lbc == 0,
            "not_reporting": ~self._sites.is_measured[:, -SILENT_DAYS:].any(1),
            "few_days": self.days < fewest_days(confidence),
            "sheds_nothing": self.usual_shed.sum(1) < 1,
            "test_risk": self._limits == 0,
        }
        return np.select(list(reasons.values()), list(reasons), "")

    def usable(self, confidence: float) -> Array:
        return np.asarray(self.reasons(confidence) == "")

    def single_offers(self, confidence: float) -> Array:
        """What each site could promise alone; NaN with too few days."""
        return np.asarray(np.min([replay.safe(wh, confidence) for replay, wh in self._alone], axis=0))

    def most(self, chosen: Array, confidence: float) -> int:
        totals = [(replay, wh[chosen].sum(0)) for replay, wh in self._trials]
        return _safe(totals, self._limits[chosen].sum(), confidence)

    def fewest_for(self, target: int, confidence: float) -> Array:
        """Few and small sites that reach the target, and none that it can do without; all, if no fewer reach it.

        Sites that are picked for their past look steadier than they are, and few of them offset little drift. So
        they must reach it with their drift too, and at half the risk.
        """
        usable, chosen = self.usable(confidence), np.zeros(len(self._sites), bool)
        drifting = self._sites.past.at_todays_level(self._today.days, len(self._sites.day_type), with_drift=True)
        trials = [*self._trials, self._completed(drifting, whole_wh(self._sites.delivered(drifting, self._day_type)))]
        stricter = round((1 + confidence) / 2, 9)
        totals = [(replay, np.zeros(wh.shape[1])) for replay, wh in trials]

        def with_site(site: int, sign: int) -> list[Trial]:
            return [(replay, total + sign * wh[site]) for (replay, wh), (_, total) in zip(trials, totals, strict=True)]

        def reaches(site: int, sign: int) -> bool:
            limit = self._limits[chosen].sum() + sign * self._limits[site]
            return _safe(with_site(site, sign), limit, stricter) >= target

        def toggle(site: int) -> None:
            totals[:], chosen[site] = with_site(site, -1 if chosen[site] else 1), not chosen[site]

        alone = np.minimum(safe_quantity(self._delivered, confidence), self._limits)
        waiting = sorted(np.flatnonzero(usable).tolist(), key=lambda site: -alone[site])
        while waiting and not reaches(waiting[0], 1):
            toggle(waiting.pop(0))
        if not waiting:
            return usable
        toggle(next(site for site in reversed(waiting) if reaches(site, 1)))
        while spare := [site for site in np.flatnonzero(chosen).tolist() if reaches(site, -1)]:
            toggle(spare[0])
        return chosen

    def probability(self, chosen: Array, total: int) -> float:
        """The highest confidence at which these sites can promise that total."""
        return min(replay.confidence_of(total, wh[chosen].sum(0)) for replay, wh in self._trials)

    def promise(self, chosen: Array, total: int) -> Promise:
        wh = np.zeros(len(self._sites), np.int64)
        if total:
            wh[chosen] = _shares(total, self._weights(chosen, total))
        curves = _flattest(self.usual_shed, wh)
        # No less than the target of DDV art. 16.3, whose hours fall until it fits in the day's quantity.
        targets = np.minimum(wh, np.rint(self._test_hours * curves.max(1)))
        tested = whole_wh(self._sites.delivered(self._today, self._day_type, self._tested_hours(curves)))

        def failure(delivered: Array) -> Array:
            return np.where(wh > 0, ((delivered < targets[:, None]).sum(1) + 1) / (self.days + 1), np.nan)

        met = self.probability(chosen, total) if total else None
        return Promise(wh, curves, failure(self._delivered), failure(tested), met)

    def _completed(self, replay: Replay, wh: Array) -> Trial:
        return replay, _filled(wh, self._sites.is_lost[:, replay.days])

    def _site_limits(self) -> Array:
        """No quantity is above the LBC or what the site sheds, nor has a test that it fails more often than its cap."""
        target = np.nan_to_num(lowest(self._delivered, self._ranks))
        tested = np.maximum(target, np.minimum(self.usual_shed, target[:, None] / self._test_hours).sum(1))
        best_day = np.fmax.reduce(self._delivered, axis=1, initial=0)
        return whole_wh(np.min([tested, self._lbc, self.usual_shed.sum(1), best_day], axis=0) / 1000)

    def _weights(self, chosen: Array, total: int) -> Array:
        """The same quantile of what each site delivers, so that each has the same chance of doing its part."""
        own, limits = self._delivered[chosen], self._limits[chosen]
        days = self.days[chosen, None]
        ranks = np.arange(days.max()) * days // days.max()
        ranks[:, -1:] = days - 1
        ordered = np.minimum(np.take_along_axis(np.sort(own, axis=1), ranks, 1), limits[:, None])
        return np.asarray(ordered[:, np.argmax((ordered.sum(0) >= total) & (ordered > 0).all(0))])

    def _tested_hours(self, curves: Array) -> Array:
        """The hours in a row that have most of the curve, and then most of the LBC."""
        length = self._test_hours
        of_curve, of_lbc = (
            sliding_window_view(hours, length, 1).sum(2).round(3)
            for hours in (curves, self._sites.lbc[:, self._day_type])
        )
        first = np.where(of_curve == of_curve.max(1, keepdims=True), of_lbc, -1).argmax(1)[:, None]
        return np.asarray((first <= np.arange(24)) & (np.arange(24) < first + length))


def _safe(totals: list[Trial], limit: float, confidence: float) -> int:
    return int(np.nan_to_num(np.min([limit, *(replay.safe(wh[None], confidence)[0] for replay, wh in totals)])))


def _filled(wh: Array, is_lost: Array) -> Array:
    """The days on which anything is known, with each unknown cell filled.

    A site whose day is unknown, as it is on the day of an event, does as well or badly that day as the others did:
    it takes its own value of the rank that the day has for them. So no gap passes for independence.
    """
    days = ~np.isnan(wh).all(0)
    wh, clean = wh[:, days], np.where(is_lost, np.nan, wh)[:, days]
    if not wh.size:
        return wh
    usual = np.where(np.isnan(clean), np.nan, known_mean(clean, 1)[:, None])
    standing = ratio(np.nansum(clean, 0), np.nansum(usual, 0), 1)
    place = (np.argsort(np.argsort(standing, kind="stable")) + 0.5) / len(standing)
    alike = np.take_along_axis(np.sort(clean, axis=1), (place * known_days(clean)[:, None]).astype(int), 1)
    return np.asarray(np.nan_to_num(np.where(np.isnan(wh), alike, wh)))


def _flattest(most: Array, totals: Array) -> Array:
    """Each total spread over the hours, within `most`, with the lowest peak. A test asks for that peak."""
    ordered = np.sort(most, axis=1)
    below = np.cumsum(ordered, axis=1) - ordered
    peak = ((totals[:, None] - below) / np.arange(24, 0, -1)).max(1)
    return np.asarray(np.minimum(most, peak[:, None]))


def _shares(total: int, weights: Array) -> list[int]:
    """Whole parts that add up, of which none is above its weight if the total is not above theirs."""
    whole = [int(weight) for weight in weights]
    all_weights = sum(whole)
    parts = [divmod(total * weight, all_weights) for weight in whole]
    raised = set(sorted(range(len(parts)), key=lambda site: -parts[site][1])[: total - sum(part for part, _ in parts)])
    return [part + (site in raised) for site, (part, _) in enumerate(parts)]


def promises(pools: list[Pool], confidence: float, target: int | None) -> list[Promise]:
    """For each day type. A target picks the sites on working days, and no other day is promised more."""
    picked = pools[0].fewest_for(target, confidence) if target else np.True_
    found = []
    for pool in pools:
        chosen = pool.usable(confidence) & picked
        most = pool.most(chosen, confidence)
        found.append(pool.promise(chosen, min(most, target or most)))
    return found
