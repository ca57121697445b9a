"""The dbt files that a workspace adds to the product's."""

from pathlib import Path

from lineabase.workspace import Workspace
from lineabase.workspace.digests import dbt_files, tree_digest


def own_files(workspace: Workspace) -> list[Path]:
    return dbt_files(workspace.root)


def own_model_names(workspace: Workspace) -> list[str]:
    models = workspace.root / "models"
    return sorted(
        path.stem for path in own_files(workspace) if path.suffix in (".sql", ".py") and models in path.parents
    )


def own_models_digest(workspace: Workspace) -> str | None:
    files = own_files(workspace)
    return tree_digest(workspace.root, files) if files else None
