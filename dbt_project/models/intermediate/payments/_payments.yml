models:
  - name: int_availability
    description: >-
      The cover that each frontier of an admitted contract gives on each day of the term with a quantity above 0,
      whether or not it has a price (DDV art. 9 and 14.3). Grain: contract_id, ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_int_availability
          arguments:
            columns: [contract_id, ddv_frontier_id, date]
            holds:
              - available_kwh between 0 and quantity_kwh
    columns:
      - name: contract_id
        description: '{{ doc("contract_id") }}'
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: available_kwh
        description: >-
          The lesser of the quantity and the effective LBC, in kWh; 0 while the premises is not registered or its meter
          is in use. With backings, the contract's total caps the day.
