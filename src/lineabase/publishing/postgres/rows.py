"""Makes a table's rows equal its mart's, writing only those that differ.

A mart is cut into slices, by its date. The server keeps a digest of each slice as last sent. A new slice is copied
straight in; a changed one is copied to a temporary table, and the server takes from it only the rows that differ.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import duckdb

from lineabase.publishing.postgres.catalog import Mart
from lineabase.publishing.postgres.server import Server
from lineabase.workspace.sql import exact_path, identifier, literal

# By folder of Parquet, then by slice: the rows, and the sum of their hashes. Any other mart is one folder, "".
Digests = dict[str, dict[str, list[int]]]
# The slice of rows with no date, and the only one of a mart with no date.
UNDATED = ""
ROWS_AT_ONCE = 200_000
BYTES_AT_ONCE = 1 << 17
STAGED = "pg_temp.staged"


@dataclass
class Copier:
    server: Server
    con: duckdb.DuckDBPyConnection
    # Rows pass through this file, so memory does not grow with them.
    scratch: Path
    written: int = 0
    removed: int = 0

    def digests(self, mart: Mart, folders: Sequence[Path], known: Digests) -> Digests:
        """A published folder never changes, so one that the server has seen is not read again."""
        if not folders:
            return {"": self._digests_of(mart, mart.source)}
        return {
            folder.name: known.get(folder.name)
            or self._digests_of(mart, f"read_parquet({exact_path(folder)} || '/*.parquet', hive_partitioning = false)")
            for folder in folders
        }

    def fill(self, mart: Mart, wanted: Digests) -> None:
        """For an empty table."""
        slices = _by_slice(wanted)
        for batch in _batches(slices, slices):
            self.written += self._copy(mart, batch, self.server.name(mart.name))

    def update(self, mart: Mart, columns: Iterable[str], wanted: Digests, held: Digests | None) -> None:
        """`columns` are the table's own. With `held` unknown, every row is compared."""
        table, now, before = self.server.name(mart.name), _by_slice(wanted), _by_slice(held or {})
        if held is None or before.keys() - now.keys():
            gone = _within(mart, before.keys() - now.keys()) if held else f"({_within(mart, now)}) is not true"
            self.removed += self.server.con.execute(f"delete from {table} as held where {gone}").rowcount
        new = [] if held is None else [name for name in now if name not in before]
        for batch in _batches(new, now):
            self.written += self._copy(mart, batch, table)
        for batch in _batches((name for name in now if held is None or before.get(name, now[name]) != now[name]), now):
            self._merge(mart, list(map(identifier, columns)), batch)

    def _merge(self, mart: Mart, columns: list[str], slices: list[str]) -> None:
        table, within, execute = self.server.name(mart.name), _within(mart, slices), self.server.con.execute
        if not mart.key.columns:
            self.removed += execute(f"delete from {table} as held where {within}").rowcount
            self.written += self._copy(mart, slices, table)
            return

        def row(alias: str, names: Iterable[str]) -> str:
            return f"row({', '.join(f'{alias}.{name}' for name in names)})"

        key = list(map(identifier, mart.key.columns))
        # As text, a null equals a null in a way that a hash join can use.
        as_text = "" if mart.key.is_primary else "::text"
        same_key = f"{row('held', key)}{as_text} = {row('staged', key)}{as_text}"
        same_row = f"{row('held', columns)} is not distinct from {row('staged', columns)}"
        execute(f"create temp table staged (like {table})")
        self._copy(mart, slices, STAGED)
        execute(f"analyze {STAGED} ({', '.join(key)})")
        self.removed += execute(
            f"delete from {table} as held "
            f"where {within} and not exists (select from {STAGED} where {same_key} and {same_row})"
        ).rowcount
        self.written += execute(
            f"insert into {table} select * from {STAGED} "
            f"where not exists (select from {table} as held where {within} and {same_key})"
        ).rowcount
        execute(f"drop table {STAGED}")

    def _copy(self, mart: Mart, slices: list[str], table: str) -> int:
        cells = ", ".join(_cell(identifier(name), column.type) for name, column in mart.columns.items())
        # Quoted, no text can be taken for a null or for the end of the data.
        texts = ", ".join(identifier(name) for name, column in mart.columns.items() if column.type == "text")
        self.con.execute(
            f"copy (select {cells} from {mart.source} as held where {_within(mart, slices)}) "
            f"to {literal(self.scratch)} (format csv, header false{texts and f', force_quote ({texts})'})"
        ).fetchall()
        with self.server.con.cursor() as cursor, self.scratch.open("rb") as file:
            with cursor.copy(f"copy {table} ({', '.join(map(identifier, mart.columns))}) from stdin csv") as copy:
                while block := file.read(BYTES_AT_ONCE):
                    copy.write(block)
            return cursor.rowcount

    def _digests_of(self, mart: Mart, source: str) -> dict[str, list[int]]:
        # DuckDB gives 0 and -0.01 one hash where a decimal takes 128 bits, and so may a nested value hide a change.
        cells = ", ".join(
            identifier(name) + ("::varchar" if _hashes_loosely(column.type) else "")
            for name, column in mart.columns.items()
        )
        day = identifier(mart.slice_column) if mart.slice_column else "null"
        found = self.con.execute(
            f"select {day}::varchar, count(*), sum(hash(hash({cells}))) from {source} group by 1"
        ).fetchall()
        return {name or UNDATED: [rows, digest] for name, rows, digest in found}


def _hashes_loosely(kind: str) -> bool:
    return kind == "jsonb" or (kind.startswith("numeric(") and int(kind[len("numeric(") :].split(",")[0]) > 18)


def _cell(name: str, kind: str) -> str:
    """PostgreSQL's text cannot hold a NUL, which a rejected line may have."""
    if kind == "jsonb":
        return f"to_json({name})"
    return f"replace({name}::varchar, chr(0), chr(65533)) as {name}" if kind == "text" else name


def _by_slice(digests: Digests) -> dict[str, tuple[int, int]]:
    slices: dict[str, tuple[int, int]] = defaultdict(lambda: (0, 0))
    for folder in digests.values():
        for name, (rows, digest) in folder.items():
            slices[name] = (slices[name][0] + rows, slices[name][1] + digest)
    return dict(slices)


def _batches(names: Iterable[str], slices: dict[str, tuple[int, int]]) -> Iterator[list[str]]:
    batch: list[str] = []
    rows = 0
    for name in sorted(names):
        batch.append(name)
        rows += slices[name][0]
        if rows >= ROWS_AT_ONCE:
            yield batch
            batch, rows = [], 0
    if batch:
        yield batch


def _within(mart: Mart, slices: Iterable[str]) -> str:
    """A condition on `held`, which both databases read."""
    names = sorted(slices)
    if not (names and mart.slice_column):
        return str(bool(names)).lower()
    column, days = f"held.{identifier(mart.slice_column)}", [f"date {literal(name)}" for name in names if name]
    conditions = [f"{column} is null"] if UNDATED in names else []
    if days:
        conditions.append(f"{column} between {days[0]} and {days[-1]} and {column} in ({', '.join(days)})")
    return f"({' or '.join(conditions)})"
