"""An empty file of each extract, to fill in."""

from pathlib import Path

from lineabase.intake.extracts.definitions import EXTRACTS

_REPORT = ["frontier_id", "date", "meter", "reported_at"]
_OTHER_READINGS = {
    "readings": [*_REPORT, *(f"reading_{hour:02}" for hour in range(25))],
    "readings_hourly": [*_REPORT, *(f"kwh_{hour:02}" for hour in range(1, 25))],
    "readings_intervals": ["frontier_id", "interval_start", "meter", "reported_at", "kwh"],
}


def write_templates(folder: Path) -> None:
    """Writes `<kind>.csv` with the header alone; readings get one for each of their layouts."""
    headers = {kind: [name for c in extract.columns for name in c.names] for kind, extract in EXTRACTS.items()}
    folder.mkdir(parents=True, exist_ok=True)
    for name, header in (headers | _OTHER_READINGS).items():
        (folder / f"{name}.csv").write_text(",".join(header) + "\n", encoding="utf-8")
