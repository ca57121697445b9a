"""Ids as names of files that are safe on any disk."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Collection

PLAIN = re.compile(r"\w([\w .-]*\w)?")
WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)
LONGEST_BYTES = 64


def file_name(id: str, is_ambiguous: bool = False) -> str:
    """The id itself where any system takes it. Else its letters and a digest, after a `~` that no plain name has."""
    is_plain = PLAIN.fullmatch(id) and not WINDOWS_DEVICE.fullmatch(id) and len(id.encode()) <= LONGEST_BYTES
    if is_plain and not is_ambiguous:
        return id
    letters = "-".join(re.findall(r"[A-Za-z0-9]+", id))[:32] or "id"
    return f"{letters}~{hashlib.sha256(id.encode()).hexdigest()[:12]}"


def file_names(ids: Collection[str]) -> dict[str, str]:
    """Windows and macOS take names that differ only in case for one."""
    folded = {id: unicodedata.normalize("NFC", id).casefold() for id in ids}
    counts = Counter(folded.values())
    return {id: file_name(id, counts[folded[id]] > 1) for id in sorted(ids)}
