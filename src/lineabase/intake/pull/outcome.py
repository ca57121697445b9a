"""What a pull did, as data and in words."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import groupby
from pathlib import Path


@dataclass
class Pulled:
    """One series."""

    name: str
    files: list[Path] = field(default_factory=list)
    new: set[date] = field(default_factory=set)
    revised: set[date] = field(default_factory=set)
    # XM's values differ from those of the user's own files, which stand.
    kept: set[date] = field(default_factory=set)
    # Days that the workspace still lacks, in whole or in part, each with the cause.
    missing: dict[date, str] = field(default_factory=dict)
    # Days for which a call failed or gave what cannot be right, whether or not the workspace has them.
    failed: dict[date, str] = field(default_factory=dict)
    # Days that XM gave too low to be whole. Those that the workspace already had stay as they were.
    held: dict[date, str] = field(default_factory=dict)
    # Days that an earlier release pulled from another metric: those that this pull replaced, and those that remain.
    replaced: set[date] = field(default_factory=set)
    outdated: set[date] = field(default_factory=set)

    def lines(self) -> list[str]:
        counts = [(len(self.new), "new"), (len(self.revised), "revised")]
        done = ", ".join(f"{count:,} day{'s' * (count > 1)} {what}" for count, what in counts if count)
        causes: defaultdict[tuple[str, str], list[date]] = defaultdict(list)
        for day, cause in sorted((self.failed | self.missing | self.held).items()):
            what = "held" if day in self.held else "missing" if day in self.missing else "not checked for revisions"
            causes[what, cause].append(day)
        former = "an earlier release pulled DemaCome, which includes generators"
        if self.replaced:
            causes["replaced", f"{former}; the next run restates the cost shares"] = list(self.replaced)
        if self.outdated:
            causes["still to replace", f"{former}; `lineabase pull` asks for them again"] = list(self.outdated)
        if self.kept:
            causes["kept", "your own files have other values; --overwrite takes XM's"] = list(self.kept)
        remarks = [f"  {what} {spans(days)}: {cause}" for (what, cause), days in causes.items()]
        return [f"{self.name}: {done or 'nothing new'}", *remarks]


@dataclass(frozen=True)
class PullResult:
    series: list[Pulled]

    @property
    def files(self) -> list[Path]:
        return [path for one in self.series for path in one.files]

    @property
    def has_failed(self) -> bool:
        return any(one.failed for one in self.series)

    def __str__(self) -> str:
        return "\n".join(line for one in self.series for line in one.lines())


def spans(days: Iterable[date]) -> str:
    """`2024-10-01 to 2024-10-03, 2024-10-09`"""
    runs = groupby(enumerate(sorted(days)), key=lambda pair: pair[1] - timedelta(pair[0]))
    ends = [[day for _, day in run] for _, run in runs]
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in ends)
