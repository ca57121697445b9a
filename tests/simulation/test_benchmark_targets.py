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
    table = verdicts({"300": {"floor": {"seconds": 60}, "one_more_day": {"seconds": 9}}})
    assert table["One more day at 50,000, against the floor"] == ["not measured"]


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
