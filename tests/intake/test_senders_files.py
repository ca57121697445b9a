"""What only a run can make of senders' files. One workspace holds every case, each under its own frontier."""

import shutil
from datetime import date

import pytest
from reader.samples import KWH, REGISTER, text
from support import SHARED, days, lineabase, needs_shared, new_workspace, query, settle

DAYS = days("2026-07-10", "2026-07-16")
FOLDERS = ("register-starts-at-zero", "register-rollover", "quality-estimated", "sheets-main-backup")
OWN = ("Reset", "Back", "Below", "Daily", "New", "Wh", "Near", "Tiny", "Twice", "Stn", "A", "B")


def register(frontier, day, opening, first):
    return [frontier, day, "", "", opening, *(first + 10 * hour for hour in range(24))]


def scaled(frontier, last):
    return [[frontier, day, *[last if day == DAYS[-1] else 200] * 24] for day in DAYS]


@pytest.fixture(scope="module")
def settled(tmp_path_factory):
    workspace = new_workspace(tmp_path_factory.mktemp("senders"), "[mail]\nnotice_days = 7")
    shared = ("Frt90067", "Frt90068", "Frt90016", "Frt90002")
    eve, day = DAYS[-2:]
    files = {
        "fronteras.csv": [
            ["Frontera", "Agente", "Fecha inicio", "Factor de pérdidas", "Correo"],
            *([name, "AG", DAYS[0], "1.25", "ag@example.org"] for name in (*OWN, *shared)),
        ],
        # Each closes the eve at 1240, and the eve is in another file.
        "lecturas_1.csv": [
            REGISTER,
            *(register(name, eve, 1000, 1010) for name in ("Reset", "Back", "Below", "New")),
            register("Daily", eve, 0, 1010),
        ],
        "lecturas_2.csv": [
            REGISTER,
            *(register(name, day, 0, first) for name, first in [("Reset", 1250), ("Back", 1240), ("Below", 1239.999)]),
            register("Daily", day, 0, 1250),
            register("New", day, 0, 10),
        ],
        "readings_a.csv": [
            ["frontier_id", "date", *KWH],
            *scaled("Wh", 40_000),
            *scaled("Near", 39_999),
            *scaled("Tiny", 1),
            ["Twice", day, *[1] * 24],
            ["twice", day, *[1] * 24],
        ],
        "readings_b.csv": [["frontier_id", "date", *KWH], ["Twice", day, *[2] * 24]],
        "readings_columns.csv": [
            ["Fecha", "Hora", "A", "B"],
            *([day, h, -1, "x" if h == 1 else 1] for h in range(1, 25)),
        ],
        "readings_library.csv": [
            ["FECHA_HORA", "CODIGO SIC", "IMPO - EXPO", "VALOR"],
            *([f"{day} {hour:02}:00:00", "Stn", "I", 125] for hour in range(24)),
        ],
        "readings_us.csv": [["frontier_id", "date", *KWH], *(["New", f"07/0{n}/2026", *[1] * 24] for n in (1, 2))],
        "meter_faults.csv": [["frontier_id", "start_date"], ["RESET", day]],
        "PrecEsca.csv": [["Id", "Value", "Date"], ["Sistema", 700, day]],
        "PrecEscaAct.csv": [["Id", "Value", "Date"], ["Sistema", 900, day]],
        "market_hours.csv": [["date", "hour", "spot_price_cop_kwh"], [day, 1, 1000]],
    }
    for name, rows in files.items():
        (workspace.inbox / name).write_text(text(rows), encoding="utf-8")
    for folder in FOLDERS if SHARED.is_dir() else ():
        shutil.copytree(SHARED / "files" / folder, workspace.inbox / folder)
    return workspace, settle(workspace, "--accept-estimates", expect=3)


def last_day(workspace, *frontiers):
    rows = query(
        workspace, f"select frontier_id, coalesce(reason, kwh::varchar) from fct_readings where date = '{DAYS[-1]}'"
    )
    return [dict(rows)[frontier] for frontier in frontiers]


def test_a_register_that_opens_at_zero_and_jumps_back_is_unusable(settled):
    assert last_day(settled[0], "Reset", "Back") == ["register_reset"] * 2
    assert last_day(settled[0], "Below", "Daily", "New") == ["1469.999", "1480.000", "240.000"]


def test_a_day_out_of_scale_is_kept_and_flagged(settled):
    flags = query(settled[0], "select subject_id, date, kwh from fct_review_flags where flag = 'day_out_of_scale'")
    assert sorted(flags) == [("Tiny", DAYS[-1], 24), ("Wh", DAYS[-1], 960_000)]
    assert "2 far from their history" in " ".join(settled[1].out.split())
    assert last_day(settled[0], "Wh") == ["960000.000"]


def test_the_asics_figures_are_taken_back_from_the_stn_under_any_name(settled):
    assert last_day(settled[0], "Stn") == ["2400.000"]


def test_each_frontier_of_one_line_has_its_own_fault(settled):
    assert last_day(settled[0], "A", "B") == ["negative_energy", "non_numeric"]


def test_an_unknown_id_that_differs_only_in_case_says_so(settled):
    workspace, done = settled
    assert "differ only in upper and lower case from Reset, Twice" in " ".join(done.out.split())
    assert query(workspace, "select reason, similar_id from fct_rejected_lines") == [("unknown_frontier", "Twice")]
    assert query(workspace, "select id, similar_id from fct_unmatched_rows") == [("RESET", "Reset")]


def test_the_run_says_when_two_of_its_files_disagree(settled):
    said = " ".join((settled[1].out + settled[1].err).split())
    assert "readings_a.csv and readings_b.csv disagree on 1 day (first Twice, 2026-07-16, main)" in said
    assert said.count("disagree") == 1


def test_the_two_scarcity_prices_may_come_apart(settled):
    assert query(settled[0], "select count(*) from fct_critical_hours") == [(1,)]


def test_the_block_in_a_refusals_note_makes_the_file_load(settled, tmp_path):
    workspace, done = settled
    note = (workspace.rejected / "readings_us.csv.refused.txt").read_text()
    block = note[note.index("[files.") :]
    assert 'date_order = "month_first"' in done.out + done.err
    again = new_workspace(tmp_path)
    refused = lineabase("check", "-w", again.root, workspace.rejected / "readings_us.csv")
    assert (refused.code, block in refused.out) == (1, True)
    with (again.root / "lineabase.toml").open("a") as settings:
        settings.write(block)
    taken = lineabase("check", "-w", again.root, workspace.rejected / "readings_us.csv")
    assert (taken.code, "first day: New, 2026-07-01: 24 kWh" in taken.out) == (0, True)


@needs_shared
def test_the_reference_files_that_need_a_run(settled):
    rows = query(settled[0], "select frontier_id, date, source, coalesce(reason, kwh::varchar) from fct_readings")
    found = {(frontier, day.day): (source, outcome) for frontier, day, source, outcome in rows}
    assert (found["Frt90067", 14], found["Frt90067", 15][1]) == (("meter", "3600.000"), "register_reset")
    assert [found["Frt90016", day][1] for day in (14, 15, 16)] == ["3600.000", "sender_estimated", "sender_estimated"]
    assert (found["Frt90002", 14], found["Frt90068", 14][1]) == (("meter", "3600.000"), "negative_energy")
    rolled = query(settled[0], "select frontier_id, date from fct_meter_notices where is_rollover")
    assert rolled == [("Frt90068", date(2026, 7, 14))]
    letters = "".join(path.read_text(errors="replace") for path in (settled[0].root / "outbox").rglob("*.eml"))
    assert letters.replace("=\n", "").count("dio la vuelta") == 1
