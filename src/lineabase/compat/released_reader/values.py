"""One column's cells to values of its type, with the cause and remedy for those that are not."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lineabase.compat.released_reader._extracts.model import ValueType
from lineabase.compat.released_reader._extracts.vocabulary import VALUE_ALIASES, fold
from lineabase.compat.released_reader.arrays import (
    Integers,
    Mask,
    is_empty,
    map_distinct,
    mask,
    matches,
    replace_where,
    trim,
)
from lineabase.compat.released_reader.numbers import as_decimals, parse_scaled
from lineabase.compat.released_reader.table import Dialect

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


def parse_column(cells: pa.Array, value_type: ValueType, dialect: Dialect, exponents: int | Integers = 0) -> Parsed:
    if value_type.family == "decimal":
        return _decimals(cells, value_type, dialect.decimal_mark, exponents)
    texts = trim(cells)
    empty = is_empty(texts)
    values, cause, remedy = _convert(texts, value_type, dialect)
    return Parsed(values, empty, [Fault(mask(values.is_null()) & ~empty, cause, remedy)])


def _convert(texts: pa.Array, value_type: ValueType, dialect: Dialect) -> tuple[pa.Array, str, str]:
    order = "month-first" if dialect.dates.month_first else "day-first"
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
            words = ", ".join(value_type.choices)
            return choose(texts, value_type.choices), "is not a known value", f"Use one of {words}"
        case "boolean":
            whole = pc.replace_substring_regex(texts, r"^([01])[.,]0+$", r"\1")
            return pc.equal(choose(whole, ("true", "false")), "true"), "is not true or false", "Write true or false"
        case "date":
            return dialect.dates.dates(texts), f"is not a date (this file is read {order})", "Write it as YYYY-MM-DD"
        case "month":
            values = map_distinct(texts, dialect.dates.month, pa.date32())
            return values, "is not a month or a month's first day", "Write it as YYYY-MM"
        case "timestamp":
            values = dialect.dates.timestamps(texts, needs_time=True)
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
    if value_type.label == "price":
        cells = pc.replace_substring_regex(cells, r"^\s*(?:COP\s*\$?|\$)\s*(\d)", r"\1")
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
