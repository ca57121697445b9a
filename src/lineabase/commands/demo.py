"""Simulate a small market, settle it, and say where to look."""

import argparse
from pathlib import Path

MARKER = "SIMULATED.txt"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("dir", type=Path, nargs="?", default=Path("demo"), metavar="DIR", help="default: ./demo")


def execute(args: argparse.Namespace) -> int:
    from lineabase.errors import UsageError
    from lineabase.pipeline import RunRequest
    from lineabase.progress import run_and_report
    from lineabase.simulation import simulate
    from lineabase.workspace import Workspace

    if args.dir.is_dir() and any(args.dir.iterdir()) and not (args.dir / MARKER).exists():
        raise UsageError(f"{args.dir} is not empty and is no demo; name a new folder, so that no real data is mixed in")
    workspace = Workspace.create(args.dir)
    (workspace.root / MARKER).write_text("Every figure in this workspace is simulated.\n", encoding="utf-8")
    print(f"Simulating a market in {workspace.inbox}", flush=True)
    market = simulate(workspace.inbox)
    return run_and_report(RunRequest(workspace.root, through=market.through))
