"""The daily 25-value meter reports, with the faults that real ones have."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from enum import IntEnum
from typing import BinaryIO

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lineabase.simulation.changes import plan_changes
from lineabase.simulation.days import clock_time
from lineabase.simulation.files import ExtractFolder, decimal_text, write_block, write_lines
from lineabase.simulation.loads import Diary, daily_loads
from lineabase.simulation.population import Population, Role
from lineabase.simulation.register import overridden_frontier
from lineabase.simulation.spec import MarketSpec


class Fault(IntEnum):
    NOT_REPORTED = 0
    WRONG_SEPARATOR = 1
    VALUE_COUNT = 2
    NON_NUMERIC = 3
    NEGATIVE_ENERGY = 4
    LATE = 5
    CONFLICTING_DUPLICATE = 6
    # A usable report with one absurd hour.
    SPIKE = 7
    STUCK_METER = 8
    NONE = 9


# How the fault rate is shared among the faults above, up to SPIKE; spikes come on top.
FAULT_SHARES = np.array([0.36, 0.08, 0.14, 0.12, 0.12, 0.12, 0.06, 0.08])
CORRECTED_SHARE = 0.1
STUCK_DAYS = 4
# Minutes after the day's start: the small hours of the next day, inside even a plant's 8-hour limit.
REPORT_MINUTES = range(25 * 60, 31 * 60, 20)
CORRECTION_MINUTE = 31 * 60 + 30
LATE_MINUTE = 4 * 24 * 60 + 9 * 60


def write_reports(
    folder: ExtractFolder, spec: MarketSpec, population: Population, diary: Diary, watched: Sequence[int] = ()
) -> dict[tuple[int, date], NDArray[np.int64]]:
    """Returns the hourly Wh of each `watched` frontier, on the days for which it sent a usable report."""
    reporter, measured = _Reporter(folder, spec, population, diary), {}
    files: dict[str, BinaryIO] = {}
    registers = spec.generator("registers").integers(10**6, 10**8, spec.frontiers)
    for day, kwh in daily_loads(spec, population, diary):
        has_own_file = (spec.through - day).days < spec.daily_files
        suffix = f"_{day}" if has_own_file else f"_{day:%Y-%m}"
        if suffix not in files:
            files[suffix] = folder.open_bulk("readings", suffix)
        advances = np.rint(kwh * (1000 / reporter.changes.multipliers(day))[:, None]).astype(np.int64)
        readings = np.cumsum(np.column_stack([registers, advances]), axis=1)
        registers = readings[:, -1]
        spoilt = reporter.report(files[suffix], day, readings, may_correct=not has_own_file)
        for frontier in watched:
            if values := spoilt.get(frontier, readings[frontier].tolist()):
                measured[frontier, day] = np.diff(values) * reporter.changes.multipliers(day)[frontier]
        if has_own_file:
            files.pop(suffix).close()
    return measured


class _Reporter:
    def __init__(self, folder: ExtractFolder, spec: MarketSpec, population: Population, diary: Diary) -> None:
        self.folder, self.spec, self.population, self.diary = folder, spec, population, diary
        self.changes = plan_changes(spec, population)
        self.ids = pa.array(population.frontier_ids)
        self.corrections: BinaryIO | None = None
        self.scripted_faults = self._scripted_faults()
        self.unknown_frontier_days = {spec.month_starts[-2] + timedelta(offset) for offset in (9, 10)}

    def _scripted_faults(self) -> dict[date, list[tuple[int, Fault]]]:
        faults = defaultdict(list)
        dice = self.spec.dice("stuck meters")
        for frontier in self.population.plain_end_users[1:-1:3][: 2 + self.spec.frontiers // 100]:
            earliest = int(self.population.start_ordinal[frontier]) + 40
            first = date.fromordinal(dice.randint(earliest, self.spec.through.toordinal() - STUCK_DAYS))
            last = first + timedelta(STUCK_DAYS - 1)
            if last >= self.spec.first_written_day:
                self.folder.add("meter_faults", self.population.frontier_ids[frontier], first, last)
            for offset in range(STUCK_DAYS):
                faults[first + timedelta(offset)].append((frontier, Fault.STUCK_METER))
        # Days on which the agreed curve, and a new connection's registered one, are called on.
        frontier, month = overridden_frontier(self.spec, self.population)
        faults[month + timedelta(11)].append((frontier, Fault.NOT_REPORTED))
        faults[self.spec.through - timedelta(42)].append((self.population.plain_end_users[-1], Fault.NOT_REPORTED))
        return faults

    def _faults(self, day: date, rng: np.random.Generator) -> NDArray[np.int64]:
        drawn = np.searchsorted(np.cumsum(FAULT_SHARES) * self.spec.fault_rate, rng.random(self.spec.frontiers))
        faults = np.where(drawn > Fault.SPIKE, Fault.NONE, drawn)
        for frontier, fault in self.scripted_faults.get(day, ()):
            faults[frontier] = fault
        # A scripted story must not turn on a chance fault.
        for site in self.population.premises[: len(Role)]:
            if not self.diary.is_free(day, site):
                faults[site.frontiers.start : site.frontiers.stop] = Fault.NONE
        return faults

    def report(self, file: BinaryIO, day: date, readings: NDArray[np.int64], may_correct: bool) -> dict[int, list[int]]:
        """Returns the frontiers whose true readings do not stand, each with those that do, if any."""
        rng = self.spec.generator("reports", day.toordinal())
        faults = self._faults(day, rng)
        is_connected = self.changes.is_connected(day)
        clean = np.flatnonzero(is_connected & (faults == Fault.NONE))
        times = [clock_time(day, minute) for minute in REPORT_MINUTES]
        time_of = self.population.agent % len(times)
        labels = [
            self.ids.take(clean),
            pa.repeat(day.isoformat(), len(clean)),
            pa.repeat("main", len(clean)),
            pa.array(times).take(time_of[clean]),
        ]
        write_block(file, labels, readings[clean])

        lines, corrections, spoilt = [], [], {}
        for frontier in np.flatnonzero(is_connected & (faults != Fault.NONE)).tolist():
            frontier_id, fault = self.population.frontier_ids[frontier], Fault(faults[frontier])
            true_values, sent_at = readings[frontier].tolist(), times[time_of[frontier]]
            hour, luck = int(rng.integers(8, 20)), rng.random()
            stamp = clock_time(day, LATE_MINUTE) if fault is Fault.LATE else sent_at
            lines += [f"{frontier_id},{day},main,{stamp},{text}" for text in _spoil(true_values, fault, hour)]
            spoilt[frontier] = _spiked(true_values, hour) if fault is Fault.SPIKE and luck <= 0.5 else []
            if fault is Fault.SPIKE and luck > 0.5:
                self.folder.add("confirmations", frontier_id, day, hour, day + timedelta(6))
            elif self.population.has_backup_meter[frontier]:
                lines.append(f"{frontier_id},{day},backup,{sent_at},{_text(true_values)}")
                spoilt[frontier] = spoilt[frontier] or true_values
            elif (
                may_correct and fault is not Fault.STUCK_METER and luck < CORRECTED_SHARE * (1 + (fault is Fault.SPIKE))
            ):
                del spoilt[frontier]
                corrections.append(
                    f"{frontier_id},{day},main,{clock_time(day, CORRECTION_MINUTE)},{_text(true_values)}"
                )
        if day in self.unknown_frontier_days:
            lines.append(f"FrtSinRegistro,{day},main,{times[0]},{_text(readings[-7].tolist())}")
        write_lines(file, lines)
        if corrections:
            # Its name sorts after every month's file, so its reports are the later ones.
            self.corrections = self.corrections or self.folder.open_bulk("readings", "_corrections")
            write_lines(self.corrections, corrections)
        return spoilt


def _text(values: list[int], separator: str = ",") -> str:
    return separator.join(map(decimal_text, values))


def _spiked(values: list[int], hour: int) -> list[int]:
    advance = values[hour] - values[hour - 1] + 1
    return values[:hour] + [value + 4 * advance for value in values[hour:]]


def _spoil(values: list[int], fault: Fault, hour: int) -> list[str]:
    """The values of each line that the main meter sends."""
    advance = values[hour] - values[hour - 1] + 1
    spiked = _spiked(values, hour)
    match fault:
        case Fault.NOT_REPORTED:
            return []
        case Fault.WRONG_SEPARATOR:
            return [_text(values, ";")]
        case Fault.VALUE_COUNT:
            return [_text(values[:-1] if hour % 3 else [*values, values[-1] + advance])]
        case Fault.NON_NUMERIC:
            return [f"{_text(values[:hour])},{'ERR' if hour % 2 else '#N/D'},{_text(values[hour + 1 :])}"]
        case Fault.NEGATIVE_ENERGY:
            # The register was reset.
            return [_text(values[:hour] + [value - values[hour] for value in values[hour:]])]
        case Fault.CONFLICTING_DUPLICATE:
            return [_text(values), _text(spiked)]
        case Fault.SPIKE:
            return [_text(spiked)]
        case Fault.STUCK_METER:
            return [_text(values[:1] * 25)]
        case Fault.LATE | Fault.NONE:
            return [_text(values)]
