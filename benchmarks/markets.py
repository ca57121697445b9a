"""The benchmark's markets, each with the phases that it goes through unless others are named."""

from dataclasses import replace

from benchmarks.generate import Shape

SMALL, LARGE, NATIONAL = "5000", "50000", "national"
YEAR = Shape(200, contracted_share=1, daily_files=10_000)
DECADE = replace(YEAR, months=120)

MARKETS: dict[str, tuple[Shape, str]] = {
    SMALL: (Shape(5_000), "floor build daily postgres"),
    # The peer holds everything in memory, about 0.5 GB for each thousand frontiers.
    "noisy": (Shape(20_000, hourly_variation=0.12), "floor build peer lookups daily tight"),
    NATIONAL: (Shape(20_000, hourly_variation=0.12, later_days=10, extracts="bare"), "floor build views in_a_row"),
    LARGE: (Shape(50_000), "floor build lookups daily"),
    "premises": (Shape(5_000, contracted_share=1), "build daily"),
    "year": (YEAR, "build daily released"),
    "decade": (DECADE, "build daily"),
    "decade_by_month": (replace(DECADE, daily_files=2), "build"),
}


def market(name: str) -> tuple[Shape, list[str]]:
    """A number that names no market is a plain one of that many frontiers, and `national@2000` is a resized one."""
    kind, is_resized, frontiers = name.partition("@")
    shape, phases = MARKETS.get(kind) or (Shape(int(kind)), "floor build daily")
    return replace(shape, frontiers=int(frontiers)) if is_resized else shape, phases.split()
