"""A stored month is rebuilt only when `int_rebuild_scope` sees a change, so it must see all that a bulk model reads."""

import pytest

from lineabase.calculation import dbt
from lineabase.calculation.console import published_plan
from lineabase.intake.extracts import EXTRACTS

INPUTS, SCOPE = "model.lineabase.int_rebuild_inputs", "model.lineabase.int_rebuild_scope"


@pytest.fixture
def nodes(settled):
    return dbt.manifest(settled, published_plan(settled)).nodes


def extracts_behind(models, parents):
    """The scope says which rows to build and not what they hold, so what only it reads does not count."""
    seen, waiting = set(), set(models)
    while waiting:
        seen |= waiting
        waiting = {parent for node in waiting for parent in parents.get(node, ())} - seen - {SCOPE}
    return {node.rpartition(".")[2] for node in seen if node.startswith("source.")} & EXTRACTS.keys()


def unwatched(nodes, without=None):
    parents = {name: set(node.depends_on_nodes) for name, node in nodes.items()}
    parents[INPUTS].discard(without)
    bulk = [name for name, node in nodes.items() if node.config.materialized == "monthly_parquet"]
    return extracts_behind(bulk, parents) - extracts_behind([INPUTS], parents)


def test_every_extract_that_a_bulk_model_rests_on_is_among_the_rebuild_inputs(nodes):
    # Reports are too many to compare, so the scope takes those of the loads that changed.
    assert unwatched(nodes) == {"readings"}
    assert "source.lineabase.raw.changed_reports" in nodes[SCOPE].depends_on_nodes
    assert unwatched(nodes, without="model.lineabase.stg_meter_faults") == {"readings", "meter_faults"}
