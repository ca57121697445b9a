version: 2

models:
  - name: rpt_agenda
    description: >-
      What each agent must do, and by when. An item is removed when it is done, or when the last day settled is 7 days
      past its deadline. A missing official LBC and a running deduction stay listed until they are resolved.
      Grain: action, ddv_frontier_id, subject_id and arose_on.
    data_tests:
      - grain:
          name: grain_rpt_agenda
          arguments:
            columns: [action, ddv_frontier_id, subject_id, arose_on]
            holds:
              - due_at is not null
              - agent_id is not null
    columns:
      - name: action
        data_type: varchar
        description: >-
          `declare_test`, `request_second_test`, `hold_test`, `renew_contract`, `mend_filing`, `baseline_changes`,
          `load_official_baseline` or `end_deduction`.
      - name: ddv_frontier_id
        data_type: varchar
        description: The premises. A rejected filing has a row for each premises that it lists.
      - name: subject_id
        data_type: varchar
        description: >-
          The contract or the offer, and for a programme its contract. For a baseline, or a test under another agent's
          contract, the premises.
      - name: arose_on
        data_type: date
        description: >-
          The day of the test, of the filing, of the programme or of the calculation, the day on which a test became
          due, or a deduction's first day. It can be after the last day settled.
      - name: agent_id
        data_type: varchar
        description: >-
          For a test or a baseline, the agent that represents the premises. For other items, the filing's agent.
      - name: due_at
        data_type: timestamp
        description: The last moment, in Bogotá, to the minute. It is 23:59 where the rule gives a day.
      - name: article
        data_type: varchar
        description: The resolution and article that require the action.
      - name: at_stake_kwh
        data_type: decimal(18, 3)
        description: >-
          For a test, the working-day LBC that a failure turns to 0. For a baseline, the gap between its two LBCs. For a
          contract or a deduction, the premises' quantity on a working day. For a programme, its whole energy, and for
          an offer that of its largest rejected day, repeated on each premises. Null if unknown.
      - name: generator_id
        data_type: varchar
        description: The generator, for the items on which it must also act, which are programmes and deductions.
      - name: subject_kind
        data_type: varchar
        description: What the item is about, which is a `contract`, `programme`, `offer` or `premises`.
      - name: reasons
        data_type: varchar
        description: >-
          Codes separated by spaces: the kind of a test to declare, why a test failed or is due, why a filing is
          rejected, or a calculation's cause. Null for a renewal and a deduction.
      - name: lbc_now_kwh
        data_type: decimal(18, 3)
        description: >-
          For a test or a baseline, the registered working-day LBC on the last day settled. Both LBCs are null until the
          premises is registered in the name of the item's agent.
      - name: lbc_then_kwh
        data_type: decimal(18, 3)
        description: >-
          For a baseline, our working-day LBC from the new calculation. Ahead it is provisional, since its sample ends
          on the last day settled. Null for a calculation that a later one has replaced, and under an official LBC where
          our history is too short.
