"""A frontier's hours so far. On a whole day they are those that a run takes; before that, those that it would."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from lineabase.reports._ceilings.reports import Meter, Report, first_reason, judged_reports, reset_level
from lineabase.reports.explain.enquiry import HOURS
from lineabase.reports.explain.model import Row

# The lowest rules. A run never takes an hour from a report that it cannot use whole, so those come last.
USABLE, UNUSABLE, LATE, OF_UNUSABLE_REPORT = range(4)


@dataclass(frozen=True)
class Hour:
    """What some lines give for an hour. If they do not cover it whole, `wh` is what they have so far."""

    wh: int
    flaw: str | None
    is_whole: bool
    standing: int
    # Among hours as good: the positions of its earliest and latest parts, then its kind of interval.
    recency: tuple[int, int, int]
    is_of_register: bool = False
    serials: frozenset[str] = frozenset()

    @property
    def is_known(self) -> bool:
        return self.is_whole and not self.flaw


@dataclass(frozen=True)
class MeterDay:
    """An hour for which nothing was sent is absent. `reason` is None if a run would take the day as it stands."""

    meter: str
    hours: dict[int, Hour]
    reason: str | None
    doubts: frozenset[str] = frozenset()

    def known(self) -> dict[int, int]:
        return {number: hour.wh for number, hour in self.hours.items() if hour.is_known}

    @property
    def is_spoiled(self) -> bool:
        """All 24 hours have come, and a run would still set the day aside."""
        return bool(self.reason) and sum(hour.is_whole for hour in self.hours.values()) == len(HOURS)

    def flaws(self) -> dict[int, str]:
        return {number: hour.flaw for number, hour in self.hours.items() if hour.flaw}


@dataclass(frozen=True)
class _Value:
    """An interval, or a register's reading."""

    report: Report
    minute: int
    micro: int
    is_power: bool
    serial: str | None
    flaw: str | None
    standing: int


def frontier_day(rows: Sequence[Row], meter: Meter, needs_stamp: bool, wanted: Collection[int] = HOURS) -> MeterDay:
    """The main meter's if that is a usable day, else the backup's. Until then, the one with more `wanted` hours."""
    days = []
    for name in ("main", "backup"):
        own = [row for row in rows if row["meter"] == name]
        day = _meter_day(name, own, meter, needs_stamp)
        if day.reason and needs_stamp and (lenient := _meter_day(name, own, meter, False)).known() != day.known():
            # A download from the meter has no stamp, and still tells how the event goes.
            day = replace(lenient, reason=day.reason, doubts=lenient.doubts | {"unstamped"})
        days.append(day)

    def merit(day: MeterDay) -> tuple[bool, int, bool]:
        return not day.reason, len(day.known().keys() & wanted), bool(day.hours) and not day.flaws()

    return max(days, key=merit)


def _meter_day(name: str, rows: Sequence[Row], meter: Meter, needs_stamp: bool) -> MeterDay:
    reports, reset_at = judged_reports(rows, meter, needs_stamp), reset_level(rows, meter.date)
    own = [report for report in reports if not report.lent]
    usable = [report for report in own if not report.reason and not report.is_part][-1:]
    whole = [pair for report in usable for pair in _report_hours(report, meter)]
    joined = [*_interval_hours(reports, meter), *_register_hours(reports, meter, reset_at)]
    doubts = frozenset(report.doubt for report in own if report.doubt)

    def is_stuck(hours: dict[int, Hour]) -> bool:
        return meter.is_in_fault and name == "main" and not any(hour.wh for hour in hours.values() if hour.is_known)

    reason: str | None = own[-1].reason if own else "not_reported"
    if _is_joined(reports):
        hours = _ruling([*whole, *joined])
        reason = _joined_reason(hours) or ("meter_fault" if is_stuck(hours) else None)
    if usable and own[-1].reason:
        doubts |= {"passed_over"}
    if _is_joined(reports) and not reason:
        return MeterDay(name, hours, None, doubts)
    if usable:
        return MeterDay(name, dict(whole), None, doubts)

    cut = [report for report in own if not report.row["intervals"]]
    hours = _without_rebounds(_ruling([*joined, *(pair for each in cut for pair in _salvaged(each, cut, meter))]))
    used = {hour.recency[0] for hour in hours.values() if hour.standing == OF_UNUSABLE_REPORT}
    if any(report.position in used and report.row["values_off"] for report in cut):
        doubts |= {"cut_short"}
    if is_stuck(hours):
        hours = {number: replace(hour, flaw=hour.flaw or "meter_fault") for number, hour in hours.items()}
    return MeterDay(name, hours, reason or "value_count", doubts)


def _is_joined(reports: Sequence[Report]) -> bool:
    """Whether the day has parts, or a register read line by line whose midnights were sent with two values."""
    midnights: dict[int, set[int | None]] = {0: set(), 1440: set()}
    for report in reports:
        sides = {0: report.row["opening_micro"], 1440: report.row["closing_micro"]}
        for minute, micro in ({report.lent[1]: sides[report.lent[0]]} if report.lent else sides).items():
            midnights[minute].add(micro)
    is_by_line = any(report.row["interval_basis"] == "register" and not report.lent for report in reports)
    differs = any(len(values - {None}) > 1 for values in midnights.values())
    return any(report.is_part for report in reports) or (is_by_line and differs)


def _joined_reason(hours: dict[int, Hour]) -> str | None:
    if sum(hour.is_whole for hour in hours.values()) < len(HOURS):
        return "value_count"
    serials = set[str]().union(*(hour.serials for hour in hours.values()))
    return first_reason(*(hour.flaw for hour in hours.values()), "meter_changed" if len(serials) > 1 else None)


def _ruling(offered: Iterable[tuple[int, Hour]]) -> dict[int, Hour]:
    def rank(pair: tuple[int, Hour]) -> tuple[object, ...]:
        number, hour = pair
        return number, hour.is_whole, not hour.flaw, -hour.standing, hour.recency

    return dict(sorted(offered, key=rank))


def _report_hours(report: Report, meter: Meter) -> Iterator[tuple[int, Hour]]:
    recency, is_of_register = (report.position, report.position, -1), report.row["opening_micro"] is not None
    for number, micro in report.micros.items():
        flaw = meter.flaw(report.row, micro)
        yield number, Hour(meter.wh(report.row, micro), flaw, True, USABLE, recency, is_of_register)


def _salvaged(report: Report, others: Sequence[Report], meter: Meter) -> Iterator[tuple[int, Hour]]:
    """The hours of a line of a day that is cut short or has a fault. A fault that no hour shows spoils them all."""
    row, hours = report.row, dict(_report_hours(report, meter))
    has_hidden_negative = row["negative_hours"] > sum(micro < 0 for micro in report.micros.values())
    of_all = first_reason(
        "negative_energy" if has_hidden_negative else None,
        "sender_estimated" if row["is_estimated"] else None,
        "late" if report.is_late else None,
    )
    twins = [other for other in others if other.is_twin_of(report)]
    for number in HOURS:
        if hour := hours.get(number):
            sent = {meter.wh(twin.row, twin.micros[number]) for twin in twins if number in twin.micros}
            conflict = "conflicting_duplicate" if len(sent) > 1 else None
            reset = "register_reset" if number == 1 and report.is_reset else None
            flaw = first_reason(hour.flaw, of_all, conflict, reset)
            yield number, replace(hour, flaw=flaw, standing=OF_UNUSABLE_REPORT)
        elif row["non_numeric_values"] and not row["values_off"] and number < max(hours, default=0):
            recency = (report.position, report.position, -1)
            yield number, Hour(0, "non_numeric", True, OF_UNUSABLE_REPORT, recency)


def _values(reports: Iterable[Report]) -> Iterator[_Value]:
    for report in reports:
        of_all = "value_count" if report.reason == "value_count" else "late" if report.is_late else None
        for item in report.row["intervals"] or ():
            minute = item["end_minute"] - report.minutes if item["start_minute"] is None else item["start_minute"]
            if report.lent and minute != report.lent[0]:
                continue
            standing = LATE if report.is_late else UNUSABLE if report.reason or item["flaw"] else USABLE
            minute, flaw = report.lent[1] if report.lent else minute, first_reason(item["flaw"], of_all)
            yield _Value(report, minute, item["micro"] or 0, item["is_power"], item["serial"], flaw, standing)


def _latest(values: Iterable[_Value]) -> dict[tuple[int, bool, int], _Value]:
    """By length of interval, whether it takes the multiplier, and minute."""
    ordered = sorted(values, key=lambda value: (-value.standing, value.report.position))
    return {(value.report.minutes, value.report.row["is_register"], value.minute): value for value in ordered}


def _hour(values: Sequence[_Value], micro: int, is_whole: bool, meter: Meter, flaw: str | None = None) -> Hour:
    report = max((value.report for value in values), key=lambda report: report.row["is_at_stn"])
    positions = [value.report.position for value in values]
    serials = frozenset(value.serial for value in values if value.serial is not None)
    flaws = (flaw, meter.flaw(report.row, micro), "meter_changed" if len(serials) > 1 else None)
    return Hour(
        meter.wh(report.row, micro),
        first_reason(*flaws, *(value.flaw for value in values)),
        is_whole,
        max(value.standing for value in values),
        (min(positions), max(positions), report.minutes * 2 + report.row["is_register"]),
        report.minutes == 0,
        serials,
    )


def _interval_hours(reports: Sequence[Report], meter: Meter) -> Iterator[tuple[int, Hour]]:
    sure = (report for report in reports if report.minutes and report.doubt != "length_in_doubt")
    grouped = defaultdict(list)
    for (minutes, _, minute), value in _latest(_values(sure)).items():
        if minute % minutes == 0 and 0 <= minute < 1440:
            grouped[minutes, minute // 60 + 1].append(value)
    for (minutes, number), values in grouped.items():
        micro = sum(value.micro for value in values)
        if any(value.is_power for value in values):
            micro = (micro * minutes + 30) // 60
        yield number, _hour(values, micro, len(values) * minutes == 60, meter)


def _register_hours(reports: Sequence[Report], meter: Meter, reset_at: int | None) -> Iterator[tuple[int, Hour]]:
    values = list(_values(report for report in reports if not report.minutes))
    misfits = set(_misfits(values))
    readings = _latest(replace(each, standing=UNUSABLE) if each.report.position in misfits else each for each in values)
    for (_, kind, minute), end in readings.items():
        if start := readings.get((0, kind, minute - 60)):
            micro = end.micro - start.micro
            is_reset = reset_at and start.minute == 0 and start.micro == 0 and micro >= reset_at
            yield minute // 60, _hour([start, end], micro, True, meter, "register_reset" if is_reset else None)


def _misfits(values: Sequence[_Value]) -> Iterator[int]:
    """The parts that would make the register fall, or its serial change, beside the readings that they leave."""
    usable = [value for value in values if value.standing == USABLE]
    ruling = _latest(usable)
    replaced = _latest(value for value in usable if not any(value is other for other in ruling.values()))
    for (_, kind, minute), value in ruling.items():
        for side in (-1, 1) if (0, kind, minute) in replaced else ():
            beside = ruling.get((0, kind, minute + side * 60))
            if beside and beside.report.position < value.report.position:
                serials = {value.serial, beside.serial} - {None}
                if side * (beside.micro - value.micro) < 0 or len(serials) > 1:
                    yield value.report.position


def _without_rebounds(hours: dict[int, Hour]) -> dict[int, Hour]:
    """After a register falls, its hours mean nothing until it is back where it was. One padded with zeros looks so."""
    below, checked = 0, {}
    for number, hour in hours.items():
        checked[number] = replace(hour, flaw=hour.flaw or "negative_energy") if below and hour.is_of_register else hour
        if hour.is_of_register and hour.flaw in (None, "negative_energy"):
            below = max(below - hour.wh, 0)
    return checked
