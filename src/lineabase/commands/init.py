"""Make a workspace, with its settings, its inbox and a template of each extract."""

import argparse
from pathlib import Path


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("dir", type=Path, metavar="DIR")


def execute(args: argparse.Namespace) -> int:
    import shlex

    from lineabase.workspace import Workspace

    workspace = Workspace.create(args.dir)
    print(f"The workspace is ready at {workspace.root}")
    print("Put extracts in inbox/ (templates/ shows their columns), then call:")
    print(f"  lineabase run -w {shlex.quote(str(args.dir))}")
    return 0
