from lineabase.intake.inbox import files_under


def test_what_windows_and_macos_leave_beside_a_file_is_not_loaded(tmp_path):
    for name in ("readings.csv", "readings.csv:Zone.Identifier", "Thumbs.db", ".DS_Store", "._readings.csv"):
        (tmp_path / name).touch()
    assert [arrival.name for arrival in files_under(tmp_path)] == ["readings.csv"]
