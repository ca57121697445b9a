"""A workspace that departs from the defaults."""

from rules.scenario import Market, contracts_with_curves, drawn, span

SETTINGS = """
[rules]
require_reported_at = true
reject_bad_curves = true
test_seed = 7

[[holidays]]
date = 2024-09-04
name = "Día cívico"

[[parameters]]
name = "rd_minimum_offer_mwh"
valid_from = 2024-08-01
value = 0.5
source = "A later resolution"
"""
strict = Market("strict", SETTINGS)


@strict
def test_a_setting_makes_the_stamp_compulsory(case):
    case.frontier("F", "09-02", "09-03", but={"09-03": None})
    case.report("F", "09-03", 100)
    yield
    assert case.rows("fct_readings", "date, reason") == [("09-02", None), ("09-03", "late")]


@strict
def test_a_setting_makes_bad_curves_a_rejection(case):
    contracts_with_curves(case)
    case.contract("after_a_rejected_one", "off", registered_on="08-26")
    case.curve("consumption", 100, "after_a_rejected_one", "off")
    case.curve("disconnection", 40, "after_a_rejected_one", "off")
    yield
    assert case.rows("fct_contracts", "contract_id, reason") == [
        ("after_a_rejected_one", None),
        ("good", None),
        ("off", "bad_curves"),
        ("zeros", "bad_curves"),
    ]


@strict
def test_an_added_holiday_changes_the_days_baseline(case):
    case.premises(but=dict.fromkeys(("07-01", "07-20", "08-07", "08-19"), 50))
    yield
    assert case.rows("fct_baseline_days", "date, day_type, lbc_kwh", "date in ('09-03', '09-04')") == [
        ("09-03", "laboral", 2400),
        ("09-04", "festivo", 1200),
    ]


@strict
def test_an_overridden_parameter_holds_from_its_date_and_is_disclosed(case):
    case.rd_premises()
    case.daily_offer("before", "07-31", {19: 0.5})
    case.daily_offer("from", "08-01", {19: 0.5})
    yield
    assert case.rows("fct_rd_offers", "offer_id, reason") == [("before", "below_minimum"), ("from", None)]
    assert case.rows("dim_parameters", "name, valid_from, value, resolution", "is_override") == [
        ("rd_minimum_offer_mwh", "08-01", 0.5, "A later resolution")
    ]


@strict
def test_a_stage_can_end_early_and_a_period_can_be_added(case):
    case.rd_premises()
    case.add("rd_periods", stage=2, start_date="07-01", end_date="09-10")
    case.add("rd_periods", stage=1, start_date="10-07", end_date="10-19")
    for name, day in (("a", "09-10"), ("b", "09-11")):
        case.spot_market(day)
        case.daily_offer(name, day, {19: 2})
    case.weekly_offer("c", "10-07", tue=1)
    case.weekly_offer("d", "10-14", tue=1)
    yield
    assert case.rows("fct_rd_offers", "offer_id, status, reason") == [
        ("a", "accepted", None),
        ("b", "rejected", "outside_programme"),
        ("c", "pending", None),
        ("d", "rejected", "outside_programme"),
    ]
    assert case.rows("fct_rd_hours", "date") == ["09-10"]


@strict
def test_the_seed_of_the_draw_is_a_setting(case):
    case.premises()
    case.contract(term=("11-01", "11-20"), registered_on="10-15")
    case.curve("consumption", 100)
    case.curve("disconnection", 40)
    yield
    assert case.rows("fct_tests_due", "proposed_date, seed") == [(drawn(case, 7, span("11-01", "11-08")), 7)]
