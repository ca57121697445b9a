unit_tests:
  - name: a_ceiling_shares_the_target_among_its_hours_and_a_whole_day_its_total
    model: int_ceilings
    given:
      - input: ref('int_contract_targets')
        format: sql
        rows: |
          select
              ddv_frontier_id, date '2024-09-02' as date, 'activation' as event, 'programme' as basis, 'C' as contract_id,
              verification, 3 as hour_bits, target_kwh, cast(null as timestamp) as declare_by,
              cast(null as varchar) as declared_result, 'A' as payee_id, false as is_provisional
          from (values ('P', 'hourly', 80.001), ('Q', 'daily', 2399.999), ('R', 'hourly', 200.001))
              as targets (ddv_frontier_id, verification, target_kwh)
      - input: ref('int_offer_targets')
        format: sql
        rows: |
          select
              'P' as ddv_frontier_id, date '2024-09-03' as date, 'offered' as basis, 'O' as offer_id, 'daily' as verification,
              0 as hour_bits, 1.000 as target_kwh, 'A' as payee_id, false as is_provisional
          where false
      - input: ref('int_baseline_days')
        format: csv
        rows: |
          ddv_frontier_id,date,calculated_on,day_type,registered_lbc_kwh
          P,2024-09-02,2024-08-20,laboral,2400
          Q,2024-09-02,2024-08-20,laboral,2400
          R,2024-09-02,2024-08-20,laboral,2400
      - input: ref('int_baselines')
        format: csv
        rows: |
          ddv_frontier_id,calculated_on,day_type
          P,2024-08-20,laboral
          Q,2024-08-20,laboral
          R,2024-08-20,laboral
      - input: ref('int_hourly_shapes')
        format: csv
        rows: |
          ddv_frontier_id,date
          P,2024-09-02
          Q,2024-09-02
          R,2024-09-02
      - input: ref('int_premises_periods')
        format: csv
        rows: |
          ddv_frontier_id,is_outlook,valid_from,valid_to
          P,false,2024-08-20,2999-12-31
          Q,false,2024-08-20,2999-12-31
          R,false,2024-08-20,2999-12-31
    expect:
      format: csv
      rows: |
        ddv_frontier_id,lbc_kwh,ceiling_kwh,hour_ceiling_kwh_01,hour_ceiling_kwh_02
        P,200,119.999,59.999,60
        Q,2400,0.001,0.001,0
        R,200,,,
