"""What happens under DDV contracts: a few scripted stories, and everyday business for everyone else."""

import random
from dataclasses import dataclass, replace
from datetime import date, timedelta

from lineabase.simulation.contracts import IN_PART, NOT_AT_ALL, Contract, ContractDesk, TestOutcome
from lineabase.simulation.generators import Plant
from lineabase.simulation.loads import Reduction
from lineabase.simulation.population import ERRATIC, Premises, Role

# Contracts start in this month of the history, once there are baselines.
FIRST_CONTRACT_MONTH = 3
FAILURES: tuple[TestOutcome, ...] = ("below_target", "declared_failed", "not_declared")


@dataclass(frozen=True)
class Stories:
    verified_contract: Contract
    verified_on: date
    banned_from: date
    zeroed_on: date
    recovered_on: date
    outage: tuple[Plant, date]


def play(desk: ContractDesk, premises: list[Premises]) -> Stories:
    months = desk.spec.month_starts[FIRST_CONTRACT_MONTH:]
    verified_contract, verified_on = _reliable(desk, premises[Role.RELIABLE], months)
    banned_from = _banned(desk, premises[Role.BANNED], months)
    zeroed_on, recovered_on = _recovering(desk, premises[Role.RECOVERING], months)
    _near_ban(desk, premises[Role.NEAR_BAN], months)
    _newcomer(desk, premises[Role.NEWCOMER])
    outage = _deducted(desk, premises[Role.DEDUCTED], months)
    _rejected_contracts(desk, premises, months)
    for site in premises[len(Role) :]:
        # One pair of neighbours in ten shares its contracts.
        if site.variation != ERRATIC and site.index % 20 != 9:
            sites = premises[site.index : site.index + (2 if site.index % 20 == 8 else 1)]
            _everyday_business(desk, sites, months, desk.spec.dice("business", site.index))
    return Stories(verified_contract, verified_on, banned_from, zeroed_on, recovered_on, outage)


def _good_month(desk: ContractDesk, site: Premises, month: date) -> tuple[Contract, date]:
    contract = desk.file(desk.draft(month, site))
    if month == desk.spec.month_starts[FIRST_CONTRACT_MONTH]:
        desk.test(contract, contract.working_days[1])
    day = contract.working_days[-3 - site.index]
    desk.activate(contract, day)
    return contract, day


def _failed_then_retested(desk: ContractDesk, contract: Contract, first: TestOutcome, second: TestOutcome) -> None:
    failed_on = contract.working_days[2]
    desk.test(contract, failed_on, first)
    desk.test(contract, contract.working_days[6], second, requested_on=failed_on + timedelta(1))


def _reliable(desk: ContractDesk, site: Premises, months: list[date]) -> tuple[Contract, date]:
    """Always delivers. One contract passes to another generator in mid-term, and one day goes to maintenance."""
    history = [_good_month(desk, site, month) for month in months]
    assigned, _ = history[-3]
    desk.assign(assigned, assigned.start + timedelta(14), desk.plants[2])
    stopped_on = assigned.working_days[4]
    desk.diary.book(stopped_on, Reduction(site, 7, 12, 1.8))
    if stopped_on >= desk.spec.first_written_day:
        desk.folder.add("event_days", site.id, stopped_on, "Mantenimiento simulado del horno")
    return next((contract, day) for contract, day in reversed(history) if day <= desk.spec.through)


def _banned(desk: ContractDesk, site: Premises, months: list[date]) -> date:
    """Fails once, later twice more, and is activated in vain in the first month of its ban."""
    for month in months[:-2]:
        if month == months[-8]:
            _failed_then_retested(desk, desk.file(desk.draft(month, site)), "below_target", "passed")
        elif month == months[-4]:
            _failed_then_retested(desk, desk.file(desk.draft(month, site)), "not_declared", "below_target")
        else:
            _good_month(desk, site, month)
    return months[-3]


def _recovering(desk: ContractDesk, site: Premises, months: list[date]) -> tuple[date, date]:
    """Fails and asks for no second test, so its baseline is zero until it passes under the next contract."""
    for month in months[:-4]:
        _good_month(desk, site, month)
    failing = desk.file(desk.draft(months[-4], site))
    desk.test(failing, failing.working_days[2], "below_target")
    next_contract, _ = _good_month(desk, site, months[-3])
    passed_on = next_contract.working_days[3]
    desk.test(next_contract, passed_on)
    for month in months[-2:]:
        _good_month(desk, site, month)
    return failing.working_days[-1], passed_on + timedelta(1)


def _near_ban(desk: ContractDesk, site: Premises, months: list[date]) -> None:
    for month in months:
        contract, _ = _good_month(desk, site, month)
        if month in (months[-7], months[-3]):
            _failed_then_retested(desk, contract, "declared_failed", "passed")


def _newcomer(desk: ContractDesk, site: Premises) -> None:
    """Its first contract has just begun, and it has never been tested."""
    start = desk.spec.through - timedelta(2)
    contract = desk.draft(start.replace(day=1), site)
    desk.file(replace(contract, registered_on=start - timedelta(6), start=start, end=start + timedelta(29)))


def _deducted(desk: ContractDesk, site: Premises, months: list[date]) -> tuple[Plant, date]:
    """Ignores an activation while the plant is out and fails the next day's test: article 14 until the plant runs."""
    for month in months:
        if month != months[-6]:
            _good_month(desk, site, month)
    contract = desk.file(desk.draft(months[-6], site))
    short_on = next(day for day in contract.working_days[2:] if day + timedelta(1) in contract.working_days)
    desk.activate(contract, short_on, NOT_AT_ALL)
    desk.test(contract, short_on + timedelta(1), "below_target")
    retested_on = next(day for day in contract.working_days if day >= short_on + timedelta(8))
    desk.test(contract, retested_on, requested_on=short_on + timedelta(2))
    return contract.plant, short_on


def _rejected_contracts(desk: ContractDesk, premises: list[Premises], months: list[date]) -> None:
    newcomer, reliable = premises[Role.NEWCOMER], premises[Role.RELIABLE]
    desk.file(desk.draft(months[-2], premises[Role.EXPORTER]))
    for site in premises:
        if site.variation == ERRATIC:
            desk.file(desk.draft(months[-3], site))
    too_long, late, misfiled = (desk.draft(month, newcomer) for month in months[-7:-4])
    desk.file(replace(too_long, end=too_long.start + timedelta(44)))
    desk.file(replace(late, registered_on=late.start - timedelta(1)))
    desk.file(replace(misfiled, agent_id=reliable.agent_id))
    overlapping = desk.draft(months[-2], reliable)
    desk.file(replace(overlapping, registered_on=overlapping.start, start=overlapping.start + timedelta(10)))


def _everyday_business(desk: ContractDesk, sites: list[Premises], months: list[date], dice: random.Random) -> None:
    is_tested = False
    for month in months:
        if month < months[-2] and dice.random() < 0.25:
            continue
        contract = desk.file(desk.draft(month, *sites))
        days = contract.working_days
        activations = sorted(dice.sample(days[7:-1:2], dice.choice((0, 1, 1, 2))))
        if not is_tested or not activations:
            luck, is_tested = dice.random(), True
            if luck < 0.06:
                _failed_then_retested(desk, contract, dice.choice(FAILURES), "passed")
            elif luck < 0.12:
                desk.test(contract, days[1], "cancelled")
                desk.test(contract, days[3])
            else:
                desk.test(contract, dice.choice(days[:4]))
        for day in activations:
            if dice.random() < 0.9:
                desk.activate(contract, day)
            else:
                desk.activate(contract, day, IN_PART)
                desk.test(contract, days[days.index(day) + 1])
