"""What reading a file gives: its parts, or the reasons to refuse it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from lineabase.workspace.errors import LineabaseError

MAX_PROBLEMS = 50


@dataclass(frozen=True)
class ReadPart:
    """A plain file, a member of a zip or a sheet of a workbook, written as `<load_id>.parquet`."""

    load_id: int
    kind: str
    member: str | None
    rows: int
    dialect: str
    warnings: list[str]
    asic_version: int | None
    # The settings that say in full how it was read.
    layout: Mapping[str, object] = field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class Problem:
    line: int | None
    column: str | None
    cause: str
    remedy: str
    member: str | None = None
    # The file settings that would each settle it, the likeliest first.
    answers: tuple[Mapping[str, object], ...] = field(default=(), compare=False)
    # What the file gave when each of them was tried.
    results: tuple[str, ...] = field(default=(), compare=False)

    def __str__(self) -> str:
        places = (self.member, self.line and f"line {self.line}", self.column and f"column {self.column}")
        where = ", ".join(place for place in places if place)
        remedy = self.remedy[:1].upper() + self.remedy[1:].rstrip(".")
        return f"{where}{': ' if where else ''}{self.cause}. {remedy}."


class FileRefused(LineabaseError):
    """The file's content is wrong, and nothing of it was written."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = sorted(problems, key=lambda problem: problem.line or 0)[:MAX_PROBLEMS]
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class NoTableFound(FileRefused):
    """Nothing in it resembles an extract: fatal for a file, but usual for a workbook's cover sheet."""


class OtherChannel(NoTableFound):
    """A table of something other than the active energy that is settled. Beside one that is, it is only left out."""


def question(
    cause: str, remedy: str, *answers: Mapping[str, object], line: int | None = None, column: str | None = None
) -> FileRefused:
    """A refusal that a setting settles."""
    return FileRefused([Problem(line, column, cause, remedy, answers=answers)])


def either(name: str, *values: object) -> tuple[Mapping[str, object], ...]:
    return tuple({name: value} for value in values)


def refusal(cause: str, remedy: str, line: int | None = None, column: str | None = None) -> FileRefused:
    return FileRefused([Problem(line, column, cause, remedy)])


def setting(text: str) -> str:
    return f"set {text} under [files] in lineabase.toml"


def quoted(cell: str, confidential: bool = False) -> str:
    """A cell as a message shows it: short, with control characters escaped."""
    return "the value" if confidential else repr(cell if len(cell) <= 60 else cell[:57] + "...")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
