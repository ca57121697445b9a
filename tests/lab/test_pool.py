"""The replay and the pool, on loads whose right answer is known."""

from dataclasses import replace

import numpy as np
import pytest
from lab.histories import LEGAL, flat, history_of

from lineabase.lab._pool import Pool, promises
from lineabase.lab._replay import Replay, fewest_days, safe_quantity
from lineabase.lab._sites import Capability, Sites
from lineabase.lab.creg_2022 import creg_2022
from lineabase.lab.history import DOMINGO, FESTIVO, LABORAL, SABADO
from lineabase.lab.offers import deliverable, offer

DAYS = 280


def sites_of(load, lbc=2400, capability=None, holidays=(), events=(), **changes):
    history = history_of(load, holidays, events)
    count = len(history.load)
    sites = Sites(
        day_type=history.day_type,
        load=history.load.astype(float),
        site_of=np.arange(count),
        capabilities=[capability or Capability([0.2])] * count,
        is_measured=history.is_measured,
        is_lost=np.zeros_like(history.is_measured),
        lbc=np.broadcast_to(np.reshape(lbc, (-1, 1, 1)) / 24, (count, 4, 24)),
    )
    return replace(sites, **changes)


def pool_of(sites, day_type=LABORAL, cap=0.1):
    return Pool(sites, day_type, np.broadcast_to(cap, len(sites)), 4)


def promised(sites, confidence=0.9, target=None, cap=0.1):
    return promises([pool_of(sites, day_type, cap) for day_type in range(4)], confidence, target)


def noise(sites, days=DAYS, spread=4, seed=1):
    return np.random.default_rng(seed).normal(100, spread, (sites, days)).round(2)


@pytest.mark.parametrize(("lbc", "wh"), [(2400, 480_000), (2300, 380_000), (9000, 480_000), (1920, 0)])
def test_a_steady_site_promises_what_is_verified_and_never_more_than_it_sheds(lbc, wh):
    assert [each.wh[0] for each in promised(sites_of(flat([100] * DAYS), lbc))] == [wh, wh, wh, 0]


@pytest.mark.parametrize(
    ("capability", "hours", "kwh"),
    [
        (Capability([1], 30, 8, 17), (1, 24), 300),
        (Capability([1], 500, 8, 17), (1, 24), 1000),
        (Capability([0.5], first_hour=8, last_hour=17), (16, 20), 100),
        (Capability([0.5], first_hour=8, last_hour=17), (18, 20), 0),
    ],
)
def test_a_site_sheds_only_in_its_hours_and_no_more_than_its_load(capability, hours, kwh):
    promise = promised(sites_of(flat([100] * DAYS), capability=capability, hours=hours))[LABORAL]
    assert promise.wh[0] == kwh * 1000 == pytest.approx(promise.curves[0, max(hours[0], 8) - 1 : 17].sum())


def test_a_premises_adds_up_its_meters():
    sites = sites_of(flat([60] * DAYS, [40] * DAYS))
    one = {name: getattr(sites, name)[:1] for name in ("is_measured", "is_lost", "lbc")}
    both = replace(sites, site_of=np.array([0, 0]), capabilities=[Capability([0.1]), Capability([1], 5)], **one)
    assert promised(both)[LABORAL].wh.tolist() == [(6 + 5) * 24_000]


def test_hourly_verification_counts_no_hour_that_is_above_its_lbc():
    sites = sites_of(np.tile([130.0, 70.0], (1, DAYS, 12)))
    assert promised(sites)[LABORAL].wh[0] == 480_000
    assert promised(replace(sites, is_verified_hourly=True))[LABORAL].wh[0] == 12 * 14_000


def test_pooling_gains_only_where_the_sites_do_not_move_together():
    apart, together = (pool_of(sites_of(flat(*load))) for load in (noise(16), np.tile(noise(1), (16, 1))))
    assert apart.most(apart.usable(0.9), 0.9) > 1.2 * apart.single_offers(0.9).sum()
    assert together.most(together.usable(0.9), 0.9) == together.single_offers(0.9).sum()


def test_days_of_events_do_not_pass_for_independence():
    events = [(site, day) for site in range(8) for day in range(DAYS) if (site + day) % 3 == 0]
    load = flat(*np.tile(noise(1), (8, 1)))
    whole, gappy = (promised(sites_of(load, events=each))[LABORAL].wh.sum() for each in ((), events))
    assert gappy == pytest.approx(whole, rel=0.05)


@pytest.mark.parametrize("seed", range(4))
def test_a_promise_keeps_its_limits_and_holds_on_days_not_seen(seed):
    chance = np.random.default_rng(seed)
    sizes, common = chance.uniform(0.2, 5, (12, 1)), chance.normal(1, 0.02, 4 * DAYS)
    load = sizes * common * noise(12, 4 * DAYS, chance.uniform(1, 14, (12, 1)), seed)
    lbc, caps = 2400 * sizes[:, 0] * chance.uniform(0.9, 1.05, 12), chance.choice([0.03, 0.1], 12)
    sites = sites_of(flat(*load[:, :DAYS]), lbc)
    most = promised(sites, cap=caps)[LABORAL]
    half = promised(sites, target=int(most.wh.sum()) // 2, cap=caps)[LABORAL]
    assert half.wh.sum() == most.wh.sum() // 2 and 0 < (half.wh > 0).sum() < (most.wh > 0).sum()
    for promise in (most, half):
        listed = promise.wh > 0
        assert (promise.wh <= 1000 * lbc).all() and (promise.activation_failure <= caps)[listed].all()
        assert promise.curves.sum(1) == pytest.approx(promise.wh) and promise.met_probability >= 0.9
        delivered = deliverable(lbc[:, None], 24 * load[:, DAYS:], 0.2)[listed].sum(0)
        assert (1000 * delivered >= promise.wh.sum()).mean() >= 0.9


def test_more_confidence_never_sells_more():
    pool = pool_of(sites_of(flat(*noise(6))))
    sold = [pool.most(pool.usable(each), each) for each in (0.5, 0.8, 0.9, 0.95, 0.99)]
    assert sold == sorted(sold, reverse=True) and sold[0] > sold[-1] > 0


def test_a_target_takes_the_smallest_site_that_reaches_it_or_all_and_falls_short():
    sites = sites_of(flat(*([size] * DAYS for size in (400, 100, 200))), [9600, 2400, 4800])
    for target, wh in ((480_000, [0, 480_000, 0]), (480_001, [0, 0, 480_001]), (10**7, [1_920_000, 480_000, 960_000])):
        assert promised(sites, target=target)[LABORAL].wh.tolist() == wh


def test_the_cap_on_failures_is_met_on_its_threshold():
    """Of 199 working days, 19 with nothing delivered are a chance of 20 in 200, and 20 are one of 21 in 200."""
    for bad_days, reason in ((19, ""), (20, "test_risk")):
        load = np.full(DAYS - 3, 100.0)
        load[np.flatnonzero(np.arange(DAYS - 3) % 7 < 5)[: 9 * bad_days : 9]] = 130
        pool = pool_of(sites_of(flat(load)))
        assert (pool.days[0], pool.reasons(0.9)[0]) == (199, reason)


def test_a_day_lost_to_the_meter_delivers_nothing_and_a_silent_meter_is_left_out():
    load = np.full((3, DAYS), 100.0)
    load[:2, 5:250:5], load[2, -7:] = np.nan, np.nan
    sites = sites_of(flat(*load))
    is_lost = ~sites.is_measured & np.array([[True], [False], [False]])
    assert pool_of(replace(sites, is_lost=is_lost)).reasons(0.9).tolist() == ["test_risk", "", "not_reporting"]


def test_two_days_lost_lately_do_not_cancel_a_steady_years_offer():
    load = np.full((1, DAYS), 100.0)
    load[0, [-10, -11]] = np.nan
    sites = sites_of(flat(*load))
    assert promised(replace(sites, is_lost=~sites.is_measured))[LABORAL].wh[0] == 480_000


def test_a_load_that_has_just_risen_above_its_lbc_is_judged_as_it_is_now():
    assert promised(sites_of(flat([100] * (DAYS - 21) + [110] * 21)))[LABORAL].wh[0] == 2400_000 - 0.8 * 2640_000


def test_a_site_that_shed_nothing_in_one_event_of_three_is_no_safe_promise():
    steady = flat([100] * DAYS)
    assert promised(sites_of(steady, capability=Capability([0.2, 0.1, 0.2])))[LABORAL].wh[0] == 240_000
    assert pool_of(sites_of(steady, capability=Capability([0.2, 0, 0.2]))).reasons(0.9)[0] == "test_risk"


def test_a_holidays_offer_must_hold_on_saturdays_too():
    holidays = range(0, DAYS, 21)
    load = np.array([110 if day % 7 == 5 else 100 for day in range(DAYS)])
    history = history_of(flat(load), holidays)
    offers = [offer(history, DAYS, day_type, np.array([2400]), 0.2, 0.9)[0] for day_type in (DOMINGO, FESTIVO)]
    assert offers == [480, 2400 - 0.8 * 2640]


def test_single_offers_for_days_off_hold_on_wandering_loads():
    load = 100 * np.exp(np.cumsum(np.random.default_rng(3).normal(0, 0.006, (60, DAYS)), axis=1))
    history, filed = history_of(flat(*load)), DAYS - 31
    lbc = creg_2022(history_of(flat(*load[:, :filed])), LEGAL).next_lbc
    for day_type in (SABADO, DOMINGO):
        offers = offer(history, filed, day_type, lbc[:, day_type], 0.2, 0.9)
        term = filed + 3 + np.flatnonzero(history.day_type[filed + 3 :] == day_type)
        delivered = deliverable(lbc[:, day_type, None], history.kwh[:, term], 0.2)
        assert (offers > 0).mean() > 0.8 and (delivered >= offers[:, None])[offers > 0].mean() >= 0.9


@pytest.mark.parametrize("confidence", [0.5, 0.8, 0.85, 0.9, 0.99])
def test_the_stated_confidence_is_the_inverse_of_the_safe_quantity(confidence):
    needed, replay = fewest_days(confidence), Replay(np.arange(0), np.ones(0))
    assert np.isnan(safe_quantity(np.arange(needed - 1.0)[None], confidence)[0])
    for days in (needed, 150, 251):
        totals = np.arange(float(days))
        safe = safe_quantity(totals[None], confidence)[0]
        assert replay.confidence_of(safe, totals) >= confidence > replay.confidence_of(safe + 0.5, totals)
