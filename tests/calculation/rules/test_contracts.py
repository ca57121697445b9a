"""DDV art. 5 to 13 and Anexo 2."""

from rules.scenario import contracts_with_curves, scenario, shed, total
from support import hourly


@scenario
def test_a_contract_is_rejected_whole_for_the_first_reason(case):
    case.premises()
    case.premises("new", registered_on="08-26", exports_surplus=True)
    case.premises("exporter", exports_surplus=True)
    long, big = ("08-27", "09-26"), {"kwh_day": 2400.001}
    case.contract("1", "P new", long, agent_id="B", **big)
    case.contract("2", "P exporter", long, agent_id="B", **big)
    case.contract("3", "P", long, agent_id="B", **big)
    case.contract("4", "P", long, **big)
    case.contract("5", "P", ("08-27", "09-25"), **big)
    case.contract("6", "P", ("08-28", "09-26"), **big)
    case.contract("7", "P", ("08-28", "09-26"), kwh_day=2400)
    case.contract("8", "P", ("09-26", "09-27"))
    case.contract("9", "P", ("09-27", "09-28"))
    yield
    assert case.rows("fct_contracts", "contract_id, reason") == [
        ("1", "frontier_not_registered"),
        ("2", "exports_surplus"),
        ("3", "wrong_agent"),
        ("4", "term_too_long"),
        ("5", "registered_late"),
        ("6", "above_baseline"),
        ("7", None),
        ("8", "overlap"),
        ("9", None),
    ]


@scenario
def test_only_day_types_in_the_term_are_held_to_the_baseline(case):
    case.premises()
    case.contract("september", kwh_festivo=9000)
    case.contract("october", term=("10-01", "10-14"), kwh_festivo=9000)
    yield
    assert case.rows("fct_contracts", "contract_id, reason") == [("october", "above_baseline"), ("september", None)]


@scenario
def test_bad_curves_and_a_sanction_are_warnings(case):
    contracts_with_curves(case)
    case.past("failed", "08-24", frontier="good")
    yield
    assert case.rows("fct_contracts", "contract_id, status, warnings") == [
        ("good", "admitted", "under_sanction"),
        ("off", "admitted", "consumption_curve_mismatch disconnection_curve_mismatch"),
        ("zeros", "admitted", "consumption_curve_missing disconnection_curve_missing"),
    ]


@scenario
def test_a_programme_is_void_outside_the_term_or_above_the_days_quantity(case):
    case.premises()
    case.contract(kwh_sabado=480)
    case.contract("rejected", agent_id="B")
    case.activate("09-02", {1: 0.960001})
    case.activate("09-03", 0)
    case.activate("09-04", contract="rejected")
    case.activate("09-07")
    case.activate("09-21", {1: 0.1})
    yield
    assert case.rows("fct_ddv_contract_days", "date, status, reason, ddvv_kwh") == [
        ("09-02", "void", "above_contract", 0),
        ("09-04", "void", "contract_rejected", 0),
        ("09-07", "void", "above_contract", 0),
        ("09-21", "void", "outside_term", 0),
    ]
    assert case.rows("fct_ddv_frontier_days", "date") == []


@scenario
def test_a_day_is_met_at_the_programmed_total_and_capped_at_the_contracts(case):
    case.premises(but={"09-02": total(1900), "09-03": total(1900.001), "09-04": total(100), "09-05": total(3000)})
    case.contract()
    for day in ("09-02", "09-03", "09-04", "09-05"):
        case.activate(day, {1: 0.5})
    yield
    assert case.rows("fct_ddv_contract_days", "date, status, ddvv_kwh") == [
        ("09-02", "met", 500),
        ("09-03", "short", 499.999),
        ("09-04", "met", 960),
        ("09-05", "short", 0),
    ]


@scenario
def test_hourly_verification_counts_the_programmed_hours_each_on_its_own(case):
    case.premises(but={"09-02": [70, 150, 10] + [100] * 21})
    case.contract(verification="hourly")
    case.activate("09-02", {1: 0.01, 2: 0.01})
    yield
    assert case.rows("fct_ddv_frontier_days", "verified_hours, ddvv_kwh") == [("1 2", 30)]


@scenario
def test_a_typical_curve_or_a_sanction_earns_nothing(case):
    case.premises(but={"09-02": None, "09-03": 0})
    approved = {"requested_on": "08-30", "importer_approved": True, "exporter_approved": True}
    case.add("curve_overrides", frontier_id="P", month="09-01", curve_day_type="lunes", **approved, **hourly(1))
    case.past("failed", "08-30")
    case.contract()
    case.activate("09-02")
    case.activate("09-03")
    yield
    assert case.rows("fct_readings", "kwh", "date = '09-02'") == [24]
    assert case.rows("fct_ddv_frontier_days", "date, lbc_kwh, measured_kwh, ddvv_kwh, reason") == [
        ("09-02", 0, None, 0, "not_measured"),
        ("09-03", 0, 0, 0, "sanctioned"),
    ]


@scenario
def test_capped_savings_are_shared_by_delivery_and_reach_both_statements(case):
    case.premises("P", but={"09-02": total(400)})
    case.premises("Q", but={"09-02": total(1400)})
    case.contract(frontiers="P", kwh_day=500, price_cop_kwh=10)
    case.contract(frontiers="Q", kwh_day=500, price_cop_kwh=20)
    case.activate("09-02")
    yield
    assert case.rows("fct_savings", "ddv_frontier_id, programme, saved_kwh, value_cop") == [
        ("P", "ddv", 666.667, 6666.67),
        ("Q", "ddv", 333.333, 6666.66),
    ]
    assert case.rows("rpt_agent_statements", "month, ddvv_kwh, net_cop") == [("09-01", 1000, 13333.33)]
    assert case.rows("rpt_generator_statements", "month, ddvv_kwh, net_cop") == [("09-01", 1000, -13333.33)]


@scenario
def test_savings_with_no_price_have_an_unknown_value(case):
    case.premises(but={"09-02": shed(40)})
    case.contract()
    case.activate("09-02")
    yield
    assert case.rows("rpt_agent_statements", "ddvv_kwh, ddv_cop, net_cop") == [(960, None, None)]
