"""A premises' days ahead: its LBC, and the ceiling of each event."""

from operator import itemgetter

from lineabase._portal.reader import Reader, Row, grouped, runs
from lineabase._portal.site import Chart
from lineabase._portal.tables import BLANK, Table, column
from lineabase._portal.words import phrase
from lineabase.reports.pages._plot import Series

CHARTS = 2
QUERIES = {
    "ahead": "from rpt_outlook_days where ddv_frontier_id in $ids order by date",
    "ceilings": "from rpt_ceilings where ddv_frontier_id in $ids and date > $through order by date, event",
    "ceiling_hours": """
        from rpt_ceiling_hours where ddv_frontier_id in $ids and date > $through order by date, event, hour""",
}


def events(reader: Reader) -> list[Row]:
    """Those of all the agent's premises, soonest first."""
    own = "where agent_id = $agent and date > $through order by date, ddv_frontier_id, event"
    return _explained(reader.rows(f"from rpt_ceilings {own}"), reader.rows(f"from rpt_ceiling_hours {own}, hour"))


def tables(reader: Reader, found: dict[str, list[Row]], was_lately_anothers: bool) -> list[Table]:
    """An offer stays with the agent that made it, and hides its event but no day."""
    days, ceilings = found["ahead"], _explained(found["ceilings"], found["ceiling_hours"])
    has_withheld = not reader.all_rows and len(days) < reader.days_ahead
    return [
        Table("ceilings", ceilings, has_withheld or was_lately_anothers),
        Table("ceiling_hours", found["ceiling_hours"]),
        Table("ahead", [day if day["contract_id"] else day | {"contracted_kwh": BLANK} for day in days], has_withheld),
    ]


def charts(found: dict[str, list[Row]]) -> list[Chart]:
    drawn = []
    for (day, event), rows in list(grouped(found["ceiling_hours"], "date", "event").items())[:CHARTS]:
        hours = [next((row for row in rows if row["hour"] == hour), {}) for hour in range(1, 25)]
        series = [
            Series("Techo", [hour.get("ceiling_kwh") for hour in hours], "green"),
            Series("LBC", [hour.get("lbc_kwh") for hour in hours], "blue", "line"),
        ]
        title = phrase("chart_ceiling", event=column("event").text(event), date=day)
        drawn.append(Chart(title, "kWh", [str(hour) for hour in range(1, 25)], series))
    return drawn


def _explained(ceilings: list[Row], hours: list[Row]) -> list[Row]:
    key = ("ddv_frontier_id", "date", "event")
    by_event = grouped(hours, *key)
    return [row | _account(row, [hour["hour"] for hour in by_event[itemgetter(*key)(row)]]) for row in ceilings]


def _account(ceiling: Row, hours: list[int]) -> Row:
    is_unreachable = ceiling["ceiling_kwh"] is None
    spans = " y ".join(f"de {first - 1:02}:00 a {last:02}:00" for first, last in runs(hours, 1))
    applies = {
        "ceiling_unreachable": is_unreachable,
        "ceiling_day": not is_unreachable and ceiling["verification"] == "daily",
        "ceiling_hours": not is_unreachable and ceiling["verification"] == "hourly",
        "ceiling_provisional": ceiling["is_provisional"],
        "ceiling_sanctioned": ceiling["sanction"],
        "ceiling_unmeasured": not ceiling["can_be_measured"],
        "ceiling_declare": ceiling["declare_by"] and not ceiling["declared_result"],
    }
    facts = {"hours": spans, "lbc": ceiling["lbc_kwh"], "declare_by": ceiling["declare_by"]}
    return {
        "ceiling_kwh": BLANK if is_unreachable else ceiling["ceiling_kwh"],
        "why": " ".join(phrase(name, **facts) for name, holds in applies.items() if holds),
        "is_alert": is_unreachable,
    }
