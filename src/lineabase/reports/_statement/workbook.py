"""A statement as a workbook: the summary first, then its rows, with every figure a number."""

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from lineabase.reports._statement.document import Document
from lineabase.reports._statement.model import Row, Statement
from lineabase.reports.explain.enquiry import HOURS
from lineabase.reports.spreadsheets import Sheet, _Chart, write_workbook

# A blank would be added up as 0, so these say that they are unknown.
_NEVER_BLANK = ("gross_cop", "amount_cop", "customer_cop", "deduction_cop", "measured_kwh")
_PRICED = "ddv_frontier_id name reference concept {} kwh price_cop_kwh price_usd_mwh {} gross_cop share {}"


def to_xlsx(statement: Statement, language: str) -> bytes:
    with tempfile.TemporaryDirectory(prefix="lineabase-statement-") as folder:
        path = Path(folder, "statement.xlsx")
        write_workbook(path, _sheets(Document(statement, language)), statement.edition.publication["through"])
        return path.read_bytes()


def _sheets(document: Document) -> Iterator[Sheet]:
    statement, say = document.statement, document.say

    def sheet(title: str, rows: list[Row], columns: str, charts: tuple[_Chart, ...] = ()) -> Iterator[Sheet]:
        held = [name for name in columns.split() if any(name in row for row in rows)]
        cells = [
            [say("word.unknown") if row.get(name) is None and name in _NEVER_BLANK else row.get(name) for name in held]
            for row in rows
        ]
        if rows:
            yield Sheet(say(title), [say(f"column.{name}") for name in held], cells, charts)

    def priced(rows: list[Row]) -> list[Row]:
        named = [row | {"concept": say(f"concept.{row['concept']}"), "customer_cop": row["amount_cop"]} for row in rows]
        return [row | {"name": statement.premises[row["ddv_frontier_id"]]} for row in named] if is_customers else named

    is_customers = document.is_customers
    amount = "customer_cop" if is_customers else "amount_cop"
    yield Sheet(say("sheet.summary"), [say("column.item"), say("column.value")], list(_summary(document)))
    yield from sheet(
        "title.lines", priced(statement.lines), _PRICED.format("days", "lowest_cop_usd highest_cop_usd", amount)
    )
    yield from sheet("title.days", priced(statement.days), "date " + _PRICED.format("", "cop_usd rate_date", amount))
    if is_customers:
        events = [
            event | {"event": say(f"happening.{event['event']}"), "status": document.outcome(event)}
            for event in statement.events
        ]
        named = "date ddv_frontier_id event reference"
        yield from sheet(
            "title.events", events, f"{named} lbc_kwh measured_kwh reduction_kwh credited_kwh lacking_kwh status"
        )
        charts = tuple(
            _Chart(
                document.event_title(event), range(1 + at * len(HOURS), 1 + (at + 1) * len(HOURS)), 4, bars=6, line=5
            )
            for at, event in enumerate(statement.events)
        )
        hours = [hour for event in events for hour in _hours(event)]
        yield from sheet("sheet.hours", hours, f"{named} hour registered_lbc_kwh measured_kwh is_verified", charts)
    else:
        events = [event | {"status": say(f"programmes.{event['status']}", **event)} for event in statement.events]
        chart = _Chart(say("programmes.chart"), range(1, 1 + len(events)), 0, bars=4, line=3)
        yield from sheet("title.programmes", events, "date status contracted_kwh programmed_kwh ddvv_kwh", (chart,))
    sanctions = [
        row | {"sanction": document.sanction(row), "cause": document.cause(row)} for row in statement.sanctions
    ]
    yield from sheet("title.sanctions", sanctions, "ddv_frontier_id start_date end_date sanction cause")
    deductions = [day | {"cause": say("deductions.cause", **day)} for day in statement.deductions]
    columns = "date ddv_frontier_id contracted_kwh reliability_price_cop_kwh deduction_cop cause"
    yield from sheet("sheet.deductions", deductions, columns)


def _summary(document: Document) -> Iterator[Sequence[object]]:
    """The total keeps its sign here, as the sum of the lines."""
    statement, say = document.statement, document.say
    yield [
        f"{say(f'total.{statement.kind}')}, COP",
        document.total if statement.total_cop is None else statement.total_cop,
    ]
    yield [document.title, document.subject]
    yield from [*document.notices, *document.facts()]
    notes = [*document.standing, *document.meanings(), *[say("deductions.intro")] * bool(statement.deductions)]
    if statement.withheld_days:
        notes.append(say("events.withheld", count=statement.withheld_days))
    yield from ([say("column.note"), note] for note in [*notes, *document.footer])


def _hours(event: Row) -> Iterator[Row]:
    for hour, lbc, load in zip(HOURS, event["lbc_hours"], event["measured_hours"], strict=True):
        is_verified = event["hours"] is None or hour in event["hours"]
        yield event | {"hour": hour, "registered_lbc_kwh": lbc, "measured_kwh": load, "is_verified": is_verified}
