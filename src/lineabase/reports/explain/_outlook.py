"""A day that is not settled yet, or a filing that waits for one, as the outlook has it."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import groupby

from lineabase.reports.explain import contracts, offers
from lineabase.reports.explain._rejections import caused_by, reasons_of, reasons_where, say_reasons
from lineabase.reports.explain.enquiry import DDV, RD, Enquiry
from lineabase.reports.explain.model import Explanation, Row, Step
from lineabase.workspace.sql import literal

# Where the outlook has the ids that no settled mart has yet.
IDS_AHEAD = {
    "ddv_frontier": ["ddv_frontier_id from rpt_outlook_days"],
    "contract": [
        "contract_id from rpt_outlook_days",
        "id from fct_rejection_reasons where kind in ('contract', 'programme')",
    ],
    "offer": ["reference from rpt_ceilings where event = 'rd'", "id from fct_rejection_reasons where kind = 'offer'"],
}
_BASES = {"test": f"{DDV}, art. 16; Anexo 2", "activation": f"{DDV}, art. 12, 16.10; Anexo 2", "rd": f"{RD}, art. 21"}


def horizon(enquiry: Enquiry) -> date | None:
    """The outlook's last day. A closed version has no outlook, nor have the marts of an earlier release."""
    if enquiry.closed or "rpt_ceilings" not in enquiry.marts:
        return None
    through: date = enquiry.publication["through"]
    parameters = enquiry.step("outlook", "", parameters_on=through).parameters
    return through + timedelta(days=int(parameters["outlook_days"]["value"]))


# Of a row of `rpt_ceilings`. A price is never judged ahead, but a settled day's verdict holds for the offer's week.
IS_ABOVE_RESERVE = """basis = 'offered' and (reference, date_trunc('week', date)) in (
    select (offer_id, date_trunc('week', date)) from fct_rd_offers where reason = 'above_reserve'
) as is_above_reserve"""


def cautions(ceiling: Row) -> Iterator[str]:
    """The sentences, by their keys, that whoever acts on a row of `rpt_ceilings` must read."""
    if ceiling["ceiling_kwh"] is None:
        yield "caution.unreachable"
    if not ceiling["can_be_measured"]:
        yield "caution.unmeasurable"
    if ceiling["is_provisional"]:
        yield "caution.provisional"
    if ceiling.get("is_above_reserve"):
        yield "caution.above_reserve"
    elif ceiling["basis"] in ("sanction", "test_target", "offered"):
        yield f"caution.{ceiling['basis']}"


def times(hours: list[int]) -> str:
    """Hours 9, 10 and 19 are "08:00-10:00, 18:00-19:00"."""
    runs = groupby(enumerate(sorted(hours)), lambda numbered: numbered[1] - numbered[0])
    spans = ([hour for _, hour in run] for _, run in runs)
    return ", ".join(f"{span[0] - 1:02}:00-{span[-1]:02}:00" for span in spans)


def explain_ahead(enquiry: Enquiry, subject_id: str, kind: str) -> Explanation:
    through = enquiry.publication["through"]
    about = enquiry.step("outlook", "", {"through": through, "is_settled": False})
    about.say("outlook.about" if enquiry.day > through else "outlook.filed_later")
    explanation = Explanation(kind, subject_id, None, enquiry.day, steps=[about])
    {"ddv_frontier": _premises, "contract": _contract, "offer": _offer}[kind](enquiry, explanation)
    explanation.verdict.insert(0, about.words("outlook.verdict"))
    return explanation


def _premises(enquiry: Enquiry, explanation: Explanation) -> None:
    is_it, verdict = f"ddv_frontier_id = {literal(explanation.id)}", explanation.verdict
    explanation.name = enquiry.row(f"from dim_ddv_frontiers where {is_it}").get("name")
    if not (day := enquiry.row(f"from rpt_outlook_days where {is_it} and date = {enquiry.on}")):
        verdict.append(explanation.steps[0].words("outlook.no_baseline"))
        return
    # After a change of agent, the contract is still the earlier agent's.
    is_shown = not enquiry.is_for_customer or day["contract_agent_id"] in (None, day["agent_id"])
    facts = {name: day[name] for name in day if is_shown or not name.startswith("contract")}
    baseline = enquiry.step("baseline", f"{DDV}, art. 8, 17; Anexo 1", facts, day["calculated_on"])
    baseline.say("outlook.baseline")
    if day["is_official"]:
        baseline.say("outlook.official")
    if day["is_lbc_provisional"]:
        baseline.say("outlook.provisional", through=enquiry.publication["through"])
    elif day["calculated_on"] <= enquiry.publication["through"]:
        baseline.say("outlook.sample")
    baseline.say("outlook.sanction" if day["sanction"] else "outlook.no_sanction")
    if not day["can_be_measured"]:
        baseline.say("caution.unmeasurable")
    lbc = ("sanctioned" if day["sanction"] else "baseline") + "_official" * day["is_official"]
    verdict.append(
        baseline.words(f"verdict.{lbc}") + f" {baseline.words('outlook.may_change')}" * day["is_lbc_provisional"]
    )
    explanation.steps.append(baseline)
    if is_shown:
        contract = enquiry.step("admission", f"{DDV}, art. 9, 10", facts)
        explanation.steps.append(
            contract.say("outlook.under_contract" if day["contract_id"] else "outlook.no_contract")
        )
    whose = "payee_id = agent_id" if enquiry.is_for_customer else "true"
    if not _add_ceilings(enquiry, explanation, f"{is_it} and {whose}", with_hours=True):
        verdict.append(baseline.words("outlook.idle"))
    own = f"agent_id = {literal(day['agent_id'])}" if enquiry.is_for_customer else "true"
    lost = f"""{own} and case kind
        when 'programme' then date = {enquiry.on} and id = {literal(day["contract_id"] or "")}
        when 'offer' then date = {enquiry.on} and {is_it}
        else {enquiry.on} between start_date and end_date
            and ({is_it} or kind = 'contract' and id in (select contract_id from fct_contract_frontiers where {is_it}))
    end"""
    idle = enquiry.step("idle", f"{DDV}, art. 10, 12")
    for _, rows in groupby(reasons_where(enquiry, lost), lambda row: (row["kind"], row["id"])):
        first = next(rows)
        idle.say(f"will_fail.{first['kind']}", **first)
    explanation.steps += [idle] * bool(idle.blocks)


def _contract(enquiry: Enquiry, explanation: Explanation) -> None:
    is_it, verdict = f"contract_id = {literal(explanation.id)}", explanation.verdict
    reasons = reasons_of(enquiry, "contract", explanation.id)
    days = enquiry.rows(f"from rpt_outlook_days where {is_it} and date = {enquiry.on} order by ddv_frontier_id")
    if filed := enquiry.with_file(enquiry.row(f"from fct_contracts where {is_it}")):
        admission = contracts._admission(enquiry, filed)
    elif reasons:
        basis = f"{DDV}, art. {contracts.REJECTION_ARTICLES.get(reasons[0]['reason'], '10')}"
        admission = enquiry.step("admission", basis, _filing(enquiry, reasons), reasons[0]["filed_on"])
        say_reasons(enquiry, admission.say("outlook.contract").say("will_fail.contract"), reasons)
    else:
        term = enquiry.row(f"select min(date) as first_day, max(date) as last_day from rpt_outlook_days where {is_it}")
        admission = enquiry.step("admission", f"{DDV}, art. 5, 7, 9, 10", term).say("outlook.admitted")
    explanation.steps.append(admission)
    if reasons:
        outcome = "contract.rejected" if filed else "will_fail.contract"
        verdict.append(admission.words(outcome) + caused_by(admission, reasons))
    if days:
        listing = enquiry.step("covered", f"{DDV}, art. 8, 9, 17")
        # A premises that has changed agent is no longer this one's business.
        rows = [day for day in days if not enquiry.is_for_customer or day["agent_id"] == day["contract_agent_id"]]
        explanation.steps.append(
            listing.show("frontiers", rows, "ddv_frontier_id contracted_kwh lbc_kwh is_provisional")
        )
        for day in (day for day in rows if day["sanction"]):
            listing.say("outlook.sanctioned", **day)
    if void := reasons_of(enquiry, "programme", explanation.id, f"date = {enquiry.on}"):
        programme = enquiry.step("programme", f"{DDV}, art. 12", _filing(enquiry, void))
        programme.say("programme.filed", programmed_kwh=void[0]["at_stake_kwh"]).say("will_fail.programme")
        explanation.steps.append(say_reasons(enquiry, programme, void))
        verdict.append(programme.words("will_fail.programme"))
    has_events = _add_ceilings(enquiry, explanation, f"event != 'rd' and {_of(enquiry, explanation.id)}")
    if not (reasons or void or has_events):
        verdict.append(admission.words("outlook.not_activated" if days else "outlook.not_in_force"))


def _offer(enquiry: Enquiry, explanation: Explanation) -> None:
    for stage in (1, 2):
        if reasons := reasons_of(enquiry, "offer", explanation.id, f"date = {enquiry.on} and stage = {stage}"):
            basis = f"{RD}, art. {offers.REJECTION_ARTICLES.get(reasons[0]['reason'], ('7', '13'))[stage - 1]}"
            step = enquiry.step("offer", basis, _filing(enquiry, reasons)).say("outlook.offer").say("offer.closes")
            explanation.steps.append(say_reasons(enquiry, step.say("will_fail.offer"), reasons))
            explanation.verdict.append(step.words("will_fail.offer") + caused_by(step, reasons))
    if _add_ceilings(enquiry, explanation, f"event = 'rd' and {_of(enquiry, explanation.id)}"):
        explanation.steps.insert(1, enquiry.step("offer", f"{RD}, art. 7, 8, 13").say("outlook.valid_offer"))
    if not explanation.verdict:
        explanation.verdict.append(explanation.steps[0].words("outlook.no_offer"))


def _filing(enquiry: Enquiry, reasons: list[Row]) -> Row:
    """What its first reason says of the filing, and nothing of a premises."""
    names = """id reason agent_id stage filed_on start_date end_date submitted_at closes_at at_stake_kwh
        load_id line_number"""
    return enquiry.with_file({name: reasons[0][name] for name in names.split()})


def _of(enquiry: Enquiry, reference: str) -> str:
    return f"reference = {literal(reference)}" + " and payee_id = agent_id" * enquiry.is_for_customer


def _add_ceilings(enquiry: Enquiry, explanation: Explanation, condition: str, with_hours: bool = False) -> bool:
    chosen = f"from rpt_ceilings where date = {enquiry.on} and {condition}"
    hours = enquiry.rows(f"""
        from rpt_ceiling_hours semi join ({chosen}) using (ddv_frontier_id, date, event)
        where date = {enquiry.on} order by hour
    """)
    ceilings = enquiry.rows(f"select *, {IS_ABOVE_RESERVE} {chosen} order by ddv_frontier_id, event")
    for ceiling in ceilings:
        own = [row for row in hours if all(row[name] == ceiling[name] for name in ("ddv_frontier_id", "event"))]
        step = _ceiling(enquiry, ceiling, [row["hour"] for row in own])
        explanation.steps.append(step.show("hours", own, "hour lbc_kwh ceiling_kwh") if with_hours else step)
        explanation.verdict.append(
            step.words("outlook.unreachable" if ceiling["ceiling_kwh"] is None else "outlook.event")
        )
    return bool(ceilings)


def _ceiling(enquiry: Enquiry, ceiling: Row, hours: list[int]) -> Step:
    step = enquiry.step("ceiling", _BASES[ceiling["event"]], ceiling)
    if ceiling["basis"] in ("programme", "offered", "accepted"):
        step.say("outlook.part_of_programme" if ceiling["event"] == "activation" else "outlook.part_of_offer")
    if ceiling["ceiling_kwh"] is not None:
        step.say(f"ceiling.{ceiling['verification']}", times=times(hours))
    for caution in cautions(ceiling):
        step.say(caution)
    if ceiling["declare_by"]:
        step.say("ceiling.declared" if ceiling["declared_result"] else "ceiling.declare")
    return step
