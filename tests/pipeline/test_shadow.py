"""A dry run's loading, whatever the workspace's layout. tests/commands/test_week.py has a whole one."""

import shutil

from small_market import NEXT_DAY, reports
from support import lineabase, write_extract

from lineabase.pipeline import RunRequest, run_step
from lineabase.workspace import Workspace
from lineabase.workspace.shadow import shadow_of


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and path.name != ".lock"}


def test_loading_in_a_shadow_changes_nothing_even_with_the_store_elsewhere(settled, tmp_path):
    store = settled.store.rename(tmp_path / "elsewhere")
    (settled.root / "lineabase.toml").write_text(f"{settled.settings.text}[engine]\nstorage = '{store}'\n")
    workspace = Workspace.open(settled.root)
    write_extract(workspace, "readings/new.csv", reports(NEXT_DAY, NEXT_DAY))
    write_extract(workspace, "notes.csv", [{"call": "me"}])
    shutil.copy(workspace.archive / "000001/contracts.csv", workspace.inbox)
    # As a run leaves it that died before its ledger line.
    (workspace.archive / "000002").mkdir()
    (workspace.archive / "000002/event_days.csv").write_text("ddv_frontier_id,date\nD1,2024-02-01\n")

    before = contents(tmp_path)
    with shadow_of(workspace) as shadow:
        loaded = run_step("load", RunRequest(shadow.root))
    assert contents(tmp_path) == before
    assert (str(loaded.through), len(loaded.refused)) == (NEXT_DAY, 1)
    assert loaded.message.startswith("2 file(s)")
    assert "contracts.csv: already loaded" in loaded.message


def test_a_dry_run_with_nothing_to_settle_says_so_and_names_a_file_that_would_be_refused(up_to_date):
    write_extract(up_to_date, "notes.csv", [{"call": "me"}])
    done = lineabase("run", "-w", up_to_date.root, "--dry-run")
    assert (done.code, "would publish nothing new" in done.out) == (3, True)
    assert "refused notes.csv" in done.err
    assert "rejected/" not in done.err
