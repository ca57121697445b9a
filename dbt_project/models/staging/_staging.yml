models:
  - name: stg_agents
    description: >-
      The agents, as last filed. Grain: agent_id.
    columns:
      - name: agent_id
        description: The agent's code.

  - name: stg_frontiers
    description: >-
      The commercial frontiers as last filed, before any dated change (curve procedure 6). Grain: frontier_id.
    columns:
      - name: frontier_id
        description: '{{ doc("frontier_id") }}'
      - name: start_date
        description: '{{ doc("frontier_start") }}'
      - name: last_date
        description: The end date, or 2999-12-31 with none.
      - name: is_described
        description: Whether a `frontiers` extract has it. If not, only the ASIC's tfroc does.

  - name: stg_registered_curves
    description: >-
      The curves that stand in until a frontier has enough history (curve procedure 4.1). Grain: frontier_id and
      curve_day_type.
    columns:
      - name: frontier_id
        description: '{{ doc("frontier_id") }}'
      - name: curve_day_type
        description: '{{ doc("curve_day_type") }}'

  - name: stg_curve_overrides
    description: >-
      The curves that both sides approved, requested by the month's end, each until the next (curve procedure 4.2).
      Grain: frontier_id, month, curve_day_type and valid_from.
    columns:
      - name: frontier_id
        description: '{{ doc("frontier_id") }}'
      - name: month
        description: '{{ doc("month_start") }}'
      - name: curve_day_type
        description: '{{ doc("curve_day_type") }}'
      - name: valid_from
        description: '{{ doc("override_from") }}'

  - name: stg_meter_faults
    description: >-
      The declared faults of main meters (curve procedure 5.4). Grain: frontier_id and start_date.
    columns:
      - name: frontier_id
        description: '{{ doc("frontier_id") }}'
      - name: start_date
        description: The fault's first day.

  - name: stg_confirmations
    description: >-
      The confirmations filed in time, with a column an hour (curve procedure 5.1). Grain: frontier_id and date.
    columns:
      - name: frontier_id
        description: '{{ doc("frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: confirmed_01
        description: '{{ doc("confirmed_hour") }}'

  - name: stg_plant_schedules
    description: >-
      Plants' availability and schedules (curve procedure 6.1). Grain: frontier_id, date and series.
    columns:
      - name: frontier_id
        description: '{{ doc("frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: series
        description: >-
          `availability` or `schedule`.

  - name: stg_ddv_frontiers
    description: >-
      The premises registered by the last day settled, with their commercial frontiers (DDV art. 8). Grain:
      ddv_frontier_id and frontier_id.
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: frontier_id
        description: '{{ doc("frontier_id") }}'

  - name: stg_declared_baselines
    description: >-
      The LBCs that agents have declared (DDV art. 8.1). Grain: ddv_frontier_id, date and day_type.
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: The day of the declaration.
      - name: day_type
        description: '{{ doc("day_type") }}'

  - name: stg_baseline_requests
    description: >-
      Agents' requests to calculate a baseline again (DDV art. 8.3). Grain: ddv_frontier_id and date.
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: The day of the request.

  - name: stg_event_days
    description: >-
      The days declared as not ordinary (DDV Anexo 1, 1.1c). Grain: ddv_frontier_id and date.
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'

  - name: stg_contracts
    description: >-
      The contracts filed by the last day settled (DDV art. 9 and 10). Grain: contract_id and ddv_frontier_id.
    columns:
      - name: contract_id
        description: '{{ doc("contract_id") }}'
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'

  - name: stg_contract_curves
    description: >-
      The hourly curves filed with contracts (DDV art. 10.3). Grain: contract_id, ddv_frontier_id, day_type and curve.
    columns:
      - name: contract_id
        description: '{{ doc("contract_id") }}'
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: day_type
        description: '{{ doc("day_type") }}'
      - name: curve
        description: >-
          `consumption` or `disconnection`.

  - name: stg_contract_assignments
    description: >-
      The assignments that have taken effect (DDV art. 11). Grain: contract_id and date.
    columns:
      - name: contract_id
        description: '{{ doc("contract_id") }}'
      - name: date
        description: The new party's first day.

  - name: stg_contract_backings
    description: >-
      The frontiers added to back a contract again (DDV art. 14). Grain: contract_id, date and ddv_frontier_id.
    columns:
      - name: contract_id
        description: '{{ doc("contract_id") }}'
      - name: date
        description: The backing's first day.
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'

  - name: stg_activations
    description: >-
      The disconnection programmes, coming days included (DDV art. 12). Grain: contract_id and date.
    columns:
      - name: contract_id
        description: '{{ doc("contract_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'

  - name: stg_tests
    description: >-
      The filed tests that no later row replaced or moved (DDV art. 16). Grain: ddv_frontier_id, kind, requested_on and
      scheduled_on.
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: kind
        description: >-
          `first` or `second`.
      - name: requested_on
        description: '{{ doc("requested_on") }}'
      - name: date
        description: The test's day. Null until it is scheduled.
      - name: scheduled_on
        description: The same as `date`.

  - name: stg_past_tests
    description: >-
      The results of tests held before the workspace's history (DDV art. 17, parágrafo 1). Grain: ddv_frontier_id and
      date.
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'

  - name: stg_firm_energy
    description: >-
      Plants' daily firm-energy obligations (Documento 055, 4.1). Grain: plant_id and date.
    columns:
      - name: plant_id
        description: '{{ doc("plant_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'

  - name: stg_plant_generation
    description: >-
      Plants' hourly generation (DDV art. 14; Documento 055, 4.1). Grain: plant_id, date and series.
    columns:
      - name: plant_id
        description: '{{ doc("plant_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: series
        description: >-
          `ideal`, `real` or `test`.

  - name: stg_rd_periods
    description: >-
      The resolution's two stages, with the periods filed to add to them or end them early (RD art. 10, 16 and 26).
      Grain: stage and start_date.
    data_tests:
      - grain:
          name: grain_stg_rd_periods
          arguments:
            columns: [stage, start_date]
    columns:
      - name: stage
        description: '{{ doc("rd_stage") }}'
      - name: start_date
        description: The period's first operating day.

  - name: stg_rd_weekly_offers
    description: >-
      Every version of the stage 1 offers submitted by the last day settled (RD art. 5). Grain: offer_id and _load_id.
    columns:
      - name: offer_id
        description: '{{ doc("offer_id") }}'

  - name: stg_rd_daily_offers
    description: >-
      Every version of the stage 2 offers submitted by the last day settled (RD art. 11). Grain: offer_id and _load_id.
    columns:
      - name: offer_id
        description: '{{ doc("offer_id") }}'

  - name: stg_rd_reserve_prices
    description: >-
      The stage 1 reserve prices, which are confidential and reach no mart (RD art. 8). Grain: week_start.
    columns:
      - name: week_start
        description: The week's Monday.

  - name: stg_rd_rejections
    description: >-
      The CND's rejections for security, each with the stage of its offer (RD art. 7 and 13). Grain: a filed rejection.
    columns:
      - name: offer_id
        description: '{{ doc("offer_id") }}'

  - name: stg_rd_dispatch
    description: >-
      The CND's own dispatch of stage 2 offers (RD art. 13). Grain: offer_id and date.
    columns:
      - name: offer_id
        description: '{{ doc("offer_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'

  - name: stg_rd_prices
    description: >-
      The CND's own prices with and without RD (RD art. 13). Grain: date and hour.
    columns:
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: hour
        description: '{{ doc("hour_number") }}'

  - name: stg_generator_offers
    description: >-
      Plants' prices and availability, each from the latest file that states it (RD art. 13). Grain: plant_id and date.
    data_tests:
      - grain:
          name: grain_stg_generator_offers
          arguments:
            columns: [plant_id, date]
    columns:
      - name: plant_id
        description: '{{ doc("plant_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'

  - name: stg_market_hours
    description: >-
      The market's hourly totals, each from the latest file that states it (RD art. 13). Grain: date and hour.
    data_tests:
      - grain:
          name: grain_stg_market_hours
          arguments:
            columns: [date, hour]
    columns:
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: hour
        description: '{{ doc("hour_number") }}'

  - name: stg_retailer_demand
    description: >-
      Retailers' daily commercial demand (RD art. 9). Grain: agent_id and date.
    columns:
      - name: agent_id
        description: The retailer.
      - name: date
        description: '{{ doc("operating_day") }}'

  - name: stg_frontier_changes
    description: >-
      The changes of commercial frontiers that have taken effect. Grain: frontier_id and date.

  - name: stg_ddv_frontier_changes
    description: >-
      The changes of premises that have taken effect. Grain: ddv_frontier_id and date.

  - name: stg_loss_factors
    description: >-
      The days on which a tfroc or a change states another loss factor. Grain: frontier_id and date.
