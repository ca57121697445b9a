"""What commands keep between calls in the user's cache folder. It holds nothing of anyone's data."""

import json
import os
import uuid
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from lineabase.workspace import durable

# Of each name: enough for a few releases and workspaces with settings of their own.
KEPT = 12


def recall(name: str, key: str) -> Any:
    """None if it is missing or damaged. It is compressed for the checksum."""
    with suppress(OSError, zlib.error):
        return json.loads(zlib.decompress(_path(name, key).read_bytes()))
    return None


def keep(name: str, key: str, value: object) -> None:
    """A cache that cannot be written, as in a container with no home, only makes the next call slow."""
    path = _path(name, key)
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    with suppress(OSError):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        partial.write_bytes(zlib.compress(json.dumps(value).encode(), level=1))
        durable.move(partial, path)
        for old in sorted(path.parent.glob(f"{name}-*.json.z"), key=os.path.getmtime)[:-KEPT]:
            old.unlink()


def _path(name: str, key: str) -> Path:
    folder = os.environ.get("LINEABASE_CACHE") or user_cache_path("lineabase", appauthor=False)
    return Path(folder) / f"{name}-{key}.json.z"
