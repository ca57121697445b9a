"""The ways in which a file can lay out an extract, and what its name says about which it is."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date
from pathlib import PurePosixPath
from typing import Literal

from lineabase.compat.released_reader._extracts import EXTRACTS, Column, Extract
from lineabase.compat.released_reader._extracts.definitions import DAY, HOUR_OF_DAY, KWH
from lineabase.compat.released_reader._extracts.model import HOUR_KWH, TIMESTAMP, Rule
from lineabase.compat.released_reader._extracts.vocabulary import KIND_ALIASES, fold
from lineabase.compat.released_reader.dates import month_number
from lineabase.intake.reader.outcome import refusal


@dataclass(frozen=True)
class Layout:
    """`source` defines the file's own columns, under the kind of the extract that it feeds."""

    source: Extract
    title: str = ""
    shape: Literal["records", "register", "hourly", "intervals"] = "records"
    # SQL from the table `source` to the extract's columns; `{day}` is the day in the file's name.
    select: str | None = None
    stated: tuple[str, ...] | None = None
    # Checked on the rows that `select` gives; and on the file's own rows, as warnings.
    result_rules: tuple[Rule, ...] = ()
    cautions: tuple[Rule, ...] = ()
    # Only lines with one of these values in this column are read.
    only: tuple[str, tuple[str, ...]] | None = None
    # The file has no date column: its name and folder give the day.
    dated_by_name: bool = False
    # The publisher always writes a decimal point.
    decimal_point: bool = False
    # Of the column `value`, where the extract's columns do not tell.
    unit: str | None = None
    # Any further column would make it another series.
    is_closed: bool = False

    @property
    def kind(self) -> str:
        return self.source.kind


def _readings(*columns: Column, without: tuple[str, ...]) -> Extract:
    readings = EXTRACTS["readings"]
    return replace(readings, columns=(*(c for c in readings.columns if c.name not in without), *columns))


_ENERGY = Column("kwh", HOUR_KWH, "", aliases=("valor", "value"))
_INTERVAL_START = Column("interval_start", TIMESTAMP, "")
_INTERVAL_END = Column("interval_end", TIMESTAMP, "")
REGISTER = Layout(
    _readings(replace(KWH, name="reading"), without=("kwh",)), "25 cumulative readings a line", "register"
)
HOURLY = Layout(EXTRACTS["readings"], "24 hourly values a line", "hourly")
_READINGS = (
    REGISTER,
    HOURLY,
    *(
        # With a date column, the stamps may be times alone.
        Layout(_readings(*stamps, DAY.optional(), _ENERGY, without=("kwh", "date")), "intervals", "intervals")
        for stamps in ((_INTERVAL_START, _INTERVAL_END), (_INTERVAL_START,), (_INTERVAL_END,))
    ),
    Layout(_readings(HOUR_OF_DAY, _ENERGY, without=("kwh",)), "an hour a line", "intervals"),
)
INTERVALS = _READINGS[2]

STAMPED_MARKET_HOURS = Layout(
    replace(
        EXTRACTS["market_hours"],
        key=("interval_start",),
        columns=(
            replace(_INTERVAL_START, aliases=("datetime", "fecha hora")),
            *(column for column in EXTRACTS["market_hours"].columns if column.may_be_absent),
        ),
        rules=(
            Rule(
                "interval_start <> date_trunc('hour', interval_start)",
                "interval_start",
                "the time is not on the hour",
                "Give the start of each hour",
            ),
        ),
    ),
    "each hour known by its start",
    select="SELECT *, interval_start::DATE AS date, hour(interval_start) + 1 AS hour FROM source",
)


def own_layouts(kind: str) -> tuple[Layout, ...]:
    if kind == "readings":
        return _READINGS
    plain = Layout(EXTRACTS[kind])
    return (plain, STAMPED_MARKET_HOURS) if kind == "market_hours" else (plain,)


def kind_of(name: str, without: Collection[str] = ()) -> str | None:
    """The nearest folder named for a kind, else the longest kind that the file's name starts with."""
    *folders, file = (re.sub(r"[- ]", "_", part.casefold()) for part in PurePosixPath(name).parts or ("",))
    kinds = [kind for kind in EXTRACTS if kind not in without]
    for folder in reversed(folders):
        if folder in kinds:
            return folder
    return max((kind for kind in kinds if file.startswith(kind)), key=len, default=None)


def kind_in_spanish(name: str) -> str | None:
    """As `kind_of`, by the kinds' Spanish names."""
    *folders, file = map(fold, PurePosixPath(name).parts or ("",))
    kinds = {fold(spanish): kind for kind, names in KIND_ALIASES.items() for spanish in names}
    in_folder = next((kinds[folder] for folder in reversed(folders) if folder in kinds), None)
    in_name = kinds.get(max((spanish for spanish in kinds if file.startswith(spanish)), key=len, default=""))
    # A folder named "pruebas" is as often a place to try things out.
    return in_name if in_folder in (None, "tests") and in_name else in_folder


def asic_version(name: str) -> int | None:
    """The rank of the settlement version in the extension: tx1 < tx2 < txr < txf < tx3 < ... < tx10."""
    found = re.search(r"\.tx(r|f|[1-9]\d?)(?:\.gz)?$", name, re.IGNORECASE)
    if not found:
        return None
    return {"1": 1, "2": 2, "r": 3, "f": 4}.get(found[1].lower()) or int(found[1]) + 2


def day_in_name(name: str) -> date:
    """An ASIC file's day: `MMDD` from its name, and the year from the nearest folder that has one."""
    path = PurePosixPath(name)
    month_day = re.match(r"[a-z]+(\d\d)(\d\d)(?!\d)", path.name, re.IGNORECASE)
    years = re.findall(r"(?<!\d)(20\d\d)(?:\d\d)?(?!\d)", str(path.parent))
    if month_day and years:
        try:
            return date(int(years[-1]), int(month_day[1]), int(month_day[2]))
        except ValueError:
            pass
    raise refusal(
        "an ASIC file takes its day from its name and its year from its folder, and these give no date",
        "Keep the ASIC's name and put the file in a folder named for its month, as in 2024-05/aenc0531.tx2",
    )


def refuse_other_month(name: str, day: date) -> None:
    """December's last files are published in January, and in that month's folder would be dated a year late."""
    folder = str(PurePosixPath(name).parent)
    around = rf"(?<!\d)(?:(0?[1-9]|1[0-2])[-_. ])?{day.year}(?:[-_/. ]?(0[1-9]|1[0-2]|(?<!\d)[1-9])(?!\d))?"
    numbers = [after or before for before, after in re.findall(around, folder)]
    names = (month_number(word) for word in re.findall(r"[A-Za-z]+", PurePosixPath(folder).name))
    month = int(numbers[-1]) if numbers and numbers[-1] else next(filter(None, names), day.month)
    if month != day.month:
        cause = f"the folder says month {month:02} and the name says month {day.month:02}, so the year is in doubt"
        raise refusal(cause, f"Put the file in the folder of its own year and month, such as YYYY-{day.month:02}")
