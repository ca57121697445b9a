"""The `[baseline]` settings that a publication was computed with, and the sentences that depend on them."""

import tomllib
from datetime import date, timedelta

from lineabase.reports.explain.model import Row
from lineabase.workspace.settings import Baseline


def procedure_of(publication: Row) -> Baseline:
    """Marts that do not state one were computed with the defaults."""
    return Baseline(**tomllib.loads(f"changed = {{{publication.get('baseline_procedure') or ''}}}")["changed"])


def sample_end(procedure: Baseline, calculated_on: date) -> date:
    return calculated_on - timedelta(days=1 + procedure.lag_days)


def was_replaced(day: Row) -> bool:
    """Also a day whose replacement was then trimmed."""
    return day["treatment"] == "replaced" or day.get("first_donor_date") is not None


def treatment_sentences(procedure: Baseline, days: list[Row]) -> list[str]:
    """The keys in `[sample]` for what was done with one type's days, in the order in which it was done."""
    treatments = {day["treatment"] for day in days}
    is_trimmed, trims_first = "lowest" in treatments, procedure.trim == "before_replacing"
    replaces_zeros = procedure.zero_days == "replaced"
    dropped = [day for day in days if day["treatment"] == "dropped"]
    applies = {
        "lowest": is_trimmed and trims_first,
        "added": "added" in treatments,
        "replaced" if replaces_zeros else "replaced_event": any(map(was_replaced, days)),
        "dropped": replaces_zeros and bool(dropped),
        "dropped_event": not replaces_zeros and any(day["is_event"] for day in dropped),
        "dropped_zero": not replaces_zeros and not all(day["is_event"] for day in dropped),
        "lowest_after": is_trimmed and not trims_first,
    }
    return [key for key, holds in applies.items() if holds]
