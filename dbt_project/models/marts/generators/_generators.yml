models:
  - name: fct_plant_days
    description: >-
      The DDVV that backs each plant on each day. Void programmes are left out (DDV art. 4; Documento 055, 4.1).
      Grain: plant_id, date and generator_id.
    data_tests:
      - grain:
          name: grain_fct_plant_days
          arguments:
            columns: [plant_id, date, generator_id]
            holds:
              - programmed_kwh > 0 and ddvv_kwh >= 0
    columns:
      - name: plant_id
        data_type: varchar
        description: '{{ doc("plant_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: generator_id
        data_type: varchar
        description: '{{ doc("generator_id") }}'
      - name: contracts
        data_type: bigint
        description: How many contracts were activated.
      - name: programmed_kwh
        data_type: decimal(18, 3)
        description: Their programmes added up, in kWh.
      - name: ddvv_kwh
        data_type: decimal(18, 3)
        description: Their DDVV added up, in kWh.
      - name: ddvv_stn_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("ddvv_stn_kwh") }}'

  - name: fct_firm_energy_hours
    description: >-
      The hourly firm-energy obligation, OHEF, on each day with an obligation loaded (Documento 055, 4.1). Grain:
      plant_id, date and hour.
    data_tests:
      - grain:
          name: grain_fct_firm_energy_hours
          arguments:
            columns: [plant_id, date, hour]
            holds:
              - ideal_kwh is not null or ohef_kwh is null
    columns:
      - name: plant_id
        data_type: varchar
        description: '{{ doc("plant_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: hour
        data_type: integer
        description: '{{ doc("hour_number") }}'
      - name: generator_id
        data_type: varchar
        description: '{{ doc("generator_id") }}'
      - name: ideal_kwh
        data_type: decimal(18, 3)
        description: >-
          GI: the plant's ideal generation in the hour, in kWh. Null if it is not loaded.
      - name: ddvv_stn_kwh
        data_type: decimal(18, 3)
        description: The plant's DDVV for the whole day, referred to the STN, in kWh. The same in all 24 rows.
      - name: day_obligation_kwh
        data_type: decimal(18, 3)
        description: ODEFA + VC - CC - DDVV for the whole day, in kWh. The same in all 24 rows; it can be negative.
      - name: ohef_kwh
        data_type: decimal(18, 3)
        description: >-
          The day's obligation times the hour's share of ideal generation, in kWh. Null if the day's is unknown or 0.

  - name: fct_deductions
    description: >-
      The periods in which a generator loses part of its reliability charge, because a frontier failed a test after an
      activation fell short (DDV art. 14). Grain: contract_id, ddv_frontier_id and start_date.
    data_tests:
      - grain:
          name: grain_fct_deductions
          arguments:
            columns: [contract_id, ddv_frontier_id, start_date]
            holds:
              - ended_on is null or ended_on > start_date
    columns:
      - name: contract_id
        data_type: varchar
        description: '{{ doc("contract_id") }}'
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: start_date
        data_type: date
        description: '{{ doc("deduction_start") }}'
      - name: generator_id
        data_type: varchar
        description: '{{ doc("generator_id") }}'
      - name: plant_id
        data_type: varchar
        description: '{{ doc("plant_id") }}'
      - name: failed_on
        data_type: date
        description: '{{ doc("failed_on") }}'
      - name: failed_kind
        data_type: varchar
        description: '{{ doc("failed_kind") }}'
      - name: hourly_target_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("deduction_target") }}'
      - name: ended_on
        data_type: date
        description: The first day that is no longer deducted. Null while the deduction runs.
      - name: ended_by
        data_type: varchar
        description: >-
          `generation` or `generation_test` (4 consecutive hours at the target, not counting ramps), or `backed_again`
          (by tested frontiers, or by this one passing a test). Null while it runs.

  - name: fct_deduction_days
    description: >-
      The reliability charge lost on each day of a deduction. If deductions overlap, a plant is charged only once for
      each frontier (DDV art. 14). Grain: plant_id, ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_fct_deduction_days
          arguments:
            columns: [plant_id, ddv_frontier_id, date]
            holds:
              - deduction_cop is null or deduction_cop >= 0
              - (deduction_cop is null) = (reliability_price_cop_kwh is null)
    columns:
      - name: contract_id
        data_type: varchar
        description: '{{ doc("contract_id") }}'
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: generator_id
        data_type: varchar
        description: '{{ doc("generator_id") }}'
      - name: plant_id
        data_type: varchar
        description: '{{ doc("plant_id") }}'
      - name: contracted_kwh
        data_type: decimal(18, 3)
        description: The frontier's contracted quantity for that day's type, in kWh.
      - name: reliability_price_cop_kwh
        data_type: decimal(18, 6)
        description: The plant's reliability charge that day, in COP/kWh. Null if it is not loaded.
      - name: deduction_cop
        data_type: decimal(20, 2)
        description: The quantity times the price, in COP. Null with no price.
      - name: provisional_reason
        data_type: varchar
        description: '{{ doc("provisional_reason") }}'
