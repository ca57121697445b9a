"""Every model says what it is, and analysts get that in the database and the manual."""

import re
import runpy

import pytest
import yaml
from support import REPOSITORY, SHARED, needs_shared, query

MODELS = REPOSITORY / "dbt_project" / "models"
PAGE = (REPOSITORY / "docs" / "marts.md").read_text(encoding="utf-8")
CODE_COLUMNS = """
    cause concept curve_day_type day_type ended_by estimate_origin failed_kind flag ground meter origin other_result
    price_origin programme reason result role sanction shape_origin source status subject tier treatment verification
    void_reason warning
"""


@pytest.fixture(scope="module")
def models():
    """Each model's SQL file, with its YAML entry."""
    documents = [yaml.load(path.read_bytes(), yaml.CSafeLoader) for path in MODELS.rglob("*.yml")]
    entries = {entry["name"]: entry for document in documents for entry in document.get("models", [])}
    return {path: entries.get(path.stem, {}) for path in MODELS.rglob("*.sql")}


@pytest.fixture(scope="module")
def columns(demo):
    return query(demo, "select table_name, column_name, comment from duckdb_columns() where not internal")


def test_every_model_states_its_grain(models):
    assert [path.stem for path, entry in models.items() if "Grain:" not in entry.get("description", "")] == []


def test_every_built_model_past_staging_has_one_grain_test(models):
    untested = [
        path.stem
        for path, entry in models.items()
        if "staging" not in path.relative_to(MODELS).parts
        and "ephemeral" not in path.read_text(encoding="utf-8")
        and sum("grain" in test for test in entry.get("data_tests", [])) != 1
    ]
    assert untested == []


def test_every_published_mart_has_its_grain_in_a_comment(demo, columns):
    tables = "select table_name, comment from duckdb_tables()"
    comments = dict(query(demo, f"{tables} union all select view_name, comment from duckdb_views() where not internal"))
    assert {mart for mart, _, _ in columns if "Grain:" not in (comments[mart] or "")} == set()


def test_every_published_column_has_a_rendered_comment(columns):
    assert len(columns) > 500
    assert [(mart, column) for mart, column, comment in columns if not comment or "{{" in comment] == []


def test_every_code_in_the_demo_is_named_in_its_columns_comment(demo, columns):
    comments = {(mart, column): comment for mart, column, comment in columns if column in CODE_COLUMNS.split()}
    codes = " union all ".join(
        f"select distinct '{mart}', '{name}', {name}::text from {mart}" for mart, name in comments
    )
    found = [row for row in query(demo, codes) if row[2] is not None]
    assert len(found) > 100
    assert [(mart, column, code) for mart, column, code in found if f"`{code}`" not in comments[mart, column]] == []


@needs_shared
def test_the_interfaces_columns_are_published(columns):
    table = (SHARED / "INTERFACE.md").read_text(encoding="utf-8").partition("## Marts")[2]
    promised = set()
    for mart, cell in re.findall(r"^\| `(\w+)` \| (.*) \|$", table, re.MULTILINE):
        for phrase in re.split(r", | and |\. ", re.sub(r" \(.*?\)|\*", "", cell)):
            # The other phrases are prose.
            if re.fullmatch(r"[a-z]\w+(\.\.24)?", phrase) and mart not in ("rpt_backtest_methods", "fct_restatements"):
                promised |= {(mart, phrase.removesuffix("..24")), (mart, phrase.replace("01..", ""))}
    assert len(promised) > 80
    assert promised - {(mart, column) for mart, column, _ in columns} == set()


def test_the_manual_lists_the_marts_as_their_yaml_does():
    updated = runpy.run_path(str(REPOSITORY / "scripts" / "mart_docs.py"))["updated"]
    assert updated(PAGE) == PAGE, "run `python scripts/mart_docs.py`"


@pytest.mark.parametrize("sql", re.findall(r"```sql\n(.*?)```", PAGE, re.DOTALL), ids=lambda sql: sql.split()[1])
def test_the_manuals_examples_find_rows(demo, sql):
    assert query(demo, sql)
