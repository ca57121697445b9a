"""Sets the saved measurements against the targets, as Markdown."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from benchmarks.markets import LARGE, NATIONAL, SMALL

# By market, then by the name of the measurement.
Results = dict[str, dict[str, dict[str, Any]]]
GB = 10**9
UNITS = {"MB": 10**6, "GB": GB, "TB": 10**12}


@dataclass(frozen=True)
class Target:
    work: str
    measure: Callable[[], float]
    limit: float
    unit: str = "x"


def _targets(results: Results) -> list[Target]:
    """Those of the markets in `results`. A resized market has none, but for the national one, which names its size."""

    def seconds(market: str, work: str) -> Callable[[], float]:
        return lambda: float(results[market][work]["seconds"])

    def ratio(market: str, work: str, reference: str, of_market: str | None = None) -> Callable[[], float]:
        return lambda: seconds(market, work)() / seconds(of_market or market, reference)()

    def most_over_the_limit() -> float:
        # The peer has steps too, but no limit and nothing to publish.
        runs = [run for market in results.values() for run in market.values() if "publish" in run.get("steps", {})]
        if not (ours := [run for run in runs if not run.get("is_reference")]):
            raise KeyError
        return max(map(_gigabytes_over_the_limit, ours))

    def rows_that_differ() -> float:
        return float(sum(mart["different"] for mart in results["noisy"]["agreement"]["marts"].values()))

    def a_days_hours(market: str) -> list[Target]:
        work = f"A day's out-of-range hours on `{market}`"
        return [
            Target(work, seconds(market, "out_of_range"), 1, " s"),
            Target(f"{work}, peak memory", lambda: results[market]["out_of_range"]["peak_bytes"] / GB, 0.5, " GB"),
        ]

    def national(market: str) -> list[Target]:
        measured, views = results[market], ("hours_by_month", "notices_by_month")
        return [
            Target(f"Failed runs of `{market}`, day after day", lambda: len(measured["in_a_row"]["failures"]), 0, ""),
            Target(f"An ordinary day of `{market}`, against the floor", ratio(market, "ordinary_day", "floor"), 1.5),
            Target(
                f"A month's first day of `{market}`, against an ordinary day",
                ratio(market, "first_of_month", "ordinary_day"),
                2,
            ),
            Target(
                f"Both views of `{market}` counted by month, against the floor",
                lambda: sum(ratio(market, view, "floor")() for view in views),
                4,
            ),
            Target(
                f"Both views of `{market}`, peak memory over the limit",
                lambda: max(_gigabytes_over_the_limit(measured[view]) for view in views),
                1.5,
                " GB",
            ),
            *a_days_hours(market),
        ]

    by_market = {
        **{market: national(market) for market in results if market.partition("@")[0] == NATIONAL},
        LARGE: [
            Target("Full build at 50,000, against the floor", ratio(LARGE, "full_build", "floor"), 8),
            Target("One more day at 50,000, against the floor", ratio(LARGE, "one_more_day", "floor"), 0.7),
            Target("A month's first day at 50,000, against a day", ratio(LARGE, "first_of_month", "one_more_day"), 2),
            Target("A 45-day-old correction at 50,000, against a day", ratio(LARGE, "correction", "one_more_day"), 2),
            Target("A run with nothing new at 50,000", seconds(LARGE, "nothing_new"), 2, " s"),
            Target("`query` for one frontier at 50,000", seconds(LARGE, "query"), 1, " s"),
            Target("`explain` for a frontier at 50,000", seconds(LARGE, "explain_frontier"), 1, " s"),
            Target("`explain` for a DDV frontier at 50,000", seconds(LARGE, "explain_ddv_frontier"), 1, " s"),
        ],
        "noisy": [
            Target("Full build of `noisy`, against the floor", ratio("noisy", "full_build", "floor"), 11),
            Target("Full build of `noisy`, against the peer", ratio("noisy", "full_build", "peer"), 1),
            Target("Rows that differ from the peer's", rows_that_differ, 0, ""),
            *a_days_hours("noisy"),
        ],
        "year": [
            Target(
                "One more day at 200 premises, against the released commit",
                ratio("year", "day_in_turns", "released_day_in_turns"),
                1.3,
            )
        ],
        "decade": [
            Target(
                "A day after ten years, against after one", ratio("decade", "one_more_day", "one_more_day", "year"), 1.3
            ),
            Target(
                "Ten years in daily files, against monthly",
                ratio("decade", "full_build", "full_build", "decade_by_month"),
                1.5,
            ),
        ],
        SMALL: [
            Target(
                "PostgreSQL at 5,000, against the day that it follows",
                ratio(SMALL, "postgres_one_more_day", "one_more_day_before_postgres"),
                0.333,
            ),
            Target(
                "PostgreSQL's first load, against a bare COPY", ratio(SMALL, "postgres_first_load", "postgres_floor"), 2
            ),
        ],
    }
    return [
        Target("Peak memory over the limit, all processes, any run", most_over_the_limit, 1.5, " GB"),
        *(target for market, targets in by_market.items() if market in results for target in targets),
    ]


def _gigabytes_over_the_limit(run: dict[str, Any]) -> float:
    limit = float(run["memory_limit"][:-2]) * UNITS[run["memory_limit"][-2:]]
    return float(run["peak_bytes"] - limit) / GB


def _table(header: list[str], rows: Iterable[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def targets_table(results: Results) -> str:
    rows = []
    for target in _targets(results):
        try:
            value = target.measure()
        except KeyError:
            measured, met = "not measured", ""
        else:
            measured, met = f"{round(value, 2):,.10g}{target.unit}", "yes" if value <= target.limit else "**no**"
        rows.append([target.work, f"{target.limit:g}{target.unit}", measured, met])
    return _table(["Work", "At most", "Measured", "Met"], rows)


def measurements_table(results: Results) -> str:
    rows = [
        [
            market,
            name.replace("_", " "),
            f"{figures['seconds']:.2f}",
            f"{figures['cpu_seconds']:.1f}",
            f"{figures['peak_bytes'] / GB:.2f}",
            f"{figures['disk_bytes'] / GB:.2f}" if "disk_bytes" in figures else "",
            ", ".join(f"{step} {seconds:.1f}" for step, seconds in figures.get("steps", {}).items()),
        ]
        for market, measured in results.items()
        for name, figures in measured.items()
        if "seconds" in figures
    ]
    return _table(["Market", "Work", "Wall (s)", "CPU (s)", "Peak memory (GB)", "Disk (GB)", "Steps (s)"], rows)
