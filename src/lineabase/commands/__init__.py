"""One module a command, each with `configure(parser)` and `execute(args) -> exit code`.

A module's docstring is its help. Modules import their machinery inside `execute`, so that `--help` and `query`
never pay for dbt, Great Expectations or pandas.
"""

import argparse
import os
import re
from datetime import date
from pathlib import Path


def add_workspace_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-w",
        "--workspace",
        type=Path,
        metavar="DIR",
        default=Path(os.environ.get("LINEABASE_WORKSPACE") or "."),
        help="the workspace (default: $LINEABASE_WORKSPACE, else the current folder)",
    )


def add_accept_restatements_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--accept-restatements", action="store_true", help="publish past the limits of [restatements], this once"
    )


def iso_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date; write it as YYYY-MM-DD") from None


def iso_month(text: str) -> date:
    """A month as its first day."""
    if not re.fullmatch(r"[12]\d{3}-(0[1-9]|1[0-2])", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a month; write it as YYYY-MM")
    return date.fromisoformat(f"{text}-01")
