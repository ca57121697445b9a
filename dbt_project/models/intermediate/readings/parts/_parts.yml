# Parts of a day (curve procedure 5), in the order in which they are joined. All are ephemeral, and are left out of
# `fct_reports` while no loaded file has an interval a line.
models:
  - name: int_lent_midnights
    description: >-
      Each register reading at midnight, copied to the neighbouring day, since it closes one day and opens the next.
      Grain: load_id, line_number, frontier_id, date, meter and stored_date.
    columns:
      - name: stored_date
        description: The day of the stored row that holds the reading.
      - name: lent_minute
        description: The reading's minute in that day, 0 or 1440.
      - name: lent_as_minute
        description: Its minute in `date`.

  - name: int_register_eves
    description: >-
      The value of a register on the day before it read 0 at midnight. Grain: frontier_id, next_date and meter.
    columns:
      - name: next_date
        description: The day that opens at 0.
      - name: highest_micro
        description: The highest reading of the day before, in millionths.

  - name: int_day_parts
    description: >-
      The reports, parts and midnight readings of each meter's day that has parts. Grain: frontier_id, date, meter and
      position.
    columns:
      - name: position
        description: The order of precedence. The highest is the latest.
      - name: minutes
        description: The length of its intervals. It is 0 for a register's readings, and null for a day on one line.
      - name: is_length_in_doubt
        description: Whether only its spacing makes its intervals longer than those already loaded.
      - name: flaw_of_all
        description: A reason that makes every one of its values unusable.

  - name: int_ruling_intervals
    description: >-
      The value that applies in each interval of a day that was sent in parts. Grain: frontier_id, date, meter, minutes
      and minute.
    columns:
      - name: minute
        description: The minute of the day at which the interval starts.
      - name: standing
        description: 0 in a usable part, 1 in an unusable one, and 2 in a late one.

  - name: int_ruling_readings
    description: >-
      The register reading that applies at each hour of a day that was sent in parts. Grain: frontier_id, date, meter,
      is_register and minute.
    columns:
      - name: minute
        description: The minute of the day at which it was read, from 0 to 1440.

  - name: int_part_hours
    description: >-
      The hourly totals of the values that apply, with one row for each part that contributes to an hour.
      Grain: frontier_id, date, meter, series, hour and position; a register has a row for each end of the hour.
    columns:
      - name: series
        description: Tells apart values that cannot be added into one hour, such as quarters and half hours.
      - name: wh
        description: The whole hour's energy, in Wh. Null unless the hour is whole and usable.

  - name: int_ruling_hours
    description: >-
      Every hourly value from a report or from parts, and which of them applies. Grain: that of `int_part_hours`.
    columns:
      - name: rules
        description: Whether the day takes this hour.
      - name: is_passed_over
        description: Whether the part came after the hour that rules, and still did not replace it.

  - name: int_joined_reports
    description: >-
      Each meter's day that has parts, as one report. Grain: frontier_id, date and meter.
    columns:
      - name: reported_at
        description: The latest stamp of the parts that it rests on.
      - name: reason
        description: '{{ doc("report_reason") }}'
      - name: parts
        description: What became of each part, as in `fct_reports`.
