"""Cells to values of a column's type. Numbers are exact: digits become scaled integers, and never a binary float."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lineabase.intake.extracts.model import ValueType
from lineabase.intake.extracts.vocabulary import VALUE_ALIASES, fold
from lineabase.intake.reader._open.arrays import (
    Integers,
    Mask,
    integers,
    is_empty,
    map_distinct,
    mask,
    matches,
    replace_where,
    trim,
)
from lineabase.intake.reader._open.rows import GROUP_SPACES, number_pattern
from lineabase.intake.reader._read.dates import DateReader

DIGITS = 18
_POWERS = 10 ** np.arange(DIGITS + 1, dtype=np.int64)
_SWAP_MARKS = bytes.maketrans(b".,", b",.")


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
    number = Decimal(re.sub(f"[{GROUP_SPACES}]", "", text))
    if number >= 10 ** (DIGITS - scale):
        return None
    scaled = int(number.quantize(Decimal(1).scaleb(-scale), ROUND_HALF_UP).scaleb(scale))
    return scaled if scaled < 10**DIGITS else None


_PERCENT = r"[\s\x{a0}]*%\s*$"
_SHEET_ERRORS = r"^#(?:N/[AD]|[¡¿]?(?:REF|VALUE|VALOR|DIV/0|NUM|NULL|NULO|NAME|NOMBRE|ERROR)[!?])$"


@dataclass(frozen=True)
class Fault:
    where: Mask
    cause: str  # Follows the quoted cell.
    remedy: str


@dataclass(frozen=True)
class Parsed:
    values: pa.Array
    empty: Mask
    faults: list[Fault]


def clean_text(cells: pa.Array) -> pa.Array:
    """Trimmed, with accents composed, so that one id has one spelling; empty is null."""
    texts = trim(cells)
    if (accented := ~mask(pc.string_is_ascii(texts))).any():
        composed = map_distinct(texts.filter(accented), lambda text: unicodedata.normalize("NFC", text), pa.string())
        texts = replace_where(texts, accented, composed)
    return pc.if_else(pa.array(is_empty(texts)), None, texts)


def choose(cells: pa.Array, choices: tuple[str, ...]) -> pa.Array:
    known = {fold(spelling): word for word in choices for spelling in (word, *VALUE_ALIASES.get(word, ()))}
    # Folding drops signs and points, which a number needs.
    return map_distinct(cells, lambda text: None if re.search(r"[-.,]\d", text) else known.get(fold(text)), pa.string())


def parse_column(
    cells: pa.Array, value_type: ValueType, mark: str, dates: DateReader, exponents: int | Integers
) -> Parsed:
    if value_type.family == "decimal":
        return _decimals(cells, value_type, mark, exponents)
    texts = trim(cells)
    empty = is_empty(texts)
    values, cause, remedy = _convert(texts, value_type, dates)
    return Parsed(values, empty, [Fault(mask(values.is_null()) & ~empty, cause, remedy)])


def _convert(texts: pa.Array, value_type: ValueType, dates: DateReader) -> tuple[pa.Array, str, str]:
    order = "month-first" if dates.month_first else "day-first"
    match value_type.family:
        case "text":
            return clean_text(texts), "", ""
        case "id":
            broken = matches(texts, rf"[\x00-\x1f\x7f]|{_SHEET_ERRORS}")
            values = pc.if_else(pa.array(broken), None, clean_text(texts))
            return values, "is a spreadsheet error or has a control character", "Write the id as plain text"
        case "ids":
            values = map_distinct(texts, lambda text: _list(text, value_type), pa.string())
            return values, f"is not a list of {value_type.label}", "Correct it"
        case "choice":
            words = value_type.label.replace("`", "")
            return choose(texts, value_type.choices), "is not a known value", f"Use one of {words}"
        case "boolean":
            whole = pc.replace_substring_regex(texts, r"^([01])[.,]0+$", r"\1")
            return pc.equal(choose(whole, ("true", "false")), "true"), "is not true or false", "Write true or false"
        case "date":
            return dates.dates(texts), f"is not a date (this file is read {order})", "Write it as YYYY-MM-DD"
        case "month":
            values = map_distinct(texts, dates.month, pa.date32())
            return values, "is not a month or a month's first day", "Write it as YYYY-MM"
        case "timestamp":
            values = dates.timestamps(texts, needs_time=True)
            return values, f"is not a date with a time (this file is read {order})", "Write it as YYYY-MM-DD HH:MM:SS"
        case _:
            values = map_distinct(texts, lambda text: whole_number(text, value_type), pa.int32())
            return values, f"is not a whole number from {value_type.minimum} to {value_type.maximum}", "Correct it"


def whole_number(text: str, bounds: ValueType) -> int | None:
    found = re.fullmatch(r"\+?(\d{1,9})(?:[.,](\d*))?(?:[eE]\+?(\d\d?))?", text, re.ASCII)
    if not found:
        return None
    decimals = (found[2] or "").rstrip("0")
    shift = int(found[3] or 0) - len(decimals)
    if shift < 0:
        return None
    number: int = int(found[1] + decimals) * 10**shift
    return number if bounds.minimum <= number <= bounds.maximum else None


def _list(text: str, value_type: ValueType) -> str | None:
    items = re.findall(r"[^\s,;|]+", unicodedata.normalize("NFC", text))
    if value_type.maximum:
        numbers = [whole_number(item, value_type) for item in items]
        if None in numbers:
            return None
        items = [str(number) for number in numbers]
    if re.search(rf"[\x00-\x08\x0e-\x1f\x7f]|{_SHEET_ERRORS}", text):
        return None
    return " ".join(dict.fromkeys(items)) or None


def _decimals(cells: pa.Array, value_type: ValueType, mark: str, exponents: int | Integers) -> Parsed:
    if value_type.label in ("price", "pesos for a dollar"):
        cells = pc.replace_substring_regex(cells, r"^\s*(?:COP\s*\$?|\$)\s*(\d)", r"\1")
    if value_type.label.startswith("share"):
        exponents = -2 * matches(cells, _PERCENT).astype(np.int64)
        cells = pc.replace_substring_regex(cells, _PERCENT, "")
    elif value_type.label == "price in dollars":
        cells = pc.replace_substring_regex(cells, r"^\s*(?:USD\s*\$?|US\$|\$)\s*(\d)", r"\1")
    numbers = parse_scaled(cells, mark, value_type.scale, exponents)
    unit = 10**value_type.scale
    low = numbers.valid & (numbers.values < value_type.minimum * unit + value_type.above_minimum)
    high = numbers.values > value_type.maximum * unit
    too_low = "is not above 0" if value_type.above_minimum else "is too low" if value_type.minimum else "is negative"
    faults = [
        Fault(
            ~numbers.valid & ~numbers.empty,
            f"is not a number, or is far too large (this file has a decimal {'comma' if mark == ',' else 'point'})",
            "Write the number alone, with no unit or text",
        ),
        Fault(low, too_low, "Correct it"),
        Fault(high, f"is over {value_type.maximum:,}, the limit ({value_type.label})", "Check its unit"),
    ]
    known = np.asarray(numbers.valid & ~low & ~high)
    return Parsed(as_decimals(numbers.values, known, value_type.scale), numbers.empty, faults)
