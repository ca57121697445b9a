"""Baselines as one self-contained web page, with two drawings for each frontier."""

from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal

from markupsafe import Markup
from matplotlib.axes import Axes

from lineabase.reports import pages
from lineabase.reports.baseline import DAY_TYPES, Baselines, Frontier, Row
from lineabase.reports.baseline.words import NUMBERS, TABLE, Words
from lineabase.reports.pages import charts

COLOURS = dict(zip(DAY_TYPES, (charts.BLUE, charts.PALE, charts.GREY, charts.ORANGE), strict=True))
# The least width of a day type, in days, which its label needs.
NARROWEST = 11
# A key of the legend, as the page shows it: its name, its colour and its shape.
Key = tuple[str, str, str]
# Its title, its legend and its SVG.
Drawing = tuple[str, list[Key], Markup]


def to_html(baselines: Baselines, language: str) -> str:
    words = Words(baselines, language)
    template = pages.environment("lineabase.reports.baseline").get_template("baseline.html")
    return template.render(baselines=baselines, words=words, columns=TABLE, numbers=NUMBERS, drawings=_drawings)


def _drawings(frontier: Frontier, words: Words) -> Iterator[Drawing]:
    if any(day["measured_kwh"] is not None for day in frontier.days):
        yield _draw("calendar_chart", 170, _calendar, frontier, words)
    if not frontier.is_short:
        yield _draw("types_chart", 300, _day_types, frontier, words)


def _draw(
    name: str, height: int, paint: Callable[[Axes, Frontier, Words], Iterator[Key]], frontier: Frontier, words: Words
) -> Drawing:
    with charts.drawing(width=860, height=height) as axes:
        keys = list(dict.fromkeys(paint(axes, frontier, words)))
        axes.yaxis.set_major_formatter(lambda value, _: words.figure("", round(Decimal(value), 3)))
        return words.say(name), keys, charts.to_svg(axes, f"{frontier.frontier_id}: {words.say(name)}")


def _calendar(axes: Axes, frontier: Frontier, words: Words) -> Iterator[Key]:
    days = [day for day in frontier.days if day["treatment"] != "added"]
    for day_type, colour in COLOURS.items():
        if bars := [day for day in days if day["day_type"] == day_type and day["measured_kwh"] is not None]:
            axes.bar([day["date"].toordinal() for day in bars], _kwh(bars, "measured_kwh"), color=colour)
            yield day_type, colour, "box"
    if gaps := [day["date"].toordinal() for day in frontier.days_of("not_measured")]:
        axes.plot(gaps, [0.06] * len(gaps), "x", color=charts.RED, transform=axes.get_xaxis_transform())
        yield words.say("not_measured"), charts.RED, "cross"
    first, last = days[0]["date"].toordinal(), days[-1]["date"].toordinal()
    ticks = range(first, last + 1, 7 * ((last - first) // 56 + 1))
    axes.set_xticks(ticks, [str(date.fromordinal(tick)) for tick in ticks])
    axes.set_xlim(first - 1, last + 1)
    axes.set_ylim(bottom=0)


def _day_types(axes: Axes, frontier: Frontier, words: Words) -> Iterator[Key]:
    marks = {
        "used": (charts.BLUE, "o", "dot", "used_kwh", ("kept", "added")),
        "replacement": (charts.ORANGE, "s", "box", "used_kwh", ("replaced",)),
        "left_out": (charts.RED, "x", "cross", "measured_kwh", ("lowest", "highest", "replaced", "dropped")),
    }
    left, labels = 0.0, {}
    for row in frontier.baselines:
        days = [day for day in frontier.days if day["day_type"] == row["day_type"] and day["measured_kwh"] is not None]
        width = max(len(days), NARROWEST)
        places = {day["date"]: left + width * (number + 0.5) / len(days) for number, day in enumerate(days)}
        for key, (colour, marker, shape, column, treatments) in marks.items():
            if shown := frontier.days_of(*treatments, day_type=row["day_type"]):
                at = [places[day["date"]] for day in shown]
                axes.plot(at, _kwh(shown, column), marker, color=colour, markersize=5.5, markeredgewidth=1.6, zorder=4)
                yield words.phrase(f"chart.{key}"), colour, shape
        _levels(axes, row, [left, left + width])
        error = "" if row["rrmse"] is None else f"RRMSE {words.percent(row['rrmse'])}"
        labels[left + width / 2] = f"{row['day_type']}\n{error}\nLBC {words.cell('lbc_kwh', row['lbc_kwh'])}"
        left += width + 2
    axes.set_xticks(list(labels), list(labels.values()))
    axes.tick_params(axis="x", length=0, pad=6, labelcolor=charts.INK)
    axes.set_xlim(-1, left - 1)
    # Room for a mark or an LBC at 0.
    axes.set_ylim(bottom=-0.03 * axes.get_ylim()[1])
    yield words.say("estimate"), charts.INK, "dash"
    yield words.say("spread"), charts.RULE, "box"
    yield "LBC", charts.GREEN, "line"


def _levels(axes: Axes, row: Row, ends: list[float]) -> None:
    axes.plot(ends, [float(row["lbc_kwh"])] * 2, color=charts.GREEN, linewidth=2.6, solid_capstyle="butt", zorder=2)
    if row["estimate_kwh"] is not None:
        mean, error = float(row["estimate_kwh"]), float(row["rrmse"] or 0)
        axes.fill_between(ends, max(mean * (1 - error), 0), mean * (1 + error), color=charts.RULE, linewidth=0)
        axes.plot(ends, [mean] * 2, "--", color=charts.INK, linewidth=1, zorder=3)


def _kwh(days: list[Row], column: str) -> list[float]:
    return [float(day[column]) for day in days]
