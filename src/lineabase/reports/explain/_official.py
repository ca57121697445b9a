"""Which figure ruled, the ASIC's or ours, and where the ASIC's came from."""

from collections import defaultdict
from datetime import date

from lineabase.reports.explain.enquiry import DDV, Enquiry
from lineabase.reports.explain.model import Row, Step


def with_registered_lbc(row: Row) -> Row:
    """Marts from before official figures have only the computed LBC, which was the one that ruled."""
    return {"registered_lbc_kwh": row["computed_lbc_kwh"]} | row


def official_lbcs(enquiry: Enquiry, condition: str) -> defaultdict[str, list[Row]]:
    """Each premises' calculations under an official LBC, earliest first."""
    if "fct_registered_baselines" not in enquiry.marts:
        return defaultdict(list)
    officials = enquiry.rows_by(
        "ddv_frontier_id", f"from fct_registered_baselines where is_official and {condition} order by calculated_on"
    )
    return defaultdict(list, {key: list(map(enquiry.with_official_file, rows)) for key, rows in officials.items()})


def latest_official(officials: list[Row], day_type: str, day: date) -> Row | None:
    return next(
        (row for row in reversed(officials) if row["day_type"] == day_type and row["calculated_on"] <= day), None
    )


def is_in_force(official: Row, day: date) -> bool:
    return official["valid_until"] is None or day <= official["valid_until"]


def source(step: Step, row: Row) -> str:
    return step.words("official.versioned_source" if row["official_version"] else "official.source", **row)


def official_lbc(enquiry: Enquiry, officials: list[Row], day_type: str) -> list[Step]:
    if not (official := latest_official(officials, day_type, enquiry.day)):
        return []
    if not is_in_force(official, enquiry.day):
        # Nothing but a lost meter ends an official LBC without another.
        step = enquiry.step("official_ended", f"{DDV}, art. 8.4", official)
        return [step.say("official.ended", source=source(step, official))]
    step = enquiry.step("official", f"{DDV}, Anexo 2, 1", official)
    return [step.say("official.lbc", source=source(step, official)).say("official.our_lbc")]


def is_overruled(test: Row) -> bool:
    return bool(test.get("is_official")) and test["result"] != test["computed_result"]


def say_official_result(step: Step, test: Row) -> None:
    if test.get("is_official"):
        ours = "failed_because" if test["computed_reason"] else test["computed_result"]
        step.say("official.result", **test, source=source(step, test))
        step.say(f"our_result.{ours if is_overruled(test) else 'same'}", **test)
