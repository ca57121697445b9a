"""The X-of-Y family, through its dbt model. Each case is a frontier of one history."""

import numpy as np
import pytest
from lab.histories import flat, history_of
from support import new_workspace

from lineabase.lab.method_rows import Adjustment, built_in_methods, read_methods
from lineabase.lab.x_of_y import adjusted, x_of_y

DAYS = 100
# A Friday, and the ten working days before it, latest first.
TODAY, BEFORE = 88, [87, 86, 85, 84, 81, 80, 79, 78, 77, 74]
HOLIDAYS = (7, 14, 21, 28, 35, 98)
TEN = [10, 90, 20, 70, 30, 60, 40, 55, 200, 5]


def days_with(values: dict, otherwise=1000.0) -> np.ndarray:
    return flat([values.get(day, otherwise) for day in range(DAYS)])[0]


def crossing_fridays():
    """Two Fridays peak in different hours. Only one of them can be the highest day."""
    load = days_with({}, 10)
    load[TODAY - 7, 0], load[TODAY - 14, 1] = 50, 30
    return load


def busy_morning():
    load = days_with({}, 100)
    load[TODAY, 8:12] = 105, 115, 170, 999
    return load


CASES = {
    "ten": days_with(dict(zip(BEFORE, TEN, strict=True))),
    "event": days_with(dict(zip(BEFORE, TEN, strict=True)) | {85: np.nan}),
    "fridays": days_with({TODAY - 7 * (week + 1): kwh for week, kwh in enumerate([10, 99, 20, 1, 30, 60])}),
    "crossing": crossing_fridays(),
    "holidays": days_with({7: 1, 14: 10, 21: 20, 28: 500, 35: 60}),
    "at_quarter": days_with(dict(zip(BEFORE, [95, 95, 190, 0, 20], strict=False))),
    "under_quarter": days_with(dict(zip(BEFORE, [95, 95, 191, 0, 20], strict=False))),
    "five_within_45": days_with({TODAY: 1, TODAY - 45: 60, 44: 10, 45: 10, 46: 10, 49: 10, 42: 999}, np.nan),
    "four_within_45": days_with({TODAY: 1, 44: 10, 45: 10, 46: 10, 49: 10, 42: 999}, np.nan),
    "morning": busy_morning(),
    "rest": days_with({97: 10, 90: 20, 83: 30, 76: 40, 69: 50, 62: 60, 55: 70}),
}
EVENTS = [(list(CASES).index("event"), 87), (list(CASES).index("holidays"), 28)]


@pytest.fixture(scope="module")
def baseline(tmp_path_factory):
    workspace = new_workspace(tmp_path_factory.mktemp("x_of_y"))
    own = workspace.root / "own.csv"
    own.write_text("method,last_days,keep,keep_days,like_days\nlow_2_of_3,3,lowest,2,day_type\n")
    methods = {method.name: method for method in built_in_methods() + read_methods(own, ())}
    with x_of_y(workspace, history_of(list(CASES.values()), HOLIDAYS, EVENTS), methods.values()) as family:
        yield lambda name, case, day=TODAY: family.baseline(methods[name], (13,))[list(CASES).index(case), day]


@pytest.mark.parametrize(
    ("method", "case", "averaged"),
    [
        ("pjm_unadjusted", "ten", [90, 70, 30, 20]),
        ("caiso_unadjusted", "ten", TEN),
        ("nyiso_unadjusted", "ten", [200, 90, 70, 60, 55]),
        ("ercot", "ten", [10, 20, 30, 40, 55, 60, 70, 90]),
        ("korea", "ten", [20, 30, 40, 55, 60, 70]),
        ("low_2_of_3", "ten", [10, 20]),
        ("study_2", "fridays", [10, 20, 30, 60]),
        ("study_6", "fridays", [10, 20, 30, 60]),
        # An event day and an unmeasured one give way to earlier days.
        ("pjm_unadjusted", "event", [90, 70, 60, 40]),
        # The five days' mean is 80: a day of 20 stays, and goes once the mean is higher.
        ("pjm_unadjusted", "at_quarter", [190, 95, 95, 20]),
        ("pjm_unadjusted", "under_quarter", [191, 95, 95]),
        ("caiso_unadjusted", "five_within_45", [60, 10, 10, 10, 10]),
    ],
)
def test_a_method_averages_the_days_of_its_definition(baseline, method, case, averaged):
    assert baseline(method, case) == pytest.approx([np.mean(averaged)] * 24)


def test_too_few_days_give_no_baseline(baseline):
    assert np.isnan(baseline("caiso_unadjusted", "four_within_45")).all()


def test_method_2_trims_each_hour_and_method_6_whole_days(baseline):
    assert baseline("study_2", "crossing").sum() == 240
    assert baseline("study_6", "crossing").sum() == 245


def test_a_holiday_takes_the_last_three_without_an_event(baseline):
    assert baseline("study_2", "holidays", 98)[0] == baseline("study_6", "holidays", 98)[0] == 30


def test_foreign_methods_treat_a_holiday_as_a_sunday(baseline):
    assert baseline("caiso_unadjusted", "rest", 98)[0] == 40


@pytest.mark.parametrize(
    ("method", "in_event"),
    # Hours 9, 10 and 11 are s-4 to s-2: 105, 115 and 170 against 100. Hour 12, with 999, is never read.
    [
        ("pjm", 130),
        ("caiso", 120),
        ("nyiso", 110),
        ("study_2_additive", 130),
        ("study_2_multiplicative", 130),
        ("study_6_additive", 130),
        ("study_6_multiplicative", 130),
    ],
)
def test_an_adjustment_reads_its_hours_and_moves_only_the_event(baseline, method, in_event):
    assert baseline(method, "morning") == pytest.approx([100] * 12 + [in_event] * 12)


def test_additive_moves_and_multiplicative_scales():
    usual, load = np.array([10.0] * 12 + [2, 40] * 6), np.full(24, 5.0)
    assert adjusted(usual, load, Adjustment("additive", 4, 2, None), (13,))[12:14].tolist() == [0, 35]
    assert adjusted(usual, load, Adjustment("multiplicative", 4, 2, None), (13,))[12:14].tolist() == [1, 20]
    assert adjusted(usual, load, Adjustment("multiplicative", 4, 2, 0.2), (13,))[12:14].tolist() == [1.6, 32]
