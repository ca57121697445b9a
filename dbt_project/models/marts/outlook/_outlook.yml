models:
  - name: rpt_outlook_days
    description: >-
      The LBC, sanction and contract that each registered premises will have on the 45 days after the last day settled,
      if nothing more is filed (DDV art. 7, 8 and 17). Grain: ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_rpt_outlook_days
          arguments:
            columns: [ddv_frontier_id, date]
            holds:
              - sanction is null or lbc_kwh = 0
              - is_provisional or not is_lbc_provisional
              - (contract_id is null) = (contract_agent_id is null)
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: agent_id
        data_type: varchar
        description: >-
          The premises' own agent on that day.
      - name: lbc_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("effective_lbc") }}'
      - name: is_provisional
        data_type: boolean
        description: >-
          Whether the day's LBC, or the decision on a contract for that day, depends on a provisional baseline. If
          false, only a new filing, a correction or a test can change the row.
      - name: sanction
        data_type: varchar
        description: '{{ doc("sanction") }}'
      - name: contract_id
        data_type: varchar
        description: The admitted contract in force. Null if there is none.
      - name: day_type
        data_type: varchar
        description: '{{ doc("day_type") }}'
      - name: calculated_on
        data_type: date
        description: '{{ doc("calculated_on") }}'
      - name: cause
        data_type: varchar
        description: '{{ doc("baseline_cause") }}'
      - name: computed_lbc_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("computed_lbc_kwh") }}'
      - name: registered_lbc_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("registered_lbc_kwh") }}'
      - name: is_official
        data_type: boolean
        description: '{{ doc("is_official_lbc") }}'
      - name: is_lbc_provisional
        data_type: boolean
        description: '{{ doc("is_lbc_provisional") }}'
      - name: can_be_measured
        data_type: boolean
        description: >-
          False on a day when the premises is not registered, or shares a meter with one registered before it.
      - name: contract_agent_id
        data_type: varchar
        description: >-
          That contract's agent on that day. Null with no contract.
      - name: contracted_kwh
        data_type: decimal(18, 3)
        description: >-
          The premises' quantity in that contract for the day's type, in kWh. Null with no contract.

  - name: fct_rejection_reasons
    description: >-
      Every reason why a contract, a backing or an offer is rejected, or a programme is void, on settled days and on the
      days ahead (DDV art. 7, 10 and 12; RD art. 4 to 13). Grain: kind, id, date, reason, ddv_frontier_id, day_type,
      detail, stage and filed_on.
    data_tests:
      - grain:
          name: grain_fct_rejection_reasons
          arguments:
            columns: [kind, id, date, reason, ddv_frontier_id, day_type, detail, stage, filed_on]
            nullable: [ddv_frontier_id, day_type, detail, stage, filed_on]
            holds:
              - reason_order is not null and agent_id is not null
              - not is_ahead or reason not in ('above_reserve', 'out_of_merit')
    columns: &reasons
      - name: kind
        data_type: varchar
        description: >-
          What was filed: a `contract`, a `backing` of one, a `programme` or an RD `offer`.
      - name: id
        data_type: varchar
        description: >-
          The offer's id, or else the contract's.
      - name: date
        data_type: date
        description: >-
          The day on which a contract was filed, or from which a backing joins it. For a programme or an offer, the
          operating day.
      - name: reason
        data_type: varchar
        description: >-
          Of contracts, backings and offers: `frontier_not_registered`, `meter_in_use`, `exports_surplus`,
          `wrong_agent`. Of contracts and backings: `term_too_long`, `registered_late`, `above_baseline`, `bad_curves`,
          `overlap`. Of backings and programmes: `contract_rejected`, `outside_term`. Of programmes: `above_contract`.
          Of offers: `outside_programme`, `not_monday`, `late`, `below_minimum`, `duplicate_frontier`, `security`,
          `other_programme`, and on settled days alone `above_reserve` and `out_of_merit`.
      - name: ddv_frontier_id
        data_type: varchar
        description: >-
          The premises that caused it, or that a backing brings. Null where the reason is of the whole filing.
      - name: day_type
        data_type: varchar
        description: >-
          The type of day that caused it: `laboral`, `sabado`, `domingo` or `festivo`. Null where none did.
      - name: reason_order
        data_type: integer
        description: >-
          The reason's place in the order of the checks. The lowest one of a filing is the reason shown with its status.
      - name: detail
        data_type: varchar
        description: >-
          For `bad_curves`, the warning of `fct_contract_warnings`. Otherwise null.
      - name: figure_value
        data_type: decimal(18, 3)
        description: >-
          What was filed: the days of the term or of notice, a quantity, a curve's total, a programme, or an offer's
          smallest quantity. Null where the reason compares no figure.
      - name: limit_value
        data_type: decimal(18, 3)
        description: >-
          What that figure was checked against. Never the reserve price.
      - name: unit
        data_type: varchar
        description: >-
          The unit of both: `kwh` or `days`. Null with no limit.
      - name: is_provisional
        data_type: boolean
        description: Whether the reason depends on a provisional baseline, and so may not apply in the end.
      - name: agent_id
        data_type: varchar
        description: >-
          The filing's agent.
      - name: generator_id
        data_type: varchar
        description: >-
          The contract's generator. Null for an offer.
      - name: stage
        data_type: integer
        description: >-
          An offer's stage, 1 or 2. Otherwise null.
      - name: filed_on
        data_type: date
        description: The day of filing. The filing is checked against the register of that day. Null for a programme.
      - name: start_date
        data_type: date
        description: >-
          The first day of the contract's term, of the backing, or of the offer.
      - name: end_date
        data_type: date
        description: >-
          The last such day.
      - name: submitted_at
        data_type: timestamp
        description: >-
          When an offer was submitted. Otherwise null.
      - name: closes_at
        data_type: timestamp
        description: >-
          From this time on, an offer is late. Otherwise null.
      - name: at_stake_kwh
        data_type: decimal(18, 3)
        description: >-
          The filing's energy for a day, in kWh: a contract's or a backing's `kwh_day`, the programme, or what was
          offered for that day.
      - name: other_id
        data_type: varchar
        description: >-
          For `overlap` and `duplicate_frontier`, the earlier filing, if it is the same agent's. Another agent's is
          never named.
      - name: other_end_date
        data_type: date
        description: >-
          For `overlap`, the last day of that contract.
      - name: is_own_premises
        data_type: boolean
        description: >-
          Whether on the filing day the premises was the filing agent's, registered, and with no meter in use elsewhere.
      - name: load_id
        data_type: bigint
        description: '{{ doc("load_id") }}'
      - name: line_number
        data_type: bigint
        description: '{{ doc("line_number") }}'
      - name: is_ahead
        data_type: boolean
        description: Whether it was filed after the last day settled, or has a day after it.

  - name: rpt_outlook_rejections
    description: >-
      The rows of `fct_rejection_reasons` for filings that were made after the last day settled, or that cover a later
      day. Grain: kind, id, date, reason, ddv_frontier_id, day_type, detail, stage and filed_on.
    data_tests:
      - grain:
          name: grain_rpt_outlook_rejections
          arguments:
            columns: [kind, id, date, reason, ddv_frontier_id, day_type, detail, stage, filed_on]
            nullable: [ddv_frontier_id, day_type, detail, stage, filed_on]
    columns: *reasons

  - name: rpt_plant_cover
    description: >-
      Each plant's firm-energy obligation and its DDV cover, referred to the STN. It has each day with an obligation or
      with cover, up to 45 days after the last day settled (DDV art. 4 and 15; Documento 055, 4.1). Grain: plant_id and
      date.
    data_tests:
      - grain:
          name: grain_rpt_plant_cover
          arguments:
            columns: [plant_id, date]
            holds:
              - tested_kwh is null or available_kwh is null or tested_kwh between 0 and available_kwh
              - not (is_settled and is_provisional)
    columns:
      - name: plant_id
        data_type: varchar
        description: '{{ doc("plant_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: obligation_kwh
        data_type: decimal(18, 3)
        description: >-
          ODEFA + VC - CC, in kWh. Null if it is not loaded.
      - name: contracted_kwh
        data_type: decimal(18, 3)
        description: >-
          The quantities of the plant's admitted contracts, in kWh. A backing adds none.
      - name: available_kwh
        data_type: decimal(18, 3)
        description: >-
          The energy on which availability is paid, with a price or without: for each premises, the lesser of its
          quantity and its effective LBC, in kWh.
      - name: tested_kwh
        data_type: decimal(18, 3)
        description: >-
          The part of that at premises whose last test, by that day, passed, and that have none due, in kWh.
      - name: generator_id
        data_type: varchar
        description: >-
          The generator of the obligation and of the contracts. Null if they name more than one.
      - name: is_settled
        data_type: boolean
        description: Whether the day is on or before the last day settled.
      - name: is_provisional
        data_type: boolean
        description: Whether an LBC, or the decision on a contract, depends on a provisional baseline.
