"""`fct_restatements`. It is history, so it is kept in the archive: a file for each publication that restated."""

from pathlib import Path
from typing import Any

import duckdb

from lineabase.calculation.sources import select_rows
from lineabase.intake import raw
from lineabase.publishing.restatements.settled import Settled
from lineabase.workspace import Workspace, durable
from lineabase.workspace.ledger import Ledger

MART = "fct_restatements"
DESCRIPTION = (
    "Each figure of an already settled day that a publication changed, and why. It is history: a rebuild keeps it. "
    "Grain: publication, subject, subject_id, detail, date, agent_id and figure."
)
COLUMNS = {
    "publication": ("integer", "Counts the workspace's publications from 1."),
    "published_at": ("timestamp", "When it was published, in Bogotá time."),
    "agent_id": (
        "varchar",
        "Whose figure it is: the party to a contract, offer or charge, else who represented the frontier that day. "
        "An amount that passes to another agent has a row for each. Null for the `workspace`.",
    ),
    "subject": (
        "varchar",
        "`frontier`, `ddv_frontier`, `contract`, `offer`, `plant`, `agent`, `customer` or `workspace`.",
    ),
    "subject_id": ("varchar", "Its id. In Apagar Paga, the user stands as a DDV frontier. Null for the `workspace`."),
    "detail": (
        "varchar",
        "What tells apart a subject's figures of one day: a contract, programme, stage, test, member or hour; or null.",
    ),
    "date": ("date", "The operating day; for `contract_status`, the day of filing."),
    "last_date": ("date", "The same day, or the last of a stretch, for the register and the `workspace`."),
    "figure": (
        "varchar",
        "Of readings: `energy_kwh`, `energy_source`, and `hour_kwh` where the day's total is the same. "
        "Of baselines and tests: `lbc_kwh` (effective), `sanction`, `test_result`, `test_verified_kwh`. "
        "Of DDV: `contract_status`, `programme_status`, `generator`, `frontier_ddvv_kwh` (before the contract's cap), "
        "`ddvv_kwh`, `ddvv_stn_kwh`, `ohef_kwh`. Of RD: `offer_status`, `rd_verified_kwh`. "
        "Of the earlier programmes: `earlier_saved_kwh`. "
        "Money: `payment_cop` and `availability_cop` to the agent; `shortfall_cop`, `cost_share_cop`, `deduction_cop` "
        "and `deviation_cop` against it; `generator_charge_cop`, what a generator pays for availability or, below 0, "
        "is paid for a shortfall; `customer_cop`, what the agent owes a customer. "
        "Of the register: `agent`, `multiplier`, `loss_factor`, `member`. "
        "Of the workspace: `through`, when days left the marts, and `not_compared`, when the last marts were gone.",
    ),
    "before": ("varchar", "The figure as last published. Null where it was unknown, or there was none."),
    "after": ("varchar", "The figure as this publication gives it. Null where it is unknown, or there is none."),
    "change_kwh": ("decimal(20, 3)", "After less before, for energy. Null for other figures, or if either is null."),
    "change_cop": ("decimal(22, 2)", "After less before, for money. Null for other figures, or if either is null."),
    "closed_versions": ("varchar", "The latest version that the day's month had then, as YYYY-MM/NAME; null if open."),
    "cause": (
        "varchar",
        "What differed from the last publication, split by commas: `files`, `settings`, `code` (or a library), and "
        "`through`, since a filing counts from its own date.",
    ),
    "files_added": (
        "varchar",
        "The first 50 files that came, less those with only readings of later days; null with none. See `dim_files`.",
    ),
    "files_withdrawn": ("varchar", "The first 50 files that went; null with none."),
    "settings_changed": (
        "varchar",
        "Which of `rules`, `holidays`, `parameters` and `expectations` changed; null with none.",
    ),
    "maybe_meant": (
        "varchar",
        "Where a key that was sent again changed the register: the extract for a change from a date. Otherwise null.",
    ),
}
NO_ROWS = select_rows({name: kind for name, (kind, _) in COLUMNS.items()}, [])


def mart(workspace: Workspace) -> dict[str, Any]:
    """The catalog's entry, with the publication that is being made."""
    files = [*_files(workspace, "parquet"), *_files(workspace, "pending")]
    return {
        "name": MART,
        "materialized": "table",
        "sql": f"{NO_ROWS} union all by name from {raw.parquet(files)}" if files else NO_ROWS,
        "description": DESCRIPTION,
        "columns": {name: description for name, (_, description) in COLUMNS.items()},
    }


def next_number(workspace: Workspace, ledger: Ledger) -> int:
    return max([len(ledger.of("published")), *map(_number, _files(workspace, "parquet"))]) + 1


def file_of(workspace: Workspace, build_id: str) -> Path | None:
    return next(_folder(workspace).glob(f"*_{build_id}.parquet"), None)


def add_pending(workspace: Workspace, file: Path, number: int, build_id: str) -> None:
    durable.move(file, _folder(workspace) / f"{number:06d}_{build_id}.pending")


def confirm_pending(workspace: Workspace) -> None:
    for file in _files(workspace, "pending"):
        durable.move(file, file.with_suffix(".parquet"))


def recover(workspace: Workspace, con: duckdb.DuckDBPyConnection, settled: Settled | None) -> None:
    """What a run left pending when it died counts if its marts went out."""
    for file in _files(workspace, "pending"):
        its_rows = f"from settled.{MART} where publication = {_number(file)} limit 1"
        if settled and MART in settled.marts and con.execute(its_rows).fetchall():
            durable.move(file, file.with_suffix(".parquet"))
        else:
            file.unlink()


def _folder(workspace: Workspace) -> Path:
    return workspace.archive / "restatements"


def _files(workspace: Workspace, suffix: str) -> list[Path]:
    return sorted(_folder(workspace).glob(f"[0-9]*_*.{suffix}"))


def _number(file: Path) -> int:
    return int(file.name.partition("_")[0])
