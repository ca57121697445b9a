"""Interval readings: a day is whole, or it is a count fault. It is never a smaller total."""

import random
from datetime import date, datetime, timedelta

import pytest
from reader.samples import flaws, hours, text

HEADER = ["frontier_id", "interval_start", "kwh"]


def day(frontier="F", minutes=15, first=datetime(2025, 3, 14)):
    """Each interval of hour h uses h."""
    return [[frontier, first + timedelta(minutes=at), at // 60 + 1] for at in range(0, 1440, minutes)]


def expected(minutes):
    return [hour * 1_000_000 * 60 // minutes for hour in range(1, 25)]


@pytest.mark.parametrize("minutes", [15, 30, 60])
@pytest.mark.parametrize("column", ["interval_start", "interval_end"])
def test_unsorted_and_repeated(read, minutes, column):
    shift = timedelta(minutes=minutes if column == "interval_end" else 0)
    lines = [[frontier, stamp + shift, kwh] for frontier, stamp, kwh in day(minutes=minutes)]
    lines += lines[:5]
    random.Random(1).shuffle(lines)
    (row,) = read("readings.csv", text([["frontier_id", column, "kwh"], *lines])).rows
    assert (row["date"], row["_line"], row["is_register"], flaws(row)) == (date(2025, 3, 14), 2, False, {})
    assert hours(row) == expected(minutes)


def test_times_in_utc_fall_on_bogotas_day(read):
    lines = [[f, f"{stamp + timedelta(hours=5):%Y-%m-%dT%H:%MZ}", kwh] for f, stamp, kwh in day()]
    (row,) = read("readings.csv", text([HEADER, *lines])).rows
    assert (row["date"], hours(row)) == (date(2025, 3, 14), expected(15))


@pytest.mark.parametrize(
    ("last", "found"),
    [
        ([], {"values_off": -1}),
        ([["F", "2025-03-14 23:45", ""]], {"values_off": -1}),
        ([["F", "2025-03-14 23:47", "1"]], {"values_off": -1}),
        ([["F", "2025-03-14 23:45", "1", "5"]], {"values_off": -1}),
        ([["F", "2025-03-14 23:45", "n/a"]], {"non_numeric_values": 1}),
        ([["F", "2025-03-14 23:45", "-1"]], {"negative_hours": 1}),
        ([["F", "2025-03-14 23:45", "1"], ["F", "2025-03-14 23:45", "2"]], {"conflicting_values": 1}),
    ],
)
def test_a_bad_interval_spoils_its_own_day(read, last, found):
    bad, good = read("readings.csv", text([HEADER, *day()[:-1], *last, *day("G")])).rows
    assert (flaws(bad), flaws(good), hours(good)) == (found, {}, expected(15))
    assert hours(bad)[23] is None or "negative_hours" in found


def test_an_unreadable_time_is_listed_and_leaves_its_day_short(read):
    rows = read("readings.csv", text([HEADER, *day()[:-1], ["F", "late", 1]])).rows
    assert [(r["_line"], r["line_problem"]) for r in rows] == [(2, None), (97, "unreadable_date")]
    assert rows[0]["values_off"] == -1


def test_every_other_quarter_is_not_a_day_of_half_hours(read):
    result = read("readings.csv", text([HEADER, *day(), *day("G")[::2]]))
    assert result.column("values_off") == [0, -48]
    assert "interval_end" in result.part.warnings[0]
    assert read("readings.csv", text([HEADER, *day()[::4]]), interval_minutes=15).column("values_off") == [-72]


def test_a_meter_may_differ_from_its_file_where_that_is_proved(read):
    two_days = day("G", 60) + day("G", 60, datetime(2025, 3, 15))
    assert [hours(row) for row in read("readings.csv", text([HEADER, *day(), *two_days])).rows[1:]] == [
        expected(60)
    ] * 2
    spans = [[*line, line[1] + timedelta(minutes=15)] for line in day() + day("H")[::4]]
    spans += [[*line, line[1] + timedelta(minutes=59, seconds=59)] for line in day("G", 60)]
    assert read("readings.csv", text([[*HEADER, "interval_end"], *spans])).column("values_off") == [0, -72, 0]


def test_a_stray_quarter_does_not_spoil_an_hourly_file(read):
    lines = [*day("F", 60), ["F", "2025-03-14 10:15", 1], *day("G", 60), *day("H", 60)]
    assert [bool(off) for off in read("readings.csv", text([HEADER, *lines])).column("values_off")] == [
        True,
        False,
        False,
    ]


def test_a_date_and_a_time_in_separate_columns(read):
    lines = [[f, f"{stamp:%d/%m/%Y}", f"{stamp:%H:%M}", kwh] for f, stamp, kwh in day()]
    (row,) = read("readings.csv", text([["frontera", "fecha", "inicio", "consumo"], *lines])).rows
    assert hours(row) == expected(15)
    assert read("readings.csv", text([["frontera", "fecha", "hora", "kwh"], *lines])).rows == [row]


def test_an_hour_a_line(read):
    def table(span):
        return text(
            [["frontier_id", "date", "hour", "kwh"], *(["F", "2025-03-14", h, n + 1] for n, h in enumerate(span))]
        )

    for span in (range(24), range(1, 25)):
        assert hours(read("readings.csv", table(span)).rows[0]) == expected(60)
    assert "first_hour" in str(read.refusal("readings.csv", table(range(1, 24))))
    assert read("readings.csv", table(range(1, 24)), first_hour=1).column("values_off") == [-1]
