"""What `statement` gives each party, from filings that were really settled."""

import re

import pytest
from rules.scenario import ON_TARGET, in_short, scenario, shed

import lineabase
from lineabase.reports._statement import to_html
from lineabase.workspace.errors import UsageError


def september(case, **ids):
    asked = {name: case.prefix + value for name, value in ids.items()}
    return lineabase.open(case.workspace.root).statement("2024-09", **asked)


def said(case, statement):
    return " ".join(re.sub(r"<[^>]+>", " ", to_html(statement, "en")).replace(case.prefix, "").split())


def share(case, agent, part):
    case.add("customer_shares", ddv_frontier_id="P", agent_id=agent, from_date="09-01", customer_id="K", share=part)


@scenario
def test_each_party_to_an_assigned_contract_has_a_statement_of_its_own_days(case):
    """960 kWh a day at 10 COP, and one activation at 1 COP. The premises stays with A when the contract goes to B."""
    case.premises(but={"09-09": shed(40), "09-15": ON_TARGET})
    case.contract(price_cop_kwh=1)
    case.add("contract_terms", contract_id="C", availability_price_cop_kwh=10)
    case.add("contract_assignments", contract_id="C", date="09-10", generator_id="H", plant_id="V")
    case.add("contract_assignments", contract_id="C", date="09-12", agent_id="B")
    case.activate("09-09")
    case.test("09-15")
    share(case, "A", 0.5)
    share(case, "B", 0.25)
    yield
    assert september(case, contract="C", generator="G").total_cop == 9 * 9600 + 960
    assert september(case, contract="C", generator="H", agent="A").total_cop == 2 * 9600
    assert september(case, contract="C", agent="B").total_cop == 9 * 9600
    for ambiguous in ({"contract": "C"}, {"contract": "C", "agent": "A"}, {"customer": "K"}):
        with pytest.raises(UsageError, match="give --agent"):
            september(case, **ambiguous)
    of_a, of_b = (september(case, customer="K", agent=agent) for agent in "AB")
    assert (of_a.total_cop, of_b.total_cop) == ((11 * 9600 + 960) / 2, 9 * 9600 / 4)
    # The test's target is B's quantity, and the load is A's.
    assert [in_short(event["date"]) for event in of_a.events] == ["09-09"]
    assert of_b.events == [] and "On 9 of the days paid" in said(case, of_b)


@scenario
def test_a_statement_gives_a_sanctions_cause_and_no_total_without_a_price(case):
    case.premises(but={"09-03": shed(40), "09-10": shed(39, range(9, 13))})
    case.contract()
    case.activate("09-03")
    case.test("09-10")
    share(case, "A", 1)
    yield
    customer, generator = september(case, customer="K"), september(case, contract="C")
    for statement in (customer, generator):
        assert (statement.total_cop, statement.provisional) == (None, ["missing_price"])
        assert "No second test was requested in time after the failure of 2024-09-10" in said(case, statement)
    assert "Target of 160.000 kWh, with 156.000 kWh verified. It failed: below target." in said(case, customer)
    assert "156.000" not in said(case, generator)
