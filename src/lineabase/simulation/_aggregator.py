"""One agent as an aggregator: its terms, its customers, and a test, a programme and two failing filings ahead.

The premises are chosen so that no filing calculates a baseline, or makes an event, on a day that is settled.
"""

from dataclasses import replace
from datetime import timedelta

from lineabase.simulation.contracts import IN_FULL, ContractDesk, _programme_mwh, _test_start_hour
from lineabase.simulation.days import span, working_days
from lineabase.simulation.files import ExtractFolder
from lineabase.simulation.generators import _write_firm_energy
from lineabase.simulation.population import Population, Premises, Role
from lineabase.simulation.sectors import SHED_HOURS

# Two neighbours that sell RD, so that their baselines are never over 60 days old. Their agent is the newcomer's.
RENEWED = slice(16, 18)
DAYS_AHEAD = 30


def write_aggregator(desk: ContractDesk, population: Population) -> None:
    _write_days_ahead(desk, population.premises)
    _write_terms(desk, population.premises)
    _write_customers(desk, population.premises)
    _write_capabilities(desk.folder, population)


def _write_days_ahead(desk: ContractDesk, premises: list[Premises]) -> None:
    spec = desk.spec
    first, last = spec.through + timedelta(1), spec.through + timedelta(DAYS_AHEAD)
    days = working_days(first, last)
    newcomer = premises[Role.NEWCOMER]
    untested = next(contract for contract in desk.filed if contract.sites == (newcomer,) and contract.end >= first)
    renewal = desk.draft(first, *premises[RENEWED])
    renewal = desk.file(replace(renewal, registered_on=first - timedelta(4), start=first, end=last))
    start = first + timedelta(7)
    too_long = desk.draft(first, premises[Role.DEDUCTED])
    too_long = replace(too_long, registered_on=first, start=start, end=start + timedelta(30))
    # In files of their own, so that a user can withdraw the contract that will be rejected.
    with ExtractFolder(desk.folder.path, f"_{first:%Y-%m}") as ahead:
        ahead.add("tests", newcomer.id, 1, "", days[1], _test_start_hour(newcomer), "", "", "false")
        ahead.add("activations", renewal.id, days[2], *_programme_mwh(renewal))
        ahead.add("activations", untested.id, days[6], *_programme_mwh(untested, percent=110))
        for kind, row in desk.rows(too_long):
            ahead.add(kind, *row)
        for index, plant in enumerate(desk.plants):
            for day in span(first, last):
                _write_firm_energy(ahead, spec, index, plant, day)


def _write_terms(desk: ContractDesk, premises: list[Premises]) -> None:
    """For its contracts of the last month and the next. The earlier ones are valued on their DDVV alone."""
    spec, month = desk.spec, desk.spec.month_starts[-1]
    for contract in desk.filed:
        if contract.agent_id == premises[Role.NEWCOMER].agent_id and contract.start >= month:
            is_in_dollars = contract.sites == (premises[RENEWED.start],)
            prices = ("", "3.10") if is_in_dollars else (12 + contract.sites[0].index % 3, "")
            desk.folder.add("contract_terms", contract.id, *prices, 300)
    dice, cop_usd = spec.dice("exchange rates"), 4200.0
    for day in working_days(month - timedelta(7), spec.through):
        cop_usd += dice.uniform(-15, 25)
        desk.folder.add("exchange_rates", day, f"{cop_usd:.2f}")


def _write_customers(desk: ContractDesk, premises: list[Premises]) -> None:
    """The first has two premises. The last one's share rises in the middle of the last month."""
    newcomer, (first, second) = premises[Role.NEWCOMER], premises[RENEWED]
    agent_id = newcomer.agent_id
    for number, sites in enumerate(([newcomer, first], [premises[Role.DEDUCTED]], [second]), 1):
        customer_id, contact = f"CLI-{number:02}", f"energia.cliente{number}@example.org"
        desk.folder.add(
            "customers", agent_id, customer_id, f"Cliente simulado {number}", f"00000000{number}-0", contact
        )
        for site in sites:
            desk.folder.add("customer_shares", site.id, agent_id, site.registered_on, customer_id, "0.7")
    raised_on = desk.spec.month_starts[-1] + timedelta(15)
    desk.folder.add("customer_shares", second.id, agent_id, raised_on, customer_id, "0.75")


def _write_capabilities(folder: ExtractFolder, population: Population) -> None:
    """A third of the premises state a power, a third a share of their load, and the rest nothing."""
    for site in population.premises:
        hours = (site.sector.shed_from, site.sector.shed_from + SHED_HOURS - 1)
        for frontier in site.frontiers:
            frontier_id = population.frontier_ids[frontier]
            if site.index % 3 == 1:
                shed_kw = round(IN_FULL * site.shed_kw * population.peak_kw[frontier] / site.peak_kw)
                folder.add("capabilities", frontier_id, shed_kw, "", *hours)
            elif site.index % 3 == 2:
                folder.add("capabilities", frontier_id, "", f"{0.15 + site.index % 4 * 0.05:.2f}", "", "")
