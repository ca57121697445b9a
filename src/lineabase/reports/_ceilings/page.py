"""A premises' page and CSV for its plant manager, in Spanish. They hold no price and nothing of another premises."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from io import StringIO
from pathlib import Path
from urllib.parse import quote

from babel.dates import format_date
from markupsafe import Markup

from lineabase.reports import output, pages
from lineabase.reports._ceilings.events import USUAL_DAYS, Day
from lineabase.reports._ceilings.words import Words
from lineabase.reports.explain._outlook import times
from lineabase.reports.explain.enquiry import HOURS
from lineabase.reports.explain.model import Row
from lineabase.reports.pages._plot import Series, plot
from lineabase.reports.spreadsheets import inert
from lineabase.workspace import durable

CSV_HEADER = (
    *("frontera_ddv", "fecha", "evento", "hora", "horario", "lbc_kwh", "consumo_habitual_kwh", "consumo_maximo_kwh"),
    *("objetivo_del_evento_kwh", "consumo_maximo_del_evento_kwh", "verificacion", "provisional"),
)


def chart(hours: Sequence[Row], usual: Sequence[Decimal] | None) -> tuple[Markup, list[Series]]:
    """An event's rows of `rpt_ceiling_hours` over the usual load of the whole day, and the series for a legend."""
    by_hour = {row["hour"]: row for row in hours}

    def values(column: str) -> list[Decimal | None]:
        return [by_hour[hour][column] if hour in by_hour else None for hour in HOURS]

    every = [
        Series("Consumo habitual", usual or [], "pale"),
        Series("LBC", values("lbc_kwh"), "blue", "dashed"),
        Series("Consumo máximo", values("ceiling_kwh"), "red", "line"),
    ]
    series = [each for each in every if any(value is not None for value in each.values)]
    alternative = f"{', '.join(each.name for each in series)}: kWh en cada hora del día. La tabla da las cifras."
    return plot([f"{hour - 1}:00" for hour in HOURS], series, alternative), series


def write(day: Day, usual: Mapping[str, Sequence[Decimal]], folder: Path, is_simulated: bool) -> list[Path]:
    words, template = Words("es"), pages.environment(__package__).get_template("plan.html")
    by_premises = defaultdict(list)
    for event in day.events:
        by_premises[event["ddv_frontier_id"]].append(event)
    shared = {"words": words, "chart": chart, "clock_times": times, "in_words": _in_words, "usual_days": USUAL_DAYS}
    shared |= {"is_simulated": is_simulated, "through": day.through}
    written = []
    for premises, events in by_premises.items():
        page, table = _paths(folder, premises, day.date)
        durable.write_text(page, template.render(shared, events=events, usual=usual.get(premises)))
        output.write_csv(CSV_HEADER, _csv_rows(events, words), text := StringIO())
        durable.write_text(table, text.getvalue())
        written += [page, table]
    return written


def outdated(day: Day, folder: Path) -> list[Path]:
    """The day's files in the folder whose event has since been cancelled or moved. Someone may have sent them."""
    current = {path for event in day.events for path in _paths(folder, event["ddv_frontier_id"], day.date)}
    return sorted(set(folder.glob(f"plan_{day.date}_*.html")) - current)


def _in_words(day: date) -> str:
    return format_date(day, "EEEE d 'de' MMMM 'de' y", locale="es_CO")


def _paths(folder: Path, premises: str, day: date) -> tuple[Path, Path]:
    name = f"plan_{day}_{quote(premises, safe='')}"
    return folder / f"{name}.html", folder / f"{name}.csv"


def _csv_rows(events: Sequence[Row], words: Words) -> Iterator[output.Row]:
    for event in events:
        for hour in event["hours"]:
            yield (
                *(inert(event["ddv_frontier_id"]), event["date"], words.code("csv", event["event"])),
                *(hour["hour"], times([hour["hour"]]), hour["lbc_kwh"], hour["usual_kwh"], hour["ceiling_kwh"]),
                *(event["target_kwh"], event["ceiling_kwh"], words.code("csv", event["verification"])),
                "si" if event["is_provisional"] else "no",
            )
