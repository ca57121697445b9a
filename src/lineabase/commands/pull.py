"""Fetch prices, demand and generators' offers from XM's public services into the inbox."""

import argparse
import sys

from lineabase.commands import add_workspace_option, iso_date


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    parser.add_argument(
        "--from",
        dest="first",
        type=iso_date,
        metavar="DATE",
        help="ask for every day from this one (default: the days that are missing, and those that XM may have revised)",
    )
    parser.add_argument("--to", dest="last", type=iso_date, metavar="DATE", help="the last day (default: yesterday)")
    parser.add_argument("--overwrite", action="store_true", help="also replace values that came in your own files")
    parser.add_argument(
        "--accept-low-days",
        action="store_true",
        help="accept days whose demand is so low that XM's data may be incomplete",
    )


def execute(args: argparse.Namespace) -> int:
    from lineabase.intake.pull import pull
    from lineabase.terminal.ticker import Ticker
    from lineabase.workspace import Workspace, progress

    workspace = Workspace.open(args.workspace)
    progress.begin("pull")
    try:
        with Ticker(sys.stderr):
            accept_low = getattr(args, "accept_low_days", False)
            result = pull(workspace, args.first, args.last, overwrite=args.overwrite, accept_low_days=accept_low)
    finally:
        progress.end()
    print(result)
    if result.files:
        print(f"\n{len(result.files)} file(s) written to {workspace.inbox}; `lineabase run` loads them.")
    if result.has_failed:
        print("\nSome days could not be fetched. All else was kept, and the same pull can be tried again.")
    return 1 if result.has_failed else 0
