models:
  - name: fct_rd_offers
    description: >-
      Each day of an RD offer with a quantity above 0, with its status, verified energy and payment (RD art. 4 to 7, 11
      to 13 and 21 to 23). Grain: offer_id, date and stage.
    data_tests:
      - grain:
          name: grain_fct_rd_offers
          arguments:
            columns: [offer_id, date, stage]
            holds:
              - status in ('accepted', 'rejected', 'pending')
              - (status = 'rejected') = (reason is not null)
              - (status = 'accepted') = (accepted_kwh > 0)
              - verified_kwh between 0 and accepted_kwh and accepted_kwh <= offered_kwh
              - payment_cop >= 0 and (verified_kwh > 0 or payment_cop = 0)
              - deviation_cop >= 0 and (verified_kwh < accepted_kwh or deviation_cop = 0)
    columns:
      - name: offer_id
        data_type: varchar
        description: '{{ doc("offer_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: stage
        data_type: integer
        description: '{{ doc("rd_stage") }}'
      - name: agent_id
        data_type: varchar
        description: '{{ doc("agent_id") }}'
      - name: submitted_at
        data_type: timestamp
        description: When the offer was submitted, in Bogotá time.
      - name: closes_at
        data_type: timestamp
        description: An offer submitted at this time or after it is late (RD art. 6 and 12).
      - name: price_cop_mwh
        data_type: decimal(18, 6)
        description: '{{ doc("price_cop_mwh") }}'
      - name: ddv_frontier_ids
        data_type: varchar
        description: The DDV frontiers that it lists, separated by spaces.
      - name: verification
        data_type: varchar
        description: '{{ doc("verification") }}'
      - name: status
        data_type: varchar
        description: '{{ doc("offer_status") }}'
      - name: reason
        data_type: varchar
        description: '{{ doc("offer_reason") }}'
      - name: offered_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("offered_kwh") }}'
      - name: accepted_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("offer_accepted") }}'
      - name: frontiers_kwh
        data_type: decimal(18, 3)
        description: Its frontiers' reductions added up, before the cap, in kWh. Null unless accepted.
      - name: verified_kwh
        data_type: decimal(18, 3)
        description: The lesser of the accepted energy and the frontiers' sum, in kWh. 0 unless accepted.
      - name: payment_cop
        data_type: decimal(20, 2)
        description: The verified energy at the offer's price, in COP. 0 unless accepted.
      - name: deviation_cop
        data_type: decimal(20, 2)
        description: >-
          The energy accepted and not verified, at 1.3 times the price, in COP. It is reported and never charged.
      - name: load_id
        data_type: bigint
        description: '{{ doc("load_id") }}'
      - name: line_number
        data_type: bigint
        description: '{{ doc("line_number") }}'

  - name: fct_rd_offer_hours
    description: >-
      The hourly merit order of the stage 2 offers that passed the formal checks (RD art. 13). Grain: offer_id, date and
      hour.
    data_tests:
      - grain:
          name: grain_fct_rd_offer_hours
          arguments:
            columns: [offer_id, date, hour]
            holds:
              - accepted_kwh is null or accepted_kwh between 0 and offered_kwh
              - merit_kwh is null or merit_kwh in (0, offered_kwh)
    columns:
      - name: offer_id
        data_type: varchar
        description: '{{ doc("offer_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: hour
        data_type: integer
        description: '{{ doc("hour_number") }}'
      - name: price_cop_mwh
        data_type: decimal(18, 6)
        description: '{{ doc("price_cop_mwh") }}'
      - name: offered_kwh
        data_type: decimal(18, 3)
        description: The energy offered for the hour, in kWh.
      - name: merit_rank
        data_type: integer
        description: >-
          The offer's place in the hour, from 1: by price, then time of submission, then id.
      - name: stack_benefit_cop
        data_type: decimal(20, 2)
        description: The benefit of accepting this offer and all ranked before it, in COP. Null without market data.
      - name: stack_cost_cop
        data_type: decimal(20, 2)
        description: The cost of this offer and all ranked before it, in COP.
      - name: merit_kwh
        data_type: decimal(18, 3)
        description: >-
          What this merit order accepts, in kWh: all that was offered, or 0. Null without market data.
      - name: cnd_kwh
        data_type: decimal(18, 3)
        description: What the CND dispatched, in kWh. Null if its dispatch of that day is not loaded.
      - name: accepted_kwh
        data_type: decimal(18, 3)
        description: The CND's dispatch up to what was offered, else `merit_kwh`. Null with neither.

  - name: fct_rd_frontier_days
    description: >-
      Each frontier's reduction under an accepted offer, before the total is limited to the accepted energy (RD art. 4h
      and 21; DDV Anexo 2). Grain: offer_id, ddv_frontier_id, date and stage.
    data_tests:
      - grain:
          name: grain_fct_rd_frontier_days
          arguments:
            columns: [offer_id, ddv_frontier_id, date, stage]
            holds:
              - reduction_kwh >= 0
              - reason is null or (reason in ('other_programme', 'not_measured', 'sanctioned') and reduction_kwh = 0)
              - measured_kwh is not null or reason is not null
    columns:
      - name: offer_id
        data_type: varchar
        description: '{{ doc("offer_id") }}'
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: stage
        data_type: integer
        description: '{{ doc("rd_stage") }}'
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
      - name: reduction_kwh
        data_type: decimal(18, 3)
        description: The LBC minus the consumption, in kWh, for the day or for each accepted hour. Never negative.
      - name: reason
        data_type: varchar
        description: >-
          Why it earns nothing: `other_programme` (another event that day, or in stage 2 an accepted stage 1 offer),
          else `not_measured`, else `sanctioned`. Null otherwise.

  - name: fct_rd_hours
    description: >-
      Each stage 2 hour with market data or the CND's prices: the price with and without RD, and what RD saved and cost
      (RD art. 13 and 15). Grain: date and hour.
    data_tests:
      - grain:
          name: grain_fct_rd_hours
          arguments:
            columns: [date, hour]
            holds:
              - price_without_cop_kwh is not null and price_with_cop_kwh is not null
              - merit_kwh is null or merit_price_with_cop_kwh <= merit_price_without_cop_kwh
              - (accepted_kwh >= 0 and cost_cop >= 0) or (accepted_kwh is null and cost_cop is null)
    columns:
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: hour
        data_type: integer
        description: '{{ doc("hour_number") }}'
      - name: demand_kwh
        data_type: decimal(18, 3)
        description: National demand, in kWh. Null if it is not loaded.
      - name: spot_purchases_kwh
        data_type: decimal(18, 3)
        description: >-
          Q: the energy bought in the spot market, in kWh. Null if it is not loaded.
      - name: spot_price_cop_kwh
        data_type: decimal(18, 4)
        description: The real spot price, in COP/kWh, only for comparison. Null if it is not loaded.
      - name: price_without_cop_kwh
        data_type: decimal(18, 4)
        description: >-
          P0: the price with no reduction, in COP/kWh.
      - name: price_with_cop_kwh
        data_type: decimal(18, 4)
        description: >-
          P1: the price with the accepted reduction, in COP/kWh.
      - name: accepted_kwh
        data_type: decimal(18, 3)
        description: >-
          R: the reduction accepted in the hour, in kWh. Null while its offers wait for market data or the CND's
          dispatch.
      - name: benefit_cop
        data_type: decimal(20, 2)
        description: P0 x Q - P1 x max(Q - R, 0), in COP. Null if Q or R is unknown.
      - name: cost_cop
        data_type: decimal(20, 2)
        description: The accepted energy at each offer's price, in COP. Null if R is unknown.
      - name: delta_cop_kwh
        data_type: decimal(18, 4)
        description: The price delta, cost / (Q - R), in COP/kWh. Null if Q or R is unknown, or Q is not above R.
      - name: price_origin
        data_type: varchar
        description: >-
          Whose P0 and P1 these are: `cnd` where its prices are loaded, else `merit`, a merit order with no unit
          commitment.
      - name: merit_price_without_cop_kwh
        data_type: decimal(18, 4)
        description: The merit order's own P0, in COP/kWh. Null without market data.
      - name: merit_price_with_cop_kwh
        data_type: decimal(18, 4)
        description: The merit order's own P1, for `merit_kwh`, in COP/kWh. Null without market data.
      - name: merit_kwh
        data_type: decimal(18, 3)
        description: The merit order's own R, in kWh. Null without market data.

  - name: fct_rd_cost_shares
    description: >-
      Each day's stage 1 payments, shared among retailers by demand. A day with no payments or no demand loaded has no
      rows (RD art. 9). Grain: date and agent_id.
    data_tests:
      - grain:
          name: grain_fct_rd_cost_shares
          arguments:
            columns: [date, agent_id]
            holds:
              - cost_cop >= 0 and (demand_kwh > 0 or cost_cop = 0)
    columns:
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: agent_id
        data_type: varchar
        description: The retailer that bears the share; see `dim_agents`.
      - name: demand_kwh
        data_type: decimal(18, 3)
        description: Its commercial demand that day, in kWh.
      - name: cost_cop
        data_type: decimal(20, 2)
        description: Its share, in COP. Remaining cents go to the largest remainders, so a day's shares add up exactly.

  - name: fct_rd_days
    description: >-
      Each day with an accepted offer, with the amount paid and the amount collected to pay it (RD art. 9 and 15).
      Grain: date and stage.
    data_tests:
      - grain:
          name: grain_fct_rd_days
          arguments:
            columns: [date, stage]
            holds:
              - stage = 2 or surplus_cop is null or surplus_cop = 0
    columns:
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: stage
        data_type: integer
        description: '{{ doc("rd_stage") }}'
      - name: payment_cop
        data_type: decimal(20, 2)
        description: The day's payments to offers, in COP.
      - name: collected_cop
        data_type: decimal(20, 2)
        description: >-
          The cost shares in stage 1, or each hour's price delta times Q - R in stage 2, in COP. Null with no demand, or
          if any hour is undecided, or has a reduction and no delta.
      - name: surplus_cop
        data_type: decimal(20, 2)
        description: Collected minus paid, in COP. Null where `collected_cop` is.

  - name: rpt_rd_daily_prices
    description: >-
      The daily price with and without RD, and the money saved, in stage 2 (RD art. 25). Grain: date.
    data_tests:
      - grain:
          name: grain_rpt_rd_daily_prices
          arguments:
            columns: [date]
            holds:
              - hours between 1 and 24
    columns:
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: hours
        data_type: bigint
        description: How many of the day's hours are in `fct_rd_hours`.
      - name: price_without_cop_kwh
        data_type: decimal(18, 4)
        description: '{{ doc("mean_price_without") }}'
      - name: price_with_cop_kwh
        data_type: decimal(18, 4)
        description: '{{ doc("mean_price_with") }}'
      - name: accepted_kwh
        data_type: decimal(18, 3)
        description: The reduction accepted in the day, in kWh, with prices or without. Null if an hour is undecided.
      - name: gross_savings_cop
        data_type: decimal(20, 2)
        description: '{{ doc("gross_savings_cop") }}'
      - name: net_savings_cop
        data_type: decimal(20, 2)
        description: '{{ doc("net_savings_cop") }}'

  - name: rpt_rd_indicators
    description: >-
      The monthly indicators of the RD mechanism. A weekly offer counts once in each month in which it has a quantity
      (RD art. 25). Grain: month.
    data_tests:
      - grain:
          name: grain_rpt_rd_indicators
          arguments:
            columns: [month]
            holds:
              - offers_dispatched <= offers_presented and agents_dispatched <= agents_offering
              - verified_kwh <= dispatched_kwh and dispatched_kwh <= offered_kwh
    columns:
      - name: month
        data_type: date
        description: '{{ doc("month_start") }}'
      - name: offers_presented
        data_type: bigint
        description: How many offers have a quantity in the month, whatever their status.
      - name: offered_kwh
        data_type: decimal(18, 3)
        description: The energy that they offered, in kWh.
      - name: offers_dispatched
        data_type: bigint
        description: How many were accepted on at least one day.
      - name: dispatched_kwh
        data_type: decimal(18, 3)
        description: The energy accepted, in kWh.
      - name: offers_pending
        data_type: bigint
        description: How many have a day that waits for a reserve price or market data.
      - name: mean_price_cop_mwh
        data_type: decimal(20, 2)
        description: The simple mean price of the offers presented, in COP/MWh. Null if there is none.
      - name: weighted_price_cop_mwh
        data_type: decimal(20, 2)
        description: Their mean price weighted by energy offered, in COP/MWh. Null if there is none.
      - name: verified_kwh
        data_type: decimal(18, 3)
        description: The energy verified, in kWh.
      - name: delivery_rate
        data_type: decimal(18, 6)
        description: Verified over accepted energy, as a fraction. Null with none accepted.
      - name: agents_offering
        data_type: bigint
        description: How many agents presented an offer.
      - name: agents_dispatched
        data_type: bigint
        description: How many agents had one accepted.
      - name: stage_1_cost_cop
        data_type: decimal(20, 2)
        description: The payments to stage 1 offers, in COP.
      - name: stage_2_cost_cop
        data_type: decimal(20, 2)
        description: The payments to stage 2 offers, in COP.
      - name: deviation_cop
        data_type: decimal(20, 2)
        description: The deviations, which are never charged, in COP.
      - name: frontiers_dispatched
        data_type: bigint
        description: How many DDV frontiers were in an accepted offer.
      - name: market_hours
        data_type: bigint
        description: How many of the month's hours are in `fct_rd_hours`.
      - name: price_without_cop_kwh
        data_type: decimal(18, 4)
        description: '{{ doc("mean_price_without") }}'
      - name: price_with_cop_kwh
        data_type: decimal(18, 4)
        description: '{{ doc("mean_price_with") }}'
      - name: gross_savings_cop
        data_type: decimal(20, 2)
        description: '{{ doc("gross_savings_cop") }}'
      - name: activation_cost_cop
        data_type: decimal(20, 2)
        description: >-
          The accepted stage 2 energy at its offer prices, before verification, in COP. Null with no stage 2 hours, or
          if one is undecided.
      - name: net_savings_cop
        data_type: decimal(20, 2)
        description: '{{ doc("net_savings_cop") }}'
