"""The page's drawings: a baseline's sample, an event day, and a day's reading."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from markupsafe import Markup
from matplotlib.axes import Axes

from lineabase.reports.explain.enquiry import HOURS
from lineabase.reports.explain.model import Row
from lineabase.reports.explain.wording import Wording
from lineabase.reports.pages import charts

# A name in `[chart]` of the wording, to its colour.
Legend = dict[str, str]


@dataclass
class Drawing:
    title: str
    legend: Legend
    svg: Markup


def draw(name: str, data: Row, wording: Wording) -> Drawing:
    title = wording.phrase(f"chart.{name}")
    with charts.drawing(width=440, height=220) as axes:
        legend = PAINTERS[name](axes, data)
        axes.yaxis.set_major_formatter(lambda value, _: wording.figure("", round(Decimal(value), 3)))
        keys = {wording.phrase(f"chart.{key}"): colour for key, colour in legend.items()}
        return Drawing(title, keys, charts.to_svg(axes, title))


def _floats(values: Sequence[Any]) -> list[float]:
    return [float("nan") if value is None else float(value) for value in values]


def _sample(axes: Axes, data: Row) -> Legend:
    days, legend = data["days"], {}
    marks = {
        "used": (charts.BLUE, "o", "used_kwh", ("kept", "added")),
        "left_out": (charts.GREY, "X", "measured_kwh", ("lowest", "highest", "replaced", "dropped")),
        "replacement": (charts.PALE, "s", "used_kwh", ("replaced",)),
    }
    for key, (colour, marker, column, treatments) in marks.items():
        if points := {place: day[column] for place, day in enumerate(days) if day["treatment"] in treatments}:
            axes.plot(list(points), _floats(list(points.values())), marker, color=colour, markersize=5, zorder=3)
            legend[key] = colour
    if data["estimate_kwh"] not in (None, data["lbc_kwh"]):
        axes.axhline(float(data["estimate_kwh"]), color=charts.MUTED, linewidth=1, linestyle="--")
        legend["estimate"] = charts.MUTED
    axes.axhline(float(data["lbc_kwh"]), color=charts.GREEN)
    legend["lbc"] = charts.GREEN
    ruling = data["lbc_kwh"]
    if data.get("official_kwh") is not None:
        ruling = data["official_kwh"]
        axes.axhline(float(ruling), color=charts.INK)
        legend["official_lbc"] = charts.INK
    # The day explained stands apart, to the right of the sample.
    today = len(days) - 1 + max(1, len(days) // 5)
    if data["measured_kwh"] is not None:
        axes.plot([today, today], _floats([ruling, data["measured_kwh"]]), ":", color=charts.ORANGE)
        axes.plot(today, float(data["measured_kwh"]), "D", color=charts.ORANGE, markersize=7)
        legend["this_day"] = charts.ORANGE
    ticks = {0: days[0]["date"], len(days) // 2: days[len(days) // 2]["date"], today: data["date"]}
    axes.set_xticks(list(ticks), [str(day) for day in ticks.values()])
    return legend


def _event(axes: Axes, data: Row) -> Legend:
    legend = {"this_day": charts.ORANGE}
    for profile in data["sample"]:
        axes.plot(HOURS, _floats(profile), color=charts.PALE, linewidth=0.6)
        legend["sample_days"] = charts.PALE
    if data["baseline"]:
        key, colour = ("official_lbc", charts.INK) if data.get("is_official") else ("lbc", charts.GREEN)
        axes.plot(HOURS, _floats(data["baseline"]), color=colour)
        legend[key] = colour
    for hour in data["hours"]:
        axes.axvspan(hour - 0.5, hour + 0.5, color=charts.RULE, linewidth=0, zorder=0)
        legend["called"] = charts.RULE
    axes.plot(HOURS, _floats(data["measured"]), color=charts.ORANGE, linewidth=2.4)
    _hour_axis(axes)
    return legend


def _reading(axes: Axes, data: Row) -> Legend:
    hours = data["hours"]
    key, colour = ("estimated", charts.ORANGE) if data["is_estimate"] else ("measured", charts.BLUE)
    legend = {key: colour}
    if hours[0]["low_kwh"] is not None:
        low, high = (_floats([hour[end] for hour in hours]) for end in ("low_kwh", "high_kwh"))
        axes.fill_between(HOURS, low, high, color=charts.PALE, linewidth=0)
        legend["range"] = charts.PALE
    axes.plot(HOURS, _floats([hour["kwh"] for hour in hours]), color=colour)
    for hour in hours:
        if hour["mark"]:
            legend[hour["mark"]] = charts.RED if hour["mark"] == "outside" else charts.ORANGE
            axes.plot(hour["hour"], float(hour["kwh"]), "o", color=legend[hour["mark"]])
    _hour_axis(axes)
    return legend


def _hour_axis(axes: Axes) -> None:
    axes.set_xlim(0.5, 24.5)
    axes.set_ylim(bottom=0)
    axes.set_xticks([1, 6, 12, 18, 24])


PAINTERS: dict[str, Callable[[Axes, Row], Legend]] = {"sample": _sample, "event": _event, "reading": _reading}
