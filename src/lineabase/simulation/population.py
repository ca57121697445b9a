"""Who is in the market: agents, commercial frontiers, and the premises that sell their demand."""

from dataclasses import dataclass
from datetime import date, timedelta
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lineabase.simulation.days import LABORAL
from lineabase.simulation.sectors import END_USERS, INDUSTRY, OTHER_KINDS, SECTORS, SHAPES, SHED_HOURS, Sector
from lineabase.simulation.spec import DAYS_BEFORE_REGISTRATION, MarketSpec


class Role(IntEnum):
    """The premises, by index, whose story is scripted. All others are left to chance."""

    RELIABLE = 0
    BANNED = 1
    RECOVERING = 2
    NEAR_BAN = 3
    NEWCOMER = 4
    DEDUCTED = 5
    EXPORTER = 6
    ERRATIC = 7


MIN_PREMISES = 24
MIN_PLAIN_END_USERS = 7
FIRST_RD_PREMISES = 12
# Day-to-day variation of a load: these land in the full, derated and zero tiers.
STEADY, VARIABLE, ERRATIC = 0.016, 0.09, 0.36
# The share of its load that a premises commits in the hours in which it can shed.
SHED_DEPTH = 0.35
OTHER_KIND_PEAKS_KW = (900, 120, 180_000, 9_000, 45_000, 160_000)


@dataclass(frozen=True)
class Premises:
    index: int
    id: str
    name: str
    agent_id: str
    frontiers: range
    sector_index: int
    peak_kw: float
    variation: float
    registered_on: date
    offers_rd: bool

    @property
    def sector(self) -> Sector:
        return SECTORS[self.sector_index]

    @cached_property
    def shed_kw(self) -> int:
        first = self.sector.shed_from - 1
        lowest = float(SHAPES[self.sector_index, LABORAL, first : first + SHED_HOURS].min())
        return int(round(SHED_DEPTH * lowest * self.peak_kw, -1))

    def usual_kwh(self, day_type: int) -> list[int]:
        return [round(share * self.peak_kw) for share in SHAPES[self.sector_index, day_type].tolist()]


@dataclass(frozen=True)
class Population:
    """Arrays have an item for each commercial frontier: premises first, other end users next, other kinds last."""

    agent_ids: list[str]
    frontier_ids: list[str]
    kinds: list[str]
    agent: NDArray[np.int64]
    sector: NDArray[np.int64]
    peak_kw: NDArray[np.float64]
    variation: NDArray[np.float64]
    multiplier: NDArray[np.int64]
    has_backup_meter: NDArray[np.bool_]
    start_ordinal: NDArray[np.int64]
    premises: list[Premises]

    @property
    def plain_end_users(self) -> range:
        """The end users that belong to no premises."""
        return range(self.premises[-1].frontiers.stop, len(self.kinds) - len(OTHER_KINDS))


def populate(spec: MarketSpec) -> Population:
    count, rng = spec.frontiers, spec.generator("population")
    agent_ids = [f"SIM{number:02}C" for number in range(1, 7 + count // 1000)]
    premises = _premises(spec, agent_ids)
    agent = rng.integers(len(agent_ids), size=count)
    sector = rng.integers(len(END_USERS), size=count)
    peak_kw = np.clip(rng.lognormal(np.log(150), 0.7, count), 30, 2_000)
    variation = rng.choice([STEADY, 0.04, VARIABLE, ERRATIC], count, p=[0.4, 0.3, 0.25, 0.05])
    for site in premises:
        members = slice(site.frontiers.start, site.frontiers.stop)
        weights = np.arange(len(site.frontiers), 0, -1)
        agent[members] = agent_ids.index(site.agent_id)
        sector[members], variation[members] = site.sector_index, site.variation
        peak_kw[members] = site.peak_kw * weights / weights.sum()
    end_users = count - len(OTHER_KINDS)
    sector[end_users:] = range(len(END_USERS), len(SECTORS))
    peak_kw[end_users:], variation[end_users:] = OTHER_KIND_PEAKS_KW, 0.03
    start_ordinal = np.full(count, spec.first_day.toordinal())
    # New connections, which live on their registered curve at first.
    start_ordinal[end_users - 1 : premises[-1].frontiers.stop : -100] = spec.through.toordinal() - 50
    return Population(
        agent_ids=agent_ids,
        frontier_ids=[f"Frt{number:05}" for number in range(1, count + 1)],
        kinds=["end_user"] * end_users + list(OTHER_KINDS),
        agent=agent,
        sector=sector,
        peak_kw=peak_kw,
        variation=variation,
        multiplier=np.where(peak_kw > 1_000, rng.choice([120, 400, 1200], count), rng.choice([1, 1, 20, 60], count)),
        has_backup_meter=np.arange(count) % 6 == 0,
        start_ordinal=start_ordinal,
        premises=premises,
    )


def _premises(spec: MarketSpec, agent_ids: list[str]) -> list[Premises]:
    dice, premises, next_frontier = spec.dice("premises"), [], 0
    offering_rd = range(FIRST_RD_PREMISES, MIN_PREMISES + spec.frontiers // 500)
    for index in range(max(MIN_PREMISES, round(spec.frontiers * spec.contracted_share))):
        is_large = index in offering_rd or index < len(Role)
        sector_index = index % len(INDUSTRY if is_large else END_USERS)
        meters = 3 if index == Role.RELIABLE else 2 if index % 25 == 16 else 1
        if next_frontier + meters > spec.frontiers - len(OTHER_KINDS) - MIN_PLAIN_END_USERS:
            break
        variation = ERRATIC if index % 50 == Role.ERRATIC else VARIABLE if index % 12 in (10, 11) else STEADY
        premises.append(
            Premises(
                index=index,
                id=f"Ddv{index + 1:04}",
                name=f"{SECTORS[sector_index].name} {index + 1}",
                # Neighbours share an agent, so that a contract or an offer can list both.
                agent_id=agent_ids[index // 2 % len(agent_ids)],
                frontiers=range(next_frontier, next_frontier + meters),
                sector_index=sector_index,
                peak_kw=round(dice.uniform(7_000, 24_000) if is_large else dice.uniform(400, 2_500)),
                variation=variation,
                registered_on=spec.first_day + timedelta(DAYS_BEFORE_REGISTRATION + dice.randint(2, 9)),
                offers_rd=index in offering_rd,
            )
        )
        next_frontier += meters
    return premises
