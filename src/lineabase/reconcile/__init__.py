"""Sets the ASIC's own figures beside ours: what differs, why, what it costs, and the claim. See docs/disputes.md.

It reads the published marts and changes nothing in the workspace.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import duckdb

from lineabase.reconcile._claim import write_claims
from lineabase.reconcile._comparisons import is_of_month, read_comparisons
from lineabase.reconcile._pay import Change, known_sum, price_rulings
from lineabase.reconcile._procedure import find_procedure
from lineabase.reconcile._results import FIGURES, Difference, Dispute, Fit, Reconciliation, largest_first, of_agent
from lineabase.reconcile._trials import published_settings, trials_of
from lineabase.workspace import Workspace, marts
from lineabase.workspace.errors import LineabaseError, UsageError

__all__ = ["Difference", "Dispute", "Fit", "Reconciliation", "reconcile"]


def reconcile(
    workspace: Workspace,
    month: date | None = None,
    agent_id: str | None = None,
    claims_folder: Path | None = None,
    on_step: Callable[[str], None] = lambda _: None,
) -> Reconciliation:
    if claims_folder and claims_folder.exists() and not claims_folder.is_dir():
        raise UsageError(f"{claims_folder} is a file; name a folder for the claim")
    with marts.connect(workspace) as con:
        through = _check_request(con, month, agent_id)
        comparisons, published = read_comparisons(con, agent_id), published_settings(workspace).baseline

        def is_wanted(payee: str, day: date) -> bool:
            return agent_id in (None, payee) and month in (None, day.replace(day=1))

        with trials_of(workspace, con) as trials:
            on_step("pay")
            undisputed = price_rulings(con, trials, [item for item in comparisons if item.cause != "agrees"], is_wanted)
            if agent_id is not None:
                comparisons = of_agent(comparisons, agent_id)
            on_step("procedure")
            lbcs = [item for item in comparisons if item.figure == "lbc"]
            fit = find_procedure(con, trials, lbcs, workspace.settings.baseline, published) if lbcs else None

        pending = [item for item in comparisons if item.cause == "pending" and is_of_month(item, month)]
        chosen = [item for item in comparisons if item.cause != "pending" and is_of_month(item, month)]
        differences = [item for item in chosen if item.cause != "agrees"]
        counts = Counter(item.figure for item in chosen)
        notes = _notes(con, agent_id, pending, undisputed)
        if published != workspace.settings.baseline:
            notes["settings_changed"] = {}
        found = Reconciliation(
            through=through,
            month=month,
            agent_id=agent_id,
            is_simulated=workspace.is_simulated,
            compared={figure: counts[figure] for figure in FIGURES},
            differences=largest_first(differences),
            procedure=fit,
            notes=notes,
        )
        if claims_folder is None:
            return found
        on_step("claim")
        claims = write_claims(con, found, claims_folder, workspace.settings.privacy.open_sample_days)
        return replace(found, claims=claims, notes=notes if claims else {**notes, "no_claim": {}})


def _check_request(con: duckdb.DuckDBPyConnection, month: date | None, agent_id: str | None) -> date:
    """Returns the last day settled."""
    if ("fct_contract_payments",) not in con.execute("show tables").fetchall():
        raise LineabaseError("an earlier release published these marts; call `lineabase run`, then reconcile")
    through: date = con.execute("select through from dim_publication").fetchall()[0][0]
    if month and month > through:
        raise UsageError(f"{month:%Y-%m} is not settled: the marts end on {through}")
    if agent_id is not None and not con.execute("from dim_agents where agent_id = ?", [agent_id]).fetchall():
        raise UsageError(f"no loaded file names the agent {agent_id!r}; `dim_agents` lists them")
    return through


def _notes(
    con: duckdb.DuckDBPyConnection, agent_id: str | None, pending: Sequence[Difference], undisputed: Sequence[Change]
) -> dict[str, dict[str, Any]]:
    notes: dict[str, dict[str, Any]] = {"pending": {"count": len(pending)}} if pending else {}
    # Under 1 kWh a day is the rounding of figures that agree.
    if changes := [change for change in undisputed if abs(change.kwh) > 1]:
        notes["undisputed"] = {
            "kwh": sum(change.verified_kwh for change in changes),
            "cop": known_sum([change.cop for change in changes]),
        }
    ((unmatched,),) = con.execute(
        "select count(*) from fct_unmatched_rows where kind = 'official_baselines'"
    ).fetchall()
    if unmatched and agent_id is None:
        notes["unmatched"] = {"count": unmatched}
    return notes
