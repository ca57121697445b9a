"""The steps that dbt does: `readings`, `settle` and `audit`."""

from collections.abc import Sequence
from typing import Any

from lineabase.build import dbt
from lineabase.build.catalog import record_marts
from lineabase.build.line_texts import fetch_line_texts
from lineabase.intake.extracts import EXTRACTS
from lineabase.workspace import Workspace
from lineabase.workspace.errors import GateStoppedError, LineabaseError
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Plan


def build_readings(workspace: Workspace, plan: Plan) -> str:
    results = _build(
        workspace, plan, "readings", ["build", "--select", "tag:readings", "--resource-type", "model", "seed"]
    )
    months = len({day[:7] for day, folder in plan.folders["fct_readings"].items() if plan.build_id in folder})
    extent = "only what changed" if plan.previous_build_id else "in full"
    return f"{len(results)} models; {months} month(s) of readings written, {extent}"


def settle(workspace: Workspace, plan: Plan) -> str:
    fetch_line_texts(workspace, plan)
    results = _build(workspace, plan, "settle", ["run", "--select", "fqn:*", "--exclude", "tag:readings"])
    return f"{len(results)} models"


def audit(workspace: Workspace, plan: Plan) -> str:
    arguments = ["test", "--select", "test_type:data", "--exclude", *_left_out(workspace)]
    results = dbt.invoke(workspace, plan, arguments).result.results
    _raise_errors(workspace, results)
    if failed := [result for result in results if result.status == "fail"]:
        names = ", ".join(
            f"{getattr(result.node, 'attached_node', None) or result.node.name} ({result.failures})"
            for result in failed
        )
        raise GateStoppedError(
            f"data tests failed, so nothing was published: {names.replace('model.lineabase.', '')}. "
            f"{workspace.logs / 'dbt.log'} gives each test's query."
        )
    return f"{len(results)} data tests passed"


def not_loaded(workspace: Workspace) -> list[str]:
    """A model tagged `needs_<kind>` is built only where that extract is loaded; `earlier`, where any of these is."""
    loaded = {load.kind for load in Ledger(workspace.archive).active_loads}
    shared = [] if loaded & {"ddv_2010_activations", "rd_2015_offers", "scarcity_prices"} else ["tag:earlier"]
    return [*shared, *(f"tag:needs_{kind}" for kind in EXTRACTS if kind not in loaded)]


def _left_out(workspace: Workspace) -> list[str]:
    return ["tag:backtest", *not_loaded(workspace)]


def _build(workspace: Workspace, plan: Plan, step: str, arguments: list[str]) -> Sequence[Any]:
    for node in dbt.manifest(workspace, plan).nodes.values():
        if node.config.materialized == "monthly_parquet":
            (workspace.bulk / node.name).mkdir(parents=True, exist_ok=True)
    outcome = dbt.invoke(workspace, plan, [*arguments, "--exclude", *_left_out(workspace)])
    results: Sequence[Any] = outcome.result.results
    _raise_errors(workspace, results)
    for folder in _new_folders(workspace, plan):
        model, month = folder.removesuffix(f"_{plan.build_id}").split("/")
        plan.folders.setdefault(model, {})[month] = folder
    record_marts(workspace, step, (result.node for result in results))
    return results


def _new_folders(workspace: Workspace, plan: Plan) -> list[str]:
    return sorted(path.relative_to(workspace.bulk).as_posix() for path in workspace.bulk.glob(f"*/*_{plan.build_id}"))


def _raise_errors(workspace: Workspace, results: Sequence[Any]) -> None:
    if errors := [result for result in results if result.status == "error"]:
        raise LineabaseError(
            f"dbt failed in {errors[0].node.name}, so nothing was published:\n{errors[0].message.strip()[:1500]}\n"
            f"Its log is {workspace.logs / 'dbt.log'}"
        )
