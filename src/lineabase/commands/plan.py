"""Say how much each premises may consume, hour by hour, in a day's tests, programmes and RD offers."""

import argparse
import io
import sys
from pathlib import Path

from lineabase.commands import add_workspace_option, iso_date


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    parser.add_argument("id", nargs="?", metavar="ID", help="only this premises, contract, offer, frontier or agent")
    parser.add_argument("--date", type=iso_date, required=True, help="the operating day, as YYYY-MM-DD")
    parser.add_argument("--to", type=Path, metavar="FOLDER", help="write a page and a CSV for each premises")
    parser.add_argument("--lang", choices=["en", "es"], default="en", help="the language; the pages are in Spanish")
    parser.add_argument("--format", choices=["table", "csv", "json"], default="table")


def execute(args: argparse.Namespace) -> int:
    from lineabase import api

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    plan = api.open(args.workspace).plan(args.date, args.id, to=args.to)
    print(plan.render(args.format, args.lang))
    for note in plan.notes(args.lang) if args.format != "table" else ():
        print(note, file=sys.stderr)
    return 0
