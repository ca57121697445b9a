"""The ASIC's own LBCs and test results. Our LBC is 2400 kWh, calculated on 08-20; the contract runs 09-01 to 09-20."""

from rules.scenario import DAY_TYPES, ON_TARGET, TEST_HOURS, scenario, shed

LBCS = "date, computed_lbc_kwh, registered_lbc_kwh, is_official"
GRADES = "ddv_frontier_id, result, reason, computed_result, computed_reason"
HEADER = "ddv_frontier_id,date,day_type,lbc_kwh,version"


def official_lbc(case, day, kwh, premises="P", day_types=DAY_TYPES):
    for day_type in day_types:
        case.add("official_baselines", ddv_frontier_id=premises, date=day, day_type=day_type, lbc_kwh=kwh)


def official_result(case, day, result, kind="first", premises="P"):
    case.add("official_tests", ddv_frontier_id=premises, date=day, kind=kind, result=result)


def lbcs(case, *dates):
    return case.rows("fct_baseline_days", LBCS, f"date in ({', '.join(map(repr, dates))})")


def zeros(case):
    return case.rows("fct_sanctions", "ddv_frontier_id, start_date, end_date", "sanction = 'failed_test'")


@scenario
def test_an_official_lbc_rules_its_day_type_from_its_date_until_the_next(case):
    case.premises()
    official_lbc(case, "09-03", 3000, day_types=["laboral"])
    official_lbc(case, "09-10", 2000, day_types=["laboral"])
    official_lbc(case, "11-01", 1)
    case.add("baseline_requests", ddv_frontier_id="P", date="09-05")
    yield
    assert lbcs(case, "09-02", "09-03", "09-07", "09-09", "09-10", "10-31") == [
        ("09-02", 2400, 2400, False),
        ("09-03", 2400, 3000, True),
        ("09-07", 2400, 2400, False),
        ("09-09", 2400, 3000, True),
        ("09-10", 2400, 2000, True),
        ("10-31", 2400, 2000, True),
    ]


@scenario
def test_we_calculate_on_an_official_date_which_restarts_the_60_days(case):
    case.premises(rd_from="08-20")
    official_lbc(case, "08-30", 3000)
    case.add("baseline_requests", ddv_frontier_id="P", date="08-30")
    yield
    assert case.rows("fct_baselines", "calculated_on, cause, lbc_kwh", "day_type = 'laboral'") == [
        ("08-20", "registration", 2400),
        ("08-30", "official", 2400),
        ("10-30", "age", 2400),
    ]


@scenario
def test_the_latest_row_dated_before_registration_counts_from_that_day(case):
    for name in ("before", "on_the_day"):
        case.premises(name)
        official_lbc(case, "08-19", 2600, name)
        official_lbc(case, "07-01", 2500, name)
    official_lbc(case, "08-20", 2700, "on_the_day")
    yield
    columns = "ddv_frontier_id, calculated_on, official_date, registered_lbc_kwh"
    assert case.rows("fct_registered_baselines", columns, "day_type = 'laboral'") == [
        ("before", "08-20", "08-20", 2600),
        ("on_the_day", "08-20", "08-20", 2700),
    ]
    assert case.rows("fct_baselines", "distinct cause") == ["registration"]


@scenario
def test_a_lost_member_ends_an_official_lbc_and_is_no_reduction(case):
    case.premises()
    case.frontier("annex", "06-01", "10-31", load=50)
    case.register("P", "annex", member_to="09-09")
    official_lbc(case, "08-20", 3700)
    official_lbc(case, "09-16", 2450)
    case.contract()
    case.activate("09-10")
    yield
    assert lbcs(case, "09-09", "09-10", "09-15", "09-16") == [
        ("09-09", 3600, 3700, True),
        ("09-10", 2400, 2400, False),
        ("09-15", 2400, 2400, False),
        ("09-16", 2400, 2450, True),
    ]
    assert case.rows("fct_ddv_frontier_days", "lbc_kwh, ddvv_kwh") == [(2400, 0)]
    assert "held until 2024-09-09. The premises then lost a meter, so ours rules" in case.explained("P", "09-10")


@scenario
def test_an_official_lbc_dated_on_the_day_of_a_loss_holds(case):
    case.premises()
    case.frontier("annex", "06-01", "09-09", load=50)
    case.register("P", "annex")
    official_lbc(case, "09-10", 2450)
    yield
    assert lbcs(case, "09-10", "10-31") == [("09-10", 2400, 2450, True), ("10-31", 2400, 2450, True)]
    assert case.rows("fct_baselines", "distinct cause", "calculated_on = '09-10'") == ["members"]


@scenario
def test_the_higher_version_rules_whatever_file_came_last(case):
    case.premises()
    rows = ["@P,2024-09-02,laboral,2501,TXF", "@P,2024-09-02,laboral,2502,TX2", "@P,2024-09-03,laboral,2503,TXR"]
    case.file("official_baselines_versions_1.csv", [HEADER, *rows, "@P,2024-09-04,laboral,2504,tx3"])
    rows = ["@P,2024-09-02,laboral,2601,txr", "@P,2024-09-03,laboral,2603,txr", "@P,2024-09-04,laboral,2604,"]
    case.file("official_baselines_versions_2.csv", [HEADER, *rows])
    yield
    columns = "official_date, registered_lbc_kwh, official_version, official_file[-5], official_line_number"
    assert case.rows("fct_registered_baselines", columns, "is_official") == [
        ("09-02", 2501, "txf", "1", 2),
        ("09-03", 2603, "txr", "2", 3),
        ("09-04", 2604, None, "2", 4),
    ]
    said = case.explained("P", "09-02")
    assert "Its LBC is 2,501.000 kWh, as the ASIC registered it; ours is 2,400.000 kWh." in said
    assert "(official_baselines_versions_1.csv, line 2, version txf). That figure rules." in said


@scenario
def test_official_files_are_read_in_spanish(case):
    case.premises(but={"09-03": ON_TARGET})
    case.contract()
    case.test("09-03")
    lbc = ["Frontera DDV;Fecha de cálculo;Tipo de día;LBC (MWh);Versión", "@P;26/08/2024;Hábil;2,5005;TX2"]
    case.file("líneas base oficiales.csv", lbc)
    case.file("pruebas oficiales.csv", ["Frontera DDV;Fecha;Tipo de prueba;Resultado", "@P;2024-09-03;Primera;Fallida"])
    yield
    assert lbcs(case, "08-26") == [("08-26", 2400, 2500.5, True)]
    said = case.explained("P", "09-03", language="es")
    assert "P: no exitosa (pruebas oficiales.csv, línea 2). Según lo calculado aquí, fue exitosa." in said
    assert "Frente a la LBC oficial" in said


@scenario
def test_admission_is_judged_on_the_official_lbc_of_the_filing_day(case):
    for name, day, kwh in (("at", "08-25", 960), ("above", "08-25", 959.999), ("later", "08-26", 1)):
        case.premises(name)
        case.contract(name, name)
        official_lbc(case, day, kwh, name)
    yield
    assert case.rows("fct_contracts", "contract_id, reason") == [
        ("above", "above_baseline"),
        ("at", None),
        ("later", None),
    ]
    assert "the LBC when filed was the ASIC's 959.999 kWh" in case.explained("above", "09-02", "contract")
    assert "ASIC" not in case.explained("later", "09-02", "contract")


@scenario
def test_ddvv_tests_and_pay_rest_on_the_official_lbc(case):
    case.premises(but={"09-03": shed(30, TEST_HOURS), "09-10": shed(30)})
    official_lbc(case, "08-20", 2640)
    case.contract(price_cop_kwh=100)
    case.test("09-03")
    case.activate("09-10")
    yield
    assert case.rows("fct_tests", "kind, verified_kwh, result") == [
        ("activation", 960, "passed"),
        ("first", 160, "passed"),
    ]
    assert case.rows("fct_ddv_contract_days", "status, ddvv_kwh") == [("met", 960)]
    assert case.rows("fct_savings", "value_cop") == [96_000]
    hour = "computed_lbc_kwh, registered_lbc_kwh"
    assert case.rows("fct_baseline_hours", hour, "hour = 9") == [(100, 110)]
    assert case.rows("rpt_premises_hours", f"{hour}, lbc_kwh", "hour = 9 and date in ('09-03', '09-04')") == [
        (100, 110, 110),
        (100, 110, 110),
    ]


@scenario
def test_rd_is_verified_on_the_official_lbc(case):
    case.rd_premises()
    official_lbc(case, "05-01", 121_500)
    # In June, whose market totals no other case reads.
    case.weekly_offer("O", "05-27", sat=2)
    case.add("rd_reserve_prices", week_start="05-27", price_cop_mwh=900_000)
    yield
    assert case.rows("fct_rd_offers", "verified_kwh, payment_cop") == [(1500, 750_000)]


@scenario
def test_an_official_lbc_rules_with_a_short_history_and_is_then_flat(case):
    case.premises(first="08-15", but={"09-03": ON_TARGET})
    official_lbc(case, "08-20", 2400.012)
    case.contract()
    case.test("09-03")
    yield
    assert lbcs(case, "09-03") == [("09-03", 0, 2400.012, True)]
    assert case.rows("fct_baseline_hours", "distinct shape_origin, registered_lbc_kwh") == [("flat", 100.001)]
    assert case.rows("fct_tests", "verified_kwh, result") == [(160.004, "passed")]
    assert case.rows("dim_ddv_frontiers", "is_registrable") == [True]
    assert "the official LBC is spread evenly over the hours" in case.explained("P", "09-03")


@scenario
def test_a_sanction_zeroes_an_official_lbc_too(case):
    case.premises()
    official_lbc(case, "08-20", 3000)
    case.past("failed", "09-02")
    yield
    assert case.rows("fct_baseline_days", "registered_lbc_kwh, lbc_kwh", "date = '09-03'") == [(3000, 0)]
    assert "a failed test sets aside the ASIC's 3,000.000 kWh" in case.explained("P", "09-03")


@scenario
def test_an_official_0_on_all_four_day_types_is_flagged_where_ours_is_not_0(case):
    for name, first in (("all", "06-01"), ("three", "06-01"), ("nearly", "06-01"), ("ours_too", "08-15")):
        case.premises(name, first=first)
        official_lbc(case, "09-02", 0, name, DAY_TYPES[:3])
    for name, kwh in (("all", 0), ("nearly", 0.001), ("ours_too", 0)):
        official_lbc(case, "09-02", kwh, name, ["festivo"])
    yield
    assert case.rows("fct_review_flags", "ddv_frontier_id, date, subject_id, kwh", "flag = 'official_zero'") == [
        ("all", "09-02", day_type, 2400) for day_type in sorted(DAY_TYPES)
    ]
    assert "the official LBC is 0 on all four day types" in case.explained("all", "09-02")


@scenario
def test_an_official_result_rules_with_its_deadline_and_its_sanction(case):
    for name, declared, result in (
        ("failed", "passed", "failed"),
        ("passed", None, "passed"),
        ("both", None, "failed"),
    ):
        case.premises(name, but={"09-03": ON_TARGET})
        case.contract(name, name)
        case.test("09-03", declared, frontier=name)
        official_result(case, "09-03", result, premises=name)
    yield
    assert case.rows("fct_tests", GRADES) == [
        ("both", "failed", "not_declared", "failed", "not_declared"),
        ("failed", "failed", "official", "passed", None),
        ("passed", "passed", None, "failed", "not_declared"),
    ]
    assert case.rows("fct_tests", "distinct verified_kwh") == [160]
    assert zeros(case) == [("both", "09-05", None), ("failed", "09-08", None)]
    assert case.rows("fct_failed_test_counters", "ddv_frontier_id, failed_tests", "month = '10-01'") == [
        ("both", 1),
        ("failed", 1),
        ("passed", 0),
    ]
    assert "By our own figures it failed: no result was declared" in case.explained("passed", "09-03")
    assert "The ASIC's result for failed rules: failed" in case.explained("failed", "09-03", "contract")


@scenario
def test_an_official_failure_by_activation_on_a_met_day_can_be_repeated(case):
    case.premises(but={"09-03": shed(40), "09-10": ON_TARGET})
    case.contract()
    case.activate("09-03")
    official_result(case, "09-03", "failed", "activation")
    case.test("09-10", requested_on="09-07")
    official_result(case, "09-10", "failed", "second")
    yield
    assert case.rows("fct_tests", "kind, reason, repeats_test_on") == [
        ("activation", "official", None),
        ("second", "official", "09-03"),
    ]
    assert zeros(case) == [("P", "09-11", None)]
    assert case.rows("fct_review_flags", "flag", "flag = 'met_but_failed'") == []


@scenario
def test_an_official_result_decides_whether_a_test_is_deemed_and_rules_a_deemed_one(case):
    for name in ("activation", "deemed"):
        case.premises(name)
    case.contract(frontiers="activation deemed")
    case.activate("09-10")
    official_result(case, "09-10", "passed", "activation", "activation")
    official_result(case, "09-20", "passed", "deemed", "deemed")
    yield
    assert case.rows("fct_tests", GRADES, "kind = 'deemed'") == [("deemed", "passed", None, "failed", "not_tested")]
    assert zeros(case) == [("deemed", "09-15", "09-20")]


@scenario
def test_an_official_pass_of_a_carried_test_passes_its_smaller_target_too(case):
    for name, kwh, result in (("passed", 0, "passed"), ("failed", 40, "failed")):
        case.premises(name, but={"10-04": shed(kwh, TEST_HOURS)})
        case.contract(name, name)
        case.test("09-03", frontier=name)
        case.test("09-10", None, "09-04", name, cancelled=True)
        case.contract(f"{name}_next", name, ("10-01", "10-10"), kwh_day=480)
        case.test("10-04", requested_on="10-02", frontier=name)
        official_result(case, "10-04", result, "second", name)
    yield
    assert case.rows("fct_tests", "result, other_result", "date = '10-04'") == [
        ("failed", "passed"),
        ("passed", "passed"),
    ]


@scenario
def test_an_official_row_that_matches_nothing_waits_and_rules_nothing(case):
    case.premises(but={"09-03": ON_TARGET})
    case.contract()
    case.test("09-03")
    case.test("09-05", cancelled=True)
    case.test("09-25")
    for day, kind in (("09-03", "second"), ("09-04", "first"), ("09-05", "first"), ("09-25", "first")):
        official_result(case, day, "failed", kind)
    official_result(case, "11-01", "failed")
    official_result(case, "09-03", "failed", premises="unknown")
    official_lbc(case, "09-02", 1, "unknown", ["laboral"])
    for contract, premises in (("C", ""), ("C", "unknown"), ("other", "")):
        case.add("official_ddvv", contract_id=contract, ddv_frontier_id=premises, date="09-10", ddvv_kwh=1)
    case.add("official_rd", offer_id="O", date="09-10", verified_kwh=1)
    yield
    assert case.rows("fct_tests", "result, is_official") == [("cancelled", False), ("passed", False), ("void", False)]
    assert case.rows("fct_unmatched_rows", "kind, column_name, id", "starts_with(id, '@')") == [
        ("official_baselines", "ddv_frontier_id", "unknown"),
        ("official_ddvv", "contract_id", "other"),
        ("official_ddvv", "ddv_frontier_id", "unknown"),
        ("official_rd", "offer_id", "O"),
        ("official_tests", "ddv_frontier_id", "unknown"),
        ("official_tests", "test", "P 2024-09-03 second"),
        ("official_tests", "test", "P 2024-09-04 first"),
        ("official_tests", "test", "P 2024-09-05 first"),
        ("official_tests", "test", "P 2024-09-25 first"),
    ]
    assert case.rows("fct_unmatched_rows", "kind", "id is null") == []
