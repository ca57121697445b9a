models:
  - name: fct_critical_hours
    description: >-
      Each hour that has both a spot and a scarcity price, and whether it was critical (Study, 3.1.1). Grain: date and
      hour.
    data_tests:
      - grain:
          name: grain_fct_critical_hours
          arguments:
            columns: [date, hour]
            holds:
              - is_above_scarcity or not is_critical
    columns:
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: hour
        data_type: integer
        description: '{{ doc("hour_number") }}'
      - name: spot_price_cop_kwh
        data_type: decimal(18, 6)
        description: '{{ doc("earlier_spot_price_cop_kwh") }}'
      - name: scarcity_price_cop_kwh
        data_type: decimal(18, 6)
        description: '{{ doc("earlier_scarcity_price_cop_kwh") }}'
      - name: scarcity_basis
        data_type: varchar
        description: Which price was taken, `activation` or `scarcity`.
      - name: is_above_scarcity
        data_type: boolean
        description: Whether the spot price exceeds the scarcity price.
      - name: is_critical
        data_type: boolean
        description: Whether it exceeds 108% of it.

  - name: fct_earlier_history
    description: >-
      The 105 days from which each baseline or mean of the DDV of 2010 and the RD of 2015 is calculated (Documento 055,
      4.4; Study, 3.1). Grain: ddv_frontier_id, calculated_on and date.
    data_tests:
      - grain:
          name: grain_fct_earlier_history
          arguments:
            columns: [ddv_frontier_id, calculated_on, date]
            holds:
              - date < calculated_on
              - (treatment = 'not_measured') = (measured_kwh is null)
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: calculated_on
        data_type: date
        description: '{{ doc("earlier_calculated_on") }}'
      - name: date
        data_type: date
        description: The day of the history.
      - name: day_code
        data_type: integer
        description: '{{ doc("earlier_day_code") }}'
      - name: measured_kwh
        data_type: decimal(18, 3)
        description: >-
          The day's consumption on the meters that are still members on `calculated_on`, in kWh. Null if not measured.
      - name: treatment
        data_type: varchar
        description: >-
          `kept`, or left out as an `event` or as `not_measured`.

  - name: fct_ddv_2010_indices
    description: >-
      The weekday indices of the baseline of 2010. A calculation has either all seven, which add up to 7, or none
      (Study, 3.1.1). Grain: ddv_frontier_id, calculated_on and day_code.
    data_tests:
      - grain:
          name: grain_fct_ddv_2010_indices
          arguments:
            columns: [ddv_frontier_id, calculated_on, day_code]
            holds:
              - weekday_index between 0 and 7
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: calculated_on
        data_type: date
        description: '{{ doc("earlier_calculated_on") }}'
      - name: day_code
        data_type: integer
        description: '{{ doc("earlier_day_code") }}'
      - name: ratio_days
        data_type: integer
        description: Days of this type in the middle of seven kept days.
      - name: mean_ratio
        data_type: decimal(18, 6)
        description: The mean of their consumption over their centred 7-day mean.
      - name: weekday_index
        data_type: decimal(18, 6)
        description: That mean, scaled so that the seven add up to 7.

  - name: fct_ddv_2010_baselines
    description: >-
      The baseline of 2010, which is a trend times a weekday index, for each day of a week with an activation (Study,
      3.1.1). Grain: ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_fct_ddv_2010_baselines
          arguments:
            columns: [ddv_frontier_id, date]
            holds:
              - status = 'short_history' or lbc_kwh >= 0
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: calculated_on
        data_type: date
        description: '{{ doc("earlier_calculated_on") }}'
      - name: day_code
        data_type: integer
        description: '{{ doc("earlier_day_code") }}'
      - name: history_days
        data_type: integer
        description: '{{ doc("earlier_history_days") }}'
      - name: intercept_kwh
        data_type: decimal(18, 3)
        description: The trend on `calculated_on`, in kWh.
      - name: slope_kwh
        data_type: decimal(18, 3)
        description: The trend's change each day, in kWh.
      - name: trend_kwh
        data_type: decimal(18, 3)
        description: The trend on this day, never below 0, in kWh.
      - name: weekday_index
        data_type: decimal(18, 6)
        description: The index of the day's type.
      - name: lbc_kwh
        data_type: decimal(18, 3)
        description: Trend times index, in kWh. Null where no line could be fitted.
      - name: error
        data_type: decimal(18, 9)
        description: '{{ doc("earlier_error") }}'
      - name: status
        data_type: varchar
        description: >-
          `qualified`, `short_history` or `above_error_limit`.

  - name: fct_ddv_2010_days
    description: >-
      The verified reduction of each activation under the DDV of 2010 (Study, 3.1.1; Documento 055, 4.4).
      Grain: ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_fct_ddv_2010_days
          arguments:
            columns: [ddv_frontier_id, date]
            holds:
              - ddvv_kwh between 0 and contracted_kwh
              - (reason is null) = (formula_kwh is not null)
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: contract_id
        data_type: varchar
        description: The contract, as the activation names it.
      - name: agent_id
        data_type: varchar
        description: The frontier's agent. Null for a frontier that is not registered.
      - name: method
        data_type: varchar
        description: >-
          `baseline`, `emergency_plant` or `independent_meter`.
      - name: day_code
        data_type: integer
        description: '{{ doc("earlier_day_code") }}'
      - name: contracted_kwh
        data_type: decimal(18, 3)
        description: CDDV, in kWh.
      - name: measured_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("measured_kwh") }}'
      - name: lbc_kwh
        data_type: decimal(18, 3)
        description: The baseline of 2010 (trend times weekday index), in kWh. Null for direct metering.
      - name: discounted_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("earlier_discounted_kwh") }}'
      - name: meter_kwh
        data_type: decimal(18, 3)
        description: >-
          The DDV meter, in kWh: GPE for a plant, MDDV for a load.
      - name: compared_kwh
        data_type: decimal(18, 3)
        description: >-
          What is compared with the mean, in kWh: CR + GPE, or DR.
      - name: type_days
        data_type: integer
        description: How many days make the mean.
      - name: mean_kwh
        data_type: decimal(18, 3)
        description: PC or PDR, in kWh. The formula uses it unrounded.
      - name: formula_kwh
        data_type: decimal(18, 3)
        description: The method's result before its floor and cap, in kWh. Null with a reason.
      - name: ddvv_kwh
        data_type: decimal(18, 3)
        description: The verified reduction, in kWh.
      - name: reason
        data_type: varchar
        description: >-
          Why it is 0 with no formula: `frontier_not_registered`, `not_measured`, `short_history`, `above_error_limit`,
          `meter_not_reported`, or `no_mean` (a mean of 0 or less).
      - name: flag
        data_type: varchar
        description: >-
          `above_generation` where the DDVV exceeds what the plant generated; `load_did_not_drop` where it is above 0
          and the metered load was not under its own mean.
      - name: price_cop_kwh
        data_type: decimal(18, 6)
        description: The contract's price, in COP/kWh, if stated.
      - name: value_cop
        data_type: decimal(20, 2)
        description: The DDVV at that price, in COP. Null for a reduction with no price.
      - name: load_id
        data_type: bigint
        description: '{{ doc("load_id") }}'
      - name: line_number
        data_type: bigint
        description: '{{ doc("line_number") }}'

  - name: fct_rd_2015_hours
    description: >-
      The verified reduction and the payment of each hour offered under the RD of 2015 (Study, 3.1.2).
      Grain: ddv_frontier_id, date and hour.
    data_tests:
      - grain:
          name: grain_fct_rd_2015_hours
          arguments:
            columns: [ddv_frontier_id, date, hour]
            holds:
              - is_critical is null or verified_kwh between 0 and offered_kwh
              - is_critical is null or is_critical or payment_cop = 0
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
      - name: offered_kwh
        data_type: decimal(18, 3)
        description: The energy offered, in kWh.
      - name: spot_price_cop_kwh
        data_type: decimal(18, 6)
        description: '{{ doc("earlier_spot_price_cop_kwh") }}'
      - name: scarcity_price_cop_kwh
        data_type: decimal(18, 6)
        description: '{{ doc("earlier_scarcity_price_cop_kwh") }}'
      - name: is_critical
        data_type: boolean
        description: Whether the hour is critical. Null while a price is missing.
      - name: lbc_kwh
        data_type: decimal(18, 3)
        description: The hour's mean on days of its type, in kWh. Null on a day with no critical hour.
      - name: discounted_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("earlier_discounted_kwh") }}'
      - name: measured_kwh
        data_type: decimal(18, 3)
        description: The hour's consumption, in kWh. Null if not measured, and on a day with no critical hour.
      - name: verified_kwh
        data_type: decimal(18, 3)
        description: The reduction up to the offer, in kWh. Null while a price is missing.
      - name: payment_cop
        data_type: decimal(20, 2)
        description: That energy at the spot less the scarcity price, in COP.

  - name: fct_rd_2015_days
    description: >-
      Each day offered under the RD of 2015 (Study, 3.1.2). Grain: ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_fct_rd_2015_days
          arguments:
            columns: [ddv_frontier_id, date]
            holds:
              - (status = 'pending') = (payment_cop is null)
              - status in ('verified', 'pending') or verified_kwh = 0
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: offer_id
        data_type: varchar
        description: The offer, as filed.
      - name: agent_id
        data_type: varchar
        description: The frontier's agent. Null for a frontier that is not registered.
      - name: status
        data_type: varchar
        description: >-
          `verified`; `pending` while a price is missing; or why it earns 0: `not_critical`, `frontier_not_registered`,
          `not_measured`, `short_history` or `above_error_limit`.
      - name: critical_hours
        data_type: integer
        description: How many of the hours offered were critical.
      - name: day_code
        data_type: integer
        description: '{{ doc("earlier_day_code") }}'
      - name: history_days
        data_type: integer
        description: '{{ doc("earlier_history_days") }}'
      - name: type_days
        data_type: integer
        description: Kept days of the day's own type.
      - name: error
        data_type: decimal(18, 9)
        description: '{{ doc("earlier_error") }}'
      - name: offered_kwh
        data_type: decimal(18, 3)
        description: The energy offered, in kWh.
      - name: verified_kwh
        data_type: decimal(18, 3)
        description: The hours' reductions, in kWh. Null while pending.
      - name: payment_cop
        data_type: decimal(20, 2)
        description: The hours' payments, in COP. Null while pending.
      - name: load_id
        data_type: bigint
        description: '{{ doc("load_id") }}'
      - name: line_number
        data_type: bigint
        description: '{{ doc("line_number") }}'

  - name: fct_apagar_paga_references
    description: >-
      The part of each bill that sets its user's target (Study, 3.1.3). Grain: user_id, reference_month, average_months
      and start_date.
    data_tests:
      - grain:
          name: grain_fct_apagar_paga_references
          arguments:
            columns: [user_id, reference_month, average_months, start_date]
            holds:
              - days > 0
              - consumed_kwh between 0 and billed_kwh
    columns:
      - name: user_id
        data_type: varchar
        description: '{{ doc("earlier_user_id") }}'
      - name: reference_month
        data_type: date
        description: '{{ doc("earlier_reference_month") }}'
      - name: start_date
        data_type: date
        description: '{{ doc("earlier_start_date") }}'
      - name: end_date
        data_type: date
        description: '{{ doc("earlier_end_date") }}'
      - name: basis
        data_type: varchar
        description: >-
          `month`, or `six_months` on request.
      - name: billed_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("earlier_billed_kwh") }}'
      - name: days
        data_type: integer
        description: The bill's days inside the reference period.
      - name: consumed_kwh
        data_type: decimal(18, 3)
        description: Their share of the bill, in kWh.
      - name: load_id
        data_type: bigint
        description: '{{ doc("load_id") }}'
      - name: line_number
        data_type: bigint
        description: '{{ doc("line_number") }}'
      - name: average_months
        data_type: integer
        description: '{{ doc("average_months") }}'
      - name: is_overlapping
        data_type: boolean
        description: Whether the bill shares a day with another, so that the target cannot be calculated.

  - name: fct_apagar_paga_bills
    description: >-
      Each bill's days in Apagar Paga, split where the month or the rate changes (Study, 3.1.3). Grain: user_id,
      start_date and from_date.
    data_tests:
      - grain:
          name: grain_fct_apagar_paga_bills
          arguments:
            columns: [user_id, start_date, from_date]
            holds:
              - (status = 'settled') = (amount_cop is not null)
              - days between 1 and cycle_days
    columns:
      - name: user_id
        data_type: varchar
        description: '{{ doc("earlier_user_id") }}'
      - name: start_date
        data_type: date
        description: '{{ doc("earlier_start_date") }}'
      - name: from_date
        data_type: date
        description: The first day of this part.
      - name: to_date
        data_type: date
        description: The last day of this part, included.
      - name: end_date
        data_type: date
        description: '{{ doc("earlier_end_date") }}'
      - name: month
        data_type: date
        description: '{{ doc("month_start") }}'
      - name: agent_id
        data_type: varchar
        description: The retailer that billed it.
      - name: status
        data_type: varchar
        description: >-
          `settled`; `no_target` with no billed day in the reference period; `overlapping_bills` where it, or a bill of
          its target, shares a day with another.
      - name: cycle_days
        data_type: integer
        description: The days of the whole cycle.
      - name: billed_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("earlier_billed_kwh") }}'
      - name: days
        data_type: integer
        description: The days of this part.
      - name: consumed_kwh
        data_type: decimal(18, 3)
        description: Their share of the bill, in kWh.
      - name: reference_month
        data_type: date
        description: '{{ doc("earlier_reference_month") }}'
      - name: reference_days
        data_type: integer
        description: The billed days of the reference period.
      - name: reference_kwh
        data_type: decimal(18, 3)
        description: Their consumption, in kWh.
      - name: target_kwh
        data_type: decimal(18, 3)
        description: The reference consumption, scaled to this part's days, in kWh. Null unless settled.
      - name: saved_kwh
        data_type: decimal(18, 3)
        description: Target minus consumption, in kWh; negative for an excess.
      - name: rate_cop_kwh
        data_type: decimal(20, 2)
        description: What each kWh earns or costs, in COP.
      - name: amount_cop
        data_type: decimal(20, 2)
        description: Owed to the user, in COP; negative if owed by the user. Null unless settled.
      - name: load_id
        data_type: bigint
        description: '{{ doc("load_id") }}'
      - name: line_number
        data_type: bigint
        description: '{{ doc("line_number") }}'
      - name: average_months
        data_type: integer
        description: '{{ doc("average_months") }}'

  - name: rpt_apagar_paga_balances
    description: >-
      Each retailer's Apagar Paga balance. A user with no target is not counted. If bills overlap, the month's totals
      are null (Study, 3.1.3). Grain: month and agent_id.
    data_tests:
      - grain:
          name: grain_rpt_apagar_paga_balances
          arguments:
            columns: [month, agent_id]
            holds:
              - balance_cop is not distinct from charges_cop - rewards_cop
    columns:
      - name: month
        data_type: date
        description: '{{ doc("month_start") }}'
      - name: agent_id
        data_type: varchar
        description: The retailer.
      - name: settled_users
        data_type: integer
        description: The users with a settled bill.
      - name: unsettled_users
        data_type: integer
        description: The users with no target, or with overlapping bills.
      - name: saved_kwh
        data_type: decimal(18, 3)
        description: Energy under targets, in kWh.
      - name: excess_kwh
        data_type: decimal(18, 3)
        description: Energy over targets, in kWh.
      - name: rewards_cop
        data_type: decimal(20, 2)
        description: Paid to users, in COP.
      - name: charges_cop
        data_type: decimal(20, 2)
        description: Charged to users, in COP.
      - name: balance_cop
        data_type: decimal(20, 2)
        description: Charges minus rewards, in COP; negative for a deficit.

  - name: rpt_apagar_paga_demand
    description: >-
      Each retailer's demand in a month of Apagar Paga, against the reference month (Study, tables 3.2 and 3.3). Grain:
      month and agent_id.
    data_tests:
      - grain:
          name: grain_rpt_apagar_paga_demand
          arguments:
            columns: [month, agent_id]
            holds:
              - daily_reduction is null or daily_reduction <= 1
    columns:
      - name: month
        data_type: date
        description: '{{ doc("month_start") }}'
      - name: agent_id
        data_type: varchar
        description: The retailer.
      - name: reference_month
        data_type: date
        description: '{{ doc("earlier_reference_month") }}'
      - name: reference_kwh
        data_type: decimal(18, 3)
        description: The reference month's demand, in kWh. Null if a day is missing.
      - name: demand_kwh
        data_type: decimal(18, 3)
        description: The month's demand, in kWh. Null if a day is missing.
      - name: monthly_reduction
        data_type: decimal(18, 6)
        description: The fall in the month's total, as a fraction.
      - name: daily_reduction
        data_type: decimal(18, 6)
        description: The fall in its mean day, as a fraction.
