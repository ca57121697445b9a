"""Short digests that tell whether the code or its inputs changed."""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from lineabase import __version__
from lineabase.workspace.bundled_files import bundled


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def files_digest(paths: Iterable[Path]) -> str:
    return digest(*((path.name, path.read_bytes()) for path in sorted(paths)))


@cache
def code_digest() -> str:
    """Identifies the rules: every model, macro, seed and suite."""
    project = bundled("dbt_project")
    models = (path for pattern in ("*.sql", "*.csv", "*.yml", "*.md") for path in project.rglob(pattern))
    return files_digest([*models, *bundled("expectations").glob("*.json")])


def code_version() -> str:
    return f"{__version__}+{code_digest()}"
