from benchmarks.targets import targets_table


def verdicts(results, sizes):
    cells = [line.strip("| ").split(" | ") for line in targets_table(results, sizes).splitlines()[2:]]
    return {row[0]: row[3:] for row in cells}


def test_a_target_is_met_on_its_limit_and_missed_past_it():
    large = {"one_more_day": {"seconds": 30}, "correction": {"seconds": 60.3}}
    small = {"full_build": {"seconds": 20}, "peer": {"seconds": 50}}
    table = verdicts({"50000": large, "5000": small}, [5000, 50000])
    assert table["One more day"] == ["30 s", "yes"]
    assert table["A 45-day-old correction, against an ordinary day"] == ["2.01x", "**no**"]
    assert table["Full build, speed against the pandas peer"] == ["2.5x", "**no**"]
    assert table["A run with nothing new"] == ["not measured"]


def test_a_small_trial_meets_no_national_target():
    assert verdicts({"300": {"one_more_day": {"seconds": 9}}}, [300])["One more day"] == ["9 s", "set for 50,000"]
