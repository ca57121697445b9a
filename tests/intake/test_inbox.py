from lineabase.intake.inbox import files_under


def test_what_windows_and_macos_leave_beside_a_file_is_not_loaded(tmp_path):
    for name in ("readings.csv", "readings.csv:Zone.Identifier", "Thumbs.db", ".DS_Store", "._readings.csv"):
        (tmp_path / name).touch()
    assert [arrival.name for arrival in files_under(tmp_path)] == ["readings.csv"]


def test_files_go_in_order_of_their_own_names_with_numbers_compared_as_numbers(tmp_path):
    names = ["z/readings.csv", "readings_0.csv", "readings_v09.csv", "readings_v9.csv", "9/readings_v10.csv"]
    names += ["10/readings_v10.csv", "readings_v10a.csv", "readings_v100.csv", "readings_va.csv"]
    for name in names:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    assert [arrival.name for arrival in files_under(tmp_path)] == names
