models:
  - name: fct_tests
    description: >-
      Every availability test up to the last day settled, with its result (DDV art. 14 to 17). Grain: ddv_frontier_id,
      date and kind.
    data_tests:
      - grain:
          name: grain_fct_tests
          arguments:
            columns: [ddv_frontier_id, date, kind]
            holds:
              - kind in ('first', 'second', 'activation', 'deemed', 'past')
              - result in ('passed', 'failed', 'cancelled', 'void')
              - (result = 'failed' and (kind != 'past' or computed_result = 'passed')) = (reason is not null)
              - is_official or result = computed_result
              - (result = 'void') = (void_reason is not null)
              - (result in ('passed', 'failed') and kind not in ('deemed', 'past')) = (target_kwh is not null)
              - computed_result != 'passed' or kind = 'past' or verified_kwh >= target_kwh
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("test_date") }}'
      - name: kind
        data_type: varchar
        description: '{{ doc("test_kind") }}'
      - name: contract_id
        data_type: varchar
        description: The admitted contract in force that day. Null with none, and for a past test.
      - name: start_hour
        data_type: integer
        description: The test's first hour, 1 to 24. Null if none was filed, as for activation, deemed and past tests.
      - name: hours
        data_type: integer
        description: '{{ doc("test_length") }}'
      - name: hourly_target_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("hourly_target_kwh") }}'
      - name: target_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("target_kwh") }}'
      - name: verified_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("test_verified") }}'
      - name: result
        data_type: varchar
        description: '{{ doc("test_result") }}'
      - name: reason
        data_type: varchar
        description: '{{ doc("test_reason") }}'
      - name: void_reason
        data_type: varchar
        description: '{{ doc("void_reason") }}'
      - name: declared_result
        data_type: varchar
        description: What the agent declared, `passed` or `failed` (DDV art. 16.5). Null with no declaration.
      - name: declared_at
        data_type: timestamp
        description: When the agent declared it, in Bogotá time.
      - name: requested_on
        data_type: date
        description: '{{ doc("requested_on") }}'
      - name: repeats_test_on
        data_type: date
        description: '{{ doc("repeats_test_on") }}'
      - name: other_target_kwh
        data_type: decimal(18, 3)
        description: '{{ doc("other_target_kwh") }}'
      - name: other_result
        data_type: varchar
        description: '{{ doc("other_result") }}'
      - name: computed_result
        data_type: varchar
        description: >-
          The result that lineabase calculates, with the values of `result`. It differs only where an official result
          replaces it.
      - name: computed_reason
        data_type: varchar
        description: Why lineabase grades it as failed, with the values of `reason`.
      - name: is_official
        data_type: boolean
        description: Whether `result` is the ASIC's, from `official_tests`.
      - name: official_version
        data_type: varchar
        description: '{{ doc("official_version") }}'
      - name: official_file
        data_type: varchar
        description: '{{ doc("official_file") }}'
      - name: official_line_number
        data_type: bigint
        description: '{{ doc("official_line_number") }}'
      - name: official_load_id
        data_type: bigint
        description: '{{ doc("official_load_id") }}'

  - name: fct_tests_due
    description: >-
      The tests that are still due under contracts that have not ended. Each has a proposed day, which lineabase draws
      at random and which is not the CND's date (DDV art. 14, 15, 16.6a and 16.8). Grain: ddv_frontier_id, contract_id
      and reason.
    data_tests:
      - grain:
          name: grain_fct_tests_due
          arguments:
            columns: [ddv_frontier_id, contract_id, reason]
            holds:
              - (proposed_date is null) = (hours is null)
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: contract_id
        data_type: varchar
        description: '{{ doc("contract_id") }}'
      - name: reason
        data_type: varchar
        description: '{{ doc("due_reason") }}'
      - name: arose_on
        data_type: date
        description: '{{ doc("arose_on") }}'
      - name: deadline
        data_type: date
        description: '{{ doc("deadline") }}'
      - name: is_overdue
        data_type: boolean
        description: Whether the deadline is on or before the last day settled.
      - name: scheduled_on
        data_type: date
        description: The earliest test already filed for a coming day of the term. Null if there is none.
      - name: proposed_date
        data_type: date
        description: >-
          A day that lineabase draws at random. It is not the CND's date, and must never be shown to an agent. It is a
          coming day of the term with a target and no programme, up to the deadline if possible, and otherwise the first
          one after it. Null if none is left.
      - name: proposed_start_hour
        data_type: integer
        description: >-
          The registered start hour, else the disconnection curve's peak, else 9; earlier if the test would pass hour
          24. Null with no proposal.
      - name: has_registered_hours
        data_type: boolean
        description: Whether the contract's curves register a start hour for the proposed day.
      - name: hours
        data_type: integer
        description: The proposed test's length in hours. Null with no proposal.
      - name: hourly_target_kwh
        data_type: decimal(18, 3)
        description: The proposed test's target for each hour, in kWh. Null with no proposal.
      - name: seed
        data_type: bigint
        description: >-
          The draw's seed, `test_seed` in lineabase.toml. The day with the lowest MD5 of `seed|frontier|date` is chosen.

  - name: fct_failed_test_counters
    description: >-
      The number of failed tests in the previous twelve months, counted on the first day of each month since the
      registration (DDV art. 17.4). Grain: ddv_frontier_id and month.
    data_tests:
      - grain:
          name: grain_fct_failed_test_counters
          arguments:
            columns: [ddv_frontier_id, month]
            holds:
              - not is_banned or banned_until >= month
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: month
        data_type: date
        description: '{{ doc("month_start") }}'
      - name: failed_tests
        data_type: integer
        description: >-
          Failures of all kinds in the 12 whole months before, less those from before the latest earlier ban began.
      - name: is_banned
        data_type: boolean
        description: >-
          Whether a ban for three failures holds on that day: its own, or one that came with a meter.
      - name: banned_until
        data_type: date
        description: The last day of the bans that hold then. Null if there is none.

  - name: fct_counted_failures
    description: >-
      The failed tests that count towards a ban on the first of next month, and when each stops counting (DDV art. 17.4).
      Grain: ddv_frontier_id, date and kind.
    data_tests:
      - grain:
          name: grain_fct_counted_failures
          arguments:
            columns: [ddv_frontier_id, date, kind]
            holds:
              - date < next_counted_on
              - next_counted_on <= last_counted_on
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("failed_on") }}'
      - name: kind
        data_type: varchar
        description: '{{ doc("test_kind") }}'
      - name: failures
        data_type: integer
        description: 1, or 2 where a carried test failed both its targets.
      - name: next_counted_on
        data_type: date
        description: The next monthly count, on the first day of the month after the last day settled.
      - name: last_counted_on
        data_type: date
        description: >-
          The last monthly count that takes it, unless further failures start a ban first. It is the next count if that
          one will start a ban.

  - name: fct_sanctions
    description: >-
      The periods in which a sanction sets the effective LBC to 0. They can overlap (DDV art. 17).
      Grain: ddv_frontier_id, sanction and start_date.
    data_tests:
      - grain:
          name: grain_fct_sanctions
          arguments:
            columns: [ddv_frontier_id, sanction, start_date]
            holds:
              - sanction = 'failed_test' or end_date is not null
              - inherited_from is not null or (sanction = 'earlier_cancellation') = (tests is null)
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: sanction
        data_type: varchar
        description: >-
          `failed_test` (until a test is passed), `three_failures` (a 12-month ban) or `earlier_cancellation` (12 months
          from a cancellation under the earlier rules).
      - name: start_date
        data_type: date
        description: '{{ doc("sanction_start") }}'
      - name: end_date
        data_type: date
        description: Its last day, included; for `failed_test`, the day of the passed test. Null until one is passed.
      - name: tests
        data_type: varchar
        description: >-
          The date and kind of each test behind it, separated by commas. Null for `earlier_cancellation` and an
          inherited ban.
      - name: inherited_from
        data_type: varchar
        description: The banned premises whose meter brought the ban. Null for a sanction of its own.

  - name: fct_sanction_tests
    description: >-
      The failed tests that caused each sanction (DDV art. 17). Grain: ddv_frontier_id, sanction, start_date, test_date
      and kind.
    data_tests:
      - grain:
          name: grain_fct_sanction_tests
          arguments:
            columns: [ddv_frontier_id, sanction, start_date, test_date, kind]
            holds:
              - test_date < start_date
              - failures in (1, 2)
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: sanction
        data_type: varchar
        description: >-
          `failed_test` or `three_failures`; see `fct_sanctions`.
      - name: start_date
        data_type: date
        description: '{{ doc("sanction_start") }}'
      - name: test_date
        data_type: date
        description: '{{ doc("failed_on") }}'
      - name: kind
        data_type: varchar
        description: '{{ doc("test_kind") }}'
      - name: ground
        data_type: varchar
        description: '{{ doc("sanction_ground") }}'
      - name: failures
        data_type: integer
        description: 1, or 2 where a carried test failed both its targets and counts twice towards a ban.

  - name: rpt_test_results
    description: >-
      The test results and cancellations that the ASIC must publish, without energy figures. Void and past tests are
      left out (DDV art. 16.9). Grain: ddv_frontier_id, date, kind, contract_id and result.
    data_tests:
      - grain:
          name: grain_rpt_test_results
          arguments:
            columns: [ddv_frontier_id, date, kind, contract_id, result]
            nullable: [contract_id]
            holds:
              - result in ('passed', 'failed', 'cancelled')
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: >-
          The test's day, or the day of the request for a second test that was cancelled with no day yet reached.
      - name: kind
        data_type: varchar
        description: >-
          `first`, `second`, `activation` or `deemed`; see `fct_tests`.
      - name: contract_id
        data_type: varchar
        description: >-
          The admitted contract in force that day. Null for a cancellation outside one, or listed by its request.
      - name: result
        data_type: varchar
        description: >-
          `passed`, `failed` or `cancelled`.
      - name: other_result
        data_type: varchar
        description: '{{ doc("other_result") }}'
      - name: agent_id
        data_type: varchar
        description: The contract's agent that day, else the premises' own that day; see `dim_agents`.
