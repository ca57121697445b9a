"""Filings that come again, are moved or back a contract; and totals with an unknown part."""

from rules.scenario import ON_TARGET, TEST_HOURS, Market, scenario, shed
from support import hourly

# These cases need the market's days, periods and statements to themselves.
market = Market("filings")
LESS = shed(2000, [19], load=5000)


@scenario
def test_a_late_report_is_not_revived_with_no_stamp_unless_one_was_on_time(case):
    case.frontier("F", "09-02", "09-03", load=1)
    case.report("F", "09-02", 2, file="readings_2", reported_at="09-05 00:01")
    case.report("F", "09-03", 2, file="readings_2", reported_at="09-06 00:01")
    case.report("F", "09-03", -1, file="readings_2", reported_at="09-06 00:00")
    yield
    assert case.rows("fct_readings", "date, reason, kwh") == [("09-02", "late", None), ("09-03", None, 24)]


@scenario
def test_each_approved_override_holds_from_its_day_and_an_unapproved_one_undoes_nothing(case):
    case.frontier("F", "09-01", "09-30", load=None)
    for file, (requested_on, approved, kwh) in enumerate((("09-02", True, 1), ("09-10", True, 2), ("09-17", False, 3))):
        terms = {"requested_on": requested_on, "importer_approved": True, "exporter_approved": approved}
        case.add(
            f"curve_overrides_{file}", frontier_id="F", month="09-01", curve_day_type="martes", **terms, **hourly(kwh)
        )
    yield
    assert case.rows("fct_readings", "date, kwh", "kwh > 0") == [
        ("09-03", 24),
        ("09-10", 48),
        ("09-17", 48),
        ("09-24", 48),
    ]
    assert case.rows("fct_curve_overrides", "valid_from, kwh_01") == [("09-10", 2)]


@scenario
def test_a_backing_frontier_is_examined_and_verified_and_the_total_does_not_grow(case):
    case.premises(but={"09-04": 60, "09-05": 80})
    for name in ("good", "greedy", "busy", "late"):
        case.premises(name, but={"09-04": 60, "09-05": 60})
    case.contract(price_cop_kwh=10)
    case.contract("other", "busy")
    backings = [("good", "09-05", 960), ("good", "09-06", 960), ("greedy", "09-05", 2400.001), ("busy", "09-05", 1)]
    for name, day, kwh in (*backings, ("late", "09-21", 1)):
        case.add("contract_backings", contract_id="C", date=day, ddv_frontier_id=name, kwh_day=kwh)
    case.contract("blocked", "good", ("09-20", "09-25"), "09-06")
    for day in ("09-04", "09-05"):
        case.activate(day)
    case.activate("09-06", 0.041)
    yield
    assert case.rows("fct_contract_backings", "ddv_frontier_id, date, reason") == [
        ("busy", "09-05", "overlap"),
        ("good", "09-05", None),
        ("good", "09-06", "overlap"),
        ("greedy", "09-05", "above_baseline"),
        ("late", "09-21", "outside_term"),
    ]
    assert case.rows("fct_contracts", "contract_id", "reason = 'overlap'") == ["blocked"]
    assert case.rows("fct_ddv_contract_days", "status, ddvv_kwh") == [("met", 960), ("met", 960), ("void", 0)]
    assert case.rows("fct_savings", "date, ddv_frontier_id, value_cop") == [
        ("09-04", "P", 9600),
        ("09-05", "P", 3200),
        ("09-05", "good", 6400),
    ]
    assert case.rows("fct_event_days", "date", "ddv_frontier_id = '@greedy'") == ["09-05"]


@scenario
def test_a_moved_test_takes_the_place_of_the_first_even_if_moved_back(case):
    for name in ("P", "back"):
        case.premises(name, but={"09-03": ON_TARGET, "09-05": ON_TARGET})
        case.contract(name, name)
        case.test("09-03", None, frontier=name)
        case.test("09-05", frontier=name, moved_from="09-03")
    case.test("09-03", frontier="back", moved_from="09-05", file="tests_later")
    yield
    assert case.rows("fct_tests", "ddv_frontier_id, date, result") == [
        ("P", "09-05", "passed"),
        ("back", "09-03", "passed"),
    ]
    assert case.rows("fct_event_days", "ddv_frontier_id, date") == [("P", "09-05"), ("back", "09-03")]


@scenario
def test_a_test_moved_several_times_is_held_on_its_last_day_alone(case):
    moves = {
        "round": [("09-04", "09-03"), ("09-05", "09-04"), ("09-03", "09-05")],
        "round_and_on": [("09-04", "09-03"), ("09-03", "09-04"), ("09-05", "09-03")],
        "newest_first": [("09-06", "09-05"), ("09-05", "09-04"), ("09-04", "09-03")],
        "stop_sent_again": [("09-04", "09-03"), ("09-05", "09-04"), ("09-04", "09-03")],
    }
    for name, steps in moves.items():
        case.premises(name)
        case.contract(name, name)
        case.test("09-03", None, frontier=name)
        for number, (day, moved_from) in enumerate(steps):
            case.test(day, None, frontier=name, moved_from=moved_from, file=f"tests_later_{number}")
    yield
    assert case.rows("fct_tests", "ddv_frontier_id, date") == [
        ("newest_first", "09-06"),
        ("round", "09-03"),
        ("round_and_on", "09-05"),
        ("stop_sent_again", "09-05"),
    ]


@scenario
def test_a_cancelled_second_test_stays_beside_its_new_day_and_a_rescheduled_one_does_not(case):
    for name, cancelled in (("cancelled", True), ("rescheduled", False)):
        case.premises(name, but={"09-11": ON_TARGET})
        case.contract(name, name)
        case.test("09-03", "failed", frontier=name)
        case.test("09-09", None, "09-04", name, cancelled=cancelled)
        case.test("09-11", "passed", "09-04", name, file="tests_later")
    yield
    assert case.rows("rpt_test_results", "ddv_frontier_id, date, result", "kind = 'second'") == [
        ("cancelled", "09-09", "cancelled"),
        ("cancelled", "09-11", "passed"),
        ("rescheduled", "09-11", "passed"),
    ]
    assert case.rows("fct_sanctions", "sanction") == []


@scenario
def test_the_smaller_target_of_a_carried_test_takes_its_own_declaration(case):
    for name, declared in (("declared", "passed"), ("silent", None)):
        case.premises(name, but={"09-16": shed(20, TEST_HOURS)})
        case.contract(f"{name}_1", name, ("09-01", "09-10"), kwh_day=480)
        case.contract(f"{name}_2", name, ("09-11", "09-30"))
        case.test("09-05", "failed", frontier=name)
        case.test("09-09", None, "09-05", name, cancelled=True)
        case.test("09-16", "failed", "09-12", name, other_declared_result=declared)
    yield
    assert case.rows("fct_tests", "ddv_frontier_id, result, other_target_kwh, other_result", "date = '09-16'") == [
        ("declared", "failed", 80, "passed"),
        ("silent", "failed", 80, "failed"),
    ]


@scenario
def test_a_test_is_due_on_entering_a_contract_under_a_zero_until_one_is_passed(case):
    for name, declared in (("fails", "failed"), ("passes", "passed")):
        case.premises(name, but={"10-29": ON_TARGET})
        case.past("failed", "09-01", frontier=name)
        case.contract(name, name, ("10-28", "11-20"), "10-15")
        case.test("10-29", declared, frontier=name)
    yield
    assert case.rows("fct_tests_due", "ddv_frontier_id, reason, deadline") == [("fails", "under_sanction", "11-04")]


@market
def test_an_offer_sent_again_binds_only_if_it_is_valid(case):
    for name, repeat in (("late", ("08-05 08:00", 1)), ("small", ("08-05 07:00", 0.5)), ("valid", ("08-05 07:59", 1))):
        case.rd_premises(name)
        case.daily_offer(name, "08-06", {19: 2}, name)
        case.daily_offer(name, "08-06", {19: repeat[1]}, name, submitted_at=repeat[0], file="rd_daily_offers_later")
    yield
    assert case.rows("fct_rd_offers", "offer_id, reason, offered_kwh") == [
        ("late", None, 2000),
        ("small", None, 2000),
        ("valid", None, 1000),
    ]
    assert case.rows("fct_review_flags", "subject_id", "flag = 'invalid_repeat'") == ["late", "small"]
    assert case.rows("rpt_agent_statements", "net_cop, provisional_reason") == [(0, "pending_offer")]


@market
def test_an_offer_sent_again_with_a_frontier_that_another_holds_undoes_nothing(case):
    for name in "PQ":
        case.rd_premises(name)
    filings = {
        # It adds a frontier that was taken in between.
        "08-13": (("grows", "P"), ("holder", "Q"), ("grows", "P Q")),
        # It is amended after a duplicate came.
        "08-14": (("amended", "P"), ("intruder", "P"), ("amended", "P")),
        # The second's first version was never valid.
        "08-15": (("first", "P"), ("second", "P"), ("first", "P"), ("second", "P")),
        # A withdrawal frees the frontier.
        "08-16": (("leaves", "P"), ("moves", "Q"), ("leaves", None), ("moves", "P")),
    }
    for day, versions in filings.items():
        for turn, (name, frontiers) in enumerate(versions, start=1):
            mwh, file = {19: turn if frontiers else 0}, f"rd_daily_offers_{turn}"
            case.daily_offer(name, day, mwh, frontiers or "P", submitted_at=f"08-0{turn} 07:00", file=file)
    yield
    assert case.rows("fct_rd_offers", "date, offer_id, reason, offered_kwh") == [
        ("08-13", "grows", None, 1000),
        ("08-13", "holder", None, 2000),
        ("08-14", "amended", None, 1000),
        ("08-14", "intruder", "duplicate_frontier", 2000),
        ("08-15", "first", None, 3000),
        ("08-15", "second", "duplicate_frontier", 4000),
        ("08-16", "moves", None, 4000),
    ]
    assert case.rows("fct_review_flags", "subject_id", "flag = 'invalid_repeat'") == ["amended", "grows"]


@market
def test_a_rejection_names_one_of_two_offers_with_one_id(case):
    case.rd_premises()
    for name, week, day, stage in (("daily", "05-13", "07-02", 2), ("last_loaded", "05-20", "07-03", None)):
        case.weekly_offer(name, week, tue=1)
        case.daily_offer(name, day, {19: 1})
        case.add("rd_rejections", offer_id=name, stage=stage)
    yield
    assert case.rows("fct_rd_offers", "offer_id, stage", "reason = 'security'") == [("daily", 2), ("last_loaded", 1)]


@market
def test_where_the_stages_overlap_a_frontier_is_paid_in_stage_1_alone(case):
    case.add("rd_periods", stage=1, start_date="07-08", end_date="07-14")
    case.add("rd_reserve_prices", week_start="07-08", price_cop_mwh=500_000)
    for name in "PQ":
        case.rd_premises(name, but={"07-09": LESS})
    case.weekly_offer("weekly", "07-08", "P", tue=2)
    case.daily_offer("daily", "07-09", {19: 4}, "P Q", price=100_000)
    case.spot_market("07-09")
    yield
    assert case.rows("fct_savings", "programme, ddv_frontier_id, saved_kwh") == [
        ("rd_stage_1", "P", 2000),
        ("rd_stage_2", "P", 0),
        ("rd_stage_2", "Q", 2000),
    ]
    line = "role = 'market' and month = '07-01'"
    assert case.rows("(select month, role, amount_cop from fct_statement_lines)", "amount_cop", line) == [-1_200_000]


@market
def test_a_total_over_hours_with_no_price_is_unknown_but_the_cost_needs_none(case):
    case.rd_premises(but={"09-10": LESS})
    case.daily_offer("O", "09-10", {19: 2, 20: 2})
    case.add("rd_dispatch", offer_id="O", date="09-10", **hourly({19: 2, 20: 2}, "mwh"))
    case.spot_market("09-10")
    yield
    assert case.rows("fct_rd_days", "payment_cop, collected_cop, surplus_cop", "date = '09-10'") == [
        (1_000_000, None, None)
    ]
    totals = "activation_cost_cop, gross_savings_cop, net_savings_cop"
    assert case.rows("rpt_rd_indicators", totals, "month = '09-01'") == [(2_000_000, None, None)]
    assert case.rows("rpt_rd_daily_prices", "accepted_kwh, gross_savings_cop", "date = '09-10'") == [(4000, None)]


@market
def test_an_undecided_hour_is_unknown_and_so_is_each_total_that_has_it(case):
    case.add("rd_periods", stage=2, start_date="04-22", end_date="04-23")
    for name, hours in (("decided", {19: 2}), ("pending", {19: 1, 20: 1})):
        case.rd_premises(name, registered_on="04-01")
        case.daily_offer(name, "04-22", hours, name, 100_000, "04-20 07:00")
    case.spot_market("04-22")
    case.daily_offer("priced", "04-23", {19: 1}, "pending", submitted_at="04-20 07:00")
    case.add("market_hours", date="04-23", hour=19, demand_kwh=102_000, spot_purchases_kwh=10_000)
    for hour in (19, 20):
        case.add("rd_prices", date="04-23", hour=hour, price_without_cop_kwh=400, price_with_cop_kwh=350)
    yield
    april = "date < '05-01'"
    assert case.rows("fct_rd_hours", "date, hour, accepted_kwh, benefit_cop, cost_cop, delta_cop_kwh", april) == [
        ("04-22", 19, 3000, 2_300_000, 300_000, 42.8571),
        ("04-23", 19, None, None, None, None),
        ("04-23", 20, 0, None, 0, None),
    ]
    assert case.rows("fct_rd_days", "date, collected_cop, surplus_cop", april) == [("04-22", None, None)]
    assert case.rows("rpt_rd_daily_prices", "accepted_kwh, gross_savings_cop", april) == [(None, None)] * 2
    totals = "offers_pending, activation_cost_cop, gross_savings_cop, net_savings_cop"
    assert case.rows("rpt_rd_indicators", totals, "month = '04-01'") == [(2, None, None, None)]


@market
def test_the_higher_version_of_the_markets_day_rules_and_a_stray_dispatch_row_nothing(case):
    case.rd_premises(but={"06-04": LESS})
    case.add("rd_reserve_prices", week_start="06-03", price_cop_mwh=500_000)
    case.weekly_offer("W", "06-03", tue=2)
    case.asic("adem0604.tx3", ["DMRE;@X" + ";1" * 24])
    case.asic("adem0604.txf", ["DMRE;@X" + ";1" * 24, "DMRE;@Y" + ";1" * 24])
    case.spot_market("10-08", hours=())
    for version, purchases in (("txf", 10_000), ("txr", 1)):
        codes = {"PBNA": 300, "DMND": 102_000, "CBNA": purchases}
        case.asic(f"trsd1008.{version}", [f"{code};x" + f";{value}" * 24 for code, value in codes.items()])
    case.daily_offer("D", "10-08", {19: 2})
    case.add("rd_dispatch", offer_id="unknown", date="10-08", **hourly(1, "mwh"))
    yield
    assert case.rows("fct_rd_cost_shares", "agent_id, cost_cop") == [("X", 1_000_000)]
    assert case.rows("fct_rd_offers", "status", "stage = 2") == ["accepted"]
