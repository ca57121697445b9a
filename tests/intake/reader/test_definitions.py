"""The table of extracts against what it drives, the settings, and the `check` command."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from reader.samples import READINGS, register_line, text

from lineabase.cli import main
from lineabase.intake.extracts import EXTRACTS, write_templates
from lineabase.intake.extracts.documentation import updated
from lineabase.intake.reader import read_file
from lineabase.workspace.errors import UsageError
from lineabase.workspace.file_options import ReadOptions, options_for

DOCS = Path(__file__).parents[3] / "docs"


def test_every_template_loads_as_no_rows_of_its_declared_schema(tmp_path, reader_connection):
    write_templates(tmp_path / "templates")
    kinds = set()
    for path in (tmp_path / "templates").iterdir():
        (part,) = read_file(path, path.name, tmp_path, 1, ReadOptions(), reader_connection)
        stored = reader_connection.execute("DESCRIBE FROM read_parquet(?)", [str(tmp_path / "1.parquet")]).fetchall()
        assert (part.rows, part.warnings) == (0, [])
        assert [column[:2] for column in stored] == list(EXTRACTS[part.kind].raw_columns().items())
        kinds.add(part.kind)
    assert kinds == set(EXTRACTS)


def test_the_extracts_page_is_current():
    page = (DOCS / "extracts.md").read_text(encoding="utf-8")
    assert page == updated(page), "run: python -m lineabase.intake.extracts.documentation docs/extracts.md"


def test_every_setting_is_documented():
    page = (DOCS / "file-formats.md").read_text(encoding="utf-8")
    assert [name for name in ReadOptions.__dataclass_fields__ if f"`{name}`" not in page] == [
        "edition",
        "patterns",
        "default_kind",
        "day_in_progress",
    ]


def test_definitions_and_options_import_no_heavy_library():
    light = "lineabase.intake.extracts, lineabase.workspace.file_options, lineabase.commands.check"
    code = f"import sys, {light}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"duckdb", "pandas", "pyarrow", "numpy"} & set(loaded)


def test_settings_by_pattern_go_before_general_ones():
    table = {"acme*": {"decimal_mark": "comma"}, "decimal_mark": ".", "first_hour": 0, "old/*": {"first_hour": 1}}
    options = options_for(table, "old/ACME.csv")
    assert options == ReadOptions(decimal_mark=",", first_hour=1)
    assert options_for(table, "other.csv") == ReadOptions(decimal_mark=".", first_hour=0)
    assert ReadOptions.from_mapping(json.loads(json.dumps(options.to_mapping()))) == options


@pytest.mark.parametrize(
    "table",
    [{"colour": 1}, {"first_hour": True}, {"encoding": "zip"}, {"max_line_kb": 0}, {"unmatched*": {"separator": ":"}}],
)
def test_wrong_settings(table):
    with pytest.raises(UsageError):
        options_for(table, "readings.csv")


def test_check_says_what_it_saw_and_loads_nothing(read, capsys):
    path = read.write("readings/día.csv", text([*READINGS, register_line()[:-1]], ";"))
    assert main(["check", str(path)]) == 0
    said = capsys.readouterr().out
    assert "readings, 3 rows, 2025-03-02 to 2025-03-14" in said
    assert "split by semicolons" in said
    assert "1 report with too few or too many values: line 4" in said
    assert [each for each in read.folder.rglob("*") if each.is_file()] == [path]


def test_check_takes_settings_from_the_workspace_then_from_flags(read, capsys):
    path = read.write("retailer_demand.csv", "agent_id;date;kwh\nA;2025-01-01;1.234")
    call = ["check", str(path.parent), "--rows", "-w", str(read.folder)]
    assert main(call) == 1
    assert "line 2, column kwh" in capsys.readouterr().err
    (read.folder / "lineabase.toml").write_text('[files."retailer*"]\ndecimal_mark = ","')
    assert (main(call), capsys.readouterr().out) == (0, "agent_id,date,kwh\nA,2025-01-01,1234.000\n")
    assert main([*call, "--decimal-mark", "point"]) == 0
    assert capsys.readouterr().out.endswith(",1.234\n")
    assert main(["check", str(path.with_name("absent.csv"))]) == 2


def test_check_never_prints_a_reserve_price(read, capsys):
    path = read.write("x.csv", "week_start,price_cop_mwh\n2025-01-06,777123")
    assert main(["check", str(path), "--rows", "--kind", "rd_reserve_prices"]) == 0
    said = "".join(capsys.readouterr())
    assert "1 row" in said
    assert "777123" not in said
