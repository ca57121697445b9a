"""Conditions on a mart's row. Any SQL in them is of the kind that DuckDB and PostgreSQL both read."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Protocol


class Dialect(Protocol):
    """How one database writes what depends on the reader, who stands for one agent or several."""

    @property
    def through(self) -> str: ...

    def relation(self, mart: str) -> str: ...

    def is_reader(self, column: str) -> str: ...

    def owns(self, rule: "Own") -> str: ...


class Rule(ABC):
    """Rules combine with `&`, `|` and `~`. One that comes out null does not hold."""

    @abstractmethod
    def sql(self, dialect: Dialect) -> str: ...

    def __and__(self, other: "Rule") -> "Rule":
        return _Combined("({} and {})", (self, other))

    def __or__(self, other: "Rule") -> "Rule":
        return _Combined("({} or {})", (self, other))

    def __invert__(self) -> "Rule":
        return _Combined("({} is not true)", (self,))


@dataclass(frozen=True)
class _Combined(Rule):
    pattern: str
    parts: tuple[Rule, ...]

    def sql(self, dialect: Dialect) -> str:
        return self.pattern.format(*(f"({part.sql(dialect)})" for part in self.parts))


@dataclass(frozen=True)
class Where(Rule):
    """A condition that is the same for every reader. `{through}` is the last day settled."""

    condition: str

    def sql(self, dialect: Dialect) -> str:
        return self.condition.replace("{through}", dialect.through)


@dataclass(frozen=True)
class Names(Rule):
    """The column names one of the reader's agents."""

    column: str

    def sql(self, dialect: Dialect) -> str:
        return dialect.is_reader(self.column)


@dataclass(frozen=True)
class Own(Rule):
    """The thing with that id was the reader's on some day. `subject` is a key of `own_days`."""

    subject: str
    id: str
    # The first and the last day that count, both included.
    days: tuple[str, str] | None = None
    needs_every_day: bool = False

    def on(self, day: str) -> "Own":
        return replace(self, days=(day, day))

    def sometime(self, first: str, last: str) -> "Own":
        return replace(self, days=(first, last))

    def throughout(self, first: str, last: str) -> "Own":
        return replace(self, days=(first, last), needs_every_day=True)

    def sql(self, dialect: Dialect) -> str:
        rule = replace(self, days=self.days and (Where(self.days[0]).sql(dialect), Where(self.days[1]).sql(dialect)))
        return dialect.owns(rule)


@dataclass(frozen=True)
class Open:
    """An agent reads the rows for which the rule holds, less the withheld columns."""

    rows: Rule
    withheld: tuple[str, ...] = ()


@dataclass(frozen=True)
class Closed:
    reason: str
