models:
  - name: int_rd_2015_offered_hours
    description: >-
      Each hour offered under the RD of 2015, with its prices (Study, 3.1.2). Grain: ddv_frontier_id, date and hour.
    data_tests:
      - grain:
          name: grain_int_rd_2015_offered_hours
          arguments:
            columns: [ddv_frontier_id, date, hour]
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: hour
        description: '{{ doc("hour_number") }}'
      - name: offered_kwh
        description: The energy offered, in kWh.
      - name: spot_price_cop_kwh
        description: '{{ doc("earlier_spot_price_cop_kwh") }}'
      - name: scarcity_price_cop_kwh
        description: '{{ doc("earlier_scarcity_price_cop_kwh") }}'
      - name: is_critical
        description: Whether the hour is critical. Null while a price is missing.

  - name: int_ddv_2010_weeks
    description: >-
      The weeks in which a frontier with a baseline was activated (Study, 3.1.1). Grain: ddv_frontier_id and
      calculated_on.
    data_tests:
      - grain:
          name: grain_int_ddv_2010_weeks
          arguments:
            columns: [ddv_frontier_id, calculated_on]
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: calculated_on
        description: '{{ doc("earlier_calculated_on") }}'
      - name: valid_until
        description: The week's Sunday, or the last day before a meter is lost.

  - name: int_ddv_2010_means
    description: >-
      The sums behind a directly metered day's mean (Documento 055, 4.4). Grain: ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_int_ddv_2010_means
          arguments:
            columns: [ddv_frontier_id, date]
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: history_days
        description: Kept days, less those that an independent meter did not report.
      - name: type_days
        description: Those of the day's own type.
      - name: total_wh
        description: Their consumption, less that of an independent meter, in Wh.
      - name: meter_total_wh
        description: Their independent meter's consumption, in Wh; 0 for an emergency plant.

  - name: int_rd_2015_baselines
    description: >-
      The baseline of each day offered with a critical hour (Study, 3.1.2). Grain: ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_int_rd_2015_baselines
          arguments:
            columns: [ddv_frontier_id, date]
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: day_code
        description: '{{ doc("earlier_day_code") }}'
      - name: history_days
        description: '{{ doc("earlier_history_days") }}'
      - name: type_days
        description: Kept days of the day's own type.
      - name: error
        description: '{{ doc("earlier_error") }}'
      - name: status
        description: >-
          `qualified`, `short_history` or `above_error_limit`.
      - name: lbc_kwh_01
        description: The hour's mean over those days, in kWh.

  - name: int_apagar_paga_days
    description: >-
      The days on which Apagar Paga ran (Study, 3.1.3). Grain: date.
    data_tests:
      - grain:
          name: grain_int_apagar_paga_days
          arguments:
            columns: [date]
    columns:
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: month
        description: '{{ doc("month_start") }}'
      - name: rate_cents
        description: The rate, in cents for each kWh.
      - name: reference_month
        description: '{{ doc("earlier_reference_month") }}'

  - name: int_apagar_paga_savings
    description: >-
      A bill's saving, a day at a time (Study, 3.1.3). Grain: user_id and date.
    data_tests:
      - grain:
          name: grain_int_apagar_paga_savings
          arguments:
            columns: [user_id, date]
    columns:
      - name: user_id
        description: '{{ doc("earlier_user_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: agent_id
        description: '{{ doc("agent_id") }}'
      - name: start_date
        description: '{{ doc("earlier_start_date") }}'
      - name: saved_kwh
        description: Target minus consumption, in kWh; negative for an excess.
      - name: value_cop
        description: The reward, in COP; negative for a charge.
