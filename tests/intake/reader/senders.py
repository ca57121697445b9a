"""One frontier's three days, to be written as any sender might."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal

from reader.samples import flaws, hours

DAYS = [date(2025, 3, 14) + timedelta(offset) for offset in range(3)]
FIRST = datetime.combine(DAYS[0], time())
H = [f"H{hour}" for hour in range(1, 25)]


def energy(day, hour):
    """It rises all day and falls each night, so it is easily taken for a register. Hours count from 0."""
    return 120 + 12 * hour + 24 * DAYS.index(day)


TRUTH = {("F1", day, "main"): [energy(day, hour) for hour in range(24)] for day in DAYS}


def times(factor, frontier="F1", meter="main"):
    return {(frontier, day, meter): [kwh * factor for kwh in hourly] for (_, day, _), hourly in TRUTH.items()}


def wide(*before, per_hour=1, times=1, after=()):
    """A day a line. `DAY` among the cells stands for the date, and a function is called with it."""
    return [
        [
            *(cell(day) if callable(cell) else cell for cell in before),
            *(
                plain(Decimal(energy(day, slot // per_hour)) * Decimal(times) / per_hour)
                for slot in range(24 * per_hour)
            ),
            *after,
        ]
        for day in DAYS
    ]


def DAY(day):
    return day


def long(line, minutes=60):
    """An interval a line: `line` is called with its start, its end and its energy."""
    starts = (FIRST + timedelta(minutes=at) for at in range(0, 3 * 1440, minutes))
    step = timedelta(minutes=minutes)
    return [line(at, at + step, plain(Decimal(energy(at.date(), at.hour)) * minutes / 60)) for at in starts]


def register(line, minutes=60):
    """The meter's total at each time, from the first midnight to the last."""
    total, lines = 50_000, [line(FIRST, 50_000)]
    for _, end, kwh in long(lambda *cells: cells, minutes):
        total += kwh
        lines.append(line(end, total))
    return lines


def plain(number):
    return int(number) if number == int(number) else float(number)


def measured(parts):
    """The usable reports' hours, in kWh."""
    rows = [row for part in parts for row in part.rows if not flaws(row) and not row["is_estimated"]]
    found = {(row["frontier_id"], row["date"], row["meter"]): [micro / 1e6 for micro in hours(row)] for row in rows}
    assert len(found) == len(rows)
    return found
