"""Compare the ASIC's figures with ours, give the cause and the cost of each difference, and write the claim."""

import argparse
import io
import sys
from pathlib import Path

from lineabase.commands import add_workspace_option, iso_month


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    parser.add_argument(
        "--month", type=iso_month, metavar="YYYY-MM", help="compare only that month's figures and payments"
    )
    parser.add_argument("--agent", metavar="ID", help="compare only that agent's figures")
    parser.add_argument("--to", type=Path, metavar="FOLDER", help="write each agent's claim: a letter and a workbook")
    parser.add_argument("--lang", choices=["en", "es"], default="en", help="the language; the claim is in Spanish")
    parser.add_argument("--format", choices=["table", "csv", "json"], default="table")


def execute(args: argparse.Namespace) -> int:
    from lineabase.reconcile import reconcile
    from lineabase.reconcile._wording import Wording
    from lineabase.workspace import Workspace

    def show_progress(step: str) -> None:
        if sys.stderr.isatty():
            print(f"\r\x1b[K{step and Wording(args.lang)(f'step.{step}')}", end="", file=sys.stderr, flush=True)

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    folder = args.to and args.to.expanduser()
    try:
        found = reconcile(Workspace.open(args.workspace), args.month, args.agent, folder, show_progress)
    finally:
        show_progress("")
    print(found.render(args.format, args.lang))
    return 0
