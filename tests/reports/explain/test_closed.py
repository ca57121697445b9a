"""A closed version explains itself as the marts did when it was closed."""

import json
import random
import shutil
from datetime import date

import pytest
from support import altered_marts, lineabase, query

import lineabase as api

MONTH, VERSION = "2024-07", "2024-07/TX2"
SUBJECTS = [
    "select frontier_id, date from fct_readings where hours_out_of_range > 0",
    "select frontier_id, date from fct_readings where reason is not null",
    "select ddv_frontier_id, date from fct_ddv_frontier_days",
    "select ddv_frontier_id, date from fct_tests",
    "select ddv_frontier_id, date from fct_baseline_days where day_type = 'festivo'",
    "select contract_id, date from fct_ddv_contract_days",
    "select contract_id, date '2024-07-02' as date from fct_ddv_contract_days where month(date) = 8",
    "select offer_id, date from fct_rd_offers",
    "select offer_id, date '2024-07-02' as date from fct_rd_offers where month(date) = 8",
]


@pytest.fixture(scope="module")
def closed(demo, tmp_path_factory):
    """The demo's July, closed, in a workspace whose marts are gone."""
    workspace = altered_marts(demo, tmp_path_factory.mktemp("closed"))
    workspace.archive.mkdir()
    shutil.copy(demo.archive / "ledger.jsonl", workspace.archive)
    assert lineabase("close", "-w", workspace.root, "--month", MONTH, "--version", "TX2").code == 0
    shutil.rmtree(workspace.published)
    return workspace


def sample(demo, sql, count):
    rows = query(demo, f"from ({sql}) where strftime(date, '%Y-%m') = '{MONTH}' order by all")
    return random.Random(1).sample(rows, count)


def document(workspace, subject, day, **options):
    found = json.loads(api.open(workspace.root).explain(subject, day, format="json", **options).text)
    return found.pop("closed"), found


@pytest.mark.parametrize("sql", SUBJECTS)
def test_every_word_and_figure_is_the_same(demo, closed, sql):
    for subject, day in sample(demo, sql, 2):
        version, frozen = document(closed, subject, day, closed=VERSION)
        assert (version["version"], version["has_other_months"]) == (VERSION, True)
        assert document(demo, subject, day) == (None, frozen)


def test_the_page_draws_the_same_sample_days(demo, closed):
    ((subject, day),) = sample(demo, SUBJECTS[2], 1)
    live = api.open(demo.root).explain(subject, day, format="html").text
    frozen = api.open(closed.root).explain(subject, day, format="html", closed=VERSION).text
    assert f"la versión {VERSION}" in frozen
    assert frozen.count("<path") == live.count("<path") > 20


def test_other_months_are_neither_explained_nor_queried(closed):
    done = lineabase("explain", "-w", closed.root, "Ddv0001", "--date", "2024-06-30", "--closed", VERSION)
    assert (done.code, f"2024-06-30 is not in {VERSION}" in done.err) == (2, True)
    with api.open(closed.root).connect(VERSION) as con:
        assert con.execute("select min(date) from fct_premises_days").fetchall() == [(date(2024, 7, 1),)]


def test_a_version_of_the_first_release_gives_its_figures_and_says_what_it_lacks(demo, closed, tmp_path):
    root = shutil.copytree(closed.root, tmp_path / "older")
    path = root / "archive/versions" / VERSION / "manifest.json"
    manifest = json.loads(path.read_text(encoding="utf-8"))
    newer = (".context.", "_periods.", "fct_out_of_range_hours", "fct_contract_backings")
    manifest["files"] = {name: sha for name, sha in manifest["files"].items() if not any(n in name for n in newer)}
    path.unlink()
    path.write_text(json.dumps(manifest), encoding="utf-8")
    older = api.open(root)

    def hours_outside(explanation):
        return next(step["tables"] for step in explanation["steps"] if step["step"] == "range")

    for subject, day in sample(demo, SUBJECTS[0], 2):
        assert hours_outside(document(older, subject, day, closed=VERSION)[1]) == hours_outside(
            document(demo, subject, day)[1]
        )
    ((subject, day),) = sample(
        demo,
        """select distinct ddv_frontier_id, days.date from fct_baseline_days as days
        join fct_baseline_samples as samples using (ddv_frontier_id, calculated_on, day_type)
        where is_event and treatment = 'replaced' and samples.date < '2024-07-01'""",
        1,
    )
    assert document(older, subject, day, closed=VERSION)[1]["verdict"] == document(demo, subject, day)[1]["verdict"]
    said = " ".join(older.explain(subject, day, closed=VERSION).text.split())
    assert "no other row of other months" in said
    assert "event day" in said
