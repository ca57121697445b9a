"""Parts of a day: intervals and a register's readings, joined across files, and the hours that they correct."""

import json
import random
import zlib
from datetime import date, datetime, timedelta
from itertools import pairwise

import duckdb
from rules.scenario import scenario
from support import lineabase, query

from lineabase.intake._stored_reports import stored_reports
from lineabase.intake.packs import Reports
from lineabase.pipeline._whole_days import find_parts
from lineabase.pipeline.period import reported_period
from lineabase.workspace.ledger import Ledger

MIDNIGHT = datetime(2024, 9, 2)
ON_TIME, LAST_MOMENT, LATE = "2024-09-03 08:00", "2024-09-05 00:00:00", "2024-09-05 00:00:01"


def at(hours):
    return f"{MIDNIGHT + timedelta(hours=hours):%Y-%m-%d %H:%M}"


def send(case, number, header, lines):
    """A case's files load in the order of their numbers, after the reports of `case.frontier`."""
    kind = "registers" if "serial" in header else "parts"
    name = f"readings_{kind}{zlib.crc32(case.prefix.encode())}_{number}.csv"
    case.file(name, [*case.texts.get(name, header).splitlines(), *lines])


def intervals(case, number, first, last, kwh=1, minutes=60, frontier="F", stamp="", but=None, ends=False, meter="main"):
    """From the clock hour `first` to `last`, counted from MIDNIGHT. `but` gives other values, by their start."""
    starts = [step / 60 for step in range(round(first * 60), round(last * 60), minutes)]
    header = "frontier_id,meter,reported_at,kwh,interval_start" + ",interval_end" * ends
    lines = [
        f"@{frontier},{meter},{stamp},{(but or {}).get(start, kwh)},{at(start)}" + f",{at(start + minutes / 60)}" * ends
        for start in starts
    ]
    send(case, number, header, lines)


def readings(case, number, first, last, frontier="F", serial="A1", but=None, stamp=""):
    """A register that stands at 5,000 at MIDNIGHT and gains 10 an hour, read on each hour from `first` to `last`."""
    lines = [
        f"@{frontier},{serial},{stamp},{at(hour)},{(but or {}).get(hour, 5000 + 10 * hour)}"
        for hour in range(first, last + 1)
    ]
    send(case, number, "frontier_id,serial,reported_at,interval_start,kwh", lines)


def silent(case, names="F", last="09-02", **columns):
    for name in names.split():
        case.frontier(name, "09-02", last, load=None, **columns)


def outcomes(case, where="true"):
    return [[part.split(":", 3)[3] for part in parts.split()] for parts in case.rows("fct_reports", "parts", where)]


@scenario
def test_parts_are_joined_in_any_order_and_a_day_with_a_gap_lacks_values(case):
    silent(case, "F G H")
    for frontier, spans in {"F": [(0, 19), (19, 24)], "G": [(19, 24), (0, 19)], "H": [(0, 19), (19.25, 24)]}.items():
        for number, (first, last) in enumerate(spans):
            intervals(case, f"{frontier}{number}", first, last, minutes=15, frontier=frontier)
    yield
    assert case.rows("fct_readings", "frontier_id, source, reason, kwh") == [
        ("F", "meter", None, 96),
        ("G", "meter", None, 96),
        ("H", "missing", "value_count", None),
    ]
    assert outcomes(case, "frontier_id = '@F'") == [["1:19:used", "20:24:used"]]
    assert case.rows("fct_format_faults", "frontier_id, reason") == [("H", "value_count")]


@scenario
def test_an_hour_is_rounded_once_though_two_files_share_it(case):
    silent(case)
    intervals(case, 1, 0, 10.5, kwh=0.0002, minutes=15)
    intervals(case, 2, 10.5, 24, kwh=0.0002, minutes=15)
    yield
    assert case.rows("fct_readings", "kwh_11, kwh") == [(0.001, 0.024)]


@scenario
def test_a_joined_day_is_as_late_as_its_latest_part(case):
    silent(case, "F G")
    for frontier, stamp in {"F": LAST_MOMENT, "G": LATE}.items():
        intervals(case, f"{frontier}1", 0, 12, frontier=frontier, stamp=stamp)
        intervals(case, f"{frontier}2", 12, 24, frontier=frontier, stamp=ON_TIME)
    yield
    assert case.rows("fct_reports", "frontier_id, reason, reported_at::text") == [
        ("F", None, LAST_MOMENT),
        ("G", "late", LATE),
    ]


@scenario
def test_the_latest_value_of_an_interval_rules_and_file_10_comes_after_file_9(case):
    silent(case)
    intervals(case, "v1", 0, 24, minutes=15)
    intervals(case, "v10", 10, 10.5, kwh=3, minutes=15)
    intervals(case, "v9", 10, 11, kwh=2, minutes=15)
    yield
    assert case.rows("fct_readings", "kwh_10, kwh_11, kwh") == [(4, 10, 102)]


@scenario
def test_two_values_for_an_interval_in_one_file_conflict_unless_their_stamps_differ(case):
    silent(case, "F G")
    for frontier, stamp in {"F": ON_TIME, "G": LAST_MOMENT}.items():
        lines = [f"@{frontier},{ON_TIME},{at(hour)},1" for hour in range(12)] + [f"@{frontier},{stamp},{at(3)},5"]
        send(case, f"{frontier}1", "frontier_id,reported_at,interval_start,kwh", lines)
        intervals(case, f"{frontier}2", 12, 24, frontier=frontier)
    yield
    assert case.rows("fct_readings", "frontier_id, reason, kwh") == [
        ("F", "conflicting_duplicate", None),
        ("G", None, 28),
    ]


@scenario
def test_a_later_part_corrects_the_hours_of_a_report_that_it_covers_whole(case):
    case.frontier("F", "09-02", "09-02", load=None, multiplier=10)
    header = "frontier_id,date," + ",".join(f"reading_{hour:02d}" for hour in range(25))
    send(case, 1, header, ["@F,2024-09-02," + ",".join(str(100 + hour) for hour in range(25))])
    intervals(case, 2, 9.5, 12.25, minutes=15)
    intervals(case, 3, 20, 20.5, minutes=15)
    yield
    # The report takes the multiplier, and the part is in kWh already.
    assert case.rows("fct_readings", "source, kwh_10, kwh_11, kwh_12, kwh_13, kwh") == [("meter", 10, 4, 4, 10, 228)]
    assert outcomes(case) == [["1:24:used", "11:12:used", "0:0:no_whole_hour"]]


@scenario
def test_a_report_replaces_the_parts_before_it_and_not_those_after_it(case):
    silent(case)
    intervals(case, 1, 0, 12, kwh=1)
    send(case, 2, "frontier_id,date," + ",".join(f"kwh_{h:02d}" for h in range(1, 25)), ["@F,2024-09-02" + ",2" * 24])
    intervals(case, 3, 12, 24, kwh=3)
    yield
    assert case.rows("fct_readings", "kwh_12, kwh_13, kwh") == [(2, 3, 60)]
    assert outcomes(case) == [["0:0:replaced", "1:12:used", "13:24:used"]]


@scenario
def test_a_part_that_is_late_or_unusable_corrects_nothing(case):
    spoilt = {"F": {"stamp": LAST_MOMENT}, "G": {"stamp": LATE}, "H": {"but": {11: "n/a"}}, "I": {"but": {11: -1}}}
    for frontier, fault in spoilt.items():
        case.frontier(frontier, "09-02", "09-02", load=5)
        intervals(case, 1, 10, 12, frontier=frontier, **fault)
    silent(case, "J")
    intervals(case, "J1", 0, 12, kwh=5, frontier="J")
    intervals(case, "J2", 12, 24, kwh=5, frontier="J")
    intervals(case, "J3", 10, 12, frontier="J", but={11: -1})
    yield
    assert case.rows("fct_readings", "frontier_id, source, kwh") == [
        ("F", "meter", 112),
        *((frontier, "meter", 120) for frontier in "GHIJ"),
    ]
    assert outcomes(case, "frontier_id = '@G'") == [["1:24:used", "0:0:late"]]


@scenario
def test_a_later_value_mends_a_bad_interval_but_no_part_mends_a_bad_report(case):
    silent(case)
    intervals(case, 1, 0, 24, but={10: "n/a"})
    intervals(case, 2, 10, 11, kwh=7)
    case.frontier("G", "09-02", "09-02", load=[-1] + [1] * 23)
    intervals(case, 1, 0, 2, frontier="G")
    yield
    assert case.rows("fct_readings", "frontier_id, reason, kwh") == [("F", None, 30), ("G", "value_count", None)]


@scenario
def test_a_part_that_only_its_spacing_makes_longer_corrects_nothing(case):
    silent(case, "F G H")
    for frontier, part in {"F": (10, 12, False), "G": (10, 12, True), "H": (10, 11, False)}.items():
        intervals(case, f"{frontier}1", 0, 24, minutes=15, frontier=frontier)
        intervals(case, f"{frontier}2", *part[:2], kwh=9, frontier=frontier, ends=part[2])
    yield
    # G's lines give their start and end. H's single line is a quarter, as those already loaded are.
    assert case.rows("fct_readings", "frontier_id, kwh_11, kwh_12") == [("F", 4, 4), ("G", 9, 9), ("H", 12, 4)]
    assert outcomes(case, "frontier_id = '@F'") == [["1:24:used", "0:0:length_in_doubt"]]


@scenario
def test_a_day_takes_longer_intervals_than_its_meters_shortest_only_beside_a_day_like_it(case):
    silent(case, last="09-06")
    lengths = {0: 60, 1: 60, 2: 30, 3: 60, 4: 30}
    starts = [24 * day + minute / 60 for day, length in lengths.items() for minute in range(0, 1440, length)]
    send(case, 1, "frontier_id,interval_start,kwh", [f"@F,{at(start)},1" for start in starts])
    yield
    assert case.rows("fct_readings", "date, reason, kwh") == [
        ("09-02", None, 24),
        ("09-03", None, 24),
        ("09-04", None, 48),
        ("09-05", "value_count", None),
        ("09-06", None, 48),
    ]


@scenario
def test_a_registers_midnight_closes_one_day_and_opens_the_next(case):
    silent(case, "F G H", last="09-04", multiplier=2)
    for frontier, spans in {"F": [(0, 23), (24, 47)], "G": [(25, 48), (0, 24)], "H": [(0, 23), (24, 24)]}.items():
        for number, span in enumerate(spans):
            readings(case, f"{frontier}{number}", *span, frontier=frontier)
    yield
    assert case.rows("fct_readings", "frontier_id, date, reason, kwh", "reason is distinct from 'not_reported'") == [
        ("F", "09-02", None, 480),
        ("F", "09-03", "value_count", None),
        ("G", "09-02", None, 480),
        ("G", "09-03", None, 480),
        ("H", "09-02", None, 480),
    ]


@scenario
def test_a_serial_that_changes_within_a_day_or_at_its_closing_is_a_changed_meter(case):
    silent(case, "F G H", last="09-03")
    swapped = {hour: 90_000 + 10 * hour for hour in range(49)}
    for frontier, first_new in {"F": 11, "G": 24}.items():
        readings(case, f"{frontier}1", 0, first_new - 1, frontier)
        readings(case, f"{frontier}2", first_new, 48, frontier, "B2", swapped)
    lines = [f"@H,{'A1' if hour < 24 else 'B2'},{at(hour)},{5000 + 10 * hour}" for hour in range(49)]
    send(case, "H", "frontier_id,serial,interval_start,kwh", lines)
    yield
    assert case.rows("fct_readings", "frontier_id, date, reason, kwh") == [
        row
        for frontier in "FGH"
        for row in [(frontier, "09-02", "meter_changed", None), (frontier, "09-03", None, 240)]
    ]


@scenario
def test_a_corrected_reading_moves_two_hours_unless_the_register_would_fall(case):
    silent(case, "F G H")
    for frontier, value in {"F": 5110, "G": 5111}.items():
        readings(case, f"{frontier}1", 0, 12, frontier)
        readings(case, f"{frontier}2", 13, 24, frontier)
        readings(case, f"{frontier}3", 10, 10, frontier, but={10: value})
    readings(case, "H1", 0, 12, "H")
    readings(case, "H2", 13, 24, "H", but={13: 5119})
    yield
    assert case.rows("fct_readings", "frontier_id, reason, kwh_10, kwh_11") == [
        ("F", None, 20, 0),
        ("G", None, 10, 10),
        ("H", "negative_energy", None, None),
    ]
    assert outcomes(case, "frontier_id = '@G'")[0][-1] == "0:0:misfit"
    assert case.rows("fct_format_faults", "frontier_id, reason") == [("H", "negative_energy")]


@scenario
def test_a_register_that_drops_to_zero_for_its_midnight_reading_was_reset(case):
    silent(case, "F G", last="09-03")
    readings(case, "F", 0, 48, but={24: 0})
    readings(case, "G1", 0, 30, "G", but={24: 0})
    readings(case, "G2", 31, 48, "G")
    yield
    assert case.rows("fct_readings", "date, reason") == [
        *[("09-02", "negative_energy")] * 2,
        *[("09-03", "register_reset")] * 2,
    ]


@scenario
def test_parts_of_the_backup_are_joined_apart_and_zeros_in_a_fault_are_a_stuck_meter(case):
    silent(case, "F G")
    intervals(case, 1, 0, 12)
    intervals(case, 2, 12, 24, kwh=2, meter="backup")
    intervals(case, 3, 0, 12, kwh=2, meter="backup")
    case.add("meter_faults", frontier_id="G", start_date="09-02", end_date="09-02")
    intervals(case, 4, 0, 12, kwh=0, frontier="G")
    intervals(case, 5, 12, 24, kwh=0, frontier="G")
    yield
    assert case.rows("fct_readings", "frontier_id, source, reason, kwh") == [
        ("F", "backup_meter", None, 48),
        ("G", "missing", "meter_fault", None),
    ]
    assert case.rows("fct_format_faults", "frontier_id, reason") == [("F", "value_count")]


@scenario
def test_files_that_are_cut_at_midnight_utc_give_the_day_between_them(case):
    case.frontier("F", "09-01", "09-03", load=None)
    for number, first in enumerate((24, 0)):
        lines = [f"@F,{at(hour).replace(' ', 'T')}:00Z,{hour % 7}" for hour in range(first, first + 24)]
        send(case, number, "frontier_id,interval_start,kwh", lines)
    yield
    assert case.rows("fct_readings", "date, reason, kwh_01, kwh_24, kwh") == [
        ("09-01", "value_count", None, None, None),
        ("09-02", None, 5, 0, sum(hour % 7 for hour in range(5, 29))),
        ("09-03", "value_count", None, None, None),
    ]


@scenario
def test_a_value_beyond_belief_in_a_part_is_no_reading(case):
    silent(case)
    intervals(case, 1, 0, 10.5, minutes=15, but={10: 60_000_000})
    intervals(case, 2, 10.5, 24, minutes=15, but={10.5: 60_000_000})
    yield
    assert case.rows("fct_readings", "reason") == ["non_numeric"]


@scenario
def test_however_days_are_cut_each_interval_has_its_latest_value_and_a_gap_is_never_a_total(case):
    chance, expected = random.Random(22), []
    for frontier in (f"F{number:02}" for number in range(20)):
        silent(case, frontier, last="09-03")
        minutes, latest = chance.choice([5, 10, 15, 30, 60]), {}
        steps = 2 * 1440 // minutes
        cuts = sorted({0, steps, *chance.sample(range(steps), 4)})
        spans = [*pairwise(cuts), sorted(chance.sample(range(steps), 2))]
        for number, (first, last) in enumerate(chance.sample(spans, len(spans) - chance.randrange(2))):
            sent = {step: chance.randrange(1, 99) for step in range(first, last)}
            latest |= sent
            times = {step: f"{at(step * minutes / 60)},{at((step + 1) * minutes / 60)}" for step in sent}
            lines = [f"@{frontier},{times[step]},{kwh}" for step, kwh in sent.items()]
            send(case, number, "frontier_id,interval_start,interval_end,kwh", lines)
        for day, start in (("09-02", 0), ("09-03", steps // 2)):
            values, per_hour = [latest.get(step) for step in range(start, start + steps // 2)], 60 // minutes
            hours = [None] * 24 if None in values else [sum(values[h * per_hour :][:per_hour]) for h in range(24)]
            expected.append((frontier, day, *hours))
    yield
    assert 20 < sum(row[2] is not None for row in expected) < 40
    assert case.rows("fct_readings", "frontier_id, date, columns('^kwh_..$')") == expected


@scenario
def test_the_days_that_may_move_through_are_those_that_dbt_finds_whole(case):
    """Of all the cases in the market, where a frontier's day has nothing but parts of its main meter."""
    silent(case, "F G")
    intervals(case, 1, 0, 12)
    intervals(case, 2, 12, 24)
    intervals(case, 2, 12, 24, frontier="G")
    yield
    ledger = Ledger(case.workspace.archive)
    with duckdb.connect() as con:
        reported_period(case.workspace, ledger, con)
        stored = stored_reports(Reports(case.workspace, ledger).rows())
        find_parts(con, stored, date(2024, 1, 1))
        days = (
            f"select frontier_id, date from {stored} group by all having bool_and(is_part is true and meter = 'main')"
        )
        only_parts = set(con.execute(days).fetchall())
        whole = set(con.execute("select frontier_id, date from joined").fetchall())
    judged = query(case.workspace, "select frontier_id, date, reason is distinct from 'value_count' from fct_reports")
    compared = {(frontier, day): is_whole for frontier, day, is_whole in judged if (frontier, day) in only_parts}
    assert set(compared.values()) == {True, False}
    assert compared == {day: day in whole for day in compared}


@scenario
def test_explain_names_the_file_and_line_of_each_part(case):
    silent(case)
    intervals(case, 1, -2, 19)
    intervals(case, 2, 19, 24)
    intervals(case, 3, 10, 12, kwh=3, stamp=LATE)
    yield
    asked = ("explain", "-w", case.workspace.root, f"{case.prefix}F", "--date", "2024-09-02")
    name = f"readings_parts{zlib.crc32(case.prefix.encode())}_"
    said = " ".join(lineabase(*asked).out.replace(name, "").split())
    assert "The main meter's day was sent in parts." in said
    assert "those in between may come from another" in said
    assert "main 1.csv 4 1-19 used main 2.csv 2 20-24 used main 3.csv 2 late report" in said
    assert said.count("SHA-256") == 3
    assert "reporte tardío" in lineabase(*asked, "--lang", "es").out
    (report,) = (
        step for step in json.loads(lineabase(*asked, "--format", "json").out)["steps"] if step["step"] == "report"
    )
    for part in report["facts"]["parts"]:
        lines = (case.workspace.root / part["archive_path"]).read_text(encoding="utf-8").splitlines()
        assert at(part["first_hour"] - 1 if part["first_hour"] else 10) in lines[part["line_number"] - 1]
