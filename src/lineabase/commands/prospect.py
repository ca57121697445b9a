"""Rank meters by what each could sell, from their readings alone. Needs no workspace."""

import argparse
import io
import sys
from pathlib import Path

from lineabase.commands import add_file_settings, add_workspace_option, file_settings, iso_date
from lineabase.commands.backtest import _add_fractions
from lineabase.commands.baseline import _tell, _tell_notes


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="meter exports, or a folder of them")
    add("--price", metavar="COP_KWH", help="the price of availability, paid each day")
    _add_fractions(parser, "the share of its load that a frontier can shed, unless a capabilities file says")
    add("--on", type=iso_date, metavar="DATE", help="the day of the LBC (default: after each frontier's last reading)")
    add("--to", type=Path, metavar="FOLDER", help="write a page for each frontier's owner")
    add("--format", choices=["table", "csv", "json"], default="table")
    add("--lang", choices=["en", "es"], help="the language (default: en, and es for the pages)")
    add_workspace_option(parser, "the folder whose lineabase.toml is used, if it has one")
    add_file_settings(parser)


def execute(args: argparse.Namespace) -> int:
    from lineabase._selling.prospect import COLUMNS, prospects
    from lineabase._selling.prospect_formats import to_text, write_pages
    from lineabase._selling.words import Words
    from lineabase.pipeline.baseline import given_files
    from lineabase.reports import output
    from lineabase.terminal.progress import REFUSED_FILE
    from lineabase.terminal.ticker import Ticker
    from lineabase.workspace.errors import LineabaseError, UsageError
    from lineabase.workspace.settings import settings_in

    folder, words = args.to and args.to.expanduser(), Words(args.lang or "en")
    if folder and folder.is_file():
        raise UsageError(f"{folder} is a file; give --to a folder")
    settings = settings_in(args.workspace)
    files = given_files(args.files, settings, file_settings(args))
    if folder:
        # The pages of an earlier call may lie among the exports.
        written = {path.resolve() for path in folder.glob("*.html")}
        files = [file for file in files if file.path in args.files or file.path.resolve() not in written]
    with Ticker(sys.stderr):
        found = prospects(files, args.on, settings, args.price, args.confidence, args.shed_share)

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    if found.ranked and args.format == "table":
        print(to_text(found, words))
    elif found.ranked:
        (output.write_json if args.format == "json" else output.write_csv)(COLUMNS, found.rows(words), sys.stdout)
    sys.stdout.flush()
    for note in found.notes:
        _tell(words.said(note))
    _tell_notes(found.baselines, args)
    if not found.ranked:
        raise LineabaseError("no readings could be read, so there is nothing to rank")
    if folder:
        pages = write_pages(found, folder, Words(args.lang or "es"))
        _tell(words("prospect.written", folder=folder, count=len(pages)))
    return REFUSED_FILE if found.baselines.refusals else 0
