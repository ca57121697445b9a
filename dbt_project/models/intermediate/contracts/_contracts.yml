models:
  - name: int_contract_quantities
    description: >-
      What each frontier owes on each type of day, and what a test would ask of it (DDV art. 9, 10.3 and 16.3). Grain:
      filing_order, ddv_frontier_id and day_type.
    data_tests:
      - grain:
          name: grain_int_contract_quantities
          arguments:
            columns: [filing_order, ddv_frontier_id, day_type]
            holds:
              - quantity_kwh >= 0 and hourly_target_kwh >= 0
    columns:
      - name: contract_id
        description: '{{ doc("contract_id") }}'
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: day_type
        description: '{{ doc("day_type") }}'
      - name: is_in_term
        description: '{{ doc("is_in_term") }}'
      - name: quantity_kwh
        description: '{{ doc("quantity_kwh") }}'
      - name: consumption_curve_kwh
        description: The consumption curve's total, in kWh. Null if it is missing or all zeros.
      - name: disconnection_curve_kwh
        description: The disconnection curve's total, in kWh. Null if it is missing or all zeros.
      - name: test_start_hour
        description: '{{ doc("test_start_hour") }}'
      - name: peak_hour
        description: The disconnection curve's first highest hour. Null with no curve.
      - name: hourly_target_kwh
        description: '{{ doc("contract_hourly_target") }}'
      - name: covered_hours
        description: How many hours at the target the daily quantity covers. Null for a target of 0.

  - name: int_contract_checks
    description: >-
      Each quantity above 0 whose day type falls in the term, against the LBC in force at filing (DDV art. 5, 7, 9 and
      10). Grain: filing_order, ddv_frontier_id and day_type.
    data_tests:
      - grain:
          name: grain_int_contract_checks
          arguments:
            columns: [filing_order, ddv_frontier_id, day_type]
    columns:
      - name: contract_id
        description: '{{ doc("contract_id") }}'
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: day_type
        description: '{{ doc("day_type") }}'
      - name: lbc_kwh
        description: The registered LBC on the day of filing, in kWh. Null if the frontier was not registered.
      - name: consumption_warning
        description: >-
          `consumption_curve_missing`, `consumption_curve_mismatch` or null.
      - name: disconnection_warning
        description: >-
          `disconnection_curve_missing`, `disconnection_curve_mismatch` or null.

  - name: int_contract_screening
    description: >-
      Every reason to reject a contract or a backing, except an overlap, in the columns of `fct_rejection_reasons` (DDV
      art. 5, 7, 9 and 10). Grain: filing_order, reason, ddv_frontier_id, day_type and detail.
    data_tests:
      - grain:
          name: grain_int_contract_screening
          arguments:
            columns: [filing_order, reason, ddv_frontier_id, day_type, detail]
            nullable: [ddv_frontier_id, day_type, detail]
    columns:
      - name: filing_order
        description: '{{ doc("filing_order") }}'

  - name: int_contract_admissions
    description: >-
      Whether each contract and backing is admitted, after overlaps are resolved in the order of filing (DDV art. 7 and
      14.3). Grain: filing_order.
    data_tests:
      - grain:
          name: grain_int_contract_admissions
          arguments:
            columns: [filing_order]
    columns:
      - name: contract_id
        description: '{{ doc("contract_id") }}'
      - name: reason
        description: '{{ doc("contract_reason") }}'

  - name: int_admitted_frontiers
    description: >-
      The frontiers of admitted contracts, with their terms (DDV art. 7). Grain: contract_id and ddv_frontier_id.
    data_tests:
      - grain:
          name: grain_int_admitted_frontiers
          arguments:
            columns: [contract_id, ddv_frontier_id]
    columns:
      - name: contract_id
        description: '{{ doc("contract_id") }}'
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'

  - name: int_contract_parties
    description: >-
      Each contract's generator, plant and agent over time (DDV art. 11). Grain: contract_id and valid_from.
    data_tests:
      - grain:
          name: grain_int_contract_parties
          arguments:
            columns: [contract_id, valid_from]
            holds:
              - generator_id is not null and plant_id is not null and agent_id is not null
    columns:
      - name: contract_id
        description: '{{ doc("contract_id") }}'
      - name: valid_from
        description: The assignment's first day, or 1899-12-31 for the parties as filed.
      - name: valid_until
        description: The day before the next assignment, or 2999-12-31.

  - name: int_programmes
    description: >-
      Each programme above 0 of a filed contract, coming days included (DDV art. 12). Grain: contract_id and date.
    data_tests:
      - grain:
          name: grain_int_programmes
          arguments:
            columns: [contract_id, date]
    columns:
      - name: contract_id
        description: '{{ doc("contract_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: programmed_kwh
        description: '{{ doc("programmed_kwh") }}'
      - name: contracted_kwh
        description: '{{ doc("cddv") }}'
      - name: disorder
        description: >-
          `outside_term` or `above_contract`. Null if the programme is in order.

  - name: int_activated_frontiers
    description: >-
      The frontiers to verify for each valid programme of an admitted contract (DDV art. 13). Grain: ddv_frontier_id and
      date.
    data_tests:
      - grain:
          name: grain_int_activated_frontiers
          arguments:
            columns: [ddv_frontier_id, date]
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'

  - name: int_frontier_reductions
    description: >-
      Each activated frontier's reduction on the registered LBC, which tests are graded on (DDV Anexo 2). Grain:
      ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_int_frontier_reductions
          arguments:
            columns: [ddv_frontier_id, date]
            holds:
              - reduction_kwh >= 0
              - (verification = 'hourly') = (verified_hours is not null)
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: verified_hours
        description: '{{ doc("verified_hours") }}'
      - name: registered_lbc_kwh
        description: '{{ doc("registered_lbc_kwh") }}'
      - name: measured_kwh
        description: '{{ doc("measured_kwh") }}'
      - name: reduction_kwh
        description: The reduction before any sanction, in kWh. 0 on a day that was not measured.

  - name: int_ddv_savings
    description: >-
      A contract's capped DDVV, shared among its frontiers (DDV Anexo 2, 1). Grain: contract_id, ddv_frontier_id and
      date.
    data_tests:
      - grain:
          name: grain_int_ddv_savings
          arguments:
            columns: [contract_id, ddv_frontier_id, date]
            holds:
              - saved_kwh >= 0 and shortfall_kwh >= 0
    columns:
      - name: contract_id
        description: '{{ doc("contract_id") }}'
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: saved_kwh
        description: '{{ doc("saved_kwh") }}'
      - name: value_cop
        description: The saving at the frontier's contract price, in COP. With no price it is 0 under terms, else null.
      - name: shortfall_kwh
        description: The frontier's part of what was programmed and not verified, in kWh.
      - name: shortfall_cop
        description: That part at the contract's shortfall price, in COP. It is negative, or 0 with no such price.

  - name: int_contract_filings
    description: >-
      Each frontier filed with a contract, or later to back it (DDV art. 10 and 14.3). Grain: filing_order and
      ddv_frontier_id.
    data_tests:
      - grain:
          name: grain_int_contract_filings
          arguments:
            columns: [filing_order, ddv_frontier_id]
    columns:
      - name: filing_order
        description: '{{ doc("filing_order") }}'
      - name: backed_on
        description: '{{ doc("backed_on") }}'
      - name: is_by_own_agent
        description: Whether the filing's agent was the premises' own on the filing day.

  - name: int_admitted_quantities
    description: >-
      The rows of `int_contract_quantities` for admitted filings (DDV art. 7). Grain: contract_id, ddv_frontier_id and
      day_type.
    data_tests:
      - grain:
          name: grain_int_admitted_quantities
          arguments:
            columns: [contract_id, ddv_frontier_id, day_type]
