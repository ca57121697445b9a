"""The released modules `build.shortcuts`, `build.unchanged` and `build.last_audited`.

Their only job was to spare a run some work. A run builds and audits every node, so their functions do nothing, and
report that nothing can be skipped.
"""

import re
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lineabase.workspace import Workspace
from lineabase.workspace.plan import Plan

UNUSED_MACROS = re.compile("(?!)")
MOVING_FACTS = ("through", "first_new_day", "last_published_load", "bulk", "database", "build_folder")
FOOTING = "footing"
TABLES = ("quick_table", "seed")
TAKEN_OVER = "as in the last audited build"
MOST_ROWS_COMPARED = 0
RECORD = "audited.json"
UNCHANGED = "unchanged_in_this_run"


@dataclass(frozen=True)
class Audited:
    inputs: dict[str, str]
    nodes: list[str]
    stamp: list[int]


def taken(manifest: Any, has_own_nodes: bool) -> AbstractContextManager[None]:
    return nullcontext()


def take_over(workspace: Workspace, plan: Plan, manifest: Any, nodes: Iterable[Any]) -> list[Any]:
    return []


def fact_finder(manifest: Any) -> Callable[[Any], set[str]]:
    """Any node may read any fact."""
    return lambda node: set(MOVING_FACTS)


def record_audited(workspace: Workspace, plan: Plan, manifest: Any, passed: Iterable[Any]) -> None:
    return None


def record(workspace: Workspace, inputs: dict[str, str], nodes: Iterable[str]) -> None:
    return None


def set_aside(workspace: Workspace) -> None:
    return None


def kept(workspace: Workspace) -> Audited | None:
    return None


def kept_database(workspace: Workspace) -> Path:
    """Nothing is written there."""
    return workspace.store / "last_audited" / "build.duckdb"
