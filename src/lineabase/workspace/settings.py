"""`lineabase.toml`: what a workspace may set, checked before any work starts."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from decimal import Decimal
from pathlib import Path
from types import UnionType
from typing import TYPE_CHECKING, Any, Literal, TypeVar, get_args, get_origin

from lineabase.workspace.errors import UsageError
from lineabase.workspace.file_options import options_for

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

FILE_NAME = "lineabase.toml"
FORMAT_VERSION = 1

TEMPLATE = f"""\
# The layout of this workspace. Leave it as it is.
format_version = {FORMAT_VERSION}

# Every setting below shows its default; docs/settings.md in the project explains them.

[rules]
# require_reported_at = false   # true: a report with no time stamp is late
# reject_bad_curves = false     # true: missing or unbalanced hourly curves reject a contract (art. 10.3)
# aenc_is_at_stn = true         # false: the ASIC's aenc is taken as it is, not divided by the loss factor
# test_seed = 1                 # the draw of proposed test days

# [baseline]
# lag_days = 0                  # 0 to 7: how many days before the eve of a calculation its sample ends
# window = "measured"           # or "calendar"
# zero_days = "replaced"        # or "dropped", "kept"
# trim = "before_replacing"     # or "after_replacing"
# holidays = "added"            # or "sample", "trimmed"

[restatements]
# limit_cop = 1000000           # not set: no limit. Over it, or in a closed month, a run needs --accept-restatements

[engine]
# target = "duckdb"             # or "spark"
# memory_limit = "4GB"

[files]
# decimal_mark = "."            # only where a file is ambiguous

[mail]
# host = "smtp.example.org"     # with none, mail is written to outbox/
# notice_days = 0               # how many of a first load's last days get their notices
# notices = "all"               # "addressed": only to frontiers with a contact_email; "none": mail nobody
# reminder_hours = 26           # the longest wait for the next run: a deadline nearer than this gets its reminder

# [portal]
# agents = []                   # those whose private sites the daily DAG rebuilds

# [[holidays]]
# date = 2027-03-01
# name = "Día cívico"

# [[parameters]]
# name = "rd_minimum_offer_mwh"
# valid_from = 2027-01-01
# value = 0.5
# source = "the resolution and article that set it"
"""


@dataclass(frozen=True)
class Rules:
    require_reported_at: bool = False
    reject_bad_curves: bool = False
    test_seed: int = 1
    aenc_is_at_stn: bool = True


@dataclass(frozen=True)
class Baseline:
    """What Anexo 1, 1.1 leaves to the ASIC's procedure. The first value of each is our own reading."""

    lag_days: Literal[0, 1, 2, 3, 4, 5, 6, 7] = 0
    window: Literal["measured", "calendar"] = "measured"
    zero_days: Literal["replaced", "dropped", "kept"] = "replaced"
    trim: Literal["before_replacing", "after_replacing"] = "before_replacing"
    holidays: Literal["added", "sample", "trimmed"] = "added"


@dataclass(frozen=True)
class Engine:
    target: Literal["duckdb", "spark"] = "duckdb"
    memory_limit: str = "4GB"
    threads: int | None = None
    storage: str = "store"
    batch_rows: int = 1_600_000
    keep_superseded_hours: int = 48

    def __post_init__(self) -> None:
        if not re.fullmatch(r"\d+(\.\d+)? ?[MGT]i?B", self.memory_limit):
            raise UsageError(f'{FILE_NAME}: engine.memory_limit is {self.memory_limit!r}; write it like "4GB"')
        if self.batch_rows < 1 or self.threads == 0:
            raise UsageError(f"{FILE_NAME}: engine.batch_rows and engine.threads must be above 0")
        if "://" in self.storage:
            raise UsageError(f"{FILE_NAME}: engine.storage is a URL; mount that storage and give its path")

    @property
    def memory_megabytes(self) -> float:
        number, unit = re.findall(r"([\d.]+) ?([MGT])", self.memory_limit)[0]
        return float(float(number) * 1024 ** "MGT".index(unit))

    @property
    def rows_at_once(self) -> int:
        """A batch gathers lists, which cannot spill, so a low memory limit makes it smaller."""
        return max(1, min(self.batch_rows, int(self.memory_megabytes * 400)))


@dataclass(frozen=True)
class Spark:
    master: str = "local[*]"
    conf: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Inbox:
    quiet_seconds: int = 1


@dataclass(frozen=True)
class Mail:
    host: str | None = None
    port: int = 587
    security: Literal["starttls", "tls", "none"] = "starttls"
    username: str | None = None
    sender: str = "lineabase@localhost"
    operators: tuple[str, ...] = ()
    notice_days: int = 0
    notices: Literal["all", "addressed", "none"] = "all"
    # Two hours over a day, since a daily run does not always end at the same time.
    reminder_hours: int = 26


PULLED_SERIES = (
    "spot_price",
    "scarcity_prices",
    "demand",
    "spot_purchases",
    "retailer_demand",
    "offers",
    "availability",
)


@dataclass(frozen=True)
class Pull:
    sinergox_url: str = "https://servapibi.xm.com.co"
    simem_url: str = "https://www.simem.co/backend-files/api/PublicData"
    series: tuple[str, ...] = PULLED_SERIES
    since: date | None = None
    revision_days: int = 60
    timeout_seconds: int = 120
    retries: int = 2
    max_reply_mb: int = 50

    def __post_init__(self) -> None:
        for name, url in (("sinergox_url", self.sinergox_url), ("simem_url", self.simem_url)):
            # An address is written into each pulled file, so it may carry no password.
            if not re.fullmatch(r"https?://[\w.:\[\]-]+(/[\w./%~-]*)?", url) and (url or name != "simem_url"):
                raise UsageError(f"{FILE_NAME}: pull.{name} must be an http(s) address with no login and no query")
        if unknown := [name for name in self.series if name not in PULLED_SERIES]:
            raise UsageError(f"{FILE_NAME}: pull.series has {unknown[0]!r}; the choices are {', '.join(PULLED_SERIES)}")
        for name, least, most in (("revision_days", 0, 3660), ("timeout_seconds", 1, 3600), ("retries", 0, 10)):
            if not least <= getattr(self, name) <= most:
                raise UsageError(f"{FILE_NAME}: pull.{name} must be from {least} to {most}")


@dataclass(frozen=True)
class Restatements:
    limit_cop: Decimal | None = None
    limit_kwh: Decimal | None = None
    guard_closed_months: bool | None = None

    @property
    def has_limit(self) -> bool:
        return self.limit_cop is not None or self.limit_kwh is not None

    @property
    def guards_closed_months(self) -> bool:
        return self.has_limit if self.guard_closed_months is None else self.guard_closed_months


@dataclass(frozen=True)
class Status:
    silent_days: int = 1
    stale_hours: int = 36
    ignore: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        # Only what depends on others. A fault of the workspace itself is never silenced.
        choices = ("waiting_filings", "pending_offers", "tests_overdue")
        if unknown := [code for code in self.ignore if code not in choices]:
            raise UsageError(f"{FILE_NAME}: status.ignore has {unknown[0]!r}; the choices are {', '.join(choices)}")


@dataclass(frozen=True)
class Postgres:
    schema: str = "lineabase"
    wait_seconds: int = 60

    def __post_init__(self) -> None:
        if not re.fullmatch(r"(?!pg_)[a-z_][a-z0-9_]{0,62}", self.schema):
            raise UsageError(
                f"{FILE_NAME}: postgres.schema is {self.schema!r}; use up to 63 lower-case letters, digits and _, "
                "and start with neither a digit nor pg_"
            )
        if not 1 <= self.wait_seconds <= 3600:
            raise UsageError(f"{FILE_NAME}: postgres.wait_seconds must be from 1 to 3600")


@dataclass(frozen=True)
class Privacy:
    open_sample_days: bool = False


@dataclass(frozen=True)
class _Portfolio:
    max_test_failure: Decimal = Decimal("0.1")
    max_test_failure_near_ban: Decimal = Decimal("0.03")

    def __post_init__(self) -> None:
        for setting in fields(self):
            if getattr(self, setting.name) >= 1:
                raise UsageError(f"{FILE_NAME}: portfolio.{setting.name} is a fraction under 1; write 0.1 for 10%")


@dataclass(frozen=True)
class _Portal:
    agents: tuple[str, ...] = ()


@dataclass(frozen=True)
class Holiday:
    date: date
    name: str


@dataclass(frozen=True)
class ParameterOverride:
    name: str
    valid_from: date
    value: Decimal
    source: str | None = None


@dataclass(frozen=True)
class Settings:
    text: str
    rules: Rules
    engine: Engine
    spark: Spark
    inbox: Inbox
    mail: Mail
    files: dict[str, Any]
    holidays: tuple[Holiday, ...]
    parameters: tuple[ParameterOverride, ...]
    pull: Pull = Pull()
    postgres: Postgres = Postgres()
    restatements: Restatements = Restatements()
    status: Status = Status()
    baseline: Baseline = Baseline()
    privacy: Privacy = Privacy()
    portfolio: _Portfolio = field(default_factory=_Portfolio)
    portal: _Portal = _Portal()


def settings_in(folder: Path | None) -> Settings:
    """For a command that needs no workspace: the file may be absent, or hold only the tables that it needs."""
    if folder and not folder.is_dir():
        raise UsageError(f"there is no folder {folder}; name the one that holds {FILE_NAME}")
    try:
        text = (folder / FILE_NAME).read_text(encoding="utf-8-sig") if folder and (folder / FILE_NAME).exists() else ""
    except UnicodeDecodeError:
        raise UsageError(f"{FILE_NAME} in {folder} is not UTF-8; save it again in that encoding") from None
    return parse_settings(text, needs_version=False)


def parse_settings(text: str, needs_version: bool = True) -> Settings:
    try:
        document = tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"{FILE_NAME} is not valid TOML: {error}. Correct that line.") from None
    version = document.pop("format_version", None if needs_version else FORMAT_VERSION)
    if isinstance(version, str) and version.strip().isdigit():
        raise UsageError(f"{FILE_NAME} has format_version in quotes; remove them: format_version = {version.strip()}")
    if version != FORMAT_VERSION:
        remedy = "upgrade lineabase" if isinstance(version, int) and version > FORMAT_VERSION else "restore that line"
        raise UsageError(f"{FILE_NAME} has format_version {version}, and this release reads {FORMAT_VERSION}; {remedy}")
    _refuse_unknown("", document, [section.name for section in fields(Settings) if section.name != "text"])
    files = _checked("files", document.get("files", {}), dict[str, Any])
    options_for(files, "")
    return Settings(
        text=text,
        rules=_section(Rules, "rules", document.get("rules", {})),
        engine=_section(Engine, "engine", document.get("engine", {})),
        spark=_section(Spark, "spark", document.get("spark", {})),
        inbox=_section(Inbox, "inbox", document.get("inbox", {})),
        mail=_section(Mail, "mail", document.get("mail", {})),
        files=files,
        holidays=_sections(Holiday, "holidays", document.get("holidays", [])),
        parameters=_sections(ParameterOverride, "parameters", document.get("parameters", [])),
        postgres=_section(Postgres, "postgres", document.get("postgres", {})),
        pull=_section(Pull, "pull", document.get("pull", {})),
        restatements=_section(Restatements, "restatements", document.get("restatements", {})),
        status=_section(Status, "status", document.get("status", {})),
        baseline=_section(Baseline, "baseline", document.get("baseline", {})),
        privacy=_section(Privacy, "privacy", document.get("privacy", {})),
        portfolio=_section(_Portfolio, "portfolio", document.get("portfolio", {})),
        portal=_section(_Portal, "portal", document.get("portal", {})),
    )


Section = TypeVar("Section", bound="DataclassInstance")


def _sections(kind: type[Section], name: str, tables: object) -> tuple[Section, ...]:
    if not isinstance(tables, list):
        raise UsageError(f"{FILE_NAME}: start each of the {name} with the line [[{name}]]")
    return tuple(_section(kind, name, table) for table in tables)


def _section(kind: type[Section], name: str, table: Any) -> Section:
    types = {setting.name: setting.type for setting in fields(kind)}
    _refuse_unknown(f"{name}.", _checked(name, table, dict[str, Any]), list(types))
    values = {key: _checked(f"{name}.{key}", value, types[key]) for key, value in table.items()}
    try:
        return kind(**values)
    except TypeError:
        raise UsageError(f"{FILE_NAME}: an entry of [[{name}]] is incomplete; give {', '.join(types)}") from None


def _refuse_unknown(prefix: str, table: Mapping[str, Any], known: list[str]) -> None:
    for key in table:
        if key not in known:
            raise UsageError(f"{FILE_NAME}: there is no setting {prefix}{key}; the choices are {', '.join(known)}")


_WANTED: dict[object, str] = {
    bool: "true or false",
    int: "a whole number, 0 or more",
    Decimal: "a number, 0 or more",
    str: "text in quotes",
    date: "a date with no quotes, such as 2027-01-31",
    tuple: "a list of texts",
    dict: "a table",
}


def _checked(name: str, value: Any, declared: Any) -> Any:
    if isinstance(declared, UnionType):
        declared = get_args(declared)[0]
    kind = get_origin(declared) or declared
    if kind is Literal:
        # To Python, true and 1.0 are both equal to 1.
        if any(type(value) is type(choice) and value == choice for choice in get_args(declared)):
            return value
        raise UsageError(f"{FILE_NAME}: {name} is {value!r}; use one of {', '.join(map(repr, get_args(declared)))}")
    if kind is tuple and isinstance(value, list) and all(isinstance(item, str) for item in value):
        return tuple(value)
    if kind is Decimal and type(value) is int:
        value = Decimal(value)
    if type(value) is not kind or (kind in (int, Decimal) and not (Decimal(value).is_finite() and value >= 0)):
        raise UsageError(f"{FILE_NAME}: {name} is {value!r}; it must be {_WANTED[kind]}")
    return value
