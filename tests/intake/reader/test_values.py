"""Numbers and dates, against the standard library's exact arithmetic."""

import random
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal

import pyarrow as pa
import pytest

from lineabase.intake.reader._read.dates import DateReader
from lineabase.intake.reader._read.values import parse_numbers


@pytest.mark.parametrize("scale", [3, 6, 14])
@pytest.mark.parametrize("mark", [".", ","])
def test_random_numbers_round_half_away_from_zero(scale, mark):
    rng = random.Random(scale)
    numbers = []
    for _ in range(3000):
        decimals = rng.choice([0, 1, 3, scale, scale + 1, scale + 1, 12])
        digits = rng.randrange(10 ** rng.randint(1, min(17 - scale + decimals, 26))) // 10 * 10 + rng.choice([0, 4, 5])
        numbers.append(Decimal(digits * rng.choice([1, 1, -1])).scaleb(-decimals))
    texts = [format(number, rng.choice(["f", "f", ",f", "E", "+f"])) for number in numbers]
    texts = [text.translate(str.maketrans(".,", ",.")) for text in texts] if mark == "," else texts
    parsed = parse_numbers(pa.array(texts), mark, scale)
    assert parsed.valid.all()
    assert parsed.values.tolist() == [int(n.scaleb(scale).quantize(1, ROUND_HALF_UP)) for n in numbers]


def test_a_cell_with_several_points_spoils_no_neighbour():
    parsed = parse_numbers(pa.array(["9.9", "1.5", "1.2.3", "7", "4..", "2.25", "..", "3."]).slice(1), ".", 2)
    assert parsed.valid.tolist() == [True, False, True, False, True, False, True]
    assert parsed.values.tolist() == [150, 0, 700, 0, 225, 0, 300]


def test_what_is_not_a_number():
    texts = ["NaN", "inf", "1_000", "0x10", "1.2.3", "12,5", "1,23,456", ".", "-", "--1", "1e", "1e999", "5 kWh", "٣"]
    parsed = parse_numbers(pa.array([*texts, "1000000000000", "999999999999.9999995"]), ".", 6)
    assert not parsed.valid.any()
    assert not parsed.empty.any()
    assert parse_numbers(pa.array(["999999999999.999999"]), ".", 6).values[0] == 10**18 - 1


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2025-03-04 05:06:07", datetime(2025, 3, 4, 5, 6, 7)),
        ("2025-03-04T02:00:00Z", datetime(2025, 3, 3, 21)),
        ("2025-03-04 08:00:00.25+01:00", datetime(2025, 3, 4, 2, 0, 0, 250_000)),
        ("2025-03-04T08:00-0500", datetime(2025, 3, 4, 8)),
        ("2025-03-04 24:00", datetime(2025, 3, 5)),
        ("4/03/2025 12:15 a. m.", datetime(2025, 3, 4, 0, 15)),
        ("4/03/2025 1:15:00 PM", datetime(2025, 3, 4, 13, 15)),
        ("martes, 4 de marzo de 2025 08:00", datetime(2025, 3, 4, 8)),
        ("Mar 4, 2025 08:00", datetime(2025, 3, 4, 8)),
        ("45720,3333333333", datetime(2025, 3, 4, 8)),
        ("2025-02-30 08:00:00", None),
        ("2025-03-04 24:01", None),
        ("2025-03-04 08:00:60", None),
        ("2025-03-04 13:00 pm", None),
        ("0025-03-04 08:00:00", None),
        ("25-03-04 08:00", None),
        ("9999-12-31 24:00", None),
        ("2025-03-04", None),
    ],
)
def test_times(text, expected):
    assert DateReader(serials=True).timestamps(pa.array([text]), needs_time=True).to_pylist() == [expected]


def test_a_date_stored_as_midnight_utc_keeps_its_day():
    assert DateReader().day("2025-03-04T00:00:00Z") == date(2025, 3, 4)
    assert DateReader().day("2025-03-04T03:00:00Z") == date(2025, 3, 3)
