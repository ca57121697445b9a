"""DDV art. 8 and Anexo 1. The default sample has 39 working days, 8 Saturdays, 9 Sundays and 4 holidays."""

from rules.scenario import scenario, shed, span, total

from lineabase.reports.baseline.cautions import _hours_out_of_scale
from lineabase.workspace import marts

HOLIDAYS = ("07-01", "07-20", "08-07", "08-19")
SATURDAYS = ("06-22", "06-29", "07-06", "07-13", "07-27", "08-03", "08-10", "08-17")
FESTIVO, SABADO, LABORAL = (f"day_type = '{name}'" for name in ("festivo", "sabado", "laboral"))


def totals(dates, values):
    return {day: total(kwh) for day, kwh in zip(dates, values, strict=True)}


@scenario
def test_a_baseline_is_recalculated_on_request_and_for_a_contract_after_60_days(case):
    case.premises("P")
    case.contract("day_60", "P", ("11-01", "11-02"), "10-19")
    case.contract("anothers", "P", ("11-03", "11-04"), "10-20", agent_id="B")
    case.contract("rejected", "P", ("10-22", "10-23"), "10-21")
    case.premises("Q")
    case.contract("Q", "Q", ("11-01", "11-02"), "10-25")
    for day in ("08-19", "08-20", "10-25", "11-01"):
        case.add("baseline_requests", ddv_frontier_id="Q", date=day)
    yield
    assert case.rows("fct_baselines", "ddv_frontier_id, calculated_on, cause", LABORAL) == [
        ("P", "08-20", "registration"),
        ("P", "10-21", "contract"),
        ("Q", "08-20", "registration"),
        ("Q", "10-25", "request"),
    ]


@scenario
def test_a_baseline_ages_only_from_when_the_frontier_takes_part_in_rd(case):
    case.premises("early", rd_from="08-20")
    case.premises("late", rd_from="10-25")
    case.premises("never")
    case.premises("offered", registered_on="06-20")
    case.daily_offer("below_minimum", "09-25", {1: 0.5}, "offered", submitted_at="09-01 07:00")
    case.daily_offer("zeros", "09-26", 0, "offered", submitted_at="09-01 07:00")
    case.daily_offer("O", "09-27", {1: 1}, "offered", submitted_at="09-01 07:00")
    yield
    assert case.rows("fct_baselines", "ddv_frontier_id, calculated_on", f"{LABORAL} and cause = 'age'") == [
        ("early", "10-20"),
        ("late", "10-25"),
        ("offered", "09-27"),
    ]


@scenario
def test_a_sample_needs_60_measured_days_within_120(case):
    # 04-22 is 120 days before 08-20.
    for name, old_day in (("enough", "04-22"), ("short", "04-21")):
        case.premises(name, first=old_day, but=dict.fromkeys(span("04-21", "06-21")) | {old_day: 100})
    yield
    assert case.rows("fct_baselines", "ddv_frontier_id, tier, sample_days, estimate_kwh, lbc_kwh", SABADO) == [
        ("enough", "full", 6, 2400, 2400),
        ("short", "short_history", 0, None, 0),
    ]
    assert case.rows("fct_baseline_samples", "ddv_frontier_id, count(*) over ()")[0] == ("enough", 60)
    assert case.rows("dim_ddv_frontiers", "ddv_frontier_id, is_registrable") == [("enough", True), ("short", False)]


@scenario
def test_premises_add_their_frontiers_on_days_measured_on_all(case):
    case.premises("P")
    case.frontier("annex", "06-01", "10-31", load=50, but={"08-14": None})
    case.register("P", "annex")
    yield
    assert case.rows("fct_baselines", "lbc_kwh") == [3600] * 4
    assert case.rows("fct_baseline_samples", "date", "date in ('06-19', '06-20', '08-14')") == ["06-20"]


@scenario
def test_the_earliest_lowest_and_highest_days_are_dropped(case):
    case.premises(but=totals(SATURDAYS, (100, 90, 110, 90, 110, 100, 100, 100)))
    yield
    assert case.rows("fct_baseline_samples", "date, treatment", f"{SABADO} and used_kwh is null") == [
        ("06-29", "lowest"),
        ("07-06", "highest"),
    ]


@scenario
def test_a_disturbed_day_takes_the_mean_of_up_to_4_earlier_kept_days(case):
    saturdays = totals(SATURDAYS, (0, 100, 50, 101.001, 200, 102, 103, 10))
    case.premises(but=saturdays)
    case.add("event_days", ddv_frontier_id="P", date="08-17")
    yield
    assert case.rows("fct_baseline_samples", "date, treatment, used_kwh", f"{SABADO} and treatment != 'kept'") == [
        ("06-22", "dropped", None),
        ("07-06", "lowest", None),
        ("07-27", "highest", None),
        ("08-17", "replaced", 101.5),
    ]


@scenario
def test_zero_is_normal_where_more_than_half_of_the_days_are_zero(case):
    case.premises("half", but=totals(SATURDAYS, [100] * 4 + [0] * 4))
    case.premises("more", but=totals(SATURDAYS, [100] * 3 + [0] * 5))
    case.premises("all", but=totals(SATURDAYS, [0] * 8))
    yield
    assert case.rows("fct_baselines", "ddv_frontier_id, estimate_kwh, tier, rrmse is null, lbc_kwh", SABADO) == [
        ("all", 0, "zero", True, 0),
        ("half", 100, "full", False, 100),
        ("more", 33.333, "zero", False, 0),
    ]


@scenario
def test_older_holidays_join_until_there_are_three(case):
    but = {"07-01": None, "07-20": None, "08-07": None, "06-10": 0}
    case.premises(first="03-01", but=but)
    case.add("event_days", ddv_frontier_id="P", date="06-03")
    yield
    assert case.rows("fct_baseline_samples", "date, treatment", FESTIVO) == [
        ("05-01", "added"),
        ("05-13", "added"),
        ("08-19", "kept"),
    ]


@scenario
def test_a_day_type_with_no_day_has_no_sample(case):
    case.premises(first="06-11", but=dict.fromkeys(HOLIDAYS))
    yield
    assert case.rows("fct_baselines", "tier, sample_days, lbc_kwh", FESTIVO) == [("no_sample", 0, 0)]


@scenario
def test_the_tiers_end_at_exactly_5_and_20_percent(case):
    for name, spread in (("a", 50), ("b", 50.001), ("c", 200), ("d", 200.001)):
        case.premises(name, but=totals(HOLIDAYS, [f"{1000 + sign * spread:.3f}" for sign in (1, -1, 1, -1)]))
    yield
    assert case.rows("fct_baselines", "ddv_frontier_id, tier, lbc_kwh", FESTIVO) == [
        ("a", "full", 1000),
        ("b", "derated", 949.999),
        ("c", "derated", 800),
        ("d", "zero", 0),
    ]


@scenario
def test_event_days_come_from_programmes_in_order_and_tests_not_cancelled(case):
    case.premises()
    case.contract(registered_on="09-02")
    case.contract("anothers", agent_id="B")
    case.activate("09-10", contract="anothers")
    case.activate("09-01")
    case.activate("09-02")
    case.activate("09-03", 0.041)
    case.activate("09-04", 0)
    case.activate("09-21")
    case.test("09-05")
    case.test("09-06", cancelled=True)
    case.past("passed", "07-02")
    yield
    assert case.rows("fct_event_days", "date, cause") == [("07-02", "test"), ("09-02", "activation"), ("09-05", "test")]


@scenario
def test_a_declared_lbc_is_compared_and_never_used(case):
    case.premises()
    case.add("declared_baselines", ddv_frontier_id="P", date="08-20", day_type="laboral", lbc_kwh=2500)
    yield
    assert case.rows("fct_declared_baselines", "computed_lbc_kwh, difference_kwh") == [(2400, 100)]
    assert case.rows("fct_baseline_days", "lbc_kwh", "date = '08-21'") == [2400]


@scenario
def test_the_hourly_lbc_follows_the_contracts_curve_else_the_sample(case):
    for name in ("declared", "zeros", "none"):
        case.premises(name, load=shed(-240, [1], load=90))
        case.test("09-03", frontier=name)
    case.contract(frontiers="declared zeros none")
    case.curve("consumption", {1: 1, 2: 6}, frontier="declared")
    case.curve("consumption", 0, frontier="zeros")
    yield
    assert case.rows("fct_baseline_hours", "ddv_frontier_id, hour, computed_lbc_kwh", "hour <= 2") == [
        ("declared", 1, 342.857),
        ("declared", 2, 2057.143),
        ("none", 1, 330),
        ("none", 2, 90),
        ("zeros", 1, 330),
        ("zeros", 2, 90),
    ]


@scenario
def test_baseline_names_an_hour_of_three_times_the_usual_peak(case):
    def with_hour_5(kwh):
        return [100] * 4 + [kwh] + [100] * 19

    case.premises("code", {"07-20": with_hour_5(4294967.295)})
    case.premises("at", {"07-22": with_hour_5(300), "07-23": with_hour_5(299.999)})
    case.premises("week", dict.fromkeys(span("07-08", "07-14"), 9999))
    case.premises("weekends", dict.fromkeys([*span("06-22", "08-19")[::7], *span("06-23", "08-19")[::7]], 1000))
    yield
    with marts.connect(case.workspace) as con:
        said = [each.removeprefix(case.prefix) for each in _hours_out_of_scale(con) if each.startswith(case.prefix)]
    assert [each.partition(":")[0] for each in said] == ["at", "code", *["week"] * 6]
    assert said[0].startswith("at: hour 5 of 2024-07-22 has 300.000 kWh, far above its usual daily peak of 100.000")
    assert "is left out of the laboral baseline" in said[0]
    assert "hour 5 of 2024-07-20 has 4,294,967.295 kWh" in said[1]
    assert "counts in the festivo baseline" in said[1]
    assert "23 more hours of that day too" in said[2]
    assert said[-1] == "week: such an hour is also on 2 more days of the sample"
