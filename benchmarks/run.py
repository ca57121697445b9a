"""Times the product on simulated markets, against DuckDB's bare read and a pandas peer.

phases, in order:
  floor     DuckDB reads the same report files into a typed table (median of 3)
  build     the product's full build, kept for the later phases
  peer      the pandas peer, and the comparison of its results with the marts
  lookups   `query` and `explain` for one frontier, and one day's out-of-range hours (median of 3)
  daily     on a clone of the build: one more day (median of 3), a month's first day, an old correction to one
            frontier and to all, nothing new
  views     `fct_out_of_range_hours` and `fct_meter_notices` counted by month, and one day's out-of-range hours
  in_a_row  on a clone of the build: each later day in its own run, the last of them a month's first
  tight     the full build and one more day, under a memory limit of 1GB
  released  one more day, in turns with the same day on the commit that --against names
  postgres  on a server of its own: the first load against a bare COPY, and what the step adds to the later days
  spark     the build and the later files on Spark, and the comparison of every mart with DuckDB's

A market's files are kept until the generator changes. Measurements are added to DIR/results.json as they come.
The exit code is 1 if a run failed or a comparison found a difference; a missed target is only reported.
"""

import argparse
import json
import os
import platform
import sys
from datetime import UTC, datetime
from pathlib import Path

from benchmarks.markets import MARKETS, market
from benchmarks.measure import BenchmarkError
from benchmarks.phases import Bench
from benchmarks.targets import GB, Results, measurements_table, targets_table

PHASES = ("floor", "build", "peer", "lookups", "daily", "views", "in_a_row", "tight", "released", "postgres", "spark")
RELEASED = "10be0c1"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.run", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "markets",
        nargs="*",
        default=list(MARKETS),
        help=f"{', '.join(MARKETS)} (the default), a number of frontiers, or both, as in national@2000",
    )
    parser.add_argument("--dir", type=Path, default=Path(".bench"), help="for files, workspaces and results")
    parser.add_argument("--only", nargs="*", choices=PHASES, metavar="PHASE", help="with none, print saved results")
    parser.add_argument("--memory-limit", default="4GB", help="for the product and the floor (default: %(default)s)")
    parser.add_argument("--against", default=RELEASED, metavar="COMMIT", help="default: %(default)s")
    parser.add_argument("--spark-master", help="a cluster that can see DIR (default: local mode)")
    args = parser.parse_args()
    for name in args.markets:
        try:
            market(name)
        except ValueError:
            parser.error(f"there is no market named {name}")
    return args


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
    failures = []
    for name in args.markets:
        shape, usual = market(name)
        bench = Bench(folder / name, shape, args.memory_limit, args.against, args.spark_master)
        for phase in (phase for phase in PHASES if phase in (usual if args.only is None else args.only)):
            print(f"{name}: {phase}", file=sys.stderr)
            try:
                for work, figures in getattr(bench, phase)():
                    print(f"  {work}: {json.dumps(figures)}", file=sys.stderr)
                    now = datetime.now(UTC).isoformat(timespec="seconds")
                    context = {"measured_at": now, "hardware": hardware(), "memory_limit": args.memory_limit}
                    results.setdefault(name, {})[work] = context | figures
                    saved.write_text(json.dumps(results, indent=2))
                    if any(mart["different"] for mart in figures.get("marts", {}).values()):
                        raise BenchmarkError(f"{work} found rows that differ")
                    if figures.get("failures"):
                        raise BenchmarkError("\n".join(figures["failures"]))
            except BenchmarkError as error:
                print(f"  failed: {error}", file=sys.stderr)
                failures.append(f"FAILED: {name}, {phase}: {error}")
    asked = {name: results.get(name, {}) for name in args.markets}
    print(hardware(), measurements_table(asked), targets_table(asked), *failures, sep="\n\n")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
