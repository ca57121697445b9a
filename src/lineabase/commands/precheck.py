"""Say whether contracts, programmes or offers would be accepted, and how to correct them. Loads nothing."""

import argparse
import io
import sys
from pathlib import Path

from lineabase.commands import add_workspace_option


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="contracts, curves, programmes or offers, or their folder"
    )
    add_workspace_option(parser)
    parser.add_argument("--to", type=Path, metavar="FOLDER", help="write corrected filings that would be accepted")
    parser.add_argument("--lang", choices=["en", "es"], default="en")
    parser.add_argument("--format", choices=["table", "csv", "json"], default="table")


def execute(args: argparse.Namespace) -> int:
    from lineabase._filing.precheck import precheck
    from lineabase.reports.output import printable
    from lineabase.terminal.ticker import Ticker
    from lineabase.workspace import Workspace

    with Ticker(sys.stderr):
        found = precheck(Workspace.open(args.workspace), args.files, args.to and args.to.expanduser(), args.lang)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    print(found.render(args.format))
    if args.format == "csv":
        for sentence in found.beside_csv():
            print(printable(sentence), file=sys.stderr)
    return 0 if found.passes else 1
