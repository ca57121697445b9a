"""The earlier programmes: DDV of 2010, RD of 2015 and Apagar Paga. Their marts exist only where they are loaded."""

from datetime import date

from lineabase.reports.explain.enquiry import Enquiry
from lineabase.reports.explain.model import Explanation, Row, Step
from lineabase.reports.explain.premises import Premises
from lineabase.workspace.sql import literal

STUDY = "Estudio CREG 2020"
DIRECT = "Documento CREG 055, 4.4"
DDV_2010, RD_2015 = "fct_ddv_2010_days", "fct_rd_2015_days"


def earlier_day(premises: Premises, key: str, marts: tuple[str, ...] = (DDV_2010, RD_2015)) -> Explanation:
    """A frontier's verdicts and steps under these programmes; none if it took no part."""
    enquiry = premises.enquiry
    explanation = Explanation("ddv_frontier", key, premises.about.get(key, {}).get("name"), enquiry.day)
    for mart in marts:
        if mart in enquiry.marts and (day := enquiry.row(f"from {mart} {_where(key)} and date = {enquiry.on}")):
            steps = (_ddv_2010 if mart == DDV_2010 else _rd_2015)(enquiry, enquiry.with_file(day))
            explanation.steps += steps
            outcome = "pending" if day.get("status") == "pending" else steps[-1].name
            outcome += "_energy" * (outcome == "rd_2015" and not enquiry.shows_prices)
            explanation.verdict.append(steps[-1].words(f"earlier_verdict.{outcome}"))
    return explanation


def explain_2010_contract(enquiry: Enquiry, contract_id: str) -> Explanation:
    return _group(enquiry, Explanation("ddv_2010_contract", contract_id, None, enquiry.day), DDV_2010, "contract_id")


def explain_2015_offer(enquiry: Enquiry, offer_id: str) -> Explanation:
    return _group(enquiry, Explanation("rd_2015_offer", offer_id, None, enquiry.day), RD_2015, "offer_id")


def _group(enquiry: Enquiry, explanation: Explanation, mart: str, column: str) -> Explanation:
    rows = enquiry.rows(
        f"select ddv_frontier_id, date from {mart} where {column} = {literal(explanation.id)} order by all"
    )
    keys = [row["ddv_frontier_id"] for row in rows if row["date"] == enquiry.day]
    if not keys:
        dates = ", ".join(sorted({str(row["date"]) for row in rows}))
        explanation.verdict.append(enquiry.step("frontiers", "").words("earlier_verdict.other_days", dates=dates))
        return explanation
    premises = Premises(enquiry, keys)
    for key in keys:
        frontier = earlier_day(premises, key, (mart,))
        frontier.steps.insert(0, premises.consumption(key))
        explanation.frontiers.append(frontier)
        explanation.verdict += [f"{key}: {sentence}" for sentence in frontier.verdict]
    return explanation


def _where(key: str) -> str:
    return f"where ddv_frontier_id = {literal(key)}"


def _history(enquiry: Enquiry, key: str, calculated_on: date, basis: str, day_code: int | None = None) -> Step:
    days = enquiry.rows(
        f"from fct_earlier_history {_where(key)} and calculated_on = date {literal(calculated_on)} order by date"
    )
    step = enquiry.step("history", basis, {"calculated_on": calculated_on}, parameters_on=calculated_on)
    step.say("history.window").say("history.own_type" if day_code else "history.all_types")
    listed = [day for day in days if enquiry.has_other_months and day_code in (None, day["day_code"])]
    return step.show("history", listed, "date day_code measured_kwh treatment")


def _ddv_2010(enquiry: Enquiry, day: Row) -> list[Step]:
    key, method = day["ddv_frontier_id"], day["method"]
    basis = f"{STUDY}, 3.1.1" if method == "baseline" else DIRECT
    if method == "baseline":
        baseline = enquiry.row(f"from fct_ddv_2010_baselines {_where(key)} and date = {enquiry.on}")
        history = _history(enquiry, key, baseline["calculated_on"], basis)
        steps = [history, _decomposition(enquiry, baseline, basis)]
    else:
        steps = [_history(enquiry, key, enquiry.day, basis, day["day_code"])]

    step = enquiry.step("ddv_2010", basis, day).say("ddv_2010.filed")
    if day["reason"]:
        step.say("earlier.nothing")
    else:
        step.say(f"ddv_2010.{method}").say("ddv_2010.cap")
    if day["flag"]:
        step.say(f"ddv_2010.{day['flag']}")
    if day["ddvv_kwh"] and enquiry.shows_prices:
        step.say("share.unpriced" if day["value_cop"] is None else "share.value")
    return [*steps, step]


def _decomposition(enquiry: Enquiry, baseline: Row, basis: str) -> Step:
    step = enquiry.step("baseline", basis, baseline, parameters_on=baseline["calculated_on"])
    if baseline["lbc_kwh"] is not None:
        indices = enquiry.rows(f"""
            from fct_ddv_2010_indices
            {_where(baseline["ddv_frontier_id"])} and calculated_on = date {literal(baseline["calculated_on"])}
            order by day_code
        """)
        step.say("ddv_2010.indices").show("indices", indices, "day_code ratio_days mean_ratio weekday_index")
        step.say("ddv_2010.trend")
    return step.say(f"earlier.{baseline['status']}")


def _rd_2015(enquiry: Enquiry, day: Row) -> list[Step]:
    key, basis = day["ddv_frontier_id"], f"{STUDY}, 3.1.2, 3.3"
    hours = enquiry.rows(f"from fct_rd_2015_hours {_where(key)} and date = {enquiry.on} order by hour")
    critical = enquiry.step("critical", basis).say("rd_2015.critical")
    steps = [critical.show("prices", hours, "hour spot_price_cop_kwh scarcity_price_cop_kwh is_critical")]
    if day["critical_hours"]:
        steps.append(_history(enquiry, key, enquiry.day, basis, day["day_code"]))
    step = enquiry.step("rd_2015", basis, day).say("rd_2015.filed")
    if day["status"] == "verified":
        step.say("earlier.qualified").say("rd_2015.hours")
        pay = "payment_cop" * enquiry.shows_prices
        step.show("hours", hours, f"hour lbc_kwh discounted_kwh measured_kwh offered_kwh verified_kwh {pay}")
    elif day["status"] == "pending":
        step.say("earlier_verdict.pending")
    else:
        if day["status"] == "above_error_limit":
            step.say("earlier.above_error_limit")
        step.say("earlier.nothing", reason=day["status"])
    return [*steps, step]


def explain_user(enquiry: Enquiry, user_id: str) -> Explanation:
    explanation = Explanation("user", user_id, None, enquiry.day)
    is_it, basis = f"user_id = {literal(user_id)}", f"{STUDY}, 3.1.3"
    parts = [enquiry.with_file(row) for row in enquiry.rows(f"from fct_apagar_paga_bills where {is_it} order by all")]
    part = next((row for row in parts if row["from_date"] <= enquiry.day <= row["to_date"]), None)
    if part is None:
        dates = ", ".join(f"{row['from_date']}/{row['to_date']}" for row in parts)
        explanation.verdict.append(enquiry.step("bill", "").words("bill.other_days", dates=dates))
        return explanation

    bill = enquiry.step("bill", basis, part).say("bill.filed")
    explanation.steps.append(bill)
    if part["status"] == "overlapping_bills":
        bill.show("bills", parts, "start_date end_date billed_kwh file line_number")
    if part["status"] != "settled":
        explanation.verdict.append(bill.words(f"bill.{part['status']}"))
        return explanation
    amount = part["amount_cop"]
    explanation.verdict.append(bill.words("bill.pays" if amount < 0 else "bill.earns", owed_cop=abs(amount)))
    of_month = enquiry.rows(f"""
        from fct_apagar_paga_references
        where {is_it} and reference_month = date {literal(part["reference_month"])} order by start_date
    """)
    references = [row for row in of_month if row.get("average_months") == part.get("average_months")]
    target = enquiry.step("target", basis, part)
    target.say(f"target.{references[0]['basis']}", month=f"{part['reference_month']:%Y-%m}")
    target.show(
        "bills", map(enquiry.with_file, references), "start_date end_date billed_kwh days consumed_kwh file line_number"
    )
    explanation.steps += [target.say("target.scaled"), enquiry.step("amount", basis, part).say("bill.amount")]
    return explanation
