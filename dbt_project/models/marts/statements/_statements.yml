models:
  - name: fct_savings
    description: >-
      The energy saved in each programme, and its value (DDV Anexo 2; RD art. 21 and 22). Grain: programme,
      ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_fct_savings
          arguments:
            columns: [programme, ddv_frontier_id, date]
    columns:
      - name: programme
        data_type: varchar
        description: >-
          `ddv`, `rd_stage_1` or `rd_stage_2`; where loaded, `ddv_2010`, `rd_2015` or `apagar_paga`. An `apagar_paga` row
          has the user in `ddv_frontier_id` and the bill's first day in `reference`, and is negative for an excess.
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: agent_id
        data_type: varchar
        description: '{{ doc("agent_id") }}'
      - name: reference
        data_type: varchar
        description: The contract or the offer.
      - name: saved_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("saved_kwh") }}'
      - name: value_cop
        data_type: decimal(20, 2)
        description: >-
          The saving at the frontier's contract price, or its part of the offer's payment, in COP. For a saving with no
          price it is 0 if the contract has terms, and else null. Availability and shortfalls are in
          `fct_contract_payments`.

  - name: fct_statement_lines
    description: >-
      What each party is owed or owes in a month, by concept. Closed versions of a month are compared on these lines
      (DDV art. 14; RD art. 9 and 22). Grain: month, role, agent_id and concept.
    data_tests:
      - grain:
          name: grain_fct_statement_lines
          arguments:
            columns: [month, role, agent_id, concept]
            holds:
              - kwh is not null
              - role in ('agent', 'generator', 'market')
    columns:
      - name: month
        data_type: date
        description: '{{ doc("month_start") }}'
      - name: role
        data_type: varchar
        description: '{{ doc("statement_role") }}'
      - name: agent_id
        data_type: varchar
        description: '{{ doc("statement_party") }}'
      - name: concept
        data_type: varchar
        description: '{{ doc("statement_concept") }}'
      - name: kwh
        data_type: decimal(18, 3)
        description: >-
          The energy behind the amount, in kWh: available, verified or short, contracted for a deduction, or the demand
          for a cost share.
      - name: amount_cop
        data_type: decimal(20, 2)
        description: >-
          In COP: positive if owed to the party, negative if owed by it. Null if any of its days has no price or no
          exchange rate.
      - name: provisional_reason
        data_type: varchar
        description: '{{ doc("provisional_reason") }}'

  - name: rpt_agent_statements
    description: >-
      Each agent's monthly statement, with one column for each concept (DDV Anexo 2; RD art. 9, 22 and 23). Grain: month
      and agent_id.
    data_tests:
      - grain:
          name: grain_rpt_agent_statements
          arguments:
            columns: [month, agent_id]
            holds:
              - net_cop is not distinct from availability_cop + ddv_cop + shortfall_cop + rd_payment_cop + rd_cost_share_cop
              - rd_payment_cop >= 0 and rd_cost_share_cop <= 0
    columns:
      - name: month
        data_type: date
        description: '{{ doc("month_start") }}'
      - name: agent_id
        data_type: varchar
        description: The agent; see `dim_agents`.
      - name: ddvv_kwh
        data_type: decimal(18, 3)
        description: The DDVV of its contracts, in kWh.
      - name: ddv_cop
        data_type: decimal(20, 2)
        description: What generators owe it for that, in COP. Null if a contract with no terms has DDVV with no price.
      - name: rd_verified_kwh
        data_type: decimal(18, 3)
        description: The energy verified for its RD offers, in kWh.
      - name: rd_payment_cop
        data_type: decimal(20, 2)
        description: What it is paid for that, in COP.
      - name: rd_cost_share_cop
        data_type: decimal(20, 2)
        description: >-
          Its share of the stage 1 cost, in COP: negative or 0.
      - name: net_cop
        data_type: decimal(20, 2)
        description: '{{ doc("net_cop") }}'
      - name: rd_deviation_cop
        data_type: decimal(20, 2)
        description: Its RD deviations, in COP. They are never charged, and are not in `net_cop`.
      - name: provisional_reason
        data_type: varchar
        description: '{{ doc("provisional_reason") }}'
      - name: availability_cop
        data_type: decimal(20, 2)
        description: What generators owe it for cover, in COP. Null if a day has no exchange rate.
      - name: shortfall_cop
        data_type: decimal(20, 2)
        description: >-
          What it owes them for energy programmed and not verified, in COP: negative or 0.

  - name: rpt_generator_statements
    description: >-
      Each generator's monthly statement, with one column for each concept (DDV art. 14 and Anexo 2). Grain: month and
      generator_id.
    data_tests:
      - grain:
          name: grain_rpt_generator_statements
          arguments:
            columns: [month, generator_id]
            holds:
              - net_cop is not distinct from availability_cop + ddv_cop + shortfall_cop + deduction_cop
    columns:
      - name: month
        data_type: date
        description: '{{ doc("month_start") }}'
      - name: generator_id
        data_type: varchar
        description: '{{ doc("generator_id") }}'
      - name: ddvv_kwh
        data_type: decimal(18, 3)
        description: The DDVV of its contracts, in kWh.
      - name: ddv_cop
        data_type: decimal(20, 2)
        description: >-
          What it owes agents for that, in COP: negative or 0. Null if a contract with no terms has DDVV with no price.
      - name: deducted_kwh
        data_type: decimal(18, 3)
        description: The contracted energy on which it loses the reliability charge, in kWh.
      - name: deduction_cop
        data_type: decimal(20, 2)
        description: >-
          The charge lost, in COP: negative or 0. Null if a day has no reliability price.
      - name: net_cop
        data_type: decimal(20, 2)
        description: '{{ doc("net_cop") }}'
      - name: ddvv_stn_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("ddvv_stn_kwh") }}'
      - name: provisional_reason
        data_type: varchar
        description: '{{ doc("provisional_reason") }}'
      - name: availability_cop
        data_type: decimal(20, 2)
        description: >-
          What it owes agents for cover, in COP: negative or 0. Null if a day has no exchange rate.
      - name: shortfall_cop
        data_type: decimal(20, 2)
        description: What agents owe it for energy programmed and not verified, in COP.

  - name: dim_versions
    description: >-
      The closed settlement versions of each month. Grain: month and version.
    data_tests:
      - grain:
          name: grain_dim_versions
          arguments:
            columns: [month, version]
            holds:
              - sequence >= 1
    columns:
      - name: month
        data_type: date
        description: '{{ doc("month_start") }}'
      - name: version
        data_type: varchar
        description: The version's name, such as `TX2` or `TXF`.
      - name: sequence
        data_type: integer
        description: Its place among the month's versions, from 1.
      - name: closed_at
        data_type: timestamp
        description: When it was closed, in Bogotá time.
      - name: through
        data_type: date
        description: The last day settled when the version was closed.
      - name: code_version
        data_type: varchar
        description: The release and digest of the models that computed it.

  - name: fct_adjustments
    description: >-
      The difference between each closed version of a month and the version before it. The current results are also
      compared with the last version (DDV art. 17; RD art. 17). Grain: month, version, role, agent_id and concept.
    data_tests:
      - grain:
          name: grain_fct_adjustments
          arguments:
            columns: [month, version, role, agent_id, concept]
            holds:
              - adjustment_kwh is not null
              - version != previous_version
    columns:
      - name: month
        data_type: date
        description: '{{ doc("month_start") }}'
      - name: version
        data_type: varchar
        description: The later version's name, or `current` for the published marts once they reach the month's end.
      - name: sequence
        data_type: integer
        description: The later version's place among the month's, from 2.
      - name: previous_version
        data_type: varchar
        description: The version that it is compared with.
      - name: role
        data_type: varchar
        description: '{{ doc("statement_role") }}'
      - name: agent_id
        data_type: varchar
        description: '{{ doc("statement_party") }}'
      - name: concept
        data_type: varchar
        description: '{{ doc("statement_concept") }}'
      - name: previous_kwh
        data_type: decimal(18, 3)
        description: The line's energy in the previous version, in kWh. 0 if it had no such line.
      - name: previous_amount_cop
        data_type: decimal(20, 2)
        description: The line's amount in the previous version, in COP. 0 if it had no such line; null if unknown.
      - name: kwh
        data_type: decimal(18, 3)
        description: The line's energy in this version, in kWh. 0 if it has no such line.
      - name: amount_cop
        data_type: decimal(20, 2)
        description: The line's amount in this version, in COP. 0 if it has no such line; null if unknown.
      - name: adjustment_kwh
        data_type: decimal(18, 3)
        description: This version's energy less the previous one's, in kWh.
      - name: adjustment_cop
        data_type: decimal(20, 2)
        description: >-
          This version's amount less the previous one's, in COP: positive if owed to the party. Null if either is
          unknown.

  - name: fct_review_flags
    description: >-
      Results that follow correctly from the regulation but that a person should check. A flag changes no figure.
      Grain: flag, subject, subject_id, ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_fct_review_flags
          arguments:
            columns: [flag, subject, subject_id, ddv_frontier_id, date]
            nullable: [ddv_frontier_id]
            holds:
              - kwh >= 0
              - (ddv_frontier_id is null) = (flag in ('day_out_of_scale', 'hour_out_of_scale'))
              - subject in ('contract', 'offer', 'baseline', 'frontier')
    columns:
      - name: flag
        data_type: varchar
        description: >-
          Of a reduction: `paid_for_zeros` (a day of 24 zeros), `no_net_saving` (hourly DDVV on a day at or above its
          LBC), `declared_shape_far` (over 25% of the day's energy away from the measured shape). Of a baseline:
          `thin_baseline` (under 3 days), `baseline_on_replaced_zeros`, `baseline_on_void_events` (of rejected contracts
          or void tests), `baseline_rose` (its last 21 days are over 15% above the rest), `official_zero` (the official
          LBC is 0 on all four day types, and ours is not). Of tests: `met_but_failed` (a programme met, its test by
          activation failed), `repeated_failures` (one failure led to more). Of sanctions: `admitted_under_sanction`,
          `accepted_under_sanction`. Of filings: `member_gained` (a meter joined a premises or came back, with no new
          baseline), `invalid_repeat` (an offer was sent again and was not valid, so the earlier one still applies). Of
          readings: `day_out_of_scale` (a measured day 200 times above or below most of the 28 days before it, which
          suggests a wrong unit), `hour_out_of_scale` (a measured hour 3 times the highest of all earlier days); these
          two have no `ddv_frontier_id`. Of hours at exactly 0 that are never 0 in the baseline's days:
          `paid_for_zero_hours`, `passed_on_zero_hours`.
      - name: subject
        data_type: varchar
        description: >-
          What it concerns: a `contract`, an `offer`, a `baseline` or a `frontier`.
      - name: subject_id
        data_type: varchar
        description: The contract, the offer, the baseline's day type or the commercial frontier.
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: >-
          The operating day; for a baseline, the day of its calculation; for `admitted_under_sanction`, the day of
          filing.
      - name: kwh
        data_type: decimal(18, 3)
        description: >-
          The energy at stake, in kWh: the reduction earned, the LBC misplaced by the shape, the baseline's LBC, the
          test's shortfall, the frontier's `kwh_day`, the offer's accepted or offered energy, the energy that
          a passed test verified, or the reading of the day or the hour.
