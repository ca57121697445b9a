"""Say how each file would be read and what is wrong in it. Loads nothing."""

import argparse
import tomllib
from dataclasses import replace
from pathlib import Path
from typing import Any

from lineabase.commands import add_workspace_option
from lineabase.intake.extracts import EXTRACTS
from lineabase.workspace.errors import UsageError
from lineabase.workspace.file_options import CHOICES, ReadOptions, options_for

_FLAGS = (
    *("encoding", "separator", "decimal_mark", "date_order", "first_hour", "interval_minutes"),
    *("frontier_id", "sheet", "values", "unit", "time_zone", "date_format"),
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="a file, or a folder of them")
    parser.add_argument("--rows", action="store_true", help="print the rows as read, as CSV; the rest goes to stderr")
    parser.add_argument("--kind", choices=list(EXTRACTS), metavar="KIND", help="read it as if in inbox/KIND/")
    add_workspace_option(parser)
    group = parser.add_argument_group("file settings", "Each goes before its namesake under [files] in lineabase.toml.")
    group.add_argument("--encoding", metavar="NAME", help="such as utf-8 or cp1252")
    group.add_argument("--separator", metavar="NAME", help="comma, semicolon, tab or pipe")
    group.add_argument("--decimal-mark", metavar="NAME", help="point or comma")
    group.add_argument("--date-order", choices=CHOICES["date_order"], help="of dates such as 03/04/2024")
    group.add_argument("--first-hour", type=int, choices=CHOICES["first_hour"], help="0 for hours 0-23, 1 for 1-24")
    group.add_argument("--interval-minutes", type=int, choices=CHOICES["interval_minutes"], help="of interval readings")
    group.add_argument("--frontier-id", metavar="ID", help="where the file names none")
    group.add_argument("--sheet", metavar="NAME", help="the only sheet to read")
    group.add_argument("--values", choices=CHOICES["values"], help="what the figures of readings are")
    group.add_argument("--unit", metavar="UNIT", help="such as Wh, MWh or kW")
    group.add_argument("--time-zone", metavar="ZONE", help="of times with no offset, such as UTC")
    group.add_argument("--date-format", metavar="FORMAT", help="as for strptime, such as %%m%%d%%y")


def execute(args: argparse.Namespace) -> int:
    from lineabase.intake.reader.preview import inbox_name, preview

    files_table = _files_table(args.workspace)
    flags = {name: value for name in _FLAGS if (value := getattr(args, name)) is not None}
    accepted = []
    for path in _files(args.files):
        name = inbox_name(path, args.kind)
        in_file = options_for(files_table, name)
        options = replace(ReadOptions.from_mapping(in_file.to_mapping() | flags), patterns=in_file.patterns)
        accepted.append(preview(path, name, options, show_rows=args.rows))
    return 0 if all(accepted) else 1


def _files(paths: list[Path]) -> list[Path]:
    files = []
    for path in paths:
        if path.is_dir():
            inside = sorted(each for each in path.rglob("*") if each.is_file() and not each.name.startswith("."))
            if not inside:
                raise UsageError(f"there is no file in the folder {path}")
            files += inside
        elif path.is_file():
            files.append(path)
        else:
            raise UsageError(f"there is no file {path}")
    return files


def _files_table(workspace: Path) -> dict[str, Any]:
    path = workspace / "lineabase.toml"
    if not path.is_file():
        return {}
    try:
        table = tomllib.loads(path.read_text(encoding="utf-8-sig")).get("files", {})
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise UsageError(f"{path} is not valid TOML: {error}") from None
    if not isinstance(table, dict):
        raise UsageError(f"in {path}, `files` must be a table: [files]")
    return table
