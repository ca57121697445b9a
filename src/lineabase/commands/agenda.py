"""List what must be done, soonest first: each deadline, its article, what is lost, and the file to load."""

import argparse
import io
import sys
from pathlib import Path

from lineabase.commands import add_workspace_option, iso_date


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    parser.add_argument(
        "--today",
        type=iso_date,
        metavar="DATE",
        help="list the deadlines as they stand at the start of that day (default: now)",
    )
    parser.add_argument("--agent", metavar="ID", help="list only the deadlines of that agent or generator")
    parser.add_argument("--check", action="store_true", help="exit 1 if something falls due within 48 hours")
    parser.add_argument("--to", type=Path, metavar="FILE.ics", help="also write the items as a calendar")
    parser.add_argument("--lang", choices=["en", "es"], help="the language (default: en, and es for the calendar)")
    parser.add_argument("--format", choices=["table", "csv", "json"], default="table")


def execute(args: argparse.Namespace) -> int:
    from lineabase.reports._agenda import agenda_of
    from lineabase.reports._agenda.wording import say
    from lineabase.workspace import Workspace

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    lang = args.lang or "en"
    agenda = agenda_of(Workspace.open(args.workspace), args.today, args.agent)
    if args.to:
        from lineabase.reports._agenda.calendar import write_calendar

        write_calendar(agenda, args.to.expanduser(), args.lang or "es")
    print(agenda.render(args.format, lang), flush=True)
    for remark in filter(None, [agenda.staleness(lang), args.to and say("word.written", lang, path=args.to)]):
        print(remark, file=sys.stderr)
    return 1 if args.check and agenda.has_due_soon else 0
