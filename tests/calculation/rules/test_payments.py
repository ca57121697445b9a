"""DDV art. 9: what each party pays. An LBC is 2400 kWh, a quantity 960, and a day of `shed(40)` delivers just that."""

import random
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

import pytest
from rules.scenario import scenario, shed, span, total
from support import hourly

from lineabase.reconcile._comparisons import read_comparisons
from lineabase.reconcile._pay import price_rulings
from lineabase.reconcile._trials import trials_of
from lineabase.workspace import marts

PARTS = "ddv_frontier_id, kwh, amount_cop"
CENT = Decimal("0.01")


def terms(case, contract="C", **cells):
    case.add("contract_terms", contract_id=contract, **cells)


def share(case, premises, day, customer, part, agent="A"):
    case.add(
        "customer_shares", ddv_frontier_id=premises, agent_id=agent, from_date=day, customer_id=customer, share=part
    )


def delivering(case, name, **kwh_by_day):
    """`d02=960` delivers 960 kWh on 09-02."""
    loads = {f"09-{day[1:]}": total(2400 - Decimal(str(kwh))) for day, kwh in kwh_by_day.items()}
    case.premises(name, loads, last="09-20")


def paid(case, concept, columns=PARTS, where="true"):
    return case.rows("fct_contract_payments", columns, f"concept = '{concept}' and {where}")


@scenario
def test_availability_is_paid_each_day_on_the_lesser_of_the_quantity_and_the_effective_lbc(case):
    case.premises(last="09-20")
    case.contract(term=("09-02", "09-09"), kwh_sabado=480, kwh_domingo=0)
    case.contract("late", term=("09-10", "09-12"), registered_on="09-08")
    for contract in ("C", "late"):
        terms(case, contract, availability_price_cop_kwh=10.005)
    for day, kwh in (("09-03", 960), ("09-04", 959.999)):
        case.add("official_baselines", ddv_frontier_id="P", date=day, day_type="laboral", lbc_kwh=kwh)
    case.past("failed", "09-07")
    yield
    assert paid(case, "availability", "date, kwh, amount_cop") == [
        *((day, 960, 9604.8) for day in ("09-02", "09-03")),
        *((day, 959.999, 9604.79) for day in span("09-04", "09-06")),
        ("09-07", 480, 4802.4),
        ("09-09", 0, 0),
    ]
    columns = "availability_cop, ddv_cop, shortfall_cop, net_cop, provisional_reason"
    assert case.rows("rpt_agent_statements", columns) == [(52_826.37, 0, 0, 52_826.37, None)]
    assert case.rows("rpt_generator_statements", columns) == [(-52_826.37, 0, 0, -52_826.37, None)]
    said = case.explained("C", "09-04", "contract")
    assert "Its availability earns 9,604.79 COP." in said and "P 960.000 959.999 959.999 10.005 9,604.79" in said


@scenario
def test_a_premises_gives_no_cover_while_it_is_not_registered_or_its_meter_is_in_use(case):
    for name in ("gone", "sharing"):
        case.premises(name, last="09-20")
    case.premises("first", last="09-20", registered_on="08-19")
    case.register("sharing", "first", member_from="09-03")
    case.premises_change("gone", "09-03", deregistered=True)
    case.contract(frontiers="gone sharing", term=("09-02", "09-03"))
    # An official LBC is above 0 whatever becomes of the members.
    for name in ("gone", "sharing"):
        case.add("official_baselines", ddv_frontier_id=name, date="09-03", day_type="laboral", lbc_kwh=2400)
    terms(case, availability_price_cop_kwh=1)
    yield
    assert case.rows("fct_baseline_days", "lbc_kwh", "date = '09-03'") == [2400] * 3
    assert paid(case, "availability", "date, kwh") == [("09-02", 960), ("09-02", 960), ("09-03", 0), ("09-03", 0)]


@scenario
def test_a_price_in_dollars_takes_the_latest_rate_of_8_days_and_is_rounded_once(case):
    """Rates are everyone's: no other case has any."""
    case.premises()
    case.contract(term=("09-30", "10-10"), kwh_day=960.001)
    terms(case, availability_price_usd_mwh=9.123456)
    case.add("exchange_rates", date="10-01", cop_usd=4123.456789)
    case.add("exchange_rates", date="10-10", cop_usd=4000)
    case.past("failed", "10-08")
    share(case, "P", "01-01", "K", 0.5)
    yield
    # 0.960001 MWh x 9.123456 x 4123.456789 = 36,115.407...
    assert paid(case, "availability", "date, kwh, rate_date, amount_cop") == [
        ("09-30", 960.001, None, None),
        *((day, 960.001, "10-01", 36_115.41) for day in span("10-01", "10-08")),
        ("10-09", 0, None, None),
        ("10-10", 0, "10-10", 0),
    ]
    unknown = [(month, None, "missing_exchange_rate") for month in ("09-01", "10-01")]
    for mart in ("rpt_agent_statements", "rpt_generator_statements"):
        assert case.rows(mart, "month, net_cop, provisional_reason") == unknown
    assert case.rows("fct_customer_lines", "month, customer_cop, provisional_reason") == unknown
    assert "4,123.456789 COP/USD, the rate of 2024-10-01 (exchange_rates.csv, line 2)" in case.explained("P", "10-08")
    assert "No exchange rate is loaded for that day or the 7 before" in case.explained("C", "10-09", "contract")


@scenario
def test_each_frontier_gets_its_own_quantity_first_unless_the_terms_say_pro_rata_or_there_are_none(case):
    for contract in ("own", "rata", "none"):
        delivering(case, f"{contract}P", d02=960, d03=480, d04=959.999)
        delivering(case, f"{contract}Q", d02=1920, d03=1200, d04=1200)
        delivering(case, f"{contract}R", d02=960, d03=1920, d04=1200)
        case.contract(contract, f"{contract}P {contract}Q {contract}R", price_cop_kwh=10)
        for day in span("09-02", "09-04"):
            case.activate(day, 0.12, contract)
    terms(case, "own")
    terms(case, "rata", sharing="pro_rata")
    yield

    def parts(contract, day):
        where = f"contract_id = '@{contract}' and date = '{day}'"
        found = paid(case, "verified", where=where)
        assert found == case.rows(
            "fct_savings", "ddv_frontier_id, saved_kwh, value_cop", where.replace("contract_id", "reference")
        )
        return [kwh for _, kwh, _ in found]

    assert parts("own", "09-02") == [960, 960, 960]
    # P leaves 480 kWh, which go to the 240 and the 960 delivered beyond the others' quantities.
    assert parts("own", "09-03") == [480, 1056, 1344]
    # One Wh is left, and the lower id takes it.
    assert parts("own", "09-04") == [959.999, 960.001, 960]
    assert parts("rata", "09-02") == parts("none", "09-02") == [720, 1440, 720]
    assert "first gets its DDVV up to its own quantity" in case.explained("own", "09-02", "contract")
    assert "720.000 kWh \u00d7 10.00 COP/kWh = 7,200.00 COP" in case.explained("noneP", "09-02")


@scenario
def test_backings_share_the_contracts_cover_and_its_ddvv_pro_rata_to_their_quantities(case):
    delivering(case, "P", d05=960, d06=240)
    delivering(case, "B", d05=2000, d06=2000)
    case.contract(term=("09-04", "09-07"), price_cop_kwh=10, kwh_sabado=0)
    case.add("contract_backings", contract_id="C", date="09-05", ddv_frontier_id="B", kwh_day=480, price_cop_kwh=20)
    terms(case, availability_price_cop_kwh=1)
    case.activate("09-05")
    case.activate("09-06")
    yield
    assert paid(case, "availability", "date, ddv_frontier_id, kwh") == [
        ("09-04", "P", 960),
        *((day, name, kwh) for day in ("09-05", "09-06") for name, kwh in (("B", 320), ("P", 640))),
        # The contract's total for a Saturday is 0.
        ("09-07", "B", 0),
    ]
    assert paid(case, "verified", f"date, {PARTS}") == [
        ("09-05", "B", 320, 6400),
        ("09-05", "P", 640, 6400),
        ("09-06", "B", 720, 14_400),
        ("09-06", "P", 240, 2400),
    ]
    assert case.rows("fct_contract_lines", "concept, kwh, price_cop_kwh, amount_cop", "date = '09-05'") == [
        ("availability", 960, 1, 960),
        ("verified", 960, None, 12_800),
    ]


@scenario
def test_a_shortfall_is_of_the_programme_and_falls_on_those_who_lack_their_part_of_it(case):
    """The programme is half of the contract, so the parts are 480, 240 and 240 kWh."""
    delivering(case, "P", d02=240, d03=480, d04=480)
    delivering(case, "Q", d02=480, d03=480, d04=240)
    delivering(case, "R", d02=0, d03=0, d04=239.999)
    case.contract()
    case.contract(frontiers="Q R", kwh_day=480)
    terms(case, shortfall_price_cop_kwh=305)
    for day in span("09-02", "09-04"):
        case.activate(day)
    share(case, "R", "09-01", "K", 0.5)
    yield
    assert paid(case, "shortfall", f"date, {PARTS}") == [
        ("09-02", "P", 120, -36_600),
        ("09-02", "R", 120, -36_600),
        ("09-04", "R", 0.001, -0.31),
    ]
    assert case.rows("fct_statement_lines", "role, kwh, amount_cop", "concept = 'ddv_shortfall'") == [
        ("agent", 240.001, -73_200.31),
        ("generator", 240.001, 73_200.31),
    ]
    # Half of -0.31 is rounded away from zero.
    assert case.rows("fct_customer_lines", "concept, gross_cop, customer_cop") == [
        ("shortfall", -36_600.31, -18_300.16)
    ]
    assert "The agent owes 73,200.00 COP for the shortfall." in case.explained("C", "09-02", "contract")


@scenario
def test_ddvv_with_no_price_is_not_paid_under_terms_and_is_unknown_with_none(case):
    for name, agent in (("agreed", "A"), ("bare", "B")):
        case.premises(name, {"09-02": shed(40)}, last="09-20", agent_id=agent)
        case.contract(name, name, ("09-02", "09-02"), agent_id=agent, generator_id=f"G{agent}")
        case.activate("09-02", contract=name)
        share(case, name, "09-01", "K", 1, agent)
    terms(case, "agreed", availability_price_cop_kwh=2)
    yield
    assert case.rows("fct_contract_payments", "contract_id, concept, amount_cop") == [("agreed", "availability", 1920)]
    assert case.rows("rpt_agent_statements", "agent_id, ddvv_kwh, ddv_cop, net_cop, provisional_reason") == [
        ("A", 960, 0, 1920, None),
        ("B", 960, None, None, "missing_price"),
    ]
    assert case.rows("fct_customer_lines", "agent_id, concept") == [("A", "availability")]
    assert case.rows("fct_customer_days", "customer_cop, provisional_reason", "agent_id = '@B'") == [
        (None, "missing_price")
    ]
    assert "verified energy with no price is not paid for" in case.explained("agreed", "09-02")


@scenario
def test_pay_follows_an_assignment_and_a_customers_share_follows_the_payee(case):
    case.premises(last="09-20")
    case.contract(term=("09-02", "09-06"), kwh_day=1)
    terms(case, availability_price_cop_kwh=100.01)
    case.add("contract_assignments", contract_id="C", date="09-04", generator_id="H", plant_id="V")
    case.add("contract_assignments", contract_id="C", date="09-05", agent_id="B")
    share(case, "P", "09-03", "K", 0.5)
    share(case, "P", "09-04", "K", 0.25)
    share(case, "P", "09-05", "L", 1)
    share(case, "P", "09-06", "K", 0.1, agent="B")
    share(case, "P", "09-01", "K", 1, agent="a")
    case.add("customers", agent_id="A", customer_id="K", name="Café S.A.")
    yield
    assert case.rows("fct_statement_lines", "agent_id, kwh, amount_cop") == [
        ("A", 3, 300.03),
        ("B", 2, 200.02),
        ("G", 2, -200.02),
        ("H", 3, -300.03),
    ]
    # Each day is rounded: 50.01 + 25.00.
    assert case.rows("fct_customer_lines", "agent_id, customer_id, share, gross_cop, customer_cop") == [
        ("A", "K", None, 200.02, 75.01),
        ("B", "K", 0.1, 100.01, 10),
    ]
    assert case.rows("dim_customers", "agent_id, customer_id, name", "agent_id != '@a'") == [
        ("A", "K", "Café S.A."),
        ("A", "L", None),
        ("B", "K", None),
    ]
    assert case.rows("fct_unmatched_rows", "column_name, similar_id", "id = '@a'") == [("agent_id", "A")]
    assert "Agent A owes its customer K" in case.explained("P", "09-03")
    assert "customer" not in case.explained("C", "09-03", "contract")


@scenario
def test_a_customer_gets_its_share_of_its_premises_rd_value(case):
    for name, kwh in (("P", 500), ("Q", 1500)):
        case.rd_premises(name, {"08-02": shed(kwh, [19], 5000)}, last="08-10")
    case.daily_offer("O", "08-02", {19: 2}, "P Q", price=500_001)
    case.add("rd_dispatch", offer_id="O", date="08-02", **hourly({19: 2}, "mwh"))
    case.daily_offer("waiting", "08-05", {19: 2}, "P")
    share(case, "P", "08-01", "K", 0.333333333333)
    yield
    assert case.rows("fct_customer_days", "reference, kwh, price_cop_kwh, customer_cop, provisional_reason") == [
        ("O", 500, 500.001, 83_333.5, None),
        ("waiting", 0, 500, 0, "pending_offer"),
    ]
    assert case.rows("fct_customer_lines", "ddv_frontier_id, concept, gross_cop, customer_cop, provisional_reason") == [
        ("P", "rd", 250_000.5, 83_333.5, "pending_offer")
    ]


@scenario
def test_a_deduction_keeps_its_amount_and_is_provisional_from_a_day_with_no_real_generation(case):
    for name, unloaded in (("whole", None), ("gap", "09-05")):
        case.premises(name, last="09-20")
        case.contract(name, name, generator_id=name, plant_id=name)
        case.activate("09-03", contract=name)
        case.test("09-04", frontier=name)
        for day in span("09-03", "09-07"):
            plant = {"plant_id": name, "date": day}
            case.add("firm_energy", **plant, generator_id=name, odefa_kwh=10_000, reliability_price_cop_kwh=1)
            series = "ideal" if day == unloaded else "real"
            case.add("plant_generation", **plant, series=series, **hourly(40 if day == "09-07" else 0))
    yield
    assert case.rows("fct_deduction_days", "date", "provisional_reason = 'missing_generation'") == ["09-05", "09-06"]
    assert case.rows("fct_statement_lines", "agent_id, amount_cop, provisional_reason", "kwh > 0") == [
        ("gap", -3840, "missing_generation"),
        ("whole", -3840, None),
    ]
    assert "the real generation of plant gap is not loaded" in case.explained("gap", "09-06", "contract")


@scenario
def test_the_pesos_of_an_official_ddvv_follow_the_terms(case):
    delivering(case, "P", d02=960, d03=960, d04=900)
    delivering(case, "Q", d02=1920, d03=960, d04=900)
    case.contract(price_cop_kwh=10)
    case.contract(frontiers="Q")
    terms(case, shortfall_price_cop_kwh=100)
    for day, official in (("09-02", (960, 1000)), ("09-03", (900, 930)), ("09-04", (960, 900))):
        case.activate(day, 0.08)
        for name, kwh in zip("PQ", official, strict=True):
            case.add("official_ddvv", contract_id="C", ddv_frontier_id=name, date=day, ddvv_kwh=kwh)
    yield
    assert case.rows("fct_ddvv_differences", "date, ddv_frontier_id, disputed_kwh, disputed_cop") == [
        # Each has its own quantity on both sides.
        ("09-02", "P", 0, 0),
        ("09-02", "Q", 0, 0),
        # On the ASIC's figures the day is short. Q's energy has no price, and its shortfall does.
        ("09-03", "P", 60, 6600),
        ("09-03", "Q", 30, 3000),
        ("09-04", "P", -60, -6600),
        ("09-04", "Q", 0, 0),
    ]
    assert case.rows("fct_contract_differences", "date, difference_cop, difference_shortfall_cop") == [
        ("09-02", 0, 0),
        ("09-03", 9600, 9000),
        ("09-04", -6600, -6000),
    ]


@pytest.mark.slow
@scenario
def test_an_official_test_or_lbc_disputes_the_availability_and_the_shortfall_too(case):
    for name in ("lower", "failed"):
        delivering(case, name, d03=960)
        case.contract(name, name, ("09-02", "09-10"), price_cop_kwh=10)
        terms(case, name, availability_price_cop_kwh=1, shortfall_price_cop_kwh=100)
        case.activate("09-03", contract=name)
    for day, kwh in (("09-03", 2300), ("09-09", 900)):
        case.add("official_baselines", ddv_frontier_id="lower", date=day, day_type="laboral", lbc_kwh=kwh)
    case.add("official_tests", ddv_frontier_id="failed", date="09-03", kind="activation", result="failed")
    yield
    agent = f"{case.prefix}A"
    with marts.connect(case.workspace) as con, trials_of(case.workspace, con) as trials:
        differences = read_comparisons(con, agent)
        assert price_rulings(con, trials, differences, lambda payee, _: payee == agent) == []
    assert [(item.figure, item.disputed_kwh, item.disputed_cop) for item in differences] == [
        # 100 kWh are not paid, and are charged as short.
        ("lbc", 100, 11_000),
        # 60 kWh of cover, on two days. Cover is no verified energy.
        ("lbc", 0, 120),
        # The sanction takes all the cover from 09-08 on.
        ("test", 0, 2880),
    ]


def split(whole, weights):
    exact = {name: Fraction(whole * weight, sum(weights.values()) or 1) for name, weight in weights.items()}
    larger = sorted(exact, key=lambda name: (-(exact[name] % 1), name))[: whole - sum(map(int, exact.values()))]
    return {name: int(part) + (name in larger) for name, part in exact.items()}


def parts_in_wh(sharing, quantities, delivered, programmed):
    """Each frontier's DDVV and shortfall, worked apart from the models."""
    ddvv = min(sum(delivered.values()), sum(quantities[name] for name in "PQR"))
    own = {name: min(wh, quantities[name]) if sharing == "own_quantity_first" else 0 for name, wh in delivered.items()}
    if sum(own.values()) > ddvv:
        verified = split(ddvv, own)
    else:
        rest = split(ddvv - sum(own.values()), {name: delivered[name] - own[name] for name in own})
        verified = {name: own[name] + rest[name] for name in own}
    lacks = {name: max(wh - delivered[name], 0) for name, wh in split(programmed, quantities).items()}
    return {"verified": verified, "shortfall": split(max(programmed - ddvv, 0), lacks)}


@scenario
def test_seeded_contracts_are_shared_in_whole_wh_as_in_exact_arithmetic(case):
    dice, expected, loads = random.Random(14), [], {name: {} for name in "BPQR"}
    prices = {"availability": Decimal("7.777777"), "verified": Decimal("101.005"), "shortfall": Decimal("-333.333333")}
    for number in range(10):
        contract, term = f"C{number}", span(f"09-{3 * number + 1:02}", f"09-{3 * number + 3:02}")
        quantities = {name: dice.randint(1, 900_000) for name in ("BPQR" if number % 3 == 0 else "PQR")}
        sharing, whole = dice.choice(["own_quantity_first"] * 2 + ["pro_rata"]), sum(quantities[n] for n in "PQR")
        for name, wh in quantities.items():
            cells = {"kwh_day": Decimal(wh) / 1000, "price_cop_kwh": prices["verified"]}
            if name == "B":
                case.add("contract_backings", contract_id=contract, date=term[0], ddv_frontier_id=name, **cells)
            else:
                case.contract(contract, name, (term[0], term[-1]), **cells)
        agreed = {"availability_price_cop_kwh": prices["availability"], "shortfall_price_cop_kwh": -prices["shortfall"]}
        terms(case, contract, sharing=sharing, **agreed)
        for day in term:
            delivered = {name: dice.choice([0, wh, dice.randint(0, 2 * wh)]) for name, wh in quantities.items()}
            programmed = dice.choice([whole, dice.randint(1, whole)])
            case.activate(day, {1: Decimal(programmed) / 10**6}, contract)
            for name, wh in delivered.items():
                loads[name][day] = total(2400 - Decimal(wh) / 1000)
                # So that no sanction comes between.
                case.add("official_tests", ddv_frontier_id=name, date=day, kind="activation", result="passed")
            concepts = parts_in_wh(sharing, quantities, delivered, programmed) | {
                "availability": split(whole, quantities)
            }
            expected += [
                (day, name, concept, wh / 1000, float((wh * prices[concept] / 1000).quantize(CENT, ROUND_HALF_UP)))
                for concept, parts in concepts.items()
                for name, wh in parts.items()
                if wh or concept != "shortfall"
            ]
    for name, but in loads.items():
        case.premises(name, but, last="09-30")
    yield
    assert sum(concept == "shortfall" for _, _, concept, *_ in expected) > 20
    assert case.rows("fct_contract_payments", "date, ddv_frontier_id, concept, kwh, amount_cop") == sorted(expected)
