"""Curve procedure 6.6: an hour's typical value and range, from its history. `int_computed_curves` calls it.

Everything is in whole Wh, and exact. Spark's executors are sent this file, so it imports nothing of lineabase's.
"""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Integers = NDArray[Any]

NAME = "typical_curves"
HOURS = [f"{hour:02d}" for hour in range(1, 25)]
FIGURES = [f"{figure}_{hour}" for figure in ("wh", "low_wh", "high_wh") for hour in HOURS]
CURVE = pa.struct([("month", pa.date32()), *((name, pa.int64()) for name in ["history_days", *FIGURES])])
# So many values at a time stay in the processor's cache.
CHUNK_VALUES = 2**17
UNKNOWN = -1


def typical_curves(days: pa.Array, months: pa.Array) -> pa.Array:
    """For each row, which is a frontier and a day type, a `CURVE` for each of its months that has any history.

    `days` lists (date, wh_01..24). `months` lists (month, history_start, history_end, iqrs, deviations), the last two
    in hundredths.
    """
    day_rows, day = _items(days)
    month_rows, month = _items(months)
    keys = _in_row(day_rows, day["date"])
    order = np.argsort(keys)
    hours = [day[f"wh_{hour}"] for hour in HOURS]
    # Half the width takes half the time to copy and to sort.
    is_narrow = all(values.min(initial=0) >= 0 and values.max(initial=0) < 2**31 for values in hours)
    wh = np.stack([values.astype(np.int32 if is_narrow else np.int64).take(order) for values in hours])
    first = np.searchsorted(keys[order], _in_row(month_rows, month["history_start"]))
    sizes = np.searchsorted(keys[order], _in_row(month_rows, month["history_end"]), side="right") - first

    kept = np.flatnonzero(sizes > 0)
    first, sizes, month = first[kept], sizes[kept], {name: values[kept] for name, values in month.items()}
    figures = np.empty((len(kept), len(FIGURES)), np.int64)
    # Histories of one length make a rectangle.
    for size in np.unique(sizes):
        alike, from_each_day = np.flatnonzero(sizes == size), sliding_window_view(wh, size, axis=1)
        for chunk in np.array_split(alike, len(alike) * len(HOURS) * size // CHUNK_VALUES + 1):
            histories = from_each_day.transpose(1, 0, 2)[first[chunk]].reshape(-1, size)
            iqrs, deviations = (month[name][chunk].repeat(len(HOURS)) for name in ("iqrs", "deviations"))
            by_figure = curve_and_range(histories, iqrs, deviations).reshape(3, -1, len(HOURS))
            figures[chunk] = by_figure.transpose(1, 0, 2).reshape(-1, len(FIGURES))

    columns = [pa.array(month["month"].astype(np.int32), pa.date32()), pa.array(sizes, pa.int64())]
    columns += [pa.array(values, mask=values == UNKNOWN) for values in np.ascontiguousarray(figures.T)]
    offsets = np.searchsorted(month_rows[kept], np.arange(len(months) + 1)).astype(np.int32)
    return pa.ListArray.from_arrays(offsets, pa.StructArray.from_arrays(columns, fields=list(CURVE)))


def curve_and_range(histories: Integers, iqrs: Integers, deviations: Integers) -> Integers:
    """Three rows, the typical value, low and high, with a column for each history. `UNKNOWN` if no value is left."""
    by_rank = np.ascontiguousarray(np.sort(histories, axis=1).T)
    least = by_rank[0]
    # Rises over the least value are small. Where they are not, Python's integers do the same steps, slowly.
    fits = (by_rank[-1] - least < 2**31 // len(by_rank)) & (np.maximum(iqrs, deviations) < 2**16)
    figures = np.empty((3, len(least)), np.int64)
    for chosen, narrow, wide in ((fits, np.int32, np.int64), (~fits, object, object)):
        if chosen.any():
            at = slice(None) if chosen.all() else chosen
            rises = (by_rank[:, at] - least[at]).astype(narrow, copy=False)
            figures[:, at] = _rule(rises, *(values[at].astype(wide) for values in (least, iqrs, deviations)))
    return figures


def _rule(rises: Integers, least: Integers, iqrs: Integers, deviations: Integers) -> Integers:
    wide = least.dtype

    def within(lower: Integers, upper: Integers) -> tuple[Integers, Integers]:
        """How many rises lie between the bounds, and the rises with 0 in place of the others."""
        lower, upper = (
            np.maximum(np.minimum(bound, rises[-1] + 1), -1).astype(rises.dtype) for bound in (lower, upper)
        )
        is_within = (rises >= lower) & (rises <= upper)
        return is_within.sum(axis=0, dtype=np.int32).astype(wide), rises * is_within

    def quartile_times_4(which: int) -> Integers:
        rank, quarters = divmod(which * (len(rises) - 1), 4)
        below, above = rises[rank].astype(wide), rises[min(rank + 1, len(rises) - 1)].astype(wide)
        return np.asarray((4 - quarters) * below + quarters * above)

    # Outliers lie beyond Q1 - 1.5 IQR and Q3 + 1.5 IQR.
    q1, q3 = quartile_times_4(1), quartile_times_4(3)
    count, ordinary = within((100 * q1 - iqrs * (q3 - q1) + 399) // 400, (100 * q3 + iqrs * (q3 - q1)) // 400)
    n, total = np.maximum(count, 1), ordinary.sum(axis=0, dtype=rises.dtype).astype(wide)
    squares = np.square(ordinary, dtype=wide).sum(axis=0)

    # The range is the mean ± 1.5 sample deviations, rounded: floor((200 total + 100 n ± root) / (200 n)).
    root, is_exact = _root(n * squares - total * total, 4 * deviations * deviations * n, np.maximum(n - 1, 1))
    low = np.maximum((200 * total + 100 * n - root - ~is_exact) // (200 * n), -least)
    high = (200 * total + 100 * n + root) // (200 * n)

    # The curve is the mean of all the history's values that are in the range.
    m, admissible = within(low, high)
    mean = (2 * admissible.sum(axis=0, dtype=rises.dtype).astype(wide) + m) // (2 * np.maximum(m, 1))
    is_known = np.stack([(count > 0) & (m > 0), count > 0, count > 0])
    figures: Integers = np.where(is_known, least + np.stack([mean, low, high]), UNKNOWN)
    return figures


def _root(value: Integers, factor: Integers, divisor: Integers) -> tuple[Integers, NDArray[np.bool_]]:
    """The floor of sqrt(value x factor / divisor), and whether nothing is left over.

    A float makes the guess and integers correct it. Their products may wrap around, but the small difference is right.
    """
    guess = np.sqrt(value.astype(float) * factor.astype(float) / divisor.astype(float))
    root = np.frompyfunc(int, 1, 1)(guess) if value.dtype == object else guess.astype(np.int64)
    while True:
        left = value * factor - root * root * divisor
        if not (step := left // ((2 * root + 1) * divisor)).any():
            return root, left == 0
        root = root + step


def _items(lists: pa.Array) -> tuple[Integers, dict[str, Integers]]:
    """The row of each item of a column of lists, and each of the items' fields, dates as numbers."""
    lists = lists.combine_chunks() if isinstance(lists, pa.ChunkedArray) else lists
    items = lists.flatten()
    fields = {}
    for field, values in zip(items.type, items.flatten(), strict=True):
        numbers = values.cast(pa.int32()) if pa.types.is_date(field.type) else values
        # A null raises an error here.
        fields[field.name] = numbers.to_numpy().astype(np.int64, copy=False)
    return pc.list_parent_indices(lists).to_numpy(), fields


def _in_row(rows: Integers, dates: Integers) -> Integers:
    """A number that sorts by row, then by date."""
    return rows * 2**32 + dates
