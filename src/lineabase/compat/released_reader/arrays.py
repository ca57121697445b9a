"""Small bridges between Arrow, which handles text, and NumPy, which handles masks and integers."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Mask = NDArray[np.bool_]
Integers = NDArray[np.int64]

# With the no-break and zero-width spaces, byte-order marks, NULs and end-of-file marks that exports leave.
PADDING = " \t\r\n\x00\x1a\u00a0\u200b\u2007\u202f\u3000\ufeff"


def mask(array: pa.Array) -> Mask:
    return np.array(array.fill_null(False).to_numpy(zero_copy_only=False), dtype=np.bool_)


def integers(array: pa.Array) -> Integers:
    return np.asarray(array.to_numpy(zero_copy_only=False), dtype=np.int64)


def matches(texts: pa.Array, pattern: str) -> Mask:
    return mask(pc.match_substring_regex(texts, pattern))


def contains(texts: pa.Array, part: str) -> Mask:
    if len(part) == 1 and len(texts) and part.encode() not in (texts.buffers()[2] or pa.py_buffer(b"")).to_pybytes():
        return np.zeros(len(texts), dtype=np.bool_)
    return mask(pc.match_substring(texts, part))


def is_empty(texts: pa.Array) -> Mask:
    return mask(pc.equal(pc.binary_length(texts), 0))


def trim(texts: pa.Array) -> pa.Array:
    return pc.utf8_trim(texts, PADDING)


def replace_where(array: pa.Array, where: Mask, replacements: pa.Array) -> pa.Array:
    return pc.replace_with_mask(array, pa.array(where), replacements)


def map_distinct(texts: pa.Array, convert: Callable[[str], Any], result: pa.DataType) -> pa.Array:
    """Calls `convert` once for each distinct text; a month of reports has some thirty dates."""
    encoded = pc.dictionary_encode(texts)
    return pa.array([convert(text) for text in encoded.dictionary.to_pylist()], result).take(encoded.indices)
