"""The fallback gate: the rebuilt readings are complete and match their reports, and the last day's feed arrived."""

import pyarrow as pa

from lineabase.calculation.engines import engine_for
from lineabase.gates import own
from lineabase.gates._unused_parts import unused_parts
from lineabase.gates.format import together
from lineabase.gates.session import gate_for
from lineabase.intake import raw
from lineabase.workspace import Workspace, database
from lineabase.workspace.errors import GateStoppedError
from lineabase.workspace.own_suites import own_suites
from lineabase.workspace.plan import Plan
from lineabase.workspace.sql import literal

BATCH_ROWS = 1_000_000


def fallback_gate(workspace: Workspace, plan: Plan) -> str:
    engine, warnings = engine_for(workspace, plan), list[str]()
    with database.connect(workspace) as con, gate_for(workspace) as gate:
        engine.attach(con)
        batches = con.sql(f"from {engine.table('int_fallback_facts')}").to_arrow_reader(BATCH_ROWS)
        for batch in together(batches, BATCH_ROWS):
            names = batch.select(["frontier_id", "month"])
            facts = batch.drop_columns(names.column_names).to_pandas()
            for breach in gate.check("fallback", facts, plan.build_id, names):
                example = batch.slice(breach.rows[0], 1).to_pylist()[0]
                raise GateStoppedError(
                    f"the fallback gate stopped the run, and nothing was published: {breach.meta['failure']} "
                    f"({len(breach.rows)} frontier-months, such as {example['frontier_id']} in "
                    f"{example['month']:%Y-%m}). "
                    f"Run again with --full-refresh; if it persists, it is a bug in lineabase. See {gate.docs}"
                )
            for suite in own_suites(workspace, "fallback"):
                own.judge(gate, suite, own.as_frame(batch), names, plan.build_id, warnings)

        periods = plan.folders["fct_readings"]
        last_period = workspace.bulk / periods[max(periods)]
        last_day = con.execute(f"""
            select count(*) as frontiers, count(*) filter (source in ('typical_curve', 'missing')) as estimated,
                coalesce(estimated / nullif(frontiers, 0), 0) as estimated_share
            from {raw.parquet(last_period.glob("*.parquet"))} where date = {literal(plan.through)}
        """).df()
        summary = f"{last_day.estimated[0]:,} of {last_day.frontiers[0]:,} frontiers estimated on {plan.through}"
        names = pa.table({"date": [plan.through], "frontiers": last_day.frontiers, "estimated": last_day.estimated})
        if gate.check("last_day", last_day, plan.build_id, names, plan.accept_estimates):
            if not plan.accept_estimates:
                raise GateStoppedError(
                    f"the fallback gate stopped the run, and nothing was published: {summary}, so that day's "
                    "readings seem not to have arrived. Put them in the inbox and run again, settle an earlier day "
                    f"with --through, or pass --accept-estimates. See {gate.docs}"
                )
            summary += ", accepted"
        for suite in own_suites(workspace, "last_day"):
            own.judge(gate, suite, last_day, names, plan.build_id, warnings, plan.accept_estimates)
        warnings += unused_parts(workspace, plan, con)
    return "\n".join([summary, *warnings])
