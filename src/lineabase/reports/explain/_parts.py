"""The parts in which a frontier's day was sent."""

from lineabase.reports.explain.enquiry import Enquiry
from lineabase.reports.explain.model import Row, Step


def described_part(enquiry: Enquiry, word: str) -> Row:
    """One word of `fct_reports.parts`, with its archived file."""
    load_id, line, meter, first, last, outcome = word.split(":", 5)
    hours = {"first_hour": int(first) or None, "last_hour": int(last) or None}
    return enquiry.with_file(
        {"load_id": int(load_id), "line_number": int(line), "meter": meter, **hours, "outcome": outcome}
    )


def is_joined(reading: Row) -> bool:
    """Whether the report is the one that its parts make, and not one that stands beside them."""
    place = ("archive_path", "file", "line_number", "meter")
    return any(all(part[name] == reading[name] for name in place) for part in reading.get("parts", ()))


def show_parts(step: Step, readings: list[Row]) -> Step:
    """Adds the file and line of each part, if any of these days was sent in parts."""
    rows = [
        part
        | {"frontier_id": reading["frontier_id"] if len(readings) > 1 else None}
        | {"part_hours": _hours(part), "outcome": _in_words(step, part["outcome"])}
        for reading in readings
        for part in reading.get("parts", ())
    ]
    columns = "frontier_id meter file line_number part_hours outcome"
    return step.say("report.parts").show("parts", rows, columns) if rows else step


def _hours(part: Row) -> str | None:
    first, last = part["first_hour"], part["last_hour"]
    return first and (str(first) if first == last else f"{first}-{last}")


def _in_words(step: Step, outcome: str) -> str:
    words = step.wording.code("part", "waiting" if outcome == "value_count" else outcome)
    return step.wording.code("cell_reason", outcome) if words == outcome else words
