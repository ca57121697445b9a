"""What a baseline from readings alone had to assume or leave out, and its reader must know."""

from collections.abc import Collection, Iterator

import duckdb

from lineabase.intake.reader.outcome import counted
from lineabase.workspace.settings import Rules

SHOWN_IDS = 3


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
    rejected = """
        select file, reason, count(distinct line_number), min(line_number)
        from int_line_rejections inner join dim_files using (load_id) group by all order by all
    """
    for file, reason, count, first in con.execute(rejected).fetchall():
        why = "no frontier" if reason == "unknown_frontier" else reason.replace("_", " ")
        yield f"{file}: {counted(count, 'line')} left out ({why}), the first being line {first}"


def _some(ids: list[str]) -> str:
    return ", ".join(ids[:SHOWN_IDS]) + (f" and {len(ids) - SHOWN_IDS:,} more" if len(ids) > SHOWN_IDS else "")
