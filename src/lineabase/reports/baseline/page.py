"""Baselines as one self-contained web page, with two drawings for each frontier."""

import re
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from statistics import median_low
from typing import Any

from babel.dates import format_date
from markupsafe import Markup
from matplotlib.axes import Axes

from lineabase.reports import pages
from lineabase.reports.baseline import DAY_TYPES, Baselines, Frontier, Row
from lineabase.reports.baseline._caution import Caution
from lineabase.reports.baseline.words import NUMBERS, TABLE, Words
from lineabase.reports.pages import charts

COLOURS = dict(zip(DAY_TYPES, (charts.BLUE, charts.PALE, charts.GREY, charts.ORANGE), strict=True))
# The least width of a day type, in days, which its label needs.
NARROWEST = 18
# A day of more than this many times the usual would flatten the others, so it is marked at the top of the scale.
_OFF_SCALE = 2.5
_NAMED_OFF_SCALE = 3
_COLUMNS = ("day_type", "lbc_kwh", "estimate_kwh", "rrmse", "tier", "sample_days", "dropped_days")
# A key of the legend, as the page shows it: its name, its colour and its shape.
Key = tuple[str, str, str]
# Its title, its legend and its SVG.
Drawing = tuple[str, list[Key], Markup]


class _PageWords(Words):
    """For someone who was sent the page: dates have the day first, and a file has its name and no folder."""

    def figure(self, name: str, value: Any) -> str:
        if isinstance(value, date):
            return self.day(value, "d MMM y")
        if name in ("day_type", "day_types"):
            names = ", ".join(self.code("day_name", each) for each in value.split(", "))
            return names.lower() if self.language == "es" else names
        return _file_name(value) if name.endswith("file") else super().figure(name, value)

    def cell(self, column: str, value: Any) -> str:
        return self.code("day_name", value) if column == "day_type" else super().cell(column, value)

    def day(self, day: date, pattern: str) -> str:
        return format_date(day, pattern, locale=self.language)

    def _in_table(self, day: date) -> str:
        return self.day(day, "d MMM")

    def cautions(self) -> list[str]:
        return [self._note(caution) for caution in self.baselines.cautions]

    def remarks(self) -> list[str]:
        return list(dict.fromkeys(map(self._remark, self.baselines.remarks)))

    def _remark(self, remark: str) -> str:
        if isinstance(remark, Caution):
            return remark.said(self)
        file, _, what = remark.partition(": ")
        return f"{_file_name(file)}: {what}" if self.language == "en" else self.say("reader_remarks", file=file)


def _file_name(path: str) -> str:
    return re.split(r"[/\\]", path)[-1]


def to_html(baselines: Baselines, language: str) -> str:
    words = _PageWords(baselines, language)
    template = pages.environment("lineabase.reports.baseline").get_template("baseline.html")
    columns = {name: TABLE.index(name) for name in _COLUMNS}
    return template.render(baselines=baselines, words=words, columns=columns, numbers=NUMBERS, drawings=_drawings)


def _drawings(frontier: Frontier, words: _PageWords) -> Iterator[Drawing]:
    if any(day["measured_kwh"] is not None for day in frontier.days):
        yield _draw("calendar_chart", _calendar, frontier, words)
    if not frontier.is_short:
        yield _draw("types_chart", _day_types, frontier, words)


def _draw(
    name: str, paint: Callable[[Axes, Frontier, _PageWords], Iterator[Key]], frontier: Frontier, words: _PageWords
) -> Drawing:
    with charts.drawing(height=240) as axes:
        keys = list(dict.fromkeys(paint(axes, frontier, words)))
        axes.yaxis.set_major_formatter(lambda value, _: words.figure("", round(Decimal(value), 3)))
        return words.say(name), keys, charts.to_svg(axes, f"{frontier.frontier_id}: {words.say(name)}")


def _fit_scale(axes: Axes, days: list[Row], places: dict[date, float], words: _PageWords) -> Iterator[Key]:
    """The usual day is the median of the day type that consumes most."""
    days = [day for day in days if day["measured_kwh"] is not None]
    of_types = (_kwh([day for day in days if day["day_type"] == each], "measured_kwh") for each in DAY_TYPES)
    limit = _OFF_SCALE * max(median_low(values) for values in of_types if values)
    if not (limit and (above := [day for day in days if day["measured_kwh"] > limit])):
        return
    top = 1.25 * max(kwh for kwh in _kwh(days, "measured_kwh") if kwh <= limit)
    axes.set_ylim(top=top)
    at = [places[day["date"]] for day in above]
    axes.plot(at, [top] * len(at), "^", color=charts.RED, clip_on=False, zorder=5)
    named = [words.say("day_value", date=day["date"], day_kwh=day["measured_kwh"]) for day in above[:_NAMED_OFF_SCALE]]
    more = [words.say("more", count=len(above) - len(named))] if above[_NAMED_OFF_SCALE:] else []
    yield words.say("off_scale", days="; ".join(named + more)), charts.RED, "arrow"


def _calendar(axes: Axes, frontier: Frontier, words: _PageWords) -> Iterator[Key]:
    days = [day for day in frontier.days if day["treatment"] != "added"]
    for day_type, colour in COLOURS.items():
        if bars := [day for day in days if day["day_type"] == day_type and day["measured_kwh"] is not None]:
            axes.bar([day["date"].toordinal() for day in bars], _kwh(bars, "measured_kwh"), color=colour)
            yield words.code("day_name", day_type), colour, "box"
    if gaps := [day["date"].toordinal() for day in frontier.days_of("not_measured")]:
        axes.plot(gaps, [0.06] * len(gaps), "x", color=charts.RED, transform=axes.get_xaxis_transform())
        yield words.say("not_measured"), charts.RED, "cross"
    first, last = days[0]["date"].toordinal(), days[-1]["date"].toordinal()
    ticks = range(first, last + 1, 7 * ((last - first) // 35 + 1))
    axes.set_xticks(ticks, [words.day(date.fromordinal(tick), "d MMM") for tick in ticks])
    axes.set_xlim(first - 1, last + 1)
    yield from _fit_scale(axes, days, {day["date"]: day["date"].toordinal() for day in days}, words)
    axes.set_ylim(bottom=0)


def _day_types(axes: Axes, frontier: Frontier, words: _PageWords) -> Iterator[Key]:
    marks = {
        "used": (charts.BLUE, "o", "dot", "used_kwh", ("kept", "added")),
        "replacement": (charts.ORANGE, "s", "box", "used_kwh", ("replaced",)),
        "left_out": (charts.RED, "x", "cross", "measured_kwh", ("lowest", "highest", "replaced", "dropped")),
    }
    left, labels, places = 0.0, {}, dict[date, float]()
    for row in frontier.baselines:
        days = [day for day in frontier.days if day["day_type"] == row["day_type"] and day["measured_kwh"] is not None]
        width = max(len(days), NARROWEST)
        places |= {day["date"]: left + width * (number + 0.5) / len(days) for number, day in enumerate(days)}
        for key, (colour, marker, shape, column, treatments) in marks.items():
            if shown := frontier.days_of(*treatments, day_type=row["day_type"]):
                at = [places[day["date"]] for day in shown]
                axes.plot(at, _kwh(shown, column), marker, color=colour, markersize=4, markeredgewidth=1.3, zorder=4)
                yield words.phrase(f"chart.{key}"), colour, shape
        _levels(axes, row, [left, left + width])
        labels[left + width / 2] = words.code("day_name", row["day_type"])
        left += width + 2
    axes.set_xticks(list(labels), list(labels.values()))
    axes.tick_params(axis="x", length=0, pad=6, labelcolor=charts.INK)
    axes.set_xlim(-1, left - 1)
    off_scale = list(_fit_scale(axes, frontier.days, places, words))
    # Room for a mark or an LBC at 0.
    axes.set_ylim(bottom=-0.03 * axes.get_ylim()[1])
    yield words.say("estimate"), charts.INK, "dash"
    yield words.say("spread"), charts.RULE, "box"
    yield "LBC", charts.GREEN, "line"
    yield from off_scale


def _levels(axes: Axes, row: Row, ends: list[float]) -> None:
    axes.plot(ends, [float(row["lbc_kwh"])] * 2, color=charts.GREEN, linewidth=2.6, solid_capstyle="butt", zorder=2)
    if row["estimate_kwh"] is not None:
        mean, error = float(row["estimate_kwh"]), float(row["rrmse"] or 0)
        axes.fill_between(ends, max(mean * (1 - error), 0), mean * (1 + error), color=charts.RULE, linewidth=0)
        axes.plot(ends, [mean] * 2, "--", color=charts.INK, linewidth=1, zorder=3)


def _kwh(days: list[Row], column: str) -> list[float]:
    return [float(day[column]) for day in days]
