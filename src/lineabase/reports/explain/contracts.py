"""A DDV contract's day: admission, programme, cap, and the generator's side."""

from lineabase.reports.explain._official import is_in_force, latest_official, official_lbcs, say_official_result, source
from lineabase.reports.explain._payments import add_contract_pay, sharing_of, terms_of, verified_prices
from lineabase.reports.explain._rejections import caused_by, reasons_of, say_reasons
from lineabase.reports.explain.enquiry import DDV, Enquiry
from lineabase.reports.explain.model import Explanation, Row, Step
from lineabase.reports.explain.reductions import frontiers_behind, review
from lineabase.workspace.sql import literal

REJECTION_ARTICLES = {
    "frontier_not_registered": "7, 8",
    "meter_in_use": "8.4",
    "exports_surplus": "5, parágrafo 2",
    "wrong_agent": "10.1",
    "term_too_long": "9, parágrafo",
    "registered_late": "10.4",
    "above_baseline": "7, 10",
    "bad_curves": "10.3",
    "overlap": "7, etapa 6",
}


def contract_day(enquiry: Enquiry, contract_id: str) -> Row:
    sql = f"from fct_ddv_contract_days where contract_id = {literal(contract_id)} and date = {enquiry.on}"
    return enquiry.with_file(enquiry.row(sql))


def cap(enquiry: Enquiry, day: Row) -> Step:
    return (
        enquiry.step("contract_cap", f"{DDV}, Anexo 2, 1; art. 14", day).say("cap.contract").say(f"cap.{day['status']}")
    )


def explain_contract(enquiry: Enquiry, contract_id: str) -> Explanation:
    is_it = f"contract_id = {literal(contract_id)}"
    contract = enquiry.with_file(enquiry.row(f"from fct_contracts where {is_it}"))
    admission = _admission(enquiry, contract)
    explanation = Explanation("contract", contract_id, None, enquiry.day, steps=[admission])
    day = contract_day(enquiry, contract_id)
    programme = _programme(enquiry, contract, day)
    explanation.steps += [*_backings(enquiry, is_it), programme]

    if contract["reason"]:
        cause = caused_by(admission, reasons_of(enquiry, "contract", contract_id))
        explanation.verdict.append(admission.words("contract.rejected") + cause)
    elif not day:
        is_in_term = contract["start_date"] <= enquiry.day <= contract["end_date"]
        explanation.verdict.append(admission.words("verdict.not_activated" if is_in_term else "verdict.outside_term"))
    else:
        explanation.verdict.append(programme.words(f"verdict.{day['status']}"))

    frontiers = enquiry.rows(f"from fct_ddv_frontier_days where {is_it} and date = {enquiry.on} order by all")
    if frontiers:
        listing = enquiry.step("frontiers", f"{DDV}, Anexo 2").say(f"frontiers.{contract['verification']}")
        listing.show("frontiers", frontiers, "ddv_frontier_id lbc_kwh measured_kwh ddvv_kwh reason")
        explanation.steps += [listing, cap(enquiry, day), _value(enquiry, day)]
        explanation.frontiers = frontiers_behind(enquiry, frontiers, contract_id)
    add_contract_pay(explanation, enquiry)
    explanation.steps += _tests(enquiry, is_it) + _deductions(enquiry, is_it)
    explanation.steps += review(
        enquiry, f"subject = 'contract' and subject_id = {literal(contract_id)} and date = {enquiry.on}"
    )
    return explanation


def _admission(enquiry: Enquiry, contract: Row) -> Step:
    is_it, reason = f"contract_id = {literal(contract['contract_id'])}", contract["reason"]
    basis = f"{DDV}, art. {REJECTION_ARTICLES.get(reason, '5, 7, 9, 10')}"
    step = enquiry.step("admission", basis, contract, parameters_on=contract["registered_on"])
    step.say("contract.about").say("contract.rejected" if reason else "contract.admitted")
    say_reasons(enquiry, step, reasons_of(enquiry, "contract", contract["contract_id"]) if reason else [])
    quantities = f"from fct_contract_frontiers where {is_it} and is_in_term"
    if reason in ("frontier_not_registered", "meter_in_use", "exports_surplus", "wrong_agent"):
        # These frontiers may be someone else's.
        listed = enquiry.rows(f"""
            from (select distinct ddv_frontier_id {quantities})
            left join (select ddv_frontier_id, registered_on from dim_ddv_frontiers) using (ddv_frontier_id)
            left join (
                from {enquiry.periods("dim_ddv_frontier_periods")}
                where date {literal(contract["registered_on"])} between valid_from and valid_to
            ) using (ddv_frontier_id)
            order by ddv_frontier_id
        """)
        details = (
            "" if enquiry.is_for_customer else " registered_on agent_id exports_surplus member_count meter_in_use_by"
        )
        return step.show("frontiers", listed, f"ddv_frontier_id{details}")
    if reason == "overlap" and not enquiry.is_for_customer:
        rivals = enquiry.rows(f"""
            select distinct contract_id, ddv_frontier_id, registered_on, start_date, end_date
            from fct_contracts inner join fct_contract_frontiers using (contract_id)
            where status = 'admitted' and ddv_frontier_id in (select ddv_frontier_id {quantities})
                and start_date <= date {literal(contract["end_date"])}
                and end_date >= date {literal(contract["start_date"])}
            order by all
        """)
        step.show("overlapping", rivals, "contract_id ddv_frontier_id registered_on start_date end_date")
    rows = enquiry.rows(f"""
        select * from ({quantities})
        left join (
            select ddv_frontier_id, day_type, list(warning order by warning) as warnings
            from fct_contract_warnings where {is_it} group by all
        ) using (ddv_frontier_id, day_type)
        where {"true" if reason else f"day_type = '{enquiry.calendar['day_type']}'"}
        order by ddv_frontier_id, day_type
    """)
    filed_on = contract["registered_on"]
    officials = official_lbcs(enquiry, f"ddv_frontier_id in (select ddv_frontier_id {quantities})")
    for row in rows:
        row["note"] = ", ".join(enquiry.wording.code("warning", code) for code in row["warnings"] or []) or None
        official = latest_official(officials[row["ddv_frontier_id"]], row["day_type"], filed_on)
        if official and is_in_force(official, filed_on) and row["filing_lbc_kwh"] is not None:
            step.say("official.when_filed", **official, source=source(step, official))
    if "under_sanction" in (contract["warnings"] or ""):
        step.say("contract.under_sanction")
    return step.show("quantities", rows, "ddv_frontier_id day_type quantity_kwh filing_lbc_kwh note")


def _backings(enquiry: Enquiry, is_it: str) -> list[Step]:
    if "fct_contract_backings" not in enquiry.marts:
        return []
    step = enquiry.step("backings", f"{DDV}, art. 14.3")
    for backing in enquiry.rows(f"from fct_contract_backings where {is_it} and date <= {enquiry.on} order by all"):
        step.say(f"backing.{backing['status']}", **enquiry.with_file(backing))
    return [step] if step.blocks else []


def _programme(enquiry: Enquiry, contract: Row, day: Row) -> Step:
    step = enquiry.step("programme", f"{DDV}, art. 12", day)
    if not day:
        activated = enquiry.rows(
            f"select date from fct_ddv_contract_days where contract_id = {literal(contract['contract_id'])} order by 1"
        )
        step.say("programme.none")
        return (
            step.say("programme.others", dates=", ".join(str(row["date"]) for row in activated)) if activated else step
        )
    step.say("programme.filed").say("programme.void" if day["reason"] else "programme.in_order")
    if any(day[party] != contract[party] for party in ("generator_id", "plant_id", "agent_id")):
        step.say("programme.assigned")
    return step


def _value(enquiry: Enquiry, day: Row) -> Step:
    shares = enquiry.rows(f"""
        from fct_savings where programme = 'ddv' and reference = {literal(day["contract_id"])} and date = {enquiry.on}
        order by ddv_frontier_id
    """)
    facts = {name: day[name] for name in ("ddvv_kwh", "ddvv_stn_kwh", "plant_id")}
    step = enquiry.step("value", f"{DDV}, art. 9; Documento CREG 055, 3.5.3", facts).say("value.stn")
    step.say(f"value.{sharing_of(enquiry, day['contract_id'])}")
    prices = verified_prices(enquiry, day["contract_id"])
    if any(share["value_cop"] is None for share in shares):
        step.say("share.unpriced")
    elif len(prices) < len(shares) and terms_of(enquiry, day["contract_id"]):
        step.say("share.not_paid")
    rows = [share | prices.get(share["ddv_frontier_id"], {}) for share in shares]
    return step.show("shares", rows, "ddv_frontier_id quantity_kwh saved_kwh price_cop_kwh value_cop")


def _tests(enquiry: Enquiry, is_it: str) -> list[Step]:
    tests = enquiry.rows(f"from fct_tests where {is_it} and date = {enquiry.on} and kind != 'activation' order by all")
    step = enquiry.step("tests", f"{DDV}, art. 14, 16")
    step.show("tests", tests, "ddv_frontier_id kind target_kwh verified_kwh result reason")
    for test in tests:
        say_official_result(step, enquiry.with_official_file(test))
    return [step] if tests else []


def _deductions(enquiry: Enquiry, is_it: str) -> list[Step]:
    days = enquiry.rows(f"""
        select days.*, start_date, failed_on, ended_on, ended_by
        from (from fct_deduction_days where {is_it} and date = {enquiry.on}) as days
        inner join fct_deductions using (contract_id, ddv_frontier_id)
        where date >= start_date and date < coalesce(ended_on, date + 1)
        qualify row_number() over (partition by ddv_frontier_id order by start_date desc) = 1
        order by ddv_frontier_id
    """)
    step = enquiry.step("deduction", f"{DDV}, art. 14", {"deductions": days})
    for day in days:
        step.say("deduction.charged", **day).say(f"deduction.{day['ended_by'] or 'open'}", **day)
        if "missing_generation" in (day.get("provisional_reason") or ""):
            step.say("deduction.missing_generation", **day)
    return [step] if days else []
