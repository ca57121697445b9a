"""A workspace that a released main settled and closed, opened by this code: whole, and from its archive alone."""

import os
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest
from damage import found, load
from small_market import ACTIVATED_ON, seed_market
from support import REPOSITORY, hourly, lineabase, new_workspace, query, settle, write_extract

from lineabase.workspace import Workspace

pytestmark = pytest.mark.slow

FIRST, SECOND = "2e729f8", "10be0c1"
STATEMENTS = "select role, agent_id, concept, amount_cop from fct_statement_lines order by all"
ODD_DAYS = "select kwh from fct_readings where frontier_id in ('M', 'R') order by frontier_id"
FIGURES = [
    "select frontier_id, date, kwh, source from fct_readings order by all",
    "select file, line_number, reason, text from fct_rejected_lines order by all",
    "select ddv_frontier_id, date, day_type, lbc_kwh from fct_baseline_days order by all",
    "select contract_id, date, ddvv_kwh from fct_ddv_contract_days order by all",
    "select load_id, file, sha256, loaded_at from dim_files order by all",
]
HEADER = "Frontera,Fecha," + ",".join(f"H{hour}" for hour in range(1, 25))
# The first release read this as kWh.
IN_MWH = f"Consumo (MWh)\n{HEADER}\nM,2024-03-01{',2' * 24}\n"


def command_of(release, folder):
    parts = ("src", "dbt_project", "expectations")
    archive = subprocess.run(["git", "-C", REPOSITORY, "archive", release, *parts], capture_output=True)
    if archive.returncode:
        pytest.skip(f"this checkout's history lacks the release {release}")
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    environment = {**os.environ, "PYTHONPATH": str(folder / "src"), "LINEABASE_CACHE": str(folder / "cache")}
    return lambda *words: subprocess.run([sys.executable, "-m", "lineabase", *words], env=environment, check=True)


@pytest.fixture(params=[FIRST, SECOND])
def released(request, tmp_path):
    call, workspace = command_of(request.param, tmp_path), new_workspace(tmp_path / "whole")
    seed_market(workspace)
    offer = {"offer_id": "O", "agent_id": "AG", "date": "2024-03-27", **hourly({19: 1}, "mwh")}
    terms = {"submitted_at": "2024-03-26 07:00", "price_cop_mwh": 1000, "ddv_frontier_ids": "D1"}
    write_extract(workspace, "rd_periods.csv", [{"stage": 2, "start_date": "2024-03-01", "end_date": "2024-03-31"}])
    write_extract(workspace, "rd_daily_offers.csv", [offer | terms])
    write_extract(workspace, "rd_dispatch.csv", [offer])
    write_extract(workspace, "readings_3.csv", [{"frontier_id": "F01", "date": "2024-03-27", **hourly(90)}])
    one_day = {"agent_id": "A", "start_date": "2024-03-01", "end_date": "2024-03-01"}
    write_extract(workspace, "frontiers_odd.csv", [{"frontier_id": name, **one_day} for name in "MR"])
    (workspace.inbox / "readings_odd.csv").write_text(IN_MWH)
    # Only the first release took reactive energy for a report, or a scarcity price under this header.
    name = "readings_reactiva.csv" if request.param == FIRST else "readings_4.csv"
    (workspace.inbox / name).write_text(f"{HEADER}\nR,2024-03-01{',3' * 24}\nX\n")
    if request.param == FIRST:
        (workspace.inbox / "scarcity_prices.csv").write_text("date,price_cop_kwh\n2024-03-01,700\n")
    call("run", "-w", workspace.root)
    call("close", "-w", workspace.root, "--month", "2024-03", "--version", "TX2")
    assert query(workspace, ODD_DAYS) == [(48 if request.param == FIRST else 48_000,), (72,)]
    stated = query(workspace, STATEMENTS)
    assert ("agent", "AG", "rd_payment", 240) in stated
    return SimpleNamespace(
        workspace=workspace,
        ledger=(workspace.archive / "ledger.jsonl").read_bytes(),
        stated=stated,
        # The second release added the market's line.
        statements=sorted({*stated, ("market", "*", "rd_market_cost", -240)}),
    )


def test_a_released_workspace_opens_whole_and_from_its_archive_alone(released, tmp_path):
    opens_from_its_archive(released, tmp_path / "restored")
    opens_whole(released, released.workspace)


def opens_from_its_archive(released, root):
    shutil.copytree(released.workspace.archive, root / "archive")
    assert lineabase("verify", "-w", root).code == 0
    done = lineabase("rebuild", "-w", root)
    assert done.code == 0, done.err
    restored = Workspace.open(root)
    for sql in FIGURES:
        assert query(restored, sql) == query(released.workspace, sql) != []
    assert query(restored, STATEMENTS) == released.statements
    assert (restored.archive / "ledger.jsonl").read_bytes().startswith(released.ledger)
    assert found(restored) == []


def opens_whole(released, workspace):
    root = ("-w", workspace.root)
    for subject in ("F01", "D1", "C1"):
        assert lineabase("explain", *root, subject, "--date", ACTIVATED_ON).code == 0
    assert lineabase("status", *root).code == 0
    assert "The next run records them" in lineabase("verify", *root).out
    assert lineabase("close", *root, "--month", "2024-03", "--version", "TXR").code == 0

    # A file keeps the release's reading until it is withdrawn and loaded again.
    was_misread = query(workspace, ODD_DAYS)[0] == (48,)
    (workspace.inbox / "readings_odd.csv").write_text(IN_MWH)
    advice = ". To have it read again, withdraw it first" if was_misread else ""
    assert f"nothing changes{advice}\n" in load(workspace).message + "\n"
    assert lineabase("withdraw", *root, "readings_odd.csv").code == 0
    (workspace.inbox / "readings_odd.csv").write_text(IN_MWH)
    if was_misread:
        (workspace.inbox / "scarcity_prices.csv").write_text("date,activation_price_cop_kwh\n2024-03-01,900\n")
    write_extract(
        workspace, "ddv_frontier_changes.csv", [{"ddv_frontier_id": "D1", "date": "2024-04-01", "agent_id": "B"}]
    )
    # No release knew of terms, so the versions that it closed owe all 17 days of 600 kWh.
    write_extract(workspace, "contract_terms.csv", [{"contract_id": "C1", "availability_price_cop_kwh": 10}])
    settle(workspace, "--accept-restatements")
    assert query(workspace, ODD_DAYS) == [(48_000,), (72,)]
    cover = [("agent", "AG", "ddv_availability", 102_000), ("generator", "GEN", "ddv_availability", -102_000)]
    assert query(workspace, STATEMENTS) == sorted([*released.statements, *cover])
    adjustments = "select distinct version, adjustment_cop from fct_adjustments order by all"
    assert query(workspace, adjustments) == [("TXR", 0), ("current", -102_000), ("current", 0), ("current", 102_000)]
    restated = "select sum(change_cop) from fct_restatements where figure = 'availability_cop'"
    assert query(workspace, restated) == [(102_000,)]
    assert lineabase("explain", *root, "C1", "--date", ACTIVATED_ON, "--closed", "2024-03/TX2").code == 0
    frozen = lineabase("query", *root, "--closed", "2024-03/TX2", STATEMENTS, "--format", "csv")
    assert frozen.out.count("\n") == 1 + len(released.stated)
    explained = " ".join(lineabase("explain", *root, "D1", "--date", "2024-04-01").out.split())
    assert "Since 2024-04-01, D1 is represented by B (ddv_frontier_changes.csv, line 2)." in explained

    assert (workspace.archive / "ledger.jsonl").read_bytes().startswith(released.ledger)
    assert found(workspace) == []
    shutil.rmtree(workspace.archive / "versions/2024-03/TX2")
    assert found(workspace) == [("version", "archive/versions/2024-03/TX2")]
