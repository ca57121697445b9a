"""What is different between a publication and a run: files, code, settings and the last day."""

import tomllib
from collections.abc import Sequence

import duckdb

from lineabase.intake import raw
from lineabase.intake._stored_reports import stored_reports
from lineabase.publishing.restatements.settled import Basis
from lineabase.workspace import Workspace
from lineabase.workspace.digests import code_version
from lineabase.workspace.ledger import Ledger, Load
from lineabase.workspace.own_suites import own_suite_texts
from lineabase.workspace.plan import Plan

RULE_SETTINGS = ("rules", "baseline", "holidays", "parameters")
NAMED_FILES = 50


def loads_added(ledger: Ledger, basis: Basis) -> list[Load]:
    published = set(basis.load_ids)
    return [load for load in ledger.active_loads if load.load_id not in published]


def causes(
    con: duckdb.DuckDBPyConnection, workspace: Workspace, plan: Plan, ledger: Ledger, basis: Basis
) -> dict[str, str | None]:
    """The columns of `fct_restatements` that say why."""
    added = {load.load_id for load in loads_added(ledger, basis) if not _is_all_later(con, workspace, load, basis)}
    withdrawn = set(basis.load_ids) - set(plan.load_ids)
    settings = _settings_changed(workspace, basis)
    found = {
        "files": added or withdrawn or basis.lost_files,
        "settings": settings,
        "code": basis.code_version != code_version(),
        "through": basis.through != plan.through,
    }
    return {
        # With nothing else, it is the engine or a library, such as the one that has the holidays.
        "cause": ", ".join(cause for cause, applies in found.items() if applies) or "code",
        "files_added": _names(ledger, added),
        "files_withdrawn": _names(ledger, withdrawn, basis.lost_files),
        "settings_changed": ", ".join(settings) or None,
    }


def is_unchanged(workspace: Workspace, plan: Plan, basis: Basis) -> bool:
    """Whether the run settles the same days as the publication, from the same files, code and settings."""
    is_same = (basis.through, basis.code_version, basis.load_ids) == (plan.through, code_version(), plan.load_ids)
    return is_same and not basis.lost_files and not _settings_changed(workspace, basis)


def _is_all_later(con: duckdb.DuckDBPyConnection, workspace: Workspace, load: Load, basis: Basis) -> bool:
    """The new day's readings would otherwise be blamed for every correction that came with them."""
    if load.kind != "readings":
        return False
    rows = stored_reports([raw.rows_path(workspace, load.load_id)])
    # A register's reading at midnight also closes the day before.
    closes_eve = "coalesce(interval_basis = 'register' and opening_micro is not null, false)"
    ((first_day,),) = con.execute(f"select min(date - {closes_eve}::int)::varchar from {rows}").fetchall()
    return first_day is None or first_day > basis.through


def _names(ledger: Ledger, load_ids: set[int], lost: Sequence[str] = ()) -> str | None:
    names = [file.name for file in ledger.files if any(load.load_id in load_ids for load in file.loads)]
    names += lost
    more = f" and {len(names) - NAMED_FILES:,} more" if len(names) > NAMED_FILES else ""
    return ", ".join(names[:NAMED_FILES]) + more or None


def _settings_changed(workspace: Workspace, basis: Basis) -> list[str]:
    old, new = tomllib.loads(basis.settings), tomllib.loads(workspace.settings.text)
    changed = [section for section in RULE_SETTINGS if (old.get(section) or None) != (new.get(section) or None)]
    return changed + ["expectations"] * (basis.expectations != own_suite_texts(workspace))
