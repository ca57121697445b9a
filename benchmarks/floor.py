"""The floor: DuckDB reads the report files into a typed table on disk, and applies no rule."""

import argparse
import json
from pathlib import Path

import duckdb

COLUMNS = {"frontier_id": "varchar", "date": "date", "meter": "varchar", "reported_at": "timestamp"}
COLUMNS |= {f"reading_{hour:02}": "decimal(18, 3)" for hour in range(25)}


def read_reports(inbox: Path, database: Path, memory_limit: str) -> int:
    """Returns the lines loaded. Malformed lines are skipped unexamined."""
    config = {"memory_limit": memory_limit, "preserve_insertion_order": "false"}
    with duckdb.connect(database, config={**config}) as connection:
        [(lines,)] = connection.execute(
            """create table readings as from read_csv(
                $files, columns = $columns, header = true, auto_detect = false, ignore_errors = true
            )""",
            {"files": sorted(map(str, inbox.glob("readings*.csv"))), "columns": COLUMNS},
        ).fetchall()
    return int(lines)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.floor", description=__doc__)
    parser.add_argument("inbox", type=Path)
    parser.add_argument("database", type=Path)
    parser.add_argument("--memory-limit", default="4GB")
    args = parser.parse_args()
    print(json.dumps({"lines": read_reports(args.inbox, args.database, args.memory_limit)}))
