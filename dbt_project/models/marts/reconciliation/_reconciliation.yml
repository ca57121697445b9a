models:
  - name: fct_lbc_differences
    description: >-
      Each LBC that the ASIC registered, compared with the one that lineabase calculates on the same date (DDV Anexo 1
      and Anexo 2, 1). Grain: ddv_frontier_id, date and day_type.
    data_tests:
      - grain:
          name: grain_fct_lbc_differences
          arguments:
            columns: [ddv_frontier_id, date, day_type]
            holds:
              - official_lbc_kwh >= 0 and computed_lbc_kwh >= 0
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: The DDV frontier.
      - name: date
        data_type: date
        description: The official LBC's first day in force, which is never before the premises' registration.
      - name: day_type
        data_type: varchar
        description: '{{ doc("day_type") }}'
      - name: agent_id
        data_type: varchar
        description: The premises' own agent on that day.
      - name: valid_until
        data_type: date
        description: The official LBC's last day in force. Null while it holds.
      - name: official_lbc_kwh
        data_type: decimal(18, 3)
        description: The ASIC's LBC, in kWh.
      - name: computed_lbc_kwh
        data_type: decimal(18, 3)
        description: The LBC that lineabase calculates with the `[baseline]` settings, in kWh.
      - name: agrees
        data_type: boolean
        description: Whether the two are within the parameter `agreement_kwh`, which is 1 kWh.
      - name: difference_kwh
        data_type: decimal(18, 3)
        description: The computed figure minus the ASIC's, in kWh.
      - name: official_rrmse
        data_type: decimal(18, 9)
        description: The RRMSE that the ASIC stated, as a fraction. Null if it stated none.
      - name: rrmse
        data_type: decimal(12, 9)
        description: Our RRMSE, as a fraction. Null with no sample, or a mean of 0.
      - name: tier
        data_type: varchar
        description: Our baseline's tier, which is `full`, `derated`, `zero`, `no_sample` or `short_history`.
      - name: version
        data_type: varchar
        description: The ASIC's settlement version of the official row. Null if it states none.
      - name: file
        data_type: varchar
        description: The file of the official row.
      - name: line_number
        data_type: bigint
        description: The official row's line in its file, counted from 1.

  - name: fct_test_differences
    description: >-
      Each test result of the ASIC, compared with the result that lineabase calculates on the registered LBC (DDV art.
      16). Grain: ddv_frontier_id, date and kind.
    data_tests:
      - grain:
          name: grain_fct_test_differences
          arguments:
            columns: [ddv_frontier_id, date, kind]
            holds:
              - (cause = 'agrees') = (official_result is not distinct from computed_result)
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: The DDV frontier.
      - name: date
        data_type: date
        description: The test's day.
      - name: kind
        data_type: varchar
        description: The kind of test, as in `fct_tests`.
      - name: agent_id
        data_type: varchar
        description: The premises' own agent on that day. Null if the premises is not loaded.
      - name: contract_id
        data_type: varchar
        description: The contract under which we have the test, if any.
      - name: official_result
        data_type: varchar
        description: >-
          The ASIC's result: `passed` or `failed`.
      - name: computed_result
        data_type: varchar
        description: Our own result. Null if we have no such test.
      - name: target_kwh
        data_type: decimal(18, 3)
        description: The test's target, in kWh, as in `fct_tests`.
      - name: verified_kwh
        data_type: decimal(18, 3)
        description: The reduction that we verify, in kWh, as in `fct_tests`.
      - name: cause
        data_type: varchar
        description: >-
          `not_ours` (we grade no such test passed or failed), `agrees`, the reason for which we fail it, `sanctioned`
          (we pass it under a sanction, on whose LBC of 0 it would fail), or `unexplained`.
      - name: version
        data_type: varchar
        description: The ASIC's settlement version of the official row. Null if it states none.
      - name: file
        data_type: varchar
        description: The file of the official row.
      - name: line_number
        data_type: bigint
        description: The official row's line in its file, counted from 1.

  - name: fct_ddvv_differences
    description: >-
      Each frontier's official DDVV, compared with the one that lineabase calculates. It also lists the frontiers that
      are missing from the official rows of their contract and day (DDV Anexo 2). Grain: contract_id, ddv_frontier_id
      and date.
    data_tests:
      - grain:
          name: grain_fct_ddvv_differences
          arguments:
            columns: [contract_id, ddv_frontier_id, date]
            holds:
              - (cause = 'not_ours') = (ddvv_kwh is null)
              - (cause = 'not_official') = (official_ddvv_kwh is null)
              - cause != 'agrees' or (disputed_kwh = 0 and disputed_cop = 0)
    columns:
      - name: contract_id
        data_type: varchar
        description: The contract's code.
      - name: ddv_frontier_id
        data_type: varchar
        description: The DDV frontier.
      - name: date
        data_type: date
        description: The operating day.
      - name: agent_id
        data_type: varchar
        description: The agent that the contract pays that day. Null if the contract is not loaded.
      - name: official_ddvv_kwh
        data_type: decimal(18, 3)
        description: The ASIC's DDVV, in kWh. Null if its rows lack the frontier.
      - name: ddvv_kwh
        data_type: decimal(18, 3)
        description: The DDVV that lineabase calculates, in kWh. Null if it has no such row.
      - name: cause
        data_type: varchar
        description: >-
          The first of these that applies: `not_ours`, `not_official`, `agrees`, `not_measured`, `sanctioned`,
          `official_zero`, `consumption`, `cap`, `whole_day`, `earlier_lbc`, `day_type`, `loss_factor` and
          `unexplained`.
      - name: official_measured_kwh
        data_type: decimal(18, 3)
        description: The day's consumption that the ASIC stated, in kWh. Null if it stated none.
      - name: measured_kwh
        data_type: decimal(18, 3)
        description: Our consumption of the day, in kWh. Null if it was not measured.
      - name: lbc_kwh
        data_type: decimal(18, 3)
        description: The day's effective LBC, in kWh.
      - name: earlier_lbc_kwh
        data_type: decimal(18, 3)
        description: With the cause `earlier_lbc`, the official LBC that gives the ASIC's figure, in kWh.
      - name: other_day_type
        data_type: varchar
        description: With the cause `day_type`, the day type whose LBC gives the ASIC's figure.
      - name: disputed_kwh
        data_type: decimal(18, 3)
        description: The computed figure minus the ASIC's, after the contract's cap, in kWh. 0 where they agree.
      - name: disputed_cop
        data_type: decimal(20, 2)
        description: >-
          This frontier's part of our pay less the pay on the official figures, in COP. Positive is in the agent's
          favour. Null with no price.
      - name: version
        data_type: varchar
        description: The ASIC's settlement version of the official row. Null if it states none.
      - name: file
        data_type: varchar
        description: The file of the official row.
      - name: line_number
        data_type: bigint
        description: The official row's line in its file, counted from 1.

  - name: fct_contract_differences
    description: >-
      Each contract's official DDVV for a day, compared with the total that lineabase calculates, and the difference in
      payment (DDV Anexo 2, 1). Grain: contract_id and date.
    data_tests:
      - grain:
          name: grain_fct_contract_differences
          arguments:
            columns: [contract_id, date]
            holds:
              - (cause is null) = (official_ddvv_kwh is null)
              - abs(disputed_kwh) <= abs(difference_kwh)
    columns:
      - name: contract_id
        data_type: varchar
        description: The contract's code.
      - name: date
        data_type: date
        description: The operating day.
      - name: agent_id
        data_type: varchar
        description: The agent that the contract pays that day. Null if the contract is not loaded.
      - name: official_ddvv_kwh
        data_type: decimal(18, 3)
        description: The contract's total as the ASIC stated it, in kWh. Null where it gave only frontiers' figures.
      - name: ddvv_kwh
        data_type: decimal(18, 3)
        description: Our total, in kWh. Null if we have no valid programme of an admitted contract.
      - name: contracted_kwh
        data_type: decimal(18, 3)
        description: >-
          The contract's quantity for the day type, which caps its DDVV, in kWh. Null if the contract is not loaded.
      - name: cause
        data_type: varchar
        description: >-
          The first of these that applies: `not_ours`, `agrees`, `frontiers` (the official frontiers' capped sum gives
          it), `official_zero`, `uncapped` (their sum with no cap does), `programme` (the programmed energy does),
          `loss_factor` and `unexplained`. Null with no official total.
      - name: difference_kwh
        data_type: decimal(18, 3)
        description: >-
          Our total less the ASIC's, or less the capped sum of its frontiers' figures where it stated none, in kWh.
      - name: difference_cop
        data_type: decimal(20, 2)
        description: Our pay less the pay on the official figures, shortfalls included, in COP. Null with no price.
      - name: disputed_kwh
        data_type: decimal(18, 3)
        description: >-
          The part of `difference_kwh` that no frontier's figure accounts for, in kWh. `fct_ddvv_differences` has the
          rest.
      - name: disputed_cop
        data_type: decimal(20, 2)
        description: The same part of `difference_cop`, in COP.
      - name: version
        data_type: varchar
        description: The ASIC's settlement version of the official row. Null if it states none.
      - name: file
        data_type: varchar
        description: The file of the official row.
      - name: line_number
        data_type: bigint
        description: The official row's line in its file, counted from 1.
      - name: difference_shortfall_cop
        data_type: decimal(20, 2)
        description: The part of `difference_cop` that is another charge for a shortfall, in COP.

  - name: fct_rd_differences
    description: >-
      Each day of an RD offer that the ASIC verified, compared with what lineabase calculates (RD art. 21 and 22).
      Grain: offer_id and date.
    data_tests:
      - grain:
          name: grain_fct_rd_differences
          arguments:
            columns: [offer_id, date]
            holds:
              - cause != 'agrees' or (disputed_kwh = 0 and disputed_cop = 0)
    columns:
      - name: offer_id
        data_type: varchar
        description: The offer's code.
      - name: date
        data_type: date
        description: The operating day.
      - name: stage
        data_type: integer
        description: The offer's stage, 1 or 2. Null if we have no such offer and day.
      - name: agent_id
        data_type: varchar
        description: The offer's agent. Null if we have no such offer and day.
      - name: official_verified_kwh
        data_type: decimal(18, 3)
        description: The reduction that the ASIC verified, in kWh.
      - name: verified_kwh
        data_type: decimal(18, 3)
        description: >-
          The reduction that lineabase verifies, in kWh. Null if it has no such offer and day, or the offer is pending.
      - name: official_payment_cop
        data_type: decimal(20, 2)
        description: The payment that the ASIC stated, in COP. Null if it stated none.
      - name: payment_cop
        data_type: decimal(20, 2)
        description: The payment that lineabase calculates, in COP. Null where `verified_kwh` is.
      - name: cause
        data_type: varchar
        description: >-
          The first of these that applies: `not_ours`, `pending`, `agrees`, `payment` (only the energy agrees),
          `rejected`, a frontier's `not_measured`, `other_programme` or `sanctioned`, `official_zero`, `uncapped` (the
          frontiers' sum gives it), `accepted` (the accepted energy does) and `unexplained`.
      - name: disputed_kwh
        data_type: decimal(18, 3)
        description: >-
          The computed figure minus the ASIC's, in kWh. 0 where they agree, and null while the offer is pending.
      - name: disputed_cop
        data_type: decimal(20, 2)
        description: >-
          Our payment less the ASIC's, or less its energy at the offer's price where it stated none, in COP. Null with
          no price, and while the offer is pending.
      - name: version
        data_type: varchar
        description: The ASIC's settlement version of the official row. Null if it states none.
      - name: file
        data_type: varchar
        description: The file of the official row.
      - name: line_number
        data_type: bigint
        description: The official row's line in its file, counted from 1.
