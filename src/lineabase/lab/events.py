"""The pretended events on which methods with a day-of adjustment are scored.

An event starts in hour s and lasts until the next one, or the day's end. Its adjustment reads earlier hours only, so
no hour is scored against a baseline that saw it. Hours before the first event keep the unadjusted baseline.
"""

from collections.abc import Iterator

# By grain: five events of four hours for the hourly scores, and one long event for the daily ones.
STARTS = {"hour": (5, 9, 13, 17, 21), "day": (9,)}


def event_hours(starts: tuple[int, ...], first_before: int, last_before: int) -> Iterator[tuple[slice, slice]]:
    """For each event, the hours from s-`first_before` to s-`last_before` that are in its day, and its own hours."""
    for start, end in zip(starts, (*starts[1:], 25), strict=True):
        if start > last_before:
            yield slice(max(start - 1 - first_before, 0), start - last_before), slice(start - 1, end - 1)
