"""What an agent may read of each mart. A mart that is not named here is closed to agents.

A policy is a condition on a row. It asks two views, which answer for whoever is querying: `_caller`, for the agents
that the role stands for, and `_own_days`, for the days on which each frontier, premises, contract or offer was theirs.
`{name}` stands for that relation's name in the schema.
"""

from dataclasses import dataclass

CALLER, OWN_DAYS = "_caller", "_own_days"
IS_AGENT = "(select is_agent from {_caller})"


@dataclass(frozen=True)
class Policy:
    rows: str
    # Columns from which another agent's price or load could be worked out. The public site withholds them too.
    withheld: tuple[str, ...] = ()


def _is_caller(column: str) -> str:
    return f"{column} = any((select agent_ids from {{_caller}})::text[])"


def _own_days(subject: str, column: str) -> str:
    """Null where it was never the caller's. The map is built once a query, so that a row costs one look-up."""
    days = f"select jsonb_object_agg(id, days) from {{_own_days}} where subject = '{subject}'"
    return f"(({days}) ->> ({column}))::datemultirange"


def _period(first: str, last: str) -> str:
    """Both ends are included, and a null end is open. `daterange` raises an error on ends that cross."""
    return f"case when {first} > {last} then 'empty' else daterange({first}, {last}, '[]') end"


_AGENT, _GENERATOR = _is_caller("agent_id"), _is_caller("generator_id")
_FRONTIER, _PREMISES = _own_days("frontier", "frontier_id"), _own_days("premises", "ddv_frontier_id")
_CONTRACT = _own_days("contract", "contract_id")
_MONTH = "daterange(month, (month + interval '1 month')::date)"


def _offer(stage: str) -> str:
    """The two stages may use one id for different offers."""
    return _own_days("offer", f"{stage} || ' ' || offer_id")


def _each(marts: str, rows: str) -> dict[str, Policy]:
    return dict.fromkeys(marts.split(), Policy(rows))


POLICIES = {
    # The public's.
    **_each("dim_days dim_parameters dim_publication dim_versions fct_critical_hours rpt_test_results", "true"),
    "rpt_data_quality": Policy("true", withheld=("kwh",)),
    "fct_rd_hours": Policy("true", withheld=("cost_cop", "delta_cop_kwh")),
    "rpt_rd_daily_prices": Policy("true", withheld=("net_savings_cop",)),
    "rpt_rd_indicators": Policy(
        "true",
        withheld=(
            *("mean_price_cop_mwh", "weighted_price_cop_mwh", "stage_1_cost_cop", "stage_2_cost_cop", "deviation_cop"),
            *("activation_cost_cop", "net_savings_cop", "verified_kwh", "delivery_rate"),
        ),
    ),
    "rpt_uncontracted_capacity": Policy(f"{_AGENT} or frontiers_with_lbc not in (1, 2)"),
    # Those that name their party.
    "dim_agents": Policy(f"{_AGENT} or {_own_days('counterparty', 'agent_id')} is not null"),
    **_each(
        """dim_frontiers dim_frontier_periods dim_ddv_frontiers dim_ddv_frontier_periods fct_rd_offers
        fct_rd_cost_shares fct_savings fct_statement_lines fct_adjustments rpt_agent_statements fct_apagar_paga_bills
        rpt_apagar_paga_balances rpt_apagar_paga_demand""",
        _AGENT,
    ),
    **_each(
        "fct_plant_days fct_firm_energy_hours fct_deductions fct_deduction_days rpt_generator_statements", _GENERATOR
    ),
    **_each("dim_contract_periods fct_ddv_contract_days", f"{_AGENT} or {_GENERATOR}"),
    "fct_restatements": Policy(_AGENT, withheld=("files_added", "files_withdrawn")),
    # A frontier's, on the days on which it was the agent's.
    **_each(
        """fct_readings fct_readings_hourly fct_reports fct_confirmations fct_out_of_range_hours fct_format_faults
        fct_meter_notices fct_temperatures""",
        f"{_FRONTIER} @> date",
    ),
    **_each("fct_monthly_curves fct_typical_curves fct_curve_overrides", f"{_FRONTIER} && {_MONTH}"),
    # A premises', likewise.
    **_each(
        """fct_premises_days rpt_premises_days rpt_premises_hours fct_event_days fct_baseline_days fct_baseline_hours
        fct_declared_baselines fct_tests fct_ddv_2010_baselines fct_ddv_2010_days fct_rd_2015_hours fct_rd_2015_days""",
        f"{_PREMISES} @> date",
    ),
    **_each("fct_baseline_samples fct_earlier_history", f"{_PREMISES} @> date and {_PREMISES} @> calculated_on"),
    "fct_ddv_2010_indices": Policy(f"{_PREMISES} @> calculated_on"),
    **_each("fct_baselines fct_baseline_curves", f"{_PREMISES} && {_period('calculated_on', 'valid_until')}"),
    "fct_sanctions": Policy(f"{_PREMISES} && {_period('start_date', 'end_date')}"),
    "fct_sanction_tests": Policy(f"{_PREMISES} @> test_date"),
    "fct_failed_test_counters": Policy(f"{_PREMISES} && {_MONTH}"),
    "dim_member_periods": Policy(f"{_PREMISES} && {_period('valid_from', 'valid_to')}"),
    "dim_premises_members": Policy(f"{_PREMISES} @> (select through from {{_caller}})"),
    # A contract's or an offer's. Where a row has a premises' load, the premises must be the agent's too.
    "fct_contracts": Policy(f"{_AGENT} or {_GENERATOR} or {_CONTRACT} is not null"),
    "fct_contract_warnings": Policy(f"{_CONTRACT} is not null"),
    "fct_contract_backings": Policy(f"{_AGENT} or {_own_days('purchase', 'contract_id')} @> date"),
    "fct_contract_frontiers": Policy(f"{_CONTRACT} && {_PREMISES}"),
    "fct_ddv_frontier_days": Policy(f"{_CONTRACT} @> date and {_PREMISES} @> date"),
    "fct_rd_frontier_days": Policy(f"{_offer('stage')} @> date and {_PREMISES} @> date"),
    "fct_rd_offer_hours": Policy(
        f"{_offer('2')} @> date", withheld=("merit_rank", "stack_benefit_cop", "stack_cost_cop")
    ),
}
# Closed on purpose, each with its reason.
CLOSED = {
    **dict.fromkeys(["dim_files", "fct_rejected_lines", "fct_unmatched_rows"], "A file may hold any agent's rows."),
    "fct_tests_due": "It has the days drawn for tests, and their seed.",
    "fct_review_flags": "It is the reviewer's list.",
    "fct_rd_days": "A day's payments are often one agent's.",
    "fct_apagar_paga_references": "Its rows name no retailer.",
}

# They read as the schema's owner, past the policies that rest on them.
HELPERS = {
    CALLER: """
        select
            count(*) > 0 as is_agent,
            array_remove(array_agg(agent_id), null) as agent_ids,
            (select through from {dim_publication}) as through
        from {_readers} as readers
        left join unnest(readers.agent_ids) as agent_id on true
        where readers.agent_ids is not null and pg_has_role(readers.role::oid, 'usage')
            -- A superuser has every role.
            and row_security_active(readers.tableoid)
    """,
    OWN_DAYS: f"""
        select 'frontier' as subject, frontier_id as id, range_agg({_period("valid_from", "valid_to")}) as days
        from {{dim_frontier_periods}} where {_AGENT} group by frontier_id
        union all
        select 'premises', ddv_frontier_id, range_agg({_period("valid_from", "valid_to")})
        from {{dim_ddv_frontier_periods}} where {_AGENT} group by ddv_frontier_id
        union all
        select 'contract', contract_id, range_agg({_period("valid_from", "valid_to")})
        from (
            select contract_id, valid_from, valid_to from {{dim_contract_periods}} where {_AGENT} or {_GENERATOR}
            union all
            select contract_id, date, null from {{fct_contract_backings}} where {_AGENT} and status = 'admitted'
        ) as parties
        group by contract_id
        union all
        select 'purchase', contract_id, range_agg({_period("valid_from", "valid_to")})
        from {{dim_contract_periods}} where {_GENERATOR} group by contract_id
        union all
        select distinct 'counterparty', party, datemultirange()
        from {{dim_contract_periods}}, unnest(array[agent_id, generator_id]) as party
        where ({_AGENT} or {_GENERATOR}) and party is not null
        union all
        select 'offer', stage || ' ' || offer_id, range_agg(daterange(date, date, '[]'))
        from {{fct_rd_offers}} where {_AGENT} group by stage, offer_id
    """,
}
