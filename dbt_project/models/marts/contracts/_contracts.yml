models:
  - name: fct_contracts
    description: >-
      Each DDV contract that was filed, with its original parties. A contract is admitted or rejected as a whole (DDV
      art. 5, 7, 9 and 10). Grain: contract_id.
    data_tests:
      - grain:
          name: grain_fct_contracts
          arguments:
            columns: [contract_id]
            holds:
              - (status = 'rejected') = (reason is not null)
    columns:
      - name: contract_id
        data_type: varchar
        description: The contract's code.
      - name: generator_id
        data_type: varchar
        description: '{{ doc("generator_id") }}'
      - name: plant_id
        data_type: varchar
        description: '{{ doc("plant_id") }}'
      - name: agent_id
        data_type: varchar
        description: '{{ doc("agent_id") }}'
      - name: registered_on
        data_type: date
        description: The day on which it was filed.
      - name: start_date
        data_type: date
        description: The term's first day.
      - name: end_date
        data_type: date
        description: The term's last day, included.
      - name: verification
        data_type: varchar
        description: '{{ doc("verification") }}'
      - name: frontier_count
        data_type: integer
        description: How many DDV frontiers it lists.
      - name: kwh_day
        data_type: decimal(18, 3)
        description: >-
          Its quantity for a `laboral` day over all its frontiers, in kWh. `fct_contract_frontiers` has the other day
          types.
      - name: load_id
        data_type: bigint
        description: '{{ doc("load_id") }}'
      - name: line_number
        data_type: bigint
        description: Its first line in its file, counted from 1.
      - name: status
        data_type: varchar
        description: >-
          `admitted` or `rejected`.
      - name: reason
        data_type: varchar
        description: '{{ doc("contract_reason") }}'
      - name: warnings
        data_type: varchar
        description: Its distinct warnings in `fct_contract_warnings`, separated by spaces. Null if there is none.

  - name: fct_contract_frontiers
    description: >-
      Each frontier's contracted quantity and test target, by contract and day type (DDV art. 9, 10.3 and 16.3).
      Grain: contract_id, ddv_frontier_id and day_type.
    data_tests:
      - grain:
          name: grain_fct_contract_frontiers
          arguments:
            columns: [contract_id, ddv_frontier_id, day_type]
            holds:
              - is_in_term or filing_lbc_kwh is null
    columns:
      - name: contract_id
        data_type: varchar
        description: '{{ doc("contract_id") }}'
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: day_type
        data_type: varchar
        description: '{{ doc("day_type") }}'
      - name: is_in_term
        data_type: boolean
        description: '{{ doc("is_in_term") }}'
      - name: quantity_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("quantity_kwh") }}'
      - name: filing_lbc_kwh
        data_type: decimal(18, 3)
        description: >-
          The registered LBC in force on the day of filing, in kWh. Null if there was none, the quantity is 0 or the term
          has no such day.
      - name: test_hours
        data_type: integer
        description: >-
          How long a test would last on the contract's first day: the most hours, from 1 to 4, that the daily quantity
          covers.
      - name: hourly_target_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("contract_hourly_target") }}'
      - name: test_start_hour
        data_type: integer
        description: '{{ doc("test_start_hour") }}'

  - name: fct_contract_warnings
    description: >-
      The problems in a contract that, by default, do not cause its rejection (DDV art. 10.3 and 17).
      Grain: contract_id, ddv_frontier_id, day_type and warning.
    data_tests:
      - grain:
          name: grain_fct_contract_warnings
          arguments:
            columns: [contract_id, ddv_frontier_id, day_type, warning]
            nullable: [day_type]
            holds:
              - (warning = 'under_sanction') = (day_type is null)
    columns:
      - name: contract_id
        data_type: varchar
        description: '{{ doc("contract_id") }}'
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: day_type
        data_type: varchar
        description: >-
          The curve's day type: `laboral`, `sabado`, `domingo` or `festivo`. Null for `under_sanction`.
      - name: warning
        data_type: varchar
        description: >-
          `consumption_curve_missing` or `disconnection_curve_missing` (absent or all zeros),
          `consumption_curve_mismatch` (does not add up to the LBC), `disconnection_curve_mismatch` (does not add up to
          the quantity), or `under_sanction` (on the day of filing).

  - name: fct_ddv_frontier_days
    description: >-
      Each frontier's verified reduction for each valid programme of an admitted contract, before the total is limited
      to the contract's quantity (DDV art. 13 and Anexo 2). Grain: contract_id, ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_fct_ddv_frontier_days
          arguments:
            columns: [contract_id, ddv_frontier_id, date]
            holds:
              - ddvv_kwh >= 0
              - reason is null or (reason in ('not_measured', 'sanctioned') and ddvv_kwh = 0)
              - (measured_kwh is null) = (reason is not distinct from 'not_measured')
              - verification = 'hourly' or reason is not null or ddvv_kwh = greatest(lbc_kwh - measured_kwh, 0)
    columns:
      - name: contract_id
        data_type: varchar
        description: '{{ doc("contract_id") }}'
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: verification
        data_type: varchar
        description: '{{ doc("verification") }}'
      - name: verified_hours
        data_type: varchar
        description: '{{ doc("verified_hours") }}'
      - name: lbc_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("effective_lbc") }}'
      - name: measured_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("measured_kwh") }}'
      - name: ddvv_kwh
        data_type: decimal(18, 3)
        description: The LBC minus the consumption, in kWh, for the day or for each programmed hour. Never negative.
      - name: reason
        data_type: varchar
        description: >-
          Why it earns nothing: `not_measured`, else `sanctioned`. Null otherwise.
      - name: loss_factor
        data_type: decimal(18, 14)
        description: >-
          The day's factor that refers it to the STN, weighted by sample consumption on premises with several. Null with
          no member that is loaded.
      - name: ddvv_stn_kwh
        data_type: decimal(18, 3)
        description: The DDVV times the loss factor, in kWh (Documento 055, 3.5.3).

  - name: fct_ddv_contract_days
    description: >-
      Each programme above 0, with the contract's DDVV and its parties on that day, after assignments (DDV art. 11, 12
      and Anexo 2, 1). Grain: contract_id and date.
    data_tests:
      - grain:
          name: grain_fct_ddv_contract_days
          arguments:
            columns: [contract_id, date]
            holds:
              - status in ('met', 'short', 'void')
              - ddvv_kwh between 0 and contracted_kwh
              - (status = 'void') = (frontiers_kwh is null)
              - (status = 'met') = (ddvv_kwh >= programmed_kwh)
    columns:
      - name: contract_id
        data_type: varchar
        description: '{{ doc("contract_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: generator_id
        data_type: varchar
        description: '{{ doc("generator_id") }}'
      - name: plant_id
        data_type: varchar
        description: '{{ doc("plant_id") }}'
      - name: agent_id
        data_type: varchar
        description: '{{ doc("agent_id") }}'
      - name: status
        data_type: varchar
        description: >-
          `met` (the DDVV reaches the programme), `short` or `void`.
      - name: reason
        data_type: varchar
        description: >-
          Why it is void: `contract_rejected`, else `outside_term`, else `above_contract` (it exceeds the CDDV). Null
          otherwise.
      - name: programmed_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("programmed_kwh") }}'
      - name: contracted_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("cddv") }}'
      - name: frontiers_kwh
        data_type: decimal(18, 3)
        description: The frontiers' DDVV added up, before the cap, in kWh. Null if void.
      - name: ddvv_kwh
        data_type: decimal(18, 3)
        description: >-
          The contract's DDVV, in kWh: the lesser of the frontiers' sum and the CDDV. 0 if void.
      - name: ddvv_stn_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("ddvv_stn_kwh") }}'
      - name: load_id
        data_type: bigint
        description: '{{ doc("load_id") }}'
      - name: line_number
        data_type: bigint
        description: '{{ doc("line_number") }}'

  - name: rpt_uncontracted_capacity
    description: >-
      Each agent's effective LBC that is not under contract, which the ASIC must publish. It leaves out premises that
      could not be contracted that day, because they are not registered, have a meter in use by another premises, or
      export surplus (DDV art. 6.3b). Grain: date and agent_id.
    data_tests:
      - grain:
          name: grain_rpt_uncontracted_capacity
          arguments:
            columns: [date, agent_id]
            holds:
              - uncontracted_kwh between greatest(lbc_kwh - contracted_kwh, 0) and lbc_kwh
    columns:
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: agent_id
        data_type: varchar
        description: '{{ doc("agent_id") }}'
      - name: ddv_frontiers
        data_type: bigint
        description: How many DDV frontiers the agent has registered that day.
      - name: frontiers_with_lbc
        data_type: bigint
        description: How many of them have an effective LBC above 0.
      - name: lbc_kwh
        data_type: decimal(18, 3)
        description: Their effective LBC added up, in kWh.
      - name: contracted_kwh
        data_type: decimal(18, 3)
        description: Their quantities under admitted contracts that day, in kWh.
      - name: uncontracted_kwh
        data_type: decimal(18, 3)
        description: Each frontier's LBC less its quantity, never below 0, added up, in kWh.

  - name: fct_contract_backings
    description: >-
      Each frontier that was added to a contract to restore its cover. If admitted, it is verified with the other
      frontiers from its date. The contract's total does not change (DDV art. 14.3). Grain: contract_id, date and
      ddv_frontier_id.
    data_tests:
      - grain:
          name: grain_fct_contract_backings
          arguments:
            columns: [contract_id, date, ddv_frontier_id]
            holds:
              - (status = 'rejected') = (reason is not null)
    columns:
      - name: contract_id
        data_type: varchar
        description: '{{ doc("contract_id") }}'
      - name: date
        data_type: date
        description: The backing's first day.
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: agent_id
        data_type: varchar
        description: The contract's agent on that day; see `dim_agents`.
      - name: kwh_day
        data_type: decimal(18, 3)
        description: The daily quantity that it backs, in kWh.
      - name: price_cop_kwh
        data_type: decimal(18, 6)
        description: Its own price, else the contract's if that has just one, in COP/kWh. Null with neither.
      - name: status
        data_type: varchar
        description: >-
          `admitted` or `rejected`.
      - name: reason
        data_type: varchar
        description: >-
          The first reason for rejection; null if admitted. `contract_rejected`, `frontier_not_registered`,
          `meter_in_use`, `exports_surplus`, `wrong_agent`, `outside_term` (dated after the contract's end),
          `above_baseline`, `bad_curves`, `overlap` (already under this contract or another).
      - name: load_id
        data_type: bigint
        description: '{{ doc("load_id") }}'
      - name: line_number
        data_type: bigint
        description: '{{ doc("line_number") }}'
