"""Dates and times as people and spreadsheets write them, brought to Bogotá's wall time."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from decimal import Decimal

import pyarrow as pa
import pyarrow.compute as pc

from lineabase.compat.released_reader.arrays import PADDING, map_distinct, mask, replace_where
from lineabase.workspace.clock import BOGOTA

_SPANISH = "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre"
_ENGLISH = "january february march april may june july august september october november december"
_MONTHS = {"sept": 9, "set": 9, "setiembre": 9} | {
    spelling: number
    for names in (_SPANISH, _ENGLISH)
    for number, name in enumerate(names.split(), start=1)
    for spelling in (name, name[:3])
}

# Day and month in either order, then the year. Two digits for the year need slashes: 24-01-05 could be anything.
SLASHED = re.compile(r"(\d{1,2})[-/.](\d{1,2})(?:[-/.](\d{4})|/(\d\d))(?!\d)", re.ASCII)
# Days since 1899-12-30, from 1982 to 2091.
SERIAL = re.compile(r"[3-6]\d{4}(?:[.,]\d+)?", re.ASCII)
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/.](\d{1,2})[-/.](\d{1,2})|(\d\d)(\d\d))(?!\d)", re.ASCII)
_GAP = r"(?:[-/., ]+(?:del? )?)"
_WEEKDAYS = "lun|mar|mi[eé]|jue|vie|s[aá]b|dom|mon|tue|wed|thu|fri|sat|sun"
_WEEKDAY = rf"(?:(?:{_WEEKDAYS})[a-z]*[., ]+)?"
_DAY_THEN_NAME = re.compile(rf"{_WEEKDAY}(\d{{1,2}}){_GAP}?([a-z]+){_GAP}?(\d{{4}}|\d\d)(?![\d:])", re.ASCII)
_NAME_THEN_DAY = re.compile(rf"{_WEEKDAY}([a-z]+){_GAP}(\d{{1,2}}){_GAP}(\d{{4}})(?!\d)", re.ASCII)
_CLOCK = re.compile(
    r"(?:t|,? +)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? *(?:([ap])\.? ?m\.?)?"
    r" *(?:(z|utc|gmt)?(?:([-+])(\d\d?)(?::?([0-5]\d))?)?|cot)",
    re.ASCII,
)
_MONTH_ALONE = re.compile(
    rf"(?P<year>\d{{4}})[-/.]?(?P<month>\d\d?)|(?P<name>\d\d?|[a-z]+){_GAP}(?P<after>\d{{4}})", re.ASCII
)
_EPOCH = re.compile(r"(1\d{9})(?:\d{3}){0,3}(?:[.,]\d+)?", re.ASCII)
_COMPACT = re.compile(r"(20\d{6})[t _]?(\d\d)(\d\d)(\d\d)?(z?)", re.ASCII)
_NUMERIC = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}"
# A weekday beside a date in numbers, and other marks before or within its time.
_RESPELLINGS = (
    (re.compile(rf"^{_WEEKDAY}({_NUMERIC})(?:,? \(?(?:{_WEEKDAYS})[a-z]*[.)]?$)?"), r"\1"),
    (
        re.compile(r"(?<=\d)(?: - |_| )(\d\d?)[:.h](\d\d)(?:\.(\d\d)\b)?(?!\d)"),
        lambda at: " " + ":".join(filter(None, at.groups())),
    ),
    (re.compile(rf"^({_NUMERIC} \d\d?)(?= ?[ap]\.? ?m\.?$)"), r"\1:00"),
)
# A two-digit year from this one on is of the 1900s, as in POSIX.
_PIVOT = 69


@dataclass(frozen=True)
class DateReader:
    """Reads by one file's dialect. Each method gives None for what it cannot read."""

    month_first: bool = False
    serials: bool = False
    # From the second edition: epoch and compact stamps, and two-digit years of the last century.
    extended: bool = False
    # Of the times that carry no offset.
    zone: tzinfo | None = None
    format: str | None = None
    serial_zero: datetime = datetime(1899, 12, 30)

    def dates(self, cells: pa.Array) -> pa.Array:
        return map_distinct(cells, self.day, pa.date32())

    def timestamps(self, cells: pa.Array, *, needs_time: bool = False) -> pa.Array:
        if self.zone or self.format:
            return map_distinct(cells, lambda text: self.timestamp(text, needs_time), pa.timestamp("us"))
        encoded = pc.dictionary_encode(cells)
        # Every line may have its own stamp, so the clean form is read in bulk. Printing it back exposes a 30 February.
        spaced = pc.replace_substring(encoded.dictionary, "T", " ")
        clean = pc.strptime(spaced, "%Y-%m-%d %H:%M:%S", "s", error_is_null=True)
        others = ~mask(pc.and_(pc.equal(clean.cast(pa.string()), spaced), pc.greater(spaced, "1900")))
        rest = [self.timestamp(text, needs_time) for text in encoded.dictionary.filter(others).to_pylist()]
        read = replace_where(clean.cast(pa.timestamp("us")), others, pa.array(rest, pa.timestamp("us")))
        return read.take(encoded.indices)

    def day(self, text: str) -> date | None:
        read = self._read(text)
        if read is None:
            return None
        day, clock, zone = read
        # Midnight with an offset is how programs write a plain date, so it is not moved to the day before.
        moment = _in_bogota(day, clock, zone) if clock and zone else day
        return moment and moment.date()

    def timestamp(self, text: str, needs_time: bool = False) -> datetime | None:
        read = self._read(text)
        if read is None or (needs_time and read[1] is None):
            return None
        return _in_bogota(read[0], read[1] or timedelta(), read[2] or self.zone)

    def clock(self, text: str) -> timedelta | None:
        """The time of day as it is written, up to 24:00."""
        read = self._read(text)
        return read[1] if read else None

    def has_offset(self, text: str) -> bool:
        read = self._read(text)
        return bool(read and read[2])

    def month(self, text: str) -> date | None:
        if (day := self.day(text)) is not None:
            return day if day.day == 1 else None
        if not (found := _MONTH_ALONE.fullmatch(text.strip(PADDING).lower())):
            return None
        month = found["month"] or found["name"]
        first = _day(found["year"] or found["after"], month if month.isdigit() else _MONTHS.get(month, 0), 1)
        return first and first.date()

    def _read(self, text: str) -> tuple[datetime, timedelta | None, tzinfo | None] | None:
        text = text.strip(PADDING).lower().replace("\u00a0", " ").replace("\u202f", " ")
        # ISO dates are read beside any format, since a sheet's date cells come so.
        if self.format and ((read := _formatted(text, self.format)) or not re.match(r"\d{4}-\d\d-\d\d", text)):
            return read
        for written, usual in _RESPELLINGS if self.extended else ():
            text = written.sub(usual, text)
        if self.extended and (found := _EPOCH.fullmatch(text)):
            days, seconds = divmod(int(found[1]), 86_400)
            return datetime(1970, 1, 1) + timedelta(days), timedelta(seconds=seconds), UTC
        if self.extended and (found := _COMPACT.fullmatch(text)):
            text = f"{found[1]} {found[2]}:{found[3]}:{found[4] or '00'}{found[5]}"
        if self.serials and SERIAL.fullmatch(text):
            days, seconds = divmod(round(Decimal(text.replace(",", ".")) * 86_400), 86_400)
            return self.serial_zero + timedelta(days), timedelta(seconds=seconds), None
        if found := _YEAR_FIRST.match(text):
            day = _day(found[1], found[2] or found[4], found[3] or found[5])
        elif found := SLASHED.match(text):
            month, day_of_month = (found[1], found[2]) if self.month_first else (found[2], found[1])
            day = _day(found[3] or self._year(found[4]), month, day_of_month)
        elif found := _DAY_THEN_NAME.match(text):
            day = _day(found[3] if len(found[3]) == 4 else self._year(found[3]), _MONTHS.get(found[2], 0), found[1])
        elif found := _NAME_THEN_DAY.match(text):
            day = _day(found[3], _MONTHS.get(found[1], 0), found[2])
        else:
            return None
        if day is None:
            return None
        if found.end() == len(text):
            return day, None, None
        clock = _clock(text[found.end() :])
        return clock and (day, *clock)

    def _year(self, digits: str) -> str:
        return f"{19 if self.extended and int(digits) >= _PIVOT else 20}{digits}"


def _formatted(text: str, form: str) -> tuple[datetime, timedelta | None, tzinfo | None] | None:
    """A format may give the date alone, with the time after it in any of the usual ways."""
    # strptime has no 24:00.
    closing = re.sub(r"(?<=[ t])24(?=:?00)", "00", text) if "%H" in form else text
    try:
        moment = datetime.strptime(closing.upper(), form)
    except ValueError:
        first, _, time = text.partition(" ")
        read, clock = (_formatted(first, form), _clock(f" {time}")) if time else (None, None)
        return (read[0], *clock) if read and clock else None
    if not (day := _day(str(moment.year), moment.month, moment.day)):
        return None
    since = moment.replace(tzinfo=None) - day + timedelta(days=closing != text)
    return day, since if re.search("%[HIX]", form) else None, moment.tzinfo


def month_number(name: str) -> int | None:
    return _MONTHS.get(name.lower().rstrip("."))


def time_of_day(text: str) -> timedelta | None:
    """A time alone: `18:30`, `6:30 p. m.`, `6 pm`, `18h30` or `24:00`."""
    text = re.sub(
        r"^(\d\d?)(?: *(?=[ap])|h(?=\d\d)(\d\d))", lambda at: f"{at[1]}:{at[2] or '00'}", text.strip().lower()
    )
    clock = _clock(f" {text}")
    return clock[0] if clock and clock[1] is None else None


def _day(year: str, month: str | int, day: str | int) -> datetime | None:
    try:
        return datetime(int(year), int(month), int(day)) if int(year) >= 1900 else None
    except ValueError:
        return None


def _clock(text: str) -> tuple[timedelta, timezone | None] | None:
    if not (found := _CLOCK.fullmatch(text)):
        return None
    hour, minute, second = int(found[1]), int(found[2]), int(found[3] or 0)
    if found[5]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if found[5] == "p" else 0)
    clock = timedelta(0, hour * 3600 + minute * 60 + second, int((found[4] or "")[:6].ljust(6, "0")))
    offset = timedelta(hours=int(found[8] or 0), minutes=int(found[9] or 0))
    if minute > 59 or second > 59 or clock > timedelta(days=1) or offset > timedelta(hours=14):
        return None
    return clock, timezone(-offset if found[7] == "-" else offset) if found[6] or found[7] else None


def _in_bogota(day: datetime, clock: timedelta, zone: tzinfo | None) -> datetime | None:
    try:
        moment = day + clock
        return moment.replace(tzinfo=zone).astimezone(BOGOTA).replace(tzinfo=None) if zone else moment
    except OverflowError:
        return None
