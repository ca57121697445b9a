"""A workspace that the released main settled and closed, opened by this code."""

import os
import shutil
import subprocess
import sys

import pytest
from small_market import ACTIVATED_ON, seed_market
from support import REPOSITORY, hourly, lineabase, new_workspace, query, settle, write_extract

from lineabase.pipeline import RunRequest, run_step
from lineabase.workspace import Workspace

pytestmark = pytest.mark.slow

RELEASE = "2e729f8"
STATEMENTS = "select role, agent_id, concept, amount_cop from fct_statement_lines order by all"


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    """Calls the released main's command."""
    folder = tmp_path_factory.mktemp("released")
    parts = ("src", "dbt_project", "expectations")
    archive = subprocess.run(["git", "-C", REPOSITORY, "archive", RELEASE, *parts], capture_output=True)
    if archive.returncode:
        pytest.skip(f"this checkout's history lacks the release {RELEASE}")
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    environment = {**os.environ, "PYTHONPATH": str(folder / "src"), "LINEABASE_CACHE": str(folder / "cache")}
    return lambda *words: subprocess.run([sys.executable, "-m", "lineabase", *words], env=environment, check=True)


def test_a_released_workspace_with_a_closed_month_opens_whole(released, tmp_path):
    workspace = new_workspace(tmp_path)
    root = ("-w", workspace.root)
    seed_market(workspace)
    offer = {"offer_id": "O", "agent_id": "AG", "date": "2024-03-27", **hourly({19: 1}, "mwh")}
    terms = {"submitted_at": "2024-03-26 07:00", "price_cop_mwh": 1000, "ddv_frontier_ids": "D1"}
    write_extract(workspace, "rd_periods.csv", [{"stage": 2, "start_date": "2024-03-01", "end_date": "2024-03-31"}])
    write_extract(workspace, "rd_daily_offers.csv", [offer | terms])
    write_extract(workspace, "rd_dispatch.csv", [offer])
    write_extract(workspace, "readings_3.csv", [{"frontier_id": "F01", "date": "2024-03-27", **hourly(90)}])
    released("run", *root)
    released("close", *root, "--month", "2024-03", "--version", "TX2")
    stated = query(workspace, STATEMENTS)
    assert ("agent", "AG", "rd_payment", 240) in stated

    for subject in ("F01", "D1", "C1"):
        assert lineabase("explain", *root, subject, "--date", ACTIVATED_ON).code == 0
    assert lineabase("status", *root).code == 0
    assert lineabase("close", *root, "--month", "2024-03", "--version", "TXR").code == 0

    write_extract(
        workspace, "ddv_frontier_changes.csv", [{"ddv_frontier_id": "D1", "date": "2024-04-01", "agent_id": "B"}]
    )
    settle(workspace)
    assert query(workspace, STATEMENTS) == [*stated, ("market", "*", "rd_market_cost", -240)]
    assert query(workspace, "select distinct version, adjustment_cop from fct_adjustments order by 1") == [
        ("TXR", 0),
        ("current", 0),
    ]
    assert lineabase("query", *root, "--closed", "2024-03/TX2", STATEMENTS, "--format", "csv").out.count(
        "\n"
    ) == 1 + len(stated)
    explained = " ".join(lineabase("explain", *root, "D1", "--date", "2024-04-01").out.split())
    assert "Since 2024-04-01, D1 is represented by B (ddv_frontier_changes.csv, line 2)." in explained


def test_a_file_keeps_the_releases_reading_until_it_is_withdrawn_and_loaded_again(released, tmp_path):
    workspace = new_workspace(tmp_path / "released")
    header = ",".join(f"H{hour}" for hour in range(1, 25))
    in_mwh = f"Consumo (MWh)\nFrontera,Fecha,{header}\nF,2024-03-01{',2' * 24}\n"
    (workspace.inbox / "readings.csv").write_text(in_mwh)
    (workspace.inbox / "readings_reactiva.csv").write_text(f"Frontera,Fecha,{header}\nG,2024-03-01{',3' * 24}\nX\n")
    (workspace.inbox / "scarcity_prices.csv").write_text("date,price_cop_kwh\n2024-03-01,700\n")
    write_extract(
        workspace, "frontiers.csv", [{"frontier_id": f, "agent_id": "A", "start_date": "2024-03-01"} for f in "FG"]
    )
    released("run", "-w", workspace.root)
    days = "select kwh from fct_readings order by frontier_id"
    assert query(workspace, days) == [(48,), (72,)]

    shutil.copytree(workspace.archive, tmp_path / "restored" / "archive")
    assert lineabase("rebuild", "-w", tmp_path / "restored").code == 0
    assert query(Workspace.open(tmp_path / "restored"), days) == [(48,), (72,)]

    (workspace.inbox / "readings.csv").write_text(in_mwh)
    assert "nothing changes. To have it read anew, withdraw it" in run_step("load", RunRequest(workspace.root)).message
    assert lineabase("withdraw", "-w", workspace.root, "readings.csv").code == 0
    (workspace.inbox / "readings.csv").write_text(in_mwh)
    (workspace.inbox / "scarcity_prices.csv").write_text("date,activation_price_cop_kwh\n2024-03-01,900\n")
    settle(workspace, "--accept-restatements")
    assert query(workspace, days) == [(48_000,), (72,)]
