"""Each mart keeps its columns and types. dbt enforces that in every run, but for the marts with a column an hour."""

from contracts import breaches, promised, published
from support import altered_marts


def test_the_demo_keeps_every_contract(demo):
    assert len(published(demo)) > 60
    assert breaches(demo) == []


def test_a_market_without_the_optional_extracts_keeps_them_too(settled_original, demo):
    """It lacks only the mart that repeats an extract which it was never sent."""
    assert published(settled_original).keys() == published(demo).keys() - {"dim_capabilities"}
    assert breaches(settled_original) == []


def test_a_column_that_is_lost_or_retyped_is_a_breach(settled_original, tmp_path):
    changes = "alter table fct_baseline_curves drop kwh_24; alter table fct_baselines alter lbc_kwh type double"
    assert breaches(altered_marts(settled_original, tmp_path, changes)) == [
        ("fct_baseline_curves", "kwh_24", "DECIMAL(18,3)", None),
        ("fct_baselines", "lbc_kwh", "DECIMAL(18,3)", "DOUBLE"),
    ]


def test_no_figure_is_promised_in_binary_floating_point():
    assert not {"DOUBLE", "FLOAT", "REAL"} & {kind for columns in promised().values() for kind in columns.values()}
