"""What can cost the agent money, as the marts already tell it: no rule is computed here."""

from collections.abc import Iterator

from lineabase._portal.reader import Reader, Row, grouped
from lineabase._portal.tables import column
from lineabase._portal.words import phrase

OWN_DAYS_AHEAD = "from rpt_outlook_days where agent_id = $agent"


def find(reader: Reader, cover: list[Row]) -> list[Row]:
    """What can still be avoided comes first."""
    return [*_filings(reader), *_days_ahead(reader), *_plants(reader, cover), *_premises(reader)]


def has_withheld(reader: Reader) -> bool:
    """Whether the agent lacks a day ahead of a premises that it has, or that a running contract of its own lists."""
    sql = """
        with running as (
            from fct_contracts
            semi join (from dim_contract_periods where agent_id = $agent and valid_to > $through) using (contract_id)
            where status = 'admitted'
        ),
        whole as (select ddv_frontier_id from rpt_outlook_days group by 1 having count(*) = $days)
        select ddv_frontier_id from dim_ddv_frontier_periods
        where agent_id = $agent and $through between valid_from and valid_to and not is_deregistered
        union select ddv_frontier_id from fct_contract_frontiers semi join running using (contract_id)
        except from whole"""
    return not reader.all_rows and bool(reader.rows(sql, days=reader.days_ahead))


def _risk(name: str, why: str, premises: str | None = None, is_alert: bool = True) -> Row:
    return {"risk": phrase(f"risk_{name}"), "ddv_frontier_id": premises, "why": why, "is_alert": is_alert}


def _filings(reader: Reader) -> Iterator[Row]:
    sql = """
        from rpt_outlook_rejections where agent_id = $agent or generator_id = $agent and kind = 'programme'
        order by date, kind, id, reason_order, ddv_frontier_id, day_type"""
    explained = set()
    sections = {"offer": "offer_reason", "programme": "disorder"}
    for (kind, id), rows in grouped(reader.rows(sql), "kind", "id").items():
        said = (
            reader.say(f"{sections.get(kind, 'contract_reason')}.{row['reason']}", row, row["date"]) for row in rows
        )
        why = phrase(f"refused_{kind}", id=id, date=rows[0]["date"], reasons=" ".join(dict.fromkeys(said)))
        explained.add(id)
        yield _risk("filing", why, next((row["ddv_frontier_id"] for row in rows if row["ddv_frontier_id"]), None))
    # A reason that rests on another agent's meter is withheld, but the agenda still says that the filing will fail.
    to_mend = reader.rows("from rpt_agenda where agent_id = $agent and action = 'mend_filing' order by subject_id")
    for id in grouped(to_mend, "subject_id"):
        if id not in explained:
            yield _risk("filing", phrase("refused_unexplained", id=id))


def _days_ahead(reader: Reader) -> Iterator[Row]:
    for row in reader.rows(f"""
        from rpt_ceilings semi join ({OWN_DAYS_AHEAD}) using (ddv_frontier_id, date)
        where ceiling_kwh is null order by date, ddv_frontier_id, event"""):
        why = phrase(
            "unreachable", event=column("event").text(row["event"]), date=row["date"], target=row["target_kwh"]
        )
        yield _risk("unreachable", why, row["ddv_frontier_id"])
    for row in reader.rows(f"""
        {OWN_DAYS_AHEAD} and sanction is not null
            and ddv_frontier_id not in (select ddv_frontier_id from dim_ddv_frontiers where sanction is not null)
        qualify date = min(date) over (partition by ddv_frontier_id) order by date, ddv_frontier_id"""):
        why = phrase("sanction_ahead", date=row["date"], sanction=reader.say.code("sanction_name", row["sanction"]))
        yield _risk("sanction_ahead", why, row["ddv_frontier_id"])
    short = reader.rows(f"""
        {OWN_DAYS_AHEAD} and contract_agent_id = $agent and sanction is null and lbc_kwh < contracted_kwh
        order by date, ddv_frontier_id""")
    for (premises, contract), (first, *rest) in grouped(short, "ddv_frontier_id", "contract_id").items():
        figures = {"date": first["date"], "lbc": first["lbc_kwh"], "quantity": first["contracted_kwh"]}
        yield _risk("low_lbc", phrase("low_lbc", contract=contract, count=len(rest) + 1, **figures), premises, False)


def _plants(reader: Reader, cover: list[Row]) -> Iterator[Row]:
    for row in reader.rows("from fct_deductions where generator_id = $agent and ended_on is null order by all"):
        why = phrase("deduction", plant=row["plant_id"], date=row["start_date"], contract=row["contract_id"])
        yield _risk("deduction", why, row["ddv_frontier_id"])
    short = (day for day in cover if day["tested_kwh"] != day["contracted_kwh"])
    for plant, (first, *rest) in grouped(short, "plant_id").items():
        figures = {name: first[f"{name}_kwh"] for name in ("contracted", "available", "tested")}
        yield _risk(
            "cover", phrase("cover", plant=plant, count=len(rest) + 1, date=first["date"], **figures), None, False
        )


def _premises(reader: Reader) -> Iterator[Row]:
    sql = """
        from dim_ddv_frontiers join (
            from dim_ddv_frontier_periods where $through between valid_from and valid_to
        ) using (ddv_frontier_id, agent_id)
        where agent_id = $agent and not is_deregistered order by ddv_frontier_id"""
    for row in reader.rows(sql):
        premises = row["ddv_frontier_id"]
        if row["failures_to_ban"] <= 1:
            name = "near_ban" if row["failures_to_ban"] else "ban"
            yield _risk(name, phrase(name), premises, is_alert=name == "ban")
        if row["sanction"]:
            why = phrase("sanction", sanction=reader.say.code("sanction_name", row["sanction"]))
            yield _risk("sanction", why, premises)
        if row["meter_in_use_by"] or not row["is_registered"]:
            key = "in_use" if row["meter_in_use_by"] else "no_user" if row["member_count"] else "no_members"
            yield _risk("register", reader.say(f"register.{key}", row), premises)
