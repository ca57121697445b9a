"""The filings ahead that will be rejected or void, as `status` and a dry run name them."""

from typing import Any

import duckdb

from lineabase.reports._agenda import is_published
from lineabase.workspace import marts

MART = "rpt_outlook_rejections"
TITLE = "Filings ahead that will be rejected"


def rejected_ahead(con: duckdb.DuckDBPyConnection, relation: str = MART) -> list[dict[str, Any]] | None:
    """A row for each filing, and for each day of a contract's programmes. None if the marts have no outlook."""
    if not is_published(con, relation):
        return None
    return marts.rows(
        con,
        f"""
        select kind, id, min(date) as date, agent_id, string_agg(distinct reason, ' ' order by reason) as reasons,
            string_agg(distinct ddv_frontier_id, ' ' order by ddv_frontier_id) as ddv_frontier_ids
        from {relation} group by kind, id, stage, agent_id, case when kind != 'offer' then date end
        order by 3, kind, id, agent_id, reasons
        """,
    )
