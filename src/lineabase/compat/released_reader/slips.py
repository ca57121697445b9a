"""The slips of saving and sending: what is put right without asking, and what refuses a file."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lineabase.compat.released_reader.arrays import Mask, contains, mask, matches
from lineabase.intake.reader.outcome import Problem, quoted, refusal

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
