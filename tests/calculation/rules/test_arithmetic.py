"""Seeded properties: the SQL's integer arithmetic against Python's fractions, in whole Wh and cents."""

import random
import statistics
from datetime import date
from decimal import Decimal, localcontext
from fractions import Fraction
from math import floor

from rules.scenario import in_full, scenario, span, total

# Single Wh make ties and halves common; 50 GWh an hour overflows 64 bits when squared.
SCALES = (3, 40, 10**6, 5 * 10**10)


def kwh(wh):
    return Decimal(wh).scaleb(-3)


def rounded(value):
    return floor(value + Fraction(1, 2))


def root(value: Fraction) -> Fraction:
    """Exact where the root is rational, which is where a half can occur; else to 80 digits."""
    with localcontext(prec=80):
        return Fraction(Decimal(value.numerator * value.denominator).sqrt()) / value.denominator


def typical(history):
    q1, _, q3 = statistics.quantiles(map(Fraction, history), method="inclusive")
    reach = Fraction(3, 2) * (q3 - q1)
    ordinary = [Fraction(wh) for wh in history if q1 - reach <= wh <= q3 + reach]
    mean, margin = statistics.mean(ordinary), Fraction(3, 2) * root(statistics.variance(ordinary))
    low, high = rounded(max(mean - margin, 0)), rounded(mean + margin)
    return rounded(statistics.mean(Fraction(wh) for wh in history if low <= wh <= high)), low, high


@scenario
def test_curves_and_ranges_equal_exact_arithmetic(case):
    draw, history = random.Random(1), {}
    # At 40 MWh, some hours' sums of squares are just below 2^53 and others past it.
    for number, scale in enumerate((*SCALES * 2, 4 * 10**7)):
        loads = {}
        for day in span("07-02", "08-27"):
            loads[day] = [draw.randint(0, scale * draw.choice((1, 1, 1, 2))) for _ in range(24)]
            for hour, wh in enumerate(loads[day], start=1):
                weekday = date.fromisoformat(in_full(day)).weekday()
                if name := {1: "martes", 3: "jueves", 4: "viernes", 6: "domingo"}.get(weekday):
                    history.setdefault((f"F{number}", name, hour), []).append(wh)
        case.frontier(f"F{number}", "07-02", "09-01", but={day: list(map(kwh, wh)) for day, wh in loads.items()})
    yield
    columns = "frontier_id, curve_day_type, hour, kwh * 1000, low_kwh * 1000, high_kwh * 1000"
    found = {row[:3]: row[3:] for row in case.rows("fct_typical_curves", columns, "month = '09-01'")}
    assert {key: found[key] for key in history} == {key: typical(values) for key, values in history.items()}


def baseline(sample):
    mean = statistics.mean(map(Fraction, sample))
    variance = statistics.pvariance(map(Fraction, sample))
    if variance <= (mean / 20) ** 2:
        return "full", rounded(mean)
    return ("derated", rounded(mean - root(variance))) if variance <= (mean / 5) ** 2 else ("zero", 0)


@scenario
def test_tiers_and_derated_baselines_equal_exact_arithmetic(case):
    draw, expected = random.Random(2), {}
    holidays = ("07-01", "07-20", "08-07", "08-19")
    for number in range(32):
        mean, spread = 10 + SCALES[number % 4], draw.uniform(0.04, 0.45)
        loads = {day: round(mean * draw.uniform(1 - spread, 1 + spread)) for day in span("06-21", "08-19")}
        case.premises(f"P{number}", {day: total(kwh(wh)) for day, wh in loads.items()}, first="06-21", last="08-20")
        samples = {}
        for day, wh in loads.items():
            weekend = {5: "sabado", 6: "domingo"}.get(date.fromisoformat(in_full(day)).weekday(), "laboral")
            samples.setdefault("festivo" if day in holidays else weekend, []).append(wh)
        for day_type, sample in samples.items():
            expected[f"P{number}", day_type] = baseline(sample if day_type == "festivo" else sorted(sample)[1:-1])
    yield
    assert {tier for tier, _ in expected.values()} == {"full", "derated", "zero"}
    found = case.rows("fct_baselines", "ddv_frontier_id, day_type, tier, lbc_kwh * 1000", "cause = 'registration'")
    assert {row[:2]: row[2:] for row in found} == expected


def apportioned(amount, weights):
    exact = {name: Fraction(amount * weight, sum(weights.values())) for name, weight in weights.items()}
    favoured = sorted(exact, key=lambda name: (-(exact[name] % 1), name))[: amount - sum(map(floor, exact.values()))]
    return {name: floor(share) + (name in favoured) for name, share in exact.items()}


@scenario
def test_payments_and_cost_shares_equal_exact_arithmetic(case):
    draw, price = random.Random(3), Decimal("987654.321")
    saved = {day: draw.randint(1, 5 * 10**6) for day in span("06-03", "06-16")}
    case.rd_premises(but={day: [5000 - kwh(wh)] + [5000] * 23 for day, wh in saved.items()})
    for week in ("06-03", "06-10"):
        case.add("rd_reserve_prices", week_start=week, price_cop_mwh=price)
        every_day = dict.fromkeys(("mon", "tue", "wed", "thu", "fri", "sat", "sun"), 5)
        case.weekly_offer(f"O{week}", week, price=price, **every_day)
    expected = {}
    for number, (day, wh) in enumerate(saved.items()):
        demands = {f"R{agent}": draw.randint(1, SCALES[number % 4]) for agent in range(9)}
        for agent, demand in demands.items():
            case.add("retailer_demand", agent_id=agent, date=day, kwh=kwh(demand))
        cents = rounded(Fraction(price) * wh / 10**4)
        expected |= {(day, agent): share for agent, share in apportioned(cents, demands).items()}
    yield
    assert {row[:2]: row[2] for row in case.rows("fct_rd_cost_shares", "date, agent_id, cost_cop * 100")} == expected
