"""The `load` step alone: what moves where, and what is said."""

import hashlib
import json
import os
import subprocess
import sys

import pytest
from support import hourly, lineabase, new_workspace, write_extract

from lineabase.pipeline import RunRequest, run_step
from lineabase.workspace.errors import LineabaseError
from lineabase.workspace.ledger import Ledger

FRONTIER = {"frontier_id": "007", "agent_id": "AG", "start_date": "2024-01-01"}
PREMISES = {"ddv_frontier_id": "D1", "frontier_id": "007", "agent_id": "AG", "registered_on": "2024-03-01"}
EVENT = {"ddv_frontier_id": "D1", "date": "2024-03-05"}


@pytest.fixture
def workspace(tmp_path):
    return new_workspace(tmp_path / "w")


def load(workspace):
    return run_step("load", RunRequest(workspace.root))


def loaded(workspace):
    return [file.archive_path for file in Ledger(workspace.archive).active_files]


def test_a_loaded_file_moves_to_the_archive_unchanged(workspace):
    content = write_extract(workspace, "frontiers/año 2024.csv", [FRONTIER]).read_bytes()
    load(workspace)
    assert (workspace.archive / "000001/frontiers/año 2024.csv").read_bytes() == content
    assert not list(workspace.inbox.rglob("*.csv"))


def test_the_same_content_again_changes_nothing_and_says_so(workspace):
    write_extract(workspace, "frontiers.csv", [FRONTIER])
    load(workspace)
    write_extract(workspace, "frontiers_again.csv", [FRONTIER])
    assert "frontiers_again.csv: already loaded as archive/000001/frontiers.csv" in load(workspace).message
    assert loaded(workspace) == ["000001/frontiers.csv"]
    assert not list(workspace.inbox.iterdir())


def test_the_same_bytes_are_new_when_the_name_gives_them_another_meaning(workspace):
    write_extract(workspace, "event_days.csv", [EVENT])
    write_extract(workspace, "baseline_requests.csv", [EVENT])
    asic = "CODIGO SIC;CODIGO PROPIO;TIPO;IMPO - EXPO;" + ";".join(f"HORA {hour:02d}" for hour in range(1, 25))
    (workspace.inbox / "2023-10").mkdir()
    for name in ("aenc1001.tx2", "aenc1001.txf", "aenc1002.tx2"):
        (workspace.inbox / "2023-10" / name).write_text(f"{asic}\n007;x;R;I" + ";1.5" * 24)
    load(workspace)
    assert len(loaded(workspace)) == 5


def test_a_bad_extract_is_refused_whole_with_a_note_and_no_refusal_replaces_another(workspace):
    for day in ("2024-02-30", "never"):
        write_extract(workspace, "frontiers.csv", [FRONTIER, {**FRONTIER, "frontier_id": "8", "start_date": day}])
        (refusal,) = load(workspace).refused
        assert all(part in refusal for part in ("frontiers.csv", "line 3", "start_date", day))
    assert loaded(workspace) == []
    assert "2024-02-30" in (workspace.rejected / "frontiers.csv").read_text()
    assert "never" in (workspace.rejected / "2/frontiers.csv.refused.txt").read_text()
    assert "Refused files: 2" in lineabase("status", "-w", workspace.root).out


def test_a_test_of_an_unknown_frontier_refuses_its_file_unless_the_same_inbox_brings_the_frontier(workspace):
    write_extract(workspace, "past_tests/a.csv", [{**EVENT, "result": "failed"}])
    write_extract(workspace, "past_tests/b.csv", [{**EVENT, "ddv_frontier_id": "D2", "result": "failed"}])
    write_extract(workspace, "ddv_frontiers/z.csv", [PREMISES])
    (refusal,) = load(workspace).refused
    assert "past_tests/b.csv" in refusal
    assert "line 2" in refusal
    assert "'D2'" in refusal
    assert loaded(workspace) == ["000001/ddv_frontiers/z.csv", "000001/past_tests/a.csv"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux shows which files a process is writing")
def test_a_file_still_being_copied_waits_and_then_loads_whole(workspace, tmp_path):
    rows = [{"frontier_id": f"F{number}", "date": "2024-01-01", **hourly(1)} for number in range(100)]
    content = write_extract(workspace, "readings.csv", rows).read_bytes()
    copy = subprocess.Popen(["tee", workspace.inbox / "readings.csv"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    copy.stdin.write(content[:2000])
    copy.stdin.flush()
    copy.stdout.read(2000)
    assert "readings.csv: still being written" in load(workspace).message
    assert loaded(workspace) == []

    copy.communicate(content[2000:])
    assert load(workspace).message.startswith("1 file(s), 100 rows")


def test_temporary_and_hidden_files_stay_in_the_inbox(workspace):
    names = {"frontiers.csv.part", ".frontiers.csv.swp", "~$frontiers.xlsx", "Thumbs.db"}
    for name in names:
        write_extract(workspace, name, [FRONTIER])
    assert load(workspace).refused == []
    assert {path.name for path in workspace.inbox.iterdir()} == names


def test_a_link_in_the_inbox_is_archived_as_its_content(workspace, tmp_path):
    original = write_extract(workspace, "frontiers.csv", [FRONTIER]).rename(tmp_path / "elsewhere.csv")
    (workspace.inbox / "frontiers.csv").symlink_to(original)
    load(workspace)
    archived = workspace.archive / "000001/frontiers.csv"
    assert not archived.is_symlink()
    assert archived.read_bytes() == original.read_bytes()


@pytest.mark.parametrize("bytes_written", [0, 40])
def test_a_file_moved_to_the_archive_by_a_run_that_died_before_listing_it_is_loaded_once(workspace, bytes_written):
    write_extract(workspace, "ddv_frontiers.csv", [PREMISES])
    write_extract(workspace, "frontiers.csv", [FRONTIER])
    load(workspace)
    ledger = workspace.archive / "ledger.jsonl"
    first_line = ledger.read_bytes().splitlines(keepends=True)[0]
    os.truncate(ledger, len(first_line) + bytes_written)
    # The head is written after its line.
    head = {"lines": 1, "sha256": hashlib.sha256(first_line).hexdigest()}
    (workspace.archive / "head.json").write_text(json.dumps(head))
    load(workspace)
    load(workspace)
    assert [file.name for file in Ledger(workspace.archive).files] == ["ddv_frontiers.csv", "frontiers.csv"]
    assert all((workspace.archive / path).exists() for path in loaded(workspace))


def test_an_altered_archive_is_named_rather_than_read(workspace):
    write_extract(workspace, "frontiers.csv", [FRONTIER])
    load(workspace)
    (workspace.archive / "000001/frontiers.csv").write_text("frontier_id,agent_id,start_date\n9,AG,2024-01-01\n")
    assert "not the file that was loaded" in lineabase("rebuild", "-w", workspace.root).err
    (workspace.raw / "1.parquet").unlink()
    with pytest.raises(LineabaseError, match="not the file that was loaded"):
        load(workspace)


def test_withdraw_asks_which_when_a_name_was_loaded_twice_and_the_file_can_come_back(workspace):
    for agent in ("A", "B"):
        write_extract(workspace, "frontiers.csv", [{**FRONTIER, "agent_id": agent}])
        load(workspace)
    ambiguous = lineabase("withdraw", "-w", workspace.root, "frontiers.csv")
    assert (ambiguous.code, "archive/000002/frontiers.csv" in ambiguous.err) == (2, True)
    assert lineabase("withdraw", "-w", workspace.root, "rontiers.csv").code == 2

    assert lineabase("withdraw", "-w", workspace.root, "archive/000002/frontiers.csv").code == 0
    assert loaded(workspace) == ["000001/frontiers.csv"]
    assert (workspace.archive / "000002/frontiers.csv").exists()

    write_extract(workspace, "frontiers.csv", [{**FRONTIER, "agent_id": "B"}])
    load(workspace)
    assert loaded(workspace) == ["000001/frontiers.csv", "000003/frontiers.csv"]
