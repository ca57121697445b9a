"""The closed settlement versions that the archive holds."""

import json
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb

from lineabase.workspace import Workspace, durable
from lineabase.workspace.errors import LineabaseError, UsageError
from lineabase.workspace.sql import exact_path, identifier

STATEMENTS = "statement_lines.parquet"
# Ends the name of a file with a mart's rows of other months, on which the month's figures rest.
CONTEXT = ".context.parquet"


@dataclass(frozen=True)
class Version:
    folder: Path
    manifest: dict[str, Any]

    def verified(self, name: str) -> Path:
        path = self.folder / name
        if not path.is_file() or durable.sha256(path) != self.manifest["files"][name]:
            raise LineabaseError(f"{path} has changed since its version was closed; restore it from a backup")
        return path

    def verified_statements(self) -> Path:
        return self.verified(STATEMENTS)

    @property
    def label(self) -> str:
        return f"{self.folder.parent.name}/{self.folder.name}"

    @property
    def has_context(self) -> bool:
        """Release 0.1.0 froze none."""
        return any(name.endswith(CONTEXT) for name in self.manifest["files"])

    def connect(self, with_context: bool = False) -> duckdb.DuckDBPyConnection:
        """The version's marts, under their usual names."""
        files = defaultdict(list)
        for name in sorted(self.manifest["files"].keys() - {STATEMENTS}):
            if with_context or not name.endswith(CONTEXT):
                files[name.removesuffix(CONTEXT).removesuffix(".parquet")].append(exact_path(self.verified(name)))
        con = duckdb.connect()
        con.execute("set enable_progress_bar = false")
        for mart, paths in files.items():
            rows = f"read_parquet([{', '.join(paths)}], hive_partitioning = false)"
            con.execute(f"create view {identifier(mart)} as from {rows}")
        return con


def closed_versions(workspace: Workspace) -> list[Version]:
    manifests = workspace.archive.glob("versions/*/*/manifest.json")
    found = [Version(path.parent, _read_manifest(path)) for path in manifests]
    return sorted(found, key=lambda version: (version.manifest["month"], version.manifest["sequence"]))


def _read_manifest(path: Path) -> dict[str, Any]:
    try:
        manifest: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
    except ValueError:
        raise LineabaseError(f"{path} has changed since its version was closed; restore it from a backup") from None
    return manifest


def find_version(workspace: Workspace, label: str) -> Version:
    """`label` is `YYYY-MM/NAME`."""
    closed = {version.label: version for version in closed_versions(workspace)}
    if label.upper() not in closed:
        raise UsageError(f"no closed version is named {label!r}; the closed ones are: {', '.join(closed) or 'none'}")
    return closed[label.upper()]
