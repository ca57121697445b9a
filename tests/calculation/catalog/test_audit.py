"""The data tests can fail: dbt runs each on a copy of the demo, damaged in the way that it guards against."""

import shutil

import duckdb
import pytest

from lineabase.calculation import dbt, transform
from lineabase.calculation.console import published_plan
from lineabase.calculation.engines import build_database
from lineabase.workspace import Workspace
from lineabase.workspace.errors import GateStoppedError

pytestmark = pytest.mark.slow

ESTIMATED_DAY = """
    select ddv_frontier_id, date, date + 1 as calculated_on
    from fct_readings join dim_premises_members using (frontier_id)
    where source = 'typical_curve' limit 1
"""


def one_row(table, change, where="true"):
    return f"update {table} set {change} where rowid = (select min(rowid) from {table} where {where})"


def view_with(view, change):
    return f"create table kept_{view} as from {view}; create or replace view {view} as select {change} from kept_{view}"


DAMAGE = {
    "grain_dim_agents": "insert into dim_agents from dim_agents limit 1",
    "grain_dim_files": one_row("dim_files", "load_id = null"),
    "grain_fct_baselines": one_row("fct_baselines", "lbc_kwh = lbc_kwh - 0.001", "tier = 'full'"),
    "grain_fct_tests": one_row("fct_tests", "result = null"),
    "grain_fct_reports": view_with("fct_reports", "* replace (-kwh as kwh)"),
    "grain_fct_readings_hourly": view_with("fct_readings_hourly", "* replace (1 as hour)"),
    "cost_shares_add_up_to_payments": one_row("fct_rd_cost_shares", "cost_cop = cost_cop + 0.01"),
    "savings_add_up_to_contracts_and_offers": one_row(
        "fct_ddv_contract_days", "ddvv_kwh = ddvv_kwh + 0.001", "ddvv_kwh > 0"
    ),
    "admitted_contracts_never_overlap": """
        insert into int_admitted_frontiers
        select * replace ('late' as contract_id, end_date as start_date) from int_admitted_frontiers limit 1
    """,
    "estimated_days_earn_nothing": f"insert into fct_baseline_samples by name {ESTIMATED_DAY}",
    "every_registered_day_has_a_baseline": "delete from fct_baseline_days where rowid = 0",
    "statements_tie_to_their_lines": one_row("rpt_generator_statements", "net_cop = null", "net_cop is not null"),
    "agents_and_generators_add_up_to_0": one_row(
        "fct_statement_lines", "amount_cop = null", "role = 'generator' and concept = 'ddv_availability'"
    ),
    "statement_lines_tie_to_their_days": one_row("fct_savings", "saved_kwh = saved_kwh + 0.001"),
}


@pytest.fixture(scope="module")
def damaged(demo, tmp_path_factory):
    workspace = Workspace.open(shutil.copytree(demo.root, tmp_path_factory.mktemp("audit") / "demo"))
    with duckdb.connect(str(build_database(workspace))) as con:
        for statement in DAMAGE.values():
            con.execute(statement)
    return workspace


@pytest.fixture(scope="module")
def results(damaged):
    outcome = dbt.invoke(damaged, published_plan(damaged), ["test", "--select", *DAMAGE, "grain_dim_days"])
    return {result.node.name: result.status for result in outcome.result.results}


@pytest.mark.parametrize("name", DAMAGE)
def test_the_damage_is_caught(results, name):
    assert results[name] == "fail"


def test_an_undamaged_model_passes(results):
    assert results["grain_dim_days"] == "pass"


def test_a_runs_audit_names_each_model_whose_grain_is_broken(damaged):
    with pytest.raises(GateStoppedError) as stopped:
        transform.audit(damaged, published_plan(damaged))
    broken = [name.removeprefix("grain_") for name in DAMAGE if name.startswith("grain_")]
    assert [model for model in broken if f" {model} (" not in str(stopped.value)] == []
