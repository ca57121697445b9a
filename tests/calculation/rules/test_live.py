"""`live`: a day in progress, and on seeded parts of days the same hours as a run."""

import json
import random
from collections import defaultdict
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import accumulate, count, pairwise

from rules.scenario import scenario, span
from support import hourly, lineabase, new_workspace, query

from lineabase.reports._ceilings.hours import frontier_day
from lineabase.reports._ceilings.reports import Meter
from lineabase.reports._ceilings.sent import read_sent
from lineabase.workspace import clock

INTERVALS = "frontier_id,interval_start,interval_end,kwh"
WIDE = "frontier_id,date," + ",".join(f"kwh_{hour:02}" for hour in range(1, 25))
REGISTER = "frontier_id,date," + ",".join(f"reading_{hour:02}" for hour in range(25))
DAY, NUMBERS = "2024-11-05", count()


def at(minute, day=DAY):
    return f"{datetime.fromisoformat(day) + timedelta(minutes=minute):%Y-%m-%d %H:%M}"


def lines(meter, values, first_hour=9, minutes=60):
    starts = range((first_hour - 1) * 60, 1440, minutes)
    return [f"@{meter},{at(start)},{at(start + minutes)},{kwh}" for start, kwh in zip(starts, values, strict=False)]


def ahead(case, meters=("P",), **columns):
    """A premises with an LBC of 100 kWh an hour, whose contract asks 160 kWh of a test."""
    unsent = dict.fromkeys(span("11-01", "11-30"))
    for meter in meters:
        case.frontier(meter, "08-10", "11-30", Decimal(100) / len(meters), unsent)
        case.register("P", meter, registered_on="10-20")
    case.contract(term=("11-01", "11-20"), registered_on="10-25", **columns)


def call(case, *files, options=(), subject="P", day=DAY):
    paths = []
    for text in files:
        paths.append(case.workspace.root.parent / f"export_{case.prefix}{next(NUMBERS)}.csv")
        paths[-1].write_text("\n".join(text).replace("@", case.prefix) + "\n", encoding="utf-8")
    return lineabase("live", "-w", case.workspace.root, case.prefix + subject, "--date", day, *paths, *options)


def judged(case, *files, options=()):
    done = call(case, *files, options=("--format", "json", *options))
    assert done.code == 0, done.err
    (event,) = json.loads(done.out)
    return event


def outcome(case, *files, options=()):
    event = judged(case, *files, options=options)
    return event["verdict"], event["verified_kwh"], event["remaining_kwh"]


@scenario
def test_live_follows_a_test_hour_by_hour(case):
    ahead(case)
    case.test("11-05", declared=None)
    yield
    event = judged(case, [INTERVALS, *lines("P", [70, 110])])
    assert (event["event"], event["verdict"], event["declare_by"]) == ("test", "open", "2024-11-06 00:00:00")
    assert (event["target_kwh"], event["verified_kwh"], event["remaining_kwh"]) == (160, 30, 70)
    assert [hour["remaining_kwh"] for hour in event["hours"]] == [None, None, 35, 35]
    assert outcome(case, [INTERVALS, *lines("P", [70, 110, 70])]) == ("open", 60, 0)
    assert outcome(case, [INTERVALS, *lines("P", [70, 110, 70.001])]) == ("not_met", 59.999, None)
    assert outcome(case, [INTERVALS, *lines("P", [20, 20.001])]) == ("open", 159.999, 199.999)
    told = " ".join(call(case, [INTERVALS, *lines("P", [20, 20])]).out.split())
    assert "MET. Verified so far: 160.000 kWh" in told and "as passed to the CND by 2024-11-06 00:00" in told
    assert "lacks readings in 00:00-08:00" in told


@scenario
def test_live_takes_no_unknown_hour_for_zero(case):
    ahead(case)
    case.test("11-05", declared=None)
    yield
    sound = [*lines("P", [60]), *lines("P", [60, 60], first_hour=11)]
    marked = [f"{INTERVALS},quality", *(f"{line},measured" for line in sound), f"{lines('P', [0], 10)[0]},estimated"]
    for reason, text in {
        "missing": [INTERVALS, *sound, *lines("P", [""], 10)],
        "sender_estimated": marked,
        "negative_energy": [INTERVALS, *sound, *lines("P", [-5], 10)],
        "conflicting_duplicate": [INTERVALS, *sound, *lines("P", [0], 10), *lines("P", [60], 10)],
        "incomplete": [INTERVALS, *lines("P", [15] * 7, minutes=15), *lines("P", [15] * 8, 11, 15)],
    }.items():
        event = judged(case, text)
        assert (event["verdict"], event["verified_kwh"], event["remaining_kwh"]) == ("open", 120, 60), reason
        assert [hour["reason"] for hour in event["hours"]] == [None, reason, None, None]
    # The test is met, but a run would set the whole day aside for its third hour.
    spoiled = [WIDE, f"@P,{DAY},100,100,-1," + ",".join(["60"] * 21)]
    assert outcome(case, spoiled) == ("open", 160, None)
    assert "would verify 0" in " ".join(call(case, spoiled).out.split())


@scenario
def test_live_reads_a_line_of_a_day_that_is_not_over(case):
    ahead(case)
    case.test("11-05", declared=None)
    case.change("P", "11-03", multiplier=20)
    yield
    so_far = [100] * 8 + [60, 50]
    for rest in ("," * 14, "", ",-" * 14):
        assert outcome(case, [WIDE, f"@P,{DAY},{','.join(map(str, so_far))}{rest}"]) == ("open", 90, 130)
    readings = list(accumulate([7000, *(kwh / 20 for kwh in so_far)]))
    # A register padded with zeros falls once, and then stands still.
    for rest in ("," * 14, ",0" * 14):
        assert outcome(case, [REGISTER, f"@P,{DAY},{','.join(map(str, readings))}{rest}"]) == ("open", 90, 130)
    # With no header, only their number tells a register's readings from hours of energy.
    bare = [f"@P,{DAY},{','.join(map(str, readings))}"]
    assert 'values = "register"' in call(case, bare).err
    assert outcome(case, bare, options=["--values", "register"]) == ("open", 90, 130)
    by_line = ["hora;lectura", *(f"{at(hour * 60)};{str(kwh).replace('.', ',')}" for hour, kwh in enumerate(readings))]
    event = judged(case, by_line, options=["--values", "register"])
    assert event["verified_kwh"] == 90 and any("names no frontier" in note for note in event["notes"])


@scenario
def test_live_joins_every_meter_and_the_parts_already_loaded(case):
    ahead(case, meters=("A1", "A2"))
    case.test("11-05", declared=None)
    case.file("readings_live_morning.csv", [INTERVALS, *lines("A1", [30, 30]), *lines("A2", [30, 99])])
    yield
    later = [INTERVALS, *lines("A1", [30, 30], 11)]
    assert outcome(case, later) == ("open", 40, 80)
    corrected = [INTERVALS, *lines("A2", [30, 30, 30], 10)]
    assert outcome(case, corrected) == ("open", 80, 120)
    assert outcome(case, later, corrected) == ("met", 160, None)
    # One meter alone can already leave too little.
    assert outcome(case, [INTERVALS, *lines("A1", [40, 40.001], 11)]) == ("not_met", 40, None)


@scenario
def test_live_judges_a_whole_day_only_with_all_its_hours(case):
    ahead(case)
    case.activate("11-05")
    yield
    event = judged(case, [INTERVALS, *lines("P", [60] * 23, 1)])
    assert (event["event"], event["verdict"], event["declare_by"]) == ("activation", "open", None)
    assert (event["verified_kwh"], event["consumed_kwh"], event["remaining_kwh"]) == (None, 1380, 60)
    assert outcome(case, [INTERVALS, *lines("P", [720, 720], 1)]) == ("open", None, 0)
    assert outcome(case, [INTERVALS, *lines("P", [720, 720.001], 1)]) == ("not_met", None, None)
    assert outcome(case, [INTERVALS, *lines("P", [60] * 24, 1)]) == ("met", 960, None)
    assert outcome(case, [INTERVALS, *lines("P", [60] * 23 + [60.001], 1)]) == ("not_met", 959.999, None)


@scenario
def test_live_takes_no_stuck_meter_and_no_padding_for_a_shutdown(case):
    ahead(case)
    case.test("11-05", declared=None)
    case.test("11-06", declared=None)
    case.add("meter_faults", frontier_id="P", start_date="11-06")
    yield
    padded = [WIDE, f"@P,{DAY}," + ",".join(["60"] * 9 + ["0"] * 15)]
    event = judged(case, padded)
    assert event["verdict"] == "met" and any("exactly 0 in 09:00-12:00" in note for note in event["notes"])
    real_clock, clock.now = clock.now, lambda: datetime(2024, 11, 5, 9, 30)
    try:
        assert outcome(case, padded) == ("open", 40, 180)
    finally:
        clock.now = real_clock
    stuck = [WIDE, "@P,2024-11-06," + ",".join(["0"] * 12)]
    (event,) = json.loads(call(case, stuck, options=["--format", "json"], day="2024-11-06").out)
    assert (event["verdict"], {hour["reason"] for hour in event["hours"]}) == ("open", {"meter_fault"})


@scenario
def test_live_says_what_it_lacks(case):
    ahead(case)
    case.test("11-05", declared=None)
    case.activate("11-07", 1)
    yield
    sound = [INTERVALS, *lines("P", [60, 60])]
    for done, code, told in (
        (call(case, sound, day="2024-11-07"), 2, "tests.csv for a test, activations.csv for a programme"),
        (call(case, sound, day="2024-11-07"), 2, "is void (above_contract)"),
        (call(case, sound, day="2024-12-16"), 2, "look ahead to 2024-12-15"),
        (call(case, sound, subject="p"), 2, f"the nearest are '{case.prefix}P'"),
        (call(case, [INTERVALS, *lines("other", [60, 60])]), 2, f"they have {case.prefix}other, from {DAY}"),
        (call(case, ["nothing to read"]), 1, "was refused, so nothing was judged"),
    ):
        assert (done.code, done.out) == (code, "") and told in done.err, done.err


SEEDED_DAY, SEEDED_METERS = "2024-09-10", 160


def sent_in_pieces(rng, meter, files):
    """Adds to `files` up to four sendings of one day, which overlap, correct each other and have faults."""
    style = rng.choice([15, 30, 60, "register"])
    cuts = [0, *sorted(rng.sample(range(2, 23, 2), rng.randint(0, 2))), 24]
    pieces = [(style, first, last) for first, last in pairwise(cuts)]
    for _ in range(rng.choice([0, 1, 1, 2])):
        first = rng.randint(0, 20)
        pieces.append((rng.choice([style, style, 60, "day", "day_register"]), first, first + rng.randint(2, 4)))
    rng.shuffle(pieces)
    for number, (kind, first, last) in enumerate(pieces[:4]):
        whose = rng.choice(["main"] * 9 + ["backup"])
        stamp = rng.choice(["", "", "", "2024-09-11 06:00", "2024-09-11 06:00", "2024-09-13 00:01"])
        stamp = stamp if rng.random() < 0.4 else ""

        def value(usual):
            return rng.choice(["", "-3", "x"]) if rng.random() < 0.006 else f"{usual:.4f}"

        def reading(hour):
            return value(5000 + hour * 7 + (rng.uniform(0, 9) if rng.random() < 0.2 else 0))

        if kind == "day":
            name, rows = "days", [f"{SEEDED_DAY},{','.join(value(rng.uniform(1, 99)) for _ in range(24))}"]
        elif kind == "day_register":
            name, rows = "dials", [f"{SEEDED_DAY},{','.join(map(reading, range(25)))}"]
        elif kind == "register":
            name, rows = "registers", [f"{at(h * 60, SEEDED_DAY)},{reading(h)}" for h in range(first, last + 1)]
        else:
            name, starts = "intervals", [*range(first * 60, last * 60 - kind * (rng.random() < 0.05), kind)]
            starts += rng.sample(starts, rng.random() < 0.05)
            rows = [f"{at(s, SEEDED_DAY)},{at(s + kind, SEEDED_DAY)},{value(rng.uniform(1, 99))}" for s in starts]
        files[name, number] += [f"@{meter},{whose},{stamp},{row}" for row in rows]


@scenario
def test_live_takes_the_hours_that_a_run_takes(case):
    rng, files, day = random.Random(23), defaultdict(list), date.fromisoformat(SEEDED_DAY)
    multipliers = {f"M{number}": rng.choice(["1", "40", "2.5", "0.333333"]) for number in range(SEEDED_METERS)}
    for meter, multiplier in multipliers.items():
        case.add("frontiers", frontier_id=meter, agent_id="A", start_date=day, end_date=day, multiplier=multiplier)
        sent_in_pieces(rng, meter, files)
    headers = {"days": WIDE, "dials": REGISTER, "intervals": INTERVALS, "registers": "frontier_id,timestamp,reading"}
    for (name, number), rows in files.items():
        header = headers[name].replace("frontier_id", "frontier_id,meter,reported_at")
        case.file(f"readings_{name}_seeded_{number}.csv", [header, *rows])
    case.add("frontiers", frontier_id="S", agent_id="A", start_date=day, end_date=day, loss_factor="1.0317")
    case.asic("aenc0910.tx2", ["@S;I;" + ";".join(f"{rng.uniform(1, 99):.2f}" for _ in range(24))])
    yield
    due = datetime(2024, 9, 13)
    meters = [Meter(case.prefix + m, day, Decimal(x), Decimal(1), False, due) for m, x in multipliers.items()]
    meters.append(Meter(f"{case.prefix}S", day, Decimal(1), Decimal("1.0317"), False, due))
    ids = [meter.frontier_id for meter in meters]
    reports = (
        f"select frontier_id, meter, {', '.join(hourly(0))} from fct_reports where date = '{day}' and reason is null"
    )
    by_the_run = {
        name: (meter, [int(kwh * 1000) for kwh in day]) for name, meter, *day in query(case.workspace, reports)
    }
    expected = {name: by_the_run.get(name) for name in ids}
    assert 40 < sum(map(bool, expected.values())) < 130, "the seed must give usable and unusable days"

    originals = [*case.workspace.archive.glob("*/readings_*_seeded_*"), *case.workspace.archive.rglob("aenc0910.tx2")]
    empty = new_workspace(case.workspace.root.parent / f"{case.prefix}empty", scenario.settings)
    for workspace, given in ((case.workspace, []), (empty, originals)):
        rows, found = read_sent(workspace, day, ids, given, {}).rows, {}
        for meter in meters:
            read = frontier_day([row for row in rows if row["frontier_id"] == meter.frontier_id], meter, False)
            found[meter.frontier_id] = None if read.reason else (read.meter, list(read.known().values()))
        assert found == expected
