"""X-of-Y methods as rows of parameters: the seed's, and a workspace's own."""

import csv
import io
import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from lineabase.lab.history import DAY_TYPES
from lineabase.workspace.bundled_files import bundled
from lineabase.workspace.errors import UsageError

FILE_NAME = "backtest_methods.csv"
GRAINS = ("hour", "day")
REQUIRED = ("method", "last_days")
OPTIONAL = (
    *("day_types", "like_days", "within_days", "minimum_days", "low_share", "keep", "keep_days", "ranked_by"),
    *("adjustment", "adjust_from", "adjust_to", "adjust_limit", "grains", "description"),
)
MOST_DAYS = 60


@dataclass(frozen=True)
class DayRule:
    """Which earlier days make a baseline. `int_backtest_chosen_days` applies it."""

    like_days: str
    last_days: int
    within_days: int
    minimum_days: int
    low_share: float
    keep: str
    keep_days: int


@dataclass(frozen=True)
class Adjustment:
    kind: str
    # It reads the hours from s - first_before to s - last_before.
    first_before: int
    last_before: int
    limit: float | None


@dataclass(frozen=True)
class MethodRow:
    day_types: tuple[str, ...]
    rule: DayRule
    ranked_by: str
    adjustment: Adjustment | None


@dataclass(frozen=True)
class RowMethod:
    name: str
    description: str
    grains: tuple[str, ...]
    rows: list[MethodRow]


def built_in_methods() -> list[RowMethod]:
    return read_methods(bundled("dbt_project") / "seeds" / FILE_NAME, taken=())


def read_methods(path: Path, taken: Collection[str]) -> list[RowMethod]:
    """A method's rows share out the day types; one with none named takes those that its earlier rows left."""
    methods: dict[str, RowMethod] = {}
    for line in _lines(path):
        name = line.cells["method"]
        if not re.fullmatch(r"[a-z][a-z0-9_]{0,39}", name):
            raise line.error("method", "use up to 40 lower-case letters, digits and underscores, a letter first")
        if name in taken:
            raise line.error("method", "a built-in method has that name; choose another")
        grains = line.words("grains", GRAINS)
        method = methods.setdefault(name, RowMethod(name, line.cells.get("description", ""), grains or GRAINS, []))
        if grains and grains != method.grains:
            raise line.error("grains", "the method's first row says otherwise; leave it empty here")
        free = tuple(kind for kind in DAY_TYPES if all(kind not in row.day_types for row in method.rows))
        day_types = line.words("day_types", DAY_TYPES) or free
        if not day_types or set(day_types) - set(free):
            raise line.error("day_types", f"an earlier row of {name} covers these days; give each day type one row")
        ranked_by = line.choice("ranked_by", ("day", "hour"))
        method.rows.append(MethodRow(day_types, _day_rule(line), ranked_by, _adjustment(line)))
    for method in methods.values():
        if left := [kind for kind in DAY_TYPES if all(kind not in row.day_types for row in method.rows)]:
            raise UsageError(f"{path}: {method.name} has no row for {', '.join(left)}; add one with day_types empty")
    return list(methods.values())


@dataclass(frozen=True)
class _Line:
    path: Path
    number: int
    cells: dict[str, str]

    def error(self, column: str, remedy: str) -> UsageError:
        value = self.cells.get(column, "")
        return UsageError(f"{self.path}, line {self.number}: {column} is {repr(value) if value else 'empty'}; {remedy}")

    def choice(self, column: str, choices: tuple[str, ...]) -> str:
        """The first choice is the default."""
        value = self.cells.get(column, "").lower() or choices[0]
        if value not in choices:
            raise self.error(column, f"write one of {', '.join(choices)}")
        return value

    def words(self, column: str, choices: tuple[str, ...]) -> tuple[str, ...]:
        words = self.cells.get(column, "").lower().split()
        if set(words) - set(choices):
            raise self.error(column, f"write any of {', '.join(choices)}, split by spaces")
        return tuple(choice for choice in choices if choice in words)

    def whole(self, column: str, low: int, high: int, default: int | None = None) -> int:
        value = self.cells.get(column) or str(default)
        if not (re.fullmatch(r"[0-9]{1,4}", value) and low <= int(value) <= high):
            raise self.error(column, f"write a whole number from {low} to {high}")
        return int(value)

    def fraction(self, column: str) -> float | None:
        if not (value := self.cells.get(column, "").replace(",", ".")):
            return None
        if not (re.fullmatch(r"[01]|[01]?\.[0-9]{1,6}", value) and float(value) <= 1):
            raise self.error(column, "write a fraction from 0 to 1, such as 0.25 for 25%")
        return float(value)


def _lines(path: Path) -> list[_Line]:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise UsageError(f"cannot read the methods in {path}: {error.strerror}") from None
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise UsageError(f"{path} is not UTF-8; save it again as CSV UTF-8") from None
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=";" if ";" in text.partition("\n")[0] else ",")
    try:
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader if "".join(row).strip()]
    except csv.Error as error:
        raise UsageError(f"{path}, line {reader.line_num}: {error}; save it again as CSV") from None
    number, header = rows[0] if rows else (1, [])
    header = [name.lower() for name in header]
    faults = [f"there is no column {name!r}" for name in header if name not in (*REQUIRED, *OPTIONAL)]
    faults += [f"{name} is missing" for name in REQUIRED if name not in header]
    faults += [f"{name} is there twice" for name in header if header.count(name) > 1]
    if faults:
        columns = f"{' and '.join(REQUIRED)}, and may have {', '.join(OPTIONAL)}"
        raise UsageError(f"{path}, line {number}: {faults[0]}; the header needs {columns}")
    for number, cells in rows[1:]:
        if len(cells) != len(header):
            raise UsageError(f"{path}, line {number}: {len(cells)} values under {len(header)} columns; give one each")
    return [_Line(path, number, dict(zip(header, cells, strict=True))) for number, cells in rows[1:]]


def _day_rule(line: _Line) -> DayRule:
    last_days = line.whole("last_days", 1, MOST_DAYS)
    keep_days = line.whole("keep_days", 1, last_days, last_days)
    keep = line.choice("keep", ("all", "highest", "middle", "lowest"))
    if keep == "all" and keep_days < last_days:
        raise line.error("keep", f"say which {keep_days} of the {last_days} days to keep: highest, middle or lowest")
    if keep == "middle" and (last_days - keep_days) % 2:
        raise line.error(
            "keep_days",
            "`middle` drops as many high days as low days, so this must differ from last_days by an even number",
        )
    return DayRule(
        like_days=line.choice("like_days", ("day_class", "day_type", "weekday")),
        last_days=last_days,
        within_days=line.whole("within_days", last_days, 730, 365),
        minimum_days=line.whole("minimum_days", 1, last_days, 1),
        low_share=line.fraction("low_share") or 0,
        keep=keep,
        keep_days=keep_days,
    )


def _adjustment(line: _Line) -> Adjustment | None:
    kind = line.choice("adjustment", ("none", "additive", "multiplicative"))
    if kind == "none":
        if stray := next((name for name in line.cells if name.startswith("adjust_") and line.cells[name]), None):
            raise line.error(stray, "leave it empty, or set adjustment to additive or multiplicative")
        return None
    first_before = line.whole("adjust_from", 1, 8, 4)
    return Adjustment(kind, first_before, line.whole("adjust_to", 1, first_before, 2), line.fraction("adjust_limit"))
