"""The ASIC's figures beside ours. Our LBC is 2400 kWh, so a day of `shed(30)` verifies 720 of the 960 contracted."""

from rules.scenario import ON_TARGET, TEST_HOURS, scenario, shed, span
from support import hourly

DISPUTES = "date, cause, disputed_kwh, disputed_cop"


def official_lbc(case, day, kwh, day_type="laboral", premises="P"):
    case.add("official_baselines", ddv_frontier_id=premises, date=day, day_type=day_type, lbc_kwh=kwh)


def official_ddvv(case, day, kwh, premises="P", contract="C", **columns):
    """With no premises it is the contract's total."""
    case.add("official_ddvv", contract_id=contract, ddv_frontier_id=premises, date=day, ddvv_kwh=kwh, **columns)


def activated(case, *dates, kwh=30, mwh=0.04, **contract):
    case.premises(but=dict.fromkeys(dates, shed(kwh)), loss_factor=1.05)
    case.contract(**{"price_cop_kwh": 100} | contract)
    for day in dates:
        case.activate(day, mwh)


@scenario
def test_figures_agree_within_1_kwh_ends_included(case):
    activated(case, "09-02", "09-03", "09-04")
    for day, kwh in (("09-02", 721), ("09-03", 719), ("09-04", 718.999)):
        official_ddvv(case, day, kwh)
    case.premises("Q")
    official_lbc(case, "08-01", 2399, "domingo", "Q")
    official_lbc(case, "08-20", 2401.001, "festivo", "Q")
    yield
    assert case.rows("fct_ddvv_differences", DISPUTES) == [
        ("09-02", "agrees", 0, 0),
        ("09-03", "agrees", 0, 0),
        ("09-04", "unexplained", 1.001, 100.1),
    ]
    assert case.rows("fct_lbc_differences", "date, day_type, agent_id, agrees, difference_kwh") == [
        ("08-20", "domingo", "A", True, 1),
        ("08-20", "festivo", "A", False, -1.001),
    ]


@scenario
def test_a_daily_ddvv_takes_the_first_cause_that_gives_the_official_figure(case):
    stated = {"09-02": 0, "09-03": 700, "09-04": 1020, "09-05": 920, "09-06": 756, "09-09": 620}
    activated(case, *stated, "09-10")
    # Only the LBC just before the one in force counts as earlier: 620 kWh would come from the first.
    for day, kwh in (("08-20", 2300), ("08-22", 2700), ("09-01", 2400)):
        official_lbc(case, day, kwh)
    official_lbc(case, "08-20", 2600, "sabado")
    for day, kwh in stated.items():
        official_ddvv(case, day, kwh, measured_kwh=1700 if day in ("09-02", "09-03") else 1681)
    official_ddvv(case, "09-11", 300)
    yield
    assert case.rows("fct_ddvv_differences", DISPUTES) == [
        ("09-02", "official_zero", 720, 72_000),
        ("09-03", "consumption", 20, 2000),
        ("09-04", "earlier_lbc", -240, -24_000),
        ("09-05", "day_type", -200, -20_000),
        ("09-06", "loss_factor", -36, -3600),
        ("09-09", "unexplained", 100, 10_000),
        ("09-11", "not_ours", -300, -30_000),
    ]
    grounds = "earlier_lbc_kwh, other_day_type"
    assert case.rows("fct_ddvv_differences", grounds, "date in ('09-04', '09-05')") == [(2700, None), (None, "sabado")]


@scenario
def test_our_own_reason_for_a_zero_is_the_cause(case):
    case.premises(but={"09-02": None, "09-03": None, "09-16": shed(30)})
    case.contract(price_cop_kwh=100)
    for day, kwh in (("09-02", 100), ("09-03", 0), ("09-16", 720)):
        case.activate(day)
        official_ddvv(case, day, kwh)
    yield
    assert case.rows("fct_ddvv_differences", DISPUTES) == [
        ("09-02", "not_measured", -100, -10_000),
        ("09-03", "agrees", 0, 0),
        ("09-16", "sanctioned", -720, -72_000),
    ]


@scenario
def test_an_hourly_contract_verified_by_the_day_and_with_no_price(case):
    case.premises(but={day: [130, *ON_TARGET[1:]] for day in ("09-02", "09-03")})
    case.contract(verification="hourly")
    official_lbc(case, "08-20", 2500, "sabado")
    for day, kwh in (("09-02", 130), ("09-03", 230)):
        case.activate(day, dict.fromkeys(TEST_HOURS, 0.04))
        official_ddvv(case, day, kwh)
    yield
    assert case.rows("fct_ddvv_differences", DISPUTES) == [
        ("09-02", "whole_day", 30, None),
        ("09-03", "unexplained", -70, None),
    ]


@scenario
def test_pesos_are_counted_after_the_cap_at_each_frontiers_price_and_once(case):
    """Each of the two frontiers contracts 960 kWh. P delivers 1200 at 100 COP/kWh, and Q as much at 200, or 480."""
    dates = ("09-02", "09-03", "09-04")
    case.premises("P", dict.fromkeys(dates, shed(50)))
    case.premises("Q", dict.fromkeys(dates, shed(50)) | {"09-02": shed(20)})
    case.contract(frontiers="P", price_cop_kwh=100)
    case.contract(frontiers="Q", price_cop_kwh=200)
    for day, p_kwh, q_kwh in (("09-02", 960, 480), ("09-03", 1100, 1100), ("09-04", 1200, None)):
        case.activate(day)
        official_ddvv(case, day, p_kwh)
        if q_kwh:
            official_ddvv(case, day, q_kwh, "Q")
    official_ddvv(case, "09-02", 1440, "")
    yield
    assert case.rows("fct_ddvv_differences", f"ddv_frontier_id, {DISPUTES}", "cause != 'agrees'") == [
        ("P", "09-02", "cap", 240, 24_000),
        ("P", "09-03", "unexplained", 0, 0),
        ("Q", "09-03", "unexplained", 0, 0),
        ("Q", "09-04", "not_official", 720, 960 * 100 + 960 * 200 - 1200 * 100),
    ]
    assert case.rows("fct_contract_differences", f"{DISPUTES}, difference_kwh, difference_cop") == [
        ("09-02", "frontiers", 0, 0, 240, 24_000),
        ("09-03", None, 0, 0, 0, 0),
        ("09-04", None, 0, 0, 720, 168_000),
    ]


@scenario
def test_a_contracts_total_has_causes_of_its_own(case):
    """The frontier delivers 1200 kWh, on a programme of 720."""
    stated = {"09-02": 961, "09-03": 0, "09-04": 1200, "09-05": 720, "09-06": 1008, "09-09": 900}
    activated(case, *stated, kwh=50, mwh=0.03)
    for day, kwh in (stated | {"09-10": 50}).items():
        official_ddvv(case, day, kwh, "")
    official_ddvv(case, "09-11", 70, "", contract="unknown")
    yield
    assert case.rows("fct_contract_differences", DISPUTES) == [
        ("09-02", "agrees", 0, 0),
        ("09-03", "official_zero", 960, 96_000),
        ("09-04", "uncapped", -240, -24_000),
        ("09-05", "programme", 240, 24_000),
        ("09-06", "loss_factor", -48, -4800),
        ("09-09", "unexplained", 60, 6000),
        ("09-10", "not_ours", -50, -5000),
        ("09-11", "not_ours", -70, None),
    ]
    assert case.rows("fct_ddvv_differences", "date") == []


@scenario
def test_a_total_disputes_only_what_its_frontiers_do_not(case):
    stated = {"09-02": 500, "09-03": 650, "09-04": 720, "09-05": 800}
    activated(case, *stated)
    for day, kwh in stated.items():
        official_ddvv(case, day, 620)
        official_ddvv(case, day, kwh, "")
    yield
    assert case.rows("fct_ddvv_differences", "date, disputed_cop") == [
        ("09-02", 10_000),
        ("09-03", 7000),
        ("09-04", 0),
        ("09-05", 0),
    ]
    assert case.rows("fct_contract_differences", "date, disputed_cop, difference_cop") == [
        ("09-02", 12_000, 22_000),
        ("09-03", 0, 7000),
        ("09-04", 0, 0),
        ("09-05", -8000, -8000),
    ]


@scenario
def test_an_official_result_is_compared_with_our_own_grade(case):
    results = {"same": "passed", "short": "passed", "good": "failed", "banned": "failed", "untested": "failed"}
    for name, result in results.items():
        case.premises(name, {"09-03": 100 if name == "short" else ON_TARGET})
        case.contract(name, name)
        case.add("official_tests", ddv_frontier_id=name, date="09-03", kind="first", result=result)
        if name != "untested":
            case.test("09-03", frontier=name)
    case.past("failed", "08-25", frontier="banned")
    yield
    assert case.rows("fct_test_differences", "ddv_frontier_id, computed_result, cause") == [
        ("banned", "passed", "sanctioned"),
        ("good", "passed", "unexplained"),
        ("same", "passed", "agrees"),
        ("short", "failed", "below_target"),
        ("untested", None, "not_ours"),
    ]


@scenario
def test_official_rd_disputes_the_difference_in_payment(case):
    """Each day's offer is of 2000 kWh at 500 COP/kWh. The premises delivers 1500, or on the 26th 3000."""
    dates = span("08-20", "08-29")
    delivered = {day: shed(3000 if day == "08-26" else 1500, [19], 5000) for day in dates}
    case.rd_premises(but=delivered | {"08-27": None})
    stated = [(1501, 750_500), (1500, 749_499.99), (0, None), (2000, 990_000), (1400, None), (1500, None)]
    stated += [(3000, None), (100, None), (100, None), (100, None)]
    for day, (kwh, cop) in zip(dates, stated, strict=True):
        name = f"O{day[-2:]}"
        case.add("official_rd", offer_id=name, date=day, verified_kwh=kwh, payment_cop=cop)
        if day != "08-25":
            case.daily_offer(name, day, {19: 0.5 if day == "08-29" else 2})
        if day < "08-28" and day != "08-25":
            case.add("rd_dispatch", offer_id=name, date=day, **hourly({19: 2}, "mwh"))
    yield
    assert case.rows("fct_rd_differences", DISPUTES) == [
        ("08-20", "agrees", 0, 0),
        ("08-21", "payment", 0, 500.01),
        ("08-22", "official_zero", 1500, 750_000),
        ("08-23", "accepted", -500, -240_000),
        ("08-24", "unexplained", 100, 50_000),
        ("08-25", "not_ours", -1500, None),
        ("08-26", "uncapped", -1000, -500_000),
        ("08-27", "not_measured", -100, -50_000),
        ("08-28", "pending", None, None),
        ("08-29", "rejected", -100, -50_000),
    ]
