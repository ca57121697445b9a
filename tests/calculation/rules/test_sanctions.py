"""DDV art. 16.8 and 17. The first contract runs 09-01 to 09-20, the next 10-01 to 10-10."""

from rules.scenario import ON_TARGET, TEST_HOURS, scenario, shed

PERIODS = "sanction, start_date, end_date"
ZEROS = "sanction = 'failed_test'"


def zeros(case):
    return case.rows("fct_sanctions", "ddv_frontier_id, start_date, end_date", ZEROS)


@scenario
def test_a_zero_starts_after_the_deadline_to_ask_for_a_second_test(case):
    for name, declared in (("declared", "failed"), ("undeclared", None), ("verified", "passed")):
        case.premises(name)
        case.contract(name, name)
        case.test("09-03", declared, frontier=name)
    yield
    assert zeros(case) == [("declared", "09-05", None), ("undeclared", "09-05", None), ("verified", "09-08", None)]


@scenario
def test_a_request_holds_off_the_zero_only_if_it_is_in_time(case):
    for name, requested_on in (("in_time", "09-07"), ("late", "09-08")):
        case.premises(name, but={"09-12": ON_TARGET})
        case.contract(name, name)
        case.test("09-03", frontier=name)
        case.test("09-12", requested_on=requested_on, frontier=name)
    yield
    assert zeros(case) == [("late", "09-08", "09-12")]
    edges = "ddv_frontier_id = '@late' and date in ('09-07', '09-08', '09-12', '09-13')"
    assert case.rows("fct_baseline_days", "date, computed_lbc_kwh, lbc_kwh", edges) == [
        ("09-07", 2400, 2400),
        ("09-08", 2400, 0),
        ("09-12", 2400, 0),
        ("09-13", 2400, 2400),
    ]


@scenario
def test_a_failed_second_test_starts_a_zero_the_next_day(case):
    case.premises()
    case.contract()
    case.test("09-03")
    case.test("09-10", requested_on="09-04")
    yield
    assert case.rows("fct_sanctions", f"{PERIODS}, tests") == [("failed_test", "09-11", None, "2024-09-10 second")]


@scenario
def test_a_second_test_never_held_starts_a_zero_after_the_term_or_the_deadline(case):
    for name, day in (("early", "09-03"), ("at_the_end", "09-19")):
        case.premises(name)
        case.contract(name, name)
        case.test(day, frontier=name)
        case.test(None, requested_on=day, frontier=name)
    yield
    assert zeros(case) == [("at_the_end", "09-24", None), ("early", "09-21", None)]


def cancelled_second(case, but=None, next_kwh_day=960):
    """Fails a test of 160 kWh, asks for a second, and has it cancelled."""
    case.premises(but=but)
    case.contract()
    case.test("09-03")
    case.test("09-10", None, requested_on="09-04", cancelled=True)
    if next_kwh_day:
        case.contract("next", term=("10-01", "10-10"), kwh_day=next_kwh_day)


def carried_grade(case):
    columns = "target_kwh, result, other_target_kwh, other_result"
    return case.rows("fct_tests", columns, "kind = 'second' and result != 'cancelled'")


@scenario
def test_a_cancelled_second_test_starts_no_zero_until_there_is_a_next_contract(case):
    cancelled_second(case, next_kwh_day=None)
    case.contract("rejected", term=("10-01", "10-10"), agent_id="B")
    yield
    assert zeros(case) == []
    assert case.rows("rpt_test_results", "date, kind, result") == [
        ("09-03", "first", "failed"),
        ("09-10", "second", "cancelled"),
    ]


@scenario
def test_a_cancelled_second_test_held_later_in_its_term_is_not_carried(case):
    cancelled_second(case, {"09-17": ON_TARGET})
    case.test("09-17", requested_on="09-12")
    yield
    assert carried_grade(case) == [(160, "passed", None, None)]
    assert zeros(case) == []


@scenario
def test_a_void_repeat_leaves_a_cancelled_second_test_owed(case):
    cancelled_second(case)
    case.test("09-17", requested_on="09-12", start_hour=22)
    yield
    assert zeros(case) == [("P", "10-11", None)]


@scenario
def test_a_carried_test_not_asked_for_starts_a_zero_after_the_next_contract(case):
    cancelled_second(case)
    yield
    assert case.rows("fct_sanction_tests", "start_date, test_date, ground") == [
        ("10-11", "09-03", "carried_second_not_held")
    ]


@scenario
def test_a_carried_test_asked_for_and_never_held_starts_a_zero_too(case):
    cancelled_second(case)
    case.test(None, requested_on="10-02")
    yield
    assert zeros(case) == [("P", "10-11", None)]


@scenario
def test_a_carried_test_passed_at_the_larger_target_passes_both(case):
    cancelled_second(case, {"10-04": shed(50, TEST_HOURS)}, next_kwh_day=1200)
    case.test("10-04", requested_on="10-02")
    yield
    assert carried_grade(case) == [(200, "passed", 160, "passed")]
    assert zeros(case) == []


@scenario
def test_a_carried_test_can_pass_the_smaller_target_alone(case):
    cancelled_second(case, {"10-04": shed(20, TEST_HOURS)}, next_kwh_day=480)
    case.test("10-04", requested_on="10-02")
    yield
    assert carried_grade(case) == [(160, "failed", 80, "passed")]
    assert zeros(case) == [("P", "10-05", None)]
    assert case.rows("dim_ddv_frontiers", "failures_to_ban") == [1]


@scenario
def test_a_void_test_in_the_next_contract_leaves_the_carried_target_to_the_one_after_it(case):
    cancelled_second(case, {"10-04": shed(20, TEST_HOURS)}, next_kwh_day=480)
    case.test("10-02", requested_on="10-01", start_hour=22)
    case.test("10-04", requested_on="10-03")
    yield
    assert case.rows("fct_tests", "target_kwh, result, other_result", "date = '10-04'") == [(160, "failed", "passed")]


@scenario
def test_a_carried_test_that_fails_both_targets_counts_twice(case):
    cancelled_second(case, {"10-04": shed(19.999, TEST_HOURS)}, next_kwh_day=480)
    case.test("10-04", requested_on="10-02")
    yield
    assert carried_grade(case) == [(160, "failed", 80, "failed")]
    assert case.rows("dim_ddv_frontiers", "failures_to_ban") == [0]


@scenario
def test_a_carried_test_cancelled_again_moves_to_the_contract_after(case):
    cancelled_second(case)
    case.test(None, requested_on="10-02", cancelled=True)
    case.contract("open", term=("10-25", "11-15"), kwh_day=480)
    yield
    assert zeros(case) == []
    assert case.rows("fct_tests_due", "contract_id, reason, deadline, hourly_target_kwh") == [
        ("open", "carried_second_test", "11-15", 40)
    ]


def veteran(case, name="P", **columns):
    """Registered long before its readings start."""
    case.premises(name, first="10-31", registered_on="2022-07-01", **columns)


def sanction_on(case, *dates):
    return [case.rows("fct_baseline_days", "sanction", f"date = '{day}'")[0] for day in dates]


@scenario
def test_a_ban_lasts_12_months_and_no_pass_lifts_it(case):
    veteran(case)
    case.past("failed", "2023-03-10", "2023-04-10", "2023-05-31")
    case.past("passed", "2023-07-01")
    yield
    assert sanction_on(case, "2023-05-31", "2023-06-01", "05-31", "06-01") == [
        "failed_test",
        "three_failures",
        "three_failures",
        None,
    ]
    months = "month in ('2023-05-01', '2023-06-01', '2023-07-01', '05-01', '06-01')"
    assert case.rows("fct_failed_test_counters", "month, failed_tests, is_banned", months) == [
        ("2023-05-01", 2, False),
        ("2023-06-01", 3, True),
        ("2023-07-01", 0, True),
        ("05-01", 0, True),
        ("06-01", 0, False),
    ]


@scenario
def test_failures_count_for_12_whole_months(case):
    for name, first in (("inside", "2023-06-01"), ("outside", "2023-05-31")):
        veteran(case, name)
        case.past("failed", first, "01-10", "05-10", frontier=name)
    yield
    assert case.rows("fct_sanctions", "ddv_frontier_id, start_date", f"not {ZEROS}") == [("inside", "06-01")]


@scenario
def test_each_failure_says_the_last_count_that_takes_it(case):
    for name, failed in (("two", ("2023-10-31", "2023-11-01", "10-31")), ("three", ("01-10", "05-10", "10-31"))):
        veteran(case, name)
        case.past("failed", *failed, frontier=name)
    yield
    assert case.rows("fct_counted_failures", "ddv_frontier_id, date, next_counted_on, last_counted_on") == [
        ("three", "01-10", "11-01", "11-01"),
        ("three", "05-10", "11-01", "11-01"),
        ("three", "10-31", "11-01", "11-01"),
        ("two", "2023-11-01", "11-01", "11-01"),
        ("two", "10-31", "11-01", "2025-10-01"),
    ]


@scenario
def test_three_new_failures_start_a_ban_during_another(case):
    veteran(case)
    case.past("failed", "2023-03-10", "2023-04-10", "2023-05-10", "2023-06-01", "2023-07-10", "2023-08-10")
    yield
    assert case.rows("fct_sanctions", "start_date, end_date", f"not {ZEROS}") == [
        ("2023-06-01", "05-31"),
        ("2023-09-01", "08-31"),
    ]
    assert sanction_on(case, "08-31", "09-01") == ["three_failures", "failed_test"]


@scenario
def test_an_earlier_cancellation_lasts_12_months_and_ranks_first(case):
    veteran(case, cancelled_on="2022-03-15")
    case.past("failed", "2022-01-10", "2022-02-10", "2022-03-10")
    yield
    assert sanction_on(case, "2022-07-01", "2023-03-14", "2023-03-15") == [
        "earlier_cancellation",
        "earlier_cancellation",
        "three_failures",
    ]
