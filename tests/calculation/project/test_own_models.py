"""A workspace's own models are built, audited and published with the product's."""

import re
import shutil
from types import SimpleNamespace

import pytest
from small_market import NEXT_DAY, reports, snapshot
from support import query, settle, write_extract

from lineabase.calculation import own_package
from lineabase.workspace import Workspace
from lineabase.workspace.errors import LineabaseError

pytestmark = pytest.mark.slow


def test_they_are_published_with_their_hooks_seeds_macros_and_comments(extended):
    workspace = extended.workspace
    assert "2 of them the workspace's own" in extended.output
    assert query(workspace, "from rpt_use_by_zone") == [("north", 9600, "hooked"), ("south", 4800, "hooked")]
    described = "select comment from duckdb_columns() where table_name = 'rpt_use_by_zone' and column_name = 'zone'"
    assert query(workspace, described) == [("A zone of ours.",)]
    assert query(workspace, "select own_models, own_digest is not null from dim_publication") == [
        ("rpt_limits, rpt_use_by_zone", True)
    ]


def test_they_change_none_of_the_products_marts_nor_its_version(extended, settled_original):
    before, after = snapshot(settled_original), snapshot(extended.workspace)
    assert {mart for mart in after if after[mart] != before.get(mart)} <= {
        "dim_publication",
        "rpt_limits",
        "rpt_use_by_zone",
    }
    version = "select code_version from dim_publication"
    assert query(extended.workspace, version) == query(settled_original, version)
    assert query(settled_original, "select own_models, own_digest from dim_publication") == [(None, None)]


def test_the_callers_dbt_variables_do_not_reach_the_audit_and_a_warning_is_shown(extended):
    assert int(re.search(r"(\d+) data tests passed", extended.output)[1]) > 100
    assert f"warning: no_note in {extended.workspace.root / 'models' / 'own.yml'} (1)" in extended.output


def test_dbt_works_within_the_memory_limit_and_can_spill(extended):
    assert query(extended.workspace, "select memory, spills from rpt_limits") == [("1.3 GiB", True)]


def test_a_fault_names_the_users_file_and_publishes_nothing(extended):
    # In place, since dbt would parse the project again for a copy's seeds.
    workspace, before = extended.workspace, snapshot(extended.workspace)
    saved = shutil.copytree(workspace.root, workspace.root.with_name("saved"))
    try:
        write_extract(workspace, "readings_3.csv", reports(NEXT_DAY, NEXT_DAY, kwh=900))
        failure = settle(workspace, expect=1).err
        assert f"dbt failed in {workspace.root / 'models/limits/rpt_limits.sql'}" in failure
        assert "nine times the usual" in failure

        write_extract(workspace, "readings_4.csv", reports(NEXT_DAY, NEXT_DAY, kwh=200))
        assert f"use_is_modest in {workspace.root / 'tests/use_is_modest.sql'} (1)" in settle(workspace, expect=1).err
        assert snapshot(workspace) == before
    finally:
        shutil.rmtree(workspace.root)
        saved.rename(workspace.root)


REFUSED = {
    "by_ref": ("select * from {{ ref('stg_rd_reserve_prices') }}", "confidential"),
    "by_source": ("select * from {{ source('raw', 'rd_reserve_prices') }}", "confidential"),
    "by_name": ("select * from RAW_rd_reserve_prices", "confidential"),
    "by_hook": ("{{ config(post_hook='insert into {{ this }} from stg_rd_reserve_prices') }} select 1", "confidential"),
    "raw_readings": ("select 1", "another name"),
    "elsewhere": ("{{ config(schema='mine') }} select 1", "one schema"),
    "in_months": ("{{ config(materialized='monthly_parquet') }} select 1", "make it a `table`"),
    "not_loaded": ("select * from {{ ref('stg_bills') }}", "tag this model `needs_bills` too"),
}
ADMITTED = {
    "only_mentions": "-- Unlike stg_rd_reserve_prices, this is public.\nselect * from {{ ref('fct_rd_offers') }}",
    "waits_for_bills": "{{ config(tags=['needs_bills']) }} select * from {{ ref('stg_bills') }}",
}


def test_what_would_publish_the_reserve_price_or_replace_a_table_is_refused_before_it_runs(settled, write_files):
    models = {name: sql for name, (sql, _) in REFUSED.items()} | ADMITTED
    write_files(settled.root, {f"models/{name}.sql": sql for name, sql in models.items()})
    before = snapshot(settled)

    faults = dict(re.findall(r"models/(\w+)\.sql: (.*)", settle(settled, expect=1).err))

    assert faults.keys() == REFUSED.keys()
    assert [name for name, (_, expected) in REFUSED.items() if expected not in faults[name]] == []
    assert snapshot(settled) == before


def test_a_confidential_table_that_only_a_macro_names_is_found_in_the_compiled_sql(settled_original):
    node = SimpleNamespace(
        package_name="workspace", original_file_path="../../models/a.sql", compiled_code="from raw_rd_reserve_prices"
    )
    with pytest.raises(LineabaseError, match=r"models/a\.sql: it reads raw_rd_reserve_prices"):
        own_package.check_compiled(settled_original, [node])


def test_a_file_that_does_not_parse_is_named(settled, write_files):
    write_files(settled.root, {"macros/broken.sql": "{% macro broken( %}{% endmacro %}"})
    assert str(settled.root / "macros/broken.sql") in settle(Workspace.open(settled.root), expect=1).err
