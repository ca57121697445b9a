"""A publication on the server, in an order that keeps it atomic and keeps readers reading.

Rows change by DELETE and COPY in one transaction, which no reader waits for and no reader holds up. Only a change of
structure locks readers out, so it comes last, just before the commit.
"""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import duckdb
import psycopg
from psycopg.types.json import Jsonb

from lineabase.publishing.postgres import grants, structure
from lineabase.publishing.postgres.catalog import Mart, published_marts
from lineabase.publishing.postgres.ownership import MARTS, as_owner
from lineabase.publishing.postgres.rows import Copier, Digests
from lineabase.publishing.postgres.server import Server, connect
from lineabase.publishing.postgres.structure import Relation
from lineabase.workspace import Workspace, marts
from lineabase.workspace.digests import digest
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.plan import Publication
from lineabase.workspace.sql import identifier, literal


@dataclass(frozen=True)
class Record:
    """A row of `_marts`."""

    definition: str | None = None
    agent_privilege: str | None = None
    shape: str | None = None
    digests: Digests = field(default_factory=dict)


def copy_publication(workspace: Workspace, publication: Publication, verify: bool) -> str:
    folders = {
        mart: [workspace.published / "data" / folder for folder in periods.values()]
        for mart, periods in publication.folders.items()
    }
    spill = workspace.store / "spill"
    try:
        spill.mkdir(parents=True, exist_ok=True)
        with marts.connect(workspace) as con, tempfile.TemporaryDirectory(dir=spill) as scratch:
            # Read first, since the server may end a session that waits between transactions.
            catalog = published_marts(con, publication.folders)
            with connect(workspace) as server:
                with as_owner(server, workspace):
                    _check_temporary(server)
                    _prepare_tables(server, catalog)
                copier = Copier(server, con, Path(scratch, "rows.csv"))
                with as_owner(server, workspace):
                    remarks = _Transaction(server, copier, catalog, folders, verify).apply()
                    remarks += grants._revoke_from_the_powerful(server)
    except (OSError, MemoryError, duckdb.Error) as error:
        raise LineabaseError(f"the marts could not be read for it: {error}") from None
    counts = f"{copier.written:,} rows written, {copier.removed:,} removed"
    return "\n".join([f"{len(catalog)} marts in schema {server.schema}; {counts}", *remarks])


def _records(server: Server) -> dict[str, Record]:
    query = f"select name, definition, agent_privilege, shape, digests from {server.name(MARTS)}"
    return {name: Record(*facts) for name, *facts in server.rows(query)}


def _check_temporary(server: Server) -> None:
    """The first publication needs no temporary table, so without this the lack would show only on a later day."""
    ((role, database, is_allowed),) = server.rows(
        "select current_user, current_database(), has_database_privilege(current_database(), 'temporary')"
    )
    if not is_allowed:
        raise LineabaseError(
            f"{role} may not create the temporary tables through which changed rows go; an administrator allows it: "
            f"grant temporary on database {identifier(database)} to {identifier(role)}"
        )


def _prepare_tables(server: Server, catalog: list[Mart]) -> None:
    """Adds the columns and replica identities that the rows need.

    They are committed ahead of the rows: otherwise readers would be locked out for the whole copy.
    """
    found, ours = structure.existing_relations(server), _records(server)
    if foreign := [mart.name for mart in catalog if mart.name in found and mart.name not in ours]:
        raise LineabaseError(
            f"schema {server.schema} has a {foreign[0]} that lineabase did not make; rename it, or set postgres.schema"
        )
    additions = {
        mart.name: statements
        for mart in catalog
        if mart.name in found and not (mart.is_view or found[mart.name].is_view)
        if (statements := structure.add_columns(server, mart, found[mart.name]))
    }
    identities = {name: sql for name, sql in structure._missing_identities(server).items() if name in ours}
    server.lock_out_readers(sorted({*additions, *identities}))
    server.run(*identities.values())
    for name, statements in additions.items():
        server.run(*statements, f"update {server.name(MARTS)} set shape = null where name = {literal(name)}")


class _Transaction:
    def __init__(
        self, server: Server, copier: Copier, catalog: list[Mart], folders: dict[str, list[Path]], verify: bool
    ) -> None:
        self.server, self.copier, self.folders, self.verify = server, copier, folders, verify
        self.catalog = {mart.name: mart for mart in catalog}
        self.found, self.before = structure.existing_relations(server), _records(server)
        self.digests: dict[str, Digests] = {}
        self.remarks: list[str] = []

    def apply(self) -> list[str]:
        server, found = self.server, self.found
        reshaped = [mart for mart in self.catalog.values() if self._needs_reshaping(mart)]
        for mart in self.catalog.values():
            if not mart.is_view and mart not in reshaped:
                self._update(mart) if mart.name in found else self._create(mart)

        definitions = self._definitions()
        redefined = [name for name, statements in definitions.items() if self._is_outdated(name, statements)]
        retired = [name for name in self.before if name in found and name not in definitions]
        narrowed = [mart for mart in self.catalog.values() if mart.name in found and self._surplus_columns(mart)]
        touched = {*redefined, *retired, *(mart.name for mart in (*reshaped, *narrowed))}
        server.lock_out_readers(sorted(touched & found.keys()))
        for mart in reshaped:
            self._reshape(mart)
        for name, statements in self._definitions().items():
            if name in redefined or name not in found:
                server.run(*statements)
        for mart in narrowed:
            self._drop_columns(mart)
        for name in retired:
            self._retire(name)
        self._describe_and_record()
        return self.remarks

    def _needs_reshaping(self, mart: Mart) -> bool:
        if not (found := self.found.get(mart.name)):
            return False
        return bool(found.is_view != mart.is_view or found.retyped(mart) or not (mart.is_view or found.key == mart.key))

    def _definitions(self) -> dict[str, list[str]]:
        """The helpers come first, since every other definition reads them."""
        return structure.helper_definitions(self.server) | {
            name: structure.definition(self.server, mart, self.found.get(name)) for name, mart in self.catalog.items()
        }

    def _is_outdated(self, name: str, statements: list[str]) -> bool:
        is_guarded = name in self.found and self.found[name].is_guarded
        return not is_guarded or self.before.get(name, Record()).definition != digest(statements)

    def _surplus_columns(self, mart: Mart) -> list[str]:
        """Once tried, a column that a view needs is tried again only when the mart's shape next changes."""
        found = self.found.get(mart.name)
        if not found or mart.is_view or self.before[mart.name].shape == _shape(mart):
            return []
        return [name for name in found.columns if name not in mart.columns]

    def _create(self, mart: Mart) -> None:
        self.server.run(structure.create_table(self.server, mart))
        self._fill(mart, Relation(is_view=False))

    def _fill(self, mart: Mart, found: Relation) -> None:
        """Indexes are built after the rows, which is quicker than keeping them up."""
        server = self.server
        self.digests[mart.name] = self.copier.digests(mart, self.folders.get(mart.name, []), {})
        self.copier.fill(mart, self.digests[mart.name])
        server.run(*structure.add_key(server, mart), *structure.add_indexes(server, mart, found))
        # The first queries need plans; autovacuum sees to the other columns.
        if joined := ", ".join(map(identifier, dict.fromkeys([*mart.key.columns, *mart.indexed]))):
            server.run(f"analyze {server.name(mart.name)} ({joined})")

    def _update(self, mart: Mart) -> None:
        record, found = self.before[mart.name], self.found[mart.name]
        held = record.digests if record.shape == _shape(mart) and not self.verify else None
        self.digests[mart.name] = self.copier.digests(mart, self.folders.get(mart.name, []), held or {})
        self.server.run(*structure.add_indexes(self.server, mart, found))
        self.copier.update(mart, found.columns, self.digests[mart.name], held)

    def _reshape(self, mart: Mart) -> None:
        found = self.found[mart.name]
        try:
            if not (found.is_view or mart.is_view):
                self.server.run(*structure.empty_and_reshape(self.server, mart, found))
                self._fill(mart, found)
                return
            self.server.run(f"drop {'view' if found.is_view else 'table'} {self.server.name(mart.name)}")
        except (psycopg.errors.DependentObjectsStillExist, psycopg.errors.FeatureNotSupported) as error:
            raise LineabaseError(
                f"{mart.name} changes its types or its key, and {error.diag.message_detail}; "
                "drop that, and make it again after the next run"
            ) from None
        del self.found[mart.name]
        if not mart.is_view:
            self._create(mart)

    def _drop_columns(self, mart: Mart) -> None:
        for name in self._surplus_columns(mart):
            if not self._try(f"alter table {self.server.name(mart.name)} drop column {identifier(name)}"):
                self.remarks.append(f"{mart.name} no longer has {name}; a view reads it, so it stays, and is null")

    def _retire(self, name: str) -> None:
        relation, is_view = self.server.name(name), self.found[name].is_view
        if not self._try(f"drop {'view' if is_view else 'table'} {relation}"):
            self.remarks.append(f"{name} is no longer a mart; a view reads it, so it stays{', empty' * (not is_view)}")
            self.server.run(*[f"delete from {relation}"] * (not is_view))

    def _try(self, drop: str) -> bool:
        try:
            with self.server.con.transaction():
                self.server.run(drop)
        except psycopg.errors.DependentObjectsStillExist:
            return False
        return True

    def _describe_and_record(self) -> None:
        server, table = self.server, self.server.name(MARTS)
        made, self.found = self.found.keys(), structure.existing_relations(server)
        server.con.execute(f"delete from {table} where name != all(%s)", [list(self.found)])
        regranted = []
        for name, statements in self._definitions().items():
            record, before = Record(digest(statements)), self.before.get(name, Record())
            if mart := self.catalog.get(name):
                server.run(*structure.comments(server, mart, self.found[name]))
                privilege = structure.agent_privilege(mart)
                record = Record(record.definition, privilege, _shape(mart), self.digests.get(name, {}))
                if name not in made or privilege != before.agent_privilege:
                    regranted.append(name)
            if record != before:
                server.run(f"delete from {table} where name = {literal(name)}")
                server.con.execute(
                    f"insert into {table} values (%s, %s, %s, %s, %s)",
                    [name, record.definition, record.agent_privilege, record.shape, Jsonb(record.digests)],
                )
        grants.extend(server, regranted)


def _shape(mart: Mart) -> str:
    """Digests can be compared only while this stays the same."""
    return digest([(name, column.type) for name, column in mart.columns.items()], mart.slice_column, duckdb.__version__)
