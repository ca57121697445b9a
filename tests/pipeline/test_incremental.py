"""Results are a function of the archive: however the files arrived, the marts are those of one full refresh."""

import random
import shutil
from datetime import date, datetime, timedelta

import pytest
from small_market import snapshot
from support import days, hourly, lineabase, new_workspace, query, settle, write_extract

from lineabase.simulation import MarketSpec, simulate
from lineabase.workspace.plan import Publication

pytestmark = pytest.mark.slow

SEED = 7
THROUGH = ["2024-05-20", "2024-07-01", "2024-10-28", "2024-10-31"]
# The first day of all must not move, or the run would rightly start again from nothing.
IN_FIRST_BATCH = ("frontiers", "ddv_frontiers", "readings_2024-03")
PARTS_FROM = datetime(2024, 4, 29)
REGISTERS = '[files."readings_registers*"]\nvalues = "register"\n'


def corrections(chance, frontiers, last_day):
    history = days("2024-03-05", last_day)
    return [
        {"frontier_id": frontier, "date": day, **hourly([chance.randrange(50, 900) for _ in range(24)])}
        for frontier in chance.sample(frontiers, 6)
        for day in chance.sample(history, 4)
    ]


def send_parts(workspace, batch):
    """Two frontiers whose four days around the end of April come in pieces, each of which completes an earlier day."""

    def send(name, frontier, hours, value, **columns):
        lines = [
            {
                "frontier_id": frontier,
                **columns,
                "interval_start": PARTS_FROM + timedelta(hours=hour),
                "kwh": value(hour),
            }
            for hour in hours
        ]
        write_extract(workspace, f"readings_{name}_{batch}.csv", lines)

    if batch == 0:
        dates = {"agent_id": "X", "start_date": "2024-04-20", "end_date": "2024-05-02"}
        write_extract(workspace, "frontiers_parts.csv", [{"frontier_id": name, **dates} for name in ("PARTS", "DIAL")])
        week = [{"frontier_id": "PARTS", "date": day, **hourly(2)} for day in days("2024-04-20", "2024-04-28")]
        write_extract(workspace, "readings_a_week.csv", week)
    spans = [range(43, 96), range(19), range(19, 43), range(34, 36)]
    send("parts", "PARTS", spans[batch], lambda hour: 9 if batch == 3 else 2)
    # The reading that closes 30 April comes last, and alone.
    spans = [range(24, 48), range(49, 97), range(24), [48]]
    send("registers", "DIAL", spans[batch], lambda hour: 5000 + 10 * hour, serial="A1")


def test_random_batches_with_corrections_withdrawals_and_skipped_days_equal_one_full_refresh(tmp_path):
    chance, files = random.Random(SEED), tmp_path / "files"
    simulate(files, MarketSpec(last_months=8))
    # Small batches, so that months are split, grouped and sliced, as they are for a whole country.
    piecemeal = new_workspace(tmp_path / "piecemeal", REGISTERS + "[engine]\nbatch_rows = 4000")
    at_once = new_workspace(tmp_path / "at_once", REGISTERS)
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
        for workspace in (piecemeal, at_once):
            send_parts(workspace, batch)
        if batch == 1:
            wrong = {"frontier_id": "PARTS", "interval_start": "2024-05-01 03:00", "kwh": 700}
            late = wrong | {"interval_start": "2024-05-02 03:00", "reported_at": "2024-05-09 00:00"}
            write_extract(piecemeal, "readings_parts_wrong.csv", [wrong, late])
            write_extract(piecemeal, "readings_wrong.csv", corrections(chance, frontiers, through))
            fault = {"frontier_id": frontiers[0], "start_date": "2024-04-01"}
            write_extract(piecemeal, "meter_faults_wrong.csv", [fault])
            moved = {"frontier_id": frontiers[1], "agent_id": "X", "start_date": "2024-03-20", "multiplier": 2.5}
            write_extract(piecemeal, "frontiers_wrong.csv", [moved])
        if batch == 2:
            for name in ("readings", "readings_parts", "meter_faults", "frontiers"):
                assert lineabase("withdraw", "-w", piecemeal.root, f"{name}_wrong.csv").code == 0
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
    told = "not used, such as readings_parts_wrong.csv, line 3 (PARTS on 2024-05-02): it or its day is unusable (late)"
    assert told in " ".join(outputs[1].split())
    joined = "select list(kwh order by date) from fct_readings where frontier_id = '{}' and date >= '2024-04-29'"
    assert query(piecemeal, joined.format("PARTS")) == [([48, 62, 48, 48],)]
    assert query(piecemeal, joined.format("DIAL")) == [([240] * 4,)]
    flags = "select date, kwh from fct_review_flags where flag = 'hour_out_of_scale' and subject_id = 'PARTS'"
    assert query(piecemeal, flags) == [(date(2024, 4, 30), 9)]
    assert snapshot(piecemeal) == snapshot(at_once)
    # Each part is described under its load id, which tells how the files arrived.
    parts = r"select frontier_id, date, regexp_replace(parts, '(^| )\d+', ' ', 'g') from fct_reports order by all"
    assert query(piecemeal, parts) == query(at_once, parts)
