"""What the archive keeps besides the senders' files, and how the ledger knows each such file."""

from dataclasses import dataclass
from typing import Literal

HEAD = "head.json"
ROWS = "rows"
# A load's rows, the text of its rejected lines, a closed version, a publication's restatements, or notices sent.
Holds = Literal["rows", "texts", "version", "restatements", "sent"]


@dataclass(frozen=True)
class Kept:
    """`path` is under archive/. A closed version is known by its manifest, which has its other files' digests."""

    path: str
    sha256: str
    holds: Holds
    load_id: int | None = None


@dataclass(frozen=True)
class Head:
    """A state of the ledger: `head -n LINES ledger.jsonl | sha256sum` gives its digest."""

    lines: int
    sha256: str
