"""Which roles read which agents' rows. `_readers` says whose rows; ordinary privileges say which marts."""

import difflib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from lineabase.publishing.postgres._powers import power_of
from lineabase.publishing.postgres.ownership import MARTS, READERS, as_owner
from lineabase.publishing.postgres.policies import HELPERS
from lineabase.publishing.postgres.server import Server, connect
from lineabase.workspace import Workspace
from lineabase.workspace.errors import LineabaseError, UsageError
from lineabase.workspace.sql import identifier

# For each role, its agents. None is every row; an empty list is a role whose grants were all revoked.
Readers = dict[str, list[str] | None]


def readers(workspace: Workspace) -> Readers:
    with _published_schema(workspace) as server:
        return {role: agents for role, agents in _readers(server).items() if agents != []}


def grant(workspace: Workspace, role: str, agent: str | None) -> list[str] | None:
    """Lets `role` read `agent`'s rows too, or with None every row. Returns the agents that it now reads."""
    with _published_schema(workspace) as server:
        _check_exists(server, role)
        held = _readers(server).get(role, [])
        if (agent is None and held) or (agent is not None and held is None):
            other = "--all" if held is None else held[0]
            raise UsageError(f"a role reads agents' rows or all, not both; first `revoke {other} --role {role}`")
        agents = None if agent is None else sorted({*(held or []), agent})
        _store(server, role, agents)
        if agent is not None:
            _check_is_known(server, agent)
            _check_can_be_confined(server, role)
        return agents


def revoke(workspace: Workspace, role: str, agent: str | None) -> list[str]:
    """The reverse of `grant`. Returns the agents that the role still reads."""
    with _published_schema(workspace) as server:
        _check_exists(server, role)
        held = _readers(server).get(role, [])
        if held is not None if agent is None else agent not in (held or []):
            reads = "every row (--all)" if held is None else ", ".join(held) or "nothing"
            raise UsageError(f"{role} has no such grant; lineabase lets it read {reads}")
        agents = [other for other in held or [] if other != agent]
        # The row stays, so that the role cannot read everything through a privilege that it has from elsewhere.
        _store(server, role, agents)
        return agents


def extend(server: Server, marts: Sequence[str]) -> None:
    """Gives every reader its due on these marts, which are new or have a new policy."""
    if marts:
        for role, agents in _readers(server).items():
            _set_privileges(server, role, agents, marts)


def _revoke_from_the_powerful(server: Server) -> list[str]:
    """A role may have gained a privilege since its grant, or an earlier release may have accepted it."""
    remarks = []
    for role, agents in _readers(server).items():
        if agents and (power := power_of(server, role)):
            _store(server, role, [])
            remarks.append(
                f"{role} {power}, so its grant of {', '.join(agents)} is revoked; remove that privilege, then call "
                "`lineabase grant` again"
            )
    return remarks


@contextmanager
def _published_schema(workspace: Workspace) -> Iterator[Server]:
    with connect(workspace) as server, as_owner(server, workspace):
        if not _marts(server):
            raise LineabaseError(f"nothing is published in schema {server.schema} yet; call `lineabase run` first")
        yield server


def _marts(server: Server) -> dict[str, str | None]:
    """Each mart on the server, with an agent's privilege on it."""
    return dict(
        server.rows(
            f"select name, agent_privilege from {server.name(MARTS)} "
            "where name != all(%s) and to_regclass(quote_ident(%s) || '.' || quote_ident(name)) is not null",
            list(HELPERS),
            server.schema,
        )
    )


def _readers(server: Server) -> Readers:
    table = server.name(READERS)
    server.run(f"delete from {table} where role::oid not in (select oid from pg_roles)")
    return dict(server.rows(f"select rolname, agent_ids from {table} join pg_roles on oid = role::oid order by 1"))


def _store(server: Server, role: str, agents: list[str] | None) -> None:
    server.con.execute(
        f"insert into {server.name(READERS)} select oid, %s::text[] from pg_roles where rolname = %s "
        "on conflict (role) do update set agent_ids = excluded.agent_ids",
        [agents, role],
    )
    usage = "revoke usage on schema {} from {}" if agents == [] else "grant usage on schema {} to {}"
    server.run(usage.format(identifier(server.schema), identifier(role)))
    _set_privileges(server, role, agents, list(_marts(server)))


def _set_privileges(server: Server, role: str, agents: list[str] | None, marts: Sequence[str]) -> None:
    privileges = _marts(server)
    statements = [f"revoke select on {', '.join(map(server.name, marts))} from {identifier(role)} cascade"]
    for mart in marts if agents != [] else []:
        if privilege := "select" if agents is None else privileges[mart]:
            statements.append(f"grant {privilege} on {server.name(mart)} to {identifier(role)}")
    server.run(*statements)


def _check_exists(server: Server, role: str) -> None:
    found = server.rows("select pg_has_role(oid, current_user, 'usage') from pg_roles where rolname = %s", role)
    if not found:
        raise UsageError(f"the server has no role {role!r}; an administrator makes it: create role {identifier(role)}")
    if found[0][0]:
        raise UsageError(f"{role} is a superuser or owns the marts, so it reads every row; use a separate role")


def _check_is_known(server: Server, agent: str) -> None:
    known = [name for (name,) in server.rows(f"select agent_id from {server.name('dim_agents')}")]
    if agent not in known:
        near = difflib.get_close_matches(agent.upper(), known, n=1)
        raise UsageError(f"there is no agent {agent!r}; {f'did you mean {near[0]}? ' if near else ''}see dim_agents")


def _check_can_be_confined(server: Server, role: str) -> None:
    """A role can take on any role that it is a member of, with SET ROLE."""
    if power := power_of(server, role):
        raise UsageError(f"{role} {power}, and so could read other agents' rows; use a separate role")
    wider = server.rows(
        f"""select rolname from pg_roles
        where pg_has_role(%s, oid, 'member')
            and exists (select from unnest(%s::regclass[]) as mart where has_any_column_privilege(oid, mart, 'select'))
            and not exists (
                select from {server.name(READERS)} where agent_ids is not null and pg_has_role(oid, role::oid, 'usage')
            )
        order by 1""",
        role,
        list(map(server.name, _marts(server))),
    )
    if wider:
        raise UsageError(
            f"{role} is a member of {wider[0][0]}, and so could read every agent's rows; use a separate role"
        )
