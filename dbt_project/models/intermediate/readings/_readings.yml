models:
  - name: int_judged_reports
    description: >-
      Each report or part of the batch in whole Wh, with the first reason that makes it unusable (curve procedure 5.2 to
      5.4). Grain: load_id, line_number, frontier_id, date and meter.
    columns:
      - name: load_id
        description: '{{ doc("load_id") }}'
      - name: line_number
        description: '{{ doc("line_number") }}'
      - name: frontier_id
        description: '{{ doc("frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: meter
        description: >-
          The meter that was read: `main` or `backup`.
      - name: format_reason
        description: The first reason that lies in the values themselves. Null if well formed.
      - name: is_in_fault
        description: Whether the day is inside a declared meter fault.
      - name: wh_01
        description: The hour's energy, in Wh, after the multiplier. Null if badly formed.
      - name: reason
        description: '{{ doc("report_reason") }}'

  - name: int_rival_reports
    description: >-
      The rows of `int_judged_reports` whose day has another report, or can be joined from parts (curve procedure 5).
      Grain: load_id, line_number, frontier_id, date and meter.
    columns:
      - name: final_reason
        description: Its own reason, or one that only its rivals show.

  - name: int_curve_months
    description: >-
      The batch's curves to make, each with the days that its history may come from (curve procedure 4.2 and 6.6).
      Grain: frontier_id and month.
    columns:
      - name: frontier_id
        description: '{{ doc("frontier_id") }}'
      - name: month
        description: '{{ doc("month_start") }}'
      - name: history_start
        description: The first of the history's 365 days.
      - name: history_end
        description: The history's last day, 5 days before the month.

  - name: int_computed_curves
    description: >-
      The batch's curves and ranges, for frontiers with 30 or more days of history (curve procedure 6.6). Grain:
      frontier_id, month and curve_day_type.
    columns:
      - name: frontier_id
        description: '{{ doc("frontier_id") }}'
      - name: month
        description: '{{ doc("month_start") }}'
      - name: curve_day_type
        description: '{{ doc("curve_day_type") }}'
      - name: history_days
        description: How many measured days of this type the history has.
      - name: kwh_01
        description: The mean of the hour's values inside its range, in kWh.
      - name: low_kwh_01
        description: '{{ doc("low_kwh") }}'
      - name: high_kwh_01
        description: '{{ doc("high_kwh") }}'

  - name: int_fault_days
    description: >-
      The settled days inside a declared fault of the main meter (curve procedure 5.4). Grain: frontier_id and date.
    data_tests:
      - grain:
          name: grain_int_fault_days
          arguments:
            columns: [frontier_id, date]
    columns:
      - name: frontier_id
        description: '{{ doc("frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'

  - name: int_plant_estimates
    description: >-
      What a plant is taken to have generated with no usable report. A central plant needs both its availability and its
      schedule (curve procedure 6.1). Grain: frontier_id and date.
    data_tests:
      - grain:
          name: grain_int_plant_estimates
          arguments:
            columns: [frontier_id, date]
    columns:
      - name: frontier_id
        description: '{{ doc("frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: kwh_01
        description: '{{ doc("estimated_kwh") }}'

  - name: int_retailer_estimates
    description: >-
      For frontiers of retailers, the last measured day of the same weekday, corrected for the plants downstream (curve
      procedure 6.4 and 6.5). Grain: frontier_id and date.
    data_tests:
      - grain:
          name: grain_int_retailer_estimates
          arguments:
            columns: [frontier_id, date]
    columns:
      - name: frontier_id
        description: '{{ doc("frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: kwh_01
        description: '{{ doc("estimated_kwh") }}'

  - name: int_day_estimates
    description: >-
      The estimates that apply to a single day and take priority over the month's curve (curve procedure 4.2, 6.1, 6.4
      and 6.5). Grain: frontier_id and date.
    data_tests:
      - grain:
          name: grain_int_day_estimates
          arguments:
            columns: [frontier_id, date]
            holds:
              - kwh_12 >= 0
    columns:
      - name: frontier_id
        description: '{{ doc("frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: origin
        description: >-
          `override`, `schedule` or `last_weekday`.
      - name: kwh_01
        description: '{{ doc("estimated_kwh") }}'

  - name: int_line_rejections
    description: >-
      Each line of readings that cannot be used for the frontier that it names, with the reason (curve procedure 5).
      Grain: load_id, line_number and frontier_id.
    data_tests:
      - grain:
          name: grain_int_line_rejections
          arguments:
            columns: [load_id, line_number, frontier_id]
            nullable: [frontier_id]
    columns:
      - name: load_id
        description: '{{ doc("load_id") }}'
      - name: line_number
        description: '{{ doc("line_number") }}'
      - name: frontier_id
        description: The id as the line gives it.
      - name: reason
        description: '{{ doc("line_rejection") }}'

  - name: int_rejected_lines
    description: >-
      The lines of readings that belong to no frontier's day. Grain: load_id and line_number.
    data_tests:
      - grain:
          name: grain_int_rejected_lines
          arguments:
            columns: [load_id, line_number]
    columns:
      - name: load_id
        description: '{{ doc("load_id") }}'
      - name: line_number
        description: '{{ doc("line_number") }}'
      - name: reason
        description: '{{ doc("line_rejection") }}'

  - name: int_fallback_facts
    description: >-
      The counts that the fallback gate checks on the rebuilt readings. Every count should be 0 (curve procedure 5).
      Grain: frontier_id and month.
    data_tests:
      - grain:
          name: grain_int_fallback_facts
          arguments:
            columns: [frontier_id, month]
    columns:
      - name: frontier_id
        description: '{{ doc("frontier_id") }}'
      - name: month
        description: '{{ doc("month_start") }}'
      - name: days_missing
        description: Days expected less days found.
      - name: days_repeated
        description: Rows beyond one a day.
      - name: measurements_altered
        description: 1 if the measured days differ from their reports.
      - name: estimates_off_curve
        description: Estimated days that differ from their curve.

  - name: int_rollovers
    description: >-
      The reports whose register ran out of digits. Grain: load_id, line_number, frontier_id and date.
    data_tests:
      - grain:
          name: grain_int_rollovers
          arguments:
            columns: [load_id, line_number, frontier_id, date]
            nullable: [frontier_id, date]
    columns:
      - name: load_id
        description: '{{ doc("load_id") }}'
      - name: line_number
        description: '{{ doc("line_number") }}'
      - name: frontier_id
        description: '{{ doc("frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'

  - name: int_highest_hours
    description: >-
      Measured days with an hour above every hour of the frontier's earlier days. Grain: frontier_id and date.
    data_tests:
      - grain:
          name: grain_int_highest_hours
          arguments:
            columns: [frontier_id, date]
    columns:
      - name: frontier_id
        description: '{{ doc("frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: kwh
        description: The energy of the day's highest hour.

  - name: int_days_out_of_scale
    description: >-
      Measured days far above or below most of the 28 days before them. Grain: frontier_id and date.
    data_tests:
      - grain:
          name: grain_int_days_out_of_scale
          arguments:
            columns: [frontier_id, date]
    columns:
      - name: frontier_id
        description: '{{ doc("frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: kwh
        description: The day's energy, which is kept.
