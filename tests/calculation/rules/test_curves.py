"""The typical-curve procedure, 4 and 6.6. September's history ends on 08-27."""

from rules.scenario import scenario
from support import hourly

SEPTEMBER = "month = '09-01' and hour = 1"
MONDAY = f"{SEPTEMBER} and curve_day_type = 'lunes'"
CURVE = "origin, kwh, low_kwh, high_kwh"


@scenario
def test_30_measured_days_make_a_curve_and_29_do_not(case):
    for name, first in (("30_days", "07-29"), ("29_days", "07-30"), ("confirmed", "07-29")):
        case.frontier(name, first, "09-01")
        case.registered_curve(name, 7)
    case.add("confirmations", frontier_id="confirmed", date="08-01", hour=1, confirmed_on="08-02")
    yield
    assert case.rows("fct_typical_curves", f"frontier_id, {CURVE}", MONDAY) == [
        ("29_days", "registered", 7, None, None),
        ("30_days", "computed", 100, 100, 100),
        ("confirmed", "registered", 7, None, None),
    ]


@scenario
def test_history_reaches_back_365_days(case):
    for name, old_day in (("inside", "2023-08-29"), ("outside", "2023-08-28")):
        case.frontier(name, "2023-08-01", "09-01", load=None, but={old_day: 100})
        for day in range(1, 30):
            case.report(name, f"07-{day:02d}", 100)
    yield
    assert case.rows("fct_typical_curves", "frontier_id, origin", MONDAY) == [("inside", "computed")]


@scenario
def test_an_outlier_is_set_aside_and_a_value_on_the_fence_is_not(case):
    # Five Mondays. The quartiles are 20 and 40, so the upper fence is 70.
    mondays = {"07-15": 10, "07-22": 20, "07-29": 30, "08-05": 40, "08-12": None}
    case.frontier("on", "07-09", "09-01", but=mondays | {"08-26": 70})
    case.frontier("past", "07-09", "09-01", but=mondays | {"08-26": 70.001})
    yield
    # With 70: mean 34, sd 23.0217; the range leaves 70 out. Without: mean 25, sd 12.9099.
    assert case.rows("fct_typical_curves", f"frontier_id, {CURVE}", MONDAY) == [
        ("on", "computed", 25, 0, 68.533),
        ("past", "computed", 25, 5.635, 44.365),
    ]


@scenario
def test_an_unseen_holiday_is_a_sunday_and_another_unseen_type_is_registered(case):
    sundays = dict.fromkeys(("07-14", "07-21", "07-28", "08-04", "08-11", "08-18", "08-25"), 40)
    unseen = dict.fromkeys(("07-20", "08-07", "08-19", "07-15", "07-22", "07-29", "08-05", "08-12", "08-26"))
    case.frontier("F", "07-09", "09-01", but=sundays | unseen)
    case.registered_curve("F", 7)
    yield
    types = f"{SEPTEMBER} and curve_day_type in ('festivo', 'lunes')"
    assert case.rows("fct_typical_curves", f"curve_day_type, {CURVE}", types) == [
        ("festivo", "computed", 40, 40, 40),
        ("lunes", "registered", 7, None, None),
    ]


@scenario
def test_own_consumption_and_auxiliaries_have_curves_and_other_kinds_none(case):
    for kind in ("own_consumption", "auxiliary", "small_plant", "retailer_stn"):
        case.frontier(kind, "07-01", "09-01", kind=kind)
    yield
    assert case.rows("fct_typical_curves", "frontier_id", MONDAY) == ["auxiliary", "own_consumption"]


def override(case, name, requested_on, importer=True, exporter=True, **columns):
    case.frontier(name, "07-01", "09-09", but=dict.fromkeys(("09-01", "09-08")), **columns)
    approvals = {"importer_approved": importer, "exporter_approved": exporter}
    curve = {"month": "09-01", "curve_day_type": "domingo", "requested_on": requested_on}
    case.add("curve_overrides", frontier_id=name, **curve, **approvals, **hourly(7))


@scenario
def test_an_override_asked_by_the_second_day_covers_the_month_and_a_later_one_the_rest(case):
    override(case, "second", "09-02")
    override(case, "third", "09-03")
    override(case, "eighth", "09-08")
    yield
    assert case.rows("fct_readings", "frontier_id, date, kwh_01", "source = 'typical_curve'") == [
        ("eighth", "09-01", 100),
        ("eighth", "09-08", 7),
        ("second", "09-01", 7),
        ("second", "09-08", 7),
        ("third", "09-01", 100),
        ("third", "09-08", 7),
    ]
    sunday = f"{SEPTEMBER} and curve_day_type = 'domingo' and frontier_id = '@third'"
    assert case.rows("fct_typical_curves", f"{CURVE}, valid_from", sunday) == [("override", 7, 100, 100, "09-03")]


@scenario
def test_an_override_needs_both_approvals_and_an_end_user(case):
    override(case, "importer_only", "08-30", exporter=False)
    override(case, "exporter_only", "08-30", importer=False)
    override(case, "auxiliary", "08-30", kind="auxiliary")
    yield
    assert case.rows("fct_readings", "kwh_01", "source = 'typical_curve'") == [100] * 6


@scenario
def test_the_calendar_ranks_sunday_then_holiday_then_saturday(case):
    yield
    dates = "date in ('07-19', '07-20', '07-27', '12-08', '2025-07-14', '2026-07-13')"
    assert case.rows("dim_days", "date, day_type, curve_day_type", dates) == [
        ("07-19", "laboral", "viernes"),
        ("07-20", "festivo", "festivo"),
        ("07-27", "sabado", "sabado"),
        ("12-08", "domingo", "domingo"),
        ("2025-07-14", "laboral", "lunes"),
        ("2026-07-13", "festivo", "festivo"),
    ]
