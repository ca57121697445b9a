"""A workspace that departs from the defaults."""

from datetime import date

from rules.scenario import Market, contracts_with_curves, drawn, span

from lineabase.reports.baseline import read_baselines, words
from lineabase.workspace import marts

SETTINGS = """
[rules]
require_reported_at = true
reject_bad_curves = true
test_seed = 7
aenc_is_at_stn = false

[baseline]
lag_days = 2
window = "calendar"
zero_days = "dropped"
trim = "after_replacing"
holidays = "trimmed"

[[holidays]]
date = 2024-09-04
name = "Día cívico"

[[parameters]]
name = "rd_minimum_offer_mwh"
valid_from = 2024-08-01
value = 0.5
source = "A later resolution"
"""
DATED = {"test_max_hours": 2, "test_due_days": 3, "test_validity_days": 20, "baseline_max_age_days": 30}
for name, value in DATED.items():
    SETTINGS += f'\n[[parameters]]\nname = "{name}"\nvalid_from = 2024-10-10\nvalue = {value}\n'
SETTINGS += '\n[[parameters]]\nname = "ban_failed_tests"\nvalid_from = 2024-11-01\nvalue = 5\n'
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
    assert case.rows("dim_parameters", "name, valid_from, value, resolution", "is_override and name like 'rd%'") == [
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
    case.weekly_offer("d", "10-14", sat=1, sun=1)
    yield
    assert case.rows("fct_rd_offers", "offer_id, status, reason") == [
        ("a", "accepted", None),
        ("b", "rejected", "outside_programme"),
        ("c", "pending", None),
        ("d", "pending", None),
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
    assert case.rows("fct_tests_due", "proposed_date, seed") == [(drawn(case, 7, span("11-01", "11-04")), 7)]


def contract_with_curves(case, name, term, registered_on):
    case.contract(name, name, term, registered_on)
    case.curve("consumption", 100, name, name)
    case.curve("disconnection", 40, name, name)


@strict
def test_a_dated_parameter_is_read_on_the_day_that_its_rule_judges(case):
    case.premises("aged", rd_from="08-20")
    for name, start in (("tested", "10-05"), ("before", "10-09"), ("from", "10-10")):
        case.premises(name, registered_on="10-01")
        contract_with_curves(case, name, (start, "11-03"), "10-01")
    for day in ("10-09", "10-10"):
        case.test(day, frontier="tested")
    yield
    assert case.rows("fct_baselines", "distinct calculated_on", "cause = 'age'") == ["10-10"]
    assert case.rows("fct_tests", "date, hours") == [("10-09", 4), ("10-10", 2)]
    assert case.rows(
        "fct_tests_due", "ddv_frontier_id, reason, arose_on, deadline", "ddv_frontier_id != '@tested'"
    ) == [
        ("before", "never_tested", "10-09", "10-16"),
        ("before", "sixty_days", "10-28", "10-31"),
        ("from", "never_tested", "10-10", "10-13"),
        ("from", "sixty_days", "10-29", "11-01"),
    ]
    assert case.rows("dim_ddv_frontiers", "failures_to_ban", "ddv_frontier_id = '@aged'") == [5]


@strict
def test_a_setting_takes_aenc_as_it_is(case):
    case.frontier("F", "09-02", "09-02", load=None, loss_factor=1.25)
    case.asic("aenc0902.txf", ["@F;I" + ";100" * 24])
    yield
    assert case.rows("fct_reports", "load_id > 0, reason") == [(True, "late")]
    assert case.rows("dim_files", "is_at_stn", "file like '%aenc%'") == [False]


def as_baseline_says(case, on, premises):
    with marts.connect(case.workspace) as con:
        found = read_baselines(con, date.fromisoformat(f"2024-{on}"))
    found.frontiers[:] = [each for each in found.frontiers if each.frontier_id == case.prefix + premises]
    return " ".join(words.to_text(found, "en").split())


@strict
def test_a_lagged_calendar_window_needs_30_measured_days_of_its_60(case):
    """Calculated on 08-20, the window is 06-19 to 08-17."""
    case.premises("thirty", dict.fromkeys(span("06-20", "07-19")))
    case.premises("one_less", dict.fromkeys(span("06-19", "07-19")))
    yield
    assert case.rows("fct_baseline_samples", "date") == ["06-19", *span("07-20", "08-17")]
    assert case.rows("fct_baselines", "ddv_frontier_id, tier", "day_type = 'laboral'") == [
        ("one_less", "short_history"),
        ("thirty", "full"),
    ]
    assert "The 60 days that end on 2024-08-17 do not hold the 30 measured" in case.explained("one_less", "08-21")
    assert "the 60 days that end on 2024-08-17 have 29 measured, and a sample needs 30" in as_baseline_says(
        case, "08-20", "one_less"
    )
    assert "the 30 measured days in a window of 60, 2024-06-19 to 2024-08-17" in as_baseline_says(
        case, "08-20", "thirty"
    )


@strict
def test_a_procedure_can_drop_zeros_and_trim_after_replacing_holidays_too(case):
    """The event takes the mean of 06-22 and 06-29, though both go afterwards."""
    case.premises(but={"06-22": 90, "06-29": 112, "07-06": 5, "07-13": 0, "07-01": 50, "07-20": 60, "08-07": 70})
    case.add("event_days", ddv_frontier_id="P", date="07-06")
    yield
    shown = "day_type = 'festivo' or (day_type = 'sabado' and treatment != 'kept')"
    assert case.rows("fct_baseline_samples", "date, treatment, used_kwh", shown) == [
        ("06-22", "lowest", None),
        ("06-29", "highest", None),
        ("07-01", "lowest", None),
        ("07-06", "replaced", 2424),
        ("07-13", "dropped", None),
        ("07-20", "kept", 1440),
        ("08-07", "highest", None),
    ]
    assert case.rows("fct_baselines", "day_type, lbc_kwh", "day_type in ('festivo', 'sabado')") == [
        ("festivo", 1440),
        ("sabado", 2404.8),
    ]
    said = case.explained("P", "08-24")
    steps = ["No day after 2024-08-17", "A day of an event is replaced", "zero consumption is dropped", "Last, the"]
    assert sorted(steps, key=said.index) == steps
    chosen = 'lag_days = 2, window = "calendar", zero_days = "dropped", trim = "after_replacing", holidays = "trimmed"'
    assert chosen in said
    assert f"The procedure is not the default one: {chosen}." in as_baseline_says(case, "08-20", "P")
