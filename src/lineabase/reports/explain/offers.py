"""An RD offer's day: checks, acceptance, verification and pay. The marts hold no reserve price, so none is shown."""

from lineabase.reports.explain._rejections import caused_by, reasons_of, say_reasons
from lineabase.reports.explain.enquiry import RD, Enquiry
from lineabase.reports.explain.model import Explanation, Row, Step
from lineabase.reports.explain.reductions import frontiers_behind, review
from lineabase.workspace.sql import literal

# By stage.
REJECTION_ARTICLES = {
    "outside_programme": ("10", "16"),
    "not_monday": ("5", "5"),
    "late": ("6", "12"),
    "below_minimum": ("5", "11"),
    "frontier_not_registered": ("19", "19"),
    "meter_in_use": ("19", "19"),
    "exports_surplus": ("2", "2"),
    "wrong_agent": ("4b", "4b"),
    "duplicate_frontier": ("4e", "4e"),
    "security": ("7, parágrafo", "13"),
    "other_programme": ("4h", "4h"),
}


def offer_days(enquiry: Enquiry, offer_id: str, stage: int | None = None) -> list[Row]:
    """One row, unless a weekly and a daily offer share the id."""
    rows = enquiry.rows(
        f"from fct_rd_offers where offer_id = {literal(offer_id)} and date = {enquiry.on} order by stage"
    )
    return [enquiry.with_file(row) for row in rows if stage in (None, row["stage"])]


def cap(enquiry: Enquiry, offer: Row) -> Step:
    facts = {name: offer[name] for name in ("offer_id", "accepted_kwh", "frontiers_kwh", "verified_kwh")}
    return enquiry.step("offer_cap", f"{RD}, art. 21", facts).say("cap.offer")


def explain_offer(enquiry: Enquiry, offer_id: str) -> Explanation:
    explanation = Explanation("offer", offer_id, None, enquiry.day)
    days = offer_days(enquiry, offer_id)
    if not days:
        others = enquiry.rows(
            f"select distinct date from fct_rd_offers where offer_id = {literal(offer_id)} order by 1"
        )
        dates = ", ".join(str(row["date"]) for row in others)
        explanation.verdict.append(enquiry.step("offer", "").words("offer.other_days", dates=dates))
    for offer in days:
        reasons = reasons_of(enquiry, "offer", offer_id, f"date = {enquiry.on} and stage = {offer['stage']:d}")
        checks = say_reasons(enquiry, _checks(enquiry, offer), reasons)
        explanation.steps.append(checks)
        explanation.verdict.append(checks.words(f"verdict.offer_{offer['status']}") + caused_by(checks, reasons))
        if offer["reason"] not in REJECTION_ARTICLES:
            explanation.steps.append(_reserve(enquiry, offer) if offer["stage"] == 1 else _merit(enquiry, offer))
        if offer["status"] == "accepted":
            _add_pay(enquiry, offer, explanation)
    explanation.steps += review(
        enquiry, f"subject = 'offer' and subject_id = {literal(offer_id)} and date = {enquiry.on}"
    )
    return explanation


def _checks(enquiry: Enquiry, offer: Row) -> Step:
    article = REJECTION_ARTICLES.get(offer["reason"], ("4, 5, 6", "4, 11, 12"))[offer["stage"] - 1]
    step = enquiry.step("offer", f"{RD}, art. {article}", offer).say("offer.about")
    if offer.get("closes_at"):
        step.say("offer.closes")
    return step.say("offer.rejected" if offer["reason"] in REJECTION_ARTICLES else "offer.valid")


def _reserve(enquiry: Enquiry, offer: Row) -> Step:
    facts = {name: offer[name] for name in ("status", "reason", "accepted_kwh")}
    return enquiry.step("acceptance", f"{RD}, art. 7, 8", facts).say(f"reserve.{offer['status']}")


def _merit(enquiry: Enquiry, offer: Row) -> Step:
    hours = enquiry.rows(f"""
        select offers.*, market.price_without_cop_kwh, market.price_with_cop_kwh
        from fct_rd_offer_hours as offers left join fct_rd_hours as market using (date, hour)
        where offer_id = {literal(offer["offer_id"])} and date = {enquiry.on}
        order by hour
    """)
    facts = {name: offer[name] for name in ("status", "reason", "offered_kwh", "accepted_kwh")}
    step = enquiry.step("acceptance", f"{RD}, art. 13", facts).say("merit.rule")
    # A stack's cost, less the offer's own, would give away the cheaper offers' prices.
    stack = "" if enquiry.is_for_customer else "merit_rank stack_benefit_cop stack_cost_cop"
    if stack:
        step.say("merit.stack")
    is_dispatched = any(hour["cnd_kwh"] is not None for hour in hours)
    if is_dispatched:
        step.say("merit.cnd")
    ours = "merit_kwh cnd_kwh" if is_dispatched else ""
    step.show("merit", hours, f"hour offered_kwh price_without_cop_kwh price_with_cop_kwh {stack} {ours} accepted_kwh")
    return step.say(f"merit.{offer['status']}")


def _add_pay(enquiry: Enquiry, offer: Row, explanation: Explanation) -> None:
    frontiers = enquiry.rows(f"""
        from fct_rd_frontier_days
        where offer_id = {literal(offer["offer_id"])} and stage = {offer["stage"]:d} and date = {enquiry.on}
        order by ddv_frontier_id
    """)
    listing = enquiry.step("frontiers", f"{RD}, art. 21").say(f"frontiers.{offer['verification']}")
    listing.show("frontiers", frontiers, "ddv_frontier_id lbc_kwh measured_kwh reduction_kwh reason")
    names = ("accepted_kwh", "verified_kwh", "price_cop_mwh", "payment_cop", "deviation_cop")
    pay = enquiry.step("pay", f"{RD}, art. 22, 23", {name: offer[name] for name in names}).say("pay.payment")
    if offer["deviation_cop"]:
        pay.say("pay.deviation")
    explanation.steps += [listing, cap(enquiry, offer), pay]
    explanation.frontiers += frontiers_behind(enquiry, frontiers)
