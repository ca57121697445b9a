"""Text files: their encoding, and their lines in bounded batches."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from lineabase.reader.arrays import integers
from lineabase.reader.options import ReadOptions
from lineabase.reader.outcome import FileRefused, refusal, setting
from lineabase.reader.rows import Lines, Source, batches

CHUNK = 4 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Spanish has no three accented letters running, nor these signs inside a word; other code pages read so in cp1252.
_NOT_WESTERN = "[\ufffd\u0192\u2020\u2021\u02c6\u2030]|[\u00a1-\u00ff\u0152-\u0178]{3}"


def text_source(path: Path, options: ReadOptions) -> Source:
    encoding, certain = _marked_encoding(path) or options.encoding, True
    if encoding is None:
        encoding, certain = _unmarked_encoding(path)
    source = Source(f"{encoding} text", lambda: _read(path, encoding, options))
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


def _marked_encoding(path: Path) -> str | None:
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
            text = decoder.decode(chunk, final=not chunk)
            if not text.isascii():
                decoded = len(text.encode("utf-8", "ignore").decode())
                invalid += len(text) - decoded
                valid += decoded - len(text.encode("ascii", "ignore"))
            if not chunk:
                return ("utf-8" if valid >= invalid else "cp1252"), not invalid


def _read(path: Path, encoding: str, options: ReadOptions) -> Iterator[Lines]:
    limit, number = options.max_line_kb * 1024, 1
    with path.open(encoding=encoding, errors="replace", newline=None) as file:
        try:
            while chunk := file.read(CHUNK):
                chunk = (chunk + file.readline(limit + 1)).removesuffix("\n")
                if "\ufeff" in chunk:
                    chunk = re.sub("(?m)^\ufeff+", "", chunk)
                texts = pc.split_pattern(pa.array([chunk]), "\n").values
                lengths = integers(pc.binary_length(texts))
                if lengths.max() > limit:
                    raise long_line(number + int((lengths > limit).argmax()), options)
                yield from batches(number, texts)
                number += len(texts)
        except UnicodeError:
            raise refusal(f"the file is not {encoding} text", f"Save it as UTF-8, or {setting('encoding')}") from None
