"""Writes one of the benchmark's markets: `history/`, and a folder for each later delivery."""

import argparse
import json
from dataclasses import asdict, dataclass, fields
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

# Whole months end on an ordinary Thursday, and a month's first day follows.
FIRST_OF_MONTH = date(2024, 11, 1)
MONTHS = 13
CORRECTION_AGE = timedelta(45)
BARE_EXTRACTS = ("frontiers", "ddv_frontiers")


@dataclass(frozen=True)
class Shape:
    frontiers: int
    months: int = MONTHS
    hourly_variation: float = 0.022
    contracted_share: float = 0.1
    # The last days that get a file each. Earlier ones get a file a month.
    daily_files: int = 2
    # The ordinary days that are kept out of the history, to be delivered one at a time.
    later_days: int = 1
    # `all` that the simulation writes, or `bare`: the register and the reports, with no optional extract.
    extracts: str = "all"

    def as_options(self) -> list[str]:
        return [f"--{name.replace('_', '-')}={value}" for name, value in asdict(self).items()]


def generate(folder: Path, shape: Shape) -> dict[str, object]:
    from lineabase.simulation import MarketSpec, simulate

    history = folder / "history"
    spec = MarketSpec(
        shape.frontiers,
        months=max(shape.months, MONTHS) + 1,
        last_months=shape.months + 1,
        through=FIRST_OF_MONTH,
        hourly_variation=shape.hourly_variation,
        contracted_share=shape.contracted_share,
        daily_files=max(shape.daily_files, shape.later_days + 1),
    )
    market = simulate(history, spec)
    for file in market.files:
        if shape.extracts == "bare" and file.stem not in BARE_EXTRACTS and not file.stem.startswith("readings"):
            file.unlink()
    ordinary_day, corrected_on = FIRST_OF_MONTH - timedelta(shape.later_days), FIRST_OF_MONTH - CORRECTION_AGE
    deliveries = {"one_more_day": ordinary_day}
    deliveries |= {f"day_{ahead + 1}": ordinary_day + timedelta(ahead) for ahead in range(1, shape.later_days)}
    deliveries |= {"first_of_month": FIRST_OF_MONTH}
    for delivery, day in deliveries.items():
        (folder / delivery).mkdir()
        (history / f"readings_{day}.csv").rename(folder / delivery / f"readings_{day}.csv")
    # The first is of a frontier under contract, so that curves and baselines have to follow.
    _write_correction(history, folder / "correction", corrected_on, 2, market.verified_frontier_id)
    _write_correction(history, folder / "correction_to_all", corrected_on, 3)
    return {
        "history_through": str(ordinary_day - timedelta(1)),
        "one_more_day": str(ordinary_day),
        "first_of_month": str(FIRST_OF_MONTH),
        "days_in_a_row": {delivery: str(day) for delivery, day in deliveries.items()},
        "corrected_on": str(corrected_on),
        "frontier_id": market.verified_frontier_id,
        "ddv_frontier_id": market.verified_ddv_frontier_id,
        "verified_on": str(market.verified_on),
    }


def _write_correction(history: Path, folder: Path, day: date, factor: int, frontier_id: str | None = None) -> None:
    """Multiplies a day's well-formed reports, of one frontier or of all."""
    folder.mkdir()
    (source,) = (path for name in (day, f"{day:%Y-%m}") if (path := history / f"readings_{name}.csv").exists())
    with source.open() as file, (folder / f"readings_old_{folder.name}.csv").open("w") as correction:
        correction.write(header := next(file))
        for cells in (line.strip().split(",") for line in file if f",{day},main," in line):
            is_whole = len(cells) == header.count(",") + 1 and all(
                cell.replace(".", "").isdigit() for cell in cells[4:]
            )
            if is_whole and frontier_id in (None, cells[0]):
                # With no `reported_at` the report is on time.
                print(*cells[:3], "", *(factor * Decimal(cell) for cell in cells[4:]), sep=",", file=correction)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.generate", description=__doc__)
    parser.add_argument("folder", type=Path)
    for field in fields(Shape):
        parser.add_argument(f"--{field.name.replace('_', '-')}", type=field.type, required=field.name == "frontiers")
    given = {name: value for name, value in vars(parser.parse_args()).items() if value is not None}
    print(json.dumps(generate(given.pop("folder"), Shape(**given))))
