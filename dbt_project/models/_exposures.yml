exposures:
  - name: public_site
    label: Public site
    type: dashboard
    description: >-
      The monthly report of RD art. 25 and the two published DDV lists, from `lineabase report`. It shows no user's
      consumption and no single agent's offer price.
    owner:
      name: lineabase
    depends_on:
      - ref("dim_agents")
      - ref("dim_days")
      - ref("dim_parameters")
      - ref("fct_baselines")
      - ref("fct_contract_frontiers")
      - ref("fct_contracts")
      - ref("fct_ddv_contract_days")
      - ref("fct_ddv_frontier_days")
      - ref("fct_rd_hours")
      - ref("fct_rd_offer_hours")
      - ref("fct_rd_offers")
      - ref("fct_readings")
      - ref("rpt_rd_daily_prices")
      - ref("rpt_rd_indicators")
      - ref("rpt_test_results")
      - ref("rpt_uncontracted_capacity")

  - name: explain
    label: Explanations
    type: application
    description: >-
      `lineabase explain`: how the figures of a frontier, contract or offer came about on a day. It reads these marts
      and computes no rule again.
    owner:
      name: lineabase
    depends_on:
      - ref("dim_days")
      - ref("dim_ddv_frontiers")
      - ref("dim_files")
      - ref("dim_frontiers")
      - ref("dim_parameters")
      - ref("dim_premises_members")
      - ref("fct_baseline_days")
      - ref("fct_baseline_hours")
      - ref("fct_baseline_samples")
      - ref("fct_baselines")
      - ref("fct_contract_frontiers")
      - ref("dim_contract_terms")
      - ref("dim_customer_periods")
      - ref("fct_contract_lines")
      - ref("fct_contract_payments")
      - ref("fct_customer_days")
      - ref("fct_contract_warnings")
      - ref("fct_contracts")
      - ref("fct_ddv_contract_days")
      - ref("fct_ddv_frontier_days")
      - ref("fct_declared_baselines")
      - ref("fct_deduction_days")
      - ref("fct_deductions")
      - ref("fct_event_days")
      - ref("fct_failed_test_counters")
      - ref("fct_monthly_curves")
      - ref("fct_out_of_range_hours")
      - ref("fct_premises_days")
      - ref("fct_rd_frontier_days")
      - ref("fct_rd_hours")
      - ref("fct_rd_offer_hours")
      - ref("fct_rd_offers")
      - ref("fct_readings")
      - ref("fct_reports")
      - ref("fct_review_flags")
      - ref("fct_sanction_tests")
      - ref("fct_sanctions")
      - ref("fct_savings")
      - ref("fct_tests")

  - name: meter_notices
    label: Meter notices
    type: application
    description: >-
      The mail that tells each representative of out-of-range hours and badly formed reports (curve procedure 5.1).
    owner:
      name: lineabase
    depends_on:
      - ref("fct_meter_notices")
      - ref("fct_out_of_range_hours")
