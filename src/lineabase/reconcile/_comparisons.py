"""Reads the marts that set the ASIC's figures beside ours."""

from datetime import date
from typing import Any

import duckdb

from lineabase.reconcile._results import Difference

# Each figure's mart, with the columns of a `Difference` that it has under other names.
QUERIES = {
    "lbc": """
        select *, day_type as kind, official_lbc_kwh as official_kwh, computed_lbc_kwh as our_kwh,
            case when agrees then 'agrees' when official_lbc_kwh = 0 then 'official_zero'
                when tier = 'short_history' then tier else 'unexplained' end as cause
        from fct_lbc_differences
    """,
    "test": "select *, contract_id as reference, computed_result as our_result from fct_test_differences",
    "ddvv": """
        select *, contract_id as reference, official_ddvv_kwh as official_kwh, ddvv_kwh as our_kwh
        from fct_ddvv_differences
    """,
    "contract_total": """
        select *, contract_id as reference, official_ddvv_kwh as official_kwh, ddvv_kwh as our_kwh
        from fct_contract_differences where cause is not null
    """,
    "rd": """
        select *, offer_id as reference, official_verified_kwh as official_kwh, verified_kwh as our_kwh
        from fct_rd_differences
    """,
}
_PREMISES_EVER_PAID_FOR = """
    select ddv_frontier_id from dim_ddv_frontier_periods where agent_id = $agent
    union
    select ddv_frontier_id
    from (
        select contract_id, ddv_frontier_id from fct_contract_frontiers
        union select contract_id, ddv_frontier_id from fct_contract_backings
    )
    semi join (from dim_contract_periods where agent_id = $agent) using (contract_id)
"""
_FIELDS = set(Difference.__dataclass_fields__) - {"figure", "row"}


def rows(con: duckdb.DuckDBPyConnection, sql: str, **values: object) -> list[dict[str, Any]]:
    result = con.execute(sql, values)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def read_comparisons(con: duckdb.DuckDBPyConnection, agent_id: str | None) -> list[Difference]:
    """Of every month, and with those that agree."""
    return [
        Difference(figure, row=row, **{name: value for name, value in row.items() if name in _FIELDS})
        for figure, sql in QUERIES.items()
        for row in rows(con, f"from ({sql}) where {_scope(figure)} order by all", agent=agent_id)
    ]


def _scope(figure: str) -> str:
    """Another agent's LBC or test can reach this one's pay, once a premises or a contract has changed hands."""
    own = "$agent::text is null or agent_id = $agent"
    return f"{own} or ddv_frontier_id in ({_PREMISES_EVER_PAID_FOR})" if figure in ("lbc", "test") else own


def is_of_month(item: Difference, month: date | None) -> bool:
    """An LBC is of each month in which it is in force. So is an earlier LBC or test that changes the month's pay."""
    if month is None or any(kwh or cop for kwh, cop in item.by_payee.values()):
        return True
    last = (item.row["valid_until"] or date.max) if item.figure == "lbc" else item.date
    return item.date.replace(day=1) <= month <= last
