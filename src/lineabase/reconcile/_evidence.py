"""What the marts hold behind an agent's differences. It has only what the agent may read: docs/visibility.md."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import duckdb
import pyarrow as pa

from lineabase.publishing._visibility.duck import readable
from lineabase.reconcile._comparisons import rows
from lineabase.reconcile._results import Difference

Rows = list[dict[str, Any]]
HOURS = [f"kwh_{hour:02d}" for hour in range(1, 25)]

_CLAIMED = pa.schema(
    [
        ("number", pa.int64()),
        *((name, pa.string()) for name in ("figure", "reference", "ddv_frontier_id", "kind")),
        ("date", pa.date32()),
        ("stage", pa.int32()),
    ]
)
# A mart in braces is as the agent may read it.
_STEPS = """
    with withheld as (
        select number from claimed anti join {fct_baselines} as own
            on claimed.ddv_frontier_id = own.ddv_frontier_id and date = calculated_on
        where figure = 'lbc'
        union all
        select number from claimed anti join {fct_test_differences} using (ddv_frontier_id, date, kind)
        where figure = 'test'
        union all
        select number from claimed
        semi join dim_ddv_frontiers using (ddv_frontier_id)
        anti join {fct_ddvv_differences} as own
            on reference = contract_id and claimed.ddv_frontier_id = own.ddv_frontier_id and claimed.date = own.date
        where figure = 'ddvv'
    ),
    verified as (
        select number, days.ddv_frontier_id, days.date, verified_hours, lbc_kwh, measured_kwh, ddvv_kwh as reduction_kwh
        from claimed join fct_ddv_frontier_days as days on reference = contract_id and claimed.date = days.date
        where figure = 'contract_total' or figure = 'ddvv' and claimed.ddv_frontier_id = days.ddv_frontier_id
        union all
        select number, days.ddv_frontier_id, days.date, verified_hours, lbc_kwh, measured_kwh, reduction_kwh
        from claimed join fct_rd_frontier_days as days
            on reference = offer_id and claimed.stage = days.stage and claimed.date = days.date
        union all
        select number, ddv_frontier_id, date,
            if(kind = 'activation', verified_hours, array_to_string(range(start_hour, start_hour + hours), ' ')),
            registered_lbc_kwh, fct_premises_days.kwh, verified_kwh
        from claimed
        join fct_tests using (ddv_frontier_id, date, kind)
        join fct_baseline_days using (ddv_frontier_id, date)
        left join fct_premises_days using (ddv_frontier_id, date)
        left join fct_ddv_frontier_days using (contract_id, ddv_frontier_id, date)
        where figure = 'test' and verified_kwh is not null
    ),
    days as (
        select verified.*, day_type, calculated_on, lbcs.is_official, lbcs.official_file, lbcs.official_line_number,
            if(verified_hours is not null, shape_origin, null) as shape_origin,
            number not in (from withheld) and exists (
                from {fct_baseline_days} as own
                where own.ddv_frontier_id = verified.ddv_frontier_id and own.date = verified.date
            ) as is_own
        from verified
        join fct_baseline_days using (ddv_frontier_id, date)
        join fct_registered_baselines as lbcs using (ddv_frontier_id, calculated_on, day_type)
        left join (from fct_baseline_hours where hour = 1) using (ddv_frontier_id, date)
    ),
    baselines as (
        select number, ddv_frontier_id, date as calculated_on, kind as day_type from claimed
        where figure = 'lbc' and number not in (from withheld)
        union select number, ddv_frontier_id, calculated_on, day_type from days where is_own and not is_official
    ),
    samples as (
        select number, samples.* from baselines
        join {fct_baseline_samples} as samples using (ddv_frontier_id, calculated_on, day_type)
    ),
    read_days as (
        select ddv_frontier_id, date from samples semi join {fct_premises_days} using (ddv_frontier_id, date)
        union select ddv_frontier_id, date from days where is_own
    )
"""
_QUERIES = {
    "withheld": "from withheld",
    "partial_samples": """
        select distinct number from baselines
        join fct_baseline_samples using (ddv_frontier_id, calculated_on, day_type)
        anti join samples using (number, ddv_frontier_id, date)
    """,
    "days": "from days order by number, ddv_frontier_id",
    "hours": """
        select number, ddv_frontier_id, date, hour, hours.registered_lbc_kwh, hours.measured_kwh, hours.reduction_kwh
        from days join fct_baseline_hours as hours using (ddv_frontier_id, date)
        where is_own and list_contains(string_split(verified_hours, ' '), hour::text) order by all
    """,
    "samples": "from samples order by number, ddv_frontier_id, date",
    "readings": f"""
        select ddv_frontier_id, date, kwh, {", ".join(HOURS)}
        from read_days left join fct_premises_days using (ddv_frontier_id, date) order by all
    """,
    "sources": """
        select read_days.ddv_frontier_id, read_days.date, members.frontier_id, meter, file, line_number
        from read_days
        join dim_member_periods as members
            on read_days.ddv_frontier_id = members.ddv_frontier_id and read_days.date between valid_from and valid_to
        left join fct_reports as reports on members.frontier_id = reports.frontier_id and read_days.date = reports.date
        left join dim_files using (load_id)
        order by all
    """,
}


@dataclass(frozen=True)
class Evidence:
    """`number` is a difference's place in the claim, from 1."""

    # The differences whose figures are of a rival's user or contract, and those whose sample has a rival's days.
    withheld: Rows
    partial_samples: Rows
    # Each premises and day that a figure verifies, with its LBC and where that came from.
    days: Rows
    hours: Rows
    # The sample of each LBC of ours that is disputed, or that a disputed figure rests on.
    samples: Rows
    # The premises' consumption on all those days, and each meter's file and line.
    readings: Rows
    sources: Rows


def read_evidence(
    con: duckdb.DuckDBPyConnection, agent_id: str, differences: Sequence[Difference], open_sample_days: bool
) -> Evidence:
    steps = _STEPS.format_map(readable(con, [agent_id], open_sample_days))
    claimed = [
        {**vars(item), "number": number, "stage": item.row.get("stage")} for number, item in enumerate(differences, 1)
    ]
    con.register("claimed", pa.Table.from_pylist(claimed, _CLAIMED))
    try:
        return Evidence(**{name: rows(con, steps + sql) for name, sql in _QUERIES.items()})
    finally:
        con.unregister("claimed")
