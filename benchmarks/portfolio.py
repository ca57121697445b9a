"""Checks `lineabase portfolio` and the single safe offers on days that they have not seen.

Each week it sizes a contract of 28 days from the days before, with every load of a reference case scaled to the same
size and shedding 20%, and replays the days of the term. The method's constants were chosen on the earlier half of the
dates, so the later half is the fair test. The exit code is 1 only if --command finds a difference.
"""

import argparse
import csv
import json
import sys
from collections import defaultdict
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.measure import REPOSITORY, run_module
from benchmarks.reference_loads import read_case
from lineabase.lab._pool import Pool, Promise, promises
from lineabase.lab._replay import RECENT_DAYS, safe_quantity, whole_wh
from lineabase.lab._sites import Capability, Sites
from lineabase.lab.creg_2022 import calculate
from lineabase.lab.history import DAY_TYPES, LABORAL, Array, History, ratio
from lineabase.lab.offers import deliverable
from lineabase.lab.parameters import Parameters
from lineabase.reports.output import table
from lineabase.workspace.settings import _Portfolio

SHED_SHARE, CONFIDENCE, TERM_DAYS, NOTICE_DAYS, TEST_HOURS = 0.2, 0.9, 28, 3, 4
FIRST_FILING, LAST_DAYS = 91, 10
LEAST_MET, LEAST_GAIN = 0.88, 1.3
PARAMETERS = Parameters.legal()


@dataclass
class Tally:
    """Of the days with a promise."""

    days: int = 0
    met: int = 0
    kwh: float = 0

    def add(self, promised: Array, delivered: Array) -> None:
        is_judged = (promised > 0) & ~np.isnan(delivered)
        self.days += int(is_judged.sum())
        self.met += int((is_judged & (delivered >= promised - 1e-6)).sum())

    @property
    def share(self) -> str:
        return f"{self.met / self.days:.1%}" if self.days else "-"


def sites_on(history: History, day: int) -> Sites:
    """Each frontier as a premises that is registered, and files its contract, on that day."""
    count = len(history.frontier_ids)
    lbc = np.zeros((count, len(DAY_TYPES), 24))
    for site in range(count):
        for day_type, baseline in calculate(history, PARAMETERS, site, day).items():
            lbc[site, day_type] = baseline.lbc_wh / 1000 / 24
    is_measured = history.is_measured[:, :day]
    return Sites(
        day_type=history.day_type[:day],
        load=history.load[:, :day],
        site_of=np.arange(count),
        capabilities=[Capability([SHED_SHARE])] * count,
        is_measured=is_measured,
        is_lost=np.zeros_like(is_measured),
        lbc=lbc,
    )


def pools_of(sites: Sites) -> list[Pool]:
    caps = np.full(len(sites), float(_Portfolio().max_test_failure))
    return [Pool(sites, day_type, caps, TEST_HOURS) for day_type in range(len(DAY_TYPES))]


def plain_offers(sites: Sites, day_type: int) -> Array:
    """The yardstick: single offers from past days as they were, as the backtest first gave them."""
    end = len(sites.day_type)
    days = sites.past.days(end, day_type)
    delivered = deliverable(sites.lbc[:, day_type].sum(1, keepdims=True), sites.past.kwh[:, days], SHED_SHARE)
    recent = delivered[:, days >= end - RECENT_DAYS]
    lately = safe_quantity(recent, CONFIDENCE)
    lately = np.where(np.isnan(lately), np.fmin.reduce(recent, axis=1, initial=np.inf), lately)
    return np.asarray(np.nan_to_num(whole_wh(np.minimum(safe_quantity(delivered, CONFIDENCE), lately)) / 1000))


def evaluate(history: History, filings: range) -> dict[tuple[str, int], Tally]:
    tallies: dict[tuple[str, int], Tally] = defaultdict(Tally)
    for filed in filings:
        sites = sites_on(history, filed)
        pools = pools_of(sites)
        most = promises(pools, CONFIDENCE, None)
        half = promises(pools, CONFIDENCE, int(most[LABORAL].wh.sum()) // 2)
        term = np.arange(filed + NOTICE_DAYS, min(filed + NOTICE_DAYS + TERM_DAYS, len(history.dates)))
        for day_type in range(len(DAY_TYPES)):
            kwh = history.kwh[:, term[history.day_type[term] == day_type]]
            delivered = deliverable(sites.lbc[:, day_type].sum(1, keepdims=True), kwh, SHED_SHARE)
            for name, promise in (("pool", most[day_type]), ("half", half[day_type])):
                _judge(tallies[name, day_type], promise, delivered)
            singles = np.nan_to_num(sites.single_offers(day_type, CONFIDENCE))
            for name, offers in (("plain", plain_offers(sites, day_type)), ("single", singles)):
                tallies[name, day_type].add(offers[:, None], delivered)
                tallies[name, day_type].kwh += offers.sum()
            promise, tests = most[day_type], tallies["tests", day_type]
            tests.add(TEST_HOURS * promise.curves.max(1, keepdims=True) / 1000, delivered)
            tallies["foreseen", day_type].kwh += np.nansum(promise.activation_failure * (~np.isnan(delivered)).sum(1))
    return tallies


def _judge(tally: Tally, promise: Promise, delivered: Array) -> None:
    """A site whose day is not clean leaves both sides of that day's sum."""
    counts = (promise.wh > 0)[:, None] & ~np.isnan(delivered)
    tally.add((counts * promise.wh[:, None]).sum(0) / 1000, np.where(counts, delivered, 0).sum(0))
    tally.kwh += promise.wh.sum() / 1000


def report(case: str, history: History) -> None:
    filings = range(FIRST_FILING, len(history.dates) - LAST_DAYS, 7)
    for part, dates in (("earlier", filings[: len(filings) // 2]), ("later", filings[len(filings) // 2 :])):
        tallies, rows = evaluate(history, dates), []
        for day_type, name in enumerate(DAY_TYPES):
            pool, half, plain, single, tests, foreseen = (
                tallies[key, day_type] for key in ("pool", "half", "plain", "single", "tests", "foreseen")
            )
            gain, kept = (f"{ratio(each.kwh, np.float64(plain.kwh)):.2f}x" for each in (pool, single))
            failures = f"{foreseen.kwh / max(tests.days, 1):.1%}, {1 - tests.met / max(tests.days, 1):.1%}"
            rows.append([name, pool.days, pool.share, gain, half.share, failures, plain.share, single.share, kept])
        names = ["day type", "days", "met", "sold", "met at half", "tests to fail, failed", "plain", "singles", "sold"]
        print(f"\n{case}, {part} half: {len(dates)} filings, {history.dates[dates[0]]} to {history.dates[dates[-1]]}")
        print(table(names, rows, indent="  "))
        pool, plain = tallies["pool", LABORAL], tallies["plain", LABORAL]
        is_met = pool.met >= LEAST_MET * pool.days and pool.kwh >= LEAST_GAIN * plain.kwh
        print(f"  target, {LEAST_MET:.0%} of working days at {LEAST_GAIN}x: {'met' if is_met else 'MISSED'}")


def command_agrees(history: History, folder: Path) -> bool:
    """Settles the loads up to one filing, and asks the command."""
    filed = len(history.dates) * 3 // 4
    first, on, ids = history.dates[0], history.dates[filed], history.frontier_ids
    extracts: dict[str, list[list[object]]] = {
        "frontiers": [["frontier_id", "agent_id", "start_date"], *([id, "A", first] for id in ids)],
        "ddv_frontiers": [
            ["ddv_frontier_id", "frontier_id", "agent_id", "registered_on"],
            *([id, id, "A", on] for id in ids),
        ],
        "event_days": [
            ["ddv_frontier_id", "date"],
            *([ids[site], history.dates[day]] for site, day in np.argwhere(history.is_event[:, :filed])),
        ],
        "readings": [
            ["frontier_id", "date", *(f"kwh_{hour:02}" for hour in range(1, 25))],
            *(
                [ids[site], history.dates[day], *[f"{history.wh[site, day] / 24000:.3f}"] * 24]
                for site, day in np.argwhere(history.is_measured[:, :filed])
            ),
        ],
    }
    run_module("lineabase", "init", folder)
    for kind, rows in extracts.items():
        with (folder / "inbox" / f"{kind}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    run_module("lineabase", "run", "-w", folder, "--through", on - timedelta(1))
    terms = ("--start", on + timedelta(NOTICE_DAYS), "--days", TERM_DAYS, "--shed-share", SHED_SHARE)
    answer = json.loads(run_module("lineabase", "portfolio", "-w", folder, *terms, "--format", "json").output)
    given = [round(1000 * answer[name]) for name in ("kwh_day", "kwh_sabado", "kwh_domingo", "kwh_festivo")]
    expected = [int(each.wh.sum()) for each in promises(pools_of(sites_on(history, filed)), CONFIDENCE, None)]
    print(f"\nFiled on {on}, in Wh by day type: the command gives {given}, and this evaluation {expected}")
    return given == expected


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.portfolio", description=__doc__)
    parser.add_argument("cases", nargs="*", default=["colombia", "campus"], metavar="CASE")
    parser.add_argument("--dir", type=Path, default=REPOSITORY.parent / "shared" / "cases", help="of the cases")
    parser.add_argument("--command", action="store_true", help="instead, compare the command's answer at one date")
    args = parser.parse_args()
    for case in args.cases:
        if not (args.dir / case).is_dir():
            parser.error(f"there is no case {args.dir / case}")
        history = read_case(args.dir / case)
        if not args.command:
            report(case, history)
            continue
        with TemporaryDirectory() as folder:
            if not command_agrees(history, Path(folder) / "workspace"):
                return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
