"""Write a contract and its curves, which add up to the LBC and to the quantity. Loads nothing."""

from __future__ import annotations

import argparse
import io
import re
import sys
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

from lineabase.commands import add_workspace_option, iso_date

if TYPE_CHECKING:
    from lineabase._filing.terms import Terms


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--quantities",
        nargs="+",
        action="extend",
        type=_quantity,
        required=True,
        metavar="ID=KWH",
        help="each DDV frontier's kWh a day; KWH may be LABORAL/SABADO/DOMINGO/FESTIVO",
    )
    _add_terms(parser)
    parser.add_argument("--to", type=Path, required=True, metavar="FOLDER", help="where to write the two files")
    add_workspace_option(parser)
    parser.add_argument("--lang", choices=["en", "es"], default="en")
    parser.add_argument("--format", choices=["table", "csv", "json"], default="table")


def execute(args: argparse.Namespace) -> int:
    from lineabase._filing.draft import draft
    from lineabase.reports.output import printable
    from lineabase.terminal.ticker import Ticker
    from lineabase.workspace import Workspace
    from lineabase.workspace.errors import UsageError

    names = [name for name, _ in args.quantities]
    if twice := [name for name in names if names.count(name) > 1]:
        raise UsageError(f"{twice[0]} is in --quantities twice; give it once")
    with Ticker(sys.stderr):
        workspace, folder = Workspace.open(args.workspace), args.to.expanduser()
        written = draft(workspace, dict(args.quantities), _terms(args), folder, language=args.lang)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    print(written.render(args.format))
    if args.format == "csv":
        for note in written.notes():
            print(printable(note), file=sys.stderr)
    return 0


def _add_terms(parser: argparse.ArgumentParser, required: bool = True) -> None:
    add = parser.add_argument
    add("--start", type=iso_date, required=True, metavar="DATE", help="the contract's first day")
    add("--days", type=int, metavar="N", help="its days, both ends counted (default: 30)")
    add("--generator", required=required, metavar="ID", help="the generator that buys it")
    add("--plant", required=required, metavar="ID", help="the plant that it covers")
    add("--hours", type=_hours, metavar="A-B", help="the hours in which to disconnect, from 1 to 24 (default: all)")
    add("--contract", metavar="ID", help="its id (default: one that is not in use)")
    add("--price", type=_price, metavar="COP_KWH", help="the price of verified energy")
    add("--verification", choices=["daily", "hourly"], default="daily")
    add("--on", type=iso_date, metavar="DATE", help="the filing day (default: the day after the last one settled)")


def _terms(args: argparse.Namespace) -> Terms:
    from lineabase._filing.terms import Terms

    return Terms(**{name: getattr(args, name) for name in Terms.__dataclass_fields__})


def _quantity(text: str) -> tuple[str, str]:
    name, _, kwh = text.rpartition("=")
    if not (name and kwh):
        raise argparse.ArgumentTypeError(f"{text!r} is not ID=KWH, such as Ddv0001=500 or Ddv0001=500/300/0/0")
    return name, kwh


def _hours(text: str) -> tuple[int, int]:
    if not (found := re.fullmatch(r"(\d{1,2})-(\d{1,2})", text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a first and a last hour, such as 9-17")
    return int(found[1]), int(found[2])


def _price(text: str) -> Decimal:
    if not re.fullmatch(r"[0-9]+(\.[0-9]+)?", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a price; write it like 350.5, with no mark for thousands")
    return Decimal(text)
