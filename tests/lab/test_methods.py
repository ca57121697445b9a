"""The methods outside the X-of-Y family, each worked from its definition."""

from datetime import date

import numpy as np
import pytest
from lab.histories import LEGAL, flat, history_of, noisy

from lineabase.lab.control_group import control_group
from lineabase.lab.creg_2022 import calculate, creg_2022
from lineabase.lab.earlier import creg_2010, creg_2015, decompose, previous_month
from lineabase.lab.history import DAY_TYPES, LABORAL, SABADO, read_history
from lineabase.lab.parameters import Parameters
from lineabase.lab.recommended import recommended, recommended_same_day, special_kind
from lineabase.lab.temperature import temperature_regression
from lineabase.workspace import marts

INDICES = np.array([1.1, 1.2, 1.15, 1.1, 1.05, 0.8, 0.6])
DAY = np.arange(130)
# A Monday from which neither Holy Week nor Christmas is in reach.
JUNE = date(2024, 6, 3)


def test_creg_2022_agrees_with_the_settlement_to_the_wh(demo):
    with marts.connect(demo) as con:
        history, parameters = read_history(con, events=["fct_event_days"]), Parameters.read(con)
        settled = con.execute("""
            with alone as (
                select ddv_frontier_id, min(frontier_id) as frontier_id from dim_member_periods
                group by all having count(*) = 1
            )
            select frontier_id, calculated_on, day_type, estimate_kwh * 1000, lbc_kwh * 1000, tier
            from fct_baselines join alone using (ddv_frontier_id)
        """).fetchall()
        treatments = {row[0] for row in con.execute("select distinct treatment from fct_baseline_samples").fetchall()}
    assert len(settled) > 100
    assert {"full", "derated", "zero"} <= {row[-1] for row in settled}
    assert {"lowest", "highest", "replaced", "added"} <= treatments
    for frontier_id, on, day_type, estimate_wh, lbc_wh, _ in settled:
        found = calculate(history, parameters, history.frontier_ids.index(frontier_id), (on - history.dates[0]).days)
        ours = found.get(DAY_TYPES.index(day_type))
        assert ((ours.estimate_wh, ours.lbc_wh) if ours else (None, 0)) == (estimate_wh, lbc_wh), (frontier_id, on)


@pytest.mark.parametrize(("swing", "lbc"), [(5, 100), (5.125, 94.875), (20, 80), (20.125, 0)])
def test_creg_2022_trims_and_derates(swing, lbc):
    load = np.full(60, 100.0)
    load[5::7] = [1, 900, *[100 - swing, 100 + swing] * 3]
    saturday = calculate(history_of(flat(load)), LEGAL, 0, 60)[SABADO]
    assert (saturday.estimate_wh, saturday.lbc_wh) == (2_400_000, lbc * 24_000)


def test_creg_2022_starts_with_60_measured_days_and_is_renewed_every_61():
    load = np.where(DAY < 61, 100.0, 200.0)
    load[3] = np.nan
    history = history_of(flat(load))
    estimate = creg_2022(history, LEGAL).estimate[0, :, 0]
    assert np.isnan(estimate[:61]).all()
    assert set(estimate[61:122]) == {100}
    assert set(estimate[122:]) == {200}
    assert LABORAL not in calculate(history, LEGAL, 0, 60)


def test_the_decomposition_recovers_a_known_trend_and_indices():
    days = DAY[:105]
    model = decompose(((1000 + 2 * days) * INDICES[days % 7])[None], days % 7)
    assert model.indices[0] == pytest.approx(INDICES, abs=0.002)
    assert model.indices.sum() == pytest.approx(7)
    assert (model.intercept[0], model.slope[0]) == pytest.approx((1000, 2), rel=0.002)


def test_creg_2010_forecasts_the_trend_around_events_and_closed_sundays():
    closed = np.array([1.2, 1.2, 1.2, 1.2, 1.2, 1, 0])
    load = np.array([(100 + 0.2 * DAY) * indices[DAY % 7] for indices in (INDICES, closed)])
    given = load.copy()
    given[0, 50] = 1
    # Not one whole week.
    given[1, :105:6] = np.nan
    result = creg_2010(history_of(flat(*given), events=[(0, 50)]), LEGAL)
    assert np.isnan(result.baseline[:, :105]).all()
    assert result.baseline[:, 105:, 0] == pytest.approx(load[:, 105:], rel=0.01)
    assert set(result.paid_share[:, 105:].flat) == {0.95}


def test_creg_2015_is_the_weekdays_mean_with_holidays_as_sundays():
    load = np.full(113, 100.0)
    load[0], load[7], load[6::7], load[14] = 9999, 240, 40, 200
    baseline = creg_2015(history_of(flat(load), holidays=(14,)), LEGAL).baseline[0, :, 0]
    assert baseline[112] == pytest.approx((240 + 13 * 100) / 14)
    assert baseline[111] == pytest.approx((200 + 15 * 40) / 16)


@pytest.mark.parametrize(("swing", "paid"), [(0, 0.95), (0.125, 0)])
def test_creg_2015_pays_up_to_a_mean_error_of_5_percent(swing, paid):
    """Of 15 weeks with a mean of 120, one is missed by 50% and one by 25%: 75% / 15 is 5%."""
    load = np.full(106, 120.0)
    load[:7], load[7:14] = 80 - swing, 160 + swing
    assert creg_2015(history_of(flat(load)), LEGAL).paid_share[0, 105] == paid


def test_previous_month_is_its_mean_day():
    load = [10] * 30 + [999] + [50] * 28 + [79] + [0] * 5
    baseline = previous_month(history_of(flat(load), events=[(0, 30)], first=date(2024, 1, 1)))[0, :, 0]
    assert np.isnan(baseline[:31]).all()
    assert baseline[31:].tolist() == [10] * 29 + [51] * 5


def test_the_temperature_regression_recovers_a_known_response():
    celsius = np.random.default_rng(3).normal(25, 4, (2, 70, 24))
    load = 200 * INDICES[DAY[:70] % 7, None] + np.arange(24) + 5 * celsius
    celsius[1] = np.nan
    baseline = temperature_regression(history_of(load), celsius)
    assert baseline[0, 28:] == pytest.approx(load[0, 28:], rel=1e-4)
    assert np.isnan(baseline[0, :28]).all()
    assert np.isnan(baseline[1]).all()


def test_the_control_group_follows_similar_frontiers_without_events():
    shape = 100 + 50 * np.sin(np.arange(24) / 4)
    load = np.array([size * np.tile(shape, (29, 1)) for size in (2, 1, 10, 30, 5, 7)] + [np.tile(200 - shape, (29, 1))])
    # Today the three controls are up by 10%, 20% and 30%. One more has an event, one shares the premises, and
    # the last is unlike the rest.
    load[:, 28] *= np.array([0, 1.1, 1.2, 1.3, 0, 0, 9])[:, None]
    baseline = control_group(history_of(load, events=[(4, 28)], premises=[0, 1, 2, 3, 4, 0, 6]))
    assert baseline[0, 28] == pytest.approx(2 * shape * 1.2)
    assert np.isnan(baseline[6, 28]).all()


def test_recommended_is_exact_on_a_repeating_week_and_ignores_events():
    load = flat(np.select([DAY % 7 < 5, DAY % 7 == 5], [100, 60], 30))
    given = load.copy()
    given[0, 100] = 0
    assert recommended(history_of(given, events=[(0, 100)], first=JUNE))[:, 14:] == pytest.approx(
        load[:, 14:], rel=1e-4
    )


def test_recommended_learns_who_rests_on_holidays():
    holidays, load = (14, 35, 56, 70, 98, 126), flat(*[np.where(DAY % 7 < 5, 100, 30)] * 2)
    load[0, list(holidays)] = 30
    rests, works = recommended(history_of(load, holidays, first=JUNE))[:, 126].mean(1)
    assert (rests, works) == pytest.approx((30, 100), abs=5)


def test_recommended_follows_a_new_level_and_forgets_one_bad_day():
    load = noisy(12, 130)
    load[0, 120:] *= 1.5
    usual = load[1, 122].mean()
    load[1, 120] = 0
    baseline = recommended(history_of(load))
    assert baseline[0, 122].mean() == pytest.approx(load[0, 122].mean(), rel=0.07)
    assert baseline[1, 122].mean() == pytest.approx(usual, rel=0.15)


def test_the_same_day_variant_takes_up_what_the_morning_shows():
    load = noisy(12, 100) * np.random.default_rng(4).normal(1, 0.15, (12, 100, 1))
    history = history_of(load)
    before = recommended(history)
    errors = [(baseline - load)[:, 60:, 8:].std() for baseline in (before, recommended_same_day(history, before, (9,)))]
    assert errors[1] < 0.4 * errors[0]


@pytest.mark.parametrize(
    ("day", "kind"),
    [
        ("2024-03-29", "feast"),
        ("2024-03-30", "eve"),
        ("2024-12-27", "lull"),
        ("2025-05-01", "holiday"),
        ("2025-05-02", "bridge"),
        ("2025-04-30", None),
        ("2023-12-24", None),
    ],
)
def test_special_days(day, kind):
    assert special_kind(date.fromisoformat(day), {date(2025, 5, 1)}) == kind
