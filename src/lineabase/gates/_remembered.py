"""The format gate for `baseline`, which remembers what Great Expectations said of each kind of line.

The suite judges a line by five small counts, and by nothing of the other lines. So its verdict on those counts holds
for any file, and Great Expectations, which takes seconds to import, is asked only about counts that it has not seen.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from lineabase.gates import session, validator
from lineabase.gates.format import FACTS
from lineabase.gates.validator import Breach, Gate
from lineabase.workspace import Workspace, _user_cache
from lineabase.workspace.bundled_files import bundled
from lineabase.workspace.digests import digest, files_digest

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

Counts = tuple[int | None, ...]
# A day has at most 96 intervals.
MOST_VALUES = 96


class RememberingGate(Gate):
    """It keeps no Data Docs, and knows only the product's own suite."""

    keeps_docs = False

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        rules = files_digest([bundled("expectations") / "format.json", Path(validator.__file__)])
        self._key = digest(rules, version("great-expectations"), FACTS)
        kept = _user_cache.recall("verdicts", self._key) or []
        self._reasons: dict[Counts, str | None] = {tuple(counts): reason for counts, reason in kept}

    def check(
        self,
        suite_name: str,
        facts: "pd.DataFrame",
        label: str,
        names: "pa.Table | None" = None,
        is_accepted: bool = False,
    ) -> list[Breach]:
        """A breach for each kind of line, with the first reason that applies to it."""
        import pandas as pd

        groups: Iterable[tuple[Any, pd.DataFrame]] = facts.groupby(FACTS, dropna=False)
        lines = {tuple(None if pd.isna(count) else int(count) for count in key): rows.index for key, rows in groups}
        if lines.keys() - self._reasons.keys():
            self._ask(list({*lines, *_usual_counts()} - self._reasons.keys()), label)
        reasons = ((self._reasons[counts], rows) for counts, rows in lines.items())
        return [Breach({"reason": reason}, rows.tolist()) for reason, rows in reasons if reason]

    def _ask(self, unseen: list[Counts], label: str) -> None:
        import pandas as pd

        facts = pd.DataFrame(unseen, columns=FACTS)
        facts["is_register"] = facts["is_register"].map({0: False, 1: True})
        reasons = np.full(len(unseen), None, dtype=object)
        for breach in reversed(Gate(self._workspace).check("format", facts, label)):
            reasons[breach.rows] = breach.meta["reason"]
        self._reasons |= zip(unseen, reasons, strict=True)
        _user_cache.keep("verdicts", self._key, list(self._reasons.items()))


@contextmanager
def remembering(workspace: Workspace) -> Iterator[None]:
    with session._using(workspace, RememberingGate(workspace)):
        yield


def _usual_counts() -> Iterator[Counts]:
    """Asked about beforehand, so that the next file's bad lines are known too: any one fault, and small pairs."""
    few = range(3)
    for is_register in (0, 1):
        for count in range(MOST_VALUES + 1):
            for faults in ((0, count, 0, 0), (0, -count, 0, 0), (0, 0, count, 0), (0, 0, 0, count), (count, 0, 0, 0)):
                yield (is_register, *faults)
        for off in range(-25, 3):
            yield from ((is_register, a, off, b, c) for a in few for b in few for c in few)
