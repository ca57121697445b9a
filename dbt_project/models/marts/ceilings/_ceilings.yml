models:
  - name: rpt_ceilings
    description: >-
      The most that a premises may consume and still meet its target in a test, a programme or an RD offer, on settled
      days and on the days ahead. A target of 0 has no row. Grain: ddv_frontier_id, date and event.
    data_tests:
      - grain:
          name: grain_rpt_ceilings
          arguments:
            columns: [ddv_frontier_id, date, event]
            holds:
              - target_kwh > 0
              - coalesce(ceiling_kwh + target_kwh = lbc_kwh, target_kwh > lbc_kwh)
              - (declare_by is not null) = (event = 'test')
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: event
        data_type: varchar
        description: '{{ doc("ceiling_event") }}'
      - name: target_kwh
        data_type: decimal(18, 3)
        description: The reduction that the premises must verify, in kWh.
      - name: ceiling_kwh
        data_type: decimal(18, 3)
        description: The LBC minus the target, in kWh. Null where the target is above the LBC, and so cannot be met.
      - name: is_provisional
        data_type: boolean
        description: Whether it depends on a baseline whose sample still lacks days, and so may change.
      - name: lbc_kwh
        data_type: decimal(18, 3)
        description: The registered LBC of the day, or the sum of that of the event's hours, in kWh.
      - name: verification
        data_type: varchar
        description: "`daily` if the day's total is verified, or `hourly` if each of the event's hours is."
      - name: basis
        data_type: varchar
        description: >-
          What sets the target: a `first_test` or a `second_test`; the premises' part of the `programme`, or its
          `test_target` where that is larger; the test target alone under a `sanction`; its part of what was `offered`
          or `accepted`.
      - name: reference
        data_type: varchar
        description: The contract's or the offer's id.
      - name: agent_id
        data_type: varchar
        description: '{{ doc("ceiling_agent_id") }}'
      - name: payee_id
        data_type: varchar
        description: '{{ doc("ceiling_payee_id") }}'
      - name: calculated_on
        data_type: date
        description: '{{ doc("calculated_on") }}'
      - name: sanction
        data_type: varchar
        description: '{{ doc("sanction") }}'
      - name: can_be_measured
        data_type: boolean
        description: False if the premises has no members that day, or one of them serves another premises.
      - name: declare_by
        data_type: timestamp
        description: The last moment to declare a test's result, in Bogotá (DDV art. 16.5). Null for other events.
      - name: declared_result
        data_type: varchar
        description: "`passed` or `failed`, once the test's result is declared and loaded."

  - name: rpt_ceiling_hours
    description: >-
      Each consumption ceiling by hour. An event that is verified by the day has all 24 hours, but they are only a
      guide, because only the total counts. Grain: ddv_frontier_id, date, event and hour.
    data_tests:
      - grain:
          name: grain_rpt_ceiling_hours
          arguments:
            columns: [ddv_frontier_id, date, event, hour]
            holds:
              - coalesce(ceiling_kwh, 0) >= 0
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: event
        data_type: varchar
        description: '{{ doc("ceiling_event") }}'
      - name: hour
        data_type: integer
        description: The hour, from 1 (00:00 to 01:00) to 24.
      - name: lbc_kwh
        data_type: decimal(18, 3)
        description: The hour's registered LBC, in kWh (DDV Anexo 1, 2).
      - name: ceiling_kwh
        data_type: decimal(18, 3)
        description: >-
          The most that the premises may consume in the hour, in kWh. The hours add up to the event's ceiling exactly,
          and are null where it is.
      - name: agent_id
        data_type: varchar
        description: '{{ doc("ceiling_agent_id") }}'
      - name: payee_id
        data_type: varchar
        description: '{{ doc("ceiling_payee_id") }}'

  - name: rpt_ceiling_meters
    description: >-
      The meters that measure each event, as they will be registered on that day. `live` uses these details to read
      their files. Grain: ddv_frontier_id, date and frontier_id.
    data_tests:
      - grain:
          name: grain_rpt_ceiling_meters
          arguments:
            columns: [ddv_frontier_id, date, frontier_id]
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: frontier_id
        data_type: varchar
        description: '{{ doc("frontier_id") }}'
      - name: multiplier
        data_type: decimal(18, 6)
        description: The kWh in one unit of the meter's register on that day.
      - name: loss_factor
        data_type: decimal(18, 14)
        description: The factor that refers the meter's energy to the STN on that day.
      - name: is_in_fault
        data_type: boolean
        description: Whether the day is inside a declared fault of its meter, so that zeros are not a valid reading.
      - name: report_due_at
        data_type: timestamp
        description: The last moment at which the day's report is on time, in Bogotá.
