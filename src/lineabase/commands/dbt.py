"""Run a dbt command on the last build, such as `test`, `show --select MODEL` or `compile`. Publishes nothing."""

import argparse

from lineabase.commands import add_workspace_option


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    parser.add_argument("arguments", nargs=argparse.REMAINDER, metavar="DBT_ARGUMENTS")


def execute(args: argparse.Namespace) -> int:
    from lineabase.calculation.console import run_dbt
    from lineabase.workspace import Workspace

    return 0 if run_dbt(Workspace.open(args.workspace), args.arguments) else 1
