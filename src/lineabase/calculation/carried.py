"""The tables that a build keeps for the next one, which reads each as a source and computes only what it lacks.

`sources.yml` says which they are.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from lineabase.calculation.declared import declared_columns, declared_tables
from lineabase.workspace import Workspace


@dataclass(frozen=True)
class Carried:
    model: str
    source: str
    suffix: str
    columns: Mapping[str, str]

    def path(self, workspace: Workspace, build_id: str) -> Path:
        return workspace.store / "inputs" / f"{build_id}{self.suffix}.parquet"

    def columns_on(self, target: str) -> dict[str, str]:
        """For the empty source of a build that starts from nothing. They are the same on either engine."""
        return dict(self.columns)


def _suffix(source: str) -> str:
    """`published_inputs` has no suffix, because existing workspaces store it without one."""
    return "" if source == "published_inputs" else f".{source.removeprefix('published_')}"


CARRIED = tuple(
    Carried(model, name, _suffix(name), declared_columns(table))
    for name, table in declared_tables("raw").items()
    if (model := table.get("config", {}).get("meta", {}).get("carries"))
)
