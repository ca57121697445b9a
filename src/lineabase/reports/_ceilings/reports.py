"""Curve procedure 5: which of the rows sent for a meter's day are usable, and in what order they rule.

This and `hours` follow `int_judged_reports`, `int_rival_reports` and the models of `readings/parts`, which take seconds
to start. A property test holds the two equal.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction

from lineabase.reports.explain.enquiry import HOURS
from lineabase.reports.explain.model import Row

REASONS = (
    *("wrong_separator", "value_count", "non_numeric", "negative_energy", "sender_estimated", "register_reset"),
    *("meter_changed", "late", "meter_fault", "conflicting_duplicate"),
)
DAY_MINUTES = 1440
# 100 GWh in an hour.
BEYOND_BELIEF_MICRO = 10**14


def first_reason(*reasons: str | None) -> str | None:
    return min(filter(None, reasons), key=REASONS.index, default=None)


@dataclass(frozen=True)
class Meter:
    """A row of `rpt_ceiling_meters`."""

    frontier_id: str
    date: date
    multiplier: Decimal
    loss_factor: Decimal
    is_in_fault: bool
    report_due_at: datetime

    def wh(self, row: Row, micro: int) -> int:
        """Of millionths of a kWh, as that row gives them."""
        factor = 1 / Fraction(self.loss_factor) if row["is_at_stn"] else self._multiplier(row)
        return (2 * micro * factor + 1000) // 2000

    def flaw(self, row: Row, micro: int) -> str | None:
        if micro * self._multiplier(row) > BEYOND_BELIEF_MICRO:
            return "non_numeric"
        return "negative_energy" if micro < 0 else None

    def _multiplier(self, row: Row) -> Fraction:
        return Fraction(self.multiplier if row["is_register"] else 1)


@dataclass
class Report:
    """A stored row: a report or a part of a day. Or only a register's midnight, lent by the day beside it."""

    row: Row
    # The minute of the lent reading in its own day, and in this one.
    lent: tuple[int, int] | None = None
    reason: str | None = None
    is_late: bool = False
    is_reset: bool = False
    # The later rules.
    position: int = 0
    # The length of its intervals; 0 for a register's readings.
    minutes: int = 0
    doubt: str | None = None
    micros: dict[int, int] = field(init=False)

    def __post_init__(self) -> None:
        hours = () if self.lent else HOURS
        self.micros = {hour: micro for hour in hours if (micro := self.row[f"micro_{hour:02}"]) is not None}

    @property
    def is_part(self) -> bool:
        return bool(self.row["is_part"]) and not self.lent

    @property
    def hours_given(self) -> set[int]:
        return set(self.micros if self.is_part else HOURS)

    def is_twin_of(self, other: "Report") -> bool:
        return all(self.row[name] == other.row[name] for name in ("_load_id", "reported_at"))


def judged_reports(rows: Sequence[Row], meter: Meter, needs_stamp: bool) -> list[Report]:
    """Of one meter's rows of the day and the days beside it. The one that rules comes last."""
    own = [Report(row) for row in rows if row["date"] == meter.date and not _is_lone_midnight(row)]
    lent = [Report(row, minutes) for row in rows for minutes in _lent_minutes(row, meter.date)]
    reset_at = reset_level(rows, meter.date)
    for report in (*own, *lent):
        stamp = report.row["reported_at"]
        report.is_late = stamp > meter.report_due_at if stamp else needs_stamp
    _mark_revived(own)
    for report in own:
        report.is_reset = bool(reset_at and report.row["opening_micro"] == 0 and report.micros.get(1, 0) >= reset_at)
        report.reason = first_reason(*_reasons(report, meter))
    usable = [(each, [meter.wh(each.row, micro) for micro in each.micros.values()]) for each in own if not each.reason]
    for report, energy in usable:
        if any(report.is_twin_of(other) and energy != others for other, others in usable):
            report.reason = "conflicting_duplicate"
    reports = _in_order([*own, *lent])
    _set_lengths(reports)
    return reports


def reset_level(rows: Sequence[Row], day: date) -> int | None:
    """Where a register stood on the day before, if that day did not open at 0."""
    eves = [row for row in rows if row["date"] == day - timedelta(days=1)]
    levels = [row["closing_micro"] for row in eves if row["opening_micro"]]
    by_line = [item["micro"] or 0 for row in eves if row["interval_basis"] == "register" for item in row["intervals"]]
    if by_line and (levels or all(row["opening_micro"] is None for row in eves)):
        levels.append(max(by_line))
    return min(filter(None, levels), default=None)


def _is_lone_midnight(row: Row) -> bool:
    return row["interval_basis"] == "register" and row["values_off"] == -24 and row["opening_micro"] is not None


def _lent_minutes(row: Row, day: date) -> Iterator[tuple[int, int]]:
    if row["interval_basis"] != "register":
        return
    if row["date"] > day and row["opening_micro"] is not None:
        yield 0, DAY_MINUTES
    elif row["date"] < day and row["closing_micro"] is not None:
        yield DAY_MINUTES, 0
    elif row["date"] == day and _is_lone_midnight(row):
        yield 0, 0


def _mark_revived(reports: Sequence[Report]) -> None:
    """Hours that came only late are not revived by sending them again with no stamp."""
    stamped = [report for report in reports if report.row["reported_at"]]
    if late := [report for report in stamped if report.is_late]:
        only_late = set[int]().union(*(report.hours_given for report in late))
        only_late.difference_update(*(report.hours_given for report in stamped if not report.is_late))
        first_run = min(report.row["run_number"] + report.is_part for report in late)
        for report in reports:
            if not report.row["reported_at"] and report.row["run_number"] >= first_run:
                report.is_late |= bool(only_late & report.hours_given)


def _reasons(report: Report, meter: Meter) -> Iterator[str | None]:
    row, micros = report.row, report.micros
    is_main_in_fault = meter.is_in_fault and row["meter"] == "main"
    applies = {
        "wrong_separator": row["foreign_separators"],
        "value_count": row["values_off"] and not report.is_part,
        "non_numeric": row["non_numeric_values"],
        "negative_energy": row["negative_hours"],
        "sender_estimated": row["is_estimated"],
        "register_reset": report.is_reset,
        "meter_changed": (row["serials"] or 0) > 1,
        "late": report.is_late,
        "meter_fault": is_main_in_fault and micros and not any(meter.wh(row, micro) for micro in micros.values()),
        "conflicting_duplicate": row["conflicting_values"],
    }
    yield from (reason for reason, holds in applies.items() if holds)
    yield meter.flaw(row, max(micros.values(), default=0))


def _in_order(reports: Sequence[Report]) -> list[Report]:
    highest = max((report.row["asic_version"] or 0 for report in reports if not report.reason), default=0)

    def rank(report: Report) -> tuple[object, ...]:
        row = report.row
        version = min(row["asic_version"] or highest, highest)
        return version, row["_load_id"], row["reported_at"] or datetime.min, not report.lent, row["_line"], row["date"]

    ordered = sorted(reports, key=rank)
    for position, report in enumerate(ordered, start=1):
        report.position = position
    return ordered


def _set_lengths(reports: Sequence[Report]) -> None:
    """A single line takes the length of the intervals that it joins. Two lines an hour apart may be two quarters."""
    rows = [report.row for report in reports]
    known = [
        (row["_load_id"], row["interval_minutes"] or 60)
        for row in rows
        if row["interval_basis"] not in ("single", "register")
    ]
    single = [row["interval_minutes"] for row in rows if row["interval_basis"] == "single"]
    for report, row in zip(reports, rows, strict=True):
        loaded = min((minutes for load_id, minutes in known if load_id < row["_load_id"]), default=None)
        if row["interval_basis"] == "single":
            report.minutes = min(loaded or min((minutes for _, minutes in known), default=60), *single)
            report.doubt = None if known or single[1:] else "length_assumed"
        elif row["interval_basis"] != "register":
            report.minutes = row["interval_minutes"] or 60
            if report.is_part and row["interval_basis"] == "spacing" and loaded and report.minutes > loaded:
                report.doubt = "length_in_doubt"
