"""Let a PostgreSQL role read an agent's rows. With no arguments, list who reads what."""

import argparse

from lineabase.commands import add_workspace_option


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    whose = parser.add_mutually_exclusive_group()
    whose.add_argument("agent", nargs="?", metavar="AGENT", help="the id of an agent or a generator, as in dim_agents")
    whose.add_argument("--all", action="store_true", help="every row of every mart, for your own analysts")
    parser.add_argument("--role", metavar="ROLE", help="an existing PostgreSQL role; its members get the same access")


def execute(args: argparse.Namespace) -> int:
    from lineabase.publishing import postgres
    from lineabase.reports import output
    from lineabase.workspace import Workspace
    from lineabase.workspace.errors import UsageError

    if (args.agent is not None or args.all) != (args.role is not None):
        raise UsageError("give both an agent and a role: `grant AGENT --role ROLE`, or `--all --role ROLE`")
    workspace = Workspace.open(args.workspace)
    postgres.check_installed()
    from lineabase.publishing.postgres import grants

    if args.role is None:
        rows = [(role, " ".join(agents or ["every row"])) for role, agents in grants.readers(workspace).items()]
        print(output.table(["role", "reads"], rows) if rows else "No role has a grant.")
        return 0
    agents = grants.grant(workspace, args.role, args.agent)
    reads = f"the rows of {', '.join(agents)} and the public marts" if agents else "every row of every mart"
    print(output.printable(f"{args.role} reads {reads}, in schema {workspace.settings.postgres.schema}."))
    return 0
