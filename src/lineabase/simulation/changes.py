"""How the register changes in the history's last months: a retailer, a multiplier and a retired meter."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from lineabase.simulation.files import ExtractFolder
from lineabase.simulation.population import Population, Premises, Role
from lineabase.simulation.spec import MarketSpec


@dataclass(frozen=True)
class Changes:
    population: Population
    # This premises passes to another retailer, and takes its ban with it.
    moved: Premises
    moved_on: date
    # This frontier gets current transformers of twice the ratio.
    swapped: int
    swapped_on: date
    # The second meter of a premises, and its last day.
    retired: int
    retired_on: date

    def multipliers(self, day: date) -> NDArray[np.int64]:
        multipliers = self.population.multiplier.copy()
        multipliers[self.swapped] *= 2 if day >= self.swapped_on else 1
        return multipliers

    def is_connected(self, day: date) -> NDArray[np.bool_]:
        is_connected = self.population.start_ordinal <= day.toordinal()
        is_connected[self.retired] = day <= self.retired_on
        return is_connected

    def write(self, folder: ExtractFolder) -> None:
        ids, agent_id = self.population.frontier_ids, self.population.agent_ids[-1]
        folder.add("ddv_frontier_changes", self.moved.id, self.moved_on, agent_id)
        for frontier in self.moved.frontiers:
            folder.add("frontier_changes", ids[frontier], self.moved_on, agent_id, "", contact(agent_id))
        multiplier = self.multipliers(self.swapped_on)[self.swapped]
        folder.add("frontier_changes", ids[self.swapped], self.swapped_on, "", multiplier, "")


def contact(agent_id: str) -> str:
    return f"medida.{agent_id.lower()}@example.org"


def plan_changes(spec: MarketSpec, population: Population) -> Changes:
    premises, months = population.premises, spec.month_starts
    return Changes(
        population,
        moved=premises[Role.BANNED],
        moved_on=months[-2],
        swapped=premises[Role.RELIABLE].frontiers[0],
        swapped_on=months[-3] + timedelta(11),
        retired=next(site for site in premises if len(site.frontiers) == 2).frontiers[-1],
        retired_on=months[-2] + timedelta(19),
    )
