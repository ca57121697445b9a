"""Faults, with real processes: nothing is lost, counted twice or half published."""

import os
import resource
import shutil
import signal
import subprocess
import sys
import time

import duckdb
import pytest
from small_market import ACTIVATED_ON, LAST_DAY, NEXT_DAY, reports, snapshot
from support import query, settle, write_extract

from lineabase.pipeline import STEP_NAMES
from lineabase.workspace import Workspace
from lineabase.workspace.ledger import Ledger

pytestmark = pytest.mark.slow

PATIENCE_SECONDS = 300
NEW_FILES = [f"readings_new_{number:02d}.csv" for number in range(12)]


def start_run(workspace, **options):
    command = [sys.executable, "-m", "lineabase", "run", "-w", workspace.root]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options)


def finish(process):
    output = process.communicate(timeout=PATIENCE_SECONDS)[0]
    return process.returncode, output


def wait_for(condition, process):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert process.poll() is None, process.stdout.read()
        assert time.monotonic() < deadline
        time.sleep(0.002)


def deliver(workspace):
    """A new day, and corrections, the last of which has F01 cut 480 kWh instead of 240."""
    write_extract(workspace, NEW_FILES[0], reports(NEXT_DAY, NEXT_DAY))
    for number, name in enumerate(NEW_FILES[1:], start=1):
        write_extract(workspace, name, reports(ACTIVATED_ON, ACTIVATED_ON, ["F01"], 69 + number))


@pytest.fixture(scope="module")
def undisturbed(settled_original, tmp_path_factory):
    """The marts after the delivery, with no fault."""
    workspace = Workspace.open(shutil.copytree(settled_original.root, tmp_path_factory.mktemp("calm") / "market"))
    deliver(workspace)
    settle(workspace)
    assert query(workspace, "select ddvv_kwh from fct_ddv_contract_days") == [(480,)]
    return snapshot(workspace)


def assert_each_file_is_loaded_once(workspace):
    files = Ledger(workspace.archive).files
    assert [file.name for file in files if file.name in NEW_FILES] == NEW_FILES
    assert all((workspace.archive / file.archive_path).exists() for file in files)
    assert not list(workspace.inbox.iterdir())


def test_sigkill_in_every_step_then_a_rerun_gives_the_same_marts(settled, undisturbed):
    before = snapshot(settled)
    deliver(settled)
    # In the first and the last writing step, the kill waits for a sign that the step is half done.
    signs = {
        "load": lambda: not (settled.inbox / NEW_FILES[2]).exists(),
        "publish": (settled.published / ".marts.duckdb.partial").exists,
    }
    # With no server set, there is no `postgres` step.
    for number, step in enumerate(name for name in STEP_NAMES if name != "postgres"):
        process = start_run(settled)
        if number:
            assert any(line.startswith(f"[{number}/") for line in process.stdout), step
        if step in signs:
            wait_for(signs[step], process)
        elif step in ("readings", "settle", "audit"):
            time.sleep(1)
        process.kill()
        assert finish(process)[0] == -signal.SIGKILL, step
        assert snapshot(settled) == (undisturbed if step == "notify" else before), step

    settle(settled)
    assert snapshot(settled) == undisturbed
    assert_each_file_is_loaded_once(settled)


def test_ctrl_c_while_dbt_works_ends_in_one_line(settled):
    before = snapshot(settled)
    deliver(settled)
    process = start_run(
        settled, start_new_session=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    assert any(line.startswith("[2/") for line in process.stdout)
    periods = set(settled.bulk.glob("*/*"))
    wait_for(lambda: set(settled.bulk.glob("*/*")) != periods, process)
    # A terminal signals the whole group.
    os.killpg(process.pid, signal.SIGINT)
    code, output = finish(process)
    said = [line for line in output.splitlines() if not line.startswith(" ")]
    assert (code, said) == (130, ["lineabase: interrupted; nothing was lost, and the published marts are intact."])
    assert snapshot(settled) == before
    assert_each_file_is_loaded_once(settled)


def test_writes_that_fail_for_lack_of_space_lose_nothing(settled, undisturbed):
    before = snapshot(settled)
    deliver(settled)
    # The first limit stops the loading, the second the build.
    for limit in (2_000, 1_500_000):
        full_disk = start_run(
            settled, preexec_fn=lambda limit=limit: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
        )
        code, output = finish(full_disk)
        assert code == 1, output
        assert "File too large" in output
        assert "Traceback" not in output
        assert snapshot(settled) == before
        assert not settled.rejected.exists()

    settle(settled)
    assert snapshot(settled) == undisturbed
    assert_each_file_is_loaded_once(settled)


def test_a_moved_workspace_runs_the_same_and_neither_a_second_run_nor_a_reader_upsets_it(
    settled, undisturbed, tmp_path
):
    before = snapshot(settled)
    moved = Workspace.open(settled.root.rename(tmp_path / "Liquidación de O'Brien [año=2024] 100%"))
    assert snapshot(moved) == before

    deliver(moved)
    totals = "select max(date)::varchar, sum(kwh), (select ddvv_kwh from fct_ddv_contract_days) from fct_readings"
    with duckdb.connect(str(moved.marts_path), read_only=True) as analyst:
        seen = analyst.sql(totals).fetchall()
        # The undisturbed run had the machine's own zone.
        first = start_run(moved, env={**os.environ, "TZ": "UTC" if time.timezone else "America/Bogota"})
        assert first.stdout.readline().startswith("[1/")
        code, output = finish(start_run(moved))
        assert (code, "another run is writing" in output) == (1, True)
        output = first.stdout.read()
        assert (finish(first)[0], "only what changed" in output) == (0, True), output
        assert analyst.sql(totals).fetchall() == seen
        assert seen[0][0] == LAST_DAY
    assert snapshot(moved) == undisturbed
    assert_each_file_is_loaded_once(moved)
