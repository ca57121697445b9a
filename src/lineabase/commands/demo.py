"""Simulate a small market, settle it, build its site, and say where to look."""

import argparse
import shlex
import shutil
import sys
from datetime import timedelta
from pathlib import Path


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("dir", type=Path, nargs="?", default=Path("demo"), metavar="DIR", help="default: ./demo")


def execute(args: argparse.Namespace) -> int:
    from lineabase.pipeline import RunRequest
    from lineabase.reports.site import build_months
    from lineabase.simulation import simulate
    from lineabase.terminal.progress import run_and_report
    from lineabase.terminal.summary import labelled
    from lineabase.workspace import SIMULATED_MARKER, Workspace, marts
    from lineabase.workspace.errors import UsageError

    folder = args.dir.expanduser()
    if folder.is_dir() and any(folder.iterdir()) and not (folder / SIMULATED_MARKER).exists():
        raise UsageError(f"{folder} is not empty and is no demo; name a new folder, so that no real data is mixed in")
    workspace = Workspace.create(folder)
    (workspace.root / SIMULATED_MARKER).write_text("Every figure in this workspace is simulated.\n", encoding="utf-8")
    print(f"Simulating a market in {workspace.inbox}", flush=True)
    market = simulate(workspace.inbox)
    exit_code = run_and_report(RunRequest(workspace.root, through=market.through))
    with marts.connect(workspace) as con:
        months = marts.rows(con, "select month from rpt_rd_indicators where offers_presented > 0")
        (aggregator,) = marts.rows(con, "select min(agent_id) as agent_id from dim_customers")
    site = build_months(workspace, [row["month"] for row in months])
    print(labelled({"Public site": f"{site.index.as_uri()} ({len(site.periods)} months)"}))
    print("\nOpen the site in a browser, then try:")
    for command in (
        "status",
        f"explain {market.verified_contract_id} --date {market.verified_on}",
        f"agenda --today {market.through + timedelta(1)}",
        "reconcile",
        f"portal --agent {aggregator['agent_id']}",
        'query "select programme, sum(saved_kwh) as kwh from fct_savings group by 1"',
    ):
        print(f"  {_program()} {command} -w {shlex.quote(str(folder))}")
    return exit_code


def _program() -> str:
    """The command as the user can call it: `make demo` runs it from an environment that is not on their PATH."""
    called = Path(sys.argv[0])
    return shlex.quote(str(called)) if called.stem == "lineabase" and not shutil.which("lineabase") else "lineabase"
