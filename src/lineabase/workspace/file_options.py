"""A file's layout, which is what a `[files]` table says, and the limits on its size."""

import codecs
import re
from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field, fields, replace
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from decimal import Decimal
from fnmatch import fnmatchcase
from pathlib import PurePosixPath
from typing import Any
from zoneinfo import ZoneInfo

from lineabase.workspace.errors import UsageError

# Only the ledgers of the released versions need it: see compat/released_reader.
EDITION = 2
INTERVAL_MINUTES = (5, 10, 15, 30, 60)
UNITS = ("Wh", "kWh", "MWh", "GWh", "W", "kW", "MW", "GW", "COP/kWh", "COP/MWh")
SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "pipe"}
CHOICES: dict[str, tuple[str | int, ...]] = {
    "separator": tuple(SEPARATORS),
    "decimal_mark": (".", ","),
    "date_order": ("day_first", "month_first"),
    "first_hour": (0, 1),
    "interval_minutes": INTERVAL_MINUTES,
    "values": ("energy", "power", "register"),
    "unit": UNITS,
    "channel": ("import", "export"),
    "midnight": ("opens", "closes"),
    "edge": ("start", "end"),
    "meter": ("main", "backup"),
    "quality": ("measured", "estimated"),
    **dict.fromkeys(("serial_dates", "at_stn", "monthly"), (True, False)),
    "metric": (
        *("PrecBolsNaci", "DemaReal", "CompBolsNaciEner", "DemaCome"),
        *("PrecOferDesp", "DispoDeclarada", "PrecEscaAct", "PrecEsca"),
    ),
    "edition": tuple(range(1, EDITION + 1)),
}
# What `pull` writes, as a path under inbox/. It is in the clean format, whatever the senders' files are like.
PULLED_NAME = re.compile(r"[a-z_]+/\d{8}-\d{6}_xm_[a-z_]+_\d{4}-\d\d\.csv")
# The settings whose value is a table, and so no pattern.
TABLES = ("columns", "where", "leave_out", "measured", "estimated", "backup", "cells", "units", "time_zones")
_SPELLED_OUT = {name: mark for mark, name in SEPARATORS.items()} | {"point": "."}


@dataclass(frozen=True)
class ReadOptions:
    """A layout. `None` leaves a choice to the evidence in the file; docs/file-formats.md explains each field."""

    encoding: str | None = None
    separator: str | None = None
    decimal_mark: str | None = None
    date_order: str | None = None
    first_hour: int | None = None
    interval_minutes: int | None = None
    max_file_mb: int = 2048
    max_unpacked_mb: int = 4096
    max_workbook_mb: int = 256
    max_line_kb: int = 64
    frontier_id: str | None = None
    columns: dict[str, str | list[str]] | None = field(default=None, hash=False)
    where: dict[str, list[str]] | None = field(default=None, hash=False)
    measured: dict[str, list[str]] | None = field(default=None, hash=False)
    ignore: list[str] | None = field(default=None, hash=False)
    sheet: list[str] | None = field(default=None, hash=False)
    values: str | None = None
    unit: str | None = None
    multiplier: str | None = None
    channel: str | None = None
    time_zone: str | None = None
    date_format: str | None = None
    midnight: str | None = None
    metric: str | None = None
    edition: int = EDITION
    # No setting: the patterns that lineabase.toml has, which advice must not repeat.
    patterns: tuple[str, ...] = field(default=(), compare=False)
    # No setting: the kind of a table whose names and header give none.
    default_kind: str | None = field(default=None, compare=False)
    format: str | None = None
    header_line: int | None = None
    units_line: int | None = None
    width: int | None = None
    day_columns: list[str] | None = field(default=None, hash=False)
    series: list[dict[str, Any]] | None = field(default=None, hash=False)
    add_rows: list[str] | None = field(default=None, hash=False)
    leave_out: dict[str, list[str]] | None = field(default=None, hash=False)
    estimated: dict[str, list[str]] | None = field(default=None, hash=False)
    backup: dict[str, list[str]] | None = field(default=None, hash=False)
    cells: dict[str, dict[str, str]] | None = field(default=None, hash=False)
    units: dict[str, str] | None = field(default=None, hash=False)
    time_zones: dict[str, str] | None = field(default=None, hash=False)
    date: str | None = None
    edge: str | None = None
    meter: str | None = None
    quality: str | None = None
    serial_dates: bool | None = None
    at_stn: bool | None = None
    monthly: bool | None = None
    # No setting: the day may not be over, so a line of a day keeps the hours that it has. A run never sets it.
    day_in_progress: bool = field(default=False, compare=False)

    def __post_init__(self) -> None:
        for name, (normal, wanted) in _FORMS.items():
            if (value := getattr(self, name)) is not None:
                try:
                    object.__setattr__(self, name, normal(value))
                except (ArithmeticError, AttributeError, KeyError, TypeError, ValueError, re.error):
                    raise UsageError(f"the file setting {name} is {value!r}; it must be {wanted}") from None
        for name, value in vars(self).items():
            if name.startswith("max_") and (type(value) is not int or value < 1):
                raise UsageError(f"the file setting {name} is {value!r}; it must be a whole number above 0")
            allowed = CHOICES.get(name)
            if allowed and value is not None and (value not in allowed or type(value) is not type(allowed[0])):
                raise UsageError(f"the file setting {name} is {value!r}; use one of {', '.join(map(repr, allowed))}")
        if self.encoding is not None:
            try:
                codecs.lookup(self.encoding)
                "a".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise UsageError(
                    f"the file setting encoding is {self.encoding!r}; use a name such as 'utf-8' or 'cp1252'"
                ) from None

    @classmethod
    def from_mapping(cls, mapping: Mapping[str, Any]) -> "ReadOptions":
        settings = dict(mapping)
        for name, value in mapping.items():
            if name not in (*SETTINGS, "edition"):
                raise UsageError(f"there is no file setting {name!r}; the settings are {', '.join(SETTINGS)}")
            if name in ("separator", "decimal_mark") and isinstance(value, str):
                settings[name] = _SPELLED_OUT.get(value, value)
        return cls(**settings)

    @classmethod
    def as_recorded(cls, mapping: Mapping[str, Any]) -> "ReadOptions":
        """From the ledger, whose first lines name no edition."""
        return cls.from_mapping({"edition": 1, **mapping})

    def to_mapping(self) -> dict[str, Any]:
        return {name: value for name in (*SETTINGS, "edition") if (value := deepcopy(getattr(self, name))) is not None}

    def as_table(self) -> dict[str, Any]:
        """The settings of a `[files]` table that give this layout."""
        return {
            name: value
            for name in SETTINGS
            if not name.startswith("max_") and (value := getattr(self, name)) is not None
        }


Layout = ReadOptions
SETTINGS = tuple(each.name for each in fields(Layout) if each.compare and each.name != "edition")


def merged(settings: Mapping[str, Any], later: Mapping[str, Any]) -> dict[str, Any]:
    """A later value replaces an earlier one, except that tables such as `columns` are joined."""
    return {
        **settings,
        **{key: {**settings.get(key, {}), **new} if key in TABLES else new for key, new in later.items()},
    }


def zone_named(name: str) -> tzinfo | None:
    """`UTC`, an offset such as `-05:00` or `UTC-5`, or a name such as `America/Bogota`."""
    if found := re.fullmatch(r"(?i)(?:utc|gmt|z|(?=[-+]))(?:([-+])(0?\d|1[0-4])(?::?([0-5]\d))?)?", name):
        offset = timedelta(hours=int(found[2] or 0), minutes=int(found[3] or 0))
        return timezone(-offset if found[1] == "-" else offset)
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return None


def _text(value: object) -> str:
    if type(value) not in (str, int):
        raise TypeError
    return str(value)


def _texts(value: object) -> list[str]:
    return [_text(item) for item in (value if isinstance(value, list | tuple) else [value])]


def _passing(test: Callable[[str], object]) -> Callable[[object], str]:
    def normal(value: object) -> str:
        if not isinstance(value, str) or not test(value):
            raise ValueError
        return value

    return normal


def _factor(value: object) -> str:
    if not 0 < (factor := Decimal(str(value))) <= 10**9 or factor != round(factor, 6):
        raise ValueError
    return f"{factor.normalize():f}"


def _gives_a_day(form: str) -> bool:
    moment = datetime(2024, 11, 23, tzinfo=UTC)
    return datetime.strptime(moment.strftime(form), form).date() == moment.date()


def _cells_by_label(table: Any) -> dict[str, list[str]]:
    return {label: _texts(cells) for label, cells in table.items()}


def _columns(table: Any) -> dict[str, str | list[str]]:
    if not all(map(_texts, table.values())):
        raise ValueError
    return {
        ours: _texts(theirs) if isinstance(theirs, list | tuple) else _text(theirs) for ours, theirs in table.items()
    }


def _whole(value: object) -> int:
    if type(value) is not int or not 0 <= value < 10**8:
        raise ValueError
    return value


def _each(normal: Callable[[Any], object]) -> Callable[[Any], dict[str, object]]:
    return lambda table: {key: normal(value) for key, value in table.items()}


def _series(items: Any) -> list[dict[str, Any]]:
    if not items or not all("column" in item for item in items):
        raise ValueError
    return [{key: _OF_A_SERIES[key](value) for key, value in item.items()} for item in items]


_UNIT, _METER, _ZONE = _passing(UNITS.__contains__), _passing(CHOICES["meter"].__contains__), _passing(zone_named)
_OF_A_SERIES: dict[str, Callable[[Any], object]] = {
    **dict.fromkeys(("column", "frontier_id", "marks"), _text),
    **{"meter": _METER, "unit": _UNIT, "minutes": _whole},
}
_OF_CELLS = {"unit": _each(_UNIT), "meter": _each(_METER)}

# For each setting that may be written in several ways: its one form, and what it must be.
_FORMS: dict[str, tuple[Callable[[Any], object], str]] = {
    "frontier_id": (_passing(str.strip), "an id in quotes"),
    "columns": (_columns, 'like { kwh = "Activa" }'),
    "where": (_cells_by_label, 'like { Canal = "kWhD" }'),
    "measured": (_cells_by_label, 'like { Estado = ["OK", "V"] }'),
    **dict.fromkeys(("leave_out", "estimated", "backup"), (_cells_by_label, 'like { Tipo = ["E"] }')),
    **dict.fromkeys(("ignore", "add_rows", "day_columns"), (_texts, "a list of columns' labels")),
    **dict.fromkeys(("header_line", "units_line", "width"), (_whole, "a whole number")),
    "format": (_passing(str.strip), "a name in quotes"),
    "series": (_series, f'like [{{ column = "A", frontier_id = "F1" }}], with keys among {", ".join(_OF_A_SERIES)}'),
    "cells": (
        lambda table: {name: _OF_CELLS[name](cells) for name, cells in table.items()},
        'like { meter = { P = "main" }, unit = { vatios = "W" } }',
    ),
    "units": (_each(_UNIT), 'like { kwh_day = "MWh" }'),
    "time_zones": (_each(_ZONE), 'like { reported_at = "UTC" }'),
    "date": (lambda day: date.fromisoformat(str(day)).isoformat(), "a date, as YYYY-MM-DD"),
    "sheet": (_texts, "a sheet's name, or a list of them"),
    "unit": (lambda unit: {each.casefold(): each for each in UNITS}.get(unit.casefold(), unit), "a unit in quotes"),
    "multiplier": (_factor, "a number above 0, with at most 6 decimals"),
    "time_zone": (_ZONE, 'like "UTC", "-05:00" or "America/Bogota"'),
    "date_format": (_passing(_gives_a_day), 'a format of strptime with a year, a month and a day, like "%m%d%y"'),
}


def options_for(files_table: Mapping[str, Any], name: str) -> ReadOptions:
    """The options for the file `name`: `[files]`, then each `[files."pattern"]` that matches, in the order written.

    A pattern is matched, in any letter case, against the path under inbox/ and against the file's own name.
    """
    if PULLED_NAME.fullmatch(name):
        return ReadOptions()
    general = {key: value for key, value in files_table.items() if key in TABLES or not isinstance(value, Mapping)}
    patterns = {pattern: table for pattern, table in files_table.items() if pattern not in general}
    if any("edition" in table for table in (general, *patterns.values())):
        raise UsageError("there is no file setting 'edition'; a new file is always read by the present reader")
    settings = dict(general)
    path = PurePosixPath(name.casefold())
    for pattern, table in patterns.items():
        ReadOptions.from_mapping({**general, **table})  # A mistake shows now, not when a file first matches.
        if any(fnmatchcase(candidate, pattern.casefold()) for candidate in (str(path), path.name)):
            settings = merged(settings, table)
    return replace(ReadOptions.from_mapping(settings), patterns=tuple(patterns))
