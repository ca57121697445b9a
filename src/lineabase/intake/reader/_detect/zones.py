"""Decides the time zone of each column of times that carry no offset."""

from lineabase.intake.reader._detect.draft import Draft
from lineabase.intake.reader._detect.labels import said
from lineabase.intake.reader._detect.surroundings import nearest
from lineabase.intake.reader._read.table import BOGOTA
from lineabase.intake.reader.outcome import either, quoted
from lineabase.workspace.file_options import zone_named

# A date and its time may be in two columns, and either may name the zone.
_TIMES = ("interval_start", "interval_end", "hour", "date")


def decide_zones(draft: Draft) -> None:
    table = draft.table
    stamps = [name for name, column in table.columns() if column.type.family == "timestamp"]
    of_lines = [*map(draft.label_of, _TIMES), *list(draft.series.values())[:1]]
    zones = {name: _zone(draft, of_lines if name in _TIMES else [draft.label_of(name)]) for name in stamps}
    usual = _zone(draft, of_lines) if table.is_readings else BOGOTA[1]
    others = {name: zone for name, zone in zones.items() if zone != usual} | (draft.given.time_zones or {})
    draft.decide(time_zone=None if usual in BOGOTA else usual, time_zones=others or None)
    draft.seen.notes += [f"times in {zone_named(zone)}" for zone in {usual, *others.values()} - set(BOGOTA)]


def _zone(draft: Draft, labels: list[str]) -> str:
    """By the setting, the labels, a column of zones or what is said around the table, in that order."""
    column = next((each for each in draft.descriptors if each.role == "zone" or each.values("zone")), None)
    around = nearest(draft.statements, "zone")
    sources = [
        {draft.given.time_zone} if draft.given.time_zone else set(),
        *(set(said(label).all("zone")) for label in labels),
        {*column.values("zone"), *column.not_understood("zone")} if column else set(),
        set(around.said.all("zone")) if around else set(),
    ]
    zone, *others = sorted(next(filter(None, sources), {BOGOTA[1]}))
    if others or not zone_named(zone):
        cause = f"the file gives its time zone as {' and '.join(map(quoted, [zone, *others][:4]))}"
        raise draft.ask(cause, "Say which zone its times are in", *either("time_zone", BOGOTA[1], "UTC"))
    return BOGOTA[1] if zone in BOGOTA else zone
