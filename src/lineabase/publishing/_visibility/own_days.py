"""The days on which each frontier, premises, contract and offer was the reader's, as the marts tell."""

from lineabase.publishing._visibility.rules import Dialect

FRONTIER_AND_CURVE = "curve_day_type || ' ' || frontier_id"
# The length keeps apart two pairs of ids that would spell the same text.
CONTRACT_AND_PREMISES = "length(contract_id) || ' ' || contract_id || ddv_frontier_id"


def own_days(dialect: Dialect, open_sample_days: bool) -> dict[str, str]:
    """For each subject, a query of `id`, `valid_from` and `valid_to`. An agent may read all that these return."""
    mart, agent, generator = dialect.relation, dialect.is_reader("agent_id"), dialect.is_reader("generator_id")

    def periods(name: str, key: str, whose: str) -> str:
        return f"select {key} as id, valid_from, valid_to from {mart(name)} where {whose}"

    premises = periods("dim_ddv_frontier_periods", "ddv_frontier_id", agent)
    contracts = periods("dim_contract_periods", "contract_id", f"{agent} or {generator}")
    frontiers = periods("dim_frontier_periods", "frontier_id", agent)
    consumption = _consumption(dialect, frontiers)
    revealing = _revealing_curves(dialect, frontiers)
    return {
        "frontier": frontiers,
        "revealing_curve": f"""
            select {FRONTIER_AND_CURVE} as id, month as valid_from, month as valid_to from {revealing}""",
        "revealing_range": f"""
            select frontier_id as id, date as valid_from, date as valid_to
            from {revealing} join {mart("dim_days")} using (month, curve_day_type)""",
        "premises": premises,
        "consumption": consumption,
        # The calculation dates of the baselines whose sample days are open, whoever had the meters.
        "open_sample": f"""
            select id, calculated_on as valid_from, calculated_on as valid_to
            from {mart("fct_baselines")} join ({consumption}) as own on id = ddv_frontier_id
            where {str(open_sample_days).lower()}
                and calculated_on <= valid_to
                and least(valid_until, (select through from {mart("dim_publication")})) >= valid_from""",
        # The days of its premises for which another agent is paid, under a contract or an offer that stayed with it.
        "paid_to_another": f"""
            select id, date as valid_from, date as valid_to
            from {mart("fct_savings")} join ({premises}) as own on id = ddv_frontier_id
            where date between valid_from and valid_to and not {agent} and programme != 'apagar_paga'""",
        "contract": contracts,
        "purchase": periods("dim_contract_periods", "contract_id", generator),
        "contracted_premises": f"""
            select
                {CONTRACT_AND_PREMISES} as id,
                greatest(contracts.valid_from, premises.valid_from) as valid_from,
                least(contracts.valid_to, premises.valid_to) as valid_to
            from {mart("fct_contract_frontiers")}
            join ({contracts}) as contracts on contracts.id = contract_id
            join ({consumption}) as premises on premises.id = ddv_frontier_id
            where contracts.valid_from <= premises.valid_to and premises.valid_from <= contracts.valid_to""",
        "counterparty": " union all ".join(
            periods("dim_contract_periods", party, f"({agent} or {generator}) and {party} is not null")
            for party in ("agent_id", "generator_id")
        ),
        # The two stages may use one id for different offers.
        "offer": f"""
            select stage || ' ' || offer_id as id, date as valid_from, date as valid_to
            from {mart("fct_rd_offers")} where {agent}""",
    }


def _revealing_curves(dialect: Dialect, frontiers: str) -> str:
    """The curves with a history of one or two days, of the reader's frontiers that had been a rival's before."""
    return f"""(
        select frontier_id, month, curve_day_type
        from {dialect.relation("dim_frontier_periods")}
        join {dialect.relation("fct_monthly_curves")} using (frontier_id)
        where frontier_id in (select id from ({frontiers}) as own) and not {dialect.is_reader("agent_id")}
            and valid_from < month and history_days in (1, 2)
    ) as curves"""


def _consumption(dialect: Dialect, frontiers: str) -> str:
    """A premises' own days, but while it is not registered only those on which all its meters were the reader's too.

    Anyone can list a meter. Only a registration shows that its user has chosen the agent (DDV art. 7, stage 3).
    These spans never overlap: each starts with one of the members' periods, and ends with the first of them to end.
    """
    premises = f"select * from {dialect.relation('dim_ddv_frontier_periods')} where {dialect.is_reader('agent_id')}"
    meters = f"""
        select
            premises.ddv_frontier_id as id,
            premises.member_count,
            greatest(premises.valid_from, frontiers.valid_from) as valid_from,
            least(premises.valid_to, frontiers.valid_to) as valid_to
        from ({premises}) as premises
        join {dialect.relation("dim_member_periods")} as members
            on members.ddv_frontier_id = premises.ddv_frontier_id
            and premises.valid_from between members.valid_from and members.valid_to
        join ({frontiers}) as frontiers on frontiers.id = members.frontier_id
        where not premises.is_registered
            and frontiers.valid_from <= premises.valid_to and premises.valid_from <= frontiers.valid_to"""
    return f"""
        select ddv_frontier_id as id, valid_from, valid_to from ({premises}) as premises
        where is_registered or member_count = 0
        union all
        select * from (
            with meters as ({meters})
            select starts.id, starts.valid_from, min(meters.valid_to) as valid_to
            from (select distinct id, valid_from from meters) as starts
            join meters on meters.id = starts.id and starts.valid_from between meters.valid_from and meters.valid_to
            group by starts.id, starts.valid_from
            having count(*) = min(meters.member_count)
        ) as unregistered"""
