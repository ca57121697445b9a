unit_tests:
  - name: a_rate_holds_for_7_more_days_and_dollars_are_rounded_once
    model: fct_contract_payments
    given:
      - input: source('raw', 'exchange_rates')
        rows: [{date: "2024-09-01", cop_usd: 4000.5}]
      - input: ref('int_availability')
        format: csv
        rows: |
          contract_id,date,available_kwh
          C,2024-09-08,1
          C,2024-09-09,0
      - input: ref('dim_contract_terms')
        rows: [{contract_id: C, availability_price_usd_mwh: 4.999}]
      - {input: ref('int_ddv_savings'), rows: []}
    expect:
      format: csv
      rows: |
        date,amount_cop,provisional_reason
        2024-09-08,20.00,
        2024-09-09,,missing_exchange_rate

  - name: a_customers_share_is_rounded_away_from_zero_and_is_the_payees
    model: fct_customer_days
    given:
      - input: ref('fct_contract_payments')
        format: csv
        rows: |
          date,agent_id,ddv_frontier_id,concept,amount_cop
          2024-09-02,A,P,shortfall,-0.31
          2024-09-03,B,P,availability,100
      - input: ref('dim_customer_periods')
        rows: [{ddv_frontier_id: P, agent_id: A, valid_from: "2024-09-01", valid_to: "2999-12-31", share: 0.5}]
      - {input: ref('int_ddv_savings'), rows: []}
      - {input: ref('int_rd_savings'), rows: []}
      - {input: ref('fct_rd_offers'), rows: []}
    expect:
      rows: [{date: "2024-09-02", customer_cop: -0.16}]
