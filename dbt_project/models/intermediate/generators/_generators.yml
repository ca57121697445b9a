models:
  - name: int_loss_factors
    description: >-
      The factor that refers a premises to the STN on each day that it is verified (Documento 055, 3.5.3). Grain:
      ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_int_loss_factors
          arguments:
            columns: [ddv_frontier_id, date]
            holds:
              - loss_factor > 0
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: loss_factor
        description: Its frontiers' factors weighted by consumption in the sample, or their simple mean with none.

  - name: int_deduction_starts
    description: >-
      The short days that a failed test turned into a deduction (DDV art. 14). Grain: contract_id, ddv_frontier_id and
      start_date.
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
