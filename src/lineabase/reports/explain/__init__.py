"""How a day's figures were calculated, as read from the marts. No rule is computed here."""

from lineabase.reports.explain._outlook import explain_ahead
from lineabase.reports.explain.contracts import explain_contract
from lineabase.reports.explain.ddv_frontiers import explain_ddv_frontier
from lineabase.reports.explain.earlier import explain_2010_contract, explain_2015_offer, explain_user
from lineabase.reports.explain.enquiry import Enquiry
from lineabase.reports.explain.model import Explanation
from lineabase.reports.explain.offers import explain_offer
from lineabase.reports.explain.readings import explain_frontier
from lineabase.reports.explain.subjects import _is_ahead, check_day, find_kind

__all__ = ["Enquiry", "Explanation", "explain"]

EXPLAINERS = {
    "frontier": explain_frontier,
    "ddv_frontier": explain_ddv_frontier,
    "contract": explain_contract,
    "offer": explain_offer,
    "ddv_2010_contract": explain_2010_contract,
    "rd_2015_offer": explain_2015_offer,
    "user": explain_user,
}


def explain(enquiry: Enquiry, subject_id: str, kind: str | None = None) -> Explanation:
    kind = find_kind(enquiry, subject_id, kind)
    # The page of a contract or an offer is for its parties, who know the price.
    enquiry.shows_prices |= kind != "ddv_frontier"
    if _is_ahead(enquiry, subject_id, kind):
        return explain_ahead(enquiry, subject_id, kind)
    check_day(enquiry, needs_readings=kind != "user")
    return EXPLAINERS[kind](enquiry, subject_id)
