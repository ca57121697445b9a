"""A day's events and their ceilings, from the published marts."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import duckdb

from lineabase.reports._ceilings.words import Words
from lineabase.reports.explain._outlook import IS_ABOVE_RESERVE, horizon
from lineabase.reports.explain.enquiry import HOURS, Enquiry, hours_of, one_of
from lineabase.reports.explain.model import Row
from lineabase.reports.explain.subjects import NEAR_ENOUGH
from lineabase.workspace import marts
from lineabase.workspace.errors import LineabaseError, UsageError
from lineabase.workspace.sql import literal

USUAL_DAYS, USUAL_LOOKBACK_DAYS = 10, 120
# An id is taken for the first of these that has it. Each gives the condition on `rpt_ceilings`.
_SUBJECTS = {
    "ddv_frontier_id = {id}": (
        "ddv_frontier_id from dim_ddv_frontiers",
        "ddv_frontier_id from rpt_outlook_days",
    ),
    "reference = {id}": (
        "contract_id from fct_contracts",
        "offer_id from fct_rd_offers",
        "reference from rpt_ceilings",
        "id from fct_rejection_reasons",
        "contract_id from rpt_outlook_days",
    ),
    "(ddv_frontier_id, date) in (select (ddv_frontier_id, date) from rpt_ceiling_meters where frontier_id = {id})": (
        "frontier_id from dim_frontiers",
        "frontier_id from rpt_ceiling_meters",
    ),
    "{id} in (agent_id, payee_id)": ("agent_id from dim_agents", "agent_id from rpt_ceilings"),
}


@dataclass(frozen=True)
class Day:
    """`events` are rows of `rpt_ceilings`, each with its premises' `name` and its `hours`."""

    through: date
    date: date
    subject: str | None
    events: list[Row]
    # The programmes and offers of the day that are void or rejected, and so ask nothing.
    lost: list[Row]

    def notes(self, words: Words) -> Iterator[str]:
        if not self.events:
            yield words.say("none.of_subject" if self.subject else "none.at_all", vars(self))
            yield words.say("none.load", vars(self))
        for filing in self.lost:
            yield words.say(f"lost.{filing['kind']}", filing)


def read_day(con: duckdb.DuckDBPyConnection, day: date, subject: str | None) -> Day:
    through = _check_day(con, day)
    on = f"date = date {literal(day)}"
    chosen = f"from rpt_ceilings where {on} and {'true' if subject is None else _condition(con, subject)}"
    events = marts.rows(
        con,
        f"""select events.*, name from (select *, {IS_ABOVE_RESERVE} {chosen}) as events
        left join dim_ddv_frontiers using (ddv_frontier_id)
        order by ddv_frontier_id, event""",
    )
    hours = defaultdict(list)
    for premises, event, hour, lbc_kwh, ceiling_kwh in con.execute(f"""
        select ddv_frontier_id, event, hour, lbc_kwh, ceiling_kwh from rpt_ceiling_hours
        where {on} and ddv_frontier_id in {one_of(event["ddv_frontier_id"] for event in events)} order by hour
    """).fetchall():
        hours[premises, event].append({"hour": hour, "lbc_kwh": lbc_kwh, "ceiling_kwh": ceiling_kwh})
    for event in events:
        event["hours"] = hours[event["ddv_frontier_id"], event["event"]]
    return Day(through, day, subject, events, _lost(con, day, subject))


def _check_day(con: duckdb.DuckDBPyConnection, day: date) -> date:
    enquiry = Enquiry(con, day)
    through: date = enquiry.publication["through"]
    if not (last_day := horizon(enquiry)):
        raise LineabaseError("these marts were published before there were ceilings; call `lineabase run` again")
    if day > last_day:
        raise UsageError(
            f"{day} is too far ahead: the marts are settled through {through}, and look ahead to {last_day}. "
            "Load later readings and call `lineabase run`"
        )
    return through


def _condition(con: duckdb.DuckDBPyConnection, subject: str) -> str:
    if not isinstance(subject, str):
        raise UsageError(f"an id is text, so that 007 stays 007; put {subject!r} in quotes")
    selects = (f"select {rank}, {ids}" for rank, sources in enumerate(_SUBJECTS.values()) for ids in sources)
    known, given = f"({' union all '.join(selects)}) as known (rank, id)", literal(subject)
    ((rank,),) = con.execute(f"select min(rank) from {known} where id = {given}").fetchall()
    if rank is not None:
        return list(_SUBJECTS)[int(rank)].replace("{id}", given)
    near = con.execute(f"""
        select distinct id, jaro_winkler_similarity(lower(id), lower({given})) as likeness from {known}
        where likeness >= {NEAR_ENOUGH} order by likeness desc, id limit 3
    """).fetchall()
    hint = (
        f"the nearest are {', '.join(repr(id) for id, _ in near)}"
        if near
        else "`plan` with no id lists the day's events"
    )
    raise UsageError(f"no premises, contract, offer, frontier or agent in the marts has the id {subject!r}; {hint}")


def _lost(con: duckdb.DuckDBPyConnection, day: date, subject: str | None) -> list[Row]:
    on, given = f"date {literal(day)}", literal(subject)
    concerns = f"""{given} in (id, agent_id, ddv_frontier_id) or kind = 'programme' and id in (
        select contract_id from rpt_outlook_days where ddv_frontier_id = {given} and date = {on}
        union all select contract_id from fct_contract_frontiers where ddv_frontier_id = {given}
    )"""
    return marts.rows(
        con,
        f"""select kind, id, date, arg_min(reason, reason_order) as reason from fct_rejection_reasons
        where kind in ('programme', 'offer') and date = {on}
        group by all having bool_or({"true" if subject is None else concerns}) order by all""",
    )


def usual_loads(
    con: duckdb.DuckDBPyConnection, ids: Collection[str], day: date, relation: Callable[[str], str | None] = str
) -> dict[str, list[Decimal]]:
    """Each hour's median over the latest measured days of that type before `day` that had no event.

    It is only for a person to compare with. `relation` gives what to read in place of a mart."""
    on, theirs = f"date {literal(day)}", f"ddv_frontier_id in {one_of(ids)}"
    medians = ", ".join(f"median(kwh_{hour:02}) as kwh_{hour:02}" for hour in HOURS)
    found = marts.rows(
        con,
        f"""
        with meters_changed as (
            select ddv_frontier_id, max(if(valid_to < {on}, valid_to + 1, valid_from)) as changed_on
            from {relation("dim_member_periods")} where {theirs} and valid_from <= {on} group by all
        ), ordinary as (
            select days.* from {relation("fct_premises_days")} as days
            semi join (from dim_days where day_type = (select day_type from dim_days where date = {on})) using (date)
            anti join {relation("fct_event_days")} as events using (ddv_frontier_id, date)
            inner join meters_changed using (ddv_frontier_id)
            where {theirs} and date >= changed_on and date between {on} - {USUAL_LOOKBACK_DAYS} and {on} - 1
            qualify row_number() over (partition by ddv_frontier_id order by date desc) <= {USUAL_DAYS}
        )
        select ddv_frontier_id, {medians} from ordinary group by all""",
    )
    return {row["ddv_frontier_id"]: hours_of(row) for row in found}
