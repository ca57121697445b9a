"""Bars and stepped lines as inline SVG, for pages that are made by the hundred.

`charts` draws anything, but matplotlib takes a fifth of a second for each figure. This has the same size and style.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from markupsafe import Markup, escape

HEIGHT, TOP, BOTTOM, RIGHT = 210, 10, 24, 6
LETTER_WIDTH = 7
SPANISH_MARKS = str.maketrans(",.", ".,")


@dataclass(frozen=True)
class Series:
    """`colour` is a name of base.css, such as `blue`. A value of None leaves a gap."""

    name: str
    values: Sequence[Decimal | float | None]
    colour: str
    kind: Literal["bars", "line", "dashed"] = "bars"


def plot(
    labels: Sequence[str], series: Sequence[Series], alternative: str, width: int = 380, language: str = "es"
) -> Markup:
    """One place for each label. Series are drawn in order, each over those before it, on an axis that includes 0."""
    known = [float(value) for each in series for value in each.values if value is not None]
    ticks = _ticks(min([0, *known]), max([0, *known]))
    tick_labels = [f"{tick.normalize():,f}".translate(SPANISH_MARKS if language == "es" else {}) for tick in ticks]
    left = LETTER_WIDTH * max(map(len, tick_labels)) + 6
    step = (width - left - RIGHT) / max(len(labels), 1)
    low, high = float(ticks[0]), float(ticks[-1])

    def y(value: Decimal | float) -> float:
        return TOP + (high - float(value)) / (high - low) * (HEIGHT - TOP - BOTTOM)

    parts = []
    for tick, label in zip(ticks, tick_labels, strict=True):
        parts.append(f'<path d="M{left} {y(tick):.1f}H{width - RIGHT}" stroke="var(--{"rule" if tick else "grey"})"/>')
        parts.append(f'<text x="{left - 5}" y="{y(tick) + 4:.1f}" text-anchor="end">{label}</text>')
    room = LETTER_WIDTH * max(map(len, labels), default=0)
    for place in range(0, len(labels), math.ceil((room + 12) / step)):
        if (middle := left + (place + 0.5) * step) + room / 2 <= width + RIGHT:
            parts.append(f'<text x="{middle:.1f}" y="{HEIGHT - 7}" text-anchor="middle">{escape(labels[place])}</text>')
    for each in series:
        heights = [None if value is None else y(value) for value in each.values]
        colour = f"var(--{escape(each.colour)})"
        if each.kind == "bars":
            path, paint = _bars(heights, left, step, y(0)), f'fill="{colour}"'
        else:
            dashes = ' stroke-dasharray="5 3"' if each.kind == "dashed" else ""
            path, paint = _steps(heights, left, step), f'fill="none" stroke="{colour}" stroke-width="1.8"{dashes}'
        parts.append(f'<path data-series="{escape(each.name)}" d="{"".join(path)}" {paint}/>')
    return Markup(
        f'<svg class="chart" viewBox="0 0 {width} {HEIGHT}" role="img" aria-label="{escape(alternative)}" '
        f'font-size="12" fill="var(--muted)">{"".join(parts)}</svg>'
    )


def _ticks(low: float, high: float) -> list[Decimal]:
    """Round figures that enclose both, about five of them."""
    rough = Decimal(str(high - low or 4)) / 4
    step = next(step for factor in (1, 2, 5, 10) if (step := Decimal(factor).scaleb(rough.adjusted())) >= rough)
    first = math.floor(low / float(step))
    return [step * count for count in range(first, max(math.ceil(high / float(step)), first + 1) + 1)]


def _bars(heights: Sequence[float | None], left: float, step: float, zero: float) -> Iterator[str]:
    width = min(step * 0.8, 48)
    for place, height in enumerate(heights):
        if height is not None:
            yield f"M{left + (place + 0.5) * step - width / 2:.1f} {zero:.1f}V{height:.1f}h{width:.1f}V{zero:.1f}z"


def _steps(heights: Sequence[float | None], left: float, step: float) -> Iterator[str]:
    for place, height in enumerate(heights):
        if height is not None:
            is_joined = place and heights[place - 1] is not None
            start = f"V{height:.1f}" if is_joined else f"M{left + place * step:.1f} {height:.1f}"
            yield f"{start}H{left + (place + 1) * step:.1f}"
