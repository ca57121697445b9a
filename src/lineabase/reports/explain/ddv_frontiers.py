"""A DDV frontier's day, under every programme that it took part in."""

from lineabase.reports.explain import contracts, offers
from lineabase.reports.explain._payments import add_premises_pay, say_value, sharing_of
from lineabase.reports.explain.earlier import earlier_day
from lineabase.reports.explain.enquiry import DDV, Enquiry
from lineabase.reports.explain.model import Explanation, Row, Step
from lineabase.reports.explain.premises import Premises
from lineabase.reports.explain.reductions import review, test_outcome, tests_that_day, verification
from lineabase.workspace.sql import literal


def explain_ddv_frontier(enquiry: Enquiry, key: str) -> Explanation:
    premises = Premises(enquiry, [key])
    earlier = earlier_day(premises, key)
    if earlier.steps and not any(event["date"] == enquiry.day for event in premises.events[key]):
        # With no event under today's rules, today's baseline has no bearing on the day.
        earlier.steps.insert(0, premises.consumption(key))
        return earlier
    explanation = _under_current_rules(premises, key)
    explanation.verdict += earlier.verdict
    explanation.steps += earlier.steps
    return explanation


def _under_current_rules(premises: Premises, key: str) -> Explanation:
    enquiry = premises.enquiry
    explanation = Explanation("ddv_frontier", key, premises.about[key]["name"], enquiry.day, steps=premises.steps(key))
    verdict, steps = explanation.verdict, explanation.steps
    if key not in premises.days:
        verdict.append(steps[0].words("verdict.not_registered", **premises.about[key]))
        return explanation
    day = premises.days[key]
    lbc = ("sanctioned" if day["sanction"] else "baseline") + "_official" * premises.is_official(key)
    verdict.append(
        steps[0].words(f"verdict.{lbc}", **day)
        + " "
        + steps[0].words("verdict.measured" if key in premises.measured else "verdict.unmeasured")
    )

    that_day = f"date = {enquiry.on}"
    savings = {row["programme"]: row for row in premises.read("fct_savings", that_day)[key]}
    reductions = [
        row for mart in ("fct_ddv_frontier_days", "fct_rd_frontier_days") for row in premises.read(mart, that_day)[key]
    ]
    for row in reductions:
        step = verification(premises, row)
        verdict.append(step.words(f"verdict.{step.name}"))
        steps += [step, _share(enquiry, row, savings[f"rd_stage_{row['stage']}" if "stage" in row else "ddv"])]
    if idle := _idle_business(enquiry, key, reductions):
        steps.append(idle)
    tests = tests_that_day(premises, key)
    steps += tests
    verdict += [f"{test.title}. {test.words(test_outcome(test.facts))}" for test in tests]
    if not reductions and not tests:
        verdict.append(steps[0].words("verdict.idle"))
        steps[0].chart = premises.day_chart(key, [])
    if enquiry.shows_prices:
        add_premises_pay(explanation, enquiry)
    steps += review(
        enquiry,
        f"""ddv_frontier_id = {literal(key)} and case subject
            when 'baseline' then date = date {literal(day["calculated_on"])} and subject_id = '{day["day_type"]}'
            else {that_day}
        end""",
    )
    return explanation


def _share(enquiry: Enquiry, reduction: Row, saving: Row) -> Step:
    """The cap, and the frontier's part of what is left. Totals and prices are the representative's business."""
    if is_offer := "offer_id" in reduction:
        offer = offers.offer_days(enquiry, reduction["offer_id"], reduction["stage"])[0]
        step = offers.cap(enquiry, offer)
    else:
        step = contracts.cap(enquiry, contracts.contract_day(enquiry, reduction["contract_id"]))
    if enquiry.is_for_customer:
        step = enquiry.step(step.name, step.basis)
    step.facts |= {name: saving[name] for name in ("saved_kwh", "value_cop")}
    is_own_first = not is_offer and sharing_of(enquiry, saving["reference"]) == "own_quantity_first"
    step.say("share.own_quantity_first" if is_own_first else "share.energy")
    if not enquiry.shows_prices:
        return step
    if is_offer:
        return step.say("share.offer_value", price_cop_mwh=offer["price_cop_mwh"])
    return say_value(step, enquiry, saving)


def _idle_business(enquiry: Enquiry, key: str, reductions: list[Row]) -> Step | None:
    """The contracts and offers that list the frontier that day and verified nothing, each with why."""
    verified = {(row.get("contract_id"), row.get("offer_id")) for row in reductions}
    step = enquiry.step("idle", f"{DDV}, art. 10, 12")
    own_agent = f"""agent_id = (
        select agent_id from {enquiry.periods("dim_ddv_frontier_periods")}
        where ddv_frontier_id = {literal(key)} and {enquiry.on} between valid_from and valid_to
    )"""
    shown = own_agent if enquiry.is_for_customer else "true"
    for contract in enquiry.rows(f"""
        select contract_id, contracts.status, contracts.reason, days.reason as void_reason, registered_on
        from (from fct_contracts where {shown}) as contracts
        left join (from fct_ddv_contract_days where date = {enquiry.on}) as days using (contract_id)
        where ({enquiry.on} between start_date and end_date or days.date is not null)
            and contract_id in (select contract_id from fct_contract_frontiers where ddv_frontier_id = {literal(key)})
        order by contract_id
    """):
        if (contract["contract_id"], None) not in verified:
            state = "rejected" if contract["reason"] else "void" if contract["void_reason"] else "not_activated"
            judged = enquiry.step("idle", "", contract, parameters_on=contract["registered_on"])
            step.blocks.append(judged.words(f"idle.{state}"))
            step.quoted |= judged.quoted
    for offer in enquiry.rows(f"""
        select offer_id, stage, status, reason from fct_rd_offers
        where date = {enquiry.on} and status != 'accepted' and {shown}
            and list_contains(string_split(ddv_frontier_ids, ' '), {literal(key)})
        order by offer_id
    """):
        step.say(f"idle.offer_{offer['status']}", **offer)
    return step if step.blocks else None
