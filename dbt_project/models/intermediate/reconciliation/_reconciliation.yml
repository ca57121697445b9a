models:
  - name: int_ddvv_comparisons
    description: >-
      Every frontier of a contract and day that has an official DDVV, with both figures. `cause` is null for a frontier
      that is not compared, and is there only to take its share of an official total.
      Grain: contract_id, ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_int_ddvv_comparisons
          arguments:
            columns: [contract_id, ddv_frontier_id, date]
            holds:
              - paid_on_kwh >= 0
