"""The two curves of a contract (DDV art. 10.3), in whole Wh that add up."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from fractions import Fraction

from lineabase._filing.filings import Row
from lineabase.intake.extracts.model import HOURS

Hours = Sequence[Decimal]
Weights = Sequence[Decimal | float]


def hours_of(row: Row, unit: str = "kwh") -> list[Decimal]:
    return [row[f"{unit}_{hour:02}"] for hour in HOURS]


def as_columns(hours: Hours, unit: str = "kwh") -> Row:
    return {f"{unit}_{hour:02}": value for hour, value in zip(HOURS, hours, strict=True)}


def shared(kwh: Decimal, weights: Weights) -> list[Decimal]:
    """Each share is floored, and the Wh left go to the largest remainders."""
    total, whole = sum(map(Fraction, weights)), int(kwh * 1000)
    exact = [whole * Fraction(weight) / total for weight in weights]
    shares = [int(share) for share in exact]
    for at in sorted(range(len(shares)), key=lambda at: shares[at] - exact[at])[: whole - sum(shares)]:
        shares[at] += 1
    return [Decimal(wh).scaleb(-3) for wh in shares]


def levelled(kwh: Decimal, lbc: Hours, hours: Collection[int] = HOURS) -> list[Decimal]:
    """As flat over `hours` as their LBC allows. The highest hour is a test's target (art. 16.3), so this is the lowest.

    A quantity that is more than their LBC is shared by it."""
    room = [int(each * 1000) if hour in hours else 0 for hour, each in zip(HOURS, lbc, strict=True)]
    left = int(kwh * 1000)
    if left > sum(room):
        return shared(kwh, room if any(room) else [hour in hours for hour in HOURS])
    curve = [0] * len(room)
    for done, at in enumerate(sorted(range(len(room)), key=room.__getitem__)):
        curve[at] = min(room[at], left // (len(room) - done))
        left -= curve[at]
    return [Decimal(wh).scaleb(-3) for wh in curve]


def test_start_hour(weights: Weights, lbc: Hours, most_hours: int) -> int:
    """Art. 10.3c: the hours in a row with most weight, then with most LBC, since those have most to disconnect."""
    length = max(min(most_hours, sum(weight > 0 for weight in weights)), 1)

    def merit(at: int) -> tuple[Fraction, Decimal]:
        return sum(map(Fraction, weights[at : at + length]), Fraction()), sum(lbc[at : at + length], Decimal())

    return max(range(len(weights) - length + 1), key=merit) + 1
