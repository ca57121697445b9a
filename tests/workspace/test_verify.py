"""`verify` names each damaged thing, and `run` and `status --check` notice what can be seen without reading it all."""

import csv
import json
import shutil
import string
import tomllib
from pathlib import Path

import pytest
from damage import contents, decay, found, load, overwrite
from support import lineabase

import lineabase as api
from lineabase.pipeline import _recovery
from lineabase.workspace import _findings, last_run
from lineabase.workspace._findings import DamageError
from lineabase.workspace.closed import closed_versions
from lineabase.workspace.ledger import Ledger
from lineabase.workspace.plan import Plan

VERSION = "archive/versions/2024-03/TX2"


def close(workspace, version="TX2"):
    return lineabase("close", "-w", workspace.root, "--month", "2024-03", "--version", version)


def drop_last_line(path):
    path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:-1]))


def drop_second_line(path):
    first, _, *rest = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join([first, *rest]))


def damaged(workspace, pattern, damage):
    if pattern.startswith(VERSION):
        assert close(workspace).code == 0
    damage(path := min(workspace.root.glob(pattern)))
    return path.relative_to(workspace.root).as_posix()


def status_of_damage(workspace):
    done = lineabase("status", "-w", workspace.root, "--check", "--format", "json")
    told = [item["text"] for item in json.loads(done.out)["needs_attention"] if item["code"] == "damage"]
    assert done.code == 1 or not told
    return " ".join(told)


def test_a_whole_workspace_passes_and_nothing_is_changed(settled):
    assert close(settled).code == 0
    before = contents(settled.root)
    done = lineabase("verify", "-w", settled.root)
    assert (done.code, done.out.startswith("No damage: 6 loaded file(s), 1 closed version(s)")) == (0, True)
    assert "So is the publication" in done.out
    assert api.open(settled.root).verify() == []
    assert contents(settled.root) == before
    assert status_of_damage(settled) == ""


def test_a_backup_of_the_archive_alone_can_be_verified(settled_original, tmp_path):
    shutil.copytree(settled_original.archive, tmp_path / "archive")
    assert lineabase("verify", "-w", tmp_path).code == 0
    decay(tmp_path / "archive/000001/readings_1.csv")
    done = lineabase("verify", "-w", tmp_path)
    assert (done.code, "readings_1.csv is not the file that was loaded" in done.out) == (1, True)
    assert [path.name for path in tmp_path.iterdir()] == ["archive"]


@pytest.mark.parametrize(
    ("pattern", "damage", "code"),
    [
        ("archive/000001/readings_2.csv", overwrite, "file"),
        ("archive/000001/readings_2.csv", Path.unlink, "file"),
        ("archive/rows/*/*", overwrite, "rows"),
        ("archive/ledger.jsonl", drop_last_line, "ledger_short"),
        ("archive/ledger.jsonl", Path.unlink, "ledger_short"),
        ("archive/ledger.jsonl", drop_second_line, "ledger_broken"),
        ("archive/ledger.jsonl", lambda path: overwrite(path, b"[]\n"), "ledger_unreadable"),
        ("archive/notices/progress.json", overwrite, "notices"),
        (VERSION, shutil.rmtree, "version"),
        (f"{VERSION}/manifest.json", overwrite, "version"),
        (f"{VERSION}/fct_readings.parquet", Path.unlink, "version"),
    ],
)
def test_damage_to_the_record_is_named_and_stops_a_run(settled, pattern, damage, code):
    path = damaged(settled, pattern, damage)
    assert found(settled) == [(code, path)]
    assert path in status_of_damage(settled)
    done = lineabase("run", "-w", settled.root)
    assert (done.code, path in done.err, "backup" in done.err) == (1, True, True)


@pytest.mark.parametrize(
    ("pattern", "damage"),
    [
        ("published/marts.duckdb", overwrite),
        ("published/marts.duckdb", Path.unlink),
        ("published/publication.json", overwrite),
        ("published/publication.json", lambda path: path.write_text(path.read_text().replace("04-02", "04-09"))),
        ("published/digests.json", overwrite),
        ("published/data/fct_readings/*/*.parquet", overwrite),
        ("published/current/fct_readings/*.parquet", Path.unlink),
    ],
)
def test_a_damaged_publication_is_never_up_to_date_closed_or_built_on(up_to_date, pattern, damage):
    path = damaged(up_to_date, pattern, damage)
    assert found(up_to_date) == [("publication", path)]
    assert path in status_of_damage(up_to_date)
    assert (close(up_to_date).code, closed_versions(up_to_date)) == (1, [])
    assert f"{path} is" in load(up_to_date).message
    plan = Plan.saved(up_to_date)
    assert (plan.has_work, plan.previous_build_id) == (True, None)


def test_a_publication_older_than_the_ledgers_last_is_not_up_to_date(up_to_date):
    ledger = Ledger(up_to_date.archive)
    ledger.record("published", through="2024-04-01", code_version="", settings=up_to_date.settings.text)
    assert found(up_to_date) == [("older_publication", "published/marts.duckdb")]
    assert "is older than the last publication" in load(up_to_date).message
    assert Plan.saved(up_to_date).has_work


@pytest.mark.parametrize(
    "pattern", ["logs/last_run.json", "archive/head.json", "store/plan.json", "store/digests.json"]
)
def test_a_damaged_state_file_is_replaced_and_costs_no_build(up_to_date, pattern):
    path = damaged(up_to_date, pattern, overwrite)
    assert [where for _, where in found(up_to_date)] == ([] if path.startswith("store/") else [path])
    assert lineabase("status", "-w", up_to_date.root).code == 0
    done = lineabase("run", "-w", up_to_date.root)
    assert (done.code, "Nothing new" in done.out, found(up_to_date)) == (0, True, [])


@pytest.mark.parametrize("pattern", ["store/bulk/fct_reports/*/*.parquet", "store/inputs/*.parquet"])
def test_damaged_working_data_is_not_built_on(settled, pattern):
    load(settled)
    assert Plan.saved(settled).previous_build_id
    path = damaged(settled, pattern, overwrite)
    assert found(settled) == [("working_data", path)]
    load(settled)
    assert Plan.saved(settled).previous_build_id is None


def test_decay_that_keeps_size_and_time_is_found_by_verify_and_by_a_full_refresh(settled):
    path = damaged(settled, "archive/000001/readings_1.csv", decay)
    assert status_of_damage(settled) == ""
    assert found(settled) == [("file", path)]
    with pytest.raises(DamageError, match=path):
        load(settled, full_refresh=True)


def test_a_ledger_cut_along_with_its_head_is_told_by_the_publication(settled):
    drop_last_line(settled.archive / "ledger.jsonl")
    (settled.archive / "head.json").unlink()
    assert found(settled) == [("ledger_behind", "archive/ledger.jsonl")]
    with pytest.raises(DamageError, match="lacks lines that the published marts were made from"):
        load(settled)


def test_a_version_that_is_given_up_is_set_aside_and_its_name_is_not_given_again(settled):
    damaged(settled, f"{VERSION}/fct_readings.parquet", overwrite)
    _recovery.accept_loss(settled)
    assert (found(settled), closed_versions(settled)) == ([], [])
    assert len(list(settled.archive.glob("damaged/*/versions/2024-03/TX2/manifest.json"))) == 1
    assert "is closed, and never changes" in close(settled).err
    assert close(settled, "TXR").code == 0
    assert [version.manifest["sequence"] for version in closed_versions(settled)] == [2]


def test_the_record_of_the_notices_sent_has_digests_too(up_to_date):
    (sent := up_to_date.archive / "notices/2024-04-02/1/notices.parquet").parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(up_to_date.raw / "1.parquet", sent)
    assert lineabase("run", "-w", up_to_date.root).code == 0
    decay(sent)
    assert found(up_to_date) == [("sent", "archive/notices/2024-04-02/1/notices.parquet")]


def test_a_file_put_into_the_archive_by_hand_is_named(settled):
    (settled.archive / "000001/readings_9.csv").touch()
    assert found(settled) == [("stray", "archive/000001/readings_9.csv")]


def test_beside_a_run_it_checks_the_record_and_leaves_the_publication(settled):
    overwrite(settled.marts_path)
    with last_run.running(settled):
        last_run.record(settled, "a run", "stopped in publish", {}, awaits_next_step=True)
        assert "A run is in progress" in lineabase("verify", "-w", settled.root).out
        path = damaged(settled, "archive/000001/contracts.csv", overwrite)
        assert found(settled) == [("file", path)]


def test_each_format_and_language_tells_every_finding_with_its_remedy(settled):
    paths = [damaged(settled, f"archive/000001/{name}.csv", Path.unlink) for name in ("activations", "contracts")]
    table = lineabase("verify", "-w", settled.root).out.splitlines()
    assert table[:2] == [f"{path} is missing." for path in paths]
    assert table[2].startswith("  Restore it from a backup.")
    assert table[-1] == "2 problem(s). Nothing was changed."
    rows = list(csv.DictReader(lineabase("verify", "-w", settled.root, "--format=csv", "--lang=es").out.splitlines()))
    assert [(row["path"], row["problem"]) for row in rows] == [(path, "no existe") for path in paths]
    assert api.open(settled.root).verify(lang="es") == rows


def test_both_languages_name_the_same_facts():
    wording = tomllib.loads(Path(_findings.__file__).with_name("findings.toml").read_text(encoding="utf-8"))
    for entry in wording.values():
        for texts in [entry["problem"], entry["remedy"]] if isinstance(entry, dict) else [entry]:
            english, spanish = ({name for _, name, *_ in string.Formatter().parse(text) if name} for text in texts)
            assert english == spanish, texts
