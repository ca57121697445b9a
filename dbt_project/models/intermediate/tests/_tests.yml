models:
  - name: int_filed_tests
    description: >-
      Each filed test, with the admitted contract in force on its day and that contract's target (DDV art. 16.1 and
      16.3). Grain: ddv_frontier_id, kind, filed_on and scheduled_on.
    data_tests:
      - grain:
          name: grain_int_filed_tests
          arguments:
            columns: [ddv_frontier_id, kind, filed_on, scheduled_on]
            nullable: [scheduled_on]
            holds:
              - contract_id is null or contract_hourly_target_kwh is not null
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: kind
        description: >-
          `first` or `second`.
      - name: filed_on
        description: A first test's date, or a second test's request.
      - name: cnd_hours
        description: The length that the CND set. Null if there is none.
      - name: cnd_hourly_target_kwh
        description: The hourly target that the CND set, in kWh. Null if there is none.
      - name: contract_id
        description: The admitted contract in force. Null with none, or until the test has a day.
      - name: contract_hours
        description: '{{ doc("test_hours") }}'
      - name: contract_hourly_target_kwh
        description: '{{ doc("contract_hourly_target") }}'
      - name: is_activation_day
        description: Whether that contract has a programme in order that day.

  - name: int_first_tests
    description: >-
      First tests and activations, graded (DDV art. 16.4 and 16.10). Those after the last day settled are `pending`.
      Grain: ddv_frontier_id, date and kind.
    data_tests:
      - grain:
          name: grain_int_first_tests
          arguments:
            columns: [ddv_frontier_id, date, kind]
            holds:
              - result = 'pending' or (result = 'failed') = (request_deadline is not null)
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("operating_day") }}'
      - name: kind
        description: >-
          `first` or `activation`.
      - name: hours
        description: '{{ doc("test_length") }}'
      - name: hourly_target_kwh
        description: '{{ doc("hourly_target_kwh") }}'
      - name: target_kwh
        description: '{{ doc("target_kwh") }}'
      - name: verified_kwh
        description: '{{ doc("test_verified") }}'
      - name: result
        description: '{{ doc("test_result") }}'
      - name: reason
        description: '{{ doc("test_reason") }}'
      - name: void_reason
        description: '{{ doc("void_reason") }}'
      - name: request_deadline
        description: The last day to ask for a second test. Null unless it failed, or is pending and declared failed.

  - name: int_second_tests
    description: >-
      Second tests that have a day, graded (DDV art. 16.6c and 16.8). Those after the last day settled are `pending`.
      Grain: ddv_frontier_id, requested_on and date.
    data_tests:
      - grain:
          name: grain_int_second_tests
          arguments:
            columns: [ddv_frontier_id, requested_on, date]
            holds:
              - other_target_kwh is null or other_target_kwh <= target_kwh
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: requested_on
        description: '{{ doc("requested_on") }}'
      - name: hours
        description: '{{ doc("test_length") }}'
      - name: hourly_target_kwh
        description: '{{ doc("hourly_target_kwh") }}'
      - name: target_kwh
        description: '{{ doc("target_kwh") }}'
      - name: verified_kwh
        description: '{{ doc("test_verified") }}'
      - name: result
        description: '{{ doc("test_result") }}'
      - name: reason
        description: '{{ doc("test_reason") }}'
      - name: void_reason
        description: '{{ doc("void_reason") }}'
      - name: repeats_test_on
        description: '{{ doc("repeats_test_on") }}'
      - name: other_target_kwh
        description: '{{ doc("other_target_kwh") }}'
      - name: other_result
        description: '{{ doc("other_result") }}'

  - name: int_second_requests
    description: >-
      The outcome of each request for a second test (DDV art. 16.6). Grain: ddv_frontier_id, requested_on and
      scheduled_on.
    data_tests:
      - grain:
          name: grain_int_second_requests
          arguments:
            columns: [ddv_frontier_id, requested_on, scheduled_on]
            nullable: [scheduled_on]
            holds:
              - not cancelled or held_on is null
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: requested_on
        description: '{{ doc("requested_on") }}'
      - name: held_on
        description: The day on which it was passed or failed. Null if it was not held.
      - name: was_cancelled
        description: Whether the CND cancelled the request on this day or another.

  - name: int_carried_tests
    description: >-
      Failures whose second test the CND cancelled, with the later contract under which it is owed (DDV art. 16.8).
      Grain: is_outlook, ddv_frontier_id, failed_on and kind.
    data_tests:
      - grain:
          name: grain_int_carried_tests
          arguments:
            columns: [is_outlook, ddv_frontier_id, failed_on, kind]
            holds:
              - held_on is null or held_on > failed_on
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: failed_on
        description: '{{ doc("failed_on") }}'
      - name: kind
        description: >-
          The failed test's kind: `first` or `activation`.
      - name: hours
        description: The cancelled test's length in hours.
      - name: hourly_target_kwh
        description: The cancelled test's hourly target, in kWh.
      - name: contract_id
        description: The contract under which it is owed. Null until there is one.
      - name: end_date
        description: That contract's last day.
      - name: held_on
        description: The day of the first second test under that contract. Null if there is none.

  - name: int_deemed_tests
    description: >-
      Tests that were owed after a short day and not held within the term, which count as failed (DDV art. 14). Grain:
      ddv_frontier_id and date.
    data_tests:
      - grain:
          name: grain_int_deemed_tests
          arguments:
            columns: [ddv_frontier_id, date]
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: The contract's last day.

  - name: int_test_results
    description: >-
      Each result that counts, with two rows for a carried test (DDV art. 16.8b). Grain: ddv_frontier_id, date, kind and
      is_other_result.
    data_tests:
      - grain:
          name: grain_int_test_results
          arguments:
            columns: [ddv_frontier_id, date, kind, is_other_result]
            holds:
              - result in ('passed', 'failed')
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        description: '{{ doc("test_date") }}'
      - name: kind
        description: '{{ doc("test_kind") }}'
      - name: is_other_result
        description: Whether this is a carried test's result against its smaller target.

  - name: int_failed_test_zeros
    description: >-
      The sanction, an LBC of 0, that each failed test has started or will start (DDV art. 16.8 and 17.1 to 17.3).
      Grain: ddv_frontier_id, failed_on and kind.
    data_tests:
      - grain:
          name: grain_int_failed_test_zeros
          arguments:
            columns: [ddv_frontier_id, failed_on, kind]
            holds:
              - start_date > failed_on
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: failed_on
        description: '{{ doc("failed_on") }}'
      - name: kind
        description: '{{ doc("test_kind") }}'
      - name: ground
        description: '{{ doc("sanction_ground") }}'
      - name: start_date
        description: '{{ doc("sanction_start") }}'
      - name: end_date
        description: The day of the next passed test, which is the zero's last. Null if there is none.

  - name: int_counted_failures
    description: >-
      Each month from registration to the horizon, with the failures of the 12 months before it (DDV art. 17.4). Grain:
      ddv_frontier_id, month and recency.
    data_tests:
      - grain:
          name: grain_int_counted_failures
          arguments:
            columns: [ddv_frontier_id, month, recency]
            holds:
              - failed_on is null or failed_on < month
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: month
        description: '{{ doc("month_start") }}'
      - name: failed_on
        description: The day of the failed test. Null in the one row of a month with none.
      - name: recency
        description: '{{ doc("recency") }}'

  - name: int_bans
    description: >-
      The bans for three failures (DDV art. 17.4). Grain: ddv_frontier_id and start_date.
    data_tests:
      - grain:
          name: grain_int_bans
          arguments:
            columns: [ddv_frontier_id, start_date]
            holds:
              - day(start_date) = 1
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: start_date
        description: '{{ doc("sanction_start") }}'
      - name: end_date
        description: The ban's last day.

  - name: int_fresh_failures
    description: >-
      The failures that count in each month: those since the latest earlier ban began (DDV art. 17.4). Grain:
      ddv_frontier_id, month and recency.
    data_tests:
      - grain:
          name: grain_int_fresh_failures
          arguments:
            columns: [ddv_frontier_id, month, recency]
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: month
        description: '{{ doc("month_start") }}'
      - name: recency
        description: '{{ doc("recency") }}'

  - name: int_test_obligations
    description: >-
      The tests owed under each contract (DDV art. 14, 15, 16.6a and 16.8). Grain: is_outlook, contract_id,
      ddv_frontier_id, reason and valid_from.
    data_tests:
      - grain:
          name: grain_int_test_obligations
          arguments:
            columns: [is_outlook, contract_id, ddv_frontier_id, reason, valid_from]
            holds:
              - deadline <= end_date
    columns:
      - name: is_outlook
        description: '{{ doc("is_outlook") }}'
      - name: contract_id
        description: '{{ doc("contract_id") }}'
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: valid_from
        description: >-
          The first day of the row of `int_test_records` on which it is owed.
      - name: reason
        description: '{{ doc("due_reason") }}'
      - name: arose_on
        description: '{{ doc("arose_on") }}'
      - name: deadline
        description: '{{ doc("deadline") }}'
      - name: scheduled_on
        description: >-
          The first test that is filed for a day of the term after the last day settled. Null if there is none.
      - name: is_current
        description: >-
          Whether it is still owed, under a contract with days left.

  - name: int_inherited_bans
    description: >-
      The days on which a premises has a meter that came from a banned premises (DDV art. 17.4). Grain: is_outlook,
      ddv_frontier_id, start_date, end_date and inherited_from.
    data_tests:
      - grain:
          name: grain_int_inherited_bans
          arguments:
            columns: [is_outlook, ddv_frontier_id, start_date, end_date, inherited_from]

  - name: int_test_records
    description: >-
      A summary of each premises' tests, from each settled day with a result until the next (DDV art. 15).
      Grain: ddv_frontier_id and valid_from.
    data_tests:
      - grain:
          name: grain_int_test_records
          arguments:
            columns: [ddv_frontier_id, valid_from]
    columns:
      - name: is_passed
        description: >-
          Whether every result of its latest day is a pass.
      - name: counted_after
        description: >-
          The day of its latest pass, or 1899-12-31 with none.
      - name: expired_on
        description: >-
          The 60th day under contracts after that pass. Null if it has fewer, or passed again before.

  - name: int_sanctions
    description: >-
      The periods of each sanction, in the columns of `fct_sanctions` (DDV art. 17). Grain: is_outlook, ddv_frontier_id,
      sanction and start_date.
    data_tests:
      - grain:
          name: grain_int_sanctions
          arguments:
            columns: [is_outlook, ddv_frontier_id, sanction, start_date]
    columns:
      - name: is_outlook
        description: '{{ doc("is_outlook") }}'
