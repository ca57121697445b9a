"""Times `lineabase portfolio` against a day's run, on a simulated year in which every frontier is under contracts.

The exit code is 1 if the work was not done; a missed target is only reported.
"""

import argparse
import json
import sys
from datetime import date, timedelta
from pathlib import Path

from benchmarks.measure import BenchmarkError, Measured, remove, run_module
from benchmarks.run import hardware
from benchmarks.targets import GB

MONTHS = 12
# A premises may have several frontiers, and plants have none.
FRONTIERS, TARGET_PREMISES = 600, 500
# After the market's last contracts, which would leave most premises out before any replay.
DAYS_AHEAD = 40
NOT_REPLAYED = {"meter_in_use", "exports_surplus", "overlap", "failed_test", "three_failures", "earlier_cancellation"}


def measure(folder: Path, frontiers: int) -> None:
    workspace, files = folder / "workspace", folder / "files"
    remove(folder)
    files.mkdir(parents=True)
    shape = ("--frontiers", frontiers, "--months", MONTHS, "--contracted-share", 1)
    market = json.loads(run_module("benchmarks.generate", files, *shape).output)
    run_module("lineabase", "init", workspace)
    runs = []
    for delivery, through in (("history", "history_through"), ("one_more_day", "one_more_day")):
        for file in (files / delivery).iterdir():
            file.rename(workspace / "inbox" / file.name)
        runs.append(run_module("lineabase", "run", "-w", workspace, "--through", market[through]))
    start = date.fromisoformat(market["one_more_day"]) + timedelta(DAYS_AHEAD)
    first, again = (
        run_module("lineabase", "portfolio", "-w", workspace, "--start", start, "--format", "json") for _ in range(2)
    )
    found = json.loads(again.output)
    replayed = len(found["frontiers"]) + sum(row["reason"] not in NOT_REPLAYED for row in found["left_out"])
    if not found["kwh_day"]:
        raise BenchmarkError("the portfolio sold nothing")
    print(hardware())
    print(f"{len(found['frontiers']) + len(found['left_out']):,} premises, of which {replayed:,} were replayed")
    for name, done in (("a day's run", runs[-1]), ("portfolio, first call", first), ("portfolio, again", again)):
        print(f"{name}: {_figures(done)}")
    if replayed >= TARGET_PREMISES:
        print(f"target, no longer than a day's run: {'met' if again.seconds <= runs[-1].seconds else 'MISSED'}")


def _figures(done: Measured) -> str:
    return f"{done.seconds:.1f} s ({done.cpu_seconds:.1f} s of CPU), {done.peak_bytes / GB:.2f} GB"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.portfolio_speed", description=__doc__)
    parser.add_argument("--frontiers", type=int, default=FRONTIERS, metavar="N")
    parser.add_argument("--dir", type=Path, default=Path(".bench"), help="for files and workspaces")
    args = parser.parse_args()
    try:
        measure(args.dir.resolve() / f"portfolio-{args.frontiers}", args.frontiers)
    except BenchmarkError as error:
        print(f"failed: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
