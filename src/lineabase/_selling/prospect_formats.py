"""Prospects as a ranking for the salesperson, and as a page for each site's owner."""

from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

import numpy as np
from markupsafe import Markup

from lineabase._selling.prospect import MONTH_DAYS, Prospect, Prospects
from lineabase._selling.words import Words
from lineabase.lab.history import LABORAL
from lineabase.reports.pages import environment
from lineabase.reports.pages._file_names import file_names
from lineabase.reports.pages._plot import Series, plot
from lineabase.workspace import durable


def to_text(found: Prospects, words: Words) -> str:
    pesos = () if found.price is None else ("cop_month",)
    columns = ("rank", "frontier_id", "lbc_kwh", "tier", "safe_kwh", "kwh_month", *pesos, "holds_back")
    rows = []
    for rank, each in enumerate(found.ranked, 1):
        working = each.offers[LABORAL]
        rows.append([
            str(rank), each.frontier_id,
            words.number(working.baseline["lbc_kwh"], 1), words.code("tier", working.baseline["tier"]),
            words.number(working.kwh, 1), words.number(each.kwh_month),
            *(words.number(each.cop_month(found.price)) for _ in pesos),
            words.said(each.limit),
        ])  # fmt: skip
    facts = {"confidence": Decimal(str(found.confidence)), "days": MONTH_DAYS, "price_cop_kwh": found.price}
    assumed = [each.shedding for each in found.ranked if each.shedding.source == "shed_share"]
    footnotes = [words("prospect.priced" if pesos else "prospect.unpriced", **facts)]
    if assumed:
        share = Decimal(str(assumed[0].capabilities[0].shares[0]))
        footnotes.append(
            words("prospect.assumed" if assumed[len(found.ranked) - 1 :] else "prospect.rest", share=share)
        )
    table = words.table(columns, rows, ("frontier_id", "tier", "holds_back"))
    return "\n".join([words("prospect.heading", **facts), table, "", *footnotes, words("note.statistics")])


def write_pages(found: Prospects, folder: Path, words: Words) -> list[Path]:
    """A page says nothing of any other site."""
    template = environment(__package__).get_template("prospect.html")
    names, paths = file_names([each.frontier_id for each in found.ranked]), []
    for site in found.ranked:
        page = template.render(
            words=words,
            site=site,
            price=found.price,
            confidence=Decimal(str(found.confidence)),
            month_days=MONTH_DAYS,
            limits=found.baselines.parameters,
            charts=list(_charts(site, words)),
            assumptions=list(_assumptions(site, found, words)),
        )
        paths.append(folder / f"{names[site.frontier_id]}.html")
        durable.write_text(paths[-1], page)
    return paths


def _charts(site: Prospect, words: Words) -> Iterator[tuple[str, list[Series], Markup]]:
    def drawn(key: str, labels: list[str], series: list[Series]) -> tuple[str, list[Series], Markup]:
        return words(f"page.{key}"), series, plot(labels, series, words(f"page.{key}"))

    if not np.isnan(site.kwh).all():
        series = [Series(words("page.consumption"), [None if np.isnan(kwh) else kwh for kwh in site.kwh], "pale")]
        if any(lbcs := [site.offers[day_type].baseline["lbc_kwh"] or None for day_type in site.day_type]):
            series.append(Series(words("page.lbc"), lbcs, "blue", "line"))
        yield drawn("days_chart", [f"{day:%d/%m}" for day in site.dates], series)
    if site.usual_load.any():
        series = [
            Series(words("page.shed"), site.usual_load.tolist(), "orange"),
            Series(words("page.left"), (site.usual_load - site.usual_shed).tolist(), "pale"),
        ]
        yield drawn("hours_chart", [f"{hour}:00" for hour in range(24)], series)


def _assumptions(site: Prospect, found: Prospects, words: Words) -> Iterator[str]:
    (capability,) = site.shedding.capabilities
    has_power = bool(np.isfinite(capability.kw))
    facts = {
        "share": Decimal(str(capability.shares[0])),
        "kw": Decimal(str(capability.kw)) if has_power else None,
        "from": f"{capability.first_hour - 1}:00",
        "to": f"{capability.last_hour}:00",
        "confidence": Decimal(str(found.confidence)),
        "on": f"{site.calculated_on:%d/%m/%Y}",
        "usual": words.number(Decimal(site.usual_load.sum())),
        "event_days": site.event_days,
        "days": MONTH_DAYS,
        "price_cop_kwh": found.price,
        "procedure": found.baselines.changed_procedure,
    }
    keys = {
        "assumed_share": site.shedding.source == "shed_share",
        "stated_power": has_power,
        "stated_share": site.shedding.source == "capabilities" and not has_power,
        "readings": True,
        "usual": site.usual_load.any(),
        "events" if site.event_days else "no_events": True,
        "procedure": found.baselines.changed_procedure,
        "overrides": found.baselines.overrides,
        "confidence": True,
        "price": found.price is not None,
        "tests": True,
        "conditions": True,
    }
    return (words(f"assumption.{key}", **facts) for key, applies in keys.items() if applies)
