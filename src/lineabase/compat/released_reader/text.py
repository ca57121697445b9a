"""Text files: their encoding, and their lines in bounded batches."""

import codecs
from collections.abc import Iterator
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lineabase.compat.released_reader.arrays import integers
from lineabase.compat.released_reader.rows import Lines, Source, batches
from lineabase.compat.released_reader.slips import may_need_tidying, refuse_hole, refuse_zero_filled, tidied
from lineabase.intake.reader.outcome import FileRefused, refusal, setting
from lineabase.workspace.file_options import ReadOptions

CHUNK = 4 << 20
# A file is read twice, for its dialect and for its rows; up to this size its lines are kept in between.
_KEPT_SIZE = 32 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Spanish has no three accented letters running, nor these signs inside a word; other code pages read so in cp1252.
_NOT_WESTERN = "[\ufffd\u0192\u2020\u2021\u02c6\u2030]|[\u00a1-\u00ff\u0152-\u0178]{3}"


def text_source(path: Path, options: ReadOptions, *, verbatim: bool = False) -> Source:
    encoding, certain = marked_encoding(path) or options.encoding, True
    if encoding is None:
        encoding, certain = _unmarked_encoding(path)
    if tidy := options.edition > 1 and not verbatim:
        refuse_zero_filled(path, encoding)
    read = partial(_read, path, encoding, options, tidy)
    kept = list(read()) if path.stat().st_size <= _KEPT_SIZE else None
    source = Source(f"{encoding} text", read if kept is None else lambda: iter(kept))
    if encoding != "utf-8" or not certain or options.encoding:
        suspect = _NOT_WESTERN if encoding == "cp1252" and not certain else "\ufffd"
        for lines in source.read():
            if (found := pc.index(pc.match_substring_regex(lines.texts, suspect), True).as_py()) >= 0:
                source.garbled = (int(lines.numbers[found]), f"some bytes are not {encoding} text")
                break
    return source


def long_line(line: int | None, options: ReadOptions) -> FileRefused:
    return refusal(
        f"a line is longer than the limit of {options.max_line_kb} KB",
        f"Check that this is a table of text; if so, {setting('max_line_kb')}",
        line,
    )


def marked_encoding(path: Path) -> str | None:
    with path.open("rb") as file:
        start = file.read(256)
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) * 0.4 and min(even, odd) < len(start) * 0.05:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _unmarked_encoding(path: Path) -> tuple[str, bool]:
    """UTF-8 if it all is, or if more of its non-ASCII text is than is not; else cp1252. Says too if it is certain."""
    decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
    valid = invalid = 0
    with path.open("rb") as file:
        while True:
            chunk = file.read(CHUNK)
            if chunk and chunk.isascii() and not decoder.getstate()[0]:
                continue
            text = decoder.decode(chunk, final=not chunk)
            if not text.isascii():
                decoded = len(text.encode("utf-8", "ignore").decode())
                invalid += len(text) - decoded
                valid += decoded - len(text.encode("ascii", "ignore"))
            if not chunk:
                return ("utf-8" if valid >= invalid else "cp1252"), not invalid


def _read(path: Path, encoding: str, options: ReadOptions, tidy: bool) -> Iterator[Lines]:
    limit, number, rest = options.max_line_kb * 1024, 1, b""
    for chunk in chain(as_utf8(path, encoding), [b""]):
        data = rest + chunk
        # A final CR waits for the next chunk, which may start with its LF.
        end = max(data.rfind(b"\n"), data.rfind(b"\r", 0, -1)) + 1 if chunk else len(data)
        whole, rest = data[:end], data[end:]
        if b"\r" in whole:
            whole = whole.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if whole:
            if tidy:
                refuse_hole(whole, number)
            texts = _lines_of(whole)
            if not whole.isascii():
                texts = pc.utf8_ltrim(texts, "\ufeff")
            lengths = integers(pc.binary_length(texts))
            if lengths.max() > limit:
                raise long_line(number + int((lengths > limit).argmax()), options)
            yield from batches(number, tidied(texts) if tidy and may_need_tidying(whole) else texts)
            number += len(texts)
        if len(rest) > limit + 1:
            raise long_line(number, options)


def _lines_of(data: bytes) -> pa.Array:
    """Several times faster than Arrow's own split, which looks at a byte at a time."""
    breaks = np.flatnonzero(np.frombuffer(data, np.uint8, len(data) - data.endswith(b"\n")) == ord("\n"))
    joined = data.replace(b"\n", b"")
    offsets = np.concatenate([[0], breaks - np.arange(len(breaks)), [len(joined)]]).astype(np.int32)
    return pa.Array.from_buffers(pa.string(), len(breaks) + 1, [None, pa.py_buffer(offsets), pa.py_buffer(joined)])


def as_utf8(path: Path, encoding: str) -> Iterator[bytes]:
    """Chunks of valid UTF-8, none of them empty."""
    decoder = codecs.getincrementaldecoder(encoding)("replace")
    with path.open("rb") as file:
        try:
            while chunk := file.read(CHUNK):
                if encoding in ("utf-8", "cp1252") and chunk.isascii() and not decoder.getstate()[0]:
                    yield chunk
                elif text := decoder.decode(chunk):
                    yield text.encode(errors="replace")
            if text := decoder.decode(b"", final=True):
                yield text.encode(errors="replace")
        except UnicodeError:
            raise refusal(f"the file is not {encoding} text", f"Save it as UTF-8, or {setting('encoding')}") from None
