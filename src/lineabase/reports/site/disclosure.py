"""Which figures the public may not see, because one agent's price or one user's load could be worked out of them.

An offer's energy has three parts: verified, short (accepted, not verified) and idle (not accepted). Each sum of
money is price x energy over some of those parts, and the energies are public. So two harmless sums can differ by a
part that is one agent's alone, and a division then gives its price. Sums are therefore judged together.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from enum import StrEnum
from itertools import combinations

import numpy as np

SMALLEST_GROUP = 3


class Mark(StrEnum):
    WITHHELD = "reservado"


@dataclass(frozen=True)
class Part:
    stage: int
    kind: str
    # Its cost is in the net savings, which need the hour's market data.
    is_priced: bool = False


# Each sum and the parts in it. The earlier ones are those that art. 25 asks for, and are the last to be given up.
SUMS: dict[str, Callable[[Part], bool]] = {
    "net_savings_cop": lambda part: part.is_priced and part.kind != "idle",
    "weighted_price_cop_mwh": lambda part: True,
    "stage_1_cost_cop": lambda part: part.stage == 1 and part.kind == "verified",
    "stage_2_cost_cop": lambda part: part.stage == 2 and part.kind == "verified",
    "deviation_cop": lambda part: part.kind == "short",
}
PRICE_BEARING = frozenset({*SUMS, "mean_price_cop_mwh"})
_RD_QUANTITIES = {"offered_kwh", "dispatched_kwh", "verified_kwh", "delivery_rate", "gross_savings_cop"}


def is_too_few(count: int) -> bool:
    """A figure that rests on nobody gives nobody away."""
    return 0 < count < SMALLEST_GROUP


def _withheld_quantities(month: Mapping[str, int], is_finished: bool) -> set[str]:
    """Art. 25 orders a month's energy offered and dispatched, and its savings, however few stand behind them."""
    withheld: set[str] = set()
    for frontiers, agents, figures in (
        (
            "frontiers_dispatched",
            "agents_dispatched",
            {"verified_kwh", "delivery_rate", "stage_1_cost_cop", "stage_2_cost_cop", "deviation_cop"},
        ),
        ("ddv_frontiers_activated", "ddv_agents_activated", {"ddv_programmed_kwh", "ddvv_kwh"}),
        ("ddv_frontiers_contracted", "ddv_agents_contracted", {"ddv_contracted_kwh"}),
    ):
        # Two editions of a month under way would differ by a day's few offers or contracts.
        if is_too_few(month[frontiers]) or is_too_few(month[agents]) or (month[frontiers] and not is_finished):
            withheld |= figures
    if month["offers_presented"] and not is_finished:
        withheld |= _RD_QUANTITIES | PRICE_BEARING
    return withheld


def withheld_prices(agents: Mapping[Part, Set[str]]) -> set[str]:
    """The indicators to withhold in a month, given the agents with energy in each part."""
    parts = [part for part in agents if agents[part]]
    small_groups = list(_small_groups([agents[part] for part in parts]))
    withheld = {"mean_price_cop_mwh"} if is_too_few(len(set().union(*agents.values()))) else set()
    shown: list[list[bool]] = []
    for name, includes in SUMS.items():
        sums = [*shown, [includes(part) for part in parts]]
        if any(_isolates(sums, group) for group in small_groups):
            withheld.add(name)
        else:
            shown = sums
    return withheld


def _small_groups(agents: Sequence[Set[str]]) -> Iterator[tuple[int, ...]]:
    small = [index for index, names in enumerate(agents) if is_too_few(len(names))]
    for size in range(1, len(small) + 1):
        for group in combinations(small, size):
            if is_too_few(len(set().union(*(agents[index] for index in group)))):
                yield group


def _isolates(sums: list[list[bool]], group: tuple[int, ...]) -> bool:
    """Whether some combination of the sums cancels every part outside the group, and not all within it."""
    whole = np.array(sums, dtype=int)
    outside = whole.copy()
    outside[:, list(group)] = 0
    return bool(np.linalg.matrix_rank(outside) < np.linalg.matrix_rank(whole))
