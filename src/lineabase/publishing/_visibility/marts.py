"""Who may read each mart. A test fails for a mart of lineabase's that is not here; a workspace's own is closed."""

from lineabase.publishing._visibility.own_days import CONTRACT_AND_PREMISES, FRONTIER_AND_CURVE
from lineabase.publishing._visibility.rules import Closed, Names, Open, Own, Rule, Where

EVERYONE = Where("true")
AGENT, GENERATOR = Names("agent_id"), Names("generator_id")
FRONTIER, PREMISES = Own("frontier", "frontier_id"), Own("premises", "ddv_frontier_id")
CONSUMPTION = Own("consumption", "ddv_frontier_id")
CONTRACT = Own("contract", "contract_id")
THROUGH, FOREVER = "{through}", "date '2999-12-31'"
MONTH_END = "cast(month + interval '1 month' as date) - 1"
SAMPLE_DAY = CONSUMPTION.on("date") & CONSUMPTION.on("calculated_on")
# A test's target is its contract's quantity.
TEST = CONSUMPTION.on("date") & (Where("contract_id is null") | CONTRACT)
# A curve of one or two days gives those days' readings.
CURVE = ~Own("revealing_curve", FRONTIER_AND_CURVE).on("month")


def _each(marts: str, rows: Rule) -> dict[str, Open]:
    return dict.fromkeys(marts.split(), Open(rows))


def _less(rows: Rule, withheld: str) -> Open:
    return Open(rows, tuple(withheld.split()))


_PUBLIC = {
    **_each("dim_days dim_parameters dim_publication dim_versions fct_critical_hours", EVERYONE),
    # DDV art. 16.9.
    "rpt_test_results": Open(EVERYONE),
    "rpt_data_quality": _less(EVERYONE, "kwh"),
    # RD art. 25a orders the prices by hour and by day. An hour's or a day's energy is often one offer's, and with the
    # prices, the savings give that energy.
    "fct_rd_hours": _less(EVERYONE, "accepted_kwh merit_kwh benefit_cop cost_cop delta_cop_kwh"),
    "rpt_rd_daily_prices": _less(EVERYONE, "accepted_kwh gross_savings_cop net_savings_cop"),
    # RD art. 25 has them updated monthly. From one day to the next they would move by a day's few offers.
    "rpt_rd_indicators": _less(
        Where(f"{MONTH_END} <= {THROUGH}"),
        """mean_price_cop_mwh weighted_price_cop_mwh stage_1_cost_cop stage_2_cost_cop deviation_cop
        activation_cost_cop net_savings_cop verified_kwh delivery_rate""",
    ),
    # DDV art. 6.3b and art. 7, stage 4 order the current figure. Its steps from day to day are single frontiers'.
    "rpt_uncontracted_capacity": _less(
        AGENT | Where(f"date = {THROUGH} and frontiers_with_lbc not in (1, 2)"), "lbc_kwh contracted_kwh"
    ),
}
_IN_A_PARTYS_NAME = {
    "dim_agents": Open(AGENT | Own("counterparty", "agent_id")),
    **_each(
        """dim_frontiers dim_frontier_periods dim_ddv_frontiers dim_ddv_frontier_periods fct_rd_cost_shares fct_savings
        fct_statement_lines fct_adjustments rpt_agent_statements fct_apagar_paga_bills rpt_apagar_paga_balances
        rpt_apagar_paga_demand fct_contract_differences fct_rd_differences""",
        AGENT,
    ),
    **_each(
        "fct_plant_days fct_firm_energy_hours fct_deductions fct_deduction_days rpt_generator_statements", GENERATOR
    ),
    **_each("dim_contract_periods fct_contract_lines", AGENT | GENERATOR),
    # A generator reads the contract's totals, in `fct_contract_lines`. A frontier's part can be its LBC.
    **_each("fct_contract_payments dim_customers dim_customer_periods fct_customer_days fct_customer_lines", AGENT),
    "rpt_agenda": Open(AGENT | GENERATOR),
    # An LBC less the reduction before its cap is a user's consumption, and the user may be a rival's.
    "fct_ddv_contract_days": _less(AGENT | GENERATOR, "frontiers_kwh"),
    "fct_rd_offers": _less(AGENT, "frontiers_kwh"),
    "fct_restatements": _less(
        AGENT
        & (
            Where("subject != 'ddv_frontier' or right(figure, 4) != '_kwh'")
            | Own("consumption", "subject_id").on("date")
        ),
        "files_added files_withdrawn",
    ),
}
_OF_A_FRONTIER = {
    **_each(
        """fct_readings fct_readings_hourly fct_reports fct_confirmations fct_format_faults fct_meter_notices
        fct_temperatures""",
        FRONTIER.on("date"),
    ),
    "dim_capabilities": Open(FRONTIER.on(THROUGH)),
    "fct_out_of_range_hours": Open(FRONTIER.on("date") & ~Own("revealing_range", "frontier_id").on("date")),
    "fct_monthly_curves": Open(FRONTIER.sometime("month", MONTH_END) & CURVE),
    # An override that starts after the frontier left is the next agent's.
    "fct_curve_overrides": Open(FRONTIER.sometime("valid_from", MONTH_END)),
    "fct_typical_curves": Open(FRONTIER.sometime("valid_from", MONTH_END) & CURVE),
}
_OF_A_PREMISES = {
    **_each(
        """fct_premises_days rpt_premises_hours fct_event_days fct_baseline_days fct_baseline_hours
        fct_ddv_2010_baselines fct_ddv_2010_days fct_rd_2015_hours fct_rd_2015_days""",
        CONSUMPTION.on("date"),
    ),
    # `saved_kwh` stops at the quantity of the contract or the offer.
    "rpt_premises_days": Open(CONSUMPTION.on("date") & ~Own("paid_to_another", "ddv_frontier_id").on("date")),
    "fct_declared_baselines": Open(CONSUMPTION.on("date") | PREMISES.on("date") & Where("computed_lbc_kwh is null")),
    "fct_lbc_differences": Open(CONSUMPTION.on("date")),
    "fct_tests": Open(TEST & (Where("other_target_kwh is null") | CONSUMPTION.on("repeats_test_on"))),
    "fct_test_differences": Open(TEST),
    # A replaced day holds the mean of its donors, of which there may be just one.
    "fct_baseline_samples": Open(
        SAMPLE_DAY & (Where("first_donor_date is null") | CONSUMPTION.throughout("first_donor_date", "last_donor_date"))
        | Own("open_sample", "ddv_frontier_id").on("calculated_on")
    ),
    "fct_earlier_history": Open(SAMPLE_DAY),
    "fct_ddv_2010_indices": Open(CONSUMPTION.on("calculated_on")),
    **_each(
        "fct_baselines fct_registered_baselines fct_baseline_curves fct_baseline_curve_shares",
        CONSUMPTION.sometime("calculated_on", f"least(valid_until, {THROUGH})"),
    ),
    "fct_sanctions": Open(PREMISES.sometime("start_date", f"coalesce(end_date, {FOREVER})")),
    "fct_sanction_tests": Open(PREMISES.on("test_date")),
    "fct_failed_test_counters": Open(PREMISES.sometime("month", MONTH_END)),
    "dim_member_periods": Open(PREMISES.sometime("valid_from", "valid_to")),
    **_each("dim_premises_members fct_counted_failures", PREMISES.on(THROUGH)),
}
# Where a row has a premises' load or its LBC, the premises must be the reader's too.
_OF_A_CONTRACT_OR_OFFER = {
    "fct_contracts": Open(AGENT | GENERATOR | CONTRACT),
    **_each("fct_contract_warnings dim_contract_terms", CONTRACT),
    "fct_contract_backings": Open(AGENT | Own("purchase", "contract_id").on("date")),
    "fct_contract_frontiers": Open(Own("contracted_premises", CONTRACT_AND_PREMISES)),
    "fct_ddv_frontier_days": Open(CONTRACT.on("date") & CONSUMPTION.on("date")),
    "fct_ddvv_differences": Open(AGENT & CONSUMPTION.on("date")),
    "fct_rd_frontier_days": Open(Own("offer", "stage || ' ' || offer_id").on("date") & CONSUMPTION.on("date")),
    # A target is a part of a contract or an offer, and its ceiling shows the LBC.
    **_each("rpt_ceilings rpt_ceiling_hours", AGENT & Names("payee_id") & CONSUMPTION.on("date")),
    "fct_rd_offer_hours": _less(
        Own("offer", "'2 ' || offer_id").on("date"), "merit_rank stack_benefit_cop stack_cost_cop"
    ),
}
# A reason about a premises can give its LBC or its other filings, unless it only says what the register has.
REASON = (AGENT | GENERATOR) & Where(
    "ddv_frontier_id is null or reason in ('frontier_not_registered', 'meter_in_use', 'exports_surplus', 'wrong_agent')"
) | AGENT & Where("is_own_premises") & (Where(f"filed_on <= {THROUGH}") | CONSUMPTION.on(THROUGH))
_OF_THE_OUTLOOK = {
    # A provisional LBC moves with each day's reading, so the premises must be the agent's already.
    "rpt_outlook_days": Open(
        AGENT & CONSUMPTION.on(THROUGH) & (Where("contract_id is null") | Names("contract_agent_id"))
    ),
    **_each("fct_rejection_reasons rpt_outlook_rejections", REASON),
    "rpt_plant_cover": Open(GENERATOR),
}
_CLOSED = {
    **dict.fromkeys(
        ["dim_files", "fct_rejected_lines", "fct_unmatched_rows"], Closed("A file may hold any agent's rows.")
    ),
    "fct_tests_due": Closed("It has the days drawn for tests, and their seed."),
    "rpt_ceiling_meters": Closed("It is for `live`, and a premises' meters may be another retailer's."),
    "rpt_outlook_members": Closed("It has meters that are yet to pass to another agent's premises."),
    "fct_review_flags": Closed("It is the reviewer's list."),
    "fct_rd_days": Closed("A day's payments are often one agent's."),
    "fct_apagar_paga_references": Closed("Its rows name no retailer."),
}

VISIBILITY: dict[str, Open | Closed] = {
    **_PUBLIC,
    **_IN_A_PARTYS_NAME,
    **_OF_A_FRONTIER,
    **_OF_A_PREMISES,
    **_OF_A_CONTRACT_OR_OFFER,
    **_OF_THE_OUTLOOK,
    **_CLOSED,
}
