models:
  - name: int_zero_hour_flags
    description: >-
      Payments and passed tests that rest on an hour of exactly 0, where that hour is never 0 in the days of the
      baseline. Grain: flag, subject, subject_id, ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_int_zero_hour_flags
          arguments:
            columns: [flag, subject, subject_id, ddv_frontier_id, date]
    columns:
      - name: flag
        description: "`paid_for_zero_hours` or `passed_on_zero_hours`."
      - name: kwh
        description: The reduction earned, or the energy that the test verified.
