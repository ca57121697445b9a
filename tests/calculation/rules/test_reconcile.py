"""`reconcile` on the shared market: the pay had ours ruled, the claim, and the lab's LBC against the models'."""

import random
from dataclasses import asdict, replace
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from rules.scenario import scenario, shed, span, total

from lineabase.lab._premises import calculations
from lineabase.lab.history import DAY_TYPES
from lineabase.lab.parameters import Parameters, Procedure
from lineabase.reconcile import reconcile
from lineabase.reconcile._claim import write_claims
from lineabase.reconcile._procedure import CHOICES
from lineabase.reconcile._trials import trials_of
from lineabase.workspace import marts

# With the defaults, these have every value of a named setting, and each `trim` with each `zero_days` and `holidays`.
PROCEDURES = [
    Procedure(1, "calendar", "dropped", "before_replacing", "trimmed"),
    Procedure(7, "measured", "kept", "before_replacing", "sample"),
    Procedure(3, "calendar", "replaced", "after_replacing", "trimmed"),
    Procedure(0, "measured", "dropped", "after_replacing", "sample"),
    Procedure(5, "calendar", "kept", "after_replacing", "added"),
]
BASELINES = "select ddv_frontier_id, calculated_on, day_type, estimate_kwh * 1000, lbc_kwh * 1000 from fct_baselines"


def sheet(book, name):
    header, *rows = book[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def change_agents(case):
    """On 09-05 agent A wins `moved` and `barred` from B, and loses `lost` to it. Contracts run to their end, and A's
    pay 1 COP/kWh. It won the meter of `won` on 08-15, five days before it registered the premises."""
    for name, first, second in (("moved", "B", "A"), ("barred", "B", "A"), ("lost", "A", "B")):
        case.premises(name, dict.fromkeys(("09-03", "09-10", "09-17"), shed(30)), agent_id=first)
        case.change(name, "06-01", agent_id=first)
        case.premises_change(name, "09-05", agent_id=second)
        terms = ((first, ("09-01", "09-12"), "08-25", "09-03"), (second, ("09-15", "09-25"), "09-06", "09-17"))
        for agent, term, filed_on, day in terms:
            contract, price = (f"own_{name}", 1) if agent == "A" else (f"rival_{name}", 700)
            case.contract(contract, name, term, filed_on, agent_id=agent, price_cop_kwh=price)
            case.activate(day, 0.02, contract)
    case.activate("09-10", 0.02, "own_lost")
    case.add("official_ddvv", contract_id="own_lost", ddv_frontier_id="lost", date="09-10", ddvv_kwh=700)
    case.add("official_tests", ddv_frontier_id="barred", date="09-03", kind="activation", result="failed")
    case.premises("won")
    case.change("won", "06-01", agent_id="B")
    case.change("won", "08-15", agent_id="A")
    for name in ("moved", "won"):
        case.add("official_baselines", ddv_frontier_id=name, date="08-20", day_type="laboral", lbc_kwh=2300)


@pytest.mark.slow
@scenario
def test_an_lbc_or_a_test_disputes_the_pay_had_ours_ruled_and_the_claim_shows_why(case):
    """Each premises verifies 720 kWh on our LBC of 2400, at 100 COP/kWh."""
    official = {"lower": 2300, "higher": 2500, "rejected": 900, "failed": 2350, "rival": 2000}
    for name, kwh in official.items():
        agent = "B" if name == "rival" else "A"
        case.premises(name, {"09-03": shed(50, range(9, 13)), "09-10": shed(30)}, agent_id=agent)
        case.contract(name, name, price_cop_kwh=100, agent_id=agent)
        case.add("official_baselines", ddv_frontier_id=name, date="08-20", day_type="laboral", lbc_kwh=kwh)
        case.test("09-03", frontier=name)
        case.activate("09-10", 0.02, name)
    case.add("official_tests", ddv_frontier_id="failed", date="09-03", kind="first", result="failed")
    case.add("official_ddvv", contract_id="lower", ddv_frontier_id="lower", date="09-10", ddvv_kwh=600)
    case.add("agents", agent_id="A", name="<b>Luz & Cía.</b>")
    change_agents(case)
    yield
    folder = case.workspace.root.parent / "claims"
    found = reconcile(case.workspace, date(2024, 9, 1), f"{case.prefix}A", folder)
    assert [
        (item.figure, item.ddv_frontier_id.removeprefix(case.prefix), item.disputed_kwh, item.disputed_cop)
        for item in found.differences
    ] == [
        ("lbc", "rejected", 720, 72_000),
        # The sanction costs what the official LBC would have paid, and that LBC costs the rest.
        ("test", "failed", 670, 67_000),
        ("lbc", "higher", -100, -10_000),
        ("lbc", "lower", 100, 10_000),
        ("lbc", "failed", 50, 5000),
        ("ddvv", "lower", 20, 2000),
        # B's test and LBC cost A this much. What they cost B is not here.
        ("test", "barred", 720, 720),
        ("lbc", "moved", 100, 100),
        ("ddvv", "lost", 20, 20),
        ("lbc", "won", 0, 0),
    ]
    assert (found.total.for_cop, found.total.against_cop, found.notes) == (156_840, 10_000, {})
    assert "None of the 288 procedures fits well" in found.render()

    letter, workbook = found.claims
    text, book = " ".join(letter.read_text("utf-8").split()), openpyxl.load_workbook(workbook)
    assert "&lt;b&gt;Luz &amp; Cía.&lt;/b&gt;" in text
    # Our LBC is only a reading of Anexo 1 here, and an hourly shape that no contract declares is another.
    requests = [
        "Aclaración",
        "Aclaración",
        "Informativa",
        "Aclaración",
        "Aclaración",
        "Corrección",
        *["Aclaración"] * 4,
    ]
    assert [row["Solicitud"] for row in sheet(book, "Cifras")] == requests
    assert "Solicitamos corregir una cifra. La diferencia a nuestro favor es de <strong>20,000 kWh y 2.000,00" in text
    assert "Una cifra del anexo (N.º 2). Efecto en el pago: 670,000" in text
    ddvv = sheet(book, "Cifras")[5]
    assert (ddvv["ASIC (kWh o resultado)"], ddvv["Nuestra (kWh o resultado)"]) == (600, 620)
    assert ddvv["Archivo"] == "official_ddvv.csv" and "Anexo 2" in ddvv["Norma"]
    sample = [row for row in sheet(book, "Muestra") if row["N.º"] == 1]
    assert len(sample) == 39 and {row["Tratamiento"] for row in sample} == {"conservado", "mínimo", "máximo"}
    assert [row["Hora"] for row in sheet(book, "Horas")] == [9, 10, 11, 12]
    days = [{(row["Frontera DDV"], row["Fecha"]) for row in sheet(book, name)} for name in ("Lecturas", "Archivos")]
    assert days[0] == days[1] > {(row["Frontera DDV"], row["Fecha"]) for row in sample}
    assert all(row["Archivo"] == "readings_1.csv" and row["Línea"] > 1 for row in sheet(book, "Archivos"))
    assert "rival" not in text + str([list(page.values) for page in book])

    barred, moved, lost, _ = sheet(book, "Cifras")[6:]
    assert "objetivo" not in barred["Sustento"] and moved["Nuestra (kWh o resultado)"] == 2400
    assert (lost["ASIC (kWh o resultado)"], lost["Nuestra (kWh o resultado)"]) == (None, None)
    read = {(name.removeprefix(case.prefix), f"{day:%m-%d}") for name, day in days[0]}
    assert {day for day in read if day[0] in ("barred", "moved", "lost", "won")} == {("won", "08-15"), ("won", "08-16")}

    # With no --agent, one figure holds the pay of both agents, and each claim takes its own part.
    lbc, rival = found.differences[7], f"{case.prefix}B"
    both = replace(lbc, agent_id=rival, by_payee=lbc.by_payee | {rival: (Decimal(100), Decimal(70_000))})
    with marts.connect(case.workspace) as con:
        claims = write_claims(con, replace(found, agent_id=None, differences=[both]), folder, open_sample_days=True)
    books = [openpyxl.load_workbook(path) for path in claims[1::2]]
    assert [row["Efecto (COP)"] for book in books for row in sheet(book, "Cifras")] == [100, 70_000]
    # The users' consent opens the sample's days, and no hourly reading.
    assert [(len(sheet(book, "Muestra")), len(sheet(book, "Lecturas"))) for book in books] == [(39, 0), (39, 39)]


@pytest.mark.slow
@scenario
def test_the_labs_lbc_equals_the_models_under_every_setting(case):
    """On every premises of the market, and on seeded ones with gaps, zeros, ties, events and changing members."""
    dice, history = random.Random(2022), span("2023-10-01", "10-31")
    for number in range(8):
        name, zeros, gaps = f"P{number}", (0.1, 0.5)[number % 2], (0.03, 0.5)[number // 6]
        for member in (name, f"annex{number}")[: 1 + (number % 3 == 0)]:
            loads = {
                day: None if dice.random() < gaps else total(0 if dice.random() < zeros else dice.randint(95, 105) / 8)
                for day in history
            }
            case.frontier(member, history[0], "10-31", but=loads)
            dates = {} if member == name else {"member_from": "04-10", "member_to": dice.choice(span("06-01", "09-30"))}
            case.register(name, member, "2023-11-20", **dates)
        for day in dice.sample(history, 40):
            case.add("event_days", ddv_frontier_id=name, date=day)
        for day in dice.sample(history[60:], 8):
            case.add("baseline_requests", ddv_frontier_id=name, date=day)
    yield
    for name, values in CHOICES.items():
        assert name == "lag_days" or {getattr(procedure, name) for procedure in PROCEDURES} == set(values)
    with marts.connect(case.workspace) as con, trials_of(case.workspace, con) as trials:
        settled = {Procedure(): con.execute(BASELINES).fetchall()}
        for procedure in PROCEDURES:
            facts = {f"baseline_{name}": value for name, value in asdict(procedure).items()}
            settled[procedure] = trials.rows(BASELINES, ["fct_baselines"], ["int_sample_scope"], facts)
        wanted = sorted({row[:2] for row in settled[Procedure()]})
        lab = dict(zip(wanted, calculations(con, wanted, Parameters.read(con)), strict=True))
    assert len({frozenset(rows) for rows in settled.values()}) == len(settled)
    for procedure, rows in settled.items():
        assert sum(lbc_wh > 0 for *_, lbc_wh in rows) > 30
        for premises, on, day_type, *figures in rows:
            ours = lab[premises, on].baselines(procedure).get(DAY_TYPES.index(day_type))
            assert ([ours.estimate_wh, ours.lbc_wh] if ours else [None, 0]) == figures, (procedure, premises, on)
