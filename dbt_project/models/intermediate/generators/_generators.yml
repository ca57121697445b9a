models:
  - name: int_loss_factors
    description: >-
      The factor that refers a contracted premises to the STN, from each change to the next (Documento 055, 3.5.3).
      Grain: ddv_frontier_id and valid_from.
    data_tests:
      - grain:
          name: grain_int_loss_factors
          arguments:
            columns: [ddv_frontier_id, valid_from]
            holds:
              - loss_factor > 0
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: latest_until
        description: >-
          The day before the next row. It is past `valid_to` where days with no members follow.
      - name: loss_factor
        description: >-
          Its frontiers' factors weighted by consumption in the sample, or their simple mean with none.

  - name: int_deduction_starts
    description: >-
      The days on which an activation fell short and a later failed test caused a deduction (DDV art. 14).
      Grain: contract_id, ddv_frontier_id and start_date.
    data_tests:
      - grain:
          name: grain_int_deduction_starts
          arguments:
            columns: [contract_id, ddv_frontier_id, start_date]
            holds:
              - failed_on >= start_date
    columns:
      - name: contract_id
        description: '{{ doc("contract_id") }}'
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: start_date
        description: '{{ doc("deduction_start") }}'
      - name: failed_on
        description: '{{ doc("failed_on") }}'
      - name: failed_kind
        description: '{{ doc("failed_kind") }}'
      - name: hourly_target_kwh
        description: '{{ doc("deduction_target") }}'
