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
    assert "2024-01-02 kwh_05 x" in shown and "2024-01-02 kwh_07 -1" in shown


def test_a_bad_line_has_its_column_and_value_in_each_layout(tmp_path):
    workspace = new_workspace(tmp_path, '[files."readings_stamped.csv"]\nvalues = "register"')
    rising = [str(100 + hour) for hour in range(25)]
    hours = [f"2024-01-01 {hour:02}:00" for hour in range(24)]
    files = {
        "readings_register.csv": [
            ",".join(["frontier_id", "date", *(f"reading_{hour:02}" for hour in range(25))]),
            *(",".join([f"OK{number}", "2024-01-01", *rising]) for number in range(5)),
            ",".join(["DIP", "2024-01-01", *rising[:9], "7", *rising[10:]]),
            ",".join(["SHORT", "2024-01-01", *rising[:24]]),
            ",".join(["LONG", "2024-01-01", *rising, "999"]),
            ",".join(["JOINED", "2024-01-01", "100;101", *rising[2:]]),
        ],
        "readings_intervals.csv": [
            "frontier_id;interval_start;kwh",
            *(f"TEXT;{at};{'<b>1O' if '05:00' in at else '1,5'}" for at in hours),
            *(f"WHOLE;{at};1,5" for at in hours),
        ],
        "readings_stamped.csv": [
            "frontier_id,timestamp,reading",
            *(f"FALLS,{at},{5 if '03:00' in at else reading}" for at, reading in zip(hours, rising, strict=False)),
            "FALLS,2024-01-02 00:00,124",
            *(f"RISES,{at},{reading}" for at, reading in zip([*hours, "2024-01-02 00:00"], rising, strict=True)),
        ],
    }
    files["readings_service.xml"] = [
        "<ArrayOfReadingReportItem>",
        *(
            f"<ReadingReportItem><BorderCode>{name}</BorderCode><StartDate>2024-01-01T00:00:00</StartDate><Readings>"
            f"{'<double>1</double>' * 23}<double>{last}</double></Readings></ReadingReportItem>"
            for name, last in (("SOUND", 1), ("ITEM", -2))
        ),
        "</ArrayOfReadingReportItem>",
    ]
    sheet = reports("2024-01-01", "2024-01-01", ["FINE", "CELL"])
    sheet[1]["kwh_03"] = "n/d"
    pandas.DataFrame(sheet).to_excel(workspace.inbox / "readings_book.xlsx", index=False)
    for name, lines in files.items():
        (workspace.inbox / name).write_text("\n".join(lines), encoding="utf-8")
    run_step("format_gate", RunRequest(workspace.root))
    shown = words(result_page(workspace, "format"))
    for told in (
        "7 DIP 2024-01-01 reading_09 7, after 108",
        "3 ITEM 2024-01-01 value 24 -2",
        "3 CELL 2024-01-01 kwh_03 n/d",
        "8 SHORT 2024-01-01 reading_24 (none)",
        "9 LONG 2024-01-01 #28, past the last 999",
        "10 JOINED 2024-01-01 reading_00 100;101",
        "readings_intervals.csv 7 TEXT 2024-01-01 kwh <b>1O",
        "readings_stamped.csv 5 FALLS 2024-01-01 reading 5, under the reading before it",
    ):
        assert told in shown


@pytest.mark.parametrize("has_other_work", [False, True])
def test_a_run_that_refused_a_file_is_not_green(tmp_path, has_other_work):
    workspace = new_workspace(tmp_path)
    write_extract(workspace, "frontiers.csv", [{"frontier_id": "F01", "agent_id": "A", "start_date": MARKUP}])
    if has_other_work:
        write_extract(workspace, "readings.csv", reports("2024-01-01", "2024-01-01"))
    run_step("format_gate", RunRequest(workspace.root))
    index = workspace.gates / "data_docs/index.html"
    assert '<p class="headline refused"><strong>Latest run' in index.read_text(encoding="utf-8")
    shown = words(index)
    assert "1 file was refused" in shown and "Refused: frontiers.csv line 2, column start_date" in shown
    assert MARKUP in shown and len(re.findall(r"build \w+", shown)) == 1
    assert ("Format of the reports" in shown) == has_other_work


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
