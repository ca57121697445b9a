"""A simulated ASIC. It states figures for the last two months, by a procedure of its own and with a few errors.

An official LBC or test result changes pay, so it states those only for premises that have no story and sell no RD.
"""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from lineabase.lab.creg_2022 import Calculation, Day
from lineabase.lab.parameters import Parameters, Procedure
from lineabase.simulation.contracts import Contract, ContractDesk
from lineabase.simulation.days import DAY_TYPES, LABORAL, day_type, span
from lineabase.simulation.files import decimal_text
from lineabase.simulation.population import FIRST_RD_PREMISES, Population, Premises, Role
from lineabase.simulation.sectors import SHED_HOURS
from lineabase.simulation.spec import MarketSpec

PROCEDURE = Procedure(lag_days=2, trim="after_replacing")
# This premises' first working-day LBC is registered at this percentage of the right one.
MISTYPED_PREMISES, MISTYPED_PERCENT = 10, 78
# What goes wrong with each activated premises' DDVV in turn, and with each RD offer.
DDVV_SLIPS = {1: "zero", 3: "capped", 4: "left_out", 5: "uncapped_total", 6: "earlier_lbc"}
RD_SLIPS = {2: "zero", 5: "underpaid"}
RD_DAYS = 10

Measured = Mapping[tuple[int, date], NDArray[np.int64]]
# In Wh, by premises' index and month.
WorkingDayLbcs = Mapping[tuple[int, date], int]


def stated_premises(spec: MarketSpec, population: Population) -> list[Premises]:
    """Each has one meter."""
    is_wanted = spec.official_figures and spec.first_filing_day <= spec.month_starts[-3]
    return population.premises[len(Role) : FIRST_RD_PREMISES] if is_wanted else []


def write_official_figures(desk: ContractDesk, sites: Sequence[Premises], measured: Measured) -> None:
    lbcs = _write_lbcs(desk, sites, measured)
    activations = [
        (day, contract)
        for day, contract in desk.activations
        if day >= desk.spec.month_starts[-2] and contract.sites[0] in sites
    ]
    turn = 0
    for day, contract in sorted(activations, key=lambda activation: activation[0]):
        slips = [DDVV_SLIPS.get(turn + place) for place in range(len(contract.sites))]
        _write_activation(desk, contract, day, slips, lbcs, measured)
        turn += len(slips)
    _write_rd(desk)


def _write_lbcs(desk: ContractDesk, sites: Sequence[Premises], measured: Measured) -> WorkingDayLbcs:
    lbcs, parameters, months = {}, Parameters.legal(), desk.spec.month_starts[-2:]
    for site in sites:
        days = [
            Day(day.toordinal(), day_type(day), int(hours.sum()), not desk.diary.is_free(day, site))
            for day in span(desk.spec.first_written_day, desk.spec.through)
            if (hours := measured.get((site.frontiers[0], day))) is not None
        ]
        for month in months:
            baselines = Calculation(month, month.toordinal(), days, parameters).baselines(PROCEDURE)
            whs = [baselines[index].lbc_wh if index in baselines else 0 for index in range(len(DAY_TYPES))]
            if (site.index, month) == (MISTYPED_PREMISES, months[0]):
                whs[LABORAL] = whs[LABORAL] * MISTYPED_PERCENT // 100
            lbcs[site.index, month] = whs[LABORAL]
            for name, wh in zip(DAY_TYPES, whs, strict=True):
                desk.folder.add("official_baselines", site.id, month, name, decimal_text(wh))
    return lbcs


def _write_activation(
    desk: ContractDesk,
    contract: Contract,
    day: date,
    slips: Sequence[str | None],
    lbcs: WorkingDayLbcs,
    measured: Measured,
) -> None:
    total_wh = contracted_wh = 0
    for site, slip in zip(contract.sites, slips, strict=True):
        month = desk.spec.month_starts[-2] if slip == "earlier_lbc" else day.replace(day=1)
        wh = _reduction_wh(contract, site, lbcs[site.index, month], measured.get((site.frontiers[0], day)))
        committed_wh = site.shed_kw * SHED_HOURS * 1000
        contracted_wh += committed_wh
        if slip != "left_out":
            wh = 0 if slip == "zero" else min(wh, committed_wh) if slip == "capped" else wh
            total_wh += wh
            desk.folder.add("official_ddvv", contract.id, site.id, day, decimal_text(wh))
            desk.folder.add("official_tests", site.id, day, "activation", "passed" if wh else "failed")
    total_wh = total_wh if "uncapped_total" in slips else min(total_wh, contracted_wh)
    desk.folder.add("official_ddvv", contract.id, "", day, decimal_text(total_wh))


def _reduction_wh(contract: Contract, site: Premises, lbc_wh: int, hours: NDArray[np.int64] | None) -> int:
    if hours is None:
        return 0
    if contract.verification == "daily":
        return max(lbc_wh - int(hours.sum()), 0)
    shape = np.array(site.usual_kwh(LABORAL))
    reductions = np.maximum(np.rint(lbc_wh * shape / shape.sum()) - hours, 0)
    return int(reductions[site.sector.shed_from - 1 :][:SHED_HOURS].sum())


def _write_rd(desk: ContractDesk) -> None:
    """It takes an offer that was honoured as delivered in full."""
    since = desk.spec.through - timedelta(RD_DAYS)
    offers = (offer for offer in desk.diary.honoured_offers if offer[1] > since)
    for turn, (offer_id, day, offered_kwh, price_cop_mwh) in enumerate(offers):
        slip = RD_SLIPS.get(turn)
        kwh = 0 if slip == "zero" else offered_kwh
        payment_cop = Decimal(kwh * price_cop_mwh) / 1000 * (Decimal("0.9") if slip == "underpaid" else 1)
        desk.folder.add("official_rd", offer_id, day, kwh, f"{payment_cop:.2f}")
