"""Build an agent's private site, in Spanish, in the workspace's portals/."""

import argparse

from lineabase.commands import add_workspace_option


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    parser.add_argument("--agent", required=True, metavar="ID", help="an agent or a generator")
    parser.add_argument(
        "--all-rows",
        action="store_true",
        help="include the rows that the agent may not see; such a site is only for the workspace's owner",
    )
    parser.add_argument(
        "--lang", choices=["en", "es"], default="en", help="the language of the printed output; the site is in Spanish"
    )
    parser.add_argument("--format", choices=["table", "csv", "json"], default="table")


def execute(args: argparse.Namespace) -> int:
    import io
    import sys
    from dataclasses import asdict

    from lineabase._portal import build_portal
    from lineabase.reports import output
    from lineabase.workspace import Workspace

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    portal = build_portal(Workspace.open(args.workspace), args.agent, args.all_rows)
    facts = asdict(portal)
    if args.format == "json":
        print(output.as_json(facts))
    elif args.format == "csv":
        output.write_csv(list(facts), [list(facts.values())], sys.stdout)
    else:
        print(portal.described(args.lang))
    return 0
