"""The marts that a build has made so far, with what later steps need to know of each."""

import json
from collections.abc import Iterable
from typing import Any

from lineabase.workspace import Workspace, durable


def record_marts(workspace: Workspace, step: str, nodes: Iterable[Any]) -> None:
    """Keeps the marts among the dbt nodes that a step built."""
    marts = [
        {
            "name": node.name,
            "materialized": node.config.materialized,
            "sql": node.compiled_code if node.config.materialized == "view" else None,
            "description": node.description,
            "columns": {name: column.description for name, column in node.columns.items()},
        }
        for node in nodes
        if node.fqn[1] == "marts"
    ]
    durable.write_text(workspace.build / "catalog" / f"{step}.json", json.dumps(marts))


def built_marts(workspace: Workspace) -> list[dict[str, Any]]:
    """In the order built, so that each view follows what it reads."""
    steps = (workspace.build / "catalog" / f"{step}.json" for step in ("readings", "settle"))
    return [mart for path in steps if path.exists() for mart in json.loads(path.read_text(encoding="utf-8"))]
