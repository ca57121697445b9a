"""SQL that gathers intervals of 5 to 60 minutes, or a register's readings, into days."""

from duckdb import DuckDBPyConnection

from lineabase.intake.extracts.model import HOURS
from lineabase.workspace.file_options import INTERVAL_MINUTES

_REPORT = "frontier_id, date, meter, reported_at"
_MINUTE = 60_000_000  # In microseconds.


def energy_days(rows: str, stamps: tuple[str, ...], con: DuckDBPyConnection) -> str:
    """Repeats are merged, then intervals are added into hours, and hours gathered into days."""
    return f"""
        WITH merged AS (
            SELECT {_REPORT}, hour, minute, min(_line) AS _line, min(micro) AS lowest, max(micro) AS highest,
                min(length) AS shortest, max(length) AS longest, bool_or(values_off) AS has_gap,
                bool_or(is_estimated) AS is_estimated, bool_or(is_power) AS is_power,
                max(foreign_separators) AS foreign_separators, max(non_numeric_values) AS non_numeric_values
            FROM ({_placed(rows, stamps, con)}) GROUP BY {_REPORT}, hour, minute
        ), judged AS (
            SELECT *, has_gap AND lowest IS NULL AND foreign_separators = 0 AS is_missing, CASE
                WHEN foreign_separators > 0 THEN 'wrong_separator'
                WHEN has_gap THEN 'value_count'
                WHEN non_numeric_values > 0 THEN 'non_numeric'
                WHEN lowest < 0 THEN 'negative_energy'
                WHEN is_estimated THEN 'sender_estimated'
                WHEN lowest < highest THEN 'conflicting_duplicate'
            END AS flaw
            FROM merged
        ), hours AS (
            SELECT {_REPORT}, hour, min(_line) AS _line, count(*) AS found,
                count_if(has_gap OR minute IS NULL) AS misshapen, count_if(minute IS NULL) AS off_clock,
                count_if(lowest < highest) AS conflicts, min(minute) AS first_minute, max(minute) AS last_minute,
                min(CASE gcd(minute, 60) WHEN 20 THEN 10 ELSE coalesce(gcd(minute, 60), 60) END) AS own_minutes,
                bool_or(is_estimated) AS is_estimated, bool_or(is_power) AS is_power,
                min(shortest) AS shortest, max(longest) AS longest, min(lowest) < 0 AS is_negative,
                sum(foreign_separators) AS foreign_separators, sum(non_numeric_values) AS non_numeric_values,
                sum(lowest)::BIGINT AS micro, count(CASE WHEN lowest = highest THEN minute END) AS known,
                list((minute::INT, lowest, is_power, _line, flaw)::STRUCT(
                    minute INT, micro BIGINT, is_power BOOLEAN, line BIGINT, flaw VARCHAR
                )) FILTER (minute IS NOT NULL AND NOT is_missing) AS given
            FROM judged GROUP BY {_REPORT}, hour
        )
        SELECT {_REPORT}, min(_line) AS _line, sum(found)::BIGINT AS found, min(own_minutes) AS own_minutes,
            min(first_minute) AS first_minute, max(last_minute) AS last_minute,
            CASE WHEN min(shortest) IN {INTERVAL_MINUTES} THEN min(shortest) END AS stated_minutes,
            coalesce(
                min(shortest) < max(longest) OR min(shortest) NOT IN {INTERVAL_MINUTES}
                OR min(own_minutes) % min(shortest) > 0,
                false
            ) AS has_odd_lengths,
            sum(misshapen)::BIGINT AS misshapen, sum(off_clock)::BIGINT AS off_clock,
            sum(foreign_separators)::BIGINT AS foreign_separators,
            sum(non_numeric_values)::BIGINT AS non_numeric_values,
            sum(coalesce(is_negative, false)::INT)::BIGINT AS negative_hours,
            sum(conflicts)::BIGINT AS conflicting_values, bool_or(is_estimated) AS is_estimated,
            list(hour) AS hours, list(micro) AS micros, list(known) AS knowns, list(is_power) AS powers,
            list_sort(flatten(list(given))) AS given
        FROM hours GROUP BY {_REPORT}"""


def _placed(rows: str, stamps: tuple[str, ...], con: DuckDBPyConnection) -> str:
    """The lines, with the `date` and market `hour` that each falls in.

    `minute` is the minute of the day at which it starts, or else ends; null if that is on no step of the meter's clock.
    `length` is in minutes, where the line states it.
    """
    has_start = "interval_start" in stamps
    stamp = "epoch_us(interval_start)" if has_start else "epoch_us(interval_end)"
    # An interval that ends at midnight belongs to the day before.
    inside = "interval_start" if has_start else "(interval_end - INTERVAL 1 MICROSECOND)"
    minute = f"{stamp} // {_MINUTE} % 1440" if has_start else f"({stamp} // {_MINUTE} - 1) % 1440 + 1"
    length = "NULL::INTEGER"
    if len(stamps) == 2:
        # An end written as a time alone wraps at midnight, and some are written as 00:14:59.
        length = f"round((epoch_us(interval_end) - {stamp}) / {_MINUTE})::BIGINT"
        length = f"CASE WHEN {length} < 0 THEN {length} + 1440 ELSE {length} END"
    step, off_quarter = str(15 * _MINUTE), f"{stamp} % {15 * _MINUTE} > 0"
    if con.execute(f"SELECT 1 FROM {rows} WHERE {off_quarter} LIMIT 1").fetchall():
        # Two thirds of a 5- or 10-minute meter's times are off the quarters. A stray one must not spoil its other days.
        share = f"avg(({off_quarter})::INT) OVER (PARTITION BY frontier_id, meter)"
        step = f"CASE WHEN {share} > 0.3 THEN {5 * _MINUTE} ELSE {step} END"
    return f"""SELECT * REPLACE ({inside}::DATE AS date), hour({inside}) + 1 AS hour, {length} AS length,
        CASE WHEN {stamp} % {step} = 0 THEN {minute} END AS minute FROM {rows}"""


def usual_minutes(days: str, con: DuckDBPyConnection) -> int:
    """The length that most lines have, so that neither a stray time nor a gappy day changes it."""
    query = f"SELECT own_minutes FROM {days} GROUP BY 1 ORDER BY sum(found) DESC, 1 LIMIT 1"
    return next((int(row[0]) for row in con.execute(query).fetchall()), 60)


def with_lengths(days: str, file_minutes: int, setting: int | None) -> str:
    """Gives each day its length of interval, `minutes`, and says what that rests on.

    A day with every other quarter missing looks like a whole day of half hours. So a day takes a longer interval than
    its meter's shortest only if its lines say so, or the day before or after has that length too. A meter with just
    one day has none to compare it with, and is compared with the file's other meters.
    """
    stated = f"coalesce(stated_minutes, {setting or 'NULL'})"
    return f"""(
        WITH spaced AS (
            SELECT frontier_id, meter, date, min(own_minutes) AS spacing,
                coalesce(min(first_minute) = max(last_minute), false) AS is_single,
                max(found) * spacing = 1440 AS looks_whole,
                -- A stray time among longer intervals says nothing of the meter.
                sum(found) * spacing * 2 > max(last_minute) - min(first_minute) + spacing AS is_dense
            FROM {days} GROUP BY ALL
        ), judged AS (
            SELECT frontier_id, meter, date, spacing, is_single, CASE
                WHEN (date - 1, spacing, false) IS NOT DISTINCT FROM lag((date, spacing, is_single)) OVER in_order
                    OR (date + 1, spacing, false) IS NOT DISTINCT FROM lead((date, spacing, is_single)) OVER in_order
                    THEN spacing
                WHEN looks_whole AND count_if(NOT is_single) OVER of_meter = 1 THEN least(spacing, {file_minutes})
                ELSE least(spacing, min(spacing) FILTER (is_dense) OVER of_meter)
            END AS spaced_minutes
            FROM spaced
            WINDOW of_meter AS (PARTITION BY frontier_id, meter), in_order AS (of_meter ORDER BY date)
        )
        SELECT days.*, coalesce(stated_minutes, least(spacing, {setting or "spaced_minutes"})) AS minutes,
            CASE WHEN minutes = {stated} THEN 'stated' WHEN is_single THEN 'single' ELSE 'spacing' END AS interval_basis
        FROM {days} AS days JOIN judged
            ON days.frontier_id IS NOT DISTINCT FROM judged.frontier_id
            AND days.meter = judged.meter AND days.date = judged.date
    )"""


def doubts(days: str, con: DuckDBPyConnection) -> list[str]:
    query = f"SELECT count(*), min(_line) FROM {days} WHERE found * own_minutes = 1440 AND minutes < own_minutes"
    ((count, line),) = con.execute(query).fetchall()
    told = (
        f"{count:,} day{'s' * (count != 1)} (line {line}) would be whole only with longer intervals than the rest have,"
        " and so count as incomplete; if that is their length, give both interval_start and interval_end"
    )
    return [told] if count else []


def with_hours(days: str, stamps: tuple[str, ...]) -> str:
    """The stored columns of days that have their length."""
    hours = ", ".join(
        f"CASE WHEN knowns[{at}] * minutes = 60 THEN"
        f" CASE WHEN powers[{at}] THEN (micros[{at}]::HUGEINT * minutes + 30) // 60 ELSE micros[{at}] END"
        f" END AS micro_{hour:02}"
        for hour in HOURS
        for at in [f"list_position(hours, {hour})"]
    )
    # A single line's other end is left open, since it takes the length of the intervals that it joins.
    length = "CASE WHEN interval_basis <> 'single' THEN minutes END"
    start, end = ("it.minute", f"it.minute + {length}")
    if "interval_start" not in stamps:
        start, end = (f"it.minute - {length}", "it.minute")
    return f"""(
        SELECT *, {hours}, NULL AS opening_micro, NULL AS closing_micro, NULL AS serials, minutes AS interval_minutes,
            CASE WHEN found * minutes = 1440 THEN -misshapen - has_odd_lengths::INT ELSE found - 1440 // minutes END
                AS values_off,
            len(given) * minutes < 1440 AND off_clock = 0 AND NOT has_odd_lengths AS is_part,
            list_transform(given, lambda it: {{
                start_minute: {start}, end_minute: {end}, micro: it.micro, is_power: it.is_power, line: it.line,
                serial: NULL::VARCHAR, flaw: it.flaw
            }}) AS intervals
        FROM {days}
    )"""


_METER = "frontier_id, meter"


def register_days(rows: str) -> str:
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
