"""Choose the premises and quantities of a contract that they can meet together, with a given confidence."""

import argparse
import io
import sys
from pathlib import Path

from lineabase.commands import add_workspace_option
from lineabase.commands.backtest import _add_fractions
from lineabase.commands.baseline import _tell
from lineabase.commands.draft import _add_terms, _terms


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    _add_terms(parser, required=False)
    add("--target-kwh", metavar="N", help="a working day's total to reach (default: the most possible)")
    _add_fractions(
        parser, "the share of its load that a premises can shed, if it has no row in capabilities and no past event"
    )
    add("--agent", metavar="ID", help="use only this agent's premises; needed for a filing if there are several agents")
    add("--to", type=Path, metavar="FOLDER", help="write the filing, and a page on it; needs --generator and --plant")
    add("--html", type=Path, metavar="FILE", help="write only that page, which draws quantity against confidence")
    add_workspace_option(parser)
    add("--lang", choices=["en", "es"], default="en")
    add("--format", choices=["table", "csv", "json"], default="table")


def execute(args: argparse.Namespace) -> int:
    from dataclasses import replace

    from lineabase._selling.portfolio import check_parties, portfolio, write_filing
    from lineabase.terminal.ticker import Ticker
    from lineabase.workspace import Workspace, durable
    from lineabase.workspace.errors import UsageError

    workspace, terms = Workspace.open(args.workspace), _terms(args)
    if args.html and args.html.suffix.lower() not in (".html", ".htm"):
        raise UsageError(f"--html writes a web page; give it a name that ends in .html, not {str(args.html)!r}")
    if args.to:
        check_parties(terms)
    with Ticker(sys.stderr):
        found = portfolio(workspace, terms, args.target_kwh, args.confidence, args.shed_share, args.agent)
    try:
        if args.html:
            durable.write_text(page := args.html.expanduser(), found.page(args.lang))
            found = replace(found, files=[page])
        if args.to:
            found = write_filing(workspace, found, terms, args.to.expanduser(), args.lang)
    finally:
        # Where no filing can be written, the portfolio says why.
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")
        print(found.render(args.format, args.lang), flush=True)
        if args.format == "csv":
            _tell(*found.summary(args.lang), *found.remarks(args.lang))
    return 0
