"""Finds tables that give different figures for one thing, where the later would replace the earlier unnoticed."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection

from lineabase.intake.extracts import EXTRACTS
from lineabase.intake.extracts.model import HOURS
from lineabase.workspace.sql import exact_path, identifier


@dataclass(frozen=True)
class Disagreement:
    earlier_load_id: int
    later_load_id: int
    count: int
    # The key of one such row, such as `F1, 2026-07-14, main`.
    example: str


def disagreements(
    kind: str, paths: Sequence[Path], con: DuckDBPyConnection, *, same_stamp: bool = False
) -> list[Disagreement]:
    """Between those loads of one kind. With `same_stamp`, a report that was sent later is a correction."""
    extract = EXTRACTS[kind]
    if len(paths) < 2:
        return []
    rows = f"read_parquet([{', '.join(map(exact_path, paths))}], hive_partitioning = false)"
    if "date" in extract.key or kind == "readings":
        # Most files of a long history share no day, which is quick to see.
        query = f"SELECT date FROM {rows} GROUP BY date HAVING min(_load_id) < max(_load_id)"
        if not con.execute(f"{query} LIMIT 1").fetchall():
            return []
    if kind == "readings":
        keys, others = ["frontier_id", "date", "meter"], ["is_register", *(["reported_at"] if same_stamp else [])]
        figures = [f"hash({', '.join(f'micro_{hour:02}' for hour in HOURS)})"]
        faults = (
            "values_off <> 0 OR non_numeric_values + foreign_separators + negative_hours > 0 OR is_estimated IS TRUE"
        )
        rows = f"(FROM {rows} WHERE line_problem IS NULL AND NOT ({faults}))"
    else:
        keys, others = [*extract.key_sql, *([extract.row_per] if extract.row_per else [])], []
        figures = [
            f"CASE WHEN contains(_stated, ',{column.name},') THEN {identifier(name)} END"
            if extract.in_pieces
            else identifier(name)
            for column in extract.columns
            for name in column.names
            if column.type.family == "decimal"
        ]
    if not figures:
        return []
    differ = " OR ".join(f"min({figure}) < max({figure})" for figure in figures)
    query = f"""
        SELECT earlier, later, count(*), min(example) FROM (
            SELECT min(_load_id) AS earlier, max(_load_id) AS later, concat_ws(', ', {", ".join(keys)}) AS example
            FROM {rows} GROUP BY {", ".join((*keys, *others))} HAVING earlier < later AND ({differ})
        ) GROUP BY ALL ORDER BY ALL"""
    return [Disagreement(*row) for row in con.execute(query).fetchall()]
