"""What a publication changes in days that were already settled: finding it, guarding it and keeping its record."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import duckdb

from lineabase.calculation.catalog import built_marts
from lineabase.calculation.engines import engine_for
from lineabase.calculation.sources import select_rows
from lineabase.publishing.restatements import history, register
from lineabase.publishing.restatements.causes import causes, is_unchanged, loads_added
from lineabase.publishing.restatements.comparison import CHANGES, compare_figures
from lineabase.publishing.restatements.settled import Basis, Settled, forget_dropped
from lineabase.publishing.restatements.totals import Restated
from lineabase.workspace import Workspace, database
from lineabase.workspace.closed import closed_versions
from lineabase.workspace.errors import GateStoppedError
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Plan, Publication
from lineabase.workspace.sql import literal
from lineabase.workspace.text import printable

__all__ = ["Restated", "RestatementsStoppedError", "find", "latest", "recorded"]


class RestatementsStoppedError(GateStoppedError):
    """The run would restate more than the workspace's settings allow without a person's word."""

    def __init__(self, message: str, restated: Restated | None = None) -> None:
        super().__init__(message)
        self.restated = restated


@contextmanager
def recorded(workspace: Workspace, plan: Plan, published_at: str) -> Iterator[dict[str, Any]]:
    """Around the renaming of the marts. Stops the run, or gives the catalog's entry for `fct_restatements`."""
    with database.connect(workspace) as con:
        settled, file = _find(con, workspace, plan, published_at)
        if file:
            restated = Restated.read(file)
            _guard(workspace, plan, restated)
            if settled and restated.dropped:
                settled.keep_days_after(plan.through, workspace, con)
            history.add_pending(workspace, file, restated.publication, plan.build_id)
    yield history.mart(workspace)
    history.confirm_pending(workspace)
    forget_dropped(workspace, plan.through)


def find(workspace: Workspace, plan: Plan) -> Path | None:
    """The rows that publishing the plan's build would add to `fct_restatements`, as Parquet; None with none."""
    with database.connect(workspace) as con:
        return _find(con, workspace, plan, None)[1]


def latest(workspace: Workspace) -> Restated | None:
    """What the current publication restated."""
    publication = Publication.current(workspace)
    file = publication and history.file_of(workspace, publication.build_id)
    return Restated.read(file) if file else None


def _guard(workspace: Workspace, plan: Plan, restated: Restated) -> None:
    if not plan.accept_restatements and (breaches := restated.breaches(workspace.settings.restatements)):
        lines = [
            f"the run would restate settled days, so nothing was published: {'; '.join(breaches)}.",
            *(f"{label:<20}{text}" for label, text in restated.lines()),
            "The new files stay loaded, and --dry-run lists each figure. If they are right, run again with "
            "--accept-restatements; if not, `lineabase withdraw` the wrong file.",
        ]
        raise RestatementsStoppedError("\n".join(map(printable, lines)), restated)


def _find(
    con: duckdb.DuckDBPyConnection, workspace: Workspace, plan: Plan, at: str | None
) -> tuple[Settled | None, Path | None]:
    ledger, engine = Ledger(workspace.archive), engine_for(workspace, plan)
    settled = Settled.attach(workspace, ledger, con)
    history.recover(workspace, con, settled)
    con.execute(CHANGES)
    if settled:
        engine.attach(con)
        built = {mart["name"] for mart in built_marts(workspace)}
        compare_figures(con, workspace, plan, engine, settled)
        register.compare_register(con, engine, settled, built, plan.through)
        if plan.through < settled.basis.through:
            first = date.fromisoformat(plan.through) + timedelta(days=1)
            _add_of_workspace(con, "through", first, settled.basis.through, settled.basis.through, plan.through)
        if not con.execute("from changes limit 1").fetchall():
            return settled, None
        register.name_agents(con, engine, settled, built)
        register.name_change_extracts(con, workspace, loads_added(ledger, settled.basis))
        bases = [settled.basis, *([settled.dropped.basis] if settled.dropped else [])]
    elif (basis := Basis.in_ledger(ledger)) and not is_unchanged(workspace, plan, basis):
        _add_of_workspace(con, "not_compared", min(plan.first_day, basis.through), basis.through, None, None)
        bases = [basis]
    else:
        return None, None
    return settled, _write(con, workspace, plan, ledger, bases, at)


def _add_of_workspace(con: duckdb.DuckDBPyConnection, *cells: object) -> None:
    columns = {"figure": "varchar", "date": "date", "last_date": "date", "before": "varchar", "after": "varchar"}
    con.execute(f"insert into changes by name select 'workspace' as subject, * from ({select_rows(columns, [cells])})")


def _write(
    con: duckdb.DuckDBPyConnection, workspace: Workspace, plan: Plan, ledger: Ledger, bases: list[Basis], at: str | None
) -> Path:
    """A day's causes are counted from the first of `bases` that had it."""
    reasons = [causes(con, workspace, plan, ledger, basis) for basis in bases]
    why = select_rows(
        {"is_dropped": "boolean"} | dict.fromkeys(reasons[0], "varchar"),
        [(bool(number), *reason.values()) for number, reason in enumerate(reasons)],
    )
    versions = {version.manifest["month"]: version.manifest["version"] for version in closed_versions(workspace)}
    closed = select_rows({"month": "date", "label": "varchar"}, [(m, f"{m[:7]}/{v}") for m, v in versions.items()])
    change = "try_cast(after as decimal(30, 3)) - try_cast(before as decimal(30, 3))"
    columns = ", ".join(f"{name}::{kind} as {name}" for name, (kind, _) in history.COLUMNS.items())
    file = workspace.build / "restatements.parquet"
    con.execute(f"""
        copy (
            with closings as (
                select date, last_date, string_agg(label, ', ' order by label) as closed_versions
                from (select distinct date, last_date from changes)
                join ({closed}) on month between date_trunc('month', date) and last_date
                group by all
            )
            select {columns} from (
                select *, {history.next_number(workspace, ledger)} as publication,
                    {literal(at) if at else "null"} as published_at,
                    if(ends_with(figure, '_kwh'), {change}, null) as change_kwh,
                    if(ends_with(figure, '_cop'), {change}, null) as change_cop
                from changes
                left join closings using (date, last_date)
                join ({why}) on is_dropped = (date > {literal(bases[0].through)})
            )
            order by all
        ) to {literal(file)} (format parquet, compression zstd)
    """)
    return file
