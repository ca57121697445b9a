"""What a contract pays on a day, as its terms say, and a customer's share of it."""

from lineabase.reports.explain.enquiry import DDV, RD, Enquiry
from lineabase.reports.explain.model import Explanation, Row, Step
from lineabase.workspace.sql import literal

BASIS = f"{DDV}, art. 9"


def terms_of(enquiry: Enquiry, contract_id: str) -> Row:
    return next(map(enquiry.with_file, _rows(enquiry, "dim_contract_terms", _is("contract_id", contract_id))), {})


def sharing_of(enquiry: Enquiry, contract_id: str) -> str:
    sharing: str = terms_of(enquiry, contract_id).get("sharing", "pro_rata")
    return sharing


def verified_prices(enquiry: Enquiry, contract_id: str) -> dict[str, Row]:
    """The quantity and the price of each frontier that has a price."""
    payments = _payments(enquiry, f"{_is('contract_id', contract_id)} and concept = 'verified'")
    told = ("quantity_kwh", "price_cop_kwh")
    return {row["ddv_frontier_id"]: {name: row[name] for name in told} for row in payments}


def say_value(step: Step, enquiry: Enquiry, saving: Row) -> Step:
    """What a frontier's part of a contract's DDVV is worth. `saving` is its row of `fct_savings`."""
    if price := verified_prices(enquiry, saving["reference"]).get(saving["ddv_frontier_id"]):
        step.facts |= price
        return step.say("share.priced")
    if saving["value_cop"] is None:
        return step.say("share.unpriced")
    return step.say("share.not_paid" if terms_of(enquiry, saving["reference"]) else "share.value")


def add_contract_pay(explanation: Explanation, enquiry: Enquiry) -> None:
    is_it = _is("contract_id", explanation.id)
    totals = {row["concept"]: row for row in _rows(enquiry, "fct_contract_lines", f"{is_it} and date = {enquiry.on}")}
    payments = _payments(enquiry, is_it)
    for concept in ("availability", "shortfall"):
        if concept in totals:
            parts = [row for row in payments if row["concept"] == concept]
            _add(explanation, _step(enquiry, totals[concept], parts))


def add_premises_pay(explanation: Explanation, enquiry: Enquiry) -> None:
    """With nothing of the contract's other frontiers."""
    is_it = _is("ddv_frontier_id", explanation.id)
    for row in _payments(enquiry, f"{is_it} and concept != 'verified'"):
        _add(explanation, _step(enquiry, row, [row]))
    if days := _rows(enquiry, "fct_customer_days", f"{is_it} and date = {enquiry.on}"):
        explanation.steps.append(_customers(enquiry, is_it, days))


def _add(explanation: Explanation, step: Step) -> None:
    explanation.steps.append(step)
    amount_cop = step.facts["amount_cop"]
    if amount_cop is None:
        explanation.verdict.append(step.words("verdict.unknown_availability"))
    else:
        explanation.verdict.append(step.words(f"verdict.{step.name}", owed_cop=abs(amount_cop)))


def _step(enquiry: Enquiry, total: Row, parts: list[Row]) -> Step:
    concept, terms = total["concept"], terms_of(enquiry, total["contract_id"])
    step = enquiry.step(concept, BASIS, terms | total)
    in_usd = total["price_usd_mwh"] is not None
    step.say(f"{concept}.terms" + "_in_usd" * in_usd).say(f"{concept}.rule")
    if in_usd and total["cop_usd"] is None:
        step.say("availability.no_rate")
    elif in_usd:
        source = {"load_id": parts[0]["rate_load_id"], "line_number": parts[0]["rate_line_number"]}
        step.say("availability.rate", **enquiry.with_file(source))
    lbc = "lbc_kwh" if concept == "availability" else ""
    rows = [row | {f"{concept}_kwh": row["kwh"]} for row in parts]
    columns = f"ddv_frontier_id quantity_kwh {lbc} {concept}_kwh price_cop_kwh price_usd_mwh amount_cop"
    return step.show(concept, rows, columns)


def _customers(enquiry: Enquiry, is_it: str, days: list[Row]) -> Step:
    step = enquiry.step("customer", f"{BASIS}; {RD}, art. 18")
    for period in _rows(enquiry, "dim_customer_periods", f"{is_it} and {enquiry.on} between valid_from and valid_to"):
        if owed := [day for day in days if day["agent_id"] == period["agent_id"]]:
            step.say("customer.share", **enquiry.with_file(period), share_percent=period["share"] * 100)
            step.show("customer", owed, "reference concept gross_cop customer_cop provisional_reason")
    return step


def _payments(enquiry: Enquiry, condition: str) -> list[Row]:
    lbcs = "(select ddv_frontier_id, date, lbc_kwh from fct_baseline_days)"
    joined = f"left join {lbcs} using (ddv_frontier_id, date)"
    return _rows(enquiry, "fct_contract_payments", f"{condition} and date = {enquiry.on}", joined)


def _rows(enquiry: Enquiry, mart: str, condition: str, joined: str = "") -> list[Row]:
    """An earlier release published, and closed, none of these marts."""
    return enquiry.rows(f"from {mart} {joined} where {condition} order by all") if mart in enquiry.marts else []


def _is(column: str, value: str) -> str:
    return f"{column} = {literal(value)}"
