"""What keeps a run's dbt the one that was meant: its project, its version, its audit and its arithmetic."""

import shutil
import sys
from dataclasses import replace
from types import SimpleNamespace

import pytest
from small_market import seed_market
from support import REPOSITORY, lineabase, new_workspace

from lineabase.calculation import dbt, spark, transform
from lineabase.calculation.console import published_plan
from lineabase.pipeline import RunRequest, run_step
from lineabase.workspace import digests
from lineabase.workspace.errors import LineabaseError, UsageError
from lineabase.workspace.plan import Plan

PROJECT = REPOSITORY / "dbt_project"


@pytest.mark.slow
def test_an_audit_that_ran_no_test_fails(settled, monkeypatch):
    monkeypatch.setattr(transform, "_left_out", lambda *_: ["test_type:data"])
    monkeypatch.setattr(transform, "_grains_that_hold", lambda *_: [])
    with pytest.raises(LineabaseError, match="ran none"):
        transform.audit(settled, published_plan(settled))


@pytest.mark.parametrize("option", [["--project-dir", "mine"], ["--project-dir=mine"], ["-t", "spark"]])
def test_lineabase_dbt_refuses_an_option_that_it_would_override(settled_original, option):
    done = lineabase("dbt", "-w", settled_original.root, "compile", *option)
    assert done.code == 2
    assert "plain `dbt`" in done.err


@pytest.mark.slow
def test_lineabase_dbt_passes_on_vars(settled):
    inline = "select {{ var('mine') }} + {{ param('baseline_sample_days', through()) }} as total"
    done = lineabase(
        "dbt", "-w", settled.root, "show", "--inline", inline, "--vars={mine: 4300, baseline_sample_days: 21}"
    )
    assert done.code == 0, done.err
    assert "4321" in (settled.logs / "dbt.log").read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_runs_own_materialization_obeys_hooks_and_contracts(settled):
    from dbt.artifacts.resources import Hook

    plan = published_plan(settled)
    nodes = dbt.manifest(settled, plan).nodes
    agents, days = nodes["model.lineabase.dim_agents"], nodes["model.lineabase.dim_days"]
    assert agents.config.materialized == days.config.materialized == "quick_table"
    agents.config.post_hook.append(Hook("select error('hooked ' || count(*)) from {{ this }}"))
    days.config.contract.enforced = True
    for column in days.columns.values():
        column.data_type = "varchar"

    results = {
        model: dbt.invoke(settled, plan, ["run", "--select", model]).result.results[0].message
        for model in ("dim_agents", "dim_days")
    }

    assert "hooked 2" in results["dim_agents"]
    assert "enforced contract that failed" in results["dim_days"]


def test_a_damaged_copy_of_the_parsed_project_is_parsed_again(settled, tmp_path, monkeypatch):
    plan = published_plan(settled)
    parsed = dbt.manifest(settled, plan)
    monkeypatch.setenv("LINEABASE_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(dbt, "_invoke", lambda *_: SimpleNamespace(result=parsed))

    def is_parsed():
        return dbt._cached_or_parsed(settled, plan, "key") is parsed

    assert [is_parsed(), is_parsed()] == [True, False]
    (kept,) = (tmp_path / "cache").iterdir()
    whole = kept.read_bytes()
    for damaged in (b"", whole[:-100], whole[:5000] + bytes([whole[5000] ^ 1]) + whole[5001:]):
        kept.write_bytes(damaged)
        assert is_parsed()


def test_the_code_version_counts_sources_only(tmp_path, monkeypatch):
    project = shutil.copytree(PROJECT, tmp_path / "dbt_project")
    monkeypatch.setattr(digests, "bundled", lambda name: project if name == "dbt_project" else REPOSITORY / name)
    for name in ("target/compiled/a.sql", "logs/a.md", "dbt_packages/a/b.yml", ".user.yml", "models/.#a.sql"):
        (project / name).parent.mkdir(parents=True, exist_ok=True)
        (project / name).write_text("select 1")
    macro = project / "macros" / "run.sql"
    macro.write_bytes(macro.read_bytes().replace(b"\n", b"\r\n"))
    assert digests.code_digest.__wrapped__() == digests.code_digest()

    macro.write_bytes(macro.read_bytes() + b" ")
    assert digests.code_digest.__wrapped__() != digests.code_digest()


def test_a_mart_that_is_a_view_names_no_database():
    texts = {path.name: path.read_text(encoding="utf-8") for path in PROJECT.glob("models/marts/**/*.sql")}
    views = {name: text for name, text in texts.items() if 'materialized="view"' in text}
    assert views
    assert [name for name, text in views.items() if "ref(" in text.replace("published_ref(", "")] == []


@pytest.mark.parametrize(
    ("limit", "memory"), [("1.5GB", "1536m"), ("4GB", "4096m"), ("0.75 GiB", "768m"), ("200MB", "512m")]
)
def test_spark_gets_the_memory_limit_in_whole_megabytes(limit, memory):
    assert spark.driver_memory(limit) == memory


@pytest.mark.parametrize(
    ("loaded_rows", "arriving_bytes", "conf"),
    [
        (199_999, 0, spark.SMALL_CONF),
        (200_000, 0, spark.MODEST_CONF),
        (0, 12_000_000, spark.MODEST_CONF),
        # The first load of 1,000 frontiers and 13 months.
        (0, 126_000_000, spark.MODEST_CONF),
        (999_999, 0, spark.MODEST_CONF),
        (1_000_000, 0, {}),
        (0, 250_000_000, {}),
    ],
)
def test_spark_is_tuned_for_the_rows_loaded_and_arriving(loaded_rows, arriving_bytes, conf):
    assert spark.conf_for_size(loaded_rows, arriving_bytes) == conf


def test_an_image_without_spark_says_so(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyspark", None)
    monkeypatch.setenv("LINEABASE_IMAGE", "1")
    with pytest.raises(UsageError, match="this image has no Spark"):
        spark.check_installed()


@pytest.mark.services
def test_an_overflow_stops_dbt_on_spark(tmp_path):
    pytest.importorskip("pyspark", reason="the [spark] extra is not installed")
    workspace = new_workspace(tmp_path, '[engine]\nmemory_limit = "1.5GB"')
    seed_market(workspace)
    run_step("format_gate", RunRequest(workspace.root))
    plan = replace(Plan.saved(workspace), target="spark")
    try:
        with pytest.raises(LineabaseError, match="ARITHMETIC_OVERFLOW"):
            dbt.invoke(workspace, plan, ["show", "--inline", "select 2147483647 + 1"])
        assert spark.start(workspace).sparkContext.getConf().get("spark.driver.memory") == "1536m"
    finally:
        spark.start(workspace).stop()
