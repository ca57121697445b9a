"""The kernel against curve procedure 6.6 worked in fractions, at sizes that overflow 32 and 64 bits."""

import random
from datetime import date, timedelta
from fractions import Fraction
from itertools import count
from math import floor, isqrt

import numpy as np
import pyarrow as pa
import pytest

from lineabase.calculation.typical_curves import HOURS, UNKNOWN, curve_and_range, typical_curves

HALF = Fraction(1, 2)


def by_the_procedure(history, iqrs, deviations):
    values, iqrs, deviations = sorted(history), Fraction(iqrs, 100), Fraction(deviations, 100)

    def quartile(share):
        place = share * (len(values) - 1)
        below, above = values[floor(place)], values[min(floor(place) + 1, len(values) - 1)]
        return below + (above - below) * (place % 1)

    q1, q3 = quartile(Fraction(1, 4)), quartile(Fraction(3, 4))
    if not (ordinary := [value for value in values if q1 - iqrs * (q3 - q1) <= value <= q3 + iqrs * (q3 - q1)]):
        return [UNKNOWN] * 3
    mean = Fraction(sum(ordinary), len(ordinary))
    reach_squared = deviations**2 * sum((value - mean) ** 2 for value in ordinary) / max(len(ordinary) - 1, 1)
    near = isqrt(floor(reach_squared))

    def rounded(sign):
        """The highest whole number that mean ± reach + 1/2 attains, found without a square root."""
        for whole in count(floor(mean) + sign * near + 3, -1):
            gap = whole - HALF - mean
            if gap * abs(gap) <= sign * reach_squared:
                return whole

    low, high = max(rounded(-1), 0), rounded(1)
    inside = [value for value in values if low <= value <= high]
    return [floor(Fraction(sum(inside), len(inside)) + HALF) if inside else UNKNOWN, low, high]


@pytest.mark.parametrize("days", [1, 2, 3, 4, 5, 9, 52, 53])
def test_every_figure_equals_the_one_in_fractions(days):
    dice = random.Random(days)
    spans = [1, 3, 20, 10**4, 2**31 // days - 1, 2**31 // days + 1, 10**11, 10**16]
    cases = [
        (
            [base + dice.choice([0, span, dice.randint(0, span), dice.randint(0, span)]) for _ in range(days)],
            dice.choice([150, 150, 0, 37, 10**5]),
            dice.choice([150, 150, 0, 100, 200, 2**16 - 1 if span < 10**12 else 1]),
        )
        for span in spans
        for base in (0, 7, 10**11)
        for _ in range(25)
    ]
    figures = curve_and_range(*map(np.array, zip(*cases, strict=True)))
    assert figures.T.tolist() == [by_the_procedure(*case) for case in cases]


def test_a_bound_that_ends_in_a_half_rounds_up():
    # The mean is 11 and the deviation 1, so the range is 9.5 to 12.5.
    assert curve_and_range(np.array([[10, 11, 12]]), np.array([150]), np.array([150])).T.tolist() == [[11, 10, 13]]


@pytest.mark.parametrize("highest", [1000, 2**31 - 1, 2**31])
def test_each_month_and_hour_takes_its_own_days_of_its_own_row(highest):
    dice, start = random.Random(highest), date(2024, 1, 1)
    days = [
        [
            {
                "date": start + timedelta(n),
                **{f"wh_{hour}": dice.choice([highest, dice.randint(0, highest)]) for hour in HOURS},
            }
            for n in dice.sample(range(40), count)
        ]
        for count in (1, 7, 7, 30)
    ]
    months = [
        {"month": date(2024, n, 1), "history_start": start + timedelta(first), "history_end": start + timedelta(last)}
        | {"iqrs": 150, "deviations": 50 * n}
        for n, (first, last) in enumerate([(0, 39), (5, 20), (40, 50), (20, 39)], 1)
    ]
    found = typical_curves(pa.array(days), pa.array([months] * len(days))).to_pylist()

    for own_days, curves in zip(days, found, strict=True):
        expected = []
        for month in months:
            if history := [day for day in own_days if month["history_start"] <= day["date"] <= month["history_end"]]:
                expected.append({"month": month["month"], "history_days": len(history)})
                for hour in HOURS:
                    figures = by_the_procedure([day[f"wh_{hour}"] for day in history], 150, month["deviations"])
                    for name, figure in zip(("wh", "low_wh", "high_wh"), figures, strict=True):
                        expected[-1][f"{name}_{hour}"] = None if figure == UNKNOWN else figure
        assert curves == expected
