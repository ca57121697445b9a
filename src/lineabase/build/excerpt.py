"""Builds a few models and those that they rest on, from a copy of the project that holds nothing else.

With no cached manifest, parsing the whole project would take longer than building these.
"""

import re
import shutil
from collections.abc import Iterable
from pathlib import Path

from lineabase.build import dbt
from lineabase.workspace import Workspace
from lineabase.workspace.bundled_files import bundled
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.plan import Plan

# If this missed a model, dbt would refuse to parse the one that reads it.
REF = re.compile(r"""ref\(\s*["'](\w+)["']\s*\)""")
ALWAYS = ("dbt_project.yml", "profiles.yml", "models/staging/sources.yml", "macros/**/*.sql", "seeds/*.yml")


def build_excerpt(workspace: Workspace, plan: Plan, models: Iterable[str]) -> None:
    """A full build into the plan's database, without the models' YAML, which has their data tests and contracts."""
    whole, excerpt = bundled("dbt_project"), workspace.store / "excerpt"
    for path in needed_files(whole, models):
        copy = excerpt / path.relative_to(whole)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)
        (workspace.bulk / path.stem).mkdir(parents=True, exist_ok=True)
    arguments = ["build", "--resource-type", "model", "seed", "--no-partial-parse"]
    built = dbt.invoke(workspace, plan, arguments, variables={"is_excerpt": True}, project=excerpt)
    for result in built.result.results:
        if result.status == "error":
            raise LineabaseError(f"dbt failed in {result.node.name}:\n{result.message.strip()[:1500]}")


def needed_files(project: Path, models: Iterable[str]) -> set[Path]:
    nodes = {path.stem: path for path in (*project.glob("models/**/*.sql"), *project.glob("seeds/*.csv"))}
    waiting = [*(path for pattern in ALWAYS for path in project.glob(pattern)), *(nodes[name] for name in models)]
    needed: set[Path] = set()
    while waiting:
        if (path := waiting.pop()) not in needed:
            needed.add(path)
            waiting += [nodes[name] for name in REF.findall(path.read_text(encoding="utf-8")) if name in nodes]
    return needed
