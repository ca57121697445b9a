"""What is lawful and still worth a look."""

from rules.scenario import ON_TARGET, TEST_HOURS, scenario, shed, span
from support import hourly, lineabase, query


def flagged(case, flag, columns="ddv_frontier_id, date, kwh"):
    return case.rows("fct_review_flags", columns, f"flag = '{flag}'")


def flagged_hours(case):
    """These name no premises, so `case.rows` cannot tell whose they are."""
    return query(
        case.workspace,
        f"select replace(subject_id, '{case.prefix}', ''), strftime(date, '%m-%d'), kwh from fct_review_flags "
        f"where flag = 'hour_out_of_scale' and starts_with(subject_id, '{case.prefix}') order by all",
    )


@scenario
def test_a_plain_delivery_raises_no_flag(case):
    case.premises(but={"09-02": shed(40)})
    case.contract(verification="hourly")
    case.curve("consumption", 100)
    case.activate("09-02")
    yield
    assert case.rows("fct_ddv_contract_days", "status") == ["met"]
    assert case.rows("fct_review_flags", "flag") == []


@scenario
def test_pay_for_zeros_or_for_load_that_only_moved_is_flagged(case):
    moved = [0, 200] + [100] * 22
    case.premises(but={"09-02": 0, "09-03": moved, "09-04": [0, 199.999, *moved[2:]]})
    case.contract(verification="hourly")
    for day in ("09-02", "09-03", "09-04"):
        case.activate(day, {1: 0.1})
    yield
    assert flagged(case, "paid_for_zeros") == [("P", "09-02", 100)]
    assert flagged(case, "no_net_saving") == [("P", "09-03", 100)]


@scenario
def test_pay_that_rests_on_an_hour_of_zero_is_flagged_unless_the_baseline_has_such_hours(case):
    padded, nearly, nights = [100] * 10 + [0] * 14, [100] * 10 + [0.001] * 14, [0] * 6 + [100] * 18
    loads = {"padded": (100, padded), "nearly": (100, nearly), "nights": (nights, [0] * 6 + [50] * 18)}
    for name, (load, that_day) in loads.items():
        case.premises(name, {"09-02": that_day}, load)
        case.contract(name, name)
        case.activate("09-02", contract=name)
    yield
    assert case.rows("fct_ddv_frontier_days", "ddv_frontier_id", "ddvv_kwh > 0") == sorted(loads)
    assert flagged(case, "paid_for_zero_hours") == [("padded", "09-02", 1400)]
    assert flagged(case, "passed_on_zero_hours") == [("padded", "09-02", 1400)]


@scenario
def test_verified_by_the_hour_only_the_zeros_of_those_hours_count(case):
    for name, zero_hour in (("inside", 12), ("outside", 13), ("first", 1)):
        that_day = [0 if hour == zero_hour else kwh for hour, kwh in enumerate(ON_TARGET, 1)]
        case.premises(name, dict.fromkeys(("09-02", "09-03"), that_day))
        case.contract(name, name, verification="hourly")
        case.test("09-02", frontier=name)
        case.activate("09-03", dict.fromkeys(TEST_HOURS, 0.04), name)
    yield
    assert len(case.rows("fct_tests", "kind", "result = 'passed'")) == 6
    assert flagged(case, "paid_for_zero_hours") == [("inside", "09-03", 220)]
    assert flagged(case, "passed_on_zero_hours") == [("inside", "09-02", 220), ("inside", "09-03", 220)]


@scenario
def test_an_rd_reduction_that_rests_on_an_hour_of_zero_is_flagged(case):
    case.rd_premises(but={"08-13": shed(5000, [19], load=5000)})
    case.daily_offer("O", "08-13", {19: 2})
    case.add("rd_dispatch", offer_id="O", date="08-13", **hourly({19: 2}, "mwh"))
    yield
    assert flagged(case, "paid_for_zero_hours", "subject, subject_id, kwh") == [("offer", "O", 5000)]


@scenario
def test_an_hour_3_times_the_highest_of_a_week_or_more_of_history_is_flagged(case):
    def peak(kwh):
        return [100] * 23 + [kwh]

    case.frontier("on", "09-01", "09-08", but={"09-08": peak(300)})
    case.frontier("under", "09-01", "09-08", but={"09-08": peak(299.999)})
    case.frontier("young", "09-02", "09-08", but={"09-08": peak(300)})
    case.frontier("seasonal", "06-01", "09-08", but={"06-02": peak(101), "09-08": peak(300)})
    case.frontier("twice", "08-20", "09-08", but={"08-30": peak(300), "09-02": peak(310), "09-08": peak(930)})
    yield
    assert flagged_hours(case) == [
        ("on", "09-08", 300),
        ("twice", "08-30", 300),
        ("twice", "09-08", 930),
    ]
    assert case.rows("fct_readings", "source, kwh_24", "frontier_id = '@on' and date = '09-08'") == [("meter", 300)]
    said = lineabase("explain", "-w", case.workspace.root, f"{case.prefix}on", "--date", "2024-09-08").out
    assert "far above every hour of the earlier days. It reads 300.000 kWh" in " ".join(said.split())


@scenario
def test_a_declared_shape_is_flagged_when_over_a_quarter_of_the_day_would_have_to_move(case):
    for name, peak in (("quarter", 200), ("more", 201)):
        case.premises(name)
        case.contract(name, name)
        case.curve("consumption", [0] * 6 + [peak] * 6 + [200 - peak / 2] * 12, name, name)
        case.test("09-03", frontier=name)
    yield
    assert flagged(case, "declared_shape_far") == [("more", "09-03", 606)]


@scenario
def test_a_baseline_on_few_days_replaced_zeros_or_void_events_is_flagged(case):
    case.premises("two", first="06-11", but=dict.fromkeys(("07-01", "07-20")))
    case.premises("three", first="06-11", but={"07-01": None})
    case.premises("zero", but={"08-13": 0})
    case.premises("void")
    case.test("08-13", frontier="void")
    case.premises("rejected")
    case.contract("C", "rejected", ("08-10", "08-15"), "08-01")
    case.activate("08-10")
    yield
    assert case.rows("fct_review_flags", "ddv_frontier_id, flag, subject_id") == [
        ("rejected", "baseline_on_void_events", "sabado"),
        ("two", "thin_baseline", "festivo"),
        ("void", "baseline_on_void_events", "laboral"),
        ("zero", "baseline_on_replaced_zeros", "laboral"),
    ]


@scenario
def test_a_baseline_that_rose_over_15_percent_in_its_last_21_days_is_flagged(case):
    for name, load in (("on", 115), ("past", 115.001)):
        case.premises(name, but=dict.fromkeys(span("07-30", "08-19"), load))
    yield
    assert flagged(case, "baseline_rose", "ddv_frontier_id, subject_id") == [("past", "laboral")]


@scenario
def test_a_programme_met_and_still_failed_is_flagged(case):
    case.premises(but={"09-02": shed(100, [1])})
    case.contract()
    case.activate("09-02", {1: 0.1})
    yield
    assert flagged(case, "met_but_failed") == [("P", "09-02", 60)]
    assert flagged(case, "repeated_failures") == []


@scenario
def test_one_bad_day_that_led_to_several_failures_is_flagged_once(case):
    case.premises()
    case.contract()
    case.activate("09-02")
    case.test("09-03")
    case.test("09-10", requested_on="09-04")
    yield
    assert flagged(case, "repeated_failures") == [("P", "09-02", 160)]


@scenario
def test_a_contract_or_an_offer_taken_under_sanction_is_flagged(case):
    case.rd_premises()
    case.past("failed", "08-01")
    case.contract()
    case.daily_offer("O", "08-13", {19: 2})
    case.add("rd_dispatch", offer_id="O", date="08-13", **hourly({19: 2}, "mwh"))
    yield
    assert flagged(case, "admitted_under_sanction") == [("P", "08-25", 960)]
    assert flagged(case, "accepted_under_sanction") == [("P", "08-13", 2000)]
