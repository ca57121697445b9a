"""Text files: their encoding, their lines in bounded batches, and common mistakes in saving and sending them."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from charset_normalizer import from_bytes

from lineabase.intake.reader._open.arrays import Mask, contains, integers, mask, matches
from lineabase.intake.reader._open.rows import Lines, Source, batches
from lineabase.intake.reader.outcome import FileRefused, Problem, either, question, quoted, refusal, setting
from lineabase.workspace.file_options import ReadOptions

CHUNK = 4 << 20
# A file is read twice, for its dialect and for its rows; up to this size its lines are kept in between.
_KEPT_SIZE = 32 << 20
_SAMPLE = 64 << 10
_NARROW = ["utf_8", "cp1252"]
_WIDE = ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]
OTHER_ENCODINGS = either("encoding", "cp1252", "cp850", "mac_roman", "latin-1")


def text_source(path: Path, options: ReadOptions, *, verbatim: bool = False) -> Source:
    encoding = encoding_of(path, options.encoding)
    if not verbatim:
        refuse_zero_filled(path, encoding)
    read = partial(_read, path, encoding, options, not verbatim)
    kept = list(read()) if path.stat().st_size <= _KEPT_SIZE else None
    return Source(f"{encoding} text", read if kept is None else lambda: iter(kept), encoding=encoding)


def encoding_of(path: Path, given: str | None) -> str:
    """A byte-order mark goes before the encoding that is `given`, and that before the library's choice."""
    sample = _sample(path)
    # In the wide encodings, every digit has a zero byte. The threshold is high since figures are no prose.
    accepted = _NARROW + _WIDE if sample.count(0) * 4 > len(sample) else _NARROW
    possible = from_bytes(sample, cp_isolation=accepted, threshold=100, preemptive_behaviour=False)
    # Bytes that are valid UTF-8 and not ASCII are hardly ever anything else, however odd the text looks.
    found = min(possible, key=lambda each: each.encoding != "utf_8" or sample.isascii(), default=None)
    return codecs.lookup(found.encoding if found and (found.bom or not given) else given or "utf-8").name


def _sample(path: Path) -> bytes:
    """The first block that is not plain ASCII, which reads the same in every narrow encoding."""
    with path.open("rb") as file:
        first = block = file.read(_SAMPLE)
        while block and block.isascii() and b"\0" not in first:
            block = file.read(_SAMPLE)
    while len(block) > _SAMPLE - 256 and block[-1] >= 0x80:  # It must not end inside a character.
        block = block[:-4]
    return block or first[:32]


def long_line(line: int | None, options: ReadOptions) -> FileRefused:
    return refusal(
        f"a line is longer than the limit of {options.max_line_kb} KB",
        f"Check that this is a table of text; if so, {setting('max_line_kb')}",
        line,
    )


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
    """Chunks of UTF-8, none of them empty. A byte that is not of that encoding is a question."""
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        with path.open("rb") as file:
            while chunk := file.read(CHUNK):
                if encoding in ("utf-8", "cp1252") and chunk.isascii() and not decoder.getstate()[0]:
                    yield chunk
                elif text := decoder.decode(chunk):
                    yield text.encode()
        decoder.decode(b"", final=True)
    except UnicodeError:
        remedy = f"Save the file as UTF-8, or {setting('encoding')}"
        line = _first_bad_line(path, encoding)
        raise question(f"some bytes are not {encoding} text", remedy, *OTHER_ENCODINGS, line=line) from None


def _first_bad_line(path: Path, encoding: str) -> int:
    with suppress(UnicodeError), path.open(encoding=encoding, errors="replace") as file:
        number = 1
        while (text := file.readline(CHUNK)) and "\ufffd" not in text:
            number += text.endswith("\n")
        return number
    return 1


_INVISIBLE = (
    r"[\x{ad}\x{34f}\x{61c}\x{180e}\x{fe00}-\x{fe0f}\x{200b}-\x{200f}\x{202a}-\x{202e}\x{2060}-\x{2069}\x{feff}]"
)
_BORDER = r"[,;|\t\x1f]"
_SCIENTIFIC = r"^\d(?:[.,]\d+)?[eE]\+\d+$"


def may_need_tidying(data: bytes) -> bool:
    return not data.isascii() or b"=" in data or b"'" in data


def tidied(texts: pa.Array) -> pa.Array:
    """Lines without invisible characters, and without the guards that keep a spreadsheet from changing an id."""
    if not mask(pc.string_is_ascii(texts)).all():
        texts = pc.replace_substring_regex(texts, _INVISIBLE, "")
        texts = pc.replace_substring_regex(texts, r"[\x{a0}\x{2000}-\x{200a}\x{202f}\x{205f}]", " ")
    if contains(texts, "=").any():
        texts = pc.replace_substring_regex(texts, rf'(^|{_BORDER})(?:"=""([\w .:/-]*)"""|="([\w .:/-]*)")', r"\1\2\3")
    if contains(texts, "'").any():
        # Twice, since neighbouring cells share a border.
        for _ in range(2):
            texts = pc.replace_substring_regex(
                texts, rf"""((?:^|{_BORDER})"?)'([\w-]*\d[\w-]*"?(?:$|{_BORDER}))""", r"\1\2"
            )
    return texts


def refuse_zero_filled(path: Path, encoding: str) -> None:
    """A copy that stops leaves zeros in the space that was set aside for the rest."""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 64, 0) // 4 * 4)
        end = file.read()
    width = 4 if "32" in encoding else 2 if "16" in encoding else 1
    # One zero after the last line is only how some programs end a text.
    if end.endswith(b"\0" * width) and not re.search(rb"[\r\n]\0{%d,%d}\Z" % (width, 2 * width - 1), end):
        raise refusal("the file is incomplete: it ends in zero bytes, as a copy that was cut does", "Copy it again")


def refuse_hole(data: bytes, first_line: int) -> None:
    """A copy that was resumed can leave its zeros in the middle. No padding of a cell is that long."""
    if b"\0" in data and (at := data.find(b"\0" * 48)) >= 0:
        cause = "the file is incomplete: it has a run of zero bytes, as a copy that was cut does"
        raise refusal(cause, "Copy it again", first_line + data.count(b"\n", 0, at))


def changed_ids(ids: pa.Array, numbers: np.ndarray, column: str) -> Iterator[Problem]:
    """Ids such as 7,22E+13, whose digits are lost."""
    if (suspect := contains(ids, "+")).any():
        changed: Mask = suspect & matches(ids, _SCIENTIFIC)
        for row in np.flatnonzero(changed)[:3]:
            cause = f"a spreadsheet has changed the id to {quoted(ids[row].as_py())}, in scientific notation"
            yield Problem(int(numbers[row]), column, cause, "Export it again, with the ids as text")
