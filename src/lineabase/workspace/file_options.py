"""The settings that settle what a file leaves ambiguous, and the limits on its size."""

import codecs
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from fnmatch import fnmatchcase
from pathlib import PurePosixPath
from typing import Any

from lineabase.workspace.errors import UsageError

SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "pipe"}
CHOICES: dict[str, tuple[str | int, ...]] = {
    "separator": tuple(SEPARATORS),
    "decimal_mark": (".", ","),
    "date_order": ("day_first", "month_first"),
    "first_hour": (0, 1),
    "interval_minutes": (15, 30, 60),
}
# What `pull` writes, as a path under inbox/. It is in the clean format, whatever the senders' files are like.
PULLED_NAME = re.compile(r"[a-z_]+/\d{8}-\d{6}_xm_[a-z_]+_\d{4}-\d\d\.csv")
_SPELLED_OUT = {name: mark for mark, name in SEPARATORS.items()} | {"point": "."}


@dataclass(frozen=True)
class ReadOptions:
    """`None` leaves a choice to the evidence in the file."""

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

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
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
        known = [field.name for field in fields(cls)]
        settings = dict(mapping)
        for name, value in mapping.items():
            if name not in known:
                raise UsageError(f"there is no file setting {name!r}; the settings are {', '.join(known)}")
            if name in ("separator", "decimal_mark") and isinstance(value, str):
                settings[name] = _SPELLED_OUT.get(value, value)
        return cls(**settings)

    def to_mapping(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}


def options_for(files_table: Mapping[str, Any], name: str) -> ReadOptions:
    """The options for the file `name`: `[files]`, then each `[files."pattern"]` that matches, in the order written.

    A pattern is matched, in any letter case, against the path under inbox/ and against the file's own name.
    """
    if PULLED_NAME.fullmatch(name):
        return ReadOptions()
    general = {key: value for key, value in files_table.items() if not isinstance(value, Mapping)}
    settings = dict(general)
    path = PurePosixPath(name.casefold())
    for pattern, table in files_table.items():
        if isinstance(table, Mapping):
            ReadOptions.from_mapping({**general, **table})  # A mistake shows now, not when a file first matches.
            if any(fnmatchcase(candidate, pattern.casefold()) for candidate in (str(path), path.name)):
                settings.update(table)
    return ReadOptions.from_mapping(settings)
