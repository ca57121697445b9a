"""Prices the LBCs and tests that differ: the change in pay had ours ruled, put down to the figures behind it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

import duckdb

from lineabase.reconcile._results import NO_COP, NO_KWH, Difference
from lineabase.reconcile._trials import Trials

# Pay is told apart by an RD stage's number, by 0 for a contract's programme, and by this for its availability.
_COVER = -1
_TERMS = f"""
    select {_COVER}, contract_id, date, agent_id, ddv_frontier_id, kwh, amount_cop
    from fct_contract_payments where concept = 'availability'
    union all select 0, contract_id, date, agent_id, ddv_frontier_id, 0, amount_cop
    from fct_contract_payments where concept = 'shortfall'
"""
_PUBLISHED = f"""
    select if(programme = 'ddv', 0, right(programme, 1)::int), reference, date, agent_id, ddv_frontier_id,
        saved_kwh, value_cop
    from fct_savings where programme in ('ddv', 'rd_stage_1', 'rd_stage_2')
    union all {_TERMS}
"""
_TRIED = f"""
    select 0, contract_id, date, agent_id, ddv_frontier_id, saved_kwh, value_cop from int_ddv_savings
    union all select stage, offer_id, date, agent_id, ddv_frontier_id, saved_kwh, value_cop from int_rd_savings
    union all {_TERMS}
"""
_TRIED_MODELS = ["int_ddv_savings", "int_rd_savings", "fct_contract_payments"]
# For each figure, the fact that keeps the ASIC's from ruling, and the first model that the fact changes.
_RULINGS = {
    "test": ("official_tests_rule", "stg_official_tests"),
    "lbc": ("official_lbcs_rule", "int_baselines"),
}
# Each hour's LBC is rounded to the Wh.
_HOURLY_ROUNDING_KWH = Decimal("0.024")
# By contract or offer, day and payee, and then by premises: the energy paid, and its value.
Pay = Mapping[tuple[int, str, date, str], Mapping[str, tuple[Decimal, Decimal | None]]]
Differences = Mapping[str, Sequence[Difference]]


@dataclass(frozen=True)
class Change:
    """In one premises' pay for one day."""

    ddv_frontier_id: str
    date: date
    agent_id: str
    kwh: Decimal
    cop: Decimal | None
    # All the premises of its contract or offer.
    partners: tuple[str, ...]
    # `kwh` is then available energy, which is paid for and never verified.
    is_cover: bool = False

    @property
    def verified_kwh(self) -> Decimal:
        return NO_KWH if self.is_cover else self.kwh


def price_rulings(
    con: duckdb.DuckDBPyConnection,
    trials: Trials,
    differences: Sequence[Difference],
    is_wanted: Callable[[str, date], bool],
) -> list[Change]:
    """Adds to each difference the changes that it causes in the pay of the agents and days that are wanted.

    The LBCs are priced on top of the tests, so that no peso counts twice. Returns the changes that none causes."""
    before, facts, changed = _pay(con.execute(_PUBLISHED).fetchall()), {}, []
    unexplained = []
    for figure, (fact, model) in _RULINGS.items():
        by_premises = defaultdict(list)
        for item in differences:
            if item.figure == figure and item.lean:
                by_premises[item.row["ddv_frontier_id"]].append(item)
        if not by_premises:
            continue
        facts[fact] = False
        changed.append(model)
        after = _pay(trials.rows(_TRIED, _TRIED_MODELS, changed, facts))
        changes = list(_changes(before, after, is_wanted))
        find = _lbc_finder(con, changes) if figure == "lbc" else _latest
        for change in changes:
            if cause := find(change, by_premises):
                cause.disputed_kwh += change.verified_kwh
                cause.disputed_cop = known_sum([cause.disputed_cop, change.cop])
                kwh, cop = cause.by_payee.get(change.agent_id, (NO_KWH, NO_COP))
                cause.by_payee[change.agent_id] = kwh + change.verified_kwh, known_sum([cop, change.cop])
            else:
                unexplained.append(change)
        before = after
    return unexplained


def known_sum(pesos: Sequence[Decimal | None]) -> Decimal | None:
    return None if None in pesos else sum((part for part in pesos if part), NO_COP)


def _pay(rows: Sequence[Any]) -> Pay:
    pay: dict[Any, dict[str, tuple[Decimal, Decimal | None]]] = {}
    for *key, premises, kwh, cop in rows:
        parts = pay.setdefault(tuple(key), {})
        other_kwh, other_cop = parts.get(premises, (NO_KWH, NO_COP))
        parts[premises] = (other_kwh + kwh, known_sum([other_cop, cop]))
    return pay


def _changes(before: Pay, after: Pay, is_wanted: Callable[[str, date], bool]) -> Iterator[Change]:
    """A cap moves pay between the premises of one contract or offer, so only its net change for the day counts. That
    is shared among the premises that moved the same way."""
    for key in sorted(before.keys() | after.keys()):
        kind, _, day, agent_id = key
        was, now = before.get(key, {}), after.get(key, {})
        partners, moved, pesos = tuple(sorted(was.keys() | now.keys())), {}, []
        for premises in partners:
            (old_kwh, old_cop), (new_kwh, new_cop) = (side.get(premises, (NO_KWH, NO_COP)) for side in (was, now))
            if old_kwh != new_kwh or old_cop != new_cop:
                moved[premises] = new_kwh - old_kwh
                pesos += [new_cop, old_cop and -old_cop]
        kwh, cop = sum(moved.values(), NO_KWH), known_sum(pesos)
        if not (is_wanted(agent_id, day) and (kwh or cop)):
            continue
        weights = {premises: abs(step) or Decimal(1) for premises, step in moved.items() if step * kwh > 0 or not kwh}
        left = sum(weights.values())
        for premises, weight in weights.items():
            part_kwh = (kwh * weight / left).quantize(NO_KWH, ROUND_HALF_UP)
            part_cop = None if cop is None else (cop * weight / left).quantize(NO_COP, ROUND_HALF_UP)
            yield Change(premises, day, agent_id, part_kwh, part_cop, partners, is_cover=kind == _COVER)
            kwh, cop, left = kwh - part_kwh, known_sum([cop, part_cop and -part_cop]), left - weight


def _latest(change: Change, by_premises: Differences) -> Difference | None:
    """A figure reaches later days through a sanction, and its partners through a contract's admission."""
    earlier = [
        item for premises in change.partners for item in by_premises.get(premises, ()) if item.date <= change.date
    ]

    def likelihood(item: Difference) -> tuple[Any, ...]:
        is_own = item.ddv_frontier_id == change.ddv_frontier_id
        return item.lean * change.kwh > 0, is_own, item.date, abs(item.row.get("difference_kwh", 0))

    return max(earlier, key=likelihood, default=None)


def _lbc_finder(
    con: duckdb.DuckDBPyConnection, changes: Sequence[Change]
) -> Callable[[Change, Differences], Difference | None]:
    days = con.execute(
        """
        select ddv_frontier_id, date, day_type, abs(computed_lbc_kwh - registered_lbc_kwh) from fct_baseline_days
        semi join (select unnest($1::text[]) as ddv_frontier_id, unnest($2::date[]) as date)
            using (ddv_frontier_id, date)
        """,
        [[change.ddv_frontier_id for change in changes], [change.date for change in changes]],
    )
    lbcs = {(premises, day): (day_type, gap_kwh) for premises, day, day_type, gap_kwh in days.fetchall()}

    def find(change: Change, by_premises: Differences) -> Difference | None:
        day_type, gap_kwh = lbcs[change.ddv_frontier_id, change.date]
        for item in by_premises.get(change.ddv_frontier_id, ()):
            if item.kind == day_type and item.date <= change.date <= (item.row["valid_until"] or date.max):
                return item
        # The official LBC in force agreed with ours on its date. What the day's own gap accounts for is not in dispute.
        return None if abs(change.kwh) <= gap_kwh + _HOURLY_ROUNDING_KWH else _latest(change, by_premises)

    return find
