"""The first page: what is due, what is at risk, what was earned, and which meters did not report."""

from datetime import timedelta
from itertools import chain

from lineabase._portal import outlook, risks
from lineabase._portal.accounts import OWN_LINES
from lineabase._portal.reader import Reader, Row, added_up, doubts, grouped, total
from lineabase._portal.site import Site, monthly_chart
from lineabase._portal.tables import WITHHELD, Table
from lineabase._portal.words import phrase
from lineabase.reports._agenda.wording import worded
from lineabase.reports.site.periods import add_months

RECENT_DAYS = 7
UNREPORTED = """
    with members as (
        select ddv_frontier_id, frontier_id, date
        from (from dim_days where date between $first and $through) as days
        join dim_ddv_frontier_periods as premises on date between premises.valid_from and premises.valid_to
        join dim_member_periods as members using (ddv_frontier_id)
        where agent_id = $agent and date between members.valid_from and members.valid_to and meter_in_use_by is null
    ),
    readings as (select frontier_id, date, source, reason from fct_readings where date >= $first)
    select ddv_frontier_id, frontier_id, date, source, reason as fault, 'own' as sight
    from readings left join members using (frontier_id, date)
    where source not in ('meter', 'backup_meter') and (ddv_frontier_id is not null or exists (
        from dim_frontier_periods as own
        where own.frontier_id = readings.frontier_id and agent_id = $agent and date between valid_from and valid_to
    ))
    union all
    -- The readings of another retailer's meter are withheld, but a premises' day is measured only if all reported.
    select ddv_frontier_id, frontier_id, date, null, null, if(lbc_kwh is null, 'withheld', 'premises')
    from members
    anti join readings using (frontier_id, date)
    anti join (select ddv_frontier_id, date from fct_premises_days where date >= $first) using (ddv_frontier_id, date)
    left join (from fct_baseline_days where date >= $first) using (ddv_frontier_id, date)
    order by date desc, ddv_frontier_id, frontier_id
"""


def write(site: Site, reader: Reader) -> None:
    lines = reader.rows(OWN_LINES)
    by_month, earlier = grouped(lines, "month"), add_months(reader.month, -1)
    shares = reader.rows(
        "select customer_cop from fct_customer_days where agent_id = $agent and date >= $month", month=reader.month
    )
    has_two_roles = len(grouped(by_month[reader.month], "role")) > 1
    agenda, meters = _agenda(reader), _unreported(reader)
    unreported = [row for row in meters if row["sight"] != "withheld"]
    cover = reader.rows("from rpt_plant_cover where generator_id = $agent and date > $through order by date, plant_id")
    tables = [
        Table("agenda", agenda),
        Table("events", outlook.events(reader)),
        Table("risks", risks.find(reader, cover), risks.has_withheld(reader)),
        Table("cover", cover),
        Table(
            "month_lines", [line | {"role": line["role"] if has_two_roles else None} for line in by_month[reader.month]]
        ),
        Table("unreported", meters),
    ]
    names = {row["ddv_frontier_id"]: row["name"] for row in reader.rows("from dim_ddv_frontiers")}
    for row in chain.from_iterable(table.rows for table in tables):
        row["premises_name"] = names.get(row.get("ddv_frontier_id"))
    site.write(
        "index",
        "home.html",
        tables,
        overdue=sum(row["is_alert"] for row in agenda),
        next_due=next((row["due_at"] for row in agenda if not row["is_alert"]), None),
        earned=total(by_month[reader.month], "amount_cop"),
        doubts=doubts(by_month[reader.month]),
        earlier=earlier,
        earned_earlier=total(by_month[earlier], "amount_cop"),
        has_shares=bool(shares),
        shared=total(shares, "customer_cop"),
        recent_days=RECENT_DAYS,
        unreported=len(grouped(unreported, "frontier_id")),
        unseen=len(meters) - len(unreported),
        month_charts=[monthly_chart(phrase("chart_months"), added_up(lines, ["month"], ["amount_cop"]), "amount_cop")],
    )


def _agenda(reader: Reader) -> list[Row]:
    """A page outlives the hour in which it is built, so only what fell due on a settled day is called overdue."""
    items = []
    for row in reader.rows("from rpt_agenda where $agent in (agent_id, generator_id) order by due_at, action, 2, 3, 4"):
        words, is_overdue = worded(row, "es"), row["due_at"].date() <= reader.through
        action = phrase("overdue", action=words.title) if is_overdue else words.title
        texts = {
            "action": action,
            "task": words.task,
            "loss": f"{words.loss.removesuffix('.')} ({words.article}).",
            "file": words.file,
        }
        items.append(row | texts | {"is_alert": is_overdue})
    return items


def _unreported(reader: Reader) -> list[Row]:
    first = max(reader.first_day, reader.through - timedelta(days=RECENT_DAYS - 1))
    found = []
    for days in grouped(reader.rows(UNREPORTED, first=first), "ddv_frontier_id", "frontier_id", "sight").values():
        row = days[0] | {"last_date": days[0]["date"], "missed_days": len(days), "why": None}
        if row["sight"] != "own":
            row |= {"fault": WITHHELD, "source": WITHHELD, "why": phrase(f"meter_{row['sight']}")}
        if row["sight"] == "withheld":
            row |= {"last_date": WITHHELD, "missed_days": WITHHELD}
        found.append(row | {"is_alert": row["last_date"] == reader.through})
    return sorted(found, key=lambda row: row["sight"] == "withheld")
