"""No method sees the day that it predicts, or a later one, beyond its stated adjustment hours."""

import numpy as np
import pytest
from lab.histories import LEGAL, history_of, noisy, with_load
from support import new_workspace

from lineabase.lab.control_group import control_group
from lineabase.lab.creg_2022 import creg_2022
from lineabase.lab.events import STARTS
from lineabase.lab.method_rows import built_in_methods
from lineabase.lab.methods import DESCRIPTIONS, predictions
from lineabase.lab.offers import offer
from lineabase.lab.x_of_y import x_of_y

FRONTIERS, DAYS = 6, 190
# The first is a day of refitting for the weekly methods, the second of recalculation for CREG 2022.
REFIT_DAY, RECALCULATION_DAY = 119, 121
LOAD = noisy(FRONTIERS, DAYS)
HISTORY = history_of(LOAD, holidays=(14, 42, 70, 98), celsius=np.random.default_rng(1).normal(22, 4, LOAD.shape))


@pytest.fixture(scope="module")
def predict(tmp_path_factory):
    workspace, methods = new_workspace(tmp_path_factory.mktemp("peeking")), built_in_methods()

    def every_method(load):
        history = with_load(HISTORY, load)
        with x_of_y(workspace, history, methods) as family:
            found = predictions(history, LEGAL, creg_2022(history, LEGAL), family, methods, [])
            return {(item.method, grain, item.uses_same_day): item for item in found for grain in item.grains}

    return every_method


@pytest.fixture(scope="module")
def truth(predict):
    found = predict(LOAD)
    assert {method for method, _, _ in found} == {*DESCRIPTIONS, *(method.name for method in built_in_methods())}
    return found


@pytest.mark.parametrize("day", [REFIT_DAY, RECALCULATION_DAY])
def test_without_same_day_data_nothing_from_the_day_on_matters(predict, truth, day):
    load = LOAD.copy()
    load[:, day:] *= np.random.default_rng(2).uniform(1.5, 3, load[:, day:].shape)
    for key, changed in predict(load).items():
        known = slice(day if changed.uses_same_day else day + 1)
        assert not np.isnan(changed.baseline[:, day]).any(), key
        np.testing.assert_array_equal(changed.baseline[:, known], truth[key].baseline[:, known], str(key))
        assert (changed.baseline[:, day:] != truth[key].baseline[:, day:]).any(), key
        if changed.paid_share is not None:
            np.testing.assert_array_equal(changed.paid_share[:, known], truth[key].paid_share[:, known])


def test_an_event_sees_only_its_adjustment_hours(predict, truth):
    """Frontier n keeps hours s-4 to s-2 of the day's n-th event; all its other hours, and all later days, change."""
    load = LOAD.copy()
    load[:, REFIT_DAY:] *= 3
    for frontier, start in enumerate(STARTS["hour"]):
        load[frontier, REFIT_DAY, start - 5 : start - 2] = LOAD[frontier, REFIT_DAY, start - 5 : start - 2]
    checked = 0
    for (method, grain, uses_same_day), changed in predict(load).items():
        if not uses_same_day or method == "control_group":
            continue
        before, after = truth[method, grain, True].baseline[:, REFIT_DAY], changed.baseline[:, REFIT_DAY]
        np.testing.assert_array_equal(after[:, : STARTS[grain][0] - 1], before[:, : STARTS[grain][0] - 1])
        for start, end in zip(STARTS[grain], (*STARTS[grain][1:], 25), strict=True):
            frontier, event = STARTS["hour"].index(start), slice(start - 1, end - 1)
            np.testing.assert_array_equal(after[frontier, event], before[frontier, event], method)
            assert (after[-1, event] != before[-1, event]).all(), method
            checked += 1
    assert checked == 6 * 5 + 6


def test_the_control_group_sees_other_frontiers_alone(truth):
    load = LOAD.copy()
    load[0, REFIT_DAY:] *= 3
    before, after = truth["control_group", "hour", True].baseline, control_group(with_load(HISTORY, load))
    np.testing.assert_array_equal(after[0, : REFIT_DAY + 1], before[0, : REFIT_DAY + 1])
    assert (after[1:, REFIT_DAY] > before[1:, REFIT_DAY]).all()


def test_an_offer_rests_on_earlier_days():
    load = LOAD.copy()
    load[:, REFIT_DAY:] *= 3
    lbc = np.full(FRONTIERS, 5000.0)
    before, after = (offer(with_load(HISTORY, given), REFIT_DAY, 0, lbc, 0.2, 0.9) for given in (LOAD, load))
    assert (before > 0).all()
    np.testing.assert_array_equal(before, after)
