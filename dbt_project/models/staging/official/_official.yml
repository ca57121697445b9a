models:
  - name: stg_official_baselines
    description: >-
      The ASIC's LBCs as dated in their files, each in its ruling version.
      Grain: ddv_frontier_id, date and day_type.

  - name: stg_official_tests
    description: >-
      The ASIC's test results, each in its ruling version.
      Grain: ddv_frontier_id, date and kind.

  - name: stg_official_ddvv
    description: >-
      The ASIC's DDVV; a null frontier is the contract's total, each in its ruling version.
      Grain: contract_id, ddv_frontier_id and date.

  - name: stg_official_rd
    description: >-
      The ASIC's verified RD and payments, each in its ruling version.
      Grain: offer_id and date.
