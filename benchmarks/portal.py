"""Times `lineabase portal` against a day's run, where one agent has every premises and each has its own customer.

The market is generated and settled anew in DIR. The exit code is 1 if the work was not done; a missed target is only
reported.
"""

import argparse
import csv
import json
import re
import sys
from pathlib import Path

from benchmarks.measure import BenchmarkError, remove, run_module
from benchmarks.run import hardware

AGENT = "SIM01C"
# Plants, and frontiers that joined late, have no premises.
FRONTIERS = 220


def give_all_to_one_agent(history: Path) -> None:
    for file in history.glob("*.csv"):
        if file.stem not in ("agents", "retailer_demand") and not file.stem.startswith("readings"):
            file.write_text(re.sub(r"SIM\d\dC", AGENT, file.read_text("utf-8")), "utf-8")

    def ids(kind: str, column: str) -> list[str]:
        return sorted(
            {row[column] for row in csv.DictReader((history / f"{kind}.csv").read_text("utf-8").splitlines())}
        )

    shares = [f"{id},{AGENT},2020-01-01,C{id},0.7" for id in ids("ddv_frontiers", "ddv_frontier_id")]
    terms = [f"{id},12" for id in ids("contracts", "contract_id")]
    for kind, header, rows in (
        ("customer_shares", "ddv_frontier_id,agent_id,from_date,customer_id,share", shares),
        ("contract_terms", "contract_id,availability_price_cop_kwh", terms),
    ):
        (history / f"{kind}.csv").write_text("\n".join([header, *rows, ""]), "utf-8")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.portal", description=__doc__)
    parser.add_argument("--frontiers", type=int, default=FRONTIERS, metavar="N")
    parser.add_argument("--dir", type=Path, default=Path(".bench"), help="for files and workspaces")
    args = parser.parse_args()
    folder = args.dir.resolve() / f"portal-{args.frontiers}"
    workspace, files = folder / "workspace", folder / "files"
    remove(folder)
    files.mkdir(parents=True)
    try:
        options = ("--frontiers", args.frontiers, "--contracted-share", 1)
        market = json.loads(run_module("benchmarks.generate", files, *options).output)
        give_all_to_one_agent(files / "history")
        run_module("lineabase", "init", workspace)
        for delivery, through in (("history", "history_through"), ("one_more_day", "one_more_day")):
            for file in (files / delivery).iterdir():
                file.rename(workspace / "inbox" / file.name)
            day = run_module("lineabase", "run", "-w", workspace, "--through", market[through])
        portal = run_module("lineabase", "portal", "-w", workspace, "--agent", AGENT, "--format", "json")
    except BenchmarkError as error:
        print(f"failed: {error}", file=sys.stderr)
        return 1
    print(hardware())
    print(
        "{premises} premises, {contracts} contracts, {customers} customers, {pages} pages".format_map(
            json.loads(portal.output)
        )
    )
    for name, done in (("a day's run", day), ("portal", portal)):
        print(f"{name}: {done.seconds:.1f} s ({done.cpu_seconds:.1f} s of CPU)")
    print(f"target, no longer than a day's run: {'met' if portal.seconds <= day.seconds else 'MISSED'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
