sources:
  - name: raw
    description: Every loaded file that is not withdrawn, typed and append-only. docs/extracts.md gives the columns.
    schema: main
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
      - {name: ddv_2010_activations, identifier: raw_ddv_2010_activations}
      - {name: ddv_meter_readings, identifier: raw_ddv_meter_readings}
      - {name: rd_2015_offers, identifier: raw_rd_2015_offers}
      - {name: bills, identifier: raw_bills}
      - {name: six_month_requests, identifier: raw_six_month_requests}
      - {name: scarcity_prices, identifier: raw_scarcity_prices}
      - {name: temperatures, identifier: raw_temperatures}
      - name: format_faults
        identifier: raw_format_faults
        description: "The reports that the format gate turned away, each with its reason."
      - name: changed_reports
        identifier: raw_changed_reports
        description: "The reports of the files loaded or withdrawn since the last publication."
      - name: published_inputs
        identifier: raw_published_inputs
        description: "`int_rebuild_inputs` as the last publication had it."
      - name: published_rejections
        identifier: raw_published_rejections
        description: "`int_line_rejections` as the last publication had it."
      - name: published_sample_scope
        identifier: raw_published_sample_scope
        description: "`int_sample_scope` as the last publication had it."
      - name: published_samples
        identifier: raw_published_samples
        description: "`fct_baseline_samples` as the last publication had it."
      - name: published_sample_shapes
        identifier: raw_published_sample_shapes
        description: "`int_sample_shapes` as the last publication had it."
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
