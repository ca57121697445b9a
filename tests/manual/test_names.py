"""The pages on the rules name what exists."""

import re

import yaml
from support import REPOSITORY

DOCS, MODELS = REPOSITORY / "docs", REPOSITORY / "dbt_project" / "models"


def names(text):
    return re.findall(r"`(\w+)`", text)


def test_each_rule_names_its_models_their_unit_tests_and_real_scenarios():
    models = {path.stem for path in MODELS.rglob("*.sql")}
    tested_model = {
        test["name"]: test["model"]
        for path in MODELS.rglob("_*_unit_tests.yml")
        for test in yaml.safe_load(path.read_bytes())["unit_tests"]
    }
    sources = "".join(
        path.read_text("utf-8") for path in (REPOSITORY / "tests" / "calculation" / "rules").glob("test_*.py")
    )
    scenarios = set(re.findall(r"^def (test_\w+)", sources, re.MULTILINE))
    rows = [line.split(" | ") for line in (DOCS / "rules.md").read_text("utf-8").splitlines()]
    rules = [row for row in rows if len(row) == 5 and row[1] != "Rule"]

    assert rules
    for _, rule, *cells in rules:
        named_models, unit_tests, named_scenarios = (set(names(cell)) for cell in cells)
        assert named_models and named_models <= models, rule
        assert unit_tests and {tested_model.get(name) for name in unit_tests} <= named_models, rule
        assert named_scenarios and named_scenarios <= scenarios, rule


def test_the_readings_and_the_indicators_name_real_marts():
    pages = ("interpretations", "indicators", "corrections")
    text = "".join((DOCS / f"{page}.md").read_text("utf-8") for page in pages)
    marts = {name for name in names(text) if name.startswith(("fct_", "rpt_", "dim_"))}
    assert marts
    assert marts <= {"fct_restatements", *(path.stem for path in (MODELS / "marts").rglob("*.sql"))}
