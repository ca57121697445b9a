"""DDV art. 14 to 16: targets, grades, and the tests still owed."""

from rules.scenario import ON_TARGET, TEST_HOURS, drawn, scenario, shed, span

GRADE = "date, kind, target_kwh, verified_kwh, result, reason"
OPEN_TERM = {"term": ("10-28", "11-20"), "registered_on": "10-15"}


@scenario
def test_a_test_lasts_the_most_hours_that_the_daily_quantity_covers(case):
    for name, peak in (("a", 240), ("b", 240.001), ("c", 961)):
        case.premises(name)
        case.contract(name, name)
        case.curve("disconnection", {3: 1, 20: peak}, name, name)
        case.test("09-03", frontier=name)
    yield
    assert case.rows("fct_tests", "ddv_frontier_id, hours, target_kwh") == [
        ("a", 4, 960),
        ("b", 3, 720.003),
        ("c", 1, 961),
    ]


@scenario
def test_a_test_fails_for_the_first_reason_that_applies(case):
    almost = shed(40, [9, 10, 11])[:11] + shed(39.999)[11:]
    case.premises(but={"09-02": None, "09-03": None, "09-04": None, "09-05": almost, "09-06": shed(80, [9, 12])})
    case.contract()
    case.test("09-02", None)
    case.test("09-03", "failed")
    for day in ("09-04", "09-05", "09-06"):
        case.test(day)
    yield
    assert case.rows("fct_tests", GRADE) == [
        ("09-02", "first", 160, 0, "failed", "not_declared"),
        ("09-03", "first", 160, 0, "failed", "declared_failed"),
        ("09-04", "first", 160, 0, "failed", "not_measured"),
        ("09-05", "first", 160, 159.999, "failed", "below_target"),
        ("09-06", "first", 160, 160, "passed", None),
    ]


@scenario
def test_a_result_must_be_declared_within_12_hours_of_the_tests_end(case):
    case.premises(but=dict.fromkeys(("10-28", "10-29", "10-31"), ON_TARGET))
    case.contract(**OPEN_TERM)
    case.test("10-28", declared_at="10-29 00:00:00")
    case.test("10-29", declared_at="10-30 00:00:01")
    case.test("10-31", declared_at="11-01 00:00:00")
    case.test("11-01")
    yield
    assert case.rows("fct_tests", "date, verified_kwh, reason") == [
        ("10-28", 160, None),
        ("10-29", 160, "not_declared"),
        ("10-31", 160, None),
    ]


@scenario
def test_a_test_is_void_with_no_contract_on_an_activation_at_target_0_or_past_midnight(case):
    case.premises(but={"09-02": shed(40), "09-04": shed(40)})
    case.contract(kwh_domingo=0)
    case.activate("09-02")
    case.test("09-01")
    case.test("09-02")
    case.test("09-03", start_hour=22)
    case.test("09-04", start_hour=21)
    case.test("09-05", cancelled=True)
    case.test("09-21")
    yield
    assert case.rows("fct_tests", "date, result, void_reason, target_kwh", "kind = 'first'") == [
        ("09-01", "void", "zero_target", None),
        ("09-02", "void", "activation_day", None),
        ("09-03", "void", "past_midnight", None),
        ("09-04", "passed", None, 160),
        ("09-05", "cancelled", None, None),
        ("09-21", "void", "no_contract", None),
    ]


@scenario
def test_a_second_test_keeps_the_failed_target_unless_the_cnd_sets_its_own(case):
    for name, cnd in (("a", {}), ("b", {"hours": 3}), ("c", {"hours": 1, "hourly_target_kwh": 5})):
        case.premises(name, but={"09-07": shed(30, TEST_HOURS)})
        case.contract(name, name, kwh_sabado=240)
        case.test("09-03", frontier=name, hours=2, hourly_target_kwh=30)
        case.test("09-07", requested_on="09-04", frontier=name, **cnd)
    yield
    assert case.rows("fct_tests", "ddv_frontier_id, target_kwh, verified_kwh", "kind = 'second'") == [
        ("a", 60, 60),
        ("b", 90, 90),
        ("c", 5, 30),
    ]


@scenario
def test_an_activation_is_a_test_on_the_computed_lbc(case):
    case.premises(but={"09-02": shed(39.999, TEST_HOURS), "09-03": None, "09-04": ON_TARGET})
    case.past("failed", "08-30")
    case.contract()
    for day in ("09-02", "09-03", "09-04"):
        case.activate(day, {9: 0.1})
    yield
    assert case.rows("fct_tests", GRADE, "kind != 'past'") == [
        ("09-02", "activation", 160, 159.996, "failed", "below_target"),
        ("09-03", "activation", 160, 0, "failed", "not_measured"),
        ("09-04", "activation", 160, 160, "passed", None),
    ]


@scenario
def test_a_short_day_with_no_later_test_is_deemed_a_failure(case):
    for name in ("untested", "tested", "cancelled", "void", "unheld"):
        case.premises(name)
    case.premises("delivered", but={"09-10": ON_TARGET})
    case.contract(frontiers="untested tested cancelled void unheld delivered")
    case.activate("09-10")
    case.test("09-11", frontier="tested")
    case.test("09-11", frontier="cancelled", cancelled=True)
    case.test("09-11", frontier="void", start_hour=24)
    case.test("09-11", frontier="unheld")
    case.test(None, requested_on="09-12", frontier="unheld")
    yield
    assert case.rows("fct_tests", "ddv_frontier_id, date, reason", "kind = 'deemed'") == [
        (name, "09-20", "not_tested") for name in ("unheld", "untested", "void")
    ]


@scenario
def test_a_frontier_never_tested_is_due_in_7_days_and_within_the_term(case):
    for name in ("long", "short", "cancelled", "tested"):
        case.premises(name)
    case.contract("C", "long cancelled tested", **OPEN_TERM)
    case.contract("D", "short", ("10-28", "11-02"), "10-15")
    case.test("10-29", frontier="cancelled", cancelled=True)
    case.past("passed", "08-01", frontier="tested")
    yield
    assert case.rows("fct_tests_due", "ddv_frontier_id, reason, deadline") == [
        ("cancelled", "never_tested", "11-04"),
        ("long", "never_tested", "11-04"),
        ("short", "never_tested", "11-02"),
    ]


@scenario
def test_a_higher_hourly_disconnection_makes_a_test_due(case):
    for name, peak in (("same", 40), ("higher", 40.001)):
        case.premises(name, but={"09-03": ON_TARGET})
        case.contract(name, name)
        case.test("09-03", frontier=name)
        case.contract(f"{name}_next", name, **OPEN_TERM)
        case.curve("disconnection", {1: peak}, f"{name}_next", name)
    yield
    assert case.rows("fct_tests_due", "ddv_frontier_id, reason, deadline") == [("higher", "higher_target", "11-04")]


@scenario
def test_60_days_under_contracts_since_the_last_pass_make_a_test_due(case):
    # After 08-29: 27 + 29 + 4 days.
    for name, passed_on in (("60", "08-29"), ("59", "08-30")):
        case.premises(name)
        case.past("passed", passed_on, frontier=name)
    case.contract("1", "60 59", ("08-28", "09-25"))
    case.contract("2", "60 59", ("09-27", "10-25"))
    case.contract("3", "60 59", **OPEN_TERM)
    yield
    assert case.rows("fct_tests_due", "ddv_frontier_id, reason, arose_on, deadline") == [
        ("60", "sixty_days", "10-31", "11-07")
    ]


@scenario
def test_a_short_day_and_a_request_make_tests_due(case):
    case.premises()
    case.contract(**OPEN_TERM)
    case.activate("10-29")
    case.test(None, requested_on="10-30")
    yield
    assert case.rows("fct_tests_due", "reason, deadline, is_overdue") == [
        ("second_test", "11-09", False),
        ("short_day", "10-30", True),
    ]
    assert case.rows("fct_tests_due", "proposed_date", "is_overdue") == ["11-01"]


@scenario
def test_the_proposed_day_is_drawn_from_the_seed_and_avoids_activations(case):
    case.premises()
    case.contract(term=("11-01", "11-20"), registered_on="10-15")
    case.curve("disconnection", 40, test_start_hour=14)
    possible = span("11-01", "11-08")
    activated = drawn(case, 1, possible)
    case.activate(activated)
    yield
    proposal = "proposed_date, proposed_start_hour, hours, hourly_target_kwh, seed"
    assert case.rows("fct_tests_due", proposal) == [(drawn(case, 1, set(possible) - {activated}), 14, 4, 40, 1)]
