"""Ceilings: each rule of a target, and on seeded markets the promise that consuming them verifies exactly that."""

import random
from decimal import ROUND_HALF_UP, Decimal

from rules.scenario import DAY_TYPES, ON_TARGET, in_full, scenario, span
from support import hourly, lineabase

import lineabase as api

HOURS = range(1, 25)
FIGURES = "ddv_frontier_id, event, basis, target_kwh, ceiling_kwh"


@scenario
def test_a_curves_shares_add_up_to_the_lbc(case):
    case.premises()
    case.premises("no_history", first="08-19")
    for premises in ("P", "no_history"):
        case.add("official_baselines", ddv_frontier_id=premises, date="08-20", day_type="laboral", lbc_kwh="2400.013")
    yield
    laboral = "day_type = 'laboral'"
    assert case.rows("fct_baseline_curves", "registered_kwh_01, registered_kwh_24", laboral) == [(100.001,) * 2] * 2
    assert case.rows("fct_baseline_curve_shares", "kwh_01, kwh_13, kwh_14", laboral) == [(100.001, 100.001, 100)] * 2


@scenario
def test_a_tests_ceiling_is_its_hours_lbc_less_its_target(case):
    case.premises(but={"09-03": ON_TARGET})
    case.contract()
    case.test("09-03")
    case.test("09-04", cancelled=True)
    case.test("09-25")
    yield
    assert case.rows("rpt_ceilings", "date, event, basis, target_kwh, ceiling_kwh, declare_by::text") == [
        ("09-03", "test", "first_test", 160, 240, "2024-09-04 00:00:00")
    ]
    assert case.rows("rpt_ceiling_hours", "hour, lbc_kwh, ceiling_kwh") == [(hour, 100, 60) for hour in range(9, 13)]


@scenario
def test_a_target_above_the_lbc_has_no_ceiling(case):
    for name, hourly_target in (("all", 100), ("more", "100.001")):
        case.premises(name)
        case.contract(name, name)
        case.test("09-03", frontier=name, hours=1, hourly_target_kwh=hourly_target)
    yield
    assert case.rows("rpt_ceilings", "target_kwh, ceiling_kwh") == [(100, 0), (100.001, None)]
    assert case.rows("rpt_ceiling_hours", "ddv_frontier_id, ceiling_kwh") == [("all", 0), ("more", None)]


@scenario
def test_a_programme_is_shared_among_the_premises_under_no_sanction(case):
    for name, kwh_day in (("P", 960), ("Q", 480), ("S", 960), ("Z", 0)):
        case.premises(name, dict.fromkeys(["09-02", "09-03"], 20) if name != "S" else None)
        case.contract(frontiers=name, kwh_day=kwh_day)
    case.past("failed", "08-28", frontier="S")
    case.activate("09-02", {9: "0.900001"})
    case.activate("09-03", {9: "0.12"})
    case.activate("09-04", {9: "2.400001"})
    yield
    assert case.rows("rpt_ceilings", FIGURES, "date = '09-02'") == [
        ("P", "activation", "programme", 600.001, 1799.999),
        ("Q", "activation", "programme", 300, 2100),
        ("S", "activation", "sanction", 160, 2240),
    ]
    assert case.rows("rpt_ceilings", "basis, target_kwh", "date > '09-02'") == [
        ("sanction", 160),
        ("test_target", 80),
        ("test_target", 160),
    ]
    guide = "ddv_frontier_id = '@P' and date = '09-02' and hour > 22"
    assert case.rows("rpt_ceiling_hours", "hour, ceiling_kwh", guide) == [(23, 75), (24, 74.999)]


@scenario
def test_an_offer_is_shared_among_the_premises_that_can_verify(case):
    for name, load in (("P", 5000), ("Q", 2500), ("busy", 5000), ("sanctioned", 5000), ("gone", 5000)):
        case.premises(name, load=load)
    for day in ("08-25", "08-27"):
        case.add("event_days", ddv_frontier_id="busy", date=day)
    case.past("failed", "08-21", frontier="sanctioned")
    case.premises_change("gone", "08-25", deregistered=True)
    terms = {"frontiers": "P Q busy sanctioned gone", "submitted_at": "08-21 07:00", "verification": "hourly"}
    case.daily_offer("pending", "08-25", {19: 3, 20: 3}, **terms)
    case.daily_offer("accepted", "08-27", {19: 3, 20: 3}, **terms)
    case.add("rd_dispatch", offer_id="accepted", date="08-27", **hourly({20: 1.5}, "mwh"))
    case.daily_offer("late", "08-28", {19: 3}, **terms | {"submitted_at": "08-27 08:00"})
    yield
    assert case.rows("rpt_ceilings", FIGURES) == [
        ("P", "rd", "accepted", 1000, 4000),
        ("P", "rd", "offered", 4000, 6000),
        ("Q", "rd", "accepted", 500, 2000),
        ("Q", "rd", "offered", 2000, 3000),
    ]
    assert case.rows("rpt_ceiling_hours", "date, hour", "ddv_frontier_id = '@P'") == [
        ("08-25", 19),
        ("08-25", 20),
        ("08-27", 20),
    ]


@scenario
def test_a_ceiling_ahead_is_provisional_if_its_baseline_is(case):
    for name in ("firm", "loose"):
        case.frontier(name, "08-01", "12-31", but=dict.fromkeys(span("11-01", "12-31")))
        case.register(name, name, registered_on="10-20")
        case.contract(name, name, ("11-01", "11-20"), "10-25")
        case.activate("11-12", contract=name)
    case.add("baseline_requests", ddv_frontier_id="loose", date="11-08")
    yield
    assert case.rows("rpt_ceilings", "ddv_frontier_id, ceiling_kwh, is_provisional") == [
        ("firm", 1440, False),
        ("loose", 1440, True),
    ]
    assert "provisional" not in case.explained("firm", "11-12")
    told = case.explained("loose", "11-12")
    assert "The calculation of 2024-11-08 is in force, made at the agent's request" in told
    assert "It is provisional: its sample could reach past 2024-10-31" in told
    assert "must reduce 960.000 kWh in the activation of contract loose, so it may consume 1,440.000 kWh" in told
    plan = lineabase("plan", "-w", case.workspace.root, "--date", "2024-11-12", f"{case.prefix}loose")
    assert "The LBC is provisional" in plan.out


@scenario
def test_an_offer_ahead_has_ceilings_in_the_hours_offered(case):
    case.add("rd_periods", stage=2, start_date="11-26", end_date="11-26")
    case.frontier("P", "08-01", "11-30", 5000, dict.fromkeys(span("11-01", "11-30")))
    case.register("P", "P", registered_on="10-20")
    case.daily_offer("O", "11-26", {19: 1, 21: 2}, submitted_at="11-20 07:00", verification="hourly")
    yield
    assert case.rows("rpt_ceilings", FIGURES) == [("P", "rd", "offered", 3000, 7000)]
    assert case.rows("rpt_ceiling_hours", "hour, ceiling_kwh") == [(19, 3500), (21, 3500)]
    told = case.explained("O", "11-26", "offer")
    assert "In 18:00-19:00, 20:00-21:00, consume at most 7,000.000 kWh" in told and "The offer is pending" in told


@scenario
def test_explain_names_the_frontier_that_caused_a_rejection(case):
    case.premises("fine")
    case.premises("small", load=30)
    case.premises("exporter", exports_surplus=True)
    case.contract("above", "fine small")
    case.contract("both", "fine small exporter", ("09-21", "09-25"))
    case.daily_offer("O", "08-30", {19: 2}, "fine exporter", submitted_at="08-21 07:00")
    case.contract("ahead", "nobody", ("11-10", "11-12"), "11-02")
    yield
    told = case.explained("above", "09-02", "contract")
    assert "on the day it was filed. The frontier that caused it is small." in told
    assert "small, laboral: a quantity exceeds" in told and "960.000 kWh against 720.000 kWh" in told
    told = case.explained("both", "09-23", "contract")
    assert "The frontier that caused it is exporter." in told and "small, sabado: a quantity exceeds" in told
    assert "La frontera que lo causó es exporter." in case.explained("O", "08-30", "offer", "es")
    for day in ("10-15", "11-11"):
        assert "The frontier that caused it is nobody." in case.explained("ahead", day, "contract")


def kwh(wh):
    return Decimal(wh).scaleb(-3)


def rounded(dividend, divisor):
    return int((Decimal(dividend) / Decimal(divisor)).quantize(1, ROUND_HALF_UP))


def shared(total, weights):
    """Whole parts by largest remainder, on a tie to the lower key."""
    whole = sum(weights.values())
    parts = {key: total * weight // whole for key, weight in weights.items()}
    by_remainder = sorted(weights, key=lambda key: (-(total * weights[key] % whole), key))
    return {key: part + (key in by_remainder[: total - sum(parts.values())]) for key, part in parts.items()}


class Site:
    """A premises of up to three meters, whose ceilings are worked out here from the rules, in Wh."""

    def __init__(self, name, rng):
        self.name, self.rng = name, rng
        self.load = {hour: rng.randint(3_000_000, 9_000_000) for hour in HOURS}
        self.lbc = sum(self.load.values()) + rng.choice([0, rng.randint(-9_999_999, 9_999_999)])
        self.curve = {hour: rng.randint(500, 1000) for hour in HOURS}
        self.disconnection = {hour: rng.randint(0, 300_000) for hour in rng.sample(HOURS, rng.randint(1, 9))}
        self.quantity = rng.randint(1_000_000, 4_000_000)
        self.test_hours = min(4, self.quantity // max(self.disconnection.values()))
        self.test_target = self.test_hours * max(self.disconnection.values())
        self.meters = {f"{name}{number}": rng.randint(1, 9) for number in range(rng.randint(1, 3))}
        self.consumed, self.events = {}, {}

    def meet(self, day, event, target, hours, excess):
        """Consumes its ceilings that day, and `excess` Wh more in one hour. With no `hours` it is a whole day."""
        shape = self.load if event == "rd" else self.curve
        lbc = {hour: rounded(self.lbc * shape[hour], sum(shape.values())) for hour in hours or HOURS}
        if hours:
            shares = shared(target, lbc)
            ceilings, counted = {hour: lbc[hour] - shares[hour] for hour in hours}, [h for h in hours if shares[h]]
        else:
            ceilings, counted = shared(self.lbc - target, lbc), HOURS
        self.events[day] = (
            event,
            target,
            excess,
            [(hour, kwh(lbc[hour]), kwh(ceilings[hour])) for hour in sorted(lbc)],
        )
        self.consumed[day] = self.load | ceilings
        self.consumed[day][self.rng.choice(counted)] += excess

    def file(self, case):
        """One meter reports kWh, the next a register with a multiplier, and each has its loss factor."""
        for number, meter in enumerate(self.meters):
            multiplier = 4 if number % 2 else 1
            factor = f"1.0{self.rng.randint(1, 999)}"
            case.add("frontiers", frontier_id=meter, agent_id="A", start_date="06-20", end_date="09-06",
                     multiplier=multiplier, loss_factor=factor)  # fmt: skip
            case.register(self.name, meter)
            for day in span("06-20", "09-06"):
                load = self.consumed.get(day, self.load)
                values = [kwh(shared(load[hour], self.meters)[meter]) for hour in HOURS]
                if multiplier == 1:
                    case.report(meter, day, values)
                else:
                    readings = {f"reading_{at:02}": 1000 + sum(values[:at], kwh(0)) / multiplier for at in range(25)}
                    case.add("readings_ceiling_registers", frontier_id=meter, date=day, **readings)
        for day_type in DAY_TYPES if self.lbc != sum(self.load.values()) else ():
            case.add("official_baselines", ddv_frontier_id=self.name, date="08-20", day_type=day_type,
                     lbc_kwh=kwh(self.lbc))  # fmt: skip


def offer(case, rng, sites, day, verification, excess):
    accepted = {hour: rng.randint(1_000_000, 3_000_000) for hour in rng.sample(HOURS, rng.randint(1, 5))}
    mwh = {hour: Decimal(wh).scaleb(-6) for hour, wh in accepted.items()}
    listed = " ".join(site.name for site in sites)
    case.daily_offer(f"O{day}", day, 3, listed, submitted_at="08-20 07:00", verification=verification)
    case.add("rd_dispatch", offer_id=f"O{day}", date=day, **hourly(mwh, "mwh"))
    parts = shared(sum(accepted.values()), {site.name: site.lbc for site in sites})
    for site in sites:
        site.meet(day, "rd", parts[site.name], list(accepted) if verification == "hourly" else None, excess)


def contract(case, rng, sites, verification):
    for site in sites:
        case.contract(
            verification, site.name, ("09-01", "09-06"), kwh_day=kwh(site.quantity), verification=verification
        )
        case.curve("consumption", site.curve, verification, site.name)
        case.curve("disconnection", {h: kwh(wh) for h, wh in site.disconnection.items()}, verification, site.name)
    # A failure is sanctioned five days later, so those that miss come last.
    for programme_day, test_day, excess in (("09-02", "09-03", 0), ("09-04", "09-05", 1)):
        hours = rng.sample(HOURS, rng.randint(4, 12))
        each_hour = rng.randint(1, sum(site.quantity for site in sites) // len(hours))
        case.activate(programme_day, dict.fromkeys(hours, f"{Decimal(each_hour).scaleb(-6):f}"), verification)
        parts = shared(each_hour * len(hours), {site.name: site.quantity for site in sites})
        for site in sites:
            target = max(parts[site.name], site.test_target)
            site.meet(programme_day, "activation", target, hours if verification == "hourly" else None, excess)
            start = rng.randint(1, 25 - site.test_hours)
            case.test(
                test_day, frontier=site.name, start_hour=start, declared_at=f"{test_day} {min(start + 4, 23):02}:59"
            )
            site.meet(test_day, "test", site.test_target, list(range(start, start + site.test_hours)), excess)


def consuming_the_ceilings(case, seed):
    rng = random.Random(seed)
    sites = [Site(name, rng) for name in "PQRST"]
    for day, verification, excess in zip(span("08-21", "08-24"), ["daily", "hourly"] * 2, [0, 0, 1, 1], strict=True):
        offer(case, rng, rng.sample(sites, rng.randint(2, 5)), day, verification, excess)
    split = rng.randint(2, 3)
    contract(case, rng, sites[:split], "daily")
    contract(case, rng, sites[split:], "hourly")
    for site in sites:
        site.file(case)
    yield
    verified = """(
        select ddv_frontier_id, date, verified_kwh from fct_tests where kind = 'first'
        union all select ddv_frontier_id, date, ddvv_kwh from fct_ddv_frontier_days
        union all select ddv_frontier_id, date, reduction_kwh from fct_rd_frontier_days
    )"""
    events = sorted((site.name, day, *event) for site in sites for day, event in site.events.items())
    assert case.rows("rpt_ceilings", "ddv_frontier_id, date, event, target_kwh") == [
        (name, day, event, target / 1000) for name, day, event, target, _, _ in events
    ]
    assert case.rows("rpt_ceiling_hours", "ddv_frontier_id, date, hour, lbc_kwh, ceiling_kwh") == [
        (name, day, hour, float(lbc), float(ceiling)) for name, day, *_, hours in events for hour, lbc, ceiling in hours
    ]
    by_the_run = case.rows(verified, "ddv_frontier_id, date, verified_kwh")
    assert by_the_run == [(name, day, (target - excess) / 1000) for name, day, _, target, excess, _ in events]
    results = case.rows("fct_tests", "distinct date, result", "kind = 'first'")
    assert results == [("09-03", "passed"), ("09-05", "failed")]
    assert case.rows("fct_ddv_contract_days", "status", "date = '09-02'") == ["met", "met"]

    warehouse = api.open(case.workspace.root)
    live = {
        (event["ddv_frontier_id"].removeprefix(case.prefix), day): (event["verified_kwh"], event["verdict"])
        for day in {day for _, day, *_ in events}
        for event in warehouse.live(f"{case.prefix}A", in_full(day)).events
    }
    assert live == {
        (name, day): (kwh(target - excess), "not_met" if excess else "met")
        for name, day, _, target, excess, _ in events
    }


@scenario
def test_consuming_the_ceilings_verifies_the_targets_and_a_wh_more_misses_them(case):
    yield from consuming_the_ceilings(case, seed=1)


@scenario
def test_the_same_on_a_second_market(case):
    yield from consuming_the_ceilings(case, seed=2)


@scenario
def test_the_same_on_a_third_market(case):
    yield from consuming_the_ceilings(case, seed=3)
