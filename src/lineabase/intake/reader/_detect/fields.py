"""What each column of a table of readings is, by its label and by a sample of its cells."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property, lru_cache

from lineabase.intake.extracts.vocabulary import COLUMN_ALIASES, fold
from lineabase.intake.reader._detect.labels import VALUE_WORDS, Said, plain, said, without_band
from lineabase.intake.reader._read.dates import FRACTION, RANGE, TIME, DateReader, period_of, time_of_day
from lineabase.intake.reader._read.table import SLOT_COUNTS

# Fewer numbered columns than this are no attempt at a day.
MIN_SLOTS = 20


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_DATE_WORDS = _set("fecha date timestamp datetime fechahora stamp ts momento instante dt")
_HOUR_WORDS = _set("hora horas hour hr h he hb p periodo period intervalo interval int values")
_TIME_WORDS = _DATE_WORDS | _set("dia day hora hour hh hhmm time tiempo periodo period intervalo interval he hb")
_EDGE_WORDS = _set("inicio inicial desde start starting begin beginning from fin final hasta end ending to")
_TIME_FILLERS = _EDGE_WORDS | _set(
    "y and marca lectura reading read medicion medida measurement operacion operating consumo local registro"
    " usage estampa dato epoch unix ms dd mm yy yyyy aa aaaa hh ss numero n at"
)
QUALITY_WORDS = _set("estado calidad quality status estatus flag flags bandera validacion validez vee")
_CODE_WORDS = _set("codigo cod code id numero no nro")
# A label has the role if it has one of the first words, and nothing but those and the second.
_ROLES = {
    "frontier_id": (_set("frontera frontier frt sic border"), _CODE_WORDS | _set("comercial commercial")),
    "meter": (_set("medidor meter contador"), _set("tipo type rol role")),
    "serial": (_set("serial serie"), _CODE_WORDS | _set("number medidor meter contador")),
    "year": (_set("ano anio year"), _set("")),
    "month": (_set("mes month"), _set("")),
    "minute": (_set("minuto minutos minute minutes min mm"), _set("")),
    "channel": (_set("canal channel magnitud variable obis"), _CODE_WORDS | _set("nombre name tipo type medida")),
    "direction": (_set("sentido flujo direction flow"), _set("energia energy")),
    "unit": (_set("unidad unidades unit units uom um"), _set("medida measure measurement")),
    "quality": (
        QUALITY_WORDS,
        _CODE_WORDS | _set("dato datos data lectura reading read medida medicion indicador activa energia"),
    ),
    "zone": (_set("zona huso timezone tz zone offset"), _set("horaria horario time")),
    "multiplier": (
        _set("multiplicador multiplier multiplicacion constante constant kte cte factor mult escala scale relacion")
        | _set("multiplo multiplying multiplication scaling ratio rtc rtp fm"),
        _set("medida medidor meter transformacion transformer ct pt tc tp fact facturacion billing interno conversion"),
    ),
}
_WHOLE_LABELS = {
    **dict.fromkeys(("impoexpo", "importexport", "impexp", "ie"), "direction"),
    **dict.fromkeys(("tipoenergia", "energytype"), "channel"),
    **dict.fromkeys(("tipolectura", "tipodato", "readtype", "readingtype", "origendato"), "quality"),
    **dict.fromkeys(("realestimado", "estimatedactual", "actualestimated"), "quality"),
    **dict.fromkeys(("meternumber", "meterid", "meterno", "numeromedidor", "nromedidor", "numerocontador"), "serial"),
    **dict.fromkeys(("pulseweight", "pesopulso", "k"), "multiplier"),
    # A sales region, and no time zone.
    **dict.fromkeys(("zona", "zone"), ""),
    **{
        fold(alias): name for name in ("frontier_id", "meter", "reported_at") for alias in (name, *COLUMN_ALIASES[name])
    },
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
