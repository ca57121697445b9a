"""SQL that gathers a register that is read line by line into days, from its readings on the hour."""

from lineabase.intake.extracts.model import HOURS

_METER = "frontier_id, meter"


def days(rows: str) -> str:
    """Each of `rows` was read at `moment`. A midnight closes one day and opens the next, so both days' rows have it.

    It makes no row by itself, unless the file has neither day: then it is kept in the day that it opens.
    """
    at_hours = ", ".join(f"max(micro) FILTER (slot = {slot}) AS reading_{slot}" for slot in (0, *HOURS))
    energies = ", ".join(f"reading_{hour} - reading_{hour - 1} AS micro_{hour:02}" for hour in HOURS)
    dips = " + ".join(f"coalesce(reading_{hour} < reading_{hour - 1}, false)::INT" for hour in HOURS)
    return f"""
        WITH readings AS (
            SELECT {_METER}, reported_at, moment::DATE AS date, hour(moment) AS slot, min(_line) AS _line,
                min(micro) AS micro, min(micro) < max(micro) AS conflicts, bool_or(values_off) AS has_gap,
                bool_or(is_estimated) AS is_estimated, min(serial) AS serial, max(serial) AS other_serial,
                max(foreign_separators) AS foreign_separators, max(non_numeric_values) AS non_numeric_values
            FROM {rows} WHERE moment = date_trunc('hour', moment) GROUP BY {_METER}, reported_at, moment
        ), reports AS (
            SELECT DISTINCT {_METER}, reported_at, date FROM readings WHERE slot > 0
        ), placed AS (
            FROM readings WHERE slot > 0
            UNION ALL
            SELECT readings.* REPLACE (reports.date AS date, 24 AS slot)
            FROM readings JOIN reports ON {_is_same("readings.date - 1")} WHERE slot = 0
            UNION ALL
            -- A day may be opened by a reading that was sent with the day before.
            SELECT readings.* REPLACE (reports.reported_at AS reported_at)
            FROM readings JOIN reports ON {_is_same("readings.date", any_stamp=True)} WHERE slot = 0
            QUALIFY row_number() OVER (
                PARTITION BY reports.frontier_id, reports.meter, reports.reported_at, reports.date
                ORDER BY readings.reported_at IS NOT DISTINCT FROM reports.reported_at DESC, readings.reported_at DESC
            ) = 1
            UNION ALL
            SELECT readings.* FROM readings
            ANTI JOIN reports ON {_is_same("readings.date")}
            ANTI JOIN reports ON {_is_same("readings.date - 1")}
            WHERE slot = 0
        ), days AS (
            SELECT {_METER}, reported_at, date, coalesce(min(_line) FILTER (slot > 0), min(_line)) AS _line,
                count_if(NOT has_gap)::INT AS found, count_if(conflicts)::INT AS conflicting_values,
                bool_or(is_estimated) AS is_estimated, {at_hours},
                sum(foreign_separators)::INT AS foreign_separators, sum(non_numeric_values)::INT AS non_numeric_values,
                len(list_distinct(list(serial) || list(other_serial))) AS serials,
                list({{
                    start_minute: slot * 60, end_minute: slot * 60, micro: micro, is_power: false, line: _line,
                    serial: serial, flaw: CASE
                        WHEN foreign_separators > 0 THEN 'wrong_separator'
                        WHEN has_gap THEN 'value_count'
                        WHEN non_numeric_values > 0 THEN 'non_numeric'
                        WHEN is_estimated THEN 'sender_estimated'
                        WHEN serial < other_serial THEN 'meter_changed'
                        WHEN conflicts THEN 'conflicting_duplicate'
                    END
                }}) FILTER (NOT has_gap OR micro IS NOT NULL OR foreign_separators > 0) AS given
            FROM placed GROUP BY {_METER}, reported_at, date
        )
        SELECT {_METER}, reported_at, date, _line, foreign_separators, non_numeric_values, {energies},
            found - 25 AS values_off, {dips} AS negative_hours, coalesce(conflicting_values, 0) AS conflicting_values,
            is_estimated, reading_0 AS opening_micro, reading_24 AS closing_micro, serials,
            list_sort(coalesce(given, [])) AS intervals, len(intervals) < 25 AS is_part,
            NULL::INT AS interval_minutes, 'register' AS interval_basis
        FROM days"""


def _is_same(date: str, *, any_stamp: bool = False) -> str:
    """Joins `readings` to the `reports` of that date."""
    columns = ("frontier_id", "meter") if any_stamp else ("frontier_id", "meter", "reported_at")
    same = " AND ".join(f"readings.{name} IS NOT DISTINCT FROM reports.{name}" for name in columns)
    return f"{same} AND reports.date = {date}"
