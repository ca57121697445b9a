"""What a workspace has of a series, loaded or pulled and waiting, and the files that add to it."""

import csv
import io
import re
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path

import duckdb

from lineabase.intake import raw
from lineabase.intake.extracts import EXTRACTS
from lineabase.intake.pull.series import Rows, Series
from lineabase.intake.pull.services import SYSTEM
from lineabase.workspace import Workspace, clock, durable
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.file_options import PULLED_NAME
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.sql import exact_path, literal

# Names start with it, so that in one run a file of the user's own is loaded later, and wins.
STAMP = "%Y%m%d-%H%M%S"
_IN_FORCE = "(from held qualify row_number() over (partition by date, key order by load_id desc) = 1)"


@dataclass
class Day:
    """The values in force, and the row and column of those that came in the user's own files."""

    rows: Rows = field(default_factory=dict)
    own: set[tuple[str, str]] = field(default_factory=set)
    # The rows that were pulled from the series' former metric.
    outdated: set[str] = field(default_factory=set)


class Holdings:
    def __init__(
        self, workspace: Workspace, con: duckdb.DuckDBPyConnection, series: Series, *, with_inbox: bool = True
    ) -> None:
        self._folder, self._con, self._series = workspace.inbox / series.kind, con, series
        ledger, extract = Ledger(workspace.archive), EXTRACTS[series.kind]
        self._outdated_loads = {
            load.load_id
            for file in ledger.active_files
            for load in file.loads
            if load.kind == series.kind
            and PULLED_NAME.fullmatch(file.name)
            and self._is_outdated(workspace.archive / file.archive_path)
        }
        types = {name: extract.raw_columns()[name] for name in series.header}
        columns = ", ".join(series.columns)
        key = f"cast({series.row_key} as varchar)" if series.row_key else "''"
        declared = ", ".join(f"{name} {types[name]}" for name in series.columns)
        con.execute(f"""
            create or replace temp table held (
                date date, key varchar, load_id bigint, is_pulled bool, stated varchar, {declared}
            )
        """)
        if paths := raw.paths_of(workspace, ledger.active_loads, series.kind):
            pulled = [load.load_id for file in ledger.files if PULLED_NAME.fullmatch(file.name) for load in file.loads]
            pieces = dict.fromkeys(map(_piece, series.columns))
            # Where the series is in several pieces, a row takes those that it does not state from the rows before.
            in_force = (
                f"arg_max_null({name}, _load_id) filter (contains(stated, ',{name},')) over so_far"
                if len(pieces) > 1
                else name
                for name in series.columns
            )
            con.execute(f"""
                insert into held
                select date, {key}, _load_id, _load_id in (select unnest({pulled}::bigint[])), stated,
                    {", ".join(in_force)}
                from (
                    -- A load with no list of what it states speaks for everything.
                    select *, coalesce(_stated, ',{",".join(pieces)},') as stated from (
                        from {raw.parquet(paths, by_name=True)}
                        union all by name select null::varchar as _stated where false
                    )
                )
                where {" or ".join(f"contains(stated, ',{piece},')" for piece in pieces)}
                window so_far as (partition by date order by _load_id)
            """)
        layout = ", ".join(f"{name}: {literal(kind)}" for name, kind in types.items())
        for load_id, path in enumerate(self._waiting("????-??") if with_inbox else [], ledger.next_load_id):
            if self._is_outdated(path):
                self._outdated_loads.add(load_id)
            try:
                con.execute(f"""
                    insert into held select date, {key}, {load_id}, true, '', {columns} from read_csv(
                        {exact_path(path)}, skip = 1, header = true, auto_detect = false, columns = {{{layout}}},
                        hive_partitioning = false
                    )
                """)
            except (duckdb.InvalidInputException, duckdb.ConversionException):
                raise LineabaseError(f"{path} was changed after it was pulled; delete it and pull again") from None

    def _is_outdated(self, path: Path) -> bool:
        """A pulled file's first line ends with the metrics that it came from. A lost file's days are pulled again."""
        if not self._series.former_metric:
            return False
        if not path.exists():
            return True
        with path.open("rb") as file:
            return file.readline().rstrip(b'"\r\n').endswith(f" {self._series.former_metric}".encode())

    def whole_days(self) -> set[date]:
        return set(self.totals())

    def totals(self) -> dict[date, Decimal]:
        """Of each whole day."""
        value = f"coalesce({', '.join(self._series.columns)})"
        query = f"select date, sum({value}) from {_IN_FORCE} group by date having count({value}) >= {self.rows_a_day}"
        return dict(self._con.execute(query).fetchall())

    def outdated_days(self) -> set[date]:
        loads = f"select unnest({sorted(self._outdated_loads)}::bigint[])"
        return {
            day for (day,) in self._con.execute(f"select date from {_IN_FORCE} where load_id in ({loads})").fetchall()
        }

    @property
    def rows_a_day(self) -> int:
        return 24 if self._series.row_key == "hour" else 1

    def pulled_span(self) -> tuple[date | None, date | None]:
        [(first, last)] = self._con.execute("select min(date), max(date) from held where is_pulled").fetchall()
        return first, last

    def days(self, first: date, last: date) -> defaultdict[date, Day]:
        days: defaultdict[date, Day] = defaultdict(Day)
        query = f"from held where date between date '{first}' and date '{last}' order by load_id"
        for when, key, load_id, is_pulled, stated, *values in self._con.execute(query).fetchall():
            day = days[when]
            day.outdated.discard(key)
            if load_id in self._outdated_loads:
                day.outdated.add(key)
            before = day.rows.get(key, {})
            day.rows[key] = row = {
                column: value for column, value in zip(self._series.columns, values, strict=True) if value is not None
            }
            for column in self._series.columns:
                if column in row and not is_pulled and f",{_piece(column)}," in stated:
                    day.own.add((key, column))
                # A pulled row repeats the user's value where it adds another beside it.
                elif row.get(column) != before.get(column):
                    day.own.discard((key, column))
        return days

    def changes(self, held: Day, pulled: Rows, overwrite: bool) -> tuple[Rows, bool]:
        """The rows to write, whole, since a row replaces the earlier one; and whether the user's values differ."""
        # The user may know plants and retailers by other ids, and XM's would then count them twice.
        is_own_day = bool(held.own) and self._series.entity != SYSTEM
        changed: Rows = {}
        differs = False
        if pulled:
            # A pulled 0 takes the agent out of the day: see stg_retailer_demand.
            zero = dict.fromkeys(self._series.columns, Decimal(0))
            changed = {key: pulled.get(key, zero) for key in sorted(held.outdated)}
        for key, row in pulled.items():
            if key in held.outdated:
                continue
            before = held.rows.get(key, {})
            for column, value in row.items():
                if value == before.get(column):
                    continue
                if not overwrite and (is_own_day or (key, column) in held.own):
                    differs = True
                else:
                    changed.setdefault(key, dict(before))[column] = value
        return changed, differs

    def write(self, days: dict[date, Rows], source: str) -> Path:
        """Puts one month's rows in the inbox, and takes them out of earlier pulls that still wait there."""
        series, month = self._series, f"{min(days):%Y-%m}"
        earlier = self._waiting(month)
        stamps = [datetime.strptime(path.name.partition("_")[0], STAMP) + timedelta(seconds=1) for path in earlier]
        path = self._folder / f"{max([clock.now(), *stamps]):{STAMP}}_xm_{series.name}_{month}.csv"
        lines = [
            [str(day), *filter(None, [key]), *(f"{row[name]:f}" if name in row else "" for name in series.columns)]
            for day, rows in sorted(days.items())
            for key, row in rows.items()
        ]
        # With the exact time in it, a value that is revised and then revised back is no repeat of the first file.
        title = f"Pulled from XM at {datetime.now(clock.BOGOTA).isoformat()}: {source}"
        _write_csv(path, [[title], series.header, *lines])

        width = len(series.header) - len(series.columns)
        replaced = {tuple(line[:width]) for line in lines}
        for waiting in earlier:
            found = list(csv.reader(waiting.read_text(encoding="utf-8").splitlines()))
            kept = [line for line in found if tuple(line[:width]) not in replaced]
            if len(kept) <= 2:
                waiting.unlink()
            elif kept != found:
                _write_csv(waiting, kept)
        return path

    def _waiting(self, month: str) -> list[Path]:
        paths = self._folder.glob(f"*_xm_{self._series.name}_{month}.csv")
        return sorted(path for path in paths if PULLED_NAME.fullmatch(f"{self._folder.name}/{path.name}"))


def _piece(column: str) -> str:
    return re.sub(r"_\d\d$", "", column)


def _write_csv(path: Path, lines: list[list[str]]) -> None:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(lines)
    durable.write_text(path, text.getvalue())
