"""Warnings about a filing that would not cause its rejection. They show only the filer's own data."""

from collections.abc import Iterator, Sequence
from datetime import date

from lineabase._filing.filings import Filing, Row
from lineabase._filing.trial import Trial, among
from lineabase._filing.verdicts import OF_PRICES, Verdict
from lineabase._filing.words import Note
from lineabase.workspace import marts
from lineabase.workspace.sql import literal

IN_ORDER = "ddv_frontier_id, list_position(['laboral', 'sabado', 'domingo'], day_type)"


def warn(trial: Trial, verdicts: Sequence[Verdict]) -> None:
    """Gives each verdict its warnings. The trial must hold these very filings."""
    trial.build("int_sanctions", "int_test_obligations")
    for verdict in verdicts:
        filing = verdict.filing
        verdict.warnings += _of_versions(trial, verdict)
        if verdict.is_provisional:
            verdict.warnings.append(Note("warning.provisional", {"through": trial.through}))
        amounts = [mwh for row in filing.rows for name, mwh in row.items() if name.startswith("mwh_")]
        if amounts and not any(amounts):
            verdict.warnings.append(Note("warning.no_quantity" if filing.kind == "offer" else "warning.no_programme"))
        if verdict.has_contract:
            premises = f"({_own_premises(filing)}) as own"
            verdict.warnings += _sanctions(trial, premises)
            verdict.warnings += _recalculations(trial, filing, premises)
            verdict.warnings += _tests(trial, filing, premises) if filing.kind in ("contract", "backing") else []
            verdict.warnings += _curves(trial, filing, premises) if filing.kind == "contract" else []


def _own_premises(filing: Filing) -> str:
    """SQL for the filer's own premises in it, each with the filing day and the first and last day."""
    if filing.kind == "offer":
        return f"""
            select ddv_frontier_id, submitted_at::date as filed_on, start_date as first_day,
                start_date + case stage when 1 then 6 else 0 end as last_day
            from int_rd_offers as offers inner join int_rd_offer_frontiers using (is_outlook, stage, offer_id)
            inner join int_premises_periods as premises using (is_outlook, ddv_frontier_id, agent_id)
            where is_outlook and stage = {filing.stage} and offer_id = {literal(filing.id)}
                and filed_on between valid_from and valid_to
        """
    day = f"date '{filing.date}'"
    days, which = {
        "contract": ("start_date as first_day, end_date as last_day", "backed_on is null"),
        "backing": ("start_date as first_day, end_date as last_day", f"backed_on = {day}"),
        "programme": (f"{day} as first_day, {day} as last_day", f"{day} between start_date and end_date"),
    }[filing.kind]
    if filing.kind == "backing":
        which += f" and ddv_frontier_id = {literal(filing.rows[0]['ddv_frontier_id'])}"
    return f"""
        select distinct ddv_frontier_id, registered_on as filed_on, {days} from int_contract_filings
        where contract_id = {literal(filing.id)} and is_by_own_agent and {which}
    """


def _of_versions(trial: Trial, verdict: Verdict) -> Iterator[Note]:
    filing = verdict.filing
    if not filing.rows:
        return
    key = f"{'offer_id' if filing.kind == 'offer' else 'contract_id'} = {literal(filing.id)}"
    if filing.kind in ("programme", "backing"):
        key += f" and date = date '{filing.date}'"
    if filing.kind == "backing":
        key += f" and ddv_frontier_id = {literal(filing.rows[0]['ddv_frontier_id'])}"
    if verdict.has_valid_predecessor:
        yield Note("warning.earlier_version_stands")
    elif trial.rows(f"select 1 from {trial.loaded(filing.extract)} where {key} limit 1"):
        yield Note("warning.replaces")
    submitted_at = filing.rows[0].get("submitted_at")
    day: date = submitted_at.date() if submitted_at else filing.date  # type: ignore[assignment]
    if day <= trial.through:
        yield Note("warning.settled_day", {"day": day, "through": trial.through})


def _sanctions(trial: Trial, premises: str) -> Iterator[Note]:
    for row in trial.rows(f"""
        select ddv_frontier_id, sanction, min(start_date) as start_date, end_date
        from int_sanctions inner join {premises} using (ddv_frontier_id)
        where is_outlook and start_date <= last_day and coalesce(end_date >= first_day, true)
        group by ddv_frontier_id, sanction, end_date order by all
    """):
        yield Note("warning.under_sanction" if row["end_date"] is None else "warning.under_sanction_until", row)


def _recalculations(trial: Trial, filing: Filing, premises: str) -> Iterator[Note]:
    if filing.kind == "programme":
        return
    is_started = {
        "offer": "after.cause = 'age' and after.calculated_on between first_day and last_day",
    }.get(filing.kind, "after.cause = 'contract' and after.calculated_on = filed_on")
    rows = trial.rows(f"""
        from (
            select ddv_frontier_id, day_type, after.calculated_on, before.registered_lbc_kwh as lbc_before_kwh,
                after.registered_lbc_kwh as lbc_after_kwh, after.is_official
            from int_baselines as after
            inner join int_baselines as before using (ddv_frontier_id, day_type)
            inner join {premises} using (ddv_frontier_id)
            where {is_started} and before.valid_until + 1 = after.calculated_on and before.cause != 'next_filing'
        ) order by {IN_ORDER}
    """)
    if rows and filing.kind == "offer":
        # A premises that is in RD already is calculated by age with or without this offer.
        dates = "select distinct ddv_frontier_id, calculated_on from"
        known = trial.published.execute(f"{dates} rpt_outlook_days union {dates} fct_baselines").fetchall()
        rows = [row for row in rows if (row["ddv_frontier_id"], row["calculated_on"]) not in known]
    for row in rows:
        yield Note("warning.recalculation_official" if row["is_official"] else "warning.recalculation", row)


def _tests(trial: Trial, filing: Filing, premises: str) -> Iterator[Note]:
    for row in trial.rows(f"""
        select distinct ddv_frontier_id, reason, deadline, scheduled_on
        from int_test_obligations semi join {premises} using (ddv_frontier_id)
        where is_outlook and is_current and contract_id = {literal(filing.id)} order by all
    """):
        yield Note("warning.test_scheduled" if row["scheduled_on"] else "warning.test_due", row)


def _curves(trial: Trial, filing: Filing, premises: str) -> Iterator[Note]:
    if trial.workspace.settings.rules.reject_bad_curves:
        return
    checks = trial.rows(f"""
        from int_contract_checks semi join {premises} using (ddv_frontier_id)
        where contract_id = {literal(filing.id)} and backed_on is null and calculated_on is not null order by {IN_ORDER}
    """)
    missing: dict[tuple[str, str], list[str]] = {}
    for row in checks:
        for curve, limit in (("consumption", "lbc_kwh"), ("disconnection", "quantity_kwh")):
            if (warning := row[f"{curve}_warning"]) and row[f"{curve}_curve_kwh"] is None:
                missing.setdefault((row["ddv_frontier_id"], warning), []).append(row["day_type"])
            elif warning:
                place = {"ddv_frontier_id": row["ddv_frontier_id"], "day_type": row["day_type"]}
                figures = {"figure_kwh": row[f"{curve}_curve_kwh"], "limit_kwh": row[limit]}
                yield Note(f"warning.{warning}", place | figures)
    for (name, warning), day_types in missing.items():
        yield Note(f"warning.{warning}", {"ddv_frontier_id": name, "day_types": ", ".join(day_types)})


def displaced(trial: Trial, filings: Sequence[Filing]) -> list[Note]:
    """The same agents' loaded filings that pass today, and would not with these."""
    agents = {row["agent_id"] for filing in filings for row in filing.rows if "agent_id" in row}
    of_programmes = among(filing.id for filing in filings if filing.kind != "offer")
    found = trial.rows(f"select agent_id from stg_contracts where contract_id in {of_programmes}")
    agents |= {row["agent_id"] for row in found}
    own = f"agent_id in {among(agents)} and reason not in {OF_PRICES}"
    rivals_ids = f"select contract_id from {trial.loaded('contracts')} where agent_id not in {among(agents)}"

    def subject(row: Row) -> tuple[object, ...]:
        return row["kind"], row["id"], row["date"], row["stage"]

    before = set(map(subject, marts.rows(trial.published, f"from fct_rejection_reasons where {own}")))
    published, notes = set(trial.publication.load_ids), {}
    for row in trial.rows(f"""
        from fct_rejection_reasons where {own} and (kind = 'offer' or id not in ({rivals_ids}))
        order by date, kind, id, reason_order desc
    """):
        is_given = any(filing.is_subject_of(row) for filing in filings)
        if row["load_id"] in published and subject(row) not in before and not is_given:
            facts = {name: row[name] for name in ("kind", "id", "date", "reason")}
            notes[subject(row)] = Note("warning.displaces", facts)
    return list(notes.values())
