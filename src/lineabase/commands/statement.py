"""Write a month's statement for a customer, or for the generator of a contract, as a page, a PDF or a workbook."""

import argparse
import io
import sys
from pathlib import Path

from lineabase.commands import add_workspace_option, iso_month


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    parser.add_argument("--month", type=iso_month, required=True, metavar="YYYY-MM")
    subject = parser.add_mutually_exclusive_group(required=True)
    subject.add_argument("--contract", metavar="ID", help="write the contract's totals, for its generator")
    subject.add_argument("--customer", metavar="ID", help="write that customer's share of what its premises earned")
    parser.add_argument(
        "--to", type=Path, required=True, metavar="FILE", help="the file to write: .html, .pdf or .xlsx"
    )
    parser.add_argument(
        "--agent",
        metavar="ID",
        help="the agent, if several agents use the customer's id or the contract was assigned to another",
    )
    parser.add_argument(
        "--generator", metavar="ID", help="the generator, if the contract was assigned to another during the month"
    )
    parser.add_argument("--closed", metavar="YYYY-MM/NAME", help="use the figures of that closed version")
    parser.add_argument(
        "--lang", choices=["en", "es"], help="the language (default: es for the file, en for what is printed)"
    )
    parser.add_argument(
        "--format", choices=["table", "csv", "json"], default="table", help="the format of the printed output"
    )


def execute(args: argparse.Namespace) -> int:
    from lineabase import api
    from lineabase.reports._statement.printing import print_statement

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    asked = {name: getattr(args, name) for name in ("contract", "customer", "to", "agent", "generator", "closed")}
    statement = api.open(args.workspace).statement(args.month, **asked, lang=args.lang or "es")
    print_statement(statement, args.to, args.format, args.lang or "en")
    return 0
