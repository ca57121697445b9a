"""Show how the figures of a frontier, contract or offer were calculated for a day, article by article."""

import argparse
import io
import sys
from pathlib import Path

from lineabase.commands import add_workspace_option, iso_date

KINDS = ["frontier", "ddv_frontier", "contract", "offer", "ddv_2010_contract", "rd_2015_offer", "user"]


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    parser.add_argument("id", metavar="ID", help="a commercial frontier, DDV frontier, contract, offer or billed user")
    parser.add_argument("--date", type=iso_date, required=True, help="the operating day, as YYYY-MM-DD")
    parser.add_argument("--closed", metavar="YYYY-MM/NAME", help="explain the figures of that closed version")
    parser.add_argument("--kind", choices=KINDS, help="the kind of thing to explain, if two kinds share the id")
    parser.add_argument("--brief", action="store_true", help="leave out the steps of a contract's or offer's frontiers")
    parser.add_argument("--prices", action="store_true", help="show prices and pesos on a DDV frontier's page too")
    parser.add_argument("--lang", choices=["en", "es"], help="the language (default: en, and es for --html)")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--format", choices=["text", "json"], default="text")
    output.add_argument("--html", type=Path, metavar="FILE", help="write one page, with charts, to send to a customer")


def execute(args: argparse.Namespace) -> int:
    from lineabase import api
    from lineabase.workspace import durable
    from lineabase.workspace.errors import UsageError

    if args.html and args.html.suffix.lower() not in (".html", ".htm"):
        raise UsageError(f"--html writes a web page; give it a name that ends in .html, not {str(args.html)!r}")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    explained = api.open(args.workspace).explain(
        args.id,
        args.date,
        kind=args.kind,
        brief=args.brief,
        lang=args.lang,
        format="html" if args.html else args.format,
        closed=getattr(args, "closed", None),
        prices=getattr(args, "prices", False),
    )
    if args.html:
        durable.write_text(args.html, explained.text)
    print(f"wrote {args.html}" if args.html else explained)
    return 0
