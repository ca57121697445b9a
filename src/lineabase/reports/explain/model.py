"""An explanation: a verdict, and the steps that lead to it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Self

from lineabase.reports.explain._citation import Citation
from lineabase.reports.explain.wording import Wording

Row = dict[str, Any]


@dataclass
class Table:
    name: str
    columns: list[str]
    rows: list[Row]


@dataclass
class Step:
    """`facts` are mart columns. A sentence may quote them, or a parameter, which is then listed in `quoted`."""

    name: str
    basis: str
    facts: Row
    wording: Wording
    parameters: dict[str, Row]
    blocks: list[str | Table] = field(default_factory=list)
    quoted: dict[str, Row] = field(default_factory=dict)
    # What the page draws beside the step: a chart's name and its data.
    chart: tuple[str, Row] | None = None
    # The files that its sentences and tables name, by their labels.
    files: dict[str, Row] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return self.words(f"title.{self.name}")

    def words(self, key: str, /, **values: Any) -> str:
        def value_of(name: str) -> Any:
            if name in values or name in self.facts:
                return self._noted(values.get(name, self.facts.get(name)))
            self.quoted[name] = self.parameters[name]
            return self.parameters[name]["value"]

        return self.wording.fill(self.wording.phrase(key), value_of)

    def say(self, key: str, /, **values: Any) -> Self:
        self.blocks.append(self.words(key, **values))
        return self

    def show(self, name: str, rows: Iterable[Row], columns: str) -> Self:
        """A table of those of `columns` that hold anything."""
        rows = list(rows)
        if held := [column for column in columns.split() if any(row.get(column) is not None for row in rows)]:
            cells = [{column: self._noted(row.get(column)) for column in held} for row in rows]
            self.blocks.append(Table(name, held, cells))
        return self

    def _noted(self, value: Any) -> Any:
        if isinstance(value, Citation):
            self.files[value.label] = value.file
        return value


@dataclass
class Explanation:
    kind: str
    id: str
    name: str | None
    date: date
    verdict: list[str] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    # The DDV frontiers behind a contract or an offer.
    frontiers: list["Explanation"] = field(default_factory=list)

    def all_steps(self) -> list[Step]:
        return [*self.steps, *(step for frontier in self.frontiers for step in frontier.steps)]
