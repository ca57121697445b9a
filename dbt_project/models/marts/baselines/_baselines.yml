models:
  - name: fct_premises_days
    config: {contract: {enforced: false}}
    description: >-
      Each premises' measured consumption. A day has a row only if all the premises' frontiers were measured, and none
      of them belonged to a premises that was registered earlier (DDV art. 8.4). Grain: ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_fct_premises_days
          arguments:
            columns: [ddv_frontier_id, date]
            rebuilt: [ddv_frontier_id, date]
            holds:
              - kwh >= 0
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: kwh
        data_type: decimal(18, 3)
        description: The day's measured consumption, in kWh.
      - name: kwh_01
        data_type: decimal(18, 3)
        description: The hour's measured consumption, in kWh.

  - name: fct_event_days
    description: >-
      The days on which a premises was asked to reduce. A baseline does not treat them as normal days (DDV Anexo 1,
      1.1c). Grain: ddv_frontier_id, date, cause and reference.
    data_tests:
      - grain:
          name: grain_fct_event_days
          arguments:
            columns: [ddv_frontier_id, date, cause, reference]
            holds:
              - cause in ('activation', 'test', 'declared', 'rd_offer', 'ddv_2010', 'rd_2015')
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: cause
        data_type: varchar
        description: >-
          `activation` (a valid programme under a contract or backing that its own agent had filed, even a rejected
          one), `test` (filed and not cancelled, or past), `declared` (in the `event_days` extract), `rd_offer` (an
          accepted offer), or `ddv_2010` or `rd_2015` (activated or offered under an earlier programme).
      - name: reference
        data_type: varchar
        description: '{{ doc("event_reference") }}'

  - name: fct_baseline_samples
    description: >-
      The sample days of each baseline, including any older holidays that were added, and how each day was treated. A
      baseline with too little history has no rows (DDV Anexo 1, 1.1). Grain: ddv_frontier_id, calculated_on and date.
    data_tests:
      - grain:
          name: grain_fct_baseline_samples
          arguments:
            columns: [ddv_frontier_id, calculated_on, date]
            holds:
              - date < calculated_on
              - (treatment in ('kept', 'added', 'replaced')) = (used_kwh is not null)
              - not is_event or treatment = 'dropped' or first_donor_date is not null
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: calculated_on
        data_type: date
        description: '{{ doc("calculated_on") }}'
      - name: date
        data_type: date
        description: The sample day.
      - name: day_type
        data_type: varchar
        description: '{{ doc("day_type") }}'
      - name: measured_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("sample_kwh") }}'
      - name: is_event
        data_type: boolean
        description: '{{ doc("is_event") }}'
      - name: treatment
        data_type: varchar
        description: >-
          `kept`; trimmed as the `lowest` or `highest` of its type; `added` (a holiday from before the sample); or, for
          an event day or an abnormal 0, `replaced` by the mean of up to 4 earlier kept or added days, or `dropped` with
          none. The `[baseline]` settings can drop a 0 instead, and trim after replacing.
      - name: used_kwh
        data_type: decimal(18, 3)
        description: The value that enters the estimate, in kWh. Null for `lowest`, `highest` and `dropped`.
      - name: first_donor_date
        data_type: date
        description: The first of the kept or added days whose mean replaces this one. Null if none does.
      - name: last_donor_date
        data_type: date
        description: The last of the kept or added days whose mean replaces this one. Null if none does.

  - name: fct_baselines
    description: >-
      Each LBC that lineabase calculated, before any sanction (DDV art. 8 and Anexo 1, 1.2 and 1.3).
      Grain: ddv_frontier_id, calculated_on and day_type.
    data_tests:
      - grain:
          name: grain_fct_baselines
          arguments:
            columns: [ddv_frontier_id, calculated_on, day_type]
            holds:
              - tier in ('full', 'derated', 'zero', 'no_sample', 'short_history')
              - (tier in ('no_sample', 'short_history')) = (sample_days = 0)
              - lbc_kwh between 0 and coalesce(estimate_kwh, 0)
              - tier = 'derated' or lbc_kwh = case when tier = 'full' then estimate_kwh else 0 end
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: calculated_on
        data_type: date
        description: The day of the calculation, and the baseline's first day in force.
      - name: day_type
        data_type: varchar
        description: '{{ doc("day_type") }}'
      - name: cause
        data_type: varchar
        description: '{{ doc("baseline_cause") }}'
      - name: valid_until
        data_type: date
        description: '{{ doc("baseline_valid_until") }}'
      - name: sample_days
        data_type: integer
        description: >-
          n: how many kept, added and replaced days of this type it is calculated from.
      - name: estimate_kwh
        data_type: decimal(18, 3)
        description: The mean of those days, in kWh. Null if there is none.
      - name: rrmse
        data_type: decimal(12, 9)
        description: >-
          Their population standard deviation over their mean, as a fraction. Null with no days or a mean of 0.
      - name: tier
        data_type: varchar
        description: >-
          `full` (RRMSE up to 5%), `derated` (up to 20%), `zero` (above 20%, or a mean of 0), `no_sample` (no usable day
          of this type) or `short_history` (under 60 measured days in the last 120, or under 30 in a `calendar` window).
      - name: lbc_kwh
        data_type: decimal(18, 3)
        description: >-
          The computed LBC for a day, in kWh: the estimate if `full`, (1 - RRMSE) times it if `derated`, else 0.

  - name: fct_registered_baselines
    description: >-
      The LBC that is used for contracts, tests and payments, from one calculation to the next. It is the ASIC's
      official LBC if one is in force, and otherwise the computed LBC (DDV Anexo 2, 1). Grain: ddv_frontier_id,
      calculated_on and day_type.
    data_tests:
      - grain:
          name: grain_fct_registered_baselines
          arguments:
            columns: [ddv_frontier_id, calculated_on, day_type]
            holds:
              - is_official or registered_lbc_kwh = computed_lbc_kwh
              - is_official = (official_file is not null)
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: calculated_on
        data_type: date
        description: '{{ doc("calculated_on") }}'
      - name: day_type
        data_type: varchar
        description: '{{ doc("day_type") }}'
      - name: valid_until
        data_type: date
        description: '{{ doc("baseline_valid_until") }}'
      - name: computed_lbc_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("computed_lbc_kwh") }}'
      - name: registered_lbc_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("registered_lbc_kwh") }}'
      - name: is_official
        data_type: boolean
        description: '{{ doc("is_official_lbc") }}'
      - name: official_date
        data_type: date
        description: >-
          The official LBC's first day in force, never before the registration. Null if no official row applies.
      - name: official_version
        data_type: varchar
        description: '{{ doc("official_version") }}'
      - name: official_file
        data_type: varchar
        description: '{{ doc("official_file") }}'
      - name: official_line_number
        data_type: bigint
        description: '{{ doc("official_line_number") }}'
      - name: official_load_id
        data_type: bigint
        description: '{{ doc("official_load_id") }}'

  - name: fct_baseline_days
    description: >-
      The LBC in force on each day since a frontier's registration, before and after sanctions (DDV art. 8 and 17).
      Grain: ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_fct_baseline_days
          arguments:
            columns: [ddv_frontier_id, date]
            holds:
              - calculated_on <= date
              - lbc_kwh = case when sanction is null then registered_lbc_kwh else 0 end
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: day_type
        data_type: varchar
        description: '{{ doc("day_type") }}'
      - name: calculated_on
        data_type: date
        description: '{{ doc("calculated_on") }}'
      - name: computed_lbc_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("computed_lbc_kwh") }}'
      - name: lbc_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("effective_lbc") }}'
      - name: sanction
        data_type: varchar
        description: '{{ doc("sanction") }}'
      - name: registered_lbc_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("registered_lbc_kwh") }}'
      - name: is_official
        data_type: boolean
        description: '{{ doc("is_official_lbc") }}'

  - name: fct_baseline_hours
    description: >-
      The hourly LBC, only on days with a test or with hourly verification (DDV Anexo 1, 2 and Anexo 2, 2). Grain:
      ddv_frontier_id, date and hour.
    data_tests:
      - grain:
          name: grain_fct_baseline_hours
          arguments:
            columns: [ddv_frontier_id, date, hour]
            holds:
              - reduction_kwh between 0 and registered_lbc_kwh
              - measured_kwh is not null or reduction_kwh = 0
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: hour
        data_type: integer
        description: '{{ doc("hour_number") }}'
      - name: shape_origin
        data_type: varchar
        description: '{{ doc("shape_origin") }}'
      - name: computed_lbc_kwh
        data_type: decimal(18, 3)
        description: The hour's part of the computed LBC, before any sanction, in kWh. Each hour is rounded on its own.
      - name: measured_kwh
        data_type: decimal(18, 3)
        description: The premises' consumption in the hour, in kWh. Null on a day that was not measured.
      - name: reduction_kwh
        data_type: decimal(18, 3)
        description: >-
          The registered hourly LBC minus the consumption, in kWh. Never negative, and 0 on a day not measured.
      - name: registered_lbc_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("registered_hour_kwh") }}'

  - name: fct_declared_baselines
    description: >-
      Each LBC that an agent declared, compared with the computed LBC. A declared LBC is never used in the settlement
      (DDV art. 8.1 and 8.2). Grain: ddv_frontier_id, date and day_type.
    data_tests:
      - grain:
          name: grain_fct_declared_baselines
          arguments:
            columns: [ddv_frontier_id, date, day_type]
            holds:
              - calculated_on is null or calculated_on <= date
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: The day of the declaration.
      - name: day_type
        data_type: varchar
        description: '{{ doc("day_type") }}'
      - name: declared_lbc_kwh
        data_type: decimal(18, 3)
        description: The LBC declared for a day, in kWh.
      - name: calculated_on
        data_type: date
        description: When the baseline in force that day was calculated. Null if the frontier was not yet registered.
      - name: computed_lbc_kwh
        data_type: decimal(18, 3)
        description: That baseline's LBC, in kWh. Null if there is none.
      - name: difference_kwh
        data_type: decimal(18, 3)
        description: Declared minus computed, in kWh. Null with no baseline.
