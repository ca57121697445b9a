"""What a baseline from readings alone had to assume or leave out, and its reader must know."""

from collections.abc import Collection, Iterator
from itertools import groupby

import duckdb

from lineabase.reports.baseline._caution import Caution, catalogue, counted
from lineabase.workspace.settings import Rules

SHOWN_IDS = 3
_SHOWN_HOURS = 5


def cautions(con: duckdb.DuckDBPyConnection, unlisted: Collection[str], rules: Rules) -> Iterator[str]:
    """`unlisted` are the frontiers that no given file describes."""

    def ids(sql: str) -> list[str]:
        return sorted(frontier for (frontier,) in con.execute(sql).fetchall())

    periods = "select distinct frontier_id from raw_readings inner join dim_frontier_periods using (frontier_id)"
    if registers := [each for each in ids(f"{periods} where is_register and multiplier = 1") if each in unlisted]:
        yield Caution("register", ids=_some(registers))
    at_stn = """
        select distinct frontier_id from fct_reports inner join dim_frontier_periods using (frontier_id)
        where date between valid_from and valid_to and reason is null and loss_factor = 1 and factor_load_id is null
            and fct_reports.load_id in (
                select load_id from dim_files where is_at_stn union select _load_id from raw_readings where is_at_stn
            )
    """
    if rules.aenc_is_at_stn and (referred := ids(at_stn)):
        yield Caution("at_stn", ids=_some(referred))
    if unknown := ids("select ddv_frontier_id from stg_event_days except select ddv_frontier_id from int_premises"):
        yield Caution("unknown_events", ids=_some(unknown))
    yield from _hours_out_of_scale(con)
    rejected = """
        select file, reason, count(distinct line_number), min(line_number)
        from int_line_rejections inner join dim_files using (load_id) group by all order by all
    """
    for file, reason, count, first in con.execute(rejected).fetchall():
        why = Caution(reason) if reason in catalogue()["caution"] else reason.replace("_", " ")
        yield Caution("left_out", file=file, lines=counted("line", count), why=why, line_number=first)


def _hours_out_of_scale(con: duckdb.DuckDBPyConnection) -> Iterator[str]:
    """A logger's code for "no value", such as 9999 or 4294967.295, is far above any real hour.

    The usual peak is the upper quartile of the days' peaks, which neither idle days nor a week of such codes move.
    """
    found = con.execute("""
        with days as (
            select ddv_frontier_id, calculated_on, date, day_type, treatment in ('kept', 'added') as is_used,
                list_value(*columns('^kwh_[0-9]+$')) as hours, list_max(hours) as peak
            from fct_baseline_samples inner join fct_premises_days using (ddv_frontier_id, date)
            where measured_kwh > 0
        ),
        usual as (
            select *, quantile_disc(peak, 0.75) over (partition by ddv_frontier_id, calculated_on) as usual_peak
            from days
        ),
        ratios as (select valid_from, value as ratio from dim_parameters where name = 'review_hour_ratio')
        select ddv_frontier_id, date, list_position(hours, peak), peak, usual_peak, day_type, is_used,
            len([kwh for kwh in hours if kwh >= usual_peak * ratio]) - 1
        from usual asof join ratios on date >= valid_from
        where peak >= usual_peak * ratio
        order by ddv_frontier_id, is_used desc, peak desc, date
    """).fetchall()
    for frontier, group in groupby(found, key=lambda row: row[0]):
        days = list(group)
        for _, day, hour, kwh, usual, day_type, is_used, others in days[:_SHOWN_HOURS]:
            yield Caution(
                "high_hour",
                frontier_id=frontier,
                date=day,
                hour=hour,
                peak_kwh=kwh,
                usual_kwh=usual,
                more=Caution("also_that_day", hours=counted("other_hour", others)) if others else "",
                use=Caution("day_counts" if is_used else "day_is_left_out", day_type=day_type),
            )
        if rest := len(days[_SHOWN_HOURS:]):
            yield Caution("more_high_hours", frontier_id=frontier, days=counted("other_day", rest))


def _some(ids: list[str]) -> str:
    shown = ", ".join(ids[:SHOWN_IDS])
    return Caution("and_more", ids=shown, count=len(ids) - SHOWN_IDS) if len(ids) > SHOWN_IDS else shown
