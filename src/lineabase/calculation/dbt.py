"""Runs dbt inside this process, on a project parsed once."""

import json
import os
import uuid
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lineabase.calculation import own_package
from lineabase.calculation.engines import engine_for, release_dbt_database
from lineabase.calculation.facts import run_facts
from lineabase.calculation.sources import source_files
from lineabase.workspace import Workspace, durable, progress
from lineabase.workspace.bundled_files import bundled
from lineabase.workspace.digests import code_digest, digest
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.own_models import own_files, own_models_digest
from lineabase.workspace.plan import Plan

if TYPE_CHECKING:
    from dbt.contracts.graph.manifest import Manifest

# Enough for a host and a container that share a workspace, each on either engine.
KEPT_MANIFESTS = 4

# dbt compiles a manifest in place, with one build's paths and dates, so the next build needs a fresh one.
_manifests: dict[tuple[str, str], "Manifest"] = {}


def invoke(
    workspace: Workspace,
    plan: Plan,
    arguments: Sequence[str],
    to_console: bool = False,
    variables: Mapping[str, Any] | None = None,
    project: Path | None = None,
) -> Any:
    """Runs one dbt command on the plan's build, and returns dbt's own result. Another `project` is parsed again."""
    with engine_for(workspace, plan).session(source_files(workspace, plan)):
        variables = {**(variables or {}), "run": run_facts(workspace, plan)}
        parsed = None if project else manifest(workspace, plan)
        return _invoke(workspace, plan, arguments, variables, parsed, to_console, project)


def invoke_apart(
    workspace: Workspace, database: Path, arguments: Sequence[str], facts: Mapping[str, Any] | None = None
) -> Any:
    """Runs one dbt command outside any build, on a DuckDB file that holds the sources of the selected models."""
    plan = Plan(
        run_id="apart",
        build_id=uuid.uuid4().hex[:12],
        target="duckdb",
        requested_through=None,
        full_refresh=False,
        accept_estimates=False,
        keep_later_days=False,
        read_inbox=False,
        settings_text=workspace.settings.text,
        location=str(workspace.root),
    )
    variables = {"run": {**run_facts(workspace, plan), **(facts or {}), "database": str(database)}}
    try:
        return _invoke(workspace, plan, arguments, variables, manifest(workspace, plan))
    finally:
        release_dbt_database()


def manifest(workspace: Workspace, plan: Plan) -> "Manifest":
    """The parsed project, with the workspace's own models. Nothing in it depends on the run, so `$LINEABASE_CACHE` may
    share it."""
    # A parsed seed is only a path to its file.
    has_seeds = any(path.suffix == ".csv" for path in own_files(workspace))
    folders = bundled("dbt_project"), workspace.root if has_seeds else None
    versions = version("dbt-core"), version(f"dbt-{plan.target}")
    key = digest(code_digest(), own_models_digest(workspace), plan.target, *versions, *folders)
    if (key, plan.build_id) not in _manifests:
        _manifests.clear()
        _manifests[key, plan.build_id] = _cached_or_parsed(workspace, plan, key)
    return _manifests[key, plan.build_id]


def _cached_or_parsed(workspace: Workspace, plan: Plan, key: str) -> "Manifest":
    from dbt.contracts.graph.manifest import Manifest
    from dbt.parser.manifest import extended_mashumaro_encoder, extended_mashumuro_decoder

    private = workspace.store / "dbt"
    cache = Path(os.environ.get("LINEABASE_CACHE") or private) / f"manifest-{key}.msgpack"
    parsed: Manifest
    # It is compressed for the checksum: one that is missing or damaged is parsed again.
    with suppress(FileNotFoundError, zlib.error):
        parsed = Manifest.from_msgpack(zlib.decompress(cache.read_bytes()), decoder=extended_mashumuro_decoder)
        parsed.build_flat_graph()  # type: ignore[no-untyped-call]
        return parsed
    variables = {"run": run_facts(workspace, plan)}
    parsed = _invoke(workspace, plan, ["parse", "--no-partial-parse"], variables, None).result
    own_package.store_views_as_tables(parsed)
    cache.parent.mkdir(parents=True, exist_ok=True)
    partial = cache.with_suffix(f".{plan.build_id}")
    partial.write_bytes(zlib.compress(parsed.to_msgpack(extended_mashumaro_encoder), level=1))
    durable.move(partial, cache)
    for old in sorted(private.glob("manifest-*.msgpack"), key=os.path.getmtime)[:-KEPT_MANIFESTS]:
        old.unlink()
    return parsed


def _invoke(
    workspace: Workspace,
    plan: Plan,
    arguments: Sequence[str],
    variables: Mapping[str, Any],
    parsed: "Manifest | None",
    to_console: bool = False,
    project: Path | None = None,
) -> Any:
    from dbt.cli.main import dbtRunner

    folder = str(project or bundled("dbt_project"))
    options = ["--project-dir", folder, "--profiles-dir", folder, "--target", plan.target]
    options += ["--target-path", str(workspace.store / "dbt" / "target"), "--log-path", str(workspace.logs)]
    options += ["--vars", json.dumps(variables, ensure_ascii=False, default=str)]
    if not to_console:
        options += ["--log-level", "none", "--log-level-file", "info", "--no-use-colors-file", "--no-write-json"]
    callbacks: list[Any] = [] if to_console else [_count_progress]
    own_package.write_package(workspace)
    with _environment(workspace):
        outcome = dbtRunner(manifest=parsed, callbacks=callbacks).invoke([*arguments, *options])
    if outcome.exception is not None:
        # The bundled project is known to parse, so the error must be in the workspace's own models.
        is_own_fault = parsed is None and own_files(workspace)
        what = f"read {own_package.unreadable(workspace)}" if is_own_fault else "run"
        cause = own_package.with_own_paths(workspace, str(outcome.exception))
        raise LineabaseError(f"dbt could not {what}: {cause}\nIts log is {workspace.logs / 'dbt.log'}")
    return outcome


def _count_progress(event: Any) -> None:
    if event.info.name == "LogModelResult":
        progress.count(event.data.index, event.data.total, "models")
    elif event.info.name == "LogTestResult":
        progress.count(event.data.index, event.data.num_models, "tests")


@contextmanager
def _environment(workspace: Workspace) -> Iterator[None]:
    """Without the caller's `DBT_*`, which can select, defer or skip anything, the audit included."""
    names = ["LINEABASE_WORKSPACE", *(name for name in os.environ if name.upper().startswith("DBT_"))]
    before = {name: os.environ.pop(name) for name in names if name in os.environ}
    os.environ["LINEABASE_WORKSPACE"] = str(workspace.root)
    try:
        yield
    finally:
        del os.environ["LINEABASE_WORKSPACE"]
        os.environ.update(before)
