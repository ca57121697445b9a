"""The typical-curve procedure, 5: which report speaks for a day, and what stands in for it."""

from rules.scenario import scenario, shed
from support import hourly

REGISTER_HEADER = "frontier_id,date,reported_at," + ",".join(f"reading_{hour:02d}" for hour in range(25))
REGISTER = [str(1000 + 2 * hour) for hour in range(25)]
DAY = "date, source, reason, kwh"


def line(day, values=REGISTER, reported_at="", separator=",", frontier="F"):
    return f"@{frontier},2024-{day},{reported_at}," + separator.join(values)


@scenario
def test_a_register_is_multiplied_and_rounded_each_hour_and_an_hourly_report_is_not(case):
    case.frontier("F", "09-02", "09-03", but={"09-02": None, "09-03": 7}, multiplier=2.5)
    case.file("readings_multiplied.csv", [REGISTER_HEADER, line("09-02", [f"{h * 0.001:.3f}" for h in range(25)])])
    yield
    # 0.001 x 2.5 is half a Wh past 2 Wh.
    assert case.rows("fct_readings", "date, kwh_01, kwh") == [("09-02", 0.003, 0.072), ("09-03", 7, 168)]


@scenario
def test_a_bad_report_gives_the_first_reason_that_applies(case):
    case.frontier("F", "09-01", "09-20", load=None)
    case.registered_curve("F", 1)
    case.add("meter_faults", frontier_id="F", start_date="09-07", end_date="09-08")
    late, dip, zeros = "2024-10-01 00:00", [*REGISTER[:24], "5"], ["7"] * 25
    lines = [
        line("09-01", ["x", *dip[2:]], late, separator=";"),
        line("09-02", ["x", *dip[2:]], late),
        line("09-03", [*REGISTER, "2000"]),
        line("09-04", ["", *REGISTER[1:]]),
        line("09-05", ["x", *dip[1:]], late),
        line("09-06", dip, late),
        line("09-07", zeros, late),
        line("09-08", zeros),
        line("09-09", ["NaN", *REGISTER[1:]]),
        line("09-10", [*REGISTER, "", ""]),
        *(line(f"09-{day}") for day in range(12, 21)),
    ]
    case.file("readings_bad.csv", [REGISTER_HEADER, *lines])
    yield
    assert case.rows("fct_readings", DAY, "date <= '09-11'") == [
        ("09-01", "typical_curve", "wrong_separator", 24),
        ("09-02", "typical_curve", "value_count", 24),
        ("09-03", "typical_curve", "value_count", 24),
        ("09-04", "typical_curve", "value_count", 24),
        ("09-05", "typical_curve", "non_numeric", 24),
        ("09-06", "typical_curve", "negative_energy", 24),
        ("09-07", "typical_curve", "late", 24),
        ("09-08", "typical_curve", "meter_fault", 24),
        ("09-09", "typical_curve", "non_numeric", 24),
        ("09-10", "meter", None, 48),
        ("09-11", "typical_curve", "not_reported", 24),
    ]


@scenario
def test_an_hour_above_100_gwh_is_no_reading(case):
    case.frontier("F", "09-02", "09-03", but={"09-02": {1: 100_000_000}, "09-03": {1: "100000000.001"}})
    yield
    assert case.rows("fct_readings", DAY) == [("09-02", "meter", None, 1e8), ("09-03", "missing", "non_numeric", None)]


@scenario
def test_a_report_is_late_past_48_hours_and_a_plants_past_8(case):
    case.frontier("user", "09-02", "09-03", load=None)
    case.report("user", "09-02", 1, reported_at="09-05 00:00:00")
    case.report("user", "09-03", 1, reported_at="09-06 00:00:01")
    case.frontier("plant", "09-02", "09-03", load=None, kind="small_plant")
    case.report("plant", "09-02", 1, reported_at="09-03 08:00:00")
    case.report("plant", "09-03", 1, reported_at="09-04 08:00:01")
    yield
    assert case.rows("fct_readings", "frontier_id, date, reason") == [
        ("plant", "09-02", None),
        ("plant", "09-03", "late"),
        ("user", "09-02", None),
        ("user", "09-03", "late"),
    ]


@scenario
def test_zeros_are_a_stuck_meter_only_on_the_main_meter_inside_a_fault(case):
    but = {"09-03": {24: 0.001}, "09-04": None}
    case.frontier("F", "09-01", "09-06", load=0, but=but)
    case.add("meter_faults", frontier_id="F", start_date="09-02", end_date="09-05")
    case.report("F", "09-05", 0, meter="backup")
    yield
    assert case.rows("fct_readings", DAY) == [
        ("09-01", "meter", None, 0),
        ("09-02", "missing", "meter_fault", None),
        ("09-03", "meter", None, 0.001),
        ("09-04", "missing", "meter_fault", None),
        ("09-05", "backup_meter", None, 0),
        ("09-06", "meter", None, 0),
    ]


@scenario
def test_the_backup_stands_in_only_for_want_of_a_usable_main_report(case):
    case.frontier("F", "09-02", "09-05", load=1, but={"09-03": -1, "09-04": None, "09-05": -1})
    for day, kwh in (("09-02", 2), ("09-03", 2), ("09-04", -2)):
        case.report("F", day, kwh, file="readings_2", meter="backup")
    case.report("F", "09-05", 2, file="readings_2", meter="backup", reported_at="10-01 00:00")
    yield
    assert case.rows("fct_readings", DAY) == [
        ("09-02", "meter", None, 24),
        ("09-03", "backup_meter", None, 48),
        ("09-04", "missing", "not_reported", None),
        ("09-05", "missing", "negative_energy", None),
    ]


@scenario
def test_a_correction_wins_by_file_then_by_stamp_unless_it_is_unusable(case):
    case.frontier("F", "09-02", "09-06", load=None)
    case.report("F", "09-02", 1, reported_at="09-04 10:00")
    case.report("F", "09-02", 2, file="readings_2", reported_at="09-03 10:00")
    case.report("F", "09-03", 2, reported_at="09-04 11:00")
    case.report("F", "09-03", 1, reported_at="09-04 10:00")
    case.report("F", "09-04", 2, reported_at="09-05 10:00")
    case.report("F", "09-04", 1)
    case.report("F", "09-05", 2, reported_at="09-06 10:00")
    case.report("F", "09-05", 1, file="readings_2", reported_at="10-01 00:00")
    case.report("F", "09-06", -1)
    case.report("F", "09-06", 1, file="readings_2", reported_at="10-01 00:00")
    yield
    assert case.rows("fct_readings", "date, reason, kwh") == [
        *((day, None, 48) for day in ("09-02", "09-03", "09-04", "09-05")),
        ("09-06", "late", None),
    ]


@scenario
def test_repeats_in_one_file_count_once_and_contradictions_not_at_all(case):
    case.frontier("F", "09-02", "09-05", load=1)
    case.report("F", "09-02", 1)
    case.report("F", "09-03", shed(0.001, [24], load=1))
    case.report("F", "09-04", -1)
    for kwh in (2, 3):
        case.report("F", "09-05", kwh, file="readings_2")
    yield
    assert case.rows("fct_readings", "date, reason, kwh") == [
        ("09-02", None, 24),
        ("09-03", "conflicting_duplicate", None),
        ("09-04", None, 24),
        ("09-05", None, 24),
    ]


@scenario
def test_a_higher_asic_version_beats_a_later_file(case):
    case.frontier("F", "09-02", "09-05", load=None)
    header = "CODIGO SIC;CODIGO PROPIO;TIPO DE AGRUPACIÓN;IMPO - EXPO;" + ";".join(
        f"HORA {h:02d}" for h in range(1, 25)
    )
    for name, kwh in {
        "0902.txr": 1, "0902.txf": 2, "0903.txf": 1, "0903.tx3": 2, "0904.tx9": 1, "0904.tx10": 2, "0905.txf": 1,
    }.items():  # fmt: skip
        case.file(f"2024-09/aenc{name}", [header, "@F;1;;I;" + ";".join([str(kwh)] * 24)])
    case.report("F", "09-05", 2)  # No version, and a later file name.
    yield
    assert case.rows("fct_readings", "kwh") == [48] * 4


@scenario
def test_intervals_add_up_to_hours_and_an_incomplete_day_is_no_total(case):
    case.frontier("F", "09-02", "09-03", load=None, multiplier=10)
    quarters = [f"{hour:02d}:{minute:02d}" for hour in range(24) for minute in (0, 15, 30, 45)]
    lines = [f"@F,2024-{day} {time},0.25" for day in ("09-02", "09-03") for time in quarters]
    case.file("readings_intervals.csv", ["frontier_id,interval_start,kwh", *lines[:-1]])
    yield
    assert case.rows("fct_readings", DAY) == [("09-02", "meter", None, 24), ("09-03", "missing", "value_count", None)]


@scenario
def test_a_line_of_no_frontiers_day_is_listed_with_its_text(case):
    case.frontier("F", "09-02", "09-03", load=None)
    bad = [line("09-02", frontier="other"), line("13-45"), line("09-01"), line("09-04")]
    bad.append(line("09-02").replace("2024", "2059"))
    case.file("readings_strays.csv", [REGISTER_HEADER, line("09-02"), line("09-03"), *bad])
    yield
    reasons = ["unknown_frontier", "unreadable_date", *["outside_frontier_dates"] * 2, "future_date"]
    assert case.rows("fct_rejected_lines", "line_number, reason, text", "file like '%strays%'") == [
        (number, reason, text.replace("@", "")) for number, reason, text in zip(range(4, 9), reasons, bad, strict=True)
    ]
    assert case.rows("fct_readings", "kwh") == [48, 48]


@scenario
def test_an_hour_out_of_range_is_kept_unless_confirmed_within_7_days(case):
    spike = shed(-0.001, [5, 6])
    case.frontier("F", "07-01", "09-05", but=dict.fromkeys(("09-02", "09-03", "09-04"), spike))
    for day, hour, confirmed_on in (("09-02", 5, "09-09"), ("09-03", 5, "09-11"), ("09-04", 7, "09-05")):
        case.add("confirmations", frontier_id="F", date=day, hour=hour, confirmed_on=confirmed_on)
    yield
    assert case.rows("fct_readings", f"{DAY}, hours_out_of_range", "date >= '09-02'") == [
        ("09-02", "partly_estimated", "confirmed_inconsistency", 2400.001, 2),
        ("09-03", "meter", None, 2400.002, 2),
        ("09-04", "meter", None, 2400.002, 2),
        ("09-05", "meter", None, 2400, 0),
    ]
    assert case.rows("fct_out_of_range_hours", "hour, reported_kwh, high_kwh, is_confirmed", "date = '09-02'") == [
        (5, 100.001, 100, True),
        (6, 100.001, 100, False),
    ]
    assert case.rows("fct_readings", "hours_out_of_range", "date = '07-15'") == [None]


def schedule(case, frontier, day, series, kwh):
    case.add("plant_schedules", frontier_id=frontier, date=day, series=series, **hourly(kwh))


@scenario
def test_a_central_plant_takes_the_lesser_of_availability_and_schedule(case):
    case.frontier("F", "09-02", "09-03", load=None, kind="central_plant")
    schedule(case, "F", "09-02", "availability", {1: 50, 2: 10})
    schedule(case, "F", "09-02", "schedule", 30)
    schedule(case, "F", "09-03", "schedule", 30)
    yield
    assert case.rows("fct_readings", "date, source, kwh_01, kwh_02, kwh") == [
        ("09-02", "typical_curve", 30, 10, 40),
        ("09-03", "missing", None, None, None),
    ]


@scenario
def test_a_small_plant_takes_its_schedule_else_zero(case):
    case.frontier("F", "09-02", "09-03", load=None, kind="small_plant")
    schedule(case, "F", "09-02", "schedule", 30)
    schedule(case, "F", "09-02", "availability", 5)
    yield
    assert case.rows("fct_readings", "date, source, kwh") == [
        ("09-02", "typical_curve", 720),
        ("09-03", "typical_curve", 0),
    ]


@scenario
def test_a_retailers_frontier_repeats_its_last_measured_weekday(case):
    # 08-19 is a holiday Monday, and a Monday all the same.
    but = {"08-06": None, "08-12": 7, "08-19": None, "08-26": None}
    for kind in ("between_retailers", "retailer_stn"):
        case.frontier(kind, "08-05", "08-26", but=but, kind=kind)
    yield
    assert case.rows("fct_readings", "date, source, kwh_01", "source != 'meter'") == sorted(
        [("08-06", "missing", None), ("08-19", "typical_curve", 7), ("08-26", "typical_curve", 7)] * 2
    )


@scenario
def test_plants_downstream_keep_the_submarkets_load(case):
    case.frontier("F", "09-02", "09-11", but=dict.fromkeys(("09-09", "09-10", "09-11")), kind="retailer_stn")
    but = {"09-09": 50, "09-10": None, "09-11": 500}
    case.frontier("plant", "09-02", "09-11", load=20, but=but, kind="small_plant", upstream_frontier_id="F")
    schedule(case, "plant", "09-10", "schedule", 5)
    yield
    assert case.rows("fct_readings", "date, kwh_01", "frontier_id = '@F' and date >= '09-09'") == [
        ("09-09", 100 + 20 - 50),
        ("09-10", 100 + 20 - 5),
        ("09-11", 0),
    ]
