"""The steps that dbt does: `readings`, `settle` and `audit`."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from lineabase.calculation import dbt, own_package
from lineabase.calculation.catalog import record_marts
from lineabase.calculation.last_build import note_build
from lineabase.calculation.line_texts import fetch_line_texts
from lineabase.intake.extracts import EXTRACTS
from lineabase.intake.packs import Reports
from lineabase.workspace import Workspace
from lineabase.workspace.errors import GateStoppedError, LineabaseError
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.own_models import own_files
from lineabase.workspace.plan import Plan

OURS_FOR_READINGS = "package:lineabase,tag:readings"
EARLIER = "package:lineabase,tag:earlier"
OWN_SEEDS = f"package:{own_package.PACKAGE},resource_type:seed"
_OUR_GRAINS = "package:lineabase,test_name:grain"


def build_readings(workspace: Workspace, plan: Plan) -> str:
    note_build(workspace, plan)
    Reports(workspace, Ledger(workspace.archive), set(plan.load_ids)).pack()
    unbuilt_tags = [_tag(selector) for selector in _left_out(workspace, plan)]
    own_package.check_own_nodes(workspace, dbt.manifest(workspace, plan), unbuilt_tags)
    selected = [OURS_FOR_READINGS, OWN_SEEDS] if own_files(workspace) else [OURS_FOR_READINGS]
    arguments = ["build", "--select", *selected, "--resource-type", "model", "seed"]
    results = _build(workspace, plan, "readings", arguments)
    months = len({day[:7] for day, folder in plan.folders["fct_readings"].items() if plan.build_id in folder})
    extent = "only what changed" if plan.previous_build_id else "in full"
    return f"{len(results)} models; {months} month(s) of readings written, {extent}"


def settle(workspace: Workspace, plan: Plan) -> str:
    fetch_line_texts(workspace, plan)
    results = _build(workspace, plan, "settle", ["run", "--select", "fqn:*", "--exclude", OURS_FOR_READINGS])
    own = sum(own_package.is_own(result.node) for result in results)
    return f"{len(results)} models" + (f", {own} of them the workspace's own" if own else "")


def audit(workspace: Workspace, plan: Plan) -> str:
    selected = ["test_type:data", f"package:{own_package.PACKAGE}"] if own_files(workspace) else ["test_type:data"]
    grains = _grains_that_hold(workspace, plan)
    arguments = ["test", "--no-populate-cache", "--select", *selected]
    results = _run(workspace, plan, arguments, *([_OUR_GRAINS] if grains else []))
    if failed := [result for result in results if result.status not in ("pass", "warn")]:
        names = ", ".join(_failed_test(workspace, result) for result in failed)
        raise GateStoppedError(
            f"data tests failed, so nothing was published: {names}. "
            f"{workspace.logs / 'dbt.log'} gives each test's query."
        )
    if all(own_package.is_own(result.node) for result in results):
        raise LineabaseError(
            "the audit ran none of lineabase's data tests, so nothing was published. "
            f"Install lineabase again; {workspace.logs / 'dbt.log'} shows what dbt selected."
        )
    warnings = [f"warning: {_failed_test(workspace, result)}" for result in results if result.status == "warn"]
    return "\n".join([f"{len(grains) + len(results) - len(warnings)} data tests passed", *warnings])


def _grains_that_hold(workspace: Workspace, plan: Plan) -> list[str]:
    """Our `grain` tests, if all pass when run as one operation. Else none, and `dbt test` names each that fails."""
    if plan.target != "duckdb":
        return []
    nodes: Mapping[str, Any] = dbt.manifest(workspace, plan).nodes
    unbuilt = {_tag(selector) for selector in _left_out(workspace, plan)}
    tests = [
        name
        for name, node in nodes.items()
        if name.startswith("test.lineabase.") and hasattr(node, "test_metadata") and node.test_metadata.name == "grain"
        if unbuilt.isdisjoint(nodes[node.attached_node].tags)
    ]
    arguments = ["run-operation", "check_grains", "--args", json.dumps({"tests": tests})]
    return tests if dbt.invoke(workspace, plan, arguments).success else []


def _failed_test(workspace: Workspace, result: Any) -> str:
    node = result.node
    if own_package.is_own(node):
        return f"{node.name} in {own_package.own_path(workspace, node)} ({result.failures})"
    return f"{(getattr(node, 'attached_node', None) or node.name).removeprefix('model.lineabase.')} ({result.failures})"


def not_loaded(workspace: Workspace) -> list[str]:
    """A model tagged `needs_<kind>` is built only where that extract is loaded; `earlier`, where any of these is."""
    loaded = {load.kind for load in Ledger(workspace.archive).active_loads}
    shared = [] if loaded & {"ddv_2010_activations", "rd_2015_offers", "scarcity_prices"} else [EARLIER]
    return [*shared, *(f"tag:needs_{kind}" for kind in EXTRACTS if kind not in loaded)]


def _left_out(workspace: Workspace, plan: Plan) -> list[str]:
    """Without the tags that no node has: dbt searches the whole project for each."""
    in_use = {tag for node in dbt.manifest(workspace, plan).nodes.values() for tag in node.tags}
    selectors = ["package:lineabase,tag:backtest", *not_loaded(workspace)]
    return [selector for selector in selectors if _tag(selector) in in_use]


def _tag(selector: str) -> str:
    return selector.rpartition("tag:")[2]


def _run(workspace: Workspace, plan: Plan, arguments: list[str], *excluded: str) -> Sequence[Any]:
    outcome = dbt.invoke(workspace, plan, [*arguments, "--exclude", *excluded, *_left_out(workspace, plan)])
    results: Sequence[Any] = outcome.result.results
    _raise_errors(workspace, results)
    return results


def _build(workspace: Workspace, plan: Plan, step: str, arguments: list[str]) -> Sequence[Any]:
    for node in dbt.manifest(workspace, plan).nodes.values():
        if node.config.materialized == "monthly_parquet":
            (workspace.bulk / node.name).mkdir(parents=True, exist_ok=True)
    results = _run(workspace, plan, arguments)
    own_package.check_compiled(workspace, (result.node for result in results))
    for folder in _new_folders(workspace, plan):
        model, month = folder.removesuffix(f"_{plan.build_id}").split("/")
        plan.folders.setdefault(model, {})[month] = folder
    note_build(workspace, plan)
    record_marts(workspace, step, (result.node for result in results))
    return results


def _new_folders(workspace: Workspace, plan: Plan) -> list[str]:
    return sorted(path.relative_to(workspace.bulk).as_posix() for path in workspace.bulk.glob(f"*/*_{plan.build_id}"))


def _raise_errors(workspace: Workspace, results: Sequence[Any]) -> None:
    if errors := [result for result in results if result.status == "error"]:
        node, cause = errors[0].node, own_package.with_own_paths(workspace, errors[0].message.strip())
        where = own_package.own_path(workspace, node) if own_package.is_own(node) else node.name
        raise LineabaseError(
            f"dbt failed in {where}, so nothing was published:\n{cause[:1500]}\nIts log is {workspace.logs / 'dbt.log'}"
        )
