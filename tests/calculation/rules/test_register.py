"""The register's changes: each holds from its date, and the days before it stand."""

from rules.scenario import scenario, shed, span

LABORAL = "day_type = 'laboral'"
BASELINES = "calculated_on, cause, tier, lbc_kwh"


def register_report(case, frontier, day, advance):
    values = {f"reading_{hour:02d}": 1000 + advance * hour for hour in range(25)}
    case.add("readings_registers", frontier_id=frontier, date=day, **values)


@scenario
def test_a_report_takes_the_multiplier_of_its_day_and_the_other_cells_carry_on(case):
    case.frontier("F", "09-29", "10-02", load=None, multiplier=10)
    for day in span("09-29", "10-02"):
        register_report(case, "F", day, 1)
    case.change("F", "10-01", multiplier=20)
    case.change("F", "10-02", agent_id="B")
    yield
    assert case.rows("fct_readings", "date, kwh") == [("09-29", 240), ("09-30", 240), ("10-01", 480), ("10-02", 480)]
    assert case.rows("dim_frontier_periods", "valid_from, valid_to, agent_id, multiplier") == [
        ("09-29", "09-30", "A", 10),
        ("10-01", "10-01", "A", 20),
        ("10-02", "10-02", "B", 20),
    ]
    assert case.rows("dim_frontiers", "agent_id, multiplier") == [("B", 20)]


@scenario
def test_an_address_ends_with_its_agent_and_notices_then_go_to_the_new_agents(case):
    case.add("agents", agent_id="B", name="B", contact_email="b@example.org")
    case.frontier("F", "09-25", "09-30", load=-1, contact_email="first@example.org")
    case.change("F", "09-26", agent_id="A")
    case.change("F", "09-27", agent_id="B")
    case.change("F", "09-28", multiplier=2)
    case.change("F", "09-29", agent_id="C", contact_email="third@example.org")
    case.change("F", "09-30", multiplier=3)
    case.frontier("back", "09-25", "09-30", contact_email="first@example.org")
    case.change("back", "09-26", agent_id="B")
    case.change("back", "09-27", agent_id="A")
    yield
    first, third = ["first@example.org"] * 2, ["third@example.org"] * 2
    periods = case.rows("dim_frontier_periods", "valid_from, contact_email", "frontier_id = '@F'")
    assert [address for _, address in periods] == [*first, None, None, *third]
    notices = case.rows("fct_meter_notices", "date, contact_email")
    assert [address for _, address in notices] == [*first, *["b@example.org"] * 2, *third]
    assert case.rows("dim_frontiers", "frontier_id, contact_email") == [("F", "third@example.org"), ("back", None)]


@scenario
def test_a_change_after_through_or_of_an_unknown_frontier_waits(case):
    case.premises()
    case.change("P", "11-01", agent_id="B")
    case.premises_change("P", "11-01", agent_id="B")
    case.change("unknown", "09-01", agent_id="B")
    case.premises_change("unknown", "09-01", agent_id="B")
    yield
    assert case.rows("dim_frontiers", "agent_id") == case.rows("dim_ddv_frontiers", "agent_id") == ["A"]
    assert case.rows("fct_unmatched_rows", "kind", "id = '@unknown'") == ["ddv_frontier_changes", "frontier_changes"]


@scenario
def test_a_frontier_that_becomes_a_plant_has_no_curve_and_is_no_member_from_that_day(case):
    case.premises(but={"09-09": None, "09-10": None})
    case.change("P", "09-10", kind="central_plant")
    case.contract("before", term=("09-20", "09-21"), registered_on="09-09")
    case.contract("from", term=("09-25", "09-26"), registered_on="09-10")
    yield
    assert case.rows("fct_readings", "date, source", "source != 'meter'") == [
        ("09-09", "typical_curve"),
        ("09-10", "missing"),
    ]
    assert case.rows("fct_contracts", "contract_id, reason") == [("before", None), ("from", "frontier_not_registered")]


@scenario
def test_a_premises_that_lists_a_plant_beside_a_user_is_not_registered(case):
    case.premises()
    case.frontier("plant", "06-01", "10-31", kind="small_plant")
    case.register("P", "plant")
    case.contract()
    yield
    assert case.rows("fct_contracts", "reason") == ["frontier_not_registered"]
    assert case.rows("dim_premises_members", "frontier_id") == ["P"]


@scenario
def test_contracts_and_offers_are_judged_on_the_register_of_their_filing_day(case):
    case.rd_premises(but={"09-03": 4000})
    case.premises_change("P", "08-26", agent_id="B")
    case.premises_change("P", "08-28", exports_surplus=True)
    case.contract("old_agent", term=("09-01", "09-05"), registered_on="08-25", price_cop_kwh=10)
    case.contract("too_late", term=("09-06", "09-07"), registered_on="08-26")
    case.contract("new_agent", term=("09-08", "09-09"), registered_on="08-27", agent_id="B")
    case.contract("exporting", term=("09-10", "09-11"), registered_on="08-28", agent_id="B")
    case.activate("09-03", contract="old_agent")
    case.daily_offer("a", "09-23", {19: 1}, submitted_at="08-25 23:59")
    case.daily_offer("b", "09-24", {19: 1}, submitted_at="08-26 00:00")
    yield
    assert case.rows("fct_contracts", "contract_id, reason") == [
        ("exporting", "exports_surplus"),
        ("new_agent", None),
        ("old_agent", None),
        ("too_late", "wrong_agent"),
    ]
    assert case.rows("fct_rd_offers", "offer_id, reason") == [("a", None), ("b", "wrong_agent")]
    assert case.rows("fct_savings", "agent_id, value_cop") == [("A", 9600)]
    assert case.rows("rpt_uncontracted_capacity", "date, agent_id", "date >= '08-25'") == [
        ("08-25", "A"),
        ("08-26", "B"),
        ("08-27", "B"),
    ]


@scenario
def test_a_lost_meter_starts_a_baseline_without_it_and_is_no_reduction(case):
    case.premises(but={"09-12": shed(40, [9])})
    case.frontier("annex", "06-01", "10-31", load=[0] * 23 + [1200], but={"08-14": None}, loss_factor=2)
    case.register("P", "annex", member_to="09-09")
    case.contract(verification="hourly")
    for day in ("09-10", "09-12"):
        case.activate(day)
    yield
    assert case.rows("fct_baselines", BASELINES, LABORAL) == [
        ("08-20", "registration", "full", 3600),
        ("09-10", "members", "full", 2400),
    ]
    assert case.rows("fct_premises_days", "kwh", "date in ('09-09', '09-10')") == [2400, 3600]
    assert case.rows("fct_baseline_samples", "calculated_on", "date = '08-14'") == ["09-10"]
    assert case.rows("fct_ddv_frontier_days", "date, ddvv_kwh, loss_factor") == [("09-10", 0, 1), ("09-12", 40, 1)]
    assert case.rows("dim_ddv_frontiers", "frontier_count") == [1]


@scenario
def test_a_gained_meter_starts_no_baseline_and_is_flagged(case):
    case.premises()
    case.frontier("annex", "06-01", "10-31", load=50)
    case.register("P", "annex", member_from="09-10")
    yield
    assert case.rows("fct_baselines", BASELINES, LABORAL) == [("08-20", "registration", "full", 2400)]
    assert case.rows("fct_premises_days", "date, kwh", "date in ('09-09', '09-10')") == [
        ("09-09", 2400),
        ("09-10", 3600),
    ]
    assert case.rows("fct_review_flags", "flag, subject_id, date") == [("member_gained", "annex", "09-10")]


@scenario
def test_a_deregistered_premises_is_not_measured_until_it_is_restored(case):
    case.premises(but={"09-10": 0})
    case.premises_change("P", "09-10", deregistered=True)
    case.premises_change("P", "09-12", deregistered=False)
    case.contract()
    case.activate("09-10")
    yield
    assert case.rows("fct_premises_days", "date", "date between '09-09' and '09-12'") == ["09-09", "09-12"]
    assert case.rows("fct_baselines", BASELINES, LABORAL)[1:] == [("09-10", "members", "short_history", 0)]
    assert case.rows("fct_ddv_frontier_days", "ddvv_kwh, reason") == [(0, "not_measured")]


@scenario
def test_a_meter_serves_the_first_premises_until_that_one_lets_it_go(case):
    case.frontier("F", "06-01", "10-31")
    case.register("first", "F", member_to="09-09")
    case.register("second", "F", "08-21")
    case.contract("in_use", "second", ("09-20", "09-21"), "09-09")
    case.contract("free", "second", ("09-22", "09-23"), "09-10")
    yield
    assert case.rows("fct_contracts", "contract_id, reason") == [("free", None), ("in_use", "meter_in_use")]
    measured = "ddv_frontier_id = '@second' and date between '08-20' and '09-10'"
    assert case.rows("fct_premises_days", "date", measured) == ["08-20", "09-10"]


@scenario
def test_a_ban_follows_the_meter_and_goes_no_further(case):
    for frontier in "FG":
        case.frontier(frontier, "04-01", "10-31")
    case.register("banned", "F", "06-20", member_to="08-31")
    case.past("failed", "05-06", "06-04", "07-08", frontier="banned")
    case.register("heir", "F", "09-01", member_to="10-01")
    case.register("heir", "G", "09-01", member_to="10-01")
    case.register("neighbour", "G", "10-02")
    yield
    others = "ddv_frontier_id != '@banned'"
    assert case.rows("fct_sanctions", "ddv_frontier_id, start_date, end_date, inherited_from", others) == [
        ("heir", "09-01", "10-01", "banned")
    ]
    assert case.rows("fct_failed_test_counters", "month, failed_tests, is_banned", others) == [
        ("09-01", 0, True),
        ("10-01", 0, True),
    ]


@scenario
def test_a_tfroc_holds_from_its_day_and_brings_aenc_back_to_the_meter(case):
    case.frontier("F", "09-01", "09-04", load=None)
    for name, factor in {"0902.tx3": 1.25, "0902.txf": 2, "0904.tx1": 1.6}.items():
        case.asic(f"tfroc{name}", [f"@F;{factor};@Z"])
    for day in ("0901", "0902", "0903", "0904"):
        case.asic(f"aenc{day}.tx2", ["@F;I" + ";100.001" * 24])
    yield
    assert case.rows("fct_readings", "date, kwh_01") == [
        ("09-01", 100.001),
        ("09-02", 80.001),
        ("09-03", 80.001),
        ("09-04", 62.501),
    ]
    assert case.rows("dim_frontiers", "agent_id, loss_factor") == [("A", 1.6)]


@scenario
def test_energy_at_the_stn_takes_the_loss_factor_of_its_day(case):
    case.premises(but={"09-02": 60, "09-03": 60}, loss_factor=1.02)
    case.change("P", "09-03", loss_factor=1.1)
    case.contract()
    for day in ("09-02", "09-03"):
        case.activate(day)
    yield
    assert case.rows("fct_ddv_contract_days", "ddvv_stn_kwh") == [979.2, 1056]


@scenario
def test_changes_outlive_a_correction_and_one_before_the_start_holds_from_it(case):
    case.frontier("F", "09-01", "09-04", load=None, multiplier=10)
    case.add("frontiers_later", frontier_id="F", agent_id="Z", start_date="09-01", end_date="09-04", multiplier=5)
    case.change("F", "08-01", loss_factor=1.1)
    case.change("F", "09-04", multiplier=30)
    case.change("F", "09-02", multiplier=20, agent_id="B")
    case.add("frontier_changes_later", frontier_id="F", date="09-02", agent_id="C")
    case.change("F", "09-05", multiplier=40)
    yield
    assert case.rows("dim_frontier_periods", "valid_from, valid_to, agent_id, multiplier, loss_factor") == [
        ("09-01", "09-01", "Z", 5, 1.1),
        ("09-02", "09-03", "C", 5, 1.1),
        ("09-04", "09-04", "C", 30, 1.1),
    ]


@scenario
def test_a_ban_follows_only_the_meters_of_the_last_failure_and_only_to_later_premises(case):
    for frontier in ("gone", "kept", "also", "new"):
        case.frontier(frontier, "04-01", "10-31")
    for frontier, dates in (("gone", (None, "07-07")), ("kept", (None, "07-08")), ("also", (None, "07-08"))):
        case.register("banned", frontier, "06-20", member_from=dates[0], member_to=dates[1])
    case.register("banned", "new", "06-20", member_from="07-09", member_to="07-31")
    case.past("failed", "05-06", "06-04", "07-08", frontier="banned")
    case.register("tied", "kept", "06-20", member_from="07-09")
    case.register("ahead", "also", "06-20", member_from="07-09")
    for frontier in ("gone", "new"):
        case.register("free", frontier, "08-01")
    yield
    assert case.rows("fct_sanctions", "ddv_frontier_id, start_date", "sanction = 'three_failures'") == [
        ("banned", "08-01"),
        ("tied", "08-01"),
    ]
