version: 2

unit_tests:
  - name: an_item_has_all_its_reasons_and_stays_7_days_after_it_was_due
    model: rpt_agenda
    overrides:
      vars: {first_day: "2024-01-01", through: "2024-10-31"}
    given:
      - input: ref('int_agenda_tests')
        format: sql
        rows: |
          select 'hold_test' as action, ddv_frontier_id, 'C' as contract_id, date '2024-10-17' as arose_on,
            cast(due_at as timestamp) as due_at, '15' as article, reason
          from (values
            ('seventh', '2024-10-24 23:59:00', 'sixty_days'),
            ('seventh', '2024-10-27 23:59:00', 'second_test'),
            ('eighth', '2024-10-23 23:59:00', 'never_tested')
          ) as tests (ddv_frontier_id, due_at, reason)
      - input: ref('int_agenda_baselines')
        format: sql
        rows: |
          select 'load_official_baseline' as action, 'eighth' as ddv_frontier_id, date '2024-09-05' as arose_on,
            timestamp '2024-09-05 23:59:00' as due_at, '2' as article, 'request' as reason, 2400 as lbc_then_kwh
      - input: ref('int_agenda_filings')
        format: sql
        rows: |
          select 'renew_contract' as action, 'eighth' as ddv_frontier_id, 'contract' as subject_kind, 'C' as subject_id,
            date '2024-10-01' as arose_on, timestamp '2024-10-23 23:59:00' as due_at, '10.4' as article,
            cast(null as string) as reason, 'A' as agent_id, cast(null as string) as generator_id, 960 as at_stake_kwh
      - input: ref('int_premises_periods')
        format: csv
        rows: |
          ddv_frontier_id,is_outlook,valid_from,valid_to,agent_id,is_registered
          seventh,true,2024-01-01,2999-12-31,A,true
          eighth,true,2024-01-01,2999-12-31,A,true
      - {input: ref('fct_registered_baselines'), rows: []}
      - {input: ref('fct_deductions'), rows: []}
      - {input: ref('int_admitted_frontiers'), rows: []}
      - {input: ref('int_contract_parties'), rows: []}
    expect:
      rows:
        - {action: hold_test, ddv_frontier_id: seventh, due_at: "2024-10-24 23:59:00", reasons: second_test sixty_days}
        - {action: load_official_baseline, ddv_frontier_id: eighth, due_at: "2024-09-05 23:59:00", reasons: request}
