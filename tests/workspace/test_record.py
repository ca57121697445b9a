"""What the archive keeps, and what a run does when it is damaged or restored. Only the `load` step runs here."""

import hashlib
import itertools
import json
import random
import shutil
from datetime import datetime, timedelta

import duckdb
import pytest
from damage import contents, decay, dying_at_write, found, load, overwrite
from small_market import LAST_DAY, reports
from support import lineabase, new_workspace, write_extract

from lineabase.intake import raw, verdicts
from lineabase.intake.file_reading import ReadJob
from lineabase.pipeline import _recovery
from lineabase.workspace import Workspace, clock
from lineabase.workspace._findings import DamageError
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.shadow import shadow_of

DAY = "2024-03-01"
FRONTIER = {"frontier_id": "F", "agent_id": "AG", "start_date": DAY}


def send(workspace, kwh, name="readings.csv", day=DAY):
    return write_extract(workspace, name, reports(day, day, ["F"], kwh))


def stored(workspace):
    """The first hour of each report that a build would read, oldest first."""
    rows = raw.parquet(raw.paths_of(workspace, Ledger(workspace.archive).active_loads, "readings"))
    return [kwh for (kwh,) in duckdb.sql(f"select micro_01 // 1000000 from {rows} order by _load_id, _line").fetchall()]


def put_back(backup, workspace):
    shutil.rmtree(workspace.archive)
    shutil.copytree(backup, workspace.archive)


def set_clock(monkeypatch, moment):
    monkeypatch.setattr(clock, "now", lambda: moment)


@pytest.fixture
def workspace(tmp_path):
    workspace = new_workspace(tmp_path / "w")
    write_extract(workspace, "frontiers.csv", [FRONTIER])
    send(workspace, 100)
    load(workspace)
    return workspace


def test_a_restore_takes_the_archived_rows_and_reads_no_file(workspace, monkeypatch):
    shutil.rmtree(workspace.store)
    monkeypatch.setattr(ReadJob, "run", None)
    assert "2 restored from the archive" in load(workspace).message
    assert stored(workspace) == [100]


def test_each_line_and_the_head_have_the_digest_of_the_lines_before(workspace):
    lines = (workspace.archive / "ledger.jsonl").read_bytes().splitlines(keepends=True)
    digests = [hashlib.sha256(b"".join(lines[:count])).hexdigest() for count in range(3)]
    assert [json.loads(line)["previous"] for line in lines] == digests[:2]
    assert json.loads((workspace.archive / "head.json").read_text()) == {"lines": 2, "sha256": digests[2]}


def test_no_byte_of_the_ledger_can_change_unnoticed(workspace):
    path = workspace.archive / "ledger.jsonl"
    whole = path.read_bytes()
    for at in [*random.Random(19).sample(range(len(whole)), 150), len(whole) - 1]:
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :])
        with pytest.raises(DamageError, match=r"archive/ledger\.jsonl"):
            Ledger(workspace.archive).record("repeated")


def test_a_sender_that_the_run_cannot_see_cannot_change_the_archive_and_loses_nothing(workspace, monkeypatch):
    monkeypatch.setattr("lineabase.intake.inbox._open_for_writing", set)
    path = write_extract(workspace, "readings_2.csv", reports("2024-03-02", "2024-03-03", ["F"], 7))
    *start, last = path.read_bytes().splitlines(keepends=True)
    with path.open("wb", buffering=0) as sender:
        sender.write(b"".join(start))
        load(workspace)
        sender.write(last)
    assert (workspace.archive / "000002/readings_2.csv").read_bytes() == b"".join(start)
    assert found(workspace) == []

    assert "its sender went on writing" in load(workspace).message
    assert (workspace.archive / "000003/readings_2.csv").read_bytes() == b"".join([*start, last])
    assert stored(workspace) == [100, 7, 7, 7]
    assert load(workspace).message == "no new file"


def test_a_file_that_grew_is_loaded_whole_before_a_later_one_of_the_same_name(workspace, monkeypatch):
    monkeypatch.setattr("lineabase.intake.inbox._open_for_writing", set)
    path = write_extract(workspace, "readings.csv", reports("2024-03-02", "2024-03-03", ["F"], 7))
    *start, last = path.read_bytes().splitlines(keepends=True)
    with path.open("wb", buffering=0) as sender:
        sender.write(b"".join(start))
        load(workspace)
        sender.write(last)
    send(workspace, 9, day="2024-03-03")
    assert "its sender went on writing" in load(workspace).message
    assert (stored(workspace), found(workspace)) == ([100, 7, 7, 7, 9], [])
    assert load(workspace).message == "no new file"


def test_a_file_that_changes_while_it_is_read_waits(workspace, monkeypatch):
    path, run = send(workspace, 7), ReadJob.run
    with monkeypatch.context() as patch:
        patch.setattr(ReadJob, "run", lambda job, con: send(workspace, 77) and run(job, con))
        assert "still being written" in load(workspace).message
    assert (path.exists(), stored(workspace)) == (True, [100])
    load(workspace)
    assert stored(workspace) == [100, 77]


def test_the_inboxs_own_file_is_deleted_once_it_has_long_been_still(workspace, monkeypatch):
    assert len(list(workspace.store.glob("taken/*/*.csv"))) == 2
    monkeypatch.setattr("lineabase.intake._taken.KEPT_SECONDS", 0)
    load(workspace)
    assert not list(workspace.store.glob("taken/*"))


def test_a_load_that_dies_at_any_write_leaves_its_file_loaded_once(workspace, tmp_path):
    send(workspace, 90)
    for number in itertools.count():
        copy = Workspace.open(shutil.copytree(workspace.root, tmp_path / str(number)))
        with dying_at_write(number) as died:
            load(copy)
        load(copy)
        assert (stored(copy), found(copy), list(copy.inbox.iterdir())) == ([100, 90], [], []), died
        if not died:
            break
    assert number > 10


@pytest.mark.parametrize("is_overlaid", [False, True])
def test_after_a_restore_a_load_id_that_comes_again_has_nothing_of_its_first_file(workspace, tmp_path, is_overlaid):
    backup = shutil.copytree(workspace.archive, tmp_path / "backup")
    send(workspace, 90)
    load(workspace)
    shutil.copy(raw.rows_path(workspace, 3), verdict := verdicts.faults_path(workspace, 3))
    raw._note_derived(workspace)
    if is_overlaid:
        shutil.copytree(backup, workspace.archive, dirs_exist_ok=True)
    else:
        put_back(backup, workspace)
    send(workspace, 80)
    load(workspace)
    # A file that the restore left in the archive is loaded where it lies, in its own turn.
    assert stored(workspace) == ([100, 90, 80] if is_overlaid else [100, 80])
    assert not verdict.exists()
    assert found(workspace) == []


def test_the_archive_of_another_history_replaces_the_rows_under_the_same_ids(workspace, tmp_path):
    other = Workspace.open(shutil.copytree(workspace.root, tmp_path / "other"))
    for each, kwh in ((workspace, 90), (other, 80)):
        send(each, kwh)
        load(each)
    put_back(other.archive, workspace)
    assert "1 restored from the archive" in load(workspace).message
    assert stored(workspace) == [100, 80]


def test_an_older_ledger_stops_the_run_and_no_archived_file_is_ever_replaced(workspace):
    ledger = workspace.archive / "ledger.jsonl"
    older = ledger.read_bytes()
    for kwh in (90, 80, 70):
        send(workspace, kwh)
        load(workspace)
    ledger.write_bytes(older)
    archived = contents(workspace.archive)
    waiting = send(workspace, 60)
    with pytest.raises(DamageError, match="has lost its last lines: it had 5 and has 2"):
        load(workspace)
    assert lineabase("withdraw", "-w", workspace.root, "frontiers.csv").code == 1
    assert (contents(workspace.archive), waiting.exists()) == (archived, True)

    _recovery.accept_loss(workspace)
    load(workspace)
    assert stored(workspace) == [100, 90, 80, 70, 60]
    assert all(path.read_bytes() == content for path, content in archived.items() if path.suffix == ".csv")
    assert found(workspace) == []


def test_a_changed_file_stops_the_run_until_its_loss_is_accepted_and_its_rows_stand(workspace):
    overwrite(workspace.archive / "000001/readings.csv")
    waiting = send(workspace, 90)
    with pytest.raises(DamageError, match=r"archive/000001/readings\.csv is not the file that was loaded"):
        load(workspace)
    assert waiting.exists()
    _recovery.accept_loss(workspace)
    shutil.rmtree(workspace.store)
    load(workspace)
    assert (stored(workspace), found(workspace)) == ([100, 90], [])


@pytest.mark.parametrize("remedy", ["accept", "withdraw"])
def test_lost_rows_stop_the_run_and_come_back_only_as_they_were(workspace, remedy):
    (rows,) = workspace.archive.glob("rows/000001/2.*.parquet")
    original = rows.read_bytes()
    rows.unlink()
    with pytest.raises(DamageError, match=f"{rows.name} is missing"):
        load(workspace)
    if remedy == "accept":
        _recovery.accept_loss(workspace)
        assert (rows.read_bytes(), found(workspace)) == (original, [])
    else:
        overwrite(raw.rows_path(workspace, 2))
        _recovery.accept_loss(workspace)
        assert not rows.exists()
        assert lineabase("withdraw", "-w", workspace.root, "readings.csv").code == 0
        send(workspace, 100)
    load(workspace)
    assert stored(workspace) == [100]


@pytest.mark.parametrize(("damage", "full_refresh"), [(overwrite, False), (decay, True)])
def test_damaged_rows_in_the_store_are_taken_from_the_archive_again(workspace, damage, full_refresh):
    whole = (path := raw.rows_path(workspace, 2)).read_bytes()
    damage(path)
    assert found(workspace) == [("working_data", "store/raw/2.parquet")]
    load(workspace, full_refresh=full_refresh)
    assert (path.read_bytes(), found(workspace)) == (whole, [])


@pytest.mark.parametrize("storage", ["outside", "w/store"])
def test_a_copy_never_writes_to_the_originals_storage_but_a_moved_workspace_keeps_it(tmp_path, storage):
    original = new_workspace(tmp_path / "w", f"[engine]\nstorage = '{tmp_path / storage}'")
    send(original, 100)
    load(original)
    copy = Workspace.open(shutil.copytree(original.root, tmp_path / "copy"))
    send(copy, 90)
    before = contents(original.store)
    for command in (["run"], ["run", "--dry-run"], ["rebuild"], ["dbt", "compile"]):
        done = lineabase(command[0], "-w", copy.root, *command[1:])
        assert (done.code, f"working data of the workspace at {original.root}" in done.err) == (1, True)
    assert found(copy) == [("storage", str(original.store))]
    assert contents(original.store) == before

    shutil.rmtree(original.root)
    load(copy)
    assert stored(copy) == [100, 90]


def test_a_backup_is_verified_without_the_storage_that_its_settings_name(tmp_path):
    original = new_workspace(tmp_path / "w", f"[engine]\nstorage = '{tmp_path / 'outside'}'")
    send(original, 100)
    load(original)
    Ledger(original.archive).record("published", through=DAY)
    (tmp_path / "backup/archive").mkdir(parents=True)
    shutil.copy(original.root / "lineabase.toml", tmp_path / "backup")
    backup = Workspace.open(tmp_path / "backup")
    assert found(backup) == [("ledger_behind", "archive/ledger.jsonl")]
    put_back(original.archive, backup)
    assert found(backup) == []
    overwrite(backup.archive / "000001/readings.csv")
    assert found(backup) == [("file", "archive/000001/readings.csv")]


def test_a_dry_run_misses_only_the_notices_that_the_workspace_misses(workspace):
    def told():
        with workspace.lock(), shadow_of(workspace) as shadow:
            return load(shadow).message

    (sent := workspace.archive / "notices" / DAY / "1/notices.parquet").parent.mkdir(parents=True)
    sent.write_bytes(b"notices")
    load(workspace)
    assert told() == "no new file"
    sent.unlink()
    assert "notices.parquet is missing" in told()


def test_a_clock_behind_the_ledger_loads_nothing_and_says_so(workspace, monkeypatch):
    last = datetime.fromisoformat(Ledger(workspace.archive).events[-1]["at"])
    waiting = send(workspace, 90)
    set_clock(monkeypatch, last - timedelta(seconds=61))
    assert lineabase("withdraw", "-w", workspace.root, "readings.csv").code == 0
    done = lineabase("run", "-w", workspace.root)
    assert (done.code, waiting.exists()) == (1, True)
    assert f"ends at {last}, and the clock is behind it" in done.err
    assert found(workspace) == [("clock", "archive/ledger.jsonl")]

    set_clock(monkeypatch, last - timedelta(seconds=60))
    load(workspace)
    assert stored(workspace) == [90]


@pytest.mark.slow
def test_a_rebuild_recovers_from_a_day_that_was_published_under_a_clock_ahead(settled, monkeypatch):
    today = datetime.fromisoformat(LAST_DAY) - timedelta(days=1)
    set_clock(monkeypatch, today)
    assert found(settled) == [("clock", "archive/ledger.jsonl")]
    done = lineabase("rebuild", "-w", settled.root)
    assert done.code == 0, done.err
    assert f"reaches {LAST_DAY}, which is in the future" in done.out
    assert settled.published_through() == today.date() - timedelta(days=1)
    assert found(settled) == []


def test_a_file_that_came_before_its_dates_is_judged_anew_only_when_it_is_sent_again_after_them(tmp_path, monkeypatch):
    workspace = new_workspace(tmp_path)

    def loaded_on(moment, is_sent=True):
        set_clock(monkeypatch, datetime.fromisoformat(moment))
        if is_sent:
            send(workspace, 100)
        load(workspace)
        return [file.loaded_at[:10] for file in Ledger(workspace.archive).active_files]

    assert loaded_on("2024-02-20 09:00") == ["2024-02-20"]
    assert loaded_on("2024-02-29 23:59") == ["2024-02-20"]
    assert loaded_on("2024-03-01 00:00", is_sent=False) == ["2024-02-20"]
    assert loaded_on("2024-03-01 00:00") == ["2024-02-20", DAY]
    assert loaded_on("2024-03-09 09:00") == ["2024-02-20", DAY]
