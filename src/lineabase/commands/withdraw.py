"""Take a loaded file out of the results from the next run on. The archive keeps it."""

import argparse

from lineabase.commands import add_workspace_option


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    parser.add_argument("file", metavar="FILE", help="its name, or its path in archive/ if the name was loaded twice")


def execute(args: argparse.Namespace) -> int:
    from pathlib import Path

    from lineabase.workspace import Workspace
    from lineabase.workspace.errors import UsageError
    from lineabase.workspace.ledger import Ledger

    workspace = Workspace.open(args.workspace)
    with workspace.lock():
        ledger, given = Ledger(workspace.archive), Path(args.file)
        ending = "/" + given.as_posix().removeprefix(f"{workspace.inbox.as_posix()}/").removeprefix("inbox/")
        named = [
            file
            for file in ledger.files
            if f"/archive/{file.archive_path}".endswith(ending)
            or workspace.archive / file.archive_path == given.resolve()
        ]
        active = [file for file in named if file.archive_path not in ledger.withdrawn]
        if not named:
            raise UsageError(f"no loaded file is named {args.file}; the mart dim_files lists them")
        if len(active) > 1:
            paths = "".join(f"\n  archive/{file.archive_path} (loaded {file.loaded_at})" for file in active)
            raise UsageError(f"{len(active)} loaded files have that name; give one of these paths:{paths}")
        if not active:
            print(f"{args.file} was already withdrawn; nothing changes.")
            return 0
        ledger.record("withdrawn", archive_path=active[0].archive_path)
    print(f"archive/{active[0].archive_path} is withdrawn. The next run takes it out of the marts.")
    return 0
