models:
  - name: int_rd_offers
    description: >-
      The version of each offer that applies: the latest valid one, or else the latest (RD art. 2, 4 to 7, 11, 12 and
      19). Grain: is_outlook, stage and offer_id.
    data_tests:
      - grain:
          name: grain_int_rd_offers
          arguments:
            columns: [is_outlook, stage, offer_id]
    columns:
      - name: stage
        description: '{{ doc("rd_stage") }}'
      - name: offer_id
        description: '{{ doc("offer_id") }}'
      - name: reason
        description: >-
          The first ground from `outside_programme` to `wrong_agent`, as in `fct_rd_offers`. Null if there is none.
      - name: is_duplicate
        description: True if an earlier offer had one of its frontiers. It only ranks the versions.
      - name: has_invalid_repeat
        description: Whether a later version was not valid, and so undid nothing.

  - name: int_rd_offer_frontiers
    description: >-
      The frontiers that each offer lists (RD art. 5 and 11). Grain: is_outlook, stage, offer_id and ddv_frontier_id.
    data_tests:
      - grain:
          name: grain_int_rd_offer_frontiers
          arguments:
            columns: [is_outlook, stage, offer_id, ddv_frontier_id]
    columns:
      - name: stage
        description: '{{ doc("rd_stage") }}'
      - name: offer_id
        description: '{{ doc("offer_id") }}'
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'

  - name: int_rd_screening
    description: >-
      Every reason, from `outside_programme` to `security`, to reject a whole offer (RD art. 2, 4 to 7, 11, 12 and 19).
      Grain: is_outlook, stage, offer_id, reason and ddv_frontier_id.
    data_tests:
      - grain:
          name: grain_int_rd_screening
          arguments:
            columns: [is_outlook, stage, offer_id, reason, ddv_frontier_id]
            nullable: [ddv_frontier_id]
    columns:
      - name: is_outlook
        description: '{{ doc("is_outlook") }}'
      - name: stage
        description: '{{ doc("rd_stage") }}'
      - name: offer_id
        description: '{{ doc("offer_id") }}'

  - name: int_rd_offer_days
    description: >-
      Each offered day against the other programmes and the reserve price (RD art. 4h and 7). Grain: is_outlook, stage,
      offer_id and date.
    data_tests:
      - grain:
          name: grain_int_rd_offer_days
          arguments:
            columns: [is_outlook, stage, offer_id, date]
    columns:
      - name: stage
        description: '{{ doc("rd_stage") }}'
      - name: offer_id
        description: '{{ doc("offer_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: offered_kwh
        description: '{{ doc("offered_kwh") }}'
      - name: reason
        description: >-
          The first ground from `outside_programme` to `above_reserve`, as in `fct_rd_offers`. Null if there is none.

  - name: int_rd_supply_steps
    description: >-
      The plants' merit order in each stage 2 hour (RD art. 13). Grain: date, hour and price_cop_kwh.
    data_tests:
      - grain:
          name: grain_int_rd_supply_steps
          arguments:
            columns: [date, hour, price_cop_kwh]
            holds:
              - from_kwh < to_kwh and is_cheapest = (from_kwh = 0)
    columns:
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: hour
        description: '{{ doc("hour_number") }}'
      - name: price_cop_kwh
        description: The offer price of the step's plants, in COP/kWh.
      - name: from_kwh
        description: The availability of all cheaper plants, in kWh.
      - name: to_kwh
        description: The same with the step's own plants, in kWh.
      - name: is_cheapest
        description: Whether it is the hour's first step.
      - name: is_dearest
        description: Whether it is the hour's last step, which prices any higher demand.

  - name: int_rd_market_hours
    description: >-
      The stage 2 hours with demand, spot purchases and available plants (RD art. 13c). Grain: date and hour.
    data_tests:
      - grain:
          name: grain_int_rd_market_hours
          arguments:
            columns: [date, hour]
    columns:
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: hour
        description: '{{ doc("hour_number") }}'
      - name: price_without_cop_kwh
        description: The offer price of the marginal plant for the whole demand, in COP/kWh.

  - name: int_rd_acceptances
    description: >-
      Whether each offer is accepted on each day. The reserve price is compared here and is not passed to any later
      model (RD art. 7, 8 and 13). Grain: is_outlook, stage, offer_id and date.
    data_tests:
      - grain:
          name: grain_int_rd_acceptances
          arguments:
            columns: [is_outlook, stage, offer_id, date]
    columns:
      - name: stage
        description: '{{ doc("rd_stage") }}'
      - name: offer_id
        description: '{{ doc("offer_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: status
        description: '{{ doc("offer_status") }}'
      - name: reason
        description: '{{ doc("offer_reason") }}'
      - name: accepted_kwh
        description: '{{ doc("offer_accepted") }}'

  - name: int_rd_savings
    description: >-
      An offer's verified energy and payment, shared among its frontiers (RD art. 21 and 22). Grain: stage, offer_id,
      ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_int_rd_savings
          arguments:
            columns: [stage, offer_id, ddv_frontier_id, date]
            holds:
              - saved_kwh >= 0 and value_cop >= 0
    columns:
      - name: stage
        description: '{{ doc("rd_stage") }}'
      - name: offer_id
        description: '{{ doc("offer_id") }}'
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: saved_kwh
        description: '{{ doc("saved_kwh") }}'
      - name: value_cop
        description: The frontier's part of the payment, in COP, in the same proportion.

  - name: int_rd_offer_versions
    description: >-
      Every version of the offers of both stages, in one shape (RD art. 5, 6, 11 and 12). Grain: load_id and
      line_number.
    data_tests:
      - grain:
          name: grain_int_rd_offer_versions
          arguments:
            columns: [load_id, line_number]
    columns:
      - name: start_date
        description: The first day offered.
      - name: closes_at
        description: From this time on, the offer is late.
      - name: smallest_mwh
        description: >-
          Its smallest quantity above 0, in MWh: a day's in stage 1, an hour's in stage 2. Null if all are 0.

  - name: int_rd_offered_days
    description: >-
      Each day of an offer with a quantity above 0 (RD art. 26). The outlook's rows are the days after the last day
      settled, and those of an offer submitted after it. Grain: is_outlook, stage, offer_id and date.
    data_tests:
      - grain:
          name: grain_int_rd_offered_days
          arguments:
            columns: [is_outlook, stage, offer_id, date]
    columns:
      - name: reason
        description: >-
          `outside_programme` for a day past its stage, else the whole offer's ground. Null with neither.

  - name: int_rd_activations
    description: >-
      The energy and cost of each stage 2 hour with a valid offer (RD art. 13). Grain: date and hour.
    data_tests:
      - grain:
          name: grain_int_rd_activations
          arguments:
            columns: [date, hour]
    columns:
      - name: is_undecided
        description: Whether it has neither market data nor the CND's dispatch, so that its energy and cost are null.
      - name: cost
        description: In 10^-12 COP.

  - name: int_rd_hour_results
    description: >-
      What each stage 2 hour with prices or a valid offer adds to a total (RD art. 15 and 25). Grain: date and hour.
    data_tests:
      - grain:
          name: grain_int_rd_hour_results
          arguments:
            columns: [date, hour]
    columns:
      - name: has_prices
        description: Whether it is in `fct_rd_hours`.

  - name: int_rd_offer_faults
    description: >-
      Every check, from `outside_programme` to `wrong_agent`, that a version of an offer fails (RD art. 2, 4 to 7, 11,
      12 and 19). Grain: load_id, line_number, reason and ddv_frontier_id.
    data_tests:
      - grain:
          name: grain_int_rd_offer_faults
          arguments:
            columns: [load_id, line_number, reason, ddv_frontier_id]
            nullable: [ddv_frontier_id]

  - name: int_rd_offer_hours
    description: >-
      Each hour of a valid stage 2 offer, settled or ahead, in the columns of `fct_rd_offer_hours` (RD art. 13). Grain:
      offer_id, date and hour.
    data_tests:
      - grain:
          name: grain_int_rd_offer_hours
          arguments:
            columns: [offer_id, date, hour]
