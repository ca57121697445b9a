"""Score baseline methods on the workspace's own history."""

import argparse
import re
import sys
from pathlib import Path

from lineabase.commands import add_workspace_option


def configure(parser: argparse.ArgumentParser) -> None:
    add_workspace_option(parser)
    parser.add_argument(
        "--methods",
        type=Path,
        metavar="FILE",
        help="a CSV of your own X-of-Y methods (default: the workspace's backtest_methods.csv, if it has one)",
    )
    _add_fractions(parser, "for safe offers, the share of a day's load that a frontier can shed")


def _add_fractions(parser: argparse.ArgumentParser, share_help: str) -> None:
    parser.add_argument(
        "--shed-share",
        type=_share,
        default=0.2,
        metavar="FRACTION",
        help=f"{share_help} (default: 0.2)",
    )
    parser.add_argument(
        "--confidence",
        type=_confidence,
        default=0.9,
        metavar="FRACTION",
        help="the probability with which a safe offer is delivered (default: 0.9)",
    )


def execute(args: argparse.Namespace) -> int:
    from lineabase.lab.backtest import backtest, report_path
    from lineabase.lab.results import Results
    from lineabase.lab.terminal import summary
    from lineabase.publishing import postgres
    from lineabase.workspace import Workspace, marts

    workspace = Workspace.open(args.workspace)
    try:
        backtest(workspace, args.methods, args.shed_share, args.confidence, _show_progress)
    finally:
        _show_progress("")
    with marts.connect(workspace) as con:
        results = Results.read(con)
    print(f"Scored out of sample through {results.through}, on measured days without events.\n")
    print(summary(results))
    print(f"\nReport: {report_path(workspace)}\nMarts:  rpt_backtest_* and fct_backtest_* in {workspace.marts_path}")
    if postgres.is_wanted(workspace):
        with workspace.lock():
            print(f"Server: {postgres.catch_up(workspace)}")
    return 0


def _show_progress(step: str) -> None:
    if sys.stderr.isatty():
        print(f"\r\x1b[K{step and f'Scoring {step}'}", end="", file=sys.stderr, flush=True)


def _share(text: str) -> float:
    if not (re.fullmatch(r"1|[01]?\.[0-9]{1,6}", text) and 0 < float(text) <= 1):
        raise argparse.ArgumentTypeError(f"{text!r} is not a fraction above 0 and up to 1; write 0.2 for 20%")
    return float(text)


def _confidence(text: str) -> float:
    if not (re.fullmatch(r"0?\.[0-9]{1,6}", text) and 0.5 <= float(text) <= 0.99):
        raise argparse.ArgumentTypeError(f"{text!r} is not a fraction from 0.5 to 0.99; write 0.9 for 90%")
    return float(text)
