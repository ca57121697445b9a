"""Spares a run the Python that dbt spends on each node to no effect. None of it changes a node's SQL.

dbt has no setting for any of these, so they replace parts of it, and only while a run's own command lasts.
"""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib.metadata import version
from types import CodeType
from typing import TYPE_CHECKING, Any
from unittest.mock import patch

from lineabase.workspace.digests import digest

if TYPE_CHECKING:
    from dbt.contracts.graph.manifest import Manifest

# The files of dbt's and its adapters' macros for features that our nodes do not use. One that another calls stays.
UNUSED_MACROS = re.compile(
    r"snapshot|incremental|function|materialized_view|clone|python|external|flights|freshness|catalog|unit_test|utils"
)


@contextmanager
def taken(manifest: "Manifest", has_own_nodes: bool) -> Iterator[None]:
    with ExitStack() as stack:
        stack.enter_context(_no_debug_events())
        stack.enter_context(_templates_compiled_once())
        if not has_own_nodes:
            stack.enter_context(_only_macros_in_use(manifest))
        yield


@contextmanager
def _no_debug_events() -> Iterator[None]:
    """dbt makes a protobuf message of each of its thousands of debug events, before it finds that no log wants it."""
    from dbt_common.events.base_types import BaseEvent, EventLevel
    from dbt_common.events.event_manager import EventManager

    fire = EventManager.fire_event

    def postpone(event: Any, *args: Any, **kwargs: Any) -> None:
        vars(event)["postponed"] = args, kwargs

    def fire_above_debug(manager: EventManager, e: Any, level: Any = None, *args: Any, **kwargs: Any) -> None:
        if (level or e.level_tag()) != EventLevel.DEBUG:
            if postponed := vars(e).get("postponed"):
                BaseEvent.__init__(e, *postponed[0], **postponed[1])
            fire(manager, e, level, *args, **kwargs)

    with ExitStack() as stack:
        stack.enter_context(patch.object(EventManager, "fire_event", fire_above_debug))
        for kind in _debug_kinds():
            stack.enter_context(patch.object(kind, "__init__", postpone))
        yield


def _debug_kinds() -> list[type]:
    from dbt.adapters.events import base_types as of_adapters
    from dbt.events import base_types as of_core

    return [of_core.DebugLevel, of_adapters.DebugLevel]


@contextmanager
def _templates_compiled_once() -> Iterator[None]:
    """dbt compiles every model and macro from its text in each process. Jinja's cache is private to the user."""
    from dbt_common.clients.jinja import MacroFuzzEnvironment
    from jinja2 import FileSystemBytecodeCache

    compile_anew, versions = MacroFuzzEnvironment.compile, (version("dbt-common"), version("jinja2"))
    try:
        cache = FileSystemBytecodeCache(pattern="lineabase-%s.cache")
    except (RuntimeError, OSError):
        yield
        return

    def compile_once(environment: MacroFuzzEnvironment, source: str) -> CodeType:
        key = digest(type(environment).__name__, *versions, source)
        bucket = cache.get_bucket(environment, key, None, source)
        if bucket.code is None:
            bucket.code = compile_anew(environment, source)
            with suppress(OSError):
                cache.set_bucket(bucket)
        return bucket.code

    with patch.object(MacroFuzzEnvironment, "compile", compile_once):
        yield


@contextmanager
def _only_macros_in_use(manifest: "Manifest") -> Iterator[None]:
    """dbt wraps every macro anew for each node, twice."""
    pending = [
        unique_id
        for unique_id, macro in manifest.macros.items()
        if macro.package_name == "lineabase" or not UNUSED_MACROS.search(macro.path)
    ]
    in_use: dict[str, dict[str, Any]] = {package: {} for package in manifest.get_macros_by_package()}
    while pending:
        macro = manifest.macros[pending.pop()]
        if macro.name not in in_use[macro.package_name]:
            in_use[macro.package_name][macro.name] = macro
            pending += macro.depends_on.macros
    with patch.object(manifest, "get_macros_by_package", lambda: in_use):
        yield
