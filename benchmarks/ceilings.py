"""Times `agenda`, `plan` and `live` against `query`: `python -m benchmarks.ceilings FOLDER [PREMISES]`.

Every premises of its simulated market has a programme on one day ahead. FOLDER keeps the market for the next call.
"""

import os
import random
import statistics
import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path

from lineabase import api
from lineabase.workspace import Workspace

FIRST, THROUGH, DAY = date(2024, 7, 1), date(2024, 10, 31), date(2024, 11, 5)
REPEATS = 7


def _columns(family: str) -> str:
    return ",".join(f"{family}_{hour:02}" for hour in range(1, 25))


def _settle(root: Path, count: int) -> None:
    dice, ids = random.Random(1), [f"P{number}" for number in range(count)]
    days = [FIRST + timedelta(days=offset) for offset in range((THROUGH - FIRST).days + 1)]
    terms = "contract_id,generator_id,plant_id,agent_id,registered_on,start_date,end_date,ddv_frontier_id,kwh_day"
    extracts = {
        "frontiers": ["frontier_id,agent_id,start_date", *(f"F{id},A,{FIRST}" for id in ids)],
        "ddv_frontiers": [
            "ddv_frontier_id,frontier_id,agent_id,registered_on",
            *(f"{id},F{id},A,2024-10-01" for id in ids),
        ],
        "contracts": [terms, *(f"C,G,U,A,2024-10-20,2024-11-01,2024-11-20,{id},480" for id in ids)],
        "activations": [f"contract_id,date,{_columns('mwh')}", f"C,{DAY}" + f",{count / 100}" * 24],
        "readings": [
            f"frontier_id,date,{_columns('kwh')}",
            *(
                f"F{id},{day}," + ",".join(f"{dice.uniform(90, 110):.3f}" for _ in range(24))
                for id in ids
                for day in days
            ),
        ],
    }
    inbox = Workspace.create(root, "format_version = 1\n[inbox]\nquiet_seconds = 0\n").inbox
    for kind, lines in extracts.items():
        (inbox / f"{kind}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    api.open(root).run()


def _cpu_seconds(*arguments: object) -> float:
    def once() -> float:
        before = sum(os.times()[2:4])
        subprocess.run([sys.executable, "-m", "lineabase", *map(str, arguments)], check=True, capture_output=True)
        return sum(os.times()[2:4]) - before

    return statistics.median(once() for _ in range(REPEATS))


def main(root: Path, count: int) -> None:
    if not (root / "published").exists():
        _settle(root, count)
    export = root / "readings_so_far.csv"
    quarters = (f"FP0,{DAY} {minute // 60:02}:{minute % 60:02},20\n" for minute in range(0, 14 * 60, 15))
    export.write_text("frontier_id,interval_start,kwh\n" + "".join(quarters), encoding="utf-8")
    query = _cpu_seconds("query", "-w", root, "select count(*) from rpt_ceilings")
    live = _cpu_seconds("live", "-w", root, "P0", "--date", DAY, export)
    # `check` reads the same file and does nothing else, so it is what reading costs beyond starting and connecting.
    reading = _cpu_seconds("check", "-w", root, export) - _cpu_seconds("query", "-w", root, "select 1")
    for name, seconds in {
        "query": query,
        "agenda": _cpu_seconds("agenda", "-w", root),
        "agenda --to": _cpu_seconds("agenda", "-w", root, "--to", root / "agenda.ics"),
        "plan, one premises": _cpu_seconds("plan", "-w", root, "--date", DAY, "P0"),
        "plan, all premises": _cpu_seconds("plan", "-w", root, "--date", DAY),
        "plan --to, all premises": _cpu_seconds("plan", "-w", root, "--date", DAY, "--to", root / "pages"),
        "live": live,
        "live, less reading its file": live - reading,
    }.items():
        print(f"{name:30}{seconds:6.2f} CPU s{seconds / query:6.1f}x")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 200)
