models:
  - name: int_contract_targets
    description: >-
      The reduction that each test and each valid programme requires of a premises, on settled days and days ahead.
      Targets of 0 are left out. Grain: ddv_frontier_id, date and event.
    data_tests:
      - grain:
          name: grain_int_contract_targets
          arguments:
            columns: [ddv_frontier_id, date, event]

  - name: int_offer_targets
    description: >-
      Each premises' part of an RD offer that is pending or accepted, where that is above 0.
      Grain: ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_int_offer_targets
          arguments:
            columns: [ddv_frontier_id, date]

  - name: int_ceilings
    description: >-
      Each event's target, LBC and ceiling, with a column for each hour. `hour_bits` has a bit for each hour that
      counts. Grain: ddv_frontier_id, date and event.
    data_tests:
      - grain:
          name: grain_int_ceilings
          arguments:
            columns: [ddv_frontier_id, date, event]
            holds:
              - >-
                ceiling_kwh is not distinct from
                hour_ceiling_kwh_01 + hour_ceiling_kwh_02 + hour_ceiling_kwh_03 + hour_ceiling_kwh_04 +
                hour_ceiling_kwh_05 + hour_ceiling_kwh_06 + hour_ceiling_kwh_07 + hour_ceiling_kwh_08 +
                hour_ceiling_kwh_09 + hour_ceiling_kwh_10 + hour_ceiling_kwh_11 + hour_ceiling_kwh_12 +
                hour_ceiling_kwh_13 + hour_ceiling_kwh_14 + hour_ceiling_kwh_15 + hour_ceiling_kwh_16 +
                hour_ceiling_kwh_17 + hour_ceiling_kwh_18 + hour_ceiling_kwh_19 + hour_ceiling_kwh_20 +
                hour_ceiling_kwh_21 + hour_ceiling_kwh_22 + hour_ceiling_kwh_23 + hour_ceiling_kwh_24
