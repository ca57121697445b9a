"""Names the newly loaded parts of a day that were not used, so that no correction is dropped silently."""

import duckdb

from lineabase.intake import raw
from lineabase.workspace import Workspace
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Plan

_WHY = {
    "length_in_doubt": (
        "the spacing of its times suggests longer intervals than those already loaded for that day; if they are "
        "longer, give both interval_start and interval_end, or set interval_minutes"
    ),
    "no_whole_hour": "it covers no whole hour of the day's report; send every interval of the hours to correct",
    "misfit": "with the readings already loaded, the register would decrease or the meter's serial would change",
    "value_count": "the day still lacks values",
}


def unused_parts(workspace: Workspace, plan: Plan, con: duckdb.DuckDBPyConnection) -> list[str]:
    """A sentence for each cause, with the first part that has it."""
    rebuilt = [folder for folder in plan.folders["fct_reports"].values() if folder.endswith(plan.build_id)]
    files = [file for folder in rebuilt for file in (workspace.bulk / folder).glob("*.parquet")]
    if not files:
        return []
    found = con.execute(f"""
        select part[6] as outcome, count(*), min((date, frontier_id, part[1]::bigint, part[2]::bigint))
        from (
            select frontier_id, date, string_split(unnest(string_split(parts, ' ')), ':') as part
            from {raw.parquet(files)} where parts is not null
        )
        where outcome not in ('used', 'replaced') and part[1]::bigint > {plan.last_published_load:d}
        group by outcome order by outcome
    """).fetchall()
    loaded = Ledger(workspace.archive).files if found else []
    names = {load.load_id: file.name for file in loaded for load in file.loads}
    return [
        f"{count:,} part(s) of a day not used, such as {names[load_id]}, line {line} ({frontier} on {day}): "
        + _WHY.get(outcome, f"it or its day is unusable ({outcome})")
        for outcome, count, (day, frontier, load_id, line) in found
    ]
