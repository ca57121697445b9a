"""A closed version, as the marts that an explanation reads."""

from datetime import date

import duckdb

from lineabase.reports.explain.enquiry import HOURS
from lineabase.workspace.closed import Version
from lineabase.workspace.errors import UsageError


def connect_frozen(version: Version, day: date) -> duckdb.DuckDBPyConnection:
    if day.replace(day=1).isoformat() != version.manifest["month"]:
        raise UsageError(f"{day} is not in {version.label}; name a version of {day:%Y-%m}, or leave out --closed")
    con = version.connect(with_context=True)
    if "fct_out_of_range_hours.parquet" not in version.manifest["files"]:
        con.execute(f"create view fct_out_of_range_hours as {_out_of_range_hours()}")
    return con


def _out_of_range_hours() -> str:
    """Release 0.1.0 froze the reports, ranges and confirmations that its view of this name compared."""

    def each(column: str) -> str:
        return f"unnest([{', '.join(f'{column}_{hour:02d}' for hour in HOURS)}])"

    return f"""
        from (
            select frontier_id, date, unnest({list(HOURS)}) as hour, {each("reports.kwh")} as reported_kwh,
                {each("low_kwh")} as low_kwh, {each("high_kwh")} as high_kwh,
                coalesce({each("confirmed")}, false) as is_confirmed
            from fct_reports as reports
            join dim_days using (date)
            join fct_monthly_curves using (frontier_id, month, curve_day_type)
            left join fct_confirmations using (frontier_id, date)
        )
        where reported_kwh < low_kwh or reported_kwh > high_kwh
    """
