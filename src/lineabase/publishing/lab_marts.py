"""The backtest's marts, kept as Parquet under published/backtest so that every later publication has them."""

import json
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import duckdb

from lineabase.workspace import Workspace, durable
from lineabase.workspace.sql import exact_path, identifier, literal

CATALOG = "catalog.json"


def kept_marts(workspace: Workspace) -> list[dict[str, Any]]:
    """The last backtest's marts, as entries of the catalog that `publish` takes."""
    if not (results := _results(workspace)):
        return []
    return [
        {**mart, "materialized": "table", "sql": f"from read_parquet({exact_path(file)}, hive_partitioning = false)"}
        for mart in json.loads((results[-1] / CATALOG).read_text(encoding="utf-8"))
        if (file := results[-1] / f"{mart['name']}.parquet").exists()
    ]


def keep(workspace: Workspace, con: duckdb.DuckDBPyConnection, marts: Mapping[str, Mapping[str, Any]]) -> None:
    """Writes these tables of `con` to a new folder, which appears whole or not at all."""
    earlier = _results(workspace)
    draft = durable.fresh_folder(workspace.published / "backtest" / ".partial")
    for name in marts:
        file = draft / f"{name}.parquet"
        con.execute(f"copy (from {identifier(name)} order by all) to {literal(file)} (compression zstd)")
        durable.sync(file)
    catalog = [
        {"name": name, "description": mart["description"], "columns": mart["columns"]} for name, mart in marts.items()
    ]
    durable.write_text(draft / CATALOG, json.dumps(catalog, indent=1))
    durable.move(draft, draft.with_name(str(int(earlier[-1].name) + 1 if earlier else 1)))
    for folder in earlier:
        shutil.rmtree(folder)


def _results(workspace: Workspace) -> list[Path]:
    folders = (path.parent for path in workspace.published.glob(f"backtest/*/{CATALOG}"))
    return sorted((folder for folder in folders if folder.name.isdecimal()), key=lambda folder: int(folder.name))
