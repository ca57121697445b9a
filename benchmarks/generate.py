"""Writes the benchmark's market: `history/`, and a folder for each later delivery."""

import argparse
import json
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

from lineabase.simulation import MarketSpec, simulate

# Thirteen whole months end on an ordinary Thursday, and a month's first day follows.
FIRST_OF_MONTH = date(2024, 11, 1)
MONTHS = 13
CORRECTION_AGE = timedelta(45)


def generate(folder: Path, frontiers: int, months: int) -> dict[str, object]:
    spec = MarketSpec(frontiers, MONTHS + 1, FIRST_OF_MONTH, daily_files=2, last_months=months + 1)
    history = folder / "history"
    market = simulate(history, spec)
    ordinary_day = FIRST_OF_MONTH - timedelta(1)
    for delivery, day in (("one_more_day", ordinary_day), ("first_of_month", FIRST_OF_MONTH)):
        (folder / delivery).mkdir()
        (history / f"readings_{day}.csv").rename(folder / delivery / f"readings_{day}.csv")
    corrected_on = _write_correction(history, folder / "correction", market.verified_frontier_id)
    return {
        "history_through": str(ordinary_day - timedelta(1)),
        "one_more_day": str(ordinary_day),
        "first_of_month": str(FIRST_OF_MONTH),
        "corrected_on": str(corrected_on),
        "frontier_id": market.verified_frontier_id,
        "ddv_frontier_id": market.verified_ddv_frontier_id,
        "verified_on": str(market.verified_on),
    }


def _write_correction(history: Path, folder: Path, frontier_id: str) -> date:
    """Doubles a day of a frontier under contract, so that curves and baselines have to follow."""
    day = FIRST_OF_MONTH - CORRECTION_AGE
    folder.mkdir()
    with (history / f"readings_{day:%Y-%m}.csv").open() as file:
        header = next(file)
        cells = next(line for line in file if line.startswith(f"{frontier_id},{day},")).split(",")
    # With no `reported_at` the report is on time.
    doubled = [*cells[:3], "", *(str(2 * Decimal(cell)) for cell in cells[4:])]
    (folder / "readings_old_correction.csv").write_text(f"{header}{','.join(doubled)}\n")
    return day


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.generate", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--frontiers", type=int, required=True)
    parser.add_argument("--months", type=int, default=MONTHS, help="keep only the last months of the history")
    args = parser.parse_args()
    print(json.dumps(generate(args.folder, args.frontiers, args.months)))
