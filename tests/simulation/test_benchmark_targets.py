from benchmarks.generate import generate
from benchmarks.markets import market
from benchmarks.measure import run_module
from benchmarks.targets import GB, targets_table


def verdicts(results):
    cells = [line.strip("| ").split(" | ") for line in targets_table(results).splitlines()[2:]]
    return {row[0]: row[2:] for row in cells}


def test_a_target_is_met_on_its_limit_and_missed_past_it():
    large = {"floor": {"seconds": 60}, "one_more_day": {"seconds": 30}, "correction": {"seconds": 60.3}}
    table = verdicts({"50000": large})
    assert table["One more day at 50,000, against the floor"] == ["0.5x", "yes"]
    assert table["A 45-day-old correction at 50,000, against a day"] == ["2.01x", "**no**"]
    assert table["A run with nothing new at 50,000"] == ["not measured"]


def test_a_small_trial_meets_no_national_target():
    trial = {"floor": {"seconds": 60}, "one_more_day": {"seconds": 9}, "ordinary_day": {"seconds": 9}}
    table = verdicts({"300": trial, "50000@300": trial, "national@300": trial})
    assert [work for work, verdict in table.items() if "yes" in verdict] == [
        "An ordinary day of `national@300`, against the floor"
    ]


def test_the_national_market_counts_failed_runs_and_adds_up_both_views():
    times = {"floor": 20, "ordinary_day": 30, "first_of_month": 61, "hours_by_month": 50, "notices_by_month": 31}
    measured = {work: {"seconds": seconds} for work, seconds in times.items()}
    table = verdicts({"national": measured | {"in_a_row": {"failures": ["2024-10-25: exited 1"]}}})
    assert table["Failed runs of `national`, day after day"] == ["1", "**no**"]
    assert table["An ordinary day of `national`, against the floor"] == ["1.5x", "yes"]
    assert table["A month's first day of `national`, against an ordinary day"] == ["2.03x", "**no**"]
    assert table["Both views of `national` counted by month, against the floor"] == ["4.05x", "**no**"]


def test_the_national_market_has_no_optional_extract_and_delivers_ten_days_and_a_months_first(tmp_path):
    shape, _ = market("national@40")
    facts = generate(tmp_path, shape)
    history = {file.stem for file in (tmp_path / "history").iterdir()}
    assert {name for name in history if not name.startswith("readings")} == {"frontiers", "ddv_frontiers"}
    days = facts["days_in_a_row"]
    assert [facts["history_through"], *days.values()] == [*(f"2024-10-{day}" for day in range(21, 32)), "2024-11-01"]
    for delivery, day in days.items():
        assert [file.name for file in (tmp_path / delivery).iterdir()] == [f"readings_{day}.csv"]
        assert not any(f",{day},main," in file.read_text() for file in (tmp_path / "history").iterdir())


def test_each_run_is_held_to_its_own_memory_limit():
    runs = {
        "full_build": {"steps": {"publish": 1}, "memory_limit": "4GB", "peak_bytes": 5 * GB},
        "tight_build": {"steps": {"publish": 1}, "memory_limit": "1GB", "peak_bytes": 3 * GB},
        "peer": {"steps": {"read": 1}, "memory_limit": "4GB", "peak_bytes": 9 * GB},
    }
    assert verdicts({"noisy": runs})["Peak memory over the limit, all processes, any run"] == ["2 GB", "**no**"]


def test_memory_is_that_of_all_the_processes_at_once(tmp_path):
    (tmp_path / "two.py").write_text(
        "import os, time\nchild = os.fork()\nheld = b'x' * 200_000_000\ntime.sleep(2)\nchild and os.wait()"
    )
    assert run_module("two", variables={"PYTHONPATH": str(tmp_path)}).peak_bytes > 400_000_000


def test_a_zombie_under_java_hides_no_other_process(tmp_path):
    (tmp_path / "driver.py").write_text(
        "import os, pathlib, time\n"
        "if not (child := os.fork()):\n"
        "    pathlib.Path('/proc/self/comm').write_text('java')\n"
        "    os.fork() or os._exit(0)\n"
        "held = b'x' * 200_000_000\n"
        "time.sleep(2)\n"
        "child and os.wait()"
    )
    assert run_module("driver", variables={"PYTHONPATH": str(tmp_path)}).peak_bytes > 400_000_000
