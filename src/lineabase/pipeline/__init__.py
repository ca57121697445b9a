"""The daily settlement as steps. The command and the DAG call the same ones.

A step may run in a process of its own: what it hands on is in the run's plan, on disk.
"""

import pkgutil
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING

from lineabase.gates.session import gates_apart
from lineabase.publishing import postgres
from lineabase.workspace import Workspace, last_run, progress
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Plan, RunRequest

if TYPE_CHECKING:
    from lineabase.publishing.restatements import Restated

__all__ = ["STEP_NAMES", "RunRequest", "StepResult", "run_all", "run_step"]

# Each step's function, imported only when it runs. It returns a line that says what it did.
_STEPS = {
    "load": "lineabase.pipeline.load:load",
    "format_gate": "lineabase.gates.format:format_gate",
    "readings": "lineabase.calculation.transform:build_readings",
    "fallback_gate": "lineabase.gates.fallback:fallback_gate",
    "settle": "lineabase.calculation.transform:settle",
    "audit": "lineabase.gates.own:audit",
    "publish": "lineabase.publishing.publish:publish",
    "postgres": "lineabase.publishing.postgres:step",
    "notify": "lineabase.reports.notify:notify",
}
STEP_NAMES = tuple(_STEPS)
# These deliver whatever is published, so they run even with nothing new, and may be repeated.
_DELIVERIES = ("postgres", "notify")
# These write verdicts and packs to the raw store.
_DERIVING = ("format_gate", "readings")


@dataclass(frozen=True)
class StepResult:
    message: str
    refused: list[str] = field(default_factory=list)
    through: date | None = None
    published: bool = False
    seconds: float = 0
    skipped: bool = False
    # The settled days that the run is about to take out of the marts.
    dropped_days: int = 0
    # Once it has published: what that changed in days that were settled, if anything.
    restated: "Restated | None" = None
    # From the `postgres` step on: why the server does not hold the publication. The run goes on regardless.
    server_lag: str | None = None


OnStep = Callable[[str, StepResult], None]


def run_step(name: str, request: RunRequest) -> StepResult:
    """Runs a step, after any earlier one that this run has not done, as when another run came between them."""
    return _run_step(name, request, is_alone=True)


def run_all(request: RunRequest, on_step: OnStep = lambda *_: None) -> StepResult:
    """The whole run, under one hold of the lock."""
    return run_steps(STEP_NAMES, request, on_step)


def run_steps(names: Sequence[str], request: RunRequest, on_step: OnStep) -> StepResult:
    workspace = Workspace.open(request.workspace)
    with last_run.running(workspace), ExitStack() as until_publish:
        until_publish.enter_context(gates_apart(workspace))
        for name in names:
            if name == "publish":
                until_publish.close()
            result = _run_step(name, request, is_alone=False)
            on_step(name, result)
    return result


def _run_step(name: str, request: RunRequest, is_alone: bool) -> StepResult:
    workspace = Workspace.open(request.workspace)
    with last_run.running(workspace):
        plan = Plan.resume(workspace, request)
        if name in plan.steps and name not in _DELIVERIES:
            # A step that was done is being asked for again, and those after it were built on its first result.
            plan = Plan.start(workspace, request)
        for earlier in STEP_NAMES[: STEP_NAMES.index(name)]:
            if earlier not in plan.steps:
                _execute(earlier, workspace, plan)
        result = _execute(name, workspace, plan)
        if name == STEP_NAMES[-1]:
            last_run.record(workspace, plan.run_id, last_run.FINISHED, plan.steps)
        else:
            last_run.record(workspace, plan.run_id, f"stopped after {name}", plan.steps, awaits_next_step=is_alone)
        return result


def _execute(name: str, workspace: Workspace, plan: Plan) -> StepResult:
    started = time.perf_counter()
    skipped = name not in ("load", *_DELIVERIES) and not plan.has_work
    skipped |= name == "postgres" and not postgres.is_wanted(workspace)
    # This status remains if the process is killed.
    last_run.record(workspace, plan.run_id, f"stopped in {name}", plan.steps)
    progress.begin(name)
    try:
        message = "nothing to do" if skipped else _call(name, workspace, plan)
    except LineabaseError as error:
        last_run.record(workspace, plan.run_id, f"failed at {name}: {error}", plan.steps)
        raise
    finally:
        progress.end()
    plan.steps[name] = round(time.perf_counter() - started, 2)
    plan.save(workspace)
    through, settled = date.fromisoformat(plan.through) if plan.through else None, workspace.published_through()
    published = plan.has_work and "publish" in plan.steps
    return StepResult(
        message=message,
        refused=plan.refused,
        through=through,
        published=published,
        seconds=plan.steps[name],
        skipped=skipped,
        dropped_days=max((settled - through).days, 0) if settled and through else 0,
        restated=_restated(workspace) if published else None,
        server_lag=postgres.lag(workspace) if "postgres" in plan.steps else None,
    )


def _restated(workspace: Workspace) -> "Restated | None":
    from lineabase.publishing import restatements

    return restatements.latest(workspace)


def _call(name: str, workspace: Workspace, plan: Plan) -> str:
    import duckdb

    from lineabase.intake import _keeping, raw

    try:
        message: str = pkgutil.resolve_name(_STEPS[name])(workspace, plan)
        if name in _DERIVING:
            raw._note_derived(workspace)
        elif name == "notify":
            _keeping.list_results(workspace, Ledger(workspace.archive))
    except (OSError, MemoryError, duckdb.Error) as error:
        raise LineabaseError(
            f"the {name} step failed: {error}\nNothing is lost, and the published marts are intact. "
            "Check free disk space and engine.memory_limit, then run again."
        ) from error
    return message
