"""The marts with a row an hour, which stay views on the server, in PostgreSQL's SQL.

Each restates its dbt model, and the tests compare the two row for row. `{mart}` stands for that mart's name in the
schema. A model with a column that its view here lacks is copied as a table.
"""

from dataclasses import dataclass

HOURS = range(1, 25)


@dataclass(frozen=True)
class View:
    # Each column's expression.
    columns: dict[str, str]
    source: str


def _each_hour(pattern: str, separator: str = ", ") -> str:
    return separator.join(pattern.replace("HH", f"{hour:02d}") for hour in HOURS)


def _by_hour(**patterns: str) -> str:
    """Joins `hours`: 24 rows, with `hour` and a column for each family of hourly columns."""
    rows = _each_hour(f"(HH, {', '.join(patterns.values())})")
    return f"cross join lateral (values {rows}) as hours (hour, {', '.join(patterns)})"


def _of(relation: str, names: str) -> dict[str, str]:
    return {name: f"{relation}.{name}" for name in names.split()}


_REPORTS_AND_RANGES = """
    {fct_reports} as reports
    join {dim_days} as days on reports.date = days.date
    join {fct_monthly_curves} as curves
        on reports.frontier_id = curves.frontier_id and days.month = curves.month
        and days.curve_day_type = curves.curve_day_type
    join {dim_frontier_periods} as periods
        on reports.frontier_id = periods.frontier_id and reports.date between periods.valid_from and periods.valid_to
        and periods.kind in ('end_user', 'own_consumption', 'auxiliary')
"""
_IS_OUT_OF_RANGE = "reports.kwh_HH not between curves.low_kwh_HH and curves.high_kwh_HH"
_COMPUTED_LBC = "coalesce(verified.computed_lbc_kwh, hours.curve_kwh)"
_REGISTERED_LBC = "coalesce(verified.registered_lbc_kwh, hours.registered_kwh)"
_EFFECTIVE_LBC = f"case when days.sanction is null then {_REGISTERED_LBC} else 0 end"
_PREMISES_HOURS = _by_hour(
    consumption_kwh="consumption.kwh_HH", curve_kwh="curves.kwh_HH", registered_kwh="curves.registered_kwh_HH"
)

VIEWS = {
    "fct_readings_hourly": View(
        _of("readings", "frontier_id date source reason estimate_origin hours_out_of_range") | _of("hours", "hour kwh"),
        f"{{fct_readings}} as readings {_by_hour(kwh='readings.kwh_HH')}",
    ),
    "fct_typical_curves": View(
        {
            **{name: name for name in ("frontier_id", "month", "curve_day_type")},
            "origin": "case when overrides.valid_from is null then curves.origin else 'override' end",
            "valid_from": "coalesce(overrides.valid_from, month)",
            **_of("hours", "hour kwh low_kwh high_kwh"),
        },
        "{fct_monthly_curves} as curves "
        "full join {fct_curve_overrides} as overrides using (frontier_id, month, curve_day_type) "
        + _by_hour(
            kwh="coalesce(overrides.kwh_HH, curves.kwh_HH)", low_kwh="curves.low_kwh_HH", high_kwh="curves.high_kwh_HH"
        ),
    ),
    "fct_out_of_range_hours": View(
        _of("reports", "frontier_id date") | _of("hours", "hour reported_kwh low_kwh high_kwh is_confirmed"),
        _REPORTS_AND_RANGES + "left join {fct_confirmations} as confirmed "
        "on reports.frontier_id = confirmed.frontier_id and reports.date = confirmed.date "
        + _by_hour(
            reported_kwh="reports.kwh_HH",
            low_kwh="curves.low_kwh_HH",
            high_kwh="curves.high_kwh_HH",
            is_confirmed="coalesce(confirmed.confirmed_HH, false)",
        )
        + " where hours.reported_kwh not between hours.low_kwh and hours.high_kwh",
    ),
    "fct_meter_notices": View(
        {
            **_of("notices", "frontier_id date kind reason hours line_number load_id is_rollover"),
            "agent_id": "periods.agent_id",
            "contact_email": "coalesce(case when frontiers.agent_id = periods.agent_id then frontiers.contact_email "
            "else periods.contact_email end, agents.contact_email)",
            "file": "files.file",
        },
        f"""(
            select
                reports.frontier_id, reports.date, 'out_of_range' as kind, null::text as reason,
                concat_ws(' ', {_each_hour(f"case when {_IS_OUT_OF_RANGE} then HH end")}) as hours,
                reports.load_id, reports.line_number, false as is_rollover
            from {_REPORTS_AND_RANGES}
            where {_each_hour(_IS_OUT_OF_RANGE, " or ")}
            union all
            select frontier_id, date, 'format', reason, null, load_id, line_number, is_rollover
            from {{fct_format_faults}}
        ) as notices
        join {{dim_frontiers}} as frontiers on notices.frontier_id = frontiers.frontier_id
        join {{dim_frontier_periods}} as periods
            on notices.frontier_id = periods.frontier_id
            and notices.date between periods.valid_from and periods.valid_to
        join {{dim_files}} as files on notices.load_id = files.load_id
        left join {{dim_agents}} as agents on periods.agent_id = agents.agent_id""",
    ),
    "rpt_premises_hours": View(
        {
            **_of("days", "ddv_frontier_id date name agent_id day_type event test_result sanction"),
            **_of("hours", "hour consumption_kwh"),
            "starts_at": "days.date + (hours.hour - 1) * interval '1 hour'",
            "lbc_kwh": _EFFECTIVE_LBC,
            "gap_kwh": f"{_EFFECTIVE_LBC} - hours.consumption_kwh",
            "computed_lbc_kwh": _COMPUTED_LBC,
            "registered_lbc_kwh": _REGISTERED_LBC,
            "is_verified_by_hour": "verified.hour is not null",
        },
        f"""{{rpt_premises_days}} as days
        left join {{fct_premises_days}} as consumption
            on days.ddv_frontier_id = consumption.ddv_frontier_id and days.date = consumption.date
        left join {{fct_baseline_curves}} as curves
            on days.ddv_frontier_id = curves.ddv_frontier_id and days.calculated_on = curves.calculated_on
            and days.day_type = curves.day_type
        {_PREMISES_HOURS}
        left join {{fct_baseline_hours}} as verified
            on days.ddv_frontier_id = verified.ddv_frontier_id and days.date = verified.date
            and hours.hour = verified.hour""",
    ),
}
