"""For any extract but readings: decides what its hours, times and dates mean, and refuses what it cannot read."""

import re

from duckdb import DuckDBPyConnection

from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader._detect.draft import Draft, Statement, nearest, stated
from lineabase.intake.reader._detect.labels import plain, said
from lineabase.intake.reader._detect.timeline import HOUR_SETTING, edge_of_days, edge_question, first_hour
from lineabase.intake.reader._detect.units import figures_of
from lineabase.intake.reader._open.arrays import matches
from lineabase.intake.reader._read.formats import is_price
from lineabase.intake.reader._read.table import BOGOTA
from lineabase.intake.reader.outcome import either, question, quoted, refusal, setting

_CURRENCY = r"(?:usd|us\$|dolar(?:es)?|(?:us )?dollars?|eur|euros?)(?!\w)"
# Spanish has no three accented letters running, and none of these signs.
_GARBLED = "[\ufffd\u0192\u2020\u2021\u02c6\u2030]|[\u00a1-\u00ff\u0152-\u0178]{3}"
# Colombia's largest plant has 2,400 MW.
_MAX_PLANT_MW = 5000


def refuse_what_cannot_be_obeyed(draft: Draft) -> None:
    figures, statements, descriptors = figures_of(draft), draft.statements, draft.descriptors
    labels = [Statement(f"the label {quoted(each.label)}", said(each.label)) for each in figures]
    found = nearest([*labels, *statements], "multiplier") if figures else None
    if found and found.said.all("multiplier") != {"1"} and not draft.given.unit:
        remedy = "Write the figures in full or, if they are in another unit such as MWh, set `unit`"
        raise refusal(f"{found.place} says that the figures are scaled", remedy, draft.line)
    if any(is_price(each.kept_in) for each in figures):
        in_title = any(re.search(rf"\b(?:en|in|moneda|currency):? {_CURRENCY}", plain(text)) for text in draft.titles)
        if in_title or any(re.fullmatch(_CURRENCY, plain(cell)) for each in descriptors for cell in each.counts):
            raise refusal("the file gives its prices in another currency", "Give them in pesos", draft.line)
    if (at := draft.table.positions.get("loss_factor")) is not None and re.search(
        "(?i)%|porcent|percent", draft.labels[at]
    ):
        remedy = "Give the factor under a label with no %: losses of 4.5% are 1.045"
        raise refusal("the losses are a percentage", remedy, draft.line, draft.labels[at])
    _refuse_other_zone(draft, statements)
    _ask_about_garbled_text(draft)
    if draft.given.monthly is None and fold(draft.label_of("date")) in ("mes", "month"):
        draft.decide(monthly=True)


def _ask_about_garbled_text(draft: Draft) -> None:
    """Any code page decodes as cp1252, and its names would then be published as nonsense."""
    for lines in draft.source.read() if draft.source.encoding == "cp1252" and not draft.given.encoding else ():
        if len(garbled := lines.numbers[matches(lines.texts, _GARBLED)]):
            remedy = f"Save the file as UTF-8, or {setting('encoding')}"
            answers = either("encoding", "cp850", "mac_roman", "cp1252")
            raise question(
                "the encoding is in doubt: read as cp1252, some text has characters that Spanish does not use",
                remedy,
                *answers,
                line=int(garbled[0]),
            )


def _refuse_other_zone(draft: Draft, statements: list[Statement]) -> None:
    """Numbered hours are the market's. Where there are stamps too, a title's zone is theirs."""
    hours = [name for name, column in draft.table.columns() if column.hourly or name == "hour"]
    if not hours or draft.given.time_zone in BOGOTA:
        return
    labels = [draft.labels[draft.table.positions[name]] for name in (hours[0], "date") if name in draft.table.positions]
    own = [Statement(f"the label {quoted(label)}", said(label)) for label in labels]
    has_stamps = any(column.type.family == "timestamp" for _, column in draft.table.columns())
    if (found := nearest(own if has_stamps else [*own, *statements], "zone")) and found.said.all("zone") - set(BOGOTA):
        remedy = 'Number the hours in Bogotá\'s time or, if they already are, set time_zone = "America/Bogota"'
        raise refusal(f"{found.place} gives the hours in another time zone", remedy, draft.line)
    if draft.given.time_zone and not has_stamps:
        draft.seen.warnings.append("`time_zone` was not used: numbered hours are Bogotá's")


def decide_times(draft: Draft, rows: str, con: DuckDBPyConnection) -> None:
    form, positions = draft.table.format, draft.table.positions
    draft.decide(midnight=None)
    if "hour" in positions:
        _decide_hours(draft, dict(con.execute(f"SELECT hour, min(_line) FROM {rows} GROUP BY hour").fetchall()))
    if "interval_start" in positions:
        _decide_edge(draft, rows, con)
    if form.kind == "scarcity_prices" and not form.select and draft.given.monthly is None:
        _decide_monthly(draft, rows, con)
    if "mw_01" in positions and positions["mw_01"] not in draft.units:
        # XM gives availability in kW, under labels that do not say so.
        query = f"SELECT min(_line) FROM {rows} WHERE greatest(*COLUMNS('^mw_')) > {_MAX_PLANT_MW}"
        if line := con.execute(query).fetchall()[0][0]:
            cause = f"a plant has over {_MAX_PLANT_MW:,} MW, and nothing gives the unit"
            raise question(cause, "Say which it is", *either("unit", "kW", "MW"), line=line)


def _decide_hours(draft: Draft, first_lines: dict[int, int]) -> None:
    """Only a file of whole days can prove that it counts 0-23, or leave it in doubt."""
    first, has_both = draft.given.first_hour, {0, 24} <= first_lines.keys()
    whole_days = draft.table.format.source.key == ("date", "hour") and first_lines.keys() >= set(range(1, 24))
    if first is None and (whole_days or draft.seen.has_clock_hours):
        # An hour 0 that follows the 23rd closes the day.
        if whole_days and not has_both and first_lines[1] + 22 == first_lines[23] == first_lines.get(0, 0) - 1:
            draft.decide(midnight="closes")
            return
        first = 1 if has_both else first_hour(has_zero=0 in first_lines, has_last=24 in first_lines)
        _refuse_other_edge(draft, first)
    first = 1 if first is None else first
    if (outside := 0 if first else 24) in first_lines:
        cause, answers = (
            f"hour {outside} is outside {first}-{first + 23}",
            () if has_both else either("first_hour", 1 - first),
        )
        raise question(cause, f"Correct it, or {HOUR_SETTING}", *answers, line=first_lines[outside], column="hour")
    draft.seen.notes += [] if first else ["hours 0-23"]
    draft.decide(first_hour=first)


def _refuse_other_edge(draft: Draft, first: int) -> None:
    """Hour 0 is a start and 24:00 an end, whatever the file calls them."""
    label = draft.labels[draft.table.positions["hour"]]
    edge = said(label).one("edge") or stated(draft.statements, "edge")
    if edge == ("start" if first else "end"):
        cause = f"the hours are called {edge}s, and yet run from {first} to {first + 23}"
        remedy = f"If hour {first} is not the first of its date, number them 1 to 24; else {HOUR_SETTING}"
        raise question(cause, remedy, *either("first_hour", first), line=draft.line, column=label)


def _decide_edge(draft: Draft, rows: str, con: DuckDBPyConnection) -> None:
    """A stamp is its hour's start, unless its label, its title or the run of the stamps says that it is the end."""
    label, has_24 = draft.label_of("interval_start"), draft.seen.has_24
    named = next((edge for edge in ("start", "end") if f"interval_{edge}" in draft.named), draft.given.edge)
    edge = named or said(label).one("edge") or stated(draft.statements, "edge")
    query = f"""
        SELECT count_if(interval_start::TIME = '00:00') = count(*) AND count(DISTINCT interval_start) > 1,
            arg_max(interval_start::TIME = '00:00', _line) AND arg_min(hour(interval_start), _line) = 1
                AND hour(max(interval_start)) = 23 AND min(interval_start)::TIME = '00:00'
                AND arg_max(interval_start, _line)::DATE = max(interval_start)::DATE
        FROM {rows}"""
    is_daily, closes_its_date = con.execute(query).fetchall()[0]
    if is_daily and label != "interval_start":
        raise refusal("the file has one figure a day", "Give one for each hour", draft.line, label)
    if closes_its_date and edge != "start":
        draft.decide(midnight="closes")
        edge = "end"
    moments = f"(SELECT 1 AS one, interval_start AS moment FROM {rows})"
    edge = edge or ("end" if has_24 else edge_of_days(moments, "one", con))
    if not edge and fold(label) not in ("datetime", "fechahora") and con.execute(f"FROM {rows} LIMIT 1").fetchall():
        raise edge_question(draft, "nothing says whether each time is an hour's start or its end")
    if edge == "start" and has_24 and not named:
        raise edge_question(draft, "the times are labelled as interval starts, but one is 24:00", likelier="end")
    draft.seen.notes.append(f"each known by its {edge or 'start'}")
    draft.decide(edge=edge or "start")


def _decide_monthly(draft: Draft, rows: str, con: DuckDBPyConnection) -> None:
    """A scarcity price that is given for a month holds on each of its days."""
    on_firsts, months = con.execute(f"SELECT bool_and(day(date) = 1), count(DISTINCT date) FROM {rows}").fetchall()[0]
    is_simem = any(re.fullmatch(r"PrecioEscasez\w*", each) for each in draft.labels)
    is_said = is_simem or draft.layout.monthly or re.search("(?i)mensual|monthly", " ".join(draft.titles))
    is_monthly = bool(on_firsts and (is_said or months > 1))
    if is_monthly and not is_said and draft.label_of("date") == "date":
        is_monthly = False
        draft.seen.warnings.append(
            "each row applies only to the first day of a month; to apply it to the whole month, name that column month"
        )
    draft.seen.notes += ["each price for its whole month"] * is_monthly
    draft.decide(monthly=is_monthly or None)
