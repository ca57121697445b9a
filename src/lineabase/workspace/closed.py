"""The closed settlement versions that the archive holds."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb

from lineabase.workspace import Workspace, durable
from lineabase.workspace.errors import LineabaseError, UsageError
from lineabase.workspace.sql import exact_path, identifier

STATEMENTS = "statement_lines.parquet"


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

    def connect(self) -> duckdb.DuckDBPyConnection:
        """The version's marts, under their usual names."""
        con = duckdb.connect()
        for name in self.manifest["files"].keys() - {STATEMENTS}:
            path = exact_path(self.verified(name))
            con.execute(
                f"create view {identifier(Path(name).stem)} as from read_parquet({path}, hive_partitioning = false)"
            )
        return con


def closed_versions(workspace: Workspace) -> list[Version]:
    manifests = workspace.archive.glob("versions/*/*/manifest.json")
    found = [Version(path.parent, json.loads(path.read_text(encoding="utf-8"))) for path in manifests]
    return sorted(found, key=lambda version: (version.manifest["month"], version.manifest["sequence"]))


def find_version(workspace: Workspace, label: str) -> Version:
    """`label` is `YYYY-MM/NAME`."""
    closed = {f"{version.folder.parent.name}/{version.folder.name}": version for version in closed_versions(workspace)}
    if label.upper() not in closed:
        raise UsageError(f"no closed version is {label!r}; the closed ones are: {', '.join(closed) or 'none'}")
    return closed[label.upper()]
