"""Which columns of a table of readings hold the energy to settle, and whose and of which interval each is."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import timedelta

import numpy as np
import pyarrow as pa

from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader._detect.headers import Header, Series
from lineabase.intake.reader._detect.labels import ENERGY_WORDS, Said, is_unlikely, said
from lineabase.intake.reader._detect.layouts import REGISTER
from lineabase.intake.reader._detect.reading_columns import (
    MIN_SLOTS,
    QUALITY_WORDS,
    SLOT_COUNTS,
    Field,
    Slot,
    are_hhmm,
    is_number,
    moment_of,
    role_of,
    slot_of,
)
from lineabase.intake.reader._detect.surroundings import Origin
from lineabase.intake.reader._open.slips import changed_ids
from lineabase.intake.reader._read.dates import DateReader
from lineabase.intake.reader._read.units import is_power
from lineabase.intake.reader.outcome import (
    FileRefused,
    NoTableFound,
    OtherChannel,
    Problem,
    either,
    question,
    quoted,
    refusal,
)
from lineabase.workspace.file_options import ReadOptions

_NO_FRONTIER = re.compile(
    r"(?i)(?:(?:canal|channel|ch|fase|phase|col|column[ae]?|unnamed:?"
    r"|dato|data|valor|value|var|series?|reg|[lqv])[ _]*\d*|(?:sub)?total\b.*|suma)"
)
_FLAG = re.compile(r"(?i)[01]|true|false|s[ií]|no|yes|[synx]|verdadero|falso")
OTHER_CHANNEL_REMEDY = 'Send the active energy that the frontier takes. For a plant\'s export, set channel = "export"'


@dataclass(frozen=True)
class _Figures:
    """One column of figures, or the columns of one day."""

    label: str
    fields: tuple[Field, ...]
    slots: tuple[Slot, ...] = ()

    @property
    def said(self) -> Said:
        return said(self.label)

    @property
    def is_energy(self) -> bool:
        spoken = self.said
        named = bool(spoken.all("unit") or ENERGY_WORDS & set(spoken.words))
        return named and not spoken.all("values") and not any(map(is_power, spoken.all("unit")))


def place_figures(
    header: Header, fields: list[Field], origin: Origin, options: ReadOptions, complain: Callable[[], object]
) -> bool:
    """Sets `header.series`, and returns whether a line is a day. `complain` says what a faulty day's columns lack."""
    for field in fields:
        spoken = field.said
        is_bare = not spoken.all("unit") and not ENERGY_WORDS & set(spoken.words)
        is_flag = bool(field.sample) and all(_FLAG.fullmatch(text) for text in field.sample)
        marks_rows = spoken.one("quality") == "estimated" or (spoken.facets.keys() & {"quality", "meter"} and is_flag)
        if field.role not in ("value", "") or field.position in header.named.values():
            continue
        has_codes = all(len(text) <= 3 and not is_number(text) for text in field.sample)
        if is_bare and marks_rows:
            field.role = "flag"
        elif QUALITY_WORDS & set(spoken.words) and has_codes and "other" not in spoken.all("channel"):
            field.role = "quality"
    has_clock = any(f.role == "time" and (f.form in ("clock", "range", "number") or f.has_times) for f in fields)
    if days := _days(fields, has_clock):
        chosen = _choose(days, header, options)
        if len(chosen) > 1:
            raise _which(chosen, header)
        _place_day(header, chosen[0], options, complain)
        return True
    if _place_dated(header, fields, options):
        return False
    numeric = [field for field in fields if field.role in ("value", "") and field.is_numeric]
    known = [field for field in numeric if field.role == "value"]
    if not known and len(own := [field for field in fields if fold(field.label) == "kwh"]) == 1:
        known = own
    named = _named(header)
    if named is None and "frontier_id" not in header.positions and not options.frontier_id:
        header.series = _by_frontier(header, fields, numeric, origin, options)
    if not header.series:
        known = [field for field in fields if field.position == named] or known
        if not known:
            raise _no_figures(header, numeric)
        chosen = _choose([_Figures(field.label, (field,)) for field in known], header, options)
        header.series = [Series(each.fields[0].position, each.label) for each in chosen]
    return False


def _named(header: Header) -> int | None:
    """Where the setting `columns` puts the figures."""
    return header.named.get("kwh", header.named.get("reading"))


def _days(fields: list[Field], has_clock: bool) -> list[_Figures]:
    free = [field for field in fields if field.role in ("value", "", "time", "quality", "flag")]
    slots = [
        (field, slot_of(field.label)) for field in free if not (field.label[0].isdigit() and moment_of(field.label))
    ]
    fractions = [field for field in free if re.fullmatch(r"0[.,]\d+|[01]", field.label)]
    if len(fractions) >= MIN_SLOTS:  # Times of day that a spreadsheet shows as numbers.
        slots = [(f, Slot("", round(float(f.label.replace(",", ".")) * 1440), is_clock=True)) for f in fractions]
    groups: dict[str, list[tuple[Field, Slot]]] = {}
    for field, slot in slots:
        if slot:
            groups.setdefault(fold(slot.stem), []).append((field, slot))
    days = []
    for members in groups.values():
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


def _choose(every: list[_Figures], header: Header, options: ReadOptions) -> list[_Figures]:
    """The active energy in the direction that is settled: one, or one for each meter."""
    if found := [each for each in every if any(field.position == _named(header) for field in each.fields)]:
        return found
    unwanted = "import" if options.channel == "export" else "export"
    found = [
        each for each in every if "other" not in each.said.all("channel") and each.said.one("direction") != unwanted
    ]
    if not found:
        cause = f"{quoted(every[0].label)} is not the active energy that is settled"
        raise OtherChannel([Problem(header.line, None, cause, OTHER_CHANNEL_REMEDY)])
    preferences: tuple[Callable[[_Figures], object], ...] = (
        lambda each: each.said.one("direction") in ("export", "generation") and unwanted == "import",
        lambda each: each.said.one("direction") != "generation",
        lambda each: each.said.one("quality") != "estimated",
        lambda each: each.is_energy or each.said.all("meter"),
        lambda each: not each.said.unknown,
        lambda each: fold(each.label) == "kwh" or each.said.all("meter"),
        lambda each: each.said.one("direction") == "import",
    )
    for is_preferred in preferences:
        if len(found) == 1 or sorted(each.said.one("meter") or "main" for each in found) == ["backup", "main"]:
            return found
        found = [each for each in found if is_preferred(each)] or found
    if len(found) > 1:
        raise _which(found, header)
    return found


def _which(found: Sequence[_Figures], header: Header) -> Exception:
    likeliest = sorted(found, key=lambda each: is_unlikely(each.label))
    labels = list(dict.fromkeys(header.labels[each.fields[0].position] for each in likeliest))
    cause = f"the energy could be under {' or '.join(map(quoted, labels[:4]))}"
    if len(labels) == 1:
        return refusal(f"two columns are named {quoted(labels[0])}", "Remove or rename one", header.line, "kwh")
    answers = ({"columns": {"kwh": label}} for label in labels[:4])
    return question(
        cause,
        "Say which is the active energy; if each is a part of it, send their sum",
        *answers,
        line=header.line,
        column="kwh",
    )


def _no_figures(header: Header, numeric: list[Field]) -> Exception:
    varied = sorted(numeric, key=lambda field: -len(set(field.sample)))
    answers = tuple({"columns": {"kwh": field.label}} for field in varied[:4] if field.sample)
    remedy = "Name that column" if answers else "Give kwh_01..24, or reading_00..24, or interval_start and kwh"
    return NoTableFound([Problem(header.line, "kwh", "no column is known to hold the energy", remedy, answers=answers)])


def _place_day(header: Header, day: _Figures, options: ReadOptions, complain: Callable[[], object]) -> None:
    places, is_clock = [slot.at for slot in day.slots], day.slots[0].is_clock
    if not is_clock and are_hhmm([str(place) for place in places]):
        places, is_clock = [place // 100 * 60 + place % 100 for place in places], True
    count = next((count for count in SLOT_COUNTS if len(places) - count in (0, 1)), 0)
    length = 1440 // count if count else 0
    minutes = [round(place / 5) * 5 if is_clock else place * length for place in places]
    # Midnight after the day's last hour closes the day.
    if minutes[-1] == 0 and minutes[:-1] == sorted(minutes[:-1]) and not day.slots[0].is_start:
        minutes[-1] = 1440
    starts, ends = list(range(0, 1440, length or 1)), list(range(length, 1441, length or 1))
    if not count or sorted(minutes) not in (starts, ends, [0, *ends]):
        if not is_clock and len(places) < 30:
            complain()
        first, last = day.fields[0].label, day.fields[-1].label
        cause = f"the {len(places)} columns from {quoted(first)} to {quoted(last)} do not make a day"
        remedy = "Give each of the day's 24, 48, 96, 144 or 288 intervals one column. If a row above groups them, name"
        raise refusal(cause, f"{remedy} each group's channel there", header.line)
    header.series = sorted(
        (Series(field.position, day.label, minute=minute) for field, minute in zip(day.fields, minutes, strict=True)),
        key=lambda series: series.minute,
    )
    header.edge = None if len(minutes) > count else "end" if 1440 in minutes else "start"
    header.has_clock_labels = is_clock and not day.slots[0].is_start
    is_energy = options.values in ("energy", "power") or (day.is_energy and not options.values)
    if len(minutes) == 25 and (day.said.all("values") or not is_energy):
        header.layout = REGISTER


def _place_dated(header: Header, fields: list[Field], options: ReadOptions) -> bool:
    """A column for each date, or for each date and time."""
    dated = [field for field in fields if len(field.label) > 5 and not field.role and moment_of(field.label)]
    if not dated or any(field.role == "value" for field in fields) or any(is_number(field.label) for field in dated):
        return False
    orders = [options.date_order] if options.date_order else ["day_first", "month_first"]
    readings = []
    for order in orders:
        reader = DateReader(order == "month_first", extended=True, format=options.date_format)
        moments = [moment for field in dated if (moment := reader.timestamp(field.label))]
        if len(moments) == len(dated):
            readings.append(moments)
    if not readings or max(readings[0]) - min(readings[0]) > max(readings[-1]) - min(readings[-1]):
        cause = "the dates in the header may be day-first or month-first"
        raise question(cause, "Say which", *either("date_order", "month_first", "day_first"), line=header.line)
    first = min(readings[0]).replace(hour=0, minute=0, second=0, microsecond=0)
    header.constants["date"] = first.date().isoformat()
    for field, moment in zip(dated, readings[0], strict=True):
        field.role = "value"
        header.series.append(Series(field.position, minute=round((moment - first) / timedelta(minutes=1))))
    return True


def _by_frontier(
    header: Header, fields: list[Field], numeric: list[Field], origin: Origin, options: ReadOptions
) -> list[Series]:
    """A column for each frontier, if that is what the labels are."""
    by_frontier: dict[str, list[_Figures]] = {}
    for field in numeric:
        frontier, rest = _frontier_in(field.label)
        if frontier and not _NO_FRONTIER.fullmatch(frontier):
            by_frontier.setdefault(frontier, []).append(_Figures(rest, (field,)))
        elif not frontier and field.role == "value" and "total" not in field.said.words:
            return []
    has_ids = any(not f.role and not f.is_numeric and not f.form and re.search(r"\d", f.sample[0]) for f in fields)
    if has_ids and not all(said(frontier).all("frontier") for frontier in by_frontier):
        return []
    are_ids = all(re.search(r"\d", frontier) for frontier in by_frontier)
    if not are_ids and (len(by_frontier) < 2 or origin.frontier(header.titles)):
        return []
    if changed := list(
        changed_ids(pa.array(by_frontier, pa.string()), np.full(len(by_frontier), header.line), "frontier_id")
    ):
        raise FileRefused(changed)
    series = []
    for frontier, figures in by_frontier.items():
        try:
            series += [
                Series(each.fields[0].position, each.label, frontier) for each in _choose(figures, header, options)
            ]
        except OtherChannel:
            continue
    return series


def _frontier_in(label: str) -> tuple[str, str]:
    """`F1 activa (kWh)` is the frontier `F1`, and the rest."""
    if frontier := said(label).one("frontier"):
        return frontier, label.replace(frontier, " ")
    own = [word for word in re.finditer(r"[^\s_()\[\]:|/]+", label) if said(word[0]).unknown]
    if not own:
        return "", label
    start, end = own[0].start(), own[-1].end()
    return label[start:end], f"{label[:start]} {label[end:]}".strip()
