"""The agenda's eight actions. The market is settled through 10-31."""

from rules.scenario import ON_TARGET, scenario, shed, span
from support import query

OPEN_TERM = {"term": ("10-18", "11-16"), "registered_on": "10-15"}


def items(case, action, more=""):
    columns = f"ddv_frontier_id, arose_on, strftime(due_at, '%m-%d %H:%M'){more}"
    return case.rows("rpt_agenda", columns, f"action = '{action}'")


def premises(case, *details, **columns):
    """One whose meter is not retired on the last day."""
    case.premises(*details, **columns)
    case.extracts["frontiers"][-1]["end_date"] = None


def under_contract(case, names, **but):
    for name in names.split():
        premises(case, name, but=but.get(name))
        case.contract(name, name, **OPEN_TERM)


@scenario
def test_a_result_is_to_be_declared_12_hours_after_the_test_and_is_listed_7_days_more(case):
    under_contract(case, "ahead shortened second declared cancelled void seventh eighth")
    case.test("11-05", None, frontier="ahead")
    case.test("11-05", None, frontier="shortened", hours=2)
    case.test("11-05", None, requested_on="11-02", frontier="second", start_hour=21)
    case.test("11-05", frontier="declared")
    case.test("11-05", None, frontier="cancelled", cancelled=True)
    case.test("11-05", None, frontier="void", start_hour=22)
    case.test("10-23", None, frontier="seventh")
    case.test("10-22", None, frontier="eighth")
    yield
    assert items(case, "declare_test", ", subject_id, reasons, agent_id, at_stake_kwh") == [
        ("ahead", "11-05", "11-06 00:00", "ahead", "first", "A", 2400),
        ("second", "11-05", "11-06 12:00", "second", "second", "A", 2400),
        ("seventh", "10-23", "10-24 00:00", "seventh", "first", "A", 2400),
        ("shortened", "11-05", "11-05 22:00", "shortened", "first", "A", 2400),
    ]


@scenario
def test_a_failure_asks_for_a_second_test_until_one_is_requested_in_time_or_a_test_passes(case):
    under_contract(case, "declared metered activated ahead pending asked late passed", passed={"10-30": ON_TARGET})
    case.test("10-30", "failed", frontier="declared")
    for name in ("metered", "asked", "late", "passed"):
        case.test("10-29", frontier=name)
    case.activate("10-31", contract="activated")
    case.test("11-05", "failed", frontier="ahead")
    case.test("11-05", None, frontier="pending")
    case.test(None, requested_on="11-02", frontier="asked")
    case.test(None, requested_on="11-03", frontier="late")
    case.test("10-30", frontier="passed")
    yield
    assert items(case, "request_second_test", ", reasons") == [
        ("activated", "10-31", "11-04 23:59", "below_target"),
        ("ahead", "11-05", "11-06 23:59", "declared_failed"),
        ("declared", "10-30", "10-31 23:59", "declared_failed"),
        ("late", "10-29", "11-02 23:59", "below_target"),
        ("metered", "10-29", "11-02 23:59", "below_target"),
    ]


@scenario
def test_a_test_that_is_due_is_listed_until_one_that_can_be_held_is_filed(case):
    for name in ("unfiled", "filed", "cancelled", "void", "requested", "later"):
        premises(case, name)
    case.contract("C", "unfiled filed cancelled void requested", ("10-28", "11-20"), "10-15")
    case.contract("L", "later", ("11-10", "11-13"), "11-02")
    case.test("11-02", None, frontier="filed")
    case.test("11-02", None, frontier="cancelled", cancelled=True)
    case.test("11-02", None, frontier="void", start_hour=22)
    case.test("10-29", "failed", frontier="requested")
    case.test(None, requested_on="10-30", frontier="requested")
    yield
    assert items(case, "hold_test", ", reasons") == [
        ("cancelled", "10-28", "11-04 23:59", "never_tested"),
        ("later", "11-10", "11-13 23:59", "never_tested"),
        ("requested", "10-30", "11-09 23:59", "second_test"),
        ("unfiled", "10-28", "11-04 23:59", "never_tested"),
        ("void", "10-28", "11-04 23:59", "never_tested"),
    ]


@scenario
def test_a_renewal_is_due_3_days_before_the_first_day_with_no_admitted_contract(case):
    for name in ("renewed", "gap", "rejected", "seventh", "eighth"):
        premises(case, name)
    case.contract("C", "renewed gap rejected", ("10-20", "11-09"), "10-15")
    case.contract("next", "renewed", ("11-10", "11-20"), "11-07")
    case.contract("after_a_day", "gap", ("11-11", "11-20"), "11-07")
    case.contract("too_late", "rejected", ("11-10", "11-20"), "11-08")
    case.contract("7", "seventh", ("10-20", "10-26"), "10-15")
    case.contract("8", "eighth", ("10-20", "10-25"), "10-15")
    yield
    assert items(case, "renew_contract", ", subject_id, at_stake_kwh") == [
        ("gap", "10-15", "11-07 23:59", "C", 960),
        ("gap", "11-07", "11-18 23:59", "after_a_day", 960),
        ("rejected", "10-15", "11-07 23:59", "C", 960),
        ("renewed", "11-07", "11-18 23:59", "next", 960),
        ("seventh", "10-15", "10-24 23:59", "7", 960),
    ]


@scenario
def test_a_filing_that_fails_is_to_be_mended_by_the_last_moment_to_file_it(case):
    under_contract(case, "P")
    for name in ("Q", "R", "S"):
        premises(case, name)
    case.contract("long", "Q R", ("11-10", "12-10"), "11-01", kwh_day=2400.001)
    case.contract("past", "Q", ("09-01", "10-01"))
    case.activate("11-05", contract="P")
    for day in ("10-24", "10-25", "11-06"):
        case.activate(day, 0.041, contract="P")
    case.daily_offer("daily", "11-05", {19: 0.5}, "S", submitted_at="11-01 07:00")
    case.weekly_offer("weekly", "11-11", "S", submitted_at="11-02 07:00", mon=0.5, tue=0.7)
    yield
    assert items(case, "mend_filing", ", subject_kind, subject_id, generator_id, at_stake_kwh") == [
        ("P", "10-25", "10-24 07:59", "programme", "P", "G", 984),
        ("P", "11-06", "11-05 07:59", "programme", "P", "G", 984),
        ("Q", "11-01", "11-07 23:59", "contract", "long", None, 2400.001),
        ("R", "11-01", "11-07 23:59", "contract", "long", None, 2400.001),
        ("S", "11-01", "11-04 07:59", "offer", "daily", None, 500),
        ("S", "11-02", "11-06 08:59", "offer", "weekly", None, 700),
    ]
    assert case.rows("rpt_agenda", "distinct reasons", "subject_id = '@long'") == ["above_baseline term_too_long"]


@scenario
def test_an_item_tells_nothing_of_a_rivals_lbc_or_contracts(case):
    under_contract(case, "P")
    case.contract("probe", "P", ("11-10", "11-20"), "11-01", agent_id="B", kwh_day=2400.001)
    yield
    assert case.rows("rpt_agenda", "action, reasons", "agent_id = '@B'") == [("mend_filing", "wrong_agent")]


@scenario
def test_a_baseline_changes_on_its_61st_day_by_age_or_by_a_filing(case):
    lower = dict.fromkeys(span("09-02", "10-31"), shed(10))
    premises(case, "aged", lower, registered_on="09-02", rd_from="09-02")
    premises(case, "idle", lower, registered_on="09-02")
    premises(case, "joins", lower, rd_from="11-10")
    premises(case, "renewed", lower, registered_on="09-02")
    case.add("baseline_requests", ddv_frontier_id="renewed", date="11-01")
    premises(case, "seventh", lower, registered_on="08-24")
    premises(case, "eighth", lower, registered_on="08-23")
    yield
    assert items(case, "baseline_changes", ", reasons, lbc_now_kwh, lbc_then_kwh, at_stake_kwh") == [
        ("aged", "09-02", "11-02 23:59", "age", 2400, 2160, 240),
        ("idle", "09-02", "11-02 23:59", "contract", 2400, 2160, 240),
        ("joins", "08-20", "11-10 23:59", "age", 2400, 2160, 240),
        ("renewed", "11-01", "01-01 23:59", "contract", 2400, 2160, 240),
        ("seventh", "08-24", "10-24 23:59", "contract", 2400, 2160, 240),
    ]


@scenario
def test_a_calculation_after_the_last_official_lbc_is_listed_however_old(case):
    for name, days in (("behind", ["08-20"]), ("level", ["08-20", "09-05"]), ("ours", [])):
        premises(case, name)
        case.add("baseline_requests", ddv_frontier_id=name, date="09-05")
        for day in days:
            case.add("official_baselines", ddv_frontier_id=name, date=day, day_type="laboral", lbc_kwh=2300)
    premises(case, "short", first="08-01")
    case.add("baseline_requests", ddv_frontier_id="short", date="09-05")
    case.add("official_baselines", ddv_frontier_id="short", date="08-20", day_type="laboral", lbc_kwh=2300)
    yield
    assert items(case, "load_official_baseline", ", lbc_now_kwh, lbc_then_kwh, at_stake_kwh") == [
        ("behind", "09-05", "09-05 23:59", 2300, 2400, 100),
        ("short", "09-05", "09-05 23:59", 2300, None, None),
    ]


@scenario
def test_a_running_deduction_is_due_the_next_day_however_old(case):
    for name in ("running", "ended"):
        premises(case, name, but={"09-10": ON_TARGET})
        case.contract(name, name)
        case.activate("09-03", contract=name)
        case.test("09-04", frontier=name)
    case.test("09-10", requested_on="09-05", frontier="ended")
    yield
    assert items(case, "end_deduction", ", agent_id, generator_id, at_stake_kwh") == [
        ("running", "09-03", "11-01 23:59", "A", "G", 960)
    ]


@scenario
def test_an_item_about_a_premises_falls_to_its_agent_at_the_deadline(case):
    premises(case, "P")
    case.contract(**OPEN_TERM)
    case.premises_change("P", "11-04", agent_id="B")
    case.test("11-05", None)
    yield
    assert case.rows("rpt_agenda", "action, agent_id, subject_id, at_stake_kwh") == [
        ("declare_test", "B", "P", None),
        ("renew_contract", "A", "C", 960),
    ]


@scenario
def test_in_every_case_of_the_market_the_agenda_agrees_with_the_sanctions_and_the_verdicts(case):
    under_contract(case, "P")
    case.test("10-29")
    case.activate("11-20", contract="P")
    yield
    zeros = """
        select sanction is not null from rpt_agenda
        join (from fct_baseline_days union all by name from rpt_outlook_days) using (ddv_frontier_id)
        where action = 'request_second_test' and arose_on <= '2024-10-31' and date = due_at::date + 1
    """
    programmes = """
        select (id, date) in (select (subject_id, arose_on) from rpt_agenda where subject_kind = 'programme')
        from rpt_outlook_rejections where kind = 'programme' and date > '2024-10-31'
    """
    assert set(query(case.workspace, zeros)) == set(query(case.workspace, programmes)) == {(True,)}
