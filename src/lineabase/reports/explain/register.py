"""The register as it stood on the day, and the changes that had made it so."""

from itertools import pairwise

from lineabase.reports.explain.enquiry import Enquiry
from lineabase.reports.explain.model import Row, Step

FRONTIER_CELLS = ("agent_id", "kind", "multiplier", "loss_factor", "upstream_frontier_id")
PREMISES_CELLS = ("agent_id", "exports_surplus", "is_deregistered")


def periods_so_far(enquiry: Enquiry, mart: str, condition: str) -> list[Row]:
    """Oldest first, so the last is the one in force. Addresses are left out."""
    return enquiry.rows(f"""
        select * exclude (contact_email) from {enquiry.periods(mart)}
        where {condition} and valid_from <= {enquiry.on} order by valid_from
    """)


def say_changes(enquiry: Enquiry, step: Step, subject: str, periods: list[Row], cells: tuple[str, ...]) -> None:
    """For each cell that has changed, the change in force, with its file and line."""
    changes = {}
    if periods and periods[0]["load_id"] not in (None, periods[0].get("factor_load_id")):
        step.say("register.from_start", subject=subject, **enquiry.with_file(periods[0]))
    for earlier, later in pairwise([{}, *periods]):
        for cell in cells:
            prefix = "factor_" if cell == "loss_factor" else ""
            source = {name: later[prefix + name] for name in ("load_id", "line_number")}
            # The first period has nothing to differ from, but a factor names its own source.
            if source["load_id"] and (earlier[cell] != later[cell] if earlier else prefix):
                change = {"subject": subject, "cell": cell, "since": later["valid_from"], cell: later[cell]}
                changes[cell] = enquiry.with_file(change | source)
    for change in changes.values():
        step.facts.setdefault("changes", []).append(change)
        step.say("register.change", **change)
