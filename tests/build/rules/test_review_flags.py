"""What is lawful and still worth a look."""

from rules.scenario import scenario, shed, span
from support import hourly


def flagged(case, flag, columns="ddv_frontier_id, date, kwh"):
    return case.rows("fct_review_flags", columns, f"flag = '{flag}'")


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
