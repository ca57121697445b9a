"""How far the step in hand has come. The work counts here, from any thread, and whoever shows progress looks."""

import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Count:
    done: int
    total: int
    unit: str
    # When this unit was first counted, and how many were done by then: the pace is measured from there.
    since: float
    done_before: int

    def seconds_left(self, now: float) -> float | None:
        """At the pace so far. None until there is a pace, and once all is done."""
        if not self.done_before < self.done < self.total:
            return None
        return (now - self.since) / (self.done - self.done_before) * (self.total - self.done)


@dataclass
class Step:
    name: str
    since: float
    count: Count | None = None


_step: Step | None = None


def current() -> Step | None:
    return _step


def begin(name: str) -> None:
    global _step
    _step = Step(name, time.monotonic())


def end() -> None:
    global _step
    _step = None


def count(done: int, total: int, unit: str) -> None:
    """Outside a step, this does nothing."""
    if step := _step:
        last = step.count
        if last and (last.total, last.unit) == (total, unit):
            step.count = Count(done, total, unit, last.since, last.done_before)
        else:
            step.count = Count(done, total, unit, time.monotonic(), done)
