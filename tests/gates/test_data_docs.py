import html
import re

import pandas
import pytest
from small_market import reports
from support import new_workspace, write_extract

from lineabase.gates import results
from lineabase.gates.validator import open_gate
from lineabase.pipeline import RunRequest, run_step

MARKUP = "<b>F&1</b>"


def words(page):
    body = page.read_text(encoding="utf-8").partition("<main>")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", body)).split())


def result_page(workspace, suite):
    (page,) = workspace.gates.glob(f"data_docs/validations/{suite}/**/*.html")
    return page


@pytest.fixture(scope="module")
def gated(tmp_path_factory):
    workspace = new_workspace(tmp_path_factory.mktemp("docs"))
    write_extract(workspace, "readings_a.csv", reports("2024-01-01", "2024-01-01"))
    lines = reports("2024-01-02", "2024-01-02", ["F01", MARKUP, "F03"])
    lines[1] |= {"kwh_05": "x", "kwh_06": -1}
    lines[2] |= {"kwh_07": -1}
    write_extract(workspace, "readings_b.csv", lines)
    run_step("format_gate", RunRequest(workspace.root))
    return workspace


def test_a_result_names_each_bad_report_once_by_file_line_frontier_and_cause(gated):
    shown = words(result_page(gated, "format"))
    assert re.search(rf"not a number non_numeric [\w ]+ readings_b.csv 3 {MARKUP} 2024-01-02", shown)
    assert re.search(r"negative energy negative_energy [\w ]+ readings_b.csv 4 F03 2024-01-02", shown)
    assert shown.count("readings_b.csv") == 2


def test_a_few_bad_reports_are_no_failure(gated):
    assert "Passed. 23 reports checked, 2 set aside" in words(result_page(gated, "format"))
    assert "passed. 2 reports set aside" in words(gated.gates / "data_docs/index.html")


def test_the_pages_need_no_other_file_and_their_links_lead_to_each_other(gated):
    pages = list(gated.gates.glob("data_docs/**/*.html"))
    assert len(pages) == 3
    for page in pages:
        text = page.read_text(encoding="utf-8")
        assert not re.search(r"src=|url\(|@import|stylesheet", text)
        links = re.findall(r'<a href="([^"#]+)"', text)
        assert {(page.parent / link).resolve() for link in links} <= set(pages)
    assert "A report of readings has 25 values" in words(gated.gates / "data_docs/expectations/format.html")


@pytest.mark.parametrize(("bad", "verdict"), [(150, "Passed."), (151, "Passed with a warning.")])
def test_a_rule_that_most_reports_break_is_a_warning_on_the_feed(tmp_path, bad, verdict):
    workspace = new_workspace(tmp_path)
    lines = [reports("2024-01-01", "2024-01-01", [f"F{n}"], kwh=-(n < bad))[0] for n in range(300)]
    write_extract(workspace, "readings.csv", lines)
    run_step("format_gate", RunRequest(workspace.root))
    shown = words(result_page(workspace, "format"))
    assert f"{verdict} 300 reports checked, {bad} set aside" in shown
    assert f"The first 100 of {bad}" in shown


@pytest.mark.parametrize(
    ("is_accepted", "headline"), [(False, "a gate stopped it"), (True, "accepted by the operator")]
)
def test_the_index_leads_with_the_latest_run_and_drops_the_oldest(tmp_path, monkeypatch, is_accepted, headline):
    workspace = new_workspace(tmp_path)
    monkeypatch.setattr(results, "KEPT_RESULTS", 2)
    for run, share in (("first", 0), ("second", 0), ("third", 0.9)):
        with open_gate(workspace) as gate:
            gate.check(
                "last_day", pandas.DataFrame({"frontiers": [20], "estimated_share": share}), run, None, is_accepted
            )
    shown = words(workspace.gates / "data_docs/index.html")
    assert headline in shown
    assert re.findall(r"build (\w+)", shown) == ["third", "second"]
    assert sorted(path.name for path in workspace.gates.glob("data_docs/validations/*/*")) == ["second", "third"]
