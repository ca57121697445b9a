"""dbt's own command works in the project's folder and in a copy of it, and changes nothing outside its sandbox."""

import json
import os
import shutil
import subprocess
import sys
from types import SimpleNamespace

import duckdb
import pytest
import yaml
from dbt_common.exceptions import DbtRuntimeError
from support import REPOSITORY, new_workspace, query

from lineabase.calculation import sandbox
from lineabase.workspace import Workspace, durable

pytestmark = pytest.mark.slow

HOOK = """{{ config(
    post_hook="create table hooked as select count(*), current_setting('memory_limit') from {{ this }}"
) }}
"""


def dbt(project, workspace, *arguments, **variables):
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("LINEABASE", "DBT"))}
    environment |= {"LINEABASE_WORKSPACE": str(workspace.root), **variables}
    command = [sys.executable, "-c", "from dbt.cli.main import cli; cli()", *arguments]
    done = subprocess.run(command, cwd=project, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-5000:] + done.stderr
    return done.stdout


def files_outside_the_sandbox(workspace):
    files = (path for path in workspace.root.rglob("*") if path.is_file() and "sandbox" not in path.parts)
    return {path: durable.sha256(path) for path in files if path.name != ".lock"}


@pytest.fixture(scope="module")
def built(extended, tmp_path_factory):
    """`dbt build` from a copy of the project, on a moved workspace, while a run holds its lock and its database."""
    folder = tmp_path_factory.mktemp("plain")
    workspace = Workspace.open(shutil.copytree(extended.workspace.root, folder / "market"))
    project = shutil.copytree(REPOSITORY / "dbt_project", folder / "copy", ignore=shutil.ignore_patterns("target"))
    for name in ("dim_agents", "fct_readings"):
        (model,) = project.glob(f"models/**/{name}.sql")
        model.write_text(HOOK.replace("hooked", f"hooked_{name}") + model.read_text(encoding="utf-8"), encoding="utf-8")
    before = files_outside_the_sandbox(workspace)
    with workspace.lock(), duckdb.connect(str(workspace.build / "build.duckdb")):
        dbt(project, workspace, "build")
    results = json.loads((project / "target" / "run_results.json").read_bytes())["results"]
    return SimpleNamespace(workspace=workspace, project=project, before=before, results=results)


def in_sandbox(workspace, sql):
    with duckdb.connect(str(workspace.store / "dbt" / "sandbox" / "build.duckdb"), read_only=True) as con:
        return con.execute(sql).fetchall()


def test_build_makes_every_model_and_passes_every_test(built):
    models = {result["unique_id"].split(".")[2] for result in built.results if result["status"] == "success"}
    written = [path for path in built.project.glob("models/**/*.sql") if "ephemeral" not in path.read_text("utf-8")]
    assert {path.stem for path in written} | {"rpt_use_by_zone", "rpt_limits"} <= models
    assert {result["unique_id"].split(".")[0] for result in built.results if result["status"] == "pass"} == {
        "test",
        "unit_test",
    }


def test_every_unit_test_that_is_written_runs_and_passes(built):
    files = built.project.glob("models/**/_*unit_tests.yml")
    written = {test["name"] for path in files for test in yaml.safe_load(path.read_bytes())["unit_tests"]}
    ran = {
        result["unique_id"].rpartition(".")[2]: result["status"]
        for result in built.results
        if result["unique_id"].startswith("unit_test.")
    }
    assert ran == dict.fromkeys(written, "pass") != {}


@pytest.mark.parametrize("mart", ["fct_readings", "fct_baseline_samples", "fct_statement_lines", "rpt_use_by_zone"])
def test_build_gives_the_published_figures(built, mart):
    rows = f"from {mart} order by all"
    assert in_sandbox(built.workspace, rows) == query(built.workspace, rows) != []


def test_build_obeys_hooks_and_the_memory_limit(built):
    assert in_sandbox(built.workspace, "from hooked_dim_agents") == [(2, "1.3 GiB")]
    assert in_sandbox(built.workspace, "from hooked_fct_readings") == [(20 * 93, "1.3 GiB")]


def test_build_changes_nothing_outside_the_sandbox(built):
    assert files_outside_the_sandbox(built.workspace) == built.before


def test_docs_generate_finds_the_columns(built):
    dbt(built.project, built.workspace, "docs", "generate", "--select", "fct_baselines")
    catalog = json.loads((built.project / "target" / "catalog.json").read_bytes())
    assert catalog["nodes"]["model.lineabase.fct_baselines"]["columns"]["lbc_kwh"]["type"] == "DECIMAL(18,3)"


def test_show_and_test_work_in_the_checkout_before_any_build(settled, tmp_path):
    elsewhere = {"DBT_TARGET_PATH": str(tmp_path / "target"), "DBT_LOG_PATH": str(tmp_path / "logs")}
    project = REPOSITORY / "dbt_project"
    assert "D1" in dbt(project, settled, "show", "--select", "fct_baselines", **elsewhere)
    assert "ERROR=0" in dbt(project, settled, "test", "--select", "fct_readings", **elsewhere)


@pytest.mark.parametrize(("is_workspace", "remedy"), [(False, "Set LINEABASE_WORKSPACE"), (True, "lineabase run")])
def test_with_no_workspace_or_no_run_one_message_says_what_to_do(tmp_path, monkeypatch, is_workspace, remedy):
    monkeypatch.setenv("LINEABASE_WORKSPACE", str(new_workspace(tmp_path).root if is_workspace else tmp_path))
    with pytest.raises(DbtRuntimeError, match=remedy):
        sandbox.Plugin("sandbox", {}, SimpleNamespace())


def test_the_sandbox_keeps_its_tables_until_the_build_changes(settled):
    with duckdb.connect(str(sandbox.prepare(settled))) as con:
        con.execute("create table mine as select 1")
    sandbox.prepare(settled)
    assert in_sandbox(settled, "from mine") == [(1,)]
    with duckdb.connect(str(settled.build / "build.duckdb")) as con:
        con.execute("create table newer as select 2")
    sandbox.prepare(settled)
    assert in_sandbox(settled, "select table_name from duckdb_tables() where table_name in ('mine', 'newer')") == [
        ("newer",)
    ]
