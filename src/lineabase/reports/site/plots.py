"""The site's charts. Each is drawn from one of its tables, so it shows nothing that the table withholds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from lineabase.reports.pages import charts
from lineabase.reports.site import formats
from lineabase.reports.site.disclosure import Mark
from lineabase.reports.site.figures import Record
from lineabase.reports.site.formats import COUNT, Unit
from lineabase.reports.site.tables import Table
from lineabase.reports.site.vocabulary import COLUMNS

Kind = Literal["lines", "bars", "stack"]

PALETTES = {
    "lines": [charts.PALE, charts.BLUE],
    "bars": [charts.PALE, charts.BLUE],
    "stack": [charts.BLUE, charts.PALE, charts.ORANGE, charts.GREY, charts.INK],
}
THREE_BARS = [charts.GREY, charts.PALE, charts.BLUE]
GROUP_WIDTH = 0.72
AXIS_NAMES = {"date": "Día del mes", "hour": "Hora del día"}


@dataclass(frozen=True)
class Chart:
    table: Table
    keys: Sequence[str]
    unit: Unit
    colours: Sequence[str]
    svg: Markup


def draw(title: str, table: Table, keys: Sequence[str], kind: Kind = "bars") -> Chart | None:
    """The columns `keys` against the table's first column; None where they hold no number."""
    unit = COLUMNS[keys[0]].unit or COUNT
    series = [[_height(row[key], unit) for row in table.rows] for key in keys]
    if all(math.isnan(height) for heights in series for height in heights):
        return None
    colours = [charts.BLUE] if len(keys) == 1 else THREE_BARS if (kind, len(keys)) == ("bars", 3) else PALETTES[kind]
    with charts.drawing() as axes:
        places = _place(axes, table)
        if kind == "lines":
            _lines(axes, places, series, colours)
        else:
            _bars(axes, places, series, colours, is_stacked=kind == "stack")
        _mark_absent(axes, places, table.rows, keys, kind)
        _scale(axes, unit, is_all_zero=not any(height > 0 or height < 0 for heights in series for height in heights))
        return Chart(table, keys, unit, colours, charts.to_svg(axes, _alternative(title, table, keys, unit)))


def _height(value: object, unit: Unit) -> float:
    return float(value / unit.divisor) if isinstance(value, Decimal | int) else math.nan


def _place(axes: Axes, table: Table) -> list[int]:
    """Lays out the horizontal axis, and returns where each row goes on it."""
    key = table.keys[0]
    values = [row[key] for row in table.rows]
    # Fixed margins keep neighbouring charts aligned.
    figure = axes.get_figure(root=True)
    assert figure is not None
    figure.set_layout_engine(None)
    axes.set_position((0.135, 0.19 if key != "day_type" else 0.12, 0.865, 0.77))
    if key in AXIS_NAMES:
        places = [value.day if isinstance(value, date) else value for value in values]
        ticks = [1, 5, 10, 15, 20, 25, 30] if key == "date" else [1, 4, 8, 12, 16, 20, 24]
        axes.set_xticks(ticks)
        axes.set_xlim(0.3, max(*places, 28 if key == "date" else 24) + 0.7)
        axes.set_xlabel(AXIS_NAMES[key])
        return places
    places = list(range(len(values)))
    if key == "month":
        axes.set_xticks(places, [formats.month_name(month, "MMM") for month in values])
        axes.set_xlabel(" y ".join(sorted({str(month.year) for month in values})))
    else:
        axes.set_xticks(places, [COLUMNS[key].show(value) for value in values])
    axes.tick_params(axis="x", length=0, pad=7)
    margin = max(0.6, (5 - len(places)) / 2)
    axes.set_xlim(-margin, places[-1] + margin)
    return places


def _lines(axes: Axes, places: list[int], series: list[list[float]], colours: Sequence[str]) -> None:
    """The first line is the wider, so both show where they coincide. A day with no row is a gap."""
    every_place = range(places[0], places[-1] + 1)
    for index, (heights, colour) in enumerate(zip(series, colours, strict=False)):
        known = dict(zip(places, heights, strict=True))
        width = 6 if index < len(series) - 1 else 1.5
        line = [known.get(place, math.nan) for place in every_place]
        axes.plot(every_place, line, color=colour, linewidth=width, marker="o", markersize=width, markeredgewidth=0)


def _bars(axes: Axes, places: list[int], series: list[list[float]], colours: Sequence[str], is_stacked: bool) -> None:
    width = GROUP_WIDTH if is_stacked else GROUP_WIDTH / len(series)
    floors = dict.fromkeys(places, 0.0)
    for index, (heights, colour) in enumerate(zip(series, colours, strict=False)):
        drawn = {place: height for place, height in zip(places, heights, strict=True) if height > 0 or height < 0}
        shift = 0 if is_stacked else _shift(index, len(series))
        bottoms = [floors[place] for place in drawn]
        axes.bar([place + shift for place in drawn], list(drawn.values()), width, bottom=bottoms, color=colour)
        if is_stacked:
            floors |= {place: floors[place] + height for place, height in drawn.items()}


def _mark_absent(axes: Axes, places: list[int], rows: list[Record], keys: Sequence[str], kind: Kind) -> None:
    """A bar that is withheld or unknown must not read as a zero."""
    for place, row in zip(places, rows, strict=True):
        values = [row[key] for key in keys]
        if all(value is None for value in values):
            marks = {0.0: formats.UNKNOWN}
        elif kind != "bars" or all(value is Mark.WITHHELD for value in values):
            marks = {0.0: formats._CONFIDENTIAL} if Mark.WITHHELD in values else {}
        else:
            withheld = (index for index, value in enumerate(values) if value is Mark.WITHHELD)
            marks = {_shift(index, len(keys)): formats._CONFIDENTIAL for index in withheld}
        for shift, text in marks.items():
            label = axes.text(place + shift, 0.03, text, transform=axes.get_xaxis_transform(), color=charts.MUTED)
            label.set(rotation=90, rotation_mode="anchor", verticalalignment="center", fontstyle="italic")


def _shift(index: int, count: int) -> float:
    """From a group's centre to that of one of its bars."""
    return (index - (count - 1) / 2) * GROUP_WIDTH / count


def _scale(axes: Axes, unit: Unit, is_all_zero: bool) -> None:
    low, high = (0.0, 1.0) if is_all_zero else axes.get_ylim()
    if axes.patches:
        high = max(float(axes.dataLim.y1), 0)
    ticks = MaxNLocator(5, steps=[1, 2, 2.5, 5, 10], integer=unit is COUNT).tick_values(low, high)
    decimals = max(len(formats.plain(tick).partition(",")[2]) for tick in ticks)
    labels = [formats.number(tick, decimals) for tick in ticks]
    axes.set_yticks(ticks, labels)
    axes.set_ylim(ticks[0], ticks[-1])
    box = axes.get_position()
    left = max(box.x0, 0.03 + 0.019 * max(map(len, labels)))
    axes.set_position((left, box.y0, 1 - left, box.height))


def _alternative(title: str, table: Table, keys: Sequence[str], unit: Unit) -> str:
    across = table.keys[0]

    def point(row: Record, key: str) -> str:
        return f"{unit.show(row[key])} ({'hora ' * (across == 'hour')}{COLUMNS[across].show(row[across])})"

    sentences = [f"{title}, en {unit.label}." if unit.label else f"{title}."]
    for key in keys:
        known = sorted((row for row in table.rows if isinstance(row[key], Decimal | int)), key=lambda row: row[key])
        if known:
            sentences.append(f"{COLUMNS[key].label}: mínimo {point(known[0], key)}, máximo {point(known[-1], key)}.")
    return " ".join(sentences)
