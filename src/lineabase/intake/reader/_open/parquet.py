"""Parquet files, turned into lines. A text is stored once however often it repeats, so a file is measured first."""

from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from lineabase.intake.reader._open.containers import MB, RATIO_FROM, refuse_expansion, too_large
from lineabase.intake.reader._open.rows import BATCH_LINES, CELL_BREAK, Lines, Source, batches
from lineabase.intake.reader._open.text import long_line, tidied
from lineabase.intake.reader._open.workbooks import float_texts, join_cells, unless_system_fault
from lineabase.workspace.file_options import ReadOptions

_UNREADABLE = (pa.ArrowException, OSError, ValueError)
_BATCH_BYTES = 32 * MB
_TEXTS = ("BYTE_ARRAY", "FIXED_LEN_BYTE_ARRAY")


def parquet_source(path: Path, options: ReadOptions) -> Source:
    """Its column names are line 1, and its first row line 2, as in a CSV."""
    try:
        schema, rows_at_once = pq.read_schema(path), _measure(path, options)
    except _UNREADABLE as error:
        raise unless_system_fault(error, "Parquet") from None
    has_numbers = any(pa.types.is_floating(each) or pa.types.is_decimal(each) for each in schema.types)
    mark = options.decimal_mark or ("." if has_numbers else None)

    def read() -> Iterator[Lines]:
        number, header = 2, pa.array([CELL_BREAK.join(schema.names)])
        try:
            with pq.ParquetFile(path) as file:
                for batch in file.iter_batches(rows_at_once):
                    batch.validate(full=True)
                    lines = join_cells([_cell_texts(column, mark or ".") for column in batch.columns])
                    too_long = pc.index(pc.greater(pc.binary_length(lines), options.max_line_kb * 1024), True).as_py()
                    if too_long >= 0:
                        raise long_line(number + too_long, options)
                    # The header comes with the first rows, which show what its columns hold.
                    yield from batches(number - len(header), tidied(pa.concat_arrays([header, lines])))
                    number, header = number + len(batch), header[:0]
                yield from batches(1, header)
        except _UNREADABLE as error:
            raise unless_system_fault(error, "Parquet") from None

    return Source("Parquet", read, None, CELL_BREAK, mark)


def _measure(path: Path, options: ReadOptions) -> int:
    """Refuses a file that expands past the limits. Returns how many of its rows can be expanded at once."""
    metadata, packed = pq.read_metadata(path), path.stat().st_size
    groups = map(metadata.row_group, range(metadata.num_row_groups))
    chunks = [group.column(at) for group in groups for at in range(group.num_columns)]
    if sum(chunk.num_values for chunk in chunks) * 4 > options.max_unpacked_mb * MB:
        raise too_large("unpacks to", options.max_unpacked_mb, "max_unpacked_mb")
    # The items of one row's list cannot be read a few at a time.
    items = sum(max(chunk.num_values - metadata.num_rows, 0) for chunk in chunks)
    refuse_expansion(sum(chunk.total_uncompressed_size for chunk in chunks) + items * 8, packed, options)

    texts = [chunk for chunk in chunks if chunk.physical_type in _TEXTS]
    # Arrow cannot keep these as a dictionary. None of their values is longer than its chunk.
    expanded = [c for c in texts if c.physical_type != "BYTE_ARRAY" or any("DELTA" in name for name in c.encodings)]
    longest = max((_longest_value(chunk) for chunk in expanded), default=1)
    repeats = sum(_longest_value(chunk) * max(chunk.num_values - metadata.num_rows, 0) for chunk in expanded)
    refuse_expansion(repeats, packed, options)
    rows = min(max(RATIO_FROM // longest, 1), BATCH_LINES)
    kept_once = {chunk.path_in_schema for chunk in texts} - {chunk.path_in_schema for chunk in expanded}
    return _rows_at_once(path, {chunk.path_in_schema for chunk in texts}, kept_once, rows, options)


def _rows_at_once(path: Path, texts: set[str], kept_once: set[str], rows: int, options: ReadOptions) -> int:
    """Adds up what the columns `texts` expand to, `rows` at a time, without expanding those that are `kept_once`."""
    total = largest = 1
    schema = pq.read_metadata(path).schema
    # By position, since two columns may have one name.
    positions = [at for at in range(len(schema)) if schema.column(at).path in kept_once]
    with pq.ParquetFile(path, read_dictionary=positions) as file:
        names = {name for name in file.schema_arrow.names for text in texts if text.startswith(name)}
        for batch in file.iter_batches(rows, columns=sorted(names)) if names else ():
            size = sum(map(_expanded_size, batch.columns))
            total, largest = total + size, max(largest, size)
            refuse_expansion(total, path.stat().st_size, options)
    return min(max(rows * _BATCH_BYTES // largest, 1), BATCH_LINES)


def _longest_value(chunk: pq.ColumnChunkMetaData) -> int:
    """An upper bound. Only values that share a prefix or a dictionary take more room once they are read."""
    repeats = chunk.has_dictionary_page or "DELTA_BYTE_ARRAY" in chunk.encodings
    return max(int(chunk.total_uncompressed_size), 1) if repeats else 1


def _expanded_size(column: pa.Array) -> int:
    if isinstance(column, pa.ExtensionArray):
        return _expanded_size(column.storage)
    if pa.types.is_dictionary(column.type):
        return int(pc.sum(pc.binary_length(column.dictionary).take(column.indices), min_count=0).as_py())
    if pa.types.is_struct(column.type):
        return sum(map(_expanded_size, column.flatten()))
    return _expanded_size(column.values) if pa.types.is_nested(column.type) else int(column.nbytes)


def _cell_texts(column: pa.Array, mark: str) -> pa.Array:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
        return float_texts(column, mark)
    try:
        if pa.types.is_list(column.type) or pa.types.is_large_list(column.type):
            return pc.binary_join(column.cast(pa.list_(pa.string())), " ")
        return column.cast(pa.string())
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):
        return pc.if_else(column.is_valid(), "#ERROR!", "")
