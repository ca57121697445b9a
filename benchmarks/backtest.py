"""Times `lineabase backtest`, with every hourly and daily method, on 12 months of a simulated market.

The market is generated and settled once, and kept in DIR. The exit code is 1 if the work was not done; a missed
target is only reported.
"""

import argparse
import json
import sys
from pathlib import Path

from benchmarks.measure import BenchmarkError, remove, run_module
from benchmarks.run import hardware
from benchmarks.targets import GB

MONTHS = 12
TARGET_FRONTIERS, TARGET_SECONDS, TARGET_BYTES = 1000, 60, 4 * GB
# Plants, and frontiers that joined late, are not scored.
LEAST_SHARE_SCORED = 0.9


def settled_workspace(folder: Path, frontiers: int) -> Path:
    workspace, files = folder / "workspace", folder / "files"
    if not (workspace / "published" / "marts.duckdb").exists():
        print(f"generating and settling {frontiers:,} frontiers", file=sys.stderr)
        remove(folder)
        files.mkdir(parents=True)
        market = json.loads(
            run_module("benchmarks.generate", files, "--frontiers", frontiers, "--months", MONTHS).output
        )
        run_module("lineabase", "init", workspace)
        for file in [*(files / "history").iterdir(), *(files / "one_more_day").iterdir()]:
            file.rename(workspace / "inbox" / file.name)
        run_module("lineabase", "run", "-w", workspace, "--through", market["one_more_day"])
    return workspace


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.backtest", description=__doc__)
    parser.add_argument("--frontiers", type=int, default=TARGET_FRONTIERS, metavar="N")
    parser.add_argument("--dir", type=Path, default=Path(".bench"), help="for files and workspaces")
    args = parser.parse_args()
    try:
        workspace = settled_workspace(args.dir.resolve() / f"backtest-{args.frontiers}", args.frontiers)
        done = run_module("lineabase", "backtest", "-w", workspace)
        counts = """
            select count(*) as methods, count(*) filter (grain = 'day') as daily,
                coalesce(min(frontiers), 0) as frontiers
            from rpt_backtest_methods
        """
        (scored,) = json.loads(run_module("lineabase", "query", "-w", workspace, "--format", "json", counts).output)
        if scored["frontiers"] < LEAST_SHARE_SCORED * args.frontiers:
            raise BenchmarkError(f"a method scored only {scored['frontiers']} of {args.frontiers} frontiers")
    except BenchmarkError as error:
        print(f"failed: {error}", file=sys.stderr)
        return 1
    print(hardware())
    print(
        f"{scored['daily']} daily and {scored['methods'] - scored['daily']} hourly methods, each on at least "
        f"{scored['frontiers']:,} frontiers: {done.seconds:.1f} s ({done.cpu_seconds:.1f} s of CPU), "
        f"{done.peak_bytes / GB:.2f} GB"
    )
    if args.frontiers == TARGET_FRONTIERS:
        is_met = done.seconds < TARGET_SECONDS and done.peak_bytes < TARGET_BYTES
        print(f"target, under {TARGET_SECONDS} s and {TARGET_BYTES / GB:.0f} GB: {'met' if is_met else 'MISSED'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
