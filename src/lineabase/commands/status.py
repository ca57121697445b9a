"""Show problems that need attention, the last run, missing reports, and rows that are not settled yet."""

import argparse
import io
import sys

from lineabase.commands import add_workspace_option


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    parser.add_argument("--format", choices=["text", "json"], default="text")
    parser.add_argument("--check", action="store_true", help="exit 1 if someone must act")


def execute(args: argparse.Namespace) -> int:
    from lineabase.reports.output import as_json
    from lineabase.reports.status import status_facts
    from lineabase.terminal.status import described
    from lineabase.workspace import Workspace

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    workspace = Workspace.open(args.workspace)
    facts = status_facts(workspace)
    if getattr(args, "format", "text") == "json":
        print(as_json(facts))
    else:
        print(described(workspace, facts))
    return 1 if getattr(args, "check", False) and facts["needs_attention"] else 0
