"""Which parts of a day make a whole day, and so may move *through*.

*Through* is chosen before dbt runs, so this only asks whether every moment has a value, good or bad.
`int_joined_reports` judges the day, and a test holds the two together.
"""

from datetime import date

import duckdb

from lineabase.workspace.sql import literal

_ROW = "_load_id, _line, frontier_id, date, meter"


def find_parts(con: duckdb.DuckDBPyConnection, stored: str, since: date) -> None:
    """From the view `reported`, makes the tables `parts` and `joined`: the whole days, each under its latest part."""
    con.execute(f"""
        create or replace temp table parts as
        select {_ROW}, interval_basis, interval_minutes, null::int as run_number,
            interval_basis = 'register' and values_off = -24 and opening_micro is not null as is_lone_midnight
        from {stored} where is_part and date >= {literal(since)}
    """)
    if not con.execute("from parts limit 1").fetchall():
        con.execute("create or replace temp table joined as from parts")
        return
    con.execute(f"""
        create or replace temp table parts as
        select parts.* replace (reported.run_number as run_number) from parts join reported using ({_ROW})
        where reported.date >= {literal(since)}
    """)
    con.execute(f"""
        create or replace temp table joined as
        select date, frontier_id, meter, max(_load_id) as _load_id, arg_max(_line, _load_id) as _line,
            max(run_number) as run_number
        from parts
        semi join ({_by_intervals(stored, since)} union {_by_register(stored, since)}) using (frontier_id, date, meter)
        where not is_lone_midnight group by all
    """)


def _by_intervals(stored: str, since: date) -> str:
    """An hour has a bit for each 5 minutes, and is whole only in intervals of one length."""
    return f"""(
        with sized as (
            select *,
                min(interval_minutes) filter (interval_basis <> 'single') over (
                    meter_day order by _load_id range between unbounded preceding and 1 preceding
                ) as loaded_minutes,
                if(interval_basis <> 'single', interval_minutes, least(
                    coalesce(loaded_minutes, min(interval_minutes) over meter_day),
                    min(interval_minutes) filter (interval_basis = 'single') over meter_day
                )) as minutes
            from parts where interval_basis <> 'register'
            window meter_day as (partition by frontier_id, date, meter)
            qualify (interval_basis = 'spacing' and interval_minutes > loaded_minutes) is not true
        ), starts as (
            select frontier_id, date, meter, minutes, coalesce(it.start_minute, it.end_minute - minutes) as start
            from (
                select frontier_id, date, meter, minutes, unnest(intervals) as it
                from {stored} as stored join sized using ({_ROW})
                where stored.is_part and stored.date >= {literal(since)}
            )
        ), hours as (
            select frontier_id, date, meter, start // 60 as hour from starts where start % minutes = 0
            group by frontier_id, date, meter, hour, minutes
            having bit_count(bit_or(1 << (start % 60 // 5))) * minutes = 60
        )
        select frontier_id, date, meter from hours group by all having count(distinct hour) = 24
    )"""


def _by_register(stored: str, since: date) -> str:
    """A midnight counts in both of its days."""
    return f"""(
        select frontier_id, date + days_after as date, meter
        from (
            select frontier_id, date, meter, unnest(intervals) as it from {stored}
            where interval_basis = 'register' and date >= {literal(since)}::date - 1
        ), (values (-1), (0), (1)) as sides (days_after)
        where it.start_minute - 1440 * days_after between 0 and 1440
        group by all having count(distinct it.start_minute - 1440 * days_after) = 25
    )"""
