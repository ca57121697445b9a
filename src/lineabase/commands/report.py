"""Build a month's public report in the workspace's site/."""

import argparse

from lineabase.commands import add_workspace_option, iso_month


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    parser.add_argument(
        "--month",
        dest="months",
        type=iso_month,
        action="extend",
        nargs="+",
        metavar="YYYY-MM",
        help="one or several (default: the latest month that is settled to its last day)",
    )


def execute(args: argparse.Namespace) -> int:
    from lineabase.reports.site import build_months
    from lineabase.workspace import Workspace

    built = build_months(Workspace.open(args.workspace), args.months or [])
    for period in built.periods:
        caveat = "" if period.is_whole else f": marked as partial, with the days from {period.first} to {period.last}"
        print(f"Built {period.month:%Y-%m}{caveat}")
    print(f"Open {built.index}")
    return 0
