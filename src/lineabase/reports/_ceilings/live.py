"""`live`: DDV Anexo 2 on the hours so far, taken from the published hourly LBC. It loads nothing."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

import duckdb

from lineabase.reports._ceilings.events import Day, read_day
from lineabase.reports._ceilings.hours import MeterDay, frontier_day
from lineabase.reports._ceilings.reports import Meter
from lineabase.reports._ceilings.sent import Sent, read_sent
from lineabase.reports._ceilings.words import Words, as_data
from lineabase.reports.explain._outlook import times
from lineabase.reports.explain.enquiry import HOURS, one_of
from lineabase.reports.explain.model import Row
from lineabase.reports.output import printable
from lineabase.workspace import Workspace, clock, marts
from lineabase.workspace.errors import UsageError
from lineabase.workspace.sql import literal

_COLUMNS = (
    *("ddv_frontier_id", "date", "event", "verdict", "target_kwh", "verified_kwh", "declare_by", "declare"),
    *("ceiling_kwh", "consumed_kwh", "remaining_kwh", "remaining_hours", "is_measured", "is_provisional"),
    *("verification", "reference"),
)
_DECLARATIONS = {"met": "passed", "not_met": "failed"}


@dataclass(frozen=True)
class Live:
    # The rows of `rpt_ceilings`, each with its `verdict`, its figures so far and its `hours`.
    events: list[Row]
    # By premises, then by frontier.
    _meters: Mapping[str, Mapping[str, MeterDay]]
    _sent: Sent

    def notes(self, lang: str = "en") -> list[str]:
        """All that a table would say besides its figures."""
        words = Words(lang)
        of_events = (
            f"{event['ddv_frontier_id']}: {note}"
            for event in self.events
            for note in (*words.cautions(event), *self._meter_notes(event, words))
        )
        return [*map(printable, of_events), *self._file_notes(words)]

    def render(self, format: str = "table", lang: str = "en") -> str:
        words = Words(lang)
        if format == "table":
            columns = "lbc_kwh ceiling_kwh consumed_kwh verified_kwh remaining_kwh reason"
            blocks = [
                words.block(event, _sentences(event, words), columns, self._meter_notes(event, words))
                for event in self.events
            ]
            return "\n\n".join([*blocks, "\n".join(self._file_notes(words))]).strip()
        noted = (
            event | {"notes": [*words.cautions(event), *self._meter_notes(event, words), *self._file_notes(words)]}
            for event in self.events
        )
        return as_data(format, _COLUMNS if format == "csv" else (*_COLUMNS, "hours", "notes"), noted)

    __str__ = render

    def _file_notes(self, words: Words) -> list[str]:
        unnamed = (words.say("note.unnamed", file=file) for file in self._sent.unnamed)
        return list(map(printable, (*unnamed, *self._sent.remarks)))

    def _meter_notes(self, event: Row, words: Words) -> Iterator[str]:
        meters = self._meters[event["ddv_frontier_id"]]
        for frontier_id, day in meters.items():
            yield from (words.say(key, facts, frontier_id=frontier_id) for key, facts in _findings(event, day, words))
        if meters and not event["is_measured"]:
            yield words.say("note.unmeasured")


def live(
    workspace: Workspace,
    subject: str,
    day: date,
    paths: Sequence[Path],
    settings: Mapping[str, Any],
    language: str = "en",
) -> Live:
    """`language` is that of the error for a day with no event."""
    with marts.connect(workspace) as con:
        found = read_day(con, day, subject)
        if not found.events:
            raise UsageError("\n".join(map(printable, found.notes(Words(language)))))
        meters = _meters(con, found)
        frontiers = {meter.frontier_id for each in meters.values() for meter in each}
        set_aside = _set_aside(con, day, frontiers) if day <= found.through else {}
    sent = read_sent(workspace, day, frontiers, paths if frontiers else [], settings)
    rows = defaultdict(list)
    for row in sent.rows:
        rows[row["frontier_id"]].append(row)
    days: dict[str, dict[str, MeterDay]] = {}
    for event in found.events:
        wanted = {hour["hour"] for hour in event["hours"]}
        own = days[event["ddv_frontier_id"]] = {}
        for meter in meters[event["ddv_frontier_id"]]:
            theirs = rows[meter.frontier_id]
            read = frontier_day(theirs, meter, workspace.settings.rules.require_reported_at, wanted)
            if not read.reason and not any(row["is_new"] for row in theirs):
                read = replace(read, reason=set_aside.get(meter.frontier_id))
            own[meter.frontier_id] = _without_padding(read, day)
        event |= _judged(event, list(own.values()))
    return Live(found.events, days, sent)


def _meters(con: duckdb.DuckDBPyConnection, day: Day) -> defaultdict[str, list[Meter]]:
    meters = defaultdict(list)
    for premises, *facts in con.execute(f"""
        select ddv_frontier_id, {", ".join(each.name for each in fields(Meter))} from rpt_ceiling_meters
        where date = date {literal(day.date)}
            and ddv_frontier_id in {one_of(event["ddv_frontier_id"] for event in day.events)}
        order by frontier_id
    """).fetchall():
        meters[premises].append(Meter(*facts))
    return meters


def _set_aside(con: duckdb.DuckDBPyConnection, day: date, frontiers: set[str]) -> dict[str, str]:
    """A run also knows of confirmed inconsistencies, and of the workspace's own expectations."""
    found = con.execute(f"""
        select frontier_id, reason from fct_readings
        where date = date {literal(day)} and frontier_id in {one_of(frontiers)} and reason is not null
    """)
    return dict(found.fetchall())


def _without_padding(read: MeterDay, day: date) -> MeterDay:
    """An export of today may fill the hours to come with zeros."""
    ended = (clock.now() - datetime.combine(day, time())) // timedelta(hours=1)
    hours = {number: hour for number, hour in read.hours.items() if number <= ended or hour.wh > 0}
    return read if len(hours) == len(read.hours) else replace(read, hours=hours, reason="value_count")


def _kwh(wh: int) -> Decimal:
    return Decimal(wh).scaleb(-3)


def _hour_so_far(hour: Row, meters: Sequence[MeterDay], is_hourly: bool) -> Row:
    sent = [meter.hours.get(hour["hour"]) for meter in meters]
    reasons = [each.flaw or "incomplete" for each in sent if each and not each.is_known]
    reason = next(iter(reasons), None if sent and all(sent) else "missing")
    at_least = _kwh(sum(each.wh for each in sent if each and not each.flaw))
    consumed = None if reason else at_least
    verified = max(hour["lbc_kwh"] - consumed, _kwh(0)) if is_hourly and consumed is not None else None
    return hour | {
        "consumed_kwh": consumed,
        "at_least_kwh": at_least,
        "verified_kwh": verified,
        "remaining_kwh": None,
        "reason": reason,
    }


def _judged(event: Row, meters: Sequence[MeterDay]) -> Row:
    """The verdict, and what the hours that are not yet known may consume."""
    is_hourly, target, zero = event["verification"] == "hourly", event["target_kwh"], _kwh(0)
    hours = [_hour_so_far(hour, meters, is_hourly) for hour in event["hours"]]
    left = [hour for hour in hours if hour["reason"]]
    left_lbc = sum((hour["lbc_kwh"] for hour in left), zero)
    consumed = sum((hour["consumed_kwh"] for hour in hours if not hour["reason"]), zero)
    is_measured = bool(meters) and not any(meter.reason for meter in meters)
    if is_hourly:
        verified = sum((hour["verified_kwh"] for hour in hours if not hour["reason"]), zero)
        at_best = verified + sum(max(hour["lbc_kwh"] - hour["at_least_kwh"], zero) for hour in left)
        remaining = left_lbc - (target - verified)
    else:
        at_best = max(event["lbc_kwh"] - sum(hour["at_least_kwh"] for hour in hours), zero)
        verified = at_best if is_measured else None
        remaining = event["lbc_kwh"] - target - consumed
    # A whole day that a run would set aside verifies nothing, though a correction may still come.
    is_spoiled = any(meter.is_spoiled for meter in meters)
    has_reached = verified is not None and verified >= target
    verdict = "not_met" if at_best < target or not meters else "met" if has_reached and not is_spoiled else "open"
    has_limit = verdict == "open" and bool(left) and not has_reached
    for hour in left if has_limit else ():
        share = (remaining * hour["lbc_kwh"], left_lbc) if left_lbc else (remaining, len(left))
        hour["remaining_kwh"] = _kwh(int(share[0] * 1000 // share[1]))
    return {
        "verdict": verdict,
        "verified_kwh": verified,
        "declare": _DECLARATIONS.get(verdict) if event["declare_by"] else None,
        "consumed_kwh": consumed if len(left) < len(hours) else None,
        "remaining_kwh": remaining if has_limit else None,
        "remaining_hours": len(left),
        "is_measured": is_measured,
        "hours": hours,
    }


def _sentences(event: Row, words: Words) -> Iterator[str]:
    if event["verified_kwh"] is not None:
        figures = "verified"
    else:
        figures = "nothing" if event["consumed_kwh"] is None or event["ceiling_kwh"] is None else "consumed"
    yield words.say(f"outcome.{event['verdict']}") + " " + words.say(f"so_far.{figures}", event)
    if event["remaining_kwh"] is not None:
        when = times([hour["hour"] for hour in event["hours"] if hour["reason"]])
        yield words.say("so_far.remaining", event, times=when)
    elif event["verdict"] == "open":
        yield words.say("so_far.spoiled")
    if event["declared_result"]:
        yield words.say("ceiling.declared", event)
    elif event["declare_by"]:
        yield words.say(f"declare.{event['declare']}" if event["declare"] else "ceiling.declare", event)
    yield from words.cautions(event)


def _findings(event: Row, day: MeterDay, words: Words) -> Iterator[tuple[str, Row]]:
    """What is amiss in one meter's day, inside the event's hours or not."""
    if not day.hours:
        yield "note.nothing" if day.reason == "not_reported" else "note.unusable", {"reason": day.reason}
        return
    if day.meter == "backup":
        yield "note.backup", {}
    flaws, known = day.flaws(), day.known()
    for flaw in dict.fromkeys(flaws.values()):
        yield "note.flaw", {"reason": flaw, "times": times([hour for hour in flaws if flaws[hour] == flaw])}
    if gaps := [hour for hour in range(1, max(day.hours)) if hour not in known and hour not in flaws]:
        yield "note.gap", {"times": times(gaps)}
    if day.reason and len(known) == len(HOURS):
        yield "note.unusable", {"reason": day.reason}
    if zeros := [hour["hour"] for hour in event["hours"] if known.get(hour["hour"]) == 0 and hour["lbc_kwh"]]:
        yield "note.zeros", {"times": times(zeros)}
    yield from ((f"note.{doubt}", {}) for doubt in sorted(day.doubts))
