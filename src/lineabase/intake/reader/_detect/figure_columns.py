"""Decides which columns of a table of readings hold the energy to settle, and whose and of which interval each is."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np
import pyarrow as pa

from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader._detect.draft import Draft, stated
from lineabase.intake.reader._detect.fields import (
    MIN_SLOTS,
    QUALITY_WORDS,
    Field,
    Slot,
    could_be_energy,
    day_minutes,
    is_number,
    moment_of,
    placed_at,
    preferring,
    role_of,
    runs_of_slots,
    with_role,
)
from lineabase.intake.reader._detect.labels import (
    ENERGY_WORDS,
    VALUE_WORDS,
    Said,
    is_from_the_grid,
    is_unlikely,
    said,
    without_band,
)
from lineabase.intake.reader._open.text import changed_ids
from lineabase.intake.reader._read.dates import DateReader
from lineabase.intake.reader._read.formats import is_power
from lineabase.intake.reader._read.table import SLOT_COUNTS, Series
from lineabase.intake.reader.outcome import FileRefused, NoTableFound, OtherChannel, Problem, either, quoted, refusal

_NO_FRONTIER = re.compile(
    r"(?i)(?:(?:canal|channel|ch|fase|phase|col|column[ae]?|unnamed:?"
    r"|dato|data|valor|value|var|series?|reg|[lqv])[ _]*\d*|(?:sub)?total\b.*|suma)"
)
_ASIDES = re.compile(r"(?i)pr[ei][ci]|cost|kost|importe|tarifa|temp")
_FLAG = re.compile(r"(?i)[01]|true|false|s[ií]|no|yes|[synx]|verdadero|falso")
OTHER_CHANNEL_REMEDY = (
    "Ask the sender for the active electric energy that the frontier takes."
    ' For a plant\'s export, set channel = "export"'
)


@dataclass(frozen=True)
class _Figures:
    """One column of figures, or the columns of one day."""

    label: str
    fields: tuple[Field, ...]
    slots: tuple[Slot, ...] = ()

    @property
    def said(self) -> Said:
        return said(without_band(self.label)[1])

    @property
    def band(self) -> str:
        return without_band(self.label)[0]

    @property
    def is_energy(self) -> bool:
        spoken = self.said
        named = bool(spoken.all("unit") or ENERGY_WORDS & set(spoken.words) or is_from_the_grid(self.label))
        return named and not spoken.all("values") and not any(map(is_power, spoken.all("unit")))


# Among several columns, each of these keeps those that pass it, if any do.
_PREFERENCES: tuple[Callable[[_Figures], object], ...] = (
    lambda each: each.said.one("direction") != "generation",
    lambda each: each.said.one("quality") != "estimated",
    lambda each: each.is_energy or each.said.all("meter"),
    lambda each: fold(each.label) == "kwh" or each.said.all("meter") or is_from_the_grid(each.label),
    lambda each: not each.said.unknown,
    lambda each: not each.band and not each.said.unknown,
    lambda each: fold(each.label) == "kwh" or each.said.all("meter"),
    lambda each: each.said.one("direction") == "import",
)


def place_figures(draft: Draft, fields: list[Field]) -> bool:
    """Returns whether a line is a day."""
    if draft.given.series or draft.given.day_columns:
        return _place_given(draft)
    _mark_flags(draft, fields)
    has_clock = any(f.role == "time" and (f.form in ("clock", "range", "number") or f.has_times) for f in fields)
    if days := _days(fields, has_clock):
        _place_days(draft, _choose(days, draft))
        return True
    draft.put_series(_by_date(draft, fields) or _by_label(draft, fields))
    return False


def _place_given(draft: Draft) -> bool:
    draft.decide(series=draft.given.series, day_columns=draft.given.day_columns)
    draft.is_a_day, draft.edge = not draft.given.series, draft.given.edge or "start"
    draft.put_series(
        {replace(each, unit=each.unit if each.unit != draft.given.unit else None): "" for each in draft.table.series}
    )
    if draft.is_a_day and len(draft.series) == 25:
        draft.decide(values=draft.given.values or "register")
    return draft.is_a_day


def _mark_flags(draft: Draft, fields: list[Field]) -> None:
    """Labels such as "Estimated hours" and "Backup" may be over a yes or a count, and not over energy."""
    for field in (field for field in with_role(fields, "value", "") if field.position not in _named(draft)):
        spoken = field.said
        is_bare = not spoken.all("unit") and not ENERGY_WORDS & set(spoken.words)
        is_flag = bool(field.sample) and all(_FLAG.fullmatch(text) for text in field.sample)
        marks_rows = spoken.one("quality") == "estimated" or (spoken.facets.keys() & {"quality", "meter"} and is_flag)
        has_codes = all(len(text) <= 3 and not is_number(text) for text in field.sample)
        if is_bare and marks_rows and "other" not in spoken.all("channel"):
            field.role = "flag"
        elif QUALITY_WORDS & set(spoken.words) and has_codes and "other" not in spoken.all("channel"):
            field.role = "quality"


def _named(draft: Draft) -> list[int]:
    """Where the setting `columns` puts the figures."""
    return draft.named.get("kwh") or draft.named.get("reading", [])


def _by_label(draft: Draft, fields: list[Field]) -> dict[Series, str]:
    numeric = [field for field in with_role(fields, "value", "") if field.is_numeric]
    if named := placed_at(fields, _named(draft)):
        chosen = [*map(_alone, named)]
    elif by_frontier := _by_frontier(draft, fields, numeric):
        return by_frontier
    else:
        known = [field for field in numeric if "value" in (field.role, role_of(without_band(field.label)[1]))]
        known = known or [field for field in fields if fold(field.label) == "kwh"][:1]
        spare = [field for field in numeric if field not in known and could_be_energy(field)]
        spare = preferring(spare, lambda field: len(set(field.sample)) > 1)
        chosen = _choose_or_ask(_with_peak_as_band(known, numeric), [*map(_alone, spare)], draft)
    return {_series(each): without_band(each.label)[1] for each in chosen}


def _alone(field: Field) -> _Figures:
    return _Figures(field.label, (field,))


def _with_peak_as_band(fields: list[Field], every: list[Field]) -> list[_Figures]:
    """Beside another band, "Pico" is one too, and no maximum."""
    has_bands = any(without_band(field.label)[0] for field in every)
    return [_Figures("punta", (f,)) if has_bands and fold(f.label) in ("pico", "peak") else _alone(f) for f in fields]


def _choose_or_ask(known: list[_Figures], spare: list[_Figures], draft: Draft) -> list[_Figures]:
    """`spare` are under labels that do not say that they are figures."""
    if _settled(known, draft):
        return _choose(known, draft, spare)
    if not all(_ASIDES.search(each.label) for each in known):
        # Beside gas or reactive energy, a label must at least hint at the energy that is settled.
        spare = [each for each in spare if each.said.facets or each.band or VALUE_WORDS & set(each.said.words)]
    if spare:
        raise _which(spare, draft, "no column was recognised as the energy", NoTableFound)
    if known:
        return _choose(known, draft)
    remedy = "Ask the sender for the active energy of each hour or shorter interval, as numbers alone"
    raise NoTableFound([Problem(draft.line, "kwh", "no column holds figures of electric energy", remedy)])


def _series(figures: _Figures, frontier: str | None = None) -> Series:
    return Series(figures.fields[0].position, frontier, figures.said.one("meter"))


def _days(fields: list[Field], has_clock: bool) -> list[_Figures]:
    days = []
    for members in runs_of_slots(with_role(fields, "value", "", "time", "quality", "flag")):
        stem = members[0][1].stem
        # Beside a column of times, F1 to F24 are frontiers.
        if len(members) < MIN_SLOTS or (has_clock and said(stem).unknown):
            continue
        is_text = bool(stem) and role_of(stem) != "value" and not any(f.sample and f.is_numeric for f, _ in members)
        is_quality = role_of(stem) == "quality" or (is_text and any(field.sample for field, _ in members))
        for field, _ in members:
            field.role = field.role if field.role == "flag" else "quality" if is_quality else "value"
        if members[0][0].role == "value":
            days.append(_Figures(stem, *zip(*members, strict=True)))
    return days


def _settled(every: list[_Figures], draft: Draft) -> list[_Figures]:
    """Those that may be active energy in the direction that is settled."""
    unwanted = ("import",) if draft.given.channel == "export" else ("export",)
    return [
        each for each in every if "other" not in each.said.all("channel") and each.said.one("direction") not in unwanted
    ]


def _choose(every: list[_Figures], draft: Draft, spare: Sequence[_Figures] = ()) -> list[_Figures]:
    """One, or one for each meter, or those that the user names. `spare` are under labels that say nothing."""
    if named := [each for each in every if any(field.position in _named(draft) for field in each.fields)]:
        return named
    found = settled = _settled(every, draft)
    if not found:
        cause = f"{quoted(every[0].label)} is not the active energy that is settled"
        raise OtherChannel([Problem(draft.line, None, cause, OTHER_CHANNEL_REMEDY)])
    if draft.given.channel == "export":
        found = preferring(found, lambda each: each.said.one("direction") in ("export", "generation"))
    for is_preferred in _PREFERENCES:
        if sorted(each.said.one("meter") or "main" for each in found) == ["backup", "main"]:
            return found
        found = preferring(found, is_preferred)
    if others := found[1:] + _rivals(found[0], [each for each in (*settled, *spare) if each not in found], draft):
        raise _which([found[0], *others], draft)
    return found


def _rivals(chosen: _Figures, others: list[_Figures], draft: Draft) -> list[_Figures]:
    """Those that the choice must not pass over in silence."""
    spoken = chosen.said
    if chosen.band:  # Alone, it would be a part of the energy taken for all of it.
        return [each for each in others if (each.band or each.said.unknown) and _is_beside(each, chosen)]
    if spoken.unknown and is_from_the_grid(chosen.label):  # "Grid" may be net of exports.
        return [each for each in others if each.is_energy or each.said.all("unit") == spoken.all("unit")]
    return others if spoken.one("direction") == "generation" and draft.given.channel != "export" else []


def _is_beside(one: _Figures, band: _Figures) -> bool:
    return one.said.facets == band.said.facets or (not one.band and one.fields[0].takes_turns_with(band.fields[0]))


def _which(
    found: Sequence[_Figures], draft: Draft, cause: str = "", kind: type[FileRefused] = FileRefused
) -> FileRefused:
    def name(each: _Figures) -> str:
        return draft.spoken_name(each.fields[0].position)

    likeliest = sorted(found, key=lambda each: (is_unlikely(each.label), len(set(each.fields[0].sample)) == 1))
    bands = _bands(likeliest, are_unknown=bool(cause))
    choices: list[str | list[str]] = [*map(name, likeliest[:4])]
    if len(bands) > 1:
        # Numbered channels are no bands, and two columns that take turns may be import and export.
        is_certain = any(each.band for each in bands) or (
            bool(re.search(r"\d", bands[0].label) or bands[2:])
            and not re.search(r"(?i)canal|channel|\bch|reg", bands[0].label)
        )
        choices.insert(0 if is_certain and likeliest[0] in bands else len(choices), [*map(name, bands)])
    cause = cause or f"the energy could be under {' or '.join(quoted(name(each)) for each in likeliest[:4])}"
    remedy = "Say which is the active energy taken from the grid; columns that are listed together are added up"
    answers = either("columns", *({"kwh": choice} for choice in choices))
    ids = {name(each): _frontier_in(each.label)[0] for each in found}
    if not bands and all(ids.values()) and "frontier_id" not in draft.table.positions:
        answers += ({"series": [{"column": column, "frontier_id": own} for column, own in ids.items()]},)
    return kind([Problem(draft.line, "kwh", cause, remedy, answers=answers)])


def _bands(found: list[_Figures], are_unknown: bool) -> list[_Figures]:
    """Those that are named as bands, differ only in a number, or take turns with a band or with the first."""
    stems = [fold(re.sub(r"\d|\(.*\)" if are_unknown else r"\d", "", without_band(each.label)[1])) for each in found]
    named = [
        each
        for each, stem in zip(found, stems, strict=True)
        if each.band or (stems.count(stem) > 1 and re.search(r"\d", each.label))
        if stem == stems[0] or not are_unknown
    ] or found[:1]
    in_turn = [each for each in found if all(each.fields[0].takes_turns_with(one.fields[0]) for one in named)]
    bands = [each for each in found if each in named or (each in in_turn and each.fields[0].in_use)]
    return bands if bands[1:] else []


def _place_days(draft: Draft, days: list[_Figures]) -> None:
    day, minutes = days[0], _minutes_of(draft, days[0])
    has_one_more = len(minutes) not in SLOT_COUNTS
    own_edge = None if has_one_more else "end" if 1440 in minutes else "start"
    # Only labels such as 01:00 leave it to a title to say whether they are starts or ends.
    by_title = stated(draft.statements, "edge") if day.slots[0].is_clock and not day.slots[0].is_start else None
    draft.edge = own_edge and (by_title or own_edge)
    is_energy = draft.given.values in ("energy", "power") or (day.is_energy and not draft.given.values)
    is_register = len(minutes) == 25 and bool(day.said.all("values") or not is_energy)
    draft.is_a_day = len(days) == 1 and (is_register or (not has_one_more and draft.edge == own_edge))
    draft.decide(edge=draft.edge, values="register" if is_register else draft.given.values)
    series = {
        Series(field.position, meter=None if draft.is_a_day else each.said.one("meter"), minutes=minute): each.label
        for each in days
        for field, minute in zip(each.fields, _minutes_of(draft, each), strict=True)
    }
    draft.put_series(dict(sorted(series.items(), key=lambda item: item[0].minutes)))


def _minutes_of(draft: Draft, day: _Figures) -> list[int]:
    if minutes := day_minutes(day.slots):
        return minutes
    first, last = quoted(day.fields[0].label), quoted(day.fields[-1].label)
    cause = f"the {len(day.slots)} columns from {first} to {last} do not make a day"
    lacking = sorted(set(range(1, 25)) - {slot.at for slot in day.slots})
    if lacking and not day.slots[0].is_clock and len(day.slots) < 30:
        cause += f": the header lacks hour {', '.join(map(str, lacking))}"
    raise refusal(cause, "Give each of the day's 24, 48, 96, 144 or 288 intervals one column", draft.line)


def _by_date(draft: Draft, fields: list[Field]) -> dict[Series, str]:
    """A column for each date, or for each date and time."""
    dated = [field for field in fields if len(field.label) > 5 and not field.role and moment_of(field.label)]
    if not dated or any(field.role == "value" for field in fields) or any(is_number(field.label) for field in dated):
        return {}
    orders = [draft.given.date_order] if draft.given.date_order else ["day_first", "month_first"]
    readings = []
    for order in orders:
        reader = DateReader(order == "month_first", format=draft.given.date_format)
        moments = [moment for field in dated if (moment := reader.timestamp(field.label))]
        if len(moments) == len(dated):
            readings.append(moments)
    if not readings or max(readings[0]) - min(readings[0]) > max(readings[-1]) - min(readings[-1]):
        cause = "the dates in the header may be day-first or month-first"
        raise draft.ask(cause, "Say which", *either("date_order", "month_first", "day_first"))
    first = min(readings[0]).replace(hour=0, minute=0, second=0, microsecond=0)
    draft.decide(date=first.date().isoformat())
    for field in dated:
        field.role = "value"
    minutes = (round((moment - first) / timedelta(minutes=1)) for moment in readings[0])
    return {Series(field.position, minutes=minute): "" for field, minute in zip(dated, minutes, strict=True)}


def _by_frontier(draft: Draft, fields: list[Field], numeric: list[Field]) -> dict[Series, str]:
    """A column for each frontier, if that is what the labels are."""
    if "frontier_id" in draft.table.positions or draft.given.frontier_id:
        return {}
    by_frontier: dict[str, list[_Figures]] = {}
    for field in numeric:
        frontier, rest = _frontier_in(field.label)
        if frontier and not _NO_FRONTIER.fullmatch(frontier):
            by_frontier.setdefault(frontier, []).append(_Figures(rest, (field,)))
        elif (
            not frontier and (field.role == "value" or without_band(field.label)[0]) and "total" not in field.said.words
        ):
            return {}
    if not _are_frontiers(draft, fields, by_frontier):
        return {}
    ids = pa.array(by_frontier, pa.string())
    if changed := list(changed_ids(ids, np.full(len(ids), draft.line), "frontier_id")):
        raise FileRefused(changed)
    return {
        _series(each, frontier): each.label
        for frontier, figures in by_frontier.items()
        if _settled(figures, draft)
        for each in _choose(figures, draft)
    }


def _are_frontiers(draft: Draft, fields: list[Field], by_frontier: dict[str, list[_Figures]]) -> bool:
    if all(said(frontier).all("frontier") for frontier in by_frontier):
        return True
    if any(
        f.role in ("", "serial") and f.holds_codes and (f.role or not f.is_numeric or len(set(f.sample)) == 1)
        for f in fields
    ):
        return False  # The ids are in a column.
    if any(re.search(r"(?i)mains", field.label) for field in fields):
        return False  # A logger's circuits.
    if any(re.fullmatch(r"\d\d?", frontier) and figures[0].label for frontier, figures in by_frontier.items()):
        return False  # As in "kWh 60", where it is the length of the intervals.
    if all(re.search(r"\d", frontier) for frontier in by_frontier):
        return len({re.sub(r"\d", "", each) for each in by_frontier if " " in each}) < 2
    return _are_names(by_frontier) and not draft.origin.frontier(draft.titles)


def _are_names(by_frontier: dict[str, list[_Figures]]) -> bool:
    # Names, unless some say what they measure: those are the circuits or the channels of one site.
    described = (
        each.said.facets.keys() & {"direction", "channel"} for figures in by_frontier.values() for each in figures
    )
    is_alike = len(set(map(frozenset, described))) == 1
    # A column that is often idle may be a band of the others, or their export.
    in_use = [figures[0].fields[0].in_use for figures in by_frontier.values()]
    is_alike &= min(map(len, in_use), default=0) >= 0.7 * len(frozenset().union(*in_use))
    return len(by_frontier) > 1 and is_alike


def _frontier_in(label: str) -> tuple[str, str]:
    """`F1 activa (kWh)` is the frontier `F1`, and the rest."""
    if frontier := said(label).one("frontier"):
        return frontier, label.replace(frontier, " ")
    if said(label).is_plain:
        return "", label
    whole, label = label, without_band(label)[1]
    own = [word for word in re.finditer(r"[^\s_()\[\]:|/]+", label) if said(word[0]).unknown]
    if not own:
        return "", whole
    start, end = own[0].start(), own[-1].end()
    return label[start:end], f"{label[:start]} {label[end:]} {without_band(whole)[0]}".strip()
