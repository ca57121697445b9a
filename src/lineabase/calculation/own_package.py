"""A workspace's own models, which dbt reads as a package, and what they may not do."""

import re
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml
from jinja2 import TemplateSyntaxError

from lineabase.intake.extracts import EXTRACTS
from lineabase.workspace import Workspace, durable
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.own_models import own_files

if TYPE_CHECKING:
    from dbt.contracts.graph.manifest import Manifest

PACKAGE = "workspace"
# The workspace, from the package's folder. dbt writes compiled SQL under its target folder by a file's path as given
# here, so with an absolute one it would write over the file itself.
UP = "../../"
PROJECT = f"""\
# Written by lineabase. It lets dbt read this workspace's own models as a package.
name: {PACKAGE}
config-version: 2
model-paths: [{UP}models]
macro-paths: [{UP}macros]
seed-paths: [{UP}seeds]
test-paths: [{UP}tests]
models:
  {PACKAGE}:
    +materialized: table
"""
# Published beside the models' marts.
OTHER_MARTS = re.compile(r"(fct|rpt)_backtest_\w+|fct_restatements")


def write_package(workspace: Workspace) -> None:
    path = workspace.root / ".dbt_packages" / PACKAGE / "dbt_project.yml"
    if not (path.exists() and path.read_text(encoding="utf-8") == PROJECT):
        durable.write_text(path, PROJECT)


def is_own(node: Any) -> bool:
    return bool(node.package_name == PACKAGE)


def own_path(workspace: Workspace, node: Any) -> Path:
    return workspace.root / str(node.original_file_path).removeprefix(UP)


def with_own_paths(workspace: Workspace, message: str) -> str:
    """One of dbt's messages, with the workspace's files under their real paths."""
    return re.sub(rf"{re.escape(UP)}(?=models|macros|seeds|tests)", lambda _: f"{workspace.root}/", message)


def unreadable(workspace: Workspace) -> str:
    """What dbt failed to parse. Its own message names no file for a macro's syntax, and no folder for YAML's."""
    from dbt_common.clients.jinja import get_environment

    for path in own_files(workspace):
        try:
            text = path.read_text(encoding="utf-8")
            if path.suffix == ".sql":
                get_environment().parse(text)
            elif path.suffix in (".yml", ".yaml"):
                yaml.safe_load(text)
        except (UnicodeDecodeError, TemplateSyntaxError, yaml.YAMLError):
            return str(path)
    return f"the workspace's own models, in {workspace.root / 'models'}"


def store_views_as_tables(manifest: "Manifest") -> None:
    """A view may read what is not published, so its rows are. Computing them now lets a fault name its file."""
    for node in filter(is_own, manifest.nodes.values()):
        if node.config.materialized == "view":
            node.config.materialized = "table"


def check_own_nodes(workspace: Workspace, manifest: "Manifest", unbuilt_tags: Collection[str]) -> None:
    """Refuses, before it runs, what would publish a wrong or a confidential table."""
    ours = [node for node in manifest.nodes.values() if not is_own(node) and node.is_refable]
    taken = {node.identifier.lower() for node in (*ours, *manifest.sources.values())}
    faults = []
    for node in filter(is_own, manifest.nodes.values()):
        parents = [manifest.expect(parent) for parent in getattr(node.depends_on, "nodes", [])]
        hooks = [hook.sql for name in ("pre_hook", "post_hook") for hook in getattr(node.config, name, [])]
        fault = _reads_confidential([node.raw_code, *hooks, *(getattr(parent, "identifier", "") for parent in parents)])
        if node.is_refable:
            fault = fault or _wrong_place(node, ours[0], taken) or _reads_unbuilt(node, parents, set(unbuilt_tags))
        faults.append((node, fault))
    _refuse(workspace, faults)


def check_compiled(workspace: Workspace, nodes: Iterable[Any]) -> None:
    """A macro may have named a confidential table where the model's own text does not."""
    own = filter(is_own, nodes)
    _refuse(workspace, [(node, _reads_confidential([getattr(node, "compiled_code", None) or ""])) for node in own])


def _wrong_place(node: Any, one_of_ours: Any, taken: Collection[str]) -> str | None:
    name = node.identifier.lower()
    if name in taken or OTHER_MARTS.fullmatch(name):
        return f"lineabase has a table named {node.identifier}; give this one another name"
    if (node.database, node.schema) != (one_of_ours.database, one_of_ours.schema):
        return "the marts are one schema of one database; take `schema` and `database` out of its config"
    if node.config.materialized in ("monthly_parquet", "external"):
        return f"it cannot be materialized as `{node.config.materialized}`; make it a `table`"
    return None


def _reads_unbuilt(node: Any, parents: Iterable[Any], unbuilt_tags: set[str]) -> str | None:
    if any(tag.startswith("needs_") for tag in unbuilt_tags.intersection(node.tags)):
        return None
    for parent in parents:
        for tag in sorted(unbuilt_tags.intersection(parent.tags)):
            if tag.startswith("needs_"):
                return (
                    f"it reads {parent.name}, which is built only when an optional extract is loaded; tag this model "
                    f"`{tag}` too"
                )
            if not is_own(parent):
                return f"it reads {parent.name}, which this run does not build; read another model"
    return None


def _reads_confidential(texts: Iterable[str]) -> str | None:
    kinds = "|".join(kind for kind, extract in EXTRACTS.items() if extract.confidential)
    code = re.sub(r"^\s*--.*$|\{#(?s:.*?)#\}", "", "\n".join(texts), flags=re.MULTILINE)
    if found := re.search(rf"\b(raw|stg)_({kinds})\b", code, re.IGNORECASE):
        return (
            f"it reads {found[0]}, and the reserve price is confidential (RD art. 8); "
            "fct_rd_offers says which offers were above it"
        )
    return None


def _refuse(workspace: Workspace, faults: Iterable[tuple[Any, str | None]]) -> None:
    if lines := sorted({f"{own_path(workspace, node)}: {fault}" for node, fault in faults if fault}):
        raise LineabaseError("\n".join(["the workspace's own models are refused, so nothing was published:", *lines]))
