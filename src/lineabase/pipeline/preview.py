"""A dry run: the steps before `publish`, in a temporary copy of the workspace, and what publishing would change."""

import shutil
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from lineabase.calculation.engines import engine_for
from lineabase.pipeline import STEP_NAMES, OnStep, StepResult, run_steps
from lineabase.publishing import restatements
from lineabase.publishing.publish import _set_aside_unreadable
from lineabase.reports._agenda import rejections
from lineabase.workspace import Workspace, database, durable, marts, progress
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Plan, Publication, RunRequest
from lineabase.workspace.shadow import NAME, shadow_of


@dataclass(frozen=True)
class Preview(StepResult):
    """What a run would do. `published` is false."""

    has_work: bool = False
    files_added: list[str] = field(default_factory=list)
    files_withdrawn: list[str] = field(default_factory=list)
    # The first and the last day that it would settle again.
    new_days: tuple[date, date] | None = None
    # The rows that it would add to fct_restatements, as Parquet. The next dry run replaces the file.
    restatements_path: Path | None = None
    # Why the workspace's limits would stop it.
    breaches: list[str] = field(default_factory=list)
    # The filings after its last day that would be rejected or void, as `status` lists them.
    rejected_ahead: list[dict[str, Any]] = field(default_factory=list)


def preview(request: RunRequest, on_step: OnStep = lambda *_: None) -> Preview:
    workspace = Workspace.open(request.workspace)
    with workspace.lock(), shadow_of(workspace) as shadow:
        kept = durable.fresh_folder(workspace.logs / NAME)
        homes = {shadow.logs: kept, shadow.gates: kept / "gates", shadow.store: workspace.store}

        def at_home(text: str) -> str:
            for path, home in (homes | {shadow.root: workspace.root}).items():
                text = text.replace(str(path), str(home))
            return text

        def retold(result: StepResult) -> StepResult:
            # The note beside a refused file is deleted with the temporary copy.
            refused = [refusal.rpartition(" See rejected/")[0] or refusal for refusal in result.refused]
            return replace(result, message=at_home(result.message), refused=refused)

        try:
            steps, asked = STEP_NAMES[: STEP_NAMES.index("publish")], replace(request, workspace=shadow.root)
            last = run_steps(steps, asked, lambda name, result: on_step(name, retold(result)))
            return _outcome(shadow, Plan.resume(shadow, asked), retold(last), kept)
        except LineabaseError as error:
            error.args = (at_home(str(error)),)
            raise
        finally:
            for folder in (shadow.logs, shadow.gates):
                if folder.exists():
                    shutil.copytree(folder, homes[folder], dirs_exist_ok=True)


def _outcome(shadow: Workspace, plan: Plan, result: StepResult, kept: Path) -> Preview:
    path = restated = None
    progress.begin("compare")
    last, files = Publication.current(shadow), Ledger(shadow.archive).files
    try:
        _set_aside_unreadable(shadow)
        if plan.has_work and (found := restatements.find(shadow, plan)):
            durable.move(found, path := kept / "restatements.parquet")
            restated = restatements.Restated.read(path)
    finally:
        progress.end()
    before, after = set(last.load_ids if last else []), set(plan.load_ids)
    added, withdrawn = (
        [file.name for file in files if any(load.load_id in load_ids for load in file.loads)]
        for load_ids in (after - before, before - after)
    )
    is_guarded = restated and not plan.accept_restatements
    return Preview(
        message="a dry run: nothing was changed",
        refused=result.refused,
        through=result.through,
        dropped_days=result.dropped_days,
        restated=restated,
        has_work=plan.has_work,
        files_added=added,
        files_withdrawn=withdrawn,
        new_days=_new_days(plan, last),
        restatements_path=path,
        breaches=restated.breaches(shadow.settings.restatements) if restated and is_guarded else [],
        rejected_ahead=_rejected_ahead(shadow, plan) or [],
    )


def _rejected_ahead(shadow: Workspace, plan: Plan) -> list[dict[str, Any]] | None:
    if not plan.has_work:
        if not shadow.marts_path.exists():
            return None
        with marts.connect(shadow) as con:
            return rejections.rejected_ahead(con)
    engine = engine_for(shadow, plan)
    with database.connect(shadow) as con:
        engine.attach(con)
        return rejections.rejected_ahead(con, engine.table(rejections.MART))


def _new_days(plan: Plan, last: Publication | None) -> tuple[date, date] | None:
    if not plan.has_work:
        return None
    first, through = date.fromisoformat(plan.first_day), date.fromisoformat(plan.through)
    if last:
        first = max(first, date.fromisoformat(last.through) + timedelta(days=1))
    return (first, through) if first <= through else None
