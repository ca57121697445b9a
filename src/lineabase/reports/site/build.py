"""Writes the site: a folder for each month, then the method page and the index of the months that are there."""

import json
import shutil
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import duckdb
from filelock import FileLock
from jinja2 import Environment

from lineabase.reports import pages
from lineabase.reports.site import formats, plots, tables, vocabulary
from lineabase.reports.site.disclosure import SMALLEST_GROUP, Mark
from lineabase.reports.site.figures import FigureReader, MonthFigures
from lineabase.reports.site.periods import Period, Publication
from lineabase.workspace import Workspace, durable, marts
from lineabase.workspace.errors import LineabaseError

MONTH_FOLDERS = "[0-9][0-9][0-9][0-9]-[0-9][0-9]"
# What the index shows of a month is kept beside its page, so that the two agree whatever is settled later.
SUMMARY = "resumen.json"
INDEX_COLUMNS = ("offers_dispatched", "dispatched_kwh", "gross_savings_cop", "net_savings_cop", "ddvv_kwh")


@dataclass(frozen=True)
class BuiltSite:
    index: Path
    periods: list[Period]


def build_site(workspace: Workspace, month: date) -> Path:
    """Builds or replaces one month's report, keeps the others, and returns the site's index.html."""
    return build_months(workspace, [month]).index


def build_months(workspace: Workspace, months: Sequence[date]) -> BuiltSite:
    """With no month named, the latest that is settled to its last day."""
    # Not the writer's lock: the site reads one publication, and must neither wait for a run nor hold one up.
    with FileLock(workspace.root / ".site.lock"), marts.connect(workspace) as con:
        publication = _publication(con)
        periods = [publication.period(month) for month in sorted(set(months)) or [publication.latest_month()]]
        templates = _templates(workspace, publication)
        reader = FigureReader(con, publication)
        _recover(workspace.site)
        for period in periods:
            _write_month(workspace.site, templates, reader.month(period), publication)
        parameters = marts.rows(con, "from dim_parameters order by name, valid_from")
        in_force = {row["name"]: row["value"] for row in parameters if row["valid_from"] <= publication.through}
        method = templates.get_template("method.html").render(
            parameters={row["name"]: row["value"] for row in reversed(parameters)} | in_force,
            overrides=[row for row in parameters if row["is_override"]],
            procedure=_changed_procedure(con),
        )
        durable.write_text(workspace.site / "metodologia.html", method)
        index = workspace.site / "index.html"
        durable.write_text(index, templates.get_template("index.html").render(months=_summaries(workspace.site)))
    return BuiltSite(index, periods)


def _publication(con: duckdb.DuckDBPyConnection) -> Publication:
    (row,) = marts.rows(con, "select first_day, through, code_version, has_overrides from dim_publication")
    if row["first_day"] is None:
        raise LineabaseError("no day is settled yet; load frontiers and their readings, and call `lineabase run`")
    return Publication(**row)


def _changed_procedure(con: duckdb.DuckDBPyConnection) -> dict[str, int | str]:
    """The `[baseline]` settings that are not at their defaults. An earlier release published none."""
    (row,) = marts.rows(con, "from dim_publication")
    return dict(tomllib.loads(f"changed = {{{row.get('baseline_procedure') or ''}}}")["changed"])


def _templates(workspace: Workspace, publication: Publication) -> Environment:
    templates = pages.environment("lineabase.reports.site")
    templates.filters.update(
        number=formats.number, plain=formats.plain, long_date=formats.long_date, month_name=formats.month_name
    )
    templates.globals.update(
        publication=publication,
        is_simulated=workspace.is_simulated,
        change=formats.change,
        draw=plots.draw,
        COLUMNS=vocabulary.COLUMNS,
        RD_INDICATORS=vocabulary.RD_INDICATORS,
        DDV_INDICATORS=vocabulary.DDV_INDICATORS,
        PROCEDURE=vocabulary._PROCEDURE,
        INDEX_COLUMNS=INDEX_COLUMNS,
        SMALLEST_GROUP=SMALLEST_GROUP,
        WITHHELD=Mark.WITHHELD,
        CONFIDENTIAL=formats._CONFIDENTIAL,
    )
    return templates


def _write_month(site: Path, templates: Environment, figures: MonthFigures, publication: Publication) -> None:
    """The page and its downloads are made aside, and take the earlier edition's place together."""
    month_tables = tables.tables_of(figures)
    workbook = tables._of_month(tables.WORKBOOK, figures.period.month)
    page = templates.get_template("month.html").render(figures=figures, tables=month_tables, workbook=workbook)
    notes = templates.get_template("notes.txt").render(figures=figures).splitlines()
    summary = {
        "month": figures.period.month.isoformat(),
        "stages": figures.stages,
        "is_whole": figures.period.is_whole,
        "has_pending": bool(figures.current["offers_pending"]),
        "has_overrides": publication.has_overrides,
        "shown": {key: vocabulary.COLUMNS[key].show(figures.current[key]) for key in INDEX_COLUMNS},
    }
    folder = site / f"{figures.period.month:%Y-%m}"
    staged = durable.fresh_folder(site / f".{folder.name}.new")
    try:
        tables.write_downloads(staged, list(month_tables.values()), notes, publication.through)
        (staged / "index.html").write_bytes(page.encode())
        (staged / SUMMARY).write_bytes(json.dumps(summary, indent=1).encode())
        for path in [*staged.iterdir(), staged]:
            durable.sync(path)
        if folder.exists():
            folder.rename(site / f".{folder.name}.old")
        staged.rename(folder)
        durable.sync(site)
    finally:
        _recover(site)


def _recover(site: Path) -> None:
    """Clears what a build set aside, and puts back an edition whose successor never arrived."""
    for aside in site.glob(f".{MONTH_FOLDERS}.*"):
        folder = site / aside.stem.removeprefix(".")
        if aside.suffix == ".old" and not folder.exists():
            aside.rename(folder)
        elif aside.suffix in (".old", ".new"):
            shutil.rmtree(aside)


def _shown(summary: dict[str, Any]) -> dict[str, str]:
    """A month that an earlier release built has no net savings here, and has its energy in MWh."""
    shown: dict[str, str] = summary["shown"]
    if "net_savings_cop" in shown:
        return shown
    return {"net_savings_cop": "en el informe"} | {
        key: text.replace(Mark.WITHHELD, formats._CONFIDENTIAL) + " MWh" * (key.endswith("_kwh") and text[-1].isdigit())
        for key, text in shown.items()
    }


def _summaries(site: Path) -> list[dict[str, Any]]:
    summaries = []
    for path in sorted(site.glob(f"{MONTH_FOLDERS}/{SUMMARY}"), reverse=True):
        try:
            summary = json.loads(path.read_bytes())
            summaries.append(summary | {"month": date.fromisoformat(summary["month"]), "shown": _shown(summary)})
        except (ValueError, KeyError, TypeError):
            raise LineabaseError(
                f"{path} is damaged; build that month again with `lineabase report --month {path.parent.name}`"
            ) from None
    return summaries
