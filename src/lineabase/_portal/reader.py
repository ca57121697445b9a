"""The portal's only way to the marts."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

import duckdb

from lineabase._portal.words import Sentences
from lineabase.publishing._visibility.duck import readable
from lineabase.publishing._visibility.marts import VISIBILITY
from lineabase.publishing._visibility.rules import Open
from lineabase.workspace.errors import LineabaseError, UsageError
from lineabase.workspace.sql import identifier

Row = dict[str, Any]
MART = re.compile(r"\b(?:dim|fct|rpt)_\w+")
# So that memory does not grow with the agent.
BATCH = 250
RUN_AGAIN = "these marts were published by an earlier release, and lack {}; call `lineabase run`, then try again"


class Reader:
    """Each mart that a query names stands for the rows and columns that the agent's PostgreSQL role gets of it.

    With `all_rows` it gets the whole mart, so a query must still choose what concerns `$agent`.
    """

    def __init__(self, con: duckdb.DuckDBPyConnection, agent_id: str, all_rows: bool, open_sample_days: bool) -> None:
        self.con, self.agent_id, self.all_rows = con, agent_id, all_rows
        published = (mart for (mart,) in con.execute("show tables").fetchall())
        whole = {mart: identifier(mart) for mart in published if isinstance(VISIBILITY.get(mart), Open)}
        self.relations = whole if all_rows else readable(con, [agent_id], open_sample_days)
        (self.publication,) = self.rows("from dim_publication")
        self.through: date = self.publication["through"]
        self.month = self.through.replace(day=1)
        # With no report loaded, the days settled are none.
        self.first_day: date = self.publication["first_day"] or self.through + timedelta(days=1)
        if not (agents := self.rows("from dim_agents where agent_id = $agent")):
            raise UsageError(
                f'no agent is {agent_id!r}; `lineabase query "select agent_id, name from dim_agents"` lists them'
            )
        self.agent = agents[0]
        self.say = Sentences(self.rows("from dim_parameters order by valid_from"), self.through)

    @property
    def days_ahead(self) -> int:
        return int(self.say.thresholds(self.through)["outlook_days"])

    def rows(self, sql: str, **values: object) -> list[Row]:
        """`$agent` and `$through` need not be given."""
        known = {"agent": self.agent_id, "through": getattr(self, "through", None), **values}
        used = {name: known[name] for name in re.findall(r"\$(\w+)", sql)}
        result = self.con.execute(MART.sub(self._relation, sql), used)
        names = [column[0] for column in result.description]
        return [dict(zip(names, row, strict=True)) for row in result.fetchall()]

    def each(self, key: str, ids: Iterable[str], queries: dict[str, str]) -> Iterator[tuple[str, dict[str, list[Row]]]]:
        """For each id, its rows of each query. A query takes a batch of them as `$ids`."""
        ids = list(ids)
        for start in range(0, len(ids), BATCH):
            batch = ids[start : start + BATCH]
            found = {name: grouped(self.rows(sql, ids=batch), key) for name, sql in queries.items()}
            yield from ((id, {name: rows[id] for name, rows in found.items()}) for id in batch)

    def _relation(self, mart: re.Match[str]) -> str:
        if mart[0] not in self.relations:
            raise LineabaseError(RUN_AGAIN.format(mart[0]))
        return self.relations[mart[0]]


def grouped(rows: Iterable[Row], *keys: str) -> defaultdict[Any, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[keys[0]] if len(keys) == 1 else tuple(row[key] for key in keys)].append(row)
    return groups


def total(rows: Iterable[Row], column: str) -> Decimal | None:
    """Unknown if any part is."""
    values = [row[column] for row in rows]
    return None if None in values else sum(values, Decimal("0.00"))


def doubts(rows: Iterable[Row]) -> str:
    """Every `provisional_reason` of the rows, as a mart would list them."""
    return " ".join(sorted({code for row in rows for code in (row["provisional_reason"] or "").split()}))


def added_up(rows: Iterable[Row], keys: Sequence[str], columns: Sequence[str]) -> list[Row]:
    """A row for each key. The first is the month, latest first."""
    groups = sorted(grouped(rows, *keys).items())
    groups.sort(key=lambda group: group[1][0][keys[0]], reverse=True)
    return [
        parts[0] | {column: total(parts, column) for column in columns} | {"provisional_reason": doubts(parts)}
        for _, parts in groups
    ]


def days_between(first: date, last: date) -> list[date]:
    return [first + timedelta(days=offset) for offset in range((last - first).days + 1)]


def runs(values: Sequence[Any], step: int | timedelta) -> list[tuple[Any, Any]]:
    """The first and the last of each unbroken run of ascending days or hours."""
    present = set(values)
    firsts = [value for value in values if value - step not in present]
    return list(zip(firsts, [value for value in values if value + step not in present], strict=True))
