"""Gathers a register that is read line by line into a report for each day, from its readings on the hour."""

from lineabase.compat.released_reader._extracts.model import HOURS

_METER = "frontier_id, meter"


def register_days(rows: str) -> str:
    """SQL for the days of `rows`, each of which was read at `moment`. A midnight closes one day and opens the next."""
    at_hours = ", ".join(f"max(micro) FILTER (slot = {hour}) AS reading_{hour}" for hour in HOURS)
    energies = ", ".join(f"reading_{hour} - reading_{hour - 1} AS micro_{hour:02}" for hour in HOURS)
    dips = " + ".join(f"coalesce(reading_{hour} < reading_{hour - 1}, false)::INT" for hour in HOURS)
    return f"""
        WITH readings AS (
            SELECT {_METER}, reported_at, moment, min(_line) AS _line, min(micro) AS micro,
                min(micro) < max(micro) AS conflicts, bool_or(values_off) AS has_gap,
                bool_or(is_estimated) AS is_estimated,
                max(foreign_separators) AS foreign_separators, max(non_numeric_values) AS non_numeric_values,
                (moment - INTERVAL 1 HOUR)::DATE AS date, hour(moment - INTERVAL 1 HOUR) + 1 AS slot
            FROM {rows} WHERE moment = date_trunc('hour', moment) GROUP BY {_METER}, reported_at, moment
        ), days AS (
            SELECT {_METER}, reported_at, date, min(_line) AS _line, count_if(NOT has_gap) AS found,
                min(slot) AS first_slot,
                count_if(conflicts) AS conflicts, bool_or(is_estimated) AS is_estimated, {at_hours},
                sum(foreign_separators) AS foreign_separators, sum(non_numeric_values) AS non_numeric_values
            FROM readings GROUP BY {_METER}, reported_at, date
        ), opened AS (
            SELECT days.*, opening.micro AS reading_0, opening.conflicts AS opening_conflicts,
                opening.is_estimated AS opening_is_estimated
            FROM days LEFT JOIN readings AS opening
                ON opening.frontier_id IS NOT DISTINCT FROM days.frontier_id AND opening.meter = days.meter
                AND opening.moment = days.date::TIMESTAMP
            -- A midnight alone is only the next day's opening.
            WHERE days.first_slot < 24
            QUALIFY row_number() OVER (
                PARTITION BY days.frontier_id, days.meter, days.reported_at, days.date
                ORDER BY opening.reported_at IS NOT DISTINCT FROM days.reported_at DESC, opening.reported_at DESC
            ) = 1
        )
        SELECT {_METER}, reported_at, date, _line, foreign_separators, non_numeric_values, {energies},
            found + (reading_0 IS NOT NULL)::INT - 25 AS values_off, {dips} AS negative_hours,
            conflicts + coalesce(opening_conflicts, false)::INT AS conflicting_values,
            is_estimated OR opening_is_estimated AS is_estimated,
            reading_0 AS opening_micro, reading_24 AS closing_micro
        FROM opened"""
