models:
  - name: int_premises
    description: >-
      Each DDV frontier as one row, even if it is registered after the last day settled (DDV art. 8.4).
      Grain: ddv_frontier_id.
    data_tests:
      - grain:
          name: grain_int_premises
          arguments:
            columns: [ddv_frontier_id]
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'

  - name: int_baseline_dates
    description: >-
      The days on which each baseline is calculated (DDV art. 8.3; RD art. 19c). A premises with no future calculation
      gets one with the cause `next_filing`. It shows what a new filing would give, and is never in force.
      Grain: ddv_frontier_id and calculated_on.
    data_tests:
      - grain:
          name: grain_int_baseline_dates
          arguments:
            columns: [ddv_frontier_id, calculated_on]
            holds:
              - cause in ('registration', 'members', 'official', 'request', 'contract', 'age', 'next_filing')
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: calculated_on
        description: '{{ doc("calculated_on") }}'
      - name: cause
        description: '{{ doc("baseline_cause") }}'
      - name: valid_until
        description: '{{ doc("baseline_valid_until") }}'

  - name: int_ddv_event_days
    description: >-
      The event days of every cause except the RD of 2024. Offers are checked against them (DDV Anexo 1, 1.1c; RD art.
      4h). Grain: ddv_frontier_id, date, cause and reference.
    data_tests:
      - grain:
          name: grain_int_ddv_event_days
          arguments:
            columns: [ddv_frontier_id, date, cause, reference]
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: cause
        description: >-
          `activation`, `test` or `declared`, as in `fct_event_days`.
      - name: reference
        description: '{{ doc("event_reference") }}'

  - name: int_sample_scope
    description: >-
      Each baseline calculation, and whether this run must select its sample again. Grain: ddv_frontier_id and
      calculated_on.
    data_tests:
      - grain:
          name: grain_int_sample_scope
          arguments:
            columns: [ddv_frontier_id, calculated_on]
            holds:
              - is_stale is not null
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: calculated_on
        description: '{{ doc("calculated_on") }}'
      - name: events_digest
        description: A hash of the frontier's event days before the calculation. Null if there is none.
      - name: is_stale
        description: True if the calculation is new, or if a measured day or an event day before it may have changed.

  - name: int_sample_days
    description: >-
      The sample of each calculation that this run repeats, and the older holidays that could be added to it (DDV Anexo
      1, 1). Grain: ddv_frontier_id, calculated_on and date.
    data_tests:
      - grain:
          name: grain_int_sample_days
          arguments:
            columns: [ddv_frontier_id, calculated_on, date]
            holds:
              - is_in_sample or (day_type = 'festivo' and not is_event)
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: calculated_on
        description: '{{ doc("calculated_on") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: measured_kwh
        description: '{{ doc("sample_kwh") }}'
      - name: is_event
        description: '{{ doc("is_event") }}'
      - name: is_in_sample
        description: False for an older holiday.

  - name: int_hourly_days
    description: >-
      The days with a programme, a test or an offer, up to the horizon. `is_verified_by_hour` marks the settled ones
      with a test or with hourly verification (DDV Anexo 1, 2). Grain: ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_int_hourly_days
          arguments:
            columns: [ddv_frontier_id, date]
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: lbc_kwh
        description: '{{ doc("registered_lbc_kwh") }}'

  - name: int_sample_shapes
    description: >-
      The hourly consumption in the sample of each settled baseline, and of each future baseline that an event or a
      filing depends on (DDV Anexo 1, 2). Grain: ddv_frontier_id, calculated_on and day_type.
    data_tests:
      - grain:
          name: grain_int_sample_shapes
          arguments:
            columns: [ddv_frontier_id, calculated_on, day_type]
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: calculated_on
        description: '{{ doc("calculated_on") }}'
      - name: kwh_01
        description: The hour added up over the baseline's kept and added days, in kWh.

  - name: int_hourly_shapes
    description: >-
      The shape that spreads the LBC over each day of `int_hourly_days` (DDV Anexo 1, 2). Grain: ddv_frontier_id and
      date.
    data_tests:
      - grain:
          name: grain_int_hourly_shapes
          arguments:
            columns: [ddv_frontier_id, date]
            holds:
              - lbc_kwh = 0 or shape_origin = 'flat' or shape_kwh_12 is not null
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: lbc_kwh
        description: '{{ doc("registered_lbc_kwh") }}'
      - name: shape_origin
        description: '{{ doc("shape_origin") }}'
      - name: shape_kwh_01
        description: The hour's weight in the shape used, in kWh. Null with no curve and no sample.
      - name: sample_kwh_01
        description: The hour added up over the baseline's kept and added days, in kWh. Null if there is none.

  - name: int_baseline_flags
    description: >-
      The review flags of baselines above 0. Grain: flag, ddv_frontier_id, date and day_type.
    data_tests:
      - grain:
          name: grain_int_baseline_flags
          arguments:
            columns: [flag, ddv_frontier_id, date, day_type]
    columns:
      - name: flag
        description: >-
          `thin_baseline`, `baseline_on_replaced_zeros`, `baseline_on_void_events`, `baseline_rose` or `official_zero`; see
          `fct_review_flags`.
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("calculated_on") }}'
      - name: day_type
        description: '{{ doc("day_type") }}'
      - name: kwh
        description: The baseline's LBC, in kWh.

  - name: int_official_baselines
    description: >-
      Each official LBC of a registered premises, from `date` (never before the registration) to `valid_until`, which
      is null while it holds. Grain: ddv_frontier_id, date and day_type.
    data_tests:
      - grain:
          name: grain_int_official_baselines
          arguments:
            columns: [ddv_frontier_id, date, day_type]
            holds:
              - valid_until is null or valid_until >= date

  - name: int_baseline_occasions
    description: >-
      The days on which a baseline is calculated if the last is old enough (DDV art. 8.3 and 8.4; RD art. 19c). Grain:
      ddv_frontier_id, cause and first_day.
    data_tests:
      - grain:
          name: grain_int_baseline_occasions
          arguments:
            columns: [ddv_frontier_id, cause, first_day]
    columns:
      - name: max_age
        description: The last baseline must be more than this many days old.
      - name: follows_from
        description: The earliest calculation of which this is the next occasion with its cause.
      - name: follows_before
        description: The day after the latest such calculation.

  - name: int_baseline_members
    description: >-
      The memberships that began by each calculation (DDV art. 8.4). Grain: ddv_frontier_id, calculated_on, frontier_id
      and valid_from.
    data_tests:
      - grain:
          name: grain_int_baseline_members
          arguments:
            columns: [ddv_frontier_id, calculated_on, frontier_id, valid_from]
    columns:
      - name: is_still_member
        description: Whether the frontier is a member on the day of the calculation.

  - name: int_remaining_days
    description: >-
      The measured days of the meters that remain in a premises. They are needed when this run repeats a calculation
      after a meter was lost, or the premises is registered after the last day settled (DDV art. 8.4).
      Grain: ddv_frontier_id, calculated_on and date.
    data_tests:
      - grain:
          name: grain_int_remaining_days
          arguments:
            columns: [ddv_frontier_id, calculated_on, date]

  - name: int_new_samples
    description: >-
      The sample of each calculation that this run repeats, including future ones, in the columns of
      `fct_baseline_samples` (DDV Anexo 1, 1.1). Grain: ddv_frontier_id, calculated_on and date.
    data_tests:
      - grain:
          name: grain_int_new_samples
          arguments:
            columns: [ddv_frontier_id, calculated_on, date]

  - name: int_baselines
    description: >-
      Each computed and registered LBC, settled or ahead (DDV Anexo 1 and Anexo 2, 1). Grain: ddv_frontier_id,
      calculated_on and day_type.
    data_tests:
      - grain:
          name: grain_int_baselines
          arguments:
            columns: [ddv_frontier_id, calculated_on, day_type]
            holds:
              - registered_lbc_kwh >= 0
    columns:
      - name: is_provisional
        description: Whether its sample could reach past the last day settled, and so is not final.

  - name: int_baseline_days
    description: >-
      Each premises' effective LBC, from its registration to the horizon (DDV art. 17). Grain: ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_int_baseline_days
          arguments:
            columns: [ddv_frontier_id, date]
    columns:
      - name: is_provisional
        description: '{{ doc("is_lbc_provisional") }}'
