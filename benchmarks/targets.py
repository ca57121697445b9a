"""Sets the saved measurements against the targets, as Markdown."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

# By number of frontiers, then by the name of the measurement.
Results = dict[str, dict[str, dict[str, Any]]]
GB = 10**9
SMALL, LARGE = 5_000, 50_000


@dataclass(frozen=True)
class Target:
    work: str
    # The size at which the target is set. Another size is shown, but not judged.
    frontiers: int
    measure: Callable[[], float]
    limit: float
    unit: str
    is_minimum: bool = False


def _targets(results: Results, small: int, large: int) -> list[Target]:
    def seconds(name: str, frontiers: int = large) -> float:
        return float(results[str(frontiers)][name]["seconds"])

    def ratio(name: str, reference: str, frontiers: int = large) -> Callable[[], float]:
        return lambda: seconds(name, frontiers) / seconds(reference, frontiers)

    def peak_gb() -> float:
        return float(results[str(large)]["full_build"]["peak_bytes"] / GB)

    def against_peer() -> float:
        return seconds("peer", small) / seconds("full_build", small)

    def rows_that_differ() -> float:
        return float(sum(mart["different"] for mart in results[str(small)]["agreement"]["marts"].values()))

    def scaling() -> float:
        return seconds("full_build", small * 10) / seconds("full_build", small)

    def slower_explain() -> float:
        return max(seconds("explain_frontier"), seconds("explain_ddv_frontier"))

    return [
        Target("One more day", LARGE, lambda: seconds("one_more_day"), 30, " s"),
        Target(
            "One more day, against 3 months of history", LARGE, ratio("one_more_day", "short_one_more_day"), 1.5, "x"
        ),
        Target("A day that also makes a month's curves", LARGE, lambda: seconds("first_of_month"), 120, " s"),
        Target("A 45-day-old correction, against an ordinary day", LARGE, ratio("correction", "one_more_day"), 2, "x"),
        Target("Full build, against the floor", LARGE, ratio("full_build", "floor"), 25, "x"),
        Target("Full build, peak memory", LARGE, peak_gb, 6, " GB"),
        Target("Full build, speed against the pandas peer", SMALL, against_peer, 3, "x", is_minimum=True),
        Target("Rows that differ from the peer's", SMALL, rows_that_differ, 0, ""),
        Target("Full build, time for 10x the frontiers", SMALL, scaling, 11, "x"),
        Target("A run with nothing new", LARGE, lambda: seconds("nothing_new"), 2, " s"),
        Target("`query` for one frontier", LARGE, lambda: seconds("query"), 1, " s"),
        Target("`explain` for one frontier", LARGE, slower_explain, 1, " s"),
        Target(
            "PostgreSQL, against the day that it follows",
            SMALL,
            ratio("postgres_one_more_day", "one_more_day_before_postgres", small),
            0.333,
            "x",
        ),
        Target(
            "PostgreSQL's first load, against a bare COPY",
            SMALL,
            ratio("postgres_first_load", "postgres_floor", small),
            2,
            "x",
        ),
    ]


def _table(header: list[str], rows: Iterable[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def targets_table(results: Results, sizes: list[int]) -> str:
    size_for = {stated: min(sizes, key=lambda size: abs(size - stated)) for stated in (SMALL, LARGE)}
    rows = []
    for target in _targets(results, size_for[SMALL], size_for[LARGE]):
        size = size_for[target.frontiers]
        try:
            value = target.measure()
        except KeyError:
            measured, met = "not measured", ""
        else:
            is_met = value >= target.limit if target.is_minimum else value <= target.limit
            measured = f"{round(value, 2):,.10g}{target.unit}"
            met = f"set for {target.frontiers:,}" if size != target.frontiers else "yes" if is_met else "**no**"
        limit = f"{'at least' if target.is_minimum else 'at most'} {target.limit:g}{target.unit}"
        rows.append([target.work, f"{size:,}", limit, measured, met])
    return _table(["Work", "Frontiers", "Target", "Measured", "Met"], rows)


def measurements_table(results: Results, sizes: list[int]) -> str:
    rows = [
        [
            f"{size:,}",
            name.replace("_", " "),
            f"{figures['seconds']:.2f}",
            f"{figures['cpu_seconds']:.1f}",
            f"{figures['peak_bytes'] / GB:.2f}",
            f"{figures['disk_bytes'] / GB:.2f}" if "disk_bytes" in figures else "",
            ", ".join(f"{step} {seconds:.1f}" for step, seconds in figures.get("steps", {}).items()),
        ]
        for size in sizes
        for name, figures in results.get(str(size), {}).items()
        if "seconds" in figures
    ]
    return _table(["Frontiers", "Work", "Wall (s)", "CPU (s)", "Peak memory (GB)", "Disk (GB)", "Steps (s)"], rows)
