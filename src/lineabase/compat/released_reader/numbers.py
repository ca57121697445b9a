"""Numbers from text, exactly: digits become scaled integers and never pass through a binary float."""

import re
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lineabase.compat.released_reader.arrays import (
    Integers,
    Mask,
    integers,
    is_empty,
    map_distinct,
    mask,
    matches,
    trim,
)

DIGITS = 18
_POWERS = 10 ** np.arange(DIGITS + 1, dtype=np.int64)
_SPACES = " '\u00a0\u202f\u2009\u2019"
_SWAP_MARKS = bytes.maketrans(b".,", b",.")

# `1.234` and `1,234`: three decimals in one dialect, thousands in the other.
AMBIGUOUS = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"


def number_pattern(mark: str) -> str:
    point, group = re.escape(mark), "," if mark == "." else r"\."
    grouped = rf"[1-9]\d{{0,2}}(?:(?:{group}\d{{3}})+|(?:[{_SPACES}]\d{{3}})+)"
    return rf"^[-+]?(?:(?:\d+(?:{point}\d*)?|{point}\d+)(?:[eE][-+]?\d{{1,3}})?|{grouped}(?:{point}\d*)?)$"


@dataclass(frozen=True)
class Numbers:
    """`values` are in units of 10^-scale, and 0 where not `valid`."""

    values: Integers
    valid: Mask
    empty: Mask


def parse_numbers(cells: pa.Array, mark: str, scale: int) -> Numbers:
    """Rounds half away from zero. What needs over 18 digits at that scale is not valid."""
    if mark == "," and len(cells):
        validity, offsets, data = cells.buffers()
        swapped = pa.py_buffer(data.to_pybytes().translate(_SWAP_MARKS))
        cells = pa.Array.from_buffers(pa.string(), len(cells), [validity, offsets, swapped], offset=cells.offset)
    values, valid = _plain(cells, scale)
    empty = np.zeros(len(cells), dtype=np.bool_)
    if len(others := np.flatnonzero(~valid)):
        texts = trim(cells.take(others))
        empty[others] = is_empty(texts)
        numeric = matches(texts, number_pattern("."))
        if numeric.any():
            values[others[numeric]], valid[others[numeric]] = _adorned(texts.filter(numeric), scale)
    return Numbers(values, valid, empty)


def parse_scaled(cells: pa.Array, mark: str, scale: int, exponents: int | Integers) -> Numbers:
    """Each number times 10 to its exponent, rounded once."""
    if isinstance(exponents, int):
        return _times_ten_to(cells, mark, scale + exponents)
    values = np.zeros(len(cells), dtype=np.int64)
    valid, empty = np.zeros((2, len(cells)), dtype=np.bool_)
    for exponent in np.unique(exponents).tolist():
        chosen = exponents == exponent
        some = _times_ten_to(cells.filter(chosen), mark, scale + exponent)
        values[chosen], valid[chosen], empty[chosen] = some.values, some.valid, some.empty
    return Numbers(values, valid, empty)


def _times_ten_to(cells: pa.Array, mark: str, scale: int) -> Numbers:
    numbers = parse_numbers(cells, mark, max(scale, 0))
    if scale >= 0:
        return numbers
    return Numbers((numbers.values + _POWERS[-scale] // 2) // _POWERS[-scale], numbers.valid, numbers.empty)


def multiplied(numbers: Numbers, factors: Numbers, scale: int) -> Numbers:
    """The products, where both are in units of 10^-scale. A factor that is not above 0 leaves no number."""
    unit = 10**scale
    exact = (numbers.values.astype(object) * factors.values.astype(object) + unit // 2) // unit
    valid = numbers.valid & factors.valid & (factors.values > 0) & (abs(exact) < 10**DIGITS)
    return Numbers(np.where(valid, exact, 0).astype(np.int64), valid, numbers.empty)


def as_decimals(values: Integers, known: Mask, scale: int) -> pa.Array:
    words = np.column_stack([values, values >> 63])  # 128 bits, little-endian.
    validity = pa.py_buffer(np.packbits(known, bitorder="little"))
    return pa.Array.from_buffers(pa.decimal128(DIGITS, scale), len(values), [validity, pa.py_buffer(words)])


def _plain(cells: pa.Array, scale: int) -> tuple[Integers, Mask]:
    """The usual case: digits, with at most one point."""
    point = pc.find_substring(cells, ".").to_numpy()
    digits, points = _without_points(cells, point >= 0)
    length = pc.binary_length(digits).to_numpy()
    whole = np.where(point < 0, length, point)
    valid = mask(pc.ascii_is_decimal(digits)) & (points <= 1) & (length <= DIGITS) & (whole <= DIGITS - scale)
    shift = (whole - length + scale) * valid
    if valid.all():
        values = integers(digits.cast(pa.int64())) * _POWERS.take(shift, mode="clip")
    else:
        values = np.zeros(len(cells), dtype=np.int64)
        values[valid] = integers(digits.filter(valid).cast(pa.int64()))
        values *= _POWERS.take(shift, mode="clip")
    if len(long := np.flatnonzero(shift < 0)):
        divisor = _POWERS[-shift[long]]
        values[long] = (values[long] + divisor // 2) // divisor
    return values, valid


def _without_points(cells: pa.Array, has_point: Mask) -> tuple[pa.Array, Mask | Integers]:
    """In one pass over the bytes of all the cells. It also gives how many points each had."""
    if not has_point.any():
        return cells, has_point
    _, offset_buffer, data = cells.buffers()
    offsets = np.frombuffer(offset_buffer, np.int32, len(cells) + 1, cells.offset * 4)
    digits = data[offsets[0] : offsets[-1]].to_pybytes().translate(None, b".")
    moved = offsets - offsets[0]
    is_one_at_most = moved[-1] - len(digits) == np.count_nonzero(has_point)
    points = has_point if is_one_at_most else integers(pc.count_substring(cells, "."))
    moved[1:] -= np.cumsum(points, dtype=np.int32)
    return pa.Array.from_buffers(pa.string(), len(cells), [None, pa.py_buffer(moved), pa.py_buffer(digits)]), points


def _adorned(texts: pa.Array, scale: int) -> tuple[Integers, Mask]:
    """Well-formed numbers with a sign, thousands marks, an exponent or very many digits."""
    bare = pc.replace_substring(pc.ascii_ltrim(texts, "+-"), ",", "")
    values, valid = _plain(bare, scale)
    if not valid.all():
        exact = map_distinct(bare.filter(~valid), lambda text: _exactly(text, scale), pa.int64())
        values[~valid], valid[~valid] = integers(exact.fill_null(0)), mask(exact.is_valid())
    return np.where(mask(pc.starts_with(texts, "-")), -values, values), valid


def _exactly(text: str, scale: int) -> int | None:
    number = Decimal(re.sub(f"[{_SPACES}]", "", text))
    if number >= 10 ** (DIGITS - scale):
        return None
    scaled = int(number.quantize(Decimal(1).scaleb(-scale), ROUND_HALF_UP).scaleb(scale))
    return scaled if scaled < 10**DIGITS else None
