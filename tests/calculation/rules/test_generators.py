"""DDV art. 6.3b, 11 and 14, and Documento 055."""

from rules.scenario import ON_TARGET, scenario, shed, span
from support import hourly


def generate(case, day, kwh, series="real", **columns):
    case.add("plant_generation", plant_id="U", date=day, series=series, **columns, **hourly(kwh))


def firm_energy(case, day, **columns):
    case.add("firm_energy", plant_id="U", date=day, generator_id="G", odefa_kwh=10_000, **columns)


@scenario
def test_ddvv_is_referred_to_the_stn_by_factors_weighed_on_the_sample(case):
    case.premises(but={"09-02": shed(40)}, loss_factor=1.1)
    case.frontier("annex", "06-01", "09-30", load=300, loss_factor=1.02)
    case.register("P", "annex")
    case.contract(kwh_day=480)
    case.activate("09-02", 0.02)
    yield
    assert case.rows("fct_ddv_frontier_days", "loss_factor, ddvv_kwh, ddvv_stn_kwh") == [(1.04, 960, 998.4)]
    assert case.rows("fct_plant_days", "ddvv_kwh, ddvv_stn_kwh") == [(480, 499.2)]


@scenario
def test_the_hourly_obligation_follows_ideal_generation_net_of_ddvv(case):
    case.premises(but={"09-02": shed(40)}, loss_factor=1.25)
    case.contract()
    case.activate("09-02")
    firm_energy(case, "09-02", backup_sales_kwh=500, backup_purchases_kwh=200)
    generate(case, "09-02", {1: 1000, 2: 2000}, "ideal")
    firm_energy(case, "09-03")
    generate(case, "09-03", 0, "ideal")
    yield
    # 10000 + 500 - 200 - 1200 = 9100.
    assert case.rows("fct_firm_energy_hours", "date, hour, ohef_kwh", "hour <= 3") == [
        ("09-02", 1, 3033.333),
        ("09-02", 2, 6066.667),
        ("09-02", 3, 0),
        *(("09-03", hour, None) for hour in (1, 2, 3)),
    ]


def shortfall(case, but=None):
    """Short on 09-03, and fails the test of 40 kWh an hour on 09-04."""
    case.premises(but=but)
    case.contract(kwh_domingo=480)
    case.activate("09-03")
    case.test("09-04")


def deductions(case):
    return case.rows("fct_deductions", "start_date, ended_on, ended_by")


FOUR_HOURS = dict.fromkeys(range(5, 9), 40)


@scenario
def test_a_deduction_ends_with_4_hours_of_generation_at_the_target_ramps_aside(case):
    shortfall(case)
    generate(case, "09-05", FOUR_HOURS | {8: 39.999})
    generate(case, "09-06", FOUR_HOURS, ramp_hours="5")
    generate(case, "09-07", {1: 99, 2: 99, 3: 99, 5: 99})
    generate(case, "09-08", FOUR_HOURS, "ideal")
    generate(case, "09-09", FOUR_HOURS, ramp_hours="4 9")
    for day in span("09-01", "09-10"):
        firm_energy(case, day, reliability_price_cop_kwh=70.5)
    yield
    assert deductions(case) == [("09-03", "09-09", "generation")]
    assert case.rows("fct_deduction_days", "date, deduction_cop") == [
        *((day, 67_680) for day in span("09-03", "09-07")),
        ("09-08", 33_840),
    ]
    assert case.rows("rpt_generator_statements", "deducted_kwh, deduction_cop") == [(5280, -372_240)]


@scenario
def test_a_deduction_ends_with_a_generation_test_even_after_the_term(case):
    shortfall(case)
    generate(case, "09-25", FOUR_HOURS, "test")
    yield
    assert deductions(case) == [("09-03", "09-25", "generation_test")]
    assert case.rows("fct_deduction_days", "date, deduction_cop") == [(day, None) for day in span("09-03", "09-24")]


@scenario
def test_a_deduction_ends_when_tested_frontiers_back_the_whole_quantity(case):
    shortfall(case)
    for name, day, kwh in (("untested", "09-06", 960), ("Q", "09-07", 959.999), ("R", "09-09", 0.001)):
        case.premises(name)
        case.add("contract_backings", contract_id="C", date=day, ddv_frontier_id=name, kwh_day=kwh)
    for name in ("Q", "R"):
        case.past("passed", "08-01", frontier=name)
    yield
    assert deductions(case) == [("09-03", "09-09", "backed_again")]


def back(case, name, day, passed_on="08-01", **premises):
    case.premises(name, **premises)
    case.past("passed", passed_on, frontier=name)
    case.add("contract_backings", contract_id="C", date=day, ddv_frontier_id=name, kwh_day=960)


@scenario
def test_a_frontier_that_has_passed_again_needs_no_backing(case):
    case.premises("P", but={"09-10": ON_TARGET})
    case.premises("Q")
    case.contract(frontiers="P Q")
    case.activate("09-03")
    for name in "PQ":
        case.test("09-04", frontier=name)
    back(case, "B", "09-06")
    case.test("09-10", requested_on="09-05")
    yield
    assert case.rows("fct_deductions", "ddv_frontier_id, ended_on") == [("P", "09-10"), ("Q", "09-10")]


@scenario
def test_a_backing_that_fails_is_replaced_by_one_of_the_same_size(case):
    shortfall(case)
    back(case, "B", "09-06")
    case.activate("09-10")
    for name in "PB":
        case.test("09-11", frontier=name)
    back(case, "R", "09-13")
    yield
    assert case.rows("fct_deductions", "start_date, ddv_frontier_id, ended_on") == [
        ("09-03", "P", "09-06"),
        ("09-10", "B", "09-13"),
        ("09-10", "P", "09-13"),
    ]


@scenario
def test_a_backings_pass_is_not_in_force_from_its_60th_day_under_contracts(case):
    shortfall(case)
    for name, day, passed_on in (("stale", "09-06", "07-01"), ("fresh", "09-09", "07-02")):
        back(case, name, day, passed_on, first="04-01", registered_on="06-20")
        case.contract(f"{name}_1", name, ("07-01", "07-30"), "06-25")
        case.contract(f"{name}_2", name, ("08-01", "08-30"), "06-25")
    yield
    assert deductions(case) == [("09-03", "09-09", "backed_again")]


@scenario
def test_a_deduction_ends_when_the_frontier_itself_passes(case):
    shortfall(case, {"09-10": ON_TARGET})
    case.test("09-10", requested_on="09-05")
    yield
    assert deductions(case) == [("09-03", "09-10", "backed_again")]


@scenario
def test_a_new_shortfall_after_a_deduction_ended_starts_another(case):
    shortfall(case)
    generate(case, "09-05", FOUR_HOURS)
    case.activate("09-10")
    case.test("09-11")
    generate(case, "09-12", FOUR_HOURS)
    yield
    assert case.rows("fct_deduction_days", "date") == ["09-03", "09-04", "09-10", "09-11"]


@scenario
def test_only_frontiers_that_fail_after_a_short_day_cost_a_deduction(case):
    case.premises("passes", but={"09-05": ON_TARGET})
    case.premises("untested")
    case.contract(frontiers="passes untested")
    case.activate("09-03")
    case.activate("09-04")
    case.test("09-05", frontier="passes")
    case.premises("never_short")
    case.contract("D", "never_short")
    case.test("09-05", frontier="never_short")
    yield
    assert case.rows("fct_deductions", "ddv_frontier_id, start_date, failed_kind, ended_on") == [
        ("untested", "09-03", "deemed", None)
    ]
    assert case.rows("fct_deduction_days", "date")[-1] == "10-31"


@scenario
def test_an_assignment_holds_from_its_date_and_earlier_days_keep_their_parties(case):
    dates = ("09-09", "09-10", "09-12")
    case.premises(but=dict.fromkeys(dates, shed(40)))
    case.contract(price_cop_kwh=1)
    case.add("contract_assignments", contract_id="C", date="09-10", generator_id="H", plant_id="V")
    case.add("contract_assignments", contract_id="C", date="09-12", agent_id="B")
    for day in dates:
        case.activate(day)
    yield
    assert case.rows("fct_ddv_contract_days", "date, generator_id, plant_id, agent_id") == [
        ("09-09", "G", "U", "A"),
        ("09-10", "H", "V", "A"),
        ("09-12", "H", "V", "B"),
    ]
    assert case.rows("fct_statement_lines", "agent_id, amount_cop") == [
        ("A", 1920),
        ("B", 960),
        ("G", -960),
        ("H", -1920),
    ]


@scenario
def test_capacity_on_offer_is_the_effective_lbc_less_what_is_contracted(case):
    for name in ("P", "free", "sanctioned"):
        case.premises(name)
    case.premises("exporter", exports_surplus=True)
    case.past("failed", "08-30", frontier="sanctioned")
    case.contract(frontiers="P sanctioned")
    yield
    assert case.rows("rpt_uncontracted_capacity", "date, uncontracted_kwh", "date in ('09-20', '09-21')") == [
        ("09-20", 1440 + 2400),
        ("09-21", 2400 + 2400),
    ]
