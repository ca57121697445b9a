"""Short digests that tell whether the code or its inputs changed."""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from lineabase import __version__
from lineabase.workspace.bundled_files import bundled

DBT_FOLDERS = {
    "models": (".sql", ".py", ".yml", ".yaml", ".md"),
    "macros": (".sql", ".yml", ".yaml", ".md"),
    "seeds": (".csv", ".yml", ".yaml", ".md"),
    "tests": (".sql", ".csv", ".yml", ".yaml"),
}


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def files_digest(paths: Iterable[Path]) -> str:
    return digest(*((path.name, path.read_bytes()) for path in sorted(paths)))


def tree_digest(root: Path, paths: Iterable[Path]) -> str:
    """The same wherever `root` is, and whichever line ends Git gave the files."""
    return digest(
        *sorted((path.relative_to(root).as_posix(), path.read_bytes().replace(b"\r\n", b"\n")) for path in paths)
    )


def dbt_files(root: Path) -> list[Path]:
    """What dbt reads in a project's folders: nothing that dbt or an editor leaves there."""
    return sorted(
        path
        for folder, suffixes in DBT_FOLDERS.items()
        for path in (root / folder).rglob("*")
        if path.suffix in suffixes and not path.name.startswith((".", "#", "~")) and path.is_file()
    )


@cache
def code_digest() -> str:
    """Identifies the rules: every model, macro, seed and suite, and the Python that the models call."""
    project, suites = bundled("dbt_project"), bundled("expectations")
    package = Path(__file__).parents[1]
    return digest(
        tree_digest(project, [project / "dbt_project.yml", *dbt_files(project)]),
        tree_digest(suites, suites.glob("*.json")),
        tree_digest(package, [package / "calculation" / "typical_curves.py"]),
    )


def code_version() -> str:
    return f"{__version__}+{code_digest()}"
