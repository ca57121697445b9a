"""Worker processes leave the archive as one process does, and a file that one of them fails is not lost."""

import multiprocessing
import shutil

import duckdb
import pytest
from inboxes import awkward_inbox, loaded

from lineabase.intake import parallel_reading
from lineabase.intake.file_reading import ReadJob
from lineabase.intake.parallel_reading import ParallelReader
from lineabase.pipeline import RunRequest, run_step
from lineabase.workspace import Workspace
from lineabase.workspace.ledger import Ledger


@pytest.fixture(scope="module")
def in_one_process(tmp_path_factory):
    workspace = awkward_inbox(tmp_path_factory.mktemp("one process"))
    run_step("load", RunRequest(workspace.root))
    return workspace


@pytest.fixture
def workspace(tmp_path, monkeypatch):
    monkeypatch.setattr(parallel_reading, "MANY_BYTES", 1)
    monkeypatch.setattr(parallel_reading.os, "cpu_count", lambda: 2)
    return awkward_inbox(tmp_path / "año 100%")


def test_workers_read_the_inbox_and_restore_the_store(workspace, in_one_process, monkeypatch):
    # The workers are other processes, so this stops only ours.
    monkeypatch.setattr("lineabase.intake.file_reading.read_file", None)
    before = multiprocessing.active_children()
    assert len(run_step("load", RunRequest(workspace.root)).refused) == 1
    assert loaded(workspace) == loaded(in_one_process)
    assert not list(workspace.inbox.iterdir())

    shutil.rmtree(workspace.raw)
    assert "7 restored from the archive" in run_step("load", RunRequest(workspace.root)).message
    assert loaded(workspace) == loaded(in_one_process)
    assert multiprocessing.active_children() == before


def test_the_files_of_a_worker_that_dies_are_read_here(workspace, in_one_process, monkeypatch):
    run, read_here, others = ReadJob.run, [], set(multiprocessing.active_children())
    submit = ParallelReader._submit

    def submit_and_kill(reader, job):
        future = submit(reader, job)
        for process in set(multiprocessing.active_children()) - others:
            process.kill()
        return future

    monkeypatch.setattr(ParallelReader, "_submit", submit_and_kill)
    monkeypatch.setattr(ReadJob, "run", lambda job, con: read_here.append(job.name) or run(job, con))
    run_step("load", RunRequest(workspace.root))
    assert loaded(workspace) == loaded(in_one_process)
    assert "readings_0.zip" in read_here


@pytest.mark.parametrize(
    ("setting", "is_parallel"),
    [('memory_limit = "1024MB"', True), ('memory_limit = "1023MB"', False), ("threads = 1", False)],
)
def test_workers_keep_to_the_memory_and_the_cores_allowed(workspace, setting, is_parallel):
    (workspace.root / "lineabase.toml").write_text(f"format_version = 1\n[engine]\n{setting}\n")
    assert (ParallelReader(Workspace.open(workspace.root), duckdb.connect()).files_at_once > 1) == is_parallel


def test_a_days_few_files_are_numbered_one_after_another(in_one_process):
    ids = [load.load_id for load in Ledger(in_one_process.archive).active_loads]
    assert ids == list(range(1, len(ids) + 1))
