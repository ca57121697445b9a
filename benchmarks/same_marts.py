"""Compares every mart of two workspaces, row by row."""

import argparse
import json
from pathlib import Path

import duckdb

from lineabase.workspace.sql import identifier, literal

# These tell when and in what order the files were loaded.
ARRIVAL_MARTS = {"dim_files", "fct_restatements"}
ARRIVAL_COLUMNS = {"load_id", "official_load_id", "published_at"}
SLICE_FRONTIERS = 2000


def compare(first: Path, second: Path) -> dict[str, dict[str, int]]:
    """For each mart, the first workspace's rows, and the rows that only one of the two has."""
    with duckdb.connect() as con:
        con.execute("set enable_progress_bar = false")
        for name, workspace in (("one", first), ("other", second)):
            con.execute(f"attach {literal(workspace / 'published' / 'marts.duckdb')} as {name} (read_only)")
        marts = con.execute(
            "select table_name, list(distinct column_name) from duckdb_columns() "
            "where database_name in ('one', 'other') and not internal group by 1 order by 1"
        ).fetchall()
        slices = _frontier_slices(con)
        return {
            mart: _compare_mart(con, mart, columns, slices if "frontier_id" in columns else ["true"])
            for mart, columns in marts
            if mart not in ARRIVAL_MARTS
        }


def _frontier_slices(con: duckdb.DuckDBPyConnection) -> list[str]:
    """Conditions of which every row meets exactly one. A slice's hours fit in memory."""
    ids = [literal(id_) for (id_,) in con.execute("select frontier_id from one.dim_frontiers order by 1").fetchall()]
    bounds = ids[SLICE_FRONTIERS::SLICE_FRONTIERS]
    lows, highs = ["''", *bounds], [*(f"frontier_id < {bound}" for bound in bounds), "true"]
    return [*(f"frontier_id >= {low} and {high}" for low, high in zip(lows, highs, strict=True)), "frontier_id is null"]


def _compare_mart(con: duckdb.DuckDBPyConnection, mart: str, columns: list[str], slices: list[str]) -> dict[str, int]:
    kept = ", ".join(identifier(column) for column in columns if column not in ARRIVAL_COLUMNS)
    counts = [
        con.execute(f"""
            select coalesce(sum(ones), 0), coalesce(sum(abs(ones - others)), 0) from (
                select count(*) filter (is_one) as ones, count(*) filter (not is_one) as others
                from (
                    select {kept}, true as is_one from one.{mart} where {condition}
                    union all select {kept}, false from other.{mart} where {condition}
                )
                group by {kept}
            )
        """).fetchall()[0]
        for condition in slices
    ]
    return {"rows": sum(rows for rows, _ in counts), "different": sum(different for _, different in counts)}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.same_marts", description=__doc__)
    parser.add_argument("workspaces", type=Path, nargs=2)
    print(json.dumps({"marts": compare(*parser.parse_args().workspaces)}))
