"""What each column of a table of readings is, by its label and by a sample of its cells."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property, lru_cache
from typing import TypeVar

from lineabase.intake.extracts.vocabulary import COLUMN_ALIASES, fold
from lineabase.intake.reader._detect.labels import (
    VALUE_WORDS,
    VOCABULARY,
    Said,
    by_word,
    is_unlikely,
    plain,
    said,
    without_band,
    words_in,
)
from lineabase.intake.reader._read.dates import FRACTION, RANGE, TIME, DateReader, period_of, time_of_day
from lineabase.intake.reader._read.table import SLOT_COUNTS

# Fewer numbered columns than this are no attempt at a day.
MIN_SLOTS = 20
_Any = TypeVar("_Any")


_DATE_WORDS, _HOUR_WORDS, _EDGE_WORDS = words_in("date"), words_in("hour"), words_in("edge")
_TIME_WORDS, _TIME_FILLERS = _DATE_WORDS | words_in("time"), _EDGE_WORDS | words_in("beside_time")
_ROLES: dict[str, tuple[set[str], set[str]]] = {
    role: (set(each["words"].split()), set(each.get("beside", "").split()))
    for role, each in VOCABULARY["roles"].items()
}
QUALITY_WORDS = _ROLES["quality"][0]
_WHOLE_LABELS = {label: "" if role == "none" else role for label, role in by_word(VOCABULARY["whole_labels"]).items()}
_WHOLE_LABELS |= {
    fold(alias): name for name in ("frontier_id", "meter", "reported_at") for alias in (name, *COLUMN_ALIASES[name])
}
_NUMBER = re.compile(r"[-+]?[\d.,' ]*\d[\d.,]*(?:[eE][-+]?\d+)?", re.ASCII)
_CLOCK = re.compile(rf"(?i)(?<![\d.])(?=\d\d?(?:[:h]\d\d| ?[ap]\.? ?m\b)){TIME}")
ID_LABEL = re.compile(
    r"(?i)(?<![a-z])(?:id|cups|ean|mprn|mpan|prm|pdl|pod|nmi|esiid|ni[cu]|cpe|icp|cuenta|account|punto|site|meter|medidor"
    r"|contador|serial|serie|c[oó]digo|code|identifi\w+|tunnus|z[aä]hlpunkt|suministro|recorder|service)(?![a-z])"
)


@lru_cache(maxsize=8192)
def role_of(label: str) -> str:
    """By the label alone; empty if it gives none."""
    spoken = said(label)
    for name in (fold(label), "" if spoken.all("unit") else "".join(spoken.words)):
        if name in _WHOLE_LABELS:
            return _WHOLE_LABELS[name]
    if (
        not spoken.all("unit")
        and not spoken.all("channel") - {"active"}
        and (role := _role_by_words(spoken)) is not None
    ):
        return role
    has_unit = any("/" not in unit for unit in spoken.all("unit"))
    facets = spoken.facets.keys() & {"channel", "direction", "meter", "values", "quality"}
    return "value" if has_unit or (not spoken.unknown and (set(spoken.words) & VALUE_WORDS or facets)) else ""


def _role_by_words(spoken: Said) -> str | None:
    words = set(spoken.words)
    for role, (needed, allowed) in _ROLES.items():
        if words & needed and words <= needed | allowed:
            return role
    if words & (_TIME_WORDS | _EDGE_WORDS) and words <= _TIME_WORDS | _TIME_FILLERS:
        # "Lectura inicial" is a figure.
        return "time" if words & _TIME_WORDS or words <= _EDGE_WORDS | {"local", "at"} else "value"
    if not words and spoken.all("zone"):
        return "time"
    return "" if words <= {"registro", "register", "indice", "index"} else None


@dataclass(frozen=True)
class Slot:
    """A column for one interval of the day: `H7`, `kwh_07`, `06:15` or `06:00-07:00`."""

    stem: str
    # Its number, or with `is_clock` its minute of the day.
    at: int
    is_clock: bool = False
    is_start: bool = False


@lru_cache(maxsize=8192)
def slot_of(label: str) -> Slot | None:
    zones = re.findall(r"(?i)(?:utc|gmt) ?[-+] ?\d[\d:]*|\bx ?10+\b", label)
    text = re.sub(r"(?i)(?:utc|gmt) ?[-+] ?\d[\d:]*|\bx ?10+\b", " ", label)
    # `H1 (00:00-01:00)` tells its hour twice, and pandas writes the label 1 as 1.0.
    text = re.sub(r"(?i)^(?:h|hora|hour|p|periodo) ?\d+ *\((\d\d?:\d\d *- *\d\d?:\d\d)\)$|^(\d+)\.0$", r"\1\2", text)

    def stem(found: re.Match[str]) -> str:
        words = re.split(r"([^\W\d_]+)", f"{text[: found.start()]} {text[found.end() :]}")
        rest = "".join(word for word in words if plain(word) not in _HOUR_WORDS - {"he", "hb"})
        rest = re.sub(r"(?i)(wh|values_?)(?:hour|hora|h)\b", r"\1", rest)
        return " ".join((rest.strip(" _-.:()[]"), *zones)).strip()

    if (found := RANGE.search(text)) and (start := minute_of(found[1], whole_hours=True)) is not None:
        return Slot(stem(found), start, is_clock=True, is_start=True)
    if (found := _CLOCK.search(text)) and (minute := minute_of(found[0])) is not None:
        return Slot(stem(found), minute, is_clock=True)
    numbers = list(re.finditer(r"\d+", text, re.ASCII))
    if len(numbers) == 1 and len(numbers[0][0]) <= 4:
        return Slot(stem(numbers[0]), int(numbers[0][0]))
    return None


def day_minutes(slots: Sequence[Slot]) -> list[int] | None:
    """The minute that each stands for, if they make a day: its starts, its ends, or both ends and the first start."""
    places, is_clock = [slot.at for slot in slots], slots[0].is_clock
    if not is_clock and are_hhmm([*map(str, places)]):
        places, is_clock = [place // 100 * 60 + place % 100 for place in places], True
    if not (length := next((1440 // count for count in SLOT_COUNTS if len(places) - count in (0, 1)), 0)):
        return None
    minutes = [round(place / 5) * 5 if is_clock else place * length for place in places]
    # Midnight after the day's last hour closes the day.
    if minutes[-1] == 0 and minutes[:-1] == sorted(minutes[:-1]) and not slots[0].is_start:
        minutes[-1] = 1440
    both = list(range(0, 1441, length))
    return minutes if sorted(minutes) in (both[:-1], both[1:], both) else None


def minute_of(text: str, whole_hours: bool = False) -> int | None:
    time = time_of_day(f"{text}:00" if whole_hours and text.isdigit() else text)
    return None if time is None else round(time / timedelta(minutes=1))


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def are_hhmm(texts: Sequence[str]) -> bool:
    """Times written as `0015` or `2345`, which no period's number is."""
    digits = [text for text in texts if text.isascii() and text.isdigit()]
    long = [text for text in digits if len(text) == 4 or int(text) > SLOT_COUNTS[-1]]
    return len(long) * 4 > len(digits) and all(int(text) % 100 < 60 and int(text) <= 2400 for text in long)


def moment_of(text: str, date_format: str | None = None) -> datetime | None:
    """In whichever order its date can be read."""
    readers = (DateReader(month_first, True, format=date_format) for month_first in (False, True))
    return next((moment for reader in readers if (moment := reader.timestamp(text))), None)


@dataclass
class Field:
    """A column of the file, with a sample of its filled cells."""

    position: int
    label: str
    sample: list[str]
    role: str
    date_format: str | None = None
    # The rows of the sample in which it has a figure that is not 0.
    in_use: frozenset[int] = frozenset()

    def takes_turns_with(self, other: "Field") -> bool:
        return self.in_use.isdisjoint(other.in_use)

    @property
    def said(self) -> Said:
        return said(without_band(self.label)[1])

    @property
    def holds_codes(self) -> bool:
        """Ids, and not quantities: each has a digit, and none is a time or a number with decimals."""
        if not self.sample or (self.form not in ("", "number") and not self.is_numeric) or self.said.all("unit"):
            return False
        if not self.is_numeric:
            return all(re.search(r"\d", text) and not re.match(r"PT\d", text) for text in self.sample)
        widths = set(map(len, self.sample))
        is_long = min(widths) > 4 and len(set(self.sample)) * 2 <= len(self.sample) + 1
        return all(map(str.isdigit, self.sample)) and bool(ID_LABEL.search(self.label) or is_long)

    @property
    def is_numeric(self) -> bool:
        return sum(map(is_number, self.sample)) * 2 >= len(self.sample)

    @cached_property
    def form(self) -> str:
        """How it tells time: `date`, `clock`, `range`, `fraction`, `number`, or not at all."""
        forms = Counter(self._form_of(text) for text in dict.fromkeys(self.sample))
        found = "fraction" if forms["fraction"] > forms["number"] else max(forms, key=forms.__getitem__, default="")
        words = set(self.said.words)
        if words & _DATE_WORDS and found not in ("clock", "range"):
            return "date"
        if found or self.sample:
            return found
        return "number" if words <= {"hora", "hour", "periodo", "period"} else "date"

    def _form_of(self, text: str) -> str:
        if period_of(text) is not None:
            return "number"
        if FRACTION.fullmatch(text):
            return "fraction"
        if moment_of(text, self.date_format):
            return "date"
        if RANGE.fullmatch(text):
            return "range"
        return "clock" if re.match(r"\d\d?(?:[:h]\d\d| ?[apAP]\.? ?[mM])", text) else ""

    @cached_property
    def has_times(self) -> bool:
        """Whether its dates come with more than one time of day."""
        moments = (moment_of(text, self.date_format) for text in dict.fromkeys(self.sample))
        return len({moment.time() for moment in moments if moment}) > 1


def with_role(fields: Iterable[Field], *roles: str) -> list[Field]:
    return [field for field in fields if field.role in roles]


def with_form(fields: Iterable[Field], *forms: str) -> list[Field]:
    return [field for field in fields if field.form in forms]


def placed_at(fields: Iterable[Field], positions: Collection[int]) -> list[Field]:
    return [field for field in fields if field.position in positions]


def preferring(every: list[_Any], *tests: Callable[[_Any], object]) -> list[_Any]:
    """Each test in turn keeps those that pass it, if any do."""
    for test in tests:
        every = [*filter(test, every)] or every
    return every


def runs_of_slots(free: list[Field]) -> list[list[tuple[Field, Slot]]]:
    slots = [(f, slot_of(f.label)) for f in free if not (f.label[:1].isdigit() and moment_of(f.label))]
    fractions = [field for field in free if re.fullmatch(r"0[.,]\d+|[01]", field.label)]
    if len(fractions) >= MIN_SLOTS:  # Times of day that a spreadsheet shows as numbers.
        slots = [(f, Slot("", round(float(f.label.replace(",", ".")) * 1440), is_clock=True)) for f in fractions]
    # A day's labels may all come twice, as for two channels.
    is_repeated = min(Counter(field.label for field, slot in slots if slot).values(), default=1) > 1
    groups: dict[tuple[str, int], list[tuple[Field, Slot]]] = {}
    seen = Counter[str]()
    for field, slot in slots:
        if slot:
            seen[field.label] += is_repeated
            groups.setdefault((fold(slot.stem), seen[field.label]), []).append((field, slot))
    return list(groups.values())


def could_be_energy(field: Field) -> bool:
    """Under a label that says nothing, its cells must be quantities: no ids, dates or counters of rows."""
    if not field.sample or field.holds_codes or "other" in field.said.all("channel") or is_unlikely(field.label):
        return False
    if re.search(r"(?i)[$€£%°]|\bm[3³]|\b(?:eur|usd|cop|gbp|p|[va]|hz|duration|duraci[oó]n)\b", field.label):
        return False
    if len(set(field.sample)) == 1 and field.sample[0] in ("5", "10", "15", "30", "60", "900", "1800", "3600"):
        return False  # The length of its intervals.
    steps = {int(b) - int(a) for a, b in zip(field.sample[:20], field.sample[1:20], strict=False) if (a + b).isdigit()}
    is_count = all(map(str.isdigit, field.sample)) and steps == {1}
    is_date = all(len(text) >= 8 and text.isdigit() and moment_of(text) for text in field.sample)
    return not is_count and not is_date and sum(text[0] == "-" for text in field.sample) * 2 < len(field.sample)
