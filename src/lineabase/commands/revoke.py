"""Undo a `grant`: stop a PostgreSQL role from reading an agent's rows."""

import argparse

from lineabase.commands import add_workspace_option


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    whose = parser.add_mutually_exclusive_group(required=True)
    whose.add_argument("agent", nargs="?", metavar="AGENT")
    whose.add_argument("--all", action="store_true", help="undo `grant --all`")
    parser.add_argument("--role", required=True, metavar="ROLE")


def execute(args: argparse.Namespace) -> int:
    from lineabase.publishing import postgres
    from lineabase.reports.output import printable
    from lineabase.workspace import Workspace

    workspace = Workspace.open(args.workspace)
    postgres.check_installed()
    from lineabase.publishing.postgres import grants

    agents = grants.revoke(workspace, args.role, args.agent)
    print(printable(f"{args.role} now reads {'the rows of ' + ', '.join(agents) if agents else 'no mart'}."))
    return 0
