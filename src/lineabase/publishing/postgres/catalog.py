"""The published marts as PostgreSQL is to hold them: types, keys, indexes and comments, read from the publication."""

import re
from dataclasses import dataclass

import duckdb

from lineabase.publishing.postgres.views import VIEWS
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.plan import Folders
from lineabase.workspace.sql import identifier

# In the spelling of PostgreSQL's format_type. Nested types become jsonb, and any other becomes text.
TYPES = {
    "BOOLEAN": "boolean",
    **dict.fromkeys(["TINYINT", "UTINYINT", "SMALLINT"], "smallint"),
    **dict.fromkeys(["USMALLINT", "INTEGER"], "integer"),
    **dict.fromkeys(["UINTEGER", "BIGINT"], "bigint"),
    **dict.fromkeys(["UBIGINT", "HUGEINT", "UHUGEINT"], "numeric(39,0)"),
    "FLOAT": "real",
    "DOUBLE": "double precision",
    "DATE": "date",
    "TIME": "time without time zone",
    **dict.fromkeys(["TIMESTAMP", "TIMESTAMP_S", "TIMESTAMP_MS"], "timestamp without time zone"),
    "TIMESTAMP WITH TIME ZONE": "timestamp with time zone",
    "INTERVAL": "interval",
    "UUID": "uuid",
}
# Rows are compared and sent by the first of these that a mart has.
SLICE_COLUMNS = ("date", "month", "calculated_on")
STAR_COLUMNS = ("frontier_id", "ddv_frontier_id", "agent_id", "generator_id", "plant_id", "contract_id", "offer_id")
# Their keys may hold a null, even where today's rows have none.
NULLABLE_KEYS = {
    "fct_contract_warnings",
    "fct_rejection_reasons",
    "fct_restatements",
    "fct_review_flags",
    "rpt_data_quality",
    "rpt_outlook_rejections",
    "rpt_test_results",
}
LONGEST_NAME_BYTES = 63


@dataclass(frozen=True)
class Key:
    columns: tuple[str, ...] = ()
    # A key that may hold a null is a unique constraint instead.
    is_primary: bool = False


@dataclass(frozen=True)
class Column:
    type: str
    comment: str | None


@dataclass(frozen=True)
class Mart:
    name: str
    comment: str | None
    columns: dict[str, Column]
    key: Key
    is_view: bool
    # The DuckDB relation that has its rows.
    source: str

    @property
    def slice_column(self) -> str | None:
        dates = [name for name in SLICE_COLUMNS if name in self.columns and self.columns[name].type == "date"]
        return dates[0] if dates and not self.name.startswith("dim_") else None

    @property
    def indexed(self) -> list[str]:
        """The columns that join the star, but for the one that the key's own index starts with."""
        wanted = [name for name in (self.slice_column, *STAR_COLUMNS) if name and name in self.columns]
        return [name for name in wanted if (name,) != self.key.columns[:1]]


def published_marts(con: duckdb.DuckDBPyConnection, bulk: Folders) -> list[Mart]:
    ours = "database_name = current_database() and schema_name = 'main' and not internal"
    relations = con.execute(
        f"select table_name, comment, false from duckdb_tables() where {ours} "
        f"union all select view_name, comment, true from duckdb_views() where {ours} order by 1"
    ).fetchall()
    columns: dict[str, dict[str, Column]] = {name: {} for name, *_ in relations}
    for mart, name, kind, comment in con.execute(
        f"select table_name, column_name, data_type, comment from duckdb_columns() where {ours} order by column_index"
    ).fetchall():
        if long := next((text for text in (mart, name) if len(text.encode()) > LONGEST_NAME_BYTES), None):
            raise LineabaseError(f"the name {long} in {mart} is over its {LONGEST_NAME_BYTES} bytes; shorten it")
        columns[mart][name] = Column(_postgres_type(kind), comment or None)

    marts = []
    for name, comment, is_computed in relations:
        source, grain = identifier(name), _stated_grain(comment, columns[name])
        is_view = name in VIEWS and VIEWS[name].columns.keys() >= columns[name].keys()
        if is_view or name in bulk:
            key = Key(grain, is_primary=bool(grain))
        else:
            if is_computed:
                source = f"temp.{identifier(f'computed {name}')}"
                con.execute(f"create temp table {source} as from {identifier(name)}")
            key = _proven_key(con, source, grain, name in NULLABLE_KEYS)
        marts.append(Mart(name, comment or None, columns[name], key, is_view, source))
    return marts


def _postgres_type(kind: str) -> str:
    if kind.endswith("]") or kind.startswith(("STRUCT", "MAP")):
        return "jsonb"
    return kind.replace("DECIMAL", "numeric") if kind.startswith("DECIMAL") else TYPES.get(kind, "text")


def _stated_grain(comment: str | None, columns: dict[str, Column]) -> tuple[str, ...]:
    """The columns of the sentence `Grain: a, b and c.`, which a mart's description has."""
    sentence = re.search(r"Grain: ([^.]+)", " ".join((comment or "").replace("`", "").split()))
    names = tuple(re.split(r",? and |, ", sentence[1])) if sentence else ()
    return names if columns.keys() >= set(names) else ()


def _proven_key(con: duckdb.DuckDBPyConnection, source: str, grain: tuple[str, ...], is_nullable: bool) -> Key:
    """A workspace's own mart may state a grain that nothing tests. It then goes without a key, and loses no row."""
    if not grain:
        return Key()
    names = list(map(identifier, grain))
    ((is_unique, has_nulls),) = con.execute(
        f"select count(*) = count(distinct row({', '.join(names)})), "
        f"count(*) filter ({' or '.join(f'{name} is null' for name in names)}) > 0 from {source}"
    ).fetchall()
    return Key(grain, is_primary=not (has_nulls or is_nullable)) if is_unique else Key()
