"""The days ahead. `through` is Thursday 10-31, so the outlook ends on 12-15. 11-04 and 11-11 are holidays."""

from rules.scenario import ON_TARGET, THROUGH, scenario, span

REASONS = "reason, premises, day_type, figure_value, limit_value"
COVER = "contracted_kwh, available_kwh, tested_kwh"
# From September on it uses twice as much, so a sample that ends on `through` gives 4800 kWh on a working day.
DOUBLED = dict.fromkeys(span("09-01", THROUGH), 200)


def ongoing(case, name="P", but=None, loss_factor=1, **columns):
    """A premises whose meter has no last day. Its LBC is 2400 kWh from 08-20."""
    case.add("frontiers", frontier_id=name, agent_id="A", start_date="06-01", loss_factor=loss_factor)
    for day in span("06-01", THROUGH):
        case.report(name, day, (but or {}).get(day, 100))
    case.register(name, name, **columns)


def under_contract(case, name="P", term=("10-20", "11-18"), but=None, **columns):
    """Its baseline is calculated on 10-10, so that none falls due in the days ahead."""
    ongoing(case, name, but, registered_on="10-10", **columns)
    case.contract(name, name, term, "10-10")


def rejections(case, columns, where="true", mart="rpt_outlook_rejections"):
    """A reason of the whole filing names no premises, so the case's rows are told by their agent."""
    return case.rows(f"(select * rename (ddv_frontier_id as premises) from {mart})", columns, where)


def sanctioned(case):
    """Each premises' first and last day ahead under each sanction."""
    window = "over (partition by ddv_frontier_id, sanction)"
    columns = f"distinct ddv_frontier_id, sanction, min(date) {window}, max(date) {window}"
    return case.rows("rpt_outlook_days", columns, "sanction is not null")


@scenario
def test_the_outlook_has_the_45_days_after_through(case):
    ongoing(case)
    case.contract(term=("11-05", "11-06"), registered_on="10-01")
    case.premises_change("P", "12-15", agent_id="B")
    yield
    assert case.rows("rpt_outlook_days", "date", "lbc_kwh = 2400 and not is_provisional") == span("11-01", "12-15")
    assert case.rows("rpt_outlook_days", "date, contracted_kwh", "contract_id = '@C'") == [
        ("11-05", 960),
        ("11-06", 960),
    ]
    assert case.rows("rpt_outlook_days", "date", "agent_id = '@B'") == ["12-15"]
    assert case.rows("dim_ddv_frontier_periods", "distinct agent_id") == ["A"]


@scenario
def test_a_baseline_is_provisional_once_its_sample_could_pass_through(case):
    for name, day in (("firm", "11-01"), ("provisional", "11-02"), ("official", "11-02")):
        ongoing(case, name, DOUBLED)
        case.add("baseline_requests", ddv_frontier_id=name, date=day)
    case.add("official_baselines", ddv_frontier_id="official", date="11-02", day_type="laboral", lbc_kwh=3000)
    yield
    assert case.rows("rpt_outlook_days", "ddv_frontier_id, lbc_kwh, is_provisional", "date = '11-05'") == [
        ("firm", 4800, False),
        ("official", 3000, False),
        ("provisional", 4800, True),
    ]
    assert case.rows("fct_baselines", "distinct calculated_on, valid_until") == [("08-20", None)]


@scenario
def test_a_premises_registered_ahead_is_only_in_the_outlook(case):
    ongoing(case, but=DOUBLED, registered_on="11-05")
    ongoing(case, "Q", registered_on="11-01")
    case.past("failed", "03-01", frontier="Q")
    case.contract(term=("11-12", "11-13"), registered_on="11-05", kwh_day=4800)
    case.contract("early", term=("11-14", "11-15"), registered_on="11-04")
    yield
    columns = "date, lbc_kwh, is_provisional, contract_id"
    assert case.rows("rpt_outlook_days", columns, "date in ('11-04', '11-05', '11-12') and sanction is null") == [
        ("11-05", 4800, True, None),
        ("11-12", 4800, True, "C"),
    ]
    assert rejections(case, "id, reason") == [("early", "frontier_not_registered")]
    for mart in ("dim_ddv_frontiers", "dim_member_periods", "fct_premises_days", "fct_baselines", "fct_contracts"):
        assert case.rows(mart, "1") == [], mart
    assert case.rows("fct_counted_failures", "date") == []


@scenario
def test_a_contract_ahead_gets_every_reason_with_its_figure_and_limit(case):
    ongoing(case, registered_on="10-10")
    ongoing(case, "Q", registered_on="10-10", agent_id="B", exports_surplus=True)
    case.contract("bad", "P Q", ("11-03", "12-03"), "11-01", kwh_sabado=2400, kwh_festivo=2400.001)
    case.contract("good", "P", ("11-04", "12-03"), "11-01", kwh_day=2400)
    yield
    assert rejections(case, f"reason_order, {REASONS}", "id = '@bad'") == [
        (8, "exports_surplus", "Q", None, None, None),
        (9, "wrong_agent", "Q", None, None, None),
        (11, "term_too_long", None, None, 31, 30),
        (12, "registered_late", None, None, 2, 3),
        (13, "above_baseline", "P", "festivo", 2400.001, 2400),
        (13, "above_baseline", "Q", "festivo", 2400.001, 2400),
    ]
    assert case.rows("rpt_outlook_days", "distinct contract_id", "contract_id is not null") == ["good"]
    assert case.rows("fct_contracts", "contract_id") == []


@scenario
def test_a_settled_rejection_names_its_frontier_and_is_ahead_while_it_has_days_left(case):
    ongoing(case)
    ongoing(case, "Q", exports_surplus=True)
    case.contract("over", "P Q", ("10-20", "10-31"), "10-10")
    case.contract("running", "P Q", ("10-20", "11-01"), "10-10")
    yield
    assert rejections(case, "id, date, reason, premises", mart="fct_rejection_reasons") == [
        ("over", "10-10", "exports_surplus", "Q"),
        ("running", "10-10", "exports_surplus", "Q"),
    ]
    assert rejections(case, "id") == ["running"]


@scenario
def test_an_overlap_names_the_earlier_contract_only_to_its_own_agent(case):
    under_contract(case)
    case.premises_change("P", "11-02", agent_id="B")
    case.contract("own", term=("11-18", "11-20"), registered_on="11-01")
    case.contract("rivals", term=("11-18", "11-20"), registered_on="11-02", agent_id="B")
    case.contract("next", term=("11-19", "11-20"), registered_on="11-03", agent_id="B")
    yield
    assert rejections(case, "id, reason, premises, other_id, other_end_date") == [
        ("own", "overlap", "P", "P", "11-18"),
        ("rivals", "overlap", "P", None, None),
    ]


@scenario
def test_a_verdict_on_a_provisional_lbc_is_provisional_even_past_the_horizon(case):
    ongoing(case, but=DOUBLED)
    ongoing(case, "Q", registered_on="10-10")
    # Either filing starts a baseline for P, whose last is over 60 days old.
    case.contract("both", "P Q", ("11-12", "11-12"), "11-05")
    case.contract("far", "P", ("2025-03-04", "2025-03-04"), "2025-02-20", kwh_day=4800.001)
    yield
    assert rejections(case, f"id, {REASONS}, is_provisional") == [
        ("far", "above_baseline", "P", "laboral", 4800.001, 4800, True)
    ]
    of_q = "ddv_frontier_id = '@Q' and is_provisional"
    assert case.rows("rpt_outlook_days", "date, contract_id, is_lbc_provisional", of_q) == [("11-12", "both", False)]


@scenario
def test_a_programme_ahead_is_void_for_each_reason_that_applies(case):
    under_contract(case)
    case.contract("long", term=("11-19", "12-19"), registered_on="10-10")
    case.activate("11-05", [0.96] + [0] * 23, "P")
    case.activate("11-06", [0.960001] + [0] * 23, "P")
    case.activate("11-18", 1, "long")
    yield
    assert rejections(case, "id, date, reason, figure_value, limit_value", "kind = 'programme'") == [
        ("P", "11-06", "above_contract", 960.001, 960),
        ("long", "11-18", "above_contract", 24000, 960),
        ("long", "11-18", "contract_rejected", None, None),
        ("long", "11-18", "outside_term", None, None),
    ]
    assert case.rows("fct_ddv_contract_days", "date") == []


@scenario
def test_an_offer_ahead_gets_every_reason_but_none_from_its_price(case):
    for name in ("P", "Q", "R"):
        ongoing(case, name)
    case.add("rd_periods", stage=1, start_date="12-09", end_date="12-10")
    case.add("rd_reserve_prices", week_start="12-09", price_cop_mwh=1)
    case.weekly_offer("dear", "12-09", "P", submitted_at="12-04 08:59", mon=1, wed=1)
    case.weekly_offer("bad", "12-09", "P Q", submitted_at="12-04 09:00", tue=0.999)
    case.weekly_offer("busy", "12-09", "R", submitted_at="12-01 08:00", mon=1, tue=1)
    case.test("12-10", None, frontier="R")
    yield
    assert rejections(case, f"id, date, {REASONS}, other_id") == [
        ("bad", "12-10", "below_minimum", None, None, 999, 1000, None),
        ("bad", "12-10", "duplicate_frontier", "P", None, None, None, "dear"),
        ("bad", "12-10", "late", None, None, None, None, None),
        ("busy", "12-10", "other_programme", "R", None, None, None, None),
        ("dear", "12-11", "outside_programme", None, None, None, None, None),
    ]


@scenario
def test_an_offer_sent_again_after_through_changes_no_settled_day(case):
    ongoing(case)
    case.daily_offer("O", "09-30", 1, submitted_at="09-29 08:00")
    case.daily_offer("O", "11-05", 1, submitted_at="11-01 07:00", file="rd_daily_offers_2")
    yield
    assert case.rows("fct_rd_offers", "date, reason") == [("09-30", "late")]
    assert rejections(case, "date, reason") == [("11-05", "outside_programme")]


@scenario
def test_a_failure_runs_its_course_unless_a_second_test_can_still_be_held(case):
    ends = {"alone": "11-18", "asked": "11-03", "asked_after_term": "11-02", "late": "11-18", "no_room": THROUGH}
    for name, end in ends.items():
        under_contract(case, name, ("10-20", end))
        case.test("10-30", frontier=name)
    # The meter shows the failure, so the last day to ask is 11-03.
    for name in ("asked", "asked_after_term", "no_room"):
        case.test(None, requested_on="11-03", frontier=name)
    case.test("11-06", requested_on="11-04", frontier="late")
    yield
    assert sanctioned(case) == [(name, "failed_test", "11-04", "12-15") for name in ends if name != "asked"]
    assert case.rows("fct_sanctions", "start_date") == []


@scenario
def test_a_test_or_a_programme_ahead_has_no_result_and_starts_no_sanction(case):
    under_contract(case)
    case.test("11-01", "failed")
    case.activate("11-05", contract="P")
    yield
    assert sanctioned(case) == []
    assert case.rows("fct_tests", "date") == case.rows("fct_event_days", "date") == []


@scenario
def test_a_deemed_failure_ahead_counts_towards_a_ban_unless_a_test_is_filed_or_requested(case):
    for name in ("deemed", "filed", "requested"):
        under_contract(case, name, ("10-20", "11-02"))
        case.past("failed", "03-01", frontier=name)
        case.past("passed", "04-01", frontier=name)
        case.activate(THROUGH, contract=name)
    case.test("11-02", None, frontier="filed")
    case.test(None, requested_on="11-01", frontier="requested")
    yield
    assert sanctioned(case) == [
        ("deemed", "failed_test", "11-03", "11-30"),
        ("deemed", "three_failures", "12-01", "12-15"),
        ("filed", "failed_test", "11-05", "12-15"),
    ]
    assert case.rows("dim_ddv_frontiers", "distinct failures_to_ban") == [1]


@scenario
def test_a_plants_cover_is_contracted_available_and_tested_at_the_stn(case):
    ongoing(case, "P", {"10-22": ON_TARGET}, 1.1, registered_on="10-10")
    ongoing(case, "Q", registered_on="10-10")
    case.contract(frontiers="P Q", term=("10-20", "11-18"), registered_on="10-10")
    case.test("10-22")
    case.test("10-30", frontier="Q")
    case.premises_change("P", "11-15", deregistered=True)
    for day in ("10-19", "11-05"):
        firm = {"odefa_kwh": 5000, "backup_sales_kwh": 300, "backup_purchases_kwh": 100}
        case.add("firm_energy", plant_id="U", generator_id="G", date=day, **firm)
    yield
    days = "date in ('10-19', '10-21', '10-22', '11-03', '11-05', '11-15', '11-19')"
    # P's 960 kWh are 1056 at the STN. Q's zero starts on 11-04.
    assert case.rows("rpt_plant_cover", f"date, obligation_kwh, {COVER}", days) == [
        ("10-19", 5200, 0, 0, 0),
        ("10-21", None, 2016, 2016, 0),
        ("10-22", None, 2016, 2016, 1056),
        ("11-03", None, 2016, 2016, 1056),
        ("11-05", 5200, 2016, 1056, 1056),
        ("11-15", None, 2016, 0, 0),
    ]


@scenario
def test_a_day_of_the_term_with_no_quantity_has_a_cover_of_0(case):
    ongoing(case, registered_on="10-10")
    case.contract(term=("11-02", "11-03"), registered_on="10-10", kwh_domingo=0)
    yield
    assert case.rows("rpt_plant_cover", f"date, {COVER}") == [("11-02", 960, 960, 0), ("11-03", 0, 0, 0)]


@scenario
def test_cover_is_not_tested_on_the_days_when_a_test_was_or_will_be_due(case):
    ongoing(case, but={"08-27": ON_TARGET, "09-05": ON_TARGET})
    case.contract("first", term=("08-25", "09-01"), registered_on="08-20", kwh_day=480)
    # Its hourly disconnection is twice that of the last test.
    case.contract("higher", term=("09-02", "10-01"), registered_on="08-20")
    case.contract("third", term=("10-02", "10-31"), registered_on="08-20")
    case.contract("fourth", term=("11-01", "11-30"), registered_on="08-20")
    case.test("08-27")
    case.test("09-05")
    yield
    # 11-04 is the 60th day under contracts since 09-05.
    assert case.rows("rpt_plant_cover", "date", "tested_kwh > 0") == span("08-27", "09-01") + span("09-05", "11-03")
    assert case.rows("fct_tests_due", "reason") == []
