"""The register's periods, also in marts that were published or closed before it had dates."""

import duckdb

_ALWAYS = "date '1995-01-01' as valid_from, date '2999-12-31' as valid_to"
_NO_CHANGE = "null::bigint as load_id, null::bigint as line_number"
_UNDATED = {
    "dim_frontier_periods": f"""
        select * exclude (name, start_date, end_date), {_ALWAYS}, {_NO_CHANGE},
            null::bigint as factor_load_id, null::bigint as factor_line_number
        from dim_frontiers""",
    "dim_ddv_frontier_periods": f"""
        select ddv_frontier_id, {_ALWAYS}, agent_id, exports_surplus, false as is_deregistered,
            frontier_count as member_count, null::boolean as is_registered, null::text as meter_in_use_by, {_NO_CHANGE}
        from dim_ddv_frontiers""",
    "dim_member_periods": f"select *, {_ALWAYS} from dim_premises_members",
}


def periods(con: duckdb.DuckDBPyConnection, mart: str) -> str:
    """A relation to select from: the mart, or the one period that undated marts imply."""
    return mart if (mart,) in con.execute("show tables").fetchall() else f"({_UNDATED[mart]})"
