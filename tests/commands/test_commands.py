import json
import subprocess
import sys

import pytest
from small_market import FIRST_DAY, LAST_DAY
from support import hourly, lineabase, new_workspace, query, settle, write_extract

from lineabase.intake.extracts import EXTRACTS

TYPED_ROW = """select '007' as id, date '2024-03-01' as day, true as flag, null as unknown,
    12345678901234.567::decimal(18, 3) as kwh, 'año, "x"' as name"""


def test_init_makes_a_template_of_each_extract_and_keeps_existing_settings(tmp_path):
    assert lineabase("init", tmp_path).code == 0
    templates = [path.name for path in (tmp_path / "templates").iterdir()]
    assert all(any(name.startswith(kind) for name in templates) for kind in EXTRACTS)
    assert "Nothing to settle" in lineabase("run", "-w", tmp_path).out

    (tmp_path / "lineabase.toml").write_text("format_version = 1 # mine\n")
    assert lineabase("init", tmp_path).code == 0
    assert (tmp_path / "lineabase.toml").read_text() == "format_version = 1 # mine\n"


def test_query_writes_exact_csv_and_json(settled_original):
    as_csv = lineabase("query", "-w", settled_original.root, "--format", "csv", TYPED_ROW).out
    assert as_csv == 'id,day,flag,unknown,kwh,name\n007,2024-03-01,true,,12345678901234.567,"año, ""x"""\n'
    as_json = lineabase("query", "-w", settled_original.root, "--format", "json", TYPED_ROW).out
    assert json.loads(as_json, parse_float=str) == [
        {
            "id": "007",
            "day": "2024-03-01",
            "flag": True,
            "unknown": None,
            "kwh": "12345678901234.567",
            "name": 'año, "x"',
        }
    ]


@pytest.mark.parametrize(
    ("arguments", "code", "cause"),
    [
        (["query", "delete from fct_contracts"], 1, "read-only"),
        (["query", "from fct_contract"], 1, "fct_contracts"),
        (["query", " "], 2, "empty"),
        (["run", "--through", "31/12/2024"], 2, "YYYY-MM-DD"),
        (["run", "--through", "2999-01-01"], 2, "cannot settle through"),
    ],
)
def test_a_wrong_call_gets_its_exit_code_and_cause(settled, arguments, code, cause):
    done = lineabase(arguments[0], "-w", settled.root, *arguments[1:])
    assert (done.code, cause in done.err) == (code, True), done.err


def test_the_workspace_may_come_from_the_environment_and_a_plain_folder_is_not_one(
    settled_original, tmp_path, monkeypatch
):
    monkeypatch.setenv("LINEABASE_WORKSPACE", str(settled_original.root))
    assert f"93 ({FIRST_DAY} to {LAST_DAY}), 20 frontiers" in lineabase("status").out
    done = lineabase("status", "-w", tmp_path)
    assert (done.code, "lineabase init" in done.err) == (2, True)


@pytest.mark.parametrize("arguments", [["--help"], ["query", "select sum(kwh) from fct_readings"]])
def test_help_and_query_import_no_heavy_library(settled_original, arguments):
    command = [sys.executable, "-X", "importtime", "-m", "lineabase", *arguments]
    done = subprocess.run(command, cwd=settled_original.root, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "argparse" in imported
    assert not imported & {"dbt", "great_expectations", "pandas", "airflow", "matplotlib"}


def test_a_run_with_nothing_new_leaves_the_marts_file_alone_and_a_refusal_exits_3(up_to_date):
    written = up_to_date.marts_path.stat().st_mtime_ns
    assert "Nothing new" in settle(up_to_date).out
    (up_to_date.inbox / "notes.txt").write_text("call me")
    assert "refused notes.txt" in settle(up_to_date, expect=3).err
    assert up_to_date.marts_path.stat().st_mtime_ns == written


@pytest.mark.slow
def test_lines_wait_for_their_frontier_and_an_earlier_day_can_be_settled_again(tmp_path):
    workspace = new_workspace(tmp_path)
    name = "x'); drop table fct_readings; -- {{ 1 }} %s"
    lines = [{"frontier_id": name, "date": day, **hourly(1)} for day in ("2024-01-01", "2024-01-02", "2999-01-01")]
    write_extract(workspace, "readings.csv", lines)
    settle(workspace)
    rejected = "select line_number, reason, left(text, 9) from fct_rejected_lines order by 1"
    assert query(workspace, rejected) == [
        (2, "unknown_frontier", name[:9]),
        (3, "unknown_frontier", name[:9]),
        (4, "future_date", name[:9]),
    ]
    assert query(workspace, "from fct_readings") == []

    write_extract(workspace, "frontiers.csv", [{"frontier_id": name, "agent_id": "A", "start_date": "2020-01-01"}])
    settle(workspace)
    assert query(workspace, "select frontier_id, kwh from fct_readings") == [(name, 24), (name, 24)]
    assert query(workspace, rejected) == [(4, "future_date", name[:9])]

    settle(workspace, "--through", "2024-01-01")
    assert query(workspace, "select date::varchar from fct_readings") == [("2024-01-01",)]
