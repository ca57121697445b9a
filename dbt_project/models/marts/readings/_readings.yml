models:
  - name: fct_readings
    config: {contract: {enforced: false}}
    description: >-
      Each frontier's energy on each day, from its meter report or from the estimate that replaces it (curve procedure
      5). Grain: frontier_id and date.
    data_tests:
      - grain:
          name: grain_fct_readings
          arguments:
            columns: [frontier_id, date]
            rebuilt: [frontier_id, date]
            holds:
              - source in ('meter', 'backup_meter', 'partly_estimated', 'typical_curve', 'missing')
              - (source in ('meter', 'backup_meter')) = (reason is null)
              - (source = 'missing') = (kwh is null)
    columns:
      - name: frontier_id
        data_type: varchar
        description: '{{ doc("frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: source
        data_type: varchar
        description: '{{ doc("reading_source") }}'
      - name: reason
        data_type: varchar
        description: '{{ doc("reading_reason") }}'
      - name: estimate_origin
        data_type: varchar
        description: '{{ doc("estimate_origin") }}'
      - name: kwh
        data_type: decimal(18, 3)
        description: >-
          The day's energy, in kWh: its 24 hours added up. Null if `source` is `missing`.
      - name: kwh_01
        data_type: decimal(18, 3)
        description: The energy of the hour, in kWh. Null if `source` is `missing`.
      - name: hours_out_of_range
        data_type: integer
        description: '{{ doc("hours_out_of_range") }}'

  - name: fct_readings_hourly
    description: >-
      The same as `fct_readings`, with one row for each hour (curve procedure 5). Grain: frontier_id, date and hour.
    data_tests:
      - grain:
          name: grain_fct_readings_hourly
          arguments:
            columns: [frontier_id, date, hour]
            last: date
            holds:
              - (source = 'missing') = (kwh is null)
    columns:
      - name: frontier_id
        data_type: varchar
        description: '{{ doc("frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: source
        data_type: varchar
        description: '{{ doc("reading_source") }}'
      - name: reason
        data_type: varchar
        description: '{{ doc("reading_reason") }}'
      - name: estimate_origin
        data_type: varchar
        description: '{{ doc("estimate_origin") }}'
      - name: hours_out_of_range
        data_type: integer
        description: '{{ doc("hours_out_of_range") }}'
      - name: hour
        data_type: integer
        description: '{{ doc("hour_number") }}'
      - name: kwh
        data_type: decimal(18, 3)
        description: The energy of the hour, in kWh. Null if `source` is `missing`.

  - name: fct_reports
    config: {contract: {enforced: false}}
    description: >-
      The meter report chosen for each reported day, with its file and line. A usable report is preferred, then the main
      meter's, then the latest (curve procedure 5). Grain: frontier_id and date.
    data_tests:
      - grain:
          name: grain_fct_reports
          arguments:
            columns: [frontier_id, date]
            rebuilt: [frontier_id, date]
            holds:
              - (reason is null) = (kwh is not null)
              - kwh is null or kwh >= 0
    columns:
      - name: frontier_id
        data_type: varchar
        description: '{{ doc("frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: meter
        data_type: varchar
        description: >-
          The meter that was read: `main` or `backup`.
      - name: reported_at
        data_type: timestamp
        description: When the report was sent, in Bogotá time. Null if its file does not say.
      - name: reason
        data_type: varchar
        description: '{{ doc("report_reason") }}'
      - name: load_id
        data_type: bigint
        description: '{{ doc("load_id") }}'
      - name: line_number
        data_type: bigint
        description: '{{ doc("line_number") }}'
      - name: kwh
        data_type: decimal(18, 3)
        description: The day's energy as reported, in kWh, after the multiplier. Null if the report is unusable.
      - name: kwh_01
        data_type: decimal(18, 3)
        description: The hour's energy as reported, in kWh, after the multiplier. Null if the report is unusable.
      - name: parts
        data_type: varchar
        description: >-
          Null unless parts of the day were sent. Then a word for each, earliest first:
          `load_id:line:meter:first hour:last hour:outcome`. The hours are those that it gave, or 0. The outcome is
          `used`, `replaced`, `no_whole_hour`, `length_in_doubt`, `misfit`, or the reason why it or its day is unusable.

  - name: fct_monthly_curves
    config: {contract: {enforced: false}}
    description: >-
      Each month's typical curve and admissible range before any override, with one column for each hour (curve
      procedure 4 and 6.6). Grain: frontier_id, month and curve_day_type.
    data_tests:
      - grain:
          name: grain_fct_monthly_curves
          arguments:
            columns: [frontier_id, month, curve_day_type]
            rebuilt: [frontier_id, month]
            holds:
              - origin in ('computed', 'registered')
              - origin = 'registered' or kwh_12 between low_kwh_12 and high_kwh_12
    columns:
      - name: frontier_id
        data_type: varchar
        description: '{{ doc("frontier_id") }}'
      - name: month
        data_type: date
        description: '{{ doc("month_start") }}'
      - name: curve_day_type
        data_type: varchar
        description: '{{ doc("curve_day_type") }}'
      - name: origin
        data_type: varchar
        description: >-
          `computed` from the frontier's history, or `registered` where that has under 30 days or none of this type.
      - name: history_days
        data_type: bigint
        description: >-
          How many measured days of this type it is calculated from; a `festivo` with none takes `domingo`'s. Null if
          registered.
      - name: kwh_01
        data_type: decimal(18, 3)
        description: '{{ doc("curve_kwh") }}'
      - name: low_kwh_01
        data_type: decimal(18, 3)
        description: '{{ doc("low_kwh") }}'
      - name: high_kwh_01
        data_type: decimal(18, 3)
        description: '{{ doc("high_kwh") }}'

  - name: fct_typical_curves
    description: >-
      Each month's typical curve and admissible range after overrides, with one row for each hour (curve procedure 4 and
      6.6). Grain: frontier_id, month, curve_day_type and hour.
    data_tests:
      - grain:
          name: grain_fct_typical_curves
          arguments:
            columns: [frontier_id, month, curve_day_type, hour]
            last: month
            holds:
              - origin in ('computed', 'registered', 'override')
              - kwh >= 0
    columns:
      - name: frontier_id
        data_type: varchar
        description: '{{ doc("frontier_id") }}'
      - name: month
        data_type: date
        description: '{{ doc("month_start") }}'
      - name: curve_day_type
        data_type: varchar
        description: '{{ doc("curve_day_type") }}'
      - name: origin
        data_type: varchar
        description: >-
          `computed` from history, `registered` (too little history) or `override` (approved by importer and exporter).
      - name: valid_from
        data_type: date
        description: The curve's first day. Before an override that starts in mid-month, `fct_monthly_curves` holds.
      - name: hour
        data_type: integer
        description: '{{ doc("hour_number") }}'
      - name: kwh
        data_type: decimal(18, 3)
        description: '{{ doc("curve_kwh") }}'
      - name: low_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("low_kwh") }}'
      - name: high_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("high_kwh") }}'

  - name: fct_curve_overrides
    config: {contract: {enforced: false}}
    description: >-
      The curves that the importing and exporting agents approved to replace an end user's typical curve. If there are
      several for a month, the latest is shown (curve procedure 4.2). Grain: frontier_id, month and curve_day_type.
    data_tests:
      - grain:
          name: grain_fct_curve_overrides
          arguments:
            columns: [frontier_id, month, curve_day_type]
            holds:
              - valid_from between month and last_day(month)
    columns:
      - name: frontier_id
        data_type: varchar
        description: '{{ doc("frontier_id") }}'
      - name: month
        data_type: date
        description: '{{ doc("month_start") }}'
      - name: curve_day_type
        data_type: varchar
        description: '{{ doc("curve_day_type") }}'
      - name: valid_from
        data_type: date
        description: '{{ doc("override_from") }}'
      - name: kwh_01
        data_type: decimal(18, 3)
        description: '{{ doc("curve_kwh") }}'

  - name: fct_confirmations
    config: {contract: {enforced: false}}
    description: >-
      The hours that an agent confirmed as inconsistent within 7 days. Those that are out of range are replaced by the
      typical curve (curve procedure 5.1). Grain: frontier_id and date.
    data_tests:
      - grain:
          name: grain_fct_confirmations
          arguments:
            columns: [frontier_id, date]
    columns:
      - name: frontier_id
        data_type: varchar
        description: '{{ doc("frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: confirmed_01
        data_type: boolean
        description: '{{ doc("confirmed_hour") }}'

  - name: fct_out_of_range_hours
    description: >-
      The log of reported hours outside their admissible range (curve procedure 5.1). Grain: frontier_id, date and hour.
    data_tests:
      - grain:
          name: grain_fct_out_of_range_hours
          arguments:
            columns: [frontier_id, date, hour]
            last: date
            holds:
              - reported_kwh not between low_kwh and high_kwh
    columns:
      - name: frontier_id
        data_type: varchar
        description: '{{ doc("frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: hour
        data_type: integer
        description: '{{ doc("hour_number") }}'
      - name: reported_kwh
        data_type: decimal(18, 3)
        description: The hour's energy as reported, in kWh.
      - name: low_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("low_kwh") }}'
      - name: high_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("high_kwh") }}'
      - name: is_confirmed
        data_type: boolean
        description: >-
          Whether the agent confirmed the inconsistency in time, so that the typical curve replaced the hour. Otherwise
          it is kept.

  - name: fct_format_faults
    description: >-
      Every report that failed the format check, even if another report replaced it (curve procedure 5.2).
      Grain: frontier_id, date, load_id and line_number.
    data_tests:
      - grain:
          name: grain_fct_format_faults
          arguments:
            columns: [frontier_id, date, load_id, line_number]
            holds:
              - reason is not null
    columns:
      - name: frontier_id
        data_type: varchar
        description: '{{ doc("frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: load_id
        data_type: bigint
        description: '{{ doc("load_id") }}'
      - name: line_number
        data_type: bigint
        description: '{{ doc("line_number") }}'
      - name: reason
        data_type: varchar
        description: >-
          The first fault: `wrong_separator`, `value_count` (a value too many or too few), `non_numeric` or
          `negative_energy`.
      - name: is_rollover
        data_type: boolean
        description: Whether its register looks as if it ran out of digits and started again from 0.

  - name: fct_meter_notices
    description: >-
      The notices for each agent about its reports that are out of range or badly formed (curve procedure 5.1).
      Grain: frontier_id, date, kind, load_id and line_number.
    data_tests:
      - grain:
          name: grain_fct_meter_notices
          arguments:
            columns: [frontier_id, date, kind, load_id, line_number]
            last: date
            holds:
              - (kind = 'format') = (reason is not null)
              - (kind = 'out_of_range') = (hours is not null)
    columns:
      - name: frontier_id
        data_type: varchar
        description: '{{ doc("frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: agent_id
        data_type: varchar
        description: The frontier's representative on that day; see `dim_agents`.
      - name: contact_email
        data_type: varchar
        description: The frontier's address, else its agent's. Null if neither has one.
      - name: kind
        data_type: varchar
        description: >-
          `out_of_range` (hours outside their admissible range) or `format` (a badly formed report).
      - name: reason
        data_type: varchar
        description: >-
          For `format`: `wrong_separator`, `value_count`, `non_numeric` or `negative_energy`. Null otherwise.
      - name: hours
        data_type: varchar
        description: For `out_of_range`, the hours' numbers, separated by spaces. Null otherwise.
      - name: file
        data_type: varchar
        description: '{{ doc("file") }}'
      - name: line_number
        data_type: bigint
        description: '{{ doc("line_number") }}'
      - name: load_id
        data_type: bigint
        description: '{{ doc("load_id") }}'
      - name: is_rollover
        data_type: boolean
        description: Whether the report's register looks as if it ran out of digits and started again from 0.

  - name: fct_rejected_lines
    description: >-
      The lines of readings that could not be assigned to a frontier and a day. Grain: load_id and line_number.
    data_tests:
      - grain:
          name: grain_fct_rejected_lines
          arguments:
            columns: [load_id, line_number]
    columns:
      - name: file
        data_type: varchar
        description: '{{ doc("file") }}'
      - name: line_number
        data_type: bigint
        description: '{{ doc("line_number") }}'
      - name: reason
        data_type: varchar
        description: '{{ doc("line_rejection") }}'
      - name: text
        data_type: varchar
        description: The line as the archived file has it. Null if it could not be fetched.
      - name: similar_id
        data_type: varchar
        description: For `unknown_frontier`, a frontier whose id differs only in upper and lower case. Else null.
      - name: load_id
        data_type: bigint
        description: '{{ doc("load_id") }}'

  - name: rpt_data_quality
    description: >-
      How many frontier-days of each month were measured, estimated or missing, and why (curve procedure 5).
      Grain: month, source and reason.
    data_tests:
      - grain:
          name: grain_rpt_data_quality
          arguments:
            columns: [month, source, reason]
            nullable: [reason]
            last: month
            holds:
              - (source = 'missing') = (kwh is null)
    columns:
      - name: month
        data_type: date
        description: '{{ doc("month_start") }}'
      - name: source
        data_type: varchar
        description: '{{ doc("reading_source") }}'
      - name: reason
        data_type: varchar
        description: '{{ doc("reading_reason") }}'
      - name: frontier_days
        data_type: bigint
        description: How many days of frontiers have this source and reason.
      - name: days_out_of_range
        data_type: bigint
        description: How many of them were reported with an hour outside its range.
      - name: kwh
        data_type: decimal(18, 3)
        description: Their energy, in kWh. Null for `missing`.
