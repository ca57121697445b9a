"""The rules of `publishing._visibility` in PostgreSQL's SQL. `{name}` stands for that relation's name in the schema.

They ask two views, which answer for whoever is querying: `_caller`, for the agents that the role stands for, and
`_own_days`, for the days on which each frontier, premises, contract or offer was theirs.
"""

from lineabase.publishing._visibility.own_days import own_days
from lineabase.publishing._visibility.rules import Own

CALLER, OWN_DAYS = "_caller", "_own_days"


class PostgreSQL:
    through = "(select through from {_caller})"

    def relation(self, mart: str) -> str:
        return f"{{{mart}}}"

    def is_reader(self, column: str) -> str:
        return f"{column} = any((select agent_ids from {{_caller}})::text[])"

    def owns(self, rule: Own) -> str:
        """The map is built once a query, so that a row costs one look-up."""
        by_id = f"select jsonb_object_agg(id, days) from {{_own_days}} where subject = '{rule.subject}'"
        days = f"(({by_id}) ->> ({rule.id}))::datemultirange"
        if not rule.days:
            return f"{days} is not null"
        first, last = rule.days
        if first == last:
            return f"{days} @> ({first})"
        return f"{days} {'@>' if rule.needs_every_day else '&&'} {_period(first, last)}"


def helpers(open_sample_days: bool) -> dict[str, str]:
    """The two views. They read as the schema's owner, past the policies that rest on them."""
    return {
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
        OWN_DAYS: " union all ".join(
            f"select '{subject}' as subject, id, range_agg({_period('valid_from', 'valid_to')}) as days "
            f"from ({spans}) as spans group by id"
            for subject, spans in own_days(PostgreSQL(), open_sample_days).items()
        ),
    }


def _period(first: str, last: str) -> str:
    """Null where the ends cross, on which `daterange` raises an error, or where one is null, which it takes as open."""
    return f"case when {first} <= {last} then daterange({first}, {last}, '[]') end"
