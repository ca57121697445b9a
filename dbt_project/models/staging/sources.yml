sources:
  - name: raw
    description: Every loaded file that is not withdrawn, typed and append-only. docs/extracts.md gives the columns.
    schema: "{{ 'global_temp' if target.type == 'spark' else 'main' }}"
    tables:
      - {name: agents, identifier: raw_agents}
      - {name: frontiers, identifier: raw_frontiers}
      - {name: frontier_changes, identifier: raw_frontier_changes}
      - {name: readings, identifier: raw_readings}
      - {name: registered_curves, identifier: raw_registered_curves}
      - {name: curve_overrides, identifier: raw_curve_overrides}
      - {name: meter_faults, identifier: raw_meter_faults}
      - {name: confirmations, identifier: raw_confirmations}
      - {name: plant_schedules, identifier: raw_plant_schedules}
      - {name: ddv_frontiers, identifier: raw_ddv_frontiers}
      - {name: ddv_frontier_changes, identifier: raw_ddv_frontier_changes}
      - {name: declared_baselines, identifier: raw_declared_baselines}
      - {name: baseline_requests, identifier: raw_baseline_requests}
      - {name: event_days, identifier: raw_event_days}
      - {name: contracts, identifier: raw_contracts}
      - {name: contract_curves, identifier: raw_contract_curves}
      - {name: contract_assignments, identifier: raw_contract_assignments}
      - {name: contract_backings, identifier: raw_contract_backings}
      - {name: contract_terms, identifier: raw_contract_terms}
      - {name: exchange_rates, identifier: raw_exchange_rates}
      - {name: customers, identifier: raw_customers}
      - {name: customer_shares, identifier: raw_customer_shares}
      - {name: activations, identifier: raw_activations}
      - {name: tests, identifier: raw_tests}
      - {name: past_tests, identifier: raw_past_tests}
      - {name: firm_energy, identifier: raw_firm_energy}
      - {name: plant_generation, identifier: raw_plant_generation}
      - {name: rd_periods, identifier: raw_rd_periods}
      - {name: rd_weekly_offers, identifier: raw_rd_weekly_offers}
      - {name: rd_daily_offers, identifier: raw_rd_daily_offers}
      - {name: rd_reserve_prices, identifier: raw_rd_reserve_prices}
      - {name: rd_rejections, identifier: raw_rd_rejections}
      - {name: rd_dispatch, identifier: raw_rd_dispatch}
      - {name: rd_prices, identifier: raw_rd_prices}
      - {name: generator_offers, identifier: raw_generator_offers}
      - {name: market_hours, identifier: raw_market_hours}
      - {name: retailer_demand, identifier: raw_retailer_demand}
      - {name: official_baselines, identifier: raw_official_baselines}
      - {name: official_tests, identifier: raw_official_tests}
      - {name: official_ddvv, identifier: raw_official_ddvv}
      - {name: official_rd, identifier: raw_official_rd}
      - {name: ddv_2010_activations, identifier: raw_ddv_2010_activations}
      - {name: ddv_meter_readings, identifier: raw_ddv_meter_readings}
      - {name: rd_2015_offers, identifier: raw_rd_2015_offers}
      - {name: bills, identifier: raw_bills}
      - {name: six_month_requests, identifier: raw_six_month_requests}
      - {name: scarcity_prices, identifier: raw_scarcity_prices}
      - {name: capabilities, identifier: raw_capabilities}
      - {name: temperatures, identifier: raw_temperatures}
      - name: format_faults
        identifier: raw_format_faults
        description: "The reports that the format gate turned away, each with its reason."
      - name: changed_reports
        identifier: raw_changed_reports
        description: "The reports of the files loaded or withdrawn since the last publication."
      # The incremental state: each publication keeps the model named in `carries`, and the next build reads it here.
      # A build that starts from nothing gets no rows, with these columns. `kwh_01` stands for all 24 hours.
      - name: published_inputs
        identifier: raw_published_inputs
        description: "`int_rebuild_inputs` as the last publication had it."
        config: {meta: {carries: int_rebuild_inputs}}
        columns:
          - {name: key_name, data_type: varchar}
          - {name: id, data_type: varchar}
          - {name: from_date, data_type: date}
          - {name: digest, data_type: bigint}
      - name: published_rejections
        identifier: raw_published_rejections
        description: "`int_line_rejections` as the last publication had it."
        config: {meta: {carries: int_line_rejections}}
        columns:
          - {name: load_id, data_type: bigint}
          - {name: line_number, data_type: bigint}
          - {name: frontier_id, data_type: varchar}
          - {name: reason, data_type: varchar}
      - name: published_rollovers
        identifier: raw_published_rollovers
        description: "`int_rollovers` as the last publication had it."
        config: {meta: {carries: int_rollovers}}
        columns:
          - {name: load_id, data_type: bigint}
          - {name: line_number, data_type: bigint}
          - {name: frontier_id, data_type: varchar}
          - {name: date, data_type: date}
      - name: published_days_out_of_scale
        identifier: raw_published_days_out_of_scale
        description: "`int_days_out_of_scale` as the last publication had it."
        config: {meta: {carries: int_days_out_of_scale}}
        columns:
          - {name: frontier_id, data_type: varchar}
          - {name: date, data_type: date}
          - {name: kwh, data_type: "decimal(18, 3)"}
      - name: published_highest_hours
        identifier: raw_published_highest_hours
        description: "`int_highest_hours` as the last publication had it."
        config: {meta: {carries: int_highest_hours}}
        columns:
          - {name: frontier_id, data_type: varchar}
          - {name: date, data_type: date}
          - {name: kwh, data_type: "decimal(18, 3)"}
      - name: published_sample_scope
        identifier: raw_published_sample_scope
        description: "`int_sample_scope` as the last publication had it."
        config: {meta: {carries: int_sample_scope}}
        columns:
          - {name: ddv_frontier_id, data_type: varchar}
          - {name: calculated_on, data_type: date}
          - {name: events_digest, data_type: bigint}
          - {name: is_stale, data_type: boolean}
      - name: published_samples
        identifier: raw_published_samples
        description: "`fct_baseline_samples` as the last publication had it."
        config: {meta: {carries: fct_baseline_samples}}
        columns:
          - {name: ddv_frontier_id, data_type: varchar}
          - {name: calculated_on, data_type: date}
          - {name: date, data_type: date}
          - {name: day_type, data_type: varchar}
          - {name: measured_kwh, data_type: "decimal(18, 3)"}
          - {name: is_event, data_type: boolean}
          - {name: treatment, data_type: varchar}
          - {name: used_kwh, data_type: "decimal(18, 3)"}
          - {name: first_donor_date, data_type: date}
          - {name: last_donor_date, data_type: date}
      - name: published_sample_shapes
        identifier: raw_published_sample_shapes
        description: "`int_sample_shapes` as the last publication had it."
        config: {meta: {carries: int_sample_shapes}}
        columns:
          - {name: ddv_frontier_id, data_type: varchar}
          - {name: calculated_on, data_type: date}
          - {name: day_type, data_type: varchar}
          - {name: kwh_01, data_type: "decimal(18, 3)"}
      - name: line_texts
        identifier: raw_line_texts
        description: "The text of rejected lines, from the archive."
      - name: calendar
        identifier: raw_calendar
        description: "Every date, with the name of its holiday."
      - name: loads
        identifier: raw_loads
        description: "The archive's ledger."
      - name: parameter_overrides
        identifier: raw_parameter_overrides
        description: "The `[[parameters]]` of lineabase.toml."
      - name: closed_versions
        identifier: raw_closed_versions
        description: "The manifests of closed versions."
      - name: closed_statements
        identifier: raw_closed_statements
        description: "The statement lines of closed versions."
        columns:
          - {name: version, data_type: varchar}
          - {name: month, data_type: date}
          - {name: role, data_type: varchar}
          - {name: agent_id, data_type: varchar}
          - {name: concept, data_type: varchar}
          - {name: kwh, data_type: "decimal(18, 3)"}
          - {name: amount_cop, data_type: "decimal(20, 2)"}
      - name: publication
        identifier: raw_publication
        description: "The days of this run, and the code and settings that it runs with."

  - name: lab
    description: What `lineabase backtest` puts in its own database. The daily run never reads it.
    schema: main
    tables:
      - name: days
        identifier: lab_days
        description: "Measured days without events: frontier and day as positions, ISO weekday, day_type and wh."
        columns:
          - {name: frontier, data_type: integer}
          - {name: day, data_type: integer}
          - {name: weekday, data_type: bigint}
          - {name: day_type, data_type: varchar}
          - {name: wh, data_type: bigint}
      - name: rules
        identifier: lab_rules
        description: "The distinct day rules of the `backtest_methods` seed and of the workspace's own methods."
        columns:
          - {name: rule_id, data_type: bigint}
          - {name: like_days, data_type: varchar}
          - {name: last_days, data_type: bigint}
          - {name: within_days, data_type: bigint}
          - {name: minimum_days, data_type: bigint}
          - {name: low_share, data_type: double}
          - {name: keep, data_type: varchar}
          - {name: keep_days, data_type: bigint}
