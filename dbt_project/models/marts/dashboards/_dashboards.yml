models:
  - name: rpt_premises_days
    description: >-
      Where a dashboard starts: each premises on each day since its registration, with its agent, consumption, LBC and
      what happened. Grain: ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_rpt_premises_days
          arguments:
            columns: [ddv_frontier_id, date]
            last: date
            holds:
              - (gap_kwh is null) = (consumption_kwh is null)
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: name
        description: The premises' name; null if none was given.
      - name: agent_id
        description: The agent that represented the premises that day; see `dim_agents`.
      - name: month
        description: The first day of its month.
      - name: day_type
        description: '{{ doc("day_type") }}'
      - name: consumption_kwh
        description: The premises' consumption, in kWh. Null on a day that was not measured.
      - name: lbc_kwh
        description: >-
          The effective LBC, in kWh: 0 under a sanction.
      - name: gap_kwh
        description: >-
          The effective LBC less the consumption, in kWh: negative above the LBC, and null on a day that was not
          measured. It is no saving; `saved_kwh` is.
      - name: computed_lbc_kwh
        description: The LBC before any sanction, in kWh.
      - name: calculated_on
        description: '{{ doc("calculated_on") }}'
      - name: event
        description: >-
          What the premises was asked to do that day: the first of `activation` (of a DDV contract), `rd_offer`
          (accepted), `test` and `declared` (an event day that its agent filed), or `none`. `fct_event_days` lists them
          all.
      - name: is_activated
        description: Whether a DDV contract that lists the premises was activated.
      - name: has_rd_offer
        description: Whether an RD offer that lists the premises was accepted.
      - name: test_result
        description: >-
          `failed` if it failed a test of any kind that day, else `passed`; null with no test graded.
      - name: sanction
        description: '{{ doc("sanction") }}'
      - name: saved_kwh
        description: >-
          The energy verified in every programme, in kWh; `fct_savings` has each one's, and its value. Null on a day
          with none.

  - name: rpt_premises_hours
    description: >-
      `rpt_premises_days` with a row an hour (DDV Anexo 1, 2). Grain: ddv_frontier_id, date and hour.
    data_tests:
      - grain:
          name: grain_rpt_premises_hours
          arguments:
            columns: [ddv_frontier_id, date, hour]
            last: date
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: hour
        description: '{{ doc("hour_number") }}'
      - name: starts_at
        description: When the hour starts, in Bogotá time.
      - name: name
        description: The premises' name; null if none was given.
      - name: agent_id
        description: The agent that represented the premises that day; see `dim_agents`.
      - name: day_type
        description: '{{ doc("day_type") }}'
      - name: consumption_kwh
        description: The premises' consumption in the hour, in kWh. Null on a day that was not measured.
      - name: lbc_kwh
        description: >-
          The hour's part of the effective LBC, in kWh: 0 under a sanction.
      - name: gap_kwh
        description: The hour's effective LBC less its consumption, in kWh. Null on a day that was not measured.
      - name: computed_lbc_kwh
        description: The hour's part of the LBC before any sanction, in kWh. Each hour is rounded on its own.
      - name: is_verified_by_hour
        description: >-
          Whether the day had a test or hourly verification, so that its hourly LBC is that of `fct_baseline_hours`. If
          not, it is that of `fct_baseline_curves`, and settles nothing.
      - name: event
        description: >-
          What the premises was asked to do that day: the first of `activation` (of a DDV contract), `rd_offer`
          (accepted), `test` and `declared` (an event day that its agent filed), or `none`. `fct_event_days` lists them
          all.
      - name: test_result
        description: >-
          `failed` if it failed a test of any kind that day, else `passed`; null with no test graded.
      - name: sanction
        description: '{{ doc("sanction") }}'

  - name: fct_baseline_curves
    description: >-
      Each computed LBC spread over the hours by the shape of its own sample, for charts. A contract's curve is not
      applied (DDV Anexo 1, 2). Grain: ddv_frontier_id, calculated_on and day_type.
    data_tests:
      - grain:
          name: grain_fct_baseline_curves
          arguments:
            columns: [ddv_frontier_id, calculated_on, day_type]
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: calculated_on
        description: '{{ doc("calculated_on") }}'
      - name: day_type
        description: '{{ doc("day_type") }}'
      - name: valid_until
        description: The baseline's last day in force; null while it is the latest.
      - name: kwh_01
        description: The hour's part of the computed LBC, in kWh. Each hour is rounded on its own.

  - name: dim_contract_periods
    description: >-
      The parties to each filed contract, from its filing to the end of its term, after assignments (DDV art. 11).
      Grain: contract_id and valid_from.
    data_tests:
      - grain:
          name: grain_dim_contract_periods
          arguments:
            columns: [contract_id, valid_from]
    columns:
      - name: contract_id
        description: '{{ doc("contract_id") }}'
      - name: valid_from
        description: '{{ doc("valid_from") }}'
      - name: valid_to
        description: The period's last day, included.
      - name: generator_id
        description: '{{ doc("generator_id") }}'
      - name: plant_id
        description: '{{ doc("plant_id") }}'
      - name: agent_id
        description: '{{ doc("agent_id") }}'
