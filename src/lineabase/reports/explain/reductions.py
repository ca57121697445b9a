"""What a DDV frontier did that day: its reduction under a contract or an offer, and its tests."""

from lineabase.reports.explain._official import is_overruled, say_official_result
from lineabase.reports.explain.enquiry import DDV, RD, Enquiry
from lineabase.reports.explain.model import Explanation, Row, Step
from lineabase.reports.explain.premises import Premises

TEST_ARTICLES = {"first": "16", "second": "16.6", "activation": "16.10", "deemed": "14", "past": "17, parágrafo 1"}


def verification(premises: Premises, row: Row) -> Step:
    """`row` is of `fct_ddv_frontier_days` or of `fct_rd_frontier_days`."""
    key, is_offer = row["ddv_frontier_id"], "offer_id" in row
    is_hourly = row["verification"] == "hourly"
    clause = "5" if row["reason"] == "not_measured" else "2" if is_hourly else "1"
    basis = f"{RD}, art. {'4h' if row['reason'] == 'other_programme' else '21'}; " if is_offer else ""
    step = premises.enquiry.step(
        "offer_reduction" if is_offer else "contract_reduction", f"{basis}{DDV}, Anexo 2, {clause}", row
    )
    reduction = {"reduction_kwh": row["reduction_kwh" if is_offer else "ddvv_kwh"]}
    hours = [int(hour) for hour in (row["verified_hours"] or "").split()]
    if row["reason"]:
        step.say(f"reduction.{row['reason']}")
    elif is_hourly:
        step.say("reduction.hourly", **reduction)
        premises.hourly(step, key, hours)
    else:
        step.say("reduction.daily", **reduction)
    if row.get("ddvv_kwh") and row["loss_factor"] != 1:
        step.say("reduction.stn")
    step.chart = premises.day_chart(key, hours)
    return step


def tests_that_day(premises: Premises, key: str, contract_id: str | None = None) -> list[Step]:
    return [
        _test(premises, test)
        for test in premises.tests[key]
        if test["date"] == premises.enquiry.day and contract_id in (None, test["contract_id"])
    ]


def _test(premises: Premises, test: Row) -> Step:
    step = premises.enquiry.step("test", f"{DDV}, art. {TEST_ARTICLES[test['kind']]}", test)
    if test["requested_on"]:
        step.say("test.requested")
    if test["target_kwh"] is not None:
        step.say("test.target").say("test.verified", origin=premises.lbc_origin(test["ddv_frontier_id"]))
        if test["start_hour"]:
            hours = list(range(test["start_hour"], test["start_hour"] + test["hours"]))
            premises.hourly(step, test["ddv_frontier_id"], hours)
            step.chart = premises.day_chart(test["ddv_frontier_id"], hours)
    if test.get("declared_at") and test["declared_result"]:
        step.say("test.declared")
    if not is_overruled(test):
        step.say(test_outcome(test))
    say_official_result(step, test)
    return step.say("test.other") if test["other_result"] else step


def test_outcome(test: Row) -> str:
    if is_overruled(test):
        return f"test.officially_{test['result']}"
    return "test.failed_because" if test["reason"] else f"test.{test['result']}"


def review(enquiry: Enquiry, condition: str) -> list[Step]:
    flags = enquiry.rows(f"from fct_review_flags where {condition} order by all")
    if not flags:
        return []
    step = enquiry.step("review", "", {"flags": flags}).say("review.intro")
    for flag in flags:
        step.say("review.flag", **flag, stake_kwh=flag["kwh"])
    return [step]


def frontiers_behind(enquiry: Enquiry, rows: list[Row], contract_id: str | None = None) -> list[Explanation]:
    """Each frontier of a contract or an offer, with nothing of its other business."""
    if not rows:
        return []
    premises = Premises(enquiry, [row["ddv_frontier_id"] for row in rows])
    explanations = []
    for row in rows:
        key = row["ddv_frontier_id"]
        steps = [*premises.steps(key), verification(premises, row)]
        steps += tests_that_day(premises, key, contract_id) if contract_id else []
        explanations.append(Explanation("ddv_frontier", key, premises.about[key]["name"], enquiry.day, steps=steps))
    return explanations
