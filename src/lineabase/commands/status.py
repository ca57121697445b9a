"""Show the last run, the days settled, estimates, refused files and tests due."""

import argparse

from lineabase.commands import add_workspace_option


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)


def execute(args: argparse.Namespace) -> int:
    from lineabase.terminal.status import status
    from lineabase.workspace import Workspace

    print(status(Workspace.open(args.workspace)))
    return 0
