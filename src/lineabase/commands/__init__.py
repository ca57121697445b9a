"""One module a command, each with `configure(parser)` and `execute(args) -> exit code`.

A module's docstring is its help, and terminal/_help.py has its group and its example. Modules import their libraries
inside `execute`, so that `--help` and `query` do not load dbt, Great Expectations or pandas.
"""

import argparse
import os
import re
from datetime import date
from pathlib import Path
from typing import Any

from lineabase.workspace.file_options import CHOICES

_FILE_FLAGS = (
    *("encoding", "separator", "decimal_mark", "date_order", "first_hour", "interval_minutes"),
    *("frontier_id", "sheet", "values", "unit", "multiplier", "time_zone", "date_format"),
)


def add_workspace_option(parser: argparse.ArgumentParser, what: str = "the workspace") -> None:
    parser.add_argument(
        "-w",
        "--workspace",
        type=Path,
        metavar="DIR",
        default=Path(os.environ.get("LINEABASE_WORKSPACE") or "."),
        help=f"{what} (default: $LINEABASE_WORKSPACE, else the current folder)",
    )


def add_file_settings(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("file settings", "Each overrides the setting of the same name in lineabase.toml.")
    group.add_argument("--encoding", metavar="NAME", help="such as utf-8 or cp1252")
    group.add_argument("--separator", metavar="NAME", help="comma, semicolon, tab or pipe")
    group.add_argument("--decimal-mark", metavar="NAME", help="point or comma")
    group.add_argument(
        "--date-order", choices=CHOICES["date_order"], help="whether the day or the month is first in 03/04/2024"
    )
    group.add_argument("--first-hour", type=int, choices=CHOICES["first_hour"], help="0 for hours 0-23, 1 for 1-24")
    group.add_argument(
        "--interval-minutes",
        type=int,
        choices=CHOICES["interval_minutes"],
        help="the length of each interval, in minutes",
    )
    group.add_argument("--frontier-id", metavar="ID", help="the frontier of a file that does not name one")
    group.add_argument("--sheet", metavar="NAME", help="the only sheet to read")
    group.add_argument(
        "--values",
        choices=CHOICES["values"],
        help="whether the values are energy, power or a meter's cumulative register",
    )
    group.add_argument("--unit", metavar="UNIT", help="such as Wh, MWh or kW")
    group.add_argument("--multiplier", metavar="N", help="what each figure has to be multiplied by")
    group.add_argument("--time-zone", metavar="ZONE", help="the time zone of times with no offset, such as UTC")
    group.add_argument("--date-format", metavar="FORMAT", help="as for strptime, such as %%m%%d%%y")


def file_settings(args: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name in _FILE_FLAGS if (value := getattr(args, name, None)) is not None}


def add_accept_restatements_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--accept-restatements",
        action="store_true",
        help="publish even if this run changes settled figures by more than the [restatements] limits",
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
