models:
  - name: stg_ddv_2010_activations
    description: >-
      Days of disconnection under the DDV of 2010, as last filed (Documento 055, 4.4). Grain: ddv_frontier_id and date.
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'

  - name: stg_ddv_meter_readings
    description: >-
      The DDV meter's daily energy, as last filed (Documento 055, 4.4). Grain: ddv_frontier_id and date.
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'

  - name: stg_rd_2015_offers
    description: >-
      Hourly quantities offered under the RD of 2015, as last filed (Study, 3.1.2). Grain: ddv_frontier_id and date.
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'

  - name: stg_scarcity_prices
    description: >-
      Daily scarcity prices, as last filed (Study, 3.1.1). Grain: date.
    columns:
      - name: date
        description: '{{ doc("operating_day") }}'

  - name: stg_bills
    description: >-
      Billing cycles that have ended, as last filed (Study, 3.1.3). Grain: user_id and start_date.
    columns:
      - name: user_id
        description: '{{ doc("earlier_user_id") }}'
      - name: start_date
        description: '{{ doc("earlier_start_date") }}'
