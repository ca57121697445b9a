"""A commercial frontier's day: the report, its range, and any estimate."""

from lineabase.reports.explain._parts import described_part, is_joined, show_parts
from lineabase.reports.explain.enquiry import CURVES, HOURS, Enquiry, hours_of, one_of
from lineabase.reports.explain.model import Explanation, Row, Step
from lineabase.reports.explain.register import FRONTIER_CELLS, periods_so_far, say_changes
from lineabase.workspace.sql import literal

MEASURED = ("meter", "backup_meter")
ESTIMATE_BASIS = {
    "computed": "6.6",
    "registered": "4.1",
    "override": "4.2",
    "schedule": "6.1",
    "last_weekday": "6.4, 6.5",
}


def day_readings(enquiry: Enquiry, frontier_ids: list[str]) -> dict[str, Row]:
    """Each frontier's energy that day, with the file and line of the report that it comes from."""
    where = f"where frontier_id in {one_of(frontier_ids)} and date = {enquiry.on}"
    # A version that an earlier release closed has no `parts`.
    columns = "columns('^(frontier_id|meter|reported_at|load_id|line_number|parts)$'), reason as report_reason"
    reports = enquiry.rows_by("frontier_id", f"select {columns} from fct_reports {where}")
    for (report,) in reports.values():
        if words := report.pop("parts", None):
            report["parts"] = [described_part(enquiry, word) for word in words.split()]
    readings = enquiry.rows(f"""
        select frontier_id, source, reason, estimate_origin, kwh as day_kwh, hours_out_of_range, kind,
            multiplier, loss_factor
        from fct_readings inner join (
            select frontier_id, kind, multiplier, loss_factor from {enquiry.periods("dim_frontier_periods")}
            where {enquiry.on} between valid_from and valid_to
        ) using (frontier_id) {where}
    """)
    return {
        row["frontier_id"]: row | enquiry.with_file(next(iter(reports[row["frontier_id"]]), {})) for row in readings
    }


def explain_frontier(enquiry: Enquiry, frontier_id: str) -> Explanation:
    is_it = f"frontier_id = {literal(frontier_id)}"
    frontier = enquiry.row(f"select * exclude (contact_email) from dim_frontiers where {is_it}")
    periods = periods_so_far(enquiry, "dim_frontier_periods", is_it)
    frontier |= {cell: period[cell] for period in periods[-1:] for cell in FRONTIER_CELLS}
    explanation = Explanation("frontier", frontier_id, frontier["name"], enquiry.day)
    about = enquiry.step("frontier", f"{CURVES}, 6", frontier).say("frontier.about")
    say_changes(enquiry, about, frontier_id, periods, FRONTIER_CELLS)
    for premises in enquiry.rows(f"""
        from {enquiry.periods("dim_member_periods")}
        where {is_it} and {enquiry.on} between valid_from and valid_to order by all
    """):
        about.say("frontier.member", **premises)
    explanation.steps.append(about)

    reading = day_readings(enquiry, [frontier_id]).get(frontier_id)
    if not reading:
        has_ended = frontier["end_date"] and frontier["end_date"] < enquiry.day
        has_started = frontier["start_date"] <= enquiry.day
        explanation.verdict.append(
            about.words("frontier." + ("ended" if has_ended else "no_readings" if has_started else "not_started"))
        )
        return explanation

    calendar = enquiry.calendar
    curve = enquiry.row(f"""
        from fct_monthly_curves
        where {is_it} and month = date {literal(calendar["month"])} and curve_day_type = '{calendar["curve_day_type"]}'
    """)
    that_day = f"where {is_it} and date = {enquiry.on}"
    outside = (
        {row["hour"]: row for row in enquiry.rows(f"from fct_out_of_range_hours {that_day} order by hour")}
        if reading["hours_out_of_range"]
        else {}
    )
    explanation.steps.append(_report(enquiry, frontier, reading))
    if reading["hours_out_of_range"] is not None:
        explanation.steps.append(_range(enquiry, reading, list(outside.values())))
    if reading["source"] not in MEASURED:
        explanation.steps.append(_estimate(enquiry, reading, curve))
    energy = _energy(enquiry, reading, enquiry.row(f"from fct_readings {that_day}"), curve, outside)
    explanation.steps += [energy, *_review(enquiry, frontier_id)]
    explanation.verdict.append(energy.words(f"reading_verdict.{reading['source']}", reason=fault(reading)))
    return explanation


def fault(reading: Row, column: str = "reason") -> str | None:
    """Generation has a deadline of its own, so its lateness has other words."""
    reason: str | None = reading[column]
    return "late_generation" if reason == "late" and reading["kind"] in ("central_plant", "small_plant") else reason


def _report(enquiry: Enquiry, frontier: Row, reading: Row) -> Step:
    step = enquiry.step("report", f"{CURVES}, 5; CREG 038 de 2014, Anexo 8", reading)
    if "file" not in reading:
        return step.say("report.none")
    step.say("report.joined" if is_joined(reading) else "report.line")
    if reading["reported_at"]:
        step.say("report.joined_stamp" if is_joined(reading) else "report.stamp")
    if reading["report_reason"]:
        step.say("report.unusable", reason=fault(reading, "report_reason"))
    elif reading["meter"] == "backup":
        step.say("report.backup")
    if not reading["report_reason"] and reading.get("is_at_stn"):
        step.say("report.at_stn", loss_factor=frontier["loss_factor"])
    else:
        step.say("report.multiplier", multiplier=frontier["multiplier"])
    show_parts(step, [reading])
    files = {row["archive_path"]: row["sha256"] for row in (*reading.get("parts", ()), reading)}
    for archive_path, sha256 in () if enquiry.is_for_customer else files.items():
        step.say("report.archive", archive_path=archive_path, sha256=sha256)
    return step


def _review(enquiry: Enquiry, frontier_id: str) -> list[Step]:
    is_of_day = f"subject_id = {literal(frontier_id)} and date = {enquiry.on} and ddv_frontier_id is null"
    flags = [] if enquiry.is_for_customer else enquiry.rows(f"from fct_review_flags where {is_of_day} order by all")
    if not flags:
        return []
    step = enquiry.step("review", "", {"flags": flags}).say("review.intro")
    for flag in flags:
        step.say("review.reading", **flag, stake_kwh=flag["kwh"])
    return [step]


def _range(enquiry: Enquiry, reading: Row, outside: list[Row]) -> Step:
    step = enquiry.step("range", f"{CURVES}, 5.1", {"hours_out_of_range": reading["hours_out_of_range"]})
    if not outside:
        return step.say("range.inside")
    return step.say("range.outside").show(
        "hours_out_of_range", outside, "hour reported_kwh low_kwh high_kwh is_confirmed"
    )


def _estimate(enquiry: Enquiry, reading: Row, curve: Row) -> Step:
    origin = reading["estimate_origin"]
    facts = {
        "estimate_origin": origin,
        "curve_day_type": enquiry.calendar["curve_day_type"],
        "month": f"{enquiry.day:%Y-%m}",
        "history_days": curve.get("history_days"),
    }
    step = enquiry.step(
        "estimate", f"{CURVES}, {ESTIMATE_BASIS.get(origin, '5.2')}", facts, parameters_on=enquiry.calendar["month"]
    )
    return step.say(f"estimate.{origin or 'none'}").say("estimate.consequence")


def _energy(enquiry: Enquiry, reading: Row, energy: Row, curve: Row, outside: dict[int, Row]) -> Step:
    step = enquiry.step("energy", f"{CURVES}, 5", {name: reading[name] for name in ("source", "reason", "day_kwh")})
    if reading["day_kwh"] is None:
        return step.say("energy.unknown")
    hours = [
        {
            "hour": hour,
            "kwh": kwh,
            "low_kwh": low,
            "high_kwh": high,
            "mark": ("estimated" if outside[hour]["is_confirmed"] else "outside") if hour in outside else None,
        }
        for hour, kwh, low, high in zip(
            HOURS, hours_of(energy), hours_of(curve, "low_kwh"), hours_of(curve, "high_kwh"), strict=True
        )
    ]
    step.chart = ("reading", {"hours": hours, "is_estimate": reading["source"] == "typical_curve"})
    return step.say("energy.total").show("hours", hours, "hour kwh low_kwh high_kwh mark")
