"""Resolución 101 043. The indicators' cases have May and October to themselves."""

from rules.scenario import scenario, shed
from support import hourly

STATUS = "offer_id, status, reason"
PAY = "accepted_kwh, verified_kwh, payment_cop, deviation_cop"
HOUR = "price_without_cop_kwh, price_with_cop_kwh, accepted_kwh, benefit_cop, cost_cop, delta_cop_kwh"


def less(kwh, hours=(19,)):
    return shed(kwh, hours, load=5000)


@scenario
def test_a_weekly_offer_is_rejected_for_the_first_reason(case):
    for name in "PQRS":
        case.rd_premises(name)
    case.rd_premises("exporter", exports_surplus=True)
    case.rd_premises("new", registered_on="05-03")
    case.add("rd_reserve_prices", week_start="06-17", price_cop_mwh=500_000)
    late, dear = {"submitted_at": "06-12 09:00"}, {"price": 500_000.01}
    case.weekly_offer("a", "07-02", "P", tue=0.5, submitted_at="07-01 09:00")
    case.weekly_offer("b", "06-18", "P", tue=0.5, submitted_at="06-17 09:00")
    case.weekly_offer("c", "06-17", "new", tue=0.5, **late)
    case.weekly_offer("d", "06-17", "new", tue=0.999999)
    case.weekly_offer("e", "06-17", "new exporter", tue=1)
    case.weekly_offer("f", "06-17", "P exporter", tue=1, agent="B")
    case.weekly_offer("g", "06-17", "P", tue=1, agent="B")
    case.weekly_offer("h", "06-17", "P Q", tue=1, submitted_at="05-03 08:00")
    case.weekly_offer("i", "06-17", "P", tue=1, **dear)
    case.weekly_offer("j", "06-17", "R", tue=1, wed=1, **dear)
    case.weekly_offer("k", "06-17", "S", tue=1, submitted_at="06-12 08:59:59")
    for name in "hi":
        case.add("rd_rejections", offer_id=name)
    case.add("event_days", ddv_frontier_id="R", date="06-18")
    yield
    assert case.rows("fct_rd_offers", "offer_id, reason") == [
        ("a", "outside_programme"),
        ("b", "not_monday"),
        ("c", "late"),
        ("d", "below_minimum"),
        ("e", "frontier_not_registered"),
        ("f", "exports_surplus"),
        ("g", "wrong_agent"),
        ("h", "duplicate_frontier"),
        ("i", "security"),
        ("j", "above_reserve"),
        ("j", "other_programme"),
        ("k", None),
    ]


@scenario
def test_a_daily_offer_closes_at_8_the_day_before_and_needs_1_mwh_an_hour(case):
    case.rd_premises()
    case.daily_offer("a", "06-30", {19: 1})
    case.daily_offer("b", "07-01", {19: 1}, submitted_at="06-30 08:00")
    case.daily_offer("c", "07-01", {19: 5, 20: 0.999999})
    case.daily_offer("d", "07-01", {19: 1}, submitted_at="06-30 07:59:59")
    case.daily_offer("e", "07-01", {20: 1}, submitted_at="06-30 07:59:59")
    yield
    assert case.rows("fct_rd_offers", "offer_id, reason") == [
        ("a", "outside_programme"),
        ("b", "late"),
        ("c", "below_minimum"),
        ("d", None),
        ("e", "duplicate_frontier"),
    ]


@scenario
def test_an_offer_is_pending_while_its_reserve_price_or_market_data_is_missing(case):
    case.rd_premises()
    case.weekly_offer("no_reserve", "06-24", tue=1)
    case.daily_offer("no_market", "07-02", {19: 2})
    case.daily_offer("one_hour_known", "07-03", {19: 2, 20: 2})
    case.spot_market("07-03")
    yield
    assert case.rows("fct_rd_offers", f"status, reason, {PAY}") == [("pending", None, 0, 0, 0, 0)] * 3
    assert case.rows("fct_event_days", "date") == []


@scenario
def test_an_offer_is_in_merit_while_the_benefit_covers_its_cost(case):
    case.rd_premises()
    # 300 x 10000 - 100 x 8000 = 2 200 000.
    for day, price in (("07-09", 1_100_000), ("07-10", 1_100_000.01)):
        case.spot_market(day)
        case.daily_offer(day.replace("-", ""), day, {19: 2}, price=price)
    yield
    assert case.rows("fct_rd_offers", STATUS) == [("0709", "accepted", None), ("0710", "rejected", "out_of_merit")]
    assert case.rows("fct_rd_hours", f"date, {HOUR}", "date in ('07-09', '07-10')") == [
        ("07-09", 300, 100, 2000, 2_200_000, 2_200_000, 275),
        ("07-10", 300, 300, 0, 0, 0, 0),
    ]


@scenario
def test_the_dearest_offer_is_dropped_first_and_on_a_tie_the_later(case):
    # Two offers bring 2 200 000 and three 2 300 000; one alone does not move the price.
    for name, submitted_at in (("a", "06-02 07:00"), ("b", "06-01 07:00"), ("c", "06-02 07:00")):
        case.rd_premises(name)
        case.daily_offer(name, "07-11", {19: 1}, name, 1_000_000, submitted_at)
    case.spot_market("07-11")
    yield
    assert case.rows("fct_rd_offers", "offer_id", "status = 'accepted'") == ["a", "b"]


@scenario
def test_scarce_supply_takes_the_dearest_price_and_no_purchases_left_no_delta(case):
    case.rd_premises()
    case.spot_market("07-12", demand=900_000, purchases=2000)
    case.daily_offer("O", "07-12", {19: 2}, price=100_000)
    yield
    assert case.rows("fct_rd_hours", HOUR, "date = '07-12'") == [(300, 300, 2000, 600_000, 200_000, None)]


@scenario
def test_pay_is_for_what_was_verified_and_the_deviation_is_only_told(case):
    case.rd_premises("daily", but={"07-16": less(750, [3, 19])})
    case.rd_premises("hourly", but={"07-16": less(750, [3, 19])})
    case.rd_premises("over", but={"07-16": less(4000)})
    for name in ("daily", "hourly", "over"):
        verification = "hourly" if name == "hourly" else "daily"
        case.daily_offer(name, "07-16", {19: 2}, name, 100_000.01, verification=verification)
    case.spot_market("07-16")
    yield
    assert case.rows("fct_rd_offers", f"offer_id, {PAY}") == [
        ("daily", 2000, 1500, 150_000.02, 65_000.01),
        ("hourly", 2000, 750, 75_000.01, 162_500.02),
        ("over", 2000, 2000, 200_000.02, 0),
    ]
    assert case.rows("rpt_agent_statements", "net_cop, rd_deviation_cop") == [(425_000.05, 227_500.03)]
    # The delta is 600 000.06 / 4000 = 150.0000 to 4 decimals.
    assert case.rows("fct_rd_days", "collected_cop, surplus_cop", "date = '07-16'") == [(600_000, 174_999.95)]


@scenario
def test_a_frontier_in_another_programme_unmeasured_or_sanctioned_verifies_nothing(case):
    for name in ("busy", "free", "sanctioned"):
        case.rd_premises(name, but={"07-17": less(500)})
    case.rd_premises("silent", but={"07-17": None})
    case.add("event_days", ddv_frontier_id="busy", date="07-17")
    case.past("failed", "07-10", frontier="sanctioned")
    case.spot_market("07-17")
    case.daily_offer("O", "07-17", {19: 2}, "busy free sanctioned silent")
    yield
    assert case.rows("fct_rd_frontier_days", "ddv_frontier_id, reduction_kwh, reason") == [
        ("busy", 0, "other_programme"),
        ("free", 500, None),
        ("sanctioned", 0, "sanctioned"),
        ("silent", 0, "not_measured"),
    ]
    assert case.rows("fct_savings", "ddv_frontier_id, value_cop", "saved_kwh > 0") == [("free", 250_000)]


@scenario
def test_the_cnds_dispatch_and_prices_rule_with_ours_beside_them(case):
    for name, price, dispatched in (("cheap", 100_000, 0), ("dear", 5_000_000, 1.5), ("over", 6_000_000, 9)):
        case.rd_premises(name)
        case.daily_offer(name, "07-18", {19: 2}, name, price)
        case.add("rd_dispatch", offer_id=name, date="07-18", **hourly({19: dispatched}, "mwh"))
    case.spot_market("07-18")
    case.add("rd_prices", date="07-18", hour=19, price_without_cop_kwh=400, price_with_cop_kwh=350)
    yield
    assert case.rows("fct_rd_offers", "offer_id, reason, accepted_kwh") == [
        ("cheap", "out_of_merit", 0),
        ("dear", None, 1500),
        ("over", None, 2000),
    ]
    assert case.rows("fct_rd_hours", HOUR, "date = '07-18'") == [(400, 350, 3500, 1_725_000, 19_500_000, 3000)]
    ours = "price_origin, merit_price_without_cop_kwh, merit_price_with_cop_kwh, merit_kwh"
    assert case.rows("fct_rd_hours", ours, "date = '07-18'") == [("cnd", 300, 100, 2000)]


@scenario
def test_an_offer_left_out_of_the_cnds_dispatch_is_not_paid_on_our_merit(case):
    for name in ("listed", "left_out"):
        case.rd_premises(name)
        case.daily_offer(name, "07-25", {19: 2}, name, 100_000)
    case.add("rd_dispatch", offer_id="listed", date="07-25", **hourly({19: 2}, "mwh"))
    case.spot_market("07-25")
    yield
    assert case.rows("fct_rd_offer_hours", "offer_id, merit_kwh, accepted_kwh") == [
        ("left_out", 2000, 0),
        ("listed", 2000, 2000),
    ]


@scenario
def test_the_cnds_dispatch_settles_an_offer_with_no_market_data(case):
    case.rd_premises(but={"07-19": less(2000)})
    case.daily_offer("O", "07-19", {19: 2})
    case.add("rd_dispatch", offer_id="O", date="07-19", **hourly({19: 2}, "mwh"))
    yield
    assert case.rows("fct_rd_offers", f"status, {PAY}") == [("accepted", 2000, 2000, 1_000_000, 0)]


@scenario
def test_stage_1_cost_is_shared_to_the_cent_and_a_tie_goes_to_the_lower_id(case):
    case.rd_premises(but={"05-21": less(1000), "05-22": less(1000)})
    case.add("rd_reserve_prices", week_start="05-20", price_cop_mwh=200)
    case.weekly_offer("O", "05-20", price=100, tue=1, wed=1, thu=2)
    for day, demands in (("05-21", (5, 5, 5)), ("05-22", (1, 2, 4)), ("05-23", (1, 1, 1))):
        for agent, kwh in zip("XYZ", demands, strict=True):
            case.add("retailer_demand", agent_id=agent, date=day, kwh=kwh)
    yield
    assert case.rows("fct_rd_cost_shares", "date, agent_id, cost_cop") == [
        *(("05-21", "X", 33.34), ("05-21", "Y", 33.33), ("05-21", "Z", 33.33)),
        *(("05-22", "X", 14.29), ("05-22", "Y", 28.57), ("05-22", "Z", 57.14)),
    ]
    assert case.rows("rpt_agent_statements", "agent_id, net_cop") == [
        ("A", 200),
        ("X", -47.63),
        ("Y", -61.9),
        ("Z", -90.47),
    ]
    may = "offers_presented, offered_kwh, delivery_rate, stage_1_cost_cop, gross_savings_cop"
    assert case.rows("rpt_rd_indicators", may, "month = '05-01'") == [(1, 4000, 0.5, 200, None)]


@scenario
def test_the_indicators_of_a_month(case):
    case.rd_premises(but={"10-01": less(1500)})
    case.rd_premises("Q")
    case.spot_market("10-01", hours=(19, 20))
    case.daily_offer("dispatched", "10-01", {19: 2}, price=400_000)
    case.daily_offer("dear", "10-01", {20: 1}, "Q", price=1_000_000)
    case.daily_offer("late", "10-02", {19: 5}, price=100_000, submitted_at="10-01 08:00")
    yield
    expected = {
        "price_without_cop_kwh": 300,
        "price_with_cop_kwh": 200,
        "gross_savings_cop": 2_200_000,
        "activation_cost_cop": 800_000,
        "net_savings_cop": 1_400_000,
        "offers_presented": 3,
        "offered_kwh": 8000,
        "offers_dispatched": 1,
        "dispatched_kwh": 2000,
        "offers_pending": 0,
        "mean_price_cop_mwh": 500_000,
        "weighted_price_cop_mwh": 287_500,
        "delivery_rate": 0.75,
        "frontiers_dispatched": 1,
        "stage_2_cost_cop": 600_000,
        "deviation_cop": 260_000,
    }
    [october] = case.rows("rpt_rd_indicators", ", ".join(expected), "month = '10-01'")
    assert dict(zip(expected, october, strict=True)) == expected
    assert case.rows("rpt_rd_daily_prices", "hours, price_with_cop_kwh", "date = '10-01'") == [(2, 200)]
    empty = "offers_presented, mean_price_cop_mwh, delivery_rate"
    assert case.rows("rpt_rd_indicators", empty, "month = '01-01'") == [(0, None, None)]
