"""A few models and their upstream models, for commands that compute while a person waits.

dbt compiles them once, from a copy of the project that holds nothing else. The SQL is kept in the user's cache, under
a key of all that dbt was given: the project, its own version and the facts. A run's dates are not among those facts.
"""

import re
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import duckdb

from lineabase.calculation._compiled import VARIABLES, Builder, Model
from lineabase.calculation.engines import build_database
from lineabase.calculation.facts import run_facts
from lineabase.calculation.sources import source_files
from lineabase.intake.extracts import EXTRACTS
from lineabase.workspace import Workspace, _user_cache, database, progress
from lineabase.workspace.bundled_files import bundled
from lineabase.workspace.digests import code_digest, digest, files_digest
from lineabase.workspace.plan import Plan

# If this missed a model, dbt would refuse to parse the one that reads it.
REF = re.compile(r"""ref\(\s*["'](\w+)["']\s*\)""")
ALWAYS = ("dbt_project.yml", "profiles.yml", "models/staging/sources.yml", "macros/**/*.sql", "seeds/*.yml")
# Only materializations and unit tests read these.
_NOT_COMPILED = ("database", "build_folder", "bulk", "in_unit_tests")


def build_excerpt(workspace: Workspace, plan: Plan, models: Iterable[str]) -> None:
    """A full build into the plan's database, without the models' YAML, which has their data tests and contracts."""
    workspace.build.mkdir(parents=True, exist_ok=True)
    with database.connect(workspace, build_database(workspace)) as con:
        _builder(workspace, plan, names := list(models), con).build(names, source_files(workspace, plan))


def needed_files(project: Path, models: Iterable[str]) -> set[Path]:
    nodes = {path.stem: path for path in (*project.glob("models/**/*.sql"), *project.glob("seeds/*.csv"))}
    waiting = [*(path for pattern in ALWAYS for path in project.glob(pattern)), *(nodes[name] for name in models)]
    needed: set[Path] = set()
    while waiting:
        if (path := waiting.pop()) not in needed:
            needed.add(path)
            waiting += [nodes[name] for name in REF.findall(path.read_text(encoding="utf-8")) if name in nodes]
    return needed


def _builder(workspace: Workspace, plan: Plan, models: Iterable[str], con: duckdb.DuckDBPyConnection) -> Builder:
    """One that can build these models in `con`, on the plan's dates."""
    facts = run_facts(workspace, plan)
    variables = {name: facts[name] for name in VARIABLES}
    compiled = {name: value for name, value in facts.items() if name not in (*VARIABLES, *_NOT_COMPILED)}
    # An extract that is not loaded is an empty one.
    compiled["loaded"] = sorted(EXTRACTS)
    names = sorted(models)
    tools = version("dbt-core"), version("dbt-duckdb"), files_digest([Path(__file__)]), Model._fields
    key = digest(code_digest(), tools, names, compiled)
    if (kept := _user_cache.recall("sql", key)) is None:
        progress.begin("compile")
        _user_cache.keep("sql", key, kept := _compile(workspace, plan, names, compiled))
    return Builder(con, {name: Model(*fields) for name, fields in kept.items()}, variables, workspace.settings.engine)


def _compile(workspace: Workspace, plan: Plan, models: list[str], facts: Mapping[str, Any]) -> dict[str, Model]:
    from lineabase.calculation import dbt

    whole = bundled("dbt_project")
    with tempfile.TemporaryDirectory(prefix="lineabase-compile-") as folder:
        excerpt = Path(folder)
        for path in needed_files(whole, models):
            copy = excerpt / path.relative_to(whole)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
        variables = {"is_excerpt": True, "run": {**facts, "database": str(excerpt / build_database(workspace).name)}}
        manifest = dbt._invoke(
            workspace, plan, ["parse", "--no-partial-parse"], variables, None, project=excerpt
        ).result
        # With no connection, a model that asked the database something as it compiles would fail.
        arguments = ["compile", "--no-introspect", "--no-populate-cache", "--threads", "1"]
        dbt._invoke(workspace, plan, arguments, variables, manifest, project=excerpt)
    return {node.name: _model(node, is_wanted=node.name in models) for node in manifest.nodes.values()}


def _model(node: Any, is_wanted: bool) -> Model:
    if node.resource_type == "seed":
        return Model("seed", node.original_file_path, [], [], node.config.column_types)
    reads = [unique_id.split(".") for unique_id in node.depends_on.nodes]
    return Model(
        node.config.materialized,
        # An ephemeral model's SQL is in those that read it.
        node.compiled_code if is_wanted or node.config.materialized != "ephemeral" else "",
        [parts[-1] for parts in reads if parts[0] != "source"],
        [parts[-1] for parts in reads if parts[0] == "source"],
        node.config.meta,
    )
