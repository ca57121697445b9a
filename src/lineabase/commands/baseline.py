"""Calculate each frontier's LBC from readings alone, and say whether it qualifies. Needs no workspace."""

from __future__ import annotations

import argparse
import io
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from lineabase.commands import add_file_settings, add_workspace_option, file_settings, iso_date
from lineabase.workspace.text import printable

if TYPE_CHECKING:
    from lineabase.reports.baseline import Baselines


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="a meter export or other readings, or a folder of them"
    )
    parser.add_argument(
        "--on",
        type=iso_date,
        metavar="DATE",
        help="the day of the calculation (default: the day after the last reading)",
    )
    parser.add_argument("--format", choices=["table", "csv", "json"], default="table")
    parser.add_argument("--html", type=Path, metavar="FILE", help="also write one page that draws each baseline")
    parser.add_argument("--lang", choices=["en", "es"], help="the language (default: en, and es for --html)")
    add_workspace_option(parser, "the folder whose lineabase.toml is used, if it has one")
    add_file_settings(parser)


def execute(args: argparse.Namespace) -> int:
    from lineabase.pipeline.baseline import compute_baselines, given_files
    from lineabase.reports import output
    from lineabase.reports.baseline import COLUMNS, words
    from lineabase.terminal.progress import REFUSED_FILE
    from lineabase.terminal.ticker import Ticker
    from lineabase.workspace import durable
    from lineabase.workspace.errors import LineabaseError, UsageError
    from lineabase.workspace.settings import settings_in

    if args.html and args.html.suffix.lower() not in (".html", ".htm"):
        raise UsageError(f"--html writes a web page; give it a name that ends in .html, not {str(args.html)!r}")
    settings = settings_in(args.workspace)
    files = given_files(args.files, settings, file_settings(args))
    if args.html and args.html.resolve() in (file.path.resolve() for file in files):
        raise UsageError(f"{args.html} is one of the files to read; give --html another name")
    with Ticker(sys.stderr):
        baselines = compute_baselines(files, args.on, settings)

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    if baselines.frontiers and args.format == "table":
        print(words.to_text(baselines, args.lang or "en"))
    elif baselines.frontiers and args.format == "json":
        output.write_json(COLUMNS, baselines.rows(), sys.stdout)
    elif baselines.frontiers:
        output.write_csv(COLUMNS, ([_spaced(cell) for cell in row] for row in baselines.rows()), sys.stdout)
    sys.stdout.flush()

    _tell_notes(baselines, args)
    if not baselines.frontiers:
        raise LineabaseError("no readings could be read, so there is no baseline")
    if args.html:
        from lineabase.reports.baseline.page import to_html

        durable.write_text(args.html, to_html(baselines, args.lang or "es"))
        _tell(f"wrote {args.html}")
    return REFUSED_FILE if baselines.refusals else 0


def _tell_notes(baselines: Baselines, args: argparse.Namespace) -> None:
    """Last, where a long table does not push them out of sight."""
    from lineabase.intake.given_files import SHOWN_PROBLEMS
    from lineabase.intake.reader.advice import settings_block
    from lineabase.reports.baseline import words

    wording = words.Words(baselines, args.lang or "en")
    for remark in baselines.notes:
        _tell(f"{wording.say('note')}: {wording._note(remark)}")
    for refusal in baselines.refusals:
        file, problems = refusal.file, refusal.problems
        _tell(f"{file.label} was refused, and is left out:", *(f"  {each}" for each in problems[:SHOWN_PROBLEMS]))
        if problems[SHOWN_PROBLEMS:]:
            _tell("  There is more; `lineabase check --kind readings FILE` lists it.")
        if block := settings_block(problems, file.path.name, file.options):
            where = f"{args.workspace / 'lineabase.toml'} (a new file will do)"
            _tell("", f"Check this against the file, then add it to {where}:", *block[1:], "")
    if any("frontier_id" in answer for each in baselines.refusals for p in each.problems for answer in p.answers):
        _tell("If all the files are of one meter, --frontier-id ID is enough.")


def _tell(*lines: str) -> None:
    print(*map(printable, lines), sep="\n", file=sys.stderr)


def _spaced(cell: object) -> object:
    return " ".join(map(str, cell)) if isinstance(cell, list) else cell
