"""Results are a function of the archive: however the files arrived, the marts are those of one full refresh."""

import random
import shutil
from datetime import date

import pytest
from small_market import snapshot
from support import days, hourly, lineabase, new_workspace, query, settle, write_extract

from lineabase.simulation import simulate
from lineabase.workspace.plan import Publication

pytestmark = pytest.mark.slow

SEED = 7
THROUGH = ["2024-05-20", "2024-07-01", "2024-10-28", "2024-10-31"]
# The first day of all must not move, or the run would rightly start again from nothing.
IN_FIRST_BATCH = ("frontiers", "ddv_frontiers", "readings_2023-09")


def corrections(chance, frontiers, last_day):
    history = days("2023-09-05", last_day)
    return [
        {"frontier_id": frontier, "date": day, **hourly([chance.randrange(50, 900) for _ in range(24)])}
        for frontier in chance.sample(frontiers, 6)
        for day in chance.sample(history, 4)
    ]


def test_random_batches_with_corrections_withdrawals_and_skipped_days_equal_one_full_refresh(tmp_path):
    chance, files = random.Random(SEED), tmp_path / "files"
    simulate(files)
    # Small batches, so that months are split, grouped and sliced, as they are for a whole country.
    piecemeal = new_workspace(tmp_path / "piecemeal", "[engine]\nbatch_rows = 4000")
    at_once = new_workspace(tmp_path / "at_once")
    frontier_rows = (files / "frontiers.csv").read_text(encoding="utf-8").splitlines()[1:]
    frontiers = [row.split(",")[0] for row in frontier_rows]

    batch_of = {
        path: 0 if path.name.startswith(IN_FIRST_BATCH) else chance.randrange(len(THROUGH))
        for path in sorted(files.iterdir())
    }
    # The simulator's own corrections replace its monthly files, so they cannot come before them.
    batch_of[files / "readings_corrections.csv"] = len(THROUGH) - 1
    outputs = []
    for batch, through in enumerate(THROUGH):
        for path in (path for path in batch_of if batch_of[path] == batch):
            for workspace in (piecemeal, at_once):
                shutil.copy(path, workspace.inbox)
        if batch == 1:
            write_extract(piecemeal, "readings_wrong.csv", corrections(chance, frontiers, through))
            fault = {"frontier_id": frontiers[0], "start_date": "2023-11-01"}
            write_extract(piecemeal, "meter_faults_wrong.csv", [fault])
            moved = {"frontier_id": frontiers[1], "agent_id": "X", "start_date": "2024-01-01", "multiplier": 2.5}
            write_extract(piecemeal, "frontiers_wrong.csv", [moved])
        if batch == 2:
            for name in ("readings_wrong.csv", "meter_faults_wrong.csv", "frontiers_wrong.csv"):
                assert lineabase("withdraw", "-w", piecemeal.root, name).code == 0
        if batch == 3:
            late = corrections(chance, frontiers, through)
            for workspace in (piecemeal, at_once):
                write_extract(workspace, "readings_zz_late.csv", late)
        outputs.append(settle(piecemeal, "--through", through, "--accept-estimates").out)

    settle(at_once, "--through", THROUGH[-1])
    assert ["only what changed" in output for output in outputs] == [False, True, True, True]
    assert query(piecemeal, "select max(date) from fct_readings") == [(date(2024, 10, 31),)]
    periods = [len(Publication.current(each).folders["fct_readings"]) for each in (piecemeal, at_once)]
    assert periods[0] == 3 * periods[1]
    assert snapshot(piecemeal) == snapshot(at_once)
