"""What a baseline from readings alone had to assume or leave out, and its reader must know."""

from collections.abc import Collection, Iterator
from itertools import groupby

import duckdb

from lineabase.intake.reader.outcome import counted
from lineabase.workspace.settings import Rules

SHOWN_IDS = 3
_SHOWN_HOURS = 5


def cautions(con: duckdb.DuckDBPyConnection, unlisted: Collection[str], rules: Rules) -> Iterator[str]:
    """`unlisted` are the frontiers that no given file describes."""

    def ids(sql: str) -> list[str]:
        return sorted(frontier for (frontier,) in con.execute(sql).fetchall())

    periods = "select distinct frontier_id from raw_readings inner join dim_frontier_periods using (frontier_id)"
    if registers := [each for each in ids(f"{periods} where is_register and multiplier = 1") if each in unlisted]:
        yield (
            f"the readings of {_some(registers)} are a register's, and were taken with a multiplier of 1. If the meter "
            "has another, give it as the setting multiplier (--multiplier), or for each frontier in a frontiers.csv"
        )
    at_stn = """
        select distinct frontier_id from fct_reports inner join dim_frontier_periods using (frontier_id)
        where date between valid_from and valid_to and reason is null and loss_factor = 1 and factor_load_id is null
            and fct_reports.load_id in (
                select load_id from dim_files where is_at_stn union select _load_id from raw_readings where is_at_stn
            )
    """
    if rules.aenc_is_at_stn and (referred := ids(at_stn)):
        yield (
            f"the ASIC's aenc is referred to the STN, and no loss factor is given for {_some(referred)}, so the "
            "figures include losses. Add a tfroc, or a frontiers.csv with loss_factor"
        )
    if unknown := ids("select ddv_frontier_id from stg_event_days except select ddv_frontier_id from int_premises"):
        yield f"event_days names {_some(unknown)}, with no readings; here its ddv_frontier_id is the frontier's own id"
    yield from _hours_out_of_scale(con)
    rejected = """
        select file, reason, count(distinct line_number), min(line_number)
        from int_line_rejections inner join dim_files using (load_id) group by all order by all
    """
    for file, reason, count, first in con.execute(rejected).fetchall():
        why = "no frontier" if reason == "unknown_frontier" else reason.replace("_", " ")
        yield f"{file}: {counted(count, 'line')} left out ({why}), the first being line {first}"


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
            more = f" ({counted(others, 'more hour')} of that day too)" if others else ""
            yield (
                f"{frontier}: hour {hour} of {day} has {kwh:,} kWh, far above its usual daily peak of {usual:,} kWh"
                f"{more}. The day {'counts in' if is_used else 'is left out of'} the {day_type} baseline. "
                "If that is no real reading, correct or remove it"
            )
        if rest := len(days[_SHOWN_HOURS:]):
            yield f"{frontier}: such an hour is also on {counted(rest, 'more day')} of the sample"


def _some(ids: list[str]) -> str:
    return ", ".join(ids[:SHOWN_IDS]) + (f" and {len(ids) - SHOWN_IDS:,} more" if len(ids) > SHOWN_IDS else "")
