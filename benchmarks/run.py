"""Times the product against its two references, DuckDB's bare read and a pandas peer.

phases, in order:
  generate  13 months of simulated files, kept until the generator changes
  floor     DuckDB reads the same report files into a typed table
  build     the product's full build, kept for the later phases
  peer      the pandas peer, and the comparison of its results with the marts
  lookups   `query` and `explain` for one frontier (median of 3)
  daily     on a clone of the build: one more day (median of 3), a month's first day, an old correction, nothing new
  short     the same ordinary day on 3 months of history
  postgres  on a server of its own: the first load against a bare COPY, and what the step adds to the later days
  spark     only if named: the build and the later files on Spark, and the comparison of every mart with DuckDB's

Measurements are added to DIR/results.json as they come. A workspace's disk leaves out its archive of inputs.
The exit code is 1 if a phase failed or a comparison found a difference; a missed target is only reported.
"""

import argparse
import json
import os
import platform
import sys
from datetime import UTC, datetime
from pathlib import Path

from benchmarks.measure import BenchmarkError
from benchmarks.phases import Bench
from benchmarks.targets import GB, LARGE, SMALL, Results, measurements_table, targets_table

PHASES = ("generate", "floor", "build", "peer", "lookups", "daily", "short", "postgres", "spark")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.run", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--frontiers", type=int, nargs="+", default=[SMALL, LARGE], metavar="N")
    parser.add_argument("--dir", type=Path, default=Path(".bench"), help="for files, workspaces and results")
    parser.add_argument("--only", nargs="*", choices=PHASES, metavar="PHASE", help="with none, print saved results")
    parser.add_argument("--memory-limit", default="4GB", help="for the product and the floor (default: %(default)s)")
    return parser.parse_args()


def phases_for(frontiers: int, args: argparse.Namespace) -> list[str]:
    chosen = set(PHASES) - {"spark"} if args.only is None else args.only
    # The peer holds everything in memory, and only the largest size has a target for the short history.
    # PostgreSQL's targets are set at the smaller size.
    skipped = {"peer": frontiers > SMALL, "postgres": frontiers > SMALL, "short": frontiers < max(args.frontiers)}
    return [phase for phase in PHASES if phase in chosen and not skipped.get(phase)]


def hardware() -> str:
    memory_gb = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / GB
    system = f"{platform.system()} {platform.machine()}, Python {platform.python_version()}"
    return f"{os.cpu_count()} cores, {memory_gb:.0f} GB of memory, {system}"


def main() -> int:
    args = parse_arguments()
    folder = args.dir.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    saved = folder / "results.json"
    results: Results = json.loads(saved.read_text()) if saved.exists() else {}
    failed = False
    for frontiers in args.frontiers:
        bench = Bench(folder / str(frontiers), frontiers, args.memory_limit)
        for phase in phases_for(frontiers, args):
            print(f"{frontiers:,} frontiers: {phase}", file=sys.stderr)
            try:
                for name, figures in getattr(bench, phase)():
                    print(f"  {name}: {json.dumps(figures)}", file=sys.stderr)
                    now = datetime.now(UTC).isoformat(timespec="seconds")
                    context = {"measured_at": now, "hardware": hardware(), "memory_limit": args.memory_limit}
                    results.setdefault(str(frontiers), {})[name] = figures | context
                    saved.write_text(json.dumps(results, indent=2))
                    failed |= any(mart["different"] for mart in figures.get("marts", {}).values())
            except BenchmarkError as error:
                print(f"  failed: {error}", file=sys.stderr)
                failed = True
    print(hardware(), measurements_table(results, args.frontiers), targets_table(results, args.frontiers), sep="\n\n")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
