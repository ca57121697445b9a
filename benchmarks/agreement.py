"""Compares the peer's results with the product's marts, row by row and to the Wh."""

import argparse
import json
from pathlib import Path

import duckdb

from lineabase.workspace.sql import exact_path, literal

HOURS = [f"{hour:02}" for hour in range(1, 25)]
# Each mart's key, and the columns compared.
MARTS = {
    "fct_readings": ("frontier_id date", "source reason hours_out_of_range kwh " + " ".join(f"kwh_{h}" for h in HOURS)),
    "fct_typical_curves": ("frontier_id month curve_day_type hour", "origin kwh low_kwh high_kwh"),
    "fct_baselines": ("ddv_frontier_id calculated_on day_type", "cause sample_days estimate_kwh tier lbc_kwh"),
    "fct_contracts": ("contract_id", "status reason"),
    "fct_ddv_frontier_days": ("contract_id ddv_frontier_id date", "lbc_kwh measured_kwh ddvv_kwh reason"),
    "fct_ddv_contract_days": ("contract_id date", "status programmed_kwh ddvv_kwh"),
}
GIVENS = {
    "accepted_offers": "select offer_id, date from fct_rd_offers where status = 'accepted'",
    "sanctioned_days": "select ddv_frontier_id, date from fct_baseline_days where sanction is not null",
}


def export_givens(marts: duckdb.DuckDBPyConnection, peer_folder: Path) -> None:
    """What the peer is told, since it computes neither the RD mechanism nor sanctions."""
    peer_folder.mkdir(parents=True, exist_ok=True)
    for name, query in GIVENS.items():
        marts.execute(f"copy ({query}) to {literal(peer_folder / f'{name}.csv')} (header)")


def _peer_rows(peer_folder: Path, mart: str) -> str:
    table = f"read_parquet({exact_path(peer_folder / f'{mart}.parquet')})"
    if mart != "fct_typical_curves":
        return table
    lists = [f"unnest([{', '.join(f'{name}_{h}' for h in HOURS)}]) as {name}" for name in ("wh", "low_wh", "high_wh")]
    columns = ["frontier_id", "month", "curve_day_type", "origin", "unnest(range(1, 25)) as hour", *lists]
    return f"(select {', '.join(columns)} from {table})"


def compare(marts: duckdb.DuckDBPyConnection, peer_folder: Path, mart: str, where: str = "true") -> dict[str, object]:
    """Rows compared, rows that differ or that one side lacks, and the keys of the first few."""
    keys, columns = (names.split() for names in MARTS[mart])
    present = marts.sql(f"from {mart} limit 0").columns
    differences = [
        f"(ours.{name} * 1000)::bigint is distinct from theirs.{name.replace('kwh', 'wh')}"
        if "kwh" in name
        else f"ours.{name} is distinct from theirs.{name}"
        for name in columns
        if name in present
    ]
    # The peer settles end users only.
    end_users = f"frontier_id in (select frontier_id from {_peer_rows(peer_folder, 'fct_readings')})"
    in_scope = end_users if "frontier_id" in keys else "true"
    key, differs = ", ".join(keys), " or ".join(["ours.found is null", "theirs.found is null", *differences])
    [(rows, different, examples)] = marts.execute(f"""
        with ours as (select *, true as found from {mart} where {where} and {in_scope}),
        theirs as (select *, true as found from {_peer_rows(peer_folder, mart)} where {where}),
        pairs as (select {key}, {differs} as differs from ours full join theirs using ({key}))
        select count(*), count(*) filter (differs), min(case when differs then concat_ws(' ', {key}) end, 3)
        from pairs
    """).fetchall()
    return {"rows": rows, "different": different, "examples": examples or []}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.agreement", description=__doc__)
    parser.add_argument("action", choices=["givens", "compare"])
    parser.add_argument("workspace", type=Path)
    parser.add_argument("peer_folder", type=Path)
    args = parser.parse_args()
    with duckdb.connect(args.workspace / "published" / "marts.duckdb", read_only=True) as connection:
        if args.action == "givens":
            export_givens(connection, args.peer_folder)
        else:
            print(json.dumps({"marts": {mart: compare(connection, args.peer_folder, mart) for mart in MARTS}}))
