import pytest
from support import lineabase, write_extract

from lineabase.workspace import Workspace
from lineabase.workspace.parameters import dated_values
from lineabase.workspace.settings import TEMPLATE, parse_settings

PARAMETER = 'format_version = 1\n[[parameters]]\nvalid_from = 2027-01-01\nname = "{}"\nvalue = {}'


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("format_version = 2", "upgrade lineabase"),
        ("", "restore that line"),
        ("format_version = 1\n[rules", "line 2"),
        ("format_version = 1\n[rule]", "there is no setting rule;"),
        ("format_version = 1\n[rules]\nreject_bad_curves = 'yes'", "true or false"),
        ("format_version = 1\n[engine]\nmemory_limit = 'lots'", '"4GB"'),
        ("format_version = 1\n[engine]\ntarget = 'oracle'", "'duckdb', 'spark'"),
        ("format_version = 1\n[engine]\nstorage = 's3://bucket'", "mount that storage"),
        ("format_version = 1\n[[holidays]]\ndate = '2027-01-04'\nname = 'x'", "no quotes"),
        ("format_version = 1\n[[holidays]]\nname = 'x'", "incomplete"),
        ("format_version = 1\n[baseline]\nlag_days = 8", "one of 0, 1, 2, 3, 4, 5, 6, 7"),
        ("format_version = 1\n[baseline]\nlag_days = true", "one of 0, 1,"),
        ("format_version = 1\n[baseline]\nzero_days = 'keep'", "'replaced', 'dropped', 'kept'"),
        (PARAMETER.format("rrmse_limit", 1), "there is no parameter"),
        (PARAMETER.format("ban_months", 1.5), "at most 0 decimals"),
        (PARAMETER.format("rrmse_full_limit", 5), "from 0 to 1"),
        (PARAMETER.format("ban_months", "nan"), "a number"),
    ],
)
def test_a_wrong_setting_stops_the_run_before_any_file_moves(tmp_path, text, cause):
    waiting = write_extract(Workspace.create(tmp_path), "agents.csv", [{"agent_id": "A"}])
    (tmp_path / "lineabase.toml").write_text(text + "\n")
    done = lineabase("run", "-w", tmp_path)
    assert (done.code, cause in done.err) == (2, True), done.err
    assert waiting.exists()


def test_the_templates_commented_settings_are_all_real():
    lines = [
        line.removeprefix("# ") if " = " in line or line.startswith("# [") else line for line in TEMPLATE.splitlines()
    ]
    settings = parse_settings("\n".join(lines))
    assert dated_values(settings.parameters)["rd_minimum_offer_mwh"] == [
        ("2024-04-25", 1_000_000),
        ("2027-01-01", 500_000),
    ]
    assert settings.baseline == parse_settings(f"{TEMPLATE}\n[baseline]\nlag_days = 0").baseline
    assert (settings.rules, settings.engine) == (parse_settings(TEMPLATE).rules, parse_settings(TEMPLATE).engine)
