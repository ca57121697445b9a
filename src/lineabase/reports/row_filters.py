"""Conditions that keep a mart's rows of some days or some ids."""

from collections.abc import Collection, Mapping
from datetime import date

from lineabase.workspace.errors import UsageError
from lineabase.workspace.sql import identifier, literal

# The mart's alias in every condition.
ROW = "mart"
# The first of these that a mart has is its date.
DATE_COLUMNS = ("date", "month", "start_date", "calculated_on", "arose_on", "registered_on", "loaded_on", "valid_from")
END_COLUMNS = {"start_date": "end_date", "calculated_on": "valid_until", "valid_from": "valid_to"}
# A mart's column, the ids that lead to it, and the mart that says when. An earlier release published only the undated.
LINKS = (
    ("frontier_id", ["agent_id"], "dim_frontier_periods", "dim_frontiers"),
    ("frontier_id", ["ddv_frontier_id"], "dim_member_periods", "dim_premises_members"),
    ("ddv_frontier_id", ["agent_id"], "dim_ddv_frontier_periods", "dim_ddv_frontiers"),
    ("ddv_frontier_id", ["frontier_id"], "dim_member_periods", "dim_premises_members"),
    ("contract_id", ["agent_id", "generator_id", "plant_id"], "dim_contract_periods", "fct_contracts"),
    ("offer_id", ["agent_id"], None, "fct_rd_offers"),
)


def span(columns: Collection[str]) -> tuple[str, str] | None:
    """The first and the last day that a row stands for."""
    start = next((name for name in DATE_COLUMNS if name in columns), None)
    if start is None:
        return None
    first = f"{ROW}.{start}"
    if start == "month":
        return first, f"last_day({first})"
    end = END_COLUMNS.get(start)
    return first, f"coalesce({ROW}.{end}, date '9999-12-31')" if end in columns else first


def by_date(mart: str, columns: Collection[str], first: date | None, last: date | None) -> list[str]:
    """A row that stands for a month or a term is kept if any of its days is asked for."""
    if first and last and first > last:
        raise UsageError(f"--from {first} is after --until {last}")
    if not (days := span(columns)):
        raise UsageError(f"{mart} has no date to filter by; leave out --from and --until")
    # A workspace's own mart may hold a time in its date.
    bounds = [(days[1], ">=", first), (days[0], "<=", last)]
    return [f"cast({side} as date) {sign} date '{day}'" for side, sign, day in bounds if day]


def id_columns(columns: Mapping[str, str]) -> list[str]:
    return [name for name, kind in columns.items() if kind == "VARCHAR" and name.endswith(("_id", "_ids"))]


def by_id(mart: str, columns: Mapping[str, str], ids: Collection[str], published: Collection[str]) -> str:
    """`columns` gives each one's type, and `published` names the marts that there are."""
    if not (named := id_columns(columns)):
        raise UsageError(f"{mart} has no id to filter by; leave out --id")
    wanted, days = ", ".join(map(literal, ids)), span(columns)
    matches = [
        f"{identifier(name)} in ({wanted})"
        if name.endswith("_id")
        else f"list_has_any(string_split({identifier(name)}, ' '), [{wanted}])"
        for name in named
    ]
    for column, owners, dated, undated in LINKS:
        via, unnamed = dated if dated in published else undated, [name for name in owners if name not in named]
        if column not in named or not unnamed or via not in published:
            continue
        terms = [f"via.{column} = {ROW}.{column}", f"({' or '.join(f'via.{name} in ({wanted})' for name in unnamed)})"]
        if via == dated and days:
            terms.append(f"via.valid_from <= {days[1]} and via.valid_to >= {days[0]}")
        if column == "offer_id":
            # The two stages may use one id for different offers.
            terms += [f"via.{name} = {ROW}.{name}" for name in ("date", "stage") if name in columns]
        matches.append(f"exists (from {via} as via where {' and '.join(terms)})")
    return f"({' or '.join(matches)})"
