models:
  - name: rpt_premises_days
    description: >-
      Each premises on each day since its registration, with its agent, consumption, LBC and events. Start a dashboard
      here. Grain: ddv_frontier_id and date.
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
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: name
        data_type: varchar
        description: The premises' name; null if none was given.
      - name: agent_id
        data_type: varchar
        description: The agent that represented the premises that day; see `dim_agents`.
      - name: month
        data_type: date
        description: The first day of its month.
      - name: day_type
        data_type: varchar
        description: '{{ doc("day_type") }}'
      - name: consumption_kwh
        data_type: decimal(18, 3)
        description: The premises' consumption, in kWh. Null on a day that was not measured.
      - name: lbc_kwh
        data_type: decimal(18, 3)
        description: >-
          The effective LBC, in kWh: 0 under a sanction.
      - name: gap_kwh
        data_type: decimal(18, 3)
        description: >-
          The effective LBC minus the consumption, in kWh: negative above the LBC, and null on a day that was not
          measured. It is not a saving. The verified saving is `saved_kwh`.
      - name: computed_lbc_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("computed_lbc_kwh") }}'
      - name: calculated_on
        data_type: date
        description: '{{ doc("calculated_on") }}'
      - name: event
        data_type: varchar
        description: >-
          What the premises was asked to do that day: the first of `activation` (of a DDV contract), `rd_offer`
          (accepted), `test` and `declared` (an event day that its agent filed), or `none`. `fct_event_days` lists them
          all.
      - name: is_activated
        data_type: boolean
        description: Whether a DDV contract that lists the premises was activated.
      - name: has_rd_offer
        data_type: boolean
        description: Whether an RD offer that lists the premises was accepted.
      - name: test_result
        data_type: varchar
        description: >-
          `failed` if it failed a test of any kind that day, else `passed`; null with no test graded.
      - name: sanction
        data_type: varchar
        description: '{{ doc("sanction") }}'
      - name: saved_kwh
        data_type: decimal(18, 3)
        description: >-
          The energy verified in every programme, in kWh; `fct_savings` has each one's, and its value. Null on a day
          with none.
      - name: registered_lbc_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("registered_lbc_kwh") }}'
      - name: is_official
        data_type: boolean
        description: '{{ doc("is_official_lbc") }}'

  - name: rpt_premises_hours
    description: >-
      The same as `rpt_premises_days`, with one row for each hour (DDV Anexo 1, 2). Grain: ddv_frontier_id, date and
      hour.
    data_tests:
      - grain:
          name: grain_rpt_premises_hours
          arguments:
            columns: [ddv_frontier_id, date, hour]
            last: date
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
      - name: starts_at
        data_type: timestamp
        description: When the hour starts, in Bogotá time.
      - name: name
        data_type: varchar
        description: The premises' name; null if none was given.
      - name: agent_id
        data_type: varchar
        description: The agent that represented the premises that day; see `dim_agents`.
      - name: day_type
        data_type: varchar
        description: '{{ doc("day_type") }}'
      - name: consumption_kwh
        data_type: decimal(18, 3)
        description: The premises' consumption in the hour, in kWh. Null on a day that was not measured.
      - name: lbc_kwh
        data_type: decimal(18, 3)
        description: >-
          The hour's part of the effective LBC, in kWh: 0 under a sanction.
      - name: gap_kwh
        data_type: decimal(18, 3)
        description: The hour's effective LBC minus its consumption, in kWh. Null on a day that was not measured.
      - name: computed_lbc_kwh
        data_type: decimal(18, 3)
        description: The hour's part of the computed LBC, in kWh. Each hour is rounded on its own; see `fct_baseline_curve_shares`.
      - name: is_verified_by_hour
        data_type: boolean
        description: >-
          Whether the day had a test or hourly verification, so that its hourly LBC is that of `fct_baseline_hours`. If
          not, it is that of `fct_baseline_curves`, and is not used in the settlement.
      - name: event
        data_type: varchar
        description: >-
          What the premises was asked to do that day: the first of `activation` (of a DDV contract), `rd_offer`
          (accepted), `test` and `declared` (an event day that its agent filed), or `none`. `fct_event_days` lists them
          all.
      - name: test_result
        data_type: varchar
        description: >-
          `failed` if it failed a test of any kind that day, else `passed`; null with no test graded.
      - name: sanction
        data_type: varchar
        description: '{{ doc("sanction") }}'
      - name: registered_lbc_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("registered_hour_kwh") }}'

  - name: fct_baseline_curves
    config: {contract: {enforced: false}}
    description: >-
      Each computed and registered LBC by hour, for charts. The hours follow the shape of the baseline's sample, or are
      equal if there is no sample. A contract's curve is not applied (DDV Anexo 1, 2). Grain: ddv_frontier_id,
      calculated_on and day_type.
    data_tests:
      - grain:
          name: grain_fct_baseline_curves
          arguments:
            columns: [ddv_frontier_id, calculated_on, day_type]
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
        description: The baseline's last day in force; null while it is the latest.
      - name: kwh_01
        data_type: decimal(18, 3)
        description: The hour's part of the computed LBC, in kWh. Each hour is rounded on its own.
      - name: registered_kwh_01
        data_type: decimal(18, 3)
        description: '{{ doc("registered_hour_kwh") }}'

  - name: fct_baseline_curve_shares
    config: {contract: {enforced: false}}
    description: >-
      Each registered LBC divided into 24 hours that add up to it exactly, ready to file as a consumption curve (DDV
      art. 10.3). The shape is that of `fct_baseline_curves`. Grain: ddv_frontier_id, calculated_on and day_type.
    data_tests:
      - grain:
          name: grain_fct_baseline_curve_shares
          arguments:
            columns: [ddv_frontier_id, calculated_on, day_type]
            holds:
              - >-
                kwh_01 + kwh_02 + kwh_03 + kwh_04 + kwh_05 + kwh_06 + kwh_07 + kwh_08 +
                kwh_09 + kwh_10 + kwh_11 + kwh_12 + kwh_13 + kwh_14 + kwh_15 + kwh_16 +
                kwh_17 + kwh_18 + kwh_19 + kwh_20 + kwh_21 + kwh_22 + kwh_23 + kwh_24 = registered_lbc_kwh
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
        description: The baseline's last day in force; null while it is the latest.
      - name: registered_lbc_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("registered_lbc_kwh") }}'
      - name: kwh_01
        data_type: decimal(18, 3)
        description: >-
          The hour's share of the registered LBC, in kWh. Each is rounded down to the Wh, and the Wh left go to the
          largest remainders, on a tie to the earlier hour.

  - name: dim_contract_periods
    description: >-
      The parties to each contract over time, from its filing to the end of its term. An assignment starts a new period
      (DDV art. 11). Grain: contract_id and valid_from.
    data_tests:
      - grain:
          name: grain_dim_contract_periods
          arguments:
            columns: [contract_id, valid_from]
    columns:
      - name: contract_id
        data_type: varchar
        description: '{{ doc("contract_id") }}'
      - name: valid_from
        data_type: date
        description: '{{ doc("valid_from") }}'
      - name: valid_to
        data_type: date
        description: The period's last day, included.
      - name: generator_id
        data_type: varchar
        description: '{{ doc("generator_id") }}'
      - name: plant_id
        data_type: varchar
        description: '{{ doc("plant_id") }}'
      - name: agent_id
        data_type: varchar
        description: '{{ doc("agent_id") }}'
