"""Every reason for which a filing is rejected or void, each with the frontier that caused it."""

from lineabase.reports.explain.enquiry import Enquiry
from lineabase.reports.explain.model import Row, Step
from lineabase.workspace.sql import literal

MART = "fct_rejection_reasons"
_SECTIONS = {
    "contract": "contract_reason",
    "backing": "contract_reason",
    "programme": "disorder",
    "offer": "offer_reason",
}


def reasons_of(enquiry: Enquiry, kind: str, filing_id: str, condition: str = "true") -> list[Row]:
    """The one that the verdict gives comes first. Marts of an earlier release have none."""
    return reasons_where(enquiry, f"kind = '{kind}' and id = {literal(filing_id)} and {condition}")


def reasons_where(enquiry: Enquiry, condition: str) -> list[Row]:
    if MART not in enquiry.marts:
        return []
    return enquiry.rows(
        f"from {MART} where {condition} order by kind, id, stage, reason_order, ddv_frontier_id, day_type, detail"
    )


def caused_by(step: Step, reasons: list[Row]) -> str:
    """To follow a verdict: the frontiers behind its reason. Some reasons, such as lateness, have none."""
    first = [row["ddv_frontier_id"] for row in reasons if row["reason"] == reasons[0]["reason"]]
    ids = list(dict.fromkeys(filter(None, first)))
    return f" {step.words('cause_of.several' if ids[1:] else 'cause_of.one', ids=', '.join(ids))}" if ids else ""


def say_reasons(enquiry: Enquiry, step: Step, reasons: list[Row]) -> Step:
    """All but a lone reason that has nothing to add to the verdict."""
    if not reasons[1:] and not any(row["ddv_frontier_id"] or row["figure_value"] for row in reasons):
        return step
    step.facts["reasons"] = [
        {name: row[name] for name in ("reason", "ddv_frontier_id", "day_type", "is_provisional")} for row in reasons
    ]
    step.say("cause_of.all")
    for row in reasons:
        why = step.wording.code(_SECTIONS[row["kind"]], row["reason"])
        details = [_figures(enquiry, step, row), row["detail"] and step.wording.code("warning", row["detail"])]
        details += [row["other_id"] and step.words("cause_of.other", other_id=row["other_id"])]
        details += [row["is_provisional"] and step.words("cause_of.provisional")]
        whose = ", ".join(filter(None, (row["ddv_frontier_id"], row["day_type"]))) or step.words("cause_of.whole")
        told = step.words(f"{_SECTIONS[row['kind']]}.{row['reason']}", **row) if why != row["reason"] else why
        step.blocks.append(f"{whose}: {'; '.join(filter(None, (told, *details)))}.")
    return step


def _figures(enquiry: Enquiry, step: Step, row: Row) -> str | None:
    # The limit may be the LBC of someone else's premises.
    is_withheld = enquiry.is_for_customer and row["ddv_frontier_id"] and not row["is_own_premises"]
    if row["figure_value"] is None or row["limit_value"] is None or is_withheld:
        return None
    unit = row["unit"]
    return step.words(
        f"cause_of.{unit}", **{f"figure_{unit}": row["figure_value"], f"limit_{unit}": row["limit_value"]}
    )
