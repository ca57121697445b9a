"""The values that a run passes to the dbt project, which reads them with the macro `run_fact`."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from lineabase.calculation.engines import build_database, engine_for
from lineabase.workspace import Workspace
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.parameters import dated_values
from lineabase.workspace.plan import Plan
from lineabase.workspace.settings import Baseline, ParameterOverride, Rules

DAWN = "1995-01-01"
# A unit test must give the same result in any workspace, so it runs in this one unless it overrides a fact.
UNIT_TEST_RUN = {"first_day": DAWN, "through": "2024-10-31", "first_new_day": DAWN, "last_published_load": 0}


def run_facts(workspace: Workspace, plan: Plan) -> dict[str, Any]:
    settings = workspace.settings
    return {
        "first_day": plan.first_day,
        "through": plan.through,
        "first_new_day": plan.first_new_day,
        "last_published_load": plan.last_published_load,
        "loaded": sorted({load.kind for load in Ledger(workspace.archive).active_loads}),
        **_rules(settings.rules, settings.baseline, settings.parameters),
        "in_unit_tests": {**UNIT_TEST_RUN, "loaded": [], **_rules(Rules(), Baseline(), [])},
        "database": str(build_database(workspace)),
        "build_folder": str(workspace.build),
        "bulk": {
            "path": str(workspace.bulk),
            "pattern": engine_for(workspace, plan).pattern(workspace.bulk),
            "folders": plan.folders,
            "new_folder": f"{{model}}/{{period}}_{plan.build_id}",
            "splits_months": plan.splits_months,
            "batch_rows": 10**15 if plan.target == "spark" else settings.engine.rows_at_once,
        },
    }


def _rules(rules: Rules, baseline: Baseline, overrides: Sequence[ParameterOverride]) -> dict[str, Any]:
    return {
        **asdict(rules),
        **{f"baseline_{name}": value for name, value in asdict(baseline).items()},
        **dated_values(overrides),
        # A trial build sets one of these to false, with a var, to learn what would be paid with the computed figures.
        "official_lbcs_rule": True,
        "official_tests_rule": True,
    }
