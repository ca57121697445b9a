models:
  - name: stg_official_baselines
    description: >-
      The ASIC's LBCs, with the dates in their files. Only the version that applies is kept. Grain: ddv_frontier_id,
      date and day_type.

  - name: stg_official_tests
    description: >-
      The ASIC's test results. Only the version that applies is kept. Grain: ddv_frontier_id, date and kind.

  - name: stg_official_ddvv
    description: >-
      The ASIC's DDVV. A row with a null frontier is the contract's total. Only the version that applies is kept.
      Grain: contract_id, ddv_frontier_id and date.

  - name: stg_official_rd
    description: >-
      The ASIC's verified RD and payments. Only the version that applies is kept. Grain: offer_id and date.
