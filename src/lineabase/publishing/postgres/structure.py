"""The schema's tables, views, indexes, policies and comments: what it has, and the statements that change it.

A relation is altered and never replaced, so that the views and grants which analysts have put on it stay.
"""

from dataclasses import dataclass, field
from string import Formatter

from lineabase.publishing.postgres._dialect import helpers
from lineabase.publishing.postgres.catalog import Column, Key, Mart
from lineabase.publishing.postgres.policies import IS_AGENT, POLICIES
from lineabase.publishing.postgres.server import Server
from lineabase.publishing.postgres.views import VIEWS
from lineabase.workspace.sql import identifier, literal

POLICY = "lineabase"


@dataclass
class Relation:
    """A table or view as the server has it."""

    is_view: bool
    comment: str | None = None
    is_guarded: bool = False
    columns: dict[str, Column] = field(default_factory=dict)
    key: Key = field(default_factory=Key)
    key_name: str | None = None
    indexed: set[str] = field(default_factory=set)

    def retyped(self, mart: Mart) -> list[str]:
        shared = [name for name in mart.columns if name in self.columns]
        return [name for name in shared if self.columns[name].type != mart.columns[name].type]


def existing_relations(server: Server) -> dict[str, Relation]:
    in_schema = "relnamespace = (select oid from pg_namespace where nspname = %s) and relkind in ('r', 'v')"
    relations = {
        name: Relation(*facts)
        for name, *facts in server.rows(
            f"""select relname, relkind = 'v', obj_description(oid, 'pg_class'), relkind = 'v'
                or relrowsecurity and exists (select from pg_policy where polrelid = pg_class.oid and polname = %s)
            from pg_class where {in_schema}""",
            POLICY,
            server.schema,
        )
    }
    for name, column, kind, comment in server.rows(
        f"""select relname, attname, format_type(atttypid, atttypmod), col_description(attrelid, attnum)
        from pg_class join pg_attribute on attrelid = pg_class.oid
        where {in_schema} and attnum > 0 and not attisdropped order by attnum""",
        server.schema,
    ):
        relations[name].columns[column] = Column(kind, comment)
    for name, columns, is_primary, constraint in server.rows(
        f"""select relname, array(
                select attname::text from unnest(indkey) with ordinality as place (attnum, position)
                join pg_attribute using (attnum) where attrelid = indrelid order by position
            ), indisprimary, (select conname from pg_constraint where conindid = indexrelid and conrelid = indrelid
                and contype in ('p', 'u'))
        from pg_class join pg_index on indrelid = pg_class.oid where {in_schema}""",
        server.schema,
    ):
        relations[name].indexed |= set(columns[:1])
        if constraint:
            relations[name].key, relations[name].key_name = Key(tuple(columns), is_primary), constraint
    return relations


def create_table(server: Server, mart: Mart) -> str:
    return f"create table {server.name(mart.name)} ({', '.join(_declared(mart, name) for name in mart.columns)})"


def add_columns(server: Server, mart: Mart, found: Relation) -> list[str]:
    missing = [name for name in mart.columns if name not in found.columns]
    return [f"alter table {server.name(mart.name)} add column {_declared(mart, name)}" for name in missing]


def empty_and_reshape(server: Server, mart: Mart, found: Relation) -> list[str]:
    """For a table whose key or types change, which no row can follow in place."""
    table = server.name(mart.name)
    changes = [f"drop constraint {identifier(found.key_name)}"] if found.key_name else []
    changes += [f"alter {identifier(name)} drop not null" for name in found.key.columns]
    changes += [f"alter {_declared(mart, name, 'type ')} using null" for name in found.retyped(mart)]
    return [f"delete from {table}", *(f"alter table {table} {change}" for change in changes)]


def add_key(server: Server, mart: Mart) -> list[str]:
    kind = "primary key" if mart.key.is_primary else "unique nulls not distinct"
    columns = ", ".join(map(identifier, mart.key.columns))
    key = [f"alter table {server.name(mart.name)} add {kind} ({columns})"] if columns else []
    return key if mart.key.is_primary else [*key, _identify_by_whole_row(server, mart.name)]


def _identify_by_whole_row(server: Server, table: str) -> str:
    """Logical replication refuses to delete from a table that has neither this nor a primary key."""
    return f"alter table {server.name(table)} replica identity full"


def _missing_identities(server: Server) -> dict[str, str]:
    """For each of the schema's tables that could not be replicated, the statement that fixes it."""
    tables = server.rows(
        """select relname from pg_class
        where relnamespace = (select oid from pg_namespace where nspname = %s) and relkind = 'r' and relreplident = 'd'
            and not exists (select from pg_index where indrelid = pg_class.oid and indisprimary)""",
        server.schema,
    )
    return {table: _identify_by_whole_row(server, table) for (table,) in tables}


def add_indexes(server: Server, mart: Mart, found: Relation) -> list[str]:
    missing = [name for name in mart.indexed if name not in found.indexed]
    return [f"create index on {server.name(mart.name)} ({identifier(name)})" for name in missing]


def comments(server: Server, mart: Mart, found: Relation) -> list[str]:
    name = server.name(mart.name)
    changed = {f"{'view' if mart.is_view else 'table'} {name}": mart.comment} if mart.comment != found.comment else {}
    for column, wanted in mart.columns.items():
        if column not in found.columns or found.columns[column].comment != wanted.comment:
            changed[f"column {name}.{identifier(column)}"] = wanted.comment
    return [f"comment on {subject} is {literal(text or '')}" for subject, text in changed.items()]


def helper_definitions(server: Server) -> dict[str, list[str]]:
    return {
        name: [
            f"create or replace view {server.name(name)} with (security_barrier) as {_named(server, query)}",
            # A policy runs with its reader's privileges, and these tell a role only of itself.
            f"grant select on {server.name(name)} to public",
        ]
        for name, query in helpers(server.open_sample_days).items()
    }


def definition(server: Server, mart: Mart, found: Relation | None) -> list[str]:
    """What decides who reads which rows: a table's policy, or the whole of a view."""
    name, condition = server.name(mart.name), _visible_rows(server, mart)
    if not mart.is_view:
        return [
            f"alter table {name} enable row level security",
            f"drop policy if exists {POLICY} on {name}",
            f"create policy {POLICY} on {name} for select using ({condition})",
        ]
    # A view can only gain columns, and only at its end.
    view, columns = VIEWS[mart.name], (found.columns if found else {}) | mart.columns
    cells = [
        f"({view.columns[column] if column in mart.columns else 'null'})::{declared.type} as {identifier(column)}"
        for column, declared in columns.items()
    ]
    query = f"select * from (select {', '.join(cells)} from {_named(server, view.source)}) as mart where {condition}"
    # The barrier keeps a reader's own conditions from being tried on rows that are not its own.
    return [f"create or replace view {name} with (security_barrier) as {query}"]


def agent_privilege(mart: Mart) -> str | None:
    if not (policy := POLICIES.get(mart.name)):
        return None
    shown = [identifier(name) for name in mart.columns if name not in policy.withheld]
    return f"select ({', '.join(shown)})" if policy.withheld else "select"


def _visible_rows(server: Server, mart: Mart) -> str:
    """A role that stands for no agent reads whatever it has been granted."""
    policy = POLICIES.get(mart.name)
    condition = f"({_named(server, policy.rows)})" if policy else "false"
    if policy and policy.withheld:
        # A grant on the whole table would open those columns, so it closes the rows instead.
        columns = ", ".join(literal(name) for name in policy.withheld if name in mart.columns)
        condition += f""" and not exists (
            select from unnest(array[{columns}]::text[]) as withheld
            where has_column_privilege({literal(server.name(mart.name))}::regclass, withheld, 'select'))"""
    return f"not {_named(server, IS_AGENT)} or {condition}"


def _named(server: Server, template: str) -> str:
    return template.format_map({name: server.name(name) for _, name, *_ in Formatter().parse(template) if name})


def _declared(mart: Mart, name: str, keyword: str = "") -> str:
    """Ids compare by their bytes, as in DuckDB, which also makes their indexes much quicker."""
    kind = mart.columns[name].type
    collation = ' collate "C"' if kind == "text" and name.endswith("_id") else ""
    return f"{identifier(name)} {keyword}{kind}{collation}"
