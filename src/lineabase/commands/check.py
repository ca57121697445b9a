"""Say how each file would be read and what is wrong in it. Loads nothing."""

import argparse
import sys
import tomllib
from pathlib import Path
from typing import Any

from lineabase.commands import add_file_settings, add_workspace_option, file_settings
from lineabase.intake.extracts import EXTRACTS
from lineabase.workspace.errors import UsageError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="a file, or a folder of them")
    parser.add_argument("--rows", action="store_true", help="print the rows as read, as CSV; the rest goes to stderr")
    parser.add_argument("--kind", choices=list(EXTRACTS), metavar="KIND", help="read it as if in inbox/KIND/")
    parser.add_argument("--write", action="store_true", help="add the settings that it proposes to lineabase.toml")
    parser.add_argument("--layout", action="store_true", help="print all that was detected, as a [files] table")
    add_workspace_option(parser)
    add_file_settings(parser)


def execute(args: argparse.Namespace) -> int:
    from lineabase.intake.given_files import files_in, options_with
    from lineabase.intake.reader.preview import _write_advice, inbox_name, preview

    files_table = _files_table(args.workspace)
    accepted = []
    for path in files_in(args.files):
        name = inbox_name(path, args.kind)
        if getattr(args, "write", False):
            told = _write_advice(path, name, args.workspace / "lineabase.toml", file_settings(args))
            print(*told, sep="\n", file=sys.stderr if args.rows else sys.stdout)
            files_table = _files_table(args.workspace)
        options = options_with(files_table, name, file_settings(args))
        accepted.append(preview(path, name, options, show_rows=args.rows, show_layout=getattr(args, "layout", False)))
    return 0 if all(accepted) else 1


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
