import numpy as np
import pytest
from lab.histories import LEGAL, flat, history_of

from lineabase.lab.creg_2022 import creg_2022
from lineabase.lab.methods import Prediction
from lineabase.lab.offers import deliverable, safe_offers, safe_quantity
from lineabase.lab.scoring import score


def scores_of(history, *predictions):
    scores = score(history, predictions)
    rows = {(r["method"], r["grain"], r["frontier_id"], r["day_type"]): r for r in scores.table.to_pylist()}
    return rows, {(item.frontier_id, item.method): item.reason for item in scores.exclusions}


def test_errors_and_phantom_reduction_by_hour_and_by_day():
    load = np.tile([100.0, 50.0], (1, 14, 12))
    rows, _ = scores_of(history_of(load), Prediction("m", "", load + np.tile([30, -10], 12)))
    figures = ("days", "mpe", "mape", "rrmse", "phantom_kwh", "measured_kwh")
    hourly, daily = ([rows["m", grain, "F0", "all"][name] for name in figures] for grain in ("hour", "day"))
    assert hourly == pytest.approx([14, 0.05, 0.25, 500**0.5 / 75, 14 * 360, 14 * 1800])
    assert daily == pytest.approx([14, 10 / 75, 10 / 75, 10 / 75, 14 * 240, 14 * 1800])
    assert [rows["m", "day", "F0", kind]["days"] for kind in ("laboral", "sabado", "domingo")] == [10, 2, 2]
    assert ("m", "day", "F0", "festivo") not in rows


def test_a_programmes_discount_lowers_what_is_paid_and_not_the_error():
    load = flat([100] * 14)
    rows, _ = scores_of(history_of(load), Prediction("m", "", load * 1.2, paid_share=np.full((1, 14), 0.95)))
    assert (rows["m", "day", "F0", "all"]["mpe"], rows["m", "day", "F0", "all"]["phantom_kwh"]) == pytest.approx(
        (0.2, 14 * 24 * 14)
    )


def test_days_without_consumption_enter_rrmse_alone():
    history = history_of(flat([70, 70, 70, 70, 70, 70, 0] * 2))
    rows, _ = scores_of(history, Prediction("m", "", flat([70] * 14)))
    assert rows["m", "hour", "F0", "all"]["mape"] == 0
    assert rows["m", "hour", "F0", "all"]["rrmse"] == pytest.approx(70 / 7**0.5 / 60)
    assert [rows["m", "hour", "F0", "domingo"][name] for name in ("mpe", "mape", "rrmse")] == [None] * 3


def test_all_methods_are_scored_on_the_same_clean_days():
    load = flat([100] * 20)
    load[0, 1] = np.nan
    patchy, wild, optional = flat([100] * 20), flat([100] * 20), flat([np.nan] * 10 + [100] * 10)
    patchy[0, 2], wild[0, :3] = np.nan, 999
    rows, excluded = scores_of(
        history_of(load, events=[(0, 0)]),
        Prediction("patchy", "", patchy),
        Prediction("wild", "", wild),
        Prediction("own", "", optional, sets_days=False),
    )
    assert (rows["wild", "day", "F0", "all"]["days"], rows["wild", "day", "F0", "all"]["rrmse"]) == (17, 0)
    assert excluded == {("F0", "own"): "few_like_days"}
    assert not any(key[0] == "own" for key in rows)


def test_a_frontier_with_too_little_is_listed_and_never_scored():
    load = flat([5] * 14, [np.nan] + [5] * 13, [np.nan] * 14, [0] * 14)
    rows, excluded = scores_of(history_of(load), Prediction("m", "", load))
    assert {key[2] for key in rows} == {"F0"}
    assert excluded == {("F1", None): "short_history", ("F2", None): "not_measured", ("F3", None): "no_consumption"}


def test_a_deliverable_reduction_is_verified_and_real():
    assert deliverable(np.array(100), np.array([80, 100, 110, 130]), 0.2) == pytest.approx([16, 20, 12, 0])


@pytest.mark.parametrize(("days", "rank"), [(8, np.nan), (9, 1), (38, 1), (39, 2), (99, 5)])
def test_the_safe_quantity_is_an_order_statistic(days, rank):
    values = np.append(np.arange(days, 0, -1.0), np.nan)
    np.testing.assert_equal(safe_quantity(values[None], 0.9), [rank])


@pytest.mark.parametrize("confidence", [0.8, 0.95])
def test_offers_are_delivered_with_their_confidence_and_are_worth_making(confidence):
    history = history_of(flat(*np.random.default_rng(5).normal(100, 3, (20, 300))))
    offers = safe_offers(history, creg_2022(history, LEGAL), 0.2, confidence).to_pandas()
    assert confidence <= offers.delivered_days.sum() / offers.checked_days.sum() < 0.99
    assert offers[offers.day_type == "laboral"].offer_kwh.between(0.5 * 480, 480).all()
    assert set(offers[offers.day_type == "festivo"].reason) == {"no_baseline"}


def test_the_check_counts_offers_that_a_rising_load_broke():
    history = history_of(flat([100] * 100 + [110] * 5))
    offers = safe_offers(history, creg_2022(history, LEGAL), 0.2, 0.9).to_pandas()
    assert (offers.checked_days - offers.delivered_days).tolist() == [3, 1, 1, 0]
