"""Writes the tutorial's two simulated meter exports: `python scripts/tutorial_exports.py examples/tutorial`."""

import random
import sys
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from pathlib import Path

from holidays import country_holidays

FIRST_DAY, LAST_DAY, CUT_DAY = date(2024, 6, 1), date(2024, 9, 30), date(2024, 9, 18)
GAP_DAY, SHUTDOWN_DAY, CUT_HOURS = date(2024, 7, 24), date(2024, 8, 13), range(18, 22)
HOLIDAYS = country_holidays("CO", years=2024)
HEADER = "Fecha y hora fin;Energía activa (kWh);Energía reactiva (kVArh)"


def plant() -> Iterator[tuple[date, int, float]]:
    """A factory of two shifts. Its Saturdays follow its orders, and on some Sundays it does maintenance."""
    draw = random.Random(7).random
    for day in (FIRST_DAY + timedelta(days=number) for number in range((LAST_DAY - FIRST_DAY).days + 1)):
        luck = draw()
        if day.weekday() == 6:
            shift_kwh, hours = 600 * (day.day % 3 == 0), range(7, 19)
        elif day in HOLIDAYS:
            shift_kwh, hours = 60 + 40 * luck, range(7, 19)
        elif day.weekday() == 5:
            shift_kwh, hours = 250 + 1100 * luck, range(7, 17)
        else:
            shift_kwh, hours = 700 + 200 * luck, range(7, 23)
        for hour in range(1, 25):
            is_working = hour in hours and not (day == CUT_DAY and hour in CUT_HOURS)
            kwh = (300 + shift_kwh * is_working) * (0.97 + 0.06 * draw())
            if not (day == GAP_DAY and 10 <= hour <= 14):
                yield day, hour, kwh * (day != SHUTDOWN_DAY)


def line(day: date, hour: int, kwh: float) -> str:
    end = datetime(day.year, day.month, day.day) + timedelta(hours=hour)
    return f"{end:%d/%m/%Y %H:%M};{kwh:.1f};{kwh * 0.31:.1f}".replace(".", ",")


def main(folder: Path) -> None:
    hours = list(plant())
    # The first export misread the first hour of the cut.
    first = [line(day, hour, kwh + 800 * ((day, hour) == (CUT_DAY, CUT_HOURS[0]))) for day, hour, kwh in hours]
    corrected = [line(day, hour, kwh) for day, hour, kwh in hours if day == CUT_DAY]
    for name, lines in (("medidor.csv", first), ("medidor_corregido.csv", corrected)):
        (folder / name).write_text("\n".join(["Datos simulados", HEADER, *lines, ""]), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
