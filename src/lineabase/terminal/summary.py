"""The few lines that say what the published marts hold."""

from collections.abc import Iterable

import duckdb

from lineabase.intake.reader.outcome import counted
from lineabase.reports.output import printable
from lineabase.workspace import Workspace, marts

LABEL_WIDTH = 20
NAMED_IDS = 3


def labelled(lines: dict[str, str]) -> str:
    return labelled_pairs(lines.items())


def labelled_pairs(lines: Iterable[tuple[str, str]]) -> str:
    return "\n".join(f"{label:<{LABEL_WIDTH - 1}} {printable(text)}" for label, text in lines if text)


def summary(workspace: Workspace, con: duckdb.DuckDBPyConnection) -> dict[str, str]:
    (facts,) = marts.rows(
        con,
        """
        select *,
            (select count(*) from dim_frontiers) as frontiers,
            (select count(*) from fct_contracts where status = 'admitted') as admitted,
            (select coalesce(sum(ddvv_kwh), 0) from fct_ddv_contract_days) as ddvv_kwh,
            (select count(*) from fct_ddv_contract_days where status != 'void') as programmes,
            (select count(*) from fct_rd_offers) as offer_days,
            (select count(*) from fct_rd_offers where status = 'pending') as pending,
            (select sum(verified_kwh) from fct_rd_offers) as rd_kwh,
            (select sum(payment_cop) from fct_rd_offers) as rd_cop,
            (select count(*) from fct_unmatched_rows) as unmatched,
            (select count(distinct subject_id) from fct_review_flags where flag = 'invalid_repeat') as repeats,
            (select count(*) from fct_review_flags where flag = 'day_out_of_scale') as out_of_scale,
            (select count(*) from fct_review_flags where flag = 'hour_out_of_scale') as outsized_hours,
            (select count(*) from fct_review_flags where flag like '%zero%' and subject != 'baseline') as on_zeros
        from dim_publication
        """,
    )
    first, through, repeats = facts["first_day"], facts["through"], facts["repeats"]
    outsized, on_zeros = facts["outsized_hours"], facts["on_zeros"]
    con.execute(
        "create or replace temp table estimated as "
        "select reason, source, count(*) as days from fct_readings where reason is not null group by all"
    )
    estimates = _counts(con, "select reason, sum(days) from estimated group by 1")
    ((missing,),) = con.execute("select sum(days) from estimated where source = 'missing'").fetchall()
    rejections = _counts(con, "select reason, count(*) from fct_contracts where status = 'rejected' group by 1")
    lines = _counts(con, "select reason, count(*) from fct_rejected_lines group by 1")
    pending = f"; {facts['pending']:,} offer-days pending" if facts["pending"] else ""
    return {
        "Days settled": (
            f"{(through - first).days + 1:,} ({first} to {through}), {counted(facts['frontiers'], 'frontier')}"
            if first
            else f"none: no report belongs to a loaded frontier by {through}"
        ),
        "Days estimated": estimates or "none",
        "Days with no curve": f"{missing:,} of those have no energy; load their registered_curves" if missing else "",
        "No loss factor": _without_loss_factor(con),
        "Lines rejected": lines and f"{lines}; see fct_rejected_lines",
        "Rows waiting": f"{facts['unmatched']:,} match nothing that is loaded; see fct_unmatched_rows"
        if facts["unmatched"]
        else "",
        "Ids in another case": _in_another_case(con),
        "Days out of scale": f"{facts['out_of_scale']:,} far from their history: check their unit; see fct_review_flags"
        if facts["out_of_scale"]
        else "",
        "Hours out of scale": f"{outsized:,} far above their history; see fct_review_flags" if outsized else "",
        "Resting on zeros": f"{on_zeros:,} payment(s) or passed test(s); see fct_review_flags" if on_zeros else "",
        "Contracts admitted": f"{facts['admitted']:,}",
        "Contracts rejected": rejections or "none",
        "DDV verified": f"{facts['ddvv_kwh']:,.3f} kWh in {counted(facts['programmes'], 'programme')}",
        "No exchange rate": _without_exchange_rate(con),
        "RD verified": f"{facts['rd_kwh']:,} kWh, paid {facts['rd_cop']:,} COP{pending}" if facts["offer_days"] else "",
        "Offers sent again": f"{repeats:,} were not valid, so the earlier version binds; see fct_review_flags"
        if repeats
        else "",
        "Overrides": "lineabase.toml changes the rules; see dim_parameters and dim_publication"
        if facts["has_overrides"]
        else "",
        "Marts": str(workspace.marts_path),
    }


def _in_another_case(con: duckdb.DuckDBPyConnection) -> str:
    try:
        found = con.execute("""
            select similar_id from fct_rejected_lines where similar_id is not null
            union select similar_id from fct_unmatched_rows where similar_id is not null order by 1
        """).fetchall()
    except duckdb.BinderException:  # The marts of release 0.1.0 lack the column.
        return ""
    named = ", ".join(known for (known,) in found[:NAMED_IDS]) + "..." * (len(found) > NAMED_IDS)
    return named and f"{len(found):,} unknown id(s) differ only in upper and lower case from {named}"


def _without_loss_factor(con: duckdb.DuckDBPyConnection) -> str:
    # The marts of release 0.1.0 do not say which files are at the STN.
    at_stn = [str(file["load_id"]) for file in marts.rows(con, "from dim_files") if file.get("is_at_stn")]
    if not at_stn:
        return ""
    found = con.execute(f"""
        select distinct frontier_id from fct_reports as reports join dim_frontier_periods using (frontier_id)
        where date between valid_from and valid_to and reason is null and loss_factor = 1 and factor_load_id is null
            and reports.load_id in ({", ".join(at_stn)})
        order by frontier_id
    """).fetchall()
    if not found:
        return ""
    named = ", ".join(frontier for (frontier,) in found[:NAMED_IDS]) + "..." * (len(found) > NAMED_IDS)
    return (
        f"{len(found):,} frontier(s) ({named}) have aenc reports and no loss factor, so the values stand as sent; "
        "load their tfroc or a loss_factor"
    )


def _without_exchange_rate(con: duckdb.DuckDBPyConnection) -> str:
    # An earlier release published no payments.
    if ("fct_contract_lines",) not in con.execute("show tables").fetchall():
        return ""
    ((days, first, last),) = con.execute("""
        select count(distinct date), min(date), max(date) from fct_contract_lines
        where provisional_reason = 'missing_exchange_rate'
    """).fetchall()
    return f"{days:,} day(s) priced in USD have no amount ({first} to {last}); load exchange_rates" if days else ""


def _counts(con: duckdb.DuckDBPyConnection, query: str) -> str:
    counts = con.execute(f"{query} order by 2 desc, 1").fetchall()
    reasons = ", ".join(f"{reason} {count:,}" for reason, count in counts)
    return f"{sum(count for _, count in counts):,} ({reasons})" if counts else ""
