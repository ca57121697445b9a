"""An archive that has no stored rows gets them, however often the work is cut short. test_upgrade.py settles some."""

import itertools
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
from damage import contents, dying_at_write, found, load, overwrite
from support import lineabase, new_workspace

from lineabase.intake import raw
from lineabase.intake.file_reading import ReadJob
from lineabase.workspace._findings import DamageError
from lineabase.workspace.ledger import Ledger

RELEASED = Path(__file__).with_name("format_1") / "archive"
KILLED_AFTER_ONE_FILE = """
import os, pathlib, signal, sys
from lineabase.pipeline import RunRequest, run_step
from lineabase.workspace.ledger import Ledger
note_head = Ledger.note_head
Ledger.note_head = lambda ledger: os.kill(os.getpid(), signal.SIGKILL) if ledger.rows else note_head(ledger)
run_step("load", RunRequest(pathlib.Path(sys.argv[1]), read_inbox=False))
"""


def released(root):
    shutil.copytree(RELEASED, root / "archive")
    return new_workspace(root)


def migrate(workspace):
    return load(workspace, read_inbox=False).message


def assert_migrated(workspace):
    ledger = Ledger(workspace.archive)
    assert ledger.path.read_bytes().startswith((RELEASED / "ledger.jsonl").read_bytes())
    assert [event["archive_path"] for event in ledger.of("kept")] == [file.archive_path for file in ledger.active_files]
    rows = raw.parquet(raw.paths_of(workspace, ledger.active_loads, "readings"))
    assert duckdb.sql(f"select micro_01 // 1000000 from {rows} order by _load_id").fetchall() == [(1,)] * 3 + [(1000,)]
    assert [finding for finding in found(workspace) if finding[0] not in ("publication", "clock")] == []


def test_it_appends_once_and_from_then_on_no_file_is_read(tmp_path, monkeypatch):
    workspace = released(tmp_path)
    (workspace.store / "last_audited").mkdir(parents=True)
    assert "now keeps the rows of 3 file(s)" in migrate(workspace)
    assert_migrated(workspace)
    assert not (workspace.store / "last_audited").exists()

    archived = contents(workspace.archive)
    shutil.rmtree(workspace.store)
    monkeypatch.setattr(ReadJob, "run", None)
    assert "now keeps" not in migrate(workspace)
    assert contents(workspace.archive) == archived
    assert_migrated(workspace)


def test_it_may_die_at_any_write(tmp_path):
    for number in itertools.count():
        workspace = released(tmp_path / str(number))
        with dying_at_write(number) as died:
            migrate(workspace)
        migrate(workspace)
        assert_migrated(workspace)
        if not died:
            break
    assert number > 10


def test_it_survives_sigkill_between_a_line_and_its_head(tmp_path):
    workspace = released(tmp_path)
    assert subprocess.run([sys.executable, "-c", KILLED_AFTER_ONE_FILE, tmp_path]).returncode == -signal.SIGKILL
    assert "now keeps the rows of 2 file(s)" in migrate(workspace)
    assert_migrated(workspace)


def test_a_file_that_changed_before_it_is_never_taken_for_the_original(tmp_path):
    workspace = released(tmp_path)
    overwrite(workspace.archive / "000001/readings_a.csv", (RELEASED / "000001/readings_c.csv").read_bytes())
    with pytest.raises(DamageError, match=r"readings_a\.csv is not the file that was loaded.*lineabase withdraw"):
        migrate(workspace)
    assert lineabase("withdraw", "-w", tmp_path, "readings_a.csv").code == 0
    assert "now keeps the rows of 2 file(s)" in migrate(workspace)
