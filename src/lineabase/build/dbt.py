"""Runs dbt inside this process, on a project parsed once."""

import json
import os
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lineabase.build.engines import build_database, engine_for, release_dbt_database
from lineabase.build.sources import source_files
from lineabase.workspace import Workspace, durable
from lineabase.workspace.bundled_files import bundled
from lineabase.workspace.digests import code_digest, digest
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.parameters import dated_values
from lineabase.workspace.plan import Plan

if TYPE_CHECKING:
    from dbt.contracts.graph.manifest import Manifest

# dbt compiles a manifest in place, with one build's paths and dates, so the next build needs a fresh one.
_manifests: dict[tuple[str, str], "Manifest"] = {}


def invoke(workspace: Workspace, plan: Plan, arguments: Sequence[str], to_console: bool = False) -> Any:
    """Runs one dbt command on the plan's build, and returns dbt's own result."""
    with _environment(workspace, plan), engine_for(workspace, plan).session(source_files(workspace, plan)):
        return _invoke(workspace, plan, arguments, manifest(workspace, plan), to_console)


def invoke_apart(workspace: Workspace, database: Path, arguments: Sequence[str]) -> Any:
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
    parsed = manifest(workspace, plan)
    try:
        with _environment(workspace, plan, database):
            return _invoke(workspace, plan, arguments, parsed, to_console=False)
    finally:
        release_dbt_database()


def manifest(workspace: Workspace, plan: Plan) -> "Manifest":
    """The parsed project. Nothing in it depends on the run or the workspace, so `$LINEABASE_CACHE` may share it."""
    key = digest(code_digest(), plan.target, version("dbt-core"), version(f"dbt-{plan.target}"), bundled("dbt_project"))
    if (key, plan.build_id) in _manifests:
        return _manifests[key, plan.build_id]
    _manifests.clear()
    from dbt.contracts.graph.manifest import Manifest
    from dbt.parser.manifest import extended_mashumaro_encoder, extended_mashumuro_decoder

    cache = Path(os.environ.get("LINEABASE_CACHE") or workspace.store / "dbt") / f"manifest-{key}.msgpack"
    if cache.exists():
        parsed = Manifest.from_msgpack(cache.read_bytes(), decoder=extended_mashumuro_decoder)
        parsed.build_flat_graph()  # type: ignore[no-untyped-call]
    else:
        with _environment(workspace, plan):
            parsed = _invoke(workspace, plan, ["parse", "--no-partial-parse"], None, to_console=False).result
        cache.parent.mkdir(parents=True, exist_ok=True)
        partial = cache.with_suffix(f".{plan.build_id}")
        partial.write_bytes(parsed.to_msgpack(extended_mashumaro_encoder))
        durable.move(partial, cache)
    _manifests[key, plan.build_id] = parsed
    return _manifests[key, plan.build_id]


def _invoke(
    workspace: Workspace, plan: Plan, arguments: Sequence[str], parsed: "Manifest | None", to_console: bool
) -> Any:
    from dbt.cli.main import dbtRunner

    project = str(bundled("dbt_project"))
    options = ["--project-dir", project, "--profiles-dir", project, "--target", plan.target]
    options += ["--target-path", str(workspace.store / "dbt" / "target"), "--log-path", str(workspace.logs)]
    if not to_console:
        options += ["--log-level", "none", "--log-level-file", "info", "--no-use-colors-file"]
        options += ["--no-write-json", "--no-populate-cache"]
    outcome = dbtRunner(manifest=parsed).invoke([*arguments, *options])
    if outcome.exception is not None:
        raise LineabaseError(f"dbt could not run: {outcome.exception}\nIts log is {workspace.logs / 'dbt.log'}")
    return outcome


@contextmanager
def _environment(workspace: Workspace, plan: Plan, database: Path | None = None) -> Iterator[None]:
    engine, tables = engine_for(workspace, plan), workspace.build / "tables"
    paths = {
        "build_id": plan.build_id,
        "batch_rows": 10**15 if plan.target == "spark" else workspace.settings.engine.batch_rows,
        "folders": plan.folders,
        "splits_months": plan.splits_months,
        "bulk": str(workspace.bulk),
        "bulk_pattern": engine.pattern(workspace.bulk),
        "tables": str(tables),
        "tables_pattern": engine.pattern(tables),
    }
    parameters = dated_values(workspace.settings.parameters)
    kinds = {load.kind for load in Ledger(workspace.archive).active_loads}
    variables = {
        "DBT_SEND_ANONYMOUS_USAGE_STATS": "false",
        "LINEABASE_BUILD_DATABASE": str(database or build_database(workspace)),
        "LINEABASE_FIRST_DAY": plan.first_day,
        "LINEABASE_FIRST_NEW_DAY": plan.first_new_day,
        "LINEABASE_LAST_PUBLISHED_LOAD": str(plan.last_published_load),
        "LINEABASE_THROUGH": plan.through,
        "LINEABASE_PATHS": json.dumps(paths),
        "LINEABASE_LOADED": " ".join(sorted(kinds)),
        **{f"LINEABASE_RULE_{name.upper()}": json.dumps(on) for name, on in asdict(workspace.settings.rules).items()},
        **{f"LINEABASE_PARAMETER_{name.upper()}": json.dumps(dated) for name, dated in parameters.items()},
    }
    before = {name: os.environ.get(name) for name in variables}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value
