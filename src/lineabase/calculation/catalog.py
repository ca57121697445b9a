"""The marts that a build has made so far, with what later steps need to know of each."""

import json
from collections.abc import Iterable
from typing import Any

from lineabase.calculation.own_package import is_own
from lineabase.workspace import Workspace, durable

NOT_COPIED = ("view", "monthly_parquet")


def record_marts(workspace: Workspace, step: str, nodes: Iterable[Any]) -> None:
    """Keeps the marts among the dbt nodes that a step built: ours, and every model of the workspace's own."""
    marts = [
        {
            "name": node.alias,
            "materialized": node.config.materialized if node.config.materialized in NOT_COPIED else "table",
            "sql": node.compiled_code if node.config.materialized == "view" else None,
            "description": node.description,
            "columns": {name: column.description for name, column in node.columns.items()},
            "is_own": is_own(node),
        }
        for node in nodes
        if node.resource_type == "model" and (is_own(node) or node.fqn[1] == "marts")
    ]
    durable.write_text(workspace.build / "catalog" / f"{step}.json", json.dumps(marts))


def built_marts(workspace: Workspace) -> list[dict[str, Any]]:
    """In the order built, so that each view follows what it reads."""
    steps = (workspace.build / "catalog" / f"{step}.json" for step in ("readings", "settle"))
    return [mart for path in steps if path.exists() for mart in json.loads(path.read_text(encoding="utf-8"))]
