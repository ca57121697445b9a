"""Compares the archive with the last publication: is there work, and how much of the last build still holds?"""

import shutil
from dataclasses import replace
from datetime import date, timedelta
from importlib.metadata import version

import duckdb

from lineabase.calculation.carried import CARRIED
from lineabase.intake import raw
from lineabase.pipeline.period import reported_period
from lineabase.workspace import Workspace, _published, clock, durable
from lineabase.workspace.digests import code_version, digest
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.own_models import own_models_digest
from lineabase.workspace.own_suites import own_suite_texts
from lineabase.workspace.plan import Plan, Publication


def decide(workspace: Workspace, plan: Plan, ledger: Ledger, con: duckdb.DuckDBPyConnection) -> list[str]:
    """Fills in the plan, and returns remarks on the reports that it leaves waiting."""
    settings, last = workspace.settings, Publication.current(workspace)
    plan.load_ids = [load.load_id for load in ledger.active_loads]
    plan.rules_digest = _rules_digest(workspace, plan.target)
    contents = [(file.sha256, file.loaded_at) for file in ledger.files]
    results = [kept for kept in ledger.kept.values() if kept.holds in ("rows", "version")]
    plan.inputs_digest = digest(
        plan.rules_digest, settings.rules, plan.load_ids, contents, results, sorted(ledger.lost)
    )
    if own_models := own_models_digest(workspace):
        plan.inputs_digest = digest(plan.inputs_digest, own_models)
    if last and plan.keep_later_days and plan.requested_through:
        plan.requested_through = max(plan.requested_through, last.through)
    if not ledger.files:
        return []

    is_unchanged = last and (last.inputs_digest, last.location) == (plan.inputs_digest, str(workspace.root))
    is_unchanged = is_unchanged and _published.is_whole(workspace, ledger)
    if last and is_unchanged and plan.requested_through in (last.requested_through, last.through):
        plan.first_day, plan.through, strays = last.first_day, last.through, []
    else:
        period = reported_period(workspace, ledger, con)
        # With no report there are no readings to settle, and the other extracts count up to yesterday.
        yesterday = (clock.today() - timedelta(days=1)).isoformat()
        plan.first_day, plan.through = (
            period.first or "2999-01-01",
            plan.requested_through or period.latest or yesterday,
        )
        strays = [] if plan.requested_through else list(period.strays)
        if last and plan.keep_later_days:
            plan.through = max(plan.through, last.through)
    plan.has_work = plan.full_refresh or not (last and is_unchanged and plan.through == last.through)
    if not plan.has_work:
        return strays

    if last and last.through == plan.through:
        plan.accept_estimates |= last.accepted_estimates
    plan.splits_months = _has_large_months(workspace, ledger, con)
    if last and not plan.full_refresh and _published.is_whole(workspace, ledger, with_working_files=True):
        _reuse(workspace, plan, ledger, last)
    durable.fresh_folder(workspace.build)
    _drop_unpublished(workspace, last)
    return strays


def _rules_digest(workspace: Workspace, target: str) -> str:
    settings = workspace.settings
    return digest(
        code_version(),
        own_suite_texts(workspace),
        target,
        # These two reach only models that every run builds whole.
        replace(settings.rules, reject_bad_curves=False, test_seed=0),
        settings.baseline,
        settings.holidays,
        settings.parameters,
        version("holidays"),
        duckdb.__version__,
    )


def _has_large_months(workspace: Workspace, ledger: Ledger, con: duckdb.DuckDBPyConnection) -> bool:
    """Whether a month of readings fills over a quarter of a batch. Below that, rewriting a whole month costs little."""
    if not (frontiers := raw.paths_of(workspace, ledger.active_loads, "frontiers")):
        return False
    ((count,),) = con.execute(f"select count(distinct frontier_id) from {raw.parquet(frontiers)}").fetchall()
    return bool(31 * count > workspace.settings.engine.batch_rows / 4)


def _reuse(workspace: Workspace, plan: Plan, ledger: Ledger, last: Publication) -> None:
    """Builds on the last publication's monthly Parquet files, if the same rules made them and none is missing."""
    changed = set(plan.load_ids) ^ set(last.load_ids)
    reports = [load.load_id for file in ledger.files for load in file.loads if load.kind == "readings"]
    changed_reports = [load_id for load_id in reports if load_id in changed]
    needed = [
        *(table.path(workspace, last.build_id) for table in CARRIED),
        *(raw.rows_path(workspace, load_id) for load_id in changed_reports),
        *(workspace.bulk / folder for months in last.folders.values() for folder in months.values()),
    ]
    same_footing = (last.rules_digest, last.first_day) == (plan.rules_digest, plan.first_day)
    if same_footing and last.through <= plan.through and all(path.exists() for path in needed):
        plan.previous_build_id, plan.folders, plan.changed_load_ids = last.build_id, last.folders, changed_reports
        plan.last_published_load, plan.splits_months = max(last.load_ids, default=0), last.splits_months
        plan.first_new_day = (date.fromisoformat(last.through) + timedelta(days=1)).isoformat()


def _drop_unpublished(workspace: Workspace, last: Publication | None) -> None:
    """Frees what a failed run wrote."""
    kept = {folder for months in last.folders.values() for folder in months.values()} if last else set()
    for folder in workspace.bulk.glob("*/*"):
        if folder.relative_to(workspace.bulk).as_posix() not in kept:
            shutil.rmtree(folder)
