"""Which reports move the default *through*."""

import random
from datetime import date, datetime, timedelta

import pytest
from small_market import LAST_DAY, NEXT_DAY, reports
from support import write_extract

from lineabase.pipeline import RunRequest, run_step
from lineabase.pipeline.period import ReportedDay, without_strays

END = date(2024, 4, 2)


def latest(usual, *later, settled=date.min):
    """How many days past END the default is, after ten days of `usual` reports and (days past END, reports, run)."""
    days = [ReportedDay(END - timedelta(back), usual, 1) for back in range(9, -1, -1)]
    days += [ReportedDay(END + timedelta(ahead), count, run) for ahead, count, run in later]
    return (without_strays(days, settled)[-1].day - END).days


@pytest.mark.parametrize(
    ("usual", "later", "expected"),
    [
        (20, [(7, 1, 1)], 7),
        (20, [(8, 1, 1)], 0),
        (1, [(8, 1, 1)], 0),
        (1, [(8, 1, 1), (9, 1, 1)], 9),
        (39, [(30, 2, 1)], 30),
        (40, [(30, 2, 1)], 0),
        (40, [(30, 1, 1), (31, 1, 1)], 0),
        (20, [(30, 1, 1), (60, 1, 1)], 0),
        (20, [(1, 1, 2), (30, 1, 2)], 1),
        (20, [(29, 20, 3), (30, 1, 2)], 29),
        (20, [(29, 20, 2), (30, 1, 2)], 30),
        (20, [(30, 21, 2)], 30),
    ],
)
def test_a_stray_is_next_to_alone_and_was_over_a_week_ahead_when_it_came(usual, later, expected):
    assert latest(usual, *later) == expected


def test_a_settled_day_is_no_stray_and_neither_is_one_of_only_two_lines():
    assert latest(20, (30, 1, 1), settled=END + timedelta(30)) == 30
    two = [ReportedDay(END, 1, 1), ReportedDay(END + timedelta(30), 1, 1)]
    assert without_strays(two) == two


def test_a_day_on_which_the_market_reported_is_never_left_waiting():
    chance = random.Random(3)
    for _ in range(300):
        offsets = sorted(chance.sample(range(200), chance.randrange(1, 12)))
        days = [ReportedDay(END + timedelta(n), chance.choice([1, 1, 50]), chance.randrange(3)) for n in offsets]
        kept = without_strays(days)
        assert kept and kept == days[: len(kept)]
        assert all(day.reports == 1 for day in days[len(kept) :])


@pytest.mark.slow
def test_the_run_names_a_stray_line_which_waits_until_its_day_is_asked_for(settled):
    write_extract(settled, "readings_3.csv", reports(NEXT_DAY, NEXT_DAY) + reports("2024-05-03", "2024-05-03", ["F07"]))
    loaded = run_step("load", RunRequest(settled.root))
    assert str(loaded.through) == NEXT_DAY
    assert "readings_3.csv, line 22: F07 is dated 2024-05-03, 30 day(s) after the other reports" in loaded.message

    asked = run_step("load", RunRequest(settled.root, through=date(2024, 5, 3)))
    assert (str(asked.through), "waits" in asked.message) == ("2024-05-03", False)


def test_parts_wait_until_they_make_a_whole_day(settled):
    def load(name, hours):
        starts = (datetime.fromisoformat(NEXT_DAY) + timedelta(hours=hour) for hour in hours)
        write_extract(settled, name, [{"frontier_id": "F07", "interval_start": start, "kwh": 1} for start in starts])
        return run_step("load", RunRequest(settled.root))

    loaded = load("readings_3.csv", range(19, 43))
    assert str(loaded.through) == LAST_DAY
    assert f"wait for the rest; the first is F07 on {NEXT_DAY} (readings_3.csv, line 2)" in loaded.message
    assert str(load("readings_4.csv", range(18)).through) == LAST_DAY
    assert str(load("readings_5.csv", [18]).through) == NEXT_DAY


@pytest.mark.parametrize(("keep", "through", "dropped"), [(False, "2024-03-02", 31), (True, LAST_DAY, 0)])
@pytest.mark.slow
def test_an_earlier_through_counts_the_days_that_it_drops_unless_they_are_kept(settled, keep, through, dropped):
    loaded = run_step("load", RunRequest(settled.root, through=date(2024, 3, 2), keep_later_days=keep))
    assert (str(loaded.through), loaded.dropped_days) == (through, dropped)
