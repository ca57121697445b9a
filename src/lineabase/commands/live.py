"""Judge a test, programme or RD offer from the readings so far, and say what to declare. Loads nothing."""

import argparse
import io
import sys
from pathlib import Path

from lineabase.commands import add_file_settings, add_workspace_option, file_settings, iso_date


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    parser.add_argument(
        "id", metavar="ID", help="a premises, or a contract, offer, frontier or agent to check all of its premises"
    )
    parser.add_argument("--date", type=iso_date, required=True, help="the operating day, as YYYY-MM-DD")
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="readings so far, or a folder of them")
    parser.add_argument("--lang", choices=["en", "es"], default="en", help="the language")
    parser.add_argument("--format", choices=["table", "csv", "json"], default="table")
    add_file_settings(parser)


def execute(args: argparse.Namespace) -> int:
    from lineabase import api

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    live = api.open(args.workspace).live(args.id, args.date, args.files, lang=args.lang, **file_settings(args))
    print(live.render(args.format, args.lang))
    for note in live.notes(args.lang) if args.format == "csv" else ():
        print(note, file=sys.stderr)
    return 0
