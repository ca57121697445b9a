"""The terms in which an extract is defined: value types, columns and row rules."""

from dataclasses import dataclass, replace
from typing import Literal

Family = Literal["id", "ids", "text", "choice", "boolean", "date", "month", "timestamp", "integer", "decimal"]

HOURS = range(1, 25)


@dataclass(frozen=True)
class ValueType:
    family: Family
    sql: str
    label: str
    scale: int = 0
    minimum: int = 0
    maximum: int = 0
    above_minimum: bool = False
    choices: tuple[str, ...] = ()


def choice(*choices: str) -> ValueType:
    return ValueType("choice", "VARCHAR", ", ".join(f"`{word}`" for word in choices), choices=choices)


def integer(minimum: int, maximum: int) -> ValueType:
    return ValueType("integer", "INTEGER", f"whole number, {minimum} to {maximum}", minimum=minimum, maximum=maximum)


def decimal(label: str, scale: int, maximum: int, *, above_zero: bool = False) -> ValueType:
    return ValueType("decimal", f"DECIMAL(18,{scale})", label, scale, maximum=maximum, above_minimum=above_zero)


ID = ValueType("id", "VARCHAR", "id")
IDS = ValueType("ids", "VARCHAR", "ids, split by spaces")
TEXT = ValueType("text", "VARCHAR", "text")
BOOLEAN = ValueType("boolean", "BOOLEAN", "`true`, `false`")
DATE = ValueType("date", "DATE", "date")
MONTH = ValueType("month", "DATE", "month")
TIMESTAMP = ValueType("timestamp", "TIMESTAMP", "time")
HOUR = integer(1, 24)
HOUR_KWH = decimal("kWh in an hour", 3, 10**8)
DAY_KWH = decimal("kWh in a day", 3, 10**10)
HOUR_MWH = decimal("MWh in an hour", 6, 10**5)
DAY_MWH = decimal("MWh in a day", 6, 10**7)
MW = decimal("MW", 6, 10**5)
PRICE = decimal("price", 6, 10**9)
MULTIPLIER = decimal("multiplier", 6, 10**9, above_zero=True)
FACTOR = decimal("factor", 14, 10**3, above_zero=True)


@dataclass(frozen=True)
class Column:
    """A column, or with `hourly` the 24 columns `name_01..24`."""

    name: str
    type: ValueType
    meaning: str
    may_be_absent: bool = False
    may_be_empty: bool = False
    default: str | None = None
    hourly: bool = False
    aliases: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(f"{self.name}_{hour:02}" for hour in HOURS) if self.hourly else (self.name,)

    @property
    def title(self) -> str:
        return f"{self.name}_01..24" if self.hourly else self.name

    def optional(self, default: str | None = None) -> "Column":
        return replace(self, may_be_absent=True, may_be_empty=True, default=default)


@dataclass(frozen=True)
class Rule:
    """A row is wrong where the SQL condition `broken_when` is true."""

    broken_when: str
    column: str
    cause: str
    remedy: str


@dataclass(frozen=True)
class Extract:
    kind: str
    summary: str
    key: tuple[str, ...]
    columns: tuple[Column, ...]
    rules: tuple[Rule, ...] = ()
    # With several rows a key: the column that tells them apart, and the columns on which they must agree.
    row_per: str | None = None
    shared: tuple[str, ...] = ()
    # SQL in place of `key`, where a row's identity depends on its values.
    key_expressions: tuple[str, ...] = ()
    confidential: bool = False
    # Its columns may come in separate files, so each row lists in `_stated` the ones that it provides.
    in_pieces: bool = False
    # Columns that a file states only by having them in its header.
    pieces: tuple[str, ...] = ()
    # The stored schema, where it is not the file's own columns.
    stored_as: tuple[tuple[str, str], ...] = ()
    # The extract that changes its rows from a date.
    changed_by: str | None = None

    @property
    def key_sql(self) -> tuple[str, ...]:
        return self.key_expressions or tuple(f'"{name}"' for name in self.key)

    def raw_columns(self) -> dict[str, str]:
        """Name and DuckDB type of each column of this extract's Parquet."""
        if self.stored_as:
            return dict(self.stored_as)
        columns = {name: column.type.sql for column in self.columns for name in column.names}
        columns |= {"_load_id": "BIGINT", "_line": "BIGINT"}
        return columns | {"_stated": "VARCHAR"} if self.in_pieces else columns
