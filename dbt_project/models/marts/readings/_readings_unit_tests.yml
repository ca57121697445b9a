anchors:
  - &october {vars: {first_day: "2024-01-01", through: "2024-10-31"}}
  - &zeros {kwh_01: 0, kwh_02: 0, kwh_03: 0, kwh_04: 0, kwh_05: 0, kwh_06: 0, kwh_07: 0, kwh_08: 0,
            kwh_09: 0, kwh_10: 0, kwh_11: 0, kwh_12: 0, kwh_13: 0, kwh_14: 0, kwh_15: 0, kwh_16: 0,
            kwh_17: 0, kwh_18: 0, kwh_19: 0, kwh_20: 0, kwh_21: 0, kwh_22: 0, kwh_23: 0, kwh_24: 0}
  - &scope
    input: ref('int_rebuild_scope')
    rows: [{key_name: frontier_id, id: F, from_date: "2024-01-01", position: 1}]

unit_tests:
  - name: a_sunday_outranks_a_holiday_and_a_holiday_a_saturday
    model: dim_days
    given:
      - input: source('raw', 'calendar')
        format: csv
        rows: |
          date,holiday_name
          2024-07-19,
          2024-07-20,Independencia
          2024-07-27,
          2024-12-08,Inmaculada
    expect:
      format: csv
      rows: |
        date,day_type,curve_day_type
        2024-07-19,laboral,viernes
        2024-07-20,festivo,festivo
        2024-07-27,sabado,sabado
        2024-12-08,domingo,domingo

  - name: a_report_is_late_one_second_past_48_hours_and_a_stuck_meter_is_a_fault
    model: int_judged_reports
    overrides: *october
    given:
      - *scope
      - input: ref('dim_frontier_periods')
        rows: [{frontier_id: F, kind: end_user, multiplier: 2.5, valid_from: "2024-01-01", valid_to: "2024-12-31"}]
      - input: ref('dim_files')
        rows: [{load_id: 1, loaded_on: "2024-10-31"}]
      - input: ref('int_fault_days')
        rows: [{frontier_id: F, date: "2024-09-02"}]
      - input: source('raw', 'format_faults')
        rows: [{_load_id: 1, _line: 3, frontier_id: F, date: "2024-09-02", reason: value_count}]
      - input: source('raw', 'readings')
        format: csv
        rows: |
          _load_id,_line,frontier_id,date,meter,is_register,reported_at,micro_01
          1,1,F,2024-09-02,main,true,2024-09-05 00:00:00,1000
          1,2,F,2024-09-02,main,false,2024-09-05 00:00:01,1000
          1,3,F,2024-09-02,main,true,2024-09-05 00:00:01,1000
          1,4,F,2024-09-02,main,true,,0
          1,5,F,2024-09-02,backup,true,,0
    expect:
      format: csv
      rows: |
        line_number,reason,wh_01
        1,,3
        2,late,1
        3,value_count,
        4,meter_fault,0
        5,,0

  - name: the_latest_usable_main_report_speaks_for_the_day
    model: fct_reports
    given:
      - input: ref('int_judged_reports')
        format: sql
        rows: &rivals |
          select
              *, date '2024-09-02' as date, cast(null as timestamp) as reported_at, reason as final_reason,
              false as is_part,
              0 as wh_02, 0 as wh_03, 0 as wh_04, 0 as wh_05, 0 as wh_06, 0 as wh_07, 0 as wh_08, 0 as wh_09,
              0 as wh_10, 0 as wh_11, 0 as wh_12, 0 as wh_13, 0 as wh_14, 0 as wh_15, 0 as wh_16, 0 as wh_17,
              0 as wh_18, 0 as wh_19, 0 as wh_20, 0 as wh_21, 0 as wh_22, 0 as wh_23, 0 as wh_24
          from (values
              ('backup', 'main', 1, 1, null, null, 1), ('backup', 'backup', 2, 1, null, null, 2),
              ('unusable', 'main', 1, 1, null, null, 1), ('unusable', 'main', 2, 1, null, 'late', 2),
              ('version', 'main', 1, 1, 4, null, 1), ('version', 'main', 2, 1, 3, null, 2),
              ('unversioned', 'main', 1, 1, 4, null, 1), ('unversioned', 'main', 2, 1, null, null, 2)
          ) as reports (frontier_id, meter, load_id, line_number, asic_version, reason, wh_01)
      - input: ref('int_rival_reports')
        format: sql
        rows: *rivals
    expect:
      format: csv
      rows: |
        frontier_id,load_id,reason
        backup,1,
        unusable,1,
        version,1,
        unversioned,2,

  - name: two_reports_in_one_file_conflict_only_if_they_differ
    model: int_rival_reports
    given:
      - input: ref('int_judged_reports')
        format: sql
        rows: |
          select
              *, date '2024-09-02' as date, 'main' as meter, cast(null as timestamp) as reported_at, 1 as run_number,
              cast(null as boolean) as is_past_deadline, cast(null as string) as format_reason,
              cast(null as string) as reason, false as is_part, false as may_be_joined, 1 as hours_given,
              0 as wh_02, 0 as wh_03, 0 as wh_04, 0 as wh_05, 0 as wh_06, 0 as wh_07, 0 as wh_08, 0 as wh_09,
              0 as wh_10, 0 as wh_11, 0 as wh_12, 0 as wh_13, 0 as wh_14, 0 as wh_15, 0 as wh_16, 0 as wh_17,
              0 as wh_18, 0 as wh_19, 0 as wh_20, 0 as wh_21, 0 as wh_22, 0 as wh_23, 0 as wh_24
          from (values
              ('alone', 1, 1), ('repeat', 1, 1), ('repeat', 1, 1), ('conflict', 1, 1), ('conflict', 1, 2),
              ('correction', 1, 1), ('correction', 2, 2)
          ) as reports (frontier_id, load_id, wh_01)
    expect:
      format: csv
      rows: |
        frontier_id,final_reason
        repeat,
        repeat,
        conflict,conflicting_duplicate
        conflict,conflicting_duplicate
        correction,
        correction,

  - name: an_hour_comes_from_the_latest_parts_that_give_it_whole_and_usable
    model: int_ruling_hours
    given:
      - input: ref('int_day_parts')
        format: sql
        rows: |
          select
              'F' as frontier_id, date '2024-09-02' as date, 'main' as meter, 1 as position, 2 as line_number,
              'value_count' as reason, false as is_part, cast(null as int) as lent_minute, 0 as wh_01,
              0 as wh_02, 0 as wh_03, 0 as wh_04, 0 as wh_05, 0 as wh_06, 0 as wh_07, 0 as wh_08, 0 as wh_09,
              0 as wh_10, 0 as wh_11, 0 as wh_12, 0 as wh_13, 0 as wh_14, 0 as wh_15, 0 as wh_16, 0 as wh_17,
              0 as wh_18, 0 as wh_19, 0 as wh_20, 0 as wh_21, 0 as wh_22, 0 as wh_23, 0 as wh_24
      - input: ref('int_part_hours')
        format: sql
        rows: |
          select
              *, 'F' as frontier_id, date '2024-09-02' as date, 'main' as meter, position as series, 2 as line_number,
              cast(null as string) as serial, position as first_position, position as last_position, 1 as wh
          from (values
              (1, 2, true, 0, null), (1, 3, true, 0, null), (2, 2, true, 0, null), (2, 3, false, 0, null),
              (3, 2, true, 0, null), (3, 3, true, 2, 'late')
          ) as hours (hour, position, is_whole, standing, flaw)
    expect:
      format: csv
      rows: |
        hour,position,rules
        1,2,false
        1,3,true
        2,2,true
        2,3,false
        3,2,true
        3,3,false

  - name: a_confirmation_counts_up_to_the_seventh_day
    model: stg_confirmations
    overrides: *october
    given:
      - input: source('raw', 'confirmations')
        format: csv
        rows: |
          _load_id,frontier_id,date,hour,confirmed_on
          1,F,2024-09-02,1,2024-09-09
          1,F,2024-09-02,2,2024-09-10
          1,F,2024-10-30,1,2024-11-01
    expect:
      rows: [{date: "2024-09-02", confirmed_01: true, confirmed_02: false}]

  - name: only_a_confirmed_hour_outside_its_range_takes_the_curve
    model: fct_readings
    overrides: *october
    given:
      - *scope
      - input: ref('dim_frontier_periods')
        rows: [{frontier_id: F, kind: end_user, valid_from: "2024-01-01", valid_to: "2024-12-31"}]
      - input: ref('dim_days')
        format: csv
        rows: |
          date,month,curve_day_type
          2024-09-02,2024-09-01,lunes
          2024-09-09,2024-09-01,lunes
          2024-09-16,2024-09-01,lunes
          2024-09-23,2024-09-01,lunes
          2024-09-24,2024-09-01,martes
      - input: ref('fct_reports')
        format: csv
        rows: |
          frontier_id,date,meter,kwh,kwh_01
          F,2024-09-02,main,12,12
          F,2024-09-09,main,12.001,12.001
          F,2024-09-16,main,12.001,12.001
      - input: ref('fct_monthly_curves')
        format: csv
        rows: |
          frontier_id,month,curve_day_type,origin,kwh_01,low_kwh_01,high_kwh_01
          F,2024-09-01,lunes,computed,10,8,12
      - input: ref('stg_confirmations')
        format: csv
        rows: |
          frontier_id,date,confirmed_01
          F,2024-09-02,true
          F,2024-09-09,true
      - {input: ref('int_day_estimates'), rows: []}
      - {input: ref('int_fault_days'), rows: []}
    expect:
      format: csv
      rows: |
        date,source,reason,kwh_01
        2024-09-02,meter,,12
        2024-09-09,partly_estimated,confirmed_inconsistency,10
        2024-09-16,meter,,12.001
        2024-09-23,typical_curve,not_reported,10
        2024-09-24,missing,not_reported,

  - name: history_is_the_365_days_that_end_5_days_before_the_month
    model: int_curve_months
    overrides: *october
    given:
      - *scope
      - input: ref('dim_frontier_periods')
        rows: [{frontier_id: F, kind: auxiliary, valid_from: "2024-01-01", valid_to: "2024-12-31"}]
      - input: ref('dim_days')
        rows: [{date: "2024-09-01", month: "2024-09-01"}]
    expect:
      rows: [{history_start: "2023-08-29", history_end: "2024-08-27"}]

  - name: a_value_on_the_outlier_fence_is_ordinary
    description: The quartiles of hours 1 and 2 are 20 and 40, so the fence is 70.
    model: int_computed_curves
    overrides:
      vars: {curve_minimum_days: 5}
    given:
      - *scope
      - input: ref('int_curve_months')
        format: sql
        rows: |
          select 'F' as frontier_id, date '2024-09-01' as month,
              date '2023-08-29' as history_start, date '2024-08-27' as history_end
      - input: ref('dim_days')
        format: csv
        rows: |
          date,curve_day_type
          2024-07-15,lunes
          2024-07-22,lunes
          2024-07-29,lunes
          2024-08-05,lunes
          2024-08-12,lunes
      - input: ref('fct_reports')
        rows:
          - {<<: *zeros, frontier_id: F, date: "2024-07-15", kwh_01: 10, kwh_02: 10}
          - {<<: *zeros, frontier_id: F, date: "2024-07-22", kwh_01: 20, kwh_02: 20}
          - {<<: *zeros, frontier_id: F, date: "2024-07-29", kwh_01: 30, kwh_02: 30}
          - {<<: *zeros, frontier_id: F, date: "2024-08-05", kwh_01: 40, kwh_02: 40}
          - {<<: *zeros, frontier_id: F, date: "2024-08-12", kwh_01: 70, kwh_02: 70.001}
      - {input: ref('stg_confirmations'), rows: []}
    expect:
      format: csv
      rows: |
        kwh_01,low_kwh_01,high_kwh_01,kwh_02,low_kwh_02,high_kwh_02
        25,0,68.533,25,5.635,44.365

  - name: an_override_asked_on_the_second_day_covers_the_month
    model: stg_curve_overrides
    overrides: *october
    given:
      - input: source('raw', 'curve_overrides')
        format: csv
        rows: |
          _load_id,frontier_id,month,curve_day_type,requested_on,importer_approved,exporter_approved
          1,F,2024-09-01,lunes,2024-09-02,true,true
          1,F,2024-09-01,martes,2024-09-03,true,true
          1,F,2024-09-01,jueves,2024-09-01,true,false
    expect:
      format: csv
      rows: |
        curve_day_type,valid_from
        lunes,2024-09-01
        martes,2024-09-03

  - name: a_plant_is_estimated_from_its_schedule
    model: int_plant_estimates
    overrides: *october
    given:
      - input: ref('dim_frontier_periods')
        format: csv
        rows: |
          frontier_id,kind,valid_from,valid_to
          central,central_plant,2024-01-01,2024-12-31
          unknown,central_plant,2024-01-01,2024-12-31
          small,small_plant,2024-01-01,2024-12-31
      - input: ref('dim_days')
        rows: [{date: "2024-09-02"}]
      - input: ref('stg_plant_schedules')
        format: csv
        rows: |
          frontier_id,date,series,kwh_01,kwh_02
          central,2024-09-02,schedule,30,30
          central,2024-09-02,availability,30.001,29.999
          unknown,2024-09-02,schedule,30,30
    expect:
      format: csv
      rows: |
        frontier_id,kwh_01,kwh_02
        central,30,29.999
        small,0,0

  - name: a_retailers_estimate_keeps_the_submarkets_load_and_stops_at_zero
    model: int_retailer_estimates
    overrides: *october
    given:
      - input: ref('dim_frontier_periods')
        format: csv
        rows: |
          frontier_id,kind,upstream_frontier_id,valid_from,valid_to
          F,retailer_stn,,2024-01-01,2024-12-31
          plant,small_plant,F,2024-01-01,2024-12-31
      - input: ref('dim_days')
        rows: [{date: "2024-09-02", weekday: 1}, {date: "2024-09-09", weekday: 1}]
      - input: ref('fct_reports')
        rows:
          - {<<: *zeros, frontier_id: F, date: "2024-09-02", kwh_01: 100, kwh_02: 100}
          - {<<: *zeros, frontier_id: plant, date: "2024-09-02", kwh_01: 20, kwh_02: 20}
          - {<<: *zeros, frontier_id: plant, date: "2024-09-09", kwh_01: 50, kwh_02: 120.001}
      - {input: ref('int_plant_estimates'), rows: []}
    expect:
      rows: [{date: "2024-09-09", kwh_01: 70, kwh_02: 0}]

  - name: a_line_belongs_to_a_known_frontier_within_its_dates
    model: int_line_rejections
    overrides:
      vars: {last_published_load: 0}
    given:
      - *scope
      - {input: "source('raw', 'published_rejections')", rows: []}
      - input: ref('dim_files')
        rows: [{load_id: 1, loaded_on: "2024-10-31"}]
      - input: ref('stg_frontiers')
        rows: [{frontier_id: F, start_date: "2024-09-02", last_date: "2024-12-31"}]
      - input: source('raw', 'readings')
        format: csv
        rows: |
          _load_id,_line,frontier_id,date
          1,1,F,2024-09-01
          1,2,F,2024-09-02
          1,3,F,2024-10-31
          1,4,F,2024-11-01
          1,5,G,2024-09-02
    expect:
      format: csv
      rows: |
        line_number,reason
        1,outside_frontier_dates
        4,future_date
        5,unknown_frontier

  - name: a_published_rejection_stands_until_its_frontier_changes_or_its_file_is_withdrawn
    description: G has been registered, F now starts a day later, and load 2 is withdrawn.
    model: int_line_rejections
    overrides:
      vars: {last_published_load: 2}
    given:
      - input: ref('int_rebuild_scope')
        rows:
          - {key_name: frontier_id, id: F, from_date: "1995-01-01"}
          - {key_name: frontier_id, id: G, from_date: "1995-01-01"}
          - {key_name: frontier_id, id: H, from_date: "2024-09-02"}
      - input: source('raw', 'published_rejections')
        format: csv
        rows: |
          load_id,line_number,frontier_id,reason
          1,2,G,unknown_frontier
          1,3,H,unknown_frontier
          1,4,,unreadable_date
          2,1,H,unknown_frontier
      - input: ref('dim_files')
        rows: [{load_id: 1, is_withdrawn: false}, {load_id: 2, is_withdrawn: true}, {load_id: 3, is_withdrawn: false}]
      - input: ref('stg_frontiers')
        rows:
          - {frontier_id: F, start_date: "2024-09-02", last_date: "2024-12-31"}
          - {frontier_id: G, start_date: "2024-09-01", last_date: "2024-12-31"}
      - input: source('raw', 'readings')
        format: csv
        rows: |
          _load_id,_line,frontier_id,date
          1,1,F,2024-09-01
          1,2,G,2024-09-01
          1,3,H,2024-09-01
          3,1,H,2024-09-02
    expect:
      format: csv
      rows: |
        load_id,line_number,reason
        1,1,outside_frontier_dates
        1,3,unknown_frontier
        1,4,unreadable_date
        3,1,unknown_frontier

  - name: a_computed_sunday_serves_for_holidays_and_the_registered_curve_for_the_rest
    model: fct_monthly_curves
    given:
      - input: ref('int_curve_months')
        format: sql
        rows: select 'F' as frontier_id, date '2024-09-01' as month
      - input: ref('int_computed_curves')
        format: sql
        rows: |
          select
              'F' as frontier_id, date '2024-09-01' as month, 'domingo' as curve_day_type, 5 as history_days,
              40 as kwh_01, 40 as kwh_02, 40 as kwh_03, 40 as kwh_04, 40 as kwh_05, 40 as kwh_06,
              40 as kwh_07, 40 as kwh_08, 40 as kwh_09, 40 as kwh_10, 40 as kwh_11, 40 as kwh_12,
              40 as kwh_13, 40 as kwh_14, 40 as kwh_15, 40 as kwh_16, 40 as kwh_17, 40 as kwh_18,
              40 as kwh_19, 40 as kwh_20, 40 as kwh_21, 40 as kwh_22, 40 as kwh_23, 40 as kwh_24,
              40 as low_kwh_01, 40 as low_kwh_02, 40 as low_kwh_03, 40 as low_kwh_04,
              40 as low_kwh_05, 40 as low_kwh_06, 40 as low_kwh_07, 40 as low_kwh_08,
              40 as low_kwh_09, 40 as low_kwh_10, 40 as low_kwh_11, 40 as low_kwh_12,
              40 as low_kwh_13, 40 as low_kwh_14, 40 as low_kwh_15, 40 as low_kwh_16,
              40 as low_kwh_17, 40 as low_kwh_18, 40 as low_kwh_19, 40 as low_kwh_20,
              40 as low_kwh_21, 40 as low_kwh_22, 40 as low_kwh_23, 40 as low_kwh_24,
              40 as high_kwh_01, 40 as high_kwh_02, 40 as high_kwh_03, 40 as high_kwh_04,
              40 as high_kwh_05, 40 as high_kwh_06, 40 as high_kwh_07, 40 as high_kwh_08,
              40 as high_kwh_09, 40 as high_kwh_10, 40 as high_kwh_11, 40 as high_kwh_12,
              40 as high_kwh_13, 40 as high_kwh_14, 40 as high_kwh_15, 40 as high_kwh_16,
              40 as high_kwh_17, 40 as high_kwh_18, 40 as high_kwh_19, 40 as high_kwh_20,
              40 as high_kwh_21, 40 as high_kwh_22, 40 as high_kwh_23, 40 as high_kwh_24
      - input: ref('stg_registered_curves')
        format: csv
        rows: |
          frontier_id,curve_day_type,kwh_01
          F,lunes,7
          F,domingo,7
          F,festivo,7
    expect:
      format: csv
      rows: |
        curve_day_type,origin,kwh_01,high_kwh_01
        lunes,registered,7,
        domingo,computed,40,40
        festivo,computed,40,40
