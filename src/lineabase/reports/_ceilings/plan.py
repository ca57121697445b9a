"""`plan`: a day's events, with what each premises may consume in each hour."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from lineabase.reports._ceilings.events import Day, read_day, usual_loads
from lineabase.reports._ceilings.words import Words, as_data
from lineabase.reports.explain._outlook import times
from lineabase.reports.explain.model import Row
from lineabase.reports.output import printable
from lineabase.workspace import Workspace, marts
from lineabase.workspace.errors import UsageError

_HOUR_COLUMNS = (
    *("ddv_frontier_id", "date", "event", "hour", "lbc_kwh", "ceiling_kwh", "usual_kwh"),
    *("event_target_kwh", "event_ceiling_kwh", "verification", "is_provisional", "reference"),
)


@dataclass(frozen=True)
class Plan:
    day: Day
    # The pages and CSV files that were written, and those of that day in the folder that no longer have an event.
    written: list[Path]
    outdated: list[Path]

    @property
    def events(self) -> list[Row]:
        """The rows of `rpt_ceilings`, each with its `hours`."""
        return self.day.events

    def notes(self, lang: str = "en") -> list[str]:
        words = Words(lang)
        notes = [*self.day.notes(words), *(words.say("plan.outdated", path=path) for path in self.outdated)]
        if self.written:
            notes.append(words.say("plan.written", count=len(self.written) // 2, folder=self.written[0].parent))
        return list(map(printable, notes))

    def render(self, format: str = "table", lang: str = "en") -> str:
        words = Words(lang)
        if format == "table":
            columns = "lbc_kwh usual_kwh ceiling_kwh"
            blocks = [words.block(event, _sentences(event, words), columns) for event in self.events]
            return "\n\n".join([*blocks, "\n".join(self.notes(lang))]).strip()
        if format == "csv":
            return as_data(format, _HOUR_COLUMNS, (row for event in self.events for row in _hour_rows(event)))
        return as_data(format, list(next(iter(self.events), ())), self.events)

    __str__ = render


def plan(workspace: Workspace, day: date, subject: str | None = None, folder: Path | None = None) -> Plan:
    if folder and folder.exists() and not folder.is_dir():
        raise UsageError(f"{folder} is a file; name a folder for the pages")
    with marts.connect(workspace) as con:
        found = read_day(con, day, subject)
        usual = usual_loads(con, {event["ddv_frontier_id"] for event in found.events}, day)
        whole_day = read_day(con, day, None) if folder and subject else found
    for event in found.events:
        for hour in event["hours"]:
            load = usual.get(event["ddv_frontier_id"])
            hour["usual_kwh"] = load[hour["hour"] - 1] if load else None
    if not folder:
        return Plan(found, [], [])
    from lineabase.reports._ceilings import page

    written = page.write(found, usual, folder, workspace.is_simulated)
    return Plan(found, written, page.outdated(whole_day, folder))


def _sentences(event: Row, words: Words) -> Iterator[str]:
    if event["ceiling_kwh"] is not None and not event["is_above_reserve"]:
        when = times([hour["hour"] for hour in event["hours"]])
        yield words.say(f"ceiling.{event['verification']}", event, times=when)
    yield from words.cautions(event)
    if event["declare_by"] and not event["declared_result"]:
        yield words.say("ceiling.declare", event)


def _hour_rows(event: Row) -> Iterator[Row]:
    totals = {"event_target_kwh": event["target_kwh"], "event_ceiling_kwh": event["ceiling_kwh"]}
    return (event | totals | hour for hour in event["hours"])
