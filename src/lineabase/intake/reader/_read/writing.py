"""Converts batches of lines side by side, and writes them as Parquet."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain, islice
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from lineabase.intake.reader._open.rows import Lines
from lineabase.workspace.sql import exact_path

_ROW_GROUP = 100_000
_WORKERS = 2


def relation(path: Path) -> str:
    return f"read_parquet({exact_path(path)}, hive_partitioning = false)"


def in_parallel(convert: Callable[[Lines], pa.Table], batches: Iterable[Lines]) -> Iterator[pa.Table]:
    """Converts in order, a few batches ahead at most. Arrow and NumPy release the interpreter's lock."""
    later = iter(batches)
    if len(first := list(islice(later, 2))) < 2:
        # Starting a thread costs a small file more than reading it.
        yield from map(convert, first)
        return
    with ThreadPoolExecutor(_WORKERS) as pool:
        waiting: deque[Future[pa.Table]] = deque()
        for lines in chain(first, later):
            waiting.append(pool.submit(convert, lines))
            if len(waiting) > _WORKERS:
                yield waiting.popleft().result()
        yield from (future.result() for future in waiting)


def write_tables(tables: Iterable[pa.Table], target: Path, schema: pa.Schema) -> int:
    # Packed differences are smaller than compressed integers, and quicker to write and to read.
    packed = [name for name in schema.names if "micro" in name or name == "_line"]
    others = [name for name in schema.names if name not in packed]
    rows, group = 0, []
    with pq.ParquetWriter(
        target,
        schema,
        use_dictionary=others,
        compression=dict.fromkeys(others, "snappy"),
        column_encoding=dict.fromkeys(packed, "DELTA_BINARY_PACKED"),
        write_statistics=[*others, "_line"],
    ) as writer:
        for table in tables:
            rows += len(table)
            group.append(table)
            if sum(map(len, group)) >= _ROW_GROUP:
                writer.write_table(pa.concat_tables(group))
                group.clear()
        if group:
            writer.write_table(pa.concat_tables(group))
    return rows
