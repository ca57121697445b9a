"""The agenda as an iCalendar file (RFC 5545)."""

import json
import uuid
from datetime import UTC, datetime, timedelta
from pathlib import Path

from icalendar import Alarm, Calendar, Event

from lineabase.reports._agenda import KEY, Agenda
from lineabase.reports._agenda.wording import Row, say, sentences, worded
from lineabase.workspace import clock, durable
from lineabase.workspace.errors import UsageError
from lineabase.workspace.text import printable

# Changing it would give every event a new id, and every calendar a second copy of each.
NAMESPACE = uuid.UUID("6f1d0c52-8a4e-4b7d-9c35-2e7a51b0d9f4")
ALARM_BEFORE = timedelta(hours=24)
# A calendar takes an event's update only with a higher SEQUENCE, so that is the minutes from here to the publication.
SEQUENCE_START = datetime(2020, 1, 1)


def write_calendar(agenda: Agenda, path: Path, lang: str) -> None:
    if path.suffix.lower() != ".ics":
        raise UsageError(f"{path} is not a calendar file; give a name that ends in .ics")
    calendar = Calendar()
    calendar.add("prodid", "-//lineabase//agenda//ES")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", say("word.calendar", lang))
    for row in agenda.rows:
        calendar.add_component(_event(agenda, row, lang))
    durable.write_bytes(path, calendar.to_ical())


def _event(agenda: Agenda, row: Row, lang: str) -> Event:
    summary = printable(f"{worded(row, lang).title}: {row['ddv_frontier_id']} ({row['agent_id']})")
    lines = [*sentences(row, lang), *([say("word.simulated", lang)] if agenda.is_simulated else [])]
    event, alarm = Event(), Alarm()
    event.add("uid", str(uuid.uuid5(NAMESPACE, json.dumps([str(row[column]) for column in KEY]))))
    event.add("dtstamp", _in_utc(agenda.published_at))
    event.add("sequence", (agenda.published_at - SEQUENCE_START) // timedelta(minutes=1))
    # With no end, an event takes no time: it is the deadline itself.
    event.add("dtstart", _in_utc(row["due_at"]))
    event.add("summary", summary)
    event.add("description", "\n".join(map(printable, lines)))
    event.add("categories", [row["action"]])
    event.add("transp", "TRANSPARENT")
    alarm.add("action", "DISPLAY")
    alarm.add("description", summary)
    alarm.add("trigger", -ALARM_BEFORE)
    event.add_component(alarm)
    return event


def _in_utc(moment: datetime) -> datetime:
    return moment.replace(tzinfo=clock.BOGOTA).astimezone(UTC)
