"""The published DuckDB file as an agent may read it: the rows and columns that its PostgreSQL role gets."""

import uuid
from collections.abc import Sequence

import duckdb

from lineabase.publishing._visibility.marts import VISIBILITY
from lineabase.publishing._visibility.own_days import own_days
from lineabase.publishing._visibility.rules import Open, Own
from lineabase.workspace.sql import identifier, literal


def readable(con: duckdb.DuckDBPyConnection, agents: Sequence[str], open_sample_days: bool = False) -> dict[str, str]:
    """For each published mart that is open to agents, a relation to select from on this connection."""
    dialect = _DuckDB(agents)
    spans = " union all ".join(
        f"select {literal(subject)}, id, valid_from, valid_to from ({sql})"
        for subject, sql in own_days(dialect, open_sample_days).items()
    )
    con.execute(f"create temp table {dialect.own_days} (own_subject, own_id, own_from, own_to) as {spans}")
    relations = {}
    for (mart,) in con.execute("show tables").fetchall():
        if isinstance(stated := VISIBILITY.get(mart), Open):
            shown = f"columns(lambda name: name not in [{', '.join(map(literal, stated.withheld))}])"
            relations[mart] = f"(select {shown} from {identifier(mart)} where {stated.rows.sql(dialect)})"
    return relations


class _DuckDB:
    through = "(select through from dim_publication)"

    def __init__(self, agents: Sequence[str]) -> None:
        self.agents = agents
        # One connection may serve several readers.
        self.own_days = f"own_days_{uuid.uuid4().hex}"

    def relation(self, mart: str) -> str:
        return identifier(mart)

    def is_reader(self, column: str) -> str:
        return f"{column} in [{', '.join(map(literal, self.agents))}]"

    def owns(self, rule: Own) -> str:
        spans = f"from {self.own_days} where own_subject = {literal(rule.subject)} and own_id = ({rule.id})"
        if not rule.days:
            return f"exists ({spans})"
        first, last = (f"({day})" for day in rule.days)
        spans += f" and own_from <= {last} and own_to >= {first} and {first} <= {last}"
        if not rule.needs_every_day:
            return f"exists ({spans})"
        days = f"unnest(generate_series(greatest(own_from, {first}), least(own_to, {last}), interval 1 day)) as own_day"
        return f"(select count(distinct own_day) from (select {days} {spans})) = {last} - {first} + 1"
