"""Settlement versions: a month's results, frozen in the archive with all that made them."""

import json
import re
from datetime import date
from pathlib import Path
from typing import Any

import duckdb

from lineabase.intake import _keeping
from lineabase.workspace import Workspace, _verification, clock, durable, marts, register
from lineabase.workspace._digest_cache import DigestCache
from lineabase.workspace._findings import DamageError
from lineabase.workspace.closed import CONTEXT, STATEMENTS, Version, closed_versions
from lineabase.workspace.errors import LineabaseError, UsageError
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.sql import identifier, literal

ASIC_ORDER = ["TX1", "TX2", "TXR", "TXF", *(f"TX{number}" for number in range(3, 100))]
# Marts of other versions, or of the whole workspace rather than a month.
NOT_FROZEN = {
    "fct_adjustments",
    "dim_versions",
    "fct_rejected_lines",
    "fct_unmatched_rows",
    "fct_tests_due",
    "rpt_agenda",
}
FROZEN_VIEWS = {"fct_readings", "fct_reports", "fct_monthly_curves", "fct_premises_days", "fct_out_of_range_hours"}
# The rows of other months that `explain` reads for a day of the month. `sampled` has the days behind its baselines.
IN_WINDOW = "date between (select min(date) from sampled) and {month}"
CONTEXT_ROWS = {
    "fct_readings": f"""{IN_WINDOW} and source not in ('meter', 'backup_meter')
        and frontier_id in (select frontier_id from {{members}})""",
    "fct_premises_days": f"{IN_WINDOW} and (ddv_frontier_id, date) in (from sampled)",
    "fct_event_days": IN_WINDOW,
    "fct_rejection_reasons": "kind = 'contract' and id in (select contract_id from fct_contracts)",
    "fct_review_flags": "subject = 'baseline'",
    "fct_earlier_history": "calculated_on between {month} - 31 and last_day({month})",
    **dict.fromkeys(("dim_days", "fct_declared_baselines", "fct_ddv_contract_days", "fct_rd_offers"), "true"),
    **dict.fromkeys(("fct_ddv_2010_days", "fct_rd_2015_days", "fct_apagar_paga_bills"), "true"),
}


def close_month(workspace: Workspace, month: date, name: str) -> Version:
    name = name.upper()
    if not re.fullmatch(r"[A-Z0-9][A-Z0-9_-]{0,31}", name) or name == "CURRENT":
        raise UsageError(f"{name!r} cannot name a version; use letters and digits, such as TX2 or TXF")
    with workspace.lock(), marts.connect(workspace) as con:
        ledger = Ledger(workspace.archive)
        _check_record(workspace, ledger)
        earlier = [version for version in closed_versions(workspace) if version.manifest["month"] == month.isoformat()]
        # The ledger also knows those that were lost, whose names are not given again.
        listed = [Path(path).parent.name for path in ledger.kept if path.startswith(f"versions/{month:%Y-%m}/")]
        names = list(dict.fromkeys([*listed, *(version.manifest["version"] for version in earlier)]))
        _check_name(month, name, names)
        (publication,) = marts.rows(con, "from dim_publication")
        _check_settled(con, month, publication)

        draft = durable.fresh_folder(workspace.archive / ".closing")
        _freeze_marts(con, month, name, draft)
        manifest = {
            "month": month,
            "version": name,
            "sequence": len(names) + 1,
            "closed_at": clock.now(),
            "through": publication["through"],
            "code_version": publication["code_version"],
            "settings": ledger.of("published")[-1]["settings"],
            "parameters": marts.rows(
                con, "select name, valid_from, value, is_override from dim_parameters order by all"
            ),
            "provisional": provisional_lines(con, month),
            "inputs": marts.rows(
                con, "select distinct archive_path, sha256 from dim_files where not is_withdrawn order by all"
            ),
            "files": {path.name: durable.sha256(path) for path in sorted(draft.iterdir())},
        }
        text = json.dumps(manifest, indent=1, default=str, ensure_ascii=False)
        durable.write_text(draft / "manifest.json", text)
        for path in draft.iterdir():
            durable.sync(path)
            path.chmod(0o444)
        folder = workspace.archive / "versions" / f"{month:%Y-%m}" / name
        durable.move(draft, folder)
        ledger.record("closed", version=f"{month:%Y-%m}/{name}", kept=_keeping.unlisted_results(workspace, ledger))
    return Version(folder, json.loads(text))


def provisional_lines(con: duckdb.DuckDBPyConnection, month: date) -> list[dict[str, Any]]:
    """The month's statement lines that may still change, each with why and with its agent's pending offers."""
    lines = marts.rows(
        con,
        f"""
        select lines.*, (
            select string_agg(distinct offer_id, ', ' order by offer_id) from fct_rd_offers as offers
            where status = 'pending' and date_trunc('month', date) = lines.month
                and offers.agent_id = lines.agent_id and lines.concept = 'rd_payment'
        ) as pending_offers
        from fct_statement_lines as lines where month = {literal(month)} order by role, agent_id, concept
        """,
    )
    told = ("role", "agent_id", "concept", "provisional_reason", "pending_offers")
    return [{name: line[name] for name in told} for line in lines if line.get("provisional_reason")]


def _check_record(workspace: Workspace, ledger: Ledger) -> None:
    """A version is for good, so it is made only of marts that are as published, and from this archive."""
    findings = list(_verification.of_publication(workspace, ledger, DigestCache(workspace, thorough=True)))
    findings += [each for each in _verification.of_ledger(workspace, ledger) if each.code != "head"]
    if findings:
        raise DamageError(findings)


def _check_name(month: date, name: str, earlier: list[str]) -> None:
    if name in earlier:
        raise LineabaseError(f"{name} of {month:%Y-%m} is closed, and never changes; close a later version instead")
    ranks = [ASIC_ORDER.index(version) for version in earlier if version in ASIC_ORDER]
    if name in ASIC_ORDER and ranks and ASIC_ORDER.index(name) < max(ranks):
        raise LineabaseError(
            f"{name} comes before {ASIC_ORDER[max(ranks)]}, which is closed; the next is {ASIC_ORDER[max(ranks) + 1]}"
        )


def _check_settled(con: duckdb.DuckDBPyConnection, month: date, publication: dict[str, Any]) -> None:
    ((last_day,),) = con.execute(f"select last_day(date {literal(month)})").fetchall()
    if last_day > publication["through"]:
        raise LineabaseError(
            f"{month:%Y-%m} is not settled to its end: the marts go through {publication['through']}. "
            f"Run through {last_day} first."
        )
    if publication["first_day"] and last_day < publication["first_day"]:
        raise LineabaseError(f"{month:%Y-%m} is before the workspace's first day, {publication['first_day']}")


def _freeze_marts(con: duckdb.DuckDBPyConnection, month: date, name: str, draft: Path) -> None:
    """The month's rows of each dated mart, and the undated ones whole, since baselines and contracts outlast it."""
    found = con.execute("""
        select table_name, list(column_name), table_name in (select view_name from duckdb_views())
        from duckdb_columns() where database_name = current_database() and not internal group by table_name
    """).fetchall()
    first_day, members = f"date {literal(month)}", register.periods(con, "dim_member_periods")
    con.execute(f"""
        create or replace temp table sampled as select distinct ddv_frontier_id, date from fct_baseline_samples
        semi join (from fct_baseline_days where date_trunc('month', date) = {first_day})
            using (ddv_frontier_id, calculated_on)
    """)
    for mart, columns, is_view in found:
        if mart in NOT_FROZEN or "_backtest_" in mart or (is_view and mart not in FROZEN_VIEWS):
            continue
        dated = next((column for column in ("date", "month") if column in columns), None)
        in_month = f"{dated} between date {literal(month)} and last_day(date {literal(month)})"
        is_monthly = dated and mart not in ("fct_baseline_samples", "fct_tests", "fct_contract_backings")
        query = f"from {identifier(mart)} where {in_month if is_monthly else 'true'}"
        con.execute(f"copy ({query}) to {literal(draft / f'{mart}.parquet')} (compression zstd)")
        if is_monthly and mart in CONTEXT_ROWS:
            wanted = CONTEXT_ROWS[mart].format(month=first_day, members=members)
            query = f"from {identifier(mart)} where not ({in_month}) and {wanted}"
            con.execute(f"copy ({query}) to {literal(draft / f'{mart}{CONTEXT}')} (compression zstd)")
    statements = f"""
        select {literal(name)} as version, month, role, agent_id, concept, kwh, amount_cop
        from fct_statement_lines where month = {literal(month)}
    """
    con.execute(f"copy ({statements}) to {literal(draft / STATEMENTS)}")
